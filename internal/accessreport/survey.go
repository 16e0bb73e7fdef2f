package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// survey is an organization as one report sees it: today's as it was read, or an earlier one as its report has it.
type survey struct {
	Filters
	*Coverage
	hasBase bool
	org     *org.Organization
	// today gives the names, so that a rename is no change. What is gone keeps its old name.
	today *org.Organization

	// people have all their sources, whatever the filters.
	people   []Person
	byID     map[int64]Person
	seen     map[int64]Seen
	holdings org.Holdings
	grants   map[*org.Holding]*grant
	// paths has the teams on each way to a grant, which thousands of sources share.
	paths map[[2]int64]Membership
}

// grant is a holding in the report's form. Its Source is that of its user, or of an immediate member of its team.
type grant struct {
	Source
	holder        org.Account
	isOn          map[int64]bool
	membersUnseen bool
}

// newSurvey takes the grants on the repositories that the report covers. managedBy gives each one's ManagedBy.
func newSurvey(r Report, o, today *org.Organization, managedBy func(int64, org.AccountKey) string) *survey {
	s := &survey{
		Filters: r.Filters, Coverage: r.Coverage, hasBase: r.BasePermission != nil, org: o, today: today,
		byID: map[int64]Person{}, seen: map[int64]Seen{},
		grants: map[*org.Holding]*grant{}, paths: map[[2]int64]Membership{},
	}
	s.holdings = o.AccessIndex().Holdings(mapped(r.Coverage.Repositories, func(c RepositoryCoverage) org.Repository {
		s.seen[c.ID] = c.Seen
		return org.Repository{ID: c.ID, Name: s.repositoryName(c)}
	}))
	for _, holding := range s.holdings.All {
		holder := holding.Holder
		holder.Name = s.accountName(holder.Kind, holder.ID, holder.Name)
		g := &grant{Source: definitionOn(holding.Gives), holder: holder, isOn: map[int64]bool{}}
		g.grant, g.Role = g, s.roleName(NamedID{Kind: g.Kind, ID: g.RoleID, Name: g.Role})
		g.Via, g.ViaIDs = []string{}, []int64{}
		if holder.Kind == org.Team {
			g.Via, g.ViaIDs = []string{holder.Name}, []int64{holder.ID}
			g.membersUnseen = o.Knowledge(org.MembersOf(holder.ID)) == org.Hidden
		}
		for _, on := range holding.Repositories {
			g.on = append(g.on, Repository{Name: on.Name, ID: on.ID, ManagedBy: managedBy(on.ID, holder.Key())})
			g.isOn[on.ID] = true
		}
		s.grants[holding] = g
	}
	return s
}

func (s *survey) add(p Person) {
	p.survey = s
	s.people = append(s.people, p)
	s.byID[p.ID] = p
}

func (s *survey) accountName(kind org.HolderKind, id int64, old string) string {
	account, _ := s.today.Account(org.AccountKey{Kind: kind, ID: id})
	return cmp.Or(account.Name, old)
}

func (s *survey) roleName(old NamedID) string {
	role, _ := s.today.Role(org.RoleKey{Kind: Source{Kind: old.Kind}.scope(), ID: old.ID})
	return cmp.Or(role.Name, old.Name)
}

func (s *survey) repositoryName(old RepositoryCoverage) string {
	repository, _ := s.today.Repository(old.ID)
	return cmp.Or(repository.Name, old.Name)
}

// path returns a user's way through some teams, from their own upward.
func (s *survey) path(user int64, teams []org.Account) Membership {
	key := [2]int64{teams[0].ID, int64(len(teams))}
	m, isKnown := s.paths[key]
	if !isKnown {
		m.Via = mapped(teams, func(team org.Account) string { return s.accountName(org.Team, team.ID, team.Name) })
		m.ViaIDs = mapped(teams, func(team org.Account) int64 { return team.ID })
		// GitHub's list of a role's users can name a team that has no id here.
		if teams[0].ID != 0 {
			s.paths[key] = m
		}
	}
	m.Maintainer = s.org.TeamRole(teams[0].ID, user) == org.Maintainer
	return m
}

// through returns a source as it comes to a user by some teams, or without any as it is.
func (s *survey) through(source Source, user int64, teams []org.Account) Source {
	if len(teams) > 0 {
		m := s.path(user, teams)
		source.Via, source.ViaIDs, source.Maintainer = m.Via, m.ViaIDs, m.Maintainer
	}
	return source
}

// allSources returns what a person has across the organization, and then what they have on single repositories.
func (p Person) allSources() []Source {
	sources := slices.Clip(p.Sources)
	if p.survey != nil {
		for holding, teams := range p.survey.holdings.Reaching(p.ID) {
			sources = append(sources, p.survey.through(p.survey.grants[holding].Source, p.ID, teams))
		}
	}
	return sources
}

// sourcesOf returns those sources of one of the report's people that pass its filters.
func (r Report) sourcesOf(p Person) []Source { return where(p.allSources(), r.Filters.matches) }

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

// definitionOn rates what a grant gives as on one repository.
func definitionOn(gives org.Source) Source {
	switch {
	case gives.Role.ID != 0:
		return definitionOf(gives.Role)
	case gives.Kind == rbac.FromRepositoryRole:
		// The role's definition is withheld, so it could allow anything.
		return Source{
			Kind:        gives.Kind,
			Role:        gives.Name,
			BaseRole:    gives.Base,
			Permissions: []string{},
			Risk:        rbac.High,
		}
	}
	risk := rbac.HighestRisk(rbac.Itemize(rbac.Repository, gives.Access))
	return Source{Kind: gives.Kind, BaseRole: rbac.BaseRole(gives.Name), Permissions: []string{}, Risk: risk}
}
