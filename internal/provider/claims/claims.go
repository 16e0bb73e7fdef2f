// Package claims is the bookkeeping across the resources of one run: what each wants, and where that conflicts.
//
// Its invariants, each with the behaviour of Terraform that it rests on:
//
//   - A conflict is found in every order. Unrelated resources are planned in any order and
//     at the same time, so each check is made from both sides, and the later resource reports it.
//   - A claim never gives another resource a value; at most it makes one unknown. The apply plans
//     each change again, in a new process and another order, and fails if a known value differs.
//   - A conflict refuses nothing once the apply has begun, because destroys may have run by then.
//   - A resource never conflicts with itself. -replace plans it twice, the second time without
//     its state but with the private data of the first, which carries its Key.
//   - A role in state that nobody keeps or destroys may be created again. A tainted resource
//     is read, and then planned as a create only.
//   - A grant leaves a state only when it is revoked or another state holds it. See Holdings.
//
// Two outcomes need a dependency in the configuration, because a provider cannot tell a reference from a literal
// name: taking a name that another role gives up, and changing an assignment whose role is being replaced.
// Without one, the order of planning decides whether the plan is refused with that advice.
package claims

import "sync/atomic"

// Key identifies a resource; Terraform does not tell a provider addresses.
type Key string

// Phase is what a process can tell of its run. Terraform does not say whether it is planning or applying,
// and neither is certain under -refresh=false, nor in an apply before its first change.
type Phase struct{ read, applied atomic.Bool }

// NoteRead notes that Terraform has refreshed a resource, which only a plan does.
func (p *Phase) NoteRead() { p.read.Store(true) }

// NoteApply notes that Terraform has begun to apply a change.
func (p *Phase) NoteApply() { p.applied.Store(true) }

// Planning reports whether this is certainly a plan.
func (p *Phase) Planning() bool { return p.read.Load() }

// Applying reports whether this is certainly an apply.
func (p *Phase) Applying() bool { return p.applied.Load() }
