package provider

import (
	"context"
	"fmt"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// ownership records the organization that a resource lives in. It is null after a move, until Read.
type ownership struct {
	Organization   types.String `tfsdk:"organization"`
	OrganizationID types.Int64  `tfsdk:"organization_id"`
	Host           types.String `tfsdk:"host"`
}

const (
	organizationDescription   = "The login of the organization it belongs to."
	organizationIDDescription = "That organization's numeric id."
	hostDescription           = "The GitHub installation, such as `github.com`."
)

func withOwnership(attributes map[string]schema.Attribute) map[string]schema.Attribute {
	maps.Copy(attributes, map[string]schema.Attribute{
		"organization":    schema.StringAttribute{Computed: true, MarkdownDescription: organizationDescription},
		"organization_id": schema.Int64Attribute{Computed: true, MarkdownDescription: organizationIDDescription},
		"host":            schema.StringAttribute{Computed: true, MarkdownDescription: hostDescription},
	})
	return attributes
}

// own returns the provider's organization, and fails unless prior is that one or none.
// It first reads the role list of the given kind, which every caller needs and which usually names the id.
func (r *run) own(ctx context.Context, kind access.Scope, prior ownership, diags *diag.Diagnostics) (ownership, bool) {
	if !r.online(diags) {
		return prior, false
	}
	current := ownership{Organization: spelling(prior.Organization, types.StringValue(r.org.Name())), Host: types.StringValue(r.org.Host())}
	if !known(prior.Host) || prior.Host.Equal(current.Host) {
		if _, err := r.org.Roles(ctx, kind); failed(diags, readFailed, err) {
			return prior, false
		}
		id, err := r.org.ID(ctx)
		if failed(diags, readFailed, err) {
			return prior, false
		}
		current.OrganizationID = types.Int64Value(id)
		if !known(prior.OrganizationID) || prior.OrganizationID.Equal(current.OrganizationID) {
			return current, true
		}
	}
	diags.AddError("Resource belongs to another organization", fmt.Sprintf(
		"This resource is in organization %s (id %d) on %s, and the provider now points at a different one: %s on %s. Nothing was changed or forgotten.\n\n"+
			"Point the provider back, or use a provider alias for each organization. To stop managing the resource without deleting it, use a removed block or `terraform state rm`.",
		prior.Organization.ValueString(), prior.OrganizationID.ValueInt64(), prior.Host.ValueString(), r.org.Name(), r.org.Host()))
	return prior, false
}

// ownRecorded is own for a resource in state, which must have been read since it was moved.
func (r *run) ownRecorded(ctx context.Context, kind access.Scope, prior ownership, diags *diag.Diagnostics) bool {
	if prior.OrganizationID.IsNull() {
		diags.AddError("Moved resource not yet read", "A resource moved from integrations/github must be read once before it can be planned or destroyed. Run again without -refresh=false.")
		return false
	}
	_, ok := r.own(ctx, kind, prior, diags)
	return ok
}

// planOwnership returns the ownership to plan: the recorded one, or for a new resource the provider's.
func (r *run) planOwnership(ctx context.Context, kind access.Scope, creating bool, prior ownership, diags *diag.Diagnostics) (ownership, bool) {
	switch {
	case !creating:
		return prior, r.org == nil && known(prior.OrganizationID) || r.ownRecorded(ctx, kind, prior, diags)
	case r.org == nil:
		return ownership{types.StringUnknown(), types.Int64Unknown(), types.StringUnknown()}, true
	}
	return r.own(ctx, kind, ownership{}, diags)
}

// readRoles returns the organization's roles of a kind, with the ownership to record for them.
func (r *run) readRoles(ctx context.Context, kind access.Scope, diags *diag.Diagnostics) (github.Roles, ownership, bool) {
	owner, ok := r.own(ctx, kind, ownership{}, diags)
	if !ok || diags.HasError() {
		return nil, owner, false
	}
	roles, err := r.org.Roles(ctx, kind)
	return roles, owner, !failed(diags, readFailed, err)
}
