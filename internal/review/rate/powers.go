package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// powersOf returns what a role in an edit's place gives, on any of the targets that an unknown one can be.
func (r *rater) powersOf(e *forecast.Edit, role string) (powers []compare.Power) {
	if e.Target.ID != 0 || e.Doubt == nil || e.Target.Kind == org.OnWhole {
		return r.will.At(e.Target, e.Holder, role)
	}
	for _, id := range e.Doubt.Candidates {
		powers = append(powers, r.will.At(org.Target{Kind: e.Target.Kind, ID: id}, e.Holder, role)...)
	}
	switch {
	case len(e.Doubt.Candidates) > 0 || e.Target.Kind == org.OnRole:
		return powers
	case e.Target.Kind == org.OnOneRepository:
		return r.will.At(e.Target, e.Holder, role)
	case r.ofAnyTeam == nil:
		r.ofAnyTeam = r.will.OfAnyTeam()
		for _, grant := range r.Edits {
			if grant.Outcome == forecast.Possible && grant.Holder.Kind == org.Team && grant.Target.Kind != org.OnTeam {
				grant.Holder = org.Account{Kind: org.Team}
				r.ofAnyTeam = append(r.ofAnyTeam, r.powersOf(&grant, grant.After)...)
			}
		}
	}
	return r.ofAnyTeam
}

// kindOf says why a power that comes by some event needs a look.
func kindOf(event forecast.Event, power compare.Power) Kind {
	switch {
	case power.Kind == compare.FromBypass:
		return Protection
	case event == forecast.RoleWidens:
		return WiderRole
	case !power.Sites.IsEverywhere():
		return Repository
	case event == forecast.Granted:
		return NewGrant
	case event == forecast.BaseChanges:
		return BasePermission
	}
	return Membership
}

// give adds a finding for a power, or one for each part of its sites that is rated differently.
// teams runs from the team that the finding is about up to the power's holder.
func (r *rater) give(f Finding, power compare.Power, teams []org.Account) (added []*Finding) {
	isNothing := power.Sites.IsEmpty() || (power.Access.Empty() && !record.IsOpaque(power.Role))
	if isNothing || power.IsImplied {
		return nil
	}
	f.access, f.Power = *power.Access, power
	f.Power.Access = nil
	if f.Kind == "" {
		f.Kind = kindOf(f.Event, power)
		f.Restores = f.Restores || r.undoesRevocation(&f, power, teams)
	}
	f.Restores = f.Restores || r.comesBack(power.Role)
	if f.Doubt == nil && r.isUnread(power) {
		f.Doubt = r.unseen(f.Instance, "definition", forecast.HiddenRoles)
	}
	if power.Sites.IsEverywhere() {
		f.ways = []way{{teams: teams}}
		return []*Finding{r.add(f)}
	}
	isOutsider := f.Holder.Kind == org.User && f.Team.Kind == "" && !r.After.IsMember(f.Holder.ID)
	if isOutsider && f.IsOnRepositories() && power.Access.HasLevel(rbac.Write) {
		f.extra = append(slices.Clip(f.extra), accept.OutsiderReason)
	}
	sites := power.Sites.Outermost()
	for _, class := range r.classes {
		if f.Power.Sites, _ = sites.Split(class.sites); f.Power.Sites.IsEmpty() {
			continue
		}
		// An outsider's grant is still there when the repository has content.
		if !isOutsider {
			f.age = class.age
		}
		f.ways = []way{{teams: teams, sites: f.Power.Sites}}
		added = append(added, r.add(f))
	}
	return added
}

// siteClass is the sites that one finding can have together.
type siteClass struct {
	sites compare.Sites
	age   age
}

// siteClasses returns the repositories of each age, and the rulesets of the organization.
func (r *rater) siteClasses() (classes []siteClass) {
	for _, a := range []age{existing, brandNew, mayBeNew} {
		isOfAge := func(s compare.Site) bool { return !s.IsOfOrganization() && r.ageOf(s.Repository) == a }
		classes = append(classes, siteClass{sites: r.difference.Where(isOfAge), age: a})
	}
	return append(classes, siteClass{sites: r.difference.Where(compare.Site.IsOfOrganization)})
}

func (r *rater) ageOf(repository org.Repository) age {
	switch {
	case r.IsNew[repository.ID]:
		return brandNew
	case r.MayBeNew[repository.ID]:
		return mayBeNew
	}
	return existing
}
