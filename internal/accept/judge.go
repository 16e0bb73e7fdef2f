package accept

import (
	"slices"
	"time"

	"terraform-provider-ghroles/internal/rbac"
)

// Verdict is what the blocks say of some claims.
type Verdict struct {
	// Escalations holds the labels of the escalate blocks that apply. With any, the claims are of high risk.
	Escalations []string
	Accepted    bool
	// By holds the labels of the blocks that accept the claims, or that did until they ran out.
	By []string
	// Until is the last day of the first of those to run out, and is empty if all are standing rules.
	Until string
}

// HasRunOut reports whether the claims were accepted once.
func (v Verdict) HasRunOut() bool { return !v.Accepted && v.Until != "" }

// matches says for each block, and then for each escalation, whether it has something.
type matches string

func (l *List) matching(accepts, escalates func(block) bool) matches {
	text := make([]byte, 0, len(l.blocks)+len(l.escalations))
	for i, b := range slices.Concat(l.blocks, l.escalations) {
		if (i < len(l.blocks) && accepts(b)) || (i >= len(l.blocks) && escalates(b)) {
			text = append(text, 1)
		} else {
			text = append(text, 0)
		}
	}
	return matches(text)
}

func always(block) bool { return true }

// Judge says whether each part of some claims lies within a block. A part of less than the least risk needs none,
// unless all are. With standingOnly, a block that has a date does not count.
func (l *List) Judge(claims []Claim, least rbac.Risk, standingOnly bool) (v Verdict) {
	if len(l.blocks)+len(l.escalations) == 0 {
		return v
	}
	var parts []part
	var highest rbac.Risk
	for _, claim := range claims {
		for _, p := range l.partsOf(claim) {
			v.Escalations = append(v.Escalations, p.escalations...)
			highest = max(highest, p.risk)
			parts = append(parts, p)
		}
	}
	v.Escalations = rbac.SortedSet(v.Escalations)
	var until time.Time
	for _, p := range parts {
		if p.risk < min(least, highest) {
			continue
		}
		if p.best == nil || (standingOnly && !p.best.until.IsZero()) {
			return Verdict{Escalations: v.Escalations}
		}
		v.By = append(v.By, p.best.label)
		if !p.best.until.IsZero() && (until.IsZero() || p.best.until.Before(until)) {
			until = p.best.until
		}
	}
	v.By = rbac.SortedSet(v.By)
	v.Accepted = len(v.By) > 0 && (until.IsZero() || !until.Before(l.today))
	if !until.IsZero() {
		v.Until = until.Format(time.DateOnly)
	}
	return v
}

// part stands for all the parts of a claim that the same blocks cover.
type part struct {
	risk        rbac.Risk
	escalations []string
	// best is the block that covers it for longest, or nil.
	best *block
}

func (l *List) partsOf(c Claim) (parts []part) {
	whole := l.matching(c.liesWithin, c.isEscalatedBy)
	people := l.peopleOf(c)
	for _, place := range l.repositoriesOf(c) {
		for _, item := range c.Items {
			access := l.matching(item.isWithin, func(b block) bool { return item.isEscalatedBy(b, c.Everywhere) })
			for _, person := range people {
				p := l.partWhere(func(i int) bool { return whole[i]&place[i]&access[i]&person[i] == 1 }, c)
				p.risk = max(p.risk, item.Risk)
				parts = append(parts, p)
			}
		}
	}
	return parts
}

func (l *List) partWhere(applies func(i int) bool, c Claim) (p part) {
	for i, escalation := range l.escalations {
		if applies(len(l.blocks) + i) {
			p.escalations = append(p.escalations, escalation.label)
			p.risk = rbac.High
		}
	}
	// Somebody may have taken restored access away on purpose.
	needsDate := p.escalations != nil || slices.Contains(c.Marks, Restores)
	for i, b := range l.blocks {
		isStanding := b.until.IsZero()
		lastsLonger := p.best == nil || (!p.best.until.IsZero() && (isStanding || b.until.After(p.best.until)))
		if applies(i) && lastsLonger && (!isStanding || !needsDate) {
			p.best = &l.blocks[i]
		}
	}
	return p
}

// liesWithin decides what is the same for all parts of a claim.
func (c Claim) liesWithin(b block) bool {
	inOrganization := b.organization == "" || rbac.SameName(b.organization, c.Organization)
	hasMarks := !slices.ContainsFunc(c.Marks, func(mark string) bool { return !slices.Contains(b.access, mark) })
	throughTeam := slices.ContainsFunc(c.Teams, func(team Name) bool { return team.isIn(b.teams) })
	involvesNoTeam := len(c.Teams) == 0

	hasHolder := c.IsImport || (c.Role == Name{} && c.Resource == "")
	isForHolders := b.roles == nil && b.resources == nil
	byHolder := hasHolder && isForHolders && (throughTeam || (involvesNoTeam && b.teams == nil))
	byRole := c.Role != Name{} && c.Role.isListedIn(b.roles)
	byResource := slices.Contains(b.resources, c.Resource) && (throughTeam || involvesNoTeam)
	return inOrganization && hasMarks && (byHolder || byRole || byResource)
}

func (c Claim) isEscalatedBy(b block) bool {
	inOrganization := b.organization == "" || c.Organization == "" || rbac.SameName(b.organization, c.Organization)
	throughTeam := slices.ContainsFunc(c.Teams, func(team Name) bool { return team.mayBeIn(b.teams) })
	return inOrganization && (b.teams == nil || throughTeam)
}

// repositoriesOf returns the different ways in which the blocks match a claim's repositories.
func (l *List) repositoriesOf(c Claim) (all []matches) {
	if c.Everywhere {
		return []matches{l.matching(func(b block) bool { return b.repositories == nil }, always)}
	}
	if len(c.Repositories) == 0 {
		return []matches{l.matching(always, func(b block) bool { return b.repositories == nil })}
	}
	for _, name := range c.Repositories {
		if l.onRepository[name] == "" {
			l.onRepository[name] = l.matching(
				func(b block) bool { return name.isIn(b.repositories) },
				func(b block) bool { return b.repositories == nil || name.mayBeIn(b.repositories) },
			)
		}
		if !slices.Contains(all, l.onRepository[name]) {
			all = append(all, l.onRepository[name])
		}
	}
	return all
}

// peopleOf returns the different ways in which the blocks match a claim's people.
func (l *List) peopleOf(c Claim) (all []matches) {
	people := c.People
	if c.AnyMember {
		people = append(slices.Clip(people), Person{Name: Any})
	}
	for _, person := range people {
		m := l.matching(
			func(b block) bool { return (b.people == nil && !person.IsOutsider) || person.isIn(b.people) },
			always,
		)
		if !slices.Contains(all, m) {
			all = append(all, m)
		}
	}
	if all == nil {
		return []matches{l.matching(always, always)}
	}
	return all
}

// isWithin reports whether a block lists the item, or a base role that includes it.
func (i Item) isWithin(b block) bool {
	return i.isListedIn(b.access) || slices.Contains(b.access, UnknownPrefix+i.Text) ||
		slices.ContainsFunc(b.access, func(id string) bool { return includes(id, i.Text) })
}

// isEscalatedBy reports whether the item is, or may include, any access of an escalation.
// Across the organization, only access to repositories reaches those that the escalation names.
func (i Item) isEscalatedBy(b block, everywhere bool) bool {
	level, isLevel := rbac.ParseBaseItem(i.Text)
	isAnything := i.Text == rbac.OwnerID || (isLevel && !level.Known())
	permission, _ := rbac.Builtin().Lookup(i.Text)
	if everywhere && b.repositories != nil && permission.Scope == rbac.Organization {
		return false
	}
	return b.access == nil || isAnything || i.isListedIn(b.access) ||
		slices.ContainsFunc(b.access, func(id string) bool { return includes(i.Text, id) })
}

// includes reports whether one item is a base role that includes another.
func includes(whole, part string) bool {
	level, isLevel := rbac.ParseBaseItem(whole)
	if other, isLevelToo := rbac.ParseBaseItem(part); isLevelToo {
		return isLevel && level.Covers(other)
	}
	return isLevel && rbac.Builtin().Includes(level, part)
}
