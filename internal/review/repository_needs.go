package review

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

const (
	// maxRepositoriesReadSingly is how many repositories are read one by one without looking for a cheaper way.
	maxRepositoriesReadSingly = 25
	// repositoriesPerScanRequest is how many repositories' collaborators one request of a scan reads.
	repositoriesPerScanRequest = 25
	// maxListsReadInTurn is how many teams' lists are read one after the other, in the hope that the first will do.
	maxListsReadInTurn = 4
)

// repositoryNeeds asks what else the people whose access changes on a repository have there. Each answer can only
// cancel gains and losses, so the comparison so far shows what is still worth reading.
func repositoryNeeds(live *org.Organization, f forecast.Forecast) org.Needs {
	onRepositories := compare.Repositories(f)
	people := peopleConcerned(f, onRepositories)
	stages := []func() org.Needs{
		func() org.Needs { return placeNeeds(live, f, people) },
		func() org.Needs { return teamGrantNeeds(live, f, onRepositories) },
		func() org.Needs { return collaboratorNeeds(live, onRepositories) },
		func() org.Needs { return roleNeeds(f, onRepositories, org.Team) },
		func() org.Needs { return roleNeeds(f, onRepositories, org.User) },
	}
	for _, stage := range stages {
		if n := stage(); len(live.Unread(slices.Concat(n.Required, n.Optional))) > 0 {
			return n
		}
	}
	return org.Needs{}
}

// peopleConcerned also has the users whose grant is adopted or in doubt, since an outsider's is rated higher.
func peopleConcerned(f forecast.Forecast, onRepositories compare.OnRepositories) []org.Account {
	people := slices.Clone(onRepositories.People)
	for _, edit := range f.RepositoryGrants {
		if edit.Holder.Kind == org.User {
			people = append(people, edit.Holder)
		}
	}
	return people
}

// placeNeeds asks whether people are members and owners, and which teams they are in.
func placeNeeds(live *org.Organization, f forecast.Forecast, people []org.Account) (n org.Needs) {
	for _, person := range people {
		if person.ID <= 0 {
			continue
		}
		n.Required = append(n.Required, org.MembershipOf(person.ID))
		if live.IsMember(person.ID) {
			n.Required = append(n.Required, org.Owners, org.TeamsOf(person.ID))
		}
	}
	if len(live.Unread(n.Required)) > maxRepositoriesReadSingly {
		n.Required = []org.Part{org.Members, org.Owners, org.TeamTree}
	}
	for _, edit := range f.RepositoryGrants {
		if edit.Holder.IsEnterpriseTeam() && edit.Holder.ID > 0 {
			n.Optional = append(n.Optional, org.MembersOf(edit.Holder.ID))
		}
	}
	return n
}

// changedRepositories returns those on which somebody gains, loses or keeps something, as GitHub has them today.
func changedRepositories(live *org.Organization, onRepositories compare.OnRepositories) []org.Repository {
	changed := map[int64]bool{}
	for _, change := range onRepositories.Changes {
		for _, repository := range change.Repositories {
			changed[repository.ID] = true
		}
	}
	for _, gain := range onRepositories.Gains {
		for _, repository := range gain.Repositories {
			changed[repository.ID] = true
		}
	}
	for _, kept := range onRepositories.Kept {
		changed[kept.Repository.ID] = true
	}
	return slices.DeleteFunc(live.Repositories(), func(r org.Repository) bool { return !changed[r.ID] })
}

// teamGrantNeeds asks what people's other teams have: from the side of the repositories if those are few, and
// otherwise from the side of those teams.
func teamGrantNeeds(live *org.Organization, f forecast.Forecast, onRepositories compare.OnRepositories) org.Needs {
	repositories := changedRepositories(live, onRepositories)
	// A team's list can hide its custom role under a higher level that it inherits, and so a gain.
	all := live.Repositories()
	if len(live.Roles(rbac.Repository)) > 0 && len(all) <= maxRepositoriesReadSingly && !live.WasSearched() {
		repositories = all
	}
	var byRepository []org.Part
	isWithheld := false
	for _, repository := range repositories {
		part := org.GrantsOn(repository.Name, org.Team)
		byRepository = append(byRepository, part)
		isWithheld = isWithheld || live.Knowledge(part) == org.Hidden
	}
	byRepository = live.Unread(byRepository)
	if len(byRepository) <= maxRepositoriesReadSingly && !isWithheld {
		return org.Needs{Optional: byRepository}
	}

	var byTeam []org.Part
	was := f.Before.AccessIndex()
	for _, person := range onRepositories.People {
		for _, team := range was.TeamsOfUser(person.ID) {
			if team > 0 {
				byTeam = append(byTeam, org.RepositoriesOf(team))
			}
		}
	}
	byTeam = live.Unread(byTeam)
	if len(byTeam) <= maxListsReadInTurn {
		return org.Needs{Optional: byTeam[:min(len(byTeam), 1)]}
	}
	// A list that is this long probably repeats what the other teams inherit too.
	pagesEach := 1 + len(byRepository)/100
	if len(byTeam)*pagesEach > max(len(byRepository), maxRepositoriesReadSingly) {
		return org.Needs{Optional: byRepository}
	}
	return org.Needs{Optional: byTeam}
}

// collaboratorNeeds asks what people were given themselves, and who is in the enterprise teams that have a grant.
func collaboratorNeeds(live *org.Organization, onRepositories compare.OnRepositories) org.Needs {
	var parts []org.Part
	for _, repository := range changedRepositories(live, onRepositories) {
		parts = append(parts, org.DirectGrantsOn(repository.Name))
		for _, g := range live.RepositoryGrants(repository.ID) {
			if g.IsEnterpriseTeam() && g.Origin != org.OnEnterprise {
				parts = append(parts, org.MembersOf(g.ID))
			}
		}
	}
	return orScan(live, parts)
}

// orScan asks for some optional parts. If they ask about so many repositories that a scan of all is cheaper,
// it asks for that first.
func orScan(live *org.Organization, parts []org.Part) org.Needs {
	singly := 0
	for _, part := range live.Unread(parts) {
		if part.Topic == org.TopicDirectGrants || part.Topic == org.TopicRepository {
			singly++
		}
	}
	if singly <= maxRepositoriesReadSingly || live.Knowledge(org.AllCollaborators) != org.Unread {
		return org.Needs{Optional: parts}
	}
	if live.Knowledge(org.RepositoryCount) == org.Unread {
		return org.Needs{Optional: []org.Part{org.RepositoryCount}}
	}
	if singly*repositoriesPerScanRequest > live.RepositoryCounts().Visible {
		return org.Needs{Optional: []org.Part{org.AllCollaborators}}
	}
	return org.Needs{Optional: parts}
}

// roleNeeds asks for the teams, or the users, that hold a role which could cancel a gain or a loss. A permission that
// comes with a changed level is not worth a list: the level changes all the same.
func roleNeeds(f forecast.Forecast, onRepositories compare.OnRepositories, kind org.HolderKind) (n org.Needs) {
	var stake rbac.Access
	var members []org.Account
	for _, change := range onRepositories.Changes {
		for _, side := range []rbac.Access{change.Gains, change.Losses} {
			side.Permissions = rbac.Builtin().Additional(side.Base, side.Permissions)
			stake = stake.Plus(side)
		}
		for _, person := range change.People {
			if f.Before.IsMember(person.ID) {
				members = append(members, person)
			}
		}
	}
	if len(members) == 0 {
		return n
	}
	kept := keptBy(f, members)
	for _, role := range f.Before.Roles(rbac.Organization) {
		if !rbac.RoleAccessWithUnlisted(role).Beyond(kept).Common(stake).Empty() {
			n.Required = append(n.Required, org.HoldersOf(role.ID, kind))
		}
	}
	return n
}
