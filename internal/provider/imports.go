package provider

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/access"
)

const importFailed = "Cannot import"

// importedRole returns the name or number in an import's id, or the number in its identity.
func importedRole(ctx context.Context, req resource.ImportStateRequest, diags *diag.Diagnostics) string {
	if req.ID != "" || req.Identity == nil {
		return strings.TrimSpace(req.ID)
	}
	return identityNumber(ctx, req, "role_id", diags)
}

func identityNumber(ctx context.Context, req resource.ImportStateRequest, attribute string, diags *diag.Diagnostics) string {
	var id int64
	diags.Append(req.Identity.GetAttribute(ctx, path.Root(attribute), &id)...)
	return formatID(id)
}

func (r *run) importRole(ctx context.Context, kind access.Scope, reference string, diags *diag.Diagnostics) (access.Role, ownership, bool) {
	roles, owner, ok := r.readRoles(ctx, kind, diags)
	if !ok {
		return access.Role{}, owner, false
	}
	role, err := roles.Resolve(reference)
	return role, owner, !failed(diags, importFailed, err, "Name the "+string(kind)+" role by its name or number.")
}
