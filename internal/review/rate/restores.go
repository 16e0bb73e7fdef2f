package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// undoesRevocation reports whether a power gives back in another place what was taken from its holder by hand.
// teams is the way by which the power reaches them.
func (r *rater) undoesRevocation(f *Finding, power compare.Power, teams []org.Account) bool {
	givesItBack := func(lost compare.Power) bool {
		isThere := lost.Sites.IsEverywhere() || (!power.Sites.IsEverywhere() && lost.Sites.Meets(power.Sites))
		return isThere && hasGravestOf(*lost.Access, *power.Access, f.scope())
	}
	return slices.ContainsFunc(r.revoked[f.Holder.Key()], func(e forecast.Edit) bool {
		if e.Target.Kind == org.OnTeam {
			return slices.ContainsFunc(teams, func(team org.Account) bool { return team.ID == e.Target.ID })
		}
		// The plan may edit the role that was taken, and a retry cannot tell what that allowed before.
		return slices.ContainsFunc(r.difference.Before.At(e.Target, e.Holder, e.Recorded), givesItBack) ||
			slices.ContainsFunc(r.will.At(e.Target, e.Holder, e.Recorded), givesItBack)
	})
}

// hasGravestOf reports whether some access has one of the items that the rating of other access rests on.
func hasGravestOf(access, other rbac.Access, scope rbac.Scope) bool {
	shared := other.Beyond(other.Beyond(access))
	return !shared.Empty() &&
		rbac.HighestRisk(rbac.Itemize(scope, shared)) == rbac.HighestRisk(rbac.Itemize(scope, other))
}

// comesBack reports whether a role was deleted by hand, and the plan makes it again.
func (r *rater) comesBack(role rbac.Role) bool {
	edit := r.roleEdits[org.KeyOf(role)]
	return edit.Action == forecast.Create && edit.Restores()
}
