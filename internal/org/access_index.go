package org

import (
	"slices"
	"sync"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// Source is one reason that a person has access.
type Source struct {
	rbac.Source
	// Role is set if the source is a role of either kind.
	Role rbac.Role
	// Repository is set if the source is a grant on a repository. Its Name is then the custom role's or the level,
	// and its Access is zero if GitHub shows only that it exists.
	Repository Repository
	// Path runs from the person's own team up to the team that holds the role, and is empty for a direct grant.
	// While the team tree is unknown, it has only the team that holds the role.
	Path []Account
}

// HoldingTeam returns the team that was given the source. It is zero if no team was.
func (s Source) HoldingTeam() Account {
	if len(s.Path) == 0 {
		return Account{}
	}
	return s.Path[len(s.Path)-1]
}

// UserAccess is what one person has in the organization and on every repository, or on one, and why.
type UserAccess struct {
	Owner bool
	// Sources has ownership, the base permission, and then the roles by name.
	Sources []Source
}

// Access adds the sources up.
func (u UserAccess) Access() rbac.Access {
	return rbac.Sum(group.Map(u.Sources, func(s Source) rbac.Source { return s.Source }))
}

// AccessIndex answers who has what. The organization must not be edited while the index is in use.
type AccessIndex struct {
	org *Organization
	// roles has the organization roles, by name.
	roles     []*indexedRole
	rolesByID map[int64]*indexedRole
	// teamsOfUser has the teams that each user is directly in, by slug.
	teamsOfUser map[int64][]int64
	ownerAccess rbac.Access
	baseAccess  rbac.Access
	// grants indexes the grants on repositories when they are first asked for.
	grants func() grantIndex
}

type indexedRole struct {
	rbac.Role
	access rbac.Access
	// teamsKnown is set if every team that holds the role is known, with all its members.
	teamsKnown bool
}

// AccessIndex indexes the organization as it is now.
func (o *Organization) AccessIndex() *AccessIndex {
	index := &AccessIndex{
		org:         o,
		rolesByID:   map[int64]*indexedRole{},
		teamsOfUser: map[int64][]int64{},
		ownerAccess: rbac.Builtin().Owner(),
		baseAccess:  rbac.Builtin().BaseAccess(o.base),
	}
	index.grants = sync.OnceValue(index.indexGrants)
	for _, role := range o.Roles(rbac.Organization) {
		indexed := &indexedRole{
			Role:       role,
			access:     rbac.RoleAccessWithUnlisted(role),
			teamsKnown: o.Knows(HoldersOf(role.ID, Team)),
		}
		index.roles = append(index.roles, indexed)
		index.rolesByID[role.ID] = indexed
	}
	for g := range o.grants {
		role := index.rolesByID[g.RoleID]
		if role != nil && g.Kind == Team && !o.Knows(MembersOf(g.HolderID)) {
			role.teamsKnown = false
		}
	}
	for _, team := range o.Teams() {
		for user := range o.teams[team.ID].memberRoles() {
			index.teamsOfUser[user] = append(index.teamsOfUser[user], team.ID)
		}
	}
	return index
}

// OfUser returns what a user is known to have, and why. Somebody who is not a member has nothing.
func (x *AccessIndex) OfUser(user int64) UserAccess {
	o := x.org
	if !o.IsMember(user) {
		return UserAccess{}
	}
	found := UserAccess{Owner: o.IsOwner(user)}
	if found.Owner {
		ownership := rbac.Source{Kind: rbac.FromOwnership, Name: o.Name, Access: x.ownerAccess}
		found.Sources = append(found.Sources, Source{Source: ownership})
	}
	if !x.baseAccess.Empty() {
		basePermission := rbac.Source{Kind: rbac.FromBasePermission, Name: o.Name, Access: x.baseAccess}
		found.Sources = append(found.Sources, Source{Source: basePermission})
	}
	lineages := x.Lineages(user)
	for _, role := range x.roles {
		for _, path := range x.paths(role.ID, user, lineages) {
			found.Sources = append(found.Sources, role.source(path))
		}
	}
	return found
}

// source describes the role as it comes by a path of teams.
func (r *indexedRole) source(path []Account) Source {
	s := Source{Source: rbac.Source{Kind: rbac.FromRole, Name: r.Name, Access: r.access}, Role: r.Role, Path: path}
	s.Via = s.HoldingTeam().Name
	return s
}

// Lineages returns, for each team that a user is directly in, that team followed by the teams above it.
func (x *AccessIndex) Lineages(user int64) (lineages [][]Account) {
	for _, own := range x.teamsOfUser[user] {
		lineages = append(lineages, group.Map(x.org.Lineage(own), x.org.Team))
	}
	return lineages
}

// paths returns each way in which a user holds a role. A direct grant comes first, as an empty path.
func (x *AccessIndex) paths(role, user int64, lineages [][]Account) (paths [][]Account) {
	if x.org.Has(userGrant(role, user)) {
		paths = append(paths, nil)
	}
	paths = append(paths, x.teamPaths(role, lineages)...)
	for _, slug := range x.unexplainedTeams(role, user) {
		paths = append(paths, []Account{{Kind: Team, Name: slug}})
	}
	return paths
}

// teamPaths returns each start of a lineage that ends at a team which holds the role.
func (x *AccessIndex) teamPaths(role int64, lineages [][]Account) (paths [][]Account) {
	for _, lineage := range lineages {
		for i, team := range lineage {
			if x.org.Has(team.GrantOf(role)) {
				paths = append(paths, lineage[:i+1])
			}
		}
	}
	return paths
}

// unexplainedTeams returns the slugs of the teams from which GitHub says that a user inherits a role, without
// those that the known teams and their members already account for.
func (x *AccessIndex) unexplainedTeams(role, user int64) []string {
	listed := x.org.inherited[userGrant(role, user)]
	if len(listed) == 0 || x.rolesByID[role] == nil {
		return nil
	}
	paths := x.teamPaths(role, x.Lineages(user))
	if len(paths) == 0 {
		return listed
	}
	if x.rolesByID[role].teamsKnown {
		return nil
	}
	if x.org.Knows(TeamsOf(user)) {
		// That part covers all of the user's teams but those of the enterprise.
		listed = slices.DeleteFunc(slices.Clone(listed), func(slug string) bool { return !isEnterpriseSlug(slug) })
	}
	for _, path := range paths {
		listed = rbac.Without(listed, []string{path[len(path)-1].Name})
	}
	return listed
}

// Baseline returns what the base permission gives every member.
func (x *AccessIndex) Baseline() rbac.Access { return x.baseAccess }

// OfTeam returns what joining a team is known to give: the roles that it holds or inherits, by name.
func (x *AccessIndex) OfTeam(team int64) (roles Roles) {
	lineage := x.org.Lineage(team)
	for _, role := range x.roles {
		heldInLineage := slices.ContainsFunc(lineage, func(id int64) bool { return x.org.Has(teamGrant(role.ID, id)) })
		// Without the team tree, only the role's list of holders shows that the team inherits the role.
		listedAsInherited := !x.org.Knows(TeamTree) && len(x.org.inherited[teamGrant(role.ID, team)]) > 0
		if heldInLineage || listedAsInherited {
			roles = append(roles, role.Role)
		}
	}
	return roles
}

// TeamsOfUser returns the teams that a user is known to be directly in, by slug.
func (x *AccessIndex) TeamsOfUser(user int64) []int64 { return x.teamsOfUser[user] }
