// Package role is the resources that define roles: ghroles_organization_role and ghroles_repository_role.
package role

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/guard"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// Deps is what these resources take from the provider's run.
type Deps struct {
	*connection.Connection
	Guard  guard.Guard
	Claims *claims.Roles
}

// Configure implements resource.ResourceWithConfigure. There is no run yet during validation.
func (d *Deps) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	if run, ok := req.ProviderData.(interface{ ForRoles() Deps }); ok {
		*d = run.ForRoles()
	}
}

// Resources returns a constructor for each kind of role.
func Resources() []func() connection.Resource {
	return []func() connection.Resource{
		func() connection.Resource { return &roleResource{kind: rbac.Organization} },
		func() connection.Resource { return &roleResource{kind: rbac.Repository} },
	}
}

// NoteState records the role in a resource's state, if the resource is a role. Under -refresh=false a tainted role is
// never read, and would otherwise pass for somebody else's.
func NoteState(roles *claims.Roles, typeName string, stateJSON []byte) {
	for _, kind := range rbac.Scopes {
		if typeName != typename.Role(kind) {
			continue
		}
		var state struct {
			RoleID  int64    `json:"role_id"`
			Revokes []string `json:"replacement_revokes"`
		}
		// The framework reports a state that cannot be read.
		if err := json.Unmarshal(stateJSON, &state); err == nil {
			roles.NoteState(rbac.Role{Kind: kind, ID: state.RoleID}, state.Revokes)
		}
	}
}
