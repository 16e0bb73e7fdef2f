// Package guard checks planned roles and grants against the provider's guardrails, and reports what breaks one.
// The rules themselves are rbac.Guardrails. This package adds what they need from GitHub, and the diagnostics.
package guard

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/rbac"
)

// GitHub is what a Guard reads of the organization. *github.View implements it.
type GitHub interface {
	Catalog(ctx context.Context, scopes ...rbac.Scope) (rbac.Catalog, error)
	Roles(ctx context.Context, kind rbac.Scope) (org.Roles, error)
	DirectHolders(ctx context.Context, roleID int64, kind org.HolderKind) ([]org.Account, error)
	GrantedBefore(ctx context.Context, grant org.Grant) (bool, error)
}

// Guard judges planned changes. New access that breaks a guardrail is an error, and existing access is a warning.
type Guard struct {
	Rails rbac.Guardrails
	// Live is nil while the provider's settings are unknown.
	Live GitHub
	// Roles holds the roles that this run has planned so far.
	Roles *claims.Roles
}

const misspeltGuardrail = "Unknown permission in a guardrail"

// catalog returns the permissions to judge by. If the change adds access, a forbidden permission that GitHub does not
// have is an error: it is probably misspelt, so the guardrail would stop nothing.
func (g Guard) catalog(ctx context.Context, addsAccess bool, diags *diag.Diagnostics) rbac.Catalog {
	unknown := rbac.Builtin().Lacks(g.Rails.Forbidden)
	if !addsAccess || len(unknown) == 0 || g.Live == nil {
		return rbac.Builtin()
	}
	live, err := g.Live.Catalog(ctx, rbac.Scopes...)
	diagnostic.WarnOfFallback(err, diags)
	for _, name := range unknown {
		if v, broken := live.CheckName(rbac.Organization, name); broken && !v.Warning {
			diags.AddError(misspeltGuardrail, "Correct forbidden_permissions in the provider's guardrails. "+v.Detail)
		}
	}
	return rbac.Builtin().WithNewer(live)
}

// Role judges a role's definition against the one it had, which is zero for a new role.
func (g Guard) Role(ctx context.Context, before, after rbac.Role, diags *diag.Diagnostics) {
	if !g.Rails.Any() {
		return
	}
	newName := !rbac.SameName(before.Name, after.Name)
	// A role that is renamed out of its exemption is judged as new, or its access would pass for existing.
	wasExempt := g.Rails.Exemption(before) != rbac.NotExempt
	isExempt := g.Rails.Exemption(after) != rbac.NotExempt
	if newName && wasExempt && !isExempt {
		g.refuseUserHolders(ctx, before, after.Name, diags)
		before = rbac.Role{}
	}
	gains := rbac.Builtin().RoleAccess(after).Beyond(rbac.Builtin().RoleAccess(before))
	catalog := g.catalog(ctx, !gains.Empty(), diags)
	breaches := g.Rails.JudgeAccess(after.Name, catalog.RoleAccess(before), catalog.RoleAccess(after))
	if gains.EditsRoles() {
		warnOfEditor(after, path.Root("permissions"), diags)
	}
	if g.exempt(ctx, after, newName || anyNew(breaches), path.Root("name"), diags) {
		return
	}
	for _, b := range breaches {
		at := "permissions"
		if b.Guardrail == rbac.MaxBaseRole {
			at = "base_role"
		}
		reportBreach(b, path.Root(at), diags)
	}
	if !gains.Base.IsNone() {
		g.warnOfDoubts(catalog, after, path.Root("base_role"), diags)
	}
}

// refuseUserHolders reports, under teams_only, each user who directly holds a role that is losing its exemption.
func (g Guard) refuseUserHolders(ctx context.Context, role rbac.Role, newName string, diags *diag.Diagnostics) {
	if !g.Rails.TeamsOnly || role.Kind != rbac.Organization || g.Live == nil {
		return
	}
	users, err := g.Live.DirectHolders(ctx, role.ID, org.User)
	diagnostic.Failed(diags, diagnostic.ReadFailed, err)
	for _, user := range users {
		for _, b := range g.Rails.JudgeUserGrant(newName, user.Name) {
			reportBreach(b, path.Root("name"), diags)
		}
	}
}

// Grant is a role given to a holder, either of which may not exist yet.
type Grant struct {
	Role   rbac.Role
	Holder org.Account
	// Held says that the resource's state already shows the holder with this access.
	Held bool
	// At is the attribute that diagnostics point to.
	At path.Path
}

// Grant judges giving a role to one holder.
func (g Guard) Grant(ctx context.Context, grant Grant, diags *diag.Diagnostics) {
	if !g.Rails.Any() {
		return
	}
	exists, err := g.exists(ctx, grant)
	if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
		return
	}
	role := grant.Role
	catalog := g.catalog(ctx, !exists, diags)
	breaches := g.breaches(catalog, role, grant.Holder)
	if !exists && catalog.RoleAccess(role).EditsRoles() {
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

// UnknownHolder warns of what the apply will refuse if a name that the plan does not know stands for a new holder.
// It cannot be an error, because the name may be that of a holder who has the role, and is only being renamed.
func (g Guard) UnknownHolder(role rbac.Role, holder org.Account, at path.Path, diags *diag.Diagnostics) {
	if g.Rails.Exemption(role) != rbac.NotExempt {
		return
	}
	for _, b := range g.breaches(rbac.Builtin(), role, holder) {
		diags.AddAttributeWarning(at, "Guardrail may stop the apply", fmt.Sprintf(
			"Guardrail %s: %s. A name here is unknown until apply. Whoever has the role keeps it, and so does a team "+
				"that is replaced under the same slug. The apply refuses any other holder.", b.Guardrail, b.Detail))
	}
}

// breaches returns the guardrails that a grant is beyond.
func (g Guard) breaches(catalog rbac.Catalog, role rbac.Role, holder org.Account) []rbac.Breach {
	breaches := g.Rails.JudgeAccess(role.Name, rbac.Access{}, catalog.RoleAccess(role))
	if holder.Kind == org.User {
		breaches = append(breaches, g.Rails.JudgeUserGrant(role.Name, holder.Name)...)
	}
	return breaches
}

// exists reports whether the holder had the role before this run, by state or else by GitHub.
func (g Guard) exists(ctx context.Context, grant Grant) (bool, error) {
	if grant.Held {
		return true, nil
	}
	idsAreKnown := grant.Role.ID != 0 && grant.Holder.ID != 0
	if !idsAreKnown || g.Live == nil {
		return false, nil
	}
	return g.Live.GrantedBefore(ctx, grant.Holder.GrantOf(grant.Role.ID))
}

func anyNew(breaches []rbac.Breach) bool {
	return slices.ContainsFunc(breaches, func(b rbac.Breach) bool { return !b.Existing })
}

// warnOfEditor warns of a role that lets its holders edit roles.
func warnOfEditor(role rbac.Role, at path.Path, diags *diag.Diagnostics) {
	diags.AddAttributeWarning(at, "Role can get around the guardrails", fmt.Sprintf(
		"Role %q lets its holders edit roles. They can widen one by hand, which no guardrail sees. "+
			"Give it only to those you would trust as owners.", role.Name))
}

// warnOfDoubts warns of forbidden permissions that the role's base role may include, where the catalog cannot tell.
func (g Guard) warnOfDoubts(catalog rbac.Catalog, role rbac.Role, at path.Path, diags *diag.Diagnostics) {
	if doubts := g.Rails.Doubts(catalog, role); len(doubts) > 0 {
		diags.AddAttributeWarning(at, "Guardrail may not hold",
			"Guardrail forbidden_permissions: "+strings.Join(doubts, " "))
	}
}

// reportBreach adds a warning for access that exists already, and an error for new access.
func reportBreach(b rbac.Breach, at path.Path, diags *diag.Diagnostics) {
	breach := fmt.Sprintf("Guardrail %s: %s.", b.Guardrail, b.Detail)
	if b.Existing {
		diags.AddAttributeWarning(at, "Existing guardrail violation",
			breach+" This access exists already, so the plan may go ahead.")
		return
	}
	diags.AddAttributeError(at, "Guardrail violation",
		breach+" Give less access, or add the role to exempt_roles in the provider's guardrails.")
}
