package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

func (r *roleResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var plan, state roleModel
	creating := req.State.Raw.IsNull()
	if !creating {
		diags.Append(req.State.Get(ctx, &state)...)
	}
	before, _ := state.role(r.kind)
	if req.Plan.Raw.IsNull() {
		r.reportConflict(r.roles.destroy(before), before, diags)
		if r.org != nil && r.ownRecorded(ctx, r.kind, state.ownership, diags) {
			r.warnOfHolders(ctx, before, "Destroying", diags)
		}
		return
	}
	if diags.Append(req.Plan.Get(ctx, &plan)...); diags.HasError() {
		return
	}
	var ok bool
	if plan.ownership, ok = r.planOwnership(ctx, r.kind, creating, state.ownership, diags); !ok {
		return
	}
	m, end := r.beginPlan(ctx, req, resp)
	defer end()
	if !creating {
		plan.ID, plan.RoleID = state.ID, state.RoleID
		r.reportConflict(r.roles.keep(before, m.Key), before, diags)
	}
	after, whole := plan.role(r.kind)
	if !plan.Name.IsUnknown() {
		if replaced, found := r.planName(ctx, before, after, m.Key, diags); found {
			before = replaced
		}
	}

	changesAccess := creating || !plan.BaseRole.Equal(state.BaseRole) || !plan.Permissions.Equal(state.Permissions)
	switch {
	case !whole:
		plan.EffectivePermissions = types.SetUnknown(types.StringType)
	case changesAccess:
		plan.EffectivePermissions = stringSet(access.Builtin().Allows(after).Permissions)
	default:
		plan.EffectivePermissions = state.EffectivePermissions
	}
	if changesAccess && r.org != nil {
		r.checkLive(ctx, plan.draft(r.kind), before.Permissions, diags)
	}
	// A name that is unknown may turn out to be exempt.
	if !plan.Name.IsUnknown() || len(r.guardrails.Exempt) == 0 {
		r.guardRole(ctx, before, after, diags)
	}
	diags.Append(resp.Plan.Set(ctx, plan)...)
}

// planName claims the role's name. For a replacement it returns the role that had the name.
func (r *roleResource) planName(ctx context.Context, before, after access.Role, by claimant, diags *diag.Diagnostics) (replaced access.Role, found bool) {
	newName := !access.SameName(before.Name, after.Name)
	if !r.roles.claimName(roleClaim{by: by, role: after, newName: newName}) {
		diags.AddAttributeError(path.Root("name"), "Two resources for one role name",
			fmt.Sprintf("Another %s in this configuration is also named %q; letter case does not count. Rename or remove one.", roleTypeName(r.kind), after.Name))
		return replaced, false
	}
	if !newName || r.org == nil {
		return replaced, false
	}
	roles, err := r.org.Roles(ctx, r.kind)
	if failed(diags, readFailed, err) {
		return replaced, false
	}
	i := slices.IndexFunc(roles, func(other access.Role) bool { return other.ID != after.ID && access.SameName(other.Name, after.Name) })
	switch {
	case i >= 0 && roles[i].Origin != access.Custom:
		diags.AddAttributeError(path.Root("name"), nameTakenSummary, sentence(editable(roles[i]))+" For a custom role, choose another name.")
	case i >= 0 && after.ID != 0:
		diags.AddAttributeError(path.Root("name"), nameTakenSummary, fmt.Sprintf(
			"Role %q cannot be renamed to %q, the name of role %d. Rename or delete that role first, in an apply of its own.", before.Name, after.Name, roles[i].ID))
	case i >= 0:
		if r.reportConflict(r.roles.recreate(roles[i], by), roles[i], diags); !diags.HasError() {
			r.warnOfHolders(ctx, roles[i], "Replacing", diags)
		}
		return roles[i], true
	case after.ID == 0:
		if old, renamed := roles.ByID(r.roles.keptBy(by)); renamed {
			r.warnOfHolders(ctx, old, "Replacing", diags)
		} else {
			r.checkRoom(ctx, roles.Custom(), diags)
		}
		// By the time a replacement is planned again at apply, the old role is gone.
		return r.org.DeletedRole(r.kind, after.Name)
	}
	return replaced, false
}

const nameTakenSummary = "Role name already taken"

func (r *roleResource) reportConflict(c conflict, role access.Role, diags *diag.Diagnostics) {
	moved := fmt.Sprintf("  moved {\n    from = %[1]s.<old label>\n    to   = %[1]s.<label>\n  }", roleTypeName(r.kind))
	switch c {
	case nameTaken:
		diags.AddAttributeError(path.Root("name"), nameTakenSummary, fmt.Sprintf(
			"The organization already has a role named %q (id %d).\n\nIf you only changed the resource's address, say so:\n\n%s\n\n"+
				"If the role was made outside this configuration, adopt it:\n\n%s\n\n"+
				"If this is a replacement under create_before_destroy, which Terraform also passes on from a role's assignments: two roles cannot share a name, and GitHub is unchanged. "+
				"Run `terraform state rm` on the role, and import it as above.",
			role.Name, role.ID, moved, importBlock(roleTypeName(r.kind), role.ID)))
	case keptAndDestroyed:
		diags.AddError("Role both kept and destroyed", fmt.Sprintf(
			"This plan imports or keeps role %q (id %d) at one address and destroys it at another, which would delete it and all its grants. Use this instead of the import:\n\n%s\n\n"+
				"If it is already in state twice, drop one address with `terraform state rm`.", role.Name, role.ID, moved))
	case managedTwice:
		diags.AddError("Two resources for one role", fmt.Sprintf(
			"Role %q (id %d) is held by two resources. Remove one from the configuration, and from state with `terraform state rm`.", role.Name, role.ID))
	case noConflict:
	}
}

// checkRoom counts no planned deletion, because Terraform may create first.
func (r *roleResource) checkRoom(ctx context.Context, custom github.Roles, diags *diag.Diagnostics) {
	if len(custom) == 0 {
		if restriction := r.org.PlanRestriction(ctx); restriction != "" {
			diags.AddError("Custom roles not available", restriction)
		}
	}
	total := len(custom)
	for _, planned := range r.roles.toCreate(r.kind) {
		if len(custom.Named(planned.Name)) == 0 {
			total++
		}
	}
	if limit := r.org.RoleLimit(r.kind); total > limit {
		diags.AddWarning("Role limit would be passed", fmt.Sprintf(
			"This would make %d custom %s roles, and GitHub documents a limit of %d. Unless that has been raised or others are deleted first, the apply will fail.", total, r.kind, limit))
	}
}

func (r *roleResource) warnOfHolders(ctx context.Context, role access.Role, doing string, diags *diag.Diagnostics) {
	const summary = "Role will be taken from its holders"
	if r.kind == access.Repository {
		diags.AddWarning(summary, fmt.Sprintf(
			"%s repository role %q takes it from every team and collaborator that has it on a repository. GitHub cannot list them.", doing, role.Name))
		return
	}
	var holders []github.Account
	for _, kind := range github.HolderKinds {
		direct, err := r.org.DirectHolders(ctx, role.ID, kind)
		if err != nil {
			diags.AddWarning(summary, fmt.Sprintf("%s role %q takes it from all who hold it, who could not be listed.\n\n%s", doing, role.Name, sentence(err)))
			return
		}
		holders = append(holders, direct...)
	}
	if len(holders) > 0 {
		diags.AddWarning(summary, fmt.Sprintf(
			"%s role %q takes it from %s, and from all who inherit it from them. Only assignments that refer to a replaced role's resource are made again in this apply.",
			doing, role.Name, nameAll(holders)))
	}
}
