package assignment

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/glue"
)

func (r *exclusiveResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var plan, state exclusiveModel
	creating := req.State.Raw.IsNull()
	if !creating {
		diags.Append(req.State.Get(ctx, &state)...)
	}
	held := state.held()
	if req.Plan.Raw.IsNull() {
		r.planRelease(ctx, held, req, resp)
		return
	}
	diags.Append(req.Plan.Get(ctx, &plan)...)
	var ok bool
	if plan.Ownership, ok = r.PlanOwnership(ctx, access.Organization, creating, state.Ownership, diags); !ok || diags.HasError() {
		return
	}
	m, end := r.Warnings.BeginPlan(ctx, req, resp)
	defer end()
	r.Grants.NoteExclusiveState(held)
	var role roleRef
	if plan.Role = glue.Spelling(state.Role, plan.Role); glue.Known(plan.Role) {
		role = r.planRole(ctx, plan.Role.ValueString(), state.trackedRole(), diags)
	}
	plan.pin(role.ID)
	plan.StrayGrants = straySet(nil)
	if !req.Config.Raw.IsFullyKnown() {
		plan.ID = types.StringUnknown()
	}

	members := map[org.HolderKind][]org.Account{}
	wanted := map[org.Grant]bool{}
	for _, kind := range org.HolderKinds {
		if accounts, whole := r.planMembers(ctx, &plan, state, kind, diags); whole {
			members[kind] = accounts
			for _, a := range accounts {
				wanted[a.GrantOf(role.ID)] = true
			}
		}
	}
	unwanted := grantSet(state.unwanted(plan, wanted))
	_, defend := r.Trackers.Decide(ctx, held, m.Key, m.Shared, func(g org.Grant) claims.Verdict {
		switch {
		case wanted[g]:
			return claims.Keeps
		case unwanted[g]:
			return claims.Revokes
		}
		return claims.LetsGo
	})
	if diags.HasError() {
		return
	}

	if glue.Known(plan.Role) {
		reportConflicts(role.Role, r.Grants.ClaimExclusive(role.Role, members, m.Key), diags)
		for kind, accounts := range members {
			prior := state.roster(kind)
			if creating || m.Partial || prior == nil || !plan.RoleID.Equal(state.RoleID) {
				r.refuseUndeclared(ctx, role, kind, wanted, creating, grantSet(held), diags)
			}
			r.guardMembers(ctx, role, accounts, prior, diags)
		}
	}
	diags.Append(resp.Plan.Set(ctx, plan)...)
	forceUpdate(ctx, defend || m.Partial, req, resp)
}

// planMembers pins one kind's ids, and returns its accounts if it is governed and wholly known.
func (r *exclusiveResource) planMembers(ctx context.Context, plan *exclusiveModel, state exclusiveModel, kind org.HolderKind, diags *diag.Diagnostics) ([]org.Account, bool) {
	set, ids := plan.attributes(kind)
	names, whole := glue.StringsIn(*set)
	if set.IsNull() {
		plan.setRoster(kind, nil)
		return nil, false
	}
	if !whole {
		*ids = types.MapUnknown(types.Int64Type)
		return nil, false
	}
	// Terraform accepts the prior set or the configured one, but no mixture.
	prior := state.roster(kind)
	priorSet, _ := state.attributes(kind)
	if priorNames, _ := glue.StringsIn(*priorSet); len(priorNames) == len(names) &&
		!slices.ContainsFunc(names, func(name string) bool { return !prior.named(name).held }) {
		names = priorNames
	}

	at := path.Root(kind.Plural())
	planned, writtenAs := newRoster(), map[int64]string{}
	var accounts []org.Account
	for _, name := range names {
		account := r.planHolder(ctx, kind, name, prior.named(name).tracked, state.RoleID.ValueInt64(), at, diags)
		if other, twice := writtenAs[account.ID]; twice && account.ID != 0 {
			diags.AddAttributeError(at, listedTwice, fmt.Sprintf(
				"%q and %q both stand for %s, which was renamed. List only its new name and apply; the old name is free after that.", other, name, account))
		}
		writtenAs[account.ID] = name
		planned.add(tracked{name, account.ID})
		accounts = append(accounts, account)
	}
	plan.setRoster(kind, planned)
	return accounts, true
}

// unwanted returns the grants in state that a plan revokes: never those of a kind that it lets go.
func (m exclusiveModel) unwanted(plan exclusiveModel, wanted map[org.Grant]bool) []org.Grant {
	strays := straysIn(m.StrayGrants)
	return slices.DeleteFunc(m.held(), func(g org.Grant) bool {
		governed, _ := plan.attributes(g.Kind)
		return wanted[g] || governed.IsNull() && !slices.Contains(strays, g)
	})
}

// refuseUndeclared stops the resource from taking over holders whose removal the plan cannot show.
func (r *exclusiveResource) refuseUndeclared(ctx context.Context, role roleRef, kind org.HolderKind, wanted map[org.Grant]bool, creating bool, inState map[org.Grant]bool, diags *diag.Diagnostics) {
	if role.ID == 0 || r.Live == nil {
		return
	}
	direct, err := r.Live.DirectHolders(ctx, role.ID, kind)
	undeclared := slices.DeleteFunc(direct, func(a org.Account) bool {
		g := a.GrantOf(role.ID)
		// A replacement is planned without state, but its destroy shows what that held.
		return wanted[g] || inState[g] || creating && r.Grants.InExclusiveState(g)
	})
	if glue.Failed(diags, glue.ReadFailed, err) || len(undeclared) == 0 {
		return
	}
	adopt := "import the role's holders first"
	if !creating {
		adopt = "drop this resource from state with `terraform state rm`, which revokes nothing, and import it again"
	}
	diags.AddAttributeError(path.Root(kind.Plural()), "Role has undeclared holders", fmt.Sprintf(
		"Role %q is held directly by %s, whom %s does not list. This plan could not show their removal, so it is refused.\n\n"+
			"To keep them, list them. To remove them, %s; they then show as an ordinary change:\n\n%s",
		role.Name, glue.NameAll(undeclared), kind.Plural(), adopt, glue.ImportBlock(exclusiveTypeName, role.ID)))
}

func (r *exclusiveResource) guardMembers(ctx context.Context, role roleRef, accounts []org.Account, prior *roster, diags *diag.Diagnostics) {
	held := map[int64]bool{}
	for _, member := range prior.all() {
		held[member.id] = member.held && role.continues
	}
	for _, a := range accounts {
		r.Guard.Grant(ctx, role.Role, a, held[a.ID], path.Root(a.Kind.Plural()), diags)
	}
}
