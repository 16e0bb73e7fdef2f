package claims

import "sync/atomic"

// Phase is what a process can tell of its run. Terraform starts one process for the plan and another for the apply,
// and does not say which is which. Until a sign comes, neither Planning nor Applying is true: a plan that refreshes
// nothing makes the same calls as the start of an apply. So what a name means must never depend on the phase.
type Phase struct{ read, changed atomic.Bool }

// NoteRead notes that Terraform has refreshed a resource, which only a plan does.
func (p *Phase) NoteRead() { p.read.Store(true) }

// NoteApply notes that Terraform has begun to apply a change to one of this provider's resources.
func (p *Phase) NoteApply() { p.changed.Store(true) }

// Planning reports whether this is certainly a plan.
func (p *Phase) Planning() bool { return p.read.Load() }

// Applying reports whether this is certainly an apply, because it has begun to change something.
func (p *Phase) Applying() bool { return p.changed.Load() }
