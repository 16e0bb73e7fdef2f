package assignment

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// additiveResource is ghroles_team_assignment and ghroles_user_assignment.
type additiveResource struct {
	baseResource
	kind org.HolderKind
}

var _ resource.ResourceWithMoveState = (*additiveResource)(nil)

func newAdditiveResource(kind org.HolderKind) *additiveResource {
	return &additiveResource{baseResource: baseResource{typeName: typename.Assignment(kind)}, kind: kind}
}

func (r *additiveResource) holderIDAttribute() string { return string(r.kind) + "_id" }

func (r *additiveResource) holderIDDescription() string {
	return "The " + string(r.kind) + "'s numeric id."
}

func (r *additiveResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	holderDescription := "The team's slug, which is its name as it appears in its URL, in any letter case. For an " +
		"enterprise team, write `ent:<slug>`."
	if r.kind == org.User {
		holderDescription = "The login of a member of the organization, or of somebody who is invited, in any letter case."
	}
	attributes := map[string]schema.Attribute{
		string(r.kind): schema.StringAttribute{
			Required:            true,
			Validators:          []validator.String{tfvalue.ValidHolder(r.kind)},
			MarkdownDescription: holderDescription,
		},
		r.holderIDAttribute(): schema.Int64Attribute{Computed: true, MarkdownDescription: r.holderIDDescription()},
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: fmt.Sprintf(
			"Gives an organization role to one %s, and leaves the role's other holders alone.", r.kind),
		Attributes: withAssignmentFields(fmt.Sprintf("`<role_id>/<%s>`.", r.holderIDAttribute()), attributes),
	}
	if r.kind == org.User {
		resp.Schema.Version = 1
		resp.Schema.Attributes["pending"] = schema.BoolAttribute{
			Computed:            true,
			MarkdownDescription: "True while the grant waits for the user to accept an invitation to the organization.",
		}
	}
}

func (r *additiveResource) IdentitySchema(
	_ context.Context,
	_ resource.IdentitySchemaRequest,
	resp *resource.IdentitySchemaResponse,
) {
	holderID := identityschema.Int64Attribute{RequiredForImport: true, Description: r.holderIDDescription()}
	resp.IdentitySchema.Attributes = map[string]identityschema.Attribute{
		"role_id":             connection.RoleIdentityAttribute,
		r.holderIDAttribute(): holderID,
	}
}

func (r *additiveResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	recorded := r.load(ctx, req.State, diags)
	r.storeIdentity(ctx, recorded, resp.Identity, diags)
	if diags.HasError() || r.Live == nil {
		return
	}
	organization, ok := r.CheckOrganization(ctx, rbac.Organization, recorded.OrgRef, diags)
	if !ok {
		return
	}
	state := recorded
	state.OrgRef = organization
	if justMoved := recorded.OrganizationID.IsNull(); justMoved {
		if !r.completeMove(ctx, &state, diags) {
			resp.State.RemoveResource(ctx)
			return
		}
		r.storeIdentity(ctx, state, resp.Identity, diags)
	}

	privateState := private.Load(ctx, req.Private, diags)
	state, exists, err := r.refreshed(ctx, state, privateState)
	if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
		return
	}
	current := state.contents(r.kind)
	r.Shared.NoteState(recorded.contents(r.kind).grants(), current.grants())
	if !exists {
		resp.State.RemoveResource(ctx)
		return
	}
	if !state.sameComputed(recorded) {
		r.store(ctx, state, &resp.State, diags)
	}

	changed, err := r.noteReusedNames(ctx, current, &privateState)
	if !diagnostic.Failed(diags, diagnostic.ReadFailed, err) && changed {
		privateState.Save(ctx, resp.Private, diags)
	}
}

// refreshed returns a state without the grants that are gone, and reports whether anything is left of it.
func (r *additiveResource) refreshed(
	ctx context.Context,
	state additiveModel,
	privateState private.State,
) (_ additiveModel, exists bool, _ error) {
	held, err := r.existing(ctx, state.contents(r.kind).grants(), privateState.Written)
	if err != nil {
		return state, false, err
	}
	if state.Pending.ValueBool() {
		return r.refreshedPending(ctx, state, held)
	}
	state = state.withGrants(r.kind, held)
	if len(held) > 0 {
		return state, true, nil
	}
	exists, err = r.worthRemembering(ctx, state.holder(r.kind))
	return state, exists, err
}

// refreshedPending keeps a grant pending until it exists, or its role is deleted. strays are those that still exist.
func (r *additiveResource) refreshedPending(
	ctx context.Context,
	state additiveModel,
	strays []org.Grant,
) (_ additiveModel, exists bool, _ error) {
	awaited := state.holder(r.kind).GrantOf(state.RoleID.ValueInt64())
	made, err := r.existing(ctx, []org.Grant{awaited}, time.Time{})
	if err != nil {
		return state, false, err
	}
	_, roleExists, err := r.Live.Role(ctx, rbac.Organization, awaited.RoleID, time.Time{})
	state.Pending = types.BoolValue(roleExists)
	return state.withGrants(r.kind, append(strays, made...)), roleExists || len(strays) > 0, err
}
