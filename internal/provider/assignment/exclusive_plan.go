package assignment

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

func (r *exclusiveResource) ModifyPlan(
	ctx context.Context,
	req resource.ModifyPlanRequest,
	resp *resource.ModifyPlanResponse,
) {
	diags := &resp.Diagnostics
	var plan, state exclusiveModel
	creating := req.State.Raw.IsNull()
	if !creating {
		diags.Append(req.State.Get(ctx, &state)...)
	}
	if req.Plan.Raw.IsNull() {
		r.planDestroy(ctx, state.contents(), req, resp)
		return
	}
	diags.Append(req.Plan.Get(ctx, &plan)...)
	organization, ok := r.PlanOrganization(ctx, rbac.Organization, creating, state.OrgRef, diags)
	if !ok || diags.HasError() {
		return
	}
	plan.OrgRef = organization
	plan.Role = tfvalue.Spelling(state.Role, plan.Role)
	plan.StrayGrants = straySet(nil)
	// Terraform proposes the value in state, and the plan wants the grants of those users too.
	plan.PendingUsers = tfvalue.StringSet(nil)

	replaced, isReplacement := r.Replacements.exclusive.get(r.matchOf(plan.Role.ValueString(), nil))
	if creating && isReplacement {
		plan.pinRole(replaced.private.Successor.RoleID)
		plan.setHolders(pinsOf(replaced.private.Successor, plan.contents().holders))
		if len(plan.Users.Elements()) > 0 {
			plan.leaveWaitingOpen()
		}
		diags.Append(resp.Plan.Set(ctx, plan)...)
		return
	}

	p := r.newPlanner(ctx, state.contents(), req, resp)
	proposed := p.proposeLists(ctx, &plan, state)
	if !plan.listIsKnown(org.User) || p.mayWait(proposed.role, proposed.holders.ofKind(org.User).withRole()) {
		plan.leaveWaitingOpen()
	}
	// An unknown id makes sure of an update, in which the names are found or a failed create is finished.
	if !proposed.allKnown || p.private.Partial {
		plan.ID = types.StringUnknown()
	}

	// A list that had an unknown element at plan must have its configured spelling at apply. So the spelling
	// in state stands only where there is certainly no apply: in a plan that has nothing else to change.
	keepsSpelling := r.Phase.Planning() && plan.differsOnlyInCase(state)
	if keepsSpelling {
		diags.Append(resp.Plan.Set(ctx, state)...)
	} else {
		diags.Append(resp.Plan.Set(ctx, plan)...)
	}
	p.coordinate(ctx, proposed)
	if updateWasForced := keepsSpelling && !resp.Plan.Raw.Equal(req.State.Raw); updateWasForced {
		plan.ID = types.StringUnknown()
		diags.Append(resp.Plan.Set(ctx, plan)...)
	}
}

// proposeLists pins the plan's ids and judges its grants.
func (p *planner) proposeLists(ctx context.Context, plan *exclusiveModel, state exclusiveModel) proposal {
	role := p.role(ctx, plan.Role)
	ungoverned := state.ungovernedBy(*plan)
	proposed := proposal{
		role:           role,
		roleName:       plan.Role.ValueString(),
		holders:        holderList{},
		allKnown:       tfvalue.Known(plan.Role) && plan.listIsKnown(org.Team) && plan.listIsKnown(org.User),
		hasRenamed:     role.renamed,
		stopsGoverning: org.GrantsTo(state.RoleID.ValueInt64(), ungoverned),
	}
	p.warnOfUngoverned(ungoverned)

	// knownLists has each kind that is governed and whose every name is known, under the holders' present names.
	knownLists := map[org.HolderKind][]org.Account{}
	written := plan.contents().holders
	p.listLength = len(written)
	for _, kind := range org.HolderKinds {
		holders := p.planList(ctx, &proposed, written.ofKind(kind).withRole())
		if !plan.listIsKnown(kind) {
			p.guardUnknown(role, kind)
		} else if plan.governs(kind) {
			knownLists[kind] = holders
		}
	}
	plan.pinRole(role.pinned)
	plan.setHolders(proposed.holders)
	if role.Name == "" {
		return proposed
	}

	reportConflicts(role.Role, p.Grants.ClaimExclusive(role.Role, knownLists, p.private.Key), &proposed.refusals)
	for _, kind := range org.HolderKinds {
		startsGoverning := p.private.Partial || !state.governs(kind) || !role.continues
		if plan.governs(kind) && startsGoverning {
			p.refuseUndeclared(ctx, &proposed, kind)
		}
	}
	return proposed
}

// planList finds and judges the holders of one list, adds them to the proposal, and returns them as they are called now.
func (p *planner) planList(ctx context.Context, proposed *proposal, names []org.Account) (holders []org.Account) {
	holdsPriorRole := byKey(p.prior.holders.withRole())
	writtenAs := map[int64]string{}
	for _, written := range names {
		holder := p.holder(ctx, org.Account{Kind: written.Kind, Name: written.Name})
		if other, twice := writtenAs[holder.ID]; twice && holder.ID != 0 {
			p.diags.AddAttributeError(p.holderPath(written.Kind), listedTwice, fmt.Sprintf(
				"%q and %q both stand for %s, which was renamed. "+
					"List only its new name and apply; the old name is free after that.",
				other, written.Name, holder.Account))
		}
		writtenAs[holder.ID] = written.Name

		written.ID = holder.ID
		proposed.holders.add(written)
		proposed.hasRenamed = proposed.hasRenamed || holder.renamed
		_, held := holdsPriorRole[holder.Key()]
		p.guard(ctx, proposed.role, holder, held)
		holders = append(holders, holder.Account)
	}
	return holders
}

// warnOfUngoverned names those who look revoked in the plan because their argument is gone, and who keep the role.
func (p *planner) warnOfUngoverned(holders []org.Account) {
	if p.Phase.Applying() {
		return
	}
	for _, ofKind := range group.By(holders, func(holder org.Account) org.HolderKind { return holder.Kind }) {
		p.diags.AddAttributeWarning(path.Root("role"), "Holders keep the role", fmt.Sprintf(
			"Without the %[1]s argument this resource stops governing %[1]s. The plan shows them as removed, but only "+
				"from state. Unless the plan replaces this resource, these keep role %[2]q: %[3]s.\n\n"+
				"To revoke it, write %[1]s = [] and apply. The argument can go afterwards.",
			ofKind[0].Kind.Plural(), p.prior.Role.ValueString(), diagnostic.NameAll(ofKind)))
	}
}

// refuseUndeclared stops the resource from taking over holders whose removal the plan cannot show.
func (p *planner) refuseUndeclared(ctx context.Context, proposed *proposal, kind org.HolderKind) {
	role := proposed.role.Role
	if role.ID == 0 || p.Live == nil {
		return
	}
	direct, err := p.Live.DirectHolders(ctx, role.ID, kind)
	if diagnostic.Failed(p.diags, diagnostic.ReadFailed, err) {
		return
	}
	// A replacement is planned without its state, but the plan shows that state as the object that is destroyed.
	replaced := slices.Concat(p.Shared.PlannedState(p.private.Key), p.Grants.FailedCreates().Held)
	shown := org.GrantSet(slices.Concat(proposed.wanted(), p.prior.grants(), replaced))
	undeclared := slices.DeleteFunc(direct, func(holder org.Account) bool { return shown[holder.GrantOf(role.ID)] })
	if len(undeclared) == 0 {
		return
	}

	const summary = "Role has undeclared holders"
	at := p.holderPath(kind)
	found := fmt.Sprintf("Role %q is held directly by %s, whom %s does not list.",
		role.Name, diagnostic.NameAll(undeclared), kind.Plural())
	// The plan accepted this change. Either somebody has added them by hand since,
	// or they belong to the resource that this one replaces under create_before_destroy.
	if p.Phase.Applying() {
		p.diags.AddAttributeWarning(at, summary, found+
			" If the plan showed them losing the role under create_before_destroy, they lose it once this create has "+
			"succeeded, and keep it for as long as it fails. Otherwise the next plan shows their removal.")
		return
	}
	proposed.refusals.Append(diag.NewAttributeErrorDiagnostic(at, summary, diagnostic.Paragraphs(
		found+" This plan could not show their removal, so it is refused.",
		"List them and apply, which changes nothing for them. Taking them out afterwards is an ordinary change. "+
			"A name that is unknown until apply does not count as listing them.",
		"If you only changed this resource's address, add a moved block. "+
			"Under create_before_destroy, a replacement counts as a new resource, so list them all first.",
		"To remove them in one apply, import the role's holders under a label that is not in state yet:",
		diagnostic.ImportBlock(typename.ExclusiveAssignments, role.ID),
		"and if this resource was in state, forget its old label:",
		diagnostic.RemovedBlock(typename.ExclusiveAssignments),
	)))
}
