package assignment

import (
	"maps"
	"slices"
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// exclusiveModel has a set of names and a map of ids for each kind of holder. Both are null for a kind that the
// resource does not govern. A holder that state only remembers is in the map and not in the set.
type exclusiveModel struct {
	assignmentFields
	Teams   types.Set `tfsdk:"teams"`
	Users   types.Set `tfsdk:"users"`
	TeamIDs types.Map `tfsdk:"team_ids"`
	UserIDs types.Map `tfsdk:"user_ids"`
	// ListedTeamIDs and ListedUserIDs have the id of each name in the sets. One unknown name makes a whole map
	// unknown, and Terraform then holds the apply to none of its ids. It does check the known elements of a set.
	ListedTeamIDs types.Set `tfsdk:"listed_team_ids"`
	ListedUserIDs types.Set `tfsdk:"listed_user_ids"`
	// PendingUsers holds the names in Users that have no grant yet.
	PendingUsers types.Set `tfsdk:"pending_users"`
}

// newExclusiveModel returns a state that governs both kinds and lists nobody.
func newExclusiveModel(role rbac.Role, organization connection.OrgRef) exclusiveModel {
	model := exclusiveModel{
		assignmentFields: newAssignmentFields(role, organization),
		Teams:            tfvalue.StringSet(nil),
		Users:            tfvalue.StringSet(nil),
	}
	model.pinRole(role.ID)
	model.setHolders(nil)
	return model
}

// pinRole sets the role's id, or leaves it unknown if it is zero.
func (m *exclusiveModel) pinRole(role int64) {
	m.RoleID = tfvalue.Pinned(role)
	m.ID = types.StringUnknown()
	if role != 0 {
		m.ID = types.StringValue(tfvalue.FormatID(role))
	}
}

// identity is read from id, which stays when the role is deleted and role_id becomes null.
func (m exclusiveModel) identity() connection.RoleIdentity {
	id, _ := strconv.ParseInt(m.ID.ValueString(), 10, 64)
	return connection.RoleIdentity{RoleID: id}
}

// attributes returns the two attributes for a kind of holder.
func (m *exclusiveModel) attributes(kind org.HolderKind) (names *types.Set, ids *types.Map) {
	if kind == org.Team {
		return &m.Teams, &m.TeamIDs
	}
	return &m.Users, &m.UserIDs
}

func (m exclusiveModel) governs(kind org.HolderKind) bool {
	names, _ := m.attributes(kind)
	return !names.IsNull()
}

// listIsKnown reports whether a plan has every name of one kind.
func (m exclusiveModel) listIsKnown(kind org.HolderKind) bool {
	names, _ := m.attributes(kind)
	_, allKnown := tfvalue.StringsIn(*names)
	return allKnown
}

// contents leaves out the names that a plan does not know yet.
func (m exclusiveModel) contents() contents {
	holders := holderList{}
	for _, kind := range org.HolderKinds {
		names, ids := m.attributes(kind)
		for name, value := range ids.Elements() {
			id, _ := value.(types.Int64)
			holders.put(listedHolder{Account: org.Account{Kind: kind, ID: id.ValueInt64(), Name: name}})
		}
		listed, _ := tfvalue.StringsIn(*names)
		for _, name := range listed {
			account := org.Account{Kind: kind, Name: name}
			account.ID = holders.named(account).ID
			holders.put(listedHolder{Account: account, hasRole: true})
		}
	}
	pending, _ := tfvalue.StringsIn(m.PendingUsers)
	for _, login := range pending {
		user := holders.named(org.Account{Kind: org.User, Name: login})
		holders.put(listedHolder{Account: user.Account, pending: true})
	}
	return contents{assignmentFields: m.assignmentFields, holders: holders}
}

// setHolders writes the names and ids of each kind that is governed.
// Where a plan does not know every name, the names stay as configured and the map of their ids is unknown.
func (m *exclusiveModel) setHolders(holders holderList) {
	m.ListedTeamIDs = listedIDs(m.Teams, holders.ofKind(org.Team))
	m.ListedUserIDs = listedIDs(m.Users, holders.ofKind(org.User))
	m.PendingUsers = types.SetNull(types.StringType)
	if m.governs(org.User) {
		logins := group.Map(holders.pending(), func(user org.Account) string { return user.Name })
		m.PendingUsers = tfvalue.StringSet(logins)
	}
	for _, kind := range org.HolderKinds {
		names, ids := m.attributes(kind)
		if !m.governs(kind) {
			*ids = types.MapNull(types.Int64Type)
			continue
		}
		if !m.listIsKnown(kind) {
			*ids = types.MapUnknown(types.Int64Type)
			continue
		}
		var listed []string
		idsByName := map[string]attr.Value{}
		for _, holder := range holders.ofKind(kind).sorted() {
			idsByName[holder.Name] = tfvalue.Pinned(holder.ID)
			if holder.hasRole || holder.pending {
				listed = append(listed, holder.Name)
			}
		}
		*names = tfvalue.StringSet(listed)
		*ids = types.MapValueMust(types.Int64Type, idsByName)
	}
}

// listedIDs returns the ids of the holders on a list, with an unknown element for each name or id that is not known.
func listedIDs(names types.Set, holders holderList) types.Set {
	if names.IsNull() {
		return types.SetNull(types.Int64Type)
	}
	if names.IsUnknown() {
		return types.SetUnknown(types.Int64Type)
	}
	ids := []attr.Value{}
	seen := map[int64]bool{}
	for _, holder := range slices.Concat(holders.withRole(), holders.pending()) {
		// A list that has one holder under two names gets an error of its own.
		if holder.ID == 0 || !seen[holder.ID] {
			ids = append(ids, tfvalue.Pinned(holder.ID))
		}
		seen[holder.ID] = true
	}
	for _, name := range names.Elements() {
		if name.IsUnknown() {
			ids = append(ids, types.Int64Unknown())
		}
	}
	return types.SetValueMust(types.Int64Type, ids)
}

// leaveWaitingOpen is for a plan that may have to wait for an invitee.
func (m *exclusiveModel) leaveWaitingOpen() {
	m.PendingUsers = types.SetUnknown(types.StringType)
	m.leaveStraysOpen()
}

// withGrants returns the state with the same role and kinds, answering for exactly these grants.
// A grant goes on a list if the list can say it and names has its holder. Any other is a stray.
func (m exclusiveModel) withGrants(grants []org.Grant, names []org.Account) exclusiveModel {
	role := m.RoleID.ValueInt64()
	unlisted := org.GrantSet(grants)
	holders := m.contents().holders
	maps.DeleteFunc(holders, func(_ holderName, holder listedHolder) bool {
		granted := unlisted[holder.GrantOf(role)]
		// A remembered or pending holder that has the role now is listed anew below.
		return holder.hasRole != granted
	})
	for _, holder := range holders.withRole() {
		delete(unlisted, holder.GrantOf(role))
	}
	for _, account := range names {
		if unlisted[account.GrantOf(role)] && m.governs(account.Kind) {
			holders.add(account)
			delete(unlisted, account.GrantOf(role))
		}
	}
	m.setHolders(holders)
	m.StrayGrants = straySet(slices.Collect(maps.Keys(unlisted)))
	return m
}

// ungovernedBy returns the holders in state whose kind the plan stops governing. They keep the role.
func (m exclusiveModel) ungovernedBy(plan exclusiveModel) []org.Account {
	return slices.DeleteFunc(m.contents().holders.withRole(), func(holder org.Account) bool {
		return plan.governs(holder.Kind)
	})
}

// sameArguments reports whether a plan asks for what the state has, in any letter case.
func (m exclusiveModel) sameArguments(state exclusiveModel) bool {
	for _, kind := range org.HolderKinds {
		if m.governs(kind) != state.governs(kind) || !m.listIsKnown(kind) {
			return false
		}
	}
	// Terraform proposes the ids in state while no argument differs, those of remembered holders too.
	wanted := listOf(m.contents().holders.withRole()...)
	return m.Role.Equal(state.Role) && len(state.strays()) == 0 && wanted.sameNames(state.contents().holders)
}

// differsOnlyInCase reports whether a plan is the state, but for the spelling of its holders.
func (m exclusiveModel) differsOnlyInCase(state exclusiveModel) bool {
	sameID := func(a, b listedHolder) bool { return a.ID == b.ID }
	sameRole := m.ID.Equal(state.ID) && m.RoleID.Equal(state.RoleID)
	return sameRole && m.sameArguments(state) && maps.EqualFunc(m.contents().holders, state.contents().holders, sameID)
}
