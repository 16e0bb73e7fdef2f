package review

import (
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

// isLive reports whether the organization was read from GitHub, and not made up from the plan.
func isLive(o *org.Organization) bool { return o.Knows(org.RolesOf(access.Organization)) }

// needs returns the parts that the review of a plan takes. Each stage rests on those before it.
func needs(before *org.Organization, plan input.Plan) []org.Part {
	parts := append(org.AllHolders(before.Roles(access.Organization)), org.RolesOf(access.Organization), org.BasePermission, org.Owners)
	if len(before.Unread(parts)) > 0 {
		return parts
	}
	for _, c := range plan.Changes {
		if c.Writes && c.After.Role.Name != "" {
			for _, holder := range c.After.Holders {
				parts = append(parts, org.Lookup(holder))
			}
		}
	}
	if len(before.Unread(parts)) > 0 {
		return parts
	}
	f := predict(before, plan)
	affected := f.affectedRoles()
	for _, g := range slices.Concat(before.Grants(), f.Given) {
		if g.Kind == org.Team && g.HolderID > 0 && affected[g.RoleID] {
			parts = append(parts, org.MembersOf(g.HolderID))
		}
	}
	return parts
}

// fromPlan takes the organization to be what the plan's resources were.
func fromPlan(name string, plan input.Plan) *org.Organization {
	o := org.New(name)
	for _, c := range plan.Changes {
		if c.Before != nil && c.Before.Defines {
			o.PutRole(c.Before.Role)
		}
	}
	for _, c := range plan.Changes {
		if c.Before == nil {
			continue
		}
		for _, holder := range c.Before.Holders {
			o.PutAccount(holder)
		}
		for _, g := range c.Before.Grants() {
			named := access.Role{ID: g.RoleID}
			if g.RoleID == c.Before.Role.ID {
				named = c.Before.Role
			}
			assumeRole(o, named)
			o.Give(g)
		}
	}
	return o
}

// assumeRole adds a role that is known by name only. Unless it is a pre-defined one, it is opaque.
func assumeRole(o *org.Organization, named access.Role) {
	if _, known := o.Role(org.RoleKey{Kind: access.Organization, ID: named.ID}); known {
		return
	}
	role, predefined := access.PredefinedRole(named.Name)
	if !predefined {
		role = access.Role{Kind: access.Organization, Name: named.Name, Base: access.None}
	}
	role.ID = named.ID
	o.PutRole(role)
}

// isOpaque reports whether nothing is known of what a role allows.
func isOpaque(role access.Role) bool { return role.Origin == "" }
