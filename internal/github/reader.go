// Package github reads and changes one organization.
//
// A Reader only reads. It serves the commands and the data sources, and fills the parts of an org.Organization
// that a decision asks for. A View adds the writes of the provider's resources, and lays them over what it has read.
// Both read each list once, however many callers ask for it.
package github

import (
	"context"
	"sync/atomic"
	"time"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Reader reads one organization, and cannot change it. It is safe for concurrent use.
type Reader struct {
	routes
	thresholds Thresholds
	*caches
	// holders is apart from the other caches because a View fills its own in a different way.
	holders *cachedByKey[holderList, holders]

	// since is the earliest start of a reading that this reader accepts. Zero accepts any.
	since tick
	// prefersLists is set when reading a list of teams or members again is cheaper than asking for each name.
	prefersLists bool
	// recent holds the writes that a reading must show, or have had time to show, to be accepted.
	recent recentWrites
}

// caches is what all readers of one connection share.
type caches struct {
	// id is the organization's id once a custom role has named it, which saves reading the profile.
	id atomic.Int64

	profile     *cached[Profile]
	roles       *cachedByKey[rbac.Scope, []rbac.Role]
	permissions *cachedByKey[rbac.Scope, []rbac.Permission]

	// accounts holds the list of all teams, and the list of all members.
	accounts        *cachedByKey[org.HolderKind, accounts]
	owners          *cached[accounts]
	teamTree        *cached[[]*graphTeam]
	teamMembers     *cachedByKey[string, accounts]
	memberships     *cachedByKey[string, membership]
	teamMemberships *cachedByKey[teamAndUser, bool]
	singleLookups   singleLookups

	repositories    *cachedByKey[string, wireRepository]
	repositoryTeams *cachedByKey[string, []org.RepositoryGrant]
	collaborators   *cachedByKey[string, []org.RepositoryGrant]
	grantedDirectly *cachedByKey[org.Repository, []org.RepositoryGrant]
}

// Open resolves the settings into a reader of one organization. It sends no request.
func Open(ctx context.Context, settings api.Settings, sys api.System) (*Reader, error) {
	client, err := api.Connect(ctx, settings, sys)
	if err != nil {
		return nil, err
	}
	clock := client.Clock()
	to := routes{client: client, org: client.Organization()}
	r := &Reader{routes: to, thresholds: DefaultThresholds(), caches: &caches{}}
	r.profile = newCached(clock, to.loadProfile)
	r.roles = newCachedByKey(clock, r.loadRoles)
	r.permissions = newCachedByKey(clock, r.loadPermissions)
	r.holders = newCachedByKey(clock, r.listHolders)

	r.accounts = newCachedByKey(clock, to.loadAccounts)
	r.owners = newCached(clock, to.loadOwners)
	r.teamMembers = newCachedByKey(clock, to.loadTeamMembers)
	r.memberships = newCachedByKey(clock, to.loadMembership)
	r.teamMemberships = newCachedByKey(clock, to.loadTeamMembership)
	r.teamTree = newCached(clock, to.loadTree)

	r.repositories = newCachedByKey(clock, to.loadRepository)
	r.repositoryTeams = newCachedByKey(clock, to.loadRepositoryTeams)
	r.collaborators = newCachedByKey(clock, to.loadCollaborators)
	r.grantedDirectly = newCachedByKey(clock, to.loadDirectGrants)
	return r, nil
}

// Name returns the organization's login as it was configured.
func (r *Reader) Name() string { return r.org }

// Host returns the GitHub installation's name, such as github.com.
func (r *Reader) Host() string { return r.client.Endpoint().Host }

// Endpoint returns the GitHub installation.
func (r *Reader) Endpoint() api.Endpoint { return r.client.Endpoint() }

// Now returns the time on the client's clock.
func (r *Reader) Now() time.Time { return r.client.Now() }
