package fakegithub

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
)

type repository struct {
	id         int64
	visibility string
	// roles holds each team's and collaborator's level or custom role, by id.
	roles map[int64]string
	// sources holds the access_source of the teams whose access is not direct.
	sources       map[int64]string
	collaborators []*user
	// withheld hides the collaborators from GraphQL.
	withheld bool
	archived bool
	// invited holds the role of each outsider who has yet to accept an invitation.
	invited     map[*user]string
	deployKeys  []DeployKey
	merging     MergeSettings
	rulesets    []Ruleset
	protections []BranchProtection
}

// AddRepository adds a "private", "internal" or "public" repository.
func (o *Org) AddRepository(name, visibility string) {
	defer o.s.lock()()
	o.addRepository(name, visibility)
}

func (o *Org) addRepository(name, visibility string) {
	o.repos[name] = &repository{
		id:         o.s.nextID(),
		visibility: visibility,
		merging:    defaultMergeSettings,
		roles:      map[int64]string{},
		sources:    map[int64]string{},
	}
}

// GrantOnRepository gives "team:<slug>" or "user:<login>" a level or a custom repository role.
func (o *Org) GrantOnRepository(name, holder, role string) {
	defer o.s.lock()()
	id, _ := o.holder(holder)
	if login, isUser := strings.CutPrefix(holder, "user:"); isUser {
		o.repos[name].setCollaborator(o.s.user(login), role)
	} else {
		o.repos[name].setRole(id, role)
	}
}

// RevokeOnRepository takes away what "team:<slug>" or "user:<login>" was given on a repository.
func (o *Org) RevokeOnRepository(name, holder string) { o.GrantOnRepository(name, holder, "") }

// ArchiveRepository marks a repository as archived, and leaves its grants as they are.
func (o *Org) ArchiveRepository(name string) {
	defer o.s.lock()()
	o.repos[name].archived = true
}

// RemoveRepository deletes a repository.
func (o *Org) RemoveRepository(name string) {
	defer o.s.lock()()
	delete(o.repos, name)
}

// setRole gives a team or user a role, or with "" takes it away.
func (repo *repository) setRole(holder int64, role string) {
	repo.roles[holder] = role
	if role == "" {
		delete(repo.roles, holder)
	}
}

func (repo *repository) setCollaborator(u *user, role string) {
	if role == "" {
		repo.collaborators = slices.DeleteFunc(repo.collaborators, func(other *user) bool { return other == u })
	} else if repo.roles[u.id] == "" {
		repo.collaborators = append(repo.collaborators, u)
	}
	repo.setRole(u.id, role)
}

// replaceOnRepositories gives the holders of a custom repository role another role or a level in its place.
func (o *Org) replaceOnRepositories(old Role, role string) {
	for _, repo := range o.repos {
		for holder, held := range repo.roles {
			if old.Repository && held == old.Name {
				repo.roles[holder] = role
			}
		}
	}
}

// level returns the position in levels of a base role, or of a custom repository role's base. It is -1 for no access.
func (o *Org) level(role string) int {
	if custom, found := o.roleNamed(role); found {
		role = custom.Base
	}
	if role == moderateOldName {
		role = "moderate"
	}
	return slices.Index(levels, strings.TrimSuffix(role, "_plus"))
}

// levelFlags returns the "permissions" field, in which GitHub gives a role as one flag for each base role.
func (o *Org) levelFlags(role string) members {
	var flags []members
	// The API description has no flag for moderate.
	for _, flag := range []struct{ name, level string }{
		{name: "pull", level: "read"},
		{name: "triage", level: "triage"},
		{name: "push", level: "write"},
		{name: "maintain", level: "maintain"},
		{name: "admin", level: "admin"},
	} {
		flags = append(flags, field(flag.name, slices.Index(levels, flag.level) <= o.level(role)))
	}
	return field("permissions", object(flags...))
}

// levelFromOrganizationRoles returns the highest level that organization roles give a team or user.
func (o *Org) levelFromOrganizationRoles(holder int64) string {
	highest := ""
	for _, role := range o.live.roles {
		if o.live.assigned(role.ID, holder) && o.level(role.Base) > o.level(highest) {
			highest = role.Base
		}
	}
	return highest
}

func (r request) repository(o *Org) (*repository, bool) {
	repo, found := o.repos[strings.ToLower(r.PathValue("repo"))]
	return repo, found
}

// MoveRepository renames a repository, or transfers it to another organization. Its old address redirects.
func (o *Org) MoveRepository(name string, to *Org, newName string) {
	defer o.s.lock()()
	o.moveRepository(name, to, newName)
}

func (o *Org) moveRepository(name string, to *Org, newName string) {
	repo := o.repos[name]
	delete(o.repos, name)
	to.repos[newName] = repo
	o.moved[name] = to.name + "/" + newName
}

// GrantOnFork gives a team a role on another owner's repository, as GitHub allows for a fork.
func (o *Org) GrantOnFork(owner *Org, name, slug, role string) {
	defer o.s.lock()()
	owner.repos[name].roles[must(o.team(slug)).id] = role
}

// optional returns a field that GitHub's description does not require, unless the organization omits those.
func (o *Org) optional(name, value string) members {
	if o.options.OmitsOptionalFields {
		return ""
	}
	return field(name, value)
}

func getRepository(o *Org, r request) reply {
	repo, found := r.repository(o)
	if present := o.moved[strings.ToLower(r.PathValue("repo"))]; !found && present != "" {
		answer := refusal(http.StatusMovedPermanently, "Moved Permanently")
		answer.location = apiRoot + "/repos/" + present
		return answer
	}
	if !found {
		return notFound
	}
	if r.isFromReader() {
		return ok(object(o.repositoryFields(repo, r.PathValue("repo"))))
	}
	return ok(object(o.repositoryFields(repo, r.PathValue("repo")), membersOf(repo.merging)))
}

// repositoryFields returns the JSON fields of a repository.
func (o *Org) repositoryFields(repo *repository, name string) members {
	return join(field("id", repo.id), field("name", name), field("full_name", o.name+"/"+name),
		field("node_id", repo.nodeID()),
		field("owner", o.asAccount()),
		field("private", repo.visibility != "public"),
		field("archived", repo.archived),
		o.optional("visibility", repo.visibility), repositoryFiller)
}

// listRepositoryTeams also lists the teams that have access only through an organization role, as GitHub does.
// Enterprise Server leaves out the access_source that tells them apart.
func listRepositoryTeams(o *Org, r request) reply {
	repo, found := r.repository(o)
	if !found {
		return notFound
	}
	teams := filter(o.teams, func(t *team) bool {
		return repo.roles[t.id] != "" || o.levelFromOrganizationRoles(t.id) != ""
	})
	return paged(r, teams, func(t *team) json.RawMessage {
		role := repo.roles[t.id]
		source := "direct"
		if role == "" {
			role = o.levelFromOrganizationRoles(t.id)
			source = "organization"
		}
		name := role
		if old, renamed := map[string]string{"read": "pull", "write": "push"}[role]; renamed {
			name = old
		}
		if o.options.ServerVersion != "" {
			return object(t.full(name), o.levelFlags(role))
		}
		return object(t.full(name), o.levelFlags(role), field("access_source", cmp.Or(repo.sources[t.id], source)))
	})
}

// listCollaborators gives each collaborator's highest role from any source, as GitHub does.
func listCollaborators(o *Org, r request) reply {
	repo, found := r.repository(o)
	if !found {
		return notFound
	}
	// Members who have access only through a team or the organization are left out, even of the affiliation "all".
	listed := repo.collaborators
	if r.URL.Query().Get("affiliation") == "outside" {
		listed = filter(listed, func(u *user) bool { return !o.isMember[u] })
	} else if r.URL.Query().Get("affiliation") != "direct" && !r.isFromOfficialProvider() {
		r.s.complain(r.Request, "only direct and outside collaborators are modelled")
	}

	return paged(r, listed, func(u *user) json.RawMessage {
		all := []string{repo.roles[u.id], o.levelFromOrganizationRoles(u.id)}
		if o.isMember[u] {
			all = append(all, o.options.BasePermission)
		}
		if o.owners[u] {
			all = append(all, "admin")
		}
		for _, t := range o.teamsOf(u) {
			all = append(all, repo.roles[t.id], o.levelFromOrganizationRoles(t.id))
		}
		highest := slices.MaxFunc(all, func(a, b string) int { return o.level(a) - o.level(b) })
		// Only Enterprise Server's description lets this route leave the role's name out.
		if o.options.ServerVersion != "" {
			return object(u.members(), o.levelFlags(highest), o.optional("role_name", highest))
		}
		return object(u.members(), o.levelFlags(highest), field("role_name", highest))
	})
}

// GrantThroughEnterprise gives a team a level on a repository by way of the enterprise.
func (o *Org) GrantThroughEnterprise(name, slug, role string) {
	o.GrantOnRepository(name, "team:"+slug, role)
	defer o.s.lock()()
	o.repos[name].sources[must(o.team(slug)).id] = "enterprise"
}

// WithholdCollaborators makes GraphQL refuse a repository's collaborators.
func (o *Org) WithholdCollaborators(name string) {
	defer o.s.lock()()
	o.repos[name].withheld = true
}

type teamRepository struct {
	owner      *Org
	name, role string
}

// repositoriesOf gives the highest role that a team has or inherits on each repository, whoever owns it.
func (s *Server) repositoriesOf(t *team) (entries []teamRepository) {
	lineage := t.lineage()
	for _, owner := range s.orgs {
		highest := map[string]string{}
		for name, repo := range owner.repos {
			for _, above := range lineage {
				if role := repo.roles[above.id]; role != "" && owner.level(role) > owner.level(highest[name]) {
					highest[name] = role
				}
			}
		}
		for _, name := range slices.Sorted(maps.Keys(highest)) {
			entries = append(entries, teamRepository{owner: owner, name: name, role: highest[name]})
		}
	}
	return entries
}

func listTeamRepositories(o *Org, t *team, r request) reply {
	return paged(r, o.s.repositoriesOf(t), func(e teamRepository) json.RawMessage {
		return object(
			e.owner.repositoryFields(e.owner.repos[e.name], e.name),
			o.levelFlags(e.role),
			o.optional("role_name", e.role),
		)
	})
}
