package org

import (
	"cmp"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// The topics that say how somebody comes to be a member.
const (
	TopicTeamInvitations    Topic = "invitations to a team"
	TopicPendingInvitations Topic = "pending invitations"
	TopicInvitationTeams    Topic = "teams of an invitation"
	TopicIndirectMembership Topic = "enterprise teams of a user"
)

// InvitationsTo is the outsiders who were added to a team, and have yet to accept their invitation.
func InvitationsTo(team int64) Part { return Part{Topic: TopicTeamInvitations, ID: team} }

// PendingInvitations is the invitations to the organization, without the teams that each is for.
var PendingInvitations = Part{Topic: TopicPendingInvitations}

// TeamsOfInvitation is the teams that a user joins by accepting one of the PendingInvitations.
func TeamsOfInvitation(id int64, login string) Part {
	return Part{Topic: TopicInvitationTeams, ID: id, Name: login}
}

// EnterpriseTeamsOf is the enterprise teams that make one user a member, whether or not they are one directly.
func EnterpriseTeamsOf(user int64) Part { return Part{Topic: TopicIndirectMembership, User: user} }

// invitation has a login, since GitHub lists invitations without the ids of their users.
type invitation struct {
	team        int64
	foldedLogin string
}

// Invitation is a pending invitation to a team.
type Invitation struct {
	Team  int64
	Login string
}

// AddInvitation records a pending invitation to a team. It ignores one by email, which has no login.
func (o *Organization) AddInvitation(team int64, login string) {
	if login != "" {
		o.invitations[invitation{team: team, foldedLogin: rbac.Fold(login)}] = Invitation{Team: team, Login: login}
	}
}

// AddPendingInvitation records an invitation to the organization. It ignores one by email, which has no login.
func (o *Organization) AddPendingInvitation(id int64, login string, mayBeForTeams bool) {
	if login == "" {
		return
	}
	o.invitees[rbac.Fold(login)] = login
	if mayBeForTeams {
		o.pendingInvitations = append(slices.Clip(o.pendingInvitations), TeamsOfInvitation(id, login))
	}
}

// OpenInvitation is one of the PendingInvitations. One that went to an email address may have no login.
type OpenInvitation struct {
	Login, Email string
	// Role is GitHub's word, such as "direct_member", or "admin" for an owner.
	Role string
}

// SetOpenInvitations records the PendingInvitations as GitHub lists them.
func (o *Organization) SetOpenInvitations(all []OpenInvitation) { o.openInvitations = all }

// OpenInvitations returns the PendingInvitations that are known. The slice must not be changed.
func (o *Organization) OpenInvitations() []OpenInvitation { return o.openInvitations }

// IsInvited reports whether a user is known to have a pending invitation to the organization.
func (o *Organization) IsInvited(login string) bool { return o.invitees[rbac.Fold(login)] != "" }

// Invitees returns the logins of all who are known to have a pending invitation to the organization.
func (o *Organization) Invitees() []string { return slices.Sorted(maps.Values(o.invitees)) }

// InvitationTeams returns the parts that, with PendingInvitations, tell who is invited to any team.
func (o *Organization) InvitationTeams() []Part { return slices.Clone(o.pendingInvitations) }

func (o *Organization) knowsAllInvitations() bool {
	isUnknown := func(part Part) bool { return !o.Knows(part) }
	return o.Knows(PendingInvitations) && !slices.ContainsFunc(o.pendingInvitations, isUnknown)
}

// Invitations returns the pending invitations that are known, by team and login.
func (o *Organization) Invitations() []Invitation {
	return slices.SortedFunc(maps.Values(o.invitations), func(a, b Invitation) int {
		return cmp.Or(cmp.Compare(a.Team, b.Team), cmp.Compare(a.Login, b.Login))
	})
}

// IsInvitedTo reports whether a user is known to have a pending invitation to a team.
func (o *Organization) IsInvitedTo(team int64, login string) bool {
	_, invited := o.invitations[invitation{team: team, foldedLogin: rbac.Fold(login)}]
	return invited
}

// SetEnterpriseTeamsProviding records the slugs of the enterprise teams that make a user a member.
func (o *Organization) SetEnterpriseTeamsProviding(user int64, slugs []string) {
	o.enterpriseTeams[user] = slugs
}

// EnterpriseTeamsProviding returns the slugs of the enterprise teams that are known to make a user a member.
func (o *Organization) EnterpriseTeamsProviding(user int64) []string { return o.enterpriseTeams[user] }
