package role

import (
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/provider/glue"
)

// Model is a role in state, and in the data sources.
type Model struct {
	glue.Ownership
	ID                   types.String `tfsdk:"id"`
	RoleID               types.Int64  `tfsdk:"role_id"`
	Name                 types.String `tfsdk:"name"`
	Description          types.String `tfsdk:"description"`
	BaseRole             types.String `tfsdk:"base_role"`
	Permissions          types.Set    `tfsdk:"permissions"`
	EffectivePermissions types.Set    `tfsdk:"effective_permissions"`
}

// NewModel returns the state of a role as GitHub has it.
func NewModel(role access.Role, owner glue.Ownership) Model {
	return Model{
		Ownership:            owner,
		ID:                   types.StringValue(glue.FormatID(role.ID)),
		RoleID:               types.Int64Value(role.ID),
		Name:                 types.StringValue(role.Name),
		Description:          types.StringValue(role.Description),
		BaseRole:             types.StringValue(string(role.Base)),
		Permissions:          glue.StringSet(role.Permissions),
		EffectivePermissions: glue.StringSet(access.Builtin().Allows(role).Permissions),
	}
}

// role returns the role as far as it is known, and whether its access is known whole.
func (m Model) role(kind access.Scope) (access.Role, bool) {
	permissions, whole := glue.StringsIn(m.Permissions)
	return access.Role{
		ID: m.RoleID.ValueInt64(), Kind: kind, Origin: access.Custom, Name: m.Name.ValueString(),
		Description: m.Description.ValueString(), Base: access.BaseRoleFromAPI(m.BaseRole.ValueString()), Permissions: permissions,
	}, whole && !m.BaseRole.IsUnknown()
}

func (m Model) draft(kind access.Scope) access.Draft {
	d := access.Draft{Kind: kind}
	d.Permissions, _ = glue.StringsIn(m.Permissions)
	if m.BaseRole.IsNull() {
		d.Base = new(string(access.None))
	} else if !m.BaseRole.IsUnknown() {
		d.Base = m.BaseRole.ValueStringPointer()
	}
	return d
}

// asWritten undoes what GitHub may do to a role without changing its meaning:
// trim its description, and drop permissions that its base role includes.
func asWritten(stored access.Role, description string, dropped []string) access.Role {
	if strings.TrimSpace(stored.Description) == strings.TrimSpace(description) {
		stored.Description = description
	}
	stored.Permissions = access.SortedSet(append(includedIn(stored.Base, dropped), stored.Permissions...))
	return stored
}

func includedIn(base access.BaseRole, permissions []string) []string {
	return access.Without(permissions, access.Builtin().Additional(base, permissions))
}

// resourceModel is what the resources have beyond the data sources.
type resourceModel struct {
	Model
	Revokes types.Set `tfsdk:"replacement_revokes"`
}

func newResourceModel(role access.Role, owner glue.Ownership) resourceModel {
	return resourceModel{Model: NewModel(role, owner), Revokes: types.SetNull(types.StringType)}
}
