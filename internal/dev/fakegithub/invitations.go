package fakegithub

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
)

// InviteToTeam adds an outsider to a team, as an owner would by hand.
func (o *Org) InviteToTeam(slug, login string) {
	defer o.s.lock()()
	o.inviteToTeam(must(o.team(slug)), o.s.user(login), "member")
}

// inviteToTeam also invites the user to the organization, as GitHub does.
func (o *Org) inviteToTeam(t *team, u *user, role string) {
	if t.invited == nil {
		t.invited = map[*user]string{}
	}
	t.invited[u] = role
	o.invited[u] = cmp.Or(o.invited[u], "member")
}

func (o *Org) cancelInvitation(u *user) {
	delete(o.invited, u)
	for _, t := range o.teams {
		delete(t.invited, u)
	}
}

func byID(a, b *user) int { return cmp.Compare(a.id, b.id) }

// invitationOffset gives an invitation an id of its own, which is not its user's.
const invitationOffset = 1_000_000

func listInvitations(o *Org, r request) reply {
	return paged(r, slices.SortedFunc(maps.Keys(o.invited), byID), o.invitationJSON)
}

func listTeamInvitations(o *Org, t *team, r request) reply {
	return paged(r, slices.SortedFunc(maps.Keys(t.invited), byID), o.invitationJSON)
}

func listInvitationTeams(o *Org, r request) reply {
	for u := range o.invited {
		if u.id+invitationOffset == r.number("invitation_id") {
			return paged(r, o.teamsInviting(u), func(t *team) json.RawMessage { return object(t.full("pull")) })
		}
	}
	return notFound
}

func (o *Org) teamsInviting(u *user) []*team {
	return filter(o.teams, func(t *team) bool { return t.invited[u] != "" })
}

func (o *Org) invitationJSON(u *user) json.RawMessage {
	return object(
		field("id", u.id+invitationOffset),
		field("login", u.login),
		field("email", orNull("")),
		field("role", "direct_member"),
		field("inviter", u.json()),
		field("team_count", len(o.teamsInviting(u))),
		field("created_at", "2026-01-01T00:00:00Z"),
		field("node_id", "OI_1"),
		field("invitation_teams_url", someURL),
	)
}

// AcceptInvitations makes everybody who is invited a member, an owner or a team's member, as their invitation says.
func (o *Org) AcceptInvitations() {
	defer o.s.lock()()
	for _, u := range slices.SortedFunc(maps.Keys(o.invited), byID) {
		if o.invited[u] == billingManager {
			continue
		}
		o.join(u.login)
		o.owners[u] = o.owners[u] || o.invited[u] == "admin"
		for _, t := range o.teams {
			if role, pending := t.invited[u]; pending {
				t.add(u, role == "maintainer")
			}
		}
		o.cancelInvitation(u)
	}
}

// CancelInvitation withdraws a user's invitation to the organization and its teams.
func (o *Org) CancelInvitation(login string) {
	defer o.s.lock()()
	o.cancelInvitation(o.s.user(login))
}

// enterpriseTeamsOf returns the slugs of the enterprise teams that make a user a member.
func (o *Org) enterpriseTeamsOf(u *user) []string {
	slugs := []string{}
	for _, t := range o.teams {
		if t.isEnterprise() && slices.Contains(t.members, u) {
			slugs = append(slugs, t.slug)
		}
	}
	return slugs
}

// InviteToRepository invites an outsider to be a collaborator, who has no access until they accept.
func (o *Org) InviteToRepository(name, login, role string) {
	defer o.s.lock()()
	repo := o.repos[name]
	if repo.invited == nil {
		repo.invited = map[*user]string{}
	}
	repo.invited[o.s.user(login)] = role
}

func listRepositoryInvitations(o *Org, name string, r request) reply {
	repo := o.repos[name]
	return paged(r, slices.SortedFunc(maps.Keys(repo.invited), byID), func(u *user) json.RawMessage {
		return object(join(
			field("id", u.id+invitationOffset),
			field("repository", object(o.repositoryFields(repo, name))),
			field("invitee", u.json()),
			field("permissions", repo.invited[u]),
			field("created_at", "2020-01-01T00:00:00Z"),
			field("node_id", "invitation"),
			field("url", someURL),
			field("html_url", someURL),
			nulls("inviter"),
		))
	})
}
