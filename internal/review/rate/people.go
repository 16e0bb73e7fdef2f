package rate

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review/forecast"
)

// reach is the people who get what a team or user gets.
type reach struct {
	people []org.Account
	isAll  bool
}

func (r *rater) reachOf(holder org.Account) reach {
	if holder.ID == 0 || !isAccount(holder) {
		return reach{}
	}
	return r.reaches.Get(holder.Key(), func() reach {
		people, isComplete := r.After.UsersOf(holder.Key())
		if holder.Kind == org.Team {
			isComplete = (isComplete || r.IsPlanned(holder.ID)) && !r.mayGrow(holder.ID)
		}
		return reach{people: people, isAll: isComplete && !r.Offline}
	})
}

// mayGrow reports whether people whom the review cannot name may come into a team or below it.
func (r *rater) mayGrow(team int64) bool {
	return r.Hides(org.InvitationsTo(team)) || r.growing[team] || r.growing[anyTeam]
}

// anyTeam is the id of a team that is unknown until apply.
const anyTeam = 0

// findGrowingTeams notes each team that an unknown member or an unknown team may come into or below.
func (r *rater) findGrowingTeams() {
	for _, e := range r.Edits {
		if e.Outcome != forecast.Possible || e.Target.Kind != org.OnTeam ||
			(e.Target.ID != anyTeam && e.Holder.ID != 0) {
			continue
		}
		for _, team := range teamsMeantBy(&e) {
			r.growing[team] = true
			for _, above := range r.After.Lineage(team) {
				r.growing[above] = true
			}
		}
	}
}

// teamsMeantBy returns the teams in which an edit's place can be.
func teamsMeantBy(e *forecast.Edit) []int64 {
	if e.Target.ID == anyTeam && len(e.Doubt.Candidates) > 0 {
		return e.Doubt.Candidates
	}
	return []int64{e.Target.ID}
}

func (r *rater) addMaintainers(f *Finding) {
	if f.Holder.Kind == org.Team && f.Holder.ID != 0 && f.Kind != Conflict {
		f.Maintainers = r.maintainers.Get(f.Holder.ID, func() []org.Account {
			maintainers, _ := r.After.Maintainers(f.Holder.ID)
			return maintainers
		})
	}
}

func isAccount(a org.Account) bool { return a.Kind == org.Team || a.Kind == org.User }

// team returns a team under the name that it has after the apply. One that is unknown has none.
func (r *rater) team(id int64) org.Account {
	return cmp.Or(r.After.Team(id), org.Account{Kind: org.Team})
}

// distinct sorts accounts by name, and drops repeats.
func distinct(accounts []org.Account) []org.Account {
	seen := make(map[org.AccountKey]bool, len(accounts))
	var all []org.Account
	for _, account := range accounts {
		if !seen[account.Key()] {
			seen[account.Key()] = true
			all = append(all, account)
		}
	}
	slices.SortFunc(all, org.Account.Compare)
	return all
}
