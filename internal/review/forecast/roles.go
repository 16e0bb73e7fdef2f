package forecast

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

type roleChange = terraform.Change[terraform.Role]

func applyRoles(d *draft, changes []roleChange) {
	for _, c := range changes {
		if c.Recorded != nil {
			d.RecordedRoles[org.KeyOf(c.Recorded.Role)] = c.Recorded.Role
		}
		if c.Writes || c.Deletes {
			editRole(d, c)
		}
	}
	for _, c := range changes {
		findAdoptedRole(d, c)
		findAbandonedRole(d, c, changes)
	}
}

func actionOf(c roleChange) Action {
	switch {
	case c.Before == nil:
		return Create
	case !c.Writes:
		return Delete
	case c.Deletes:
		return Replace
	}
	return Update
}

func editRole(d *draft, c roleChange) {
	edit := RoleEdit{Action: actionOf(c), Instance: c.Instance}
	if c.Before != nil {
		edit.Before = d.liveRole(c.Before.Role)
	}
	if c.Deletes {
		d.After.DeleteRole(org.KeyOf(edit.Before))
	}
	if c.Writes {
		edit.After = plannedRole(d, c, edit)
		d.After.PutRole(edit.After)
		if edit.After.Kind == rbac.Organization {
			d.plannedRoles[keyOf(c.Instance)] = edit.After.ID
		}
		if unknown := rbac.Without(c.After.Unknown, []string{"name"}); len(unknown) > 0 {
			effect := Effect{Event: Undecided, Address: c.Address, Role: edit.After}
			d.Doubts = append(d.Doubts, Doubt{Effect: effect, Unknown: unknown, Obstacle: c.Obstacle})
		}
		d.doubtOrganization(c.Instance, edit.After)
	}
	if edit.ReachesHolders() && edit.Before.Kind == rbac.Organization {
		d.require(org.AllHolders(org.Roles{edit.Before})...)
	}
	d.Roles = append(d.Roles, edit)
}

// plannedRole keeps of the old role what is unknown in the new: that is a doubt of its own, and no loss.
func plannedRole(d *draft, c roleChange, edit RoleEdit) rbac.Role {
	role := c.After.Role
	role.Name = cmp.Or(role.Name, UnknownName)
	if role.ID == 0 {
		role.ID = d.invent("planned role", fmt.Sprint(keyOf(c.Instance)))
	}
	if c.After.IsUnknown("base_role") && c.Before != nil {
		role.Base = edit.Before.Base
	}
	if c.After.IsUnknown("permissions") {
		role.Permissions = rbac.SortedSet(slices.Concat(role.Permissions, edit.Before.Permissions))
	}
	// This provider sends only what its plan changes; integrations/github sends the whole role.
	if edit.Action == Update && !c.Official() {
		return rbac.EditBetween(c.Before.Role, role).ApplyTo(edit.Before)
	}
	return role
}

// findAdoptedRole finds what a role allows on GitHub, no state recorded, and the plan keeps.
func findAdoptedRole(d *draft, c roleChange) {
	stays := c.Before != nil && c.After != nil && !c.Deletes
	if !stays || c.Recorded == c.Before {
		return
	}
	live := d.liveRole(c.Before.Role)
	kept := rbac.RoleAccessWithUnlisted(live).Common(rbac.RoleAccessWithUnlisted(c.After.Role))
	adopted := kept.Beyond(rbac.RoleAccessWithUnlisted(d.RecordedRoles[org.KeyOf(live)]))
	if !adopted.Empty() {
		d.Adopted = append(d.Adopted, Effect{Event: RoleWidens, Address: c.Address, Role: live, Access: adopted})
	}
}

// findAbandonedRole finds a role that is forgotten although nothing else manages it, or deleted although
// something does.
func findAbandonedRole(d *draft, c roleChange, all []roleChange) {
	if c.Before == nil || (!c.Deletes && !c.Forgets) {
		return
	}
	role := d.liveRole(c.Before.Role)
	kept := slices.ContainsFunc(all, func(other roleChange) bool {
		if other.After == nil || other.Instance == c.Instance || other.After.Kind != role.Kind {
			return false
		}
		takesName := other.After.ID == 0 && rbac.SameName(other.After.Name, role.Name)
		return other.After.ID == role.ID || takesName
	})
	if c.Deletes && kept {
		d.Conflicts = append(d.Conflicts, Effect{Event: Contested, Address: c.Address, Role: role})
	}
	if c.Forgets && !kept {
		d.Released = append(d.Released, Effect{Event: Forgotten, Address: c.Address, Role: role})
	}
}
