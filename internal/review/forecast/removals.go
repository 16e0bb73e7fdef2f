package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// remove empties the places of one kind that a resource gives up.
func (l *ledger) remove(c *change, kind org.TargetKind) {
	if !c.Writes && !c.Deletes {
		return
	}
	for _, place := range l.givenUp(c, kind) {
		// This provider never revokes a grant that one of its resources wants.
		isSpared := slices.ContainsFunc(l.wanted[place], func(w want) bool { return c.sharesApplyWith(w.by.Instance) })
		// A removal that the resource may take back is no loss that the review can state, and nothing to trade.
		if !isSpared && !l.mayWant(c, place) {
			l.vacate(c, place)
		}
	}
}

// givenUp returns the places of one kind that a resource stops holding, or empties because it owns their list.
func (l *ledger) givenUp(c *change, kind org.TargetKind) (places []org.Place) {
	// The lists of integrations/github go by what GitHub has. Those of this provider revoke only what the plan shows.
	if c.Official() && len(c.Latest().Lists) > 0 {
		if c.Deletes {
			places = l.listedIn(c, c.owned, kind)
		}
		isWanted := func(place org.Place) bool { return l.wantsIn(c, place) }
		return append(places, slices.DeleteFunc(l.listedIn(c, c.owns, kind), isWanted)...)
	}
	for _, h := range c.had {
		stays := !c.Deletes && (l.wantsIn(c, h.Place) || stopsGoverning(c, h))
		if h.Place.Target.Kind == kind && !stays && c.Before.Leaves != resource.Everything {
			places = append(places, h.Place)
		}
	}
	return places
}

// stopsGoverning reports whether an exclusive assignment loses the argument for a grant's kind, which revokes nothing.
func stopsGoverning(c *change, h record.Held) bool {
	ownsKind := func(list ownedList) bool { return list.Kind == h.Place.Holder.Kind }
	return len(c.Before.Lists) > 0 && !h.IsStray && !slices.ContainsFunc(c.owns, ownsKind)
}

// listedIn returns the places on targets of one kind that integrations/github finds in some lists, and does not ignore.
func (l *ledger) listedIn(c *change, lists []ownedList, kind org.TargetKind) (places []org.Place) {
	for _, list := range lists {
		if list.Target.Kind != kind {
			continue
		}
		if l.hidesGrantsOn(list.List) {
			l.Doubts = append(l.Doubts, *l.Unseen(c.Instance, "collaborators", HiddenRepositories, AnyLoss))
		}
		for _, holder := range l.Before.HoldersOn(list.Target, list.Kind) {
			// github_team_members does not see a pending invitation, and so never withdraws one.
			isUnseen := kind == org.OnTeam && l.Invited[holder.ID]
			if list.governs(holder.Key()) && !isUnseen {
				places = append(places, org.Place{Target: list.Target, Holder: holder.Key()})
			}
		}
	}
	return places
}

// vacate takes a role away, which is a conflict if a resource means to keep it.
func (l *ledger) vacate(c *change, place org.Place) {
	left := l.remainder(c, place)
	leavesOrganization := place.Target.Kind == org.OnWhole && left == ""
	isUndone := func(w want) bool {
		// A replacement restores its own grant, unless it destroys last or the person has left meanwhile.
		isRestored := w.by == c && c.Deletes && !c.DeletesLast && !leavesOrganization
		return !isRestored && w.role != left
	}
	if slices.ContainsFunc(l.wanted[place], isUndone) {
		l.contest(c.Instance, place)
	}
	if place.Target.Kind == org.OnOneRepository {
		l.doubtRemoval(c, place)
	}
	l.set(c, place, left)
}

// doubtRemoval records that GitHub may refuse a removal, as it does on an archived repository.
func (l *ledger) doubtRemoval(c *change, place org.Place) {
	repository := place.Target.ID
	_, wasSeen := l.Live.Repository(repository)
	if l.Live.IsArchived(repository) && l.After.IsArchived(repository) {
		l.Doubts = append(l.Doubts, *doubtOf(c, AFailure, "removal").because(isArchived))
	} else if !wasSeen && l.restsOnState(place) {
		l.Doubts = append(l.Doubts, *doubtOf(c, AFailure, "removal").because(mayBeArchived))
	}
}

// remainder returns the role that stays in a place which a resource gives up.
func (l *ledger) remainder(c *change, place org.Place) string {
	if place.Target.Kind != org.OnWhole || !l.After.IsMember(place.Holder.ID) {
		return ""
	}
	if c.Before.Leaves == resource.PlainMembership {
		return string(org.Member)
	}
	// GitHub ends only the direct membership.
	l.wish(org.EnterpriseTeamsOf(place.Holder.ID))
	if len(l.Live.EnterpriseTeamsProviding(place.Holder.ID)) > 0 {
		return string(org.Member)
	}
	return ""
}
