// Package guard holds plans and writes to the provider's guardrails.
package guard

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/glue"
)

// Guard judges changes.
type Guard struct {
	Rails access.Guardrails
	// Live is nil while the provider's settings are unknown.
	Live  *github.View
	Roles *claims.Roles
}

const misspeltGuardrail = "Unknown permission in a guardrail"

// catalog returns the catalog to judge by. While a forbidden permission
// does not exist, nothing may add access: the guardrail would stop nothing.
func (g Guard) catalog(ctx context.Context, adds bool, diags *diag.Diagnostics) access.Catalog {
	unknown := access.Builtin().Lacks(g.Rails.Forbidden)
	if !adds || len(unknown) == 0 || g.Live == nil {
		return access.Builtin()
	}
	live, err := g.Live.Catalog(ctx, access.Scopes...)
	glue.WarnOfFallback(err, diags)
	for _, name := range unknown {
		if v, broken := live.CheckName(access.Organization, name); broken && !v.Warning {
			diags.AddError(misspeltGuardrail, "Correct forbidden_permissions in the provider's guardrails. "+v.Detail)
		}
	}
	return access.Builtin().WithNewer(live)
}

// Role judges a role's definition against the one it had, which is zero for a new role.
func (g Guard) Role(ctx context.Context, before, after access.Role, diags *diag.Diagnostics) {
	if !g.Rails.Any() {
		return
	}
	newName := !access.SameName(before.Name, after.Name)
	// What an exemption allowed is not existing access under a name that has none.
	if newName && g.Rails.Exemption(before) != access.NotExempt && g.Rails.Exemption(after) == access.NotExempt {
		g.refuseUserHolders(ctx, before, after.Name, diags)
		before = access.Role{}
	}
	gains := access.Builtin().Allows(after).Beyond(access.Builtin().Allows(before))
	catalog := g.catalog(ctx, !gains.Empty(), diags)
	breaches := g.Rails.JudgeAccess(after.Name, catalog.Allows(before), catalog.Allows(after))
	if gains.EditsRoles() {
		warnOfEditor(after, path.Root("permissions"), diags)
	}
	if g.exempt(ctx, after, newName || anyNew(breaches), path.Root("name"), diags) {
		return
	}
	for _, b := range breaches {
		at := "permissions"
		if b.Guardrail == access.MaxBaseRole {
			at = "base_role"
		}
		reportBreach(b, path.Root(at), diags)
	}
	if gains.Base.Above(access.None) {
		g.warnOfDoubts(catalog, after, path.Root("base_role"), diags)
	}
}

func (g Guard) refuseUserHolders(ctx context.Context, role access.Role, newName string, diags *diag.Diagnostics) {
	if !g.Rails.TeamsOnly || role.Kind != access.Organization || g.Live == nil {
		return
	}
	users, err := g.Live.DirectHolders(ctx, role.ID, org.User)
	glue.Failed(diags, glue.ReadFailed, err)
	for _, user := range users {
		for _, b := range g.Rails.JudgeUserGrant(newName, user.Name) {
			reportBreach(b, path.Root("name"), diags)
		}
	}
}

// Grant is a role given to a holder, either of which may not exist yet.
type Grant struct {
	Role   access.Role
	Holder org.Account
	// Held says that the resource's state already shows the holder with this access.
	Held bool
	At   path.Path
}

// Grant judges giving a role.
func (g Guard) Grant(ctx context.Context, grant Grant, diags *diag.Diagnostics) {
	if !g.Rails.Any() {
		return
	}
	exists, err := g.exists(ctx, grant)
	if glue.Failed(diags, glue.ReadFailed, err) {
		return
	}
	role, catalog := grant.Role, g.catalog(ctx, !exists, diags)
	breaches := g.Rails.JudgeAccess(role.Name, access.Access{}, catalog.Allows(role))
	if grant.Holder.Kind == org.User {
		breaches = append(breaches, g.Rails.JudgeUserGrant(role.Name, grant.Holder.Name)...)
	}
	if !exists && catalog.Allows(role).EditsRoles() {
		warnOfEditor(role, grant.At, diags)
	}
	if g.exempt(ctx, role, !exists && len(breaches) > 0, grant.At, diags) {
		return
	}
	for _, b := range breaches {
		b.Existing = exists
		reportBreach(b, grant.At, diags)
	}
	if !exists {
		g.warnOfDoubts(catalog, role, grant.At, diags)
	}
}

func (g Guard) exists(ctx context.Context, grant Grant) (bool, error) {
	if grant.Held || grant.Role.ID == 0 || grant.Holder.ID == 0 || g.Live == nil {
		return grant.Held, nil
	}
	return g.Live.GrantedBefore(ctx, grant.Holder.GrantOf(grant.Role.ID))
}

func anyNew(breaches []access.Breach) bool {
	return slices.ContainsFunc(breaches, func(b access.Breach) bool { return !b.Existing })
}

func warnOfEditor(role access.Role, at path.Path, diags *diag.Diagnostics) {
	diags.AddAttributeWarning(at, "Role can get around the guardrails", fmt.Sprintf(
		"Role %q lets its holders edit roles. They can widen one by hand, which no guardrail sees. Give it only to those you would trust as owners.", role.Name))
}

func (g Guard) warnOfDoubts(catalog access.Catalog, role access.Role, at path.Path, diags *diag.Diagnostics) {
	if doubts := g.Rails.Doubts(catalog, role); len(doubts) > 0 {
		diags.AddAttributeWarning(at, "Guardrail may not hold", "Guardrail forbidden_permissions: "+strings.Join(doubts, " "))
	}
}

func reportBreach(b access.Breach, at path.Path, diags *diag.Diagnostics) {
	if b.Existing {
		diags.AddAttributeWarning(at, "Existing guardrail violation",
			fmt.Sprintf("Guardrail %s: %s. This access exists already, so the plan may go ahead.", b.Guardrail, b.Detail))
		return
	}
	diags.AddAttributeError(at, "Guardrail violation",
		fmt.Sprintf("Guardrail %s: %s. Give less access, or add the role to exempt_roles in the provider's guardrails.", b.Guardrail, b.Detail))
}
