package review

import (
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/github"
)

func (s *simulation) roleChanges() []RoleChange {
	changes := []RoleChange{}
	for _, d := range s.definitions {
		role := d.after
		if d.action == Delete {
			role = d.before
		}
		c := RoleChange{Role: s.role(role), Action: d.action, Address: d.address, Difference: s.difference(role.Kind, access.Reach(d.before), access.Reach(d.after))}
		if d.action != Create && d.before.Name != role.Name {
			c.PreviousName = new(s.secrets.Role(d.before))
		}
		if d.before.Description != role.Description {
			c.Description = new(s.secrets.Description(role))
		}
		changes = append(changes, c)
	}
	return changes
}

// withoutReplacements drops the grants that only pass between a role and its replacement.
// other is the world in which the grants do not exist.
func (s *simulation) withoutReplacements(grants []github.Grant, other world) []github.Grant {
	counterpart := map[int64]int64{}
	for _, d := range s.definitions {
		if d.action == Replace && d.after.Kind == access.Organization {
			counterpart[d.before.ID], counterpart[d.after.ID] = d.after.ID, d.before.ID
		}
	}
	return slices.DeleteFunc(slices.Clone(grants), func(g github.Grant) bool {
		g.RoleID = counterpart[g.RoleID]
		return other.grants[g]
	})
}

func (s *simulation) grantChanges() []GrantChange {
	changes := []GrantChange{}
	add := func(action Action, w world, grants []github.Grant) {
		for _, g := range grants {
			changes = append(changes, GrantChange{Action: action, Role: s.secrets.Role(w.roles[g.RoleID]), Holder: s.holder(g), Address: s.addresses[g]})
		}
	}
	add(Give, s.after, s.withoutReplacements(s.given, s.before))
	add(Take, s.before, s.withoutReplacements(s.taken, s.after))
	return changes
}

// undone lists the outside changes that the plan takes back.
func (s *simulation) undone() []Undone {
	planned := map[string]*input.Resource{}
	for _, c := range s.plan.Changes {
		if c.Writes {
			planned[c.After.Address] = c.After
		}
	}
	all := []Undone{}
	for _, drift := range s.plan.Drift {
		was, found := drift.Before, drift.After
		if !s.ours(was) || planned[was.Address] == nil {
			continue
		}
		will := planned[was.Address]
		note := func(change Outside, holder *Holder, attributes ...string) {
			all = append(all, Undone{Change: change, Role: s.role(was.Role), Holder: holder, Attributes: append([]string{}, attributes...), Address: was.Address})
		}
		switch {
		case was.Defines && found == nil:
			note(RoleDeleted, nil)
		case was.Defines:
			edited := slices.DeleteFunc(was.Role.Differences(found.Role), func(a string) bool { return !slices.Contains(will.Role.Differences(found.Role), a) })
			if len(edited) > 0 {
				note(RoleEdited, nil, edited...)
			}
		default:
			had, has, gets := holdersOf(was), holdersOf(found), holdersOf(will)
			if found != nil && found.Role.ID == 0 {
				clear(has)
			}
			sameRole := was.Role.ID == will.Role.ID || access.SameName(was.Role.Name, will.Role.Name)
			for _, holder := range was.Holders {
				if key := (accountKey{holder.Kind, holder.ID}); !has[key] && gets[key] && sameRole {
					note(GrantRemoved, new(s.named(holder)))
				}
			}
			for _, g := range s.taken {
				if has[holderOf(g)] && !had[holderOf(g)] && g.RoleID == was.Role.ID {
					note(GrantAdded, new(s.holder(g)))
				}
			}
		}
	}
	return all
}

func holdersOf(r *input.Resource) map[accountKey]bool {
	set := map[accountKey]bool{}
	if r != nil {
		for _, holder := range r.Holders {
			set[accountKey{holder.Kind, holder.ID}] = true
		}
	}
	return set
}
