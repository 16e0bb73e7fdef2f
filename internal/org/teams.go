package org

import (
	"maps"
	"slices"
)

// TeamRole is a user's role in a team.
type TeamRole string

// The roles in a team. A maintainer can add any member of the organization to the team.
const (
	NotInTeam  TeamRole = ""
	Member     TeamRole = "member"
	Maintainer TeamRole = "maintainer"
)

type team struct {
	// parent is zero for a team at the top, and while the team tree is unknown.
	parent int64
	// members has the immediate members. While the team tree is unknown, it also has those of the teams below.
	members map[int64]TeamRole
}

// memberRoles returns the role of each immediate member by user id, and nothing for a team that is not known.
func (t *team) memberRoles() map[int64]TeamRole {
	if t == nil {
		return nil
	}
	return t.members
}

// ensureTeam returns a team for editing, and adds it first if it is not known.
func (o *Organization) ensureTeam(id int64) *team {
	if o.teams[id] == nil {
		o.teams[id] = &team{members: map[int64]TeamRole{}}
	}
	return o.teams[id]
}

// PutTeam adds a team below a parent, or moves it there. The parent is zero for the top.
func (o *Organization) PutTeam(a Account, parent int64) {
	o.PutAccount(a)
	o.ensureTeam(a.ID).parent = parent
}

// SetTeamRole puts a user into a team and the organization or, with NotInTeam, takes them out of the team.
func (o *Organization) SetTeamRole(team int64, user Account, role TeamRole) {
	if role == NotInTeam {
		delete(o.ensureTeam(team).members, user.ID)
		return
	}
	o.AddToOrganization(user)
	o.ensureTeam(team).members[user.ID] = role
}

// NoteTeamMember records that a user is in a team, and leaves open whether they are in the organization.
// A member of an enterprise team need not be.
func (o *Organization) NoteTeamMember(team int64, user Account) {
	o.PutAccount(user)
	o.ensureTeam(team).members[user.ID] = Member
}

// RemoveTeamMembers takes the immediate members out of a team.
func (o *Organization) RemoveTeamMembers(team int64) { clear(o.ensureTeam(team).members) }

// DeleteTeam removes some teams as GitHub does: with the teams below them, and the grants of all.
func (o *Organization) DeleteTeam(ids ...int64) {
	gone := map[AccountKey]bool{}
	for _, id := range o.Subtree(ids...) {
		gone[TeamKey(id)] = true
		delete(o.teams, id)
	}
	for g := range o.grants {
		if gone[g.Holder()] {
			o.Revoke(g)
		}
	}
	for _, r := range o.repositories {
		r.grants = slices.DeleteFunc(r.grants, func(g RepositoryGrant) bool { return gone[g.Key()] })
	}
}

// TeamRole returns a user's role in a team itself, whatever teams below it they are in.
func (o *Organization) TeamRole(team, user int64) TeamRole { return o.teams[team].memberRoles()[user] }

// DirectMembers returns the immediate members of a team, by login.
func (o *Organization) DirectMembers(team int64) []Account {
	return o.sorted(User, maps.Keys(o.teams[team].memberRoles()))
}

// Parent returns the team above, or zero.
func (o *Organization) Parent(team int64) int64 {
	if t := o.teams[team]; t != nil {
		return t.parent
	}
	return 0
}

// Lineage returns a team and those known to be above it, nearest first.
func (o *Organization) Lineage(team int64) (lineage []int64) {
	// A plan can ask for a cycle, which GitHub would refuse.
	for team != 0 && !slices.Contains(lineage, team) {
		lineage = append(lineage, team)
		team = o.Parent(team)
	}
	return lineage
}

// Subtree returns some teams and those known to be below them, in no order.
func (o *Organization) Subtree(tops ...int64) []int64 {
	isTop := map[int64]bool{}
	for _, top := range tops {
		isTop[top] = true
	}
	subtree := slices.Clone(tops)
	for id := range o.teams {
		if !isTop[id] && slices.ContainsFunc(o.Lineage(id), func(above int64) bool { return isTop[above] }) {
			subtree = append(subtree, id)
		}
	}
	return subtree
}

// UsersOf returns the people known to get what a team or user is given, by login, and whether that is all of them.
func (o *Organization) UsersOf(holder AccountKey) (people []Account, complete bool) {
	if holder.Kind == User {
		return []Account{o.accounts[holder]}, true
	}
	return o.subtreeMembers(holder.ID, Member, Maintainer), o.Knows(MembersOf(holder.ID))
}

// Maintainers returns the people who can put somebody into a team or one below it, and whether that is all of them.
func (o *Organization) Maintainers(team int64) (people []Account, complete bool) {
	return o.subtreeMembers(team, Maintainer), o.Knows(TeamTree)
}

// subtreeMembers returns the people who have one of the roles in a team or in a team below it, by login.
func (o *Organization) subtreeMembers(top int64, roles ...TeamRole) []Account {
	users := map[int64]bool{}
	for _, id := range o.Subtree(top) {
		for user, role := range o.teams[id].memberRoles() {
			if slices.Contains(roles, role) {
				users[user] = true
			}
		}
	}
	return o.sorted(User, maps.Keys(users))
}

// Team returns the team with an id, which is zero if it is not known.
func (o *Organization) Team(id int64) Account { return o.accounts[TeamKey(id)] }

// HasTeam reports whether a team is known.
func (o *Organization) HasTeam(id int64) bool { return o.Team(id).Kind == Team }

// Teams returns the known teams, by slug.
func (o *Organization) Teams() []Account { return o.sorted(Team, maps.Keys(o.teams)) }
