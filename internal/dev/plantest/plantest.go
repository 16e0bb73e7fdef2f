// Package plantest builds the changes of a plan as values, for the tests of the review's steps.
package plantest

import (
	"strings"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// Plan is an organization, and changes to it.
type Plan struct {
	*orgtest.Builder
	Changes terraform.Changes
	// Offline makes the forecast without the organization.
	Offline bool
}

// Acme returns a plan without changes for orgtest.Acme.
func Acme() *Plan { return &Plan{Builder: orgtest.Acme()} }

// Forecast applies the changes.
func (p *Plan) Forecast() forecast.Forecast {
	if p.Offline {
		return forecast.Of(org.New(p.Name), p.Changes)
	}
	return forecast.Of(p.Organization, p.Changes)
}

// Add adds a change. An address that starts with github_ is of integrations/github.
func Add[T any](p *Plan, address string, change terraform.Change[T]) {
	change.Address = address
	change.Type, _, _ = strings.Cut(address, ".")
	all := &p.Changes
	switch c := any(change).(type) {
	case terraform.Change[terraform.Role]:
		all.Roles = append(all.Roles, c)
	case terraform.Change[terraform.Grants]:
		all.Grants = append(all.Grants, c)
	case terraform.Change[terraform.Team]:
		all.Teams = append(all.Teams, c)
	case terraform.Change[terraform.TeamMembers]:
		all.TeamMembers = append(all.TeamMembers, c)
	case terraform.Change[terraform.Membership]:
		all.Memberships = append(all.Memberships, c)
	case terraform.Change[terraform.Settings]:
		all.Settings = append(all.Settings, c)
	case terraform.Change[terraform.GroupMapping]:
		all.GroupMappings = append(all.GroupMappings, c)
	case terraform.Change[terraform.Protection]:
		all.Protections = append(all.Protections, c)
	case terraform.Change[terraform.Repository]:
		all.Repositories = append(all.Repositories, c)
	case terraform.Change[terraform.RepositoryGrants]:
		all.RepositoryGrants = append(all.RepositoryGrants, c)
	}
}

// Create is a new resource.
func Create[T any](after T) terraform.Change[T] {
	return terraform.Change[T]{After: &after, Writes: true}
}

// Delete is a resource that is destroyed.
func Delete[T any](before T) terraform.Change[T] {
	return terraform.Change[T]{Before: &before, Recorded: &before, Deletes: true}
}

// Forget is a resource that leaves the state and stays on GitHub.
func Forget[T any](before T) terraform.Change[T] {
	return terraform.Change[T]{Before: &before, Recorded: &before, Forgets: true}
}

// Keep is an unchanged resource.
func Keep[T any](value T) terraform.Change[T] {
	return terraform.Change[T]{Before: &value, Recorded: &value, After: &value}
}

// Import is a resource that comes into the state unchanged.
func Import[T any](value T) terraform.Change[T] {
	return terraform.Change[T]{Before: &value, After: &value}
}

// Update is a resource that changes in place.
func Update[T any](before, after T) terraform.Change[T] {
	return terraform.Change[T]{Before: &before, Recorded: &before, After: &after, Writes: true}
}

// Replace is a resource that is destroyed and then created.
func Replace[T any](before, after T) terraform.Change[T] {
	change := Update(before, after)
	change.Deletes = true
	return change
}

// Drifted is a change whose resource state had with other values than the refresh found.
func Drifted[T any](recorded T, change terraform.Change[T]) terraform.Change[T] {
	change.Recorded = &recorded
	return change
}

// Grants is an assignment of this provider, of a role to each "team:<slug>" or "user:<login>".
func (p *Plan) Grants(role string, holders ...string) terraform.Grants {
	grants := terraform.Grants{Role: terraform.Ref{ID: p.Named(role).ID, Name: role}}
	for _, reference := range holders {
		holder := p.Holder(reference)
		ref := terraform.Ref{ID: holder.ID, Name: holder.Name}
		grants.Holders = append(grants.Holders, terraform.Holder{Kind: holder.Kind, Ref: ref})
	}
	return grants
}

// Exclusive is an assignment that owns a role's teams and users.
func (p *Plan) Exclusive(role string, holders ...string) terraform.Grants {
	grants := p.Grants(role, holders...)
	grants.Exclusive = true
	grants.Governs = org.HolderKinds
	return grants
}

// GrantTo is an assignment whose role and team may be new or unknown.
func GrantTo(role, team terraform.Ref) terraform.Grants {
	return terraform.Grants{Role: role, Holders: []terraform.Holder{{Kind: org.Team, Ref: team}}}
}

// Team is the github_team of a team that exists, below a parent or with "" at the top.
func (p *Plan) Team(slug, parent string) terraform.Team {
	return terraform.Team{ID: p.Holder("team:" + slug).ID, Slug: slug, Parent: terraform.Ref{Name: parent}}
}

// Member is a github_team_membership. A login that ends in * is a maintainer's.
func Member(team terraform.Ref, logins ...string) terraform.TeamMembers {
	list := terraform.TeamMembers{Team: team}
	for _, login := range logins {
		member := terraform.TeamMember{Login: strings.TrimSuffix(login, "*"), Role: org.Member}
		if member.Login != login {
			member.Role = org.Maintainer
		}
		list.Members = append(list.Members, member)
	}
	return list
}

// Members is a github_team_members.
func Members(team terraform.Ref, logins ...string) terraform.TeamMembers {
	list := Member(team, logins...)
	list.Exclusive = true
	return list
}

// Named refers to something by its name.
func Named(name string) terraform.Ref { return terraform.Ref{Name: name} }

// Planned refers to what a resource of the same plan creates.
func Planned(address string) terraform.Ref { return terraform.Ref{Planned: address} }

// Unknown refers to something that is unknown until apply.
func Unknown() terraform.Ref { return terraform.Ref{Unknown: true} }

// User is the github_membership of a plain member.
func User(login string) terraform.Membership { return terraform.Membership{User: Named(login)} }

// Owner is the github_membership of an owner.
func Owner(login string) terraform.Membership {
	return terraform.Membership{User: Named(login), Owner: true}
}

// NewRole is a custom organization role that does not exist yet.
func NewRole(name string, base rbac.BaseRole, permissions ...string) terraform.Role {
	role := rbac.Role{Kind: rbac.Organization, Origin: rbac.Custom, Name: name, Base: base, Permissions: permissions}
	return terraform.Role{Role: role}
}

// WithBase returns a role with another base role.
func WithBase(role rbac.Role, base rbac.BaseRole) terraform.Role {
	role.Base = base
	return terraform.Role{Role: role}
}

// Repository is a github_repository.
func Repository(name string) terraform.Repository { return terraform.Repository{Ref: Named(name)} }

// On is a resource with a grant on a repository for each "team:<slug>=<role>" or "user:<login>=<role>".
// A name or a role that is "?" is unknown until apply.
func On(repository string, grants ...string) terraform.RepositoryGrants {
	refTo := func(name string) terraform.Ref {
		if name == "?" {
			return Unknown()
		}
		return Named(name)
	}
	list := terraform.RepositoryGrants{Repository: refTo(repository)}
	for _, grant := range grants {
		holder, role, _ := strings.Cut(grant, "=")
		kind, name, _ := strings.Cut(holder, ":")
		list.Grants = append(list.Grants, terraform.RepositoryGrant{
			Holder: terraform.Holder{Kind: org.HolderKind(kind), Ref: refTo(name)},
			Role:   refTo(role),
		})
	}
	return list
}

// OnlyOn is a github_repository_collaborators, with grants as On takes them.
func OnlyOn(repository string, grants ...string) terraform.RepositoryGrants {
	list := On(repository, grants...)
	list.Exclusive = true
	return list
}

// Ruleset is an organization's ruleset named main.
func Ruleset(bypasses ...terraform.Bypass) terraform.Protection {
	return terraform.Protection{Name: "main", Bypasses: bypasses}
}

// Always lets an actor bypass a ruleset in every way.
func Always(kind terraform.ActorKind, actor terraform.Ref) terraform.Bypass {
	return terraform.Bypass{Kind: kind, Actor: actor, Mode: "always"}
}
