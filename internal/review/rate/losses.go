package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// LossID is the id of the reason of a Loss. It is part of the review's JSON.
const LossID = "loss"

var manyLosses = rbac.Item{
	ID:     LossID,
	Label:  "More people lose access than --max-losses allows",
	Risk:   rbac.High,
	Reason: "a faulty file or expression can empty a team",
}

// Losses returns a high finding if more people than a limit lose some access, and otherwise none.
func Losses(f forecast.Forecast, d compare.Difference, limit int) []Finding {
	losers := losersIn(f, d)
	if len(losers) <= limit {
		return nil
	}
	return []Finding{{
		Kind:           Loss,
		Event:          forecast.LosesAccess,
		Extra:          []rbac.Item{manyLosses},
		People:         losers,
		PeopleAreKnown: true,
	}}
}

// endsInheritance reports whether people come to be without a team's repositories by an effect.
func endsInheritance(f forecast.Forecast, e forecast.Effect) bool {
	leavesParent := e.Event == forecast.TeamMoves && f.Before.Parent(e.Holder.ID) != 0
	return leavesParent || e.Event == forecast.Leaves || e.Event == forecast.TeamDeleted
}

// losersIn returns everybody who has less of anything afterwards, by login.
func losersIn(f forecast.Forecast, d compare.Difference) (losers []org.Account) {
	for _, person := range d.People {
		if !person.Losses().Empty() {
			losers = append(losers, person.Account)
		}
	}
	for _, change := range d.OnRepositories.Changes {
		if !change.Losses.Empty() {
			losers = append(losers, change.People...)
		}
	}
	// Where the base permission is none, a member may have nothing to lose but the membership.
	for _, e := range f.Made {
		if e.Event == forecast.LeavesOrganization && !f.After.IsMember(e.Holder.ID) {
			losers = append(losers, e.Holder)
		}
		// The limit must not pass only because the credentials cannot see what a team has.
		if f.OnUnseenRepositories[e.Address] && endsInheritance(f, e) {
			people, _ := f.Before.UsersOf(e.Holder.Key())
			losers = append(losers, people...)
		}
	}
	for _, edit := range f.Roles {
		if edit.Before.Kind != rbac.Repository || edit.Removed().Empty() {
			continue
		}
		for _, holder := range d.RepositoryHolders[edit.Before.ID] {
			losers = append(losers, holder.User)
		}
	}
	slices.SortFunc(losers, org.Account.Compare)
	return slices.Compact(losers)
}
