// Package forecast applies a plan to a copy of an organization, the way the two providers would.
//
// It is the second step of a review. It says what happens, and never how much that matters: package compare finds
// the difference, and package rate judges it.
package forecast

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// Forecast is an organization before and after a plan. What has no id yet has a negative one.
type Forecast struct {
	// Before and After count everybody who is invited as if they had accepted.
	Before, After *org.Organization
	// Live is set if Before was read from GitHub. Otherwise it holds only what the plan shows.
	Live bool
	// Invited holds those who are members of After only because an invitation counts.
	Invited []org.Account

	Roles []RoleEdit
	// GrantAddresses holds the resource that gives or takes a grant.
	GrantAddresses map[org.Grant]string
	// Made holds the changes to teams, members and the base permission.
	Made []Effect
	// Bypasses holds the ways past a protection that are new, or that no state had.
	Bypasses []Bypass
	// StandingBypasses holds those that teams have both before and after the apply. Offline there are none.
	StandingBypasses []Bypass
	// Repositories holds those that are created, renamed or destroyed.
	Repositories []RepositoryEdit
	// NewRepositories holds the ids of those that have no content yet, and so nothing to protect.
	NewRepositories map[int64]bool
	// RepositoryGrants holds what happens to the grants on single repositories.
	RepositoryGrants []RepositoryGrantEdit
	// OnUnseenRepositories holds the addresses of the resources that concern a team whose repositories are withheld.
	OnUnseenRepositories map[string]bool

	// Adopted is access that exists, that no state recorded, and that the plan keeps.
	Adopted []Effect
	// Released is access that stays, and that no state governs afterwards.
	Released []Effect
	// Conflicts is what one resource destroys and another keeps.
	Conflicts []Effect
	// Doubts is what the plan may do, and After cannot show.
	Doubts []Doubt
	// Reversals is what was done outside Terraform, and is undone.
	Reversals   []Reversal
	NotReviewed []terraform.NotReviewed

	// RecordedGrants holds the grants that some state had, and RecordedRoles the roles as state had them.
	RecordedGrants map[org.Grant]bool
	RecordedRoles  map[org.RoleKey]rbac.Role

	// Needs are the parts of the organization that the forecast rests on. It is final once none is unread.
	Needs org.Needs
}

// Of returns the forecast of some changes. It leaves the organization as it is.
// If nothing of that was read, the forecast starts from what the plan's resources were.
func Of(live *org.Organization, changes terraform.Changes) Forecast {
	d := newDraft(live)
	if d.Live {
		assumeInvitationsAccepted(d, changes)
		assumeHiddenBase(d, changes.Settings)
	} else {
		assumeFromPlan(d, changes)
	}
	assumeRepositoryGrants(d, live, changes)
	d.After = d.Before.Copy()

	// Terraform leaves much of the order open. This one shows the most access that the apply can leave.
	applyRoles(d, changes.Roles)
	applyTeams(d, changes.Teams)
	applyMemberships(d, changes.Memberships)
	applyTeamMembers(d, changes.TeamMembers)
	applyGroupMappings(d, changes.GroupMappings)
	applyGrants(d, changes.Grants)
	applyRepositories(d, changes.Repositories)
	applyRepositoryGrants(d, changes.RepositoryGrants)
	// GitHub deletes with a team all that is below it by then.
	deleteTeams(d, changes.Teams)
	applySettings(d, changes.Settings)
	findBypasses(d, changes.Protections, changes.Teams)
	findReversals(d, changes)
	askForTeamRoles(d)
	skipUnreadTeams(d, changes)
	askForTeamRepositories(d, live, changes)
	return d.Forecast
}

// Action is what a plan does with a role.
type Action string

// The actions.
const (
	Create  Action = "create"
	Update  Action = "update"
	Replace Action = "replace"
	Delete  Action = "delete"
)

// RoleEdit is a planned change to a role of either kind. A side that does not exist is zero.
type RoleEdit struct {
	Action        Action
	Before, After rbac.Role
	terraform.Instance
}

// Added returns what the role allows only afterwards.
func (e RoleEdit) Added() rbac.Access {
	return rbac.RoleAccessWithUnlisted(e.After).Beyond(rbac.RoleAccessWithUnlisted(e.Before))
}

// Removed returns what the role allows only before.
func (e RoleEdit) Removed() rbac.Access {
	return rbac.RoleAccessWithUnlisted(e.Before).Beyond(rbac.RoleAccessWithUnlisted(e.After))
}

// ReachesHolders reports whether the edit changes what those who hold the role today can do.
func (e RoleEdit) ReachesHolders() bool {
	if e.Action == Update {
		return !e.Added().Empty() || !e.Removed().Empty()
	}
	return e.Action != Create
}

// IsOpaque reports whether nothing is known of a role but its name or id.
func IsOpaque(role rbac.Role) bool { return role.ID != 0 && role.Origin == "" }

// UnknownName stands for a name that is unknown until apply.
const UnknownName = "(known after apply)"
