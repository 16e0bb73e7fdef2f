// Package github reads and changes one organization.
//
// A Reader only reads. It serves the commands and the data sources, and fills the parts of an org.Organization
// that a decision asks for. A View adds the writes of the provider's resources, and lays them over what it has read.
// Both read each list once, however many callers ask for it.
package github

import (
	"context"
	"time"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Reader reads one organization, and cannot change it. It is safe for concurrent use.
type Reader struct {
	client     *api.Client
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
	profile     *profileSource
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
	r := &Reader{client: client, thresholds: DefaultThresholds(), caches: &caches{}}
	r.profile = newProfileSource(r.routes())
	r.roles = newCachedByKey(clock, r.roleRoutes().loadRoles)
	r.permissions = newCachedByKey(clock, r.roleRoutes().loadPermissions)
	r.holders = newCachedByKey(clock, r.grantRoutes().loadHolders)

	people := accountRoutes{routes: r.routes()}
	r.accounts = newCachedByKey(clock, people.loadAll)
	r.owners = newCached(clock, people.loadOwners)
	r.teamMembers = newCachedByKey(clock, people.loadTeamMembers)
	r.memberships = newCachedByKey(clock, people.loadMembership)
	r.teamMemberships = newCachedByKey(clock, people.loadTeamMembership)
	r.teamTree = newCached(clock, teamQueries{routes: r.routes()}.loadTree)

	repositories := repositoryRoutes{routes: r.routes()}
	r.repositories = newCachedByKey(clock, repositories.loadRepository)
	r.repositoryTeams = newCachedByKey(clock, repositories.loadTeams)
	r.collaborators = newCachedByKey(clock, repositories.loadCollaborators)
	r.grantedDirectly = newCachedByKey(clock, collaboratorQueries{routes: r.routes()}.loadDirectGrants)
	return r, nil
}

func (r *Reader) routes() routes { return routes{client: r.client, org: r.Name()} }

func (r *Reader) roleRoutes() roleRoutes { return roleRoutes{routes: r.routes(), profile: r.profile} }

func (r *Reader) grantRoutes() grantRoutes {
	return grantRoutes{routes: r.routes(), roles: r.roles.of(rbac.Organization)}
}

// Name returns the organization's login as it was configured.
func (r *Reader) Name() string { return r.client.Organization() }

// Host returns the GitHub installation's name, such as github.com.
func (r *Reader) Host() string { return r.client.Endpoint().Host }

// Endpoint returns the GitHub installation.
func (r *Reader) Endpoint() api.Endpoint { return r.client.Endpoint() }

// Now returns the time on the client's clock.
func (r *Reader) Now() time.Time { return r.client.Now() }
