package identify

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// recorded is the access that the states had before the refresh.
type recorded struct {
	// deletedTeams holds the slug of each team that the refresh did not find, by the id that it had.
	deletedTeams map[int64]string
	// lostRoles and lostRepositories hold what each team and user had a grant of, and the refresh did not find.
	lostRoles        byAccount[terraform.Ref]
	lostRepositories byAccount[string]
	// teams holds the teams of each user, and parents each team's parent.
	teams   byAccount[place]
	parents byAccount[terraform.Ref]
	// memberships holds whether each member of the organization was an owner.
	memberships byAccount[bool]
	// narrowedBy holds what each role allowed and no longer does, by its resource's address.
	narrowedBy map[string]rbac.Access
	base       rbac.Access
	// bypassesReturn holds the addresses of the protections that get a removed bypass back, and groupsReturn those of
	// the resources that tie a team to a group of the identity provider again.
	bypassesReturn, groupsReturn map[string]bool
}

type place struct {
	team terraform.Ref
	role org.TeamRole
}

// byAccount holds values for teams and users, which a state may know by id, by name, or by both.
type byAccount[V any] map[org.Account][]V

func keysOf(a org.Account) (keys []org.Account) {
	if a.ID != 0 {
		keys = append(keys, org.Account{Kind: a.Kind, ID: a.ID})
	}
	if a.Name != "" {
		keys = append(keys, org.Account{Kind: a.Kind, Name: rbac.Fold(a.Name)})
	}
	return keys
}

func (b byAccount[V]) add(a org.Account, value V) {
	for _, key := range keysOf(a) {
		b[key] = append(b[key], value)
	}
}

func (b byAccount[V]) has(a org.Account, matches func(V) bool) bool {
	return slices.ContainsFunc(keysOf(a), func(key org.Account) bool { return slices.ContainsFunc(b[key], matches) })
}

func anything[V any](V) bool { return true }

// eachRecorded calls use for each resource that a state had.
func eachRecorded[T any](changes []terraform.Change[T], use func(c terraform.Change[T], was T)) {
	for _, c := range changes {
		if c.Recorded != nil {
			use(c, *c.Recorded)
		}
	}
}

func recordedIn(changes terraform.Changes) recorded {
	r := recorded{
		deletedTeams:     map[int64]string{},
		lostRoles:        byAccount[terraform.Ref]{},
		lostRepositories: byAccount[string]{},
		teams:            byAccount[place]{},
		parents:          byAccount[terraform.Ref]{},
		memberships:      byAccount[bool]{},
		narrowedBy:       map[string]rbac.Access{},
		bypassesReturn:   map[string]bool{},
		groupsReturn:     map[string]bool{},
	}
	eachRecorded(changes.Teams, func(c terraform.Change[terraform.Team], was terraform.Team) {
		if c.Before == nil {
			r.deletedTeams[was.ID] = was.Slug
		}
	})
	eachRecorded(changes.Teams, func(c terraform.Change[terraform.Team], was terraform.Team) {
		r.parents.add(org.Account{Kind: org.Team, ID: was.ID, Name: was.Slug}, r.withSlug(was.Parent))
		hasGroup := func(team *terraform.Team) bool { return team != nil && team.LDAPGroup == was.LDAPGroup }
		r.groupsReturn[c.Address] = hasGroup(c.After) && !hasGroup(c.Before)
	})
	eachRecorded(changes.GroupMappings, func(c terraform.Change[terraform.GroupMapping], _ terraform.GroupMapping) {
		r.groupsReturn[c.Address] = c.Writes && c.Recorded != c.Before
	})
	eachRecorded(changes.Grants, func(c terraform.Change[terraform.Grants], was terraform.Grants) {
		for _, holder := range lostHolders(r, c, holdersOfRole) {
			r.lostRoles.add(holder, was.Role)
		}
	})
	eachRecorded(changes.RepositoryGrants, func(c terraform.Change[terraform.RepositoryGrants], was terraform.RepositoryGrants) {
		for _, holder := range lostHolders(r, c, holdersOnRepository) {
			r.lostRepositories.add(holder, was.Repository.Name)
		}
	})
	eachRecorded(changes.TeamMembers, func(_ terraform.Change[terraform.TeamMembers], was terraform.TeamMembers) {
		for _, member := range was.Members {
			user := org.Account{Kind: org.User, Name: member.Login}
			r.teams.add(user, place{team: r.withSlug(was.Team), role: member.Role})
		}
	})
	eachRecorded(changes.Memberships, func(_ terraform.Change[terraform.Membership], was terraform.Membership) {
		r.memberships.add(org.Account{Kind: org.User, Name: was.User.Name}, was.Owner)
	})
	eachRecorded(changes.Roles, func(c terraform.Change[terraform.Role], was terraform.Role) {
		var allows rbac.Access
		if c.Before != nil {
			allows = rbac.RoleAccessWithUnlisted(c.Before.Role)
		}
		r.narrowedBy[c.Address] = rbac.RoleAccessWithUnlisted(was.Role).Beyond(allows)
	})
	eachRecorded(changes.Settings, func(_ terraform.Change[terraform.Settings], was terraform.Settings) {
		r.base = rbac.Builtin().BaseAccess(was.Base)
	})
	eachRecorded(changes.Protections, func(c terraform.Change[terraform.Protection], was terraform.Protection) {
		returns := func(b terraform.Bypass) bool { return lists(c.After, b) && !lists(c.Before, b) }
		r.bypassesReturn[c.Address] = slices.ContainsFunc(was.Bypasses, returns)
	})
	return r
}

// withSlug names a deleted team that a state knows only by id, because the team that replaces it has another id.
func (r recorded) withSlug(team terraform.Ref) terraform.Ref {
	team.Name = cmp.Or(team.Name, r.deletedTeams[team.ID])
	return team
}

// lostHolders returns the holders that a state had in a resource, and that the refresh did not find there.
func lostHolders[T any](r recorded, c terraform.Change[T], holdersOf func(T) []terraform.Holder) (lost []org.Account) {
	if c.Recorded == c.Before {
		return nil
	}
	found := byAccount[bool]{}
	if c.Before != nil {
		for _, holder := range holdersOf(*c.Before) {
			found.add(holder.Account(), true)
		}
	}
	for _, holder := range holdersOf(*c.Recorded) {
		if found.has(holder.Account(), anything) {
			continue
		}
		if holder.Kind == org.Team {
			holder.Ref = r.withSlug(holder.Ref)
		}
		lost = append(lost, holder.Account())
	}
	return lost
}

func holdersOfRole(grants terraform.Grants) []terraform.Holder {
	// Without a role id, state only remembers a holder whose grant is gone.
	if grants.Role.ID == 0 && !grants.ByName {
		return nil
	}
	return grants.Holders
}

func holdersOnRepository(list terraform.RepositoryGrants) (holders []terraform.Holder) {
	for _, g := range list.Grants {
		holders = append(holders, g.Holder)
	}
	return holders
}

func lists(protection *terraform.Protection, bypass terraform.Bypass) bool {
	return protection != nil && slices.Contains(protection.Bypasses, bypass)
}
