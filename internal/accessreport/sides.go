package accessreport

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// side is one of the two reports of a comparison, and knows what that report would show if it existed.
type side struct {
	Report
	isToday        bool
	people         []Person
	byID           map[int64]Person
	seen           map[repositoryKey]Seen
	repositoriesOf map[*RepositoryGrant]repositorySet
}

func newSide(r Report, people []Person) side {
	s := side{
		Report:         r,
		people:         people,
		byID:           make(map[int64]Person, len(people)),
		seen:           map[repositoryKey]Seen{},
		repositoriesOf: map[*RepositoryGrant]repositorySet{},
	}
	for _, p := range people {
		s.byID[p.ID] = p
	}
	for _, repository := range r.Coverage.Repositories {
		s.seen[keyOf(repository.Name, repository.ID)] = repository.Seen
	}
	for _, g := range r.grants.all {
		s.repositoriesOf[g] = setOf(g.Repositories)
	}
	return s
}

// showsPerson goes by id, since a login can pass to somebody else. A report has everybody whom --user names.
func (s side) showsPerson(id int64) bool {
	_, listed := s.byID[id]
	return listed || len(s.Filters.Users) == 0
}

// shows reports whether the report would have a source of that kind, on some repository if it is on single ones.
func (s side) shows(source Source) bool {
	baseUnseen := source.Kind == rbac.FromBasePermission && s.BasePermission == nil
	roleUnseen := source.Kind == rbac.FromRepositoryRole && !s.Coverage.CustomRoles
	teamUnseen := source.onRepositories() && !s.Coverage.EnterpriseTeams && source.assignedTeam().IsEnterpriseTeam()
	return !baseUnseen && !roleUnseen && !teamUnseen && s.Filters.matches(source)
}

// seenOn says whose grants the report would have on a repository.
func (s side) seenOn(key repositoryKey) Seen {
	if seen, listed := s.seen[key]; listed {
		return seen
	}
	return s.Coverage.Elsewhere
}

func (s Seen) of(kind org.HolderKind) bool {
	if kind == org.Team {
		return s.Teams
	}
	return s.Users
}

func (c comparison) bothSaw(repository Repository, kind org.HolderKind) bool {
	return c.now.seenOn(repository.key()).of(kind) && c.earlier.seenOn(repository.key()).of(kind)
}

// isUntraceable reports whether a repository of the earlier report has no id, and nothing has its name today. It was
// then either deleted or renamed.
func (c comparison) isUntraceable(repository Repository) bool {
	_, isListed := c.now.seen[repository.key()]
	// An organization that has no custom role left is not searched, and then the grants are gone for sure.
	return repository.ID == 0 && !isListed && len(c.now.seen) > 0
}

// mayBeRenamed reports whether a rename would explain that a grant's twin lacks a repository. That can only be in
// doubt with an earlier report that has no ids.
func (c comparison) mayBeRenamed(repository Repository, twin *RepositoryGrant) bool {
	if c.isUntraceable(repository) {
		return true
	}
	_, wasListed := c.earlier.seen[repository.key()]
	return !wasListed && twin != nil && slices.ContainsFunc(twin.Repositories, c.isUntraceable)
}

// isUnconfirmed reports whether the other report, which has no such grant, leaves open whether the repository existed.
func (c comparison) isUnconfirmed(repository Repository, g, twin *RepositoryGrant, other side) bool {
	if c.bothSaw(repository, g.Holder.Kind) {
		return c.mayBeRenamed(repository, twin)
	}
	_, isListed := other.seen[repository.key()]
	askedForAll := len(other.Filters.Repositories) == 0
	return !isListed && askedForAll
}

// limits returns a sentence for each thing that only one of the reports covers, and the repositories among those.
// The sentences contain no names, so the summary can have them.
func (c comparison) limits() (sentences, repositories []string) {
	sentences = []string{}
	if c.earlierFiltersMore() {
		sentences = append(sentences, "The earlier report has other filters, so only what both cover is compared.")
	}
	missedEarlier, unseenEarlier := c.earlier.missesOf(c.now)
	missedNow, unseenNow := c.now.missesOf(c.earlier)
	sentences = slices.Concat(sentences, missedEarlier, missedNow, c.missedByBoth(), c.hiddenByOwnership())
	var untraceable []string
	for _, g := range c.earlier.grants.all {
		for _, repository := range g.Repositories {
			if c.isUntraceable(repository) && c.bothSaw(repository, g.Holder.Kind) {
				untraceable = append(untraceable, repository.Name)
			}
		}
	}
	if untraceable = rbac.SortedSet(untraceable); len(untraceable) > 0 {
		count := report.Count(len(untraceable), "repository", "repositories")
		sentences = append(sentences, "The earlier report has no ids of repositories, so the grants on "+string(count)+
			" whose name is gone are not compared, nor the same grants under a new name.")
	}
	masked := slices.Collect(maps.Keys(c.masked))
	if len(masked) > 0 {
		count := report.Count(len(masked), "repository", "repositories")
		sentences = append(sentences, "On "+string(count)+", one of the reports could not see a team's grant "+
			"under that of a team above it, so it is not compared.")
	}
	repositories = slices.Concat(unseenEarlier, unseenNow, untraceable, masked)
	return append([]string{}, sentences...), rbac.SortedSet(repositories)
}

// missedByBoth names the grants that both reports list, and yet cannot compare.
func (c comparison) missedByBoth() []string {
	isCustom := func(g *RepositoryGrant) bool { return g.Kind == rbac.FromRepositoryRole }
	hasCustom := slices.ContainsFunc(c.now.grants.all, isCustom) || slices.ContainsFunc(c.earlier.grants.all, isCustom)
	if hasCustom && !c.now.Coverage.CustomRoles && !c.earlier.Coverage.CustomRoles {
		return []string{"Neither report could see the custom repository roles, so their grants are not compared."}
	}
	return nil
}

// hiddenByOwnership counts the former owners who have something that their ownership would have hidden.
func (c comparison) hiddenByOwnership() []string {
	count := 0
	for _, p := range c.now.people {
		earlier := c.earlier.byID[p.ID]
		wasHidden := func(s Source) bool { return c.now.shows(s) && (s.Maintainer || earlier.hides(s)) }
		if earlier.owner && !p.owner && slices.ContainsFunc(c.now.grants.allSourcesOf(p), wasHidden) {
			count++
		}
	}
	if count == 0 {
		return nil
	}
	return []string{string(report.Count(count, "former owner is", "former owners are")) + " a team's maintainer or " +
		"a repository's admin. Ownership hid that in the earlier report, so it may be new."}
}

// earlierFiltersMore reports whether the earlier report's filters leave out something that today's let through.
func (c comparison) earlierFiltersMore() bool {
	was, is := c.earlier.Filters, c.now.Filters
	leavesOut := func(earlier, now []string) bool {
		isExtra := func(name string) bool { return !among(earlier, name) }
		return len(earlier) > 0 && (len(now) == 0 || slices.ContainsFunc(now, isExtra))
	}
	byUser := slices.ContainsFunc(c.now.people, func(p Person) bool { return !c.earlier.showsPerson(p.ID) })
	byCan := was.Can != "" && was.Can != is.Can
	byRisk := was.MinRisk != nil && (is.MinRisk == nil || *is.MinRisk < *was.MinRisk)
	byRepository := len(was.Repositories) > 0 && len(is.Repositories) == 0
	return byUser || byCan || byRisk || byRepository || leavesOut(was.Teams, is.Teams) || leavesOut(was.Roles, is.Roles)
}

// missesOf says what the other report covers and this one does not.
func (s side) missesOf(other side) (sentences, repositories []string) {
	subject := "The earlier report"
	if s.isToday {
		subject = "This report"
	}
	add := func(what string) { sentences = append(sentences, subject+" "+what+" not compared.") }
	if s.BasePermission == nil && other.BasePermission != nil {
		add("could not see the base permission, so it is")
	}
	if !other.Filters.withCustomRoles() {
		return sentences, nil
	}
	if !s.Filters.withCustomRoles() {
		add("did not examine single repositories, so the grants on them are")
		return sentences, nil
	}
	if other.Filters.withLevels() && !s.Filters.withLevels() {
		add("did not examine the plain levels on single repositories, so they are")
	}
	if other.Coverage.CustomRoles && !s.Coverage.CustomRoles {
		add("could not see the custom repository roles, so they are")
	}
	if other.Coverage.EnterpriseTeams && !s.Coverage.EnterpriseTeams {
		add("could not see the repositories of enterprise teams, so those grants are")
	}
	for _, repository := range other.Coverage.Repositories {
		// Whoever names some repositories need not be told that the others are left out.
		if s.isToday && len(s.Filters.Repositories) > 0 && !among(s.Filters.Repositories, repository.Name) {
			continue
		}
		seen := s.seenOn(keyOf(repository.Name, repository.ID))
		missesTeams := repository.Teams && !seen.Teams
		missesUsers := repository.Users && !seen.Users
		if missesTeams || missesUsers {
			repositories = append(repositories, repository.Name)
		}
	}
	if len(repositories) > 0 {
		count := report.Count(len(repositories), "repository", "repositories")
		add("did not see all grants on " + string(count) + ", so those are")
	}
	return sentences, repositories
}
