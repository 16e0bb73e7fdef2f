package role

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/provider/glue"
)

func (r *roleResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: "Lists the organization's custom " + string(r.kind) + " roles."}
}

func (r *roleResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	r.ListRoles(ctx, r.kind, req, stream, func(role access.Role, owner glue.Ownership) ([]list.ListResult, error) {
		if role.Origin != access.Custom {
			return nil, nil
		}
		result := req.NewListResult(ctx)
		result.DisplayName = role.Name
		result.Diagnostics.Append(result.Identity.Set(ctx, glue.RoleIdentity{RoleID: role.ID})...)
		result.Diagnostics.Append(result.Resource.Set(ctx, newResourceModel(role, owner))...)
		return []list.ListResult{result}, nil
	})
}
