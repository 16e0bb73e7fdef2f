package role

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/rbac"
)

func (r *roleResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var plan resourceModel
	diags.Append(req.Plan.Get(ctx, &plan)...)
	organization, ok := r.CheckOrganization(ctx, r.kind, plan.OrgRef, diags)
	if !ok || diags.HasError() {
		return
	}
	want, _ := plan.role(r.kind)
	stored, err := r.Live.CreateRole(ctx, want)
	if diagnostic.Failed(diags, "Cannot create the role", err) {
		return
	}
	r.noteWrite(ctx, want, stored, resp.Private, diags)
	plan.Model = NewModel(checkStored(want, stored, diags), organization)
	diags.Append(resp.State.Set(ctx, plan)...)
	diags.Append(resp.Identity.Set(ctx, connection.RoleIdentity{RoleID: stored.ID})...)
}

// Update sends only what the plan showed, so that it undoes no change made by hand since.
func (r *roleResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var plan, state resourceModel
	diags.Append(req.Plan.Get(ctx, &plan)...)
	diags.Append(req.State.Get(ctx, &state)...)
	if diags.HasError() || !r.CheckRecordedOrganization(ctx, r.kind, plan.OrgRef, diags) {
		return
	}
	before, _ := state.role(r.kind)
	want, _ := plan.role(r.kind)
	diags.Append(resp.Identity.Set(ctx, connection.RoleIdentity{RoleID: want.ID})...)
	edit := rbac.EditBetween(before, want)
	stored, err := r.Live.UpdateRole(ctx, before, edit, private.Load(ctx, req.Private, diags).Written)
	const advice = "State keeps the role as it was; the next plan shows what is left to do."
	if diagnostic.Failed(diags, "Cannot update the role", err, advice) {
		return
	}
	r.noteWrite(ctx, want, stored, resp.Private, diags)
	outcome := checkStored(want, edit.Outcome(want, stored), diags)
	if diags.HasError() {
		// Terraform accepts a state that differs from the plan only together with an error.
		plan.Model = NewModel(outcome, plan.OrgRef)
	}
	diags.Append(resp.State.Set(ctx, plan)...)
}

// noteWrite saves when the role was written, and which included permissions GitHub left out of it.
func (r *roleResource) noteWrite(
	ctx context.Context,
	want, stored rbac.Role,
	store private.Store,
	diags *diag.Diagnostics,
) {
	state := private.Load(ctx, store, diags).AfterWrite(r.Live.Now())
	state.Dropped = includedIn(want.Base, rbac.Without(want.Permissions, stored.Permissions))
	state.Save(ctx, store, diags)
}

// checkStored returns GitHub's answer to a write as state should have it. It adds an error for each way in which GitHub
// stored something other than what was sent.
func checkStored(want, stored rbac.Role, diags *diag.Diagnostics) rbac.Role {
	stored = asWritten(stored, want.Description, want.Permissions)
	differs := func(attribute, how string) {
		diags.AddAttributeError(path.Root(attribute), "GitHub stored a different role", fmt.Sprintf(
			"GitHub accepted role %q but %s. The role exists and is in state as GitHub stored it. "+
				"Change the configuration to match, and apply again.",
			want.Name, how))
	}
	if missing := rbac.Without(want.Permissions, stored.Permissions); len(missing) > 0 {
		differs("permissions", "dropped "+strings.Join(missing, ", "))
	}
	if extra := rbac.Without(stored.Permissions, want.Permissions); len(extra) > 0 {
		differs("permissions", "added "+strings.Join(extra, ", "))
	}
	compare := func(attribute, sent, got string) {
		if sent != got {
			differs(attribute, fmt.Sprintf("set its %s to %q", attribute, got))
		}
	}
	compare("name", want.Name, stored.Name)
	compare("description", want.Description, stored.Description)
	compare("base_role", string(want.Base), string(stored.Base))
	return stored
}

func (r *roleResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	var state resourceModel
	diags.Append(req.State.Get(ctx, &state)...)
	if diags.HasError() || !r.CheckRecordedOrganization(ctx, r.kind, state.OrgRef, diags) {
		return
	}
	role, _ := state.role(r.kind)
	// The deletion is noted before it is sent, so that no assignment resolves the name to a role that is gone.
	r.Claims.NoteDeleted(claims.Replaced{Role: role, Revokes: private.Load(ctx, req.Private, diags).Revokes})
	err := r.Live.DeleteRole(ctx, role)
	diagnostic.Failed(diags, "Cannot delete the role", err, "The role stays in state.")
}
