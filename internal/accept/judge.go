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

// Judge says whether each part of some claims lies within a block. A part of less than the least risk needs none,
// unless all are. With standingOnly, a block that has a date does not count.
func (l *List) Judge(claims []Claim, least rbac.Risk, standingOnly bool) (v Verdict) {
	if len(l.blocks) == 0 {
		return v
	}
	var parts []part
	for _, claim := range claims {
		parts = append(parts, l.partsOf(claim)...)
	}
	var highest rbac.Risk
	for _, p := range parts {
		v.Escalations = append(v.Escalations, p.escalations...)
		highest = max(highest, p.risk)
	}
	v.Escalations = rbac.SortedSet(v.Escalations)

	var shortest block
	for _, p := range parts {
		if p.risk < min(least, highest) {
			continue
		}
		if p.longest == nil || (standingOnly && !p.longest.isStanding()) {
			return Verdict{Escalations: v.Escalations}
		}
		v.By = append(v.By, p.longest.label)
		if shortest.outlasts(*p.longest) {
			shortest = *p.longest
		}
	}
	v.By = rbac.SortedSet(v.By)
	v.Accepted = len(v.By) > 0
	if !shortest.isStanding() {
		v.Until = shortest.until.Format(time.DateOnly)
		v.Accepted = !shortest.until.Before(l.today)
	}
	return v
}

// part stands for all the parts of a claim to which the same blocks apply.
type part struct {
	risk        rbac.Risk
	escalations []string
	// longest is the block that covers it for longest, or nil.
	longest *block
}

// matches has a byte for each block, which is 1 if the block matches something. It is a text so that it can be compared.
type matches string

func (l *List) matching(test func(block) bool) matches {
	text := make([]byte, len(l.blocks))
	for i, b := range l.blocks {
		if test(b) {
			text[i] = 1
		}
	}
	return matches(text)
}

// partsOf takes people and repositories that the same blocks match as one, so thousands of each make few parts.
func (l *List) partsOf(c Claim) (parts []part) {
	whole := l.matching(func(b block) bool { return b.matchesWhole(c) })
	people, places := l.peopleOf(c), l.placesOf(c)
	for _, item := range c.Items {
		access := l.matching(func(b block) bool { return b.matchesItem(item, c) })
		for _, place := range places {
			for _, person := range people {
				var applying []block
				for i, b := range l.blocks {
					if whole[i]&access[i]&place[i]&person[i] == 1 {
						applying = append(applying, b)
					}
				}
				parts = append(parts, partUnder(applying, item.Risk, slices.Contains(c.Marks, Restores)))
			}
		}
	}
	return parts
}

func partUnder(blocks []block, risk rbac.Risk, restores bool) part {
	p := part{risk: risk}
	for _, b := range blocks {
		if b.escalates {
			p.escalations = append(p.escalations, b.label)
			p.risk = rbac.High
		}
	}
	// Somebody may have taken restored access away on purpose.
	needsDate := p.escalations != nil || restores
	for i, b := range blocks {
		counts := !b.escalates && (!needsDate || !b.isStanding())
		if counts && (p.longest == nil || b.outlasts(*p.longest)) {
			p.longest = &blocks[i]
		}
	}
	return p
}

// placesOf returns the different ways in which the blocks match a claim's repositories.
func (l *List) placesOf(c Claim) []matches {
	if c.Everywhere {
		return []matches{l.matching(block.matchesEverywhere)}
	}
	if len(c.Repositories) == 0 {
		return []matches{l.matching(block.matchesNowhere)}
	}
	return different(c.Repositories, func(name Name) matches {
		isOnIt := func(b block) bool { return b.matchesRepository(name) }
		return l.onRepository.Get(name, func() matches { return l.matching(isOnIt) })
	})
}

// peopleOf returns the different ways in which the blocks match a claim's people.
func (l *List) peopleOf(c Claim) []matches {
	people := c.People
	if c.AnyMember {
		people = append(slices.Clip(people), Person{Name: Any})
	}
	if len(people) == 0 {
		return []matches{l.matching(func(block) bool { return true })}
	}
	return different(people, func(person Person) matches {
		return l.matching(func(b block) bool { return b.matchesPerson(person) })
	})
}

func different[T any](things []T, match func(T) matches) (all []matches) {
	for _, thing := range things {
		if m := match(thing); !slices.Contains(all, m) {
			all = append(all, m)
		}
	}
	return all
}
