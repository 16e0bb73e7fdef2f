package forecast

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// Event says what happens. Its values are part of the review's JSON.
type Event string

// The events.
const (
	Granted            Event = "granted"
	RoleWidens         Event = "role_widens"
	Joins              Event = "joins"
	Leaves             Event = "leaves"
	BecomesMaintainer  Event = "becomes_maintainer"
	StopsMaintaining   Event = "stops_maintaining"
	Invited            Event = "invited"
	TeamCreated        Event = "team_created"
	TeamMoves          Event = "team_moves"
	TeamDeleted        Event = "team_deleted"
	Mapped             Event = "mapped"
	BecomesOwner       Event = "becomes_owner"
	StopsOwning        Event = "stops_owning"
	LeavesOrganization Event = "leaves_organization"
	// StaysThroughEnterprise is the end of a direct membership, for somebody who is also in an enterprise team.
	StaysThroughEnterprise Event = "stays_through_enterprise_team"
	BaseChanges            Event = "base_permission"
	Forgotten              Event = "forgotten"
	TeamsUngoverned        Event = "teams_ungoverned"
	UsersUngoverned        Event = "users_ungoverned"
	Contested              Event = "contested"
	Undecided              Event = "undecided"
	LosesAccess            Event = "loses_access"
	MayBypass              Event = "may_bypass"
)

// Effect is one thing that a resource does. Fields that do not apply to its event are zero.
type Effect struct {
	Event   Event
	Address string
	Role    rbac.Role
	// Holder is the user or team to which it happens.
	Holder org.Account
	// Team is the team that the holder joins or leaves, or for a team its new parent.
	Team org.Account
	// Access is what is at stake, where that is neither all that Role allows nor what Team holds.
	Access rbac.Access
	// Ownership is set if it concerns ownership of the organization.
	Ownership bool
	// Recorded is set if state had what the effect ends: the place in a team, the ownership, the old parent or the
	// old base permission.
	Recorded bool
	// RolesAreUnknown is set if the team may have roles that the forecast does not know, as it may offline.
	RolesAreUnknown bool
}

// SourceTeam returns the id of the team whose roles the effect hands on, or zero.
func (e Effect) SourceTeam() int64 {
	if e.Event == Mapped {
		return e.Holder.ID
	}
	return e.Team.ID
}

// Doubt is an effect of which some part is unknown until apply.
type Doubt struct {
	Effect
	// Unknown names that part: an argument such as "role", "team", "parent" or "members", or else Creator.
	Unknown []string
	// Candidates holds the teams that an unknown team can be. With AnyTeam it can be any.
	Candidates []int64
	AnyTeam    bool
	// Obstacle says why the configuration did not tell. It may be nil.
	Obstacle *terraform.Obstacle
}

// Creator is the unknown user who applies the plan, and so becomes the maintainer of a new team.
const Creator = "creator"

// Bypass lets an actor get past a protection.
type Bypass struct {
	Address string
	// Protection and Repository say where. Repository is empty for a ruleset of the organization.
	Protection, Repository string
	Kind                   terraform.ActorKind
	// ID and Name are those of the actor, as far as it has them. Both are zero while it is unknown.
	ID   int64
	Name string
	Mode string
	// Others counts the further protections that the same actor can bypass, where one stands for them all.
	Others int
	// Obstacle says why the actor is unknown. It may be nil.
	Obstacle *terraform.Obstacle
}

// Account returns the actor if it is a team or a user.
func (b Bypass) Account() (org.Account, bool) {
	isAccount := b.Kind == terraform.TeamActor || b.Kind == terraform.UserActor
	if !isAccount || b.Name == "" {
		return org.Account{}, false
	}
	return org.Account{Kind: org.HolderKind(b.Kind), ID: b.ID, Name: b.Name}, true
}

// Outside says what happened outside Terraform. Its values are part of the review's JSON.
type Outside string

// The outside changes.
const (
	RoleDeleted  Outside = "role_deleted"
	RoleEdited   Outside = "role_edited"
	GrantRemoved Outside = "grant_removed"
	GrantAdded   Outside = "grant_added"
)

// Reversal is an outside change that the plan undoes.
type Reversal struct {
	Change  Outside
	Address string
	Role    rbac.Role
	// Holder is set for a grant, and Attributes for an edited role.
	Holder     org.Account
	Attributes []string
}
