package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// ofGain names people in the finding of each change that brings them a gain. Trades play no part in its risk.
func (r *rater) ofGain(gain compare.Gain) {
	if gain.Edit != nil {
		r.ofWiderRole(gain)
	}
	for _, grant := range gain.Grants {
		// A grant that only takes the place of a greater one is not why somebody who joins its team gains.
		if len(gain.Places) == 0 || r.raises(grant.Edit, gain.Power) {
			f, power := r.aboutCause(grant.Edit), gain.Power
			f.name(gain.People, gain.IsNet)
			power.Sites = grant.Sites
			r.give(f, power, ownWay(gain.Holder))
		}
	}
	for _, place := range gain.Places {
		r.ofGainByPlace(gain, place)
	}
	if gain.Edit == nil && len(gain.Grants) == 0 && len(gain.Places) == 0 {
		for _, person := range gain.People {
			f := Finding{Event: forecast.Undecided, Holder: person, People: []org.Account{person}, PeopleAreKnown: true}
			f.Doubt = unexplained
			r.give(f, gain.Power, gain.Way)
		}
	}
}

func (r *rater) ofGainByPlace(gain compare.Gain, place compare.NewPlace) {
	f := r.aboutCause(place.Edit)
	f.name(place.People, gain.IsNet)
	powers := []compare.Power{gain.Power}
	if !f.Restores {
		powers = r.withoutSpoken(powers, org.Account{})
	}
	// The way of a team that moves starts with that team, also for the people below it.
	from := max(slices.Index(gain.Way, place.Holder), 0)
	for _, power := range powers {
		r.give(f, power, gain.Way[from:])
	}
}

// aboutCause starts the finding for what an edit does first: somebody joins a team before they maintain it.
func (r *rater) aboutCause(e *forecast.Edit) Finding {
	return r.about(e, r.Events(*e, e.Before, e.After)[0])
}

// raises reports whether the finding of a grant has some of a power.
func (r *rater) raises(grant *forecast.Edit, power compare.Power) bool {
	return slices.ContainsFunc(r.raised[grant], func(raised compare.Power) bool {
		return spokenKeyOf(raised) == spokenKeyOf(power) && !power.Access.Common(*raised.Access).Empty()
	})
}

// unexplained holds the package's rule even if a gain has a cause that the forecast did not record.
var unexplained = &forecast.Doubt{Unknown: []string{"cause"}, Obstacle: terraform.Obstacle{
	Cause: "the access follows from the plan as a whole, and from no one resource",
	Fix:   "Read the plan.",
}}
