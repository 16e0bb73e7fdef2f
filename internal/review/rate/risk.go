package rate

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// rateFinding gives a finding its reasons and its risk.
func (r *rater) rateFinding(f *Finding) {
	f.Reasons = f.accessItems()
	if f.age == mayBeNew && rbac.HighestRisk(f.Reasons) > rbac.Low && f.Doubt == nil {
		f.Doubt = r.unseen(f.Instance, "repository", forecast.HiddenRepositories)
	}
	if f.age == brandNew {
		f.extra = append(slices.Clip(f.extra), newRepository)
	}
	if f.age == brandNew || slices.Contains(f.extra, archived) {
		for i := range f.Reasons {
			f.Reasons[i].Risk, f.Reasons[i].Reason = rbac.Low, ""
		}
	}
	if record.IsOpaque(f.Power.Role) {
		f.Reasons = append(f.Reasons, missingRole)
		f.PeopleAreKnown = false
	}
	if r.breaksGuardrails(f) {
		f.Reasons = append(f.Reasons, beyondGuardrails)
	}
	if f.Restores && !slices.Contains(f.extra, invitedBack) {
		f.Reasons = append(f.Reasons, restored)
	}
	f.Reasons = append(f.Reasons, f.extra...)
	if f.Doubt != nil {
		f.Kind = Unknown
		for _, item := range r.doubtItems(f.Doubt) {
			if !f.Has(item.ID) {
				f.Reasons = append(f.Reasons, item)
			}
		}
	}
	slices.SortStableFunc(f.Reasons, func(a, b rbac.Item) int { return cmp.Compare(b.Risk, a.Risk) })
	f.Risk = rbac.HighestRisk(f.Reasons)

	same := func(other []rbac.Item) bool { return slices.Equal(other, f.Reasons) }
	if alike := r.reasons[f.Reasons[0]]; slices.ContainsFunc(alike, same) {
		f.Reasons = alike[slices.IndexFunc(alike, same)]
	} else {
		r.reasons[f.Reasons[0]] = append(alike, f.Reasons)
	}
}

// accessItems describes a finding's access, at the risk that it has there.
func (f *Finding) accessItems() []rbac.Item {
	switch {
	case f.Power.Kind == rbac.FromOwnership:
		// Ownership says it all, where a list of every permission would hide it.
		return []rbac.Item{rbac.Ownership}
	case f.Event == forecast.MayBypass && !isAccount(f.Holder):
		return []rbac.Item{bypass, actorItem(f.Holder)}
	case f.Power.Kind == compare.FromBypass:
		return []rbac.Item{bypass}
	case f.Shift != nil:
		return []rbac.Item{f.Shift.Item}
	case !f.IsOnRepositories():
		return rbac.Itemize(f.scope(), f.access)
	}
	// A level is rated as a whole, and not by the permissions that it includes.
	access := f.access
	access.Permissions = rbac.Builtin().Additional(access.Base, access.Permissions)
	return rbac.ItemizeOnRepository(access)
}

// doubtItems returns a reason for each part that is unknown.
func (r *rater) doubtItems(doubt *forecast.Doubt) (items []rbac.Item) {
	risk := rbac.Low
	if doubt.Worst == forecast.AnyAccess || (doubt.Worst == forecast.AnyLoss && r.MaxLosses != nil) {
		risk = rbac.High
	}
	for _, what := range doubt.Unknown {
		label := "Its " + strings.ReplaceAll(what, "_", " ")
		item := reason(accept.UnknownPrefix+what, label, risk, "it is rated by the worst that it could be")
		items = append(items, item)
	}
	return items
}

// breaksGuardrails judges a gain by a role of either provider, as this provider judges its own.
func (r *rater) breaksGuardrails(f *Finding) bool {
	role := f.Power.Role
	if !f.widens() || f.Power.Kind == compare.FromBypass || role.ID == 0 ||
		r.Guardrails.Exemption(role) != rbac.NotExempt {
		return false
	}
	isDirect := f.Kind == NewGrant && f.Holder.Kind == org.User
	return len(r.Guardrails.JudgeAccess(role.Name, rbac.Access{}, f.access)) > 0 || (isDirect && r.Guardrails.TeamsOnly)
}
