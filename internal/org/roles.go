package org

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// Roles is a list of roles, in no order unless its source says so.
type Roles []rbac.Role

// Find returns the first role that matches.
func (rs Roles) Find(match func(rbac.Role) bool) (rbac.Role, bool) {
	if i := slices.IndexFunc(rs, match); i >= 0 {
		return rs[i], true
	}
	return rbac.Role{}, false
}

// ByID finds a role by its id.
func (rs Roles) ByID(id int64) (rbac.Role, bool) {
	return rs.Find(func(r rbac.Role) bool { return r.ID == id })
}

// Named returns the roles that a name can mean: those spelt exactly so, or else
// those that match in any letter case. An enterprise's role may share a name with the organization's.
func (rs Roles) Named(name string) Roles {
	if exact := group.Where(rs, func(r rbac.Role) bool { return r.Name == name }); len(exact) > 0 {
		return exact
	}
	return group.Where(rs, func(r rbac.Role) bool { return rbac.SameName(r.Name, name) })
}

// Custom returns the roles that the organization itself defines.
func (rs Roles) Custom() Roles {
	return group.Where(rs, func(r rbac.Role) bool { return r.Origin == rbac.Custom })
}

// Sorted returns the roles by name.
func (rs Roles) Sorted() Roles {
	return slices.SortedFunc(slices.Values(rs), func(a, b rbac.Role) int {
		return cmp.Or(strings.Compare(rbac.Fold(a.Name), rbac.Fold(b.Name)), cmp.Compare(a.ID, b.ID))
	})
}

// Suggest returns a sentence that offers the role a mistyped name may mean, or nothing.
func (rs Roles) Suggest(name string) string {
	if meant, titled := rbac.PredefinedTitled(name); titled {
		return rbac.DidYouMean(meant) + " GitHub's pages show a pre-defined role's title, which is not its name."
	}
	names := group.Map(rs, func(r rbac.Role) string { return r.Name })
	return rbac.DidYouMean(rbac.SuggestName(name, names))
}

// One returns the one role that a name means.
func (rs Roles) One(name string) (rbac.Role, error) {
	switch found := rs.Named(name).Sorted(); len(found) {
	case 0:
		return rbac.Role{}, rs.missing(name)
	case 1:
		return found[0], nil
	default:
		return rbac.Role{}, fmt.Errorf("the name %q fits more than one role: %d (%s) and %d (%s). Rename one of them",
			name, found[0].ID, found[0].Origin, found[1].ID, found[1].Origin)
	}
}

// Resolve finds a role by its id or its name. If the text could be either, the id wins, so every role can be named.
func (rs Roles) Resolve(reference string) (rbac.Role, error) {
	if id, err := strconv.ParseInt(reference, 10, 64); err == nil {
		if role, ok := rs.ByID(id); ok {
			return role, nil
		}
	}
	return rs.One(reference)
}

// RoleKey identifies a role. The two kinds may share a number.
type RoleKey struct {
	Kind rbac.Scope
	ID   int64
}

// KeyOf returns a role's identity.
func KeyOf(role rbac.Role) RoleKey { return RoleKey{Kind: role.Kind, ID: role.ID} }

// Access adds up what the roles give.
func (rs Roles) Access() rbac.Access {
	total := rbac.Access{Base: rbac.None}
	for _, role := range rs {
		total = total.Plus(rbac.RoleAccessWithUnlisted(role))
	}
	return total
}

// missing returns the error for a name that no role has.
func (rs Roles) missing(name string) error {
	id, isID := AsID(name)
	if role, found := rs.ByID(id); isID && found {
		return fmt.Errorf("%s is the id of role %q, and a name is wanted here. "+
			"Write that name, or refer to the role's name attribute", name, role.Name)
	}
	if isID {
		return fmt.Errorf(
			"%s looks like an id, and a name is wanted here. The organization has no role with that id or name; "+
				"the ghroles_organization_roles and ghroles_repository_roles data sources list both",
			name,
		)
	}
	return fmt.Errorf("the organization has no role %q.%s", name, rs.Suggest(name))
}

// HiddenRepositoryRoles is the note for an organization whose list of repository roles is withheld.
const HiddenRepositoryRoles = "Custom repository roles could not be read. " +
	"GitHub answers so on the Free and Team plans, which have none, " +
	"and also when the credentials lack the Custom repository roles permission. " +
	"With the Plan permission, the two can be told apart."
