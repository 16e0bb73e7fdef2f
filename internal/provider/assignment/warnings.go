package assignment

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/rbac"
)

// These warnings say what a plan's own lines do not show.

// warnOfExisting names the grants that a resource takes, that exist already, and that no state of this provider holds.
// One provider cannot see another's plan, so this is the only sign that integrations/github may be about to revoke them.
func (p *planner) warnOfExisting(ctx context.Context, plan proposal, takes []org.Grant) {
	if p.Live == nil || p.Phase.Applying() || p.isRetried(plan.role.ID) || p.diags.HasError() {
		return
	}
	var holders []org.Account
	for _, grant := range takes {
		if p.Shared.InSomeState(grant) {
			continue
		}
		// A list that cannot be read only costs the warning.
		if holder, exists, err := p.Live.Granted(ctx, grant, time.Time{}); exists && err == nil {
			holders = append(holders, holder)
		}
	}
	if holders == nil {
		return
	}
	way := "add a moved block:\n\n" + diagnostic.MovedBlock("<old address>", p.typeName+".<label>")
	if p.isExclusive() {
		way = "forget the old resource in place of destroying it:\n\n" + diagnostic.RemovedBlock("<old type>")
	}
	p.diags.AddWarning("Grant exists already", fmt.Sprintf(
		"Role %q is already held directly by %s. This resource takes that over, and destroying it revokes it.\n\n"+
			"There is nothing to do unless it replaces a resource of integrations/github, "+
			"whose destroy can take the role away after this one has given it. In that case, %s",
		plan.role.Name, diagnostic.NameAll(holders), way))
}

// isRetried reports whether this plan tries a failed create of the role's exclusive resource again.
func (d *Deps) isRetried(role int64) bool {
	return slices.Contains(d.Grants.FailedCreates().Roles, role)
}

// warnOfMoving names the grants that one resource of the plan gives up and another takes.
func (d *Deps) warnOfMoving(ctx context.Context, moving []org.Grant, diags *diag.Diagnostics) {
	// Under create_before_destroy, Terraform plans a destroy for each earlier try of a failed create.
	moving = slices.DeleteFunc(moving, func(grant org.Grant) bool { return d.isRetried(grant.RoleID) })
	if len(moving) == 0 || d.Live == nil || d.Phase.Applying() {
		return
	}
	role, _, _ := d.Live.Role(ctx, rbac.Organization, moving[0].RoleID, time.Time{})
	diags.AddWarning("Grant moves between resources", fmt.Sprintf(
		"One resource of this plan gives up role %q for %s, and another gives it again. Terraform orders the two "+
			"freely, so the role can be missing in between, for a minute or more while writes are paced.\n\n"+
			"If only the address changes, a moved block avoids both writes:\n\n%s\n\n"+
			"Between two types of resource, forget the old one with a removed block that has destroy = false.",
		role.Name, diagnostic.NameAll(d.holdersOf(ctx, moving, nil)),
		diagnostic.MovedBlock("<old address>", "<new address>")))
}

// warnOfDoomedCreate names those who lose a role to a destroy, when the create that may replace it cannot succeed.
func (p *planner) warnOfDoomedCreate(plan proposal) {
	if p.Phase.Applying() || (p.missingRole == nil && !p.hasAbsentHolder) {
		return
	}
	create := claims.DoomedCreate{
		Assignment:    claims.Assignment{Role: plan.roleName, Holders: plan.holders.withRole()},
		RoleIsMissing: p.missingRole != nil,
	}
	for _, destroyed := range p.Successions.Create(create) {
		warnOfUnheldRevocation(destroyed, p.diags)
	}
}

func warnOfUnheldRevocation(destroyed claims.Assignment, diags *diag.Diagnostics) {
	diags.AddWarning("Revocation cannot be held back", fmt.Sprintf(
		"This plan destroys the assignment of role %q to %s, and creates one with a name that stands for nobody yet. "+
			"A changed for_each key or label is a destroy and a create, so the role is revoked even if the create "+
			"fails. If the new assignment is meant to replace the old one, check its names before you apply.",
		destroyed.Role, diagnostic.NameAll(destroyed.Holders)))
}
