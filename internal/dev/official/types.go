package official

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

type attributes = map[string]schema.Attribute

var (
	required = schema.StringAttribute{Required: true}
	optional = schema.StringAttribute{Optional: true}
	computed = schema.StringAttribute{Computed: true}
)

func flag(byDefault bool) schema.Attribute {
	return schema.BoolAttribute{Optional: true, Computed: true, Default: booldefault.StaticBool(byDefault)}
}

func schemaOf(a attributes) schema.Schema {
	a["id"] = computed
	return schema.Schema{Attributes: a}
}

// pathFunc returns the path of a resource's object, below the organization.
type pathFunc func(context.Context, client, record) (string, error)

// at returns an operation that sends one request without a body.
func at(method string, path pathFunc) operation {
	return func(ctx context.Context, c client, r record) error {
		p, err := path(ctx, c, r)
		if err != nil {
			return err
		}
		return c.send(ctx, method, p, nil)
	}
}

// teamPath leads to the team whose id or slug is in the given attribute.
func teamPath(attribute string) pathFunc {
	return func(ctx context.Context, c client, r record) (string, error) {
		team, err := c.team(ctx, r.text(attribute))
		return "/teams/" + team.Slug, err
	}
}

func teamMembershipPath(ctx context.Context, c client, r record) (string, error) {
	team, err := teamPath("team_id")(ctx, c, r)
	return team + "/memberships/" + r.text("username"), err
}

func membershipPath(_ context.Context, _ client, r record) (string, error) {
	return "/memberships/" + r.text("username"), nil
}

// putRole returns an operation that writes a membership with the resource's role.
func putRole(path pathFunc) operation {
	return func(ctx context.Context, c client, r record) error {
		p, err := path(ctx, c, r)
		if err != nil {
			return err
		}
		return c.send(ctx, http.MethodPut, p, &payload{Role: r.text("role")})
	}
}

var resourceTypes = []resourceType{
	{
		name:   "github_team",
		stable: []string{"slug", "node_id"},
		schema: schemaOf(
			attributes{
				"name":           required,
				"privacy":        optional,
				"parent_team_id": optional,
				"slug":           computed,
				"node_id":        computed,
			},
		),
		write:  writeTeam,
		remove: at(http.MethodDelete, teamPath("id")),
		check:  at(http.MethodGet, teamPath("id")),
	},
	{
		name:       "github_team_membership",
		replacedBy: []string{"team_id", "username"},
		schema:     schemaOf(attributes{"team_id": required, "username": required, "role": optional}),
		write:      putRole(teamMembershipPath),
		remove:     at(http.MethodDelete, teamMembershipPath),
		check:      at(http.MethodGet, teamMembershipPath),
	},
	{
		name:       "github_team_members",
		replacedBy: []string{"team_id"},
		schema: schema.Schema{
			Attributes: attributes{"id": computed, "team_id": required},
			Blocks: map[string]schema.Block{
				"members": schema.SetNestedBlock{
					NestedObject: schema.NestedBlockObject{
						Attributes: attributes{"username": required, "role": optional},
					},
				},
			},
		},
		write: func(ctx context.Context, c client, r record) error {
			return setMembers(ctx, c, r, r.elements("members"))
		},
		remove: func(ctx context.Context, c client, r record) error { return setMembers(ctx, c, r, nil) },
		check:  at(http.MethodGet, teamPath("team_id")),
	},
	{
		name:       "github_membership",
		replacedBy: []string{"username"},
		schema: schemaOf(
			attributes{
				"username":             required,
				"role":                 optional,
				"downgrade_on_destroy": schema.BoolAttribute{Optional: true},
			},
		),
		write:  putRole(membershipPath),
		remove: endMembership,
		check:  at(http.MethodGet, membershipPath),
	},
	{
		name:   "github_organization_settings",
		schema: schemaOf(attributes{"billing_email": required, "default_repository_permission": required}),
		write: func(ctx context.Context, c client, r record) error {
			return c.send(ctx, http.MethodPatch, "", &payload{Base: r.text("default_repository_permission")})
		},
		remove: func(context.Context, client, record) error { return nil },
	},
	roleType("github_organization_role", "/organization-roles"),
	roleType("github_organization_repository_role", "/custom-repository-roles"),
	grantType("team", "team_slug"),
	grantType("user", "login"),
}

func writeTeam(ctx context.Context, c client, r record) error {
	body := &payload{Name: r.text("name")}
	method, path := http.MethodPost, "/teams"
	if r["id"].IsKnown() {
		existing, err := teamPath("id")(ctx, c, r)
		if err != nil {
			return err
		}
		method, path = http.MethodPatch, existing
		body.Parent = json.RawMessage("null")
	}
	if reference := r.text("parent_team_id"); reference != "" {
		parent, err := c.team(ctx, reference)
		if err != nil {
			return err
		}
		body.Parent = json.RawMessage(fmt.Sprint(parent.ID))
	}
	team, err := call[payload](ctx, c, method, path, body)
	r.compute("id", fmt.Sprint(team.ID))
	r.compute("slug", team.Slug)
	r.compute("node_id", team.NodeID)
	return err
}

// setMembers replaces a team's members. It also asks to remove the members of child teams, which changes nothing for
// them.
func setMembers(ctx context.Context, c client, r record, members []tftypes.Value) error {
	team, err := teamPath("team_id")(ctx, c, r)
	if err != nil {
		return err
	}
	current, err := call[[]payload](ctx, c, http.MethodGet, team+"/members?per_page=100", nil)
	for _, user := range current {
		err = errors.Join(err, c.send(ctx, http.MethodDelete, team+"/memberships/"+user.Login, nil))
	}
	for _, member := range members {
		m := recordOf(member)
		body := &payload{Role: m.text("role")}
		err = errors.Join(err, c.send(ctx, http.MethodPut, team+"/memberships/"+m.text("username"), body))
	}
	return err
}

// endMembership removes a user from the organization or, with downgrade_on_destroy, makes the user a plain member.
func endMembership(ctx context.Context, c client, r record) error {
	var downgrade bool
	if r["downgrade_on_destroy"].As(&downgrade) == nil && downgrade {
		return c.send(ctx, http.MethodPut, "/memberships/"+r.text("username"), &payload{Role: "member"})
	}
	return at(http.MethodDelete, membershipPath)(ctx, c, r)
}

// roleType returns the resource type for the custom roles below a route.
func roleType(name, route string) resourceType {
	own := func(_ context.Context, _ client, r record) (string, error) { return route + "/" + r.text("id"), nil }
	return resourceType{
		name:   name,
		stable: []string{"role_id"},
		remove: at(http.MethodDelete, own),
		check:  at(http.MethodGet, own),
		schema: schemaOf(attributes{
			"name":        required,
			"base_role":   required,
			"role_id":     schema.Int64Attribute{Computed: true},
			"permissions": schema.SetAttribute{Required: true, ElementType: types.StringType},
		}),
		write: func(ctx context.Context, c client, r record) error {
			body := &payload{Name: r.text("name"), BaseRole: r.text("base_role"), Permissions: []string{}}
			for _, permission := range r.elements("permissions") {
				var text string
				if err := permission.As(&text); err != nil {
					return err
				}
				body.Permissions = append(body.Permissions, text)
			}
			method, path := http.MethodPost, route
			if r["id"].IsKnown() {
				method, path = http.MethodPatch, route+"/"+r.text("id")
			}
			role, err := call[payload](ctx, c, method, path, body)
			r.compute("id", fmt.Sprint(role.ID))
			r.compute("role_id", fmt.Sprint(role.ID))
			return err
		},
	}
}

// grantType returns the resource type that assigns a role to a "team" or a "user", whom the argument names.
func grantType(kind, argument string) resourceType {
	own := func(_ context.Context, _ client, r record) (string, error) {
		return fmt.Sprintf("/organization-roles/%ss/%s/%s", kind, r.text(argument), r.text("role_id")), nil
	}
	return resourceType{
		name:       "github_organization_role_" + kind,
		replacedBy: []string{"role_id", argument},
		schema:     schemaOf(attributes{"role_id": schema.Int64Attribute{Required: true}, argument: required}),
		write:      at(http.MethodPut, own),
		remove:     at(http.MethodDelete, own),
	}
}
