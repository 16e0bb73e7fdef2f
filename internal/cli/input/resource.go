package input

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
)

// Resource is one of the provider's five resources at one moment. What is unknown is zero.
type Resource struct {
	Address string
	Org     Org
	// Defines is set for a role. Of an assignment, Role has only the kind, id and name.
	Defines bool
	Role    access.Role
	Holders []org.Account
	// Governs holds the kinds that an exclusive resource owns.
	Governs   []org.HolderKind
	Exclusive bool
	Strays    []org.Grant
	// Unknown names the arguments that are not wholly known until apply.
	Unknown []string
}

// Grants returns the grants that a resource in state holds.
func (r Resource) Grants() []org.Grant {
	grants := slices.Clone(r.Strays)
	for _, holder := range r.Holders {
		if r.Role.ID != 0 {
			grants = append(grants, holder.GrantOf(r.Role.ID))
		}
	}
	return grants
}

type attributes struct {
	Organization   string           `json:"organization"`
	OrganizationID int64            `json:"organization_id"`
	Host           string           `json:"host"`
	RoleID         int64            `json:"role_id"`
	Name           string           `json:"name"`
	Description    string           `json:"description"`
	BaseRole       string           `json:"base_role"`
	Permissions    []string         `json:"permissions"`
	Role           string           `json:"role"`
	Team           string           `json:"team"`
	TeamID         int64            `json:"team_id"`
	User           string           `json:"user"`
	UserID         int64            `json:"user_id"`
	Teams          []string         `json:"teams"`
	TeamIDs        map[string]int64 `json:"team_ids"`
	Users          []string         `json:"users"`
	UserIDs        map[string]int64 `json:"user_ids"`
	StrayGrants    []string         `json:"stray_grants"`
}

// marks says which attributes are unknown, or sensitive, in whole or in part.
type marks struct {
	all    bool
	byName map[string]mark
}

type mark bool

func (m *mark) UnmarshalJSON(data []byte) error {
	var elements []mark
	if json.Unmarshal(data, &elements) == nil {
		*m = mark(slices.Contains(elements, true))
	} else {
		*m = string(data) == "true"
	}
	return nil
}

func (m *marks) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, &m.all) == nil {
		return nil
	}
	return json.Unmarshal(data, &m.byName)
}

func (m marks) has(name string) bool { return m.all || bool(m.byName[name]) }

// snapshot is a resource's values with their marks.
type snapshot struct {
	Values    *attributes
	Unknown   marks
	Sensitive marks
}

// newSnapshot gives types to the untyped values of terraform-json.
func newSnapshot(values, unknown, sensitive any) (s snapshot, err error) {
	data, err := json.Marshal(struct{ Values, Unknown, Sensitive any }{values, unknown, sensitive})
	if err == nil && json.Unmarshal(data, &s) != nil {
		err = errors.New("its values are not as this provider writes them. Give the output of `terraform show -json` unedited")
	}
	return s, err
}

// resource returns nil if there are no values, and adds what is sensitive to secrets.
func (s snapshot) resource(address, resourceType string, secrets *Secrets) (*Resource, error) {
	a := s.Values
	if a == nil {
		return nil, nil
	}
	r := &Resource{Address: address, Org: Org{a.Host, a.Organization, a.OrganizationID}, Role: access.Role{Kind: access.Organization, ID: a.RoleID, Name: a.Role}}
	for _, name := range []string{"name", "base_role", "permissions", "role", "team", "user", "teams", "users"} {
		if s.Unknown.has(name) {
			r.Unknown = append(r.Unknown, name)
		}
	}
	switch resourceType {
	case "ghroles_repository_role":
		r.Role.Kind = access.Repository
		fallthrough
	case "ghroles_organization_role":
		r.Defines, r.Role.Origin, r.Role.Name, r.Role.Description = true, access.Custom, a.Name, a.Description
		r.Role.Base, r.Role.Permissions = access.BaseRoleFromAPI(a.BaseRole), access.SortedSet(access.Without(a.Permissions, []string{""}))
	case "ghroles_team_assignment":
		r.add(org.Team, a.Team, a.TeamID)
	case "ghroles_user_assignment":
		r.add(org.User, a.User, a.UserID)
	case "ghroles_exclusive_assignments":
		r.Exclusive = true
		r.govern(org.Team, a.Teams, a.TeamIDs)
		r.govern(org.User, a.Users, a.UserIDs)
	default:
		return nil, fmt.Errorf("this release does not know the type %q. Use the release that made the file", resourceType)
	}
	for _, text := range a.StrayGrants {
		if g, ok := org.ParseGrant(text); ok {
			r.Strays = append(r.Strays, g)
		}
	}
	secrets.note(*r, s.Sensitive)
	return r, nil
}

func (r *Resource) add(kind org.HolderKind, name string, id int64) {
	if name != "" {
		r.Holders = append(r.Holders, org.Account{Kind: kind, ID: id, Name: name})
	}
}

func (r *Resource) govern(kind org.HolderKind, names []string, ids map[string]int64) {
	if names != nil || slices.Contains(r.Unknown, kind.Plural()) {
		r.Governs = append(r.Governs, kind)
	}
	for _, name := range names {
		r.add(kind, name, ids[name])
	}
}
