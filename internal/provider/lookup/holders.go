package lookup

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/rbac"
)

// holdersDataSource is ghroles_role_holders.
type holdersDataSource struct{ base }

type holdersModel struct {
	Role  string            `tfsdk:"role"`
	Teams []teamHolderModel `tfsdk:"teams"`
	Users []userHolderModel `tfsdk:"users"`
}

type teamHolderModel struct {
	Slug       string `tfsdk:"slug"`
	Assignment string `tfsdk:"assignment"`
}

type userHolderModel struct {
	Login         string   `tfsdk:"login"`
	Assignment    string   `tfsdk:"assignment"`
	InheritedFrom []string `tfsdk:"inherited_from"`
}

func (d *holdersDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	assignment := computedString("`direct` if the role was given to this holder, " +
		"`indirect` if the holder inherits it from a team, or `mixed` for both.")
	resp.Schema = schema.Schema{
		MarkdownDescription: "Lists the teams and users that hold an organization role, whether directly or through a " +
			"team.",
		Attributes: map[string]schema.Attribute{
			"role": schema.StringAttribute{
				Required:            true,
				MarkdownDescription: "The role's name, in any letter case.",
			},
			"teams": computedList(
				"The teams that hold the role, sorted by slug.",
				map[string]schema.Attribute{"slug": computedString("The team's slug."), "assignment": assignment},
			),
			"users": computedList("The users who hold the role, sorted by login.", map[string]schema.Attribute{
				"login":          computedString("The user's login."),
				"assignment":     assignment,
				"inherited_from": computedStringList("Slugs of the teams that give the user the role."),
			}),
		},
	}
}

func (d *holdersDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	m := holdersModel{Teams: []teamHolderModel{}, Users: []userHolderModel{}}
	diags.Append(req.Config.GetAttribute(ctx, path.Root("role"), &m.Role)...)
	live, ok := d.beginRead(ctx, diags)
	if !ok {
		return
	}
	roles, err := live.RolesIncluding(ctx, rbac.Organization, named(m.Role))
	if _, ok := d.organizationOf(ctx, rbac.Organization, err, diags); !ok {
		return
	}
	role, err := roles.One(m.Role)
	if diagnostic.FailedAt(diags, path.Root("role"), roleNotFound, err) {
		return
	}
	for _, kind := range org.HolderKinds {
		holders, err := live.Holders(ctx, role.ID, kind)
		if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
			return
		}
		for _, h := range holders {
			if kind == org.Team {
				m.Teams = append(m.Teams, teamHolderModel{Slug: h.Name, Assignment: h.Assignment()})
			} else {
				m.Users = append(m.Users, userHolderModel{
					Login:         h.Name,
					Assignment:    h.Assignment(),
					InheritedFrom: rbac.SortedSet(h.InheritedFrom),
				})
			}
		}
	}
	diags.Append(resp.State.Set(ctx, m)...)
}
