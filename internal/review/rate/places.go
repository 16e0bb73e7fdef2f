package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// ofPlace rates a place in a team, or below one, by the powers that come with it.
//
// An organization role counts whatever the holder has already. On sites, joining is rated only by what the person
// gains: most teams inherit some repository from a team that everybody is below, and joining one would otherwise never
// be quiet. Where no gain can be counted, as for a maintainer, all that is of more than low risk counts.
func (r *rater) ofPlace(e *forecast.Edit, f Finding) {
	holder := e.Holder.Key()
	isOwnerIn := func(o *org.Organization) bool { return holder.Kind == org.User && o.IsOwner(holder.ID) }
	// An owner can give anybody any repository and change any protection, so a place in a team adds nothing to that.
	staysOwner := isOwnerIn(r.Before) && isOwnerIn(r.After)
	stepsDown := isOwnerIn(r.difference.Lasting.Organization) && !staysOwner
	if stepsDown {
		return
	}
	handsOn := f.Event == forecast.BecomesMaintainer || f.Event == forecast.Mapped
	enters := f.Kind == "" && !handsOn
	gainsAreCounted := enters && e.Doubt == nil && f.Event != forecast.TeamMoves

	powers := r.powersOf(e, e.After)
	if gainsAreCounted || staysOwner {
		powers = slices.DeleteFunc(slices.Clone(powers), func(p compare.Power) bool { return !p.Sites.IsEverywhere() })
	}
	// Nothing that a user or team had pays for the power to give access to others.
	if enters {
		powers = r.will.Beyond(powers, slices.Concat(r.givenUp[holder], r.left[holder]))
	}
	if enters && e.Doubt == nil && !f.Restores {
		powers = r.withoutSpoken(powers, e.Holder)
	}
	givesRole := r.giveWithPlace(e, f, powers)
	isUnseen := r.ofUnseenTeam(e, f, !staysOwner && f.Event != forecast.TeamCreated)
	if !givesRole && !isUnseen {
		r.addIfGrave(f)
	}
}

// giveWithPlace adds a finding for each power, and reports whether any holds across the organization.
func (r *rater) giveWithPlace(e *forecast.Edit, f Finding, powers []compare.Power) (givesRole bool) {
	// A base permission that rises is no excuse, since an apply can stop before it.
	level := r.After.Base()
	if !r.Before.Base().Covers(level) {
		level = r.Before.Base()
	}
	base := r.will.At(org.Target{}, org.AllMembers, string(level))
	for _, power := range powers {
		f.isMinor, f.Candidates = !power.Sites.IsEverywhere(), nil
		if f.isMinor && len(r.will.Beyond([]compare.Power{power}, base)) == 0 {
			continue
		}
		if e.Target.ID == anyTeam && power.Kind == rbac.FromRole {
			f.Candidates = r.holdersOf(e, power)
		}
		added := r.give(f, power, r.wayTo(e, power.Holder))
		givesRole = givesRole || (len(added) > 0 && !f.isMinor)
	}
	return givesRole
}

// holdersOf returns the teams through which an unknown team would give a role.
func (r *rater) holdersOf(e *forecast.Edit, power compare.Power) []org.Account {
	if len(e.Doubt.Candidates) > 0 {
		return []org.Account{power.Holder}
	}
	role := org.Target{Kind: org.OnRole, ID: power.Role.ID}
	return r.teamsWith.Get(role.ID, func() []org.Account { return r.After.HoldersOn(role, org.Team) })
}

// wayTo returns the teams from an edit's place up to one that has a power.
func (r *rater) wayTo(e *forecast.Edit, top org.Account) (teams []org.Account) {
	if e.Holder.Kind == org.Team {
		teams = append(teams, e.Holder)
	}
	if e.Target.ID == anyTeam {
		return append(teams, top)
	}
	for _, id := range r.After.Lineage(e.Target.ID) {
		teams = append(teams, r.team(id))
		if id == top.ID {
			break
		}
	}
	return teams
}
