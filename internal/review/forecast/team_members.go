package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

type membersChange = terraform.Change[terraform.TeamMembers]

// place is one user in one team.
type place struct{ team, user int64 }

// teamLists is what the github_team_membership and github_team_members resources of a plan had and want.
type teamLists struct {
	draft    *draft
	recorded map[place]org.TeamRole
	// keptBy holds the resources that have a place afterwards.
	keptBy map[place][]*terraform.TeamMembers
	// changedBy holds the last resource to write or delete a place, and changed those places in order.
	changedBy map[place]string
	changed   []place
	// invitees holds those whom this plan invites.
	invitees map[int64]bool
}

// applyTeamMembers deletes first, which shows the most access.
func applyTeamMembers(d *draft, changes []membersChange) {
	lists := &teamLists{
		draft:     d,
		recorded:  map[place]org.TeamRole{},
		keptBy:    map[place][]*terraform.TeamMembers{},
		changedBy: map[place]string{},
		invitees:  map[int64]bool{},
	}
	for _, e := range d.Made {
		if e.Event == Invited {
			lists.invitees[e.Holder.ID] = true
		}
	}
	for _, c := range changes {
		lists.index(c)
	}
	for _, c := range changes {
		if c.Deletes {
			lists.destroy(c)
		}
	}
	for _, c := range changes {
		if c.Writes {
			lists.write(c)
		}
	}
	lists.recordChanges()
	for _, c := range changes {
		if c.Active() {
			lists.findAdopted(c)
			lists.findReleased(c)
		}
	}
}

// listedPlace is a place in a resource, of a team and a user that exist before the apply.
type listedPlace struct {
	place
	role org.TeamRole
}

func (l *teamLists) placesIn(team org.Account, list *terraform.TeamMembers) (places []listedPlace) {
	for _, member := range list.Members {
		if user, found := l.draft.Before.AccountNamed(org.User, member.Login); found && team.ID != 0 {
			places = append(places, listedPlace{place: place{team: team.ID, user: user.ID}, role: member.Role})
		}
	}
	return places
}

// placesHad reads a resource from before the apply, or nil.
func (l *teamLists) placesHad(list *terraform.TeamMembers) []listedPlace {
	if list == nil {
		return nil
	}
	team, _ := find(l.draft.Before, teamNamedBy(list.Team))
	return l.placesIn(team, list)
}

func (l *teamLists) placesWanted(c membersChange) []listedPlace {
	if !c.Writes {
		return l.placesHad(c.After)
	}
	return l.placesIn(l.draft.matchTeam(c.Instance, c.After.Team).team, c.After)
}

func (l *teamLists) index(c membersChange) {
	for _, p := range l.placesHad(c.Recorded) {
		l.recorded[p.place] = p.role
	}
	for _, p := range l.placesWanted(c) {
		l.keptBy[p.place] = append(l.keptBy[p.place], c.After)
	}
}

func (l *teamLists) set(team int64, user org.Account, role org.TeamRole, address string) {
	p := place{team: team, user: user.ID}
	if _, seen := l.changedBy[p]; !seen {
		l.changed = append(l.changed, p)
	}
	l.changedBy[p] = address
	l.draft.After.SetTeamRole(team, user, role)
}

// remove takes a user out of a team, which is a conflict if a resource means to keep them there.
func (l *teamLists) remove(c membersChange, team, user org.Account) {
	d := l.draft
	// github_team_members does not see pending invitations.
	if d.invitedByHand[place{team: team.ID, user: user.ID}] {
		return
	}
	// A replacement restores its own place, unless it destroys last.
	undoes := func(keeper *terraform.TeamMembers) bool { return keeper != c.After || c.DeletesLast }
	if slices.ContainsFunc(l.keptBy[place{team: team.ID, user: user.ID}], undoes) {
		d.Conflicts = append(d.Conflicts, Effect{Event: Contested, Address: c.Address, Holder: user, Team: team})
	}
	l.set(team.ID, user, org.NotInTeam, c.Address)
}

func (l *teamLists) destroy(c membersChange) {
	d := l.draft
	team, _ := find(d.Before, teamNamedBy(c.Before.Team))
	var users []org.Account
	if c.Before.Exclusive {
		users = d.Before.DirectMembers(team.ID)
	} else {
		for _, p := range l.placesHad(c.Before) {
			user, _ := d.Before.Account(org.AccountKey{Kind: org.User, ID: p.user})
			users = append(users, user)
		}
	}
	for _, user := range users {
		// Who has left the organization has left its teams with it.
		isInTeam := d.Before.TeamRole(team.ID, user.ID) != org.NotInTeam && d.After.IsMember(user.ID)
		if isInTeam && !l.mayRestore(c, team, user) {
			l.remove(c, team, user)
		} else if _, leaves := d.leavers[user.ID]; leaves {
			l.set(team.ID, user, org.NotInTeam, c.Address)
		}
	}
}

// mayRestore reports whether a replacement may put a user back, through a team or a login that is unknown.
// Their removal is then no loss that the review can state, and nothing to trade for a gain.
func (l *teamLists) mayRestore(c membersChange, team, user org.Account) bool {
	if !c.Writes {
		return false
	}
	match := l.draft.matchTeam(c.Instance, c.After.Team)
	if match.certain {
		return match.team.ID == team.ID && c.After.HasUnknownMembers
	}
	isListed := func(member terraform.TeamMember) bool { return rbac.SameName(member.Login, user.Name) }
	return c.After.HasUnknownMembers || slices.ContainsFunc(c.After.Members, isListed)
}

func (l *teamLists) write(c membersChange) {
	d := l.draft
	match := d.matchTeam(c.Instance, c.After.Team)
	if !match.certain {
		l.doubtTeam(c, match)
		return
	}
	team := match.team
	checkTeamExists(d, c.Instance, team)
	listed := map[int64]bool{}
	for _, member := range c.After.Members {
		user := d.ensureAccount(d.After, userNamed(member.Login))
		listed[user.ID] = true
		// GitHub invites an outsider who is added to a team.
		if d.Live && (l.invitees[user.ID] || !d.After.IsMember(user.ID)) {
			l.invitees[user.ID] = true
			invite(d, c.Instance, Effect{Event: Invited, Address: c.Address, Holder: user, Team: team})
		}
		// Of two resources that write one place, either can come last.
		isWritten := l.changedBy[place{team: team.ID, user: user.ID}] != ""
		if !isWritten || d.After.TeamRole(team.ID, user.ID) != org.Maintainer {
			l.set(team.ID, user, member.Role, c.Address)
		}
	}
	if c.After.HasUnknownMembers {
		d.skip(c.Instance, "who joins, or as what, is unknown until apply")
		effect := Effect{Event: Joins, Address: c.Address, Team: team}
		d.Doubts = append(d.Doubts, Doubt{Effect: effect, Unknown: []string{"members"}, Obstacle: c.Obstacle})
		return
	}
	if !c.After.Exclusive {
		return
	}
	for _, user := range d.After.DirectMembers(team.ID) {
		if !listed[user.ID] {
			l.remove(c, team, user)
		}
	}
}

// checkTeamExists lists a change to a team that neither GitHub nor the plan has. Something else may yet create it.
func checkTeamExists(d *draft, resource terraform.Instance, team org.Account) {
	_, exists := d.Before.Account(team.Key())
	isPlanned := team.ID < 0 && d.invented[inventedKey{kind: string(org.Team), name: rbac.Fold(team.Name)}] != team.ID
	if d.Live && !exists && !isPlanned {
		d.skip(resource, "its team is neither in the organization nor in the plan, so what it gives is unknown")
	}
}

// doubtTeam records that people join a team that cannot be told. An outsider among them is invited in any case.
func (l *teamLists) doubtTeam(c membersChange, match teamMatch) {
	d := l.draft
	d.skip(c.Instance, "its team is unknown until apply")
	effect := Effect{Event: Joins, Address: c.Address}
	if c.After.HasUnknownMembers {
		doubt := match.doubt(effect, "team", c.Obstacle)
		doubt.Unknown = append(doubt.Unknown, "members")
		d.Doubts = append(d.Doubts, doubt)
	}
	for _, member := range c.After.Members {
		effect.Holder = d.ensureAccount(d.After, userNamed(member.Login))
		if d.Live && !d.After.IsMember(effect.Holder.ID) {
			l.invitees[effect.Holder.ID] = true
			invite(d, c.Instance, Effect{Event: Invited, Address: c.Address, Holder: effect.Holder})
		}
		d.Doubts = append(d.Doubts, match.doubt(effect, "team", c.Obstacle))
	}
}

// eventsBetween says what happens when a user's role in a team changes.
func eventsBetween(was, will org.TeamRole) []Event {
	switch {
	case was == will:
		return nil
	case will == org.NotInTeam:
		return []Event{Leaves}
	case was == org.Maintainer:
		return []Event{StopsMaintaining}
	case will == org.Member:
		return []Event{Joins}
	case was == org.Member:
		return []Event{BecomesMaintainer}
	}
	return []Event{Joins, BecomesMaintainer}
}

func (l *teamLists) effect(event Event, address string, p place) Effect {
	after := l.draft.After
	user, _ := after.Account(org.AccountKey{Kind: org.User, ID: p.user})
	return Effect{Event: event, Address: address, Holder: user, Team: teamWithID(after, p.team)}
}

func (l *teamLists) recordChanges() {
	d := l.draft
	for _, p := range l.changed {
		for _, event := range eventsBetween(d.Before.TeamRole(p.team, p.user), d.After.TeamRole(p.team, p.user)) {
			// The invitation to the team says so already.
			if event == Joins && l.invitees[p.user] {
				continue
			}
			effect := l.effect(event, l.changedBy[p], p)
			effect.Recorded = l.recorded[p] != org.NotInTeam
			d.Made = append(d.Made, effect)
		}
	}
}

// findAdopted finds the places that exist, and only now come into a state.
func (l *teamLists) findAdopted(c membersChange) {
	d := l.draft
	for _, p := range l.placesWanted(c) {
		kept := d.Before.TeamRole(p.team, p.user)
		if kept == org.Maintainer {
			kept = d.After.TeamRole(p.team, p.user)
		}
		for _, event := range eventsBetween(l.recorded[p.place], kept) {
			if event == Joins || event == BecomesMaintainer {
				d.Adopted = append(d.Adopted, l.effect(event, c.Address, p.place))
			}
		}
	}
}

// findReleased finds the places that stay, and leave every state.
func (l *teamLists) findReleased(c membersChange) {
	if !c.Forgets {
		return
	}
	for _, p := range l.placesHad(c.Before) {
		if len(l.keptBy[p.place]) == 0 {
			l.draft.Released = append(l.draft.Released, l.effect(Forgotten, c.Address, p.place))
		}
	}
}
