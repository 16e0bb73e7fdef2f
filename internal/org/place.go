package org

import (
	"iter"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// All access is one kind of thing: a holder has a role on a target. This file is the view of an organization in
// those terms, whichever of GitHub's lists a grant comes from.

// TargetKind says what a role is held on.
type TargetKind int

// The kinds of target, in the order in which one can depend on another: only a member can be in a team.
const (
	// OnWhole is the organization itself. A user is a Member or an Owner there, and AllMembers has the base permission.
	OnWhole TargetKind = iota
	// OnTeam is a team. A user is a Member or a Maintainer of it, and a team below it or a Group is a Member.
	OnTeam
	// OnRole is an organization role, which is Assigned. A holder can have many, so each is a target of its own.
	OnRole
	// OnOneRepository is a repository, where the role is a level or the name of a custom repository role.
	OnOneRepository
	// OnProtection is a way past a ruleset or a branch protection, where the role says how far it goes.
	OnProtection
)

// The roles that are neither a TeamRole nor a level.
const (
	Assigned = "assigned"
	Owner    = "admin"
)

// The holders that are no account.
const (
	// Everyone is the kind of AllMembers.
	Everyone HolderKind = "members"
	// Group is a group of an identity provider or a directory, which then decides who is in a team.
	Group HolderKind = "group"
)

// AllMembers is the holder of the base permission.
var AllMembers = Account{Kind: Everyone}

// Target is what a role is held on. The organization has the id zero.
type Target struct {
	Kind TargetKind
	ID   int64
}

// Place is a holder on a target. It has one role at most.
type Place struct {
	Target Target
	Holder AccountKey
}

// isListed reports whether GitHub has a list that shows the place to a reader. Only plans and states show the others.
func (p Place) isListed() bool { return p.Target.Kind != OnProtection && p.Holder.Kind != Group }

// RoleAt returns the role in a place, or nothing if none is known.
func (o *Organization) RoleAt(p Place) string {
	target, holder := p.Target.ID, p.Holder.ID
	switch {
	case !p.isListed():
		return o.unlisted[p]
	case p.Holder.Kind == Everyone && !o.base.IsNone():
		return string(o.base)
	case p.Target.Kind == OnWhole && o.owners[holder]:
		return Owner
	case p.Target.Kind == OnWhole && o.members[holder]:
		return string(Member)
	case p.Target.Kind == OnTeam && p.Holder.Kind == User:
		return string(o.TeamRole(target, holder))
	case p.Target.Kind == OnTeam && o.Parent(holder) == target:
		return string(Member)
	case p.Target.Kind == OnRole && o.grants[Grant{RoleID: target, Kind: p.Holder.Kind, HolderID: holder}]:
		return Assigned
	case p.Target.Kind == OnOneRepository:
		if g, has := o.RepositoryGrant(target, p.Holder); has && g.isOnRepository() {
			return g.Role
		}
	}
	return ""
}

// SetRoleAt gives a known holder a role in a place, or with none takes it away, with all that GitHub then does by
// itself: who joins a team is a member, who leaves the organization leaves its teams, and a team has one parent.
func (o *Organization) SetRoleAt(p Place, role string) {
	holder := o.accounts[p.Holder]
	target := p.Target.ID
	switch {
	case !p.isListed() && role == "":
		delete(o.unlisted, p)
	case !p.isListed():
		o.unlisted[p] = role
	case p.Holder.Kind == Everyone:
		o.base = rbac.BaseRoleFromAPI(role)
	case p.Target.Kind == OnWhole:
		o.setMembership(holder, role)
	case p.Target.Kind == OnTeam && holder.Kind == User:
		o.SetTeamRole(target, holder, TeamRole(role))
	case p.Target.Kind == OnTeam && role != "":
		o.PutTeam(holder, target)
	case p.Target.Kind == OnTeam && o.Parent(holder.ID) == target:
		o.PutTeam(holder, 0)
	case p.Target.Kind == OnRole && role == "":
		o.Revoke(Grant{RoleID: target, Kind: p.Holder.Kind, HolderID: p.Holder.ID})
	case p.Target.Kind == OnRole:
		o.Give(Grant{RoleID: target, Kind: p.Holder.Kind, HolderID: p.Holder.ID})
	case p.Target.Kind == OnOneRepository && role == "":
		o.RemoveRepositoryGrant(target, p.Holder)
	case p.Target.Kind == OnOneRepository && o.repositories[target] != nil:
		o.PutRepositoryGrant(RepositoryGrant{
			Account: holder, RepositoryID: target, Role: role, Base: rbac.BaseRole(role), Origin: OnRepository,
		})
	}
}

func (o *Organization) setMembership(user Account, role string) {
	switch role {
	case "":
		o.RemoveMember(user.ID)
	case Owner:
		o.AddOwner(user)
	default:
		o.AddToOrganization(user)
		o.RemoveOwner(user.ID)
	}
}

// HoldersOn returns the holders of one kind that are known to have a role on a target, by name.
func (o *Organization) HoldersOn(target Target, kind HolderKind) (holders []Account) {
	switch target.Kind {
	case OnTeam:
		holders = o.DirectMembers(target.ID)
	case OnRole:
		holders = o.DirectHolders(rbac.Role{Kind: rbac.Organization, ID: target.ID})
	case OnOneRepository:
		for _, g := range o.RepositoryGrants(target.ID) {
			if g.isOnRepository() {
				holders = append(holders, g.Account)
			}
		}
		slices.SortFunc(holders, Account.Compare)
	}
	return slices.DeleteFunc(holders, func(holder Account) bool { return holder.Kind != kind })
}

// Unlisted returns the places that only plans and states show, with their roles, in no order.
func (o *Organization) Unlisted() iter.Seq2[Place, string] { return maps.All(o.unlisted) }

// rolesWithin holds the roles that another includes, apart from those on repositories.
// The last two are a ruleset's bypass modes.
var rolesWithin = map[string][]string{
	Owner:              {string(Member)},
	string(Maintainer): {string(Member)},
	"always":           {"pull_request"},
	"exempt":           {"always", "pull_request"},
}

// Extent returns how far a role in a place goes, so that two roles there can be compared. On a repository and for the
// base permission that is what the role allows. Elsewhere the roles that it includes stand for permissions.
func (o *Organization) Extent(p Place, role string) rbac.Access {
	level := rbac.BaseRole(role)
	switch {
	case role == "":
		return rbac.Access{Base: rbac.None}
	case p.Holder.Kind == Everyone:
		return rbac.Builtin().BaseAccess(level)
	case p.Target.Kind == OnOneRepository:
		return o.SourceOf(RepositoryGrant{Role: role, Base: level}).AtMost()
	}
	return rbac.Access{Base: rbac.None, Permissions: rbac.SortedSet(append([]string{role}, rolesWithin[role]...))}
}

// AtMost returns what a source may give. A custom role that cannot be read counts as a level of its own, which nothing
// covers.
func (s Source) AtMost() rbac.Access {
	if s.Kind == rbac.FromRepositoryRole && s.Role.ID == 0 {
		return s.Plus(rbac.Access{Base: rbac.BaseRole(s.Name)})
	}
	return s.Access
}
