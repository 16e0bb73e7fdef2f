package github

import (
	"context"
	"fmt"
	"net/http"

	gogithub "github.com/google/go-github/v66/github"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// repositoryGrant works out the base role of a grant. levels is GitHub's "permissions" object, if it sent
// one. For a custom role, that is the only sign of its base role.
func repositoryGrant(holder org.Account, role string, levels map[string]bool) org.RepositoryGrant {
	g := org.RepositoryGrant{Account: holder, Role: string(rbac.BaseRoleFromAPI(role)), Base: rbac.Read}
	if named := rbac.BaseRole(g.Role); role != "" && named.Known() {
		g.Base = named
	}
	for name, given := range levels {
		if level := rbac.BaseRoleFromAPI(name); given && level.Covers(g.Base) {
			g.Base = level
		}
	}
	if role == "" {
		g.Role = string(g.Base)
		g.Unnamed = true
	}
	return g
}

// repositoryTeam is read by hand: go-github's Team lacks access_source.
type repositoryTeam struct {
	gogithub.Team
	AccessSource org.GrantOrigin `json:"access_source"`
}

func (to routes) loadRepositoryTeams(ctx context.Context, repository string) ([]org.RepositoryGrant, int, error) {
	listed, pages, err := api.All(ctx, to.client, api.List[repositoryTeam]{
		Op:    fmt.Sprintf("list the teams of repository %q", repository),
		Names: []string{repository},
		Page:  api.GetPage[repositoryTeam](fmt.Sprintf("repos/%s/%s/teams", to.org, repository)),
		Valid: func(t repositoryTeam) bool { return validTeam(&t.Team) },
	})
	var grants []org.RepositoryGrant
	for _, t := range listed {
		// A team with an organization role is listed on every repository.
		if t.AccessSource != org.OnOrganization {
			g := repositoryGrant(teamAccount(&t.Team), t.GetPermission(), t.Permissions)
			g.Origin = t.AccessSource
			grants = append(grants, g)
		}
	}
	return grants, pages, err
}

func (to routes) loadCollaborators(
	ctx context.Context, repository string,
) ([]org.RepositoryGrant, int, error) {
	listed, pages, err := api.All(ctx, to.client, api.List[*gogithub.User]{
		Op:    fmt.Sprintf("list the collaborators of repository %q", repository),
		Names: []string{repository},
		Valid: validUser,
		Page: func(ctx context.Context, gh api.Pager) ([]*gogithub.User, *gogithub.Response, error) {
			options := &gogithub.ListCollaboratorsOptions{Affiliation: "direct", ListOptions: gh.ListOptions}
			return gh.Repositories.ListCollaborators(ctx, to.org, repository, options)
		},
	})
	return group.Map(listed, func(u *gogithub.User) org.RepositoryGrant {
		return repositoryGrant(userAccount(u), u.GetRoleName(), u.Permissions)
	}), pages, err
}

// listInvitations leaves out those by email, which have no login.
func (to routes) listInvitations(ctx context.Context, repository string) ([]org.RepositoryInvitation, error) {
	type wireInvitation struct {
		ID      int64 `json:"id"`
		Invitee struct {
			Login string `json:"login"`
		} `json:"invitee"`
		Permissions string `json:"permissions"`
		Expired     bool   `json:"expired"`
	}
	listed, _, err := api.All(ctx, to.client, api.List[wireInvitation]{
		Op:    fmt.Sprintf("list the invitations to repository %q", repository),
		Names: []string{repository},
		Page:  api.GetPage[wireInvitation](fmt.Sprintf("repos/%s/%s/invitations", to.org, repository)),
		Valid: func(i wireInvitation) bool { return i.ID != 0 && i.Permissions != "" },
	})
	var invitations []org.RepositoryInvitation
	for _, i := range listed {
		if i.Invitee.Login != "" {
			invitation := org.RepositoryInvitation{Login: i.Invitee.Login, Role: i.Permissions, Expired: i.Expired}
			invitations = append(invitations, invitation)
		}
	}
	return invitations, err
}

// wireRepository is read by hand, to keep a few fields of the hundred in go-github's Repository.
type wireRepository struct {
	ID    int64  `json:"id"`
	Name  string `json:"name"`
	Owner struct {
		ID    int64  `json:"id"`
		Login string `json:"login"`
	} `json:"owner"`
	Private  *bool `json:"private"`
	Archived bool  `json:"archived"`
	// Visibility and DefaultBranch are optional.
	Visibility    string `json:"visibility"`
	DefaultBranch string `json:"default_branch"`
	// RoleName and Permissions are a team's, in its list of repositories. Both are optional.
	RoleName    string          `json:"role_name"`
	Permissions map[string]bool `json:"permissions"`
}

func (w wireRepository) valid() bool { return w.ID != 0 && w.Name != "" && w.Owner.Login != "" }

func (w wireRepository) identity() org.Repository { return org.Repository{ID: w.ID, Name: w.Name} }

// visibility returns nothing if it is unknown: an internal repository counts as private too.
func (w wireRepository) visibility() string {
	if w.Visibility == "" && w.Private != nil && !*w.Private {
		return "public"
	}
	return w.Visibility
}

// loadRepository reads the repository that a name leads to. A former name redirects, even to another owner.
func (to routes) loadRepository(ctx context.Context, name string) (wireRepository, int, error) {
	got, err := api.Do(ctx, to.client, api.Call[wireRepository]{
		Op:    fmt.Sprintf("read repository %q", name),
		Names: []string{name},
		Send:  api.Get[wireRepository](fmt.Sprintf("repos/%s/%s", to.org, name)),
		Valid: wireRepository.valid,
	})
	const hint = "The organization has no repository of that name, or the credentials cannot see it."
	return got, 1, api.Explain(err, hint, http.StatusNotFound)
}

// listTeamRepositories lists a team's repositories, which can include other owners' forks.
// It uses REST because GraphQL does not name a team's custom role.
func (to routes) listTeamRepositories(ctx context.Context, slug string) ([]wireRepository, error) {
	listed, _, err := api.All(ctx, to.client, api.List[wireRepository]{
		Op:    fmt.Sprintf("list the repositories of team %q", slug),
		Names: []string{slug},
		Page:  api.GetPage[wireRepository](fmt.Sprintf("orgs/%s/teams/%s/repos", to.org, slug)),
		Valid: wireRepository.valid,
	})
	return listed, err
}
