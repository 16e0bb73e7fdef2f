// Package connection ties resources and data sources to the organization that the provider points at.
package connection

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/provider/claims"
)

// Connection is the organization that the provider points at.
type Connection struct {
	// Live is nil while the provider's settings are unknown.
	Live  *github.View
	Phase *claims.Phase

	bursts bursts
}

// Online reports whether the provider's settings are known, so that Live is set. If not, it adds an error.
func (c *Connection) Online(diags *diag.Diagnostics) bool {
	if c.Live == nil {
		diags.AddError("Provider settings unknown",
			"This needs GitHub, but the organization, host or credentials are not known until apply. "+
				"Apply what they depend on first, with -target, or give a data source a depends_on for it.")
	}
	return c.Live != nil
}

// Resource is what each of the provider's resources can do.
type Resource interface {
	resource.ResourceWithIdentity
	resource.ResourceWithImportState
	resource.ResourceWithModifyPlan
	list.ListResourceWithConfigure
}

// Since returns how recent a reading must be to answer the call that ctx belongs to.
//
// Nothing is written during a plan, so all its calls share one reading of each list. During an apply, Terraform
// makes a call after what it depends on, which any provider may have just changed.
func (c *Connection) Since(ctx context.Context) github.Moment {
	switch {
	case c.Phase.Planning():
		return github.Moment{}
	case c.Phase.Applying():
		return github.ThisMoment()
	}
	return c.bursts.join(ctx)
}

// NoteCall is for a call that may need no fresh reading. A run of such calls is still no pause between the others.
func (c *Connection) NoteCall(ctx context.Context) { c.bursts.noteEnd(ctx) }

// Names returns the resolver of names for the call that ctx belongs to. Live must be set.
// many says that the caller has so many teams or users that their list is cheaper than a request for each.
func (c *Connection) Names(ctx context.Context, many bool) github.Names {
	moment := c.Since(ctx)
	moment.ManyNames = moment.ManyNames || many
	return c.Live.NamesSince(ctx, moment)
}
