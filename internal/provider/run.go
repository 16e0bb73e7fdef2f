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
	trackers   *claims.Trackers
	warnings   *glue.CarriedWarnings
}

func newRun(guardrails access.Guardrails) *run {
	return &run{
		connection: &glue.Connection{}, guardrails: guardrails,
		roles: claims.NewRoles(), grants: claims.NewGrants(), trackers: claims.NewTrackers(), warnings: &glue.CarriedWarnings{},
	}
}

func (r *run) guard() guard.Guard { return guard.Guard{Rails: r.guardrails, Live: r.connection.Live} }

func (r *run) ForRoles() role.Needs {
	return role.Needs{Connection: r.connection, Guard: r.guard(), Claims: r.roles, Warnings: r.warnings}
}

func (r *run) ForAssignments() assignment.Needs {
	return assignment.Needs{Connection: r.connection, Guard: r.guard(), Roles: r.roles, Grants: r.grants, Trackers: r.trackers, Warnings: r.warnings}
}

func (r *run) ForLookups() *glue.Connection { return r.connection }
