package forecast

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// Edit is what a resource does with one holder's role on one target, of whatever kind.
type Edit struct {
	Outcome Outcome
	terraform.Instance
	// Target and Holder have the id zero while they are unknown.
	Target org.Target
	Holder org.Account
	// Recorded, Before and After are the roles in the place. After is the worst that it can be.
	Recorded, Before, After string
	// Rivals holds the roles that the resources of a Contested place want there, and Others those resources' addresses.
	Rivals, Others []string
	// IsImplied is set for the invitation that comes with a place in a team, and IsUnasked if no other resource has
	// the membership either.
	IsImplied, IsUnasked bool
	// Doubt is set if the outcome is Possible.
	Doubt *Doubt
}

// Outcome says what becomes of a place.
type Outcome int

// The outcomes.
const (
	// Changed is a role that is given, taken away or exchanged for another.
	Changed Outcome = iota
	// Adopted is a role that is there, that no state recorded, and that the plan keeps.
	Adopted
	// Released is a role that stays, and that no state has afterwards. Without a holder, it is a whole list.
	Released
	// Contested is a place that resources disagree about, so that the order of the apply decides.
	Contested
	// Possible is a role that the plan may give, and that After cannot show.
	Possible
)

// Place returns the holder on the target.
func (e Edit) Place() org.Place { return org.Place{Target: e.Target, Holder: e.Holder.Key()} }

// Extents returns how far the roles in an edit's place go: as recorded, before the apply, and after it.
func (f Forecast) Extents(e Edit) (recorded, before, after rbac.Access) {
	place := e.Place()
	return f.Before.Extent(place, e.Recorded), f.Before.Extent(place, e.Before), f.After.Extent(place, e.After)
}

// Raises reports whether the place gives something afterwards that it did not give before.
func (f Forecast) Raises(e Edit) bool {
	_, before, after := f.Extents(e)
	return !after.Beyond(before).Empty()
}

// Restores reports whether a state had some of what the place gives only afterwards. Somebody has then taken that
// away by hand.
func (f Forecast) Restores(e Edit) bool {
	recorded, before, after := f.Extents(e)
	// The role that a state has may widen in the same plan.
	if e.Recorded == e.After && e.Before != e.After {
		recorded = after
	}
	return !recorded.Common(after).Beyond(before).Empty()
}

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
	Disputed               Event = "contested"
	Undecided              Event = "undecided"
	LosesAccess            Event = "loses_access"
	MayBypass              Event = "may_bypass"
	Weakened               Event = "weakened"
	Exposed                Event = "exposed"
)

// Events says what happens in an edit's place when its role goes from one to another.
func (f Forecast) Events(e Edit, from, to string) []Event {
	switch {
	case from == to:
		return nil
	case e.Holder.Kind == org.Everyone:
		return []Event{BaseChanges}
	case e.Target.Kind == org.OnWhole:
		return []Event{membershipEvent(from, to)}
	case e.Target.Kind == org.OnTeam && e.Holder.Kind == org.User:
		return f.seatEvents(e, org.TeamRole(from), org.TeamRole(to))
	case e.Target.Kind == org.OnTeam && e.Holder.Kind == org.Group:
		return []Event{Mapped}
	case e.Target.Kind == org.OnTeam && e.Holder.ID < 0:
		return []Event{TeamCreated}
	case e.Target.Kind == org.OnTeam:
		return []Event{TeamMoves}
	case e.Target.Kind == org.OnProtection:
		return []Event{MayBypass}
	}
	return []Event{Granted}
}

func membershipEvent(from, to string) Event {
	switch {
	case to == "":
		return LeavesOrganization
	case from == "":
		return Invited
	case to == org.Owner:
		return BecomesOwner
	}
	return StopsOwning
}

func (f Forecast) seatEvents(e Edit, from, to org.TeamRole) []Event {
	joins := Joins
	if e.Outcome == Changed && f.Invited[e.Holder.ID] && !f.Before.IsMember(e.Holder.ID) {
		joins = Invited
	}
	switch {
	case to == org.NotInTeam:
		return []Event{Leaves}
	case from == org.Maintainer:
		return []Event{StopsMaintaining}
	case to == org.Member:
		return []Event{joins}
	case from == org.Member:
		return []Event{BecomesMaintainer}
	}
	return []Event{joins, BecomesMaintainer}
}
