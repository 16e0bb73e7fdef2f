package rbac

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
)

// Rule names a way in which a role can be wrong. Its text is a diagnostic's summary.
type Rule string

// The rules.
const (
	InvalidBaseRole    Rule = "Invalid base role"
	InvalidPermission  Rule = "Invalid permission"
	UnknownPermission  Rule = "Unknown permission"
	NeedsBaseRole      Rule = "Repository permission needs a base role"
	AlreadyIncluded    Rule = "Permission already included in the base role"
	NeedsHigherBase    Rule = "Permission needs a higher base role"
	OrganizationScoped Rule = "Organization permission in a repository role"
)

// Violation is one broken rule, with the fix.
type Violation struct {
	Rule Rule
	// Permission is the one at fault, unless the rule is InvalidBaseRole.
	Permission string
	// Warning is set when GitHub may well accept the role.
	Warning bool
	Detail  string
}

// Draft is a role in a configuration, as far as Terraform knows its values.
type Draft struct {
	Kind Scope
	// Base is the base role as the user wrote it, or nil while Terraform does not know the value.
	Base        *string
	Permissions []string
}

// Check returns every rule that the draft breaks.
func (c Catalog) Check(d Draft) []Violation {
	var found []Violation
	var base BaseRole
	if d.Base != nil {
		var err error
		if base, err = parseBaseRoleOf(d.Kind, *d.Base); err != nil {
			found = append(found, Violation{Rule: InvalidBaseRole, Detail: err.Error() + "."})
		}
	}
	for _, name := range SortedSet(d.Permissions) {
		if v, broken := c.checkPermission(d.Kind, base, name); broken {
			found = append(found, v)
		}
	}
	return found
}

// parseBaseRoleOf parses the base role of a custom role of the given kind.
func parseBaseRoleOf(kind Scope, text string) (BaseRole, error) {
	isRefused := func(base BaseRole) bool { return kind == Repository && (base == None || base == Admin) }
	base, err := parseAmong(slices.DeleteFunc(slices.Clone(baseRoles), isRefused), text)
	if err != nil {
		return "", err
	}
	if isRefused(base) {
		return "", fmt.Errorf("%q cannot be the base role of a repository role. "+
			"Use read, triage, moderate, write or maintain, and add the permissions it lacks", text)
	}
	return base, nil
}

var identifier = regexp.MustCompile(`^[a-z0-9_]+$`)

// CheckName reports a permission that the catalog lacks. That is only a warning if the name could be a new
// permission, and the organization's own lists were not read.
func (c Catalog) CheckName(kind Scope, name string) (Violation, bool) {
	if _, ok := c.Lookup(name); ok {
		return Violation{}, false
	}
	v := Violation{Rule: UnknownPermission, Permission: name}
	hint := DidYouMean(c.Suggest(kind, name))
	known, inBuiltin := builtin.Lookup(name)
	// A repository role draws on the list of repository permissions, and an organization role on both lists.
	listsAreLive := c.IsLive(Repository) && (kind == Repository || c.IsLive(Organization))
	switch {
	case !identifier.MatchString(name):
		v.Rule = InvalidPermission
		v.Detail = fmt.Sprintf("%q is not a permission identifier: those are lower case with underscores.%s",
			name, hint)
	case inBuiltin:
		v.Detail = fmt.Sprintf("The organization's list of %s permissions lacks %q. "+
			"Its plan or server version may not offer it; remove it.", known.Scope, name)
	case listsAreLive:
		v.Detail = fmt.Sprintf("The organization has no permission %q.%s "+
			"The ghroles_permissions data source lists those it has.", name, hint)
	default:
		v.Warning = true
		v.Detail = fmt.Sprintf("%q is not in the provider's catalog.%s If it is newer than the catalog it still "+
			"works: a plan checks it against the organization's own lists.", name, hint)
	}
	return v, true
}

// checkPermission returns the rule, if any, that one permission of a role breaks.
// The base role is empty if it is invalid, or if Terraform does not know it yet.
func (c Catalog) checkPermission(kind Scope, base BaseRole, name string) (Violation, bool) {
	p, ok := c.Lookup(name)
	if !ok {
		return c.CheckName(kind, name)
	}
	if p.Scope == Organization && kind == Repository {
		detail := fmt.Sprintf("%q is an organization permission, and a repository role holds repository "+
			"permissions only. Move it to a ghroles_organization_role.", name)
		return Violation{Rule: OrganizationScoped, Permission: name, Detail: detail}, true
	}
	if p.Scope == Organization || base == "" {
		return Violation{}, false
	}
	return p.checkAgainst(base)
}

// checkAgainst returns the rule, if any, that is broken by adding a repository permission to a base role.
func (p Permission) checkAgainst(base BaseRole) (Violation, bool) {
	v := Violation{Permission: p.Name}
	hasNoBase := base == None
	documented := p.Evidence == Documented
	switch {
	case hasNoBase:
		v.Rule = NeedsBaseRole
		v.Detail = fmt.Sprintf("%q is a repository permission, so the role needs a base role. Set base_role = %q, "+
			"which then applies to every repository, or remove the permission.", p.Name, cmp.Or(p.NeedsBase, Read))
	case !base.Covers(p.NeedsBase):
		v.Rule = NeedsHigherBase
		v.Detail = fmt.Sprintf("%q cannot be added to base role %q. Set base_role = %q, or remove the permission.",
			p.Name, base, p.NeedsBase)
	case p.IncludedIn(base) && documented:
		v.Rule = AlreadyIncluded
		v.Detail = fmt.Sprintf("Base role %q already includes %q. GitHub's web page does not offer it there, and "+
			"its API may keep or drop it. Remove it from permissions; holders keep it.", base, p.Name)
	case p.IncludedIn(base):
		v.Rule = AlreadyIncluded
		v.Warning = true
		v.Detail = fmt.Sprintf("Base role %q probably includes %q, though GitHub does not document it. "+
			"If GitHub refuses the role, remove it from permissions.", base, p.Name)
	default:
		return Violation{}, false
	}
	return v, true
}

// NearestValid returns the role without what the rules refuse, and the violations that it corrected.
// It never widens the role: it removes permissions, and lowers a repository role's base role from admin.
func (c Catalog) NearestValid(role Role) (Role, []Violation) {
	var corrected []Violation
	if role.Kind == Repository && role.Base == Admin {
		role.Base = Maintain
		corrected = append(corrected, Violation{Rule: InvalidBaseRole})
	}
	draft := Draft{Kind: role.Kind, Base: new(string(role.Base)), Permissions: role.Permissions}
	for _, v := range c.Check(draft) {
		if v.Warning || v.Rule == InvalidBaseRole {
			continue
		}
		role.Permissions = Without(role.Permissions, []string{v.Permission})
		corrected = append(corrected, v)
	}
	return role, corrected
}
