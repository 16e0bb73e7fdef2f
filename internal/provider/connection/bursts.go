package connection

import (
	"context"
	"sync"
	"time"

	"terraform-provider-ghroles/internal/github"
)

const (
	// fullBatch is how many calls Terraform makes at once by default.
	fullBatch = 10
	// gathering is how long a batch waits for one more call.
	gathering = 100 * time.Millisecond
	// pause is the silence that ends a burst. integrations/github waits twice as long after each of its writes.
	pause = 500 * time.Millisecond
)

// bursts shares readings among the calls of a process that cannot tell whether it plans or applies.
//
// In an apply, any call may follow another provider's write, and needs a reading of its own. A plan that refreshes
// nothing makes the same calls, by the thousand, and one reading should serve them all. What tells the two apart is
// that an apply soon changes something or waits for another provider. So the first calls after a pause get a reading
// that begins after they came. Once a full batch has come, the calls that follow without a pause share its reading.
type bursts struct {
	mu sync.Mutex
	// lastActive is when a call last came or ended.
	lastActive time.Time
	// calls counts the calls of the present burst.
	calls int
	// last is the latest batch.
	last *batch
}

// batch is calls that came together, and that wait for each other so as to share their readings.
type batch struct {
	timer *time.Timer
	// closed is closed once moment is set. No call that comes later is before that moment.
	closed chan struct{}
	moment github.Moment
}

func (b *batch) isOpen() bool {
	select {
	case <-b.closed:
		return false
	default:
		return true
	}
}

// join returns the moment after which a reading must begin to answer a call. The call lasts until ctx ends.
func (b *bursts) join(ctx context.Context) github.Moment {
	joined := b.admit()
	b.noteEnd(ctx)
	<-joined.closed
	return joined.moment
}

// noteEnd counts the end of a call as activity, so that the time which it took is no pause.
func (b *bursts) noteEnd(ctx context.Context) {
	context.AfterFunc(ctx, func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.lastActive = time.Now()
	})
}

// admit returns the batch whose readings a new call shares.
func (b *bursts) admit() *batch {
	b.mu.Lock()
	defer b.mu.Unlock()
	if time.Since(b.lastActive) > pause {
		b.calls = 0
	}
	b.lastActive = time.Now()
	b.calls++
	if b.calls > fullBatch {
		return b.last
	}

	if b.last != nil && b.last.isOpen() {
		b.last.timer.Reset(gathering)
	} else {
		b.last = b.newBatch()
	}
	if b.calls == fullBatch {
		b.close(b.last)
	}
	return b.last
}

func (b *bursts) newBatch() *batch {
	next := &batch{closed: make(chan struct{})}
	next.timer = time.AfterFunc(gathering, func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.close(next)
	})
	return next
}

// close lets a batch's calls go on. The caller holds the lock.
func (b *bursts) close(gathered *batch) {
	if gathered.isOpen() {
		gathered.moment = github.ThisMoment()
		gathered.moment.ManyNames = b.calls >= fullBatch
		close(gathered.closed)
	}
}
