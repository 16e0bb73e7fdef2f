package org

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// The edits in this package serve both to record what was read from GitHub and to apply what a plan would do.
// No edit marks a part as known; only Mark does.

// SetBase sets what every member has on every repository.
func (o *Organization) SetBase(base rbac.BaseRole) { o.base = base }

// PutRole adds or redefines a role. The grants of a repository role follow it to a new name.
func (o *Organization) PutRole(role rbac.Role) {
	if old, existed := o.roles[KeyOf(role)]; existed && role.Kind == rbac.Repository {
		o.redirectGrants(old, role.Name, role.Base)
	}
	o.roles[KeyOf(role)] = role
}

// DeleteRole removes an organization role with its grants. The holders of a repository role fall back to its base
// role: GitHub's API description says so, and that is more than the base permission that its guide promises.
func (o *Organization) DeleteRole(key RoleKey) {
	if key.Kind == rbac.Organization {
		maps.DeleteFunc(o.grants, func(g Grant, _ bool) bool { return g.RoleID == key.ID })
		maps.DeleteFunc(o.inherited, func(g Grant, _ []string) bool { return g.RoleID == key.ID })
	} else if role, exists := o.roles[key]; exists {
		o.redirectGrants(role, string(role.Base), role.Base)
	}
	delete(o.roles, key)
}

// PutAccount records the name of a team or user, without making a user a member.
func (o *Organization) PutAccount(a Account) {
	old, known := o.accounts[a.Key()]
	if known && old == a {
		return
	}
	// After a rename, the old name is free, unless another account has taken it already.
	if oldName := nameOf(a.Kind, old.Name); o.byName[oldName] == a.ID {
		delete(o.byName, oldName)
	}
	o.accounts[a.Key()] = a
	o.byName[nameOf(a.Kind, a.Name)] = a.ID
}

// NoteAccount is PutAccount for what a state says, which gives way to whatever is known of that id or that name.
func (o *Organization) NoteAccount(a Account) {
	if _, known := o.accounts[a.Key()]; known {
		return
	}
	o.accounts[a.Key()] = a
	if name := nameOf(a.Kind, a.Name); o.byName[name] == 0 {
		o.byName[name] = a.ID
	}
}

// SetNodeID records the id by which GraphQL, and so a branch protection, names a team or user.
func (o *Organization) SetNodeID(account AccountKey, id string) { o.nodeIDs[account] = id }

// AddToOrganization adds a team, or makes a user a member.
func (o *Organization) AddToOrganization(a Account) {
	o.PutAccount(a)
	if a.Kind == User {
		o.members[a.ID] = true
	}
}

// AddOwner makes a user an owner.
func (o *Organization) AddOwner(user Account) {
	o.AddToOrganization(user)
	o.owners[user.ID] = true
}

// RemoveOwner makes an owner an ordinary member.
func (o *Organization) RemoveOwner(user int64) { delete(o.owners, user) }

// RemoveMember takes a user out of the organization, its teams and its roles.
// Their own grants on repositories stay, since GitHub does not promise that those end with a membership.
func (o *Organization) RemoveMember(user int64) {
	delete(o.members, user)
	delete(o.owners, user)
	for _, t := range o.teams {
		delete(t.members, user)
	}
	for role := range o.roles {
		if role.Kind == rbac.Organization {
			delete(o.grants, userGrant(role.ID, user))
			delete(o.inherited, userGrant(role.ID, user))
		}
	}
}

// AddHolder records an entry of GitHub's list of a role's holders.
func (o *Organization) AddHolder(role int64, h Holder) {
	o.AddToOrganization(h.Account)
	g := h.GrantOf(role)
	if h.Direct {
		o.grants[g] = true
	}
	if len(h.InheritedFrom) > 0 {
		o.inherited[g] = h.InheritedFrom
	} else if h.Inherited {
		o.inherited[g] = []string{UnnamedTeam}
	}
}

// UnnamedTeam stands for a team that GitHub says gives a role and does not name.
const UnnamedTeam = "(unnamed team)"

// Give adds a grant.
func (o *Organization) Give(g Grant) { o.grants[g] = true }

// Revoke removes a grant. If it is a team's grant, those whom GitHub listed as inheriting the role
// from that team lose it too.
func (o *Organization) Revoke(g Grant) {
	delete(o.grants, g)
	if g.Kind != Team {
		return
	}
	slug := o.accounts[g.Holder()].Name
	for heir, slugs := range o.inherited {
		if heir.RoleID == g.RoleID && slices.Contains(slugs, slug) {
			o.inherited[heir] = rbac.Without(slugs, []string{slug})
		}
	}
}
