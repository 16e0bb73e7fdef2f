package provider

import (
	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/provider/assignment"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/glue"
	"terraform-provider-ghroles/internal/provider/guard"
	"terraform-provider-ghroles/internal/provider/role"
)

// run is what all resources share during one plan or one apply. Terraform starts the
// provider anew for each. Each package is handed only the part of it that it needs.
type run struct {
	connection *glue.Connection
	guardrails access.Guardrails
	roles      *claims.Roles
	grants     *claims.Grants
	holdings   *claims.Holdings
}

func newRun(guardrails access.Guardrails) *run {
	phase := &claims.Phase{}
	return &run{
		connection: &glue.Connection{Phase: phase}, guardrails: guardrails,
		roles: claims.NewRoles(), grants: claims.NewGrants(), holdings: claims.NewHoldings(phase),
	}
}

func (r *run) guard() guard.Guard {
	return guard.Guard{Rails: r.guardrails, Live: r.connection.Live, Roles: r.roles}
}

func (r *run) ForRoles() role.Needs {
	return role.Needs{Connection: r.connection, Guard: r.guard(), Claims: r.roles}
}

func (r *run) ForAssignments() assignment.Needs {
	return assignment.Needs{Connection: r.connection, Guard: r.guard(), Roles: r.roles, Grants: r.grants, Holdings: r.holdings}
}

func (r *run) ForLookups() *glue.Connection { return r.connection }

func (r *run) InState(typeName string, state []byte) { role.NoteState(r.roles, typeName, state) }

func (r *run) Reading() { r.connection.Phase.NoteRead() }

func (r *run) Applying() { r.connection.Phase.NoteApply() }
