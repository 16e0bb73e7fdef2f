package assignment

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/glue"
)

func (r *additiveResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var state assignmentModel
	creating := req.State.Raw.IsNull()
	if !creating {
		state = r.load(ctx, req.State, diags)
	}
	if req.Plan.Raw.IsNull() {
		r.planRelease(ctx, state.held(r.kind), req, resp)
		return
	}
	plan, unchanged := state, req.Plan.Raw.Equal(req.State.Raw)
	if !unchanged {
		plan = r.load(ctx, req.Plan, diags)
	}
	var ok bool
	if plan.Ownership, ok = r.PlanOwnership(ctx, access.Organization, creating, state.Ownership, diags); !ok || diags.HasError() {
		return
	}
	m, end := r.Warnings.BeginPlan(ctx, req, resp)
	defer end()
	plan.Role, plan.Holder = glue.Spelling(state.Role, plan.Role), glue.Spelling(state.Holder, plan.Holder)

	at := path.Root(string(r.kind))
	role, holder := roleRef{}, org.Account{Kind: r.kind, Name: unknownName}
	if glue.Known(plan.Role) {
		role = r.planRole(ctx, plan.Role.ValueString(), state.trackedRole(), diags)
	}
	if glue.Known(plan.Holder) {
		holder = r.planHolder(ctx, r.kind, plan.Holder.ValueString(), state.trackedHolder(), state.RoleID.ValueInt64(), at, diags)
	}
	plan.pin(role.ID, holder.ID)
	plan.StrayGrants = straySet(nil)
	_, defend := r.Trackers.Decide(ctx, state.held(r.kind), m.Key, m.Shared, func(g org.Grant) claims.Verdict {
		if g == holder.GrantOf(role.ID) {
			return claims.Keeps
		}
		return claims.Revokes
	})
	if diags.HasError() {
		return
	}

	whole := glue.Known(plan.Role) && glue.Known(plan.Holder)
	if whole {
		reportConflicts(role.Role, r.Grants.ClaimAdditive(role.Role, holder, m.Key), diags)
	}
	// What is still unknown may turn out to be what state holds; the apply judges that.
	if whole || creating && glue.Known(plan.Role) {
		r.Guard.Grant(ctx, role.Role, holder, role.continues && holder.ID == state.HolderID.ValueInt64(), at, diags)
	}
	if !unchanged || !plan.sameIDs(state) {
		r.store(ctx, plan, &resp.Plan, diags)
	}
	forceUpdate(ctx, defend, req, resp)
}

// unknownName stands in messages for a holder that the plan cannot name yet.
const unknownName = "(known after apply)"

// forceUpdate makes a plan without changes an update, so that the apply reaches the resource.
func forceUpdate(ctx context.Context, needed bool, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if needed && resp.Plan.Raw.Equal(req.State.Raw) {
		resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("id"), types.StringUnknown())...)
	}
}
