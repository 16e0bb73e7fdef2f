package official

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

var repositoryTypes = []resourceType{
	{
		name:   "github_repository",
		stable: []string{"repo_id", "node_id", "visibility"},
		schema: schemaOf(attributes{
			"name":                   required,
			"visibility":             schema.StringAttribute{Optional: true, Computed: true},
			"archived":               flag(false),
			"archive_on_destroy":     schema.BoolAttribute{Optional: true},
			"allow_merge_commit":     flag(true),
			"delete_branch_on_merge": flag(false),
			"repo_id":                schema.Int64Attribute{Computed: true},
			"node_id":                computed,
		}),
		write:  writeRepository,
		remove: removeRepository,
		check:  readRepository,
	},
	{
		name:       "github_repository_deploy_key",
		replacedBy: []string{"repository", "title", "key", "read_only"},
		schema: schemaOf(
			attributes{"repository": required, "title": required, "key": required, "read_only": flag(true)},
		),
		write: func(ctx context.Context, c client, r record) error {
			body := decode[struct {
				Title    string `json:"title"`
				Key      string `json:"key"`
				ReadOnly bool   `json:"read_only"`
			}](r)
			key, err := exchange[payload](
				ctx,
				c.repositories(),
				http.MethodPost,
				"/"+r.text("repository")+"/keys",
				&body,
			)
			r.compute("id", fmt.Sprintf("%s:%d", r.text("repository"), key.ID))
			return err
		},
		remove: atDeployKey(http.MethodDelete),
		check:  atDeployKey(http.MethodGet),
	},
	{
		name:       "github_team_repository",
		replacedBy: []string{"team_id", "repository"},
		schema:     schemaOf(attributes{"team_id": required, "repository": required, "permission": required}),
		write: func(ctx context.Context, c client, r record) error {
			return c.setTeamRole(ctx, r.text("repository"), r.text("team_id"), r.text("permission"))
		},
		remove: func(ctx context.Context, c client, r record) error {
			return c.setTeamRole(ctx, r.text("repository"), r.text("team_id"), "")
		},
		check: func(ctx context.Context, c client, r record) error {
			team, err := teamPath("team_id")(ctx, c, r)
			if err != nil {
				return err
			}
			return c.send(ctx, http.MethodGet, team+"/repos/"+c.organization+"/"+r.text("repository"), nil)
		},
	},
	{
		name:       "github_repository_collaborator",
		replacedBy: []string{"username", "repository", "permission"},
		schema:     schemaOf(attributes{"username": required, "repository": required, "permission": required}),
		write: func(ctx context.Context, c client, r record) error {
			return c.setUserRole(ctx, r.text("repository"), r.text("username"), r.text("permission"))
		},
		remove: func(ctx context.Context, c client, r record) error {
			return c.setUserRole(ctx, r.text("repository"), r.text("username"), "")
		},
		check: repositoryExists("repository"),
	},
	{
		name:       "github_repository_collaborators",
		replacedBy: []string{"repository"},
		schema: schema.Schema{
			Attributes: attributes{"id": computed, "repository": required},
			Blocks: map[string]schema.Block{
				"user":        setOfBlocks(attributes{"username": required, "permission": required}),
				"team":        setOfBlocks(attributes{"team_id": required, "permission": required}),
				"ignore_team": setOfBlocks(attributes{"team_id": required}),
			},
		},
		write:  writeCollaborators,
		remove: removeCollaborators,
		check:  readCollaborators,
	},
}

func setOfBlocks(a attributes) schema.Block {
	return schema.SetNestedBlock{NestedObject: schema.NestedBlockObject{Attributes: a}}
}

func repositoryExists(attribute string) operation {
	return func(ctx context.Context, c client, r record) error {
		return c.repositories().send(ctx, http.MethodGet, "/"+r.text(attribute), nil)
	}
}

func atDeployKey(method string) operation {
	return func(ctx context.Context, c client, r record) error {
		return c.repositories().send(ctx, method, "/"+strings.Replace(r.text("id"), ":", "/keys/", 1), nil)
	}
}

// repositorySettings have the same names in the API and in the resource.
type repositorySettings struct {
	Name               string `json:"name"`
	Visibility         string `json:"visibility"`
	Archived           bool   `json:"archived"`
	AllowsMergeCommits bool   `json:"allow_merge_commit"`
	DeletesBranches    bool   `json:"delete_branch_on_merge"`
}

// writeRepository finds an existing repository by its id attribute, which is the name that the last refresh saw.
func writeRepository(ctx context.Context, c client, r record) error {
	r.compute("visibility", "public")
	settings := decode[repositorySettings](r)
	if !r["id"].IsKnown() {
		repository, err := exchange[payload](ctx, c, http.MethodPost, "/repos", &settings)
		if err != nil {
			return err
		}
		r.compute("id", repository.Name)
		r.compute("repo_id", fmt.Sprint(repository.ID))
		r.compute("node_id", repository.NodeID)
		if !settings.Archived {
			return nil
		}
	}
	_, err := exchange[payload](ctx, c.repositories(), http.MethodPatch, "/"+r.text("id"), &settings)
	return err
}

// readRepository records false for the merge settings that GitHub withholds from a reader, as integrations/github does.
func readRepository(ctx context.Context, c client, r record) error {
	settings, err := call[repositorySettings](ctx, c.repositories(), http.MethodGet, "/"+r.text("name"), nil)
	if err != nil {
		return err
	}
	settings.Visibility = cmp.Or(settings.Visibility, r.text("visibility"))
	r["id"] = tftypes.NewValue(tftypes.String, settings.Name)
	return r.record(settings)
}

func removeRepository(ctx context.Context, c client, r record) error {
	var archives bool
	if r["archive_on_destroy"].As(&archives) == nil && archives {
		r["id"], r["archived"] = r["name"], tftypes.NewValue(tftypes.Bool, true)
		return writeRepository(ctx, c, r)
	}
	return c.repositories().send(ctx, http.MethodDelete, "/"+r.text("name"), nil)
}

// setRole gives the role at a path, or with "" takes it away.
func (c client) setRole(ctx context.Context, path, role string) error {
	if role == "" {
		return c.send(ctx, http.MethodDelete, path, nil)
	}
	return c.send(ctx, http.MethodPut, path, &payload{Permission: role})
}

func (c client) setTeamRole(ctx context.Context, repository, reference, role string) error {
	team, err := c.team(ctx, reference)
	if err != nil {
		return err
	}
	return c.setRole(ctx, "/teams/"+team.Slug+"/repos/"+c.organization+"/"+repository, role)
}

func (c client) setUserRole(ctx context.Context, repository, login, role string) error {
	return c.repositories().setRole(ctx, "/"+repository+"/collaborators/"+login, role)
}

func writeCollaborators(ctx context.Context, c client, r record) error {
	repository := r.text("repository")
	err := removeCollaborators(ctx, c, r)
	for _, block := range r.elements("user") {
		user := recordOf(block)
		err = errors.Join(err, c.setUserRole(ctx, repository, user.text("username"), user.text("permission")))
	}
	for _, block := range r.elements("team") {
		team := recordOf(block)
		err = errors.Join(err, c.setTeamRole(ctx, repository, team.text("team_id"), team.text("permission")))
	}
	return err
}

// listCollaborators returns the holders of a grant on the repository, without the ignored teams.
func listCollaborators(ctx context.Context, c client, r record) (users, teams []listEntry, err error) {
	list := func(path string) ([]listEntry, error) {
		return call[[]listEntry](ctx, c.repositories(), http.MethodGet, "/"+r.text("repository")+path, nil)
	}
	users, usersErr := list("/collaborators?affiliation=direct&per_page=100")
	teams, teamsErr := list("/teams?per_page=100")
	ignored := slugsIn(ctx, c, r.elements("ignore_team"))
	teams = slices.DeleteFunc(teams, func(team listEntry) bool {
		return ignored[team.Slug] || team.AccessSource == "organization"
	})
	return users, teams, cmp.Or(usersErr, teamsErr)
}

func slugsIn(ctx context.Context, c client, blocks []tftypes.Value) map[string]bool {
	slugs := map[string]bool{}
	for _, block := range blocks {
		team, _ := c.team(ctx, recordOf(block).text("team_id"))
		slugs[team.Slug] = true
	}
	return slugs
}

func removeCollaborators(ctx context.Context, c client, r record) error {
	users, teams, err := listCollaborators(ctx, c, r)
	for _, user := range users {
		err = errors.Join(err, c.setUserRole(ctx, r.text("repository"), user.Login, ""))
	}
	for _, team := range teams {
		err = errors.Join(err, c.setTeamRole(ctx, r.text("repository"), team.Slug, ""))
	}
	return err
}

// readCollaborators records the holders that the list lacks and users' other levels, as integrations/github does.
// Without them, Terraform would skip a planned update whose unknown values turn out as they were.
func readCollaborators(ctx context.Context, c client, r record) error {
	users, teams, err := listCollaborators(ctx, c, r)
	for _, user := range users {
		isUser := func(block tftypes.Value) bool { return strings.EqualFold(recordOf(block).text("username"), user.Login) }
		i := slices.IndexFunc(r.elements("user"), isUser)
		if i >= 0 && !isSameLevel(recordOf(r.elements("user")[i]).text("permission"), user.RoleName) {
			r["user"], i = tftypes.NewValue(
				r["user"].Type(),
				slices.DeleteFunc(slices.Clone(r.elements("user")), isUser),
			), -1
		}
		if i < 0 {
			r.addGrant("user", "username", user.Login, user.RoleName)
		}
	}
	listed := slugsIn(ctx, c, r.elements("team"))
	for _, team := range teams {
		if !listed[team.Slug] {
			r.addGrant("team", "team_id", team.Slug, team.Permission)
		}
	}
	return err
}

// isSameLevel compares a configuration's permission with GitHub's name for it.
func isSameLevel(permission, roleName string) bool {
	return strings.NewReplacer("pull", "read", "push", "write").Replace(cmp.Or(permission, "push")) == roleName
}

// addGrant adds a block to a set of them, with the holder in the attribute that key names.
func (r record) addGrant(set, key, holder, permission string) {
	setType, _ := r[set].Type().(tftypes.Set)
	block := tftypes.NewValue(setType.ElementType, map[string]tftypes.Value{
		key:          tftypes.NewValue(tftypes.String, holder),
		"permission": tftypes.NewValue(tftypes.String, permission),
	})
	r[set] = tftypes.NewValue(setType, append(slices.Clip(r.elements(set)), block))
}
