package role

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/setdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// roleResource is ghroles_organization_role and ghroles_repository_role.
type roleResource struct {
	Deps
	kind rbac.Scope
}

var (
	_ resource.ResourceWithValidateConfig = (*roleResource)(nil)
	_ resource.ResourceWithMoveState      = (*roleResource)(nil)
)

func (r *roleResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = typename.Role(r.kind)
}

// EffectiveDescription describes effective_permissions.
const EffectiveDescription = "Everything that the role allows: `permissions`, and the permissions that the base role " +
	"includes."

func (r *roleResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	about := "Manages a custom organization role. The role can have organization permissions, access to " +
		"every current and future repository, or both."
	base := schema.StringAttribute{
		Optional: true,
		Computed: true,
		Default:  stringdefault.StaticString(string(rbac.None)),
		MarkdownDescription: "The access that holders get on every repository: `none` (the default), `read`, " +
			"`triage`, `moderate`, `write`, `maintain` or `admin`. A role with repository permissions " +
			"needs a base role other than `none`.",
	}
	if r.kind == rbac.Repository {
		about = "Manages a custom repository role: a base role with additional repository permissions, which " +
			"you can then give to teams and users on particular repositories."
		base = schema.StringAttribute{
			Required: true,
			MarkdownDescription: "The role that this one builds on: `read`, `triage`, `moderate`, `write` or " +
				"`maintain`.",
		}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: about,
		Attributes: connection.WithOrgRef(map[string]schema.Attribute{
			"name": schema.StringAttribute{
				Required:   true,
				Validators: []validator.String{tfvalue.ValidRoleName},
				MarkdownDescription: "The role's name. It must differ from the names of other roles by more than " +
					"letter case. Changing it renames the role, which keeps its holders.",
			},
			"description": schema.StringAttribute{
				Optional:            true,
				Computed:            true,
				Default:             stringdefault.StaticString(""),
				MarkdownDescription: "What the role is for. Defaults to `\"\"`.",
			},
			"base_role": base,
			"permissions": schema.SetAttribute{
				Optional:    true,
				Computed:    true,
				ElementType: types.StringType,
				Default:     setdefault.StaticValue(tfvalue.StringSet(nil)),
				Validators:  []validator.Set{setvalidator.NoNullValues()},
				MarkdownDescription: "The additional permissions, by identifier, such as `manage_webhooks`. Leave out " +
					"those that the base role includes. Defaults to `[]`.",
			},
			"id":      schema.StringAttribute{Computed: true, MarkdownDescription: "`role_id` as a string."},
			"role_id": schema.Int64Attribute{Computed: true, MarkdownDescription: connection.RoleIDDescription},
			"replacement_revokes": schema.SetAttribute{
				Computed:    true,
				ElementType: types.StringType,
				MarkdownDescription: "In a plan that replaces the role under the same name, the holders who lose it, " +
					"each as `team:<slug>` or `user:<login>`. Assignments that refer to this resource give the " +
					"role back in the same apply. The value stays in state until the next replacement. A plan " +
					"hides entries that do not change, so a second replacement also has one entry that repeats " +
					"them, such as `again, with role 8031: team:sre, user:kim`.",
			},
			"effective_permissions": schema.SetAttribute{
				Computed:    true,
				ElementType: types.StringType,
				MarkdownDescription: EffectiveDescription + " The value is known at plan time, so policies can check " +
					"it.",
			},
		}),
	}
}

func (r *roleResource) IdentitySchema(
	_ context.Context,
	_ resource.IdentitySchemaRequest,
	resp *resource.IdentitySchemaResponse,
) {
	resp.IdentitySchema.Attributes = map[string]identityschema.Attribute{"role_id": connection.RoleIdentityAttribute}
}

func (r *roleResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var state resourceModel
	diags.Append(req.State.Get(ctx, &state)...)
	if diags.HasError() {
		return
	}
	recorded, _ := state.role(r.kind)
	diags.Append(resp.Identity.Set(ctx, connection.RoleIdentity{RoleID: recorded.ID})...)
	if r.Live == nil {
		return
	}
	organization, ok := r.CheckOrganization(ctx, r.kind, state.OrgRef, diags)
	if !ok {
		return
	}
	privateState := private.Load(ctx, req.Private, diags)
	role, found, err := r.Live.RoleSince(ctx, recorded, privateState.Written)
	if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
		return
	}
	if !found {
		if justMoved := state.OrganizationID.IsNull(); justMoved {
			r.MovedRoleMissing(recorded.ID, diags)
		} else {
			resp.State.RemoveResource(ctx)
		}
		return
	}
	if diagnostic.Failed(diags, notCustom, checkCustom(role)) {
		return
	}
	// replacement_revokes stays as it is, or Terraform would report it as changed outside.
	revokes, _ := tfvalue.StringsIn(state.Revokes)
	r.Claims.NoteState(role, revokes)
	state.Model = NewModel(asWritten(role, state.Description.ValueString(), privateState.Dropped), organization)
	diags.Append(resp.State.Set(ctx, state)...)
}

const notCustom = "Not a custom role"

// checkCustom returns an error for a role that the organization does not define itself.
func checkCustom(role rbac.Role) error {
	if role.Origin == rbac.Custom {
		return nil
	}
	what := "an enterprise role"
	if role.Origin == rbac.Predefined {
		what = "a pre-defined role"
	}
	return fmt.Errorf("%q is %s, which the organization cannot edit or delete. "+
		"Assign it by name, or read it with the %s data source", role.Name, what, typename.OrganizationRole)
}

func (r *roleResource) ImportState(
	ctx context.Context,
	req resource.ImportStateRequest,
	resp *resource.ImportStateResponse,
) {
	diags := &resp.Diagnostics
	reference := connection.ImportedRole(ctx, req, diags)
	role, organization, ok := r.ImportRole(ctx, r.kind, reference, diags)
	if !ok || diagnostic.Failed(diags, notCustom, checkCustom(role)) {
		return
	}
	diags.Append(resp.State.Set(ctx, newResourceModel(role, organization))...)
}
