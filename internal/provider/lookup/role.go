package lookup

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/role"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// roleDataSource is ghroles_organization_role and ghroles_repository_role.
type roleDataSource struct {
	base
	kind rbac.Scope
}

type sourcedRoleModel struct {
	role.Model
	Source string `tfsdk:"source"`
}

func roleDataAttributes(kind rbac.Scope) map[string]schema.Attribute {
	attributes := map[string]schema.Attribute{
		"id":                    computedString("`role_id` as a string."),
		"role_id":               computedInt(connection.RoleIDDescription),
		"name":                  computedString("The role's name."),
		"description":           computedString("What the role is for, or `\"\"`."),
		"base_role":             computedString("The role's base role, or `none`."),
		"permissions":           computedStrings("The permissions added to the base role, as GitHub lists them."),
		"effective_permissions": computedStrings(role.EffectiveDescription),
		"organization":          computedString(connection.OrganizationDescription),
		"organization_id":       computedInt(connection.OrganizationIDDescription),
		"host":                  computedString(connection.HostDescription),
	}
	if kind == rbac.Organization {
		attributes["source"] = computedString("Who defines the role: `Organization` for a custom role, `Enterprise`, " +
			"or `Predefined` for one of GitHub's.")
		attributes["effective_permissions"] = computedStrings(role.EffectiveDescription + " For a pre-defined role, " +
			"this also has the permissions that GitHub documents but its API does not list.")
	}
	return attributes
}

func (d *roleDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	attributes := roleDataAttributes(d.kind)
	spelling := "in any letter case"
	if d.kind == rbac.Repository {
		spelling = "as GitHub spells it"
	}
	attributes["name"] = schema.StringAttribute{
		Optional:            true,
		Computed:            true,
		Validators:          []validator.String{stringvalidator.ExactlyOneOf(path.MatchRoot("role_id"))},
		MarkdownDescription: "The role's name, " + spelling + ". Set either this or `role_id`.",
	}
	attributes["role_id"] = schema.Int64Attribute{
		Optional:            true,
		Computed:            true,
		MarkdownDescription: connection.RoleIDDescription,
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: fmt.Sprintf("Looks up one %s role by its name or id.", d.kind),
		Attributes:          attributes,
	}
}

const roleNotFound = "Role not found"

func (d *roleDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	var name types.String
	var id types.Int64
	diags.Append(req.Config.GetAttribute(ctx, path.Root("name"), &name)...)
	diags.Append(req.Config.GetAttribute(ctx, path.Root("role_id"), &id)...)
	live, ok := d.beginRead(ctx, diags)
	if !ok {
		return
	}
	sought := func(r rbac.Role) bool { return r.ID == id.ValueInt64() }
	if tfvalue.Known(name) {
		sought = named(name.ValueString())
	}
	roles, err := live.RolesIncluding(ctx, d.kind, sought)
	organization, ok := d.organizationOf(ctx, d.kind, err, diags)
	if !ok {
		return
	}
	found, ok := d.pick(roles, name, id, diags)
	if !ok {
		return
	}
	m := role.NewModel(found, organization)
	if d.kind == rbac.Organization {
		// An organization role is assigned by id, or by a name in any letter case, so the name can stay as written.
		m.Name = tfvalue.Spelling(name, m.Name)
		diags.Append(resp.State.Set(ctx, sourcedRoleModel{Model: m, Source: string(found.Origin)})...)
		return
	}
	// A repository role is given by name, which GitHub takes only in the role's own letter case. Returning that
	// spelling would not do: a plan that leaves the data source to the apply has passed the written name on.
	if tfvalue.Known(name) && name.ValueString() != found.Name {
		diags.AddAttributeError(path.Root("name"), "Role name differs in letter case", fmt.Sprintf(
			"GitHub gives a repository role to a team or collaborator only under its own spelling. Write name = %q.",
			found.Name))
		return
	}
	diags.Append(resp.State.Set(ctx, m)...)
}

// pick returns the role with the configured name, or else the one with the configured id.
func (d *roleDataSource) pick(
	roles org.Roles,
	name types.String,
	id types.Int64,
	diags *diag.Diagnostics,
) (_ rbac.Role, ok bool) {
	if tfvalue.Known(name) {
		found, err := roles.One(name.ValueString())
		return found, !diagnostic.FailedAt(diags, path.Root("name"), roleNotFound, err)
	}
	found, exists := roles.ByID(id.ValueInt64())
	if !exists {
		diags.AddAttributeError(path.Root("role_id"), roleNotFound, fmt.Sprintf(
			"The organization has no %s role with id %d. The %ss data source lists them.",
			d.kind, id.ValueInt64(), d.typeName))
	}
	return found, exists
}
