package github

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

var errMayExist = errors.New(
	"if the role was created all the same, the next plan finds its name taken and prints the import block",
)

// CreateRole creates a custom role and returns it as GitHub stored it.
func (v *View) CreateRole(ctx context.Context, want rbac.Role) (rbac.Role, error) {
	if err := v.writing.Acquire(ctx, 1); err != nil {
		return rbac.Role{}, err
	}
	defer v.writing.Release(1)
	listed, err := valueOf(v.roles.of(want.Kind).fresh(ctx))
	if err != nil {
		return rbac.Role{}, err
	}
	before := v.writes.applyToRoles(want.Kind, listed)

	var created rbac.Role
	found := false
	got, err := api.Do(ctx, v.client, api.Call[*wireRole]{
		Op:    fmt.Sprintf("create %s role %q", want.Kind, want.Name),
		Write: true,
		Send:  v.postRole(want),
		Valid: validRole,
		Prepare: func(ctx context.Context, maybeDone bool) (done bool, err error) {
			if maybeDone {
				created, found, err = v.findCreated(ctx, want, before)
			}
			return found, err
		},
	})
	switch {
	case api.Uncertain(err):
		var lookErr error
		created, found, lookErr = v.findCreated(ctx, want, before)
		if lookErr != nil || !found {
			return rbac.Role{}, errors.Join(err, errMayExist)
		}
	case err != nil:
		return rbac.Role{}, v.explainRefusal(ctx, err)
	case !found:
		created = roleFrom(got, want.Kind)
	}
	v.writes.recordRole(roleWrite{role: created, createdAt: v.Now(), unassigned: true})
	return created, nil
}

// findCreated looks for the role of a create whose answer was lost.
// Only a role that was not there before, and is exactly what was sent, can be that one.
func (v *View) findCreated(ctx context.Context, want rbac.Role, before org.Roles) (rbac.Role, bool, error) {
	isOurs := func(r rbac.Role) bool {
		_, existed := before.ByID(r.ID)
		return !existed && r.Origin == rbac.Custom && want.Matches(r)
	}
	listed, err := readUntil(ctx, v.roles.of(want.Kind), func(listed []rbac.Role) bool {
		return slices.ContainsFunc(v.writes.applyToRoles(want.Kind, listed), isOurs)
	})
	if err != nil {
		return rbac.Role{}, false, err
	}
	created, found := v.writes.applyToRoles(want.Kind, listed).Find(isOurs)
	return created, found, nil
}

// UpdateRole sends an edit, and returns the role as GitHub stored it.
// recorded is the role as state has it, and written when it was last written.
func (v *View) UpdateRole(
	ctx context.Context, recorded rbac.Role, edit rbac.Edit, written time.Time,
) (rbac.Role, error) {
	if edit.IsEmpty() {
		return recorded, nil
	}
	if err := v.writing.Acquire(ctx, 1); err != nil {
		return rbac.Role{}, err
	}
	defer v.writing.Release(1)
	body := &rolePatch{Name: edit.Name, Description: edit.Description, BaseRole: edit.Base}
	got, err := api.Do(ctx, v.client, api.Call[*wireRole]{
		Op:    fmt.Sprintf("update %s role %q", recorded.Kind, recorded.Name),
		Write: true,
		Send:  v.patchRole(recorded, body),
		Valid: validRole,
		Prepare: func(ctx context.Context, _ bool) (done bool, err error) {
			if edit.TouchesPermissions() {
				body.Permissions, err = v.permissionsAfter(ctx, recorded, edit, written)
			}
			return false, err
		},
	})
	if err != nil {
		return rbac.Role{}, v.explainRefusal(ctx, err)
	}
	updated := roleFrom(got, recorded.Kind)
	v.writes.recordRole(roleWrite{role: updated, formerName: recorded.Name})
	return updated, nil
}

// permissionsAfter applies an edit to the permissions that the role has now,
// because GitHub takes only the whole list.
func (v *View) permissionsAfter(
	ctx context.Context, recorded rbac.Role, edit rbac.Edit, written time.Time,
) ([]string, error) {
	if _, err := v.roles.of(recorded.Kind).fresh(ctx); err != nil {
		return nil, err
	}
	current, found, err := v.RoleSince(ctx, recorded, written)
	if err == nil && !found {
		err = errors.New("it no longer exists. Plan again")
	}
	return edit.PermissionsAfter(current.Permissions), err
}

// DeleteRole deletes a custom role. One that is already gone is a success.
func (v *View) DeleteRole(ctx context.Context, role rbac.Role) error {
	if err := v.writing.Acquire(ctx, 1); err != nil {
		return err
	}
	defer v.writing.Release(1)
	_, err := api.Do(ctx, v.client, api.Call[api.NoContent]{
		Op:    fmt.Sprintf("delete %s role %q", role.Kind, role.Name),
		Write: true,
		Send:  v.deleteRole(role),
	})
	// A weak token gets a 404 too, so only the list proves that the role is gone.
	if api.HasStatus(err, http.StatusNotFound) || api.Uncertain(err) {
		err = confirm(ctx, v.roles.of(role.Kind), err, func(listed []rbac.Role) bool {
			_, still := org.Roles(listed).ByID(role.ID)
			return !still
		})
	}
	if err == nil {
		v.writes.recordRole(roleWrite{role: role, deleted: true})
	}
	return err
}

// confirm clears a write's failure if a new reading of the list shows what the write was for.
func confirm[T any](ctx context.Context, list *cached[T], failure error, shows func(T) bool) error {
	var listed T
	var err error
	if api.InOutage(failure) {
		// Waiting for a list that may lag would hold up every write of the apply in turn.
		listed, err = valueOf(list.fresh(ctx))
	} else {
		listed, err = readUntil(ctx, list, shows)
	}
	if err != nil || !shows(listed) {
		return failure
	}
	return nil
}
