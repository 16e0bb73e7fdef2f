package assignment

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/rbac"
)

// proposal is a resource's plan, as far as it concerns other resources and the apply.
type proposal struct {
	role roleRef
	// roleName is the role's name as the configuration has it. It is empty while that is unknown.
	roleName string
	// holders are the known names in the configuration, each with the id to plan.
	holders holderList
	// allKnown is set when the configuration has no name that is unknown until apply.
	allKnown bool
	// hasRenamed is set when the configured role, or a configured holder, has been renamed on GitHub.
	hasRenamed bool
	// stopsGoverning holds the grants in state of a kind of holder that the resource stops governing.
	stopsGoverning []org.Grant
	// refusals are its conflicts with other resources, and with holders that it does not list.
	refusals diag.Diagnostics
}

// wanted returns the grants that the plan asks for, as far as their ids are known.
func (p proposal) wanted() []org.Grant {
	return slices.DeleteFunc(org.GrantsTo(p.role.ID, p.holders.withRole()), func(grant org.Grant) bool {
		return grant.RoleID == 0 || grant.HolderID == 0
	})
}

// intent compares the plan with the grants in state.
func (p proposal) intent(held []org.Grant) claims.Intent {
	wanted := p.wanted()
	return claims.Intent{
		Keeps:          org.GrantsAmong(held, wanted),
		Releases:       org.GrantsWithout(held, slices.Concat(wanted, p.stopsGoverning)),
		StopsGoverning: p.stopsGoverning,
		Takes:          org.GrantsWithout(wanted, held),
	}
}

// coordinate registers a plan, which is already in p.resp, with claims. It then adjusts the plan for the resources
// that were planned earlier, and reports its conflicts with them.
func (p *planner) coordinate(ctx context.Context, plan proposal) {
	intent := plan.intent(p.prior.grants())
	intent.By = p.private.Key
	intent.Unchanged = p.resp.Plan.Raw.Equal(p.req.State.Raw)
	p.warnOfExisting(ctx, plan, intent.Takes)

	var adjustment claims.PlanAdjustment
	if creating := p.req.State.Raw.IsNull(); creating {
		adjustment = p.planCreate(ctx, plan)
	} else {
		adjustment = p.Shared.Plan(intent)
		saveForWrite(ctx, p.private, adjustment.SkipRevoke, p.resp)
		p.replaceToKeepSharedGrant(plan, adjustment.SkipRevoke)
	}
	if adjustment.ForceUpdate && intent.Unchanged {
		// An unknown id makes Terraform plan an update, so that the apply visits this resource.
		p.diags.Append(p.resp.Plan.SetAttribute(ctx, path.Root("id"), types.StringUnknown())...)
	}
	p.warnOfMoving(ctx, adjustment.Moving, p.diags)

	if plan.role.pinned != 0 {
		role := rbac.Role{Kind: rbac.Organization, ID: plan.role.pinned, Name: plan.roleName}
		applyVisits := !intent.Unchanged || adjustment.ForceUpdate
		diagnostic.ReportAssignedRole(p.Roles.Assign(role, applyVisits), role, &plan.refusals)
	}
	p.refuse(plan)
}

// planCreate tells other resources what a create wants, and prepares for the create being half of a replacement.
func (p *planner) planCreate(ctx context.Context, plan proposal) claims.PlanAdjustment {
	p.warnOfDoomedCreate(plan)
	state := p.private
	state.Successor = p.successor(plan)
	var adjustment claims.PlanAdjustment
	// Terraform plans a -replace twice. The first time, with the state, has registered the resource with claims.
	if state.IsNew() {
		adjustment = p.Shared.PlanCreate(plan.wanted())
		state.SkipRevoke = adjustment.SkipRevoke
		state.AddedByHand = p.Grants.FailedCreates().AddedByHand
	}
	state.Save(ctx, p.resp.Private, p.diags)
	return adjustment
}

// planDestroy tells other resources that a destroy gives up the grants in its state.
func (d *Deps) planDestroy(
	ctx context.Context,
	state contents,
	req resource.ModifyPlanRequest,
	resp *resource.ModifyPlanResponse,
) {
	diags := &resp.Diagnostics
	privateState := private.Load(ctx, req.Private, diags)
	adjustment := d.Shared.Plan(claims.Intent{By: privateState.Key, Releases: state.grants()})
	saveForWrite(ctx, privateState, adjustment.SkipRevoke, resp)
	d.warnOfMoving(ctx, adjustment.Moving, diags)

	destroyed := claims.Assignment{Role: state.Role.ValueString(), Holders: state.holders.withRole()}
	if len(destroyed.Holders) > 0 && d.Successions.Destroy(destroyed) {
		warnOfUnheldRevocation(destroyed, diags)
	}
}

// saveForWrite stores skipRevoke in the private state of an update or a destroy.
// It clears the Successor, which only the plan of a create may set.
func saveForWrite(ctx context.Context, state private.State, skipRevoke []org.Grant, resp *resource.ModifyPlanResponse) {
	if state.Successor == nil && slices.Equal(state.SkipRevoke, skipRevoke) {
		return
	}
	state.Successor = nil
	state.SkipRevoke = skipRevoke
	state.Save(ctx, resp.Private, &resp.Diagnostics)
}

// replaceToKeepSharedGrant keeps an update from revoking grants that an unchanged resource also holds.
// The private state that a plan saves reaches only Delete, so the update becomes a replacement
// wherever a replacement would end in the same grants.
func (p *planner) replaceToKeepSharedGrant(plan proposal, shared []org.Grant) {
	// In an apply, the other resource is in this process and protects the grant itself.
	// Terraform also refuses an update that turns into a replacement there.
	if len(shared) == 0 || p.Phase.Applying() {
		return
	}
	allNamesResolve := plan.allKnown && !plan.hasRenamed && p.missingRole == nil && !p.hasAbsentHolder
	if !p.Phase.Planning() || !allNamesResolve || len(plan.stopsGoverning) > 0 {
		p.diags.AddWarning("Shared grant may be interrupted",
			"This change may revoke a grant that another, unchanged resource also holds. "+
				"If it does, the next plan shows it and the next apply makes it again.")
		return
	}
	// Terraform replaces the resource if any of these attributes changes.
	p.resp.RequiresReplace = path.Paths{
		path.Root("role"), path.Root("role_id"), path.Root("id"), path.Root("stray_grants"),
	}
	p.diags.AddWarning("Replaced to keep a shared grant",
		"This resource gives up a grant that another, unchanged resource also holds. It is replaced so that the grant "+
			"stays. Under create_before_destroy the grant is revoked all the same, and a second apply makes it again.")
}

// refuse reports the plan's refusals as errors, unless the apply has changed something: it must not stop half-way
// for what the plan accepted. They are warnings then.
//
// If the resource fails, the grants that it wants are protected, so that no other resource in the apply revokes them.
func (p *planner) refuse(plan proposal) {
	if p.diags.HasError() {
		p.Shared.Protect(plan.wanted())
		p.diags.Append(plan.refusals...)
		return
	}
	if len(plan.refusals) == 0 {
		return
	}
	if inTime := p.Shared.Refuse(plan.wanted()); inTime {
		p.diags.Append(plan.refusals...)
		return
	}
	for _, refusal := range plan.refusals {
		p.diags.AddWarning(refusal.Summary(), fmt.Sprintf(
			"This came up during the apply, which goes on and revokes only what the plan showed. "+
				"A plan would have said:\n\n%s", refusal.Detail()))
	}
}
