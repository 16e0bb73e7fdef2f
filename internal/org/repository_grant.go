package org

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// RepositoryGrant is a team's or collaborator's level or custom role on one repository.
type RepositoryGrant struct {
	Account
	RepositoryID int64
	// Role is a base role or a custom repository role's name.
	Role string
	// Unnamed is set if GitHub gave only the level, so that the role may be a custom one.
	Unnamed bool
	// Base is the level that Role builds on.
	Base rbac.BaseRole

	Origin GrantOrigin
}

// GrantOrigin is where access to a repository is known to come from.
type GrantOrigin string

// The origins. Any other is one that GitHub has added.
const (
	// Unstated is the origin of a team on Enterprise Server, which may be listed for its organization role,
	// and of a collaborator in the REST API, which gives the highest role from all sources.
	Unstated       GrantOrigin = ""
	OnRepository   GrantOrigin = "direct"
	OnOrganization GrantOrigin = "organization"
	OnEnterprise   GrantOrigin = "enterprise"
	// OwnOrInherited is the origin of an entry in a team's list of repositories,
	// which has the highest role of that team and of those above it.
	OwnOrInherited GrantOrigin = "own or inherited"
)

// IsCustom reports whether the grant names a custom repository role, or a level that this release does not know.
func (g RepositoryGrant) IsCustom() bool { return !rbac.BaseRole(g.Role).Known() }

// MayNameCustomRole reports whether it takes the list of custom repository roles to tell what the grant gives.
// An organization may have named a custom role "moderate" before GitHub added that level.
func (g RepositoryGrant) MayNameCustomRole() bool {
	return g.IsCustom() || g.Role == string(rbac.Moderate)
}

// mayHideCustomRole reports whether a role came without its name, and could be a custom one. None is based on admin.
func (g RepositoryGrant) mayHideCustomRole() bool { return g.Unnamed && g.Base != rbac.Admin }

// isOnRepository reports whether the access was, or may have been, given on the repository itself.
func (g RepositoryGrant) isOnRepository() bool {
	return g.Origin == OnRepository || g.Origin == Unstated || g.Origin == OwnOrInherited
}

// customRoleAmong returns the custom repository role that the grant names.
func (g RepositoryGrant) customRoleAmong(roles Roles) (rbac.Role, bool) {
	if !g.MayNameCustomRole() {
		return rbac.Role{}, false
	}
	role, err := roles.One(g.Role)
	// The level moderate gives way only to a custom role that is spelt exactly so.
	if err != nil || (!g.IsCustom() && role.Name != g.Role) {
		return rbac.Role{}, false
	}
	return role, true
}

// RepositoryGrants returns the known grants on a repository, in the order in which GitHub listed them.
// It has all that was listed. AccessIndex says what they give.
func (o *Organization) RepositoryGrants(repository int64) []RepositoryGrant {
	grants := slices.Clone(o.repositoryWithID(repository).grants)
	for i, g := range grants {
		// The holder may have been renamed since.
		grants[i].Account = o.accounts[g.Key()]
	}
	return grants
}

// RepositoryGrant finds what a team or user was given on a repository.
func (o *Organization) RepositoryGrant(repository int64, holder AccountKey) (RepositoryGrant, bool) {
	for _, g := range o.repositoryWithID(repository).grants {
		if g.Key() == holder {
			g.Account = o.accounts[holder]
			return g, true
		}
	}
	return RepositoryGrant{}, false
}

// PutRepositoryGrant gives a team or user a role on a known repository, in place of any that they had there.
func (o *Organization) PutRepositoryGrant(g RepositoryGrant) {
	o.PutAccount(g.Account)
	r := o.repositories[g.RepositoryID]
	if i := slices.IndexFunc(r.grants, func(old RepositoryGrant) bool { return old.Key() == g.Key() }); i >= 0 {
		r.grants[i] = g
		return
	}
	r.grants = append(r.grants, g)
}

// RemoveRepositoryGrant takes away what a team or user was given on a repository.
func (o *Organization) RemoveRepositoryGrant(repository int64, holder AccountKey) {
	if r := o.repositories[repository]; r != nil {
		r.grants = slices.DeleteFunc(r.grants, func(g RepositoryGrant) bool { return g.Key() == holder })
	}
}

// SetTeamsOf records a known repository's own list of teams. It replaces what the teams' lists said of the repository.
func (o *Organization) SetTeamsOf(repository int64, grants []RepositoryGrant) {
	o.replaceGrants(repository, Team, grants)
	o.repositories[repository].teamsKnown = true
}

// SetCollaboratorsOf records what each collaborator was given on a known repository.
func (o *Organization) SetCollaboratorsOf(repository int64, grants []RepositoryGrant) {
	o.replaceGrants(repository, User, grants)
	o.repositories[repository].collaboratorsKnown = true
}

// SetHighestRolesOn records each collaborator's highest role on a known repository, unless better is known.
func (o *Organization) SetHighestRolesOn(repository int64, grants []RepositoryGrant) {
	if !o.repositories[repository].collaboratorsKnown {
		o.replaceGrants(repository, User, grants)
	}
}

func (o *Organization) replaceGrants(repository int64, kind HolderKind, grants []RepositoryGrant) {
	r := o.repositories[repository]
	r.grants = slices.DeleteFunc(r.grants, func(g RepositoryGrant) bool { return g.Kind == kind })
	for _, g := range grants {
		g.RepositoryID = repository
		o.PutRepositoryGrant(g)
	}
}

// redirectGrants makes the grants of a custom repository role name another role or a level.
func (o *Organization) redirectGrants(from rbac.Role, to string, base rbac.BaseRole) {
	roles := o.Roles(rbac.Repository)
	for _, r := range o.repositories {
		for i, g := range r.grants {
			if role, isCustom := g.customRoleAmong(roles); isCustom && role.ID == from.ID {
				r.grants[i].Role = to
				r.grants[i].Base = base
			}
		}
	}
}

// IsHeld reports whether any team or user is known to have a custom repository role.
func (o *Organization) IsHeld(repositoryRole int64) bool {
	roles := o.Roles(rbac.Repository)
	for _, r := range o.repositories {
		for _, g := range r.grants {
			if role, isCustom := g.customRoleAmong(roles); isCustom && role.ID == repositoryRole {
				return true
			}
		}
	}
	return false
}

// Everybody returns the known members and outside collaborators, by login.
func (o *Organization) Everybody() []Account {
	users := maps.Clone(o.members)
	for _, r := range o.repositories {
		for _, g := range r.grants {
			if g.Kind == User {
				users[g.ID] = true
			}
		}
	}
	return o.sorted(User, maps.Keys(users))
}
