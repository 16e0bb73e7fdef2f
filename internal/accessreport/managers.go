package accessreport

import (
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

// onRepository returns the value of ManagedBy for a holder's grant on a repository.
func (m managers) onRepository(repository int64, holder org.AccountKey) string {
	return m.at(org.Place{Target: org.Target{Kind: org.OnOneRepository, ID: repository}, Holder: holder})
}

// of returns the value of ManagedBy for a source whose role is assigned to holder.
func (m managers) of(s Source, holder org.Account) string {
	place := org.Place{Holder: org.AllMembers.Key()}
	switch s.Kind {
	case rbac.FromRole:
		place = org.Place{Target: org.Target{Kind: org.OnRole, ID: s.RoleID}, Holder: holder.Key()}
	case rbac.FromOwnership:
		place.Holder = holder.Key()
		if manager, isManaged := m[place]; isManaged && manager.Grant.Role.Name != org.Owner {
			return Unmanaged
		}
	}
	return m.at(place)
}

func (m managers) at(place org.Place) string {
	if manager, isManaged := m[place]; isManaged || m == nil {
		return manager.Address
	}
	return Unmanaged
}
