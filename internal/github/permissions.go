package github

import (
	"context"
	"errors"
	"fmt"

	"terraform-provider-ghroles/internal/access"
)

// Permissions returns the names and labels of the permissions that the organization offers in a scope.
func (o *Org) Permissions(ctx context.Context, scope access.Scope) ([]access.Permission, error) {
	return valueOf(o.permissions.of(scope).get(ctx))
}

// Catalog returns the embedded catalog with the organization's own lists laid over it.
// A list that cannot be read is reported, and the catalog stands in for it.
func (o *Org) Catalog(ctx context.Context, scopes ...access.Scope) (access.Catalog, error) {
	catalog := access.Builtin()
	var failures []error
	for _, scope := range scopes {
		if listed, err := o.Permissions(ctx, scope); err != nil {
			failures = append(failures, err)
		} else {
			catalog = catalog.WithLive(scope, listed)
		}
	}
	return catalog, errors.Join(failures...)
}

type wirePermission struct {
	Name        string `json:"name"`
	Description string `json:"description"`
}

func (w wirePermission) whole() bool { return w.Name != "" }

func (o *Org) loadPermissions(ctx context.Context, scope access.Scope) ([]access.Permission, int, error) {
	var got []wirePermission
	_, err := o.api.do(ctx, call{
		op: fmt.Sprintf("list the %s permissions of %s", scope, o.name), path: o.path(string(scope) + "-fine-grained-permissions"),
		into: &got, whole: func() bool { return len(got) > 0 && allWhole(got) },
	})
	listed := make([]access.Permission, len(got))
	for i, w := range got {
		listed[i] = access.Permission{Name: w.Name, Scope: scope, Label: w.Description}
	}
	return listed, 1, o.explainPlan(ctx, err)
}
