// Package forecast applies a plan to a copy of an organization, the way the two providers would.
//
// It is the second step of a review. It says what happens, and never how much that matters: package compare finds
// the difference, and package rate judges it. Where Terraform leaves the order of an apply open, the forecast takes
// the one that leaves the most access.
package forecast

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
)

// Forecast is an organization before and after a plan. What has no id yet has a negative one.
type Forecast struct {
	// Live is what was read of the organization. If Offline is set, that is nothing.
	Live    *org.Organization
	Offline bool
	// Before is Live, with the plan's word for what could not be read. Like After, it counts those who are invited
	// as if they had accepted.
	Before, After *org.Organization
	// Recorded is the organization as the plan's states had it, before the refresh.
	Recorded *record.Record
	// Invited holds the ids of those who are members only because an invitation counts.
	Invited map[int64]bool

	Edits        []Edit
	Roles        []RoleEdit
	Teams        []TeamEdit
	Repositories []RepositoryEdit
	Shifts       []Shift
	Leavers      []Leaver
	// Revoked holds the places that a state has and the refresh found empty, whatever the plan does with them.
	Revoked []Edit
	// Doubts holds those that are part of no edit.
	Doubts []Doubt

	// Ways holds the ways past the plan's protections, by the ids of their targets.
	Ways map[int64]record.Way
	// IsNew holds the repositories that have no content yet, and MayBeNew those of which only the plan says so.
	IsNew, MayBeNew map[int64]bool

	// Needs are the parts of the organization that the forecast rests on. It is final once none is unread.
	Needs org.Needs

	plannedTeams map[int64]bool
}

// Of returns the forecast of some changes. live is nil for a forecast from the plan alone, and stays as it is.
func Of(live *org.Organization, target terraform.Target) Forecast {
	d := newDraft(live, target)
	d.assumeUnseen()
	d.assumeInvitationsAccepted()
	d.After = d.Before.Copy()

	d.applyRoles()
	d.nameTeams()
	d.applyRepositories()
	d.applyGrants()
	d.addInvitees()
	d.findShifts()
	d.findLeavers()
	d.findRevoked()
	return d.Forecast
}

// Hides reports whether the review is unable to see a part of the organization.
func (f Forecast) Hides(part org.Part) bool { return f.Offline || f.Live.Knowledge(part) == org.Hidden }

// Action is what a plan does with a role, a team or a repository.
type Action string

// The actions.
const (
	Create  Action = "create"
	Update  Action = "update"
	Replace Action = "replace"
	Delete  Action = "delete"
)

// Doubt is something that the review could not see or that the apply decides, and that can change its answer.
type Doubt struct {
	terraform.Instance
	// Unknown names what is unknown, such as "team" or "permissions".
	Unknown []string
	// Obstacle says why, and how to make it known.
	terraform.Obstacle
	// Worst says how bad it can be, apart from the access of the edit that has the doubt.
	Worst Worst
	// Candidates holds the ids of the targets that an unknown one can be. Without any, it can be every one.
	Candidates []int64
}

// Worst says what a doubt can hide.
type Worst int

// What a doubt can hide.
const (
	// NoMore is for a doubt whose edit shows the worst already.
	NoMore Worst = iota
	// AFailure is an apply that fails, or leaves something as it is.
	AFailure
	// AnyLoss is access that any number of people lose.
	AnyLoss
	AnyAccess
)
