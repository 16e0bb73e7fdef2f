package api

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	maxReadsInFlight = 10
	// writeBurst is how many writes go without pacing. With one more a second, that keeps to GitHub's 80 a minute.
	writeBurst = 20
)

// rateLimit holds every request back while one of GitHub's rate limits lasts.
//
// All requests share one allowance of max_wait for as long as GitHub keeps refusing. Otherwise each
// resource of an apply would wait all of max_wait in turn. The allowance is renewed when the limit ends.
type rateLimit struct {
	maxWait time.Duration

	mu sync.Mutex
	// until is when requests may be sent again.
	until time.Time
	// refused holds the kinds of request that GitHub has refused. Only an answer to one of them shows
	// that the limit has ended, because a limit on writes lets reads through.
	refused map[requestKind]bool
	// spent is how much of the allowance is used up, counting the waits up to spentUntil.
	spent      time.Duration
	spentUntil time.Time
}

// noteRefusal holds requests back for as long as GitHub asked.
func (l *rateLimit) noteRefusal(kind requestKind, now time.Time, wait time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	// After a long time without a refusal, this is another limit.
	if len(l.refused) == 0 || now.Sub(l.until) > max(l.maxWait, time.Minute) {
		l.refused = map[requestKind]bool{}
		l.spent = 0
	}
	l.refused[kind] = true
	if until := now.Add(wait); until.After(l.until) {
		l.until = until
	}
}

// noteAnswer records that GitHub did not refuse a request for a rate limit.
func (l *rateLimit) noteAnswer(kind requestKind) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.refused[kind] {
		clear(l.refused)
	}
}

func (l *rateLimit) endsAt() time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.until
}

// spend takes the wait from now until a time out of the allowance, if it fits.
// added is the part of the wait that no other request has already accounted for.
func (l *rateLimit) spend(now, until time.Time) (added time.Duration, fits bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !until.After(l.spentUntil) {
		return 0, true
	}
	added = min(until.Sub(now), until.Sub(l.spentUntil))
	if l.spent+added > l.maxWait {
		return 0, false
	}
	l.spent += added
	l.spentUntil = until
	return added, true
}

// awaitRateLimit waits until no rate limit lasts, or fails at once if that would take too long.
func (p *progress) awaitRateLimit(ctx context.Context) error {
	c := p.client
	for {
		now := c.Now()
		until := c.limit.endsAt()
		wait := until.Sub(now)
		if wait <= 0 {
			return ctx.Err()
		}
		// The call's own total is bounded too, since other calls' successes renew the shared allowance.
		p.waited += wait
		if p.waited > c.settings.MaxWait {
			return c.waitTooLong(until, wait)
		}
		added, fits := c.limit.spend(now, until)
		if !fits {
			return c.waitTooLong(until, wait)
		}
		if added > 0 {
			c.logf(ctx, "GitHub's rate limit was reached; all requests wait %s", wait.Round(time.Second))
			c.noteRateLimitWait(ctx, added)
		}
		if err := c.sys.Clock.SleepUntil(ctx, until); err != nil {
			return err
		}
	}
}

func (c *Client) waitTooLong(until time.Time, wait time.Duration) error {
	return temporaryError(fmt.Sprintf(
		"GitHub's rate limit lasts until %s (%s from now), which takes the wait past %s (%s). "+
			"Run again then, or raise %[3]s",
		until.UTC().Format(time.RFC3339), wait.Round(time.Second), c.settings.nameOf("max_wait"), c.settings.MaxWait,
	))
}

// awaitPacing waits until write_interval allows another write.
func (c *Client) awaitPacing(ctx context.Context) error {
	now := c.Now()
	wait := c.pace.ReserveN(now, 1).DelayFrom(now)
	c.notePacingWait(ctx, wait)
	return c.sys.Clock.SleepUntil(ctx, now.Add(wait))
}

// serverTime returns the time of an answer on the server's clock, which the other times in its header are on.
func serverTime(header http.Header, now time.Time) time.Time {
	if date, err := http.ParseTime(header.Get("Date")); err == nil {
		return date
	}
	return now
}

// retryAfter returns the wait that the Retry-After header asks for, if there is one.
func retryAfter(header http.Header, now time.Time) (wait time.Duration, asked bool) {
	if seconds, err := strconv.ParseInt(header.Get("Retry-After"), 10, 32); err == nil {
		return max(time.Duration(seconds)*time.Second, time.Second), true
	}
	if at, err := http.ParseTime(header.Get("Retry-After")); err == nil {
		return max(at.Sub(serverTime(header, now)), time.Second), true
	}
	return 0, false
}

// limitWait says how long a refusal asks to wait, if it is a rate limit.
// earlier counts the refusals for a rate limit that this call has already met.
func limitWait(e *Error, now time.Time, earlier int) (wait time.Duration, limited bool) {
	if e.status != http.StatusForbidden && e.status != http.StatusTooManyRequests {
		return 0, false
	}
	if wait, asked := retryAfter(e.header, now); asked {
		return wait, true
	}
	exhausted := e.header.Get("X-RateLimit-Remaining") == "0"
	if reset, err := strconv.ParseInt(e.header.Get("X-RateLimit-Reset"), 10, 64); err == nil && exhausted {
		return max(time.Unix(reset, 0).Sub(serverTime(e.header, now)), 0) + time.Second, true
	}
	// Only its message tells a secondary limit without headers from a missing permission.
	if exhausted || e.status == http.StatusTooManyRequests || strings.Contains(strings.ToLower(e.cause), "rate limit") {
		return time.Minute << min(earlier, 10), true
	}
	return 0, false
}
