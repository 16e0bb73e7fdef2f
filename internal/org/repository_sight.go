package org

import (
	"fmt"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// Scope chooses among the grants on single repositories. The zero value has all.
type Scope struct {
	// Users limits it to what reaches these people, and Repositories to the repositories of these names.
	Users        []int64
	Repositories []string
}

// EveryGrant asks for the grant of every team and collaborator on every repository, and for the people in those teams.
func (o *Organization) EveryGrant() Needs { return o.GrantNeeds(Scope{}) }

// GrantNeeds asks for the grants in a scope. It asks for more as it learns more, and Sights then says what was
// withheld. Reading fails if the scope names a repository that does not exist.
func (o *Organization) GrantNeeds(scope Scope) Needs {
	n := Needs{Optional: []Part{RolesOf(rbac.Repository)}}
	if scope.Users == nil {
		n.Required = []Part{TeamTree}
	}
	for _, user := range scope.Users {
		if o.IsMember(user) {
			n.Required = append(n.Required, TeamsOf(user))
		}
	}
	ask := TeamGrants{Own: true}
	for _, name := range scope.Repositories {
		n.Required = append(n.Required, VisibilityOf(name))
		n.Optional = append(n.Optional, GrantsOn(name, Team), DirectGrantsOn(name))
		if o.Knowledge(DirectGrantsOn(name)) == Hidden {
			n.Optional = append(n.Optional, GrantsOn(name, User))
		}
		if o.Knowledge(GrantsOn(name, Team)) == Hidden {
			ask.Repositories = append(ask.Repositories, o.repositoryNamed(name).ID)
		}
	}
	if scope.Repositories == nil {
		n.Optional = append(n.Optional, AllCollaborators)
	}
	if scope.Repositories == nil || ask.Repositories != nil {
		n.Optional = append(n.Optional, EnterpriseTeams)
		if !o.Lacks(n) {
			ask.Teams = o.teamsIn(scope)
			n.TeamGrants = []TeamGrants{ask}
		}
	}
	for _, r := range o.repositories {
		n.Optional = append(n.Optional, enterpriseMembers(r.grants)...)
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

// teamsIn returns the teams that the scope's people are in, or may be in.
func (o *Organization) teamsIn(scope Scope) []int64 {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(o.teams)), func(team int64) bool {
		isIn := func(user int64) bool { return o.TeamRole(team, user) != NotInTeam }
		return scope.Users != nil && !slices.ContainsFunc(scope.Users, isIn) && !o.isEnterpriseTeam(team)
	})
}

func (o *Organization) isEnterpriseTeam(id int64) bool { return o.Team(id).IsEnterpriseTeam() }

// Sights says how much is known of the grants in a scope.
type Sights struct {
	// Each has the scope's known repositories, by name.
	Each []Sight
	// IsWhole is set if the organization is sure to have no other repository.
	IsWhole bool
	// EnterpriseTeams is false if the grants or the members of one were withheld.
	EnterpriseTeams bool
	// RoleMasks has the level for which Enterprise Server lists a team, where the team has as much by an organization
	// role. That hides any grant of the team's own that is no higher.
	RoleMasks map[int64]rbac.BaseRole
	// Gaps has a sentence for each reason that a grant may be missing. None has a name, so none needs escaping.
	Gaps []string
}

// Sight says how much is known of the grants on one repository.
type Sight struct {
	Repository
	// Teams and Collaborators are set if the grants to that kind are known, but for those under Masks.
	Teams, Collaborators bool
	// Masks has the level of each team whose grant may hide one that is no higher, of a team below it.
	Masks map[int64]rbac.BaseRole
}

// What GitHub asks for before it shows a repository's teams, and the sources of a collaborator's access.
const (
	TeamsPermission   = "Seeing those takes the scope repo, or read access to the repository's Administration."
	SourcesPermission = "Seeing that takes the scope admin:org, or read access to the organization's Administration."
)

// The gaps that single repositories have. Each has a place for their number.
const (
	teamsGap = "The credentials cannot list the teams of %d of the repositories, " +
		"so grants to teams there may be missing. " + TeamsPermission
	maskGap = "The credentials cannot list the teams of %d of the repositories, so a team's grant there is missing " +
		"if a team above it has one that is as high. " + TeamsPermission
	unnamedGap       = "GitHub does not name a team's role on %d of the repositories, so a custom one may be missing."
	collaboratorsGap = "GitHub does not show what the collaborators of %d of the repositories were given, " +
		"so grants to users there may be missing. " + SourcesPermission
	roleMaskGap = "Enterprise Server lists a team on %d of the repositories for its organization role, " +
		"which hides any grant of the team's own that is no higher."
	elsewhereGap = "On %d of the repositories a team has access that was not given there, such as the enterprise's. " +
		"It is not counted."
	definitionGap = "The custom repository roles cannot be read, so on %d of the repositories only their base roles " +
		"are counted. Reading them takes the Custom repository roles permission."
)

// Sights says what came of reading the GrantNeeds of a scope.
func (o *Organization) Sights(scope Scope) Sights {
	s := Sights{
		IsWhole:         scope.Repositories == nil && o.Knows(AllCollaborators) && o.SeesEveryRepository(),
		EnterpriseTeams: true,
		RoleMasks:       map[int64]rbac.BaseRole{},
	}
	unlisted := slices.DeleteFunc(o.teamsIn(scope), o.hasListOf)
	lacksEnterpriseList := slices.ContainsFunc(unlisted, o.isEnterpriseTeam) || o.Knowledge(EnterpriseTeams) == Hidden
	lacksOwnList := len(slices.DeleteFunc(unlisted, o.isEnterpriseTeam)) > 0
	parents := map[int64]bool{}
	for _, t := range o.teams {
		parents[t.parent] = true
	}
	index := o.AccessIndex()
	counts := map[string]int{}
	for _, repository := range o.repositoriesIn(scope) {
		r := o.repositories[repository.ID]
		sight := Sight{Repository: repository, Collaborators: r.collaboratorsKnown}
		gaps := map[string]bool{teamsGap: lacksOwnList && !r.teamsKnown, collaboratorsGap: !r.collaboratorsKnown}
		for _, g := range r.grants {
			if g.Origin == OwnOrInherited && parents[g.ID] && o.withholdsTeamsOf(r) {
				sight.Masks = withEntry(sight.Masks, g.ID, o.SourceOf(g).Base)
				gaps[maskGap] = !gaps[teamsGap]
			}
			if index.repeatsRole(g) {
				s.RoleMasks[g.ID] = index.OfTeam(g.ID).Access().Base
				gaps[roleMaskGap] = true
			}
			gaps[unnamedGap] = gaps[unnamedGap] || (g.Kind == Team && g.mayHideCustomRole())
			gaps[elsewhereGap] = gaps[elsewhereGap] || !g.isOnRepository()
			gaps[definitionGap] = gaps[definitionGap] || (g.IsCustom() && !o.Knows(RolesOf(rbac.Repository)))
		}
		lacksMembers := slices.ContainsFunc(enterpriseMembers(r.grants), func(p Part) bool { return !o.Knows(p) })
		s.EnterpriseTeams = s.EnterpriseTeams && !lacksMembers && (r.teamsKnown || !lacksEnterpriseList)
		sight.Teams = !gaps[teamsGap] && !gaps[unnamedGap]
		s.Each = append(s.Each, sight)
		for gap, applies := range gaps {
			if applies {
				counts[gap]++
			}
		}
	}
	if scope.Repositories == nil && !s.IsWhole {
		s.Gaps = append(s.Gaps, o.countGap())
	}
	for _, gap := range slices.Sorted(maps.Keys(counts)) {
		s.Gaps = append(s.Gaps, fmt.Sprintf(gap, counts[gap]))
	}
	if !s.EnterpriseTeams {
		s.Gaps = append(s.Gaps, "GitHub withholds the repositories or members of an enterprise team.")
	}
	return s
}

func withEntry[K comparable, V any](m map[K]V, key K, value V) map[K]V {
	if m == nil {
		m = map[K]V{}
	}
	m[key] = value
	return m
}

func (o *Organization) repositoriesIn(scope Scope) []Repository {
	named := map[int64]bool{}
	for _, name := range scope.Repositories {
		named[o.repositoryNamed(name).ID] = true
	}
	return slices.DeleteFunc(o.Repositories(), func(r Repository) bool { return len(named) > 0 && !named[r.ID] })
}

func (o *Organization) countGap() string {
	const app = "an App sees only those that it is installed on."
	switch {
	case !o.Knows(AllCollaborators):
		return "The credentials cannot list the repositories. That takes the scope repo, or read access to Metadata."
	case o.count.Total == 0:
		return fmt.Sprintf("Repositories examined: %d. The credentials cannot see whether that is all; %s",
			o.count.Visible, app)
	}
	return fmt.Sprintf("Only %d of %d repositories could be examined; %s", o.count.Visible, o.count.Total, app)
}
