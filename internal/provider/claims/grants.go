package claims

import (
	"slices"
	"sync"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Grants is what the assignment resources of a run have planned.
type Grants struct {
	mu            sync.Mutex
	byRole        group.Cache[claimKey, *claimsOnRole]
	failedCreates FailedCreates
}

// GrantConflict is a way in which two resources' plans for a role's holders do not fit together.
type GrantConflict struct {
	Kind GrantConflictKind
	// Holder is zero for OwnedTwice.
	Holder org.Account
}

// GrantConflictKind says what does not fit.
type GrantConflictKind int

// The kinds of conflict.
const (
	// GivenTwice is two additive resources for one grant.
	GivenTwice GrantConflictKind = iota + 1
	// OwnedTwice is two exclusive resources for one role.
	OwnedTwice
	// NotListed is an additive resource whose holder the role's exclusive resource leaves out.
	NotListed
)

// claimKey identifies a role, team or user by its id or, while it has none, by its name. A role has no kind.
type claimKey struct {
	kind org.HolderKind
	id   int64
	name string
}

func keyOf(kind org.HolderKind, id int64, name string) claimKey {
	if id != 0 {
		return claimKey{kind: kind, id: id}
	}
	return claimKey{kind: kind, name: rbac.Fold(name)}
}

func keyOfHolder(holder org.Account) claimKey { return keyOf(holder.Kind, holder.ID, holder.Name) }

// claimsOnRole is what the assignment resources of one role have planned.
type claimsOnRole struct {
	additive map[claimKey]additiveClaim
	// exclusiveBy is the role's exclusive resource, if one has been planned.
	exclusiveBy Key
	// governed holds the kinds for which that resource's whole list is known, and listed the holders on those lists.
	governed map[org.HolderKind]bool
	listed   map[claimKey]bool
}

type additiveClaim struct {
	by     Key
	holder org.Account
}

// NewGrants returns the claims of a run in which nothing is planned yet.
func NewGrants() *Grants { return &Grants{} }

func (c *Grants) claimsOn(role rbac.Role) *claimsOnRole {
	return c.byRole.Get(keyOf("", role.ID, role.Name), func() *claimsOnRole {
		return &claimsOnRole{additive: map[claimKey]additiveClaim{}}
	})
}

// ClaimAdditive notes that a resource gives a role to one holder.
func (c *Grants) ClaimAdditive(role rbac.Role, holder org.Account, by Key) (conflicts []GrantConflict) {
	c.mu.Lock()
	defer c.mu.Unlock()
	onRole := c.claimsOn(role)
	if other, taken := onRole.additive[keyOfHolder(holder)]; taken && other.by != by {
		conflicts = append(conflicts, GrantConflict{Kind: GivenTwice, Holder: holder})
	}
	onRole.additive[keyOfHolder(holder)] = additiveClaim{by: by, holder: holder}
	if onRole.leavesOut(holder) {
		conflicts = append(conflicts, GrantConflict{Kind: NotListed, Holder: holder})
	}
	return conflicts
}

// ClaimExclusive notes that a resource gives a role to the listed holders and, of their kinds, to nobody else.
func (c *Grants) ClaimExclusive(
	role rbac.Role,
	lists map[org.HolderKind][]org.Account,
	by Key,
) (conflicts []GrantConflict) {
	c.mu.Lock()
	defer c.mu.Unlock()
	onRole := c.claimsOn(role)
	if onRole.exclusiveBy != "" && onRole.exclusiveBy != by {
		return []GrantConflict{{Kind: OwnedTwice}}
	}
	onRole.exclusiveBy = by
	onRole.governed = map[org.HolderKind]bool{}
	onRole.listed = map[claimKey]bool{}
	for kind, holders := range lists {
		onRole.governed[kind] = true
		for _, holder := range holders {
			onRole.listed[keyOfHolder(holder)] = true
		}
	}
	for _, claim := range onRole.additive {
		if onRole.leavesOut(claim.holder) {
			conflicts = append(conflicts, GrantConflict{Kind: NotListed, Holder: claim.holder})
		}
	}
	return conflicts
}

// leavesOut reports whether the role's exclusive resource governs the holder's kind and does not list the holder.
// A holder that did not exist when the list was planned is on it by name, and may have an id by now.
func (c *claimsOnRole) leavesOut(holder org.Account) bool {
	listedByID := c.listed[keyOfHolder(holder)]
	listedByName := c.listed[keyOf(holder.Kind, 0, holder.Name)]
	return c.governed[holder.Kind] && !listedByID && !listedByName
}

// FailedCreates is what the refresh found in the states of exclusive resources whose creates failed part-way.
// Terraform plans each retry without that state, and perhaps for another role, so all are kept together.
type FailedCreates struct {
	// Roles holds the id of each state's role.
	Roles []int64
	// Held is every grant in the states. The plan shows each as part of an object that is destroyed.
	Held []org.Grant
	// AddedByHand holds those of them that the resources did not make.
	AddedByHand []org.Grant
}

// NoteFailedCreate notes the refreshed state of one failed create.
func (c *Grants) NoteFailedCreate(role int64, held, addedByHand []org.Grant) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.failedCreates = FailedCreates{
		Roles:       slices.Concat(c.failedCreates.Roles, []int64{role}),
		Held:        slices.Concat(c.failedCreates.Held, held),
		AddedByHand: slices.Concat(c.failedCreates.AddedByHand, addedByHand),
	}
}

// FailedCreates returns what the refresh has found so far.
func (c *Grants) FailedCreates() FailedCreates {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.failedCreates
}
