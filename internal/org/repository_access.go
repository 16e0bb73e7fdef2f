package org

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// HeldGrant is a grant on a repository with what it gives. Its Source has no Path.
type HeldGrant struct {
	RepositoryGrant
	Gives Source
}

// indexedGrant is a grant on a repository in the index.
type indexedGrant struct {
	RepositoryGrant
	on   Repository
	role *Source
	// repeatsRole is set for a team that may be listed only because an organization role gives it that level.
	repeatsRole bool
}

// grantIndex finds the grants on repositories. Each is held once, however many people it reaches.
type grantIndex struct {
	byRepository map[int64][]*indexedGrant
	// byHolder has each team's and user's grants by repository, and customByHolder those of custom roles alone.
	byHolder, customByHolder map[AccountKey][]*indexedGrant
}

// indexGrants leaves out the access that GitHub lists on a repository and that comes from somewhere else.
func (x *AccessIndex) indexGrants() grantIndex {
	index := grantIndex{
		byRepository:   make(map[int64][]*indexedGrant, len(x.org.repositories)),
		byHolder:       map[AccountKey][]*indexedGrant{},
		customByHolder: map[AccountKey][]*indexedGrant{},
	}
	roles := x.org.Roles(rbac.Repository)
	// Thousands of grants share a few roles, and so one definition each.
	var definitions group.Cache[[2]string, *Source]
	for _, repository := range x.org.Repositories() {
		for _, g := range x.org.repositories[repository.ID].grants {
			if !g.isOnRepository() {
				continue
			}
			role := definitions.Get([2]string{g.Role, string(g.Base)}, func() *Source {
				return new(x.org.definitionOf(g, roles))
			})
			// The holder may have been renamed since.
			g.Account = x.org.accounts[g.Key()]
			indexed := &indexedGrant{RepositoryGrant: g, on: repository, role: role, repeatsRole: x.repeatsRole(g)}
			index.byRepository[repository.ID] = append(index.byRepository[repository.ID], indexed)
			index.byHolder[g.Key()] = append(index.byHolder[g.Key()], indexed)
			if indexed.role.Kind == rbac.FromRepositoryRole {
				index.customByHolder[g.Key()] = append(index.customByHolder[g.Key()], indexed)
			}
		}
	}
	return index
}

// at returns nil if a holder has no grant on a repository.
func (index grantIndex) at(repository int64, holder AccountKey) *indexedGrant {
	for _, g := range index.byRepository[repository] {
		if g.Key() == holder {
			return g
		}
	}
	return nil
}

func (g *indexedGrant) held() HeldGrant {
	held := HeldGrant{RepositoryGrant: g.RepositoryGrant, Gives: *g.role}
	held.Gives.Repository = g.on
	return held
}

// SourceOf returns what a grant on a repository gives, or would give.
func (o *Organization) SourceOf(g RepositoryGrant) Source {
	source := o.definitionOf(g, o.Roles(rbac.Repository))
	source.Repository, _ = o.Repository(g.RepositoryID)
	return source
}

// definitionOf says what a grant's role gives. Only the list of custom repository roles can tell such a role from a
// level that GitHub has added.
func (o *Organization) definitionOf(g RepositoryGrant, customRoles Roles) Source {
	catalog := rbac.Builtin()
	if role, isCustom := g.customRoleAmong(customRoles); isCustom {
		source := rbac.Source{Kind: rbac.FromRepositoryRole, Name: role.Name, Access: catalog.RoleAccess(role)}
		return Source{Source: source, Role: role}
	}
	if g.IsCustom() && o.Knowledge(RolesOf(rbac.Repository)) == Hidden {
		source := rbac.Source{Kind: rbac.FromRepositoryRole, Name: g.Role, Access: catalog.BaseAccess(g.Base)}
		return Source{Source: source}
	}
	access := catalog.BaseAccess(rbac.BaseRole(g.Role))
	if g.IsCustom() {
		// The level is unknown, and GitHub's answer says which known level it includes.
		access = access.Plus(catalog.BaseAccess(g.Base))
	}
	return Source{Source: rbac.Source{Kind: rbac.FromRepositoryGrant, Name: g.Role, Access: access}}
}

// repeatsRole reports whether a team's entry may stand for its organization role. Enterprise Server lists a team with
// such a role on every repository, and does not say why.
func (x *AccessIndex) repeatsRole(g RepositoryGrant) bool {
	if g.Kind != Team || g.Origin != Unstated || g.IsCustom() {
		return false
	}
	return x.OfTeam(g.ID).Access().HasLevel(rbac.BaseRole(g.Role))
}

// HoldingsOf returns each role that a team or user itself is known to have, with its repositories.
func (x *AccessIndex) HoldingsOf(holder AccountKey) []Holding {
	own := group.Where(x.grants().byHolder[holder], func(g *indexedGrant) bool { return !g.repeatsRole })
	byRole := group.By(own, func(g *indexedGrant) string { return g.role.Name })
	return group.Map(byRole, func(alike []*indexedGrant) Holding {
		repositories := group.Map(alike, func(g *indexedGrant) Repository { return g.on })
		return Holding{Holder: alike[0].Account, Gives: *alike[0].role, Repositories: repositories}
	})
}

// GrantsOn returns the known grants on a repository: those of teams, then those of users, by name.
func (x *AccessIndex) GrantsOn(repository int64) (grants []HeldGrant) {
	for _, g := range x.grants().byRepository[repository] {
		if !g.repeatsRole && !x.reflectsOwnership(g.RepositoryGrant) {
			grants = append(grants, g.held())
		}
	}
	slices.SortFunc(grants, func(a, b HeldGrant) int { return a.Compare(b.Account) })
	return grants
}

// reflectsOwnership reports whether a grant may be none: GitHub can show an owner with admin that nobody gave them.
func (x *AccessIndex) reflectsOwnership(g RepositoryGrant) bool {
	return g.Kind == User && g.Origin == OnRepository && g.Role == string(rbac.Admin) && x.org.IsOwner(g.ID)
}

// OnRepository returns all that a user is known to have on one repository, and why: the sources that OfUser has,
// then the grants of their teams and of those above, and then their own.
func (x *AccessIndex) OnRepository(user, repository int64) UserAccess {
	found := x.OfUser(user)
	found.Sources = append(found.Sources, x.Granted(user, repository)...)
	return found
}

// Granted returns the part of OnRepository that comes from the grants on the repository.
func (x *AccessIndex) Granted(user, repository int64) []Source {
	return x.reaching(user, func(holder AccountKey) []*indexedGrant {
		if g := x.grants().at(repository, holder); g != nil {
			return []*indexedGrant{g}
		}
		return nil
	})
}

// CustomRolesOnRepositories returns each way in which a custom repository role reaches a user, by role and repository.
func (x *AccessIndex) CustomRolesOnRepositories(user int64) []Source {
	sources := x.reaching(user, func(holder AccountKey) []*indexedGrant { return x.grants().customByHolder[holder] })
	slices.SortStableFunc(sources, func(a, b Source) int {
		return cmp.Or(
			cmp.Compare(a.Name, b.Name),
			cmp.Compare(a.Repository.Name, b.Repository.Name),
			// A user's own grant has no path, and comes first.
			cmp.Compare(min(len(a.Path), 1), min(len(b.Path), 1)),
		)
	})
	return sources
}

// reaching returns a source for each way in which one of the selected grants reaches a user: by their teams first.
func (x *AccessIndex) reaching(user int64, selected func(holder AccountKey) []*indexedGrant) (sources []Source) {
	for _, lineage := range x.Lineages(user) {
		for i, team := range lineage {
			for _, g := range selected(team.Key()) {
				// Somebody who is no member has no organization role, and can be in an enterprise team.
				isCountedAsRole := g.repeatsRole && x.org.IsMember(user)
				if isCountedAsRole || x.isInherited(g.RepositoryGrant, lineage[i+1:]) {
					continue
				}
				source := g.held().Gives
				source.Path = lineage[:i+1]
				sources = append(sources, source)
			}
		}
	}
	throughTeams := len(sources)
	for _, g := range selected(userKey(user)) {
		if x.reflectsOwnership(g.RepositoryGrant) {
			continue
		}
		source := g.held().Gives
		if g.Origin == Unstated && x.isExplained(g.held(), sources[:throughTeams]) {
			source.Access = rbac.Access{}
		}
		sources = append(sources, source)
	}
	return sources
}

// isInherited reports whether an entry of a team's list only repeats what one of the teams above it has.
func (x *AccessIndex) isInherited(g RepositoryGrant, above []Account) bool {
	return g.Origin == OwnOrInherited && slices.ContainsFunc(above, func(team Account) bool {
		other := x.grants().at(g.RepositoryID, team.Key())
		return other != nil && other.Role == g.Role
	})
}

// isExplained reports whether a collaborator's highest role may come from another source than their own grant,
// which is then unknown.
func (x *AccessIndex) isExplained(highest HeldGrant, throughTeams []Source) bool {
	others := x.OfUser(highest.ID)
	for _, source := range throughTeams {
		if source.Repository.ID == highest.RepositoryID {
			others.Sources = append(others.Sources, source)
		}
	}
	if !highest.IsCustom() {
		return others.Access().HasLevel(rbac.BaseRole(highest.Role))
	}
	return slices.ContainsFunc(others.Sources, func(s Source) bool {
		return s.Kind == rbac.FromRepositoryRole && s.Name == highest.Gives.Name
	})
}
