package org

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// The teams' grants can be read from two sides. A repository's list takes one request, and has exactly what each team
// was given, but needs the repository's Administration permission. A team's list needs no such permission, but has
// only the highest role of the team and those above, and repeats them for every team below.

const (
	// listPageSize is how many repositories of a team one request lists.
	listPageSize = 100
	// listsPerRound is how many lists are read before the choice between the two sides is made again.
	listsPerRound = 50
	// maxRequestsForWithheld is how much of a token's 5,000 requests an hour may go to the teams' lists
	// after GitHub has withheld some repository's list.
	maxRequestsForWithheld = 2500
)

// RepositoryNeeds asks for every grant on one repository. Reading fails if there is no such repository.
func (o *Organization) RepositoryNeeds(name string) Needs {
	n := Needs{
		Required: []Part{VisibilityOf(name)},
		Optional: []Part{GrantsOn(name, Team), DirectGrantsOn(name), RolesOf(rbac.Repository)},
	}
	if o.Knowledge(DirectGrantsOn(name)) == Hidden {
		n.Optional = append(n.Optional, GrantsOn(name, User))
	}
	n.Optional = append(n.Optional, enterpriseMembers(o.repositoryNamed(name).grants)...)
	return n
}

// EveryGrant asks for the grant of every team and collaborator on every repository, and for the people in those teams.
func (o *Organization) EveryGrant() Needs {
	n := Needs{
		Required: []Part{TeamTree},
		Optional: []Part{AllCollaborators, EnterpriseTeams, RolesOf(rbac.Repository)},
	}
	if o.Lacks(n) {
		return n
	}
	n.TeamGrants = []TeamGrants{{Teams: slices.Collect(maps.Keys(o.teams)), Own: true}}
	for _, r := range o.repositories {
		n.Optional = append(n.Optional, enterpriseMembers(r.grants)...)
	}
	return n
}

// RepositoryGrantNeeds asks for the grants of every collaborator and known team on all repositories, by the cheaper
// side. Either side gives the same grants, unless the credentials may not list a repository's teams.
func (o *Organization) RepositoryGrantNeeds() Needs {
	n := o.searchNeeds(search{exact: true})
	n.Optional = append(n.Optional, RolesOf(rbac.Repository))
	return n
}

// RepositoryRoleNeeds asks for enough to find the holders of custom repository roles. An organization without such
// roles has nothing to ask. It keeps to the teams' lists, which need less permission, unless they are long.
func (o *Organization) RepositoryRoleNeeds() Needs {
	if len(o.Roles(rbac.Repository)) == 0 {
		return Needs{}
	}
	return o.searchNeeds(search{})
}

// search says how much a search of all repositories wants to know.
type search struct {
	// exact is set to also find a team's own grant under an inherited one, and a role that its list does not name.
	exact bool
}

func (o *Organization) searchNeeds(s search) Needs {
	n := Needs{Required: []Part{AllCollaborators, EnterpriseTeams}}
	if len(o.Unread(n.Required)) > 0 {
		return n
	}
	unread, withheld := o.repositoryLists()
	teams := o.unreadTeams()
	cost := o.estimateTeamLists(teams)
	if s.exact {
		cost += len(o.inexactRepositories())
	} else {
		// Only the pages after each team's first count against the side that needs less permission.
		cost -= len(teams)
	}

	if cost >= len(unread) {
		n.Optional = o.nextRepositoryLists(unread)
	}
	if len(n.Optional) > 0 {
		return n
	}
	isIncomplete := len(unread) > 0 || withheld > 0
	isTooDear := s.exact && withheld > 0 && cost > maxRequestsForWithheld
	if isIncomplete && !isTooDear {
		o.askForTeamLists(&n, teams)
	}
	if s.exact && len(teams) == 0 {
		n.Optional = o.nextRepositoryLists(o.inexactRepositories())
	}
	if len(n.Optional) == 0 {
		for _, r := range o.repositories {
			n.Optional = append(n.Optional, enterpriseMembers(r.grants)...)
		}
	}
	return n
}

// enterpriseMembers asks for the members of the enterprise teams among the holders, which the team tree lacks.
func enterpriseMembers(grants []RepositoryGrant) (parts []Part) {
	for _, g := range grants {
		if g.IsEnterpriseTeam() && g.isOnRepository() {
			parts = append(parts, MembersOf(g.ID))
		}
	}
	return parts
}

// repositoryLists returns the repositories whose teams nobody has tried to read, and counts those that GitHub withheld.
func (o *Organization) repositoryLists() (unread []Repository, withheld int) {
	for _, r := range o.Repositories() {
		switch o.Knowledge(GrantsOn(r.Name, Team)) {
		case Unread:
			unread = append(unread, r)
		case Hidden:
			withheld++
		}
	}
	return unread, withheld
}

// nextRepositoryLists asks for the teams of some repositories. It tries a few first, so that credentials which may
// read none are not refused a thousand times.
func (o *Organization) nextRepositoryLists(repositories []Repository) (parts []Part) {
	for _, r := range repositories {
		parts = append(parts, GrantsOn(r.Name, Team))
	}
	for _, r := range o.repositories {
		if r.teamsKnown {
			return parts
		}
	}
	_, withheld := o.repositoryLists()
	return parts[:min(len(parts), max(listsPerRound-withheld, 0))]
}

// unreadTeams returns the teams whose repositories nobody has tried to read.
func (o *Organization) unreadTeams() []Account {
	return slices.DeleteFunc(
		o.Teams(),
		func(team Account) bool { return o.Knowledge(RepositoriesOf(team.ID)) != Unread },
	)
}

// askForTeamLists asks for the lists of some teams whose parents have been read. Going from the top shows early how much
// is inherited, and lets each inherited entry be dropped as it arrives.
func (o *Organization) askForTeamLists(n *Needs, unread []Account) {
	ready := slices.DeleteFunc(slices.Clone(unread), func(team Account) bool {
		parent := o.Parent(team.ID)
		return o.teams[parent] != nil && o.Knowledge(RepositoriesOf(parent)) == Unread
	})
	for _, team := range ready[:min(len(ready), listsPerRound)] {
		// GitHub does not document whether the route answers for an enterprise team.
		if team.IsEnterpriseTeam() {
			n.Optional = append(n.Optional, RepositoriesOf(team.ID))
		} else {
			n.Required = append(n.Required, RepositoriesOf(team.ID))
		}
	}
}

// estimateTeamLists returns about how many requests the lists of some teams take. A team's list is at least as long as
// that of any team above it, and is taken to be as long as the average so far.
func (o *Organization) estimateTeamLists(teams []Account) (requests int) {
	total := 0
	for _, list := range o.teamLists {
		total += list.Length
	}
	// One long list says little about the others, so the average is over a whole round.
	average := total / max(len(o.teamLists), listsPerRound)
	for _, team := range teams {
		length := max(average, 1)
		for _, above := range o.Lineage(team.ID) {
			length = max(length, o.teamLists[above].Length)
		}
		requests += (length + listPageSize - 1) / listPageSize
	}
	return requests
}

// inexactRepositories returns those whose own list is unread, and of which the teams' lists may not tell all.
func (o *Organization) inexactRepositories() []Repository {
	unread, _ := o.repositoryLists()
	parents := o.parentTeams()
	return slices.DeleteFunc(unread, func(r Repository) bool {
		return !slices.ContainsFunc(o.repositories[r.ID].grants, func(g RepositoryGrant) bool {
			return g.Origin == OwnOrInherited && (parents[g.ID] || g.mayHideCustomRole())
		})
	})
}

// parentTeams returns the ids of the teams that are known to have a team below them.
func (o *Organization) parentTeams() map[int64]bool {
	parents := map[int64]bool{}
	for _, t := range o.teams {
		parents[t.parent] = true
	}
	return parents
}
