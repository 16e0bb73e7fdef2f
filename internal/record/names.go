package record

import (
	"cmp"
	"fmt"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// UnknownName stands for a name that is unknown until apply.
const UnknownName = "(known after apply)"

// Names turns the references of resources into the teams, users, roles and repositories of an organization.
// It adds what the organization lacks, under a negative id if no real one is recorded, and that belongs to nothing.
type Names struct {
	// Ways holds each way past a protection, by the id of its target.
	Ways map[int64]Way

	invented group.Cache[inventedKey, int64]
	// formerly holds the ids that states have beside each name. They lead to a team that was renamed by hand.
	formerly map[inventedKey]int64
	nodes    map[string]org.AccountKey
}

// Way is one of the ways past a ruleset or a branch protection.
type Way struct {
	*resource.Protection
	// Instance is the protection's resource, and Way the argument that lists the actors.
	terraform.Instance
	Way string
	// On is zero for a ruleset of the organization.
	On org.Repository
}

type inventedKey struct{ kind, name string }

// NamesIn adds to an organization the names that the resources have together with their ids, so that a resource
// which has only one of the two finds the same.
func NamesIn(o *org.Organization, resources []terraform.Resource) *Names {
	n := &Names{Ways: map[int64]Way{}, formerly: map[inventedKey]int64{}, nodes: map[string]org.AccountKey{}}
	for key, id := range o.NodeIDs() {
		n.nodes[id] = key
	}
	note := func(kind org.HolderKind, ref resource.Ref) {
		if ref.ID != 0 && ref.Name != "" {
			o.NoteAccount(org.Account{Kind: kind, ID: ref.ID, Name: ref.Name})
			n.formerly[inventedKey{kind: string(kind), name: rbac.Fold(ref.Name)}] = ref.ID
		}
	}
	for _, r := range resources {
		if r.Team != nil {
			note(org.Team, r.Team.Ref)
			n.nodes[r.Team.NodeID] = org.TeamKey(r.Team.ID)
		}
		for _, g := range r.Grants {
			note(g.Holder.Kind, g.Holder.Ref)
		}
	}
	delete(n.nodes, "")
	return n
}

// Invent returns the id that stands for something that has none.
func (n *Names) Invent(kind, name string) int64 {
	return n.invented.Get(inventedKey{kind: kind, name: name}, func() int64 { return -int64(len(n.invented) + 1) })
}

// builtInRoles holds the ids by which a ruleset names the repository roles that are not custom.
var builtInRoles = map[int64]rbac.BaseRole{2: rbac.Maintain, 4: rbac.Write, 5: rbac.Admin}

// Account returns the holder that a reference means: by its id if it has one, and otherwise by its name.
func (n *Names) Account(o *org.Organization, kind org.HolderKind, ref resource.Ref) org.Account {
	switch key, isKnownNode := n.nodes[ref.Name]; {
	case kind == org.Everyone:
		return org.AllMembers
	case kind == resource.Node && isKnownNode:
		kind, ref = key.Kind, resource.Ref{ID: key.ID}
	case kind == resource.Node || kind == org.Group:
		// Such an id is not the same in another letter case.
		ref.ID = n.Invent(string(kind), ref.Name)
	case kind == resource.RepositoryRole:
		custom, _ := o.Role(org.RoleKey{Kind: rbac.Repository, ID: ref.ID})
		ref.Name = cmp.Or(string(builtInRoles[ref.ID]), custom.Name)
	}
	if named, found := o.AccountNamed(kind, ref.Name); found && ref.ID == 0 {
		return named
	}
	folded := rbac.Fold(ref.Name)
	account := org.Account{Kind: kind, Name: ref.Name}
	account.ID = cmp.Or(ref.ID, n.formerly[inventedKey{kind: string(kind), name: folded}])
	if account.ID == 0 {
		account.ID = n.Invent(string(kind), folded)
	} else if account.Name == "" {
		account.Name = fmt.Sprint("id ", account.ID)
	}
	o.NoteAccount(account)
	account, _ = o.Account(account.Key())
	return account
}

// Role returns the organization role that a reference means. One that is added is opaque, unless it is pre-defined.
func (n *Names) Role(o *org.Organization, ref resource.Ref) rbac.Role {
	role, found := o.Role(org.RoleKey{Kind: rbac.Organization, ID: ref.ID})
	if ref.ID == 0 {
		// A role that a plan creates has the lower id, and wins over an enterprise's of the same name.
		role, found = o.FirstRoleNamed(ref.Name)
	}
	if found {
		return role
	}
	role, isPredefined := rbac.PredefinedRole(ref.Name)
	if !isPredefined {
		role = rbac.Role{Kind: rbac.Organization, Name: cmp.Or(ref.Name, fmt.Sprint("id ", ref.ID)), Base: rbac.None}
	}
	if role.ID = ref.ID; role.ID == 0 {
		role.ID = n.Invent("role", rbac.Fold(ref.Name))
	}
	o.PutRole(role)
	return role
}

// IsOpaque reports whether nothing is known of a role but its name or id.
func IsOpaque(role rbac.Role) bool { return role.ID != 0 && role.Origin == "" }

// Repository returns the repository that a reference means.
func (n *Names) Repository(o *org.Organization, ref resource.Ref) org.Repository {
	if repository, found := o.Repository(ref.ID); found {
		return repository
	}
	name := cmp.Or(ref.Name, fmt.Sprint("id ", ref.ID))
	repository, found := o.RepositoryNamed(name)
	if !found {
		repository = org.Repository{ID: n.Invent("repository", rbac.Fold(name)), Name: name}
		o.PutRepository(repository)
	}
	return repository
}

// Way returns the target for a way past a resource's protection. On another repository, it is another target.
func (n *Names) Way(r terraform.Resource, way string, on org.Repository) org.Target {
	id := n.Invent(way, fmt.Sprint(r.Run, " ", on.ID, " ", r.Address))
	n.Ways[id] = Way{Protection: r.Protection, Instance: r.Instance, Way: way, On: on}
	return org.Target{Kind: org.OnProtection, ID: id}
}

// Target returns what a reference in a resource that exists is to.
func (n *Names) Target(o *org.Organization, r terraform.Resource, ref resource.Target) org.Target {
	target := org.Target{Kind: ref.Kind}
	switch ref.Kind {
	case org.OnTeam:
		target.ID = n.Account(o, org.Team, ref.Ref).ID
	case org.OnRole:
		target.ID = n.Role(o, ref.Ref).ID
	case org.OnOneRepository:
		target.ID = n.Repository(o, ref.Ref).ID
	case org.OnProtection:
		var on org.Repository
		if !r.Protection.Repository.IsZero() {
			on = n.Repository(o, r.Protection.Repository)
		}
		return n.Way(r, ref.Name, on)
	}
	return target
}
