package org

import (
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// Part is a piece of an organization that is read as one.
type Part struct {
	Topic Topic
	// The other fields say which role, team, user or repository is meant, where the topic needs that.
	Scope rbac.Scope
	Kind  HolderKind
	ID    int64
	User  int64
	Name  string
}

// Topic is a kind of part.
type Topic string

// The topics. The functions below describe those that need more to name a part.
const (
	TopicBase             Topic = "base permission"
	TopicOwners           Topic = "owners"
	TopicMembers          Topic = "members"
	TopicRoles            Topic = "roles"
	TopicHolders          Topic = "holders"
	TopicUserRoles        Topic = "roles of a user"
	TopicAccount          Topic = "account"
	TopicNodeID           Topic = "GraphQL id"
	TopicTeamTree         Topic = "team tree"
	TopicTeamMembers      Topic = "team members"
	TopicTeamMembership   Topic = "team membership"
	TopicRepositoryGrants Topic = "repository grants"
	TopicRepository       Topic = "repository"
	TopicRepositoryCount  Topic = "number of repositories"
	TopicMembership       Topic = "membership of a user"
	TopicLineage          Topic = "teams above a team"
	TopicVisibility       Topic = "visibility"
	TopicDefaultBranch    Topic = "default branch"
	TopicOwnership        Topic = "ownership of a user"
	TopicUserTeams        Topic = "teams of a user"
	TopicEnterpriseTeams  Topic = "enterprise teams"
	TopicDirectGrants     Topic = "direct grants on a repository"
	TopicInvitationsOn    Topic = "invitations to a repository"
	TopicAllCollaborators Topic = "collaborators"
	TopicTeamRepositories Topic = "repositories of a team"
	TopicTeamLevels       Topic = "levels of a team"
	TopicAllTeams         Topic = "teams"
	TopicTeamPrivacy      Topic = "privacy of teams"
	TopicUser             Topic = "user"
)

// The parts of which an organization has one.
var (
	BasePermission = Part{Topic: TopicBase}
	Owners         = Part{Topic: TopicOwners}
	Members        = Part{Topic: TopicMembers}
	// TeamTree is every team of the organization's own, with its parent, immediate members and maintainers.
	TeamTree        = Part{Topic: TopicTeamTree}
	EnterpriseTeams = Part{Topic: TopicEnterpriseTeams}
	// NoEnterpriseTeams is never read. It becomes known if EnterpriseTeams turns out to be empty.
	NoEnterpriseTeams = Part{Topic: TopicEnterpriseTeams, Name: "none"}
	// AllTeams is the id and slug of every team. It may lack an enterprise team.
	AllTeams = Part{Topic: TopicAllTeams}
	// TeamPrivacy is which teams are secret.
	TeamPrivacy = Part{Topic: TopicTeamPrivacy}
	// RepositoryCount is how many repositories the organization has, and how many of them the credentials see.
	RepositoryCount = Part{Topic: TopicRepositoryCount}
	// AllCollaborators is every repository, and what each of its collaborators was given.
	AllCollaborators = Part{Topic: TopicAllCollaborators}
)

// RolesOf is the definitions of all roles of a kind.
func RolesOf(kind rbac.Scope) Part { return Part{Topic: TopicRoles, Scope: kind} }

// HoldersOf is all teams, or all users, that hold an organization role.
func HoldersOf(role int64, kind HolderKind) Part {
	return Part{Topic: TopicHolders, ID: role, Kind: kind}
}

// RolesOfUser is one user's entries among the holders of every role.
func RolesOfUser(user int64) Part { return Part{Topic: TopicUserRoles, User: user} }

// Lookup is whether a team or member exists: by its id or, if that is zero, by its name.
func Lookup(a Account) Part { return Part{Topic: TopicAccount, Kind: a.Kind, ID: a.ID, Name: a.Name} }

// UserNamed is whether GitHub has a user with a login, member or not. Once it is known, AccountNamed finds that user.
func UserNamed(login string) Part { return Part{Topic: TopicUser, Kind: User, Name: rbac.Fold(login)} }

// NodeIDOf is the GraphQL id of a known team or user.
func NodeIDOf(a AccountKey) Part { return Part{Topic: TopicNodeID, Kind: a.Kind, ID: a.ID} }

// MembersOf is everybody in a team or below it.
func MembersOf(team int64) Part { return Part{Topic: TopicTeamMembers, ID: team} }

// TeamMembershipOf is whether one user is in a team or below it.
func TeamMembershipOf(team, user int64) Part {
	return Part{Topic: TopicTeamMembership, ID: team, User: user}
}

// GrantsOn is the teams, or the collaborators, that were given access to a repository itself.
func GrantsOn(repository string, kind HolderKind) Part {
	return Part{Topic: TopicRepositoryGrants, Name: repository, Kind: kind}
}

// DirectGrantsOn is what each collaborator was given on a repository.
// For a collaborator, GrantsOn has only the highest role from all sources.
func DirectGrantsOn(repository string) Part { return Part{Topic: TopicDirectGrants, Name: repository} }

// InvitationsOn is the outsiders who have yet to accept an invitation to a repository.
func InvitationsOn(repository string) Part { return Part{Topic: TopicInvitationsOn, Name: repository} }

// RepositoriesOf is the highest role that a team has or inherits on each repository.
func RepositoriesOf(team int64) Part { return Part{Topic: TopicTeamRepositories, ID: team} }

// LevelsOf is RepositoriesOf without the names of custom roles. Only Fill asks for it, for TeamGrants.
func LevelsOf(team int64) Part { return Part{Topic: TopicTeamLevels, ID: team} }

// OwnershipOf is whether one user is an owner.
func OwnershipOf(user int64) Part { return Part{Topic: TopicOwnership, User: user} }

// TeamsOf is the organization's own teams that one user is in, and all teams above those.
func TeamsOf(user int64) Part { return Part{Topic: TopicUserTeams, User: user} }

// MembershipOf is whether a known user, such as a collaborator, is a member.
func MembershipOf(user int64) Part { return Part{Topic: TopicMembership, User: user} }

// LineageOf is the teams above one of the organization's own.
func LineageOf(team int64) Part { return Part{Topic: TopicLineage, ID: team} }

// LookupRepository is whether the credentials see one of the organization's repositories under a name, and its
// visibility.
func LookupRepository(name string) Part { return Part{Topic: TopicRepository, Name: name} }

// VisibilityOf is whether a repository is public, internal or private.
func VisibilityOf(repository string) Part { return Part{Topic: TopicVisibility, Name: repository} }

// DefaultBranchOf is the name of a repository's default branch.
func DefaultBranchOf(repository string) Part {
	return Part{Topic: TopicDefaultBranch, Name: repository}
}

// AllHolders is the teams and users that hold any of the roles.
func AllHolders(roles Roles) (parts []Part) {
	for _, role := range roles {
		parts = append(parts, HoldersOf(role.ID, Team), HoldersOf(role.ID, User))
	}
	return parts
}

// Knowledge says how far a part is known.
type Knowledge int

// The states of knowledge. A Hidden part was asked for and withheld, so it is as unknown as an Unread one.
const (
	Unread Knowledge = iota
	Known
	Hidden
)

// Needs are the parts that a decision asks for.
type Needs struct {
	Required []Part
	// Optional parts become Hidden if the credentials may not read them.
	Optional []Part
	// TeamGrants are read by the cheapest route, and may be withheld: see SeesRepositoriesOf.
	TeamGrants []TeamGrants
}

// Plus returns all that either asks for.
func (n Needs) Plus(more Needs) Needs {
	return Needs{
		Required:   slices.Concat(n.Required, more.Required),
		Optional:   slices.Concat(n.Optional, more.Optional),
		TeamGrants: slices.Concat(n.TeamGrants, more.TeamGrants),
	}
}

// Lacks reports whether anything that is asked for is still unread.
func (o *Organization) Lacks(n Needs) bool {
	return slices.ContainsFunc(n.Required, o.isUnread) || slices.ContainsFunc(n.Optional, o.isUnread) ||
		!o.NextStep(n.TeamGrants).IsEmpty()
}

// Mark records how far a part is known.
func (o *Organization) Mark(part Part, k Knowledge) {
	o.parts[part] = k
	o.withholdsSomeGrants = o.withholdsSomeGrants || (k == Hidden && part.Topic == TopicRepositoryGrants)
}

// Knowledge says how far a part is known, by itself or from a larger one.
func (o *Organization) Knowledge(part Part) Knowledge {
	if o.implied(part) {
		return Known
	}
	return o.parts[part]
}

// Knows reports whether a part is known.
func (o *Organization) Knows(part Part) bool { return o.Knowledge(part) == Known }

// implied reports whether a part is known because a larger part, which contains it, is known.
func (o *Organization) implied(part Part) bool {
	switch part.Topic {
	case TopicAccount:
		return o.answersLookup(Account{Kind: part.Kind, ID: part.ID, Name: part.Name})
	case TopicUser:
		_, isKnown := o.AccountNamed(User, part.Name)
		return isKnown
	case TopicNodeID:
		return o.nodeIDs[AccountKey{Kind: part.Kind, ID: part.ID}] != ""
	case TopicRepository, TopicVisibility:
		return o.repositoryNamed(part.Name).visibility != ""
	case TopicDefaultBranch:
		return o.repositoryNamed(part.Name).defaultBranch != ""
	case TopicIndirectMembership:
		return o.Knows(NoEnterpriseTeams)
	case TopicRepositoryGrants:
		return part.Kind == Team && o.repositoryNamed(part.Name).teamsKnown
	case TopicDirectGrants:
		return o.repositoryNamed(part.Name).collaboratorsKnown
	case TopicTeamInvitations:
		return o.knowsAllInvitations()
	case TopicOwnership:
		return o.Knows(Owners)
	case TopicMembership:
		return o.IsMember(part.User) || o.Knows(Members)
	case TopicUserTeams, TopicLineage:
		return o.Knows(TeamTree)
	case TopicTeamMembership:
		return o.Knows(MembersOf(part.ID))
	case TopicTeamMembers:
		// The team tree leaves out the members of enterprise teams.
		inTree := o.teams[part.ID] != nil && !o.Team(part.ID).IsEnterpriseTeam()
		return inTree && o.Knows(TeamTree)
	}
	return false
}

// answersLookup reports whether it is known if a team or member exists.
func (o *Organization) answersLookup(wanted Account) bool {
	found, exists := o.Account(wanted.Key())
	if wanted.ID == 0 {
		found, exists = o.AccountNamed(wanted.Kind, wanted.Name)
	}
	if wanted.Kind == User {
		// A collaborator is known too, and need not be a member.
		return o.Knows(Members) || (exists && o.Knows(MembershipOf(found.ID)))
	}
	isInTree := wanted.ID == 0 && o.Knows(TeamTree)
	return exists || (!wanted.IsEnterpriseTeam() && (isInTree || o.Knows(AllTeams)))
}

// SetVisibleTeam records that a team is not secret.
func (o *Organization) SetVisibleTeam(team int64) { o.visibleTeams[team] = true }

// IsVisibleTeam reports whether a team is known not to be secret. It takes TeamPrivacy.
func (o *Organization) IsVisibleTeam(team int64) bool { return o.visibleTeams[team] }

// Unread returns those of parts that nobody has tried to read, each once.
func (o *Organization) Unread(parts []Part) (unread []Part) {
	seen := map[Part]bool{}
	for _, part := range parts {
		if o.isUnread(part) && !seen[part] {
			unread, seen[part] = append(unread, part), true
		}
	}
	return unread
}

// isUnread is false for a negative id. That stands for one that is not known, so GitHub cannot be asked about it.
func (o *Organization) isUnread(part Part) bool {
	return part.ID >= 0 && part.User >= 0 && o.Knowledge(part) == Unread
}
