// Package guard holds plans and writes to the provider's guardrails.
package guard

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/glue"
)

// Guard judges changes.
type Guard struct {
	Rails access.Guardrails
	// Live is nil while the provider's settings are unknown.
	Live *github.View
}

const misspeltGuardrail = "Unknown permission in a guardrail"

// catalog returns the catalog to judge by. While a forbidden permission
// does not exist, nothing may add access: the guardrail would stop nothing.
func (g Guard) catalog(ctx context.Context, adding bool, diags *diag.Diagnostics) access.Catalog {
	unknown := access.Builtin().Lacks(g.Rails.Forbidden)
	if !adding || len(unknown) == 0 || g.Live == nil {
		return access.Builtin()
	}
	live, err := g.Live.Catalog(ctx, access.Scopes...)
	glue.WarnOfFallback(err, diags)
	catalog := access.Builtin().WithNewer(live)
	for _, name := range unknown {
		if v, broken := live.CheckName(access.Organization, name); broken && !v.Warning {
			diags.AddError(misspeltGuardrail, "Correct forbidden_permissions in the provider's guardrails. "+v.Detail)
		}
	}
	return catalog
}

// Role judges a role's definition against the one it had.
func (g Guard) Role(ctx context.Context, before, after access.Role, diags *diag.Diagnostics) {
	if !g.Rails.Any() {
		return
	}
	widens := !access.Builtin().Allows(after).Beyond(access.Builtin().Allows(before)).Empty()
	catalog := g.catalog(ctx, widens, diags)
	for _, b := range g.Rails.JudgeAccess(after.Name, catalog.Allows(before), catalog.Allows(after)) {
		at := "permissions"
		if b.Guardrail == access.MaxBaseRole {
			at = "base_role"
		}
		reportBreach(b, path.Root(at), diags)
	}
}

// Grant judges giving a role to a holder, who may not exist yet.
// held says that the resource's state already shows the holder with this access.
func (g Guard) Grant(ctx context.Context, role access.Role, holder org.Account, held bool, at path.Path, diags *diag.Diagnostics) {
	if !g.Rails.Any() {
		return
	}
	if !held && role.ID != 0 && holder.ID != 0 && g.Live != nil {
		var err error
		if held, err = g.Live.GrantedBefore(ctx, holder.GrantOf(role.ID)); glue.Failed(diags, glue.ReadFailed, err) {
			return
		}
	}
	breaches := g.Rails.JudgeAccess(role.Name, access.Access{}, g.catalog(ctx, !held, diags).Allows(role))
	if holder.Kind == org.User {
		breaches = append(breaches, g.Rails.JudgeUserGrant(role.Name, holder.Name)...)
	}
	for _, b := range breaches {
		b.Existing = held
		reportBreach(b, at, diags)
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
