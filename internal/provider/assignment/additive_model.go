package assignment

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// additiveModel serves both kinds of holder. userAssignmentModel differs only in its tags, so the two convert.
type additiveModel struct {
	assignmentFields
	Holder   types.String `tfsdk:"team"`
	HolderID types.Int64  `tfsdk:"team_id"`
	// Pending is true while the grant waits for a user's invitation. A team's resource has no such attribute.
	Pending types.Bool `tfsdk:"-"`
}

type userAssignmentModel struct {
	assignmentFields
	Holder   types.String `tfsdk:"user"`
	HolderID types.Int64  `tfsdk:"user_id"`
	Pending  types.Bool   `tfsdk:"pending"`
}

func newAdditiveModel(role rbac.Role, holder org.Account, organization connection.OrgRef) additiveModel {
	model := additiveModel{
		assignmentFields: newAssignmentFields(role, organization),
		Holder:           types.StringValue(holder.Name),
		Pending:          types.BoolValue(false),
	}
	model.pin(role.ID, holder.ID)
	return model
}

// pin sets the ids, leaving unknown each that is zero.
func (m *additiveModel) pin(role, holder int64) {
	m.RoleID = tfvalue.Pinned(role)
	m.HolderID = tfvalue.Pinned(holder)
	m.ID = types.StringUnknown()
	if role != 0 && holder != 0 {
		m.ID = types.StringValue(fmt.Sprintf("%d/%d", role, holder))
	}
}

// leaveWaitingOpen is for a plan that may have to wait for an invitee.
func (m *additiveModel) leaveWaitingOpen() {
	m.Pending = types.BoolUnknown()
	m.leaveStraysOpen()
}

// holder returns the team or user, under the name as written.
func (m additiveModel) holder(kind org.HolderKind) org.Account {
	return org.Account{Kind: kind, ID: m.HolderID.ValueInt64(), Name: m.Holder.ValueString()}
}

func (m additiveModel) contents(kind org.HolderKind) contents {
	holders := holderList{}
	if tfvalue.Known(m.Holder) {
		pending := m.Pending.ValueBool()
		holders.put(listedHolder{Account: m.holder(kind), hasRole: !m.RoleID.IsNull() && !pending, pending: pending})
	}
	return contents{assignmentFields: m.assignmentFields, holders: holders}
}

// withGrants returns the state with the same arguments, answering for exactly these grants.
func (m additiveModel) withGrants(kind org.HolderKind, grants []org.Grant) additiveModel {
	own := m.holder(kind).GrantOf(m.RoleID.ValueInt64())
	if slices.Contains(grants, own) {
		m.Pending = types.BoolValue(false)
	} else if !m.Pending.ValueBool() {
		m.RoleID = types.Int64Null()
	}
	m.StrayGrants = straySet(org.GrantsWithout(grants, []org.Grant{own}))
	return m
}

// sameComputed reports whether two models agree in all that the provider computes. The framework compiles a regular
// expression for each field that it stores, so plans of thousands of resources skip storing what has not changed.
func (m additiveModel) sameComputed(other additiveModel) bool {
	sameIDs := m.ID == other.ID && m.RoleID == other.RoleID && m.HolderID == other.HolderID
	return sameIDs && m.Pending == other.Pending && m.OrgRef == other.OrgRef && m.StrayGrants.Equal(other.StrayGrants)
}

// source and sink are what the framework's plans and states have in common.
type (
	source interface {
		Get(ctx context.Context, target any) diag.Diagnostics
	}
	sink interface {
		Set(ctx context.Context, value any) diag.Diagnostics
	}
)

func (r *additiveResource) load(ctx context.Context, from source, diags *diag.Diagnostics) (model additiveModel) {
	if r.kind == org.User {
		diags.Append(from.Get(ctx, (*userAssignmentModel)(&model))...)
	} else {
		diags.Append(from.Get(ctx, &model)...)
		model.Pending = types.BoolValue(false)
	}
	return model
}

func (r *additiveResource) store(ctx context.Context, model additiveModel, to sink, diags *diag.Diagnostics) {
	if r.kind == org.User {
		diags.Append(to.Set(ctx, userAssignmentModel(model))...)
	} else {
		diags.Append(to.Set(ctx, model)...)
	}
}

type teamIdentity struct {
	RoleID   types.Int64 `tfsdk:"role_id"`
	HolderID types.Int64 `tfsdk:"team_id"`
}

type userIdentity struct {
	RoleID   types.Int64 `tfsdk:"role_id"`
	HolderID types.Int64 `tfsdk:"user_id"`
}

func (r *additiveResource) storeIdentity(
	ctx context.Context,
	model additiveModel,
	to *tfsdk.ResourceIdentity,
	diags *diag.Diagnostics,
) {
	if r.kind == org.User {
		diags.Append(to.Set(ctx, userIdentity{RoleID: model.RoleID, HolderID: model.HolderID})...)
	} else {
		diags.Append(to.Set(ctx, teamIdentity{RoleID: model.RoleID, HolderID: model.HolderID})...)
	}
}
