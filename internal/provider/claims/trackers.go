package claims

import (
	"context"
	"sync"
	"time"

	"terraform-provider-ghroles/internal/org"
)

// Trackers keeps a resource from revoking a grant that an unchanged resource also
// holds, as happens after a half-finished swap, an import, or beside an exclusive list.
//
// The apply never sees an unchanged resource, so the plan must settle it. The
// resource that reads a grant first answers for revoking it. Any other marks it
// Shared in private state and never revokes it; if it wants the grant and the first
// does not, it plans an update, so that the apply knows to keep the grant.
type Trackers struct {
	mu    sync.Mutex
	first map[org.Grant]*tracker
}

type tracker struct {
	key      Key
	decided  chan struct{}
	deadline time.Time
	verdict  Verdict
}

// Verdict is what a resource's plan does with a grant in its state.
type Verdict int

// The verdicts.
const (
	// LetsGo also stands for a resource that is read and never planned: tainted, or forgotten.
	LetsGo Verdict = iota
	Keeps
	Revokes
	// unread means that this run read no resource: it is the apply, or -refresh=false.
	unread
)

// verdictWait bounds the wait for a plan that follows its Read within milliseconds, or never.
const verdictWait = 5 * time.Second

// NewTrackers returns the trackers of a run in which nothing is read yet.
func NewTrackers() *Trackers { return &Trackers{first: map[org.Grant]*tracker{}} }

// Track notes a resource's grants, and returns those that another resource noted first.
func (t *Trackers) Track(key Key, grants []org.Grant) (shared []org.Grant) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, g := range grants {
		if first := t.first[g]; first == nil {
			t.first[g] = &tracker{key: key, decided: make(chan struct{}), deadline: time.Now().Add(verdictWait)}
		} else if first.key != key {
			shared = append(shared, g)
		}
	}
	return shared
}

// Decide publishes a resource's plan for the grants in its state. It returns those it must
// still not revoke, and whether it must be applied to defend one that it keeps.
func (t *Trackers) Decide(ctx context.Context, held []org.Grant, by Key, shared []org.Grant, fate func(org.Grant) Verdict) (stillShared []org.Grant, defend bool) {
	t.mu.Lock()
	for _, g := range held {
		if first := t.first[g]; first != nil && first.key == by && !first.isDecided() {
			first.verdict = fate(g)
			close(first.decided)
		}
	}
	t.mu.Unlock()
	for _, g := range shared {
		theirs := t.await(ctx, g)
		if theirs != LetsGo {
			stillShared = append(stillShared, g)
		}
		defend = defend || fate(g) == Keeps && theirs != Keeps
	}
	return stillShared, defend
}

func (t *tracker) isDecided() bool {
	select {
	case <-t.decided:
		return true
	default:
		return false
	}
}

func (t *Trackers) await(ctx context.Context, g org.Grant) Verdict {
	t.mu.Lock()
	first := t.first[g]
	t.mu.Unlock()
	if first == nil {
		return unread
	}
	select {
	case <-first.decided:
	case <-time.After(time.Until(first.deadline)):
	case <-ctx.Done():
	}
	if !first.isDecided() {
		return LetsGo
	}
	return first.verdict
}
