package role

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// planName claims the role's name for the resource, and refuses one that another role or resource has. For a
// replacement under the same name it returns the old role.
func (p planner) planName(ctx context.Context, before, after rbac.Role) claims.Replaced {
	claim := claims.RoleClaim{By: p.by, Role: after, NewName: !rbac.SameName(before.Name, after.Name)}
	conflict := p.Claims.ClaimName(claim)
	p.reportConflict(conflict, after, p.diags)
	if conflict == claims.NamedTwice || !claim.NewName || p.Live == nil {
		return claims.Replaced{}
	}
	roles, err := p.Names(ctx, false).Roles(ctx, p.kind)
	if diagnostic.Failed(p.diags, diagnostic.ReadFailed, err) {
		return claims.Replaced{}
	}
	namesake, taken := roles.Find(func(other rbac.Role) bool {
		return other.ID != after.ID && rbac.SameName(other.Name, after.Name) && !p.Claims.Renamed(other)
	})
	creating := after.ID == 0
	switch {
	case taken && namesake.Origin != rbac.Custom:
		detail := diagnostic.Sentence(checkCustom(namesake)) + " For a custom role, choose another name."
		p.diags.AddAttributeError(path.Root("name"), nameTakenSummary, detail)
	case taken && !creating:
		p.diags.AddAttributeError(path.Root("name"), nameTakenSummary, fmt.Sprintf(
			"Role %q cannot be renamed to %q, the name of role %d. %s "+
				"Otherwise rename or delete it first, in an apply of its own.",
			before.Name, after.Name, namesake.ID, dependOnRename))
	case taken:
		return p.planReplacement(ctx, namesake)
	case creating:
		p.planUnderNewName(ctx, claim, roles)
		// By the time a replacement is planned again at apply, the old role is gone.
		return p.Claims.Deleted(p.kind, after.Name)
	}
	return claims.Replaced{}
}

// planReplacement plans creating a role under the name that old has. Only old's own resource may do that, by replacing
// it.
func (p planner) planReplacement(ctx context.Context, old rbac.Role) claims.Replaced {
	p.reportConflict(p.Claims.Recreate(old, p.by), old, p.diags)
	if p.diags.HasError() {
		return claims.Replaced{}
	}
	loss := p.lossOf(ctx, old)
	loss.warn(replacing, p.diags)
	return claims.Replaced{Role: old, Revokes: loss.entries(p.Claims.RevokesInState(old))}
}

// planUnderNewName plans creating a role under a free name, which may be the second half of a -replace that also
// renames. Who loses the old role cannot go into the plan's values: under create_before_destroy, the apply could not
// repeat them.
func (p planner) planUnderNewName(ctx context.Context, claim claims.RoleClaim, roles org.Roles) {
	old, replaces := roles.ByID(p.Claims.KeptBy(claim.By))
	if !replaces {
		p.checkRoom(ctx, roles.Custom(), p.diags)
		return
	}
	p.reportConflict(p.Claims.End(old), old, p.diags)
	claim.Loss = p.lossOf(ctx, old).sentence(replacing)
	p.Claims.ClaimName(claim)
}

const (
	nameTakenSummary = "Role name already taken"
	dependOnRename   = "If this plan renames that role, add a depends_on for its resource."
)

// reportConflict words a conflict with another resource, or with a role that no resource has.
func (r *roleResource) reportConflict(conflict claims.Conflict, role rbac.Role, diags *diag.Diagnostics) {
	typeName := typename.Role(r.kind)
	moved := diagnostic.MovedBlock(typeName+".<old label>", typeName+".<label>")
	switch conflict {
	case claims.NamedTwice:
		diags.AddAttributeError(path.Root("name"), "Two resources for one role name", fmt.Sprintf(
			"Another %s in this configuration is also named %q; letter case does not count. Rename or remove one.",
			typeName, role.Name))
	case claims.NameTaken:
		diags.AddAttributeError(path.Root("name"), nameTakenSummary, diagnostic.Paragraphs(
			fmt.Sprintf("The organization already has a role named %q (id %d).", role.Name, role.ID),
			"If you only changed the resource's address, say so:",
			moved,
			"If the role was made outside this configuration, adopt it:",
			diagnostic.ImportBlock(typeName, role.ID),
			"If it was deleted and made again by hand, this resource's state still has the old role, and Terraform "+
				"ignores the import. Run terraform apply -refresh-only first, which drops the old role from state.",
			dependOnRename,
			"If this is a replacement under create_before_destroy, which Terraform also passes on from a role's "+
				"assignments: two roles cannot share a name, and GitHub is unchanged. "+
				"Give the role another name and apply. You can change the name back afterwards.",
		))
	case claims.KeptAndDestroyed:
		diags.AddError("Role both kept and destroyed", fmt.Sprintf(
			"This plan imports or keeps role %q (id %d) at one address and destroys it at another, "+
				"which would delete it and all its grants. Use this instead of the import:\n\n%s\n\n"+
				"If it is already in state twice, forget the old address:\n\n%s",
			role.Name, role.ID, moved, diagnostic.RemovedBlock(typeName)))
	case claims.ManagedTwice:
		diags.AddError("Two resources for one role", fmt.Sprintf(
			"Role %q (id %d) is held by two resources. Put this in place of one:\n\n%s",
			role.Name, role.ID, diagnostic.RemovedBlock(typeName)))
	default:
		if !r.Phase.Applying() {
			diagnostic.ReportAssignedRole(conflict, role, diags)
		}
	}
}

// checkRoom reports an organization whose billing plan or role limit leaves no room for the planned roles. It counts no
// planned deletion, because Terraform may create first.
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
			"This would make %d custom %s roles, and GitHub documents a limit of %d. "+
				"Unless that has been raised or others are deleted first, the apply will fail.", total, r.kind, limit))
	}
}
