package provider

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// officialState covers the states of all seven role resources of integrations/github.
type officialState struct {
	ID string `json:"id"`
	// RoleID is a number in most of them and a string in one.
	RoleID      json.Number `json:"role_id"`
	Name        string      `json:"name"`
	Description string      `json:"description"`
	BaseRole    string      `json:"base_role"`
	Permissions []string    `json:"permissions"`
	TeamSlug    string      `json:"team_slug"`
	Login       string      `json:"login"`
}

const (
	securityManagerType = "github_organization_security_manager"
	moveFailed          = "Cannot move the resource"
)

var (
	roleSources = map[access.Scope][]string{
		access.Organization: {"github_organization_role"},
		access.Repository:   {"github_organization_repository_role", "github_organization_custom_role"},
	}
	assignmentSources = map[github.HolderKind][]string{
		github.Team: {"github_organization_role_team", "github_organization_role_team_assignment", securityManagerType},
		github.User: {"github_organization_role_user"},
	}
)

// movesFrom accepts the given types. The provider may not be configured yet, so Read completes the state.
func movesFrom(sources []string, convert func(context.Context, string, officialState, *resource.MoveStateResponse) error) []resource.StateMover {
	return []resource.StateMover{{StateMover: func(ctx context.Context, req resource.MoveStateRequest, resp *resource.MoveStateResponse) {
		// Only the last part counts: older OpenTofu sends a bare "github", and mirrors change the rest.
		if !strings.HasSuffix("/"+req.SourceProviderAddress, "/github") || !slices.Contains(sources, req.SourceTypeName) {
			resp.Diagnostics.AddError(moveFailed, fmt.Sprintf("A %s cannot become this type. It takes moves from these types of integrations/github: %s.",
				req.SourceTypeName, strings.Join(sources, ", ")))
			return
		}
		var source officialState
		err := json.Unmarshal(req.SourceRawState.JSON, &source)
		if err == nil {
			err = convert(ctx, req.SourceTypeName, source, resp)
		}
		if err != nil {
			resp.Diagnostics.AddError(moveFailed, fmt.Sprintf(
				"The state of the %s is not as version 6.13 of integrations/github writes it (%v). Refresh it with that version first, or use a removed and an import block.", req.SourceTypeName, err))
		}
	}}}
}

func (r *roleResource) MoveState(context.Context) []resource.StateMover {
	return movesFrom(roleSources[r.kind], func(ctx context.Context, _ string, source officialState, resp *resource.MoveStateResponse) error {
		id, err := json.Number(source.ID).Int64()
		resp.Diagnostics.Append(resp.TargetState.Set(ctx, newRoleModel(access.Role{
			ID: id, Kind: r.kind, Name: source.Name, Description: source.Description,
			Base: access.BaseRoleFromAPI(source.BaseRole), Permissions: access.SortedSet(source.Permissions),
		}, ownership{}))...)
		return err
	})
}

func (r *assignmentResource) MoveState(context.Context) []resource.StateMover {
	return movesFrom(assignmentSources[r.kind], func(ctx context.Context, sourceType string, source officialState, resp *resource.MoveStateResponse) (err error) {
		m := assignmentModel{Holder: types.StringValue(source.TeamSlug + source.Login)}
		m.StrayGrants = straySet(nil)
		var id int64
		if sourceType == securityManagerType {
			id, err = json.Number(source.ID).Int64()
			m.Role, m.HolderID = types.StringValue("security_manager"), types.Int64Value(id)
		} else {
			id, err = source.RoleID.Int64()
			m.RoleID = types.Int64Value(id)
		}
		r.store(ctx, m, &resp.TargetState, &resp.Diagnostics)
		return err
	})
}

// completeMove finds the names and ids that integrations/github did not record, and reports whether the grant exists.
func (r *assignmentResource) completeMove(ctx context.Context, state *assignmentModel, diags *diag.Diagnostics) bool {
	role, err := r.roleToWrite(ctx, state.Role, state.RoleID)
	if err != nil {
		r.movedRoleMissing(state.RoleID.ValueInt64(), diags)
		return false
	}
	reference := state.Holder.ValueString()
	if known(state.HolderID) {
		reference = formatID(state.HolderID.ValueInt64())
	}
	holder, _, err := r.org.Holder(ctx, role.ID, r.kind, reference)
	if failed(diags, readFailed, err) {
		return false
	}
	if !holder.Direct {
		diags.AddWarning("Moved grant not found", fmt.Sprintf(
			"The %s %s has no grant of its own of role %q, so the plan makes one. If it was renamed, write its new name, or its grant stays unmanaged.", r.kind, state.Holder, role.Name))
		return false
	}
	state.Role = types.StringValue(role.Name)
	state.pin(role.ID, holder.ID)
	return true
}

// movedRoleMissing is an error because a moved state does not say which organization it came from.
func (r *run) movedRoleMissing(id int64, diags *diag.Diagnostics) {
	diags.AddError("Moved role not found", fmt.Sprintf(
		"Organization %s on %s does not have the role (id %d) that the moved resource refers to. Nothing was forgotten. "+
			"Point both providers at the same organization; if the role was deleted, drop the old address with `terraform state rm`.", r.org.Name(), r.org.Host(), id))
}
