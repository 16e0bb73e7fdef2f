package accessreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// comparison compares two reports. It looks only at what both would show, so that another filter or other credentials
// do not pass for a change in either direction.
type comparison struct {
	now, earlier side
	// splits remembers how the repositories of each pair of grants differ, since everybody in a team asks the same.
	splits map[pairing]split
	// masked has the names of the repositories on which a mask kept a grant from being compared.
	masked map[string]bool
}

// pairing is a grant with its twin in the other report, which may be nil, and the parent that its team has there.
type pairing struct {
	grant, twin *RepositoryGrant
	parent      int64
}

// split divides the repositories of a grant by what the other report says of them.
type split struct {
	// Of those that both reports saw, only has the ones where the other lacks the grant, and both has the rest.
	only, both []Repository
	// unconfirmed has those that the other report does not list, and may have missed or known by another name.
	unconfirmed []Repository
	// masked has those where the other report may have missed the grant under one that does not allow all that it does.
	masked []Repository
}

// compare sets the report's Changes. It takes today's people with all their sources, whatever the filters, to say
// whether a lost role is still held in another way.
func (r *Report) compare(earlier Report, everybody []Person) {
	c := comparison{
		now:     newSide(*r, everybody),
		earlier: newSide(earlier, earlier.People),
		splits:  map[pairing]split{},
		masked:  map[string]bool{},
	}
	c.now.isToday = true
	gains, unconfirmedGains := c.changes(c.now, c.earlier)
	losses, unconfirmedLosses := c.changes(c.earlier, c.now)
	r.Changes = &Changes{
		Since:       earlier.Time,
		Gains:       gains,
		Losses:      losses,
		ByGrant:     append(byGrant(gains, Gained), byGrant(losses, Lost)...),
		Unconfirmed: append(byGrant(unconfirmedGains, Gained), byGrant(unconfirmedLosses, Lost)...),
		Members:     c.memberChanges(),
	}
	r.Changes.NotCompared, r.Changes.RepositoriesNotCompared = c.limits()
	r.Changes.NotCompared = append(r.Changes.NotCompared, r.Changes.countUnconfirmed()...)
}

// countUnconfirmed returns a sentence for each direction in which changes are unconfirmed.
func (c *Changes) countUnconfirmed() (sentences []string) {
	for _, direction := range []Direction{Gained, Lost} {
		grants := inDirection(c.Unconfirmed, direction)
		if len(grants) == 0 {
			continue
		}
		count := report.Count(len(grants), "grant", "grants")
		high := slices.DeleteFunc(grants, func(g GrantChange) bool { return g.Risk != rbac.High })
		sentences = append(sentences, fmt.Sprintf(
			"Beyond what %s could see, %s may have been %s, %d of high risk.",
			wordsFor[direction].lackingReport, count, direction, len(high),
		))
	}
	return sentences
}

// inDirection returns a new list of the gains, or of the losses.
func inDirection(all []GrantChange, direction Direction) []GrantChange {
	return slices.DeleteFunc(slices.Clone(all), func(g GrantChange) bool { return g.Direction != direction })
}

// changes returns what the people on one side have and those on the other side lack, riskiest first.
func (c comparison) changes(one, other side) (confirmed, unconfirmed []Change) {
	changes := []Change{}
	for _, p := range one.people {
		if !other.showsPerson(p.ID) {
			continue
		}
		counterpart := other.byID[p.ID]
		others := other.grants.allSourcesOf(counterpart)
		sources := slices.DeleteFunc(slices.Clone(one.grants.allSourcesOf(p)), func(s Source) bool {
			return !one.shows(s) || !other.shows(s) || counterpart.hides(s)
		})
		for i, s := range sources {
			// Two paths to one grant are one change.
			if !slices.ContainsFunc(sources[:i], s.sameGrant) {
				changes = append(changes, c.changesOf(p, s, others, other)...)
			}
			// GitHub shows an owner as a maintainer of every team that they are in.
			isMaintainer := s.Maintainer && !p.owner && !counterpart.owner
			isNewPower := isMaintainer && !handsOut(sources[:i], s) && !handsOut(others, s)
			if isNewPower && c.isSeenByBoth(p, s, other) {
				changes = append(changes, Change{Login: p.Login, Source: s, handingOut: true})
			}
		}
	}
	slices.SortStableFunc(changes, func(a, b Change) int { return cmp.Compare(b.Risk, a.Risk) })
	for _, change := range changes {
		if change.unconfirmed {
			unconfirmed = append(unconfirmed, change)
		}
	}
	return slices.DeleteFunc(changes, func(change Change) bool { return change.unconfirmed }), unconfirmed
}

// hides reports whether the person could have a source without it showing. GitHub gives an owner's direct grant of
// admin in the same form as their ownership.
func (p Person) hides(s Source) bool {
	return p.owner && s.Kind == rbac.FromRepositoryGrant && s.BaseRole == rbac.Admin && len(s.Via) == 0
}

// handsOut reports whether one of a person's sources lets them hand out the grant of s.
func handsOut(sources []Source, s Source) bool {
	return slices.ContainsFunc(sources, func(other Source) bool { return other.Maintainer && s.sameGrant(other) })
}

// isSeenByBoth reports whether a person's source applies anywhere that both reports saw.
func (c comparison) isSeenByBoth(p Person, s Source, other side) bool {
	if !s.onRepositories() {
		return true
	}
	return len(c.split(s.grant, nil, other.teamsAbove(p, s.assignedTeam().ID), other).only) > 0
}

// changesOf returns what one source gives beyond the same person's sources on the other side: all of it where the
// grant is not there, and else what an edit of the role added.
func (c comparison) changesOf(p Person, s Source, others []Source, other side) []Change {
	var changes []Change
	var twin Source
	i := slices.IndexFunc(others, s.sameGrant)
	if i >= 0 {
		twin = others[i]
	}
	isNew, stays := i < 0, i >= 0
	var repositories split
	if s.onRepositories() {
		repositories = c.split(s.grant, twin.grant, other.teamsAbove(p, s.assignedTeam().ID), other)
		isNew = len(repositories.only) > 0
		stays = len(repositories.both) > 0
	}
	changeOn := func(on []Repository, unconfirmed bool) Change {
		change := Change{Login: p.Login, Source: s, outside: !p.Member, unconfirmed: unconfirmed}
		change.on = on
		change.findAlternatives(others, other)
		return change
	}
	if isNew {
		changes = append(changes, changeOn(repositories.only, false))
	}
	if len(repositories.unconfirmed) > 0 {
		changes = append(changes, changeOn(repositories.unconfirmed, true))
	}
	if len(repositories.masked) > 0 {
		// If the person has the role in both reports, it does not matter by which team.
		if change := changeOn(repositories.masked, true); !change.Otherwise {
			changes = append(changes, change)
		}
	}
	if !stays {
		return changes
	}
	if added, isEdited := s.beyond(twin); isEdited {
		added.on = repositories.both
		changes = append(changes, Change{Login: p.Login, Source: added, Edited: true, outside: !p.Member})
	}
	return changes
}

// split compares the repositories of a grant with those of its twin on the other side, where its team lies below those
// of above.
func (c comparison) split(g, twin *RepositoryGrant, above []int64, other side) split {
	key := pairing{grant: g, twin: twin, parent: cmp.Or(above...)}
	result, known := c.splits[key]
	if known {
		return result
	}
	var ofTwin repositorySet
	if twin != nil {
		ofTwin = setOf(twin.Repositories)
	}
	for _, repository := range g.Repositories {
		if ofTwin[repository.key()] {
			result.both = append(result.both, repository)
			continue
		}
		if c.isUnconfirmed(repository, g, twin, other) {
			result.unconfirmed = append(result.unconfirmed, repository)
			continue
		}
		if !c.bothSaw(repository, g.Holder.Kind) {
			continue
		}
		mask, isMasked := c.maskOver(g, repository.key(), above, other)
		if !isMasked {
			result.only = append(result.only, repository)
			continue
		}
		c.masked[repository.Name] = true
		if g.exceeds(mask) {
			result.masked = append(result.masked, repository)
		}
	}
	c.splits[key] = result
	return result
}

// beyond returns the source with only what its role gives beyond another definition of that role, if anything.
func (s Source) beyond(other Source) (added Source, isEdited bool) {
	if s.BaseRole == other.BaseRole && slices.Equal(s.Permissions, other.Permissions) {
		return s, false
	}
	rest := s.access().Beyond(other.access())
	s.BaseRole = rest.Base
	s.Permissions = rbac.Builtin().Additional(rest.Base, rest.Permissions)
	s.Risk = rbac.HighestRisk(rbac.Itemize(s.scope(), rest))
	return s, s.BaseRole != rbac.None || len(s.Permissions) > 0
}

// findAlternatives records where the person's sources on the other side give what the change is about.
func (c *Change) findAlternatives(others []Source, other side) {
	c.higher = c.higherGrant(others, other)
	for _, s := range others {
		coversLevel := c.Kind == rbac.FromRepositoryGrant && s.BaseRole.Covers(c.BaseRole)
		if !coversLevel && !c.sameRole(s) {
			continue
		}
		if !s.onRepositories() {
			c.Otherwise = true
			return
		}
		c.alternatives = append(c.alternatives, other.repositoriesOf[s.grant])
	}
	c.Otherwise = len(c.on) > 0 && !slices.ContainsFunc(c.on, func(r Repository) bool { return !c.otherwiseOn(r) })
}

// higherGrant returns the grant that the same holder has on the other side in place of the change's, if that allows
// more on all the change's repositories.
func (c *Change) higherGrant(others []Source, other side) *RepositoryGrant {
	if !c.onRepositories() {
		return nil
	}
	for _, s := range others {
		if !s.onRepositories() || s.grant.Holder.key() != c.grant.Holder.key() {
			continue
		}
		isMissing := func(r Repository) bool { return !other.repositoriesOf[s.grant][r.key()] }
		if !slices.ContainsFunc(c.on, isMissing) && c.isWithin(s) && !s.isWithin(c.Source) {
			return s.grant
		}
	}
	return nil
}

// otherwiseOn is Otherwise for one of the change's repositories.
func (c *Change) otherwiseOn(repository Repository) bool {
	key := repository.key()
	return c.Otherwise || slices.ContainsFunc(c.alternatives, func(set repositorySet) bool { return set[key] })
}

// published returns the change as the JSON and the CSV have it. There a maintainer's power is a kind of source.
func (c *Change) published() Change {
	published := *c
	if c.handingOut {
		published.Kind = FromMaintaining
		published.on = nil
	}
	return published
}

// countChanges returns how many rows the changes have in the CSV.
func countChanges(changes []Change) (n int) {
	for _, c := range changes {
		n += c.published().weight()
	}
	return n
}

// byGrant groups the changes that have one cause. Among equal risks the smaller group comes first, so that one new
// admin is not buried below a large team.
func byGrant(changes []Change, direction Direction) []GrantChange {
	type cause struct {
		role               roleKey
		team, managedBy    string
		teamID             int64
		repositories       repositoriesKey
		edited, handingOut bool
		higher             roleKey
	}
	causeOf := func(c Change) cause {
		team := c.assignedTeam()
		var higher roleKey
		if c.higher != nil {
			higher = c.higher.definition().roleKey()
		}
		return cause{
			higher:       higher,
			role:         c.roleKey(),
			team:         team.Name,
			teamID:       team.ID,
			managedBy:    c.ManagedBy,
			repositories: c.repositoriesKey(),
			edited:       c.Edited,
			handingOut:   c.handingOut,
		}
	}
	all := []GrantChange{}
	for _, alike := range group.By(changes, causeOf) {
		first := alike[0]
		g := GrantChange{
			Direction:    direction,
			Source:       first.published().shared(),
			Edited:       first.Edited,
			Repositories: namesOf(first.on),
			Otherwise:    []string{},
			first:        first,
		}
		for _, c := range alike {
			g.Logins = append(g.Logins, c.Login)
			if c.outside {
				g.outsiders = append(g.outsiders, c.Login)
			}
			if c.Otherwise {
				g.Otherwise = append(g.Otherwise, c.Login)
			}
		}
		all = append(all, g)
	}
	slices.SortStableFunc(all, func(a, b GrantChange) int {
		return cmp.Or(cmp.Compare(b.Risk, a.Risk), cmp.Compare(len(a.Logins), len(b.Logins)))
	})
	return all
}

// repositoriesKey tells lists of repositories apart. The people of a team share one list, which can be long, so it is
// known by its place in memory. The list of a direct grant is known by its content.
type repositoriesKey struct {
	shared  *Repository
	content string
}

func (s Source) repositoriesKey() repositoriesKey {
	if len(s.on) > 0 && len(s.Via) > 0 {
		return repositoriesKey{shared: &s.on[0]}
	}
	described := mapped(s.on, func(r Repository) string { return r.Name + "/" + r.ManagedBy })
	return repositoriesKey{content: strings.Join(described, "\n")}
}
