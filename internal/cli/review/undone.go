package review

import (
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

// undone lists the outside changes that the plan takes back.
func (a assessment) undone(plan input.Plan) []Undone {
	planned := map[string]*input.Resource{}
	for _, c := range plan.Changes {
		if c.Writes {
			planned[c.After.Address] = c.After
		}
	}
	all := []Undone{}
	for _, drift := range plan.Drift {
		if drift.Before == nil || planned[drift.Before.Address] == nil {
			continue
		}
		h := history{recorded: drift.Before, found: drift.After, planned: planned[drift.Before.Address]}
		if h.recorded.Defines {
			all = append(all, a.undoneEdits(h)...)
		} else {
			all = append(all, a.undoneGrants(h)...)
		}
	}
	return all
}

// history is a resource as state had it, as the refresh found it (nil if gone), and as the apply leaves it.
type history struct{ recorded, found, planned *input.Resource }

func (a assessment) undo(h history, change Outside, holder *Holder, attributes ...string) Undone {
	return Undone{Change: change, Role: a.role(h.recorded.Role), Holder: holder, Attributes: append([]string{}, attributes...), Address: h.recorded.Address}
}

func (a assessment) undoneEdits(h history) []Undone {
	if h.found == nil {
		return []Undone{a.undo(h, RoleDeleted, nil)}
	}
	written := h.planned.Role.Differences(h.found.Role)
	edited := slices.DeleteFunc(h.recorded.Role.Differences(h.found.Role), func(attribute string) bool { return !slices.Contains(written, attribute) })
	if len(edited) == 0 {
		return nil
	}
	return []Undone{a.undo(h, RoleEdited, nil, edited...)}
}

func (a assessment) undoneGrants(h history) (all []Undone) {
	had, has, gets := holdersOf(h.recorded), holdersOf(h.found), holdersOf(h.planned)
	// Without a role id, state only remembers a holder whose grant is gone.
	if h.found != nil && h.found.Role.ID == 0 {
		clear(has)
	}
	sameRole := h.recorded.Role.ID == h.planned.Role.ID || access.SameName(h.recorded.Role.Name, h.planned.Role.Name)
	for _, holder := range h.recorded.Holders {
		if sameRole && !has[holder.Key()] && gets[holder.Key()] {
			all = append(all, a.undo(h, GrantRemoved, new(a.named(holder))))
		}
	}
	for _, g := range a.Taken {
		if g.RoleID == h.recorded.Role.ID && has[g.Holder()] && !had[g.Holder()] {
			all = append(all, a.undo(h, GrantAdded, new(a.holder(g))))
		}
	}
	return all
}

func holdersOf(r *input.Resource) map[org.AccountKey]bool {
	set := map[org.AccountKey]bool{}
	if r != nil {
		for _, holder := range r.Holders {
			set[holder.Key()] = true
		}
	}
	return set
}
