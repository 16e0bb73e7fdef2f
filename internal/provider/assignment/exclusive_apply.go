package assignment

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/glue"
)

// target fills in the ids that the plan left unknown, before the first write. The accounts carry the names as written.
func (r *exclusiveResource) target(ctx context.Context, plan *exclusiveModel, diags *diag.Diagnostics) (role access.Role, accounts []org.Account, ok bool) {
	if plan.Ownership, ok = r.Own(ctx, access.Organization, plan.Ownership, diags); !ok || diags.HasError() {
		return role, nil, false
	}
	role, err := r.roleToWrite(ctx, plan.Role, plan.RoleID)
	if glue.FailedAt(diags, path.Root("role"), grantFailed, err) {
		return role, nil, false
	}
	for _, kind := range org.HolderKinds {
		members := plan.roster(kind)
		for _, m := range members.all() {
			account, err := r.holderToWrite(ctx, kind, m.tracked)
			glue.FailedAt(diags, path.Root(kind.Plural()), grantFailed, err)
			m.id, account.Name = account.ID, m.name
			members.put(m)
			accounts = append(accounts, account)
		}
		plan.setRoster(kind, members)
	}
	if !diags.HasError() && plan.RoleID.IsUnknown() {
		r.guardMembers(ctx, roleRef{Role: role}, accounts, nil, diags)
	}
	plan.pin(role.ID)
	return role, accounts, !diags.HasError()
}

// grantAll stops at the first failure. It returns the grants that it added, or may have.
func (r *exclusiveResource) grantAll(ctx context.Context, role access.Role, accounts []org.Account, diags *diag.Diagnostics) (added []org.Account, ok bool) {
	for _, a := range accounts {
		wrote, err := r.Live.Keep(ctx, role, a)
		done := "Nothing was granted or revoked."
		if len(added) > 0 {
			done = fmt.Sprintf("Before that, the role was given to %s, which state records. Nothing was revoked. Apply again to finish.", glue.NameAll(added))
		}
		if api.Uncertain(err) {
			done += fmt.Sprintf(" The grant to %s may have been made all the same, so state records it.", a)
		}
		if wrote && (err == nil || api.Uncertain(err)) {
			added = append(added, a)
		}
		if glue.Failed(diags, grantFailed, err, done) {
			return added, false
		}
	}
	return added, true
}

// record adds a grant to state: as a member where the arguments can say it, and otherwise as a stray.
func (m *exclusiveModel) record(role int64, accounts []org.Account) {
	strays := straysIn(m.StrayGrants)
	for _, kind := range org.HolderKinds {
		members := m.roster(kind)
		for _, a := range accounts {
			switch {
			case a.Kind != kind:
			case members != nil && role == m.RoleID.ValueInt64():
				members.restrict(func(other member) bool { return other.id != a.ID })
				members.add(tracked{a.Name, a.ID})
			default:
				strays = append(strays, a.GrantOf(role))
			}
		}
		m.setRoster(kind, members)
	}
	m.StrayGrants = straySet(strays)
}

// restrict keeps only the given grants in state.
func (m *exclusiveModel) restrict(grants []org.Grant) {
	keep := grantSet(grants)
	for _, kind := range org.HolderKinds {
		members := m.roster(kind)
		members.restrict(func(other member) bool {
			g := org.Grant{RoleID: m.RoleID.ValueInt64(), Kind: kind, HolderID: other.id}
			defer delete(keep, g)
			return keep[g]
		})
		m.setRoster(kind, members)
	}
	var strays []org.Grant
	for _, g := range grants {
		if keep[g] {
			strays = append(strays, g)
		}
	}
	m.StrayGrants = straySet(strays)
}

// accounts returns the members in state, under the names as written.
func (m exclusiveModel) accounts() (all []org.Account) {
	for _, kind := range org.HolderKinds {
		for _, member := range m.roster(kind).all() {
			all = append(all, org.Account{Kind: kind, ID: member.id, Name: member.name})
		}
	}
	return all
}

func (r *exclusiveResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	var plan exclusiveModel
	diags.Append(req.Plan.Get(ctx, &plan)...)
	role, accounts, ok := r.target(ctx, &plan, diags)
	if !ok {
		return
	}
	added, ok := r.grantAll(ctx, role, accounts, diags)
	if !ok {
		if len(added) == 0 {
			return
		}
		// The retry destroys what a failed create recorded, so that must not include older grants.
		plan.restrict(nil)
		plan.record(role.ID, added)
	}
	diags.Append(resp.State.Set(ctx, plan)...)
	diags.Append(resp.Identity.Set(ctx, plan.identity())...)
	m := glue.LoadMemo(ctx, resp.Private, diags)
	m.Written, m.Partial = r.Live.Now(), !ok
	m.Save(ctx, resp.Private, diags)
}

func (r *exclusiveResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	var plan, state exclusiveModel
	diags.Append(req.Plan.Get(ctx, &plan)...)
	diags.Append(req.State.Get(ctx, &state)...)
	diags.Append(resp.Identity.Set(ctx, state.identity())...)
	role, accounts, ok := r.target(ctx, &plan, diags)
	if !ok {
		return
	}
	m := glue.LoadMemo(ctx, req.Private, diags)
	if added, ok := r.grantAll(ctx, role, accounts, diags); !ok {
		state.record(role.ID, added)
	} else {
		wanted := plan.held()
		left, err := r.release(ctx, state.unwanted(plan, grantSet(wanted)), m, diags)
		if glue.Failed(diags, revokeFailed, err, fmt.Sprintf("All new grants were made. State still holds the %d that were not revoked; apply again to finish.", len(left))) {
			plan.record(state.RoleID.ValueInt64(), state.accounts())
			plan.restrict(append(wanted, left...))
		} else {
			m.Shared = nil
		}
		state, m.Partial = plan, false
	}
	diags.Append(resp.State.Set(ctx, state)...)
	diags.Append(resp.Identity.Set(ctx, state.identity())...)
	m.Written = r.Live.Now()
	m.Save(ctx, resp.Private, diags)
}

func (r *exclusiveResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	var state exclusiveModel
	if diags.Append(req.State.Get(ctx, &state)...); diags.HasError() || !r.OwnRecorded(ctx, access.Organization, state.Ownership, diags) {
		return
	}
	held := state.held()
	left, err := r.release(ctx, held, glue.LoadMemo(ctx, req.Private, diags), diags)
	if glue.Failed(diags, revokeFailed, err, fmt.Sprintf("%d of %d grants were revoked. State holds the rest.", len(held)-len(left), len(held))) {
		state.restrict(left)
		diags.Append(resp.State.Set(ctx, state)...)
	}
}
