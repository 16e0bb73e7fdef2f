package provider

import (
	"terraform-provider-ghroles/internal/provider/assignment"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/guard"
	"terraform-provider-ghroles/internal/provider/role"
	"terraform-provider-ghroles/internal/rbac"
)

// run is what all resources share during one plan or one apply. Terraform starts the
// provider anew for each. Each package is handed only the part of it that it needs.
type run struct {
	connection   *connection.Connection
	guardrails   rbac.Guardrails
	roles        *claims.Roles
	grants       *claims.Grants
	shared       *claims.SharedGrants
	successions  *claims.Successions
	replacements *assignment.Replacements
}

func newRun(guardrails rbac.Guardrails) *run {
	phase := &claims.Phase{}
	return &run{
		connection:   &connection.Connection{Phase: phase},
		guardrails:   guardrails,
		roles:        claims.NewRoles(),
		grants:       claims.NewGrants(),
		shared:       claims.NewSharedGrants(phase),
		successions:  &claims.Successions{},
		replacements: &assignment.Replacements{},
	}
}

func (r *run) guard() guard.Guard {
	g := guard.Guard{Rails: r.guardrails, Roles: r.roles}
	// A nil pointer would make an interface that is not nil.
	if r.connection.Live != nil {
		g.Live = r.connection.Live
	}
	return g
}

// ForRoles is how a role resource's Configure gets its part of the run.
func (r *run) ForRoles() role.Deps {
	deps := role.Deps{Connection: r.connection, Guard: r.guard(), Claims: r.roles}
	// A nil pointer would make an interface that is not nil.
	if r.connection.Live != nil {
		deps.Live = r.connection.Live
	}
	return deps
}

// ForAssignments is how an assignment resource's Configure gets its part of the run.
func (r *run) ForAssignments() assignment.Deps {
	return assignment.Deps{
		Connection:   r.connection,
		Guard:        r.guard(),
		Roles:        r.roles,
		Grants:       r.grants,
		Shared:       r.shared,
		Successions:  r.successions,
		Replacements: r.replacements,
	}
}

// ForLookups is how a data source's Configure gets its part of the run.
func (r *run) ForLookups() *connection.Connection { return r.connection }

// InState, Reading and Applying implement server.Observer.
func (r *run) InState(typeName string, state []byte) {
	role.NoteState(r.roles, typeName, state)
	assignment.NoteState(r.shared, typeName, state)
}

func (r *run) Reading() { r.connection.Phase.NoteRead() }

func (r *run) Applying() { r.connection.Phase.NoteApply() }
