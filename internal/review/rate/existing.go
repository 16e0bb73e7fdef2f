package rate

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// The findings here are about access that is there already, and whose place in the states changes.

func (r *rater) ofAdoption(e *forecast.Edit) {
	from, kept := e.Recorded, e.After
	if e.Before != e.After && r.Raises(*e) {
		// The finding of a grant that rises has all that no state recorded.
		if e.Target.Kind != org.OnTeam {
			return
		}
		kept = e.Before
	}
	// No plan removes a member who is not in it, so a plain membership becomes no more permanent than it was.
	if e.Target.Kind == org.OnWhole && e.Holder.Kind == org.User {
		from = string(org.Member)
	}
	for _, event := range r.Events(*e, from, kept) {
		f := r.about(e, event)
		f.Kind = Adopted
		r.ofExisting(e, f, kept, e.Recorded)
	}
}

func (r *rater) ofRelease(e *forecast.Edit) {
	f := r.about(e, forecast.Forgotten)
	f.Kind = Control
	f.extra = append(f.extra, ungoverned)
	switch {
	case e.Holder.Kind == org.Everyone:
		f.Event = forecast.BaseChanges
	case e.Holder.ID == 0 && e.Holder.Kind == org.Team:
		f.Event = forecast.TeamsUngoverned
	case e.Holder.ID == 0:
		f.Event = forecast.UsersUngoverned
	case e.Target.Kind == org.OnWhole && e.After != org.Owner:
		return
	}
	r.ofExisting(e, f, e.After, "")
}

// ofExisting rates access that is there already by all that it allows beyond a recorded role.
func (r *rater) ofExisting(e *forecast.Edit, f Finding, role, recorded string) {
	if e.Target.Kind == org.OnTeam {
		r.ofPlace(e, f)
		return
	}
	var teams []org.Account
	if e.Holder.ID != 0 {
		teams = ownWay(e.Holder)
	}
	for _, power := range r.will.Beyond(r.powersOf(e, role), r.powersOf(e, recorded)) {
		r.give(f, power, teams)
	}
}

// ofConflict has all that any of the rivals would give on a repository, since After shows only one of them.
func (r *rater) ofConflict(e *forecast.Edit) {
	f := r.about(e, forecast.Disputed)
	f.Kind, f.extra, f.Rivals = Conflict, []rbac.Item{contested}, e.Others
	f.ways = []way{{teams: ownWay(e.Holder)}}
	switch e.Target.Kind {
	case org.OnOneRepository:
		f.People = r.reachOf(e.Holder).people
		worst := r.powersOf(e, cmp.Or(e.After, e.Rivals[0]))[0]
		var bypasses []compare.Power
		for _, role := range e.Rivals {
			powers := r.powersOf(e, role)
			worst.Access = new(worst.Access.Plus(*powers[0].Access))
			// A lesser role can be the one that a ruleset lets past.
			bypasses = append(bypasses, powers[1:]...)
		}
		for _, power := range slices.Concat([]compare.Power{worst}, bypasses) {
			r.give(f, power, ownWay(e.Holder))
		}
		return
	case org.OnTeam:
		f.ways[0].teams = []org.Account{r.team(e.Target.ID)}
	case org.OnRole:
		f.Power.Role = r.Before.RoleOf(org.Grant{RoleID: e.Target.ID})
	}
	r.add(f)
}
