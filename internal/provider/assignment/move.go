package assignment

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/migration"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/typename"
)

const securityManagerType = "github_organization_security_manager"

// assignmentSources are the types of integrations/github that can become an assignment of each kind.
var assignmentSources = map[org.HolderKind][]string{
	org.Team: {"github_organization_role_team", "github_organization_role_team_assignment", securityManagerType},
	org.User: {"github_organization_role_user"},
}

func (r *additiveResource) MoveState(context.Context) []resource.StateMover {
	return migration.MovesFrom(assignmentSources[r.kind], r.moveFrom)
}

// moveFrom writes as much of the state as integrations/github recorded. completeMove finds the rest.
func (r *additiveResource) moveFrom(
	ctx context.Context,
	sourceType string,
	source migration.OfficialState,
	resp *resource.MoveStateResponse,
) error {
	// A source has either a slug or a login.
	model := additiveModel{Holder: types.StringValue(source.TeamSlug + source.Login), Pending: types.BoolValue(false)}
	model.StrayGrants = straySet(nil)
	if sourceType == securityManagerType {
		teamID, err := json.Number(source.ID).Int64()
		if err != nil {
			return err
		}
		model.Role = types.StringValue("security_manager")
		model.HolderID = types.Int64Value(teamID)
	} else {
		roleID, err := source.RoleID.Int64()
		if err != nil {
			return err
		}
		model.RoleID = types.Int64Value(roleID)
	}
	r.store(ctx, model, &resp.TargetState, &resp.Diagnostics)
	return nil
}

// completeMove finds the names and ids that integrations/github did not record, and reports whether the grant exists.
func (r *additiveResource) completeMove(ctx context.Context, state *additiveModel, diags *diag.Diagnostics) bool {
	role, err := r.roleToWrite(ctx, state.assignmentFields)
	if err != nil {
		r.MovedRoleMissing(state.RoleID.ValueInt64(), diags)
		return false
	}
	reference := state.Holder.ValueString()
	if tfvalue.Known(state.HolderID) {
		reference = tfvalue.FormatID(state.HolderID.ValueInt64())
	}
	holder, _, err := r.Live.Holder(ctx, role.ID, r.kind, reference)
	if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
		return false
	}
	if !holder.Direct {
		diags.AddWarning("Moved grant not found", fmt.Sprintf(
			"The %s %s has no grant of its own of role %q, so the plan makes one. "+
				"If it was renamed, write its new name, or its grant stays unmanaged.", r.kind, state.Holder, role.Name))
		return false
	}
	state.Role = types.StringValue(role.Name)
	state.pin(role.ID, holder.ID)
	return true
}

// MoveState lets an additive assignment become its role's exclusive list.
func (r *exclusiveResource) MoveState(ctx context.Context) []resource.StateMover {
	var movers []resource.StateMover
	for _, kind := range org.HolderKinds {
		source := newAdditiveResource(kind)
		move := func(ctx context.Context, req resource.MoveStateRequest, resp *resource.MoveStateResponse) {
			if req.SourceTypeName != source.typeName || req.SourceState == nil {
				return
			}
			moved := source.load(ctx, req.SourceState, &resp.Diagnostics)
			resp.Diagnostics.Append(resp.TargetState.Set(ctx, exclusiveFrom(moved, kind))...)
			// As after an import, the role's other holders are what the resource starts with.
			private.State{JustImported: true}.Save(ctx, resp.TargetPrivate, &resp.Diagnostics)
		}
		movers = append(movers, resource.StateMover{SourceSchema: schemaOf(ctx, source), StateMover: move})
	}
	refuse := func(_ context.Context, req resource.MoveStateRequest, resp *resource.MoveStateResponse) {
		resp.Diagnostics.AddError(migration.MoveFailed, fmt.Sprintf(
			"A %s cannot become this type, which takes moves from %s and %s only. "+
				"Import the role's holders with an import block, and forget the old resource:\n\n%s",
			req.SourceTypeName, typename.TeamAssignment, typename.UserAssignment,
			diagnostic.RemovedBlock(req.SourceTypeName)))
	}
	return append(movers, resource.StateMover{StateMover: refuse})
}

// exclusiveFrom returns a state that governs the additive resource's kind of holder, and has its grants.
func exclusiveFrom(additive additiveModel, kind org.HolderKind) exclusiveModel {
	model := exclusiveModel{
		assignmentFields: additive.assignmentFields,
		Teams:            types.SetNull(types.StringType),
		Users:            types.SetNull(types.StringType),
	}
	// The id has the role's number even while role_id is null.
	role, _, _ := strings.Cut(additive.ID.ValueString(), "/")
	model.ID = types.StringValue(role)
	names, _ := model.attributes(kind)
	*names = tfvalue.StringSet(nil)
	model.setHolders(additive.contents(kind).holders)
	return model
}
