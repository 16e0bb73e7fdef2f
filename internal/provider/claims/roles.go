package claims

import (
	"sync"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Roles is what the resources of a run have planned for roles.
type Roles struct {
	mu     sync.Mutex
	byName map[roleName]RoleClaim
	byID   group.Cache[org.RoleKey, *roleFate]
	// pinned holds, for each name, the id of the role that a changing assignment took it to mean.
	pinned map[roleName]int64
	// replaced holds the roles that this apply has deleted.
	replaced map[roleName]Replaced
}

// roleName is a name in the form that is unique among the roles of one kind.
type roleName struct {
	kind   rbac.Scope
	folded string
}

func newRoleName(kind rbac.Scope, name string) roleName {
	return roleName{kind: kind, folded: rbac.Fold(name)}
}

func nameOf(role rbac.Role) roleName { return newRoleName(role.Kind, role.Name) }

// RoleClaim is a resource's claim on a name.
type RoleClaim struct {
	By Key
	// Role is as planned; its id is zero if it is to be created.
	Role rbac.Role
	// NewName is set when the name does not mean this role until the apply.
	NewName bool
	// Loss says who loses the role that this one replaces, where its own plan cannot show that.
	Loss string
}

// takesName reports whether the claim gives its name to another role than the one with this id.
func (c RoleClaim) takesName(from int64) bool { return c.NewName && c.Role.ID != from }

// roleFate is what a run does with one existing role.
type roleFate struct {
	inState, destroyed, renamed bool
	// ends is set when the role is deleted and no other role gets its name.
	ends bool
	// assigned is set when an assignment names the role.
	assigned bool
	// keptBy is the resource that was planned with the role in its state.
	keptBy Key
	// shownRevokes is the replacement_revokes that the role's state has from an earlier replacement.
	shownRevokes []string
	// recreatedBy plans a role of the same name, taking this one to be its own, tainted or replaced.
	recreatedBy Key
}

// Conflict is a way in which two resources' plans for a role do not fit together.
type Conflict int

// The conflicts.
const (
	NoConflict Conflict = iota
	// NamedTwice is two resources that plan one name.
	NamedTwice
	// NameTaken is a create of a name that another resource's role, or nobody's, has.
	NameTaken
	// ManagedTwice is two resources that have one role in their states.
	ManagedTwice
	// KeptAndDestroyed is a role that one resource keeps and another destroys.
	KeptAndDestroyed
	// AssignedAndDestroyed is a role that is deleted while an assignment still names it.
	AssignedAndDestroyed
	// Unordered is a changing assignment that names a role without depending on the resource that takes that name.
	Unordered
)

// NewRoles returns the claims of a run in which nothing is planned yet.
func NewRoles() *Roles {
	return &Roles{
		byName:   map[roleName]RoleClaim{},
		pinned:   map[roleName]int64{},
		replaced: map[roleName]Replaced{},
	}
}

func (c *Roles) fate(role rbac.Role) *roleFate {
	return c.byID.Get(org.KeyOf(role), func() *roleFate { return &roleFate{} })
}

// NoteState notes that some resource's state holds the role, with the given replacement_revokes.
func (c *Roles) NoteState(role rbac.Role, revokes []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	fate := c.fate(role)
	fate.inState = true
	fate.shownRevokes = revokes
}

// RevokesInState returns the replacement_revokes that the role's state has.
func (c *Roles) RevokesInState(role rbac.Role) []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.fate(role).shownRevokes
}

// ClaimName notes the name that a resource plans for its role.
func (c *Roles) ClaimName(claim RoleClaim) Conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	name := nameOf(claim.Role)
	if other, taken := c.byName[name]; taken && other.By != claim.By {
		return NamedTwice
	}
	c.byName[name] = claim
	if claim.NewName && claim.Role.ID != 0 {
		c.fate(claim.Role).renamed = true
	}
	if id, pinned := c.pinned[name]; pinned && claim.takesName(id) {
		return Unordered
	}
	return NoConflict
}

// Keep notes that a resource plans to go on managing an existing role.
func (c *Roles) Keep(role rbac.Role, by Key) Conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	fate := c.fate(role)
	if fate.destroyed {
		return KeptAndDestroyed
	}
	if fate.recreatedBy != "" {
		return NameTaken
	}
	if fate.keptBy != "" {
		return ManagedTwice
	}
	fate.keptBy = by
	return NoConflict
}

// Destroy notes that a resource plans to delete its role for good.
func (c *Roles) Destroy(role rbac.Role) Conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	fate := c.fate(role)
	fate.destroyed = true
	if fate.recreatedBy != "" {
		return NameTaken
	}
	if fate.keptBy != "" {
		return KeptAndDestroyed
	}
	return fate.end()
}

// End notes that a role is replaced by one of another name.
func (c *Roles) End(role rbac.Role) Conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.fate(role).end()
}

func (f *roleFate) end() Conflict {
	f.ends = true
	if f.assigned {
		return AssignedAndDestroyed
	}
	return NoConflict
}

// Recreate claims the name of an existing role for a create. Only the resource that holds the role may do that.
// Under -replace, that resource was planned once already with its state. A tainted one never is.
func (c *Roles) Recreate(role rbac.Role, by Key) Conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	fate := c.fate(role)
	mayBeTainted := fate.inState && !fate.destroyed && fate.keptBy == ""
	if fate.keptBy != by && !mayBeTainted {
		return NameTaken
	}
	fate.recreatedBy = by
	return NoConflict
}

// Assign notes that an assignment gives an existing role, under the name that it has in role.
// changes says that the assignment has a change, so that the apply plans it again and must find the same role id.
func (c *Roles) Assign(role rbac.Role, changes bool) Conflict {
	c.mu.Lock()
	defer c.mu.Unlock()
	fate := c.fate(role)
	name := nameOf(role)
	fate.assigned = true
	if changes {
		c.pinned[name] = role.ID
	}
	switch {
	case fate.ends:
		return AssignedAndDestroyed
	case changes && c.byName[name].takesName(role.ID):
		return Unordered
	}
	return NoConflict
}

// Renamed reports whether the role's resource has planned another name for it.
func (c *Roles) Renamed(role rbac.Role) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.fate(role).renamed
}

// KeptBy returns the id of the role in the state that a resource was planned with, or zero.
func (c *Roles) KeptBy(by Key) int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	for key, fate := range c.byID {
		if fate.keptBy == by {
			return key.ID
		}
	}
	return 0
}

// Named returns the claim on a name, in any letter case.
func (c *Roles) Named(kind rbac.Scope, name string) (RoleClaim, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	claim, found := c.byName[newRoleName(kind, name)]
	return claim, found
}

// ToCreate returns the roles of a kind that are planned and do not exist yet.
func (c *Roles) ToCreate(kind rbac.Scope) (roles []rbac.Role) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, claim := range c.byName {
		if claim.Role.Kind == kind && claim.Role.ID == 0 {
			roles = append(roles, claim.Role)
		}
	}
	return roles
}

// Replaced is a role that this apply has deleted, for the resource that creates it again.
type Replaced struct {
	Role rbac.Role
	// Revokes is whom the plan showed as losing it.
	Revokes []string
}

// NoteDeleted notes a role that this apply has deleted.
func (c *Roles) NoteDeleted(r Replaced) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.replaced[nameOf(r.Role)] = r
}

// Deleted returns the role of a name that this apply has deleted, or the zero value.
func (c *Roles) Deleted(kind rbac.Scope, name string) Replaced {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.replaced[newRoleName(kind, name)]
}
