package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// listRoles gathers what find makes of each role, in name order, up to the request's limit.
// A failure anywhere replaces the whole list, so that a part never passes for all.
func (r *run) listRoles(ctx context.Context, kind access.Scope, req list.ListRequest, stream *list.ListResultsStream, find func(access.Role, ownership) ([]list.ListResult, error)) {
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
	roles, owner, ok := r.readRoles(ctx, kind, &diags)
	var err error
	if ok && known(only) {
		var role access.Role
		role, err = roles.One(only.ValueString())
		roles = github.Roles{role}
	}
	for _, role := range roles.Sorted() {
		if err == nil {
			var found []list.ListResult
			found, err = find(role, owner)
			results = append(results, found...)
		}
	}
	failed(&diags, "Cannot list", err)
}

func byRoleSchema(about string) schema.Schema {
	return schema.Schema{MarkdownDescription: about, Attributes: map[string]schema.Attribute{
		"role": schema.StringAttribute{Optional: true, MarkdownDescription: "Lists only the role of this name."},
	}}
}

func (r *roleResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: "Lists the organization's custom " + string(r.kind) + " roles."}
}

func (r *roleResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	r.listRoles(ctx, r.kind, req, stream, func(role access.Role, owner ownership) ([]list.ListResult, error) {
		if role.Origin != access.Custom {
			return nil, nil
		}
		result := req.NewListResult(ctx)
		result.DisplayName = role.Name
		result.Diagnostics.Append(result.Identity.Set(ctx, roleIdentity{role.ID})...)
		result.Diagnostics.Append(result.Resource.Set(ctx, newRoleModel(role, owner))...)
		return []list.ListResult{result}, nil
	})
}

func (r *assignmentResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = byRoleSchema("Lists the direct grants of organization roles to " + r.kind.Plural() + ".")
}

func (r *assignmentResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	r.listRoles(ctx, access.Organization, req, stream, func(role access.Role, owner ownership) (results []list.ListResult, err error) {
		direct, err := r.org.DirectHolders(ctx, role.ID, r.kind)
		for _, holder := range direct {
			result, m := req.NewListResult(ctx), newAssignmentModel(role, holder, owner)
			result.DisplayName = role.Name + "/" + holder.Name
			r.identify(ctx, m, result.Identity, &result.Diagnostics)
			r.store(ctx, m, result.Resource, &result.Diagnostics)
			results = append(results, result)
		}
		return results, err
	})
}

func (r *exclusiveResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = byRoleSchema("Lists the organization roles that have direct holders, each with all of them.")
}

func (r *exclusiveResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	r.listRoles(ctx, access.Organization, req, stream, func(role access.Role, owner ownership) ([]list.ListResult, error) {
		m := newExclusiveModel(role, owner)
		if _, err := r.refresh(ctx, &m, memo{}); err != nil || len(m.held()) == 0 {
			return nil, err
		}
		result := req.NewListResult(ctx)
		result.DisplayName = role.Name
		result.Diagnostics.Append(result.Identity.Set(ctx, m.identity())...)
		result.Diagnostics.Append(result.Resource.Set(ctx, m)...)
		return []list.ListResult{result}, nil
	})
}
