package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// This file adds to Before what GitHub's lists do not show, and only the plan tells.

// assumeRole takes the plan's word for a role whose list was not read.
func (d *draft) assumeRole(role *resource.Role) {
	if role != nil && !d.Live.Knows(org.RolesOf(role.Kind)) {
		d.Before.PutRole(role.Role)
	}
}

// assumeUnseen takes the plan's word for each place that the review cannot see.
func (d *draft) assumeUnseen() {
	edited := d.editedRepositoryRoles()
	for _, c := range d.changes {
		for _, h := range c.had {
			// The plan's word may be out of date, so where it would only cancel a gain it does not count.
			matters := c.Active() || edited[rbac.Fold(h.RoleName())]
			place := h.Place
			switch {
			case d.Offline || h.IsPending || place.Target.Kind == org.OnProtection || place.Holder.Kind == org.Group:
				d.Before.SetRoleAt(place, h.RoleName())
			case place.Target.Kind == org.OnOneRepository && matters:
				d.assumeOnRepository(c, h)
			}
		}
	}
}

// editedRepositoryRoles returns the folded names of the repository roles that the plan may make allow more or less.
func (d *draft) editedRepositoryRoles() map[string]bool {
	names := map[string]bool{}
	for _, c := range d.active {
		if c.Before != nil && c.Before.Role != nil && c.Before.Role.Kind == rbac.Repository {
			edit := RoleEdit{Action: actionOf(c), Before: c.Before.Role.Role}
			if c.Writes {
				edit.After = c.After.Role.Role
			}
			names[rbac.Fold(edit.Before.Name)] = (c.Writes || c.Deletes) && edit.ReachesHolders()
		}
	}
	return names
}

// assumeOnRepository counts a grant if the repository's list is withheld, or if its invitation is pending.
// integrations/github records an invitation as a grant, and GitHub's list of collaborators does not have it.
func (d *draft) assumeOnRepository(c *change, h record.Held) {
	place := h.Place
	repository, _ := d.Before.Repository(place.Target.ID)
	if !d.readGrantsOn(repository, place.Holder.Kind) {
		d.Before.SetRoleAt(place, h.RoleName())
		return
	}
	if place.Holder.Kind != org.User || d.Before.RoleAt(place) != "" {
		return
	}
	invitations := org.InvitationsOn(repository.Name)
	d.wish(invitations)
	invitation, isListed := d.Live.InvitationOn(repository.ID, h.Grant.Holder.Name)
	switch isPending := isListed && !invitation.Expired; {
	case isPending && c.Writes:
		d.Before.SetRoleAt(place, string(rbac.BaseRoleFromAPI(invitation.Role)))
	case isPending || (d.Hides(invitations) && !c.Writes):
		// GitHub's description lets an invitation name only a level, so only the state shows its custom role.
		d.Before.SetRoleAt(place, h.RoleName())
	}
}

// assumeOpenWays gives the actors of a new restriction their way before the apply too, since it was open to all.
func (d *draft) assumeOpenWays(c *change) {
	for _, w := range c.wants {
		if d.isOpenWay(w.Target, c.Before) && w.doubt == nil {
			holder, _ := d.After.Account(w.Holder)
			d.Before.NoteAccount(holder)
			d.Before.SetRoleAt(w.Place, w.role)
			d.Recorded.SetRoleAt(w.Place, w.role)
		}
	}
}

// isOpenWay reports whether a target is a way that one side of a protection leaves open to all. Rulesets add up, so a
// new one binds its actors no less than before. A new branch protection may displace one that bound them.
func (d *draft) isOpenWay(target org.Target, side *resource.Declaration) bool {
	if target.Kind != org.OnProtection {
		return false
	}
	way := d.Ways[target.ID].Way
	if side == nil {
		return way != resource.ForcePushWay && way != resource.PullRequestWay
	}
	return !slices.Contains(side.Protection.Restricts, way)
}
