package claims

import (
	"sync"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
)

// Roles is what the role resources of a run have planned. They are planned
// in any order, so each conflict is checked from both sides: the later one reports it.
type Roles struct {
	mu     sync.Mutex
	byName map[roleName]RoleClaim
	byID   map[org.RoleKey]*roleFate
}

type roleName struct {
	kind   access.Scope
	folded string
}

// RoleClaim is a resource's claim on a name.
type RoleClaim struct {
	By Key
	// Role is as planned; its id is zero until it is created.
	Role access.Role
	// NewName is set when the name does not mean this role until the apply.
	NewName bool
}

// roleFate is what a run does with one existing role.
type roleFate struct {
	inState, destroyed bool
	keptBy             Key
	// recreatedBy plans a role of the same name, taking this one to be its own, tainted or replaced.
	recreatedBy Key
}

// Conflict is a way in which two resources' plans for a role do not fit together.
type Conflict int

// The conflicts.
const (
	NoConflict Conflict = iota
	NameTaken
	ManagedTwice
	KeptAndDestroyed
)

// NewRoles returns the claims of a run in which nothing is planned yet.
func NewRoles() *Roles {
	return &Roles{byName: map[roleName]RoleClaim{}, byID: map[org.RoleKey]*roleFate{}}
}

func nameOf(role access.Role) roleName { return roleName{role.Kind, access.Fold(role.Name)} }

func (c *Roles) fate(role access.Role) *roleFate {
	key := org.KeyOf(role)
	if c.byID[key] == nil {
		c.byID[key] = &roleFate{}
	}
	return c.byID[key]
}

// InState notes that some resource's state holds the role.
func (c *Roles) InState(role access.Role) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.fate(role).inState = true
}

// ClaimName reports whether the name was free.
func (c *Roles) ClaimName(claim RoleClaim) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if other, taken := c.byName[nameOf(claim.Role)]; taken && other.By != claim.By {
		return false
	}
	c.byName[nameOf(claim.Role)] = claim
	return true
}

// Keep notes that a resource plans to go on managing an existing role.
func (c *Roles) Keep(role access.Role, by Key) Conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	f := c.fate(role)
	switch {
	case f.destroyed:
		return KeptAndDestroyed
	case f.recreatedBy != "":
		return NameTaken
	case f.keptBy != "":
		return ManagedTwice
	}
	f.keptBy = by
	return NoConflict
}

// Destroy notes that a resource plans to delete a role for good.
func (c *Roles) Destroy(role access.Role) Conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	f := c.fate(role)
	f.destroyed = true
	switch {
	case f.recreatedBy != "":
		return NameTaken
	case f.keptBy != "":
		return KeptAndDestroyed
	}
	return NoConflict
}

// Recreate claims the name of an existing role for a create. That is sound for
// the resource that holds the role: it was planned once already (-replace), or is never planned with its state (tainted).
func (c *Roles) Recreate(role access.Role, by Key) Conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	f := c.fate(role)
	if f.keptBy != by && (!f.inState || f.destroyed || f.keptBy != "") {
		return NameTaken
	}
	f.recreatedBy = by
	return NoConflict
}

// KeptBy returns the id of the role that a resource planned with its prior state, or zero.
func (c *Roles) KeptBy(by Key) int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	for key, f := range c.byID {
		if f.keptBy == by {
			return key.ID
		}
	}
	return 0
}

// Created gives a planned role its id, for the assignments that follow it.
func (c *Roles) Created(role access.Role) {
	c.mu.Lock()
	defer c.mu.Unlock()
	claim := c.byName[nameOf(role)]
	claim.Role = role
	c.byName[nameOf(role)] = claim
}

// Named returns the claim on a name, in any letter case.
func (c *Roles) Named(kind access.Scope, name string) (RoleClaim, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	claim, found := c.byName[roleName{kind, access.Fold(name)}]
	return claim, found
}

// ToCreate returns the roles of a kind that are planned and do not exist yet.
func (c *Roles) ToCreate(kind access.Scope) []access.Role {
	c.mu.Lock()
	defer c.mu.Unlock()
	var roles []access.Role
	for _, claim := range c.byName {
		if claim.Role.Kind == kind && claim.Role.ID == 0 {
			roles = append(roles, claim.Role)
		}
	}
	return roles
}
