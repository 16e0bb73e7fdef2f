package github

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// The grant routes take names, and a name can pass to another team or user at any moment.
// So each attempt first asks GitHub whom the name stands for.

// Recipient is who gets a role: the account with this id.
type Recipient struct {
	org.Account
	// NewName is set when the id comes from looking the name up, and not from an earlier grant. If
	// the name has since passed to another account, it is not clear which is meant, and neither gets the role.
	NewName bool
}

// goneError says that a team or user is not in the organization.
type goneError struct{ error }

func (e goneError) Unwrap() error { return e.error }

// HolderGone reports whether a grant failed because its team or user is not in the organization.
func HolderGone(err error) bool { return errors.As(err, new(goneError)) }

// ErrInvited says that a user cannot be given a role yet, because GitHub gives roles only to members.
var ErrInvited = errors.New("the user has not accepted the invitation to the organization yet")

// Grant gives a role.
func (v *View) Grant(ctx context.Context, role rbac.Role, to Recipient) error {
	if err := v.writing.Acquire(ctx, 1); err != nil {
		return err
	}
	defer v.writing.Release(1)
	v.writes.beginGrant(role.ID)
	sentTo, err := v.put(ctx, role, to)

	// A role that was created a moment ago may not have reached every route.
	settles := v.writes.role(rbac.Organization, role.ID).createdAt.Add(lagWindow)
	for api.HasStatus(err, http.StatusNotFound) && !api.Uncertain(err) && v.Now().Before(settles) {
		if err := v.client.Clock().SleepUntil(ctx, v.Now().Add(time.Second)); err != nil {
			return err
		}
		sentTo, err = v.put(ctx, role, to)
	}
	if api.Uncertain(err) {
		list := v.holders.of(holderList{role: role.ID, kind: to.Kind})
		err = confirm(ctx, list, err, func(listed holders) bool { return listed.byID[to.ID].Direct })
	} else if api.HasStatus(err, http.StatusNotFound, http.StatusUnprocessableEntity) {
		sentTo, err = v.afterRefusedGrant(ctx, role, sentTo, err)
	}
	if err == nil {
		v.writes.recordGrant(role.ID, grantWrite{account: sentTo, held: true})
	}
	return err
}

// put sends a grant. It returns the account under the name that the request last used.
func (v *View) put(ctx context.Context, role rbac.Role, to Recipient) (org.Account, error) {
	_, err := api.Do(ctx, v.client, api.Call[api.NoContent]{
		Op:    fmt.Sprintf("give role %q to %s", role.Name, to.Account),
		Write: true,
		Send:  v.putGrant(role.ID, &to.Account),
		Prepare: func(ctx context.Context, _ bool) (done bool, err error) {
			current, err := v.presentName(ctx, to)
			if err != nil {
				return false, err
			}
			to.Account = current
			return false, api.CheckName(current.Name)
		},
	})
	return to.Account, err
}

// presentName returns the recipient under the name that it has now.
func (v *View) presentName(ctx context.Context, to Recipient) (org.Account, error) {
	named, found, err := v.lookUpRecipient(ctx, to.Account)
	if err != nil || named.ID == to.ID {
		return named, err
	}
	if found && to.NewName {
		return named, fmt.Errorf(
			"the name has passed from the %s with id %d to the one with id %d since it was looked up. Plan again",
			to.Kind, to.ID, named.ID,
		)
	}
	all, err := valueOf(v.accounts.of(to.Kind).fresh(ctx))
	current, exists := all.byID[to.ID]
	if err == nil && !exists {
		err = goneError{error: fmt.Errorf("%s (id %d) is no longer in the organization", to.Account, to.ID)}
	}
	return current, err
}

// lookUpRecipient is LookUp, but fails with ErrInvited for a recipient whose invitation is open.
func (v *View) lookUpRecipient(ctx context.Context, to org.Account) (org.Account, bool, error) {
	if to.Kind == org.Team {
		return v.lookUpTeam(ctx, to.Name)
	}
	current, _, err := v.loadMembership(ctx, to.Name)
	if current.invitee.ID == to.ID {
		err = ErrInvited
	}
	return current.Account, current.member, err
}

// afterRefusedGrant finds out which part of a grant is missing, and tries again if the holder was only renamed.
func (v *View) afterRefusedGrant(
	ctx context.Context, role rbac.Role, sentTo org.Account, refusal error,
) (org.Account, error) {
	explained := func(hint string) error {
		return api.Explain(refusal, hint, http.StatusNotFound, http.StatusUnprocessableEntity)
	}
	all, err := valueOf(v.accounts.of(sentTo.Kind).fresh(ctx))
	current, exists := all.byID[sentTo.ID]
	switch {
	case err != nil:
		return sentTo, refusal
	case !exists:
		return sentTo, goneError{error: explained(v.WhyMissing(ctx, sentTo.Kind, sentTo.Name))}
	case current.Name != sentTo.Name:
		return v.put(ctx, role, Recipient{Account: current})
	case v.roleIsGone(ctx, role.ID):
		return sentTo, explained(fmt.Sprintf("Role %q (%d) no longer exists. Plan again.", role.Name, role.ID))
	}
	return sentTo, explained(fmt.Sprintf(
		"The role and the %s both exist, so the credentials probably may not assign roles: %s.",
		sentTo.Kind, assigningTakes,
	))
}

const assigningTakes = "that takes write access to Members, or a classic token with admin:org"

// Revoke takes a grant away. One that does not exist is a success.
// written is when the grant was made, if known: a list may lag behind that.
func (v *View) Revoke(ctx context.Context, g org.Grant, written time.Time) error {
	if err := v.writing.Acquire(ctx, 1); err != nil {
		return err
	}
	defer v.writing.Release(1)
	holder, held, err := v.Granted(ctx, g, written)
	if err != nil || !held {
		return err
	}
	holder, err = v.remove(ctx, g, holder)

	// A 404 may mean a rename or a weak token, so it counts only when the list agrees.
	if api.HasStatus(err, http.StatusNotFound) || api.Uncertain(err) {
		var listed org.Holder
		err = confirm(ctx, v.holders.of(listOf(g)), err, func(hs holders) bool {
			listed = hs.byID[g.HolderID]
			return !listed.Direct || listed.Name != holder.Name
		})
		if err == nil && listed.Direct {
			holder, err = v.remove(ctx, g, listed.Account)
		}
	}
	if err != nil {
		const hint = "The grant is still listed, so the credentials probably may not remove it: " + assigningTakes + "."
		return api.Explain(err, hint, http.StatusNotFound)
	}
	v.writes.recordGrant(g.RoleID, grantWrite{account: holder})
	return nil
}

// remove sends a revocation. It returns the account under the name that the request last used.
func (v *View) remove(ctx context.Context, g org.Grant, holder org.Account) (org.Account, error) {
	_, err := api.Do(ctx, v.client, api.Call[api.NoContent]{
		Op:    fmt.Sprintf("take role %d from %s", g.RoleID, holder),
		Write: true,
		Send:  v.deleteGrant(g.RoleID, &holder),
		Prepare: func(ctx context.Context, _ bool) (done bool, err error) {
			named, _, err := v.LookUp(ctx, holder.Kind, holder.Name)
			if err != nil || named.ID == holder.ID {
				return false, err
			}
			listed, err := valueOf(v.holders.of(listOf(g)).fresh(ctx))
			if err != nil || !listed.byID[holder.ID].Direct {
				return true, err
			}
			holder = listed.byID[holder.ID].Account
			return false, api.CheckName(holder.Name)
		},
	})
	return holder, err
}

// RevokedHere reports whether this process revoked a grant, and has not made it again.
func (v *View) RevokedHere(g org.Grant) bool {
	w, written := v.writes.grant(g)
	return written && !w.held
}
