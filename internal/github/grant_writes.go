package github

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"terraform-provider-ghroles/internal/access"
)

func (o *Org) grantPath(role int64, holder Account) []string {
	return o.path("organization-roles", holder.Kind.Plural(), holder.Name, formatID(role))
}

// Grant gives a role to the account with the holder's id, whatever it is called now.
// This process will not revoke that grant afterwards.
func (o *Org) Grant(ctx context.Context, role access.Role, holder Account) error {
	if err := o.writing.take(ctx); err != nil {
		return err
	}
	defer o.writing.release()
	return o.grant(ctx, role, holder)
}

// Keep is Grant without a write when the grant exists. It reports whether it had to write.
func (o *Org) Keep(ctx context.Context, role access.Role, holder Account) (added bool, err error) {
	if err := o.writing.take(ctx); err != nil {
		return false, err
	}
	defer o.writing.release()
	current, held, err := o.Granted(ctx, holder.GrantOf(role.ID), time.Time{})
	if err != nil {
		return false, err
	}
	if held {
		o.ledger.recordGrant(role.ID, grantWrite{account: current, held: true}, false)
		return false, nil
	}
	return true, o.grant(ctx, role, holder)
}

func (o *Org) grant(ctx context.Context, role access.Role, holder Account) error {
	put := func() error {
		_, err := o.api.do(ctx, call{
			op: fmt.Sprintf("give role %q to %s", role.Name, holder), method: http.MethodPut,
			locate: func(ctx context.Context, _ bool) ([]string, error) {
				current, err := o.currentName(ctx, holder)
				if err != nil {
					return nil, err
				}
				holder = current
				return o.grantPath(role.ID, holder), nil
			},
		})
		return err
	}
	o.ledger.beginGrant(role.ID)
	err := put()
	// A role that was created a moment ago may not have reached every route.
	settles := o.ledger.role(access.Organization, role.ID).createdAt.Add(lagWindow)
	for hasStatus(err, http.StatusNotFound) && !Uncertain(err) && o.Now().Before(settles) {
		if err := o.api.sys.Clock.SleepUntil(ctx, o.Now().Add(time.Second)); err != nil {
			return err
		}
		err = put()
	}
	if Uncertain(err) {
		err = confirm(ctx, o.holders.of(holderList{role.ID, holder.Kind}), err, func(hs holders) bool { return hs.byID[holder.ID].Direct })
	} else if hasStatus(err, http.StatusNotFound, http.StatusUnprocessableEntity) {
		err = o.afterRefusedGrant(ctx, role, holder, err, put)
	}
	if err == nil {
		o.ledger.recordGrant(role.ID, grantWrite{account: holder, held: true}, true)
	}
	return err
}

// afterRefusedGrant finds out which part of a grant is missing, and tries again if the holder was only renamed.
func (o *Org) afterRefusedGrant(ctx context.Context, role access.Role, holder Account, refusal error, retry func() error) error {
	all, err := valueOf(o.directory.of(holder.Kind).fresh(ctx))
	if err != nil {
		return refusal
	}
	var hint string
	switch current, exists := all.byID[holder.ID]; {
	case !exists:
		hint = o.WhyMissing(ctx, holder.Kind, holder.Name)
	case current.Name != holder.Name:
		return retry()
	case o.roleIsGone(ctx, role.ID):
		hint = fmt.Sprintf("Role %q (%d) no longer exists. Plan again.", role.Name, role.ID)
	default:
		hint = fmt.Sprintf("The role and the %s both exist, so the credentials probably may not assign roles: that takes admin:org, or write access to Members.", holder.Kind)
	}
	return explain(refusal, hint, http.StatusNotFound, http.StatusUnprocessableEntity)
}

// currentName finds the account's name by its id, because the grant routes take only names.
func (o *Org) currentName(ctx context.Context, holder Account) (Account, error) {
	all, err := valueOf(o.directory.of(holder.Kind).recent(ctx))
	if err != nil {
		return Account{}, err
	}
	if current, found := all.byID[holder.ID]; found {
		return current, nil
	}
	current, found, err := o.askForAccount(ctx, holder.Kind, holder.Name)
	if err == nil && (!found || current.ID != holder.ID) {
		err = fmt.Errorf("%s (id %d) is no longer in the organization. Plan again", holder, holder.ID)
	}
	return current, err
}

// Revoke takes a grant away, unless this process gave or kept it: resources
// apply in any order, and one must not undo another. written is as for Granted.
func (o *Org) Revoke(ctx context.Context, g Grant, written time.Time) error {
	if err := o.writing.take(ctx); err != nil {
		return err
	}
	defer o.writing.release()
	if _, settled := o.ledger.grant(g); settled {
		return nil
	}
	holder, held, err := o.Granted(ctx, g, written)
	if err != nil || !held {
		return err
	}
	list := o.holders.of(g.list())
	remove := func() error {
		_, err := o.api.do(ctx, call{
			op: fmt.Sprintf("take role %d from %s", g.RoleID, holder), method: http.MethodDelete,
			locate: func(ctx context.Context, _ bool) ([]string, error) {
				listed, err := valueOf(list.recent(ctx))
				if err != nil || !listed.byID[g.HolderID].Direct {
					return nil, err
				}
				holder = listed.byID[g.HolderID].Account
				return o.grantPath(g.RoleID, holder), nil
			},
		})
		return err
	}
	// A 404 may mean a rename or a weak token, so it counts only when the list agrees.
	if err = remove(); hasStatus(err, http.StatusNotFound) || Uncertain(err) {
		var now Holder
		err = confirm(ctx, list, err, func(hs holders) bool {
			now = hs.byID[g.HolderID]
			return !now.Direct || now.Name != holder.Name
		})
		if err == nil && now.Direct {
			err = remove()
		}
	}
	if err != nil {
		return explain(err, "The grant is still listed, so the credentials probably may not remove it: that takes admin:org, or write access to Members.", http.StatusNotFound)
	}
	o.ledger.recordGrant(g.RoleID, grantWrite{account: holder}, true)
	return nil
}
