package role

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

func (r *roleResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var plan, state Model
	creating := req.State.Raw.IsNull()
	if !creating {
		diags.Append(req.State.Get(ctx, &state)...)
	}
	before, _ := state.role(r.kind)
	if req.Plan.Raw.IsNull() {
		r.reportConflict(r.Claims.Destroy(before), before, diags)
		if r.Live != nil && r.OwnRecorded(ctx, r.kind, state.Ownership, diags) {
			r.warnOfHolders(ctx, before, "Destroying", diags)
		}
		return
	}
	if diags.Append(req.Plan.Get(ctx, &plan)...); diags.HasError() {
		return
	}
	var ok bool
	if plan.Ownership, ok = r.PlanOwnership(ctx, r.kind, creating, state.Ownership, diags); !ok {
		return
	}
	m, end := r.Warnings.BeginPlan(ctx, req, resp)
	defer end()
	if !creating {
		plan.ID, plan.RoleID = state.ID, state.RoleID
		r.reportConflict(r.Claims.Keep(before, m.Key), before, diags)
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
		plan.EffectivePermissions = glue.StringSet(access.Builtin().Allows(after).Permissions)
	default:
		plan.EffectivePermissions = state.EffectivePermissions
	}
	if changesAccess && r.Live != nil {
		r.checkLive(ctx, plan.draft(r.kind), before.Permissions, diags)
	}
	// A name that is unknown may turn out to be exempt.
	if !plan.Name.IsUnknown() || len(r.Guard.Rails.Exempt) == 0 {
		r.Guard.Role(ctx, before, after, diags)
	}
	diags.Append(resp.Plan.Set(ctx, plan)...)
}

// planName claims the role's name. For a replacement it returns the role that had the name.
func (r *roleResource) planName(ctx context.Context, before, after access.Role, by claims.Key, diags *diag.Diagnostics) (replaced access.Role, found bool) {
	newName := !access.SameName(before.Name, after.Name)
	if !r.Claims.ClaimName(claims.RoleClaim{By: by, Role: after, NewName: newName}) {
		diags.AddAttributeError(path.Root("name"), "Two resources for one role name",
			fmt.Sprintf("Another %s in this configuration is also named %q; letter case does not count. Rename or remove one.", TypeName(r.kind), after.Name))
		return replaced, false
	}
	if !newName || r.Live == nil {
		return replaced, false
	}
	roles, err := r.Live.Roles(ctx, r.kind)
	if glue.Failed(diags, glue.ReadFailed, err) {
		return replaced, false
	}
	i := slices.IndexFunc(roles, func(other access.Role) bool { return other.ID != after.ID && access.SameName(other.Name, after.Name) })
	switch {
	case i >= 0 && roles[i].Origin != access.Custom:
		diags.AddAttributeError(path.Root("name"), nameTakenSummary, glue.Sentence(editable(roles[i]))+" For a custom role, choose another name.")
	case i >= 0 && after.ID != 0:
		diags.AddAttributeError(path.Root("name"), nameTakenSummary, fmt.Sprintf(
			"Role %q cannot be renamed to %q, the name of role %d. Rename or delete that role first, in an apply of its own.", before.Name, after.Name, roles[i].ID))
	case i >= 0:
		if r.reportConflict(r.Claims.Recreate(roles[i], by), roles[i], diags); !diags.HasError() {
			r.warnOfHolders(ctx, roles[i], "Replacing", diags)
		}
		return roles[i], true
	case after.ID == 0:
		if old, renamed := roles.ByID(r.Claims.KeptBy(by)); renamed {
			r.warnOfHolders(ctx, old, "Replacing", diags)
		} else {
			r.checkRoom(ctx, roles.Custom(), diags)
		}
		// By the time a replacement is planned again at apply, the old role is gone.
		return r.Live.DeletedRole(r.kind, after.Name)
	}
	return replaced, false
}

const nameTakenSummary = "Role name already taken"

func (r *roleResource) reportConflict(c claims.Conflict, role access.Role, diags *diag.Diagnostics) {
	moved := fmt.Sprintf("  moved {\n    from = %[1]s.<old label>\n    to   = %[1]s.<label>\n  }", TypeName(r.kind))
	switch c {
	case claims.NameTaken:
		diags.AddAttributeError(path.Root("name"), nameTakenSummary, fmt.Sprintf(
			"The organization already has a role named %q (id %d).\n\nIf you only changed the resource's address, say so:\n\n%s\n\n"+
				"If the role was made outside this configuration, adopt it:\n\n%s\n\n"+
				"If this is a replacement under create_before_destroy, which Terraform also passes on from a role's assignments: two roles cannot share a name, and GitHub is unchanged. "+
				"Run `terraform state rm` on the role, and import it as above.",
			role.Name, role.ID, moved, glue.ImportBlock(TypeName(r.kind), role.ID)))
	case claims.KeptAndDestroyed:
		diags.AddError("Role both kept and destroyed", fmt.Sprintf(
			"This plan imports or keeps role %q (id %d) at one address and destroys it at another, which would delete it and all its grants. Use this instead of the import:\n\n%s\n\n"+
				"If it is already in state twice, drop one address with `terraform state rm`.", role.Name, role.ID, moved))
	case claims.ManagedTwice:
		diags.AddError("Two resources for one role", fmt.Sprintf(
			"Role %q (id %d) is held by two resources. Remove one from the configuration, and from state with `terraform state rm`.", role.Name, role.ID))
	case claims.NoConflict:
	}
}

// checkRoom counts no planned deletion, because Terraform may create first.
func (r *roleResource) checkRoom(ctx context.Context, custom org.Roles, diags *diag.Diagnostics) {
	if len(custom) == 0 {
		if restriction := r.Live.PlanRestriction(ctx); restriction != "" {
			diags.AddError("Custom roles not available", restriction)
		}
	}
	total := len(custom)
	for _, planned := range r.Claims.ToCreate(r.kind) {
		if len(custom.Named(planned.Name)) == 0 {
			total++
		}
	}
	if limit := r.Live.RoleLimit(r.kind); total > limit {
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
	var holders []org.Account
	for _, kind := range org.HolderKinds {
		direct, err := r.Live.DirectHolders(ctx, role.ID, kind)
		if err != nil {
			diags.AddWarning(summary, fmt.Sprintf("%s role %q takes it from all who hold it, who could not be listed.\n\n%s", doing, role.Name, glue.Sentence(err)))
			return
		}
		holders = append(holders, direct...)
	}
	if len(holders) > 0 {
		diags.AddWarning(summary, fmt.Sprintf(
			"%s role %q takes it from %s, and from all who inherit it from them. Only assignments that refer to a replaced role's resource are made again in this apply.",
			doing, role.Name, glue.NameAll(holders)))
	}
}
