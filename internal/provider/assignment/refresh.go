package assignment

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// NoteState tells shared of the grants in a resource's state, if the resource is an assignment.
// Under -refresh=false this is all that the provider ever sees of a tainted resource's state.
func NoteState(shared *claims.SharedGrants, typeName string, stateJSON []byte) {
	types := []string{typename.TeamAssignment, typename.UserAssignment, typename.ExclusiveAssignments}
	if !slices.Contains(types, typeName) {
		return
	}
	var state struct {
		RoleID       int64            `json:"role_id"`
		TeamID       int64            `json:"team_id"`
		UserID       int64            `json:"user_id"`
		TeamIDs      map[string]int64 `json:"team_ids"`
		UserIDs      map[string]int64 `json:"user_ids"`
		Pending      bool             `json:"pending"`
		PendingUsers []string         `json:"pending_users"`
		StrayGrants  []string         `json:"stray_grants"`
	}
	// The framework reports a state that cannot be read.
	if err := json.Unmarshal(stateJSON, &state); err != nil {
		return
	}
	grants := parseGrants(state.StrayGrants)
	add := func(kind org.HolderKind, holder int64) {
		if state.RoleID != 0 && holder != 0 {
			grants = append(grants, org.Grant{RoleID: state.RoleID, Kind: kind, HolderID: holder})
		}
	}
	add(org.Team, state.TeamID)
	if !state.Pending {
		add(org.User, state.UserID)
	}
	for _, login := range state.PendingUsers {
		delete(state.UserIDs, login)
	}
	for _, id := range state.TeamIDs {
		add(org.Team, id)
	}
	for _, id := range state.UserIDs {
		add(org.User, id)
	}
	shared.NoteState(nil, grants)
}

// existing returns those of grants that GitHub still has.
func (d *Deps) existing(ctx context.Context, grants []org.Grant, written time.Time) ([]org.Grant, error) {
	var found []org.Grant
	for _, grant := range grants {
		_, exists, err := d.Live.Granted(ctx, grant, written)
		if err != nil {
			return nil, err
		}
		if exists {
			found = append(found, grant)
		}
	}
	return found, nil
}

// worthRemembering reports whether state should keep a holder that lost its grant.
// A renamed holder is kept so that the repair goes to it, and not to whoever has the old name.
// One that has left is kept so that it holds no revocation back, and no guardrail takes it for new access.
func (d *Deps) worthRemembering(ctx context.Context, holder org.Account) (bool, error) {
	current, exists, err := d.Live.AccountByID(ctx, holder.Kind, holder.ID)
	if err != nil {
		return false, err
	}
	if exists {
		return !rbac.SameName(current.Name, holder.Name), nil
	}
	_, nameIsReused, err := d.Live.Names().Account(ctx, holder.Kind, holder.Name)
	return !nameIsReused, err
}

// noteReusedNames records which names in a refreshed state already stand for another role or team.
// Those stay with their ids, unless a failed write has followed them already. It reports whether the record changed.
func (d *Deps) noteReusedNames(ctx context.Context, state contents, record *private.State) (changed bool, _ error) {
	roles, err := d.Live.Roles(ctx, rbac.Organization)
	if err != nil {
		return false, err
	}
	roleID := state.RoleID.ValueInt64()
	roleNameIsReused := false
	if role, exists := roles.ByID(roleID); exists && !rbac.SameName(role.Name, state.Role.ValueString()) {
		isStranger := func(owner rbac.Role) bool { return owner.ID != record.FollowedRole }
		roleNameIsReused = slices.ContainsFunc(roles.Named(state.Role.ValueString()), isStranger)
	}

	var reusedTeamNames []string
	followed := listOf(record.FollowedTeams...)
	for _, team := range state.holders.ofKind(org.Team).sorted() {
		owner, err := d.otherOwner(ctx, team, roleID)
		if err != nil {
			return false, err
		}
		if owner != 0 && owner != followed.named(team.Account).ID {
			reusedTeamNames = append(reusedTeamNames, team.Name)
		}
	}

	changed = roleNameIsReused != record.ReusedRoleName || !slices.Equal(reusedTeamNames, record.ReusedTeamNames)
	record.ReusedRoleName = roleNameIsReused
	record.ReusedTeamNames = reusedTeamNames
	return changed, nil
}

// otherOwner returns the id of another team that has the name of a team in state, or zero.
// It costs a request only for a team that was renamed.
func (d *Deps) otherOwner(ctx context.Context, team listedHolder, role int64) (int64, error) {
	// A name with a space is one that holderList.add made up, and no configuration has it.
	if strings.Contains(team.Name, " ") {
		return 0, nil
	}
	if team.hasRole {
		current, _, err := d.Live.Granted(ctx, team.GrantOf(role), time.Time{})
		if err != nil || rbac.SameName(current.Name, team.Name) {
			return 0, err
		}
	}
	owner, _, err := d.Live.Names().Account(ctx, org.Team, team.Name)
	if owner.ID == team.ID {
		return 0, err
	}
	return owner.ID, err
}
