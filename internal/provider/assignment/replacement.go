package assignment

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/rbac"
)

// Terraform taints a resource whose create fails part-way, and retries by destroying it and creating it again.
// If that destroy revoked what the create wants, every retry would start from nothing. So the destroy hands its
// state over to the create, within the process, and the create goes on from there as an update would.

// Replacements holds the states that have been destroyed in this apply and wait for their creates.
type Replacements struct {
	additive  handOvers[additiveModel]
	exclusive handOvers[exclusiveModel]
}

// handOver is a destroyed resource's state, with only the grants that it did not revoke.
type handOver[Model any] struct {
	state Model
	// private is from the plan of the replacement, and so has a Successor.
	private private.State
}

// handOvers holds the hand-overs of one model, by private.Successor.Match.
type handOvers[Model any] struct {
	mu      sync.Mutex
	byMatch map[string]handOver[Model]
}

func (h *handOvers[Model]) put(state Model, privateState private.State) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.byMatch == nil {
		h.byMatch = map[string]handOver[Model]{}
	}
	h.byMatch[privateState.Successor.Match] = handOver[Model]{state: state, private: privateState}
}

func (h *handOvers[Model]) get(match string) (handOver[Model], bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	found, ok := h.byMatch[match]
	return found, ok
}

// matchOf identifies a create by its configuration. No other resource of the plan may have the same:
// a role has one exclusive resource, and a grant one additive resource.
func (r *baseResource) matchOf(role string, holders holderList) string {
	parts := []string{r.typeName, role}
	if !r.isExclusive() {
		for _, holder := range holders.sorted() {
			parts = append(parts, holder.Name)
		}
	}
	return rbac.Fold(strings.Join(parts, "\n"))
}

// successor describes a planned create to the destroy that may come before it.
// It is nil where that destroy should revoke everything.
func (p *planner) successor(plan proposal) *private.Successor {
	if plan.roleName == "" || (!p.isExclusive() && !plan.allKnown) {
		return nil // the destroy could not tell which create is its own
	}
	hasMissingName := p.missingRole != nil || p.hasAbsentHolder
	// A -replace asks for the grants to be revoked and made anew, and is held back only if they cannot be made.
	if isExplicit := !p.private.IsNew(); isExplicit && !hasMissingName {
		return nil
	}
	return &private.Successor{
		Match:             p.matchOf(plan.roleName, plan.holders),
		RoleID:            plan.role.pinned,
		Holders:           plan.holders.withRole(),
		HasUnknownHolders: !plan.allKnown,
		// Without GitHub, the plan could find no name at all.
		HasMissingName: hasMissingName || p.Live == nil,
	}
}

// pinsOf returns the holders of a replacement's second plan with the ids that its first plan showed.
//
// The second plan asks GitHub nothing. If it failed, the create would not run, and the grants that the destroy
// handed over would be in no state.
func pinsOf(successor *private.Successor, planned holderList) holderList {
	shown := listOf(successor.Holders...)
	pinned := holderList{}
	for _, holder := range planned.withRole() {
		holder.ID = shown.named(holder).ID
		pinned.add(holder)
	}
	return pinned
}

// keptForSuccessor returns those of a destroyed resource's grants that it leaves to the create that follows.
//
// If the apply stops before that create, what was left is in no state. So a grant that the create does not want is
// left only where the create is likely to fail, or where the next plan would find the grant and refuse to go on.
func (r *baseResource) keptForSuccessor(state private.State, held []org.Grant) []org.Grant {
	successor := state.Successor
	if successor == nil {
		return nil
	}
	if successor.HasMissingName {
		return org.GrantsWithout(held, state.SkipRevoke)
	}
	wanted := org.GrantsTo(successor.RoleID, successor.Holders)
	hasMoreToGrant := successor.HasUnknownHolders || len(org.GrantsWithout(wanted, held)) > 0
	if !r.isExclusive() || !hasMoreToGrant {
		return org.GrantsAmong(held, wanted)
	}
	return slices.DeleteFunc(org.GrantsWithout(held, state.SkipRevoke), func(grant org.Grant) bool {
		return grant.RoleID != successor.RoleID
	})
}

// warnOfHandOver leaves a trace of the grants that are in no state until the create runs.
func (d *Deps) warnOfHandOver(ctx context.Context, state contents, kept []org.Grant, diags *diag.Diagnostics) {
	if len(kept) == 0 {
		return
	}
	diags.AddWarning("Grants kept through the replacement", fmt.Sprintf(
		"The destroy did not revoke role %q from %s, and left them to the create that follows. "+
			"If this apply stopped before that create, the grants are in no state: "+
			"apply again to take over those that are listed, and revoke any other by hand.",
		state.Role.ValueString(), diagnostic.NameAll(d.holdersOf(ctx, kept, state.holders))))
}
