package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// showsPerson reports whether a survey would have a person of the other one. It goes by id, since a login can pass to
// somebody else. A report has everybody whom --user names.
func (s *survey) showsPerson(p Person) bool {
	_, isListed := s.byID[p.ID]
	return isListed || (len(s.Users) == 0 && s.admits(p))
}

func (s *survey) hasBase() bool { return s.report.BasePermission != nil }

// shows reports whether the report would have a source of that kind, on some repository if it is on single ones.
func (s *survey) shows(source Source) bool {
	baseUnseen := source.Kind == rbac.FromBasePermission && !s.hasBase()
	roleUnseen := source.Kind == rbac.FromRepositoryRole && !s.CustomRoles
	teamUnseen := source.onRepositories() && !s.EnterpriseTeams && source.assignedTeam().IsEnterpriseTeam()
	return !baseUnseen && !roleUnseen && !teamUnseen && s.matches(source)
}

// saw reports whether the report would have the grants to a kind of holder on a repository.
func (s *survey) saw(repository int64, kind org.HolderKind) bool {
	seen, isListed := s.seen[repository]
	if !isListed {
		seen = s.Elsewhere
	}
	return (kind == org.Team && seen.Teams) || (kind == org.User && seen.Users)
}

// grantOf returns a team's grant on a repository, or nil.
func (s *survey) grantOf(team org.AccountKey, repository int64) *RepositoryGrant {
	return cmp.Or(group.Where(s.byHolder[team], func(g *RepositoryGrant) bool { return g.isOn[repository] })...)
}

// teamsAbove returns those above each team that somebody is in or below. A path of 0.2.0 ends at the team that has the
// grant, so the longest counts.
func (s *survey) teamsAbove() map[int64][]int64 {
	above := map[int64][]int64{}
	for _, p := range s.people {
		for _, m := range p.Teams {
			for i, team := range m.ViaIDs {
				if rest := m.ViaIDs[i+1:]; len(rest) > len(above[team]) {
					above[team] = rest
				}
			}
		}
	}
	return above
}

// mayHide reports whether the other report may have missed a grant on a repository, under a higher level that the
// team has by inheritance or by an organization role.
func (c comparison) mayHide(team org.Account, level rbac.BaseRole, repository int64) bool {
	if team.Kind != org.Team || c.other.grantOf(team.Key(), repository) != nil {
		return false
	}
	above := slices.Concat(c.today.Lineage(c.today.Parent(team.ID)), c.formerlyAbove[team.ID])
	hides := func(parent int64) bool { return c.maskOf(parent, repository).Covers(level) }
	return c.other.RoleMasks[team.ID].Covers(level) || slices.ContainsFunc(above, hides)
}

// maskOf returns the level up to which a team's grant may have hidden those of the teams below it from the other
// report. If that does not say, any grant of then or of today may have.
func (c comparison) maskOf(team, repository int64) rbac.BaseRole {
	if seen, isListed := c.other.seen[repository]; !isListed || !c.other.report.lacksTeamMasks {
		return seen.Masks[team]
	}
	if g := c.other.grantOf(org.TeamKey(team), repository); g != nil {
		return g.BaseRole
	}
	g, _ := c.today.RepositoryGrant(repository, org.TeamKey(team))
	return c.today.SourceOf(g).Base
}

// isUntraceable reports whether a repository of the earlier report has no id, and nothing has its name today.
// An organization that has no custom role left is not searched, and then the grants are gone for sure.
func (c comparison) isUntraceable(r Repository) bool { return r.ID < 1 && len(c.now.seen) > 0 }

func (c comparison) bothSaw(on Repository, g *RepositoryGrant) bool {
	return c.one.saw(on.ID, g.Holder.Kind) && c.other.saw(on.ID, g.Holder.Kind)
}

// isUnconfirmed reports whether the other report, which has no such grant, leaves open whether it existed.
func (c comparison) isUnconfirmed(on Repository, g, twin *RepositoryGrant) bool {
	_, isListed := c.other.seen[on.ID]
	if !c.bothSaw(on, g) {
		return !isListed && len(c.other.Filters.Repositories) == 0
	}
	mayBeRenamed := !isListed && twin != nil && slices.ContainsFunc(twin.Repositories, c.isUntraceable)
	return c.isUntraceable(on) || mayBeRenamed || c.mayHide(g.holder(), g.BaseRole, on.ID)
}

// addLimit adds a sentence about what is not compared, if it applies. It may have no names, since the summary has it.
func (c *Changes) addLimit(applies bool, format string, pieces ...report.Span) {
	if applies {
		c.NotCompared = append(c.NotCompared, say(format, pieces...).Plain())
	}
}

// addLimits says what only one of the reports covers, or neither.
func (c *Changes) addLimits(gained, lost comparison) {
	now, earlier := gained.one, lost.one
	c.addLimit(filtersMore(earlier, now), "The earlier report has other filters, so only what both cover is compared.")
	c.addMisses(gained)
	c.addMisses(lost)
	isCustom := func(g *RepositoryGrant) bool { return g.Kind == rbac.FromRepositoryRole }
	hasCustomGrants := slices.ContainsFunc(now.grants, isCustom) || slices.ContainsFunc(earlier.grants, isCustom)
	c.addLimit(hasCustomGrants && !now.CustomRoles && !earlier.CustomRoles,
		"Neither report could see the custom repository roles, so their grants are not compared.")
	formerOwners := len(group.Where(now.people, func(p Person) bool {
		was := earlier.byID[p.ID]
		wasHidden := func(s Source) bool { return now.shows(s) && (s.Maintainer || was.hides(s)) }
		return was.owner && !p.owner && slices.ContainsFunc(p.allSources(), wasHidden)
	}))
	c.addLimit(formerOwners > 0,
		"%s a team's maintainer or a repository's admin. Ownership hid that in the earlier report, so it may be new.",
		report.Count(formerOwners, "former owner is", "former owners are"))
}

// filtersMore reports whether the earlier report's filters leave out something that today's let through.
func filtersMore(earlier, now *survey) bool {
	was, is := earlier.Filters, now.Filters
	leavesOut := func(earlier, now []string) bool {
		isExtra := func(name string) bool { return !among(earlier, name) }
		return len(earlier) > 0 && (len(now) == 0 || slices.ContainsFunc(now, isExtra))
	}
	byUser := slices.ContainsFunc(now.people, func(p Person) bool { return is.admits(p) && !earlier.showsPerson(p) })
	byCan := was.Can != "" && was.Can != is.Can
	byRisk := was.MinRisk != nil && (is.MinRisk == nil || *is.MinRisk < *was.MinRisk)
	byRepository := len(was.Repositories) > 0 && len(is.Repositories) == 0
	return byUser || byCan || byRisk || byRepository || leavesOut(was.Teams, is.Teams) || leavesOut(was.Roles, is.Roles)
}

// addMisses says what one report covers and the other does not.
func (c *Changes) addMisses(in comparison) {
	one, other := in.one, in.other
	add := func(oneHas, otherHas bool, what words) {
		c.addLimit(oneHas && !otherHas, "%s %s not compared.", wordsFor[in.direction].lackingReport, what)
	}
	add(one.hasBase(), other.hasBase(), "could not see the base permission, so it is")
	add(one.withCustomRoles(), other.withCustomRoles(),
		"did not examine single repositories, so the grants on them are")
	if !one.withCustomRoles() || !other.withCustomRoles() {
		return
	}
	add(one.withLevels(), other.withLevels(), "did not examine the plain levels on single repositories, so they are")
	add(one.CustomRoles, other.CustomRoles, "could not see the custom repository roles, so they are")
	add(one.EnterpriseTeams, other.EnterpriseTeams,
		"may not have seen the repositories of enterprise teams, so those are")
	var missed []string
	for _, r := range one.Coverage.Repositories {
		// Whoever names some repositories need not be told that the others are left out.
		isAskedFor := allows(in.now.Filters.Repositories, r.Name)
		if isAskedFor && ((r.Teams && !other.saw(r.ID, org.Team)) || (r.Users && !other.saw(r.ID, org.User))) {
			missed = append(missed, r.Name)
		}
	}
	add(true, missed == nil, "did not see all grants on "+countRepositories(len(missed))+", so those are")
	c.RepositoriesNotCompared = rbac.SortedSet(append(missed, c.RepositoriesNotCompared...))
}
