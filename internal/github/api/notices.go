package api

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// noticeableWait is how long a client waits for one cause, in all, before it says so.
const noticeableWait = 5 * time.Second

// Notice explains why a run is slow. A client gives at most one for each cause.
type Notice struct{ Summary, Detail string }

// Notices collects the notices of the calls that are made with one context.
type Notices struct {
	mu  sync.Mutex
	all []Notice
}

type noticesKey struct{}

// CollectNotices returns a context whose calls add their notices to the returned collection.
func CollectNotices(ctx context.Context) (context.Context, *Notices) {
	notices := &Notices{}
	return context.WithValue(ctx, noticesKey{}, notices), notices
}

// All returns the notices so far.
func (n *Notices) All() []Notice {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.all)
}

func notify(ctx context.Context, summary, detailFormat string, args ...any) {
	if notices, collecting := ctx.Value(noticesKey{}).(*Notices); collecting {
		notices.mu.Lock()
		defer notices.mu.Unlock()
		notices.all = append(notices.all, Notice{Summary: summary, Detail: fmt.Sprintf(detailFormat, args...)})
	}
}

// waitTotal sums a client's waits for one cause.
type waitTotal struct{ nanoseconds atomic.Int64 }

// add returns the new total, and whether it is this wait that makes the total noticeable.
func (w *waitTotal) add(wait time.Duration) (total time.Duration, becameNoticeable bool) {
	total = time.Duration(w.nanoseconds.Add(int64(wait)))
	return total, total >= noticeableWait && total-wait < noticeableWait
}

func (c *Client) noteRateLimitWait(ctx context.Context, wait time.Duration) {
	if total, becameNoticeable := c.rateLimitWaits.add(wait); becameNoticeable {
		notify(ctx, "Waited for GitHub's rate limit",
			"GitHub refused a request for a rate limit, so all requests to organization %s waited for at least %s. "+
				"The provider waits up to max_wait (%s) for each limit. Later waits in this run are not reported.",
			c.organization, total.Round(time.Second), c.settings.MaxWait)
	}
}

func (c *Client) noteRouteWait(ctx context.Context, wait time.Duration) {
	if c.sys.Pacing != nil {
		c.sys.Pacing(wait)
	}
	if _, becameNoticeable := c.routeWaits.add(wait); becameNoticeable {
		notify(ctx, "Reads were paced",
			"This run waited between its reads of organization %s, to stay under GitHub's secondary rate limit "+
				"of %d requests a minute for one route.",
			c.organization, restPointsPerMinute)
	}
}

func (c *Client) notePacingWait(ctx context.Context, wait time.Duration) {
	if _, becameNoticeable := c.pacingWaits.add(wait); becameNoticeable {
		notify(ctx, "Writes were paced",
			"This apply waited between its writes to organization %s, to stay under GitHub's secondary rate limit. "+
				"After the first %d, the provider sends one for each write_interval (%s).",
			c.organization, writeBurst, c.settings.WriteInterval)
	}
}
