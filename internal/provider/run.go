package provider

import (
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/provider/assignment"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/guard"
	"terraform-provider-ghroles/internal/provider/role"
	"terraform-provider-ghroles/internal/rbac"
)

// run is what all resources share during one plan or one apply. Terraform starts the
// provider anew for each. The assignments need all of it, and the other packages are handed their parts.
type run struct{ deps assignment.Deps }

func newRun(guardrails rbac.Guardrails) *run {
	phase, roles := &claims.Phase{}, claims.NewRoles()
	return &run{deps: assignment.Deps{
		Connection:   &connection.Connection{Phase: phase},
		Guard:        guard.Guard{Rails: guardrails, Roles: roles},
		Roles:        roles,
		Grants:       claims.NewGrants(),
		Shared:       claims.NewSharedGrants(phase),
		Successions:  &claims.Successions{},
		Replacements: &assignment.Replacements{},
	}}
}

// connect gives the run its organization, which it lacks while the provider's settings are unknown.
func (r *run) connect(live *github.View) {
	r.deps.Live = live
	r.deps.Guard.Live = live
}

// ForRoles, ForAssignments and ForLookups are how a resource's or a data source's Configure gets its part of the run.

func (r *run) ForRoles() role.Deps {
	return role.Deps{Connection: r.deps.Connection, Guard: r.deps.Guard, Claims: r.deps.Roles}
}

func (r *run) ForAssignments() assignment.Deps { return r.deps }

func (r *run) ForLookups() *connection.Connection { return r.deps.Connection }

// InState, Reading and Applying implement server.Observer.
func (r *run) InState(typeName string, state []byte) {
	role.NoteState(r.deps.Roles, typeName, state)
	assignment.NoteState(r.deps.Shared, typeName, state)
}

func (r *run) Reading() { r.deps.Phase.NoteRead() }

func (r *run) Applying() { r.deps.Phase.NoteApply() }
