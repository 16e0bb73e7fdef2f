package lookup

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/rbac"
)

// reader is what the data sources ask of GitHub.
type reader interface {
	Roles(ctx context.Context, kind rbac.Scope) (org.Roles, error)
	RolesIncluding(ctx context.Context, kind rbac.Scope, sought func(rbac.Role) bool) (org.Roles, error)
	Holders(ctx context.Context, role int64, kind org.HolderKind) ([]org.Holder, error)
	Permissions(ctx context.Context, scope rbac.Scope) ([]rbac.Permission, error)
	CatalogOf(ctx context.Context, names []string) (rbac.Catalog, error)
	EffectiveAccess(ctx context.Context, login, repository string) (org.EffectiveAccess, error)
}

// connected gives a data source its way to the organization.
type connected struct{ connection *connection.Connection }

func (c *connected) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	if run, ok := req.ProviderData.(interface{ ForLookups() *connection.Connection }); ok {
		c.connection = run.ForLookups()
	}
}

// beginRead returns the reader for one Read of a data source. It fails if diags already has an error.
func (c *connected) beginRead(ctx context.Context, diags *diag.Diagnostics) (_ reader, ok bool) {
	if diags.HasError() || !c.connection.Online(diags) {
		return nil, false
	}
	// A plan's data sources share the lists that its resources have read.
	if c.connection.Phase.Planning() {
		return c.connection.Live.Reader, true
	}
	return c.connection.Live.ReaderSince(c.connection.Since(ctx)), true
}

// organizationOf returns the organization to record for roles that were just read, and reports readErr if that failed.
// It comes after the reading so that it can use the same list, or add its advice to the same failure.
func (c *connected) organizationOf(
	ctx context.Context,
	kind rbac.Scope,
	readErr error,
	diags *diag.Diagnostics,
) (_ connection.OrgRef, ok bool) {
	organization, ok := c.connection.CheckOrganization(ctx, kind, connection.OrgRef{}, diags)
	return organization, ok && !diagnostic.Failed(diags, diagnostic.ReadFailed, readErr)
}

// named returns a test for the role with a name, in any letter case.
func named(name string) func(rbac.Role) bool {
	return func(role rbac.Role) bool { return rbac.SameName(role.Name, name) }
}
