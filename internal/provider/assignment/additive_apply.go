package assignment

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/provider/private"
)

func (r *additiveResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	plan := r.load(ctx, req.Plan, diags)
	c := change{typeName: r.typeName(), creating: true, plan: plan.contents(r.kind)}
	replaced, isReplacement := r.Replacements.additive.get(r.matchOf(plan))
	if isReplacement {
		c.prior = replaced.state.contents(r.kind)
		c.private = replaced.private
	} else {
		c.private = private.Load(ctx, resp.Private, diags)
	}

	result := r.write(ctx, c, diags)
	held := result.held(c.creating)
	if len(held) == 0 && !result.complete() {
		return
	}
	state := replaced.state
	if result.complete() || len(result.granted) > 0 {
		state = completed(plan, result)
	}
	state = state.withGrants(r.kind, held)
	r.store(ctx, state, &resp.State, diags)
	r.storeIdentity(ctx, state, resp.Identity, diags)
	r.privateAfter(c, result, diags.HasError()).Save(ctx, resp.Private, diags)
}

func (r *additiveResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	state := r.load(ctx, req.State, diags)
	plan := r.load(ctx, req.Plan, diags)
	c := change{
		typeName: r.typeName(),
		prior:    state.contents(r.kind),
		private:  private.Load(ctx, req.Private, diags),
		plan:     plan.contents(r.kind),
	}

	result := r.write(ctx, c, diags)
	// After a failure, state keeps the earlier arguments, so that the next plan shows the change again.
	if diags.HasError() {
		r.storeIdentity(ctx, state, resp.Identity, diags)
		state = state.withGrants(r.kind, result.held(c.creating))
	} else {
		state = completed(plan, result).withGrants(r.kind, result.held(c.creating))
		r.storeIdentity(ctx, state, resp.Identity, diags)
	}
	r.store(ctx, state, &resp.State, diags)
	r.privateAfter(c, result, diags.HasError()).Save(ctx, resp.Private, diags)
}

// completed returns the plan with the values that the writer found for what it left unknown.
func completed(plan additiveModel, result outcome) additiveModel {
	plan.OrgRef = result.organization
	plan.pin(result.role.ID, result.holders[0].ID)
	plan.Pending = types.BoolValue(len(result.invited) > 0)
	return plan
}

func (r *additiveResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	state := r.load(ctx, req.State, diags)
	privateState := private.Load(ctx, req.Private, diags)
	remaining := r.destroy(ctx, r.typeName(), state.contents(r.kind), privateState, resp.Private, diags)
	state = state.withGrants(r.kind, remaining)
	if diags.HasError() {
		r.store(ctx, state, &resp.State, diags)
	} else if privateState.Successor != nil {
		r.Replacements.additive.put(state, privateState)
	}
}

func (r *additiveResource) matchOf(plan additiveModel) string {
	return matchOf(r.typeName(), plan.Role.ValueString(), plan.contents(r.kind).holders)
}
