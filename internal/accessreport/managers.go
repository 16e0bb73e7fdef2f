package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// managers holds the address of the resource that manages each source. It is nil if no state was given.
type managers map[managed]string

// managed is something that a resource can manage: a grant, an owner by folded login, or a holder's grant on a
// repository. The zero value stands for the base permission.
type managed struct {
	grant      org.Grant
	owner      string
	repository int64
	holder     org.AccountKey
}

// managersOf indexes the resources of the states. The notes say what the index cannot tell.
func managersOf(q Question, o *org.Organization) (m managers, notes []string) {
	if !q.HasStates {
		return nil, nil
	}
	resources, notes := terraform.Within(q.Resources, q.Organization, o)
	m = managers{}
	// Going backward, the first by address wins where several resources manage one grant.
	for _, r := range slices.Backward(resources) {
		for _, g := range r.Grants() {
			m[managed{grant: g}] = r.Address
		}
		m.addRepositoryGrants(r, o)
		if r.Owner {
			m[managed{owner: rbac.Fold(r.Login)}] = r.Address
		}
		if r.Kind == terraform.BasePermission {
			m[managed{}] = r.Address
		}
	}
	if len(q.Resources) == 0 {
		notes = append(notes, "The states are empty, so every source counts as unmanaged.")
	}
	const limit = "What manages a grant to a team is named, and not what manages the team's members."
	return m, append(notes, limit)
}

func (m managers) addRepositoryGrants(r terraform.Resource, o *org.Organization) {
	name, isHere := r.RepositoryIn(o.Name)
	repository, exists := o.RepositoryNamed(name)
	if !isHere || !exists {
		return
	}
	for _, holder := range r.RepositoryHolders {
		account, found := holder.Find(o, holder.Kind)
		if !found {
			account, found = o.Account(org.AccountKey{Kind: holder.Kind, ID: r.RecordedTeam})
		}
		if found {
			m[managed{repository: repository.ID, holder: account.Key()}] = r.Address
		}
	}
}

// onRepository returns the value of ManagedBy for a holder's grant on a repository.
func (m managers) onRepository(repository int64, holder org.AccountKey) string {
	if m == nil {
		return ""
	}
	return cmp.Or(m[managed{repository: repository, holder: holder}], Unmanaged)
}

// of returns the value of ManagedBy for a source whose role is assigned to holder.
func (m managers) of(s Source, holder org.Account) string {
	if m == nil {
		return ""
	}
	var key managed
	switch s.Kind {
	case rbac.FromRole:
		key.grant = holder.GrantOf(s.RoleID)
	case rbac.FromOwnership:
		key.owner = rbac.Fold(holder.Name)
	}
	return cmp.Or(m[key], Unmanaged)
}
