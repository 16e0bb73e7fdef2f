package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// This file counts those who are invited to the organization as if they had accepted.

// assumeInvitationsAccepted counts as members those whom the plan concerns and whom a state has invited. A resource
// that sends such an invitation again is then no new access, and one that imports it adopts access.
func (d *draft) assumeInvitationsAccepted() {
	if d.Offline {
		return
	}
	concerned := map[string]bool{}
	for _, c := range d.active {
		for _, declared := range c.Sides() {
			for _, g := range declared.Grants {
				concerned[rbac.Fold(g.Holder.Name)] = true
			}
		}
	}
	for _, c := range d.changes {
		held := c.had
		// The refresh of github_team_members drops those who have yet to accept.
		if c.Recorded != c.Before {
			held = slices.Concat(d.names.Grants(d.Before, c.side(c.Recorded)), held)
		}
		for _, h := range held {
			if h.Place.Holder.Kind == org.User && h.Place.Target.Kind <= org.OnTeam &&
				concerned[rbac.Fold(h.Grant.Holder.Name)] {
				d.assumeAccepted(c, h)
			}
		}
	}
}

func (d *draft) assumeAccepted(c *change, h record.Held) {
	user, _ := d.Before.Account(h.Place.Holder)
	if !d.isOutsider(user) {
		return
	}
	list, isListed := org.PendingInvitations, d.Live.IsInvited(user.Name)
	if team := h.Place.Target; team.Kind == org.OnTeam {
		list, isListed = org.InvitationsTo(team.ID), d.Live.IsInvitedTo(team.ID, user.Name)
		if !d.Live.HasTeam(team.ID) {
			return
		}
	}
	d.wish(list)
	// They may also have been removed since the refresh, if there was one. A write then invites them again, and the word
	// of an unchanged resource would only cancel what they gain.
	if isListed || (d.Hides(list) && c.Active() && !c.Writes) {
		d.Invited[user.ID] = true
		d.Before.SetRoleAt(h.Place, h.RoleName())
	}
}

// addInvitees adds everybody who is invited to a team that gains, or to an organization whose base permission rises,
// since they gain as soon as they accept. Other invitations do not count, whether or not they happen to be known.
func (d *draft) addInvitees() {
	gaining := d.gainingHolders()
	if gaining[org.AllMembers.Key()] {
		d.wish(org.PendingInvitations)
		for _, login := range d.Live.Invitees() {
			d.addInvitee(login, org.Target{Kind: org.OnWhole})
		}
	}
	gains := func(team int64) bool {
		return slices.ContainsFunc(d.After.Lineage(team), func(id int64) bool { return gaining[org.TeamKey(id)] })
	}
	teams := d.After.Teams()
	// The tree may be unread, and then only the holders themselves are known.
	for holder := range gaining {
		if team, exists := d.Live.Account(holder); exists && team.Kind == org.Team {
			teams = append(teams, team)
		}
	}
	for _, team := range teams {
		// Nobody is invited to an enterprise team through an organization.
		if d.Live.HasTeam(team.ID) && !team.IsEnterpriseTeam() && gains(team.ID) {
			d.wish(org.InvitationsTo(team.ID))
		}
	}
	for _, invitation := range d.Live.Invitations() {
		if gains(invitation.Team) {
			d.addInvitee(invitation.Login, org.Target{Kind: org.OnTeam, ID: invitation.Team})
		}
	}
}

func (d *draft) addInvitee(login string, target org.Target) {
	user := d.names.Account(d.After, org.User, resource.Ref{Name: login})
	place := org.Place{Target: target, Holder: user.Key()}
	// The plan may withdraw an invitation that a state has, or invite the same person itself.
	if d.Live.IsMember(user.ID) || d.Before.RoleAt(place) != "" || d.After.RoleAt(place) != "" {
		return
	}
	was, will := d.Before.IsMember(user.ID), d.After.IsMember(user.ID)
	if was || !will {
		d.Before.PutAccount(user)
		d.Before.SetRoleAt(place, string(org.Member))
	}
	if will || !was {
		d.After.SetRoleAt(place, string(org.Member))
	}
	d.Invited[user.ID] = true
}

// gainingHolders returns those that get a role, hold one that comes to allow more, or come below a team.
func (d *draft) gainingHolders() map[org.AccountKey]bool {
	gaining := map[org.AccountKey]bool{}
	for _, e := range d.Edits {
		if e.Outcome == Changed && e.Holder.Kind != org.User && d.Raises(e) {
			gaining[e.Holder.Key()] = true
		}
	}
	widened := map[string]bool{}
	for _, edit := range d.Roles {
		if edit.Action != Update || edit.Added().Empty() {
			continue
		}
		for _, holder := range d.After.DirectHolders(edit.After) {
			gaining[holder.Key()] = true
		}
		if edit.After.Kind == rbac.Repository {
			widened[rbac.Fold(edit.After.Name)] = true
		}
	}
	if len(widened) == 0 {
		return gaining
	}
	for _, repository := range d.After.Repositories() {
		for _, g := range d.After.RepositoryGrants(repository.ID) {
			if widened[rbac.Fold(g.Role)] {
				gaining[g.Key()] = true
			}
		}
	}
	return gaining
}
