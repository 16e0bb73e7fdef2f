package github

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

// Grant gives a role to the account with the holder's id, whatever it is called now.
// This process will not revoke that grant afterwards.
func (v *View) Grant(ctx context.Context, role access.Role, holder org.Account) error {
	if err := v.writing.Take(ctx); err != nil {
		return err
	}
	defer v.writing.Release()
	return v.grant(ctx, role, holder)
}

// Keep is Grant without a write when the grant exists. It reports whether it had to write.
func (v *View) Keep(ctx context.Context, role access.Role, holder org.Account) (added bool, err error) {
	if err := v.writing.Take(ctx); err != nil {
		return false, err
	}
	defer v.writing.Release()
	current, held, err := v.Granted(ctx, holder.GrantOf(role.ID), time.Time{})
	if err != nil {
		return false, err
	}
	if held {
		v.ledger.recordGrant(role.ID, grantWrite{account: current, held: true}, false)
		return false, nil
	}
	return true, v.grant(ctx, role, holder)
}

func (v *View) grant(ctx context.Context, role access.Role, holder org.Account) error {
	put := func() error {
		_, err := api.Do(ctx, v.client, api.Call[api.NoContent]{
			Op: fmt.Sprintf("give role %q to %s", role.Name, holder), Write: true, Send: v.putGrant(role.ID, &holder),
			Prepare: func(ctx context.Context, _ bool) (done bool, err error) {
				current, err := v.currentName(ctx, holder)
				if err != nil {
					return false, err
				}
				holder = current
				return false, api.CheckName(holder.Name)
			},
		})
		return err
	}
	v.ledger.beginGrant(role.ID)
	err := put()
	// A role that was created a moment ago may not have reached every route.
	settles := v.ledger.role(access.Organization, role.ID).createdAt.Add(lagWindow)
	for api.HasStatus(err, http.StatusNotFound) && !api.Uncertain(err) && v.Now().Before(settles) {
		if err := v.client.Clock().SleepUntil(ctx, v.Now().Add(time.Second)); err != nil {
			return err
		}
		err = put()
	}
	if api.Uncertain(err) {
		err = confirm(ctx, v.holders.of(holderList{role.ID, holder.Kind}), err, func(hs holders) bool { return hs.byID[holder.ID].Direct })
	} else if api.HasStatus(err, http.StatusNotFound, http.StatusUnprocessableEntity) {
		err = v.afterRefusedGrant(ctx, role, holder, err, put)
	}
	if err == nil {
		v.ledger.recordGrant(role.ID, grantWrite{account: holder, held: true}, true)
	}
	return err
}

// afterRefusedGrant finds out which part of a grant is missing, and tries again if the holder was only renamed.
func (v *View) afterRefusedGrant(ctx context.Context, role access.Role, holder org.Account, refusal error, retry func() error) error {
	all, err := valueOf(v.directory.of(holder.Kind).fresh(ctx))
	if err != nil {
		return refusal
	}
	var hint string
	switch current, exists := all.byID[holder.ID]; {
	case !exists:
		hint = v.WhyMissing(ctx, holder.Kind, holder.Name)
	case current.Name != holder.Name:
		return retry()
	case v.roleIsGone(ctx, role.ID):
		hint = fmt.Sprintf("Role %q (%d) no longer exists. Plan again.", role.Name, role.ID)
	default:
		hint = fmt.Sprintf("The role and the %s both exist, so the credentials probably may not assign roles: that takes admin:org, or write access to Members.", holder.Kind)
	}
	return api.Explain(refusal, hint, http.StatusNotFound, http.StatusUnprocessableEntity)
}

// currentName finds the account's name by its id, because the grant routes take only names.
func (v *View) currentName(ctx context.Context, holder org.Account) (org.Account, error) {
	all, err := valueOf(v.directory.of(holder.Kind).recent(ctx))
	if err != nil {
		return org.Account{}, err
	}
	if current, found := all.byID[holder.ID]; found {
		return current, nil
	}
	current, found, err := v.askForAccount(ctx, holder.Kind, holder.Name)
	if err == nil && (!found || current.ID != holder.ID) {
		err = fmt.Errorf("%s (id %d) is no longer in the organization. Plan again", holder, holder.ID)
	}
	return current, err
}

// Revoke takes a grant away, unless this process gave or kept it: resources
// apply in any order, and one must not undo another. written is as for Granted.
func (v *View) Revoke(ctx context.Context, g org.Grant, written time.Time) error {
	if err := v.writing.Take(ctx); err != nil {
		return err
	}
	defer v.writing.Release()
	if _, settled := v.ledger.grant(g); settled {
		return nil
	}
	holder, held, err := v.Granted(ctx, g, written)
	if err != nil || !held {
		return err
	}
	list := v.holders.of(listOf(g))
	remove := func() error {
		_, err := api.Do(ctx, v.client, api.Call[api.NoContent]{
			Op: fmt.Sprintf("take role %d from %s", g.RoleID, holder), Write: true, Send: v.deleteGrant(g.RoleID, &holder),
			Prepare: func(ctx context.Context, _ bool) (done bool, err error) {
				listed, err := valueOf(list.recent(ctx))
				if err != nil || !listed.byID[g.HolderID].Direct {
					return true, err
				}
				holder = listed.byID[g.HolderID].Account
				return false, api.CheckName(holder.Name)
			},
		})
		return err
	}
	// A 404 may mean a rename or a weak token, so it counts only when the list agrees.
	if err = remove(); api.HasStatus(err, http.StatusNotFound) || api.Uncertain(err) {
		var now org.Holder
		err = confirm(ctx, list, err, func(hs holders) bool {
			now = hs.byID[g.HolderID]
			return !now.Direct || now.Name != holder.Name
		})
		if err == nil && now.Direct {
			err = remove()
		}
	}
	if err != nil {
		return api.Explain(err, "The grant is still listed, so the credentials probably may not remove it: that takes admin:org, or write access to Members.", http.StatusNotFound)
	}
	v.ledger.recordGrant(g.RoleID, grantWrite{account: holder}, true)
	return nil
}
