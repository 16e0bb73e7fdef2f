package assignment

import (
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/rbac"
)

func (r *exclusiveResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var recorded exclusiveModel
	diags.Append(req.State.Get(ctx, &recorded)...)
	diags.Append(resp.Identity.Set(ctx, recorded.identity())...)
	if diags.HasError() || r.Live == nil {
		return
	}
	organization, ok := r.CheckOrganization(ctx, rbac.Organization, recorded.OrgRef, diags)
	if !ok {
		return
	}
	recorded.OrgRef = organization

	privateState := private.Load(ctx, req.Private, diags)
	state, err := r.refreshed(ctx, recorded, privateState)
	if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
		return
	}
	current := state.contents()
	before := recorded.contents().grants()
	after := current.grants()
	r.Shared.NoteState(before, after)
	if state.RoleID.IsNull() && len(current.holders) == 0 && len(after) == 0 {
		resp.State.RemoveResource(ctx)
		return
	}
	diags.Append(resp.State.Set(ctx, state)...)

	awaited := org.GrantsTo(recorded.RoleID.ValueInt64(), recorded.contents().holders.pending())
	addedChanged := noteAddedByHand(&privateState, slices.Concat(before, awaited), after)
	if privateState.Partial {
		r.Grants.NoteFailedCreate(state.RoleID.ValueInt64(), after, privateState.AddedByHand)
	}
	namesChanged, err := r.noteReusedNames(ctx, current, &privateState)
	if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
		return
	}
	if addedChanged || namesChanged {
		privateState.Save(ctx, resp.Private, diags)
	}
}

// noteAddedByHand records which grants a refresh has added to the state, and reports whether the record changed.
func noteAddedByHand(record *private.State, before, after []org.Grant) (changed bool) {
	// The holders that an import finds are what the resource starts with.
	if record.JustImported {
		record.JustImported = false
		return true
	}
	added := org.GrantsWithout(after, before)
	changed = !slices.Equal(added, record.AddedByHand)
	record.AddedByHand = added
	return changed
}

// refreshed returns a state with the role's direct holders as they are now.
func (r *exclusiveResource) refreshed(
	ctx context.Context,
	state exclusiveModel,
	privateState private.State,
) (exclusiveModel, error) {
	_, roleExists, err := r.Live.Role(ctx, rbac.Organization, state.RoleID.ValueInt64(), privateState.Written)
	if err != nil {
		return state, err
	}
	if !roleExists {
		state.RoleID = types.Int64Null()
	}
	strays, err := r.existing(ctx, state.strays(), privateState.Written)
	if err != nil {
		return state, err
	}

	recorded := state.contents().holders
	role := state.RoleID.ValueInt64()
	holders := holderList{}
	for _, kind := range org.HolderKinds {
		if !state.governs(kind) {
			continue
		}
		list, err := r.refreshedList(ctx, role, kind, recorded.ofKind(kind), privateState)
		if err != nil {
			return state, err
		}
		maps.Copy(holders, list)
	}
	// A revocation that waits for an invitee stays a stray, so that other plans show no change to the lists.
	if len(holders.pending()) > 0 {
		heldBack := org.GrantSet(strays)
		maps.DeleteFunc(holders, func(_ holderName, h listedHolder) bool { return heldBack[h.GrantOf(role)] })
	}
	state.setHolders(holders)
	state.StrayGrants = straySet(org.GrantsWithout(strays, org.GrantsTo(role, holders.withRole())))
	return state, nil
}

// refreshedList returns the role's holders of one kind. Those in state keep the names that were written for them.
func (r *exclusiveResource) refreshedList(
	ctx context.Context,
	role int64,
	kind org.HolderKind,
	recorded holderList,
	privateState private.State,
) (holderList, error) {
	var direct []org.Account
	if role != 0 {
		expected := map[int64]bool{}
		for _, holder := range recorded.withRole() {
			expected[holder.ID] = true
		}
		var err error
		direct, err = r.Live.DirectHoldersSince(ctx, role, kind, privateState.Written, expected)
		if err != nil {
			return nil, err
		}
	}

	list := holderList{}
	unlisted := byKey(direct)
	for _, holder := range recorded.sorted() {
		_, holder.hasRole = unlisted[holder.Key()]
		delete(unlisted, holder.Key())
		holder.pending = holder.pending && !holder.hasRole
		if !holder.hasRole && !holder.pending {
			remember, err := r.worthRemembering(ctx, holder.Account)
			if err != nil {
				return nil, err
			}
			if !remember {
				continue
			}
		}
		list.put(holder)
	}

	for _, holder := range direct {
		if _, isUnlisted := unlisted[holder.Key()]; isUnlisted && takesIn(privateState, holder.GrantOf(role)) {
			list.add(holder)
		}
	}
	return list, nil
}

// takesIn reports whether a refresh adds a grant to a state that lacks it.
// The state of a failed create leaves out the grants that are older than itself, so that its destroy spares them.
func takesIn(state private.State, grant org.Grant) bool {
	if !state.Partial {
		return true
	}
	return state.OlderGrants != nil && !slices.Contains(state.OlderGrants, grant)
}
