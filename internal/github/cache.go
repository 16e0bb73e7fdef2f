package github

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"terraform-provider-ghroles/internal/github/api"
)

const (
	// failureMemory keeps a thousand resources from each retrying a list that just failed.
	failureMemory = 30 * time.Second
	// lagWindow is how long a list may trail a write before its word is taken.
	lagWindow = 5 * time.Second
)

// tick orders the starts of readings. A clock would not do: it can stand still between two events.
type tick int64

var ticks atomic.Int64

func nextTick() tick { return tick(ticks.Add(1)) }

// snapshot is one whole reading of a list. It is never changed.
type snapshot[T any] struct {
	value  T
	pages  int
	readAt time.Time
	begun  tick
	// reading counts from 1.
	reading int
}

// cached is a list that is fetched once, however many ask at the same time.
type cached[T any] struct {
	clock api.Clock
	load  func(context.Context) (value T, pages int, err error)

	turn     api.Turn
	current  *snapshot[T]
	failure  error
	failedAt time.Time
	// pages is that of the last reading, for those who must not wait for the turn.
	pages atomic.Int64
}

func newCached[T any](clock api.Clock, load func(context.Context) (T, int, error)) *cached[T] {
	return &cached[T]{clock: clock, load: load, turn: make(api.Turn, 1)}
}

func (c *cached[T]) unless(ctx context.Context, outdated func(*snapshot[T]) bool) (*snapshot[T], error) {
	if err := c.turn.Take(ctx); err != nil {
		return nil, err
	}
	defer c.turn.Release()
	if c.current != nil && !outdated(c.current) {
		return c.current, nil
	}
	next := &snapshot[T]{readAt: c.clock.Now(), begun: nextTick(), reading: 1}
	if c.failure != nil && next.readAt.Sub(c.failedAt) < failureMemory {
		return nil, c.failure
	}
	var err error
	if next.value, next.pages, err = c.load(ctx); err != nil {
		if ctx.Err() == nil {
			c.failure, c.failedAt = err, c.clock.Now()
		}
		return nil, err
	}
	if c.current != nil {
		next.reading = c.current.reading + 1
	}
	c.current = next
	c.pages.Store(int64(next.pages))
	return next, nil
}

// get returns the list, however old.
func (c *cached[T]) get(ctx context.Context) (*snapshot[T], error) {
	return c.since(ctx, 0)
}

// since returns a reading that began after a tick. Callers that wait together share it.
func (c *cached[T]) since(ctx context.Context, t tick) (*snapshot[T], error) {
	return c.unless(ctx, func(s *snapshot[T]) bool { return s.begun < t })
}

// after returns a reading later than seen. Callers that saw the same one share it.
func (c *cached[T]) after(ctx context.Context, seen *snapshot[T]) (*snapshot[T], error) {
	return c.unless(ctx, func(s *snapshot[T]) bool { return s == seen })
}

// fresh reads the list again.
func (c *cached[T]) fresh(ctx context.Context) (*snapshot[T], error) {
	return c.since(ctx, nextTick())
}

// settled returns a reading that shows what was written at the given time, or
// else one that can be believed when it does not.
func (c *cached[T]) settled(ctx context.Context, written time.Time, shows func(T) bool) (*snapshot[T], error) {
	s, err := c.get(ctx)
	// The time may come from another machine's clock.
	if now := c.clock.Now(); written.After(now) {
		written = now
	}
	for err == nil && !shows(s.value) {
		switch {
		case s.readAt.Before(written.Add(lagWindow)):
			if err := c.clock.SleepUntil(ctx, s.readAt.Add(time.Second)); err != nil {
				return nil, err
			}
		case s.pages > 1 && s.reading == 1:
			// A removal while the pages were read shifts an entry out of sight.
		default:
			return s, nil
		}
		s, err = c.after(ctx, s)
	}
	return s, err
}

// valueOf unwraps a reading.
func valueOf[T any](s *snapshot[T], err error) (T, error) {
	if err != nil {
		var zero T
		return zero, err
	}
	return s.value, nil
}

// family is a set of cached lists of one shape, each made on first use.
type family[K comparable, T any] struct {
	clock api.Clock
	load  func(context.Context, K) (T, int, error)

	mu    sync.Mutex
	lists map[K]*cached[T]
}

func newFamily[K comparable, T any](clock api.Clock, load func(context.Context, K) (T, int, error)) *family[K, T] {
	return &family[K, T]{clock: clock, load: load, lists: map[K]*cached[T]{}}
}

func (f *family[K, T]) of(key K) *cached[T] {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.lists[key] == nil {
		f.lists[key] = newCached(f.clock, func(ctx context.Context) (T, int, error) { return f.load(ctx, key) })
	}
	return f.lists[key]
}
