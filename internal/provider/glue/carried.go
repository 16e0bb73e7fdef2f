package glue

import (
	"context"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
)

// CarriedWarnings are those of a replacement's second plan. Terraform drops them, so they go with the next resource planned.
type CarriedWarnings struct {
	mu      sync.Mutex
	carried diag.Diagnostics
}

// BeginPlan returns a resource's private state, and passes its key on: -replace plans
// a resource a second time, without state but with the private data of the first.
func (w *CarriedWarnings) BeginPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) (m Memo, end func()) {
	m = LoadMemo(ctx, req.Private, &resp.Diagnostics)
	second := req.State.Raw.IsNull() && !m.Fresh
	if m.Fresh {
		m.Save(ctx, resp.Private, &resp.Diagnostics)
	}
	return m, func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if second {
			w.carried.Append(resp.Diagnostics.Warnings()...)
			return
		}
		for _, d := range w.carried {
			resp.Diagnostics.AddWarning(d.Summary(), d.Detail())
		}
		w.carried = nil
	}
}
