package lookup

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/provider/role"
	"terraform-provider-ghroles/internal/rbac"
)

// rolesDataSource is ghroles_organization_roles and ghroles_repository_roles.
type rolesDataSource struct {
	base
	kind rbac.Scope
}

func (d *rolesDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	attributes := map[string]schema.Attribute{
		"roles": computedList("The roles, sorted by name.", roleDataAttributes(d.kind)),
	}
	if d.kind == rbac.Organization {
		attributes["source"] = schema.StringAttribute{
			Optional: true,
			Validators: []validator.String{
				stringvalidator.OneOf(string(rbac.Custom), string(rbac.Enterprise), string(rbac.Predefined)),
			},
			MarkdownDescription: "Set this to `Organization` (custom roles), `Enterprise` or `Predefined` to list " +
				"only those roles.",
		}
	}
	resp.Schema = schema.Schema{MarkdownDescription: fmt.Sprintf("Lists the %s roles.", d.kind), Attributes: attributes}
}

func (d *rolesDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	var only types.String
	if d.kind == rbac.Organization {
		diags.Append(req.Config.GetAttribute(ctx, path.Root("source"), &only)...)
	}
	live, ok := d.beginRead(ctx, diags)
	if !ok {
		return
	}
	roles, err := live.Roles(ctx, d.kind)
	organization, ok := d.organizationOf(ctx, d.kind, err, diags)
	if !ok {
		return
	}
	// Only organization roles have a source.
	plain := []role.Model{}
	sourced := []sourcedRoleModel{}
	for _, found := range roles.Sorted() {
		if only.IsNull() || only.ValueString() == string(found.Origin) {
			m := role.NewModel(found, organization)
			plain = append(plain, m)
			sourced = append(sourced, sourcedRoleModel{Model: m, Source: string(found.Origin)})
		}
	}
	if d.kind == rbac.Organization {
		diags.Append(resp.State.SetAttribute(ctx, path.Root("roles"), sourced)...)
	} else {
		diags.Append(resp.State.SetAttribute(ctx, path.Root("roles"), plain)...)
	}
}
