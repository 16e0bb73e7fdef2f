package review

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/effective"
	"terraform-provider-ghroles/internal/github"
)

// person is somebody who holds an affected role, before or after.
type person struct {
	github.Account
	before, after access.Access
	sourcesAfter  []source
}

// source is an access.Source with what it takes to hide a sensitive name.
type source struct {
	access.Source
	role access.Role
}

func sum(sources []source) access.Access {
	plain := make([]access.Source, len(sources))
	for i, s := range sources {
		plain[i] = s.Source
	}
	return access.Sum(plain)
}

// reached returns those whom a grant gives its role, and whether that is known.
func (s *simulation) reached(g github.Grant) ([]github.Account, bool) {
	if g.Kind == github.User {
		return []github.Account{s.accounts[holderOf(g)]}, s.live != nil
	}
	members, known := s.members[g.HolderID]
	return members, known
}

// userSources returns every user's organization roles. Those that change are
// worked out from team membership; for the rest, GitHub's own list is taken.
func (s *simulation) userSources(w world, affected map[int64]bool) map[int64][]source {
	all, reach := map[int64][]source{}, map[int64]access.Access{}
	for id, role := range w.roles {
		reach[id] = access.Reach(role)
		for _, h := range s.holders[id] {
			if h.Kind == github.User && !affected[id] {
				for _, plain := range effective.RoleSources(role.Name, reach[id], h) {
					all[h.ID] = append(all[h.ID], source{plain, role})
				}
			}
		}
	}
	for g := range w.grants {
		if !affected[g.RoleID] {
			continue
		}
		from := source{access.Source{Kind: access.FromRole, Name: w.roles[g.RoleID].Name, Access: reach[g.RoleID]}, w.roles[g.RoleID]}
		if g.Kind == github.Team {
			from.Via = s.accounts[holderOf(g)].Name
		}
		users, _ := s.reached(g)
		for _, user := range users {
			all[user.ID] = append(all[user.ID], from)
		}
	}
	return all
}

func (s *simulation) standing(owner bool) (sources []source) {
	for _, plain := range effective.Standing(s.org.Name, s.base, owner) {
		sources = append(sources, source{Source: plain})
	}
	return sources
}

// people returns, by id, everybody whom the plan could affect.
func (s *simulation) people() map[int64]person {
	affected, people := s.affected(), map[int64]person{}
	before, after := s.userSources(s.before, affected), s.userSources(s.after, affected)
	standing := map[bool][]source{false: s.standing(false), true: s.standing(true)}
	for _, w := range []world{s.before, s.after} {
		for g := range w.grants {
			users, known := s.reached(g)
			for _, user := range users {
				if _, done := people[user.ID]; done || !known || !affected[g.RoleID] {
					continue
				}
				p := person{Account: user, sourcesAfter: slices.Concat(standing[s.owners[user.ID]], after[user.ID])}
				p.before, p.after = sum(slices.Concat(standing[s.owners[user.ID]], before[user.ID])), sum(p.sourcesAfter)
				// An owner has everything, also what the catalog cannot name.
				if s.owners[user.ID] {
					p.before = p.before.Plus(p.after)
					p.after, p.sourcesAfter = p.before, standing[true][:1]
				}
				people[user.ID] = p
			}
		}
	}
	return people
}

func (s *simulation) difference(kind access.Scope, before, after access.Access) Difference {
	return Difference{
		BaseBefore: s.secrets.Base(cmp.Or(before.Base, access.None)), BaseAfter: s.secrets.Base(cmp.Or(after.Base, access.None)),
		Gains: s.secrets.Items(kind, after.Beyond(before)), Losses: s.secrets.Items(kind, before.Beyond(after)),
	}
}

func (s *simulation) groups(people map[int64]person) []Group {
	groups, index := []Group{}, map[string]int{}
	for _, p := range slices.SortedFunc(maps.Values(people), func(a, b person) int { return a.Compare(b.Account) }) {
		gains, losses := p.after.Beyond(p.before), p.before.Beyond(p.after)
		if gains.Empty() && losses.Empty() {
			continue
		}
		key := fmt.Sprint(p.before.Base, p.after.Base, gains.Permissions, losses.Permissions)
		if _, seen := index[key]; !seen {
			index[key] = len(groups)
			groups = append(groups, Group{Difference: s.difference(access.Organization, p.before, p.after)})
		}
		groups[index[key]].Logins = append(groups[index[key]].Logins, s.secrets.Account(p.Account))
	}
	gainRisk := func(g Group) int { return min(len(g.Gains), 1) * int(access.HighestRisk(g.Gains)) }
	slices.SortStableFunc(groups, func(a, b Group) int {
		return cmp.Or(cmp.Compare(gainRisk(b), gainRisk(a)), cmp.Compare(len(b.Logins), len(a.Logins)))
	})
	return groups
}

// kept finds the revocations that take nothing away from somebody.
func (s *simulation) kept(people map[int64]person) []Kept {
	all := []Kept{}
	for _, g := range s.withoutReplacements(s.taken, s.after) {
		role := s.before.roles[g.RoleID]
		revoked, index := access.Reach(role), map[string]int{}
		users, _ := s.reached(g)
		for _, user := range users {
			p, known := people[user.ID]
			if !known || revoked.Empty() || !revoked.Beyond(p.after).Empty() {
				continue
			}
			ways := s.ways(p, revoked)
			key := fmt.Sprint(ways)
			if _, seen := index[key]; !seen {
				index[key] = len(all)
				all = append(all, Kept{Role: s.secrets.Role(role), Holder: s.holder(g), Through: ways})
			}
			all[index[key]].Logins = append(all[index[key]].Logins, s.secrets.Account(user))
		}
	}
	return all
}

// ways returns the sources that give a person all of some access or, failing that, a part of it.
func (s *simulation) ways(p person, kept access.Access) []Way {
	var whole, partial []Way
	for _, from := range p.sourcesAfter {
		way := Way{Kind: from.Kind, Name: from.Name}
		if from.Kind == access.FromRole {
			way.Name, way.Via = s.secrets.Role(from.role), s.secrets.Account(github.Account{Kind: github.Team, Name: from.Via})
		}
		if rest := kept.Beyond(from.Access); rest.Empty() || from.Kind == access.FromOwnership {
			whole = append(whole, way)
		} else if rest.Base != kept.Base || len(rest.Permissions) < len(kept.Permissions) {
			partial = append(partial, way)
		}
	}
	if whole == nil {
		whole = partial
	}
	slices.SortFunc(whole, func(a, b Way) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Via, b.Via))
	})
	return whole
}
