package claims

import (
	"maps"
	"slices"
	"sync"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
)

// SharedGrants keeps resources from undoing each other when several hold or want one grant:
// after a change of label, a swap or an import, or beside an exclusive list.
//
// Among the resources that an apply visits, Release decides whether the grant is revoked. The apply never visits an
// unchanged resource, so for those the plan must decide: of the resource that keeps the grant and the one that
// releases it, whichever is planned later gets the PlanAdjustment. No resource waits for another.
type SharedGrants struct {
	phase *Phase

	mu     sync.Mutex
	grants group.Cache[org.Grant, *sharedGrant]
	// plannedStates holds the grants in the state of each resource that was planned with its state.
	plannedStates map[Key][]org.Grant
	// unplanned counts the states that hold a grant and whose resource has not been planned with that state.
	// Terraform plans a tainted resource as a create, so its grants stay here to the end of the plan.
	unplanned map[org.Grant]int
}

// sharedGrant is what the resources of a run do with one grant.
type sharedGrant struct {
	// keptBy holds the resources that have the grant in state and want it.
	// The value is true for an unchanged resource, which the apply will not visit.
	keptBy map[Key]bool
	// inState is set once a resource has been planned with the grant in its state.
	inState bool
	// released is set when a resource gives the grant up, and taken when a resource adds it to its state.
	released, taken bool
	// mayBeReleased is set when a create that does not want the grant may replace a tainted resource that holds it.
	mayBeReleased bool
	// protected is set when a resource that wants the grant failed before its state held it.
	protected bool
}

func (g *sharedGrant) keptByUnchanged() bool {
	return slices.Contains(slices.Collect(maps.Values(g.keptBy)), true)
}

// NewSharedGrants returns the bookkeeping of a run in which nothing is planned yet.
func NewSharedGrants(phase *Phase) *SharedGrants {
	return &SharedGrants{phase: phase, plannedStates: map[Key][]org.Grant{}, unplanned: map[org.Grant]int{}}
}

func (s *SharedGrants) of(grant org.Grant) *sharedGrant {
	return s.grants.Get(grant, func() *sharedGrant { return &sharedGrant{keptBy: map[Key]bool{}} })
}

// NoteState notes that the grants in one resource's state have changed from before to after.
// before is empty when Terraform first shows the state, and is what it showed when a refresh has changed it.
func (s *SharedGrants) NoteState(before, after []org.Grant) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.removeUnplanned(before)
	for _, grant := range after {
		s.unplanned[grant]++
	}
}

func (s *SharedGrants) removeUnplanned(grants []org.Grant) {
	for _, grant := range grants {
		s.unplanned[grant]--
		if s.unplanned[grant] <= 0 {
			delete(s.unplanned, grant)
		}
	}
}

// InSomeState reports whether any resource that this run has seen so far has the grant in its state.
func (s *SharedGrants) InSomeState(grant org.Grant) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.unplanned[grant] > 0 || s.of(grant).inState
}

// Intent is what one resource's plan does with grants.
type Intent struct {
	By Key
	// Keeps, Releases and StopsGoverning divide the grants in its state into those that it still wants,
	// those that it gives up, and those of a kind of holder that it stops governing.
	Keeps, Releases, StopsGoverning []org.Grant
	// Takes holds the grants that it wants and does not have in its state.
	Takes []org.Grant
	// Unchanged is set when the plan has no change for the resource.
	Unchanged bool
}

// PlanAdjustment is what a resource must add to its plan because of those planned before it.
type PlanAdjustment struct {
	// ForceUpdate asks for an update, so that the apply learns that this resource keeps a grant that another releases.
	ForceUpdate bool
	// SkipRevoke lists grants that this resource gives up but an unchanged resource still manages.
	// The apply never visits the unchanged resource, so the plan passes the list on in private state.
	// Terraform keeps that only for a destroy, so such an update is planned as a replacement.
	SkipRevoke []org.Grant
	// Moving lists grants that one resource gives up and another takes, where this resource is one of the two.
	// Terraform orders the two freely, so the holder may be without the role in between.
	Moving []org.Grant
}

// Plan notes the intent of a resource that is planned with its state.
func (s *SharedGrants) Plan(intent Intent) PlanAdjustment {
	s.mu.Lock()
	defer s.mu.Unlock()
	held := slices.Concat(intent.Keeps, intent.Releases, intent.StopsGoverning)
	s.plannedStates[intent.By] = held
	s.removeUnplanned(held)
	for _, grant := range held {
		s.of(grant).inState = true
	}

	adjustment := PlanAdjustment{
		ForceUpdate: slices.ContainsFunc(intent.Keeps, s.releasedElsewhere),
		Moving:      s.take(intent.Takes),
	}
	for _, grant := range intent.Keeps {
		s.of(grant).keptBy[intent.By] = intent.Unchanged && !adjustment.ForceUpdate
	}
	for _, grant := range intent.Releases {
		shared := s.of(grant)
		shared.released = true
		if shared.keptByUnchanged() {
			adjustment.SkipRevoke = append(adjustment.SkipRevoke, grant)
		} else if shared.taken {
			adjustment.Moving = append(adjustment.Moving, grant)
		}
	}
	return adjustment
}

// releasedElsewhere reports whether another resource gives up a grant, or may if it is tainted.
func (s *SharedGrants) releasedElsewhere(grant org.Grant) bool {
	shared := s.of(grant)
	mayBeInTaintedState := shared.mayBeReleased && s.unplanned[grant] > 0
	return shared.released || mayBeInTaintedState
}

// take notes grants that a resource adds to its state, and returns those that another resource gives up.
func (s *SharedGrants) take(grants []org.Grant) (moving []org.Grant) {
	for _, grant := range grants {
		shared := s.of(grant)
		shared.taken = true
		if shared.released && !shared.keptByUnchanged() {
			moving = append(moving, grant)
		}
	}
	return moving
}

// PlanCreate notes the grants that a resource wants when it is planned without a state.
//
// The resource may be a tainted one, whose destroy gives up whichever grants it does not want any more.
// Nothing says which state is its own, so the adjustment covers every state that has not been planned.
func (s *SharedGrants) PlanCreate(wanted []org.Grant) PlanAdjustment {
	s.mu.Lock()
	defer s.mu.Unlock()
	adjustment := PlanAdjustment{Moving: s.take(wanted)}
	// In an apply, each destroy has its adjustment already.
	if s.phase.Applying() {
		return adjustment
	}
	for _, grant := range org.GrantsWithout(slices.Collect(maps.Keys(s.unplanned)), wanted) {
		shared := s.of(grant)
		shared.mayBeReleased = true
		if shared.keptByUnchanged() {
			adjustment.SkipRevoke = append(adjustment.SkipRevoke, grant)
		}
	}
	return adjustment
}

// PlannedState returns the grants that a resource was planned with, for the second plan of its -replace.
func (s *SharedGrants) PlannedState(by Key) []org.Grant {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.plannedStates[by]
}

// Record notes that an applied resource's state holds grants that it wants.
func (s *SharedGrants) Record(by Key, grants []org.Grant) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, grant := range grants {
		s.of(grant).keptBy[by] = false
	}
}

// Protect notes the grants that a resource wanted when it failed, so that no other resource revokes them.
func (s *SharedGrants) Protect(grants []org.Grant) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.protect(grants)
}

// Refuse is Protect for a resource that could also go on. It reports whether refusing is still in time:
// before the apply has changed anything, so that nothing is left half done.
func (s *SharedGrants) Refuse(grants []org.Grant) (inTime bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.phase.Applying() {
		return false
	}
	s.protect(grants)
	return true
}

func (s *SharedGrants) protect(grants []org.Grant) {
	for _, grant := range grants {
		s.of(grant).protected = true
	}
}

// Fate is what becomes of a grant that a resource gives up.
type Fate int

// The fates.
const (
	// Revoke takes the grant away on GitHub.
	Revoke Fate = iota
	// HandOver drops the grant from this state only, because another state holds it.
	HandOver
	// HoldBack leaves the grant in this state, because the resource that was to take it over failed.
	HoldBack
)

// Release decides on a grant that a resource gives up during the apply.
func (s *SharedGrants) Release(grant org.Grant) Fate {
	s.mu.Lock()
	defer s.mu.Unlock()
	shared := s.of(grant)
	shared.released = true
	if len(shared.keptBy) > 0 {
		return HandOver
	}
	if shared.protected {
		return HoldBack
	}
	return Revoke
}
