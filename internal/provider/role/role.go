// Package role is the resources that define roles: ghroles_organization_role and ghroles_repository_role.
package role

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/glue"
	"terraform-provider-ghroles/internal/provider/guard"
)

// Needs is what these resources take from the provider's run.
type Needs struct {
	*glue.Connection
	Guard  guard.Guard
	Claims *claims.Roles
}

// Configure implements resource.ResourceWithConfigure. There is no run yet during validation.
func (n *Needs) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	if run, ok := req.ProviderData.(interface{ ForRoles() Needs }); ok {
		*n = run.ForRoles()
	}
}

// Resources returns a constructor for each kind of role.
func Resources() []func() glue.Resource {
	return []func() glue.Resource{
		func() glue.Resource { return &roleResource{kind: access.Organization} },
		func() glue.Resource { return &roleResource{kind: access.Repository} },
	}
}

// NoteState records the role that a resource's state holds, if it is one. Under -refresh=false
// a tainted role is never read, and would otherwise pass for somebody else's.
func NoteState(c *claims.Roles, typeName string, state []byte) {
	for _, kind := range access.Scopes {
		var attributes struct {
			RoleID int64 `json:"role_id"`
		}
		if typeName == TypeName(kind) && json.Unmarshal(state, &attributes) == nil {
			c.InState(access.Role{Kind: kind, ID: attributes.RoleID})
		}
	}
}
