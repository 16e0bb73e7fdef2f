package glue

import (
	"context"
	"fmt"
	"maps"
	"net/http"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

// Ownership records the organization that a resource lives in. It is null after a move, until Read.
type Ownership struct {
	Organization   types.String `tfsdk:"organization"`
	OrganizationID types.Int64  `tfsdk:"organization_id"`
	Host           types.String `tfsdk:"host"`
}

// What the attributes mean, for resources and data sources alike.
const (
	OrganizationDescription   = "The login of the organization it belongs to."
	OrganizationIDDescription = "That organization's numeric id."
	HostDescription           = "The GitHub installation, such as `github.com`."
)

// WithOwnership adds the attributes of Ownership to a resource's.
func WithOwnership(attributes map[string]schema.Attribute) map[string]schema.Attribute {
	maps.Copy(attributes, map[string]schema.Attribute{
		"organization":    schema.StringAttribute{Computed: true, MarkdownDescription: OrganizationDescription},
		"organization_id": schema.Int64Attribute{Computed: true, MarkdownDescription: OrganizationIDDescription},
		"host":            schema.StringAttribute{Computed: true, MarkdownDescription: HostDescription},
	})
	return attributes
}

// Own returns the provider's organization, and fails unless prior is that one or none.
// It first reads the role list of the given kind, which every caller needs and which usually names the id.
func (c *Connection) Own(ctx context.Context, kind access.Scope, prior Ownership, diags *diag.Diagnostics) (Ownership, bool) {
	if !c.Online(diags) {
		return prior, false
	}
	current := Ownership{Organization: Spelling(prior.Organization, types.StringValue(c.Live.Name())), Host: types.StringValue(c.Live.Host())}
	if !Known(prior.Host) || prior.Host.Equal(current.Host) {
		if _, err := c.Live.Roles(ctx, kind); err != nil {
			Failed(diags, ReadFailed, err, c.ifCreatedInThisRun(ctx, prior, err)...)
			return prior, false
		}
		id, err := c.Live.ID(ctx)
		if Failed(diags, ReadFailed, err) {
			return prior, false
		}
		current.OrganizationID = types.Int64Value(id)
		if !Known(prior.OrganizationID) || prior.OrganizationID.Equal(current.OrganizationID) {
			return current, true
		}
	}
	diags.AddError("Resource belongs to another organization", fmt.Sprintf(
		"This resource is in organization %s (id %d) on %s, and the provider now points at a different one: %s on %s. Nothing was changed or forgotten.\n\n"+
			"Point the provider back, or use a provider alias for each organization. To stop managing the resource without deleting it, use a removed block with destroy = false.",
		prior.Organization.ValueString(), prior.OrganizationID.ValueInt64(), prior.Host.ValueString(), c.Live.Name(), c.Live.Host()))
	return prior, false
}

// OwnRecorded is own for a resource in state, which must have been read since it was moved.
func (c *Connection) OwnRecorded(ctx context.Context, kind access.Scope, prior Ownership, diags *diag.Diagnostics) bool {
	if prior.OrganizationID.IsNull() {
		diags.AddError("Moved resource not yet read", "A resource moved from integrations/github must be read once before it can be planned or destroyed. Run again without -refresh=false.")
		return false
	}
	_, ok := c.Own(ctx, kind, prior, diags)
	return ok
}

// PlanOwnership returns the ownership to plan: the recorded one, or for a new resource the provider's.
func (c *Connection) PlanOwnership(ctx context.Context, kind access.Scope, creating bool, prior Ownership, diags *diag.Diagnostics) (Ownership, bool) {
	switch {
	case !creating:
		return prior, c.Live == nil && Known(prior.OrganizationID) || c.OwnRecorded(ctx, kind, prior, diags)
	case c.Live == nil:
		return Ownership{Organization: types.StringUnknown(), OrganizationID: types.Int64Unknown(), Host: types.StringUnknown()}, true
	}
	return c.Own(ctx, kind, Ownership{}, diags)
}

// ReadRoles returns the organization's roles of a kind, with the ownership to record for them.
func (c *Connection) ReadRoles(ctx context.Context, kind access.Scope, diags *diag.Diagnostics) (org.Roles, Ownership, bool) {
	owner, ok := c.Own(ctx, kind, Ownership{}, diags)
	if !ok || diags.HasError() {
		return nil, owner, false
	}
	roles, err := c.Live.Roles(ctx, kind)
	return roles, owner, !Failed(diags, ReadFailed, err)
}

// ifCreatedInThisRun gives the way out for a new resource whose organization is not there.
func (c *Connection) ifCreatedInThisRun(ctx context.Context, prior Ownership, err error) []string {
	if Known(prior.OrganizationID) || !api.HasStatus(err, http.StatusNotFound) {
		return nil
	}
	if _, err := c.Live.Profile(ctx); !api.HasStatus(err, http.StatusNotFound) {
		return nil
	}
	return []string{"If this run creates the organization, create it first with -target. Or make the provider's organization unknown until then, " +
		"by passing the name through the output of a terraform_data that depends on the organization's resource."}
}
