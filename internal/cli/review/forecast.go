package review

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

// forecast is an organization before and after a plan. What does not exist yet has a negative id.
type forecast struct {
	before, after *org.Organization
	org.Difference

	definitions []definition
	// addresses holds the resource that gives or takes a grant.
	addresses map[org.Grant]string
	// undecided holds the resources with arguments that only the apply will know.
	undecided []*input.Resource
	invented  map[inventedKey]int64
}

// definition is a planned change to a role of either kind. A side that does not exist is zero.
type definition struct {
	action        Action
	before, after access.Role
	address       string
}

type inventedKey struct{ kind, folded string }

const unknownName = "(known after apply)"

// predict applies a plan to a copy of the organization, the way the provider would.
func predict(before *org.Organization, plan input.Plan) *forecast {
	f := &forecast{before: before, after: before.Copy(), addresses: map[org.Grant]string{}, invented: map[inventedKey]int64{}}
	var assignments []input.Change
	for _, c := range plan.Changes {
		if c.Writes && len(unknownArguments(c.After)) > 0 {
			f.undecided = append(f.undecided, c.After)
		}
		switch {
		case !c.Resource().Defines:
			assignments = append(assignments, c)
		case c.Writes || c.Deletes:
			f.define(c)
		}
	}
	f.assign(assignments)
	f.Difference = org.Compare(f.before, f.after)
	return f
}

// invent returns the id that stands for something that has none yet.
func (f *forecast) invent(kind, name string) int64 {
	key := inventedKey{kind, access.Fold(name)}
	if f.invented[key] == 0 {
		f.invented[key] = -int64(len(f.invented) + 1)
	}
	return f.invented[key]
}

func actionOf(c input.Change) Action {
	switch {
	case c.Before == nil:
		return Create
	case !c.Writes:
		return Delete
	case c.Deletes:
		return Replace
	}
	return Update
}

func (f *forecast) define(c input.Change) {
	d := definition{action: actionOf(c), address: c.Resource().Address}
	if c.Before != nil {
		d.before = c.Before.Role
		if live, found := f.before.Role(org.KeyOf(d.before)); found {
			d.before = live
		}
	}
	if c.Deletes {
		f.after.DeleteRole(org.KeyOf(d.before))
	}
	if c.Writes {
		d.after = f.plannedRole(c, d.before)
		f.after.PutRole(d.after)
	}
	f.definitions = append(f.definitions, d)
}

// plannedRole keeps of the old role what is unknown in the new: that is a finding of its own, and no loss.
func (f *forecast) plannedRole(c input.Change, old access.Role) access.Role {
	role := c.After.Role
	role.Name = cmp.Or(role.Name, unknownName)
	if role.ID == 0 {
		role.ID = f.invent("planned role", c.After.Address)
	}
	if slices.Contains(c.After.Unknown, "base_role") && c.Before != nil {
		role.Base = old.Base
	}
	if slices.Contains(c.After.Unknown, "permissions") {
		role.Permissions = access.SortedSet(slices.Concat(role.Permissions, old.Permissions))
	}
	return role
}

// assign gives first, because the provider never revokes a grant that some resource still wants.
func (f *forecast) assign(changes []input.Change) {
	wanted := map[org.Grant]bool{}
	for _, c := range changes {
		for _, g := range f.wantedBy(c) {
			wanted[g] = true
			roleExists := f.after.RoleOf(g).ID != 0
			if c.Writes && roleExists && !f.after.Has(g) {
				f.after.Give(g)
				f.addresses[g] = c.After.Address
			}
		}
	}
	for _, c := range changes {
		for _, g := range released(c) {
			if !wanted[g] {
				f.after.Revoke(g)
				f.addresses[g] = c.Before.Address
			}
		}
	}
}

// wantedBy returns the grants that a resource holds after the apply, as far as they are known.
func (f *forecast) wantedBy(c input.Change) (grants []org.Grant) {
	switch {
	case c.After == nil || c.After.Role.Name == "":
		return nil
	case !c.Writes:
		return c.After.Grants()
	}
	role := f.roleFor(c.After.Role)
	for _, holder := range c.After.Holders {
		grants = append(grants, f.accountFor(holder).GrantOf(role))
	}
	return grants
}

func (f *forecast) roleFor(named access.Role) int64 {
	if named.ID == 0 {
		// A role that the plan creates has the lower id, and wins over an enterprise's of the same name.
		if role, found := f.after.Roles(access.Organization).Find(func(r access.Role) bool { return access.SameName(r.Name, named.Name) }); found {
			return role.ID
		}
		named.ID = f.invent("role", named.Name)
	}
	if _, existed := f.before.Role(org.KeyOf(named)); !existed {
		assumeRole(f.after, named)
	}
	return named.ID
}

// accountFor gives a holder its id and its present name, where those can be known.
func (f *forecast) accountFor(holder org.Account) org.Account {
	if known, found := f.after.Account(holder.Key()); found {
		return known
	}
	if isLive(f.before) {
		if known, found := f.after.AccountNamed(holder.Kind, holder.Name); found && holder.ID == 0 {
			return known
		}
		holder.ID = 0
	}
	if holder.ID == 0 {
		holder.ID = f.invent(string(holder.Kind), holder.Name)
	}
	f.after.Admit(holder)
	return holder
}

// released returns the grants that a change gives up for certain.
func released(c input.Change) []org.Grant {
	if c.Before == nil || !c.Writes && !c.Deletes {
		return nil
	}
	if c.After == nil {
		return c.Before.Grants()
	}
	return slices.DeleteFunc(c.Before.Grants(), func(g org.Grant) bool {
		letsGo := !c.Deletes && c.After.Exclusive && !slices.Contains(c.After.Governs, g.Kind) && !slices.Contains(c.Before.Strays, g)
		mayKeep := slices.ContainsFunc(c.After.Unknown, func(argument string) bool {
			return argument == "role" || strings.HasPrefix(argument, string(g.Kind))
		})
		return letsGo || mayKeep
	})
}

// unknownArguments leaves out a role's name, which gives no access.
func unknownArguments(r *input.Resource) []string {
	unknown := access.Without(r.Unknown, []string{"name"})
	if r.Org.ID == 0 {
		unknown = append(unknown, "organization")
	}
	return unknown
}

// affectedRoles returns the organization roles whose holders or definition change.
func (f *forecast) affectedRoles() map[int64]bool {
	roles := map[int64]bool{}
	for _, g := range slices.Concat(f.Given, f.Taken) {
		roles[g.RoleID] = true
	}
	for _, d := range f.definitions {
		for _, role := range []access.Role{d.before, d.after} {
			roles[role.ID] = roles[role.ID] || role.Kind == access.Organization
		}
	}
	return roles
}
