package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// ofGain names people in the finding of each change that brings them a gain. Trades play no part in its risk.
func (r *rater) ofGain(gain compare.Gain) {
	name := func(f Finding, teams []org.Account) {
		if gain.IsNet {
			f.People = gain.People
		}
		for _, added := range r.give(f, gain.Power, teams) {
			if !gain.IsNet {
				added.joiners = append(added.joiners, gain.People...)
			}
		}
	}
	if gain.Edit != nil {
		r.ofWiderRole(gain)
	}
	raises, saysAll := r.raisedByGrant(gain)
	if e := gain.Grant; e != nil && (raises || len(gain.Places) == 0) {
		name(r.about(e, r.Events(*e, e.Before, e.After)[0]), gain.Way[max(len(gain.Way)-1, 0):])
	}
	for _, e := range gain.Places {
		f := r.about(e, r.Events(*e, e.Before, e.After)[0])
		if !saysAll || f.Restores || gain.Holder == org.AllMembers {
			// A team that moves is on the way of its own people, and of those below it.
			from := max(
				slices.IndexFunc(gain.Way, func(team org.Account) bool { return team.Key() == e.Holder.Key() }),
				0,
			)
			name(f, gain.Way[from:])
		}
	}
	if gain.Edit == nil && gain.Grant == nil && len(gain.Places) == 0 {
		for _, person := range gain.People {
			f := Finding{Event: forecast.Undecided, Holder: person, People: []org.Account{person}, PeopleAreKnown: true}
			f.Doubt = unexplained
			r.give(f, gain.Power, gain.Way)
		}
	}
}

// unexplained holds the package's rule even if a gain has a cause that the forecast did not record.
var unexplained = &forecast.Doubt{Unknown: []string{"cause"}, Obstacle: terraform.Obstacle{
	Cause: "the access follows from the plan as a whole, and from no one resource",
	Fix:   "Read the plan.",
}}

// raisedByGrant reports whether the finding of a gain's grant has some of it, and whether it has all. A grant that
// only takes the place of a greater one is not why somebody who joins its team gains.
func (r *rater) raisedByGrant(gain compare.Gain) (some, all bool) {
	for _, raised := range r.raised[gain.Grant] {
		if (raised.Kind == compare.FromBypass) == (gain.Kind == compare.FromBypass) {
			rest := gain.Access.Beyond(raised.Access.Plus(rbac.Builtin().BaseAccess(raised.Access.Base)))
			some = some || !gain.Access.Common(*raised.Access).Empty()
			all = all || rest.Empty()
		}
	}
	return some, some && all
}

// ofWiderRole names the holders of a role in its finding.
func (r *rater) ofWiderRole(gain compare.Gain) {
	f := r.aboutRole(*gain.Edit)
	if gain.IsNet {
		f.People = gain.People
	}
	if gain.Kind == compare.FromBypass {
		f.Kind = Protection
		r.give(f, gain.Power, nil)
		return
	}
	f.access = gain.Edit.Added()
	isOutsider := func(user org.Account) bool { return !r.After.IsMember(user.ID) }
	if gain.Access.HasLevel(rbac.Write) && slices.ContainsFunc(gain.People, isOutsider) {
		f.extra = []rbac.Item{outsider}
	}
	f.ways = []way{{sites: gain.Sites}}
	r.add(f)
}
