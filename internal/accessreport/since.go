package accessreport

import (
	"cmp"
	"slices"
	"time"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// Changes is what has happened since an earlier report.
type Changes struct {
	Since time.Time `json:"since"`
	// Gains and Losses have an element for each repository, except for a team's grant on several.
	Gains  []Change `json:"gains"`
	Losses []Change `json:"losses"`
	// ByGrant has the same gains and losses, each grant once and with its repositories.
	ByGrant []GrantChange `json:"by_grant"`
	// Unconfirmed has the grants on repositories that only one report lists, where the other may have missed them.
	Unconfirmed []GrantChange   `json:"unconfirmed"`
	Machines    []MachineChange `json:"apps_and_keys"`
	// NotCompared says what only one of the reports covers, and RepositoriesNotCompared on which repositories.
	NotCompared             []string `json:"not_compared"`
	RepositoriesNotCompared []string `json:"repositories_not_compared"`
	// Members is nil if a filter leaves members out of either report.
	Members *MemberChanges `json:"members"`

	// gains and losses have an element for each person and grant.
	gains, losses []Change
}

// Change is a source that came or went. If its role was Edited, it has only what the edit added or removed.
type Change struct {
	Login string `json:"login"`
	// Member is as in the report that has the source.
	Member bool `json:"member"`
	Source
	Edited bool `json:"edited"`
	// Otherwise says that the person had the role in another way before a gain, or still has it after a loss.
	// For a plain level, any source with at least that level counts.
	Otherwise bool `json:"held_otherwise"`

	// handingOut is set if what came or went is the power to hand the source out, as a team's maintainer.
	handingOut, unconfirmed bool
	// alternatives has each other grant that gives the person as much.
	alternatives []*RepositoryGrant
	// higher is what the same holder has in the other report instead, if the change is one half of a raise or a cut.
	higher *RepositoryGrant
}

// Direction says whether a change is a gain or a loss.
type Direction string

// The directions.
const (
	Gained Direction = "gained"
	Lost   Direction = "lost"
)

// GrantChange is all the people who gained or lost the same by one grant. Via has only the team that holds the grant.
type GrantChange struct {
	Direction Direction `json:"change"`
	Source
	Edited       bool     `json:"edited"`
	Repositories []string `json:"repositories"`
	Logins       []string `json:"logins"`
	// Otherwise has those among Logins who had it, or still have it, in another way.
	Otherwise []string `json:"held_otherwise_by"`

	// first is the change of the first person.
	first     Change
	outsiders []string
	about     []reach
}

// comparison finds what one report has and the other lacks. It looks only at what both would show, so that another
// filter or other credentials do not pass for a change in either direction.
type comparison struct {
	direction Direction
	// now is whichever of the two is today's report.
	one, other, now *survey
	today           *org.Organization
	// formerlyAbove has the teams above each team in the earlier report.
	formerlyAbove map[int64][]int64
	// splits remembers how each grant differs from its twin in the other report, since everybody in a team asks the same.
	splits map[[2]*RepositoryGrant]split
}

// split divides the repositories of a grant by whether the other report lacks it, has it, or may have missed it.
// Those that either report did not see are left out.
type split struct{ only, both, unconfirmed []Repository }

func compare(now, earlier *survey, today *org.Organization) *Changes {
	gained := comparison{
		direction: Gained, one: now, other: earlier, now: now, today: today,
		formerlyAbove: earlier.teamsAbove(), splits: map[[2]*RepositoryGrant]split{},
	}
	lost := gained
	lost.direction, lost.one, lost.other = Lost, earlier, now
	c := &Changes{
		Since: earlier.report.Time, ByGrant: []GrantChange{}, Unconfirmed: []GrantChange{}, Machines: []MachineChange{},
		NotCompared: []string{}, RepositoriesNotCompared: []string{}, Members: memberChanges(now, earlier),
	}
	c.addLimits(gained, lost)
	c.gains, c.losses = c.add(gained), c.add(lost)
	c.Gains, c.Losses = onEachRepository(c.gains), onEachRepository(c.losses)
	is, was := now.report, earlier.report
	c.addLimit((len(is.Apps) > 0 && was.Apps == nil) || (len(is.DeployKeys) > 0 && was.DeployKeys == nil),
		"The earlier report lacks the Apps or the deploy keys, so those are not compared.")
	return c
}

// add adds the changes of one direction by grant, and returns those that are confirmed.
func (c *Changes) add(in comparison) []Change {
	all := in.changes()
	confirmed := group.Where(all, func(c Change) bool { return !c.unconfirmed })
	unconfirmed := byGrant(group.Where(all, func(c Change) bool { return c.unconfirmed }), in.direction)
	c.ByGrant = append(c.ByGrant, byGrant(confirmed, in.direction)...)
	c.Unconfirmed = append(c.Unconfirmed, unconfirmed...)
	c.Machines = append(c.Machines, in.machines()...)
	w, high := wordsFor[in.direction], group.Where(unconfirmed, func(g GrantChange) bool { return g.Risk == rbac.High })
	c.addLimit(len(unconfirmed) > 0, "Beyond what %s could see, %s may have been %s, %s of high risk.",
		w.lackingReport, report.Count(len(unconfirmed), "grant", "grants"), w.verb, number(len(high)))
	return confirmed
}

func inDirection(all []GrantChange, direction Direction) []GrantChange {
	return group.Where(all, func(g GrantChange) bool { return g.Direction == direction })
}

// changes returns what the people on one side have and those on the other side lack, riskiest first.
func (c comparison) changes() (changes []Change) {
	for _, p := range c.one.people {
		counterpart, isInBoth := c.other.byID[p.ID]
		isAskedFor := c.now.admits(p) || (isInBoth && c.now.admits(counterpart))
		if !isAskedFor || !c.other.showsPerson(p) {
			continue
		}
		others := counterpart.allSources()
		isUnseen := func(s Source) bool { return !c.one.shows(s) || !c.other.shows(s) || counterpart.hides(s) }
		sources := slices.DeleteFunc(p.allSources(), isUnseen)
		for i, s := range sources {
			change := Change{Login: p.Login, Member: p.Member, Source: s}
			// Two paths to one grant are one change.
			if !slices.ContainsFunc(sources[:i], s.sameGrant) {
				changes = append(changes, c.changesOf(change, others)...)
			}
			// GitHub shows an owner as a maintainer of every team that they are in.
			isMaintainer := s.Maintainer && !p.owner && !counterpart.owner
			handsOut := func(other Source) bool { return other.Maintainer && s.sameGrant(other) }
			isNewPower := isMaintainer && !slices.ContainsFunc(slices.Concat(sources[:i], others), handsOut)
			if isNewPower && (s.grant == nil || len(c.split(s.grant, nil).only) > 0) {
				change.handingOut = true
				changes = append(changes, change)
			}
		}
	}
	slices.SortStableFunc(changes, func(a, b Change) int { return cmp.Compare(b.Risk, a.Risk) })
	return changes
}

// hides reports whether the person could have a source without it showing. GitHub gives an owner's direct grant of
// admin in the same form as their ownership.
func (p Person) hides(s Source) bool {
	return p.owner && s.Kind == rbac.FromRepositoryGrant && s.BaseRole == rbac.Admin && len(s.Via) == 0
}

// changesOf returns what one source gives beyond the same person's sources on the other side: all of it where the
// grant is not there, and else what an edit of the role added.
func (c comparison) changesOf(whole Change, others []Source) (changes []Change) {
	var twin Source
	if i := slices.IndexFunc(others, whole.sameGrant); i != -1 {
		twin = others[i]
	}
	isNew, stays := twin.Kind == "", twin.Kind != ""
	var on split
	if whole.grant != nil {
		on = c.split(whole.grant, twin.grant)
		isNew, stays = on.only != nil, on.both != nil
	}
	if isNew {
		changes = append(changes, whole.placed(on.only, others))
	}
	if on.unconfirmed != nil {
		change := whole.placed(on.unconfirmed, others)
		change.unconfirmed = true
		changes = append(changes, change)
	}
	if stays && (whole.BaseRole != twin.BaseRole || !slices.Equal(whole.Permissions, twin.Permissions)) {
		added := whole.access().Beyond(twin.access())
		whole.BaseRole, whole.Permissions = added.Base, rbac.Builtin().Additional(added.Base, added.Permissions)
		whole.Risk, whole.on, whole.Edited = rbac.HighestRisk(rbac.Itemize(whole.scope(), added)), on.both, true
		if !added.Empty() {
			changes = append(changes, whole)
		}
	}
	return changes
}

// split compares the repositories of a grant with those of its twin on the other side, which may be nil.
func (c comparison) split(g, twin *RepositoryGrant) split {
	result, isKnown := c.splits[[2]*RepositoryGrant{g, twin}]
	if isKnown {
		return result
	}
	for _, on := range g.Repositories {
		switch {
		case twin != nil && twin.isOn[on.ID]:
			result.both = append(result.both, on)
		case c.isUnconfirmed(on, g, twin):
			result.unconfirmed = append(result.unconfirmed, on)
		case c.bothSaw(on, g):
			result.only = append(result.only, on)
		}
	}
	c.splits[[2]*RepositoryGrant{g, twin}] = result
	return result
}

// placed returns the change on some repositories, with what the person's sources on the other side give in its place.
func (c Change) placed(on []Repository, others []Source) Change {
	c.on = on
	for _, s := range others {
		if c.sameRole(s) || (c.Kind == rbac.FromRepositoryGrant && s.BaseRole.Covers(c.BaseRole)) {
			c.Otherwise = c.Otherwise || s.grant == nil
			c.alternatives = append(c.alternatives, s.grant)
		}
		isSameHolder := c.grant != nil && s.grant != nil && s.grant.holder().Key() == c.grant.holder().Key()
		isMissing := func(r Repository) bool { return !s.grant.isOn[r.ID] }
		if isSameHolder && !slices.ContainsFunc(on, isMissing) && c.isWithin(s) && !s.isWithin(c.Source) {
			c.higher = s.grant
		}
	}
	isOnlyWay := func(r Repository) bool { return !c.otherwiseOn(r) }
	c.Otherwise = c.Otherwise || (on != nil && !slices.ContainsFunc(on, isOnlyWay))
	return c
}

// otherwiseOn is Otherwise for one of the change's repositories.
func (c Change) otherwiseOn(r Repository) bool {
	return c.Otherwise || slices.ContainsFunc(c.alternatives, func(g *RepositoryGrant) bool { return g.isOn[r.ID] })
}

// published returns the change as the JSON and the CSV have it. There a maintainer's power is a kind of source.
func (c Change) published() Change {
	if c.handingOut {
		c.Kind, c.on = FromMaintaining, nil
	}
	return c
}

func onEachRepository(changes []Change) []Change {
	all := []Change{}
	for _, c := range group.Map(changes, Change.published) {
		if len(c.on) == 0 || (len(c.Via) > 0 && len(c.on) > 1) {
			all = append(all, c)
			continue
		}
		for _, r := range c.on {
			single := c
			single.Repository, single.ManagedBy, single.Otherwise = r.Name, r.ManagedBy, c.otherwiseOn(r)
			all = append(all, single)
		}
	}
	return all
}

// rowsIn returns how many rows the changes have in the CSV.
func rowsIn(changes []Change) (n int) {
	for _, c := range changes {
		n += c.published().weight()
	}
	return n
}

// byGrant groups the changes that have one cause. Among equal risks the smaller group comes first, so that one new
// admin is not buried below a large team.
func byGrant(changes []Change, direction Direction) []GrantChange {
	type cause struct {
		source             sourceIdentity
		team               int64
		edited, handingOut bool
		higher             roleKey
	}
	all := group.Map(group.By(changes, func(c Change) cause {
		higher := cmp.Or(c.higher, &RepositoryGrant{}).source.roleKey()
		return cause{c.shared().identity(), c.assignedTeam().ID, c.Edited, c.handingOut, higher}
	}), func(alike []Change) GrantChange {
		first := alike[0]
		g := GrantChange{Direction: direction, Source: first.published().shared(), Edited: first.Edited, first: first}
		g.Repositories, g.Otherwise = namesOf(first.on), []string{}
		for i, c := range alike {
			g.Logins = append(g.Logins, c.Login)
			g.Otherwise = append(g.Otherwise, report.When(c.Otherwise, c.Login)...)
			g.outsiders = append(g.outsiders, report.When(!c.Member, c.Login)...)
			g.about = append(g.about, reach{login: c.Login, source: &alike[i].Source})
		}
		return g
	})
	slices.SortStableFunc(all, func(a, b GrantChange) int {
		return cmp.Or(cmp.Compare(b.Risk, a.Risk), cmp.Compare(len(a.Logins), len(b.Logins)))
	})
	return all
}
