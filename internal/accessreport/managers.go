package accessreport

import (
	"cmp"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
)

// managers holds the resource that manages each place. It is nil if no state was given.
type managers map[org.Place]record.Manager

// managersOf indexes the resources of the states. The notes say what the index cannot tell.
func managersOf(q Question, o *org.Organization) (m managers, notes []string) {
	if !q.HasStates {
		return nil, nil
	}
	resources, notes := record.Within(q.Resources, q.Organization, o, false)
	if len(q.Resources) == 0 {
		notes = append(notes, "The states are empty, so every source counts as unmanaged.")
	}
	// The names that only the states have must not turn up in the report.
	named := o.Copy()
	const limit = "What manages a grant to a team is named, and not what manages the team's members."
	return record.NamesIn(named, resources).Of(named, resources).Managers, append(notes, limit)
}

// of returns the value of ManagedBy for a user's source across the organization.
func (m managers) of(s Source, user org.Account) string {
	if s.Kind == rbac.FromRole {
		return m.at(org.OnRole, s.RoleID, cmp.Or(s.assignedTeam(), user))
	}
	if s.Kind == rbac.FromBasePermission {
		return m.at(org.OnWhole, 0, org.AllMembers)
	}
	return m.at(org.OnWhole, 0, user)
}

// at returns the value of ManagedBy for a holder on a target. A plain membership does not manage ownership.
func (m managers) at(kind org.TargetKind, id int64, holder org.Account) string {
	manager, isManaged := m[org.Place{Target: org.Target{Kind: kind, ID: id}, Holder: holder.Key()}]
	isOwnership := kind == org.OnWhole && holder.Kind == org.User
	if m == nil || (isManaged && (!isOwnership || manager.Grant.Role.Name == org.Owner)) {
		return manager.Address
	}
	return Unmanaged
}
