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
		stable: []string{"repo_id"},
		schema: schemaOf(
			attributes{"name": required, "visibility": optional, "repo_id": schema.Int64Attribute{Computed: true}},
		),
		write: writeRepository,
		remove: func(ctx context.Context, c client, r record) error {
			return c.repositories().send(ctx, http.MethodDelete, "/"+r.text("name"), nil)
		},
		check: repositoryExists("name"),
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
			if _, err := c.team(ctx, r.text("team_id")); err != nil {
				return err
			}
			return repositoryExists("repository")(ctx, c, r)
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

// writeRepository finds an existing repository by its id attribute, which is the name that it was created with.
func writeRepository(ctx context.Context, c client, r record) error {
	body := &payload{Name: r.text("name"), Visibility: r.text("visibility")}
	if r["id"].IsKnown() {
		return c.repositories().send(ctx, http.MethodPatch, "/"+r.text("id"), body)
	}
	repository, err := call[payload](ctx, c, http.MethodPost, "/repos", body)
	r.compute("id", repository.Name)
	r.compute("repo_id", fmt.Sprint(repository.ID))
	return err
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

// readCollaborators records the holders that the list lacks, as integrations/github does. Without them, Terraform
// would skip a planned update whose unknown values turn out as they were, and those holders would stay.
func readCollaborators(ctx context.Context, c client, r record) error {
	users, teams, err := listCollaborators(ctx, c, r)
	for _, user := range users {
		isUser := func(block tftypes.Value) bool { return strings.EqualFold(recordOf(block).text("username"), user.Login) }
		if !slices.ContainsFunc(r.elements("user"), isUser) {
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

// addGrant adds a block to a set of them, with the holder in the attribute that key names.
func (r record) addGrant(set, key, holder, permission string) {
	setType, _ := r[set].Type().(tftypes.Set)
	block := tftypes.NewValue(setType.ElementType, map[string]tftypes.Value{
		key:          tftypes.NewValue(tftypes.String, holder),
		"permission": tftypes.NewValue(tftypes.String, permission),
	})
	r[set] = tftypes.NewValue(setType, append(slices.Clip(r.elements(set)), block))
}
