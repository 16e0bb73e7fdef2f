package provider

import (
	"context"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// run is what all resources share during one plan or one apply. Terraform
// starts the provider anew for each, and at apply plans only what changes.
type run struct {
	// org is nil while the provider's settings are unknown.
	org        *github.Org
	guardrails access.Guardrails

	roles    *roleClaims
	grants   *grantClaims
	trackers *trackers

	mu      sync.Mutex
	carried diag.Diagnostics
}

func newRun(guardrails access.Guardrails) *run {
	return &run{guardrails: guardrails, roles: newRoleClaims(), grants: newGrantClaims(), trackers: newTrackers()}
}

// online reports whether GitHub can be reached, and is an error if not.
func (r *run) online(diags *diag.Diagnostics) bool {
	if r.org == nil {
		diags.AddError("Provider settings unknown",
			"This needs GitHub, but the organization, host or credentials are not known until apply. "+
				"Apply what they depend on first, with -target, or give a data source a depends_on for it.")
	}
	return r.org != nil
}

// beginPlan returns a resource's private state, and passes its key on: -replace plans a resource
// a second time, without state but with the private data of the first. Terraform drops
// that second plan's warnings, so they are carried to the next resource that is planned.
func (r *run) beginPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) (m memo, end func()) {
	m = loadMemo(ctx, req.Private, &resp.Diagnostics)
	second := req.State.Raw.IsNull() && !m.fresh
	if m.fresh {
		m.save(ctx, resp.Private, &resp.Diagnostics)
	}
	return m, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		if second {
			r.carried.Append(resp.Diagnostics.Warnings()...)
			return
		}
		for _, d := range r.carried {
			resp.Diagnostics.AddWarning(d.Summary(), d.Detail())
		}
		r.carried = nil
	}
}

type resourceBase struct{ *run }

func (b *resourceBase) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	b.run, _ = req.ProviderData.(*run)
}

type dataSourceBase struct{ *run }

func (b *dataSourceBase) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	b.run, _ = req.ProviderData.(*run)
}
