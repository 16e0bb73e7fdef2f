// Package drift compares states with the live organization, and finds also what no state manages.
package drift

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

// Report is the outcome of a comparison. Its JSON is a public format: only add to it.
type Report struct {
	FormatVersion int         `json:"format_version"`
	Summary       string      `json:"summary"`
	Organizations []input.Org `json:"organizations"`
	Items         []Item      `json:"items"`
	Notes         []string    `json:"notes"`
}

// Kind says how the organization differs from the states.
type Kind string

// The kinds of drift.
const (
	UnmanagedRole  Kind = "unmanaged_role"
	UnmanagedGrant Kind = "unmanaged_grant"
	ChangedRole    Kind = "changed_role"
	MissingRole    Kind = "missing_role"
	MissingGrant   Kind = "missing_grant"
	// UnlistedGrant is one that an exclusive resource does not list, and so will revoke.
	UnlistedGrant Kind = "unlisted_grant"
)

// Item is one difference.
type Item struct {
	Kind         Kind         `json:"kind"`
	Organization string       `json:"organization"`
	Risk         access.Risk  `json:"risk"`
	RoleKind     access.Scope `json:"role_kind"`
	Role         string       `json:"role"`
	Holder       *Holder      `json:"holder"`
	// Gains is the access that exists beyond the states, and Losses what they have and the organization lacks.
	Gains  []access.Item `json:"gains"`
	Losses []access.Item `json:"losses"`
	// Attributes are those of a changed role that differ, and LiveName its name if that is one.
	Attributes []string `json:"attributes"`
	LiveName   *string  `json:"live_name"`
	// Address is the managing resource, if there is one; Import is set if there is none.
	Address string  `json:"address"`
	Import  *Import `json:"import"`
}

// Holder names a team or a user.
type Holder struct {
	Kind org.HolderKind `json:"kind"`
	Name string         `json:"name"`
}

// Import is the way to bring something under management.
type Import struct {
	Type  string `json:"type"`
	Label string `json:"label"`
	ID    string `json:"id"`
}

// Target is one organization to compare.
type Target struct {
	input.Org
	// Live has every role, and the holders of the organization roles.
	Live *org.Organization
}

func (t Target) hidesRepositoryRoles() bool {
	return t.Live.Knowledge(org.RolesOf(access.Repository)) == org.Hidden
}

// Compare compares the resources of all states with each organization.
func Compare(targets []Target, resources []input.Resource, secrets *input.Secrets, ignored []string) Report {
	report := Report{FormatVersion: 1, Items: []Item{}, Notes: []string{}}
	for _, target := range targets {
		report.Organizations = append(report.Organizations, target.Org)
		report.Items = append(report.Items, compare(target, resources, secrets, ignored)...)
	}
	if slices.ContainsFunc(targets, Target.hidesRepositoryRoles) {
		report.Notes = append(report.Notes, org.HiddenRepositoryRoles)
	}
	if len(resources) == 0 {
		report.Notes = append(report.Notes, "The states hold no resource of this provider, so everything is unmanaged.")
	}
	if len(input.OrganizationsOf(resources)) > len(targets) {
		report.Notes = append(report.Notes, "The states also cover other organizations, which --organization left out.")
	}
	slices.SortStableFunc(report.Items, func(a, b Item) int { return cmp.Compare(b.Risk, a.Risk) })
	report.Summary = report.summary()
	return report
}
