package review

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/identify"
	"terraform-provider-ghroles/internal/terraform"
)

// needs returns the parts that can change what a review says. It asks in stages, because a
// forecast made from too little would ask for too much: each stage rests on those before it.
func needs(live *org.Organization, changes terraform.Changes, repositoryRoles bool) org.Needs {
	isUnread := func(n org.Needs) bool { return len(live.Unread(slices.Concat(n.Required, n.Optional))) > 0 }
	if n := foundations(changes); isUnread(n) {
		return n
	}
	if n := teamNeeds(live, changes); isUnread(n) {
		return n
	}
	f := forecast.Of(live, changes)
	// A list of holders also names accounts, which then need no lookup.
	isLookup := func(part org.Part) bool { return part.Topic == org.TopicAccount }
	if n := (org.Needs{Required: slices.DeleteFunc(slices.Clone(f.Needs.Required), isLookup)}); isUnread(n) {
		return n
	}
	if n := (org.Needs{Required: f.Needs.Required}); isUnread(n) {
		return n
	}
	if n := orScan(live, orAllInvitations(live, f.Needs.Optional)); isUnread(n) {
		return n
	}
	difference := org.Compare(f.Before, f.After)
	reached := reachedTeams(f, difference)
	if n := treeIfNeeded(f, difference, len(reached)); isUnread(n) {
		return n
	}
	if n := identify.Needs(f); isUnread(n) {
		return n
	}
	people := peopleNeeds(f, difference, reached, keptByAll(f, changes))
	people.Optional = append(people.Optional, orAllInvitations(live, invitationNeeds(f, difference))...)
	if isUnread(people) {
		return people
	}
	if repositoryRoles && slices.ContainsFunc(f.Roles, reachesRepositories) {
		n := live.RepositoryRoleNeeds()
		n.Required = append(n.Required, org.TeamTree)
		if isUnread(n) {
			return n
		}
	}
	return repositoryNeeds(live, f)
}

func reachesRepositories(edit forecast.RoleEdit) bool {
	return edit.Before.Kind == rbac.Repository && edit.ReachesHolders()
}

// foundations are the parts without which nothing in the plan can be placed.
func foundations(changes terraform.Changes) org.Needs {
	parts := []org.Part{org.BasePermission}
	for _, c := range changes.Roles {
		if c.Active() {
			parts = append(parts, org.RolesOf(c.Latest().Kind))
		}
	}
	if anyActive(changes.Memberships) {
		parts = append(parts, org.Owners)
	}
	changesPeople := changesTeams(changes) || anyActive(changes.Memberships)
	changesGrants := anyActive(changes.Grants) || anyActive(changes.RepositoryGrants) || editsHeldRole(changes)
	if changesPeople || changesGrants || anyActive(changes.Settings) {
		parts = append(parts, org.RolesOf(rbac.Organization))
	}
	return org.Needs{Required: parts}
}

// editsHeldRole reports whether a plan edits a repository role that one of its resources gives to somebody.
func editsHeldRole(changes terraform.Changes) bool {
	editedRoles := forecast.EditedRepositoryRoles(changes)
	isEdited := func(g terraform.RepositoryGrant) bool { return editedRoles[rbac.Fold(g.Role.Name)] }
	return slices.ContainsFunc(changes.RepositoryGrants, func(c terraform.Change[terraform.RepositoryGrants]) bool {
		return slices.ContainsFunc(c.Latest().Grants, isEdited)
	})
}

func anyActive[T any](changes []terraform.Change[T]) bool {
	return slices.ContainsFunc(changes, terraform.Change[T].Active)
}

// maxTeamsReadSingly is how many teams' members are read one by one, before the whole tree is cheaper.
const maxTeamsReadSingly = 15

// treeIfNeeded asks for the tree in place of many teams' members, and to name the maintainers of a team that gets
// something. Nothing else finds a team that a ruleset names by its id.
func treeIfNeeded(f forecast.Forecast, difference org.Difference, reachedTeams int) org.Needs {
	isOwnTeam := func(holder org.AccountKey) bool {
		team, exists := f.Before.Account(holder)
		return exists && team.Kind == org.Team && !team.IsEnterpriseTeam()
	}
	granted := slices.ContainsFunc(difference.Given, func(g org.Grant) bool { return isOwnTeam(g.Holder()) })
	mayBeGranted := slices.ContainsFunc(f.Doubts, func(d forecast.Doubt) bool { return isOwnTeam(d.Holder.Key()) })
	exempted := slices.ContainsFunc(f.Bypasses, func(b forecast.Bypass) bool { return b.Kind == terraform.TeamActor })
	if granted || mayBeGranted || exempted || reachedTeams > maxTeamsReadSingly {
		return org.Needs{Required: []org.Part{org.TeamTree}}
	}
	return org.Needs{}
}

// reachedTeams returns the teams that get a role, and all that hold one that a team loses: they say who keeps it.
func reachedTeams(f forecast.Forecast, difference org.Difference) (teams []org.Account) {
	lost := map[int64]bool{}
	for _, g := range difference.Taken {
		lost[g.RoleID] = lost[g.RoleID] || g.Kind == org.Team
	}
	held := slices.DeleteFunc(f.Before.Grants(), func(g org.Grant) bool { return !lost[g.RoleID] })
	seen := map[org.Account]bool{}
	for _, g := range slices.Concat(difference.Given, held) {
		team, exists := f.Before.Account(g.Holder())
		if exists && team.Kind == org.Team && !seen[team] {
			seen[team] = true
			teams = append(teams, team)
		}
	}
	return teams
}

// peopleNeeds asks who is reached, and who holds any role that gives some of what is at stake beyond what everybody
// who is concerned keeps.
func peopleNeeds(
	f forecast.Forecast,
	difference org.Difference,
	reached []org.Account,
	everybodyKeeps rbac.Access,
) (n org.Needs) {
	for _, team := range reached {
		// GitHub does not document whether it lists an enterprise team's members.
		if team.IsEnterpriseTeam() {
			n.Optional = append(n.Optional, org.MembersOf(team.ID))
		} else {
			n.Required = append(n.Required, org.MembersOf(team.ID))
		}
	}
	stake := stakeOf(f, difference).Beyond(everybodyKeeps)
	if !stake.Empty() || mayAddPowers(f) {
		n.Required = append(n.Required, org.Owners)
	}
	if f.Before.Base() != f.After.Base() {
		n.Required = append(n.Required, org.Members)
	}
	for _, role := range f.Before.Roles(rbac.Organization) {
		if !rbac.RoleAccessWithUnlisted(role).Beyond(everybodyKeeps).Common(stake).Empty() {
			n.Required = append(n.Required, org.AllHolders(org.Roles{role})...)
		}
	}
	return n
}

// mayAddPowers reports whether a user's place in a team may be a finding for what an owner can do anyway.
func mayAddPowers(f forecast.Forecast) bool {
	isPlace := func(e forecast.Effect) bool { return e.Holder.Kind == org.User && e.Team.ID != 0 }
	return slices.ContainsFunc(f.Adopted, isPlace) || slices.ContainsFunc(f.Made, func(e forecast.Effect) bool {
		return e.Event == forecast.BecomesMaintainer || (e.Event == forecast.Joins && len(f.StandingBypasses) > 0)
	})
}

// stakeOf returns all the access that the plan may give to a member or take from them.
func stakeOf(f forecast.Forecast, difference org.Difference) rbac.Access {
	was := f.Before.AccessIndex()
	will := f.After.AccessIndex()
	stake := differing(was.Baseline(), will.Baseline())
	held := map[int64]bool{}
	for _, g := range f.Before.Grants() {
		held[g.RoleID] = true
	}
	for _, c := range difference.Roles {
		if c.Before.Kind == rbac.Organization && held[c.Before.ID] {
			stake = stake.Plus(differing(rbac.RoleAccessWithUnlisted(c.Before), rbac.RoleAccessWithUnlisted(c.After)))
		}
	}
	for _, g := range difference.Given {
		stake = stake.Plus(rbac.RoleAccessWithUnlisted(f.After.RoleOf(g)))
	}
	for _, g := range difference.Taken {
		stake = stake.Plus(rbac.RoleAccessWithUnlisted(f.Before.RoleOf(g)))
	}
	teams := map[int64]bool{}
	for _, e := range f.Made {
		switch e.Event {
		case forecast.BecomesOwner, forecast.StopsOwning, forecast.LeavesOrganization:
			return stake.Plus(f.Before.Roles(rbac.Organization).Access()).Plus(rbac.Builtin().Owner())
		case forecast.Joins, forecast.Leaves:
			teams[e.Team.ID] = true
		case forecast.TeamMoves, forecast.TeamDeleted:
			teams[e.Holder.ID] = true
		}
	}
	for team := range teams {
		stake = stake.Plus(was.OfTeam(team).Access()).Plus(will.OfTeam(team).Access())
	}
	return stake
}

func differing(a, b rbac.Access) rbac.Access { return a.Beyond(b).Plus(b.Beyond(a)) }
