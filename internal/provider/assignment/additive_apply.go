package assignment

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/glue"
)

const (
	grantFailed  = "Cannot give the role"
	revokeFailed = "Cannot revoke the role"
)

// target fills in the ids that the plan left unknown, and judges what the plan could not.
func (r *additiveResource) target(ctx context.Context, plan *assignmentModel, diags *diag.Diagnostics) (role access.Role, holder org.Account, ok bool) {
	if plan.Ownership, ok = r.Own(ctx, access.Organization, plan.Ownership, diags); !ok || diags.HasError() {
		return role, holder, false
	}
	at := path.Root(string(r.kind))
	role, err := r.roleToWrite(ctx, plan.Role, plan.RoleID)
	glue.FailedAt(diags, path.Root("role"), grantFailed, err)
	holder, err = r.holderToWrite(ctx, r.kind, plan.trackedHolder())
	if glue.FailedAt(diags, at, grantFailed, err); !diags.HasError() && plan.RoleID.IsUnknown() {
		r.Guard.Grant(ctx, role, holder, false, at, diags)
	}
	plan.pin(role.ID, holder.ID)
	return role, holder, !diags.HasError()
}

func (r *additiveResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	plan := r.load(ctx, req.Plan, diags)
	role, holder, ok := r.target(ctx, &plan, diags)
	if !ok {
		return
	}
	if err := r.Live.Grant(ctx, role, holder); api.Uncertain(err) {
		glue.Failed(diags, grantFailed, err, "The grant may have been made all the same, so it is in state, tainted. The next plan finds out.")
	} else if glue.Failed(diags, grantFailed, err) {
		return
	}
	r.store(ctx, plan, &resp.State, diags)
	r.identify(ctx, plan, resp.Identity, diags)
	glue.LoadMemo(ctx, resp.Private, diags).AfterWrite(r.Live.Now()).Save(ctx, resp.Private, diags)
}

func (r *additiveResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	state, plan := r.load(ctx, req.State, diags), r.load(ctx, req.Plan, diags)
	r.identify(ctx, state, resp.Identity, diags)
	role, holder, ok := r.target(ctx, &plan, diags)
	if !ok {
		return
	}
	m := glue.LoadMemo(ctx, req.Private, diags)
	wanted := holder.GrantOf(role.ID)
	// keepPrior records a failure: the arguments stay as they were, and the new grant is not forgotten.
	keepPrior := func() {
		if wanted != state.grant(r.kind) {
			state.StrayGrants = straySet(append(straysIn(state.StrayGrants), wanted))
		}
		r.store(ctx, state, &resp.State, diags)
		m.Written = r.Live.Now()
		m.Save(ctx, resp.Private, diags)
	}

	var err error
	if wanted == state.grant(r.kind) {
		_, err = r.Live.Keep(ctx, role, holder)
	} else {
		err = r.Live.Grant(ctx, role, holder)
	}
	if glue.Failed(diags, grantFailed, err, "Nothing was revoked, and state keeps the earlier grant.") {
		if api.Uncertain(err) {
			keepPrior()
		}
		return
	}
	unwanted := slices.DeleteFunc(state.held(r.kind), func(g org.Grant) bool { return g == wanted })
	if _, err := r.release(ctx, unwanted, m, diags); glue.Failed(diags, revokeFailed, err,
		"The new grant was made and the earlier one still exists. State holds both; apply again to finish.") {
		keepPrior()
		return
	}
	r.store(ctx, plan, &resp.State, diags)
	r.identify(ctx, plan, resp.Identity, diags)
	m.AfterWrite(r.Live.Now()).Save(ctx, resp.Private, diags)
}

func (r *additiveResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	state := r.load(ctx, req.State, diags)
	if diags.HasError() || !r.OwnRecorded(ctx, access.Organization, state.Ownership, diags) {
		return
	}
	_, err := r.release(ctx, state.held(r.kind), glue.LoadMemo(ctx, req.Private, diags), diags)
	glue.Failed(diags, revokeFailed, err, "The grant stays in state.")
}
