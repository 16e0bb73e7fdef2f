package github

import (
	"context"
	"time"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Roles returns every role of a kind, as it is after this process's writes.
func (v *View) Roles(ctx context.Context, kind rbac.Scope) (org.Roles, error) {
	return v.Names().Roles(ctx, kind)
}

// Role finds a role by id. written is when it was last written, if known: a list may lag behind that.
func (v *View) Role(ctx context.Context, kind rbac.Scope, id int64, written time.Time) (rbac.Role, bool, error) {
	return v.roleAfterLag(ctx, rbac.Role{Kind: kind, ID: id}, written, func(rbac.Role) bool { return true })
}

// RoleSince finds a role by id in a list that shows, or has had time to show, the definition that was written.
func (v *View) RoleSince(ctx context.Context, expected rbac.Role, written time.Time) (rbac.Role, bool, error) {
	return v.roleAfterLag(ctx, expected, written, expected.Matches)
}

// roleAfterLag prefers this process's own write of the role. Otherwise it reads the list again
// until isCurrent accepts the role, or the time that a list may lag has passed.
func (v *View) roleAfterLag(
	ctx context.Context, sought rbac.Role, written time.Time, isCurrent func(rbac.Role) bool,
) (rbac.Role, bool, error) {
	if w := v.writes.role(sought.Kind, sought.ID); w.role.ID != 0 {
		return w.role, !w.deleted, nil
	}
	listed, err := valueOf(v.roles.of(sought.Kind).afterLag(ctx, written, func(listed []rbac.Role) bool {
		role, found := org.Roles(listed).ByID(sought.ID)
		return found && isCurrent(role)
	}))
	role, found := org.Roles(listed).ByID(sought.ID)
	return role, found, err
}

// FormerRole returns the organization role that had a name until this process renamed it.
func (v *View) FormerRole(name string) (rbac.Role, bool) { return v.writes.formerRole(name) }

// RoleToAssign returns the organization role that a name means now.
// It tries again for a few seconds, because GitHub may list a new role late.
func (v *View) RoleToAssign(ctx context.Context, name string) (rbac.Role, error) {
	// Applied to no list, the write log gives just the roles that this process wrote.
	if written := v.writes.applyToRoles(rbac.Organization, nil); len(written.Named(name)) > 0 {
		return written.One(name)
	}
	listed, err := readUntil(ctx, v.roles.of(rbac.Organization), func(listed []rbac.Role) bool {
		return len(v.writes.applyToRoles(rbac.Organization, listed).Named(name)) > 0
	})
	if err != nil {
		return rbac.Role{}, err
	}
	return v.writes.applyToRoles(rbac.Organization, listed).One(name)
}
