package rbac

import (
	_ "embed"
	"maps"
	"slices"
	"strings"
)

// Scope says what a permission acts on, and names the two kinds of custom role.
type Scope string

// The two scopes.
const (
	Organization Scope = "organization"
	Repository   Scope = "repository"
)

// Scopes lists both scopes.
var Scopes = []Scope{Organization, Repository}

// Evidence says how sure it is that a base role includes a permission.
type Evidence string

// The degrees of evidence.
const (
	Documented Evidence = "documented"
	Uncertain  Evidence = "uncertain"
	Unknown    Evidence = "unknown"
)

// Permission is one fine-grained permission.
type Permission struct {
	Name  string
	Scope Scope
	Group string
	Label string
	// IncludedFrom is the lowest base role that includes the permission, or empty if no source names one.
	IncludedFrom BaseRole
	// Evidence says how sure IncludedFrom is.
	Evidence Evidence
	// NeedsBase is the lowest base role that the permission can be added to, or empty if any will do.
	NeedsBase BaseRole
}

// IncludedIn reports whether a base role already gives the permission. Admin gives every repository permission.
func (p Permission) IncludedIn(base BaseRole) bool {
	if p.Scope != Repository {
		return false
	}
	if p.IncludedFrom == "" {
		return base == Admin
	}
	return base.Covers(p.IncludedFrom)
}

// Catalog is a set of permissions: the embedded ones, or an organization's own.
type Catalog struct {
	byName map[string]Permission
	// live lists the scopes whose permissions come from an organization's own list.
	live []Scope
}

//go:embed permissions.tsv
var permissionsTable string

var builtin = func() Catalog {
	c := Catalog{byName: map[string]Permission{}}
	for _, row := range rows(permissionsTable) {
		c.byName[row["name"]] = Permission{
			Name:         row["name"],
			Scope:        Scope(row["scope"]),
			Group:        row["group"],
			Label:        row["label"],
			IncludedFrom: BaseRole(row["included_from"]),
			Evidence:     Evidence(row["inclusion_evidence"]),
			NeedsBase:    BaseRole(row["needs_base"]),
		}
	}
	return c
}()

// Builtin returns the catalog embedded in the binary.
func Builtin() Catalog { return builtin }

// WithLive returns a catalog in which an organization's own list decides what
// exists in one scope. Only the names and labels of listed are read.
func (c Catalog) WithLive(scope Scope, listed []Permission) Catalog {
	next := Catalog{byName: maps.Clone(c.byName), live: append(slices.Clone(c.live), scope)}
	maps.DeleteFunc(next.byName, func(_ string, p Permission) bool { return p.Scope == scope })
	for _, offered := range listed {
		p, known := builtin.byName[offered.Name]
		if !known || p.Scope != scope {
			p = Permission{Name: offered.Name, Scope: scope, Label: offered.Label, Evidence: Unknown}
		}
		next.byName[offered.Name] = p
	}
	return next
}

// WithNewer returns a catalog that also has the permissions that only other has.
func (c Catalog) WithNewer(other Catalog) Catalog {
	next := Catalog{byName: maps.Clone(other.byName)}
	maps.Copy(next.byName, c.byName)
	return next
}

// IsLive reports whether an organization's own list decides what exists in scope.
func (c Catalog) IsLive(scope Scope) bool { return slices.Contains(c.live, scope) }

// Lookup finds a permission by its exact identifier.
func (c Catalog) Lookup(name string) (Permission, bool) {
	p, ok := c.byName[name]
	return p, ok
}

// Lacks returns those of names that the catalog does not have.
func (c Catalog) Lacks(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		_, ok := c.byName[name]
		return ok
	})
}

// All returns every permission, sorted by name.
func (c Catalog) All() []Permission {
	byName := func(a, b Permission) int { return strings.Compare(a.Name, b.Name) }
	return slices.SortedFunc(maps.Values(c.byName), byName)
}

// Includes reports whether base already gives the named permission.
func (c Catalog) Includes(base BaseRole, name string) bool { return c.byName[name].IncludedIn(base) }

// Included returns the permissions that a base role includes, sorted.
func (c Catalog) Included(base BaseRole) []string { return c.ExpandPermissions(base, nil) }

// Additional returns those of permissions that base does not include, sorted.
func (c Catalog) Additional(base BaseRole, permissions []string) []string {
	return slices.DeleteFunc(SortedSet(permissions), func(name string) bool { return c.Includes(base, name) })
}

// ExpandPermissions returns the given permissions and those that the base role includes, sorted.
func (c Catalog) ExpandPermissions(base BaseRole, permissions []string) []string {
	all := slices.Clone(permissions)
	for name, p := range c.byName {
		if p.IncludedIn(base) {
			all = append(all, name)
		}
	}
	return SortedSet(all)
}
