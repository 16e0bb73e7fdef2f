package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
)

// A new grant's finding names all who gain by it. It so speaks for those who come into its team in the same plan, and
// their places need no finding for the same power.

// spokenKey is a role of one holder.
type spokenKey struct {
	holder org.AccountKey
	kind   rbac.SourceKind
	name   string
	actor  org.AccountKey
}

func spokenKeyOf(p compare.Power) spokenKey {
	return spokenKey{holder: p.Holder.Key(), kind: p.Kind, name: p.Name, actor: p.Actor.Key()}
}

// speech is a power that the findings of some grants have in full.
type speech struct {
	compare.Power
	findings []*Finding
}

// noteSpoken takes the findings for the part of a grant's powers that no exchange pays for.
func (r *rater) noteSpoken(powers []compare.Power, raised compare.Power, findings []*Finding) {
	key := spokenKeyOf(raised)
	whole := powers[slices.IndexFunc(powers, func(p compare.Power) bool { return spokenKeyOf(p) == key })]
	// A level stands for all that it includes.
	said := raised.Access.Plus(rbac.Builtin().BaseAccess(raised.Access.Base))
	if whole.Access == raised.Access || whole.Access.Beyond(said).Empty() {
		whole.Sites = r.spoken[key].Sites.Plus(raised.Sites)
		r.spoken[key] = speech{Power: whole, findings: append(r.spoken[key].findings, findings...)}
	}
}

// withoutSpoken leaves out what a new grant's finding says. The block for that then lists the people who join, whether or
// not they gain, so that it covers their place if the apply stops after the grant.
func (r *rater) withoutSpoken(powers []compare.Power, joiner org.Account) (left []compare.Power) {
	for _, power := range powers {
		spoken, isSpoken := r.spoken[spokenKeyOf(power)]
		if !isSpoken {
			left = append(left, power)
			continue
		}
		left = append(left, r.will.Beyond([]compare.Power{power}, []compare.Power{spoken.Power})...)
		if joiner.Kind == org.Team || power.Sites.IsEverywhere() {
			for _, f := range spoken.findings {
				f.joiners = append(f.joiners, r.reachOf(joiner).people...)
			}
		}
	}
	return left
}
