package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json"
	jsonv1 "github.com/go-json-experiment/json/v1"
	gogithub "github.com/google/go-github/v66/github"
)

// Sender makes one request with go-github.
type Sender[T any] func(ctx context.Context, gh *gogithub.Client) (T, *gogithub.Response, error)

// Call is one operation, which may take several attempts.
type Call[T any] struct {
	// Op completes the sentence "could not ...". Its words before the first quoted name or id tell
	// calls of one kind, which share what is known of rate limits and outages.
	Op string
	// Write is set for a call that changes the organization.
	Write bool
	// Names are the texts that Send puts into the path; see CheckName.
	Names []string
	// Prepare, if set, runs after every wait and just before each attempt, and can end the call as done.
	// maybeDone says that an earlier attempt failed and may have taken effect all the same.
	Prepare func(ctx context.Context, maybeDone bool) (done bool, err error)
	Send    Sender[T]
	// Valid reports whether an answer has all that the caller relies on. Nil expects 204 No Content.
	Valid func(T) bool

	// as replaces the usual credential, for an App's own calls.
	as credential
	// The rest is set by Query; see Question.
	graphQL     bool
	canShrink   bool
	mayWithhold func(path []string) bool
}

func (call Call[T]) accepts(value T, status int) bool {
	if call.Valid == nil {
		return status == http.StatusNoContent
	}
	return call.Valid(value)
}

// NoContent is the answer of a call that has none.
type NoContent struct{}

// WithoutAnswer adapts one of go-github's calls that returns no value.
func WithoutAnswer(send func(context.Context, *gogithub.Client) (*gogithub.Response, error)) Sender[NoContent] {
	return func(ctx context.Context, gh *gogithub.Client) (NoContent, *gogithub.Response, error) {
		resp, err := send(ctx, gh)
		return NoContent{}, resp, err
	}
}

// Get reads a path for which go-github has no faithful call.
func Get[T any](path string) Sender[T] {
	return func(ctx context.Context, gh *gogithub.Client) (value T, resp *gogithub.Response, err error) {
		req, err := gh.NewRequest(http.MethodGet, path, nil)
		if err != nil {
			return value, nil, err
		}
		if resp, err = gh.BareDo(ctx, req); err != nil {
			return value, resp, err
		}
		err = json.UnmarshalRead(resp.Body, &value, inOnePass)
		return value, resp, errors.Join(err, resp.Body.Close())
	}
}

// inOnePass reads as encoding/json does, which takes three times as long over a page of repositories.
var inOnePass = json.JoinOptions(jsonv1.DefaultOptionsV1(), jsonv1.ReportErrorsWithLegacySemantics(false))

// CheckName refuses text that would not stay one segment of a path. go-github escapes nothing,
// and a grant's DELETE that lost its last segment would remove all of a holder's roles.
func CheckName(name string) error {
	isNoSegment := name == "" || name == "." || name == ".."
	hasSpecialCharacter := strings.ContainsAny(name, `/\?#%`) || strings.ContainsFunc(name, unicode.IsControl)
	if isNoSegment || hasSpecialCharacter {
		return fmt.Errorf("%q cannot be part of a URL path", name)
	}
	return nil
}

// Do runs a call until it succeeds or cannot. Its value is zero on an error, and if Prepare ended it.
func Do[T any](ctx context.Context, c *Client, call Call[T]) (T, error) {
	var none T
	p := &progress{client: c, op: call.Op, credential: cmp.Or(call.as, c.credential), canShrink: call.canShrink}
	for _, name := range call.Names {
		if err := CheckName(name); err != nil {
			return none, p.failure(err)
		}
	}
	// The slot is taken first, so that readers in the queue also meet a limit that began meanwhile.
	// An App's own calls take none: they are made on behalf of a call that already holds one.
	if !call.Write && call.as == nil {
		if err := p.acquireSlot(ctx); err != nil {
			return none, p.failure(err)
		}
		defer p.releaseSlot()
	}
	var err error
	if p.inOutage, err = c.outages.check(kindOf(call.Op), c.Now()); err != nil {
		return none, p.failure(err)
	}
	for {
		done, err := call.await(ctx, p)
		if err != nil {
			return none, p.failure(err)
		}
		if done {
			return none, nil
		}
		token, err := p.credential.token(ctx)
		if err != nil {
			return none, p.failure(err)
		}
		value, e := attempt(ctx, c, call, token)
		if e == nil {
			p.noteAnswer()
			return value, nil
		}
		if e.fullRoute != nil {
			if err := p.awaitRoute(ctx, e.fullRoute); err != nil {
				return none, p.failure(err)
			}
			continue
		}
		if call.Write && e.uncertain {
			p.maybeDone = true
		}
		p.requestID = e.requestID
		e.op = call.Op
		e.credential = p.credential.source()
		e.uncertain = p.maybeDone
		e.scrub(token)
		if err := p.retry(ctx, e, token); err != nil {
			return none, err
		}
	}
}

// await does all the waiting of one attempt, and then prepares it.
func (call Call[T]) await(ctx context.Context, p *progress) (done bool, err error) {
	if err := p.awaitRateLimit(ctx); err != nil {
		return false, err
	}
	if call.Write {
		if err := p.client.awaitPacing(ctx); err != nil {
			return false, err
		}
	}
	if call.Prepare == nil {
		return false, nil
	}
	return call.Prepare(ctx, p.maybeDone)
}
