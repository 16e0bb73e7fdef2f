package compare

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// FromBypass is the kind of a power to get past protections. Its name is the mode.
const FromBypass rbac.SourceKind = "bypass"

// Power is what one holder's role allows, on all the sites on which the holder has that role.
type Power struct {
	Kind rbac.SourceKind
	// Name is that of the role, the level or the mode. Role is set for a role of either kind, also if it leads to a bypass.
	Name   string
	Role   rbac.Role
	Holder org.Account
	// On is the kind of target of the grants behind the power.
	On     org.TargetKind
	Access *rbac.Access
	Sites  Sites
	// Actor is what a protection lists to let the holder past: the holder, or a repository role.
	Actor org.Account
	// IsImplied is set for the way that a repository's admin has past its own rulesets, by changing them. It counts as
	// had, and says nothing that the level does not.
	IsImplied bool
}

// Side is one of the organizations of a comparison, and says who has which powers there.
type Side struct {
	*org.Organization
	index *org.AccessIndex
	*sums
	table *siteTable
	// own holds each holder's powers on sites, and wide those of each role or level that holds everywhere.
	own       group.Cache[org.AccountKey, []Power]
	wide      map[wideKey][]Power
	inherited group.Cache[int64, []Power]
	// roles and bypasses hold each holder's own grants of those kinds.
	roles    map[org.AccountKey][]rbac.Role
	bypasses map[org.AccountKey][]bypass
	ways     func(way int64) siteKey
	// heirs has org.Organization.ListedHeirs.
	heirs map[int64]map[int64][]string
}

type wideKey struct {
	kind rbac.SourceKind
	role int64
	name string
}

func (c *comparison) side(o *org.Organization) *Side {
	s := &Side{
		Organization: o,
		index:        o.AccessIndex(),
		sums:         c.sums,
		table:        c.table,
		wide:         map[wideKey][]Power{},
		roles:        map[org.AccountKey][]rbac.Role{},
		bypasses:     map[org.AccountKey][]bypass{},
		ways:         c.siteOfWay,
		heirs:        o.ListedHeirs(),
	}
	for _, g := range o.Grants() {
		s.roles[g.Holder()] = append(s.roles[g.Holder()], o.RoleOf(g))
	}
	for place, mode := range o.Unlisted() {
		if actor, _ := o.Account(place.Holder); place.Target.Kind == org.OnProtection {
			b := bypass{site: s.ways(place.Target.ID), mode: mode, actor: actor}
			s.bypasses[place.Holder] = append(s.bypasses[place.Holder], b)
		}
	}
	return s
}

// Of returns the powers of a team's or user's own grants.
func (s *Side) Of(holder org.Account) (powers []Power) {
	for _, role := range s.roles[holder.Key()] {
		powers = append(powers, s.ofRole(holder, role)...)
	}
	return append(powers, s.onSites(holder)...)
}

// Through returns the powers that come with a place in a team: its own, and those of the teams above it. It leaves out
// a role on a repository beneath a greater one, as GitHub's list of the team's repositories does.
func (s *Side) Through(team int64) []Power {
	return s.inherited.Get(team, func() (powers []Power) {
		for _, id := range s.Lineage(team) {
			powers = append(powers, s.Of(s.Team(id))...)
		}
		isRole := func(p Power) bool { return p.On == org.OnOneRepository && p.Kind != FromBypass }
		roles := group.Where(powers, isRole)
		for i, p := range powers {
			for _, other := range roles {
				if isRole(p) && other.Access != p.Access && s.beyond(p.Access, other.Access).Empty() {
					_, powers[i].Sites = powers[i].Sites.Split(other.Sites)
				}
			}
		}
		return slices.Clip(powers)
	})
}

// OfAnyTeam returns all that some team has, with one power for each role. It has no holder.
func (s *Side) OfAnyTeam() (powers []Power) {
	type likeness struct {
		kind   rbac.SourceKind
		name   string
		access *rbac.Access
		// A way that comes with a role is open only where the team has that role.
		isImplied, isOfActor bool
	}
	var all []Power
	for _, team := range s.holdingTeams() {
		all = append(all, s.Of(team)...)
	}
	for _, alike := range group.By(all, func(p Power) likeness {
		return likeness{p.Kind, p.Name, p.Access, p.IsImplied, p.On == org.OnProtection}
	}) {
		power := alike[0]
		power.Holder = org.Account{Kind: org.Team}
		for _, other := range alike[1:] {
			power.Sites = power.Sites.Plus(other.Sites)
		}
		powers = append(powers, power)
	}
	return powers
}

// holdingTeams returns the teams of the tree, and those that are known only as the holders of something.
func (s *Side) holdingTeams() []org.Account {
	teams := s.Teams()
	for _, holder := range slices.Concat(slices.Collect(maps.Keys(s.roles)), slices.Collect(maps.Keys(s.bypasses))) {
		if team, _ := s.Account(holder); team.Kind == org.Team {
			teams = append(teams, team)
		}
	}
	slices.SortFunc(teams, org.Account.Compare)
	return slices.Compact(teams)
}

// At returns the powers that a role on a target gives, whether or not the holder has it.
// The id zero is any repository.
func (s *Side) At(target org.Target, holder org.Account, role string) []Power {
	switch {
	case role == "":
		return nil
	case target.Kind == org.OnTeam:
		return s.Through(target.ID)
	case target.Kind == org.OnRole:
		return s.ofRole(holder, s.RoleOf(org.Grant{RoleID: target.ID}))
	case target.Kind == org.OnOneRepository:
		source := s.SourceOf(org.RepositoryGrant{Role: role, Base: rbac.BaseRole(role)})
		return s.onRepositories(holder, source, []int64{target.ID})
	case target.Kind == org.OnProtection:
		return s.pastProtections(Power{Holder: holder, On: org.OnProtection}, []bypass{
			{site: s.ways(target.ID), mode: role, actor: holder},
		})
	case holder.Kind == org.Everyone:
		return s.ofBase(rbac.BaseRole(role))
	case role == org.Owner:
		return s.everywhere(holder, org.Source{Source: rbac.Source{Kind: rbac.FromOwnership, Access: ownerAccess}})
	}
	return s.ofBase(s.Base())
}

var ownerAccess = rbac.Builtin().Owner()

func (s *Side) ofBase(base rbac.BaseRole) []Power {
	source := rbac.Source{Kind: rbac.FromBasePermission, Name: s.Name, Access: rbac.Builtin().BaseAccess(base)}
	return s.everywhere(org.AllMembers, org.Source{Source: source})
}

func (s *Side) ofRole(holder org.Account, role rbac.Role) []Power {
	key := wideKey{kind: rbac.FromRole, role: role.ID}
	source := org.Source{Source: rbac.Source{Kind: rbac.FromRole, Name: role.Name}, Role: role}
	if s.wide[key] == nil {
		source.Access = rbac.RoleAccessWithUnlisted(role)
	}
	return s.everywhere(holder, source)
}

// everywhere returns the powers of ownership, the base permission or an organization role.
func (s *Side) everywhere(holder org.Account, source org.Source) []Power {
	key := wideKey{kind: source.Kind, role: source.Role.ID}
	if source.Kind == rbac.FromBasePermission {
		key.name = string(source.Base)
	}
	if s.wide[key] == nil {
		power := Power{Kind: source.Kind, Name: source.Name, Role: source.Role, Access: s.of(source.Access)}
		if source.Kind == rbac.FromRole {
			power.On = org.OnRole
		}
		s.wide[key] = []Power{power}
		// An owner can change any protection.
		if source.Kind != rbac.FromOwnership {
			s.wide[key] = append(s.wide[key], s.asRoleActor(power, slices.Collect(maps.Keys(s.table.roleActors)))...)
		}
	}
	powers := slices.Clone(s.wide[key])
	for i := range powers {
		powers[i].Holder = holder
	}
	return powers
}

// onSites returns the powers of a holder's own grants on repositories and protections.
func (s *Side) onSites(holder org.Account) []Power {
	return s.own.Get(holder.Key(), func() (powers []Power) {
		for _, holding := range s.index.HoldingsOf(holder.Key()) {
			repositories := group.Map(holding.Repositories, func(r org.Repository) int64 { return r.ID })
			powers = append(powers, s.onRepositories(holder, holding.Gives, repositories)...)
		}
		return append(
			powers,
			s.pastProtections(Power{Holder: holder, On: org.OnProtection}, s.bypasses[holder.Key()])...)
	})
}

func (s *Side) onRepositories(holder org.Account, source org.Source, repositories []int64) []Power {
	power := Power{Kind: source.Kind, Name: source.Name, Role: source.Role, Holder: holder, On: org.OnOneRepository}
	power.Access, power.Sites = s.of(source.AtMost()), s.table.none()
	for _, id := range repositories {
		s.table.put(power.Sites, siteKey{repository: id})
	}
	// An unknown repository may be any that has a ruleset of its own.
	if repositories[0] == anyRepository.ID {
		repositories = append(slices.Clip(s.table.withOwnActors), anyRepository.ID)
	}
	return append([]Power{power}, s.asRoleActor(power, repositories)...)
}

// Baseline returns what the base permission gives every member.
func (s *Side) Baseline() rbac.Access { return s.index.Baseline() }

// TeamsOfUser returns the teams that a user is known to be directly in.
func (s *Side) TeamsOfUser(user int64) []int64 { return s.index.TeamsOfUser(user) }
