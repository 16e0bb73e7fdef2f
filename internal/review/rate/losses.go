package rate

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// ofLosses adds a finding if more people than a limit have less of anything afterwards.
func (r *rater) ofLosses() {
	if r.MaxLosses == nil {
		return
	}
	if losers := Losers(r.Forecast, r.difference); len(losers) > *r.MaxLosses {
		extra := []rbac.Item{manyLosses}
		r.add(Finding{Kind: Loss, Event: forecast.LosesAccess, People: losers, PeopleAreKnown: true, extra: extra})
	}
}

// Losers returns everybody who has less of anything afterwards, or may have, by login.
func Losers(f forecast.Forecast, d compare.Difference) (losers []org.Account) {
	for _, change := range d.Changes {
		if !change.Losses.Empty() {
			losers = append(losers, change.People...)
		}
	}
	// A limit must not pass only because the credentials cannot see what a team has.
	addIfUnseen := func(team int64, holder org.Account) {
		if f.Live.HasTeam(team) && !f.Live.SeesRepositoriesOf(team) {
			people, _ := f.Before.UsersOf(holder.Key())
			losers = append(losers, people...)
		}
	}
	for _, e := range f.Edits {
		switch isRemoval := e.Outcome == forecast.Changed && e.After == "" && isAccount(e.Holder); {
		case isRemoval && e.Target.Kind == org.OnWhole:
			// Where the base permission is none, a member may have nothing to lose but the membership.
			losers = append(losers, e.Holder)
		case isRemoval && e.Target.Kind == org.OnTeam:
			addIfUnseen(e.Target.ID, e.Holder)
		}
	}
	for _, team := range f.DeletedTeams() {
		addIfUnseen(team, org.Account{Kind: org.Team, ID: team})
	}
	return distinct(losers)
}
