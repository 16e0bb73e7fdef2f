package connection

import (
	"context"
	"fmt"
	"maps"
	"net/http"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// OrgRef records the organization that a resource lives in. It is null after a move, until Read.
type OrgRef struct {
	Organization   types.String `tfsdk:"organization"`
	OrganizationID types.Int64  `tfsdk:"organization_id"`
	Host           types.String `tfsdk:"host"`
}

// What the attributes mean, for resources and data sources alike.
const (
	OrganizationDescription   = "The organization's login."
	OrganizationIDDescription = "The organization's numeric id."
	HostDescription           = "The host that the organization is on, such as `github.com`."
)

// WithOrgRef adds the attributes of OrgRef to a resource's schema.
func WithOrgRef(attributes map[string]schema.Attribute) map[string]schema.Attribute {
	maps.Copy(attributes, map[string]schema.Attribute{
		"organization":    schema.StringAttribute{Computed: true, MarkdownDescription: OrganizationDescription},
		"organization_id": schema.Int64Attribute{Computed: true, MarkdownDescription: OrganizationIDDescription},
		"host":            schema.StringAttribute{Computed: true, MarkdownDescription: HostDescription},
	})
	return attributes
}

// CheckOrganization returns the provider's organization. It fails if prior, from a resource's state, is another one. It
// first reads the roles of the given kind, which every caller needs and which usually give the organization's id.
func (c *Connection) CheckOrganization(
	ctx context.Context,
	kind rbac.Scope,
	prior OrgRef,
	diags *diag.Diagnostics,
) (OrgRef, bool) {
	if !c.Online(diags) {
		return prior, false
	}
	current := OrgRef{
		Organization: tfvalue.Spelling(prior.Organization, types.StringValue(c.Live.Name())),
		Host:         types.StringValue(c.Live.Host()),
	}
	if tfvalue.Known(prior.Host) && !prior.Host.Equal(current.Host) {
		c.reportOtherOrganization(prior, diags)
		return prior, false
	}
	if _, err := c.Live.Roles(ctx, kind); err != nil {
		diagnostic.Failed(diags, diagnostic.ReadFailed, err, c.adviceIfOrganizationIsMissing(ctx, prior, err))
		return prior, false
	}
	id, err := c.Live.ID(ctx)
	if diagnostic.Failed(diags, diagnostic.ReadFailed, err) {
		return prior, false
	}
	current.OrganizationID = types.Int64Value(id)
	if tfvalue.Known(prior.OrganizationID) && !prior.OrganizationID.Equal(current.OrganizationID) {
		c.reportOtherOrganization(prior, diags)
		return prior, false
	}
	return current, true
}

// reportOtherOrganization refuses a resource whose state is from another organization than the provider's.
func (c *Connection) reportOtherOrganization(prior OrgRef, diags *diag.Diagnostics) {
	diags.AddError("Resource belongs to another organization", fmt.Sprintf(
		"This resource is in organization %s (id %d) on %s, and the provider now points at a different one: "+
			"%s on %s. Nothing was changed or forgotten.\n\n"+
			"Point the provider back, or use a provider alias for each organization. "+
			"To stop managing the resource without deleting it, use a removed block with destroy = false.",
		prior.Organization.ValueString(), prior.OrganizationID.ValueInt64(), prior.Host.ValueString(),
		c.Live.Name(), c.Live.Host()))
}

// CheckRecordedOrganization reports whether a resource in state is in the provider's organization, and adds an error if
// not. A resource moved from integrations/github records no organization until it is read, so it fails too.
func (c *Connection) CheckRecordedOrganization(
	ctx context.Context,
	kind rbac.Scope,
	prior OrgRef,
	diags *diag.Diagnostics,
) bool {
	if prior.OrganizationID.IsNull() {
		diags.AddError("Moved resource not yet read",
			"A resource moved from integrations/github must be read once before it can be planned or destroyed. "+
				"Run again without -refresh=false.")
		return false
	}
	_, ok := c.CheckOrganization(ctx, kind, prior, diags)
	return ok
}

// PlanOrganization returns the organization to plan: the one in state, or for a new resource the provider's.
func (c *Connection) PlanOrganization(
	ctx context.Context,
	kind rbac.Scope,
	creating bool,
	prior OrgRef,
	diags *diag.Diagnostics,
) (OrgRef, bool) {
	if !creating {
		if c.Live == nil && tfvalue.Known(prior.OrganizationID) {
			// There is nothing to compare with until the apply, which plans again.
			return prior, true
		}
		return prior, c.CheckRecordedOrganization(ctx, kind, prior, diags)
	}
	if c.Live == nil {
		return OrgRef{
			Organization:   types.StringUnknown(),
			OrganizationID: types.Int64Unknown(),
			Host:           types.StringUnknown(),
		}, true
	}
	return c.CheckOrganization(ctx, kind, OrgRef{}, diags)
}

// ReadRoles returns the roles of a kind, and the organization to record in state with them.
func (c *Connection) ReadRoles(
	ctx context.Context,
	kind rbac.Scope,
	diags *diag.Diagnostics,
) (org.Roles, OrgRef, bool) {
	organization, ok := c.CheckOrganization(ctx, kind, OrgRef{}, diags)
	if !ok || diags.HasError() {
		return nil, organization, false
	}
	roles, err := c.Live.Roles(ctx, kind)
	return roles, organization, !diagnostic.Failed(diags, diagnostic.ReadFailed, err)
}

// adviceIfOrganizationIsMissing returns a paragraph for a new resource whose organization does not exist, perhaps
// because this run is to create it. For any other failure to read it returns none.
func (c *Connection) adviceIfOrganizationIsMissing(ctx context.Context, prior OrgRef, err error) string {
	if tfvalue.Known(prior.OrganizationID) || !api.HasStatus(err, http.StatusNotFound) {
		return ""
	}
	if _, err := c.Live.Profile(ctx); !api.HasStatus(err, http.StatusNotFound) {
		return ""
	}
	return "If this run creates the organization, create it first with -target. " +
		"Or make the provider's organization unknown until then, " +
		"by passing the name through the output of a terraform_data that depends on the organization's resource."
}

// MovedRoleMissing reports that GitHub lacks the role of a resource that was just moved. That is an error and not a
// deletion, because a moved state does not say which organization it came from.
func (c *Connection) MovedRoleMissing(id int64, diags *diag.Diagnostics) {
	diags.AddError("Moved role not found", fmt.Sprintf(
		"Organization %s on %s does not have the role (id %d) that the moved resource refers to. "+
			"Nothing was forgotten. "+
			"Point both providers at the same organization; if the role was deleted, take the moved block away and "+
			"forget the old address with a removed block.",
		c.Live.Name(), c.Live.Host(), id))
}
