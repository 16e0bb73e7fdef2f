package claims

import (
	"slices"
	"sync"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Successions finds the destroys that a failing create may have been meant to replace, as when a for_each key is
// misspelt. Terraform treats the two as unrelated, so the revocation cannot wait, and the plan can only warn.
type Successions struct {
	mu        sync.Mutex
	destroyed []Assignment
	doomed    []DoomedCreate
}

// Assignment is a role and its holders, by the names that a configuration or a state has for them.
type Assignment struct {
	Role    string
	Holders []org.Account
}

// DoomedCreate is a new resource with a name that stands for nobody.
type DoomedCreate struct {
	Assignment
	// RoleIsMissing is set when that name is the role's.
	RoleIsMissing bool
}

// mayReplace reports whether the create has the destroyed resource's role or, where its own is missing, a holder.
func (c DoomedCreate) mayReplace(destroyed Assignment) bool {
	if !c.RoleIsMissing {
		return rbac.SameName(c.Role, destroyed.Role)
	}
	return slices.ContainsFunc(c.Holders, func(holder org.Account) bool {
		return slices.ContainsFunc(destroyed.Holders, func(other org.Account) bool {
			return holder.Kind == other.Kind && rbac.SameName(holder.Name, other.Name)
		})
	})
}

// Destroy notes a planned destroy, and reports whether a doomed create that was planned earlier may replace it.
func (s *Successions) Destroy(destroyed Assignment) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.destroyed = append(s.destroyed, destroyed)
	return slices.ContainsFunc(s.doomed, func(create DoomedCreate) bool { return create.mayReplace(destroyed) })
}

// Create notes a doomed create, and returns the destroys, planned earlier, that it may replace.
func (s *Successions) Create(create DoomedCreate) []Assignment {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.doomed = append(s.doomed, create)
	return group.Where(s.destroyed, create.mayReplace)
}
