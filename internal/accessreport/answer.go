package accessreport

import (
	"cmp"
	"slices"
	"time"

	"terraform-provider-ghroles/internal/group"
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
	managers, notes := managersOf(q, o)
	r := Report{
		FormatVersion: 1, Organization: q.Organization, Time: q.Time.UTC().Truncate(time.Second),
		Filters: q.Filters, Notes: append(notes, visibilityNote, notCoveredNote),
	}
	r.describeLimits(q, o)
	apps := r.addMachines(q, o)
	r.addInvitations(q, o)

	index := o.AccessIndex()
	s := newSurvey(r, q.peopleIn(o, index, managers), r.grantsIn(o, index, managers))
	r.choose(s)
	r.Wideners, r.Cleanups = s.wideners(apps), s.cleanups(o)
	if q.Rules != nil {
		r.judge(q.Rules)
	}
	if q.Earlier != nil {
		r.Changes = compare(s, q.Earlier.surveyBeside(o), o)
	}
	r.Summary = r.summary().Plain()
	return r
}

// recordedFilters returns the filters as the report keeps them: sorted, and with the ids of what they name.
func (q Question) recordedFilters(o *org.Organization) Filters {
	f := q.Filters
	f.Users, f.Teams, f.Roles = rbac.SortedSet(f.Users), rbac.SortedSet(f.Teams), rbac.SortedSet(f.Roles)
	// GitHub follows the old name of a repository to its new one.
	f.Repositories = rbac.SortedSet(group.Map(f.Repositories, func(name string) string {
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
	covered := group.Map(sights.Each, func(s org.Sight) RepositoryCoverage {
		seen := Seen{Teams: s.Teams, Users: s.Collaborators, Masks: s.Masks}
		return RepositoryCoverage{Name: s.Name, ID: s.ID, Seen: seen}
	})
	r.Coverage = &Coverage{
		Repositories: covered, Elsewhere: Seen{Teams: sights.IsWhole, Users: sights.IsWhole},
		CustomRoles:     o.Knows(org.RolesOf(rbac.Repository)),
		EnterpriseTeams: sights.EnterpriseTeams, RoleMasks: sights.RoleMasks,
	}
	whole := group.Where(sights.Each, func(s org.Sight) bool { return s.Teams && s.Collaborators })
	r.Repositories = group.Map(whole, func(s org.Sight) string { return s.Name })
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

// choose sets the report's people, grants and totals to what passes its filters.
func (r *Report) choose(s *survey) {
	f := r.Filters
	r.People, r.RepositoryGrants = []Person{}, []RepositoryGrant{}
	for _, p := range group.Where(s.people, s.admits) {
		p.Sources = group.Where(p.Sources, f.matches)
		sources := r.sourcesOf(p)
		// Everybody who was asked for is in the report, and every member unless a filter chooses among sources.
		if len(sources) > 0 || len(f.Users) > 0 || (p.Member && !f.narrowsSources()) {
			r.add(p, sources)
		}
		for _, source := range sources[len(p.Sources):] {
			source.grant.Logins = appendOnce(source.grant.Logins, p.Login)
		}
	}
	for _, g := range s.grants {
		// A team without members still has its grants, which whoever joins will get.
		if len(g.Logins) > 0 || (!f.narrowsPeople() && f.matches(g.source)) {
			r.RepositoryGrants = append(r.RepositoryGrants, *g)
		}
	}
	slices.SortFunc(r.RepositoryGrants, func(a, b RepositoryGrant) int {
		return cmp.Or(a.source.compare(b.source), a.holder().Compare(b.holder()))
	})
}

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
