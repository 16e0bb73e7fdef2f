package org

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// Repository is one of the organization's own repositories. Its id lasts; its name can change and pass to another.
type Repository struct {
	ID   int64
	Name string
}

// Compare orders repositories by name.
func (r Repository) Compare(other Repository) int {
	return cmp.Or(cmp.Compare(rbac.Fold(r.Name), rbac.Fold(other.Name)), cmp.Compare(r.ID, other.ID))
}

// repository is what is known of one repository.
type repository struct {
	Repository
	folded string
	// visibility is "public", "internal" or "private", or empty if it is unknown.
	visibility string
	// defaultBranch is empty if it is unknown.
	defaultBranch string
	// archived is set if the repository is known to be archived.
	archived bool
	// invitations holds each invitation by the folded login. It is never changed, only replaced.
	invitations map[string]RepositoryInvitation
	// deployKeys is never changed, only replaced.
	deployKeys []DeployKey
	// grants has at most one for each team and user, in the order in which GitHub listed them.
	grants []RepositoryGrant
	// teamsKnown is set once the repository's own list of teams was read.
	teamsKnown bool
	// collaboratorsKnown is set once it is known what each collaborator was given.
	collaboratorsKnown bool
}

// PutRepository adds a repository, or renames it. The old name leads to it, as on GitHub, until another takes that.
func (o *Organization) PutRepository(r Repository) {
	if o.repositories[r.ID] == nil {
		o.repositories[r.ID] = &repository{}
	}
	o.repositories[r.ID].Repository, o.repositories[r.ID].folded = r, rbac.Fold(r.Name)
	o.repositoryIDs[rbac.Fold(r.Name)] = r.ID
}

// AddFormerName records that a name leads to a repository that has another by now.
func (o *Organization) AddFormerName(repository int64, name string) {
	o.repositoryIDs[rbac.Fold(name)] = repository
}

// DeleteRepository removes a repository with its grants.
func (o *Organization) DeleteRepository(id int64) { delete(o.repositories, id) }

// Repository finds a repository.
func (o *Organization) Repository(id int64) (Repository, bool) {
	r := o.repositoryWithID(id)
	return r.Repository, r.ID != 0
}

// RepositoryNamed finds a repository in any letter case, by its name or by a former one that is known.
func (o *Organization) RepositoryNamed(name string) (Repository, bool) {
	return o.Repository(o.repositoryIDs[rbac.Fold(name)])
}

// Repositories returns the known repositories, by name.
func (o *Organization) Repositories() []Repository {
	all := slices.SortedFunc(maps.Values(o.repositories), func(a, b *repository) int {
		return cmp.Or(strings.Compare(a.folded, b.folded), cmp.Compare(a.ID, b.ID))
	})
	return group.Map(all, func(r *repository) Repository { return r.Repository })
}

// SetVisibility records that a known repository is "public", "internal" or "private".
func (o *Organization) SetVisibility(repository int64, visibility string) {
	o.repositories[repository].visibility = cmp.Or(visibility, o.repositories[repository].visibility)
}

// Visibility returns "public", "internal" or "private", or nothing if that is unknown.
func (o *Organization) Visibility(repository int64) string {
	return o.repositoryWithID(repository).visibility
}

// SetDefaultBranch records the default branch of a known repository.
func (o *Organization) SetDefaultBranch(repository int64, branch string) {
	o.repositories[repository].defaultBranch = branch
}

// DefaultBranch returns a repository's default branch, or nothing if that is unknown.
func (o *Organization) DefaultBranch(repository int64) string {
	return o.repositoryWithID(repository).defaultBranch
}

// SetArchived records whether a known repository is archived.
func (o *Organization) SetArchived(repository int64, archived bool) {
	o.repositories[repository].archived = archived
}

// IsArchived reports whether a repository is known to be archived.
func (o *Organization) IsArchived(repository int64) bool {
	return o.repositoryWithID(repository).archived
}

// RepositoryInvitation is an invitation to become a collaborator with a role.
type RepositoryInvitation struct {
	Login, Role string
	// Expired is set if it can no longer be accepted. GitHub goes on listing it.
	Expired bool
}

// SetInvitationsOn records the invitations to a known repository.
func (o *Organization) SetInvitationsOn(repository int64, invitations []RepositoryInvitation) {
	byLogin := map[string]RepositoryInvitation{}
	for _, invitation := range invitations {
		login := rbac.Fold(invitation.Login)
		if other, isListed := byLogin[login]; !isListed || other.Expired {
			byLogin[login] = invitation
		}
	}
	o.repositories[repository].invitations = byLogin
}

// InvitationOn returns a user's invitation to a repository, if one is known. A pending one goes before an expired one.
func (o *Organization) InvitationOn(repository int64, login string) (RepositoryInvitation, bool) {
	invitation, isListed := o.repositoryWithID(repository).invitations[rbac.Fold(login)]
	return invitation, isListed
}

// InvitationsOn returns the known invitations to a repository, one for each user, by login.
func (o *Organization) InvitationsOn(repository int64) (all []RepositoryInvitation) {
	byLogin := o.repositoryWithID(repository).invitations
	for _, login := range slices.Sorted(maps.Keys(byLogin)) {
		all = append(all, byLogin[login])
	}
	return all
}

// RepositoryCounts says how many repositories there are.
type RepositoryCounts struct {
	// Total is zero if the credentials cannot count the private repositories.
	Total int
	// IsEmpty tells an organization without repositories from one whose repositories cannot be counted.
	IsEmpty bool
	// Visible is less than Total for an App that is not installed on all.
	Visible int
}

// SetRepositoryCounts records how many repositories there are.
func (o *Organization) SetRepositoryCounts(count RepositoryCounts) { o.count = count }

// RepositoryCounts returns how many repositories there are, as far as that is known.
func (o *Organization) RepositoryCounts() RepositoryCounts { return o.count }

// HasUnseenRepositories reports whether the credentials are known to miss some repositories.
func (o *Organization) HasUnseenRepositories() bool { return o.count.Total > o.count.Visible }

// repositoryWithID returns what is known of a repository, which may be nothing.
func (o *Organization) repositoryWithID(id int64) repository {
	if r := o.repositories[id]; r != nil {
		return *r
	}
	return repository{}
}

// repositoryNamed returns what is known of a repository, which may be nothing.
func (o *Organization) repositoryNamed(name string) repository {
	return o.repositoryWithID(o.repositoryIDs[rbac.Fold(name)])
}
