package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

func (r rater) ofBypasses() (findings []Finding) {
	for i, b := range r.forecast.Bypasses {
		f := Finding{
			Kind:     Protection,
			Event:    forecast.MayBypass,
			Address:  b.Address,
			Bypass:   &r.forecast.Bypasses[i],
			Extra:    []rbac.Item{bypass},
			Obstacle: b.Obstacle,
		}
		if holder, isAccount := b.Account(); isAccount {
			f.Holder = holder
			f.People, f.PeopleAreKnown = r.reachedThrough(holder)
		}
		findings = append(findings, f)
	}
	return append(findings, r.ofPlacesWithBypasses()...)
}

// ofPlacesWithBypasses finds who comes into a team, or below one, that can bypass a protection already.
func (r rater) ofPlacesWithBypasses() (findings []Finding) {
	if len(r.forecast.StandingBypasses) == 0 {
		return nil
	}
	before := r.forecast.Before
	was := before.AccessIndex()
	// formerTeams returns the teams whose bypasses a team or user had.
	formerTeams := func(holder org.Account) (teams []int64) {
		if holder.Kind == org.Team {
			return before.Lineage(holder.ID)
		}
		for _, team := range was.TeamsOfUser(holder.ID) {
			teams = append(teams, before.Lineage(team)...)
		}
		return teams
	}
	for _, e := range r.forecast.Made {
		if r.hadOwnersPowers(e.Holder) {
			continue
		}
		f := r.about(Protection, e)
		teams := r.forecast.After.Lineage(e.SourceTeam())
		switch e.Event {
		case forecast.Joins, forecast.Invited, forecast.TeamMoves:
			f.People, f.PeopleAreKnown = r.reachedThrough(e.Holder)
			findings = append(findings, r.withBypasses(f, teams, formerTeams(e.Holder))...)
		case forecast.BecomesMaintainer, forecast.Mapped:
			f.PeopleAreKnown = e.Event != forecast.Mapped
			findings = append(findings, r.withBypasses(f, teams, nil)...)
		}
	}
	for _, doubt := range r.forecast.Doubts {
		f := r.about(Protection, doubt.Effect)
		f.Obstacle = doubt.Obstacle
		f.PeopleAreKnown = false
		f.People, _ = r.reachedThrough(doubt.Holder)
		findings = append(findings, r.withBypasses(f, r.possibleTeams(doubt), formerTeams(doubt.Holder))...)
	}
	return findings
}

// withBypasses returns a finding for each of some teams that can bypass what none of the former teams could.
// One team is often an actor on hundreds of repositories, so its finding names one protection and counts the others.
func (r rater) withBypasses(f Finding, teams, former []int64) (findings []Finding) {
	standing := r.forecast.StandingBypasses
	had := map[string][]forecast.Bypass{}
	for _, b := range standing {
		if slices.Contains(former, b.ID) {
			had[b.Address] = append(had[b.Address], b)
		}
	}
	gained := slices.DeleteFunc(slices.Clone(standing), func(b forecast.Bypass) bool {
		return !slices.Contains(teams, b.ID) || slices.ContainsFunc(had[b.Address], b.AllowsNoMoreThan)
	})
	for _, ofOneTeam := range group.By(gained, func(b forecast.Bypass) int64 { return b.ID }) {
		first := ofOneTeam[0]
		first.Others = len(group.By(ofOneTeam, func(b forecast.Bypass) string { return b.Address })) - 1
		f.Bypass = &first
		f.Extra = []rbac.Item{bypass}
		findings = append(findings, f)
	}
	return findings
}
