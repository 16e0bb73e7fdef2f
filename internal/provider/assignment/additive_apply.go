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
	replaced, isReplacement := r.Replacements.additive.get(r.match(plan))
	c := change{creating: true, prior: replaced.state.contents(r.kind), private: replaced.private}
	c.plan = plan.contents(r.kind)
	if !isReplacement {
		c.private = private.Load(ctx, resp.Private, diags)
	}

	result := r.write(ctx, c, diags)
	held := result.held()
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
	r.privateAfter(result, diags.HasError()).Save(ctx, resp.Private, diags)
}

func (r *additiveResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	state := r.load(ctx, req.State, diags)
	plan := r.load(ctx, req.Plan, diags)
	privateState := private.Load(ctx, req.Private, diags)
	c := change{prior: state.contents(r.kind), private: privateState, plan: plan.contents(r.kind)}

	result := r.write(ctx, c, diags)
	// After a failure, state keeps the earlier arguments, so that the next plan shows the change again.
	if diags.HasError() {
		r.storeIdentity(ctx, state, resp.Identity, diags)
		state = state.withGrants(r.kind, result.held())
	} else {
		state = completed(plan, result).withGrants(r.kind, result.held())
		r.storeIdentity(ctx, state, resp.Identity, diags)
	}
	r.store(ctx, state, &resp.State, diags)
	r.privateAfter(result, diags.HasError()).Save(ctx, resp.Private, diags)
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
	c := change{prior: state.contents(r.kind), private: private.Load(ctx, req.Private, diags)}
	state = state.withGrants(r.kind, r.destroy(ctx, c, resp))
	if diags.HasError() {
		r.store(ctx, state, &resp.State, diags)
	} else if c.private.Successor != nil {
		r.Replacements.additive.put(state, c.private)
	}
}

func (r *additiveResource) match(plan additiveModel) string {
	return r.matchOf(plan.Role.ValueString(), plan.contents(r.kind).holders)
}
