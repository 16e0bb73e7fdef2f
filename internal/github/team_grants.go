package github

import (
	"cmp"
	"context"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// maxRequestsForWithheld is how much of a token's 5,000 requests an hour may go to the teams' lists when the
// repositories' own are withheld.
const maxRequestsForWithheld = 2500

// takeStep reads a round of lists from the cheaper side. Each round tells more of how long the teams' lists are.
func (r *Reader) takeStep(ctx context.Context, o *org.Organization, step org.Step) error {
	byTeam := r.thresholds.planTeamLists(o, step)
	if r.thresholds.prefersRepositories(o, step, byTeam.cost) {
		return r.readRound(ctx, o, r.thresholds.cheapest(o, repositoryLists(step)), nil)
	}
	if byTeam.cost > maxRequestsForWithheld && len(step.Repositories) == 0 && !step.Unlisted {
		for _, team := range step.Teams {
			o.Mark(org.RepositoriesOf(team), org.Hidden)
		}
		return nil
	}
	if err := r.readLevels(ctx, o, byTeam.levels); err != nil {
		return err
	}
	return r.readRound(ctx, o, byTeam.lists, nil)
}

func (t Thresholds) prefersRepositories(o *org.Organization, step org.Step, costByTeam int) bool {
	cost := len(step.Repositories)
	visible := o.RepositoryCounts().Visible
	if step.Unlisted {
		cost = max(cost, visible) + scanCost(o)
	}
	// A list of unknown length may have every repository.
	isFew := cost <= min(t.Repositories, len(step.Teams)*pagesOf(visible, flatPageSize))
	return len(step.Teams) == 0 || (cost > 0 && (cost <= costByTeam || isFew))
}

// repositoryLists returns the next parts on the side of the repositories.
func repositoryLists(step org.Step) []org.Part {
	if step.Unlisted {
		return []org.Part{org.AllCollaborators}
	}
	return group.Map(step.Repositories, func(r org.Repository) org.Part { return teamsOn(r.Name) })
}

// teamListPlan is the next round on the side of the teams, and about how many requests that whole side takes.
type teamListPlan struct {
	levels []expectedList
	lists  []org.Part
	cost   int
}

// expectedList is a team with the length that its list is thought to have.
type expectedList struct {
	team   org.Account
	length int
}

// planTeamLists goes from the top in rounds that grow, since a team's list is at least as long as those above it.
func (t Thresholds) planTeamLists(o *org.Organization, step org.Step) (plan teamListPlan) {
	sample := sampleLists(o)
	teams := step.Teams
	areMany := len(teams) > t.TeamLists
	// Without the custom roles, any level may stand for one.
	levelsHelp := areMany && !step.NeedsNames && o.Knows(org.RolesOf(rbac.Repository)) && !sample.mostLackNames()
	if levelsHelp {
		teams = withUnreadTeamsAbove(o, teams)
	}
	expected := make([]expectedList, len(teams))
	depths := map[int64]int{}
	for i, id := range teams {
		expected[i] = expectedList{team: o.Team(id), length: sample.expectedLength(o, id)}
		depths[id] = len(o.Lineage(id))
	}
	slices.SortStableFunc(expected, func(a, b expectedList) int {
		return cmp.Compare(depths[a.team.ID], depths[b.team.ID])
	})
	round := max(nestedPageSize, 3*sample.lists)
	nodes := 0
	for i, list := range expected {
		asLevels := levelsHelp && list.length <= flatPageSize && o.NodeID(list.team.Key()) != "" &&
			o.Knowledge(org.LevelsOf(list.team.ID)) == org.Unread && !list.team.IsEnterpriseTeam()
		if asLevels {
			nodes += levelPageSize(list.length)
		} else {
			plan.cost += pagesOf(list.length, flatPageSize)
		}
		if i < round && asLevels {
			plan.levels = append(plan.levels, list)
		} else if i < round {
			plan.lists = append(plan.lists, org.RepositoriesOf(list.team.ID))
		}
	}
	plan.cost += (nodes + nodesPerLevelQuery - 1) / nodesPerLevelQuery
	return plan
}

func withUnreadTeamsAbove(o *org.Organization, teams []int64) []int64 {
	all := slices.Clone(teams)
	for _, team := range teams {
		for _, above := range o.Lineage(o.Parent(team)) {
			if o.Knowledge(org.LevelsOf(above)) == org.Unread && o.Knowledge(org.RepositoriesOf(above)) == org.Unread {
				all = append(all, above)
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// listSample sums up the teams' lists that were read.
type listSample struct{ lists, entries, lackingNames int }

func sampleLists(o *org.Organization) (s listSample) {
	for _, list := range o.TeamLists() {
		s.lists++
		s.entries += list.Length
		if list.LacksNames {
			s.lackingNames++
		}
	}
	return s
}

// mostLackNames reports whether nearly every list of levels has to be read again for its names.
func (s listSample) mostLackNames() bool { return s.lackingNames*10 > s.lists*9 }

func (s listSample) expectedLength(o *org.Organization, team int64) int {
	if list, isKnown := o.TeamLists()[team]; isKnown {
		return list.Length
	}
	// One long list says little about the others, so the average is over a whole round.
	length := s.entries / max(s.lists, nestedPageSize)
	for _, above := range o.Lineage(team) {
		length = max(length, o.TeamLists()[above].Length)
	}
	return length
}
