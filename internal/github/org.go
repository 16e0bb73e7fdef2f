package github

import (
	"context"
	"fmt"
	"net/http"
	"sync/atomic"
	"time"

	"terraform-provider-ghroles/internal/access"
)

// Org is the shared view of one organization, and the way to change it. It is safe for concurrent use.
type Org struct {
	api  *api
	name string
	// id is zero until an answer has named it.
	id atomic.Int64

	profile       *cached[Profile]
	roles         *family[access.Scope, []access.Role]
	permissions   *family[access.Scope, []access.Permission]
	holders       *family[holderList, holders]
	directory     *family[HolderKind, accounts]
	owners        *cached[accounts]
	teamMembers   *family[string, accounts]
	visibility    *family[string, string]
	repoTeams     *family[string, []RepositoryGrant]
	collaborators *family[string, []RepositoryGrant]

	// writing is held for the whole of each change, so that writes go one at a time.
	writing turn
	ledger  *ledger
}

func newOrg(api *api, name string) *Org {
	o := &Org{api: api, name: name, writing: make(turn, 1), ledger: newLedger()}
	clock := api.sys.Clock
	o.profile = newCached(clock, o.loadProfile)
	o.roles = newFamily(clock, o.loadRoles)
	o.permissions = newFamily(clock, o.loadPermissions)
	o.holders = newFamily(clock, o.loadHolders)
	o.directory = newFamily(clock, o.loadDirectory)
	o.owners = newCached(clock, o.loadOwners)
	o.teamMembers = newFamily(clock, o.loadTeamMembers)
	o.visibility = newFamily(clock, o.loadVisibility)
	o.repoTeams = newFamily(clock, o.loadRepositoryTeams)
	o.collaborators = newFamily(clock, o.loadCollaborators)
	return o
}

// Name returns the organization's login as it was configured.
func (o *Org) Name() string { return o.name }

// Host returns the GitHub installation's name, such as github.com.
func (o *Org) Host() string { return o.api.endpoint.Host }

// Endpoint returns the GitHub installation.
func (o *Org) Endpoint() Endpoint { return o.api.endpoint }

// Now returns the time on the view's clock.
func (o *Org) Now() time.Time { return o.api.now() }

// ID returns the organization's id. It costs no request once a list of custom roles has been read.
func (o *Org) ID(ctx context.Context) (int64, error) {
	if id := o.id.Load(); id != 0 {
		return id, nil
	}
	profile, err := o.Profile(ctx)
	return profile.ID, err
}

// Profile is the organization's own settings.
type Profile struct {
	ID int64
	// BasePermission is what every member has on every repository; empty if the credentials cannot see it.
	BasePermission access.BaseRole
	plan           string
}

// Profile returns the organization's settings.
func (o *Org) Profile(ctx context.Context) (Profile, error) { return valueOf(o.profile.get(ctx)) }

func (o *Org) loadProfile(ctx context.Context) (Profile, int, error) {
	var got struct {
		ID             int64  `json:"id"`
		BasePermission string `json:"default_repository_permission"`
		Plan           struct {
			Name string `json:"name"`
		} `json:"plan"`
	}
	_, err := o.api.do(ctx, call{op: "read organization " + o.name, path: o.path(), into: &got, whole: func() bool { return got.ID != 0 }})
	return Profile{ID: got.ID, BasePermission: access.BaseRole(got.BasePermission), plan: got.Plan.Name}, 1, err
}

// PlanRestriction says why the organization can have no custom roles, or
// nothing if it can or its plan is hidden from the credentials.
func (o *Org) PlanRestriction(ctx context.Context) string {
	profile, err := o.Profile(ctx)
	if err != nil || profile.plan != "free" && profile.plan != "team" {
		return ""
	}
	return fmt.Sprintf("Organization %s is on the %s plan, which can list and assign pre-defined roles only. Custom roles need GitHub Enterprise Cloud or Server.", o.name, profile.plan)
}

// explainPlan puts the plan's restriction on a refusal, when that is its cause.
func (o *Org) explainPlan(ctx context.Context, err error) error {
	refusals := []int{http.StatusForbidden, http.StatusNotFound, http.StatusUnprocessableEntity}
	if hasStatus(err, refusals...) {
		if restriction := o.PlanRestriction(ctx); restriction != "" {
			return explain(err, restriction, refusals...)
		}
	}
	return err
}

func (o *Org) path(segments ...string) []string { return append([]string{"orgs", o.name}, segments...) }
