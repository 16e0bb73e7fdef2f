package assignment

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// A state of schema version 0 lacks the attributes on invitees and listed ids, so the present schema reads it with
// those null. They are filled in here and not by a refresh, so that a plan under -refresh=false is empty too.

var (
	_ resource.ResourceWithUpgradeState = (*additiveResource)(nil)
	_ resource.ResourceWithUpgradeState = (*exclusiveResource)(nil)
)

func (r *additiveResource) UpgradeState(ctx context.Context) map[int64]resource.StateUpgrader {
	upgrade := func(ctx context.Context, req resource.UpgradeStateRequest, resp *resource.UpgradeStateResponse) {
		state := r.load(ctx, req.State, &resp.Diagnostics)
		state.Pending = types.BoolValue(false)
		r.store(ctx, state, &resp.State, &resp.Diagnostics)
	}
	return map[int64]resource.StateUpgrader{0: {PriorSchema: schemaOf(ctx, r), StateUpgrader: upgrade}}
}

func (r *exclusiveResource) UpgradeState(ctx context.Context) map[int64]resource.StateUpgrader {
	upgrade := func(ctx context.Context, req resource.UpgradeStateRequest, resp *resource.UpgradeStateResponse) {
		var state exclusiveModel
		resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
		state.setHolders(state.contents().holders)
		resp.Diagnostics.Append(resp.State.Set(ctx, state)...)
	}
	return map[int64]resource.StateUpgrader{0: {PriorSchema: schemaOf(ctx, r), StateUpgrader: upgrade}}
}

func schemaOf(ctx context.Context, r resource.Resource) *schema.Schema {
	var resp resource.SchemaResponse
	r.Schema(ctx, resource.SchemaRequest{}, &resp)
	return &resp.Schema
}
