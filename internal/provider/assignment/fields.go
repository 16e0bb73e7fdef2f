package assignment

import (
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// assignmentFields are the attributes that all three resources have.
type assignmentFields struct {
	connection.OrgRef
	ID   types.String `tfsdk:"id"`
	Role types.String `tfsdk:"role"`
	// RoleID is null while the grant is gone, and state only remembers its holder or stray grants.
	RoleID types.Int64 `tfsdk:"role_id"`
	// StrayGrants holds grants that exist and no longer fit the arguments.
	// A change takes several writes, and when it stops part-way, none of them may be forgotten.
	StrayGrants types.Set `tfsdk:"stray_grants"`
}

// newAssignmentFields leaves the ids for the model to pin.
func newAssignmentFields(role rbac.Role, organization connection.OrgRef) assignmentFields {
	return assignmentFields{OrgRef: organization, Role: types.StringValue(role.Name), StrayGrants: straySet(nil)}
}

// withAssignmentFields adds the attributes of assignmentFields to a resource's own.
func withAssignmentFields(idDescription string, attributes map[string]schema.Attribute) map[string]schema.Attribute {
	attributes["role"] = schema.StringAttribute{
		Required:   true,
		Validators: []validator.String{tfvalue.ValidRoleName},
		MarkdownDescription: "The name of an organization role, in any letter case. It can be a custom role, an " +
			"enterprise's role, or a pre-defined one such as `all_repo_read`.",
	}
	attributes["id"] = schema.StringAttribute{Computed: true, MarkdownDescription: idDescription}
	attributes["role_id"] = schema.Int64Attribute{Computed: true, MarkdownDescription: connection.RoleIDDescription}
	attributes["stray_grants"] = schema.SetAttribute{
		Computed:    true,
		ElementType: types.StringType,
		MarkdownDescription: "Normally empty. If an update fails part-way or waits for an invitee, this records the " +
			"grants that exist on GitHub and that the other attributes no longer describe, each as `<role id>/<team " +
			"or user>/<holder id>`. A later apply or a destroy revokes those that the configuration does not ask for.",
	}
	return connection.WithOrgRef(attributes)
}

// tracksRole reports whether the state has an id for the role of this name.
func (f assignmentFields) tracksRole(name string) bool {
	return f.RoleID.ValueInt64() != 0 && rbac.SameName(f.Role.ValueString(), name)
}

// leaveStraysOpen is for a plan that may have to wait for an invitee, and hold its revocations back until then.
func (f *assignmentFields) leaveStraysOpen() { f.StrayGrants = types.SetUnknown(types.StringType) }

// strays returns the grants in stray_grants.
func (f assignmentFields) strays() []org.Grant {
	texts, _ := tfvalue.StringsIn(f.StrayGrants)
	return parseGrants(texts)
}

func parseGrants(texts []string) (grants []org.Grant) {
	for _, text := range texts {
		if grant, ok := org.ParseGrant(text); ok {
			grants = append(grants, grant)
		}
	}
	return grants
}

// straySet returns the value of stray_grants for the grants.
func straySet(grants []org.Grant) types.Set {
	return tfvalue.StringSet(rbac.SortedSet(group.Map(grants, org.Grant.String)))
}

// contents is what the state or the plan of any of the three resources says, apart from how its attributes say it.
type contents struct {
	assignmentFields
	holders holderList
}

// grants returns every grant that the state answers for, or that the plan wants.
func (c contents) grants() []org.Grant {
	return append(c.strays(), org.GrantsTo(c.RoleID.ValueInt64(), c.holders.withRole())...)
}
