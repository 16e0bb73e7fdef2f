package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
)

// findRivals finds the places in which resources that stay in the configuration disagree, and so take turns from then
// on. A disagreement between two that the plan leaves alone is not its doing.
func (l *ledger) findRivals() {
	for _, c := range l.changes {
		l.contestDeletedRoles(c)
		if isImported := c.Recorded == nil; c.Writes || isImported {
			l.contestWants(c)
			l.contestLists(c)
		}
	}
}

// contestDeletedRoles finds the grants that go with their role. This provider reports that itself, within one apply.
func (l *ledger) contestDeletedRoles(c *change) {
	for _, w := range c.wants {
		deleter, isDeleted := l.deletedRoles[w.Target.ID]
		if isDeleted && w.Target.Kind == org.OnRole && w.doubt == nil && !c.sharesApplyWith(deleter) {
			l.contest(deleter, w.Place)
		}
	}
}

// contestWants finds the places of a resource in which another wants another role, or which another's list omits.
func (l *ledger) contestWants(c *change) {
	for _, w := range c.wants {
		differs := func(other want) bool { return !rbac.SameName(other.role, w.role) }
		omitsIt := func(owner *change) bool { return l.omits(owner, w.Place) }
		hasRival := slices.ContainsFunc(l.wanted[w.Place], differs) ||
			slices.ContainsFunc(l.owners[record.ListOf(w.Place)], omitsIt)
		if w.doubt == nil && hasRival {
			l.contest(c.Instance, w.Place)
		}
	}
}

// contestLists finds the places of other resources that a resource's lists omit.
func (l *ledger) contestLists(c *change) {
	for _, list := range c.owns {
		for _, place := range l.wantedIn[list.List] {
			if l.omits(c, place) {
				l.contest(c.Instance, place)
			}
		}
	}
}

// omits reports whether a resource owns the list that a place is in, and is sure not to have the place.
func (l *ledger) omits(c *change, place org.Place) bool {
	governs := func(list ownedList) bool { return list.Target == place.Target && list.governs(place.Holder) }
	return slices.ContainsFunc(c.owns, governs) && !l.wantsIn(c, place) && !l.mayWant(c, place)
}
