package lookup

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// accessDataSource is ghroles_effective_access.
type accessDataSource struct{ base }

type effectiveAccessModel struct {
	User                    types.String  `tfsdk:"user"`
	Repository              types.String  `tfsdk:"repository"`
	RepositoryRole          types.String  `tfsdk:"repository_role"`
	OrganizationPermissions types.Set     `tfsdk:"organization_permissions"`
	RepositoryPermissions   types.Set     `tfsdk:"repository_permissions"`
	MixedRoles              types.Bool    `tfsdk:"mixed_roles"`
	Sources                 []sourceModel `tfsdk:"sources"`
	Complete                types.Bool    `tfsdk:"complete"`
	Caveats                 []string      `tfsdk:"caveats"`
}

type sourceModel struct {
	Kind     string       `tfsdk:"kind"`
	Name     string       `tfsdk:"name"`
	Via      types.String `tfsdk:"via"`
	BaseRole types.String `tfsdk:"base_role"`
}

func (d *accessDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Reports what one user can do, and why. It adds up ownership, the organization's base " +
			"permission and the user's organization roles. If you name a repository, it also adds what " +
			"the user has there through a team or as a collaborator.",
		Attributes: map[string]schema.Attribute{
			"user": schema.StringAttribute{
				Required:            true,
				Validators:          []validator.String{tfvalue.ValidHolder(org.User)},
				MarkdownDescription: "The user's login, in any letter case.",
			},
			"repository": schema.StringAttribute{
				Optional: true,
				Validators: []validator.String{
					tfvalue.TextRule{Summary: "Invalid repository", Check: org.CheckRepository},
				},
				MarkdownDescription: "A repository's name. If you leave it out, the result is what the user has on " +
					"every current and future repository.",
			},
			"repository_role": computedString("The highest base role that the user has from any source, or `none`. " +
				"A base role that is newer than this release of the provider counts as higher than every other but " +
				"`admin`."),
			"organization_permissions": computedStrings("All the user's organization permissions."),
			"repository_permissions": computedStrings("All the user's repository permissions, " +
				"including those that come with `repository_role`."),
			"mixed_roles": computedBool("True if the sources give different base roles, " +
				"which GitHub shows as \"Mixed roles\"."),
			"sources": computedList("Every way in which the user gets access.", map[string]schema.Attribute{
				"kind": computedString("`owner`, `base_permission`, `organization_role`, `team` or `collaborator`."),
				"name": computedString("The role's name for `organization_role`, the team's slug for `team`, " +
					"and the login for `collaborator`. For the other kinds it is the organization."),
				"via": computedString("For `organization_role`, the team through which the user has the role. " +
					"For `team` and `collaborator`, the custom repository role that was given. Null if there is none."),
				"base_role": computedString("The base role that this source gives, or null if GitHub hides it."),
			}),
			"complete": computedBool("False when the user may have more access than is reported."),
			"caveats": computedStringList("One sentence for each thing that GitHub did not show. " +
				"Each is also shown as a warning."),
		},
	}
}

func (d *accessDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	var m effectiveAccessModel
	diags.Append(req.Config.Get(ctx, &m)...)
	live, ok := d.beginRead(ctx, diags)
	if !ok {
		return
	}
	found, err := live.EffectiveAccess(ctx, m.User.ValueString(), m.Repository.ValueString())
	if diagnostic.Failed(diags, "Cannot work out effective access", err) {
		return
	}
	total := rbac.Sum(found.Sources)
	// A list that cannot be read leaves a permission without a scope, which becomes a caveat.
	catalog, _ := live.CatalogOf(ctx, total.Permissions)
	permissions, unplaced := found.Permissions(catalog)
	m.RepositoryRole = types.StringValue(string(levelToReport(total)))
	m.MixedRoles = types.BoolValue(rbac.Mixed(found.Sources))
	m.OrganizationPermissions = tfvalue.StringSet(permissions[rbac.Organization])
	m.RepositoryPermissions = tfvalue.StringSet(permissions[rbac.Repository])
	m.Caveats = rbac.SortedSet(append(found.Caveats, unplaced...))
	m.Complete = types.BoolValue(len(m.Caveats) == 0)
	m.Sources = make([]sourceModel, len(found.Sources))
	for i, s := range found.Sources {
		m.Sources[i] = sourceModel{
			Kind:     string(s.Kind),
			Name:     s.Name,
			Via:      tfvalue.StringOrNull(s.Via),
			BaseRole: tfvalue.StringOrNull(string(levelToReport(s.Access))),
		}
	}
	if len(m.Caveats) > 0 {
		diags.AddWarning("Effective access may be understated",
			fmt.Sprintf("User %s may have more access than is reported.\n\n%s", m.User, strings.Join(m.Caveats, "\n")))
	}
	diags.Append(resp.State.Set(ctx, m)...)
}

// levelToReport returns the one level that stands for some access. Checks compare it with the levels that they allow,
// so a known level must not hide an unknown one that may be higher.
func levelToReport(access rbac.Access) rbac.BaseRole {
	if unknown := access.UnknownLevels(); len(unknown) > 0 && access.Base != rbac.Admin {
		return unknown[0]
	}
	return access.Base
}
