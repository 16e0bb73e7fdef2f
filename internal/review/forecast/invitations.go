package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// invitees puts people with a pending invitation into the organization as it is before the apply.
type invitees struct {
	draft *draft
	// live is the organization as it was read, which stays as it is.
	live *org.Organization
}

// assumeInvitationsAccepted counts those who were invited before this plan as members. A resource that sends their
// invitation again is then no new access, one that imports it adopts access, and they gain what their teams gain.
func assumeInvitationsAccepted(d *draft, changes terraform.Changes) {
	i := invitees{draft: d, live: d.Before}
	for _, c := range changes.Memberships {
		i.addFromMembership(c)
	}
	for _, c := range changes.TeamMembers {
		i.addFromState(c)
		i.addFromRefresh(c)
	}
	if slices.ContainsFunc(changes.Settings, i.raisesBase) {
		d.wish(org.PendingInvitations)
		for _, login := range i.live.Invitees() {
			i.add(login)
		}
	}
	for _, invitation := range i.live.Invitations() {
		if !i.isOutsider(invitation.Login) {
			continue
		}
		user := i.add(invitation.Login)
		if d.Before.TeamRole(invitation.Team, user.ID) == org.NotInTeam {
			d.Before.SetTeamRole(invitation.Team, user, org.Member)
			d.invitedByHand[place{team: invitation.Team, user: user.ID}] = true
		}
	}
}

// raisesBase reports whether a change gives more to every member, and so to everybody who is invited.
func (i invitees) raisesBase(c terraform.Change[terraform.Settings]) bool {
	return c.Writes && !accessOf(c.After.Base).Beyond(accessOf(i.live.Base())).Empty()
}

// isOutsider reports whether nothing that was read shows a user as a member.
func (i invitees) isOutsider(login string) bool {
	user, _ := i.live.AccountNamed(org.User, login)
	return !i.live.IsMember(user.ID)
}

// add makes an invitee a member, and returns their account.
func (i invitees) add(login string) org.Account {
	d := i.draft
	if d.Before == i.live {
		d.Before = i.live.Copy()
	}
	user, found := d.Before.AccountNamed(org.User, login)
	if !found {
		user = org.Account{Kind: org.User, ID: d.invent(string(org.User), rbac.Fold(login)), Name: login}
	}
	if !d.Before.IsMember(user.ID) {
		d.Before.AddToOrganization(user)
		d.Invited = append(d.Invited, user)
	}
	return user
}

// addFromMembership adds the outsider of a github_membership that exists, whose invitation is probably pending.
func (i invitees) addFromMembership(c membershipChange) {
	if c.Before == nil || c.Deletes {
		return
	}
	login := c.Before.User.Name
	// A user who is known only as a collaborator has not been asked about.
	user, isKnown := i.live.AccountNamed(org.User, login)
	wasLookedUp := i.live.Knowledge(org.Lookup(userNamed(login))) != org.Unread &&
		(c.Active() || !isKnown || i.live.Knows(org.MembershipOf(user.ID)))
	if (!wasLookedUp && !i.live.Knows(org.Members)) || !i.isOutsider(login) {
		return
	}
	// They may also have been removed since the refresh, if there was one. A write then invites them again.
	if c.Writes || wasLookedUp {
		i.draft.wish(org.PendingInvitations)
	}
	needsProof := c.Writes || i.live.Knows(org.PendingInvitations)
	if needsProof && !i.live.IsInvited(login) {
		return
	}
	user = i.add(login)
	if c.Before.Owner {
		i.draft.Before.AddOwner(user)
	}
}

// addFromState adds those whom state has in a team, if GitHub still lists their invitation.
func (i invitees) addFromState(c membersChange) {
	if c.Recorded == nil || !i.live.Knows(org.TeamTree) {
		return
	}
	team, exists := find(i.live, teamNamedBy(c.Recorded.Team))
	for _, member := range c.Recorded.Members {
		if !exists || !i.isOutsider(member.Login) {
			continue
		}
		i.draft.wish(org.InvitationsTo(team.ID))
		if i.live.IsInvitedTo(team.ID, member.Login) {
			user := i.add(member.Login)
			i.draft.Before.SetTeamRole(team.ID, user, member.Role)
		}
	}
}

// addFromRefresh adds the outsiders whom the plan found in a team, which needs no list of invitations.
// github_team_membership reads a pending invitation as a place in the team.
func (i invitees) addFromRefresh(c membersChange) {
	showsOutsiders := i.live.Knows(org.TeamTree) || i.live.Knows(org.Members)
	if c.Before == nil || !showsOutsiders {
		return
	}
	team, exists := find(i.live, teamNamedBy(c.Before.Team))
	// Unless it differs from state, Before may not have been refreshed, and its invitation may have been withdrawn.
	isFresh := c.Before != c.Recorded
	isUnchallenged := !c.Active() && !i.live.Knows(org.InvitationsTo(team.ID))
	if !isFresh && !isUnchallenged {
		return
	}
	// The list of members shows every outsider, and the tree only those in the teams that it has.
	if !exists && !i.live.Knows(org.Members) {
		return
	}
	for _, member := range c.Before.Members {
		if !i.isOutsider(member.Login) {
			continue
		}
		user := i.add(member.Login)
		if exists {
			i.draft.Before.SetTeamRole(team.ID, user, member.Role)
		}
	}
}
