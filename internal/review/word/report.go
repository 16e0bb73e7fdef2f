package word

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// Report is the outcome of a review. Its JSON is a public format: only add to it.
type Report struct {
	FormatVersion int    `json:"format_version"`
	Summary       string `json:"summary"`
	Offline       bool   `json:"offline"`
	// Organizations has those with a change, by host and name.
	Organizations []Organization `json:"organizations"`
	// Unchanged has the others that the plan has resources in.
	Unchanged   []Unchanged   `json:"unchanged_organizations"`
	NotReviewed []NotReviewed `json:"not_reviewed"`
	// Notes say what the review could not know.
	Notes []string `json:"notes"`

	check rate.Check
	// lacksState is set if the plan takes over several things that exist, and starts from an empty state.
	lacksState bool
	headline   report.Line
}

// NotReviewed repeats a finding of the kind unknown, by its resource.
type NotReviewed struct {
	Address string `json:"address"`
	Type    string `json:"type"`
	Reason  string `json:"reason"`
	// Attributes are those that were not judged, if the rest of the change was.
	Attributes []string `json:"attributes,omitempty"`
}

// Organization is what a plan changes in one organization.
type Organization struct {
	terraform.Org
	Findings    []*Finding         `json:"findings"`
	Roles       []RoleChange       `json:"roles"`
	Grants      []GrantChange      `json:"grants"`
	People      []Group            `json:"people"`
	Kept        []Kept             `json:"kept"`
	Drift       []Undone           `json:"drift"`
	Memberships []MembershipChange `json:"memberships"`
	// Repositories has those that are created, renamed or destroyed.
	Repositories     []RepositoryChange      `json:"repositories"`
	RepositoryGrants []RepositoryGrantChange `json:"repository_grants"`
	// RepositoryAccess has what changes on single repositories, beyond what each person has on all of them.
	RepositoryAccess []RepositoryGroup `json:"repository_access"`
	// Invited are those who are counted as if they had accepted their invitation.
	Invited []string `json:"invited"`
	// Leavers has those who leave the organization and still have something, or whom a resource still names.
	Leavers []Leaver `json:"leavers"`
	Guarded

	// others holds a sentence for each change that is no finding.
	others []report.Item
	// losers holds the logins of all who lose something, which are only ever counted.
	losers []string
}

// Unchanged is an organization in which a plan changes no access. It may still have dropped the guardrails.
type Unchanged struct {
	terraform.Org
	Guarded
}

// Guarded says which guardrails are in force in an organization.
type Guarded struct {
	// Guardrails is nil if there are none, or if the provider's configurations differ in them.
	Guardrails       *terraform.Guardrails `json:"guardrails"`
	GuardrailsDiffer bool                  `json:"guardrails_differ,omitempty"`
}

// Role names a role.
type Role struct {
	Kind rbac.Scope `json:"kind"`
	Name string     `json:"name"`
}

// Holder names a team or a user.
type Holder struct {
	Kind org.HolderKind `json:"kind"`
	Name string         `json:"name"`
}

// MembershipChange is a change to a team, or without one to the organization's members.
type MembershipChange struct {
	Event   forecast.Event `json:"event"`
	Team    *string        `json:"team"`
	Login   *string        `json:"login"`
	Address string         `json:"address"`
	// Parent is set for a team that is created or moved below another.
	Parent *string `json:"parent,omitempty"`
}

// Finding is access that grows or may, or that comes out of Terraform's control.
type Finding struct {
	// Accept is the text of the block that would accept the finding, and ID a hash of that without its date.
	ID     string `json:"id"`
	Accept string `json:"accept"`
	// AcceptedBy holds the labels of the blocks that accept it. AcceptedUntil is the last day of the first of them to
	// run out, also if that day has passed.
	Accepted      bool     `json:"accepted"`
	AcceptedBy    []string `json:"accepted_by"`
	AcceptedUntil string   `json:"accepted_until,omitempty"`
	EscalatedBy   []string `json:"escalated_by,omitempty"`

	Kind   rate.Kind `json:"kind"`
	Risk   rbac.Risk `json:"risk"`
	Role   *Role     `json:"role"`
	Holder *Holder   `json:"holder"`
	// People counts those who gain something by it; nil if they cannot all be known.
	People  *int           `json:"people"`
	Reasons []rbac.Item    `json:"reasons"`
	Address string         `json:"address"`
	Event   forecast.Event `json:"event"`
	// Team is the one in which the holder gets a place.
	Team *string `json:"team"`
	// Logins are the people who are known, and Maintainers those who can add more to a team that is the holder.
	Logins      []string `json:"logins"`
	Maintainers []string `json:"maintainers"`

	// Repositories are those that the finding concerns, if it concerns only some.
	Repositories []string `json:"repositories,omitempty"`
	// Restores is set if a state had the access, and somebody took it away outside Terraform.
	Restores bool `json:"restores,omitempty"`
	// Level is the plain level that is given on the repositories, where the role is no custom one.
	Level string `json:"level,omitempty"`
	// Parent is set if the holder is a team that comes below another.
	Parent *string `json:"parent,omitempty"`
	// Candidates are the teams through which an unknown team would give the role.
	Candidates []string `json:"candidates,omitempty"`
	// Obstacle says why something is unknown, and how to make it known.
	Obstacle *terraform.Obstacle `json:"obstacle,omitempty"`
	// Suggestion is the role that a mistyped name may mean.
	Suggestion string  `json:"suggestion,omitempty"`
	Bypass     *Bypass `json:"bypass,omitempty"`

	// Change says what happens to a setting.
	Change string `json:"change,omitempty"`

	rated *rate.Finding
	// change is Change in pieces.
	change report.Line
	// was is the role that a grant on a repository takes the place of.
	was string
	// roleName is set also where the role only leads to a bypass.
	roleName string
	// hidesMembers is set if the holder is a team whose members are not all known, and nothing else says so.
	hidesMembers bool
	// lacksRepository is set for a grant on a repository that neither GitHub shows nor the plan creates.
	lacksRepository bool
	// mayMove is set for a protection that ends, where the plan adds another.
	mayMove bool
}

// Bypass says who can get past which protection.
type Bypass struct {
	// Protection is a ruleset's name, or the pattern of the protected branches.
	Protection string `json:"protection"`
	// Repository is empty for a ruleset of the organization.
	Repository string         `json:"repository"`
	ActorKind  org.HolderKind `json:"actor_kind"`
	// Actor is empty if it is unknown, or if its kind says all.
	Actor string `json:"actor"`
	Mode  string `json:"mode"`
	// Others counts the further protections that somebody can bypass by coming into the actor's team.
	Others int `json:"others,omitempty"`
}

// Difference is how some access changes.
type Difference struct {
	BaseBefore string      `json:"base_role_before"`
	BaseAfter  string      `json:"base_role_after"`
	Gains      []rbac.Item `json:"gains"`
	Losses     []rbac.Item `json:"losses"`
}

// GrantAction is what a plan does with a grant.
type GrantAction string

// The actions.
const (
	Give GrantAction = "grant"
	Take GrantAction = "revoke"
)

// RoleChange is a change to a role's definition.
type RoleChange struct {
	Role
	Action forecast.Action `json:"action"`
	// PreviousName and Description are set when they change.
	PreviousName *string `json:"previous_name"`
	Description  *string `json:"description"`
	Difference
	Address string `json:"address"`
	// Holders is nil unless those of a repository role were searched for.
	Holders []RepositoryHolder `json:"holders"`
}

// RepositoryHolder is a person with a repository role on one repository. Via is the team that has it, or empty.
type RepositoryHolder struct {
	Login      string `json:"login"`
	Repository string `json:"repository"`
	Via        string `json:"via"`
}

// GrantChange is a direct grant that comes or goes.
type GrantChange struct {
	Action GrantAction `json:"action"`
	Role   string      `json:"role"`
	Holder Holder      `json:"holder"`
	// Address is empty for a grant that Terraform does not manage and that goes with its role or its holder.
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
	// Repositories is set for a grant on single repositories, whose Role may be a plain level.
	Repositories []string `json:"repositories,omitempty"`
}

// Way is a source of access.
type Way struct {
	Kind rbac.SourceKind `json:"kind"`
	Name string          `json:"name"`
	// Via is the team that carries a role, or empty.
	Via string `json:"via"`
}

// Undone is an outside change that the plan undoes.
type Undone struct {
	Change Outside `json:"change"`
	Role   Role    `json:"role"`
	Holder *Holder `json:"holder"`
	// Attributes are those of an edited role that go back.
	Attributes []string `json:"attributes"`
	Address    string   `json:"address"`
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

// Leaver is somebody who leaves the organization.
type Leaver struct {
	Login string `json:"login"`
	// Keeps has their own grants on repositories, which stay.
	Keeps []RoleOn `json:"keeps"`
	// NamedBy holds the resources that still put them into a team or give them a role.
	NamedBy []string `json:"named_by"`
}

// RoleOn is a level or a custom role on some repositories.
type RoleOn struct {
	Role         string   `json:"role"`
	Repositories []string `json:"repositories"`
}

// RepositoryChange is a repository that is created, renamed, replaced or destroyed.
type RepositoryChange struct {
	Name   string          `json:"name"`
	Action forecast.Action `json:"action"`
	// PreviousName is set for a rename.
	PreviousName *string `json:"previous_name"`
	Address      string  `json:"address"`
	// CopyOf is the owner and name of the source of a new fork, or of a new repository's template.
	CopyOf string `json:"copy_of,omitempty"`
}

// RepositoryGrantChange is a grant on a repository that comes, goes or gets another role.
type RepositoryGrantChange struct {
	Repository string `json:"repository"`
	Holder     Holder `json:"holder"`
	// RoleBefore and RoleAfter are a level or a custom role's name, or nil for no grant.
	RoleBefore *string `json:"role_before"`
	RoleAfter  *string `json:"role_after"`
	Address    string  `json:"address"`
	// AddsNothing is set if the grant gives more than before, and all whom it reaches have that already.
	AddsNothing bool `json:"adds_nothing"`
}

// RepositoryGroup is people whose access changes in the same way on the same repositories.
type RepositoryGroup struct {
	Logins       []string `json:"logins"`
	Repositories []string `json:"repositories"`
	Difference
}
