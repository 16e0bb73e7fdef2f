package terraform

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
)

// snapshot is a resource's values at one moment, as its provider writes them, with Terraform's marks.
type snapshot struct {
	resourceType string
	// values is nil if the resource does not exist at that moment.
	values             *attributes
	unknown, sensitive marks
	// obstacle says why an argument stays unknown.
	obstacle *Obstacle
}

// attributes covers the modelled types of both providers. A value that is unknown until apply is zero.
type attributes struct {
	ID             scalar           `json:"id"`
	Organization   string           `json:"organization"`
	OrganizationID int64            `json:"organization_id"`
	Host           string           `json:"host"`
	RoleID         scalar           `json:"role_id"`
	Name           scalar           `json:"name"`
	Description    string           `json:"description"`
	BaseRole       scalar           `json:"base_role"`
	Permissions    []scalar         `json:"permissions"`
	Role           scalar           `json:"role"`
	Team           scalarOrBlocks   `json:"team"`
	TeamID         scalar           `json:"team_id"`
	User           scalarOrBlocks   `json:"user"`
	UserID         int64            `json:"user_id"`
	Teams          []scalar         `json:"teams"`
	TeamIDs        map[string]int64 `json:"team_ids"`
	Users          []scalar         `json:"users"`
	UserIDs        map[string]int64 `json:"user_ids"`
	StrayGrants    []string         `json:"stray_grants"`

	Slug           string        `json:"slug"`
	NodeID         string        `json:"node_id"`
	TeamSlug       scalar        `json:"team_slug"`
	Parent         scalar        `json:"parent_team_id"`
	LDAPGroup      scalar        `json:"ldap_dn"`
	AddsCreator    bool          `json:"create_default_maintainer"`
	Login          scalar        `json:"login"`
	Username       scalar        `json:"username"`
	Members        []memberBlock `json:"members"`
	Downgrades     bool          `json:"downgrade_on_destroy"`
	BasePermission scalar        `json:"default_repository_permission"`

	protectionAttributes
	repositoryAttributes
}

type memberBlock struct {
	Username scalar `json:"username"`
	Role     scalar `json:"role"`
}

// scalar is a string or a number: integrations/github writes ids as one in some types and as the other in others.
// Where the configuration shows that an unknown value is the id or name of a new team or role, it is a plannedValue.
type scalar struct{ text, planned string }

// plannedValue takes the place of an unknown value in a resource's JSON.
type plannedValue struct {
	Address string `json:"planned"`
}

func (s *scalar) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case '"':
		return json.Unmarshal(data, &s.text)
	case '{':
		var value plannedValue
		err := json.Unmarshal(data, &value)
		s.planned = value.Address
		return err
	}
	return json.Unmarshal(data, (*json.Number)(&s.text))
}

// id returns zero unless the value is a number.
func (s scalar) id() int64 {
	id, _ := strconv.ParseInt(s.text, 10, 64)
	return id
}

// byName reads the value as a name, and byIDOrName as an id if it is a number.
func (s scalar) byName() Ref { return Ref{Name: s.text, Planned: s.planned} }

func (s scalar) byIDOrName() Ref {
	if s.id() != 0 {
		return Ref{ID: s.id()}
	}
	return s.byName()
}

// orUnknown returns a reference, or an unknown one if it is empty because an attribute is unknown.
func (s snapshot) orUnknown(ref Ref, attribute string) Ref {
	if ref.IsZero() && s.unknown.has(attribute) {
		return Ref{Unknown: true}
	}
	return ref
}

// text reads a value that cannot be a new team or role, such as a login. If it comes from one, it is unknown.
func (s snapshot) text(value scalar, attribute string) Ref {
	if value.planned != "" {
		return Ref{Unknown: true}
	}
	return s.orUnknown(value.byName(), attribute)
}

// marks says which attributes are unknown, or sensitive, in whole or in part.
type marks struct {
	all    bool
	byName map[string]mark
}

// mark is set if anything at or below it is.
type mark bool

func (m *mark) UnmarshalJSON(data []byte) error {
	var below []mark
	switch data[0] {
	case '[':
		if err := json.Unmarshal(data, &below); err != nil {
			return err
		}
	case '{':
		var members map[string]mark
		if err := json.Unmarshal(data, &members); err != nil {
			return err
		}
		below = slices.Collect(maps.Values(members))
	}
	*m = mark(string(data) == "true" || slices.Contains(below, true))
	return nil
}

func (m *marks) UnmarshalJSON(data []byte) error {
	if data[0] == '{' {
		return json.Unmarshal(data, &m.byName)
	}
	return json.Unmarshal(data, &m.all)
}

func (m marks) has(names ...string) bool {
	return m.all || slices.ContainsFunc(names, func(name string) bool { return bool(m.byName[name]) })
}

// any reports whether some attribute is marked.
func (m marks) any() bool { return m.has(slices.Collect(maps.Keys(m.byName))...) }

func (m *marks) set(name string, marked bool) {
	if m.byName == nil {
		m.byName = map[string]mark{}
	}
	m.byName[name] = mark(marked)
}

var errValues = errors.New(
	"its values are not as its provider writes them. Give the output of `terraform show -json` unedited",
)

func newSnapshot(resourceType string, values, unknown, sensitive json.RawMessage) (snapshot, error) {
	s := snapshot{resourceType: resourceType}
	err := errors.Join(
		unmarshalIfGiven(values, &s.values),
		unmarshalIfGiven(unknown, &s.unknown),
		unmarshalIfGiven(sensitive, &s.sensitive),
	)
	if err != nil {
		return s, errValues
	}
	return s, nil
}

func unmarshalIfGiven[T any](data json.RawMessage, into *T) error {
	if data == nil {
		return nil
	}
	return json.Unmarshal(data, into)
}

// organization is zero for a resource of integrations/github, and while it is unknown until apply.
func (s snapshot) organization() Org {
	if s.values == nil || isOfficial(s.resourceType) {
		return Org{}
	}
	return Org{Host: s.values.Host, Name: s.values.Organization, ID: s.values.OrganizationID}
}
