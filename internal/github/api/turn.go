package api

import "context"

// Turn is a lock for as many as its capacity, whose wait ends with the context.
type Turn chan struct{}

// Take waits for a turn.
func (t Turn) Take(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Release ends a turn.
func (t Turn) Release() { <-t }
