package resource

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Declaration is what a resource of either provider says of access at one moment.
type Declaration struct {
	// Org is set by this provider, and in part by a resource of integrations/github that names a repository's owner.
	Org Org

	// One of these is set if the resource defines something that a role can be held on, or by.
	Role       *Role
	Team       *Team
	Repository *Repository
	Protection *Protection

	Grants []Grant
	// Lists holds the targets from which the resource removes every holder that Grants does not have.
	Lists []List
	// Leaves is the role that stays in each place when the resource is destroyed. Most leave none.
	Leaves Remainder
}

// Org is the organization that a resource belongs to. It is zero while unknown until apply.
type Org struct {
	Host string `json:"host"`
	Name string `json:"name"`
	// ID is zero where only integrations/github names the organization, until it has been read.
	ID int64 `json:"id"`
}

// Is reports whether both are one organization, under whatever names.
func (o Org) Is(other Org) bool {
	if o.ID != 0 && other.ID != 0 {
		return o.Host == other.Host && o.ID == other.ID
	}
	return o.Host == other.Host && rbac.SameName(o.Name, other.Name)
}

// Remainder says what destroying a resource leaves of its grants.
type Remainder int

// The remainders.
const (
	Nothing Remainder = iota
	// PlainMembership is left by a github_membership with downgrade_on_destroy.
	PlainMembership
	// Everything is left by github_organization_settings.
	Everything
)

// Grant is a holder's role on a target.
type Grant struct {
	Target Target
	Holder Holder
	// Role is spelt as org.RoleAt has it.
	Role Ref
	// IsPending is set if the grant waits for its holder to accept an invitation.
	IsPending bool
	// IsStray is set for a grant that an earlier apply failed to revoke.
	IsStray bool
}

// Target names what a role is held on. On a protection, which is the resource itself, the name is one of the ways.
type Target struct {
	Kind org.TargetKind
	Ref
}

// Holder names who has a role.
type Holder struct {
	Kind org.HolderKind
	Ref
}

// List is the holders of one kind on a target, all of which a resource owns.
type List struct {
	Target Target
	Kind   org.HolderKind
	// Except holds the teams that it leaves alone.
	Except []Ref
}

// Role is the definition of an organization role or a repository role.
type Role struct {
	rbac.Role
	// Unknown names those of name, base_role and permissions that are not wholly known until apply,
	// and Sensitive those of them and description that Terraform hides.
	Unknown, Sensitive []string
}

// Team is a github_team. Its parent and its ldap_dn are grants.
type Team struct {
	// Ref has no id for a team that does not exist yet. Its Name is the slug, which is made from the team's name
	// while the plan leaves it unknown.
	Ref
	// SlugIsUncertain is set if GitHub may make another slug of the name, as it does of letters with accents.
	SlugIsUncertain bool
	// NodeID is the id by which a branch protection can name the team.
	NodeID string
	// AddsCreator is set if whoever creates the team becomes its maintainer.
	AddsCreator bool
}

// Repository is a github_repository.
type Repository struct {
	// Ref has the name, and the number of one that exists.
	Ref
	// NodeID is the id by which a branch protection can name the repository.
	NodeID string
	// SourceOwner and Source name the repository that a fork or a template's copy gets its content from.
	SourceOwner, Source Ref
	IsFork              bool
	IsArchived          bool
	// Archives is set if destroying the resource leaves the repository, with its grants.
	Archives bool
}

// Protection is a ruleset or a branch protection.
type Protection struct {
	// Name is the ruleset's name, or the pattern of the protected branches.
	Name Ref
	// Repository is zero for a ruleset of the organization. Its Name may be a GraphQL id.
	Repository Ref
	// Restricts holds the ways that are closed to all but the listed actors.
	Restricts []string
	Scope
}

// The ways past a protection, in the words of integrations/github. A ruleset has one, whose role is the bypass_mode.
const (
	RulesetWay     = "bypass_actors"
	ForcePushWay   = "force_push_bypassers"
	PullRequestWay = "pull_request_bypassers"
	PushWay        = "push_allowances"
	DismissWay     = "dismissal_restrictions"
)

// The kinds of holder that only a protection has. Their values are part of the review's JSON.
const (
	App            org.HolderKind = "app"
	RepositoryRole org.HolderKind = "repository_role"
	Owners         org.HolderKind = "owners"
	DeployKeys     org.HolderKind = "deploy_keys"
	// Node is a team, user or App that is named by its GraphQL id.
	Node org.HolderKind = "node"
	// Other is a kind that is unknown until apply, or newer than this release.
	Other org.HolderKind = "other"
)

// ConcernsOnlyRepositories reports whether the declaration is of a repository, of grants on one, or of a protection.
func (d *Declaration) ConcernsOnlyRepositories() bool {
	isElsewhere := func(g Grant) bool { return g.Target.Kind < org.OnOneRepository }
	listsElsewhere := func(list List) bool { return list.Target.Kind < org.OnOneRepository }
	return d.Role == nil && d.Team == nil && !slices.ContainsFunc(d.Grants, isElsewhere) &&
		!slices.ContainsFunc(d.Lists, listsElsewhere)
}
