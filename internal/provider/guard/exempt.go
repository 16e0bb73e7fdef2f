package guard

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// exempt reports whether the guardrails skip a role. reliedOn says that the change needs the exemption. Only then is
// exempt_roles checked for mistakes, because finding an ambiguous name takes a request.
func (g Guard) exempt(ctx context.Context, role rbac.Role, reliedOn bool, at path.Path, diags *diag.Diagnostics) bool {
	exemption := g.Rails.Exemption(role)
	// A bare name must not cover a role of each kind, since only one can have been meant.
	if reliedOn && exemption == rbac.ExemptUnlessShared && g.hasNamesake(ctx, role, diags) {
		diags.AddAttributeError(at, "Ambiguous exemption", fmt.Sprintf(
			"exempt_roles has %q, which is the name of an organization role and of a repository role. "+
				"Say which is exempt: write %q, %q or both.",
			role.Name, "organization:"+role.Name, "repository:"+role.Name))
	}
	id := tfvalue.FormatID(role.ID)
	listedByID := g.Rails.Exemption(rbac.Role{Kind: role.Kind, Name: id}) != rbac.NotExempt
	if reliedOn && exemption == rbac.NotExempt && listedByID {
		diags.AddAttributeWarning(at, "An id where a name belongs", fmt.Sprintf(
			"exempt_roles has %s, which is the id of role %q. It takes names only.", id, role.Name))
	}
	return exemption != rbac.NotExempt
}

// hasNamesake reports whether a role of the other kind has the same name, in the plan or on GitHub.
func (g Guard) hasNamesake(ctx context.Context, role rbac.Role, diags *diag.Diagnostics) bool {
	other := rbac.Organization
	if role.Kind == rbac.Organization {
		other = rbac.Repository
	}
	if _, planned := g.Roles.Named(other, role.Name); planned {
		return true
	}
	if g.Live == nil {
		return false
	}
	roles, err := g.Live.Roles(ctx, other)
	if api.Denied(err) {
		diags.AddWarning("Guardrail may not hold", fmt.Sprintf(
			"The credentials cannot list the %s roles, so %q in exempt_roles may be meant for one of those. "+
				"Write %q to end this warning.",
			other, role.Name, role.QualifiedName()))
		return false
	}
	if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
		return false
	}
	return len(roles.Named(role.Name)) > 0
}
