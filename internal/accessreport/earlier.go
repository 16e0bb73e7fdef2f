package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// renamer gives today's names to what a saved report has, so that a rename is no change. What is gone keeps its name.
type renamer struct {
	today *org.Organization
	// assumed has the ids of the repositories that were saved without one.
	assumed map[string]int64
}

// surveyBeside returns the survey of a saved report, with today's names.
func (r Report) surveyBeside(today *org.Organization) *survey {
	x := renamer{today: today, assumed: map[string]int64{}}
	r.Filters.Teams = follow(r.Filters.Teams, r.Filters.TeamIDs, x.team)
	r.Filters.Roles = follow(r.Filters.Roles, r.Filters.RoleIDs, x.role)
	r.Coverage = new(*r.Coverage)
	r.Coverage.Repositories = group.Map(r.Coverage.Repositories, func(c RepositoryCoverage) RepositoryCoverage {
		on := x.repository(Repository{Name: c.Name, ID: c.ID})
		return RepositoryCoverage{Name: on.Name, ID: on.ID, Seen: c.Seen}
	})
	// Today's grants come by their first repository too.
	grants := slices.SortedStableFunc(slices.Values(r.RepositoryGrants), func(a, b RepositoryGrant) int {
		return cmp.Compare(rbac.Fold(a.Repositories[0].Name), rbac.Fold(b.Repositories[0].Name))
	})
	return newSurvey(r, group.Map(r.People, x.person), group.Map(grants, x.grant))
}

// follow returns today's names of all that a filter's names meant. A name whose id is not known stays.
func follow(names []string, known []NamedID, today func(NamedID) string) (followed []string) {
	for _, old := range names {
		meant := group.Where(known, func(object NamedID) bool { return rbac.SameName(object.Name, old) })
		followed = slices.Concat(followed, group.Map(meant, today), report.When(len(meant) == 0, old))
	}
	return rbac.SortedSet(followed)
}

func (x renamer) account(old org.Account) org.Account {
	account, _ := x.today.Account(old.Key())
	return cmp.Or(account, old)
}

func (x renamer) team(old NamedID) string {
	return x.account(org.Account{Kind: org.Team, ID: old.ID, Name: old.Name}).Name
}

func (x renamer) path(slugs []string, ids []int64) []string {
	slugs = slices.Clone(slugs)
	for i, id := range ids {
		slugs[i] = x.team(NamedID{Name: slugs[i], ID: id})
	}
	return slugs
}

func (x renamer) role(old NamedID) string {
	role, _ := x.today.Role(org.RoleKey{Kind: Source{Kind: old.Kind}.scope(), ID: old.ID})
	return cmp.Or(role.Name, old.Name)
}

// repository takes one that was saved without an id for today's of its name. If there is none, it gets a negative id:
// it was then either deleted or renamed.
func (x renamer) repository(old Repository) Repository {
	if old.ID == 0 {
		namesake, _ := x.today.RepositoryNamed(old.Name)
		old.ID = cmp.Or(namesake.ID, x.assumed[old.Name], ^int64(len(x.assumed)))
		x.assumed[old.Name] = old.ID
	}
	repository, _ := x.today.Repository(old.ID)
	return Repository{Name: cmp.Or(repository.Name, old.Name), ID: old.ID, ManagedBy: old.ManagedBy}
}

func (x renamer) person(p Person) Person {
	p.Login = x.account(org.Account{Kind: org.User, ID: p.ID, Name: p.Login}).Name
	p.Sources = group.Map(p.Sources, func(s Source) Source {
		s.Role, s.Via = x.role(NamedID{Kind: s.Kind, ID: s.RoleID, Name: s.Role}), x.path(s.Via, s.ViaIDs)
		return s
	})
	p.Teams = group.Map(p.Teams, func(m Membership) Membership {
		return Membership{Via: x.path(m.Via, m.ViaIDs), ViaIDs: m.ViaIDs, Maintainer: m.Maintainer}
	})
	return p
}

// grant also rates the grant anew, so that a change of the catalog is none of access.
func (x renamer) grant(g RepositoryGrant) *RepositoryGrant {
	role := rbac.Role{Kind: rbac.Repository, ID: g.RoleID, Base: g.BaseRole, Permissions: g.Permissions}
	role.Name = x.role(NamedID{Kind: g.Kind, ID: g.RoleID, Name: cmp.Or(g.Role, string(g.BaseRole))})
	gives := rbac.Source{Kind: g.Kind, Name: role.Name, Access: rbac.Builtin().BaseAccess(g.BaseRole)}
	on := group.Map(g.Repositories, x.repository)
	return newGrant(org.Source{Source: gives, Role: role}, x.account(g.holder()), on)
}
