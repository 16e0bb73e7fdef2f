package lookup

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/rbac"
)

// base is what all data sources have: a name, and a way to the organization.
type base struct {
	typeName   string
	connection *connection.Connection
}

func (b *base) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = b.typeName
}

func (b *base) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	if run, ok := req.ProviderData.(interface{ ForLookups() *connection.Connection }); ok {
		b.connection = run.ForLookups()
	}
}

// beginRead returns the reader for one Read of a data source. It fails if diags already has an error.
func (b *base) beginRead(ctx context.Context, diags *diag.Diagnostics) (_ *github.Reader, ok bool) {
	if diags.HasError() || !b.connection.Online(diags) {
		return nil, false
	}
	// A plan's data sources share the lists that its resources have read.
	if b.connection.Phase.Planning() {
		return b.connection.Live.Reader, true
	}
	return b.connection.Live.ReaderSince(b.connection.Since(ctx)), true
}

// organizationOf returns the organization to record for roles that were just read, and reports readErr if that failed.
// It comes after the reading so that it can use the same list, or add its advice to the same failure.
func (b *base) organizationOf(
	ctx context.Context,
	kind rbac.Scope,
	readErr error,
	diags *diag.Diagnostics,
) (_ connection.OrgRef, ok bool) {
	organization, ok := b.connection.CheckOrganization(ctx, kind, connection.OrgRef{}, diags)
	return organization, ok && !diagnostic.Failed(diags, diagnostic.ReadFailed, readErr)
}

// named returns a test for the role with a name, in any letter case.
func named(name string) func(rbac.Role) bool {
	return func(role rbac.Role) bool { return rbac.SameName(role.Name, name) }
}
