// Package org is one GitHub organization as a value: its roles, teams, people and grants.
// It says who has what and by which path, and takes edits. It does no I/O.
//
// An organization starts with nothing known, and is filled part by part. A part that was
// not read is unknown and never empty: a decision asks for the parts that it needs.
//
// # Single repositories
//
// Each repository holds its grants once: a level or a custom role for a team, a member or an outside collaborator.
// [Organization.GrantNeeds] asks for the grants in a [Scope], and [Organization.Sights] says what the credentials
// could not see of them. [TeamGrants] asks only for what some teams have.
//
// The [AccessIndex] is the one evaluator. [AccessIndex.GrantsOn] has the grants on a repository, and
// [AccessIndex.OnRepository] every source of one person there. [AccessIndex.Holdings] has each holder's role once, with
// its repositories. [Organization.Everybody] includes the outside collaborators. Nothing is kept for a person and a
// repository together, so ask for one person at a time.
package org

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// Organization is what is known of one organization at one moment.
type Organization struct {
	Name string

	parts map[Part]Knowledge
	// withholdsSomeGrants spares a search of every repository for each team, in the usual case.
	withholdsSomeGrants bool
	base                rbac.BaseRole
	roles               map[RoleKey]rbac.Role
	accounts            map[AccountKey]Account
	byName              map[accountName]int64
	nodeIDs             map[AccountKey]string
	members             map[int64]bool
	owners              map[int64]bool
	teams               map[int64]*team
	grants              map[Grant]bool
	// inherited records who inherits a role according to GitHub's lists of holders, with the slugs of the teams
	// that it comes from. It stands in for the teams whose members were not read.
	inherited    map[Grant][]string
	repositories map[int64]*repository
	// repositoryIDs is keyed by the folded name, and has former names too.
	repositoryIDs map[string]int64
	teamLists     map[int64]TeamList
	// visibleTeams has the teams that are known not to be secret.
	visibleTeams map[int64]bool
	count        RepositoryCounts
	// invitations has the pending invitations to each team, and enterpriseTeams the slugs of the enterprise teams
	// that make each user a member.
	invitations     map[invitation]Invitation
	enterpriseTeams map[int64][]string
	// pendingInvitations has a TeamsOfInvitation for each invitation to the organization that may be for teams.
	pendingInvitations []Part
	// invitees has the logins of all who are invited to the organization, by their folded form.
	invitees        map[string]string
	openInvitations []OpenInvitation
	apps            []App
	// unlisted holds the grants that GitHub shows to no reader.
	unlisted map[Place]string
}

// accountName is the key under which an account is found in any letter case.
type accountName struct {
	kind   HolderKind
	folded string
}

func nameOf(kind HolderKind, name string) accountName {
	return accountName{kind: kind, folded: rbac.Fold(name)}
}

// New returns an organization of which nothing is known.
func New(name string) *Organization {
	return &Organization{
		Name:            name,
		parts:           map[Part]Knowledge{},
		roles:           map[RoleKey]rbac.Role{},
		accounts:        map[AccountKey]Account{},
		byName:          map[accountName]int64{},
		nodeIDs:         map[AccountKey]string{},
		members:         map[int64]bool{},
		owners:          map[int64]bool{},
		teams:           map[int64]*team{},
		grants:          map[Grant]bool{},
		inherited:       map[Grant][]string{},
		repositories:    map[int64]*repository{},
		repositoryIDs:   map[string]int64{},
		teamLists:       map[int64]TeamList{},
		visibleTeams:    map[int64]bool{},
		invitations:     map[invitation]Invitation{},
		enterpriseTeams: map[int64][]string{},
		invitees:        map[string]string{},
		unlisted:        map[Place]string{},
	}
}

// Copy returns an organization that can be edited without changing this one.
func (o *Organization) Copy() *Organization {
	// The slices are shared, because they are only ever replaced.
	c := new(*o)
	c.parts = maps.Clone(o.parts)
	c.roles = maps.Clone(o.roles)
	c.accounts = maps.Clone(o.accounts)
	c.byName = maps.Clone(o.byName)
	c.nodeIDs = maps.Clone(o.nodeIDs)
	c.members = maps.Clone(o.members)
	c.owners = maps.Clone(o.owners)
	c.grants = maps.Clone(o.grants)
	c.invitations = maps.Clone(o.invitations)
	c.invitees = maps.Clone(o.invitees)
	c.unlisted = maps.Clone(o.unlisted)
	c.enterpriseTeams = maps.Clone(o.enterpriseTeams)
	c.repositoryIDs = maps.Clone(o.repositoryIDs)
	c.teamLists = maps.Clone(o.teamLists)
	c.visibleTeams = maps.Clone(o.visibleTeams)
	c.teams = make(map[int64]*team, len(o.teams))
	for id, t := range o.teams {
		c.teams[id] = &team{parent: t.parent, members: maps.Clone(t.members)}
	}
	// The copy keeps a record of inheritance only where the known teams do not explain it. Otherwise a user would
	// keep a role after an edit took them out of the team that gives it.
	index := o.AccessIndex()
	c.inherited = map[Grant][]string{}
	for g, slugs := range o.inherited {
		if g.Kind == User {
			slugs = index.unexplainedTeams(g.RoleID, g.HolderID)
		}
		if len(slugs) > 0 {
			c.inherited[g] = slugs
		}
	}
	// Likewise, a team that is listed for its organization role would keep that level after losing the role.
	c.repositories = make(map[int64]*repository, len(o.repositories))
	for id, r := range o.repositories {
		copied := *r
		copied.grants = slices.DeleteFunc(slices.Clone(r.grants), index.repeatsRole)
		c.repositories[id] = &copied
	}
	return c
}

// Base returns what every member has on every repository, or "" if that is unknown.
func (o *Organization) Base() rbac.BaseRole { return o.base }

// Role finds a role.
func (o *Organization) Role(key RoleKey) (rbac.Role, bool) {
	role, found := o.roles[key]
	return role, found
}

// RoleOf returns the role that a grant gives, which is zero if it does not exist.
func (o *Organization) RoleOf(g Grant) rbac.Role {
	return o.roles[RoleKey{Kind: rbac.Organization, ID: g.RoleID}]
}

// Roles returns the known roles of a kind, by name.
func (o *Organization) Roles(kind rbac.Scope) Roles {
	all := slices.Collect(maps.Values(o.roles))
	return Roles(group.Where(all, func(r rbac.Role) bool { return r.Kind == kind })).Sorted()
}

// AllRoles returns the organization roles, and then the repository roles.
func (o *Organization) AllRoles() Roles {
	return slices.Concat(o.Roles(rbac.Organization), o.Roles(rbac.Repository))
}

// FirstRoleNamed finds the organization role with the lowest id among those of a name, in any letter case.
func (o *Organization) FirstRoleNamed(name string) (first rbac.Role, found bool) {
	name = rbac.Fold(name)
	for key := range o.roles {
		if key.Kind == rbac.Organization && (!found || key.ID < first.ID) && rbac.Fold(o.roles[key].Name) == name {
			first, found = o.roles[key], true
		}
	}
	return first, found
}

// Account finds a team or user.
func (o *Organization) Account(key AccountKey) (Account, bool) {
	account, found := o.accounts[key]
	return account, found
}

// AccountNamed finds a team or user in any letter case.
func (o *Organization) AccountNamed(kind HolderKind, name string) (Account, bool) {
	return o.Account(AccountKey{Kind: kind, ID: o.byName[nameOf(kind, name)]})
}

// IsMember reports whether a user is known to belong to the organization.
func (o *Organization) IsMember(user int64) bool { return o.members[user] }

// IsOwner reports whether a user is known to be an owner.
func (o *Organization) IsOwner(user int64) bool { return o.owners[user] }

// People returns the known members, by login.
func (o *Organization) People() []Account { return o.sorted(User, maps.Keys(o.members)) }

// ListedHeirs returns the slugs of the teams from which GitHub says that a user inherits a role, by user and role.
func (o *Organization) ListedHeirs() map[int64]map[int64][]string {
	heirs := map[int64]map[int64][]string{}
	for g, slugs := range o.inherited {
		if g.Kind == User {
			heirs[g.HolderID] = withEntry(heirs[g.HolderID], g.RoleID, slugs)
		}
	}
	return heirs
}

// Has reports whether a grant is known to exist.
func (o *Organization) Has(g Grant) bool { return o.grants[g] }

// Grants returns the known grants, by role and holder.
func (o *Organization) Grants() []Grant { return o.sortGrants(slices.Collect(maps.Keys(o.grants))) }

// GrantsBeyond returns the grants that another organization lacks, by role and holder.
func (o *Organization) GrantsBeyond(other *Organization) []Grant {
	return o.sortGrants(slices.DeleteFunc(slices.Collect(maps.Keys(o.grants)), other.Has))
}

// DirectHolders returns the teams, then the users, that are known to have been given an organization role, by name.
// A repository role has none, whatever its id.
func (o *Organization) DirectHolders(role rbac.Role) (holders []Account) {
	for g := range o.grants {
		if g.RoleID == role.ID && role.Kind == rbac.Organization {
			holders = append(holders, o.accounts[g.Holder()])
		}
	}
	slices.SortFunc(holders, Account.Compare)
	return holders
}

func (o *Organization) sortGrants(grants []Grant) []Grant {
	slices.SortFunc(grants, func(a, b Grant) int {
		if a.RoleID != b.RoleID {
			return cmp.Or(cmp.Compare(o.RoleOf(a).Name, o.RoleOf(b).Name), cmp.Compare(a.RoleID, b.RoleID))
		}
		return cmp.Or(o.accounts[a.Holder()].Compare(o.accounts[b.Holder()]), cmp.Compare(a.HolderID, b.HolderID))
	})
	return grants
}

// sorted returns the accounts with the given ids, by name.
func (o *Organization) sorted(kind HolderKind, ids iter.Seq[int64]) (accounts []Account) {
	for id := range ids {
		accounts = append(accounts, o.accounts[AccountKey{Kind: kind, ID: id}])
	}
	slices.SortFunc(accounts, Account.Compare)
	return accounts
}

// NodeID returns the GraphQL id of a team or user, or nothing if it was not read.
func (o *Organization) NodeID(account AccountKey) string { return o.nodeIDs[account] }

// NodeIDs returns every GraphQL id that is known, in no order.
func (o *Organization) NodeIDs() iter.Seq2[AccountKey, string] { return maps.All(o.nodeIDs) }

// Users returns every user whose name is known, member or not, in no order.
func (o *Organization) Users() iter.Seq[Account] {
	return func(yield func(Account) bool) {
		for key, account := range o.accounts {
			if key.Kind == User && !yield(account) {
				return
			}
		}
	}
}
