// Package drift compares states with the live organization, and finds also what no state manages.
package drift

import (
	"cmp"
	"slices"
	"time"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// Report is the outcome of a comparison. Its JSON is a public format: only add to it.
type Report struct {
	FormatVersion int             `json:"format_version"`
	Summary       string          `json:"summary"`
	Organizations []terraform.Org `json:"organizations"`
	Time          time.Time       `json:"generated_at"`
	Items         []Item          `json:"items"`
	// LeftOut has an element for each organization whose people were compared.
	LeftOut []LeftOut `json:"people_left_out"`
	// EmptyStates counts the given states that manage no role, grant, team or member.
	EmptyStates int `json:"empty_states"`
	// Ignored holds the roles, and the grants as role/holder, that the options left out.
	Ignored []string `json:"ignored"`
	Notes   []string `json:"notes"`

	// allStatesEmpty is set if the empty states are all that was given.
	allStatesEmpty bool
	// idleOptions are the ignore options that matched nothing in any organization.
	idleOptions []string
}

// IdleOptions returns the ignore options that matched nothing, as they are written on the command line.
func (r Report) IdleOptions() []string { return r.idleOptions }

// LeftOut says whose people were not judged in an organization, because no state manages them.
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
	UnmanagedGrant Kind = "unmanaged_grant"
	ChangedRole    Kind = "changed_role"
	MissingRole    Kind = "missing_role"
	MissingGrant   Kind = "missing_grant"
	// UnlistedGrant is one that an exclusive resource does not list, and so will revoke.
	UnlistedGrant Kind = "unlisted_grant"
	// UnmanagedOwner and UnmanagedMember are people whom no state has as an owner, or in that place in a team.
	UnmanagedOwner  Kind = "unmanaged_owner"
	UnmanagedMember Kind = "unmanaged_member"
)

// Item is one difference.
type Item struct {
	Kind         Kind       `json:"kind"`
	Organization string     `json:"organization"`
	Risk         rbac.Risk  `json:"risk"`
	RoleKind     rbac.Scope `json:"role_kind"`
	Role         string     `json:"role"`
	Holder       *Holder    `json:"holder"`
	// Team, TeamRole and Roles are set for a team's member. Roles are all that the team gives, and Role the riskiest.
	Team     string       `json:"team,omitempty"`
	TeamRole org.TeamRole `json:"team_role,omitempty"`
	Roles    []string     `json:"roles,omitempty"`
	// People counts those whom the item reaches, and is nil if that is unknown.
	People *int `json:"people"`
	// Gains is the access that the organization has beyond the states, and Losses is what only the states have.
	Gains  []rbac.Item `json:"gains"`
	Losses []rbac.Item `json:"losses"`
	// Attributes names what differs in a changed role. LiveName is its new name, if it was renamed.
	Attributes []string `json:"attributes"`
	LiveName   *string  `json:"live_name"`
	// Address is the managing resource, if there is one; Import is set if there is none.
	Address string  `json:"address"`
	Import  *Import `json:"import"`
	// Obstacle is empty unless a grant is missing for good.
	Obstacle Obstacle `json:"obstacle"`
	// LastChange is nil if the audit log was not read, or has no entry for it.
	LastChange *Change `json:"last_change"`

	// logWasRead tells a LastChange that was not found from one that was not looked for.
	logWasRead bool
	// wasPromoted is set for a maintainer whom a state has as a plain member.
	wasPromoted bool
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

// Obstacle says why no apply can restore a grant.
type Obstacle string

// The obstacles.
const (
	HolderGone Obstacle = "holder_gone"
	RoleGone   Obstacle = "role_gone"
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
	// Log is nil unless the audit log was read.
	Log *org.AuditLog
}

// Options say what to compare, and of which states.
type Options struct {
	Ignore Ignore
	// People also compares the owners, and the members of teams that have a role.
	People bool
	Time   time.Time
	// States counts the files that were given, and EmptyStates those that manage no role, grant, team or member.
	States, EmptyStates int
}

// Needs asks for what the comparison looks at beyond the roles and their holders:
//
//   - whether the holder of each missing grant still exists, since one who has left cannot get it back
//   - the members of each team whose grant differs, to count them
//   - for people, the owners and the team tree
func (t Target) Needs(all []terraform.Resource, options Options) (n org.Needs) {
	if options.People {
		n.Required = []org.Part{org.Owners, org.TeamTree}
	}
	_, resources, _ := recordOf(all, t)
	recorded := map[org.Grant]bool{}
	var teams []int64
	for _, r := range resources {
		for _, holder := range r.Holders {
			g := holder.GrantOf(r.Role.ID)
			recorded[g] = true
			if t.Live.Has(g) {
				continue
			}
			n.Required = append(n.Required, org.Lookup(holder))
			if _, exists := t.Live.Account(holder.Key()); exists && holder.Kind == org.Team {
				teams = append(teams, holder.ID)
			}
		}
	}
	for _, g := range t.Live.Grants() {
		if g.Kind == org.Team && !recorded[g] {
			teams = append(teams, g.HolderID)
		}
	}
	// A team's own list also has the people below it, so it must not be read beside the tree.
	if len(t.Live.Unread(n.Required)) == 0 {
		n.Optional = reachNeeds(t.Live, teams)
	}
	return n
}

const (
	planNote = "A refresh copies changes made by hand into the states, after which they are no drift here. " +
		"Run terraform plan as well."
	scopeNote = "Grants on single repositories and the base permission are not compared. " +
		"The command access shows changes to those, with --repositories and --since."
	noPeopleNote = "Owners and the members of teams are not compared without --people."
	skippedNote  = "The states also cover other organizations, which --organization left out."
	emptyNote    = "A state is also empty when Terraform was not initialized with its backend, " +
		"or is in another folder or workspace."
	peopleNote = "A team's members are judged where a state has a github_team_membership or " +
		"github_team_members for it, and owners where one has a github_membership. " +
		"Teams without an organization role are not judged."
)

// Compare compares the resources of all states with each organization.
func Compare(
	targets []Target,
	resources []terraform.Resource,
	secrets *terraform.Secrets,
	options Options,
) (Report, error) {
	report := Report{
		FormatVersion:  1,
		Time:           options.Time.UTC().Truncate(time.Second),
		Items:          []Item{},
		LeftOut:        []LeftOut{},
		EmptyStates:    options.EmptyStates,
		Notes:          []string{planNote, scopeNote},
		allStatesEmpty: options.EmptyStates == options.States,
		idleOptions:    options.Ignore.options(),
	}
	if !options.People {
		report.Notes = append(report.Notes, noPeopleNote)
	}
	for _, target := range targets {
		c, err := newComparison(target, resources, secrets, options.Ignore)
		if err != nil {
			return Report{}, err
		}
		report.Organizations = append(report.Organizations, target.Org)
		report.Items = append(report.Items, c.items()...)
		if options.People {
			report.Items = append(report.Items, c.people()...)
			report.LeftOut = append(report.LeftOut, *c.leftOut)
			report.Notes = append(report.Notes, peopleNote)
		}
		report.Ignored = append(report.Ignored, c.ignored...)
		report.Notes = append(report.Notes, c.notes...)
		isMatched := func(option string) bool { return c.matched[option] }
		report.idleOptions = slices.DeleteFunc(report.idleOptions, isMatched)
	}
	if options.EmptyStates > 0 {
		report.Notes = append(report.Notes, emptyNote)
	}
	if !slices.ContainsFunc(resources, isAboutRoles) {
		report.Notes = append(report.Notes, "The states hold no role or grant, so everything is unmanaged.")
	}
	if len(terraform.OrganizationsOf(resources)) > len(targets) {
		report.Notes = append(report.Notes, skippedNote)
	}
	slices.SortStableFunc(report.Items, func(a, b Item) int { return cmp.Compare(b.Risk, a.Risk) })
	report.Ignored = rbac.SortedSet(report.Ignored)
	report.Notes = rbac.SortedSet(report.Notes)
	report.Summary = report.summary()
	return report, nil
}

// Reaches reports whether some item has at least the given risk.
func (r Report) Reaches(risk rbac.Risk) bool { return len(r.Items) > 0 && r.Items[0].Risk >= risk }
