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
	isOwner := func(o *org.Organization) bool { return holder.Kind == org.User && o.IsOwner(holder.ID) }
	// An owner can give anybody any repository and change any protection, so a place in a team adds nothing to that.
	staysOwner := isOwner(r.Before) && isOwner(r.After)
	if isOwner(r.difference.Lasting.Organization) && !staysOwner {
		return
	}
	handsOn := f.Event == forecast.BecomesMaintainer || f.Event == forecast.Mapped
	enters := f.Kind == "" && !handsOn
	isCounted := enters && e.Doubt == nil && f.Event != forecast.TeamMoves

	powers := r.powersOf(e, e.After)
	if isCounted || staysOwner {
		powers = slices.DeleteFunc(slices.Clone(powers), func(p compare.Power) bool { return !p.Sites.IsEverywhere() })
	}
	// Nothing that a user or team had pays for the power to give access to others.
	if enters {
		powers = r.will.Beyond(powers, slices.Concat(r.givenUp[holder], r.left[holder]))
	}
	if enters && e.Doubt == nil && !f.Restores {
		powers = r.withoutSpoken(powers, e.Holder)
	}
	base := r.will.At(org.Target{}, org.AllMembers, string(r.After.Base()))
	gives := false
	for _, power := range powers {
		f.isMinor = !power.Sites.IsEverywhere()
		if f.isMinor && len(r.will.Beyond([]compare.Power{power}, base)) == 0 {
			continue
		}
		f.Candidates = nil
		if e.Target.ID == 0 && power.Kind == rbac.FromRole {
			f.Candidates = r.holdersOf(e, power)
		}
		added := r.give(f, power, r.wayTo(e, power))
		gives = gives || (len(added) > 0 && !f.isMinor)
	}
	f.isMinor, f.Candidates = false, nil
	if !r.ofUnseenTeam(e, f, staysOwner) && !gives {
		r.addIfGrave(f)
	}
}

// withoutSpoken leaves out what a new grant's own finding says in full. That names the people whom it reaches.
func (r *rater) withoutSpoken(powers []compare.Power, joiner org.Account) (left []compare.Power) {
	for _, power := range powers {
		spoken, isSpoken := r.spoken[spokenKeyOf(power)]
		if !isSpoken {
			left = append(left, power)
			continue
		}
		left = append(left, r.will.Beyond([]compare.Power{power}, []compare.Power{spoken})...)
		for _, speaker := range r.speakers[spokenKeyOf(power)] {
			if joiner.Kind == org.User {
				speaker.joiners = append(speaker.joiners, joiner)
			}
		}
	}
	return left
}

// holdersOf returns the teams through which an unknown team would give a role.
func (r *rater) holdersOf(e *forecast.Edit, power compare.Power) []org.Account {
	if len(e.Doubt.Candidates) > 0 {
		return []org.Account{power.Holder}
	}
	if r.teamsWith[power.Role.ID] == nil {
		r.teamsWith[power.Role.ID] = r.After.HoldersOn(org.Target{Kind: org.OnRole, ID: power.Role.ID}, org.Team)
	}
	return r.teamsWith[power.Role.ID]
}

// wayTo returns the teams from an edit's place up to the holder of a power.
func (r *rater) wayTo(e *forecast.Edit, power compare.Power) (teams []org.Account) {
	if e.Holder.Kind == org.Team {
		teams = append(teams, e.Holder)
	}
	if e.Target.ID == 0 {
		return append(teams, power.Holder)
	}
	for _, id := range r.After.Lineage(e.Target.ID) {
		team, _ := r.After.Account(org.AccountKey{Kind: org.Team, ID: id})
		teams = append(teams, team)
		if id == power.Holder.ID {
			break
		}
	}
	return teams
}

// ofUnseenTeam adds a finding if a team may have more than the review can see, and reports whether it did.
func (r *rater) ofUnseenTeam(e *forecast.Edit, f Finding, staysOwner bool) bool {
	teams := []int64{e.Target.ID}
	if e.Target.ID == 0 && len(e.Doubt.Candidates) > 0 {
		teams = e.Doubt.Candidates
	}
	way := r.wayTo(e, compare.Power{Holder: r.teamOf(e)})
	for _, team := range teams {
		// A team that the plan creates has only the grants in the plan, and what it inherits.
		lineage := r.After.Lineage(team)
		i := slices.IndexFunc(lineage, func(id int64) bool { return !r.IsPlanned(id) })
		if i >= 0 {
			team = lineage[i]
		}
		_, exists := r.Live.Account(org.AccountKey{Kind: org.Team, ID: team})
		switch {
		case team != 0 && i < 0:
			continue
		case r.Offline || (!exists && len(teams) == 1 && team != 0):
			f.Kind, f.ways = Unknown, wayOver(way)
			f.Doubt = r.Unseen(e.Instance, "roles", forecast.NoSuchTeam, forecast.AnyAccess)
			f.People, f.PeopleAreKnown = r.reachOf(e.Holder).people, false
			r.add(f)
			return true
		case !staysOwner && f.Event != forecast.TeamCreated && r.hidesRepositoriesOf(team, exists):
			f.Doubt = r.Unseen(e.Instance, "repositories", forecast.HiddenRepositories, forecast.NoMore)
			f.People = r.reachOf(e.Holder).people
			r.give(f, r.will.At(org.Target{Kind: org.OnOneRepository}, r.teamOf(e), string(rbac.Admin))[0], way)
			return true
		}
	}
	return false
}

func wayOver(teams []org.Account) []way { return []way{{teams: teams}} }

// hidesRepositoriesOf takes the id zero for any team.
func (r *rater) hidesRepositoriesOf(team int64, exists bool) bool {
	if team != 0 {
		return exists && !r.Live.SeesRepositoriesOf(team)
	}
	if r.hidesSomeTeam == nil {
		isHidden := func(team org.Account) bool { return !team.IsEnterpriseTeam() && !r.Live.SeesRepositoriesOf(team.ID) }
		r.hidesSomeTeam = new(slices.ContainsFunc(r.Live.Teams(), isHidden))
	}
	return *r.hidesSomeTeam
}
