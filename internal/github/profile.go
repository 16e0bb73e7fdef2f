package github

import (
	"context"
	"fmt"
	"net/http"
	"sync/atomic"

	gogithub "github.com/google/go-github/v66/github"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Profile is the organization's own settings.
type Profile struct {
	ID int64
	// BasePermission is what every member has on every repository; empty if the credentials cannot see it.
	BasePermission rbac.BaseRole
	// plan is the billing plan, such as "free"; empty if the credentials cannot see it.
	plan string
	// repositories is zero if the credentials cannot count the private ones.
	repositories int
	// hasNoRepositories is set if they can, and there is none.
	hasNoRepositories bool
}

func (p Profile) counts(visible int) org.RepositoryCounts {
	return org.RepositoryCounts{Total: p.repositories, IsEmpty: p.hasNoRepositories, Visible: visible}
}

// Profile returns the organization's settings.
func (r *Reader) Profile(ctx context.Context) (Profile, error) {
	return valueOf(r.profile.cache.since(ctx, r.since))
}

// ID returns the organization's id. It costs no request once a list of custom roles has been read.
func (r *Reader) ID(ctx context.Context) (int64, error) {
	if id := r.profile.id.Load(); id != 0 {
		return id, nil
	}
	profile, err := valueOf(r.profile.cache.get(ctx))
	return profile.ID, err
}

// PlanRestriction says why the organization can have no custom roles, or
// nothing if it can or its billing plan is hidden from the credentials.
func (r *Reader) PlanRestriction(ctx context.Context) string { return r.profile.planRestriction(ctx) }

// profileSource reads the organization's profile.
type profileSource struct {
	routes
	cache *cached[Profile]
	// id is the organization's id once a custom role has named it, which saves reading the profile.
	id atomic.Int64
}

func newProfileSource(to routes) *profileSource {
	p := &profileSource{routes: to}
	p.cache = newCached(to.client.Clock(), p.load)
	return p
}

func (p *profileSource) load(ctx context.Context) (Profile, int, error) {
	got, err := api.Do(ctx, p.client, api.Call[*gogithub.Organization]{
		Op: "read organization " + p.org,
		Send: func(ctx context.Context, gh *gogithub.Client) (*gogithub.Organization, *gogithub.Response, error) {
			return gh.Organizations.Get(ctx, p.org)
		},
		Valid: func(o *gogithub.Organization) bool { return o.GetID() != 0 },
	})
	if err != nil {
		return Profile{}, 0, err
	}
	profile := Profile{
		ID:             got.GetID(),
		BasePermission: rbac.BaseRole(got.GetDefaultRepoPermission()),
		plan:           got.GetPlan().GetName(),
	}
	if got.TotalPrivateRepos != nil {
		// GitHub's two counts can differ either way, and it does not say which one matches the list.
		private := got.GetTotalPrivateRepos()
		if got.OwnedPrivateRepos != nil {
			private = min(private, got.GetOwnedPrivateRepos())
		}
		profile.repositories = got.GetPublicRepos() + int(private)
		profile.hasNoRepositories = profile.repositories == 0
	}
	return profile, 1, nil
}

func (p *profileSource) planRestriction(ctx context.Context) string {
	profile, err := valueOf(p.cache.get(ctx))
	restricted := profile.plan == "free" || profile.plan == "team"
	if err != nil || !restricted {
		return ""
	}
	return fmt.Sprintf(
		"Organization %s is on the %s plan, which can list and assign pre-defined roles only. "+
			"Custom roles need GitHub Enterprise Cloud or Server.",
		p.org, profile.plan,
	)
}

// explainRefusal adds the billing plan's restriction to a refusal, when that is its cause.
func (p *profileSource) explainRefusal(ctx context.Context, err error) error {
	refusals := []int{http.StatusForbidden, http.StatusNotFound, http.StatusUnprocessableEntity}
	if api.HasStatus(err, refusals...) {
		if restriction := p.planRestriction(ctx); restriction != "" {
			return api.Explain(err, restriction, refusals...)
		}
	}
	return err
}
