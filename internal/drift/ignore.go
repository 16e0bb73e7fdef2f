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

// IdleOptions returns the ignore options that matched nothing, as they are written on the command line.
func (r Report) IdleOptions() (idle []string) {
	for _, name := range r.options.Ignore.Roles {
		idle = append(idle, roleOption(name))
	}
	for _, g := range r.options.Ignore.Grants {
		idle = append(idle, g.option())
	}
	for _, c := range r.comparisons {
		idle = rbac.Without(idle, c.ignoring.matched)
	}
	return rbac.SortedSet(idle)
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

// ownerRole stands for ownership where a role's name is wanted: in an item, and in --ignore-user.
const ownerRole = "owner"

var ownership = rbac.Role{Name: ownerRole}

// ignoring is the ignore options as they apply to one organization.
type ignoring struct {
	// roles holds the roles that each name in an option has, now or in a state.
	roles map[string]org.Roles
	// matched holds the options that left something out, and shown what that was.
	matched, shown []string
}

// resolveIgnored looks up the roles of the options. It fails if a name is really a role's id.
func (c *comparison) resolveIgnored() error {
	all := append(slices.Concat(c.record.AllRoles(), c.named.AllRoles()), ownership)
	for _, p := range c.record.Places {
		if p.Target.Kind == org.OnRole {
			all = append(
				all,
				rbac.Role{Kind: rbac.Organization, ID: p.Target.ID, Name: c.record.Managers[p].Grant.Target.Name},
			)
		}
	}
	c.ignoring.roles = map[string]org.Roles{}
	names := slices.Clone(c.Ignore.Roles)
	for _, g := range c.Ignore.Grants {
		names = append(names, g.Role)
	}
	for i, name := range names {
		found := slices.DeleteFunc(
			slices.Clone(all),
			func(role rbac.Role) bool { return !rbac.SameName(role.Name, name) },
		)
		id, isID := org.AsID(name)
		if role, exists := all.ByID(id); isID && exists && len(found) == 0 {
			return fmt.Errorf("%s is the id of role %q, and the options take names", name, role.Name)
		}
		c.ignoring.roles[name] = found
		if i < len(c.Ignore.Roles) && len(found) > 0 && found[0].ID != 0 {
			c.ignoring.note(roleOption(name), c.Secrets.Role(found[0]))
		}
	}
	return nil
}

func (i *ignoring) note(option, shown string) {
	i.matched, i.shown = append(i.matched, option), append(i.shown, shown)
}

func (i *ignoring) names(name string, role rbac.Role) bool {
	return slices.ContainsFunc(i.roles[name], func(other rbac.Role) bool { return org.KeyOf(other) == org.KeyOf(role) })
}

func (c *comparison) ignoresRole(role rbac.Role) bool {
	return role.ID != 0 &&
		slices.ContainsFunc(c.Ignore.Roles, func(name string) bool { return c.ignoring.names(name, role) })
}

// ignoresGrant reports whether the options leave out a role of a place's holder, under the old name or the new.
func (c *comparison) ignoresGrant(role rbac.Role, p org.Place) (isIgnored bool) {
	holder := c.holderOf(p)
	for _, g := range c.Ignore.Grants {
		hadTheName := c.isRecorded(p) && rbac.SameName(g.Holder.Name, c.record.Managers[p].Grant.Holder.Name)
		isHolder := g.Holder.Kind == holder.Kind && (hadTheName || rbac.SameName(g.Holder.Name, holder.Name))
		if isHolder && c.ignoring.names(g.Role, role) {
			c.ignoring.note(g.option(), c.Secrets.Role(role)+"/"+c.show(holder))
			isIgnored = true
		}
	}
	return isIgnored || c.ignoresRole(role)
}
