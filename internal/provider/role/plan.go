package role

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// planner plans the create or update of one role.
type planner struct {
	*roleResource
	// by is the resource's key in claims.
	by    claims.Key
	diags *diag.Diagnostics
}

func (r *roleResource) ModifyPlan(
	ctx context.Context,
	req resource.ModifyPlanRequest,
	resp *resource.ModifyPlanResponse,
) {
	diags := &resp.Diagnostics
	var plan, state resourceModel
	creating := req.State.Raw.IsNull()
	if !creating {
		diags.Append(req.State.Get(ctx, &state)...)
	}
	if req.Plan.Raw.IsNull() {
		r.planDestroy(ctx, state.Model, diags)
		return
	}
	diags.Append(req.Plan.Get(ctx, &plan)...)
	organization, ok := r.PlanOrganization(ctx, r.kind, creating, state.OrgRef, diags)
	if !ok || diags.HasError() {
		return
	}
	plan.OrgRef = organization
	privateState := private.LoadForPlan(ctx, req, resp)
	p := planner{roleResource: r, by: privateState.Key, diags: diags}

	// before is the role that the guardrails compare with: the one in state, or the one that a create replaces.
	before, _ := state.role(r.kind)
	if creating {
		plan.Revokes = types.SetNull(types.StringType)
	} else {
		plan.ID = state.ID
		plan.RoleID = state.RoleID
		plan.Revokes = state.Revokes
		r.reportConflict(r.Claims.Keep(before, privateState.Key), before, diags)
	}
	if !plan.Name.IsUnknown() {
		after, _ := plan.role(r.kind)
		if replaced := p.planName(ctx, before, after); replaced.Role.ID != 0 {
			before = replaced.Role
			// The loss goes into the plan's values, because Terraform drops the warnings of a -replace.
			if len(replaced.Revokes) > 0 {
				plan.Revokes = tfvalue.StringSet(replaced.Revokes)
			}
			// The apply must plan the same value again, and by then the holders are gone with the role.
			privateState.Revokes = replaced.Revokes
			privateState.Save(ctx, resp.Private, diags)
		}
	}
	p.planAccess(ctx, &plan.Model, state.Model, before)
	diags.Append(resp.Plan.Set(ctx, plan)...)
}

// planDestroy warns of those who lose the role with it.
func (r *roleResource) planDestroy(ctx context.Context, state Model, diags *diag.Diagnostics) {
	role, _ := state.role(r.kind)
	r.reportConflict(r.Claims.Destroy(role), role, diags)
	if r.Live != nil && r.CheckRecordedOrganization(ctx, r.kind, state.OrgRef, diags) {
		r.lossOf(ctx, role).warn(destroying, diags)
	}
}

// planAccess works out what the role will give, and judges that against what before gave.
func (p planner) planAccess(ctx context.Context, plan *Model, state Model, before rbac.Role) {
	after, accessIsKnown := plan.role(p.kind)
	changesAccess := !plan.BaseRole.Equal(state.BaseRole) || !plan.Permissions.Equal(state.Permissions)
	switch {
	case !accessIsKnown:
		plan.EffectivePermissions = types.SetUnknown(types.StringType)
	case changesAccess:
		plan.EffectivePermissions = tfvalue.StringSet(rbac.Builtin().RoleAccess(after).Permissions)
	default:
		plan.EffectivePermissions = state.EffectivePermissions
	}
	if changesAccess && p.Live != nil {
		p.checkLive(ctx, plan.draft(p.kind), before.Permissions, p.diags)
	}
	// A name that is still unknown may turn out to be exempt, so the apply judges the role.
	mayProveExempt := plan.Name.IsUnknown() && len(p.Guard.Rails.Exempt) > 0
	if !mayProveExempt {
		p.Guard.Role(ctx, before, after, p.diags)
	}
}
