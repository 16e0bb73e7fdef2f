package forecast

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// recordEdits says what has become of each place, from the three organizations.
func (l *ledger) recordEdits() {
	for _, place := range l.changed {
		c := l.changedBy[place]
		e := l.editAt(Changed, c.Instance, place)
		// An actor loses nothing with a restriction that goes.
		isLifted := place.Target.Kind == org.OnProtection && (c.After == nil || l.isOpenWay(place.Target, c.After))
		if !l.differs(e) || (e.After == "" && isLifted) {
			continue
		}
		if place == membershipOf(place.Holder) && e.Holder.Kind == org.User && e.Before == "" {
			e.IsImplied = !l.wantsIn(c, place) && !l.mayWant(c, place)
			e.IsUnasked = e.IsImplied && len(l.wanted[place]) == 0
			l.Invited[e.Holder.ID] = true
		}
		l.add(e)
	}
	for _, place := range l.contested {
		e := l.editAt(Contested, l.contestedBy[place], place)
		for _, w := range l.wanted[place] {
			e.Rivals, e.Others = append(e.Rivals, w.role), append(e.Others, w.by.Address)
		}
		for _, owner := range l.owners[record.ListOf(place)] {
			e.Others = append(e.Others, owner.Address)
		}
		e.Rivals, e.Others = rbac.SortedSet(e.Rivals), rbac.SortedSet(e.Others)
		l.add(e)
	}
	adopted := map[org.Place]bool{}
	for _, c := range l.active {
		for _, w := range c.wants {
			if w.doubt == nil && !adopted[w.Place] && l.adopts(w.Place) {
				adopted[w.Place] = true
				l.add(l.editAt(Adopted, c.Instance, w.Place))
			}
		}
		l.findReleased(c)
		l.doubtOrganization(c)
	}
}

func (l *ledger) editAt(outcome Outcome, by terraform.Instance, place org.Place) Edit {
	holder, _ := l.After.Account(place.Holder)
	return Edit{
		Outcome:  outcome,
		Instance: by,
		Target:   place.Target,
		Holder:   cmp.Or(holder, org.Account{Kind: place.Holder.Kind, ID: place.Holder.ID}),
		Recorded: l.Recorded.RoleAt(l.asRecorded(place)),
		Before:   l.Before.RoleAt(place),
		After:    l.After.RoleAt(place),
	}
}

// asRecorded returns a place under the ids that a state has for what was deleted by hand, and is now made again.
func (d *draft) asRecorded(place org.Place) org.Place {
	place.Target.ID = cmp.Or(d.remade[place.Target.ID], place.Target.ID)
	place.Holder.ID = cmp.Or(d.remade[place.Holder.ID], place.Holder.ID)
	return place
}

// add ignores a place on a repository that the plan destroys.
func (l *ledger) add(e Edit) {
	if _, stays := l.After.Repository(e.Target.ID); stays || e.Target.Kind != org.OnOneRepository {
		l.Edits = append(l.Edits, e)
	}
}

// differs reports whether a place has another role afterwards. A custom role is the same under another name.
func (l *ledger) differs(e Edit) bool {
	if e.Target.Kind != org.OnOneRepository {
		return e.Before != e.After
	}
	was := l.Before.SourceOf(org.RepositoryGrant{Role: e.Before}).Role.ID
	will := l.After.SourceOf(org.RepositoryGrant{Role: e.After}).Role.ID
	return was != will || (was == 0 && e.Before != e.After)
}

// adopts reports whether a place gives something before and after the apply that no state recorded.
func (l *ledger) adopts(place org.Place) bool {
	e := l.editAt(Adopted, terraform.Instance{}, place)
	if e.Before == "" || e.Before == e.Recorded {
		return false
	}
	recorded, before, after := l.Extents(e)
	// A role that stays is adopted with all that the plan makes it allow.
	if e.Before == e.After {
		before = after
	}
	return !before.Common(after).Beyond(recorded).Empty()
}

// findReleased finds the grants that stay and leave every state, and the lists that this provider stops owning.
func (l *ledger) findReleased(c *change) {
	if c.Before == nil {
		return
	}
	for _, h := range c.had {
		isLeft := c.Forgets || (c.Deletes && c.Before.Leaves == resource.Everything)
		if isLeft && len(l.wanted[h.Place]) == 0 {
			e := l.editAt(Released, c.Instance, h.Place)
			e.After = h.RoleName()
			l.add(e)
		}
	}
	// An import starts out owning both kinds, which it never did.
	if c.Official() || c.Recorded == nil ||
		slices.ContainsFunc(c.owns, func(o ownedList) bool { return o.Target.ID == 0 }) {
		return
	}
	for _, list := range c.owned {
		_, stays := l.After.Role(org.RoleKey{Kind: rbac.Organization, ID: list.Target.ID})
		if stays && len(l.owners[list.List]) == 0 {
			e := l.editAt(Released, c.Instance, org.Place{Target: list.Target, Holder: org.AccountKey{Kind: list.Kind}})
			e.After = org.Assigned
			l.add(e)
		}
	}
}

// doubtOrganization records a change to roles, teams or members in an organization that cannot be told.
func (l *ledger) doubtOrganization(c *change) {
	if l.Live.Name != "" || c.Repeats || c.Latest().ConcernsOnlyRepositories() {
		return
	}
	worst := AnyLoss
	if c.Writes {
		worst = AnyAccess
	}
	l.Doubts = append(l.Doubts, *doubtOf(c, worst, "organization").because(noOrganization))
}

// Leaver is somebody whose own membership of the organization ends.
type Leaver struct {
	org.Account
	Address string
	// NamedBy holds the resources that still put them into a team or give them a role.
	NamedBy []string
}

func (d *draft) findLeavers() {
	positions := map[org.AccountKey]int{}
	for _, c := range d.active {
		for _, h := range c.had {
			user, _ := d.Before.Account(h.Place.Holder)
			isOwn := h.Place == membershipOf(user.Key()) && user.Kind == org.User && c.Before.Leaves == resource.Nothing
			staysByEnterprise := len(d.Live.EnterpriseTeamsProviding(user.ID)) > 0
			if c.Deletes && isOwn && d.Before.IsMember(user.ID) && (staysByEnterprise || !d.After.IsMember(user.ID)) {
				positions[user.Key()] = len(d.Leavers)
				d.Leavers = append(d.Leavers, Leaver{Account: user, Address: c.Address})
			}
		}
	}
	for _, c := range d.changes {
		for _, w := range c.wants {
			i, leaves := positions[w.Holder]
			if leaves && w.Target.Kind <= org.OnRole && !d.After.IsMember(w.Holder.ID) {
				d.Leavers[i].NamedBy = append(d.Leavers[i].NamedBy, c.Address)
			}
		}
	}
}

// findRevoked finds the places that a state has, and that somebody has emptied by hand.
func (d *draft) findRevoked() {
	for _, c := range d.changes {
		if c.Recorded == c.Before {
			continue
		}
		for _, h := range d.names.Grants(d.Before, c.side(c.Recorded)) {
			holder, isNamed := d.After.Account(h.Place.Holder)
			if isNamed && holder.Kind != org.Group && !c.has(h.Place) && d.Before.RoleAt(h.Place) == "" {
				e := Edit{Instance: c.Instance, Target: h.Place.Target, Holder: holder, Recorded: h.RoleName()}
				d.Revoked = append(d.Revoked, e)
			}
		}
	}
}
