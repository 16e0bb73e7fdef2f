// Package assignment is the resources that give roles: the additive ghroles_team_assignment
// and ghroles_user_assignment, and ghroles_exclusive_assignments.
//
// Assignments are written by name and tracked by id. A planner turns one resource's names into ids, and a writer
// makes its grants and then its revocations. Each resource type only maps its own attributes to and from those two.
package assignment

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/guard"
	"terraform-provider-ghroles/internal/typename"
)

// Deps is what the assignment resources take from the provider's run.
type Deps struct {
	*connection.Connection
	Guard        guard.Guard
	Roles        *claims.Roles
	Grants       *claims.Grants
	Shared       *claims.SharedGrants
	Successions  *claims.Successions
	Replacements *Replacements
}

// Configure implements resource.ResourceWithConfigure. There is no run yet during validation.
func (d *Deps) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	if run, ok := req.ProviderData.(interface{ ForAssignments() Deps }); ok {
		*d = run.ForAssignments()
	}
}

// Resources returns a constructor for each type.
func Resources() []func() connection.Resource {
	return []func() connection.Resource{
		func() connection.Resource { return newAdditiveResource(org.Team) },
		func() connection.Resource { return newAdditiveResource(org.User) },
		func() connection.Resource {
			return &exclusiveResource{baseResource{typeName: typename.ExclusiveAssignments}}
		},
	}
}

// baseResource is what the three resource types have in common.
type baseResource struct {
	Deps
	typeName string
}

func (r *baseResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = r.typeName
	resp.ResourceBehavior.MutableIdentity = true
}

func (r *baseResource) isExclusive() bool { return r.typeName == typename.ExclusiveAssignments }

// holderPath returns the argument that names holders of a kind.
func (r *baseResource) holderPath(kind org.HolderKind) path.Path {
	if r.isExclusive() {
		return path.Root(kind.Plural())
	}
	return path.Root(string(kind))
}
