package github

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/group"
)

const (
	// refusalMemory keeps a thousand resources from each asking for a list that GitHub has just refused.
	refusalMemory = 30 * time.Second
	// lagWindow is how long a list may trail a write. After that, a list that disagrees with the write is believed.
	lagWindow = 5 * time.Second
)

// tick orders the starts of readings. A clock would not do: it can stand still between two events.
type tick int64

var ticks atomic.Int64

func nextTick() tick { return tick(ticks.Add(1)) }

// snapshot is one complete reading of a list. It is never changed.
type snapshot[T any] struct {
	value  T
	pages  int
	readAt time.Time
	begun  tick
	// isFirst is set if the list had not been read before.
	isFirst bool
}

// failedReading is a reading that ended in an error.
type failedReading struct {
	err      error
	begun    tick
	failedAt time.Time
}

// stillApplies reports whether a caller that accepts readings from a tick on gets this error without a new request.
func (f failedReading) stillApplies(now time.Time, since tick) bool {
	if api.Temporary(f.err) {
		return now.Sub(f.failedAt) < api.OutagePause
	}
	// What was missing then may have been created since.
	return f.err != nil && f.begun >= since && now.Sub(f.failedAt) < refusalMemory
}

// cached is a list that is fetched once, however many ask for it at the same time.
type cached[T any] struct {
	clock api.Clock
	load  func(context.Context) (value T, pages int, err error)

	// lock guards current and failure, and is held while loading. Unlike a mutex, waiting for it ends on Ctrl-C.
	lock    *semaphore.Weighted
	current *snapshot[T]
	failure failedReading
	// pages is the size of the last reading, or zero. It can be read without waiting for the lock.
	pages atomic.Int64
}

func newCached[T any](clock api.Clock, load func(context.Context) (T, int, error)) *cached[T] {
	return &cached[T]{clock: clock, load: load, lock: semaphore.NewWeighted(1)}
}

// get returns the list, however old.
func (c *cached[T]) get(ctx context.Context) (*snapshot[T], error) {
	return c.since(ctx, 0)
}

// fresh reads the list again.
func (c *cached[T]) fresh(ctx context.Context) (*snapshot[T], error) {
	return c.since(ctx, nextTick())
}

// since returns a reading that began no earlier than a tick. Callers that wait together share it.
func (c *cached[T]) since(ctx context.Context, earliest tick) (*snapshot[T], error) {
	if err := c.lock.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer c.lock.Release(1)
	if c.current != nil && c.current.begun >= earliest {
		return c.current, nil
	}
	if c.failure.stillApplies(c.clock.Now(), earliest) {
		return nil, c.failure.err
	}
	next := &snapshot[T]{readAt: c.clock.Now(), begun: nextTick(), isFirst: c.current == nil}
	var err error
	next.value, next.pages, err = c.load(ctx)
	if err != nil {
		// An interruption says nothing about the list.
		if ctx.Err() == nil {
			c.failure = failedReading{err: err, begun: next.begun, failedAt: c.clock.Now()}
		}
		return nil, err
	}
	c.current = next
	c.failure = failedReading{}
	c.pages.Store(int64(next.pages))
	return next, nil
}

// afterLag returns a reading that shows what was written at the given time, or
// else one that can be believed when it does not.
func (c *cached[T]) afterLag(ctx context.Context, written time.Time, shows func(T) bool) (*snapshot[T], error) {
	// The time may come from another machine's clock.
	if now := c.clock.Now(); written.After(now) {
		written = now
	}
	s, err := c.get(ctx)
	for err == nil && !shows(s.value) {
		mayLag := s.readAt.Before(written.Add(lagWindow))
		// A removal while the pages were read shifts an entry out of sight.
		mayHaveSkipped := s.pages > 1 && s.isFirst
		if !mayLag && !mayHaveSkipped {
			return s, nil
		}
		if mayLag {
			if err := c.clock.SleepUntil(ctx, s.readAt.Add(time.Second)); err != nil {
				return nil, err
			}
		}
		// Callers that saw the same reading share the next one.
		s, err = c.since(ctx, s.begun+1)
	}
	return s, err
}

// readUntil reads a list again, and goes on for as long as it may lag until it shows what has just been written.
func readUntil[T any](ctx context.Context, list *cached[T], shows func(T) bool) (T, error) {
	if _, err := list.fresh(ctx); err != nil {
		var zero T
		return zero, err
	}
	return valueOf(list.afterLag(ctx, list.clock.Now(), shows))
}

// expectation is something that a list should show because it was written at a certain time.
type expectation[T any] struct {
	written time.Time
	shows   func(T) bool
}

// meeting returns a reading that began no earlier than a tick, and is settled for each expectation.
func (c *cached[T]) meeting(ctx context.Context, earliest tick, expected []expectation[T]) (*snapshot[T], error) {
	s, err := c.since(ctx, earliest)
	if err != nil {
		return nil, err
	}
	for _, e := range expected {
		if s, err = c.afterLag(ctx, e.written, e.shows); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// valueOf unwraps a reading.
func valueOf[T any](s *snapshot[T], err error) (T, error) {
	if err != nil {
		var zero T
		return zero, err
	}
	return s.value, nil
}

// cachedByKey is a set of cached lists of one shape, each made on first use.
type cachedByKey[K comparable, T any] struct {
	clock api.Clock
	load  func(context.Context, K) (T, int, error)

	mu    sync.Mutex
	lists group.Cache[K, *cached[T]]
}

func newCachedByKey[K comparable, T any](
	clock api.Clock, load func(context.Context, K) (T, int, error),
) *cachedByKey[K, T] {
	return &cachedByKey[K, T]{clock: clock, load: load}
}

func (c *cachedByKey[K, T]) of(key K) *cached[T] {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.lists.Get(key, func() *cached[T] {
		return newCached(c.clock, func(ctx context.Context) (T, int, error) { return c.load(ctx, key) })
	})
}
