package drift

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Ignore is what a comparison leaves out. Names are as they are now, or as a state has them.
type Ignore struct {
	Roles  []string
	Grants []IgnoredGrant
}

// IgnoredGrant is one role of one team or user.
type IgnoredGrant struct {
	Role   string
	Holder org.Account
}

// option returns the option that ignores the grant.
func (g IgnoredGrant) option() string {
	return fmt.Sprintf("--ignore-%s %q", g.Holder.Kind, g.Role+"/"+g.Holder.Name)
}

func roleOption(name string) string { return fmt.Sprintf("--ignore-role %q", name) }

// options returns each option once.
func (i Ignore) options() (all []string) {
	for _, name := range i.Roles {
		all = append(all, roleOption(name))
	}
	for _, g := range i.Grants {
		all = append(all, g.option())
	}
	return rbac.SortedSet(all)
}

// ParseGrant reads ROLE/NAME. A role's name may hold a slash.
func ParseGrant(kind org.HolderKind, text string) (IgnoredGrant, error) {
	slash := strings.LastIndex(text, "/")
	if slash <= 0 {
		return IgnoredGrant{}, fmt.Errorf(
			"%q is not a role and a %s with a slash between them, such as all_repo_admin/ops",
			text,
			kind,
		)
	}
	holder := org.Account{Kind: kind, Name: text[slash+1:]}
	return IgnoredGrant{Role: text[:slash], Holder: holder}, kind.CheckName(holder.Name)
}

// rolesNamed returns the roles that have the given name, now or in a state. It fails if the name is really a role's id.
func (c *comparison) rolesNamed(name string) (org.Roles, error) {
	all := c.liveRoles()
	for _, r := range c.resources {
		all = append(all, r.Role)
	}
	found := slices.DeleteFunc(slices.Clone(all), func(role rbac.Role) bool { return !rbac.SameName(role.Name, name) })
	if id, isID := org.AsID(name); isID && len(found) == 0 {
		if role, exists := all.ByID(id); exists {
			return nil, fmt.Errorf("%s is the id of role %q, and the options take names", name, role.Name)
		}
	}
	return found, nil
}

// ignore drops roles and grants from both the live organization and the resources.
func (c *comparison) ignore(ignore Ignore) error {
	for _, g := range ignore.Grants {
		roles, err := c.rolesNamed(g.Role)
		if err != nil {
			return err
		}
		for _, role := range roles {
			c.ignoreGrant(role, g)
		}
	}
	// All names are looked up first, since two options may name one role.
	var dropped org.Roles
	for _, name := range ignore.Roles {
		roles, err := c.rolesNamed(name)
		if err != nil {
			return err
		}
		c.matched[roleOption(name)] = len(roles) > 0
		dropped = append(dropped, roles...)
	}
	for _, role := range dropped {
		key := org.KeyOf(role)
		c.live.DeleteRole(key)
		c.resources = slices.DeleteFunc(c.resources, func(r roleResource) bool { return org.KeyOf(r.Role) == key })
		c.ignored = append(c.ignored, c.secrets.Role(role))
	}
	return nil
}

// isIgnoredRole reports whether --ignore-role has dropped one of the organization's roles.
func (c *comparison) isIgnoredRole(role rbac.Role) bool {
	_, remains := c.live.Role(org.KeyOf(role))
	return !remains
}

// ignoreGrant drops one holder's grant of a role. A holder who was renamed is found by the old name or the new.
func (c *comparison) ignoreGrant(role rbac.Role, g IgnoredGrant) {
	named := g.Holder
	drop := func(holder org.Account) {
		c.matched[g.option()] = true
		c.live.Revoke(holder.GrantOf(role.ID))
		c.ignored = append(c.ignored, c.secrets.Role(role)+"/"+c.secrets.Account(c.whole, holder))
	}
	live, _ := c.live.AccountNamed(named.Kind, named.Name)
	if role.Kind == rbac.Organization && c.live.Has(live.GrantOf(role.ID)) {
		drop(live)
	}
	for i, r := range c.resources {
		if org.KeyOf(r.Role) != org.KeyOf(role) {
			continue
		}
		var kept []org.Account
		for _, holder := range r.Holders {
			hadTheName := holder.Kind == named.Kind && rbac.SameName(holder.Name, named.Name)
			hasTheName := holder.Key() == live.Key()
			if hadTheName || hasTheName {
				drop(holder)
			} else {
				kept = append(kept, holder)
			}
		}
		c.resources[i].Holders = kept
	}
}

// ignorePerson leaves out a role that comes to a user by a team or as an owner, if --ignore-user names the two.
// It reports whether it did. shownRole is the role's name as the report may have it.
func (c *comparison) ignorePerson(role, shownRole string, user org.Account) bool {
	isIgnored := false
	for _, g := range c.ignoredGrants {
		if g.Holder.Kind == org.User && rbac.SameName(g.Holder.Name, user.Name) && rbac.SameName(g.Role, role) {
			c.matched[g.option()] = true
			isIgnored = true
		}
	}
	if isIgnored {
		c.ignored = append(c.ignored, shownRole+"/"+c.secrets.Account(c.whole, user))
	}
	return isIgnored
}
