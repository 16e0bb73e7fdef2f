package provider

import (
	"context"
	"sync"
	"time"

	"terraform-provider-ghroles/internal/github"
)

// trackers keeps a resource from revoking a grant that an unchanged resource also
// holds, as happens after a half-finished swap, an import, or beside an exclusive list.
//
// The apply never sees an unchanged resource, so the plan must settle it. The
// resource that reads a grant first answers for revoking it. Any other marks it
// Shared in private state and never revokes it; if it wants the grant and the first
// does not, it plans an update, so that the apply knows to keep the grant.
type trackers struct {
	mu    sync.Mutex
	first map[github.Grant]*tracker
}

type tracker struct {
	key      claimant
	decided  chan struct{}
	deadline time.Time
	verdict  verdict
}

// verdict is what a resource's plan does with a grant in its state.
type verdict int

const (
	// letsGo also stands for a resource that is read and never planned: tainted, or forgotten.
	letsGo verdict = iota
	keeps
	revokes
	// unread means that this run read no resource: it is the apply, or -refresh=false.
	unread
)

// verdictWait bounds the wait for a plan that follows its Read within milliseconds, or never.
const verdictWait = 5 * time.Second

func newTrackers() *trackers { return &trackers{first: map[github.Grant]*tracker{}} }

// track notes a resource's grants, and returns those that another resource noted first.
func (t *trackers) track(key claimant, grants []github.Grant) (shared []github.Grant) {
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

// decide publishes a resource's plan for the grants in its state. It returns those it must
// still not revoke, and whether it must be applied to defend one that it keeps.
func (t *trackers) decide(ctx context.Context, held []github.Grant, m memo, fate func(github.Grant) verdict) (stillShared []github.Grant, defend bool) {
	t.mu.Lock()
	for _, g := range held {
		if first := t.first[g]; first != nil && first.key == m.Key && !first.isDecided() {
			first.verdict = fate(g)
			close(first.decided)
		}
	}
	t.mu.Unlock()
	for _, g := range m.Shared {
		theirs := t.await(ctx, g)
		if theirs != letsGo {
			stillShared = append(stillShared, g)
		}
		defend = defend || fate(g) == keeps && theirs != keeps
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

func (t *trackers) await(ctx context.Context, g github.Grant) verdict {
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
		return letsGo
	}
	return first.verdict
}
