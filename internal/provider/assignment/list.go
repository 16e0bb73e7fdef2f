package assignment

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"

	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/rbac"
)

// listSchema returns the schema of a list block that can be limited to one role.
func listSchema(description string) schema.Schema {
	return schema.Schema{
		MarkdownDescription: description,
		Attributes: map[string]schema.Attribute{
			"role": schema.StringAttribute{
				Optional:            true,
				MarkdownDescription: "The name of an organization role. If set, only the holders of that role are listed.",
			},
		},
	}
}

func (r *additiveResource) ListResourceConfigSchema(
	_ context.Context,
	_ list.ListResourceSchemaRequest,
	resp *list.ListResourceSchemaResponse,
) {
	resp.Schema = listSchema("Lists the direct grants of organization roles to " + r.kind.Plural() + ".")
}

func (r *additiveResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	grantsOf := func(role rbac.Role, organization connection.OrgRef) (results []list.ListResult, _ error) {
		direct, err := r.Live.DirectHolders(ctx, role.ID, r.kind)
		if err != nil {
			return nil, err
		}
		for _, holder := range direct {
			model := newAdditiveModel(role, holder, organization)
			result := req.NewListResult(ctx)
			result.DisplayName = role.Name + "/" + holder.Name
			r.storeIdentity(ctx, model, result.Identity, &result.Diagnostics)
			r.store(ctx, model, result.Resource, &result.Diagnostics)
			results = append(results, result)
		}
		return results, nil
	}
	r.ListRoles(ctx, rbac.Organization, req, stream, grantsOf)
}

func (r *exclusiveResource) ListResourceConfigSchema(
	_ context.Context,
	_ list.ListResourceSchemaRequest,
	resp *list.ListResourceSchemaResponse,
) {
	resp.Schema = listSchema("Lists the organization roles that have direct holders. " +
		"Each result is one role with all of its direct holders.")
}

func (r *exclusiveResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	holdersOf := func(role rbac.Role, organization connection.OrgRef) ([]list.ListResult, error) {
		model, err := r.refreshed(ctx, newExclusiveModel(role, organization), private.State{})
		if err != nil || len(model.contents().holders) == 0 {
			return nil, err
		}
		result := req.NewListResult(ctx)
		result.DisplayName = role.Name
		result.Diagnostics.Append(result.Identity.Set(ctx, model.identity())...)
		result.Diagnostics.Append(result.Resource.Set(ctx, model)...)
		return []list.ListResult{result}, nil
	}
	r.ListRoles(ctx, rbac.Organization, req, stream, holdersOf)
}
