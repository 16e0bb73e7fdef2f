package glue

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
)

// ListRoles gathers what find makes of each role, in name order, up to the request's limit.
// A failure anywhere replaces the whole list, so that a part never passes for all.
func (c *Connection) ListRoles(ctx context.Context, kind access.Scope, req list.ListRequest, stream *list.ListResultsStream, find func(access.Role, Ownership) ([]list.ListResult, error)) {
	var diags diag.Diagnostics
	var results []list.ListResult
	defer func() {
		if req.Limit > 0 {
			results = results[:min(int64(len(results)), req.Limit)]
		}
		if stream.Results = slices.Values(results); diags.HasError() {
			stream.Results = list.ListResultsStreamDiagnostics(diags)
		}
	}()
	var only types.String
	if _, filters := req.Config.Schema.GetAttributes()["role"]; filters && !req.Config.Raw.IsNull() {
		diags.Append(req.Config.GetAttribute(ctx, path.Root("role"), &only)...)
	}
	roles, owner, ok := c.ReadRoles(ctx, kind, &diags)
	var err error
	if ok && Known(only) {
		var role access.Role
		role, err = roles.One(only.ValueString())
		roles = org.Roles{role}
	}
	for _, role := range roles.Sorted() {
		if err == nil {
			var found []list.ListResult
			found, err = find(role, owner)
			results = append(results, found...)
		}
	}
	Failed(&diags, "Cannot list", err)
}
