// Package assignment is the resources that give roles: the additive ghroles_team_assignment
// and ghroles_user_assignment, and ghroles_exclusive_assignments.
package assignment

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/glue"
	"terraform-provider-ghroles/internal/provider/guard"
)

// Needs is what these resources take from the provider's run.
type Needs struct {
	*glue.Connection
	Guard    guard.Guard
	Roles    *claims.Roles
	Grants   *claims.Grants
	Holdings *claims.Holdings
}

// Configure implements resource.ResourceWithConfigure. There is no run yet during validation.
func (r *Needs) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	if run, ok := req.ProviderData.(interface{ ForAssignments() Needs }); ok {
		*r = run.ForAssignments()
	}
}

// Resources returns a constructor for each type.
func Resources() []func() glue.Resource {
	return []func() glue.Resource{
		func() glue.Resource { return &additiveResource{kind: org.Team} },
		func() glue.Resource { return &additiveResource{kind: org.User} },
		func() glue.Resource { return &exclusiveResource{} },
	}
}
