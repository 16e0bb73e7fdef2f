// Package record builds the organization that Terraform's resources record, in the ids of the live one.
//
// With that beside the organization as it is and as a plan leaves it, each word of the commands is a difference:
// drift lies between the record and what is, a plan adopts what is and is not recorded, and it restores what is
// recorded and is not.
package record

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Held is a grant of a resource, in its place.
type Held struct {
	org.Place
	*resource.Grant
}

// RoleName returns the role in the place.
func (h Held) RoleName() string { return h.Role.Name }

// List is the holders of one kind on a target.
type List struct {
	Target org.Target
	Kind   org.HolderKind
}

// ListOf returns the list that a place is in.
func ListOf(p org.Place) List { return List{Target: p.Target, Kind: p.Holder.Kind} }

// Grants returns the grants of a resource that exists, or of none.
func (n *Names) Grants(o *org.Organization, r terraform.Resource) []Held {
	if r.Declaration == nil {
		return nil
	}
	held := make([]Held, len(r.Grants))
	for i, g := range r.Grants {
		place := org.Place{Target: n.Target(o, r, g.Target), Holder: n.Account(o, g.Holder.Kind, g.Holder.Ref).Key()}
		held[i] = Held{Place: place, Grant: &r.Grants[i]}
	}
	return held
}

// Record is an organization as some resources record it.
type Record struct {
	// Organization has only the roles that they define, and the grants that they have.
	*org.Organization
	// Managers holds the first resource that has each place. Definers does that for roles, and Governors for the
	// lists that a resource owns whole.
	Managers  map[org.Place]Manager
	Definers  map[org.RoleKey]terraform.Resource
	Governors map[List]terraform.Resource
	// Places holds the keys of Managers, in the order of the resources.
	Places []org.Place
}

// Manager is a resource, and its grant in some place.
type Manager struct {
	terraform.Resource
	Grant *resource.Grant
}

// Of returns what the resources record. named is the organization that n was made for, and gets the names it lacks.
func (n *Names) Of(named *org.Organization, resources []terraform.Resource) *Record {
	r := &Record{
		Organization: org.New(named.Name),
		Managers:     map[org.Place]Manager{},
		Definers:     map[org.RoleKey]terraform.Resource{},
		Governors:    map[List]terraform.Resource{},
	}
	for _, declared := range resources {
		if declared.Role != nil && r.Definers[org.KeyOf(declared.Role.Role)].Declaration == nil {
			r.PutRole(declared.Role.Role)
			r.Definers[org.KeyOf(declared.Role.Role)] = declared
		}
	}
	for _, declared := range resources {
		for _, held := range n.Grants(named, declared) {
			r.hold(named, held, declared)
		}
		for _, list := range declared.Lists {
			r.Governors[List{Target: n.Target(named, declared, list.Target), Kind: list.Kind}] = declared
		}
	}
	return r
}

// hold records a grant. Of two resources for one place, the greater role counts.
func (r *Record) hold(named *org.Organization, held Held, by terraform.Resource) {
	place, role := held.Place, held.RoleName()
	if _, isManaged := r.Managers[place]; !isManaged {
		r.Places = append(r.Places, place)
	} else if named.Extent(place, role).Beyond(named.Extent(place, r.RoleAt(place))).Empty() {
		return
	}
	r.Managers[place] = Manager{Resource: by, Grant: held.Grant}
	if holder, isAccount := named.Account(place.Holder); isAccount {
		r.PutAccount(holder)
	}
	if repository, exists := named.Repository(place.Target.ID); exists && place.Target.Kind == org.OnOneRepository {
		r.PutRepository(repository)
	}
	r.SetRoleAt(place, role)
}
