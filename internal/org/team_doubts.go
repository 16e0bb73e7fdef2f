package org

import (
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// doubtSearch finds where the teams' lists may hide something that a TeamGrants asks for. A list has one role for
// each repository, so it hides any other grant in the team's lineage whose level is no higher.
type doubtSearch struct {
	org *Organization
	own bool
	// below has the teams that were asked about and have a list, under each team of their lineages.
	below  map[int64][]int64
	custom Roles
	// adds remembers whether a custom role gives anything beyond another role.
	adds group.Cache[roleBesideRole, bool]
}

type roleBesideRole struct {
	custom int64
	other  string
}

func (o *Organization) newDoubtSearch(ask TeamGrants) doubtSearch {
	listed := slices.DeleteFunc(slices.Clone(ask.Teams), func(team int64) bool { return !o.hasListOf(team) })
	return doubtSearch{
		org:    o,
		own:    ask.Own,
		below:  o.teamsBelow(listed),
		custom: o.Roles(rbac.Repository),
		adds:   group.Cache[roleBesideRole, bool]{},
	}
}

// on returns the teams whose unread lists could settle a doubt on a repository, and whether there is a doubt that
// only the repository's own list settles. It stops at such a doubt if that list can still be read.
func (s doubtSearch) on(r *repository) (teams map[int64]bool, takesOwnList bool) {
	if r.teamsKnown {
		return nil, false
	}
	teams = map[int64]bool{}
	mayStop := !s.org.withholdsTeamsOf(r)
	for _, g := range r.grants {
		mayMatter := s.own || g.mayHideCustomRole() || s.mayHide(g.Base, []RepositoryGrant{g})
		if g.Origin != OwnOrInherited || !mayMatter {
			continue
		}
		for _, team := range s.below[g.ID] {
			takesOwnList = s.inLineage(r, team, teams) || takesOwnList
			if takesOwnList && mayStop {
				return nil, true
			}
		}
	}
	return teams, takesOwnList
}

// inLineage goes down a team's lineage, and adds to teams those whose lists would help.
func (s doubtSearch) inLineage(r *repository, asked int64, teams map[int64]bool) (takesOwnList bool) {
	lineage := s.org.Lineage(asked)
	shown := slices.DeleteFunc(slices.Clone(r.grants), func(g RepositoryGrant) bool {
		return g.Origin != OwnOrInherited || !slices.Contains(lineage, g.ID)
	})
	askFor := func(team int64) {
		if s.org.parts[RepositoriesOf(team)] == Unread {
			teams[team] = true
		} else {
			takesOwnList = true
		}
	}
	hidesAnything := func(g RepositoryGrant) bool { return s.own || s.mayHide(g.Base, shown) }
	// mask is the entry that the team at hand inherits.
	var mask *RepositoryGrant
	for _, team := range slices.Backward(lineage) {
		i := slices.IndexFunc(shown, func(g RepositoryGrant) bool { return g.ID == team })
		switch {
		case !s.org.hasListOf(team):
			if slices.ContainsFunc(shown, hidesAnything) {
				askFor(team)
			}
		case i >= 0:
			mask = &shown[i]
			if mask.mayHideCustomRole() {
				askFor(team)
			}
		case mask != nil && hidesAnything(*mask):
			takesOwnList = true
		}
	}
	return takesOwnList
}

// mayHide reports whether a custom role exists that can lie under a level, and adds something to each shown grant.
func (s doubtSearch) mayHide(level rbac.BaseRole, shown []RepositoryGrant) bool {
	return slices.ContainsFunc(s.custom, func(role rbac.Role) bool {
		liesUnder := level.Covers(role.Base) || !role.Base.Known()
		return liesUnder && !slices.ContainsFunc(shown, func(g RepositoryGrant) bool { return !s.addsTo(role, g) })
	})
}

func (s doubtSearch) addsTo(role rbac.Role, g RepositoryGrant) bool {
	return s.adds.Get(roleBesideRole{custom: role.ID, other: g.Role}, func() bool {
		return !rbac.Builtin().RoleAccess(role).Beyond(s.org.definitionOf(g, s.custom).Access).Empty()
	})
}
