package github

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"terraform-provider-ghroles/internal/access"
)

type wireRoleChange struct {
	Name        string          `json:"name"`
	Description string          `json:"description"`
	BaseRole    access.BaseRole `json:"base_role,omitempty"`
	// Permissions is always sent: left out of an update, the old ones stay.
	Permissions []string `json:"permissions"`
}

func changeTo(r access.Role) *wireRoleChange {
	return &wireRoleChange{Name: r.Name, Description: r.Description, BaseRole: r.Base, Permissions: access.SortedSet(r.Permissions)}
}

// CreateRole creates a custom role and returns it as GitHub stored it.
func (o *Org) CreateRole(ctx context.Context, want access.Role) (access.Role, error) {
	if err := o.writing.take(ctx); err != nil {
		return access.Role{}, err
	}
	defer o.writing.release()
	list := o.roles.of(want.Kind)
	listed, err := valueOf(list.recent(ctx))
	if err != nil {
		return access.Role{}, err
	}
	before := o.ledger.overRoles(want.Kind, listed)

	// When an answer is lost, only a role that is new and is what was sent can be ours.
	var created access.Role
	found := false
	shows := func(listed []access.Role) bool {
		created, found = o.ledger.overRoles(want.Kind, listed).find(func(r access.Role) bool {
			_, old := before.ByID(r.ID)
			return !old && r.Origin == access.Custom && want.Matches(r)
		})
		return found
	}
	look := func(ctx context.Context) error {
		_, err := list.fresh(ctx)
		if err == nil {
			_, err = list.settled(ctx, o.Now(), shows)
		}
		return err
	}

	body := changeTo(want)
	if want.Base == access.None {
		body.BaseRole = "" // "none" is refused on create
	}
	var got wireRole
	_, err = o.api.do(ctx, call{
		op: fmt.Sprintf("create %s role %q", want.Kind, want.Name), method: http.MethodPost, body: body,
		into: &got,
		locate: func(ctx context.Context, maybeDone bool) ([]string, error) {
			if maybeDone {
				if err := look(ctx); err != nil || found {
					return nil, err
				}
			}
			return o.path(roleRoute(want.Kind)), nil
		},
	})
	switch {
	case Uncertain(err):
		if look(ctx) != nil || !found {
			return access.Role{}, errors.Join(err, errors.New("if the role was created all the same, the next plan finds its name taken and prints the import block"))
		}
	case err != nil:
		return access.Role{}, o.explainPlan(ctx, err)
	case !found:
		created = got.role(want.Kind)
	}
	o.ledger.recordRole(roleWrite{role: created, createdAt: o.Now(), unassigned: true})
	return created, nil
}

// UpdateRole replaces a custom role's definition and returns it as GitHub stored it.
func (o *Org) UpdateRole(ctx context.Context, want access.Role) (access.Role, error) {
	if err := o.writing.take(ctx); err != nil {
		return access.Role{}, err
	}
	defer o.writing.release()
	var got wireRole
	_, err := o.api.do(ctx, call{
		op: fmt.Sprintf("update %s role %q", want.Kind, want.Name), method: http.MethodPatch,
		path: o.path(roleRoute(want.Kind), formatID(want.ID)), body: changeTo(want),
		into: &got,
	})
	if err != nil {
		return access.Role{}, o.explainPlan(ctx, err)
	}
	updated := got.role(want.Kind)
	o.ledger.recordRole(roleWrite{role: updated})
	return updated, nil
}

// DeleteRole deletes a custom role. One that is already gone is a success.
func (o *Org) DeleteRole(ctx context.Context, role access.Role) error {
	if err := o.writing.take(ctx); err != nil {
		return err
	}
	defer o.writing.release()
	_, err := o.api.do(ctx, call{
		op: fmt.Sprintf("delete %s role %q", role.Kind, role.Name), method: http.MethodDelete,
		path: o.path(roleRoute(role.Kind), formatID(role.ID)),
	})
	// A weak token gets a 404 too, so only the list proves that the role is gone.
	if hasStatus(err, http.StatusNotFound) || Uncertain(err) {
		err = confirm(ctx, o.roles.of(role.Kind), err, func(listed []access.Role) bool {
			_, still := Roles(listed).ByID(role.ID)
			return !still
		})
	}
	if err == nil {
		o.ledger.recordRole(roleWrite{role: role, deleted: true})
	}
	return err
}

// confirm clears a write's failure if a new reading of the list shows what the write was for.
func confirm[T any](ctx context.Context, list *cached[T], failure error, done func(T) bool) error {
	if _, err := list.fresh(ctx); err != nil {
		return failure
	}
	if s, err := list.settled(ctx, list.clock.Now(), done); err != nil || !done(s.value) {
		return failure
	}
	return nil
}
