package lookup

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// permissionsDataSource is ghroles_permissions.
type permissionsDataSource struct{ base }

type permissionsModel struct {
	Scope       types.String      `tfsdk:"scope"`
	Permissions []permissionModel `tfsdk:"permissions"`
}

type permissionModel struct {
	Name         string       `tfsdk:"name"`
	Scope        string       `tfsdk:"scope"`
	Description  string       `tfsdk:"description"`
	IncludedFrom types.String `tfsdk:"included_from"`
}

func (d *permissionsDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Lists the permissions that GitHub offers for the organization's custom roles, including " +
			"those that are newer than this release of the provider.",
		Attributes: map[string]schema.Attribute{
			"scope": schema.StringAttribute{
				Optional: true,
				Validators: []validator.String{
					stringvalidator.OneOf(string(rbac.Organization), string(rbac.Repository)),
				},
				MarkdownDescription: "Set this to `organization` or `repository` to list only the permissions of that " +
					"scope.",
			},
			"permissions": computedList("The permissions, sorted by name.", map[string]schema.Attribute{
				"name":        computedString("The identifier to write in a role."),
				"scope":       computedString("`organization` or `repository`."),
				"description": computedString("GitHub's description."),
				"included_from": computedString("The lowest base role that is known to include the permission, " +
					"or null. `admin` includes every repository permission."),
			}),
		},
	}
}

func (d *permissionsDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	var m permissionsModel
	diags.Append(req.Config.Get(ctx, &m)...)
	live, ok := d.beginRead(ctx, diags)
	if !ok {
		return
	}
	for _, scope := range rbac.Scopes {
		if tfvalue.Known(m.Scope) && m.Scope.ValueString() != string(scope) {
			continue
		}
		listed, err := live.Permissions(ctx, scope)
		if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
			return
		}
		for _, p := range listed {
			catalogued, _ := rbac.Builtin().Lookup(p.Name)
			m.Permissions = append(m.Permissions, permissionModel{
				Name:         p.Name,
				Scope:        string(scope),
				Description:  p.Label,
				IncludedFrom: tfvalue.StringOrNull(string(catalogued.IncludedFrom)),
			})
		}
	}
	slices.SortStableFunc(m.Permissions, func(a, b permissionModel) int { return strings.Compare(a.Name, b.Name) })
	diags.Append(resp.State.Set(ctx, m)...)
}
