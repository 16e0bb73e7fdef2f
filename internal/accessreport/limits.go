package accessreport

import (
	"fmt"
	"slices"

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

// shows reports whether the report would have a source of that kind, on some repository if it is on single ones.
func (s *survey) shows(source Source) bool {
	baseUnseen := source.Kind == rbac.FromBasePermission && !s.hasBase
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

// mayHide reports whether the report may have missed a grant of another one on a repository, under a higher level
// that the team has by inheritance or by an organization role.
func (s *survey) mayHide(g *grant, repository int64, one *survey) bool {
	listsHolder := func(h *org.Holding) bool { return s.grants[h].isOn[repository] }
	if g.holder.Kind != org.Team || slices.ContainsFunc(s.holdings.Of(g.holder.Key()), listsHolder) {
		return false
	}
	above := slices.Concat(s.org.Lineage(s.org.Parent(g.holder.ID)), one.org.Lineage(one.org.Parent(g.holder.ID)))
	masks := mapped(above, func(team int64) rbac.BaseRole { return s.seen[repository].Masks[team] })
	hides := func(mask rbac.BaseRole) bool { return mask.Covers(g.BaseRole) }
	return hides(s.RoleMasks[g.holder.ID]) || slices.ContainsFunc(masks, hides)
}

// isUntraceable reports whether a repository of the earlier report has no id, and nothing has its name today.
// An organization that has no custom role left is not searched, and then the grants are gone for sure.
func (c comparison) isUntraceable(r Repository) bool { return r.ID < 1 && len(c.now.seen) > 0 }

// isUnconfirmed reports whether the other report, which has no such grant, leaves open whether it existed.
func (c comparison) isUnconfirmed(on Repository, g, twin *grant, one, other *survey) bool {
	_, isListed := other.seen[on.ID]
	if !one.saw(on.ID, g.holder.Kind) || !other.saw(on.ID, g.holder.Kind) {
		return !isListed && len(other.Filters.Repositories) == 0
	}
	mayBeRenamed := !isListed && twin != nil && slices.ContainsFunc(twin.on, c.isUntraceable)
	return c.isUntraceable(on) || mayBeRenamed || other.mayHide(g, on.ID, one)
}

// limits returns a sentence for each thing that only one of the reports covers, and the repositories among those.
// The sentences contain no names, so the summary can have them.
func (c comparison) limits() (sentences, repositories []string) {
	sentences = []string{}
	if c.earlierFiltersMore() {
		sentences = append(sentences, "The earlier report has other filters, so only what both cover is compared.")
	}
	missedEarlier, unseenEarlier := c.missesOf("The earlier report", c.earlier, c.now)
	missedNow, unseenNow := c.missesOf("This report", c.now, c.earlier)
	sentences = slices.Concat(sentences, missedEarlier, missedNow)
	if !c.now.CustomRoles && !c.earlier.CustomRoles && (c.now.hasCustomGrants() || c.earlier.hasCustomGrants()) {
		sentences = append(
			sentences,
			"Neither report could see the custom repository roles, so their grants are not compared.",
		)
	}
	formerOwners := where(c.now.people, func(p Person) bool {
		earlier := c.earlier.byID[p.ID]
		wasHidden := func(s Source) bool { return c.now.shows(s) && (s.Maintainer || earlier.hides(s)) }
		return earlier.owner && !p.owner && slices.ContainsFunc(p.allSources(), wasHidden)
	})
	if len(formerOwners) > 0 {
		sentences = append(sentences, string(report.Count(len(formerOwners), "former owner is", "former owners are"))+
			" a team's maintainer or a repository's admin. Ownership hid that in the earlier report, so it may be new.")
	}
	return append([]string{}, sentences...), rbac.SortedSet(append(unseenEarlier, unseenNow...))
}

func (s *survey) hasCustomGrants() bool {
	return slices.ContainsFunc(
		s.holdings.All,
		func(h *org.Holding) bool { return h.Gives.Kind == rbac.FromRepositoryRole },
	)
}

// earlierFiltersMore reports whether the earlier report's filters leave out something that today's let through.
func (c comparison) earlierFiltersMore() bool {
	was, is := c.earlier.Filters, c.now.Filters
	leavesOut := func(earlier, now []string) bool {
		isExtra := func(name string) bool { return !among(earlier, name) }
		return len(earlier) > 0 && (len(now) == 0 || slices.ContainsFunc(now, isExtra))
	}
	byUser := slices.ContainsFunc(
		c.now.people,
		func(p Person) bool { return is.admits(p) && !c.earlier.showsPerson(p) },
	)
	byCan := was.Can != "" && was.Can != is.Can
	byRisk := was.MinRisk != nil && (is.MinRisk == nil || *is.MinRisk < *was.MinRisk)
	byRepository := len(was.Repositories) > 0 && len(is.Repositories) == 0
	return byUser || byCan || byRisk || byRepository || leavesOut(was.Teams, is.Teams) || leavesOut(was.Roles, is.Roles)
}

// missesOf says what the other report covers and one does not.
func (c comparison) missesOf(subject string, one, other *survey) (sentences, repositories []string) {
	add := func(applies bool, what string) {
		if applies {
			sentences = append(sentences, fmt.Sprintf("%s %s not compared.", subject, what))
		}
	}
	add(other.hasBase && !one.hasBase, "could not see the base permission, so it is")
	add(
		other.withCustomRoles() && !one.withCustomRoles(),
		"did not examine single repositories, so the grants on them are",
	)
	if !one.withCustomRoles() || !other.withCustomRoles() {
		return sentences, nil
	}
	add(other.withLevels() && !one.withLevels(), "did not examine the plain levels on single repositories, so they are")
	add(other.CustomRoles && !one.CustomRoles, "could not see the custom repository roles, so they are")
	add(
		other.EnterpriseTeams && !one.EnterpriseTeams,
		"may not have seen the repositories of enterprise teams, so those are",
	)
	for _, r := range other.Coverage.Repositories {
		name := other.repositoryName(r)
		// Whoever names some repositories need not be told that the others are left out.
		isAskedFor := len(c.now.Filters.Repositories) == 0 || among(c.now.Filters.Repositories, name)
		if isAskedFor && ((r.Teams && !one.saw(r.ID, org.Team)) || (r.Users && !one.saw(r.ID, org.User))) {
			repositories = append(repositories, name)
		}
	}
	count := report.Count(len(repositories), "repository", "repositories")
	add(len(repositories) > 0, "did not see all grants on "+string(count)+", so those are")
	return sentences, repositories
}
