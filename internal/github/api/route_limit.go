package api

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"terraform-provider-ghroles/internal/group"
)

// GitHub's secondary rate limit allows each route so many points a minute. A read or a query costs one.
const (
	restPointsPerMinute    = 900
	graphQLPointsPerMinute = 2000
	pointsPerWrite         = 5
)

// errRouteFull stops an attempt whose request would take its route over the limit. Nothing was sent.
var errRouteFull = errors.New("the route has no points left")

// namesAfter says how many names follow a word in a path.
var namesAfter = map[string]int{"orgs": 1, "teams": 1, "users": 1, "memberships": 1, "repos": 2}

// routeOf returns a path with "*" for each name and id, such as /orgs/*/teams/*/repos.
func routeOf(path string) string {
	segments := strings.Split(path, "/")
	names := 0
	for i, segment := range segments {
		isID := segment != "" && strings.Trim(segment, "0123456789") == ""
		if names > 0 || isID {
			segments[i] = "*"
			names = max(names-1, 0)
		} else {
			names = namesAfter[segment]
		}
	}
	return strings.Join(segments, "/")
}

// routeLimits holds the limit of each route that has been used.
type routeLimits struct {
	mu      sync.Mutex
	byRoute group.Cache[string, *routeLimit]
}

func (ls *routeLimits) of(r *http.Request) *routeLimit {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	route := routeOf(r.URL.Path)
	return ls.byRoute.Get(route, func() *routeLimit {
		limit := &routeLimit{perMinute: restPointsPerMinute, queue: semaphore.NewWeighted(1)}
		if strings.HasSuffix(route, "/graphql") {
			limit.perMinute = graphQLPointsPerMinute
		}
		return limit
	})
}

// routeLimit counts the points that one route has used in the last minute. A token bucket would not do: it either
// slows a burst that is within the limit, or lets twice the limit through in the first minute.
type routeLimit struct {
	perMinute int
	// queue lets one waiting read at a time watch for a free point.
	queue *semaphore.Weighted

	mu       sync.Mutex
	inFlight int
	// expiries has the time at which each used point is free again, in order. That is a minute after the answer,
	// because GitHub may have counted the request at any moment until then.
	expiries []time.Time
}

// begin takes the points for a request, and reports whether it may be sent.
// A write is counted and never held back here, because write_interval decides its pace.
func (l *routeLimit) begin(now time.Time, write bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(l.expiries) > 0 && !l.expiries[0].After(now) {
		l.expiries = l.expiries[1:]
	}
	if !write && l.inFlight+len(l.expiries) >= l.perMinute {
		return false
	}
	l.inFlight += pointsOf(write)
	return true
}

// end starts the minute of a request that begin let through.
func (l *routeLimit) end(now time.Time, write bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for range pointsOf(write) {
		l.inFlight--
		l.expiries = append(l.expiries, now.Add(time.Minute))
	}
}

func pointsOf(write bool) int {
	if write {
		return pointsPerWrite
	}
	return 1
}

// freeAt returns when the route has a point for another read, which may be in the past.
func (l *routeLimit) freeAt() time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	excess := l.inFlight + len(l.expiries) - l.perMinute
	if excess < 0 {
		return time.Time{}
	}
	return l.expiries[excess]
}

// awaitRoute waits until a full route has a point again. The call gives up its slot meanwhile, so that reads on other
// routes go on.
func (p *progress) awaitRoute(ctx context.Context, route *routeLimit) error {
	c := p.client
	neededSlot := p.holdsSlot
	p.releaseSlot()
	if err := route.queue.Acquire(ctx, 1); err != nil {
		return err
	}
	defer route.queue.Release(1)
	if until := route.freeAt(); until.After(c.Now()) {
		c.noteRouteWait(ctx, until.Sub(c.Now()))
		if err := c.sys.Clock.SleepUntil(ctx, until); err != nil {
			return err
		}
	}
	if !neededSlot {
		return nil
	}
	return p.acquireSlot(ctx)
}

// acquireSlot makes the call one of the reads in flight.
func (p *progress) acquireSlot(ctx context.Context) error {
	err := p.client.reads.Acquire(ctx, 1)
	p.holdsSlot = err == nil
	return err
}

func (p *progress) releaseSlot() {
	if p.holdsSlot {
		p.client.reads.Release(1)
		p.holdsSlot = false
	}
}
