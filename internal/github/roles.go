package github

import (
	"context"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Roles returns every role of a kind.
func (r *Reader) Roles(ctx context.Context, kind rbac.Scope) (org.Roles, error) {
	listed, err := valueOf(r.roles.of(kind).meeting(ctx, r.since, r.recent.expectRoles(kind)))
	return slices.Clone(listed), err
}

// RolesIncluding returns every role of a kind, for a caller that seeks one of them. During an apply another
// provider may have just created that role, so a View's ReaderSince gives it as long to appear as a list may lag.
func (r *Reader) RolesIncluding(ctx context.Context, kind rbac.Scope, sought func(rbac.Role) bool) (org.Roles, error) {
	expected := r.recent.expectRoles(kind)
	if r.since != 0 {
		shows := func(listed []rbac.Role) bool { return slices.ContainsFunc(listed, sought) }
		expected = append(expected, expectation[[]rbac.Role]{written: r.Now(), shows: shows})
	}
	listed, err := valueOf(r.roles.of(kind).meeting(ctx, r.since, expected))
	return slices.Clone(listed), err
}

// RoleLimit returns how many custom roles of a kind GitHub documents for this server.
// It is exact once any answer has been read.
func (r *Reader) RoleLimit(kind rbac.Scope) int {
	var major, minor int
	_, err := fmt.Sscanf(r.client.ServerVersion(), "%d.%d", &major, &minor)
	isOlderServer := err == nil && major == 3 && minor < 19
	switch {
	case !isOlderServer:
		return 20
	case kind == rbac.Organization:
		return 10
	default:
		return 5
	}
}
