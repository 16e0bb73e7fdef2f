package review

import (
	"context"
	"maps"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/github"
)

// definition is a planned change to a role of either kind. A side that does not exist is zero.
type definition struct {
	action        Action
	before, after access.Role
	address       string
}

// applyPlan works out the world after the apply, the way the provider would make it.
func (s *simulation) applyPlan(ctx context.Context) error {
	s.after = world{roles: maps.Clone(s.before.roles), grants: maps.Clone(s.before.grants)}
	var assignments []input.Change
	for _, c := range s.plan.Changes {
		if !s.ours(c.Before) {
			c.Before, c.Deletes = nil, false
		}
		if !s.ours(c.After) {
			c.After, c.Writes = nil, false
		}
		if c.Writes {
			s.noteUnknowns(c.After)
		}
		if r := c.Resource(); r != nil && !r.Defines {
			assignments = append(assignments, c)
		} else if c.Writes || c.Deletes {
			s.define(c)
		}
	}

	// The provider never revokes a grant that some resource still wants.
	wanted := map[github.Grant]bool{}
	for _, c := range assignments {
		grants, err := s.wantedBy(ctx, c)
		if err != nil {
			return err
		}
		for _, g := range grants {
			if wanted[g] = true; c.Writes && !s.after.grants[g] {
				s.after.grants[g], s.addresses[g] = true, c.After.Address
			}
		}
	}
	for _, c := range assignments {
		for _, g := range released(c) {
			if !wanted[g] {
				delete(s.after.grants, g)
				s.addresses[g] = c.Before.Address
			}
		}
	}
	maps.DeleteFunc(s.after.grants, func(g github.Grant, _ bool) bool { return s.after.roles[g.RoleID].ID == 0 })
	s.given, s.taken = s.beyond(s.after, s.before), s.beyond(s.before, s.after)
	return nil
}

func (s *simulation) define(c input.Change) {
	d := definition{action: Update, address: c.Resource().Address}
	if c.Before != nil {
		d.before = c.Before.Role
		if live, found := s.before.roles[d.before.ID]; found && d.before.Kind == access.Organization {
			d.before = live
		}
	}
	if c.Writes {
		d.after = c.After.Role
		if d.after.ID == 0 {
			d.after.ID = s.invent("planned role", d.address)
		}
		// What is unknown is a finding of its own, and is not reported as a loss.
		if slices.Contains(c.After.Unknown, "base_role") && c.Before != nil {
			d.after.Base = d.before.Base
		}
		if slices.Contains(c.After.Unknown, "permissions") {
			d.after.Permissions = access.SortedSet(slices.Concat(d.after.Permissions, d.before.Permissions))
		}
		if d.after.Name == "" {
			d.after.Name = unknownName
		}
	}
	switch {
	case c.Before == nil:
		d.action = Create
	case !c.Writes:
		d.action = Delete
	case c.Deletes:
		d.action = Replace
	}
	s.definitions = append(s.definitions, d)
	if c.Resource().Role.Kind != access.Organization {
		return
	}
	if c.Deletes {
		delete(s.after.roles, d.before.ID)
		s.roleAddresses[d.before.ID] = d.address
	}
	if c.Writes {
		s.after.roles[d.after.ID], s.roleAddresses[d.after.ID] = d.after, d.address
	}
}

const unknownName = "(known after apply)"

// wantedBy returns the grants that a resource holds after the apply, as far as they are known.
func (s *simulation) wantedBy(ctx context.Context, c input.Change) (grants []github.Grant, err error) {
	switch {
	case c.After == nil || c.After.Role.Name == "":
		return nil, nil
	case !c.Writes:
		return c.After.Grants(), nil
	}
	role := s.roleFor(c.After.Role)
	for _, holder := range c.After.Holders {
		if holder, err = s.accountFor(ctx, holder); err != nil {
			return nil, err
		}
		grants = append(grants, holder.GrantOf(role))
	}
	return grants, nil
}

func (s *simulation) roleFor(named access.Role) int64 {
	if named.ID == 0 {
		named.ID = s.invent("role", named.Name)
		// A role that the plan creates has the lower id, and wins over an enterprise's of the same name.
		for _, id := range slices.Sorted(maps.Keys(s.after.roles)) {
			if access.SameName(s.after.roles[id].Name, named.Name) {
				return id
			}
		}
	}
	if _, deleted := s.roleAddresses[named.ID]; !deleted {
		s.assumeRole(s.after, named)
	}
	return named.ID
}

// accountFor gives a holder its id and its present name, where those can be known.
func (s *simulation) accountFor(ctx context.Context, holder github.Account) (github.Account, error) {
	if known, ok := s.accounts[accountKey{holder.Kind, holder.ID}]; ok {
		return known, nil
	}
	if s.live != nil {
		live, found, err := s.live.AccountByID(ctx, holder.Kind, holder.ID)
		if err == nil && holder.ID == 0 {
			live, found, err = s.live.AccountByName(ctx, holder.Kind, holder.Name)
		}
		if err != nil {
			return holder, err
		}
		if holder.ID = 0; found {
			holder = live
		}
	}
	if holder.ID == 0 {
		holder.ID = s.invent(string(holder.Kind), holder.Name)
	}
	s.know(holder)
	return holder, nil
}

// released returns the grants that a change gives up for certain.
func released(c input.Change) []github.Grant {
	if c.Before == nil || !c.Writes && !c.Deletes {
		return nil
	}
	return slices.DeleteFunc(c.Before.Grants(), func(g github.Grant) bool {
		if c.After == nil {
			return false
		}
		letsGo := !c.Deletes && c.After.Exclusive && !slices.Contains(c.After.Governs, g.Kind) && !slices.Contains(c.Before.Strays, g)
		mayKeep := slices.ContainsFunc(c.After.Unknown, func(argument string) bool {
			return argument == "role" || strings.HasPrefix(argument, string(g.Kind))
		})
		return letsGo || mayKeep
	})
}

func (s *simulation) noteUnknowns(r *input.Resource) {
	unknown := access.Without(r.Unknown, []string{"name"})
	if r.Org.ID == 0 {
		unknown = append(unknown, "organization")
	}
	if len(unknown) == 0 {
		return
	}
	f := Finding{Kind: Unknown, Risk: access.High, Address: r.Address}
	if r.Role.Name != "" {
		f.Role = new(s.role(r.Role))
	}
	for _, argument := range unknown {
		f.Reasons = append(f.Reasons, unknownItem(argument, "Its "+argument, "unknown until apply, so it could give any access"))
	}
	s.unknowns = append(s.unknowns, f)
}

func unknownItem(id, label, reason string) access.Item {
	return access.Item{ID: "unknown:" + id, Label: label, Risk: access.High, Reason: reason}
}
