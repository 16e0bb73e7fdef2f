package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// renamer gives what an earlier report names the name that its id has today. What is gone keeps its old name.
type renamer struct {
	org              *org.Organization
	repositoryNames  map[int64]string
	repositoryByName map[string]int64
}

// withNamesOf returns a copy of an earlier report with today's names, so that a rename is no change, and the filters
// of either report mean the same teams and roles in both.
func (r Report) withNamesOf(o *org.Organization, today *Coverage) Report {
	n := renamer{org: o, repositoryNames: map[int64]string{}, repositoryByName: map[string]int64{}}
	for _, repository := range today.Repositories {
		n.repositoryNames[repository.ID] = repository.Name
		n.repositoryByName[rbac.Fold(repository.Name)] = repository.ID
	}
	r.Filters = n.filters(r)
	r.People = mapped(r.People, n.person)
	r.RepositoryGrants = mapped(r.RepositoryGrants, n.grant)
	r.grants = newGrantIndex(r.RepositoryGrants)
	coverage := *r.Coverage
	coverage.Repositories = mapped(coverage.Repositories, func(c RepositoryCoverage) RepositoryCoverage {
		now := n.repository(Repository{Name: c.Name, ID: c.ID})
		return RepositoryCoverage{Name: now.Name, ID: now.ID, Seen: c.Seen}
	})
	r.Coverage = &coverage
	return r
}

func mapped[T, U any](elements []T, convert func(T) U) []U {
	converted := make([]U, len(elements))
	for i, element := range elements {
		converted[i] = convert(element)
	}
	return converted
}

func (n renamer) account(kind org.HolderKind, id int64, old string) string {
	account, _ := n.org.Account(org.AccountKey{Kind: kind, ID: id})
	return cmp.Or(account.Name, old)
}

func (n renamer) role(kind rbac.SourceKind, id int64, old string) string {
	role, _ := n.org.Role(org.RoleKey{Kind: Source{Kind: kind}.scope(), ID: id})
	return cmp.Or(role.Name, old)
}

// repository follows a repository by its id. One that was recorded without an id is taken for today's of its name.
func (n renamer) repository(r Repository) Repository {
	if r.ID == 0 {
		r.ID = n.repositoryByName[rbac.Fold(r.Name)]
	} else {
		r.Name = cmp.Or(n.repositoryNames[r.ID], r.Name)
	}
	return r
}

func (n renamer) path(slugs []string, ids []int64) []string {
	renamed := make([]string, len(slugs))
	for i, id := range ids {
		renamed[i] = n.account(org.Team, id, slugs[i])
	}
	return renamed
}

func (n renamer) person(p Person) Person {
	p.Login = n.account(org.User, p.ID, p.Login)
	p.Sources = mapped(p.Sources, func(s Source) Source {
		s.Role = n.role(s.Kind, s.RoleID, s.Role)
		s.Via = n.path(s.Via, s.ViaIDs)
		return s
	})
	p.Teams = mapped(p.Teams, func(m Membership) Membership {
		m.Via = n.path(m.Via, m.ViaIDs)
		return m
	})
	return p
}

func (n renamer) grant(g RepositoryGrant) RepositoryGrant {
	g.Role = n.role(g.Kind, g.RoleID, g.Role)
	g.Holder.Name = n.account(g.Holder.Kind, g.Holder.ID, g.Holder.Name)
	g.Repositories = mapped(g.Repositories, n.repository)
	return g
}

// filters returns an earlier report's filters with today's names. Where the report does not record the ids of what
// they name, its sources have them.
func (n renamer) filters(r Report) Filters {
	f := r.Filters
	teams, roles := slices.Clone(f.TeamIDs), slices.Clone(f.RoleIDs)
	if len(teams) < len(f.Teams) || len(roles) < len(f.Roles) {
		for _, p := range r.People {
			for _, s := range r.sourcesOf(p) {
				roles = append(roles, NamedID{Kind: s.Kind, Name: s.Role, ID: s.RoleID})
				for i, id := range s.ViaIDs {
					teams = append(teams, NamedID{Name: s.Via[i], ID: id})
				}
			}
		}
	}
	f.Teams = follow(f.Teams, teams, func(t NamedID) string { return n.account(org.Team, t.ID, t.Name) })
	f.Roles = follow(f.Roles, roles, func(r NamedID) string { return n.role(r.Kind, r.ID, r.Name) })
	return f
}

// follow returns today's names of all that a filter's names meant. A name whose id is not known stays.
func follow(names []string, known []NamedID, today func(NamedID) string) (followed []string) {
	for _, old := range names {
		before := len(followed)
		for _, object := range known {
			if rbac.SameName(object.Name, old) {
				followed = append(followed, today(object))
			}
		}
		if len(followed) == before {
			followed = append(followed, old)
		}
	}
	return rbac.SortedSet(followed)
}
