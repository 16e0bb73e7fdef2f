package api

import (
	"context"
	"errors"
	"math/rand/v2"
	"net/http"
	"time"
)

// progress is what one call has been through so far.
type progress struct {
	client     *Client
	op         string
	credential credential
	// canShrink is as in Question.
	canShrink bool
	// holdsSlot is set while the call counts among the reads in flight.
	holdsSlot bool

	// retries counts the attempts after a 5xx, a broken connection or a timeout.
	retries int
	// inOutage is set if an earlier call had already taken all its retries when this one began.
	inOutage bool
	// limits counts the refusals for a rate limit, and waited is how long they held this call up.
	limits int
	waited time.Duration
	// refusedTokens counts the answers with status 401.
	refusedTokens int
	// maybeDone is set once a write may have taken effect although it failed.
	maybeDone bool
	requestID string
}

// failure turns an error from between attempts into the call's own.
func (p *progress) failure(err error) error {
	_, temporary := errors.AsType[temporaryError](err)
	e := Error{
		op:         p.op,
		cause:      err.Error(),
		credential: p.credential.source(),
		requestID:  p.requestID,
		transient:  temporary,
		inner:      err,
	}
	if supporting, ok := errors.AsType[*Error](err); ok {
		e = *supporting
		e.op = supporting.op + " in order to " + p.op
		// The status belongs to the supporting call, and must not be read as this one's.
		e.status = 0
	}
	e.uncertain = p.maybeDone
	return &e
}

// noteAnswer tells the client that this kind of request gets through, which ends a rate limit or an outage.
func (p *progress) noteAnswer() {
	p.client.limit.noteAnswer(kindOf(p.op))
	p.client.outages.noteAnswer(kindOf(p.op))
}

// retry readies another attempt after a failed one, or returns the error that ends the call.
func (p *progress) retry(ctx context.Context, e *Error, token string) error {
	c := p.client
	wait, limited := limitWait(e, c.Now(), p.limits)
	if limited {
		p.limits++
		c.limit.noteRefusal(kindOf(p.op), c.Now(), wait)
	}
	// The same query would most likely be too costly again.
	if e.gaveUp && p.canShrink {
		if c.sys.Shrinking != nil {
			c.sys.Shrinking(p.op)
		}
		return e
	}
	if limited {
		return nil
	}
	if e.transient {
		return p.backOff(ctx, e)
	}
	if e.status != 0 && e.status < http.StatusInternalServerError {
		p.noteAnswer()
	}
	if e.status == http.StatusUnauthorized {
		p.refusedTokens++
		if p.credential.discard(ctx, token, p.refusedTokens) {
			return nil
		}
	}
	return e
}

// backOff waits before the retry of a transient failure, or returns that failure if no retry is left.
func (p *progress) backOff(ctx context.Context, e *Error) error {
	c := p.client
	retryLeft := p.retries < c.settings.MaxRetries
	if !retryLeft || p.inOutage {
		pausing := c.outages.noteFailure(e, c.Now())
		e.inOutage = retryLeft || pausing
		if retryLeft {
			e.hint = "It was not retried, because an earlier request had just failed all its retries."
		}
		return e
	}
	wait := backoff(p.retries)
	p.retries++
	c.logf(ctx, "retry %d of %d in %s: %v", p.retries, c.settings.MaxRetries, wait.Round(time.Millisecond), e)
	if err := c.sys.Clock.SleepUntil(ctx, c.Now().Add(wait)); err != nil {
		return p.failure(err)
	}
	return nil
}

// backoff doubles from a second up to 32, and picks from the upper half so that workers spread out.
func backoff(retries int) time.Duration {
	ceiling := time.Second << min(retries, 5)
	return ceiling/2 + rand.N(ceiling/2)
}
