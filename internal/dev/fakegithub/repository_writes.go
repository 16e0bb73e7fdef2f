package fakegithub

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"
)

// These routes are for integrations/github, which changes repositories and their grants in the same plans.

// MergeSettings are what GitHub shows of a repository only to credentials with the Contents permission (write).
type MergeSettings struct {
	AllowsMergeCommits bool   `json:"allow_merge_commit"`
	AllowsSquashes     bool   `json:"allow_squash_merge"`
	AllowsRebases      bool   `json:"allow_rebase_merge"`
	AllowsAutoMerge    bool   `json:"allow_auto_merge"`
	DeletesBranches    bool   `json:"delete_branch_on_merge"`
	MergeTitle         string `json:"merge_commit_title"`
	MergeMessage       string `json:"merge_commit_message"`
	SquashTitle        string `json:"squash_merge_commit_title"`
	SquashMessage      string `json:"squash_merge_commit_message"`
}

var defaultMergeSettings = MergeSettings{
	AllowsMergeCommits: true,
	AllowsSquashes:     true,
	AllowsRebases:      true,
	MergeTitle:         "MERGE_MESSAGE",
	MergeMessage:       "PR_TITLE",
	SquashTitle:        "COMMIT_OR_PR_TITLE",
	SquashMessage:      "COMMIT_MESSAGES",
}

// RepositorySettings are the settings of a repository that the stand-in keeps.
type RepositorySettings struct {
	Name       string `json:"name"`
	Visibility string `json:"visibility"`
	Archived   bool   `json:"archived"`
	MergeSettings
}

// Repository returns the settings of a repository, and whether it exists.
func (o *Org) Repository(name string) (_ RepositorySettings, exists bool) {
	defer o.s.peek()()
	if o.repos[name] == nil {
		return RepositorySettings{}, false
	}
	return o.repos[name].settings(name), true
}

func (repo *repository) settings(name string) RepositorySettings {
	return RepositorySettings{
		Name:          name,
		Visibility:    repo.visibility,
		Archived:      repo.archived,
		MergeSettings: repo.merging,
	}
}

// over lays the request's body over the present settings.
func (r request) over(settings RepositorySettings) RepositorySettings {
	if err := json.NewDecoder(r.Body).Decode(&settings); err != nil {
		r.s.complain(r.Request, err.Error())
	}
	return settings
}

func createRepository(o *Org, r request) reply {
	c := r.over(RepositorySettings{Visibility: "public", MergeSettings: defaultMergeSettings})
	name := strings.ToLower(c.Name)
	if o.repos[name] != nil {
		return invalid("name already exists on this account")
	}
	o.addRepository(name, c.Visibility)
	o.repos[name].merging = c.MergeSettings
	return reply{status: http.StatusCreated, body: object(o.repositoryFields(o.repos[name], name))}
}

// onRepository answers 404 unless the route's repository exists. It serves a former name without a redirect.
func onRepository(handle func(o *Org, name string, r request) reply) func(*Org, request) reply {
	return func(o *Org, r request) reply {
		name := strings.ToLower(r.PathValue("repo"))
		if present, renamed := strings.CutPrefix(o.moved[name], o.name+"/"); o.repos[name] == nil && renamed {
			name = present
		}
		if o.repos[name] == nil {
			return notFound
		}
		return handle(o, name, r)
	}
}

func updateRepository(o *Org, name string, r request) reply {
	repo := o.repos[name]
	c := r.over(repo.settings(name))
	newName := strings.ToLower(c.Name)
	if newName != name && o.repos[newName] != nil {
		return invalid("name already exists on this account")
	}
	if newName != name {
		o.moveRepository(name, o, newName)
	}
	repo.visibility, repo.archived, repo.merging = c.Visibility, c.Archived, c.MergeSettings
	return ok(object(o.repositoryFields(repo, newName)))
}

func deleteRepository(o *Org, name string, _ request) reply {
	delete(o.repos, name)
	return noContent
}

// requestedRole returns the role that a request gives, which is empty for a DELETE, and whether there is such a role.
func (o *Org) requestedRole(r request) (role string, exists bool) {
	if r.Method == http.MethodDelete {
		return "", true
	}
	role = cmp.Or(r.change().Permission, "push")
	role = cmp.Or(map[string]string{"pull": "read", "push": "write"}[role], role)
	return role, o.level(role) >= 0
}

// changeCollaborator takes an outsider's invitation to be accepted at once.
func changeCollaborator(o *Org, name string, r request) reply {
	u, found := o.s.userNamed(r.PathValue("username"))
	if !found {
		return notFound
	}
	role, exists := o.requestedRole(r)
	if !exists {
		return invalid("The role is not available for this repository.")
	}
	o.repos[name].setCollaborator(u, role)
	return noContent
}

// getTeamRepository gives the highest role that a team has or inherits on one repository.
func getTeamRepository(o *Org, name string, r request) reply {
	t, _ := o.team(r.PathValue("team_slug"))
	highest := ""
	for _, above := range t.lineage() {
		if role := o.repos[name].roles[above.id]; o.level(role) > o.level(highest) {
			highest = role
		}
	}
	if highest == "" {
		return notFound
	}
	return ok(object(o.repositoryFields(o.repos[name], name), o.levelFlags(highest), field("role_name", highest)))
}

func changeTeamRepository(o *Org, name string, r request) reply {
	t, found := o.team(r.PathValue("team_slug"))
	if !found {
		return notFound
	}
	role, exists := o.requestedRole(r)
	if !exists {
		return invalid("The role is not available for this repository.")
	}
	o.repos[name].setRole(t.id, role)
	return noContent
}
