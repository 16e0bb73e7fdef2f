package assignment

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/private"
)

func (r *exclusiveResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var plan exclusiveModel
	diags.Append(req.Plan.Get(ctx, &plan)...)
	replaced, isReplacement := r.Replacements.exclusive.get(r.matchOf(plan.Role.ValueString(), nil))
	c := change{creating: true, prior: replaced.state.contents(), private: replaced.private, plan: plan.contents()}
	if !isReplacement {
		c.private = private.Load(ctx, resp.Private, diags)
	}

	result := r.write(ctx, c, diags)
	held := result.held()
	if !result.complete() && len(held) == 0 {
		return
	}
	// Unless a grant was made or found, the role may not exist, and only the replaced state can say what is held.
	state := replaced.state
	if result.complete() || len(result.granted) > 0 {
		state = plan.completed(result)
	}
	state = state.withGrants(held, namesToList(result, diags.HasError()))
	diags.Append(resp.State.Set(ctx, state)...)
	diags.Append(resp.Identity.Set(ctx, state.identity())...)

	privateState := r.privateAfter(result, diags.HasError())
	if diags.HasError() {
		privateState.Partial = true
		privateState.OlderGrants = r.otherGrants(ctx, state)
	}
	privateState.Save(ctx, resp.Private, diags)
}

// namesToList returns the holders that the new state may list. After a success, Terraform wants the lists to be as
// planned, so a revocation that waits for an invitee leaves a stray.
func namesToList(result outcome, failed bool) []org.Account {
	if !failed {
		return result.granted
	}
	return slices.Concat(result.granted, result.prior.holders.withRole())
}

// otherGrants returns the role's grants of the governed kinds that the state does not hold, or nil if it cannot tell.
func (r *exclusiveResource) otherGrants(ctx context.Context, state exclusiveModel) []org.Grant {
	role := state.RoleID.ValueInt64()
	if role == 0 {
		return nil
	}
	all := []org.Grant{}
	for _, kind := range org.HolderKinds {
		if !state.governs(kind) {
			continue
		}
		holders, err := r.Live.DirectHolders(ctx, role, kind)
		if err != nil {
			return nil
		}
		all = append(all, org.GrantsTo(role, holders)...)
	}
	return org.GrantsWithout(all, state.contents().grants())
}

func (r *exclusiveResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var plan, state exclusiveModel
	diags.Append(req.Plan.Get(ctx, &plan)...)
	diags.Append(req.State.Get(ctx, &state)...)
	c := change{
		prior:          state.contents(),
		private:        private.Load(ctx, req.Private, diags),
		plan:           plan.contents(),
		stopsGoverning: org.GrantsTo(state.RoleID.ValueInt64(), state.ungovernedBy(plan)),
	}

	result := r.write(ctx, c, diags)
	held := result.held()
	privateState := r.privateAfter(result, diags.HasError())
	if result.stopped {
		// State keeps the earlier role and kinds, so that the next plan shows the change again.
		privateState.Partial = c.private.Partial
		privateState.OlderGrants = c.private.OlderGrants
	} else {
		state = plan.completed(result)
		held = org.GrantsWithout(held, c.stopsGoverning)
	}
	state = state.withGrants(held, namesToList(result, diags.HasError()))
	diags.Append(resp.State.Set(ctx, state)...)
	diags.Append(resp.Identity.Set(ctx, state.identity())...)
	privateState.Save(ctx, resp.Private, diags)
}

// completed returns the plan with the values that the writer found for what it left unknown.
// An absent holder is taken off its list, and stays remembered if it once had the role.
func (m exclusiveModel) completed(result outcome) exclusiveModel {
	m.OrgRef = result.organization
	m.pinRole(result.role.ID)
	holders := listOf(result.granted...)
	for _, invitee := range result.invited {
		holders.put(listedHolder{Account: invitee, pending: true})
	}
	for _, absent := range result.absent {
		if known := result.prior.holders.named(absent.Account); known.onceHadRole() {
			holders.put(listedHolder{Account: known.Account})
		}
	}
	m.setHolders(holders)
	return m
}

func (r *exclusiveResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	var state exclusiveModel
	diags.Append(req.State.Get(ctx, &state)...)
	c := change{prior: state.contents(), private: private.Load(ctx, req.Private, diags)}
	state = state.withGrants(r.destroy(ctx, c, resp), nil)
	if diags.HasError() {
		diags.Append(resp.State.Set(ctx, state)...)
	} else if c.private.Successor != nil {
		r.Replacements.exclusive.put(state, c.private)
	}
}
