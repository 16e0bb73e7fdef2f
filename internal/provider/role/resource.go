package role

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/setdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/provider/glue"
)

// roleResource is ghroles_organization_role and ghroles_repository_role.
type roleResource struct {
	Needs
	kind access.Scope
}

var (
	_ resource.ResourceWithValidateConfig = (*roleResource)(nil)
	_ resource.ResourceWithMoveState      = (*roleResource)(nil)
)

// TypeName returns the name of the resource for a kind of role.
func TypeName(kind access.Scope) string { return "ghroles_" + string(kind) + "_role" }

func (r *roleResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = TypeName(r.kind)
}

// EffectiveDescription describes effective_permissions.
const EffectiveDescription = "`permissions` plus what the base role includes."

func (r *roleResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	about := "A custom organization role: organization permissions, a base role on every current and future repository, or both."
	base := schema.StringAttribute{
		Optional: true, Computed: true, Default: stringdefault.StaticString(string(access.None)),
		MarkdownDescription: "`none` (the default), `read`, `triage`, `write`, `maintain` or `admin`. Repository permissions need one other than `none`.",
	}
	if r.kind == access.Repository {
		about = "A custom repository role: a base role and additional repository permissions, to be given on particular repositories."
		base = schema.StringAttribute{Required: true, MarkdownDescription: "`read`, `triage`, `write` or `maintain`."}
	}
	resp.Schema = schema.Schema{MarkdownDescription: about, Attributes: glue.WithOwnership(map[string]schema.Attribute{
		"name": schema.StringAttribute{
			Required: true, Validators: []validator.String{glue.ValidRoleName},
			MarkdownDescription: "The role's name, unique in any letter case. Changing it keeps the role and its holders.",
		},
		"description": schema.StringAttribute{
			Optional: true, Computed: true, Default: stringdefault.StaticString(""),
			MarkdownDescription: "What the role is for. Defaults to `\"\"`.",
		},
		"base_role": base,
		"permissions": schema.SetAttribute{
			Optional: true, Computed: true, ElementType: types.StringType, Default: setdefault.StaticValue(glue.StringSet(nil)),
			Validators:          []validator.Set{setvalidator.NoNullValues()},
			MarkdownDescription: "Identifiers of the permissions added to the base role. Defaults to `[]`.",
		},
		"id":                    schema.StringAttribute{Computed: true, MarkdownDescription: "`role_id` as a string."},
		"role_id":               schema.Int64Attribute{Computed: true, MarkdownDescription: glue.RoleIDDescription},
		"effective_permissions": schema.SetAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: EffectiveDescription + " Known at plan time."},
	})}
}

func (r *roleResource) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema.Attributes = map[string]identityschema.Attribute{"role_id": glue.RoleIdentityAttribute}
}

func (r *roleResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var plan Model
	if diags.Append(req.Plan.Get(ctx, &plan)...); diags.HasError() {
		return
	}
	owner, ok := r.Own(ctx, r.kind, plan.Ownership, diags)
	if !ok {
		return
	}
	want, _ := plan.role(r.kind)
	stored, err := r.Live.CreateRole(ctx, want)
	if glue.Failed(diags, "Cannot create the role", err) {
		return
	}
	r.Claims.Created(stored)
	state := r.written(ctx, want, stored, owner, resp.Private, diags)
	diags.Append(resp.State.Set(ctx, state)...)
	diags.Append(resp.Identity.Set(ctx, glue.RoleIdentity{RoleID: stored.ID})...)
}

func (r *roleResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var plan Model
	if diags.Append(req.Plan.Get(ctx, &plan)...); diags.HasError() || !r.OwnRecorded(ctx, r.kind, plan.Ownership, diags) {
		return
	}
	want, _ := plan.role(r.kind)
	diags.Append(resp.Identity.Set(ctx, glue.RoleIdentity{RoleID: want.ID})...)
	stored, err := r.Live.UpdateRole(ctx, want)
	if !glue.Failed(diags, "Cannot update the role", err, "State keeps the role as it was; the next plan shows what is left to do.") {
		diags.Append(resp.State.Set(ctx, r.written(ctx, want, stored, plan.Ownership, resp.Private, diags))...)
	}
}

// written builds state from a write's own answer, and fails if GitHub stored something else than was sent.
func (r *roleResource) written(ctx context.Context, want, stored access.Role, owner glue.Ownership, private glue.PrivateState, diags *diag.Diagnostics) Model {
	dropped := access.Without(want.Permissions, stored.Permissions)
	stored = asWritten(stored, want.Description, dropped)
	m := glue.LoadMemo(ctx, private, diags).AfterWrite(r.Live.Now())
	m.Dropped = includedIn(stored.Base, dropped)
	m.Save(ctx, private, diags)

	differs := func(attribute, how string) {
		diags.AddAttributeError(path.Root(attribute), "GitHub stored a different role", fmt.Sprintf(
			"GitHub accepted role %q but %s. The role exists and is in state as GitHub stored it. Change the configuration to match, and apply again.", want.Name, how))
	}
	if missing := access.Without(want.Permissions, stored.Permissions); len(missing) > 0 {
		differs("permissions", "dropped "+strings.Join(missing, ", "))
	}
	if extra := access.Without(stored.Permissions, want.Permissions); len(extra) > 0 {
		differs("permissions", "added "+strings.Join(extra, ", "))
	}
	for attribute, values := range map[string][2]string{
		"name": {want.Name, stored.Name}, "description": {want.Description, stored.Description}, "base_role": {string(want.Base), string(stored.Base)},
	} {
		if values[0] != values[1] {
			differs(attribute, fmt.Sprintf("set its %s to %q", attribute, values[1]))
		}
	}
	return NewModel(stored, owner)
}

func (r *roleResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var state Model
	if diags.Append(req.State.Get(ctx, &state)...); diags.HasError() {
		return
	}
	recorded, _ := state.role(r.kind)
	if diags.Append(resp.Identity.Set(ctx, glue.RoleIdentity{RoleID: recorded.ID})...); r.Live == nil {
		return
	}
	owner, ok := r.Own(ctx, r.kind, state.Ownership, diags)
	if !ok {
		return
	}
	m := glue.LoadMemo(ctx, req.Private, diags)
	role, found, err := r.Live.RoleSince(ctx, recorded, m.Written)
	switch {
	case glue.Failed(diags, glue.ReadFailed, err):
	case !found && state.OrganizationID.IsNull():
		r.MovedRoleMissing(recorded.ID, diags)
	case !found:
		resp.State.RemoveResource(ctx)
	case !glue.Failed(diags, "Not a custom role", editable(role)):
		r.Claims.InState(role)
		diags.Append(resp.State.Set(ctx, NewModel(asWritten(role, state.Description.ValueString(), m.Dropped), owner))...)
	}
}

func editable(role access.Role) error {
	if role.Origin == access.Custom {
		return nil
	}
	return fmt.Errorf("%q is %s, which the organization cannot edit or delete. Assign it by name, or read it with the ghroles_organization_role data source",
		role.Name, map[bool]string{true: "a pre-defined role", false: "an enterprise role"}[role.Origin == access.Predefined])
}

func (r *roleResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	var state Model
	if diags.Append(req.State.Get(ctx, &state)...); diags.HasError() || !r.OwnRecorded(ctx, r.kind, state.Ownership, diags) {
		return
	}
	role, _ := state.role(r.kind)
	glue.Failed(diags, "Cannot delete the role", r.Live.DeleteRole(ctx, role), "The role stays in state.")
}

func (r *roleResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	diags := &resp.Diagnostics
	role, owner, ok := r.ImportRole(ctx, r.kind, glue.ImportedRole(ctx, req, diags), diags)
	if ok && !glue.Failed(diags, "Not a custom role", editable(role)) {
		diags.Append(resp.State.Set(ctx, NewModel(role, owner))...)
	}
}
