package accessreport

import (
	"cmp"
	"slices"
	"time"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// The notes that say what a report leaves out.
const (
	customRolesOnlyNote = "Of the grants on single repositories, only custom repository roles are listed."
	noRepositoriesNote  = "Grants on single repositories are not listed. " +
		"--repositories adds them, and --repository-roles the custom roles among them."
	visibilityNote = "A public or internal repository can be read without any grant. " +
		"Invitations that are still open are not listed."
	notCoveredNote = "Not covered: Apps, tokens and deploy keys; the enterprise's owners; the enterprise's " +
		"security managers, who can read every repository without being members; " +
		"and whoever controls an identity provider's group that feeds a team."
)

// survey answers a question from an organization that has what the question needs.
type survey struct {
	Question
	org   *org.Organization
	index *org.AccessIndex
	// definitions holds what each role gives, which thousands of sources share.
	definitions map[org.RoleKey]Source
	managers    managers
	grants      grantIndex
}

// Answer makes the report from an organization in which the parts that Needs names have been read.
func (q Question) Answer(o *org.Organization) Report {
	q.Filters = q.recordedFilters(o)
	s := survey{Question: q, org: o, index: o.AccessIndex(), definitions: map[org.RoleKey]Source{}}
	for _, role := range allRoles(o) {
		s.definitions[org.KeyOf(role)] = definitionOf(role)
	}
	r := Report{
		FormatVersion: 1,
		Organization:  q.Organization,
		Time:          q.Time.UTC().Truncate(time.Second),
		Filters:       q.Filters,
	}
	s.managers, r.Notes = managersOf(q, o)
	s.grants = newGrantIndex(s.repositoryGrants())
	r.grants = s.grants
	s.describeLimits(&r)

	everybody := s.everybody()
	r.choose(everybody)
	r.Wideners = s.wideners(everybody)
	r.Cleanups = s.cleanups(everybody)
	if q.Earlier != nil {
		earlier := q.Earlier.withNamesOf(o, r.Coverage)
		if earlier.isUpgraded {
			earlier = s.withAssumedMasks(earlier)
		}
		r.compare(earlier, everybody)
	}
	r.Summary = r.summary().Plain()
	return r
}

// recordedFilters returns the filters as the report keeps them: sorted, and with the ids of what they name.
func (q Question) recordedFilters(o *org.Organization) Filters {
	f := q.Filters
	f.Users = rbac.SortedSet(f.Users)
	f.Teams = rbac.SortedSet(f.Teams)
	f.Roles = rbac.SortedSet(f.Roles)
	// GitHub follows the old name of a repository to its new one.
	f.Repositories = rbac.SortedSet(mapped(f.Repositories, func(name string) string {
		repository, _ := o.RepositoryNamed(name)
		return cmp.Or(repository.Name, name)
	}))
	f.RepositoryRoles = f.withCustomRoles()
	for _, slug := range f.Teams {
		if team, found := o.AccountNamed(org.Team, slug); found {
			f.TeamIDs = append(f.TeamIDs, NamedID{Name: team.Name, ID: team.ID})
		}
	}
	for _, role := range allRoles(o) {
		if among(f.Roles, role.Name) {
			f.RoleIDs = append(f.RoleIDs, NamedID{Kind: definitionOf(role).Kind, Name: role.Name, ID: role.ID})
		}
	}
	return f
}

// choose sets the report's people, grants and totals to what passes its filters.
func (r *Report) choose(everybody []Person) {
	f := r.Filters
	r.People = []Person{}
	logins := map[*RepositoryGrant][]string{}
	for _, p := range everybody {
		if f.narrowsSources() {
			p.Sources = slices.DeleteFunc(slices.Clone(p.Sources), func(found Source) bool { return !f.matches(found) })
		}
		sources := r.sourcesOf(p)
		// Everybody who was asked for is in the report, and every member unless a filter chooses among sources.
		alwaysListed := len(f.Users) > 0 || (p.Member && !f.narrowsSources())
		if len(sources) == 0 && !alwaysListed {
			continue
		}
		r.add(p, sources)
		for _, s := range sources[len(p.Sources):] {
			logins[s.grant] = appendOnce(logins[s.grant], p.Login)
		}
	}
	r.RepositoryGrants = []RepositoryGrant{}
	for _, g := range r.grants.all {
		listed := *g
		listed.Logins = append([]string{}, logins[g]...)
		if len(listed.Logins) > 0 || f.listsAlone(g) {
			r.RepositoryGrants = append(r.RepositoryGrants, listed)
		}
	}
}

// sourcesOf returns the sources of one of the report's people: their own, and then those on single repositories.
func (r Report) sourcesOf(p Person) []Source {
	onRepositories := slices.DeleteFunc(r.grants.sourcesOf(p), func(s Source) bool { return !r.Filters.matches(s) })
	return append(slices.Clip(p.Sources), onRepositories...)
}

// definitionOf returns what all sources of a role have in common: the role's name, what it gives, and its risk.
func definitionOf(role rbac.Role) Source {
	gives := rbac.Builtin().RoleAccess(role)
	s := Source{
		Kind:        rbac.FromRole,
		Role:        role.Name,
		RoleID:      role.ID,
		BaseRole:    cmp.Or(gives.Base, rbac.None),
		Permissions: rbac.Builtin().Additional(gives.Base, gives.Permissions),
		Risk:        rbac.HighestRisk(rbac.Itemize(role.Kind, rbac.RoleAccessWithUnlisted(role))),
	}
	if role.Kind == rbac.Repository {
		s.Kind = rbac.FromRepositoryRole
	}
	return s
}

// describeLimits records in the report what was searched, what the credentials could not see, and what no report
// covers.
func (s survey) describeLimits(r *Report) {
	r.Coverage, r.Unseen = s.coverage()
	if s.withLevels() && slices.ContainsFunc(r.Coverage.Repositories, RepositoryCoverage.hasMasks) {
		r.Unseen = append(r.Unseen, maskedGap)
	}
	r.Repositories = []string{}
	for _, repository := range r.Coverage.Repositories {
		if repository.Teams && repository.Users {
			r.Repositories = append(r.Repositories, repository.Name)
		}
	}
	if s.org.Knows(org.BasePermission) {
		r.BasePermission = new(s.org.Base())
	} else {
		r.Unseen = append(r.Unseen, org.HiddenBasePermission)
	}
	r.Unseen = append(r.Unseen, s.org.UnknownLevelGaps()...)
	if s.Can != "" && slices.ContainsFunc(s.org.Roles(rbac.Organization), s.mayGiveUnlisted) {
		r.Unseen = append(r.Unseen, unknownRoleGap)
	}
	if s.org.Knowledge(org.RolesOf(rbac.Repository)) == org.Hidden {
		r.Unseen = append(r.Unseen, org.HiddenRepositoryRoles)
	}
	r.Notes = append(r.Notes, s.repositoriesNote())
	if s.org.MayHideLowerGrants() {
		r.Notes = append(r.Notes, org.HighestOnly)
	}
	r.Notes = append(r.Notes, notCoveredNote)
}

const unknownRoleGap = "A pre-defined role is newer than this release, and GitHub does not list all that such " +
	"a role allows. Its holders may have what --can asks for, and a report without --can has them."

// mayGiveUnlisted reports whether a role that has holders may give what --can asks for, without anything saying so.
func (s survey) mayGiveUnlisted(role rbac.Role) bool {
	_, isInCatalog := rbac.PredefinedRole(role.Name)
	isUnknown := role.Origin == rbac.Predefined && !isInCatalog
	return isUnknown && len(s.org.DirectHolders(role)) > 0 && !s.definitions[org.KeyOf(role)].gives(s.Can)
}

// repositoriesNote says how far the options cover single repositories.
func (f Filters) repositoriesNote() string {
	if f.withLevels() {
		return visibilityNote
	}
	if f.RepositoryRoles {
		return customRolesOnlyNote
	}
	return noRepositoriesNote
}

// everybody returns the people asked for, or else all people, each with all their sources whatever the filters.
func (s survey) everybody() (people []Person) {
	accounts := s.People
	if len(accounts) == 0 {
		accounts = append(s.org.Everybody(), s.inEnterpriseTeams()...)
	}
	accounts = slices.Compact(slices.SortedFunc(slices.Values(accounts), org.Account.Compare))
	matters := s.teamsThatMatter()
	paths := map[int64]Membership{}
	for _, user := range accounts {
		found := s.index.OfUser(user.ID)
		p := Person{
			Login:   user.Name,
			ID:      user.ID,
			Member:  s.org.IsMember(user.ID),
			Sources: make([]Source, len(found.Sources)),
			Teams:   s.memberships(user.ID, matters, paths),
			owner:   found.Owner,
		}
		for i, source := range found.Sources {
			p.Sources[i] = s.source(user, source)
		}
		people = append(people, p)
	}
	return people
}

// source turns one of a user's sources into the report's form.
func (s survey) source(user org.Account, found org.Source) Source {
	source := s.definitions[org.KeyOf(found.Role)]
	if found.Kind == rbac.FromOwnership || found.Kind == rbac.FromBasePermission {
		source = Source{
			Kind:        found.Kind,
			BaseRole:    found.Base,
			Permissions: []string{},
			Risk:        max(rbac.RateBaseRole(rbac.Organization, found.Base).Risk, rbac.Low),
		}
	}
	source.Via = make([]string, len(found.Path))
	source.ViaIDs = make([]int64, len(found.Path))
	holder := user
	for i, team := range found.Path {
		// GitHub's list of a role's users names an enterprise team by its slug alone.
		if known, exists := s.org.AccountNamed(org.Team, team.Name); exists && team.ID == 0 {
			team = known
		}
		source.Via[i] = team.Name
		source.ViaIDs[i] = team.ID
		holder = team
	}
	source.ManagedBy = s.managers.of(source, holder)
	source.Maintainer = len(found.Path) > 0 && s.org.TeamRole(source.ViaIDs[0], user.ID) == org.Maintainer
	return source
}

// add rates a person by their riskiest source, and adds them to the report and its totals.
func (r *Report) add(p Person, sources []Source) {
	var highest rbac.Risk
	for _, s := range sources {
		highest = max(highest, s.Risk)
		r.Totals.Sources += s.weight()
	}
	if len(sources) > 0 {
		p.Risk = &highest
	}
	switch highest {
	case rbac.High:
		r.Totals.High++
	case rbac.Medium:
		r.Totals.Medium++
	case rbac.Low:
		r.Totals.Low++
	default:
		if r.baseIsUnknownFor(p) {
			r.Totals.Unknown++
		} else {
			r.Totals.None++
		}
	}
	if !p.Member {
		r.Totals.Outside++
	}
	r.Totals.People++
	r.People = append(r.People, p)
}

// baseIsUnknownFor reports whether a person may have any level on every repository without the report showing it.
func (r Report) baseIsUnknownFor(p Person) bool { return p.Member && r.BasePermission == nil }
