// Package compare finds the difference between the two organizations of a forecast: who has more or less
// afterwards, and which of the plan's changes lie on the way by which each gain reaches them.
//
// It is the third step of a review. A gain is found from the organizations alone, so no change can hide another.
package compare

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// Difference is what changes from before the apply to after it.
type Difference struct {
	// Given and Taken are the grants that exist only afterwards, and only before.
	Given, Taken []org.Grant
	// People are all who gain or lose something, by login. Offline there are none.
	People []org.PersonChange
	// Gains has every source from which one of those people gets something that they did not have.
	Gains []Gain
	// Kept has the revocations that take nothing away from somebody.
	Kept   []Kept
	Trades Trades
	// RepositoryHolders holds who has each edited repository role, by its id. It is nil unless they were searched for.
	RepositoryHolders map[int64][]RepositoryHolder
	// OnRepositories is what changes on single repositories. Offline it is empty.
	OnRepositories OnRepositories
}

// Of compares the two organizations of a forecast.
func Of(f forecast.Forecast) Difference {
	grants := org.Compare(f.Before, f.After)
	d := Difference{Given: grants.Given, Taken: grants.Taken, Trades: tradesIn(f, grants.Taken)}
	if !f.Live {
		return d
	}
	was := f.Before.AccessIndex()
	will := f.After.AccessIndex()
	d.People = org.ComparePeople(was, will)
	causes := newCauses(f)
	for _, person := range d.People {
		d.Gains = append(d.Gains, causes.gainsOf(person, will.OfUser(person.ID))...)
	}
	for _, g := range WithoutReplacements(f, d.Taken, f.After) {
		d.Kept = append(d.Kept, keptDespite(g, f.Before, was, will)...)
	}
	d.RepositoryHolders = repositoryHolders(f, was)
	d.OnRepositories = Repositories(f)
	return d
}

// WithoutReplacements drops the grants that only pass between a role and its replacement.
// other is the organization in which the grants do not exist.
func WithoutReplacements(f forecast.Forecast, grants []org.Grant, other *org.Organization) []org.Grant {
	counterpart := map[int64]int64{}
	for _, edit := range f.Roles {
		if edit.Action == forecast.Replace && edit.After.Kind == rbac.Organization {
			counterpart[edit.Before.ID] = edit.After.ID
			counterpart[edit.After.ID] = edit.Before.ID
		}
	}
	return slices.DeleteFunc(slices.Clone(grants), func(g org.Grant) bool {
		g.RoleID = counterpart[g.RoleID]
		return other.Has(g)
	})
}

// RepositoryHolder is one way in which a person has a custom repository role on one repository.
type RepositoryHolder struct {
	User       org.Account
	Repository string
	// Team is the team that has the role there, or zero.
	Team org.Account
}

func repositoryHolders(f forecast.Forecast, was *org.AccessIndex) map[int64][]RepositoryHolder {
	if !f.Before.WasSearched() {
		return nil
	}
	holders := map[int64][]RepositoryHolder{}
	for _, user := range f.Before.Everybody() {
		for _, source := range was.CustomRolesOnRepositories(user.ID) {
			holder := RepositoryHolder{User: user, Repository: source.Repository.Name, Team: source.HoldingTeam()}
			holders[source.Role.ID] = append(holders[source.Role.ID], holder)
		}
	}
	for role, all := range holders {
		holders[role] = slices.Compact(all)
	}
	return holders
}
