package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// ofRepositories rates what happens on single repositories, by the repository column of the risk table.
//
// A grant is rated by what it allows, like a role's. A place in a team is rated by what its holder gains: most teams
// inherit some repository from a team that everybody is below, and joining one would otherwise never be quiet.
func (r rater) ofRepositories() (findings []Finding) {
	for _, edit := range r.forecast.RepositoryGrants {
		findings = append(findings, r.ofRepositoryGrant(edit))
	}
	for _, gain := range r.difference.OnRepositories.Gains {
		findings = append(findings, r.ofRepositoryGain(gain)...)
	}
	findings = append(findings, r.ofRolesHeldOffline()...)
	teams := teamAccess{rater: r, index: r.forecast.After.AccessIndex(), own: map[int64][]roleOnRepositories{}}
	return slices.Concat(findings, teams.ofMoves(findings), teams.ofPlacesWithoutGain())
}

// on returns a finding about a role on some repositories, which are all new or all not.
func (r rater) on(f Finding, source org.Source, access rbac.Access, repositories ...org.Repository) Finding {
	f.Role = source.Role
	if source.Role.ID == 0 {
		f.Level = source.Name
	}
	// A level is rated as a whole, and not by the permissions that it includes.
	f.Access = access
	f.Access.Permissions = rbac.Builtin().Additional(access.Base, access.Permissions)
	f.Repositories = nil
	for _, repository := range repositories {
		f.Repositories = append(f.Repositories, repository.Name)
	}
	f.Repositories = rbac.SortedSet(f.Repositories)

	isOutsider := f.Holder.Kind == org.User && !r.forecast.After.IsMember(f.Holder.ID)
	if isOutsider && source.HasLevel(rbac.Write) && !access.Empty() {
		f.Extra = append(slices.Clone(f.Extra), outsider)
	}
	if r.forecast.NewRepositories[repositories[0].ID] && !isOutsider && !access.Empty() {
		f.IsRoutine = true
		f.Extra = append(slices.Clone(f.Extra), newRepository)
	}
	return f
}

func (r rater) aboutRepositoryGrant(edit forecast.RepositoryGrantEdit) Finding {
	f := Finding{Kind: Repository, Event: forecast.Granted, Address: edit.Address, Holder: edit.Holder}
	f.Restores = edit.Restores
	_, f.PeopleAreKnown = r.reachedThrough(edit.Holder)
	return f
}

// ofRepositoryGrant counts a grant to a holder who has as much from elsewhere, because it outlasts that.
// A holder who gives up as much on every repository only narrows their access.
func (r rater) ofRepositoryGrant(edit forecast.RepositoryGrantEdit) Finding {
	f := r.aboutRepositoryGrant(edit)
	gives := forecast.AccessOf(edit.After)
	switch edit.Outcome {
	case forecast.Adopted:
		f.Kind = Adopted
		return r.on(f, edit.After, edit.Adopts(), edit.Repository)
	case forecast.Released:
		f.Kind = Control
		f.Event = forecast.Forgotten
		f.Extra = []rbac.Item{ungoverned}
		return r.on(f, edit.After, gives, edit.Repository)
	case forecast.Conflict:
		f.Kind = Conflict
		f.Event = forecast.Contested
		f.Extra = []rbac.Item{contested}
		return r.on(f, edit.After, rbac.Access{}, edit.Repository)
	case forecast.Doubted:
		f.Kind = Unknown
		f.Obstacle = edit.Obstacle
		f.People, _ = r.reachedThrough(edit.Holder)
		f.PeopleAreKnown = false
		for _, argument := range edit.Unknown {
			reason := unknownPart(argument)
			if argument == "permission" {
				reason = unknownAccess(argument)
			}
			f.Extra = append(f.Extra, reason)
		}
		return r.on(f, edit.After, gives, edit.Repository)
	}
	if !edit.Raises() {
		return Finding{}
	}
	raised := gives.Beyond(edit.Recorded)
	// What a user gives up by leaving the organization does not offset their grant.
	wasMember := edit.Holder.Kind == org.User && r.forecast.Before.IsMember(edit.Holder.ID)
	leaves := wasMember && !r.forecast.After.IsMember(edit.Holder.ID)
	if !leaves {
		raised = r.difference.Trades.BeyondGrants(edit.Holder.Key(), raised)
	}
	return r.on(f, edit.After, raised, edit.Repository)
}

// ofRepositoryGain names a person in the finding of the change that brings them a gain.
func (r rater) ofRepositoryGain(gain compare.RepositoryGain) (findings []Finding) {
	f := Finding{Kind: Repository, Event: forecast.RoleWidens, Holder: gain.Person, PeopleAreKnown: true}
	if gain.Grant != nil {
		f = r.aboutRepositoryGrant(*gain.Grant)
	} else if gain.Effect != nil {
		f = r.about(Repository, *gain.Effect)
		f.Extra = nil
	} else if edit, isEdited := r.editOf(gain.Source.Role); isEdited {
		f.Address = edit.Address
		// The role's own finding says it all, unless it makes an outsider a writer.
		if r.forecast.After.IsMember(gain.Person.ID) || !gain.Access.HasLevel(rbac.Write) {
			f = r.aboutRole(edit)
			f.Access = edit.Added()
			f.People = append(f.People, gain.Person)
			return []Finding{f}
		}
	}
	if gain.IsNet {
		f.People = []org.Account{gain.Person}
	}
	for _, alike := range r.byNewness(gain.Repositories) {
		findings = append(findings, r.on(f, gain.Source, gain.Access, alike...))
	}
	return findings
}

// ofRolesHeldOffline finds the users in the plan whom an edited role makes writers. Offline no gain is counted, and
// any user without a github_membership may be an outsider.
func (r rater) ofRolesHeldOffline() (findings []Finding) {
	after := r.forecast.After
	if r.forecast.Live || len(r.forecast.Roles) == 0 {
		return nil
	}
	index := after.AccessIndex()
	for _, repository := range after.Repositories() {
		for _, g := range index.GrantsOn(repository.ID) {
			edit, isEdited := r.editOf(g.Gives.Role)
			becomesWriter := isEdited && edit.Action == forecast.Update && edit.Added().HasLevel(rbac.Write)
			if becomesWriter && g.Kind == org.User && !after.IsMember(g.ID) {
				f := Finding{Kind: Repository, Event: forecast.RoleWidens, Address: edit.Address, Holder: g.Account}
				findings = append(findings, r.on(f, g.Gives, edit.Added(), repository))
			}
		}
	}
	return findings
}

func (r rater) editOf(role rbac.Role) (forecast.RoleEdit, bool) {
	for _, edit := range r.forecast.Roles {
		if role.ID != 0 && org.KeyOf(edit.After) == org.KeyOf(role) {
			return edit, true
		}
	}
	return forecast.RoleEdit{}, false
}

func (r rater) byNewness(repositories []org.Repository) [][]org.Repository {
	return group.By(
		repositories,
		func(repository org.Repository) bool { return r.forecast.NewRepositories[repository.ID] },
	)
}
