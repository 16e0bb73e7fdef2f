package github

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Inventory reads every role of both kinds, and the holders of the organization roles.
func (r *Reader) Inventory(ctx context.Context) (*org.Organization, error) {
	o := org.New(r.Name())
	err := r.Fill(ctx, o, func() org.Needs {
		return org.Needs{
			Required: append(org.AllHolders(o.Roles(rbac.Organization)), org.RolesOf(rbac.Organization)),
			Optional: []org.Part{org.RolesOf(rbac.Repository)},
		}
	})
	if err != nil {
		return o, err
	}
	return o, r.ExcuseRepositoryRoles(ctx, o)
}

// ExcuseRepositoryRoles decides what it means that GitHub withheld the list of repository roles:
//
//   - If the billing plan is hidden, and may be one without custom roles, the list stays hidden.
//   - Otherwise the credentials are too weak, which is an error.
func (r *Reader) ExcuseRepositoryRoles(ctx context.Context, o *org.Organization) error {
	part := org.RolesOf(rbac.Repository)
	if o.Knows(part) {
		return nil
	}
	_, err := r.Roles(ctx, rbac.Repository)
	profile, profileErr := r.Profile(ctx)
	planIsHidden := profileErr == nil && profile.plan == ""
	isCloud := r.client.ServerVersion() == ""
	mayLackThem := planIsHidden && isCloud && len(o.Roles(rbac.Organization).Custom()) == 0
	if mayLackThem && api.HasStatus(err, http.StatusNotFound) {
		return nil
	}
	return cmp.Or(err, errors.New("GitHub refused the list of repository roles, and then gave it. Run again"))
}
