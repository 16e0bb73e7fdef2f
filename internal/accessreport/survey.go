package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// survey is all that one report found, whatever its filters: today's as it was read, or an earlier one as it was saved.
type survey struct {
	Filters
	*Coverage
	report Report
	people []Person
	grants []*RepositoryGrant

	byID     map[int64]Person
	byHolder map[org.AccountKey][]*RepositoryGrant
	seen     map[int64]Seen
}

func newSurvey(r Report, people []Person, grants []*RepositoryGrant) *survey {
	s := &survey{
		Filters: r.Filters, Coverage: r.Coverage, report: r, people: people, grants: grants,
		byID: map[int64]Person{}, byHolder: map[org.AccountKey][]*RepositoryGrant{}, seen: map[int64]Seen{},
	}
	for i, p := range people {
		people[i].grantsOf = s.byHolder
		s.byID[p.ID] = people[i]
	}
	for _, g := range grants {
		s.byHolder[g.holder().Key()] = append(s.byHolder[g.holder().Key()], g)
	}
	for _, c := range r.Coverage.Repositories {
		s.seen[c.ID] = c.Seen
	}
	return s
}

// grantsIn returns the grants on the repositories that the report covers.
func (r Report) grantsIn(o *org.Organization, index *org.AccessIndex, m managers) []*RepositoryGrant {
	bare := func(c RepositoryCoverage) org.Repository { return org.Repository{ID: c.ID, Name: c.Name} }
	holdings := index.Holdings(group.Map(r.Coverage.Repositories, bare))
	return group.Map(holdings, func(h *org.Holding) *RepositoryGrant {
		g := newGrant(h.Gives, h.Holder, group.Map(h.Repositories, func(on org.Repository) Repository {
			return Repository{Name: on.Name, ID: on.ID, ManagedBy: m.at(org.OnOneRepository, on.ID, h.Holder)}
		}))
		g.MembersUnseen = h.Holder.Kind == org.Team && o.Knowledge(org.MembersOf(h.Holder.ID)) == org.Hidden
		return g
	})
}

// peopleIn returns the people asked for, or else all.
func (q Question) peopleIn(o *org.Organization, index *org.AccessIndex, m managers) []Person {
	accounts := q.People
	if len(accounts) == 0 {
		accounts = o.Everybody()
		// The people of an enterprise team that has a grant need not be members.
		for _, team := range group.Where(o.Teams(), org.Account.IsEnterpriseTeam) {
			accounts = append(accounts, o.DirectMembers(team.ID)...)
		}
	}
	definitions := map[int64]Source{}
	for _, role := range o.Roles(rbac.Organization) {
		definitions[role.ID] = definitionOf(role)
	}
	accounts = slices.Compact(slices.SortedFunc(slices.Values(accounts), org.Account.Compare))
	return group.Map(accounts, func(user org.Account) Person {
		found := index.OfUser(user.ID)
		p := Person{Login: user.Name, ID: user.ID, Member: o.IsMember(user.ID), owner: found.Owner}
		way := func(teams []org.Account) Membership { return membershipOf(o, user.ID, teams) }
		p.Sources = group.Map(found.Sources, func(found org.Source) Source {
			s, isRole := definitions[found.Role.ID]
			if !isRole {
				risk := max(rbac.RateBaseRole(rbac.Organization, found.Base).Risk, rbac.Low)
				s = Source{Kind: found.Kind, BaseRole: found.Base, Permissions: []string{}, Risk: risk}
			}
			s = s.through(way(found.Path))
			s.ManagedBy = m.of(s, user)
			return s
		})
		if q.withCustomRoles() {
			p.Teams = group.Map(index.Lineages(user.ID), way)
		}
		return p
	})
}

// membershipOf returns a user's way through some teams, from their own upward.
func membershipOf(o *org.Organization, user int64, teams []org.Account) Membership {
	m := Membership{Via: group.Map(teams, func(team org.Account) string { return team.Name })}
	m.ViaIDs = group.Map(teams, func(team org.Account) int64 {
		// GitHub's list of a role's users names an enterprise team by its slug alone.
		if team.ID == 0 {
			team, _ = o.AccountNamed(org.Team, team.Name)
		}
		return team.ID
	})
	m.Maintainer = len(teams) > 0 && o.TeamRole(m.ViaIDs[0], user) == org.Maintainer
	return m
}

// newGrant rates what a holder is given as on one repository.
func newGrant(gives org.Source, holder org.Account, on []Repository) *RepositoryGrant {
	s := Source{Kind: gives.Kind, Permissions: []string{}}
	switch {
	case gives.Role.ID != 0:
		s = definitionOf(gives.Role)
	case gives.Kind == rbac.FromRepositoryRole:
		// The role's definition is withheld, so it could allow anything.
		s.Role, s.BaseRole, s.Risk = gives.Name, gives.Base, rbac.High
	default:
		s.BaseRole, s.Risk = rbac.BaseRole(gives.Name), rbac.HighestRisk(rbac.Itemize(rbac.Repository, gives.Access))
	}
	g := &RepositoryGrant{
		Kind: s.Kind, Role: s.Role, RoleID: s.RoleID, BaseRole: s.BaseRole, Permissions: s.Permissions, Risk: s.Risk,
		Holder: Holder{Kind: holder.Kind, Name: holder.Name, ID: holder.ID}, Repositories: on, Logins: []string{},
		source: s.grantedTo(holder), isOn: map[int64]bool{},
	}
	g.source.grant, g.source.on = g, on
	for _, repository := range on {
		g.isOn[repository.ID] = true
	}
	return g
}

// definitionOf returns what all sources of a role have in common: the role's name, what it gives, and its risk.
func definitionOf(role rbac.Role) Source {
	gives := rbac.Builtin().RoleAccess(role)
	s := Source{Kind: rbac.FromRole, Role: role.Name, RoleID: role.ID, BaseRole: cmp.Or(gives.Base, rbac.None)}
	s.Permissions = rbac.Builtin().Additional(gives.Base, gives.Permissions)
	s.Risk = rbac.HighestRisk(rbac.Itemize(role.Kind, rbac.RoleAccessWithUnlisted(role)))
	if role.Kind == rbac.Repository {
		s.Kind = rbac.FromRepositoryRole
	}
	return s
}

// allSources returns what a person has across the organization, and then what they have on single repositories:
// directly, and by each path of teams.
func (p Person) allSources() []Source {
	sources := slices.Clone(p.Sources)
	for _, g := range p.grantsOf[org.AccountKey{Kind: org.User, ID: p.ID}] {
		sources = append(sources, g.source)
	}
	for _, m := range p.Teams {
		for i, team := range m.ViaIDs {
			way := Membership{Via: m.Via[:i+1], ViaIDs: m.ViaIDs[:i+1], Maintainer: m.Maintainer}
			for _, g := range p.grantsOf[org.TeamKey(team)] {
				sources = append(sources, g.source.through(way))
			}
		}
	}
	return sources
}

// sourcesOf returns those sources of one of the report's people that pass its filters.
func (r Report) sourcesOf(p Person) []Source {
	return slices.DeleteFunc(p.allSources(), func(s Source) bool { return !r.Filters.matches(s) })
}
