package accessreport

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// A team's list of repositories has only the highest role of the team and those above it. In a report that was read
// from those lists, a team's grant is therefore a mask: it may hide a grant that is no higher, of a team below it.

// maskedGap is for a report of every grant, which has masks only where GitHub withheld a repository's own list.
const maskedGap = "The credentials cannot list the teams of some repositories, so a team's grant there is missing " +
	"if a team above it has one that is as high. " + org.TeamsPermission

func (r RepositoryCoverage) hasMasks() bool { return len(r.Masks) > 0 }

// teamLevels returns the level of each team's grant on a repository. For a custom role that is the base role of its
// definition, which a team's list need not show.
func (s survey) teamLevels(repository int64) map[int64]rbac.BaseRole {
	levels := map[int64]rbac.BaseRole{}
	for _, held := range s.index.GrantsOn(repository) {
		if held.Kind == org.Team {
			levels[held.ID] = held.Gives.Base
		}
	}
	return levels
}

// masksOn returns the masks on a repository, by team.
func (s survey) masksOn(sight org.Sight) map[int64]rbac.BaseRole {
	if len(sight.Masks) == 0 {
		return nil
	}
	masks := s.teamLevels(sight.ID)
	maps.DeleteFunc(masks, func(team int64, _ rbac.BaseRole) bool {
		_, isMask := sight.Masks[team]
		return !isMask
	})
	return masks
}

// mayHide reports whether a grant of some level could be under a mask, on any repository.
func (s survey) mayHide(level rbac.BaseRole) bool {
	for _, sight := range s.examined() {
		for _, mask := range s.masksOn(sight) {
			if mask.Covers(level) {
				return true
			}
		}
	}
	return false
}

// withAssumedMasks returns a report of the first release, which read the teams' lists and did not record its masks,
// with masks for the custom roles that it lists and for the teams' grants of today. Its repositories must have today's
// ids.
func (s survey) withAssumedMasks(r Report) Report {
	coverage := *r.Coverage
	masks := map[int64]map[int64]rbac.BaseRole{}
	coverage.Repositories = mapped(coverage.Repositories, func(repository RepositoryCoverage) RepositoryCoverage {
		repository.Masks = s.teamLevels(repository.ID)
		masks[repository.ID] = repository.Masks
		return repository
	})
	for _, g := range r.RepositoryGrants {
		for _, repository := range g.Repositories {
			if levels := masks[repository.ID]; levels != nil && repository.ID != 0 && g.Holder.Kind == org.Team {
				levels[g.Holder.ID] = g.BaseRole
			}
		}
	}
	r.Coverage = &coverage
	return r
}

// highestMask returns the highest level that masks a team which lies below those of above.
func (s Seen) highestMask(above []int64) rbac.BaseRole {
	highest := rbac.None
	for _, team := range above {
		if mask, found := s.Masks[team]; found && mask.Covers(highest) {
			highest = mask
		}
	}
	return highest
}

// teamsAbove returns the teams above one that the person is in or below, nearest first.
func (p Person) teamsAbove(team int64) []int64 {
	for _, m := range p.Teams {
		if i := slices.Index(m.ViaIDs, team); i >= 0 {
			return m.ViaIDs[i+1:]
		}
	}
	return nil
}

// teamsAbove returns the teams that could mask a grant of p's team in this report, where p is from the other report.
// There are none if this one knows that p is not in the team, since p then lacks the grant for sure.
func (s side) teamsAbove(p Person, team int64) []int64 {
	counterpart, isListed := s.byID[p.ID]
	mayLackTeams := s.isUpgraded || (!isListed && s.Filters.narrowsSources())
	if mayLackTeams {
		return p.teamsAbove(team)
	}
	return counterpart.teamsAbove(team)
}

// maskOver returns the level under which the other report may have missed a grant on a repository, if there is one.
func (c comparison) maskOver(g *RepositoryGrant, key repositoryKey, above []int64, other side) (rbac.BaseRole, bool) {
	mask := other.seenOn(key).highestMask(above)
	if mask.IsNone() || !mask.Covers(g.BaseRole) {
		return mask, false
	}
	// A custom role may rank above its base role. It does if a report shows it under a mask of that very level. That
	// says nothing of a mask which is itself a custom role.
	isTie := mask == g.BaseRole && c.opposite(other).seenOn(key).highestMask(above) == mask
	isCustomMask := func(held *RepositoryGrant) bool { return held.Role != "" && held.BaseRole == mask }
	showsThrough := isTie && !other.listsOn(key, above, isCustomMask)
	isSame := func(held *RepositoryGrant) bool { return held.definition().sameRole(g.definition()) }
	isListed := other.listsOn(key, []int64{g.Holder.ID}, isSame)
	return mask, !showsThrough && !isListed
}

// listsOn reports whether the report has a matching grant on a repository, to any of the teams.
func (s side) listsOn(key repositoryKey, teams []int64, matches func(*RepositoryGrant) bool) bool {
	for _, team := range teams {
		for _, g := range s.grants.ofTeam(team) {
			if s.repositoriesOf[g][key] && matches(g) {
				return true
			}
		}
	}
	return false
}

// exceeds reports whether a grant may allow something that a plain level does not.
func (g *RepositoryGrant) exceeds(level rbac.BaseRole) bool {
	return !g.definition().isWithin(Source{BaseRole: level})
}

func (c comparison) opposite(s side) side {
	if s.isToday {
		return c.earlier
	}
	return c.now
}
