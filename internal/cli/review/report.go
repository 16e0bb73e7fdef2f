// Package review turns a saved plan into a report of who gains and who loses what.
package review

import (
	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

// Report is the outcome of a review. Its JSON is a public format: only add to it.
type Report struct {
	FormatVersion int    `json:"format_version"`
	Summary       string `json:"summary"`
	Offline       bool   `json:"offline"`
	// Organizations has those with a change, by host and name.
	Organizations []Organization `json:"organizations"`
	// Notes say what the review could not know.
	Notes []string `json:"notes"`
}

// Organization is what a plan changes in one organization.
type Organization struct {
	input.Org
	Findings []Finding     `json:"findings"`
	Roles    []RoleChange  `json:"roles"`
	Grants   []GrantChange `json:"grants"`
	People   []Group       `json:"people"`
	Kept     []Kept        `json:"kept"`
	Drift    []Undone      `json:"drift"`
}

// Role names a role.
type Role struct {
	Kind access.Scope `json:"kind"`
	Name string       `json:"name"`
}

// Holder names a team or a user.
type Holder struct {
	Kind org.HolderKind `json:"kind"`
	Name string         `json:"name"`
}

// FindingKind says how access grows.
type FindingKind string

// The kinds of finding.
const (
	NewGrant  FindingKind = "grant"
	WiderRole FindingKind = "role"
	Unknown   FindingKind = "unknown"
)

// Finding is access that grows, or may.
type Finding struct {
	Kind   FindingKind `json:"kind"`
	Risk   access.Risk `json:"risk"`
	Role   *Role       `json:"role"`
	Holder *Holder     `json:"holder"`
	// People counts those who gain something by it; nil if they cannot be known.
	People  *int          `json:"people"`
	Reasons []access.Item `json:"reasons"`
	Address string        `json:"address"`
}

// Difference is how some access changes.
type Difference struct {
	BaseBefore string        `json:"base_role_before"`
	BaseAfter  string        `json:"base_role_after"`
	Gains      []access.Item `json:"gains"`
	Losses     []access.Item `json:"losses"`
}

// Action is what a plan does with a role or a grant.
type Action string

// The actions.
const (
	Create  Action = "create"
	Update  Action = "update"
	Replace Action = "replace"
	Delete  Action = "delete"
	Give    Action = "grant"
	Take    Action = "revoke"
)

// RoleChange is a change to a role's definition.
type RoleChange struct {
	Role
	Action Action `json:"action"`
	// PreviousName and Description are set when they change.
	PreviousName *string `json:"previous_name"`
	Description  *string `json:"description"`
	Difference
	Address string `json:"address"`
}

// GrantChange is a direct grant that comes or goes.
type GrantChange struct {
	Action Action `json:"action"`
	Role   string `json:"role"`
	Holder Holder `json:"holder"`
	// Address is empty for a grant that Terraform does not manage and that goes with its role.
	Address string `json:"address"`
}

// Group is people whose access changes in the same way, net of all else they hold.
type Group struct {
	Logins []string `json:"logins"`
	Difference
}

// Kept is people whom a revocation leaves with all the access that it gave.
type Kept struct {
	Role    string   `json:"role"`
	Holder  Holder   `json:"holder"`
	Logins  []string `json:"logins"`
	Through []Way    `json:"through"`
}

// Way is a source of access.
type Way struct {
	Kind access.SourceKind `json:"kind"`
	Name string            `json:"name"`
	// Via is the team that carries a role, or empty.
	Via string `json:"via"`
}

// Outside says what happened outside Terraform.
type Outside string

// The outside changes.
const (
	RoleDeleted  Outside = "role_deleted"
	RoleEdited   Outside = "role_edited"
	GrantRemoved Outside = "grant_removed"
	GrantAdded   Outside = "grant_added"
)

// Undone is an outside change that the plan undoes.
type Undone struct {
	Change Outside `json:"change"`
	Role   Role    `json:"role"`
	Holder *Holder `json:"holder"`
	// Attributes are those of an edited role that go back.
	Attributes []string `json:"attributes"`
	Address    string   `json:"address"`
}

// Reaches reports whether some finding has at least the given risk.
func (r Report) Reaches(risk access.Risk) bool {
	for _, org := range r.Organizations {
		if len(org.Findings) > 0 && org.Findings[0].Risk >= risk {
			return true
		}
	}
	return false
}
