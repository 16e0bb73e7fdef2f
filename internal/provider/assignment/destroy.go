package assignment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/rbac"
)

// destroy gives up the grants in a state, except those that the plan left to another resource or to a replacement.
// It returns the grants that are still this resource's: after an error for its state, and otherwise for its Successor.
func (r *baseResource) destroy(ctx context.Context, c change, resp *resource.DeleteResponse) (remaining []org.Grant) {
	diags := &resp.Diagnostics
	kept := r.keptForSuccessor(c.private, c.prior.grants())
	remaining = r.revokeAllBut(ctx, kept, c, diags)
	successor := c.private.Successor
	if successor == nil {
		return remaining
	}
	if diags.HasError() {
		// The private state here is the plan's, which knows nothing of the failed create that this may have been.
		private.State{Key: c.private.Key, Written: r.Live.Now(), Partial: true}.Save(ctx, resp.Private, diags)
		return remaining
	}
	r.Shared.Record(c.private.Key, org.GrantsAmong(remaining, org.GrantsTo(successor.RoleID, successor.Holders)))
	r.warnOfHandOver(ctx, c.prior, remaining, diags)
	return remaining
}

// revokeAllBut releases the grants in a state, apart from kept, and returns those that the state still has.
func (d *Deps) revokeAllBut(ctx context.Context, kept []org.Grant, c change, diags *diag.Diagnostics) []org.Grant {
	held := c.prior.grants()
	if diags.HasError() || !d.CheckRecordedOrganization(ctx, rbac.Organization, c.prior.OrgRef, diags) {
		return held
	}
	done, err := d.Live.BeginChange(ctx)
	if diagnostic.Failed(diags, revokeFailed, err, "Every grant stays in state.") {
		return held
	}
	defer done()

	dropped := org.GrantsWithout(held, slices.Concat(kept, c.private.SkipRevoke))
	notRevoked, err := d.release(ctx, dropped, c.private.Written)
	progress := "The grant stays in state."
	if len(held) > 1 {
		progress = fmt.Sprintf("%d of %d grants were revoked. State holds the rest.",
			len(dropped)-len(notRevoked), len(dropped))
	}
	diagnostic.Failed(diags, revokeFailed, err, progress)
	return slices.Concat(kept, notRevoked)
}

var errHeldBack = errors.New("another resource was to take the grant over, and failed. The grant was not revoked")

// release gives grants up in order, and returns those that state must still hold. It stops at a failed request.
func (d *Deps) release(ctx context.Context, grants []org.Grant, written time.Time) (left []org.Grant, heldBack error) {
	for i, grant := range grants {
		fate := d.Shared.Release(grant)
		if fate == claims.HoldBack {
			left = append(left, grant)
			heldBack = errHeldBack
		}
		if fate != claims.Revoke {
			continue
		}
		if err := d.Live.Revoke(ctx, grant, written); err != nil {
			return append(left, grants[i:]...), err
		}
	}
	return left, heldBack
}
