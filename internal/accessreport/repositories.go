package accessreport

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// repositoryNeeds asks for the grants on single repositories that the options want.
func (q Question) repositoryNeeds(o *org.Organization) (n org.Needs) {
	for _, name := range q.Repositories {
		more := o.RepositoryNeeds(name)
		n.Required = append(n.Required, more.Required...)
		n.Optional = append(n.Optional, more.Optional...)
	}
	if len(q.Repositories) > 0 {
		return n
	}
	if q.AllRepositories {
		return o.RepositoryGrantNeeds()
	}
	return o.RepositoryRoleNeeds()
}

// examined returns the repositories that the report is about, by name.
func (s survey) examined() []org.Sight {
	if !s.withCustomRoles() {
		return nil
	}
	return slices.DeleteFunc(s.org.Sights(), func(sight org.Sight) bool {
		return len(s.Repositories) > 0 && !among(s.Repositories, sight.Name)
	})
}

// repositoryGrants returns the evaluator's grants on those repositories, with each holder's role once.
func (s survey) repositoryGrants() []RepositoryGrant {
	var grants grantSet
	definitions := map[[2]string]Source{}
	for _, repository := range s.examined() {
		for _, held := range s.index.GrantsOn(repository.ID) {
			key := [2]string{held.Role, string(held.Base)}
			if _, known := definitions[key]; !known {
				definitions[key] = s.definitionOnRepository(held.Gives)
			}
			if !s.asksFor(definitions[key]) || s.isObscured(held) {
				continue
			}
			on := Repository{
				Name:      repository.Name,
				ID:        repository.ID,
				ManagedBy: s.managers.onRepository(repository.ID, held.Key()),
			}
			grants.add(Holder{Kind: held.Kind, Name: held.Name, ID: held.ID}, definitions[key], on)
		}
	}
	all := grants.sorted()
	for i, g := range all {
		all[i].MembersUnseen = g.Holder.Kind == org.Team && s.org.Knowledge(org.MembersOf(g.Holder.ID)) == org.Hidden
	}
	return all
}

// isObscured reports whether GitHub shows that a user has a grant, but only the higher role from another source.
func (s survey) isObscured(held org.HeldGrant) bool {
	if held.Kind != org.User || held.Origin != org.Unstated {
		return false
	}
	return slices.ContainsFunc(s.index.Granted(held.ID, held.RepositoryID), func(source org.Source) bool {
		return len(source.Path) == 0 && source.Empty()
	})
}

// definitionOnRepository rates what a grant gives as on one repository.
func (s survey) definitionOnRepository(gives org.Source) Source {
	if gives.Role.ID != 0 {
		return s.definitions[org.KeyOf(gives.Role)]
	}
	if gives.Kind == rbac.FromRepositoryRole {
		// The role's definition is withheld, so it could allow anything.
		return Source{
			Kind:        gives.Kind,
			Role:        gives.Name,
			BaseRole:    gives.Base,
			Permissions: []string{},
			Risk:        rbac.High,
		}
	}
	return Source{
		Kind:        gives.Kind,
		BaseRole:    rbac.BaseRole(gives.Name),
		Permissions: []string{},
		Risk:        rbac.HighestRisk(rbac.Itemize(rbac.Repository, gives.Access)),
	}
}

// teamsThatMatter returns the ids of the teams that have a grant on a repository, or may hide one of a team below.
func (s survey) teamsThatMatter() map[int64]bool {
	teams := map[int64]bool{}
	for _, g := range s.grants.all {
		if g.Holder.Kind == org.Team {
			teams[g.Holder.ID] = true
		}
	}
	for _, sight := range s.examined() {
		for team := range sight.Masks {
			teams[team] = true
		}
	}
	return teams
}

// memberships returns a user's own teams that matter, or lie below one that does. paths shares the slices among people.
func (s survey) memberships(user int64, matters map[int64]bool, paths map[int64]Membership) (all []Membership) {
	for _, lineage := range s.index.Lineages(user) {
		if !slices.ContainsFunc(lineage, func(team org.Account) bool { return matters[team.ID] }) {
			continue
		}
		own := lineage[0].ID
		if _, known := paths[own]; !known {
			paths[own] = Membership{
				Via:    mapped(lineage, func(team org.Account) string { return team.Name }),
				ViaIDs: mapped(lineage, func(team org.Account) int64 { return team.ID }),
			}
		}
		m := paths[own]
		m.Maintainer = s.org.TeamRole(own, user) == org.Maintainer
		all = append(all, m)
	}
	return all
}

// inEnterpriseTeams returns the people of the enterprise teams that have a grant. They need not be members.
func (s survey) inEnterpriseTeams() (people []org.Account) {
	for _, team := range s.org.Teams() {
		if team.IsEnterpriseTeam() && len(s.grants.ofTeam(team.ID)) > 0 {
			people = append(people, s.org.DirectMembers(team.ID)...)
		}
	}
	return people
}

// coverage says where the grants on single repositories were seen, and has a sentence for each gap.
func (s survey) coverage() (c *Coverage, gaps []string) {
	c = &Coverage{
		Repositories:    []RepositoryCoverage{},
		CustomRoles:     s.org.Knows(org.RolesOf(rbac.Repository)),
		EnterpriseTeams: s.org.KnowsEnterpriseGrants(),
	}
	for _, sight := range s.examined() {
		seen := Seen{Teams: sight.Teams, Users: sight.Collaborators, Masks: s.masksOn(sight)}
		c.Repositories = append(c.Repositories, RepositoryCoverage{Name: sight.Name, ID: sight.ID, Seen: seen})
	}
	gaps = []string{}
	if len(s.Repositories) > 0 {
		for _, name := range s.Repositories {
			gaps = append(gaps, s.org.RepositoryGaps(name)...)
		}
		return c, rbac.SortedSet(gaps)
	}
	isComplete := s.org.KnowsEveryRepository()
	if s.AllRepositories {
		gaps = append(gaps, s.org.RepositoryGrantGaps()...)
	} else {
		gaps = append(gaps, s.org.RepositoryRoleGaps()...)
		// Without a custom role there is nothing to find, and no repository is searched.
		isComplete = isComplete || (c.CustomRoles && len(s.org.Roles(rbac.Repository)) == 0)
	}
	isComplete = isComplete && s.withCustomRoles()
	c.Elsewhere = Seen{Teams: isComplete, Users: isComplete}
	return c, gaps
}
