package github

import (
	"context"
	"net/http"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

// onRepository reads a part of the repository that a name leads to, and adds that repository to the organization.
// One that the organization has already takes no request.
func (p partReader) onRepository(
	ctx context.Context, name string, read func(context.Context, org.Repository) (recorder, error),
) (recorder, error) {
	if known, found := p.o.RepositoryNamed(name); found {
		return read(ctx, known)
	}
	found, err := p.ownRepository(ctx, name)
	if err != nil {
		return nil, err
	}
	record, err := read(ctx, found.identity())
	if record == nil {
		return nil, err
	}
	return func() {
		p.putRepository(found, name)
		record()
	}, err
}

// putRepository records a repository that GitHub gave for a name.
func (p partReader) putRepository(found wireRepository, askedFor string) {
	p.o.PutRepository(found.identity())
	p.o.AddFormerName(found.ID, askedFor)
	p.o.SetVisibility(found.ID, found.visibility())
	p.o.SetArchived(found.ID, found.Archived)
	p.o.SetDefaultBranch(found.ID, found.DefaultBranch)
}

func (p partReader) visibility(ctx context.Context, name string) (recorder, error) {
	found, err := p.ownRepository(ctx, name)
	return func() { p.putRepository(found, name) }, err
}

// lookUpRepository records nothing for a name that leads nowhere, or to a repository of another owner.
func (p partReader) lookUpRepository(ctx context.Context, name string) (recorder, error) {
	found, err := valueOf(p.repositories.of(name).since(ctx, p.since))
	if api.HasStatus(err, http.StatusNotFound) {
		return func() {}, nil
	}
	if err != nil {
		return nil, err
	}
	owned, err := p.owns(ctx, found)
	return func() {
		if owned {
			p.putRepository(found, name)
		}
	}, err
}

func (p partReader) repositoryCounts(ctx context.Context) (recorder, error) {
	profile, err := p.Profile(ctx)
	if err != nil {
		return nil, err
	}
	visible, err := p.countRepositories(ctx)
	// Credentials that may not list the repositories may not read them either.
	if api.Denied(err) && !api.Temporary(err) {
		err = nil
	}
	return func() { p.o.SetRepositoryCounts(profile.counts(visible)) }, err
}

func (p partReader) teamsOn(ctx context.Context, repository org.Repository) (recorder, error) {
	grants, err := valueOf(p.repositoryTeams.of(repository.Name).since(ctx, p.since))
	return func() { p.o.SetTeamsOf(repository.ID, grants) }, err
}

// highestRolesOn reads a repository's collaborators from the REST API.
func (p partReader) highestRolesOn(ctx context.Context, repository org.Repository) (recorder, error) {
	grants, err := valueOf(p.collaborators.of(repository.Name).since(ctx, p.since))
	return func() { p.o.SetHighestRolesOn(repository.ID, grants) }, err
}

// directGrantsOn reads what each collaborator was given on a repository.
func (p partReader) directGrantsOn(ctx context.Context, repository org.Repository) (recorder, error) {
	grants, err := valueOf(p.grantedDirectly.of(repository).since(ctx, p.since))
	if grants == nil {
		return nil, err
	}
	return func() { p.o.SetCollaboratorsOf(repository.ID, grants) }, err
}

func (p partReader) invitationsOn(ctx context.Context, repository org.Repository) (recorder, error) {
	invitations, err := p.listInvitations(ctx, repository.Name)
	return func() { p.o.SetInvitationsOn(repository.ID, invitations) }, err
}

// scanRepositories reads every repository with its collaborators. GitHub cannot withhold a repository's keys without
// the whole repository, so a scan with keys fails unless the credentials may read all of them.
func (p partReader) scanRepositories(ctx context.Context, withKeys bool) (recorder, error) {
	profile, err := p.Profile(ctx)
	if err != nil {
		return nil, err
	}
	list := listRepositories[cloudKey]
	if p.client.ServerVersion() != "" {
		list = listRepositories[serverKey]
	}
	repositories, err := list(ctx, p.routes, withKeys)
	return func() {
		for _, listed := range repositories {
			listed.addTo(p.o)
			if withKeys {
				p.o.SetDeployKeys(listed.DatabaseID, listed.keys)
			}
			if grants := listed.collaborators.grants(); grants != nil {
				p.o.SetCollaboratorsOf(listed.DatabaseID, grants)
			} else {
				p.o.Mark(org.DirectGrantsOn(listed.Name), org.Hidden)
			}
		}
		p.o.SetRepositoryCounts(profile.counts(len(repositories)))
		p.o.Mark(org.RepositoryCount, org.Known)
		p.o.Mark(org.AllCollaborators, org.Known)
	}, err
}

// repositoriesOfTeam leaves out the forks that other owners have shared with the team.
func (p partReader) repositoriesOfTeam(ctx context.Context, team org.Account) (recorder, error) {
	listed, err := p.listTeamRepositories(ctx, team.Name)
	if err != nil {
		return nil, err
	}
	var repositories []wireRepository
	var grants []org.RepositoryGrant
	for _, repository := range listed {
		owned, err := p.owns(ctx, repository)
		if err != nil {
			return nil, err
		}
		if owned {
			g := repositoryGrant(team, repository.RoleName, repository.Permissions)
			g.RepositoryID = repository.ID
			grants = append(grants, g)
			repositories = append(repositories, repository)
		}
	}
	return func() {
		for _, repository := range repositories {
			p.putRepository(repository, repository.Name)
		}
		p.o.SetRepositoriesOf(team.ID, grants)
	}, nil
}
