package terraform

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// The types here hold what a resource of either provider says at one moment, in the same terms.

// Ref names a team, a user or a role. It is zero for none.
type Ref struct {
	// ID and Name are what the resource records, which may be only one of them.
	ID   int64
	Name string
	// Planned is the address of the resource in the same plan that creates or renames the team or role.
	// It is set in place of an id or a slug that GitHub gives only during the apply.
	Planned string
	// Unknown is set if the value is decided during the apply and could be anything.
	Unknown bool
}

// IsZero reports whether the reference names nothing.
func (r Ref) IsZero() bool { return r == Ref{} }

// Holder is a team or a user that an assignment names.
type Holder struct {
	Kind org.HolderKind
	Ref
}

// Account returns as much of the holder as the resource records.
func (h Holder) Account() org.Account { return org.Account{Kind: h.Kind, ID: h.ID, Name: h.Name} }

// Role is the definition of an organization role or a repository role.
type Role struct {
	rbac.Role
	// Unknown names those of name, base_role and permissions that are not wholly known until apply.
	Unknown []string
}

// IsUnknown reports whether an argument is not wholly known until apply.
func (r Role) IsUnknown(argument string) bool { return slices.Contains(r.Unknown, argument) }

// Grants are the grants of one organization role that an assignment resource manages.
type Grants struct {
	Role Ref
	// Holders has one unknown holder for all of a kind that are unknown.
	Holders []Holder
	// Exclusive is set for ghroles_exclusive_assignments, and Governs holds the kinds of holder that it owns.
	Exclusive bool
	Governs   []org.HolderKind
	// Strays are grants that an earlier apply failed to revoke.
	Strays []org.Grant
	// ByName is set if names stand for the holders, as in integrations/github and just after a move from it.
	ByName bool
}

// ByID returns the grants whose role and holder the resource records by id.
func (g Grants) ByID() []org.Grant {
	grants := slices.Clone(g.Strays)
	for _, holder := range g.Holders {
		if g.Role.ID != 0 && holder.ID != 0 {
			grants = append(grants, holder.Account().GrantOf(g.Role.ID))
		}
	}
	return grants
}

// Team is a github_team.
type Team struct {
	// ID is zero for a team that does not exist yet.
	ID int64
	// Slug is made from the team's name while the plan leaves it unknown, and is empty if the name is unknown too.
	Slug string
	// SlugIsUncertain is set if GitHub may make another slug of the name, as it does of letters with accents.
	SlugIsUncertain bool
	// NodeID is the id by which a branch protection can name the team.
	NodeID string
	Parent Ref
	// LDAPGroup is the directory group that decides the team's members.
	LDAPGroup Ref
	// AddsCreator is set if whoever creates the team becomes its maintainer.
	AddsCreator bool
}

// TeamMembers is a github_team_membership or a github_team_members.
type TeamMembers struct {
	Team    Ref
	Members []TeamMember
	// HasUnknownMembers is set if somebody's login or role is unknown until apply.
	HasUnknownMembers bool
	// Exclusive is set for github_team_members, which removes everybody whom it does not list.
	Exclusive bool
}

// TeamMember is a user's place in a team. A role that is unknown until apply counts as maintainer.
type TeamMember struct {
	Login string
	Role  org.TeamRole
}

// Membership is a github_membership.
type Membership struct {
	User  Ref
	Owner bool
	// RoleIsUnknown is set if the apply decides whether the user is an owner.
	RoleIsUnknown bool
	// Downgrades is set if destroying the resource leaves the user a member.
	Downgrades bool
}

// Settings is a github_organization_settings.
type Settings struct {
	Base          rbac.BaseRole
	BaseIsUnknown bool
}

// GroupMapping ties a team to groups of an identity provider.
type GroupMapping struct{ Team Ref }

// Protection is a ruleset or a branch protection.
type Protection struct {
	// Name is the ruleset's name, or the pattern of the protected branches.
	Name string
	// Repository is empty for a ruleset of the organization.
	Repository string
	Bypasses   []Bypass
}

// Bypass lets an actor get past a protection.
type Bypass struct {
	Kind  ActorKind
	Actor Ref
	// Mode says what the actor may skip, in the words of integrations/github: a ruleset's bypass_mode,
	// or the argument of a branch protection that lists the actor.
	Mode string
}

// ActorKind says what can bypass a protection.
type ActorKind string

// The kinds of actor.
const (
	TeamActor           ActorKind = "team"
	UserActor           ActorKind = "user"
	AppActor            ActorKind = "app"
	RepositoryRoleActor ActorKind = "repository_role"
	OwnersActor         ActorKind = "owners"
	DeployKeysActor     ActorKind = "deploy_keys"
	// NodeActor is a team, user or App that is named by its GraphQL id.
	NodeActor ActorKind = "node"
	// OtherActor is a kind that is unknown until apply, or newer than this release.
	OtherActor ActorKind = "other"
)
