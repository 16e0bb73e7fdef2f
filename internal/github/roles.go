package github

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/access"
)

// Roles are all the roles of one kind, in no order.
type Roles []access.Role

func (rs Roles) find(match func(access.Role) bool) (access.Role, bool) {
	if i := slices.IndexFunc(rs, match); i >= 0 {
		return rs[i], true
	}
	return access.Role{}, false
}

// ByID finds a role by its id.
func (rs Roles) ByID(id int64) (access.Role, bool) {
	return rs.find(func(r access.Role) bool { return r.ID == id })
}

// Named returns the roles that a name can mean: those spelt exactly so, or else
// those that match in any letter case. An enterprise's role may share a name with the organization's.
func (rs Roles) Named(name string) Roles {
	if exact := rs.where(func(r access.Role) bool { return r.Name == name }); len(exact) > 0 {
		return exact
	}
	return rs.where(func(r access.Role) bool { return access.SameName(r.Name, name) })
}

// Custom returns the roles that the organization itself defines.
func (rs Roles) Custom() Roles {
	return rs.where(func(r access.Role) bool { return r.Origin == access.Custom })
}

func (rs Roles) where(match func(access.Role) bool) Roles {
	var found Roles
	for _, r := range rs {
		if match(r) {
			found = append(found, r)
		}
	}
	return found
}

// Sorted returns the roles by name.
func (rs Roles) Sorted() Roles {
	return slices.SortedFunc(slices.Values(rs), func(a, b access.Role) int {
		if c := strings.Compare(access.Fold(a.Name), access.Fold(b.Name)); c != 0 {
			return c
		}
		return int(a.ID - b.ID)
	})
}

// Suggest returns a sentence that offers the role a mistyped name may mean, or nothing.
func (rs Roles) Suggest(name string) string {
	names := make([]string, len(rs))
	for i, r := range rs {
		names[i] = r.Name
	}
	return access.DidYouMean(access.SuggestName(name, names))
}

// One returns the one role that a name means.
func (rs Roles) One(name string) (access.Role, error) {
	switch found := rs.Named(name).Sorted(); len(found) {
	case 0:
		return access.Role{}, fmt.Errorf("the organization has no role %q.%s", name, rs.Suggest(name))
	case 1:
		return found[0], nil
	default:
		return access.Role{}, fmt.Errorf("the name %q fits more than one role: %d (%s) and %d (%s). Rename one of them",
			name, found[0].ID, found[0].Origin, found[1].ID, found[1].Origin)
	}
}

// Resolve reads a role's number or name. The number wins, so that every role can be reached.
func (rs Roles) Resolve(reference string) (access.Role, error) {
	if id, err := strconv.ParseInt(reference, 10, 64); err == nil {
		if role, ok := rs.ByID(id); ok {
			return role, nil
		}
	}
	return rs.One(reference)
}

// Roles returns every role of a kind.
func (o *Org) Roles(ctx context.Context, kind access.Scope) (Roles, error) {
	listed, err := valueOf(o.roles.of(kind).get(ctx))
	if err != nil {
		return nil, err
	}
	return o.ledger.overRoles(kind, listed), nil
}

// Role finds a role by id. written is when it was last written, if known: a list may lag behind that.
func (o *Org) Role(ctx context.Context, kind access.Scope, id int64, written time.Time) (access.Role, bool, error) {
	return o.settledRole(ctx, access.Role{Kind: kind, ID: id}, written, func(access.Role) bool { return true })
}

// RoleSince is Role from a list that shows, or has had time to show, the definition that was written.
func (o *Org) RoleSince(ctx context.Context, expected access.Role, written time.Time) (access.Role, bool, error) {
	return o.settledRole(ctx, expected, written, expected.Matches)
}

func (o *Org) settledRole(ctx context.Context, sought access.Role, written time.Time, current func(access.Role) bool) (role access.Role, found bool, err error) {
	if w := o.ledger.role(sought.Kind, sought.ID); w.role.ID != 0 {
		return w.role, !w.deleted, nil
	}
	_, err = o.roles.of(sought.Kind).settled(ctx, written, func(listed []access.Role) bool {
		role, found = Roles(listed).ByID(sought.ID)
		return found && current(role)
	})
	return role, found, err
}

// DeletedRole returns the role of that name that this process deleted, if it did.
func (o *Org) DeletedRole(kind access.Scope, name string) (access.Role, bool) {
	return o.ledger.deletedRole(kind, name)
}

// RoleLimit returns how many custom roles of a kind GitHub documents for this server.
// It is exact once any answer has been read.
func (o *Org) RoleLimit(kind access.Scope) int {
	if version := o.api.serverVersion.Load(); version != nil {
		var major, minor int
		if _, err := fmt.Sscanf(*version, "%d.%d", &major, &minor); err == nil && major == 3 && minor < 19 {
			return map[access.Scope]int{access.Organization: 10, access.Repository: 5}[kind]
		}
	}
	return 20
}

func roleRoute(kind access.Scope) string {
	if kind == access.Repository {
		return "custom-repository-roles"
	}
	return "organization-roles"
}

type wireRole struct {
	ID           int64        `json:"id"`
	Name         string       `json:"name"`
	Description  string       `json:"description"`
	BaseRole     string       `json:"base_role"`
	Source       string       `json:"source"`
	Permissions  []string     `json:"permissions"`
	Organization *wireAccount `json:"organization"`
}

func (w wireRole) whole() bool { return w.ID != 0 && w.Name != "" }

func (w wireRole) role(kind access.Scope) access.Role {
	origin := access.Origin(w.Source)
	// The source may be null. Only the organization's own roles name an organization.
	if origin == "" {
		origin = access.Custom
		if _, predefined := access.PredefinedRole(w.Name); predefined && kind == access.Organization && w.Organization == nil {
			origin = access.Predefined
		}
	}
	return access.Role{
		ID: w.ID, Kind: kind, Origin: origin, Name: w.Name, Description: w.Description,
		Base: access.BaseRoleFromAPI(w.BaseRole), Permissions: access.SortedSet(w.Permissions),
	}
}

func (o *Org) loadRoles(ctx context.Context, kind access.Scope) ([]access.Role, int, error) {
	var got struct {
		Total       int        `json:"total_count"`
		Roles       []wireRole `json:"roles"`
		CustomRoles []wireRole `json:"custom_roles"`
	}
	listed := &got.Roles
	if kind == access.Repository {
		listed = &got.CustomRoles
	}
	_, err := o.api.do(ctx, call{
		op: fmt.Sprintf("list the %s roles of %s", kind, o.name), path: o.path(roleRoute(kind)),
		into: &got, whole: func() bool { return allWhole(*listed) && len(*listed) >= got.Total },
	})
	if err != nil {
		if kind == access.Repository {
			err = o.explainPlan(ctx, err)
		}
		return nil, 0, err
	}
	roles := make([]access.Role, len(*listed))
	for i, w := range *listed {
		roles[i] = w.role(kind)
		if roles[i].Origin == access.Custom && w.Organization != nil && access.SameName(w.Organization.Login, o.name) {
			o.id.Store(w.Organization.ID)
		}
	}
	return roles, 1, nil
}
