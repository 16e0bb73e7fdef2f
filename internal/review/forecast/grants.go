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

// ledger reconciles what all resources had and want, for every kind of grant alike.
type ledger struct {
	*draft
	// wanted holds the resources that have each place afterwards, and owners those that own each list.
	wanted map[org.Place][]want
	owners map[record.List][]*change
	// wantedIn holds the places of each list that are wanted.
	wantedIn map[record.List][]org.Place
	// changedBy holds the last resource to write or empty a place, and changed those places in order.
	changedBy map[org.Place]*change
	changed   []org.Place
	// contestedBy holds a resource that disagrees with another about a place, and contested those places in order.
	contestedBy map[org.Place]terraform.Instance
	contested   []org.Place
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
		changedBy:   map[org.Place]*change{},
		contestedBy: map[org.Place]terraform.Instance{},
	}
	for _, c := range d.changes {
		d.readAfter(c)
		l.index(c)
	}
	for _, c := range d.active {
		l.assumeOpenWays(c)
		l.askAbout(c)
	}
	for _, kind := range targetKinds {
		for _, c := range d.active {
			l.remove(c, kind)
		}
		for _, c := range d.active {
			l.write(c, kind)
		}
	}
	d.deleteTeams()
	for _, c := range d.active {
		l.findRivals(c)
	}
	l.recordEdits()
}

func (l *ledger) index(c *change) {
	for _, w := range c.wants {
		if w.doubt == nil {
			l.wanted[w.Place] = append(l.wanted[w.Place], w)
			l.wantedIn[record.ListOf(w.Place)] = append(l.wantedIn[record.ListOf(w.Place)], w.Place)
		}
	}
	for _, list := range c.owns {
		l.owners[list.List] = append(l.owners[list.List], c)
	}
}

// wantsIn reports whether a resource has a place afterwards.
func (l *ledger) wantsIn(c *change, place org.Place) bool {
	return slices.ContainsFunc(l.wanted[place], func(w want) bool { return w.by == c })
}

// assumeOpenWays gives the actors of a new restriction their way before the apply too, since it was open to all.
func (l *ledger) assumeOpenWays(c *change) {
	for _, w := range c.wants {
		if l.isOpenWay(w.Target, c.Before) && w.doubt == nil {
			holder, _ := l.After.Account(w.Holder)
			l.Before.NoteAccount(holder)
			l.Before.SetRoleAt(w.Place, w.role)
			l.Recorded.SetRoleAt(w.Place, w.role)
		}
	}
}

// isOpenWay reports whether a target is a way that one side of a protection leaves open to all. The actors of a new
// protection are exempt from its rules, which is access, unless they are only those who may still push or dismiss.
func (l *ledger) isOpenWay(target org.Target, side *resource.Declaration) bool {
	if target.Kind != org.OnProtection {
		return false
	}
	way := l.Ways[target.ID].Way
	if side == nil {
		return way == resource.PushWay || way == resource.DismissWay
	}
	return !slices.Contains(side.Protection.Restricts, way)
}

// askAbout asks GitHub for the places of a resource that changes.
func (l *ledger) askAbout(c *change) {
	for _, h := range c.had {
		if c.Official() || !l.wantsIn(c, h.Place) || c.Deletes {
			l.askAboutPlace(l.Before, h.Place, c.Official())
		}
	}
	for _, w := range c.wants {
		if c.Official() || l.Recorded.RoleAt(w.Place) == "" || !c.has(w.Place) {
			l.askAboutPlace(l.After, w.Place, true)
		}
	}
	for _, list := range c.owns {
		if c.Official() {
			l.askAboutPlace(l.After, org.Place{Target: list.Target, Holder: org.AccountKey{Kind: list.Kind}}, false)
		}
	}
}

// has reports whether a resource has a place before the apply.
func (c *change) has(place org.Place) bool {
	if c.hadPlaces == nil {
		c.hadPlaces = make(map[org.Place]bool, len(c.had))
		for _, h := range c.had {
			c.hadPlaces[h.Place] = true
		}
	}
	return c.hadPlaces[place]
}

func (l *ledger) askAboutPlace(o *org.Organization, p org.Place, looksUpHolder bool) {
	if holder, isNamed := o.Account(p.Holder); isNamed && looksUpHolder && !l.IsPlanned(holder.ID) {
		l.lookUp(holder)
	}
	switch p.Target.Kind {
	case org.OnWhole:
		l.require(org.Owners)
	case org.OnTeam:
		if team, exists := l.Live.Account(org.AccountKey{Kind: org.Team, ID: p.Target.ID}); exists {
			l.require(org.LineageOf(team.ID))
		} else if p.Target.ID != 0 && !l.IsPlanned(p.Target.ID) {
			l.lookUp(teamWithID(o, p.Target.ID))
		}
		if p.Holder.Kind == org.User && l.Live.IsMember(p.Holder.ID) {
			l.require(org.TeamsOf(p.Holder.ID))
		}
	case org.OnRole:
		if _, exists := l.Live.Role(org.RoleKey{Kind: rbac.Organization, ID: p.Target.ID}); exists {
			l.require(org.HoldersOf(p.Target.ID, p.Holder.Kind))
		}
	case org.OnOneRepository:
		if repository, isNamed := o.Repository(p.Target.ID); isNamed {
			l.readGrantsOn(repository, p.Holder.Kind)
		}
	}
}

func (l *ledger) set(c *change, place org.Place, role string) {
	l.touch(c, place)
	l.After.SetRoleAt(place, role)
}

func (l *ledger) touch(c *change, place org.Place) {
	if l.changedBy[place] == nil {
		l.changed = append(l.changed, place)
	}
	l.changedBy[place] = c
}

func (l *ledger) contest(by terraform.Instance, place org.Place) {
	if _, seen := l.contestedBy[place]; !seen {
		l.contested = append(l.contested, place)
		l.contestedBy[place] = by
	}
}

// remove empties the places of one kind that a resource gives up.
func (l *ledger) remove(c *change, kind org.TargetKind) {
	if !c.Writes && !c.Deletes {
		return
	}
	doubted := slices.DeleteFunc(slices.Clone(c.wants), func(w want) bool { return w.doubt == nil })
	for _, place := range l.givenUp(c, kind) {
		// A removal that the resource may take back is no loss that the review can state, and nothing to trade.
		if slices.ContainsFunc(doubted, func(w want) bool { return w.mayBe(place) }) {
			continue
		}
		keepers := l.wanted[place]
		// This provider never revokes a grant that one of its resources wants.
		if slices.ContainsFunc(keepers, func(w want) bool { return c.sharesApplyWith(w.by.Instance) }) {
			continue
		}
		left := l.remainder(c, place)
		// A replacement restores its own grant, unless it destroys last or the person has left meanwhile.
		isUndone := func(w want) bool {
			restores := w.by == c && c.Deletes && !c.DeletesLast && (kind != org.OnWhole || left != "")
			return !restores && w.role != left && (left == "" || w.role == org.Owner)
		}
		if slices.ContainsFunc(keepers, isUndone) {
			l.contest(c.Instance, place)
		}
		if kind == org.OnOneRepository && l.Live.IsArchived(place.Target.ID) && l.After.IsArchived(place.Target.ID) {
			l.Doubts = append(l.Doubts, *doubtOf(c, AFailure, "removal").because(isArchived))
		}
		l.set(c, place, left)
	}
}

// givenUp returns the places of one kind that a resource stops holding, or empties because it owns their list.
func (l *ledger) givenUp(c *change, kind org.TargetKind) (places []org.Place) {
	for _, h := range c.had {
		place := h.Place
		stays := !c.Deletes && (c.Forgets || l.wantsIn(c, place) || l.stopsGoverning(c, h))
		// The lists of integrations/github go by what GitHub has, and so leave a pending invitation alone.
		goesByList := c.Official() && len(c.Before.Lists) > 0
		if place.Target.Kind == kind && !stays && !goesByList && c.Before.Leaves != resource.Everything {
			places = append(places, place)
		}
	}
	if !c.Official() {
		return places
	}
	if c.Deletes {
		for _, list := range l.listsOf(c, c.Before) {
			places = append(places, l.membersOf(c, list, kind)...)
		}
	}
	for _, list := range c.owns {
		for _, place := range l.membersOf(c, list, kind) {
			if !l.wantsIn(c, place) || l.removesMisspelt(c, place) {
				places = append(places, place)
			}
		}
	}
	return places
}

// stopsGoverning reports whether an exclusive assignment loses the argument for a grant's kind, which revokes nothing.
func (l *ledger) stopsGoverning(c *change, h record.Held) bool {
	ownsKind := func(list ownedList) bool { return list.Kind == h.Place.Holder.Kind }
	return len(c.Before.Lists) > 0 && !h.IsStray && !slices.ContainsFunc(c.owns, ownsKind)
}

// membersOf returns the places that a list of integrations/github empties, unless it has them.
func (l *ledger) membersOf(c *change, list ownedList, kind org.TargetKind) (places []org.Place) {
	if list.Target.Kind != kind {
		return nil
	}
	repository, exists := l.Before.Repository(list.Target.ID)
	if kind == org.OnOneRepository && exists && !l.readGrantsOn(repository, list.Kind) && list.Kind == org.User {
		l.Doubts = append(l.Doubts, *l.Unseen(c.Instance, "collaborators", HiddenRepositories, AnyLoss))
	}
	for _, holder := range l.Before.HoldersOn(list.Target, list.Kind) {
		if list.governs(holder.Key()) {
			places = append(places, org.Place{Target: list.Target, Holder: holder.Key()})
		}
	}
	return places
}

// removesMisspelt reports whether a list of collaborators fails to recognize a holder as one of its own.
func (l *ledger) removesMisspelt(c *change, place org.Place) bool {
	holder, _ := l.Before.Account(place.Holder)
	isRecognized := func(w want) bool { return w.by == c && !isMisspelt(w.spelling, holder) }
	return place.Target.Kind == org.OnOneRepository && l.Before.RoleAt(place) != "" &&
		!slices.ContainsFunc(l.wanted[place], isRecognized)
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

// write fills the places of one kind that a resource writes.
func (l *ledger) write(c *change, kind org.TargetKind) {
	if !c.Writes {
		return
	}
	written := map[org.Place]bool{}
	for _, w := range c.wants {
		if w.Target.Kind != kind {
			continue
		}
		if kind == org.OnTeam && w.Holder.Kind == org.User {
			l.invite(c, w)
		}
		if w.Holder.Kind == org.Everyone && l.Before.Base() == "" {
			l.Doubts = append(l.Doubts, *l.Unseen(c.Instance, "losses", HiddenBase, AnyLoss))
		}
		if w.doubt != nil {
			l.doubt(c, w)
		} else if !written[w.Place] && l.writes(c, w) {
			written[w.Place] = true
			if kind == org.OnTeam && w.Holder.Kind == org.Team {
				l.leaveParent(c, w)
			}
			l.set(c, w.Place, l.greatestIn(w.Place))
		}
	}
}

// writes reports whether the apply of a written resource sends one of its grants to GitHub, and GitHub takes it.
func (l *ledger) writes(c *change, w want) bool {
	switch w.Target.Kind {
	case org.OnRole:
		if deletion, isDeleted := l.deletionOf(w.Target.ID); isDeleted {
			// Across providers, nothing else says that the grant goes with its role.
			if !c.sharesApplyWith(deletion.Instance) {
				l.contest(deletion.Instance, w.Place)
			}
			return false
		}
		hasLeft := w.Holder.Kind == org.User && l.Before.IsMember(w.Holder.ID) && !l.After.IsMember(w.Holder.ID)
		// An update of this provider writes only the grants that are new to it.
		return !hasLeft && (c.Deletes || !c.has(w.Place))
	case org.OnOneRepository:
		isUpdate := actionOf(c) == Update && len(c.owns) > 0
		return len(c.owns) == 0 || !(l.removesMisspelt(c, w.Place) || (isUpdate && l.hasExpired(w)))
	}
	return true
}

// hasExpired reports whether a user has only an expired invitation with the wanted role. An update of
// github_repository_collaborators takes any listed invitation for the grant, and sends no other.
func (l *ledger) hasExpired(w want) bool {
	invitation, _ := l.Live.InvitationOn(w.Target.ID, w.spelling)
	// GitHub deletes the invitations with their repository.
	_, isStillListed := l.After.InvitationOn(w.Target.ID, w.spelling)
	return w.Holder.Kind == org.User && invitation.Expired && isStillListed && l.Before.RoleAt(w.Place) == "" &&
		string(rbac.BaseRoleFromAPI(invitation.Role)) == w.role
}

// greatestIn returns the role of most risk among those that are written to a place, since any can come last.
func (l *ledger) greatestIn(place org.Place) string {
	var roles []string
	for _, w := range l.wanted[place] {
		if w.by.Writes {
			roles = append(roles, w.role)
		}
	}
	return slices.MaxFunc(roles, func(a, b string) int {
		x, y := l.After.Extent(place, a), l.After.Extent(place, b)
		risk := func(access rbac.Access) rbac.Risk { return rbac.HighestRisk(rbac.Itemize(rbac.Repository, access)) }
		return cmp.Or(cmp.Compare(risk(x), risk(y)), cmp.Compare(len(x.Permissions), len(y.Permissions)))
	})
}

// leaveParent takes a team out from below the parent that GitHub has, whether or not the plan knows that one.
func (l *ledger) leaveParent(c *change, w want) {
	if parent := l.After.Parent(w.Holder.ID); parent != 0 && parent != w.Target.ID {
		l.touch(c, org.Place{Target: org.Target{Kind: org.OnTeam, ID: parent}, Holder: w.Holder})
	}
}

// invite makes an outsider who is added to a team a member, as GitHub does once they accept.
func (l *ledger) invite(c *change, w want) {
	membership := membershipOf(w.Holder)
	if l.After.RoleAt(membership) != "" || (w.doubt != nil && slices.Contains(w.doubt.Unknown, Creator)) {
		return
	}
	invitation := want{by: c, Place: membership, role: string(org.Member)}
	switch {
	case w.Holder.ID == 0 || (w.doubt != nil && w.doubt.Worst == AFailure):
		invitation.doubt = doubtOf(c, NoMore, w.doubt.Unknown...).because(w.doubt.Obstacle)
		l.doubt(c, invitation)
	case l.Offline:
		invitation.doubt = l.Unseen(c.Instance, "membership", withoutGitHub, NoMore)
		l.doubt(c, invitation)
		user, _ := l.After.Account(w.Holder)
		l.Before.AddToOrganization(user)
		l.After.AddToOrganization(user)
	default:
		if by := l.changedBy[membership]; by != nil {
			l.contest(by.Instance, membership)
		}
		l.set(c, membership, string(org.Member))
	}
}

// worstRoles holds the most that an unknown role can be, where that has a name.
var worstRoles = map[org.TargetKind]string{
	org.OnWhole:         org.Owner,
	org.OnTeam:          string(org.Maintainer),
	org.OnOneRepository: string(rbac.Admin),
	org.OnProtection:    "exempt",
}

// doubt records a grant of which some part is unknown.
func (l *ledger) doubt(c *change, w want) {
	if l.isOpenWay(w.Target, c.Before) {
		return
	}
	edit := Edit{Outcome: Possible, Instance: c.Instance, Target: w.Target, Doubt: w.doubt}
	edit.After = cmp.Or(w.role, worstRoles[w.Target.Kind])
	edit.Holder = org.Account{Kind: w.Holder.Kind}
	isPlaced := w.Target.ID != 0 || w.Target.Kind == org.OnWhole
	if holder, isNamed := l.After.Account(w.Holder); isNamed {
		edit.Holder = holder
		// Whatever their role turns out to be, they get the least one.
		if isPlaced && w.role == "" && w.Target.Kind <= org.OnTeam && l.After.RoleAt(w.Place) == "" {
			l.set(c, w.Place, string(org.Member))
		}
		if isPlaced {
			edit.Before = l.After.RoleAt(w.Place)
		}
	}
	if (!isPlaced && w.Target.Kind == org.OnRole) || (w.role == "" && w.Target.Kind == org.OnOneRepository) {
		w.doubt.Worst = AnyAccess
	}
	l.Edits = append(l.Edits, edit)
}

// findRivals finds the places in which a resource disagrees with another that stays in the configuration: by wanting
// another role there, or because one of the two owns the list and does not have the holder. They take turns from then on.
func (l *ledger) findRivals(c *change) {
	if !c.Writes && c.Recorded != nil {
		return
	}
	omits := func(owner *change, place org.Place) bool {
		isDoubted := func(w want) bool { return w.doubt != nil && w.mayBe(place) }
		governs := func(list ownedList) bool { return list.Target == place.Target && list.governs(place.Holder) }
		return !l.wantsIn(owner, place) && slices.ContainsFunc(owner.owns, governs) &&
			!slices.ContainsFunc(owner.wants, isDoubted)
	}
	for _, w := range c.wants {
		differs := func(other want) bool { return !rbac.SameName(other.role, w.role) }
		isOmitted := func(owner *change) bool { return omits(owner, w.Place) }
		if w.doubt == nil && (slices.ContainsFunc(l.wanted[w.Place], differs) ||
			slices.ContainsFunc(l.owners[record.ListOf(w.Place)], isOmitted)) {
			l.contest(c.Instance, w.Place)
		}
	}
	for _, list := range c.owns {
		for _, place := range l.wantedIn[list.List] {
			if omits(c, place) {
				l.contest(c.Instance, place)
			}
		}
	}
}
