package assignment

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

func (r *additiveResource) ModifyPlan(
	ctx context.Context,
	req resource.ModifyPlanRequest,
	resp *resource.ModifyPlanResponse,
) {
	diags := &resp.Diagnostics
	var state additiveModel
	creating := req.State.Raw.IsNull()
	if !creating {
		state = r.load(ctx, req.State, diags)
	}
	if req.Plan.Raw.IsNull() {
		r.planDestroy(ctx, state.contents(r.kind), req, resp)
		return
	}
	plan := state
	proposedIsState := req.Plan.Raw.Equal(req.State.Raw)
	if !proposedIsState {
		plan = r.load(ctx, req.Plan, diags)
	}
	organization, ok := r.PlanOrganization(ctx, rbac.Organization, creating, state.OrgRef, diags)
	if !ok || diags.HasError() {
		return
	}
	plan.OrgRef = organization
	plan.StrayGrants = straySet(nil)
	plan.Pending = types.BoolValue(false)
	plan.Role = tfvalue.Spelling(state.Role, plan.Role)
	plan.Holder = tfvalue.Spelling(state.Holder, plan.Holder)

	if creating {
		if replaced, isReplacement := r.Replacements.additive.get(r.match(plan)); isReplacement {
			successor := replaced.private.Successor
			plan.pin(successor.RoleID, successor.Holders[0].ID)
			if r.kind == org.User {
				plan.leaveWaitingOpen()
			}
			r.store(ctx, plan, &resp.Plan, diags)
			return
		}
	}

	p := r.newPlanner(ctx, state.contents(r.kind), req, resp)
	proposed := r.propose(ctx, p, &plan)
	if r.kind == org.User && p.mayWait(proposed.role, []org.Account{plan.holder(r.kind)}) {
		plan.leaveWaitingOpen()
	}
	if !proposedIsState || !plan.sameComputed(state) {
		r.store(ctx, plan, &resp.Plan, diags)
	}
	p.coordinate(ctx, proposed)
}

// propose pins the plan's ids and judges its grant.
func (r *additiveResource) propose(ctx context.Context, p *planner, plan *additiveModel) proposal {
	role := p.role(ctx, plan.Role)
	proposed := proposal{
		role:       role,
		roleName:   plan.Role.ValueString(),
		allKnown:   tfvalue.Known(plan.Role) && tfvalue.Known(plan.Holder),
		hasRenamed: role.renamed,
	}
	priorHolders := p.prior.holders.withRole()

	if !tfvalue.Known(plan.Holder) {
		plan.pin(role.pinned, 0)
		// An unknown holder may turn out to be the one in state, and then the apply judges the grant.
		if len(priorHolders) == 0 {
			p.guard(ctx, role, holderRef{Account: unknownHolder(r.kind)}, false)
		} else {
			p.guardUnknown(role, r.kind)
		}
		return proposed
	}

	holder := p.holder(ctx, org.Account{Kind: r.kind, Name: plan.Holder.ValueString()})
	plan.pin(role.pinned, holder.ID)
	proposed.holders = listOf(plan.holder(r.kind))
	proposed.hasRenamed = role.renamed || holder.renamed
	if role.Name != "" {
		conflicts := r.Grants.ClaimAdditive(role.Role, holder.Account, p.private.Key)
		reportConflicts(role.Role, conflicts, &proposed.refusals)
	}
	holdsPriorRole := len(priorHolders) > 0 && priorHolders[0].ID == holder.ID
	p.guard(ctx, role, holder, holdsPriorRole)
	return proposed
}
