package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// restorer turns what a saved report says of repositories back into an organization, which then says who had what.
type restorer struct {
	org, today *org.Organization
	coverage   Coverage
	managers   map[grantPlace]string
}

type grantPlace struct {
	repository int64
	holder     org.AccountKey
}

// surveyBeside returns the survey of a saved report, with today's names.
func (r Report) surveyBeside(today *org.Organization) *survey {
	x := restorer{org: org.New(today.Name), today: today, coverage: *r.Coverage, managers: map[grantPlace]string{}}
	x.coverage.Repositories = nil
	for _, c := range r.Coverage.Repositories {
		x.repository(c)
	}
	x.org.Mark(org.RolesOf(rbac.Repository), org.Hidden)
	if r.Coverage.CustomRoles {
		x.org.Mark(org.RolesOf(rbac.Repository), org.Known)
	}
	for _, p := range r.People {
		for _, m := range p.Teams {
			x.addMembership(org.Account{Kind: org.User, ID: p.ID, Name: p.Login}, m)
		}
	}
	for _, g := range r.RepositoryGrants {
		x.addGrant(g)
	}
	if r.lacksTeamMasks {
		x.assumeMasks()
	}
	r.Coverage = &x.coverage
	s := newSurvey(
		r,
		x.org,
		today,
		func(id int64, holder org.AccountKey) string { return x.managers[grantPlace{id, holder}] },
	)
	s.Teams = follow(s.Teams, s.TeamIDs, func(t NamedID) string { return s.accountName(org.Team, t.ID, t.Name) })
	s.Roles = follow(s.Roles, s.RoleIDs, s.roleName)
	for _, p := range r.People {
		p.Login = s.accountName(org.User, p.ID, p.Login)
		p.Sources = mapped(p.Sources, func(source Source) Source {
			source.Role = s.roleName(NamedID{Kind: source.Kind, ID: source.RoleID, Name: source.Role})
			source.Via = slices.Clone(source.Via)
			for i, id := range source.ViaIDs {
				source.Via[i] = s.accountName(org.Team, id, source.Via[i])
			}
			return source
		})
		s.add(p)
	}
	return s
}

// repository adds a repository unless it is there, and returns its id. One that was saved without an id is taken for
// today's of its name. If there is none, it gets a negative id: it was then either deleted or renamed.
func (x *restorer) repository(c RepositoryCoverage) int64 {
	if known, isThere := x.org.RepositoryNamed(c.Name); isThere {
		return known.ID
	}
	namesake, _ := x.today.RepositoryNamed(c.Name)
	c.ID = cmp.Or(c.ID, namesake.ID, ^int64(len(x.coverage.Repositories)))
	x.org.PutRepository(org.Repository{ID: c.ID, Name: c.Name})
	x.coverage.Repositories = append(x.coverage.Repositories, c)
	return c.ID
}

// addMembership keeps the parent of a path's last team, since a path of 0.2.0 ends at the team that has the grant.
func (x *restorer) addMembership(user org.Account, m Membership) {
	var parent int64
	for i, id := range slices.Backward(m.ViaIDs) {
		x.org.PutTeam(org.Account{Kind: org.Team, ID: id, Name: m.Via[i]}, cmp.Or(parent, x.org.Parent(id)))
		parent = id
	}
	x.org.SetTeamRole(m.ViaIDs[0], user, map[bool]org.TeamRole{false: org.Member, true: org.Maintainer}[m.Maintainer])
}

func (x *restorer) addGrant(g RepositoryGrant) {
	if _, isThere := x.org.Role(org.RoleKey{Kind: rbac.Repository, ID: g.RoleID}); g.RoleID != 0 && !isThere {
		x.org.PutRole(
			rbac.Role{Kind: rbac.Repository, ID: g.RoleID, Name: g.Role, Base: g.BaseRole, Permissions: g.Permissions},
		)
	}
	holder := org.Account{Kind: g.Holder.Kind, ID: g.Holder.ID, Name: g.Holder.Name}
	for _, on := range g.Repositories {
		id := x.repository(RepositoryCoverage{Name: on.Name, ID: on.ID})
		x.managers[grantPlace{id, holder.Key()}] = on.ManagedBy
		x.org.PutRepositoryGrant(org.RepositoryGrant{
			Account: holder, RepositoryID: id, Origin: org.OnRepository,
			Role: cmp.Or(g.Role, string(g.BaseRole)), Base: g.BaseRole,
		})
	}
}

// assumeMasks takes any team's grant, of then or of today, to have hidden those below it.
func (x *restorer) assumeMasks() {
	for i, c := range x.coverage.Repositories {
		masks := map[int64]rbac.BaseRole{}
		for _, o := range []*org.Organization{x.today, x.org} {
			for _, g := range where(o.RepositoryGrants(c.ID), func(g org.RepositoryGrant) bool { return g.Kind == org.Team }) {
				masks[g.ID] = o.SourceOf(g).Base
			}
		}
		x.coverage.Repositories[i].Masks = masks
	}
}

// follow returns today's names of all that a filter's names meant. A name whose id is not known stays.
func follow(names []string, known []NamedID, today func(NamedID) string) (followed []string) {
	for _, old := range names {
		meant := where(known, func(object NamedID) bool { return rbac.SameName(object.Name, old) })
		if len(meant) == 0 {
			followed = append(followed, old)
		}
		followed = append(followed, mapped(meant, today)...)
	}
	return rbac.SortedSet(followed)
}
