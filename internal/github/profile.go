package github

import (
	"context"
	"fmt"
	"net/http"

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
	return valueOf(r.profile.since(ctx, r.since))
}

// ID returns the organization's id. It costs no request once a list of custom roles has been read.
func (r *Reader) ID(ctx context.Context) (int64, error) {
	if id := r.id.Load(); id != 0 {
		return id, nil
	}
	profile, err := valueOf(r.profile.get(ctx))
	return profile.ID, err
}

func (to routes) loadProfile(ctx context.Context) (Profile, int, error) {
	got, err := api.Do(ctx, to.client, api.Call[*gogithub.Organization]{
		Op: "read organization " + to.org,
		Send: func(ctx context.Context, gh *gogithub.Client) (*gogithub.Organization, *gogithub.Response, error) {
			return gh.Organizations.Get(ctx, to.org)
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

// PlanRestriction says why the organization can have no custom roles, or
// nothing if it can or its billing plan is hidden from the credentials.
func (r *Reader) PlanRestriction(ctx context.Context) string {
	profile, err := valueOf(r.profile.get(ctx))
	restricted := profile.plan == "free" || profile.plan == "team"
	if err != nil || !restricted {
		return ""
	}
	return fmt.Sprintf(
		"Organization %s is on the %s plan, which can list and assign pre-defined roles only. "+
			"Custom roles need GitHub Enterprise Cloud or Server.",
		r.org, profile.plan,
	)
}

// explainRefusal adds the billing plan's restriction to a refusal, when that is its cause.
func (r *Reader) explainRefusal(ctx context.Context, err error) error {
	refusals := []int{http.StatusForbidden, http.StatusNotFound, http.StatusUnprocessableEntity}
	if api.HasStatus(err, refusals...) {
		if restriction := r.PlanRestriction(ctx); restriction != "" {
			return api.Explain(err, restriction, refusals...)
		}
	}
	return err
}
