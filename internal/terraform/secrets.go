package terraform

import (
	"regexp"
	"strconv"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Hidden stands in for a value that Terraform marks sensitive.
const Hidden = "(sensitive value)"

// Secrets are the values marked sensitive. They are hidden by value and by id,
// because the live organization would otherwise give the same names back.
type Secrets struct{ set map[secret]bool }

// secret is a value of some kind, by its text or by its id.
type secret struct {
	kind, text string
	id         int64
}

const (
	descriptionSecret = "description"
	repositorySecret  = "repository name"
	itemSecret        = "item"
	// plannedSecret is the address of a resource whose team or role is sensitive.
	plannedSecret = "planned"
)

// NewSecrets returns an empty set.
func NewSecrets() *Secrets { return &Secrets{set: map[secret]bool{}} }

func (s *Secrets) add(kind, text string, id int64) {
	s.set[secret{kind: kind, text: rbac.Fold(text)}] = text != ""
	s.set[secret{kind: kind, id: id}] = id != 0
}

func (s *Secrets) show(kind, text string, id int64) string {
	if s.set[secret{kind: kind, text: rbac.Fold(text)}] || s.set[secret{kind: kind, id: id}] {
		return Hidden
	}
	return text
}

// note adds the names that are marked sensitive in a resource.
func (s *Secrets) note(resource snapshot) {
	if resource.values == nil || !resource.sensitive.any() {
		return
	}
	sensitive := resource.sensitive.has
	switch kindOf(resource.resourceType) {
	case RoleDefinition:
		s.noteRole(resource.role().Role, resource.sensitive)
	case Assignment:
		grants := resource.grants()
		if sensitive("role", "role_id") {
			s.addRole(rbac.Organization, grants.Role)
		}
		for _, holder := range grants.Holders {
			s.noteAccount(holder.Kind, holder.Ref, resource.sensitive)
		}
	case TeamDefinition:
		team := resource.team()
		s.noteAccount(org.Team, team.Parent, resource.sensitive)
		if sensitive("name", "parent_team_id") {
			s.add(string(org.Team), team.Slug, team.ID)
		}
	case TeamMemberList:
		list := resource.teamMembers()
		s.noteAccount(org.Team, list.Team, resource.sensitive)
		for _, member := range list.Members {
			s.noteAccount(org.User, Ref{Name: member.Login}, resource.sensitive)
		}
	case OrganizationMembership:
		s.noteAccount(org.User, resource.membership().User, resource.sensitive)
	case IdentityMapping:
		s.noteAccount(org.Team, resource.groupMapping().Team, resource.sensitive)
	case RepositoryDefinition:
		if sensitive("name") {
			s.addRef(repositorySecret, resource.repository().Ref)
		}
		if sensitive("source_owner", "source_repo", "template") {
			s.add(repositorySecret, resource.repository().CopyOf(), 0)
		}
	case RepositoryGrantList:
		s.noteRepositoryGrants(resource.repositoryGrants(), resource.sensitive)
	case ProtectionRule:
		if sensitive(bypassAttributes...) {
			s.addActors(resource.protection().Bypasses)
		}
	}
}

func (s *Secrets) noteRepositoryGrants(list RepositoryGrants, sensitive marks) {
	if sensitive.has("repository") {
		s.addRef(repositorySecret, list.Repository)
	}
	for _, g := range list.Grants {
		s.noteAccount(g.Kind, g.Ref, sensitive)
		// A mark on a block is usually for its holder. Hiding a level would hide it in the whole report.
		level := rbac.BaseRoleFromAPI(g.Role.Name)
		if sensitive.has("permission") || (sensitive.has(string(g.Kind)) && !level.Known()) {
			s.addRole(rbac.Repository, g.Role)
			s.add(itemSecret, rbac.BaseItem(level), 0)
		}
	}
}

func (s *Secrets) noteRole(role rbac.Role, sensitive marks) {
	if sensitive.has("name") {
		s.addRole(role.Kind, Ref{ID: role.ID, Name: role.Name})
	}
	if sensitive.has("description") {
		s.add(descriptionSecret, role.Description, role.ID)
	}
	if sensitive.has("base_role") {
		s.add(itemSecret, rbac.BaseItem(role.Base), 0)
		for _, name := range rbac.Builtin().Included(role.Base) {
			s.add(itemSecret, name, 0)
		}
	}
	if sensitive.has("permissions") {
		for _, name := range role.Permissions {
			s.add(itemSecret, name, 0)
		}
	}
}

func (s *Secrets) addRole(kind rbac.Scope, role Ref) {
	s.addRef(string(kind), role)
	s.add(itemSecret, rbac.UnlistedItem(role.Name), 0)
}

// namingAttributes are those of either provider that name a team or a user.
var namingAttributes = map[org.HolderKind][]string{
	org.Team: {"team", "teams", "team_slug", "team_id", "parent_team_id"},
	org.User: {"user", "users", "login", "username", "members"},
}

func (s *Secrets) noteAccount(kind org.HolderKind, account Ref, sensitive marks) {
	if sensitive.has(namingAttributes[kind]...) {
		s.addRef(string(kind), account)
	}
}

func (s *Secrets) addActors(bypasses []Bypass) {
	for _, bypass := range bypasses {
		s.addRef(string(bypass.Kind), bypass.Actor)
	}
}

func (s *Secrets) addRef(kind string, ref Ref) {
	s.add(kind, ref.Name, ref.ID)
	s.add(plannedSecret, ref.Planned, 0)
}

// notePlanned hides the names of the new teams and roles that a sensitive value refers to.
func (s *Secrets) notePlanned(changes Changes) {
	for _, change := range changes.Teams {
		if change.After != nil && s.show(plannedSecret, change.Address, 0) == Hidden {
			s.add(string(org.Team), change.After.Slug, change.After.ID)
		}
	}
	for _, change := range changes.Repositories {
		if change.After != nil && s.show(plannedSecret, change.Address, 0) == Hidden {
			s.addRef(repositorySecret, change.After.Ref)
		}
	}
	for _, change := range changes.Roles {
		if change.After != nil && s.show(plannedSecret, change.Address, 0) == Hidden {
			s.addRole(change.After.Kind, Ref{ID: change.After.ID, Name: change.After.Name})
		}
	}
}

// Actor returns the name of what can bypass a protection, unless it is sensitive.
func (s *Secrets) Actor(kind ActorKind, name string, id int64) string {
	if kind == RepositoryRoleActor && s.show(string(rbac.Repository), name, id) == Hidden {
		return Hidden
	}
	return s.show(string(kind), name, id)
}

// Role returns a role's name, unless it is sensitive.
func (s *Secrets) Role(r rbac.Role) string { return s.show(string(r.Kind), r.Name, r.ID) }

// Repository returns a repository's name, unless it is sensitive.
func (s *Secrets) Repository(name string) string { return s.show(repositorySecret, name, 0) }

// Description returns a role's description, unless it is sensitive.
func (s *Secrets) Description(r rbac.Role) string {
	return s.show(descriptionSecret, r.Description, r.ID)
}

// Account returns a slug or login, unless it is sensitive.
func (s *Secrets) Account(a org.Account) string { return s.show(string(a.Kind), a.Name, a.ID) }

// Base returns a base role, unless some role's is that one and sensitive.
func (s *Secrets) Base(base rbac.BaseRole) string {
	if s.show(itemSecret, rbac.BaseItem(base), 0) == Hidden {
		return Hidden
	}
	return string(base)
}

// Items is rbac.Itemize with the sensitive items reduced to their risk.
func (s *Secrets) Items(kind rbac.Scope, a rbac.Access) []rbac.Item {
	items := rbac.Itemize(kind, a)
	for i, item := range items {
		if s.show(itemSecret, item.ID, 0) == Hidden {
			items[i] = rbac.Item{ID: Hidden, Risk: item.Risk, Implied: item.Implied}
		}
	}
	return items
}

// namedKinds are the kinds of secret that a message can name.
var namedKinds = []string{
	string(org.Team), string(org.User), string(rbac.Organization), string(rbac.Repository), repositorySecret,
}

var quoted = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)

// Message hides the sensitive names that an error or a log line quotes.
func (s *Secrets) Message(message string) string {
	return quoted.ReplaceAllStringFunc(message, func(literal string) string {
		text, _ := strconv.Unquote(literal)
		for _, kind := range namedKinds {
			if s.show(kind, text, 0) == Hidden {
				return Hidden
			}
		}
		return literal
	})
}
