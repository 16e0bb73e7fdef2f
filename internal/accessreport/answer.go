package accessreport

import (
	"cmp"
	"slices"
	"time"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// The notes that say what no report has.
const (
	visibilityNote = "A public or internal repository can be read without any grant. " +
		"Invitations to single repositories are listed only with --user or --repository."
	notCoveredNote = "Not covered: personal access tokens; the enterprise's owners; the enterprise's " +
		"security managers, who can read every repository without being members; " +
		"and whoever controls an identity provider's group that feeds a team."
)

// Answer makes the report from an organization in which the parts that Needs names have been read.
func (q Question) Answer(o *org.Organization) Report {
	q.Filters = q.recordedFilters(o)
	r := Report{
		FormatVersion: 1,
		Organization:  q.Organization,
		Time:          q.Time.UTC().Truncate(time.Second),
		Filters:       q.Filters,
	}
	managers, notes := managersOf(q, o)
	r.Notes = slices.Concat(notes, []string{visibilityNote, notCoveredNote})
	r.describeLimits(q, o)
	apps := r.addMachines(q, o)
	r.addInvitations(q, o)

	s := newSurvey(r, o, o, managers.onRepository)
	s.addPeople(q.People, managers)
	r.choose(s)
	r.Wideners = s.wideners(apps)
	r.Cleanups = s.cleanups(len(r.Unseen) == 0)
	if q.Rules != nil {
		r.judge(q.Rules)
	}
	if q.Earlier != nil {
		r.compare(s, *q.Earlier)
	}
	r.Summary = r.summary().Plain()
	return r
}

// recordedFilters returns the filters as the report keeps them: sorted, and with the ids of what they name.
func (q Question) recordedFilters(o *org.Organization) Filters {
	f := q.Filters
	f.Users, f.Teams, f.Roles = rbac.SortedSet(f.Users), rbac.SortedSet(f.Teams), rbac.SortedSet(f.Roles)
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
	for _, role := range o.AllRoles() {
		if among(f.Roles, role.Name) {
			f.RoleIDs = append(f.RoleIDs, NamedID{Kind: definitionOf(role).Kind, Name: role.Name, ID: role.ID})
		}
	}
	return f
}

const unknownRoleGap = "A pre-defined role is newer than this release, and GitHub does not list all that such " +
	"a role allows. Its holders may have what --can asks for, and a report without --can has them."

// describeLimits records what was examined, and what the credentials could not see.
func (r *Report) describeLimits(q Question, o *org.Organization) {
	// Where no search is needed for the custom roles, there are none to find.
	sights := org.Sights{IsWhole: q.RepositoryRoles, EnterpriseTeams: true}
	if q.searchesRepositories(o) {
		sights = o.Sights(q.scope())
	}
	r.Coverage = &Coverage{
		Repositories:    []RepositoryCoverage{},
		Elsewhere:       Seen{Teams: sights.IsWhole, Users: sights.IsWhole},
		CustomRoles:     o.Knows(org.RolesOf(rbac.Repository)),
		EnterpriseTeams: sights.EnterpriseTeams,
		RoleMasks:       sights.RoleMasks,
	}
	r.Repositories = []string{}
	for _, sight := range sights.Each {
		seen := Seen{Teams: sight.Teams, Users: sight.Collaborators, Masks: sight.Masks}
		r.Coverage.Repositories = append(
			r.Coverage.Repositories,
			RepositoryCoverage{Name: sight.Name, ID: sight.ID, Seen: seen},
		)
		if seen.Teams && seen.Users {
			r.Repositories = append(r.Repositories, sight.Name)
		}
	}
	r.Unseen = append([]string{}, sights.Gaps...)
	if o.Knows(org.BasePermission) {
		r.BasePermission = new(o.Base())
	} else {
		r.Unseen = append(r.Unseen, org.HiddenBasePermission)
	}
	r.Unseen = append(r.Unseen, o.UnknownLevelGaps()...)
	mayGiveUnlisted := func(role rbac.Role) bool {
		_, isInCatalog := rbac.PredefinedRole(role.Name)
		isUnknown := role.Origin == rbac.Predefined && !isInCatalog
		return isUnknown && len(o.DirectHolders(role)) > 0 && !definitionOf(role).gives(q.Can)
	}
	if q.Can != "" && slices.ContainsFunc(o.Roles(rbac.Organization), mayGiveUnlisted) {
		r.Unseen = append(r.Unseen, unknownRoleGap)
	}
}

// addPeople adds the people asked for, or else all. Those of an enterprise team that has a grant need not be members.
func (s *survey) addPeople(accounts []org.Account, managers managers) {
	o := s.org
	if len(accounts) == 0 {
		accounts = o.Everybody()
		for _, team := range where(o.Teams(), org.Account.IsEnterpriseTeam) {
			accounts = append(accounts, o.DirectMembers(team.ID)...)
		}
	}
	definitions := map[org.RoleKey]Source{}
	for _, role := range o.Roles(rbac.Organization) {
		definitions[org.KeyOf(role)] = definitionOf(role)
	}
	index := o.AccessIndex()
	for _, user := range slices.Compact(slices.SortedFunc(slices.Values(accounts), org.Account.Compare)) {
		found := index.OfUser(user.ID)
		p := Person{Login: user.Name, ID: user.ID, Member: o.IsMember(user.ID), owner: found.Owner}
		p.Sources = mapped(found.Sources, func(found org.Source) Source {
			source, isRole := definitions[org.KeyOf(found.Role)]
			if !isRole {
				risk := max(rbac.RateBaseRole(rbac.Organization, found.Base).Risk, rbac.Low)
				source = Source{Kind: found.Kind, BaseRole: found.Base, Permissions: []string{}, Risk: risk}
			}
			// GitHub's list of a role's users names an enterprise team by its slug alone.
			if team := found.HoldingTeam(); team.Name != "" && team.ID == 0 {
				known, _ := o.AccountNamed(org.Team, team.Name)
				found.Path = []org.Account{cmp.Or(known, team)}
			}
			source.Via, source.ViaIDs = []string{}, []int64{}
			source.ManagedBy = managers.of(source, cmp.Or(found.HoldingTeam(), user))
			return s.through(source, user.ID, found.Path)
		})
		if s.withCustomRoles() {
			p.Teams = mapped(
				index.Lineages(user.ID),
				func(teams []org.Account) Membership { return s.path(user.ID, teams) },
			)
		}
		s.add(p)
	}
}

// choose sets the report's people, grants and totals to what passes its filters.
func (r *Report) choose(s *survey) {
	f := r.Filters
	r.People = []Person{}
	logins := map[*grant][]string{}
	for _, p := range where(s.people, s.admits) {
		p.Sources = where(p.Sources, f.matches)
		sources := r.sourcesOf(p)
		// Everybody who was asked for is in the report, and every member unless a filter chooses among sources.
		if len(sources) > 0 || len(f.Users) > 0 || (p.Member && !f.narrowsSources()) {
			r.add(p, sources)
		}
		for _, source := range sources[len(p.Sources):] {
			logins[source.grant] = appendOnce(logins[source.grant], p.Login)
		}
	}
	r.RepositoryGrants = []RepositoryGrant{}
	for _, g := range s.grants {
		// A team without members still has its grants, which whoever joins will get.
		if len(logins[g]) > 0 || (!f.narrowsPeople() && f.matches(g.Source)) {
			r.RepositoryGrants = append(r.RepositoryGrants, RepositoryGrant{
				Kind:          g.Kind,
				Role:          g.Role,
				RoleID:        g.RoleID,
				BaseRole:      g.BaseRole,
				Permissions:   g.Permissions,
				Risk:          g.Risk,
				Holder:        Holder{Kind: g.holder.Kind, Name: g.holder.Name, ID: g.holder.ID},
				Repositories:  g.on,
				Logins:        append([]string{}, logins[g]...),
				MembersUnseen: g.membersUnseen,
				source:        g.Source,
			})
		}
	}
	slices.SortFunc(r.RepositoryGrants, func(a, b RepositoryGrant) int {
		return cmp.Or(a.source.compare(b.source), a.source.grant.holder.Compare(b.source.grant.holder))
	})
}

// admits reports whether a person passes --outside.
func (f Filters) admits(p Person) bool { return !f.Outside || !p.Member }

// add rates a person by their riskiest source, and adds them to the report and its totals.
func (r *Report) add(p Person, sources []Source) {
	t := &r.Totals
	var highest rbac.Risk
	for _, s := range sources {
		highest = max(highest, s.Risk)
		p.Risk = &highest
		t.Sources += s.weight()
	}
	count := map[rbac.Risk]*int{rbac.High: &t.High, rbac.Medium: &t.Medium, rbac.Low: &t.Low, 0: &t.None}[highest]
	if p.Risk == nil && p.Member && r.BasePermission == nil {
		count = &t.Unknown
	}
	*count++
	if !p.Member {
		t.Outside++
	}
	t.People++
	if r.Filters.asksForStatus() {
		p.Status = r.statusOf(p)
	}
	r.People = append(r.People, p)
}
