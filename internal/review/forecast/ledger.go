package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
)

// ledger reconciles what all resources had and want, for every kind of grant alike.
type ledger struct {
	*draft
	// wanted holds the resources that have each place afterwards, and owners those that own each list.
	wanted map[org.Place][]want
	owners map[record.List][]*change
	// wantedIn holds the places of each list that are wanted.
	wantedIn map[record.List][]org.Place
	// doubted holds the wants that have an unknown part, with zero for a target or a holder that is unknown.
	doubted map[claim]bool
	// changedBy holds the last resource to write or empty a place, and changed those places in order.
	changedBy map[org.Place]*change
	changed   []org.Place
	// contestedBy holds a resource that disagrees with another about a place, and contested those places in order.
	contestedBy map[org.Place]terraform.Instance
	contested   []org.Place
}

// claim is a resource's interest in a place.
type claim struct {
	by *change
	org.Place
}

var targetKinds = []org.TargetKind{org.OnWhole, org.OnTeam, org.OnRole, org.OnOneRepository, org.OnProtection}

// applyGrants removes before it writes, which leaves the most access. Memberships come first, because who leaves
// the organization loses their teams, and a new invitation does not bring those back.
func (d *draft) applyGrants() {
	l := &ledger{
		draft:       d,
		wanted:      map[org.Place][]want{},
		owners:      map[record.List][]*change{},
		wantedIn:    map[record.List][]org.Place{},
		doubted:     map[claim]bool{},
		changedBy:   map[org.Place]*change{},
		contestedBy: map[org.Place]terraform.Instance{},
	}
	for _, c := range d.changes {
		d.readWants(c)
		l.index(c)
	}
	for _, c := range d.active {
		d.assumeOpenWays(c)
		l.askAbout(c)
	}
	for _, kind := range targetKinds {
		for _, c := range d.active {
			l.remove(c, kind)
		}
		l.write(kind)
	}
	// GitHub deletes with a team all that is below it by then.
	d.After.DeleteTeam(d.DeletedTeams()...)
	l.findRivals()
	l.recordEdits()
}

func (l *ledger) index(c *change) {
	for _, w := range c.wants {
		switch list := record.ListOf(w.Place); {
		case w.doubt == nil:
			l.wanted[w.Place] = append(l.wanted[w.Place], w)
			l.wantedIn[list] = append(l.wantedIn[list], w.Place)
		case w.Holder.ID == 0:
			l.doubted[claim{by: c, Place: withUnknownHolder(w.Place)}] = true
		default:
			l.doubted[claim{by: c, Place: w.Place}] = true
		}
	}
	for _, list := range c.owns {
		l.owners[list.List] = append(l.owners[list.List], c)
	}
}

// wantsIn reports whether a resource is sure to have a place afterwards.
func (l *ledger) wantsIn(c *change, place org.Place) bool {
	return slices.ContainsFunc(l.wanted[place], func(w want) bool { return w.by == c })
}

// mayWant reports whether a resource has a grant with an unknown part that may turn out to be in a place.
func (l *ledger) mayWant(c *change, place org.Place) bool {
	anywhere := org.Place{Target: org.Target{Kind: place.Target.Kind}, Holder: place.Holder}
	forms := []org.Place{place, anywhere, withUnknownHolder(place), withUnknownHolder(anywhere)}
	return slices.ContainsFunc(forms, func(form org.Place) bool { return l.doubted[claim{by: c, Place: form}] })
}

// withUnknownHolder keeps the holder's kind, except in a protection, where one list has actors of every kind.
func withUnknownHolder(place org.Place) org.Place {
	place.Holder.ID = 0
	if place.Target.Kind == org.OnProtection {
		place.Holder.Kind = ""
	}
	return place
}

func (l *ledger) set(c *change, place org.Place, role string) {
	if l.changedBy[place] == nil {
		l.changed = append(l.changed, place)
	}
	l.changedBy[place] = c
	l.After.SetRoleAt(place, role)
}

func (l *ledger) contest(by terraform.Instance, place org.Place) {
	if _, seen := l.contestedBy[place]; !seen {
		l.contested = append(l.contested, place)
		l.contestedBy[place] = by
	}
}
