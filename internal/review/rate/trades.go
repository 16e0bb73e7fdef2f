package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// findTrades notes what each holder gives up. Getting no more than that in exchange raises nobody.
func (r *rater) findTrades() {
	lasting := r.difference.Lasting
	for _, e := range r.Edits {
		// Who leaves the organization does not pay with that for a grant that outlasts their membership.
		hasLeft := e.Holder.Kind == org.User && r.Before.IsMember(e.Holder.ID) && !r.After.IsMember(e.Holder.ID)
		staysInTeam := e.Target.Kind == org.OnTeam && e.After != ""
		if e.Outcome != forecast.Changed || hasLeft || staysInTeam || r.Raises(e) {
			continue
		}
		holder := e.Holder.Key()
		powers := lasting.At(e.Target, e.Holder, lasting.RoleAt(e.Place()))
		if e.Target.Kind == org.OnTeam {
			r.left[holder] = append(r.left[holder], powers...)
		} else {
			r.givenUp[holder] = append(r.givenUp[holder], powers...)
		}
	}
}

// paymentFor returns what a grant's holder gives up, and what they had in the grant's own place as far as a state
// recorded that. Leaving a team does not pay for a grant, which outlasts a place.
func (r *rater) paymentFor(e *forecast.Edit) []compare.Power {
	had := ""
	switch recorded, before, _ := r.Extents(*e); {
	case e.Holder.Kind == org.Everyone || before.Beyond(recorded).Empty():
		had = e.Before
	case recorded.Beyond(before).Empty() && e.Recorded != e.After:
		had = e.Recorded
	}
	return slices.Concat(r.givenUp[e.Holder.Key()], r.difference.Before.At(e.Target, e.Holder, had))
}
