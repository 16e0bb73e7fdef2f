package rate

import (
	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// The findings here rate an edit by what it allows, whoever has that today. gains.go adds the people.

func (r *rater) ofEdit(e *forecast.Edit) {
	switch e.Outcome {
	case forecast.Contested:
		r.ofConflict(e)
	case forecast.Released:
		r.ofRelease(e)
	case forecast.Adopted:
		r.ofAdoption(e)
	default:
		if !r.Raises(*e) {
			r.ofLesserRole(e)
			return
		}
		for _, event := range r.Events(*e, e.Before, e.After) {
			if f := r.about(e, event); e.Target.Kind == org.OnTeam {
				r.ofPlace(e, f)
			} else {
				r.ofGrant(e, f)
			}
		}
	}
}

// about starts a finding about an edit.
func (r *rater) about(e *forecast.Edit, event forecast.Event) Finding {
	f := Finding{Event: event, Instance: e.Instance, Holder: e.Holder, Doubt: r.doubtAbout(e)}
	if e.Target.Kind == org.OnTeam {
		f.Team = r.team(e.Target.ID)
	}
	if e.Target.Kind == org.OnOneRepository && e.Outcome == forecast.Changed {
		f.Was = e.Before
	}
	isDirectGrant := e.Target.Kind == org.OnRole && e.Holder.Kind == org.User && event == forecast.Granted
	switch {
	case e.Holder.Kind == org.Group:
		f.Holder, f.Team = f.Team, org.Account{}
		f.extra = []rbac.Item{directory}
	case event == forecast.BecomesMaintainer:
		f.extra = []rbac.Item{accept.MaintainerReason}
	case isDirectGrant && e.Outcome != forecast.Adopted:
		f.extra = []rbac.Item{rbac.DirectGrant}
	}
	reached := r.reachOf(e.Holder)
	if e.Holder.Kind == org.Everyone {
		f.PeopleAreKnown = e.Doubt == nil && !r.Offline
	} else {
		f.PeopleAreKnown = f.Doubt == nil && reached.isAll
	}
	if e.Doubt != nil || e.Target.Kind == org.OnProtection {
		f.People = reached.people
	}
	f.Restores = e.Outcome == forecast.Changed && f.Doubt == nil && r.Restores(*e)
	return f
}

// ofGrant counts a grant to a holder who has as much from elsewhere, because it outlasts that.
func (r *rater) ofGrant(e *forecast.Edit, f Finding) {
	powers := r.powersOf(e, e.After)
	r.raised[e] = r.will.Beyond(powers, r.paymentFor(e))
	for _, power := range r.raised[e] {
		added := r.give(f, power, ownWay(e.Holder))
		if e.Doubt == nil && e.Holder.Kind == org.Team {
			r.noteSpoken(powers, power, added)
		}
	}
	if e.IsUnasked && f.Restores {
		back := f
		back.Kind, back.People, back.extra = Membership, []org.Account{e.Holder}, []rbac.Item{invitedBack}
		r.add(back)
	}
	getsHiddenBase := e.Target.Kind == org.OnWhole && e.After == string(org.Member) && r.After.Base() == ""
	if getsHiddenBase {
		f.Doubt, f.People = r.unseen(e.Instance, "base_permission", forecast.HiddenBase), r.reachOf(e.Holder).people
		r.give(f, r.will.At(e.Target, org.AllMembers, string(rbac.Admin))[0], nil)
	} else if len(r.raised[e]) == 0 && !e.IsImplied {
		r.addIfGrave(f)
	}
}

// ofLesserRole finds the ways that a ruleset opens to a role on a repository, and not to the greater one before it.
func (r *rater) ofLesserRole(e *forecast.Edit) {
	if e.Target.Kind != org.OnOneRepository || e.After == "" {
		return
	}
	gained := r.will.Beyond(r.powersOf(e, e.After), r.difference.Before.At(e.Target, e.Holder, e.Before))
	r.raised[e] = group.Where(gained, func(power compare.Power) bool { return power.Kind == compare.FromBypass })
	for _, power := range r.raised[e] {
		r.give(r.about(e, forecast.Granted), power, ownWay(e.Holder))
	}
}

// ownWay returns the teams that a holder's own grant involves.
func ownWay(holder org.Account) []org.Account {
	if holder.Kind != org.Team {
		return nil
	}
	return []org.Account{holder}
}
