package review

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// maxPlacesReadSingly is how many memberships of teams a plan may change before the whole tree is read.
const maxPlacesReadSingly = 5

func changesTeams(changes terraform.Changes) bool {
	return anyActive(changes.Teams) || anyActive(changes.TeamMembers) || anyActive(changes.GroupMappings)
}

// fewPlaces returns the teams and users of a plan that only changes a few single memberships, all with known names.
func fewPlaces(changes terraform.Changes) (named []org.Account, areAll bool) {
	places := 0
	for _, c := range changes.TeamMembers {
		if !c.Active() {
			continue
		}
		places++
		for _, list := range []*terraform.TeamMembers{c.Recorded, c.Before, c.After} {
			if list == nil {
				continue
			}
			if list.Exclusive || list.HasUnknownMembers || list.Team.Unknown || list.Team.Planned != "" {
				return nil, false
			}
			named = append(named, org.Account{Kind: org.Team, ID: list.Team.ID, Name: list.Team.Name})
			for _, member := range list.Members {
				named = append(named, org.Account{Kind: org.User, Name: member.Login})
			}
		}
	}
	return named, places > 0 && places <= maxPlacesReadSingly && places == len(changes.Active())
}

func find(o *org.Organization, named org.Account) (org.Account, bool) {
	if named.ID != 0 {
		return o.Account(named.Key())
	}
	return o.AccountNamed(named.Kind, named.Name)
}

// teamNeeds asks for the teams that a plan concerns. The tree takes a request for every 25 teams, so a few people who
// join or leave are read by themselves, with the teams above theirs.
func teamNeeds(live *org.Organization, changes terraform.Changes) (n org.Needs) {
	tree := org.Needs{Required: []org.Part{org.TeamTree}}
	named, areAll := fewPlaces(changes)
	if !areAll && (changesTeams(changes) || changesGrantsOfTeams(changes)) {
		return tree
	}
	if !areAll {
		return n
	}
	for _, wanted := range named {
		account, found := find(live, wanted)
		if !found && !live.Knows(org.Lookup(wanted)) {
			n.Required = append(n.Required, org.Lookup(wanted))
			continue
		}
		// An outsider may have an invitation, which counts only with the tree.
		if !found || account.IsEnterpriseTeam() {
			return tree
		}
		if account.Kind == org.Team {
			n.Required = append(n.Required, org.LineageOf(account.ID))
		} else {
			n.Required = append(n.Required, org.TeamsOf(account.ID))
		}
	}
	return n
}

// changesGrantsOfTeams reports whether a plan may change what a team has on a repository: by a grant, or by the role
// of a grant that it leaves as it is.
func changesGrantsOfTeams(changes terraform.Changes) bool {
	editedRoles := forecast.EditedRepositoryRoles(changes)
	return slices.ContainsFunc(changes.RepositoryGrants, func(c terraform.Change[terraform.RepositoryGrants]) bool {
		list := c.Latest()
		isChangedForTeam := func(g terraform.RepositoryGrant) bool {
			return g.Kind == org.Team && (c.Active() || editedRoles[rbac.Fold(g.Role.Name)])
		}
		return (c.Active() && list.Exclusive) || slices.ContainsFunc(list.Grants, isChangedForTeam)
	})
}

// keptByAll returns what everybody whom the plan can concern is known to have both before and after it.
// No list of a role's holders can then change the review by showing that they have it in yet another way.
func keptByAll(f forecast.Forecast, changes terraform.Changes) rbac.Access {
	others := changes
	others.TeamMembers = nil
	if len(others.Active()) > 0 || len(f.Doubts) > 0 {
		return keptBy(f, nil)
	}
	var people []org.Account
	for _, e := range slices.Concat(f.Made, f.Adopted, f.Released, f.Conflicts) {
		if e.Holder.Kind != org.User {
			return keptBy(f, nil)
		}
		people = append(people, e.Holder)
	}
	return keptBy(f, people)
}

// keptBy returns what all of some people are known to keep, or for none what every member keeps.
func keptBy(f forecast.Forecast, people []org.Account) rbac.Access {
	was := f.Before.AccessIndex()
	will := f.After.AccessIndex()
	kept := was.Baseline().Common(will.Baseline())
	for i, person := range people {
		change := org.ComparePerson(was, will, person)
		if i == 0 {
			kept = change.Before
		}
		kept = kept.Common(change.Before).Common(change.After)
	}
	return kept
}
