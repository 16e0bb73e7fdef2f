package github

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/shurcooL/githubv4"
	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Collaborators are read through GraphQL. REST gives only a collaborator's highest role from all sources. GraphQL
// lists each source, and so shows a direct grant under a higher one.

type collaboratorEdge struct {
	Node              graphUser
	PermissionSources []permissionSource
}

type permissionSource struct {
	Permission string
	RoleName   string
	Source     struct {
		Type string `graphql:"__typename" json:"__typename"`
	}
}

// ownSources returns the sources that are the repository itself. An owner can have a second one, of admin and perhaps
// without a role's name, which nobody gave them.
func (e collaboratorEdge) ownSources() []permissionSource {
	own := group.Where(e.PermissionSources, func(s permissionSource) bool { return s.Source.Type == "Repository" })
	for i, s := range own {
		// No custom role is based on admin.
		if s.Permission == "ADMIN" && s.RoleName == "" {
			own[i].RoleName = string(rbac.Admin)
		}
	}
	isAdmin := func(s permissionSource) bool { return s.RoleName == string(rbac.Admin) }
	if i := slices.IndexFunc(own, isAdmin); i >= 0 && len(own) > 1 {
		return slices.Delete(own, i, i+1)
	}
	return own
}

// collaboratorPage is a page of a repository's collaborators. It is the zero value if GitHub withholds them.
type collaboratorPage struct {
	connection
	Edges []collaboratorEdge
}

func (p collaboratorPage) withheld() bool { return p.TotalCount == nil }

func (p collaboratorPage) valid() bool {
	hasUser := func(e collaboratorEdge) bool { return e.Node.valid() }
	return p.withheld() || (p.connection.valid() && every(p.Edges, hasUser))
}

// grants returns the grants on the repository itself.
// It returns nil if the page is withheld, or lacks a collaborator's sources or a role's name.
func (p collaboratorPage) grants() []org.RepositoryGrant {
	if p.withheld() {
		return nil
	}
	grants := []org.RepositoryGrant{}
	for _, edge := range p.Edges {
		if len(edge.PermissionSources) == 0 {
			return nil
		}
		for _, s := range edge.ownSources() {
			if s.RoleName == "" {
				return nil
			}
			g := repositoryGrant(edge.Node.account(), s.RoleName, map[string]bool{strings.ToLower(s.Permission): true})
			g.Origin = org.OnRepository
			grants = append(grants, g)
		}
	}
	return grants
}

// isCollaboratorsOrSources reports whether a refusal at a path leaves a null that grants notices. A refusal anywhere
// inside permissionSources makes that whole list null.
func isCollaboratorsOrSources(path []string) bool {
	return path[len(path)-1] == "collaborators" || slices.Contains(path, "permissionSources")
}

type collaboratorsQuery struct {
	Repository struct {
		DatabaseID    int64 `graphql:"databaseId"`
		Name          string
		Collaborators collaboratorPage `graphql:"collaborators(affiliation: DIRECT, first: $size, after: $after)"`
	} `graphql:"repository(owner: $login, name: $name)"`
}

func (q collaboratorsQuery) valid() bool {
	return q.Repository.Name != "" && q.Repository.Collaborators.valid()
}

// readCollaborators adds to a page all the collaborators that come after a cursor.
func (to routes) readCollaborators(
	ctx context.Context, repository org.Repository, page *collaboratorPage, sizes *pageSizes, after *githubv4.String,
) error {
	question := api.Question[collaboratorsQuery]{
		Op:          fmt.Sprintf("read the collaborators of repository %q", repository.Name),
		Variables:   api.Variables{"name": githubv4.String(repository.Name)},
		MayWithhold: isCollaboratorsOrSources,
		Valid:       collaboratorsQuery.valid,
	}
	nameWasTaken := false
	err := eachPage(ctx, to, question, sizes, after, func(q collaboratorsQuery) pageInfo {
		if id := q.Repository.DatabaseID; id != 0 && repository.ID != 0 && id != repository.ID {
			nameWasTaken = true
			return pageInfo{}
		}
		page.connection = q.Repository.Collaborators.connection
		page.Edges = append(page.Edges, q.Repository.Collaborators.Edges...)
		return page.PageInfo
	})
	if nameWasTaken {
		return fmt.Errorf("could not %s: another repository has taken its name meanwhile. Run again", question.Op)
	}
	return err
}

func (to routes) loadDirectGrants(
	ctx context.Context, repository org.Repository,
) ([]org.RepositoryGrant, int, error) {
	var page collaboratorPage
	err := to.readCollaborators(ctx, repository, &page, flatPages(), nil)
	return page.grants(), 1, err
}

type graphRepository struct {
	DatabaseID    int64 `graphql:"databaseId"`
	Name          string
	NameWithOwner string
	Visibility    string
	IsArchived    bool
}

func (r graphRepository) addTo(o *org.Organization) {
	o.PutRepository(r.identity())
	o.SetVisibility(r.DatabaseID, strings.ToLower(r.Visibility))
	o.SetArchived(r.DatabaseID, r.IsArchived)
}

// repositoryNode is a repository with its first collaborators and keys. Few repositories have more keys than that.
type repositoryNode[K keyNode] struct {
	graphRepository
	Collaborators collaboratorPage `graphql:"collaborators(affiliation: DIRECT, first: $innerSize)"`
	DeployKeys    struct {
		TotalCount *int
		Nodes      []K
	} `graphql:"deployKeys(first: 5) @include(if: $withKeys)"`
}

func (r repositoryNode[K]) valid() bool { return r.Name != "" && r.Collaborators.valid() }

// scannedRepository is a repository with all its collaborators and keys.
type scannedRepository struct {
	graphRepository
	collaborators collaboratorPage
	keys          []org.DeployKey
}

func (r graphRepository) identity() org.Repository {
	return org.Repository{ID: r.DatabaseID, Name: r.Name}
}

// hasOtherOwner reports whether the repository belongs to somebody else than the organization.
func (r graphRepository) hasOtherOwner(organization string) bool {
	owner, _, stated := strings.Cut(r.NameWithOwner, "/")
	return stated && !rbac.SameName(owner, organization)
}

type repositoriesQuery[K keyNode] struct {
	Organization struct {
		Repositories nodePage[repositoryNode[K]] `graphql:"repositories(first: $size, after: $after)"`
	} `graphql:"organization(login: $login)"`
}

// listRepositories reads every repository of the organization's own. It reads the remaining collaborators and keys of
// a repository while it goes on with the next page.
func listRepositories[K keyNode](ctx context.Context, to routes, withKeys bool) (all []*scannedRepository, _ error) {
	question := api.Question[repositoriesQuery[K]]{
		Op:          "read the repositories of " + to.org,
		Variables:   api.Variables{"withKeys": githubv4.Boolean(withKeys)},
		MayWithhold: isCollaboratorsOrSources,
		Valid: func(q repositoriesQuery[K]) bool {
			hasKeysIfAsked := func(r repositoryNode[K]) bool { return (r.DeployKeys.TotalCount != nil) == withKeys }
			return q.Organization.Repositories.valid() && every(q.Organization.Repositories.Nodes, hasKeysIfAsked)
		},
	}
	reads, ctx := errgroup.WithContext(ctx)
	collaboratorPages := flatPages()
	add := func(node repositoryNode[K]) {
		keys := group.Map(node.DeployKeys.Nodes, K.deployKey)
		r := &scannedRepository{graphRepository: node.graphRepository, collaborators: node.Collaborators, keys: keys}
		all = append(all, r)
		if info := r.collaborators.PageInfo; info.HasNextPage {
			reads.Go(func() error {
				return to.readCollaborators(ctx, r.identity(), &r.collaborators, collaboratorPages, &info.EndCursor)
			})
		}
		if withKeys && *node.DeployKeys.TotalCount > len(r.keys) {
			reads.Go(func() (err error) {
				r.keys, err = to.listDeployKeys(ctx, r.Name)
				return err
			})
		}
	}
	reads.Go(func() error {
		return eachPage(ctx, to, question, nestedPages(), nil, func(q repositoriesQuery[K]) pageInfo {
			for _, node := range q.Organization.Repositories.Nodes {
				if !node.hasOtherOwner(to.org) {
					add(node)
				}
			}
			return q.Organization.Repositories.PageInfo
		})
	})
	err := reads.Wait()
	return all, err
}

type repositoryCountQuery struct {
	Organization struct {
		Repositories connection `graphql:"repositories(first: $size, after: $after)"`
	} `graphql:"organization(login: $login)"`
}

// countRepositories returns how many repositories the credentials see.
func (to routes) countRepositories(ctx context.Context) (count int, _ error) {
	question := api.Question[repositoryCountQuery]{
		Op:    "count the repositories of " + to.org,
		Valid: func(q repositoryCountQuery) bool { return q.Organization.Repositories.valid() },
	}
	err := eachPage(ctx, to, question, &pageSizes{outer: 1}, nil, func(q repositoryCountQuery) pageInfo {
		count = *q.Organization.Repositories.TotalCount
		return pageInfo{}
	})
	return count, err
}
