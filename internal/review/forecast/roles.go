package forecast

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
)

// RoleEdit is what a resource does with the definition of a role of either kind. A side that does not exist is zero.
type RoleEdit struct {
	Outcome Outcome
	// Action is set if the outcome is Changed.
	Action Action
	terraform.Instance
	Recorded, Before, After rbac.Role
}

// Added returns what the role allows only afterwards.
func (e RoleEdit) Added() rbac.Access {
	return rbac.RoleAccessWithUnlisted(e.After).Beyond(rbac.RoleAccessWithUnlisted(e.Before))
}

// Adopts returns what the role allows before and after the apply, and no state recorded.
func (e RoleEdit) Adopts() rbac.Access {
	kept := rbac.RoleAccessWithUnlisted(e.Before).Common(rbac.RoleAccessWithUnlisted(e.After))
	return kept.Beyond(rbac.RoleAccessWithUnlisted(e.Recorded))
}

// Restores reports whether a state had some of what the role allows only afterwards.
func (e RoleEdit) Restores() bool {
	recordedAndPlanned := rbac.RoleAccessWithUnlisted(e.Recorded).Common(rbac.RoleAccessWithUnlisted(e.After))
	return !recordedAndPlanned.Beyond(rbac.RoleAccessWithUnlisted(e.Before)).Empty()
}

// ReachesHolders reports whether the edit changes what those who hold the role today can do.
func (e RoleEdit) ReachesHolders() bool {
	if e.Action == Update {
		return !e.Added().Empty() || !(RoleEdit{Before: e.After, After: e.Before}).Added().Empty()
	}
	return e.Action == Delete || e.Action == Replace
}

func actionOf(c *change) Action {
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

func (d *draft) applyRoles() {
	all := group.Where(d.changes, func(c *change) bool { return c.Latest() != nil && c.Latest().Role != nil })
	for _, c := range group.Where(all, (*change).Active) {
		edit := RoleEdit{Instance: c.Instance}
		if c.Before != nil {
			edit.Before = c.Before.Role.Role
			if live, found := d.Before.Role(org.KeyOf(edit.Before)); found && !record.IsOpaque(live) {
				edit.Before = live
			}
			edit.Recorded, _ = d.Recorded.Role(org.KeyOf(edit.Before))
		} else if c.Recorded != nil {
			edit.Recorded = c.Recorded.Role.Role
		}
		if c.Writes || c.Deletes {
			d.editRole(c, edit)
		}
		d.findGovernance(c, edit, all)
	}
	d.findPassedRoleNames()
}

// findPassedRoleNames finds the names that can mean two repository roles, since nothing orders a grant and a rename.
func (d *draft) findPassedRoleNames() {
	givenUp := map[string]bool{}
	for _, e := range d.Roles {
		if e.Action == Update && e.Before.Kind == rbac.Repository && !rbac.SameName(e.Before.Name, e.After.Name) {
			givenUp[rbac.Fold(e.Before.Name)] = true
		}
	}
	d.passedRoleNames = map[string]bool{}
	for _, role := range d.After.Roles(rbac.Repository) {
		d.passedRoleNames[rbac.Fold(role.Name)] = givenUp[rbac.Fold(role.Name)]
	}
}

func (d *draft) editRole(c *change, edit RoleEdit) {
	edit.Action = actionOf(c)
	if c.Deletes {
		d.After.DeleteRole(org.KeyOf(edit.Before))
	}
	if c.Deletes && edit.Before.Kind == rbac.Organization {
		d.deletedRoles[edit.Before.ID] = c.Instance
	}
	if c.Writes {
		edit.After = d.plannedRole(c, edit)
		d.After.PutRole(edit.After)
		d.writtenRoles[edit.After.Kind][c.key()] = edit.After.ID
		if unknown := rbac.Without(c.After.Role.Unknown, []string{"name"}); len(unknown) > 0 {
			d.Doubts = append(d.Doubts, *doubtOf(c, AnyAccess, unknown...))
		}
	}
	if edit.ReachesHolders() && edit.Before.Kind == rbac.Organization {
		d.require(org.AllHolders(org.Roles{edit.Before})...)
	}
	d.Roles = append(d.Roles, edit)
}

// plannedRole keeps of the old role what is unknown in the new: that is a doubt of its own, and no loss.
func (d *draft) plannedRole(c *change, edit RoleEdit) rbac.Role {
	role := c.After.Role.Role
	role.Name = cmp.Or(role.Name, record.UnknownName)
	if role.ID == 0 {
		role.ID = d.inventFor(c)
	}
	if slices.Contains(c.After.Role.Unknown, "base_role") && c.Before != nil {
		role.Base = edit.Before.Base
	}
	if slices.Contains(c.After.Role.Unknown, "permissions") {
		role.Permissions = rbac.SortedSet(slices.Concat(role.Permissions, edit.Before.Permissions))
	}
	// This provider sends only what its plan changes; integrations/github sends the whole role.
	if edit.Action == Update && !c.Official() {
		return rbac.EditBetween(c.Before.Role.Role, role).ApplyTo(edit.Before)
	}
	return role
}

// findGovernance finds a role that is adopted, forgotten although nothing else manages it, or deleted although
// something does.
func (d *draft) findGovernance(c *change, edit RoleEdit, all []*change) {
	if c.Before == nil {
		return
	}
	isKept := slices.ContainsFunc(all, func(other *change) bool {
		if other.After == nil || other == c || other.After.Role.Kind != edit.Before.Kind {
			return false
		}
		role := other.After.Role
		return role.ID == edit.Before.ID || (role.ID == 0 && rbac.SameName(role.Name, edit.Before.Name))
	})
	switch {
	case c.Deletes && isKept:
		edit.Outcome = Contested
	case c.Forgets && !isKept:
		edit.Outcome = Released
	case !c.Deletes && !c.Forgets && c.Recorded != c.Before:
		edit.Outcome = Adopted
		edit.After = c.After.Role.Role
	default:
		return
	}
	d.Roles = append(d.Roles, edit)
}

// KnowsRepositoryHolders reports whether every repository was searched for the holders of repository roles.
func (f Forecast) KnowsRepositoryHolders() bool {
	return f.SearchedRepositories() && f.Live.SeesEveryRepository()
}

// SearchedRepositories reports whether the repositories were searched for grants, as far as the credentials allow.
func (f Forecast) SearchedRepositories() bool {
	return !f.Offline && !f.Live.Lacks(f.Live.EveryGrant())
}
