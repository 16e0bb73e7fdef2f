package drift

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Ignore is what a comparison leaves out. Names are as they are now, or as a state has them.
type Ignore struct {
	Roles  []string
	Grants []IgnoredGrant
}

// IgnoredGrant is one role of one team or user or, without a holder, of anybody.
type IgnoredGrant struct {
	Role   string
	Holder org.Account
}

func (i Ignore) all() []IgnoredGrant {
	return append(group.Map(i.Roles, func(role string) IgnoredGrant { return IgnoredGrant{Role: role} }), i.Grants...)
}

// option returns the option that ignores the grant.
func (g IgnoredGrant) option() string {
	if g.Holder.Kind == "" {
		return fmt.Sprintf("--ignore-role %q", g.Role)
	}
	return fmt.Sprintf("--ignore-%s %q", g.Holder.Kind, g.Role+"/"+g.Holder.Name)
}

// IdleOptions returns the ignore options that matched nothing, as they are written on the command line.
func (r Report) IdleOptions() []string {
	idle := group.Map(r.options.Ignore.all(), IgnoredGrant.option)
	for _, c := range r.comparisons {
		idle = rbac.Without(idle, c.ignoring.matched)
	}
	return rbac.SortedSet(idle)
}

// ParseGrant reads ROLE/NAME. A role's name may hold a slash.
func ParseGrant(kind org.HolderKind, text string) (IgnoredGrant, error) {
	slash := strings.LastIndex(text, "/")
	if slash <= 0 {
		const wrong = "%q is not a role and a %s with a slash between them, such as all_repo_admin/ops"
		return IgnoredGrant{}, fmt.Errorf(wrong, text, kind)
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
	roles map[string][]org.RoleKey
	// matched holds the options that left something out, and shown what that was.
	matched, shown []string
}

// resolveIgnored looks up the roles of the options. It fails if a name is really a role's id.
func (c *comparison) resolveIgnored() error {
	all := append(slices.Concat(c.record.AllRoles(), c.named.AllRoles()), ownership)
	for _, p := range c.record.Places {
		if p.Target.Kind == org.OnRole {
			recorded := c.record.Managers[p].Grant.Target.Name
			all = append(all, rbac.Role{Kind: rbac.Organization, ID: p.Target.ID, Name: recorded})
		}
	}
	c.ignoring.roles = map[string][]org.RoleKey{}
	for _, g := range c.Ignore.all() {
		found := group.Where(all, func(role rbac.Role) bool { return rbac.SameName(role.Name, g.Role) })
		id, isID := org.AsID(g.Role)
		if role, exists := all.ByID(id); isID && exists && len(found) == 0 {
			return fmt.Errorf("%s is the id of role %q, and the options take names", g.Role, role.Name)
		}
		c.ignoring.roles[g.Role] = group.Map(found, org.KeyOf)
		if g.Holder.Kind == "" && len(found) > 0 && found[0].ID != 0 {
			c.ignoring.note(g, c.Secrets.Role(found[0]))
		}
	}
	return nil
}

func (i *ignoring) note(g IgnoredGrant, shown string) {
	i.matched, i.shown = append(i.matched, g.option()), append(i.shown, shown)
}

func (i *ignoring) names(name string, role rbac.Role) bool {
	return slices.Contains(i.roles[name], org.KeyOf(role))
}

func (c *comparison) comparesRole(role rbac.Role) bool {
	isNamed := func(name string) bool { return c.ignoring.names(name, role) }
	return role.ID == 0 || !slices.ContainsFunc(c.Ignore.Roles, isNamed)
}

// ignoresGrant reports whether the options leave out a role of a place's holder, under the old name or the new.
func (c *comparison) ignoresGrant(role rbac.Role, p org.Place) (isIgnored bool) {
	holder := c.holderOf(p)
	for _, g := range c.Ignore.Grants {
		hadTheName := c.isRecorded(p) && rbac.SameName(g.Holder.Name, c.record.Managers[p].Grant.Holder.Name)
		isHolder := g.Holder.Kind == holder.Kind && (hadTheName || rbac.SameName(g.Holder.Name, holder.Name))
		if isHolder && c.ignoring.names(g.Role, role) {
			c.ignoring.note(g, c.Secrets.Role(role)+"/"+c.show(holder))
			isIgnored = true
		}
	}
	return isIgnored || !c.comparesRole(role)
}
