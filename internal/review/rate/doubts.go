package rate

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// ofDoubt rates what is unknown by the worst that it could be, and names the people whom it is known to reach.
func (r rater) ofDoubt(doubt forecast.Doubt) []Finding {
	f := r.about(Unknown, doubt.Effect)
	f.Obstacle = doubt.Obstacle
	f.PeopleAreKnown = false
	f.People, _ = r.reachedThrough(doubt.Holder)
	reasonFor := unknownPart
	if doubt.Event == forecast.Undecided {
		reasonFor = unknownAccess
	}
	for _, argument := range doubt.Unknown {
		f.Extra = append(f.Extra, reasonFor(argument))
	}
	everybodyHas := rbac.Builtin().BaseAccess(r.forecast.After.Base())
	switch doubt.Event {
	case forecast.Undecided, forecast.BecomesOwner:
		return []Finding{f}
	case forecast.Granted:
		f.Access = rbac.RoleAccessWithUnlisted(doubt.Role)
		if doubt.Holder.Kind == org.User {
			f.Extra = append(f.Extra, directGrant)
		}
		return []Finding{f}
	case forecast.Invited:
		f.Access = everybodyHas
		return []Finding{f}
	}

	findings := slices.Concat(ofUnreadRoles(f, doubt.Effect), r.ofPossibleRoles(f, doubt))
	// Somebody who is unknown may be an outsider, whom the team invites.
	if slices.Contains(doubt.Unknown, "members") {
		f.Access = everybodyHas
	}
	isOnlyCreator := slices.Contains(doubt.Unknown, forecast.Creator)
	if !f.Access.Empty() || (len(findings) == 0 && !isOnlyCreator) {
		findings = append(findings, f)
	}
	return findings
}

// ofPossibleRoles returns a finding for each role that the team of a doubt has, or could have.
func (r rater) ofPossibleRoles(f Finding, doubt forecast.Doubt) (findings []Finding) {
	after := r.forecast.After
	grants := r.grantsBehind(doubt.SourceTeam())
	for _, team := range doubt.Candidates {
		grants = append(grants, r.grantsBehind(team)...)
	}
	if doubt.AnyTeam {
		for _, team := range slices.Sorted(maps.Keys(r.teamGrants)) {
			grants = append(grants, r.teamGrants[team]...)
		}
	}
	for _, ofOneRole := range group.By(grants, func(g org.Grant) int64 { return g.RoleID }) {
		withRole := r.through(f, after.RoleOf(ofOneRole[0]))
		withRole.Access = rbac.RoleAccessWithUnlisted(withRole.Role)
		if doubt.SourceTeam() == 0 {
			withRole.Candidates = holdersOf(after, ofOneRole)
		}
		findings = append(findings, withRole)
	}
	return findings
}

func holdersOf(o *org.Organization, grants []org.Grant) (holders []org.Account) {
	for _, g := range grants {
		holder, _ := o.Account(g.Holder())
		holders = append(holders, holder)
	}
	slices.SortFunc(holders, org.Account.Compare)
	return slices.Compact(holders)
}

// doubtEmptyGrants keeps a team's grant from saying that nobody gains, if somebody unknown may come into that team.
func (r rater) doubtEmptyGrants(findings []Finding) {
	mayGrow := map[int64]bool{}
	for _, doubt := range r.forecast.Doubts {
		for _, team := range r.possibleTeams(doubt) {
			mayGrow[team] = true
		}
	}
	for i, f := range findings {
		if f.Event == forecast.Granted && f.Holder.Kind == org.Team && len(f.People) == 0 && mayGrow[f.Holder.ID] {
			findings[i].PeopleAreKnown = false
		}
	}
}
