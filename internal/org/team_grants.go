package org

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// The teams' grants can be read from two sides. A repository's list has exactly what each team was given, but needs
// the repository's Administration permission. A team's list needs no such permission, but has only the highest role
// of the team and those above it, and GraphQL's form of it gives a custom role as its level.

// TeamGrants asks for the sum of what each of some teams has or inherits on each of some repositories.
type TeamGrants struct {
	// Repositories is nil for all. Negative ids, of either kind, are skipped.
	Teams, Repositories []int64
	// Own also asks what each team was given itself, even where that adds nothing to what it inherits.
	Own bool
}

// Step is what to read next for some TeamGrants. It is empty once they are known or withheld.
type Step struct {
	// Parts have no alternative.
	Parts []Part
	// Otherwise it takes either the lists of these teams, or those of these repositories. A side that is empty
	// cannot answer.
	Teams        []int64
	Repositories []Repository
	// Unlisted is set if the side of the repositories also takes those that are not known yet.
	Unlisted bool
	// NeedsNames is set if the levels of the teams will not do.
	NeedsNames bool
}

// IsEmpty reports whether nothing is left to read.
func (s Step) IsEmpty() bool {
	return len(s.Parts)+len(s.Teams)+len(s.Repositories) == 0 && !s.Unlisted
}

// NextStep says what is still to be read for some TeamGrants.
func (o *Organization) NextStep(asked []TeamGrants) Step {
	var everywhere, onSome []TeamGrants
	var first []Part
	for _, ask := range asked {
		ask.Teams = slices.DeleteFunc(slices.Clone(ask.Teams), func(id int64) bool { return id <= 0 })
		if len(ask.Teams) == 0 {
			continue
		}
		first = append(first, RolesOf(rbac.Repository))
		// The count says whether all are seen, and what a team's list may cost. A few named ones are cheaper anyway.
		if ask.Repositories == nil || len(ask.Repositories) > len(ask.Teams) {
			first = append(first, RepositoryCount)
		}
		for _, team := range ask.Teams {
			if !o.isEnterpriseTeam(team) {
				first = append(first, LineageOf(team))
			}
		}
		if ask.Repositories == nil {
			everywhere = append(everywhere, ask)
		} else {
			onSome = append(onSome, ask)
		}
	}
	all := slices.Concat(everywhere, onSome)
	for _, next := range []func() Step{
		func() Step { return Step{Parts: o.Unread(first)} },
		// The lists that answer for all repositories may answer for the named ones too.
		func() Step { return o.stepToLists(everywhere) },
		func() Step { return o.stepToLists(onSome) },
		func() Step { return o.stepToCertainty(all) },
		func() Step { return Step{Parts: o.Unread(o.holdersToTellApart(all))} },
	} {
		if step := next(); !step.IsEmpty() {
			return step
		}
	}
	return Step{}
}

// sides collects teams and repositories for a Step.
type sides struct {
	teams        map[int64]bool
	repositories map[Repository]bool
	unlisted     bool
}

func newSides() *sides { return &sides{teams: map[int64]bool{}, repositories: map[Repository]bool{}} }

func (s *sides) step() Step {
	return Step{
		Teams:        slices.Sorted(maps.Keys(s.teams)),
		Repositories: slices.SortedFunc(maps.Keys(s.repositories), Repository.Compare),
		Unlisted:     s.unlisted,
	}
}

// firstStep returns the step of the first sides that have anything.
func firstStep(all ...*sides) (step Step) {
	for _, s := range all {
		if step = s.step(); !step.IsEmpty() {
			break
		}
	}
	return step
}

// repositoriesAmong returns the known repositories with some ids, or for nil all of them, in no order.
func (o *Organization) repositoriesAmong(ids []int64) (found []*repository) {
	if ids == nil {
		ids = slices.Collect(maps.Keys(o.repositories))
	}
	for _, id := range ids {
		if r := o.repositories[id]; r != nil && id > 0 {
			found = append(found, r)
		}
	}
	return found
}

func (o *Organization) withholdsTeamsOf(r *repository) bool {
	return !r.teamsKnown && o.parts[GrantsOn(r.Name, Team)] == Hidden
}

// stepToLists asks for a list, from either side, that has each team on each repository.
func (o *Organization) stepToLists(asked []TeamGrants) Step {
	onlyByTeam, onlyByRepository, either := newSides(), newSides(), newSides()
	for _, ask := range asked {
		teams := slices.DeleteFunc(slices.Clone(ask.Teams), o.hasListOf)
		if len(teams) == 0 {
			continue
		}
		unlisted := ask.Repositories == nil && o.Knowledge(AllCollaborators) == Unread
		isWithheld := ask.Repositories == nil && o.Knowledge(AllCollaborators) == Hidden
		unread := map[Repository]bool{}
		for _, r := range o.repositoriesAmong(ask.Repositories) {
			if o.withholdsTeamsOf(r) {
				isWithheld = true
			} else if !r.teamsKnown {
				unread[r.Repository] = true
			}
		}
		takeRepositories := map[*sides]bool{}
		for _, team := range teams {
			switch {
			case o.Knowledge(RepositoriesOf(team)) == Hidden:
				takeRepositories[onlyByRepository] = true
			case isWithheld:
				onlyByTeam.teams[team] = true
			case unlisted || len(unread) > 0:
				either.teams[team] = true
				takeRepositories[either] = true
			}
		}
		for s := range takeRepositories {
			maps.Copy(s.repositories, unread)
			s.unlisted = s.unlisted || unlisted
		}
	}
	return firstStep(onlyByTeam, onlyByRepository, either)
}

// hasListOf reports whether every repository that a team has or inherits is known. GitHub does not say whether
// GraphQL's list has what is inherited, so that one counts only together with the list of the team above.
func (o *Organization) hasListOf(team int64) bool {
	for _, id := range o.Lineage(team) {
		if o.parts[RepositoriesOf(id)] == Known {
			return true
		}
		if o.parts[LevelsOf(id)] != Known {
			return false
		}
	}
	return true
}

// stepToCertainty asks for what it takes to settle the grants that the teams' lists leave in doubt.
func (o *Organization) stepToCertainty(asked []TeamGrants) Step {
	onlyByTeam, onlyByRepository, either := newSides(), newSides(), newSides()
	for _, ask := range asked {
		search := o.newDoubtSearch(ask)
		for _, r := range o.repositoriesAmong(ask.Repositories) {
			teams, takesOwnList := search.on(r)
			switch {
			case o.withholdsTeamsOf(r):
				maps.Copy(onlyByTeam.teams, teams)
			case takesOwnList:
				onlyByRepository.repositories[r.Repository] = true
			case len(teams) > 0:
				maps.Copy(either.teams, teams)
				either.repositories[r.Repository] = true
			}
		}
	}
	step := firstStep(onlyByRepository, onlyByTeam, either)
	step.NeedsNames = true
	return step
}

// holdersToTellApart asks which teams have an organization role for which Enterprise Server may have listed them.
func (o *Organization) holdersToTellApart(asked []TeamGrants) (parts []Part) {
	levels := map[rbac.BaseRole]bool{}
	for _, ask := range asked {
		below := o.teamsBelow(ask.Teams)
		for _, r := range o.repositoriesAmong(ask.Repositories) {
			for _, g := range r.grants {
				if g.Kind == Team && g.Origin == Unstated && !g.IsCustom() && len(below[g.ID]) > 0 {
					levels[g.Base] = true
				}
			}
		}
	}
	for level := range levels {
		parts = append(parts, RolesOf(rbac.Organization))
		for _, role := range o.Roles(rbac.Organization) {
			if rbac.RoleAccessWithUnlisted(role).HasLevel(level) {
				parts = append(parts, HoldersOf(role.ID, Team))
			}
		}
	}
	return parts
}

// teamsBelow returns, for each team, those of some teams that are it or are below it.
func (o *Organization) teamsBelow(teams []int64) map[int64][]int64 {
	below := map[int64][]int64{}
	for _, team := range teams {
		for _, above := range o.Lineage(team) {
			below[above] = append(below[above], team)
		}
	}
	return below
}

// SeesRepositoriesOf reports whether nothing was withheld of the TeamGrants that were read for a team, and the
// credentials are sure to see every repository. Whether they may read the custom repository roles is not part of it.
func (o *Organization) SeesRepositoriesOf(team int64) bool {
	if team <= 0 {
		return true
	}
	if !o.SeesEveryRepository() {
		return false
	}
	hasList := o.hasListOf(team)
	listIsWithheld := !hasList && o.Knowledge(RepositoriesOf(team)) == Hidden
	if listIsWithheld && !o.Knows(AllCollaborators) {
		return false
	}
	if !listIsWithheld && !o.withholdsSomeGrants {
		return true
	}
	search := o.newDoubtSearch(TeamGrants{Teams: []int64{team}})
	for _, r := range o.repositories {
		if listIsWithheld && !r.teamsKnown && r.ID > 0 {
			return false
		}
		if hasList && o.withholdsTeamsOf(r) {
			if teams, takesOwnList := search.on(r); takesOwnList || len(teams) > 0 {
				return false
			}
		}
	}
	return true
}

// SeesEveryRepository reports whether the credentials can count the repositories, and see as many.
func (o *Organization) SeesEveryRepository() bool {
	return o.count.IsEmpty || (o.count.Total > 0 && !o.HasUnseenRepositories())
}

// TeamList is what came of reading a team's list of repositories.
type TeamList struct {
	// Length counts what the team inherits too.
	Length int
	// LacksNames is set if the team has a level of its own that may stand for another role.
	LacksNames bool
}

// TeamLists returns the lists whose length is known, by team. The map must not be changed.
func (o *Organization) TeamLists() map[int64]TeamList { return o.teamLists }

// SetTeamListLength records the length of a list that was too long to read as levels.
func (o *Organization) SetTeamListLength(team int64, length int) {
	o.teamLists[team] = TeamList{Length: length}
}

// SetLevelsOf records a team's list as GraphQL has it, where a level may stand for a custom role of that base.
func (o *Organization) SetLevelsOf(team int64, grants []RepositoryGrant) {
	ambiguous := map[rbac.BaseRole]bool{}
	for _, role := range o.Roles(rbac.Repository) {
		ambiguous[role.Base] = true
	}
	for i, g := range grants {
		grants[i].Unnamed = ambiguous[g.Base]
	}
	o.SetRepositoriesOf(team, grants)
}

// SetRepositoriesOf records a team's list of repositories, which must be known. That list repeats what the team
// inherits, so an entry is kept only for the highest team that has it, in whichever order the lists come.
func (o *Organization) SetRepositoriesOf(team int64, grants []RepositoryGrant) {
	list := TeamList{Length: len(grants)}
	above := o.Lineage(o.Parent(team))
	for _, g := range grants {
		r := o.repositories[g.RepositoryID]
		if r.teamsKnown {
			continue
		}
		isInherited := slices.ContainsFunc(r.grants, func(other RepositoryGrant) bool {
			return other.Kind == Team && g.repeats(other) && slices.Contains(above, other.ID)
		})
		r.grants = slices.DeleteFunc(r.grants, func(other RepositoryGrant) bool {
			isSuperseded := func() bool { return other.ID == team || other.repeats(g) }
			return other.Origin == OwnOrInherited && isSuperseded() && slices.Contains(o.Lineage(other.ID), team)
		})
		if !isInherited {
			g.Origin = OwnOrInherited
			o.PutRepositoryGrant(g)
			list.LacksNames = list.LacksNames || g.mayHideCustomRole()
		}
	}
	o.teamLists[team] = list
}

// repeats reports whether an entry of a team's list shows nothing beyond the entry of a team above.
func (g RepositoryGrant) repeats(above RepositoryGrant) bool {
	return g.Role == above.Role || (g.Unnamed && g.Base == above.Base)
}
