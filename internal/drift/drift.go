// Package drift finds the difference between what states record and the live organization, for every kind of grant.
package drift

import (
	"cmp"
	"slices"
	"time"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Report is the outcome of a comparison. Its JSON is a public format: only add to it.
type Report struct {
	FormatVersion int             `json:"format_version"`
	Summary       string          `json:"summary"`
	Organizations []terraform.Org `json:"organizations"`
	Time          time.Time       `json:"generated_at"`
	Items         []Item          `json:"items"`
	// Pending holds the recorded grants that wait for an invitation to be accepted.
	Pending []Item `json:"pending"`
	// Unseen holds what the states manage and the credentials cannot see.
	Unseen []Unseen `json:"unseen"`
	// Unmanaged has an element for each organization, and LeftOut for each whose people were compared.
	Unmanaged []Unmanaged `json:"not_compared"`
	LeftOut   []LeftOut   `json:"people_left_out"`
	// EmptyStates counts the given states that manage no access.
	EmptyStates int `json:"empty_states"`
	// Ignored holds the roles, and the grants as role/holder, that the options left out.
	Ignored []string `json:"ignored"`
	Notes   []string `json:"notes"`

	options     Options
	comparisons []*comparison
}

// Unseen is what could not be compared in an organization.
type Unseen struct {
	Organization   string   `json:"organization"`
	Everything     bool     `json:"everything"`
	BasePermission bool     `json:"base_permission"`
	Invitations    bool     `json:"invitations"`
	Repositories   []string `json:"repositories"`
}

// Unmanaged counts what was not compared because no state manages any of it.
type Unmanaged struct {
	Organization   string `json:"organization"`
	Owners         bool   `json:"owners"`
	BasePermission bool   `json:"base_permission"`
	Teams          int    `json:"teams"`
	Repositories   int    `json:"repositories"`
}

// LeftOut names the part of Unmanaged that reaches across the organization.
type LeftOut struct {
	Organization string `json:"organization"`
	Owners       bool   `json:"owners"`
	// Teams have a role or lie below one that has.
	Teams []string `json:"teams"`
}

// Kind says how the organization differs from the states.
type Kind string

// The kinds of drift.
const (
	UnmanagedRole  Kind = "unmanaged_role"
	ChangedRole    Kind = "changed_role"
	MissingRole    Kind = "missing_role"
	UnmanagedGrant Kind = "unmanaged_grant"
	// UnlistedGrant is one that an exclusive resource does not list, and so will revoke.
	UnlistedGrant   Kind = "unlisted_grant"
	MissingGrant    Kind = "missing_grant"
	UnmanagedOwner  Kind = "unmanaged_owner"
	MissingOwner    Kind = "missing_owner"
	UnmanagedMember Kind = "unmanaged_member"
	MissingMember   Kind = "missing_member"

	UnmanagedRepositoryGrant Kind = "unmanaged_repository_grant"
	ChangedRepositoryGrant   Kind = "changed_repository_grant"
	MissingRepositoryGrant   Kind = "missing_repository_grant"
	ChangedBasePermission    Kind = "changed_base_permission"
)

// Item is one difference. It has no name that may not be shown.
type Item struct {
	Kind         Kind       `json:"kind"`
	Organization string     `json:"organization"`
	Risk         rbac.Risk  `json:"risk"`
	RoleKind     rbac.Scope `json:"role_kind"`
	Role         string     `json:"role"`
	// RecordedRole is set if the states have the holder in the same place with another role.
	RecordedRole string  `json:"recorded_role,omitempty"`
	Holder       *Holder `json:"holder"`
	Repository   string  `json:"repository,omitempty"`
	// Invited is set for an owner who has yet to accept. The holder's name may then be an email address.
	Invited bool `json:"invited,omitempty"`
	// The next four are set for a place in a team. Roles are the team's organization roles, and Role the riskiest.
	Team       string       `json:"team,omitempty"`
	TeamRole   org.TeamRole `json:"team_role,omitempty"`
	Roles      []string     `json:"roles,omitempty"`
	TeamGrants []TeamGrant  `json:"team_grants,omitempty"`
	// People counts those whom the item reaches, and is nil if that is unknown. Logins names up to maxLogins.
	People *int     `json:"people"`
	Logins []string `json:"logins,omitempty"`
	// Gains is the access that the organization has beyond the states, and Losses is what only the states have.
	Gains  []rbac.Item `json:"gains"`
	Losses []rbac.Item `json:"losses"`
	// Attributes names what differs in a changed role. LiveName is its new name, if it was renamed.
	Attributes []string `json:"attributes"`
	LiveName   *string  `json:"live_name"`
	// Address is the managing resource, if there is one; Import is set if there is none, and one can adopt it.
	Address string  `json:"address"`
	Import  *Import `json:"import"`
	// Obstacle is empty unless a grant is missing for good.
	Obstacle Obstacle `json:"obstacle"`
	// LastChange is nil if the audit log was not read, or has no entry for it.
	LastChange *Change `json:"last_change"`
	// AcceptedBy holds the labels of the standing blocks that cover the item, which then fails nothing.
	AcceptedBy []string `json:"accepted_by,omitempty"`

	difference difference
	in         *comparison
}

// Holder names a team or a user.
type Holder struct {
	Kind org.HolderKind `json:"kind"`
	Name string         `json:"name"`
}

// TeamGrant is a role that a team has or inherits on some repositories.
type TeamGrant struct {
	Role         string   `json:"role"`
	Repositories []string `json:"repositories"`
}

// Import is the way to bring something under management.
type Import struct {
	Type  string `json:"type"`
	Label string `json:"label"`
	ID    string `json:"id"`
}

// Obstacle says why no apply can restore a grant.
type Obstacle string

// The obstacles. The target of a grant is its team or its repository.
const (
	HolderGone Obstacle = "holder_gone"
	RoleGone   Obstacle = "role_gone"
	TargetGone Obstacle = "target_gone"
)

// Change is an entry of the audit log. Actor is empty, and At nil, if the log lacks them.
type Change struct {
	Actor  string     `json:"actor"`
	At     *time.Time `json:"at"`
	Action string     `json:"action"`
}

// Target is one organization to compare.
type Target struct {
	terraform.Org
	// Live has every role, the holders of the organization roles, and what Needs asks for.
	Live *org.Organization
	// HasOthers is set if the states are of a further organization, which they need not record.
	HasOthers bool
}

// Options say what to compare, and with which states.
type Options struct {
	Resources []terraform.Resource
	Secrets   *terraform.Secrets
	// States counts the files that were given, and EmptyStates those without resources.
	States, EmptyStates int
	// Unreadable names the organizations that the states may be of, and that the credentials cannot read.
	Unreadable []string
	// People compares the owners and the teams, and Repositories the base permission and the grants on repositories.
	People, Repositories bool
	Ignore               Ignore
	Accepted             *accept.List
	FailOn               rbac.Risk
	Time                 time.Time
}

// Compare compares the states with each organization.
func Compare(targets []Target, options Options) (Report, error) {
	r := Report{
		FormatVersion: 1, Time: options.Time.UTC().Truncate(time.Second), EmptyStates: options.EmptyStates,
		Items: []Item{}, Pending: []Item{}, Unseen: []Unseen{}, LeftOut: []LeftOut{}, options: options,
		Notes: append(report.When(options.EmptyStates > 0, emptyNote), planNote),
	}
	placed := map[*resource.Declaration]bool{}
	for _, target := range targets {
		c := newComparison(target, options)
		if err := c.addTo(&r); err != nil {
			return Report{}, err
		}
		for _, own := range c.resources {
			placed[own.Declaration] = true
		}
	}
	if len(placed) < len(options.Resources) {
		r.Notes = append(r.Notes, skippedNote)
		for _, name := range options.Unreadable {
			r.Unseen = append(r.Unseen, Unseen{Organization: name, Everything: true, Repositories: []string{}})
		}
	}
	slices.SortStableFunc(r.Items, func(a, b Item) int { return cmp.Compare(b.Risk, a.Risk) })
	r.Ignored = rbac.SortedSet(r.Ignored)
	r.Notes = rbac.SortedSet(r.Notes)
	r.Summary = r.summary()
	return r, nil
}

// Fails reports whether there is drift of the risk to fail on, or could be where the credentials cannot see.
func (r Report) Fails() bool {
	fails := func(item Item) bool { return item.Risk >= r.options.FailOn && item.AcceptedBy == nil }
	return len(r.Unseen) > 0 || slices.ContainsFunc(r.Items, fails)
}
