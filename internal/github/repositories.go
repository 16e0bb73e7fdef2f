package github

import (
	"context"
	"fmt"
	"net/url"

	"terraform-provider-ghroles/internal/access"
)

// RepositoryGrant is a team's or collaborator's role on one repository.
type RepositoryGrant struct {
	Account
	// Role is a base role or a custom repository role's name. For a
	// collaborator it is the highest from all sources, not only the direct grant.
	Role string
	// Base is the level that Role builds on.
	Base access.BaseRole
}

// RepositoryTeams returns the teams that were given access to the repository itself.
func (o *Org) RepositoryTeams(ctx context.Context, repository string) ([]RepositoryGrant, error) {
	return valueOf(o.repoTeams.of(access.Fold(repository)).get(ctx))
}

// Collaborators returns the users who were given access to the repository directly.
func (o *Org) Collaborators(ctx context.Context, repository string) ([]RepositoryGrant, error) {
	return valueOf(o.collaborators.of(access.Fold(repository)).get(ctx))
}

// Visibility returns "public", "internal" or "private".
func (o *Org) Visibility(ctx context.Context, repository string) (string, error) {
	return valueOf(o.visibility.of(access.Fold(repository)).get(ctx))
}

type wireRepositoryGrant struct {
	wireAccount
	Permission   string `json:"permission"`
	RoleName     string `json:"role_name"`
	AccessSource string `json:"access_source"`
	Permissions  struct {
		Pull, Triage, Push, Maintain, Admin bool
	} `json:"permissions"`
}

func (w wireRepositoryGrant) base() access.BaseRole {
	switch p := w.Permissions; {
	case p.Admin:
		return access.Admin
	case p.Maintain:
		return access.Maintain
	case p.Push:
		return access.Write
	case p.Triage:
		return access.Triage
	}
	return access.Read
}

func (o *Org) loadRepositoryTeams(ctx context.Context, repository string) ([]RepositoryGrant, int, error) {
	return o.loadRepositoryGrants(ctx, Team, call{
		op: fmt.Sprintf("list the teams of repository %q", repository), path: []string{"repos", o.name, repository, "teams"},
	})
}

func (o *Org) loadCollaborators(ctx context.Context, repository string) ([]RepositoryGrant, int, error) {
	return o.loadRepositoryGrants(ctx, User, call{
		op: fmt.Sprintf("list the collaborators of repository %q", repository), path: []string{"repos", o.name, repository, "collaborators"},
		query: url.Values{"affiliation": {"direct"}},
	})
}

func (o *Org) loadRepositoryGrants(ctx context.Context, kind HolderKind, c call) ([]RepositoryGrant, int, error) {
	listed, pages, err := listAll[wireRepositoryGrant](ctx, o.api, c)
	var grants []RepositoryGrant
	for _, w := range listed {
		// A team with an organization role is listed on every repository.
		if w.AccessSource == "organization" {
			continue
		}
		role := w.RoleName
		if kind == Team {
			role = w.Permission
		}
		grants = append(grants, RepositoryGrant{Account: w.account(kind), Role: string(access.BaseRoleFromAPI(role)), Base: w.base()})
	}
	return grants, pages, err
}

func (o *Org) loadVisibility(ctx context.Context, repository string) (string, int, error) {
	var got struct {
		Visibility string `json:"visibility"`
	}
	_, err := o.api.do(ctx, call{
		op: fmt.Sprintf("read repository %q", repository), path: []string{"repos", o.name, repository},
		into: &got, whole: func() bool { return got.Visibility != "" },
	})
	return got.Visibility, 1, err
}
