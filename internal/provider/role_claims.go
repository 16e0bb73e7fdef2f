package provider

import (
	"sync"

	"terraform-provider-ghroles/internal/access"
)

// roleClaims is what the role resources of a run have planned. They are planned
// in any order, so each conflict is checked from both sides: the later one reports it.
type roleClaims struct {
	mu     sync.Mutex
	byName map[roleName]roleClaim
	byID   map[roleID]*roleFate
}

type roleName struct {
	kind   access.Scope
	folded string
}

type roleID struct {
	kind access.Scope
	id   int64
}

type roleClaim struct {
	by claimant
	// role is as planned; its id is zero until it is created.
	role access.Role
	// newName is set when the name does not mean this role until the apply.
	newName bool
}

// roleFate is what a run does with one existing role.
type roleFate struct {
	inState, destroyed bool
	keptBy             claimant
	// recreatedBy plans a role of the same name, taking this one to be its own, tainted or replaced.
	recreatedBy claimant
}

type conflict int

const (
	noConflict conflict = iota
	nameTaken
	managedTwice
	keptAndDestroyed
)

func newRoleClaims() *roleClaims {
	return &roleClaims{byName: map[roleName]roleClaim{}, byID: map[roleID]*roleFate{}}
}

func nameOf(role access.Role) roleName { return roleName{role.Kind, access.Fold(role.Name)} }

func (c *roleClaims) fate(role access.Role) *roleFate {
	key := roleID{role.Kind, role.ID}
	if c.byID[key] == nil {
		c.byID[key] = &roleFate{}
	}
	return c.byID[key]
}

// inState notes that some resource's state holds the role.
func (c *roleClaims) inState(role access.Role) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.fate(role).inState = true
}

// claimName reports whether the name was free.
func (c *roleClaims) claimName(claim roleClaim) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if other, taken := c.byName[nameOf(claim.role)]; taken && other.by != claim.by {
		return false
	}
	c.byName[nameOf(claim.role)] = claim
	return true
}

func (c *roleClaims) keep(role access.Role, by claimant) conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	f := c.fate(role)
	switch {
	case f.destroyed:
		return keptAndDestroyed
	case f.recreatedBy != "":
		return nameTaken
	case f.keptBy != "":
		return managedTwice
	}
	f.keptBy = by
	return noConflict
}

func (c *roleClaims) destroy(role access.Role) conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	f := c.fate(role)
	f.destroyed = true
	switch {
	case f.recreatedBy != "":
		return nameTaken
	case f.keptBy != "":
		return keptAndDestroyed
	}
	return noConflict
}

// recreate claims the name of an existing role for a create. That is sound for
// the resource that holds the role: it was planned once already (-replace), or is never planned with its state (tainted).
func (c *roleClaims) recreate(role access.Role, by claimant) conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	f := c.fate(role)
	if f.keptBy != by && (!f.inState || f.destroyed || f.keptBy != "") {
		return nameTaken
	}
	f.recreatedBy = by
	return noConflict
}

// keptBy returns the id of the role that a resource planned with its prior state, or zero.
func (c *roleClaims) keptBy(by claimant) int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	for key, f := range c.byID {
		if f.keptBy == by {
			return key.id
		}
	}
	return 0
}

// created gives a planned role its id, for the assignments that follow it.
func (c *roleClaims) created(role access.Role) {
	c.mu.Lock()
	defer c.mu.Unlock()
	claim := c.byName[nameOf(role)]
	claim.role = role
	c.byName[nameOf(role)] = claim
}

func (c *roleClaims) named(kind access.Scope, name string) (roleClaim, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	claim, found := c.byName[roleName{kind, access.Fold(name)}]
	return claim, found
}

// toCreate returns the roles of a kind that are planned and do not exist yet.
func (c *roleClaims) toCreate(kind access.Scope) []access.Role {
	c.mu.Lock()
	defer c.mu.Unlock()
	var roles []access.Role
	for _, claim := range c.byName {
		if claim.role.Kind == kind && claim.role.ID == 0 {
			roles = append(roles, claim.role)
		}
	}
	return roles
}
