package github

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	gogithub "github.com/google/go-github/v66/github"
	"golang.org/x/time/rate"
)

// writeGrace is how long a write in flight may outlive Ctrl-C, so that state records its result.
const writeGrace = 5 * time.Second

// api sends requests: authenticated, paced, retried and checked.
type api struct {
	sys        System
	endpoint   Endpoint
	http       *http.Client
	credential credential
	userAgent  string
	maxRetries int
	maxWait    time.Duration

	gate  gate
	pace  *rate.Limiter
	reads turn
	// serverVersion is what GitHub Enterprise Server last said of itself.
	serverVersion atomic.Pointer[string]
}

func newAPI(endpoint Endpoint, s Settings, sys System) (*api, error) {
	client, err := newHTTPClient(sys)
	if err != nil {
		return nil, err
	}
	if sys.Log == nil {
		sys.Log = func(context.Context, string) {}
	}
	return &api{
		sys: sys, endpoint: endpoint, http: client, userAgent: "terraform-provider-ghroles/" + s.Version,
		maxRetries: s.MaxRetries, maxWait: s.MaxWait,
		pace: rate.NewLimiter(rate.Every(s.WriteInterval), writeBurst), reads: make(turn, maxReadsInFlight),
	}, nil
}

func (a *api) now() time.Time { return a.sys.Clock.Now() }

// call is one operation, which may take several attempts.
type call struct {
	// op completes the sentence "could not ...".
	op string
	// method is GET when empty.
	method string
	path   []string
	// locate, if set, gives the path anew after every wait. No path means nothing is left to do.
	locate func(ctx context.Context, maybeDone bool) ([]string, error)
	query  url.Values
	body   *wireRoleChange
	// as replaces the usual credential, for an App's own calls.
	as credential
	// into points to where the JSON answer goes; nil expects 204 No Content.
	into any
	// whole reports whether the decoded answer has what it must, unless that can tell by itself.
	whole func() bool
}

func (c call) arrivedWhole() bool {
	if c.whole != nil {
		return c.whole()
	}
	answer, ok := c.into.(checkable)
	return ok && answer.whole()
}

func (c call) isWrite() bool { return c.method != http.MethodGet && c.as == nil }

// do runs a call until it succeeds or cannot. It returns no response if locate found nothing to do.
func (a *api) do(ctx context.Context, c call) (*gogithub.Response, error) {
	if c.method == "" {
		c.method = http.MethodGet
	}
	cred := a.credential
	if c.as != nil {
		cred = c.as
	}
	var (
		retries, limits    int
		waited             time.Duration
		renewed, maybeDone bool
		requestID          string
	)
	fail := func(err error) (*gogithub.Response, error) {
		e := Error{op: c.op, cause: err.Error(), credential: cred.source(), requestID: requestID}
		if inner, ok := errors.AsType[*Error](err); ok {
			// The status belongs to a supporting call, and must not be read as this one's.
			e = *inner
			e.op, e.status = inner.op+" in order to "+c.op, 0
		}
		e.uncertain = maybeDone
		return nil, &e
	}
	// The slot is taken first, so that readers in the queue also meet a limit that began meanwhile.
	if c.method == http.MethodGet && c.as == nil {
		if err := a.reads.take(ctx); err != nil {
			return fail(err)
		}
		defer a.reads.release()
	}
	for {
		path, token, err := a.prepare(ctx, c, cred, &waited, maybeDone)
		if err != nil {
			return fail(err)
		}
		if path == "" {
			return nil, nil
		}
		resp, e := a.attempt(ctx, c, path, token)
		if e == nil {
			return resp, nil
		}
		e.op, e.credential = c.op, cred.source()
		e.scrub(token)
		maybeDone = maybeDone || e.uncertain && c.isWrite()
		e.uncertain, requestID = maybeDone, e.requestID
		if resp != nil {
			if wait, limited := limitWait(e, resp.Header, a.now(), limits); limited {
				limits++
				if a.gate.closeUntil(a.now().Add(wait)) && waited+wait <= a.maxWait {
					a.sys.Log(ctx, fmt.Sprintf("GitHub's rate limit was reached; all requests wait %s", wait))
				}
				continue
			}
		}
		if e.status == http.StatusUnauthorized && !renewed && cred.discard(ctx, token) {
			renewed = true
			continue
		}
		if !e.transient || retries >= a.maxRetries {
			return nil, e
		}
		wait := backoff(retries)
		retries++
		a.sys.Log(ctx, fmt.Sprintf("retry %d of %d in %s: %v", retries, a.maxRetries, wait.Round(time.Millisecond), e))
		if err := a.sys.Clock.SleepUntil(ctx, a.now().Add(wait)); err != nil {
			return fail(err)
		}
	}
}

// prepare does an attempt's waiting, and then finds its path and token.
func (a *api) prepare(ctx context.Context, c call, cred credential, waited *time.Duration, maybeDone bool) (path, token string, err error) {
	if err := a.awaitGate(ctx, waited); err != nil {
		return "", "", err
	}
	if c.isWrite() {
		if err := a.awaitWriteSlot(ctx); err != nil {
			return "", "", err
		}
	}
	if c.locate != nil {
		if c.path, err = c.locate(ctx, maybeDone); err != nil || c.path == nil {
			return "", "", err
		}
	}
	if path, err = joinPath(c.path); err != nil {
		return "", "", err
	}
	if len(c.query) > 0 {
		path += "?" + c.query.Encode()
	}
	token, err = cred.token(ctx)
	return path, token, err
}

// backoff doubles from a second up to 32, and picks from the upper half so that workers spread out.
func backoff(retries int) time.Duration {
	ceiling := time.Second << min(retries, 5)
	return ceiling/2 + rand.N(ceiling/2)
}

func (a *api) attempt(ctx context.Context, c call, path, token string) (*gogithub.Response, *Error) {
	if c.isWrite() {
		var release context.CancelFunc
		ctx, release = withGrace(ctx)
		defer release()
	}
	ctx, cancel := context.WithTimeout(ctx, a.sys.RequestTimeout)
	defer cancel()

	// A client of its own for each attempt: go-github answers from its memory of earlier rate limits.
	client := gogithub.NewClient(a.http)
	client.BaseURL, client.UserAgent = a.endpoint.API, a.userAgent
	req, err := client.NewRequest(c.method, path, nil)
	if c.body != nil {
		req, err = client.NewRequest(c.method, path, c.body)
	}
	if err != nil {
		return nil, &Error{cause: err.Error()}
	}
	req.Header.Set("Authorization", "Bearer "+token)
	resp, err := client.BareDo(ctx, req)
	if resp == nil {
		return nil, a.connectionError(err)
	}
	defer func() { _ = resp.Body.Close() }()
	if a.sys.Progress != nil {
		a.sys.Progress()
	}
	if version := resp.Header.Get("X-GitHub-Enterprise-Version"); version != "" {
		a.serverVersion.Store(&version)
	}
	e := &Error{}
	if err != nil {
		e.describeRefusal(resp.Response, err)
		e.transient = resp.StatusCode >= http.StatusInternalServerError
		e.uncertain = e.transient || resp.StatusCode == http.StatusAccepted
	} else if e = a.readAnswer(c, resp.Response); e == nil {
		return resp, nil
	}
	e.status, e.requestID = resp.StatusCode, resp.Header.Get("X-GitHub-Request-Id")
	return resp, e
}

// readAnswer decodes by itself because go-github takes an empty 200 for success.
func (a *api) readAnswer(c call, resp *http.Response) *Error {
	body, err := io.ReadAll(resp.Body)
	if err != nil {
		return a.connectionError(err)
	}
	if c.into == nil && resp.StatusCode == http.StatusNoContent ||
		c.into != nil && json.Unmarshal(body, c.into) == nil && c.arrivedWhole() {
		return nil
	}
	got := "an answer that is incomplete or not the expected JSON"
	switch text := strings.TrimSpace(string(body[:min(len(body), 64)])); {
	case len(body) == 0:
		got = "an empty body"
	case strings.HasPrefix(text, "<"):
		got = "an HTML page"
	}
	return &Error{
		cause:     fmt.Sprintf("the server answered %d with %s", resp.StatusCode, got),
		hint:      "Check base_url, and that no proxy or sign-in page stands in front of the API.",
		uncertain: true,
	}
}

func (a *api) connectionError(err error) *Error {
	// A url.Error quotes the URL, which after a redirect is not ours to print.
	if inner, ok := errors.AsType[*url.Error](err); ok {
		err = inner.Err
	}
	e := &Error{cause: fmt.Sprintf("the connection to %s failed: %v", a.endpoint.API.Host, err), uncertain: true}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case untrusted:
		e.hint, e.uncertain = "If the server has a private certificate authority, name it in SSL_CERT_FILE.", false
	case tooLarge:
		e.cause = fmt.Sprintf("the answer is larger than the limit of %d MiB", maxResponseBytes>>20)
	case errors.Is(err, errRedirect):
		e.cause, e.uncertain = err.Error(), false
	case errors.Is(err, context.Canceled):
		e.cause = "interrupted"
	case errors.Is(err, context.DeadlineExceeded):
		e.cause, e.transient = fmt.Sprintf("no answer from %s within %s", a.endpoint.API.Host, a.sys.RequestTimeout), true
	default:
		e.transient = true
	}
	return e
}

// withGrace returns a context that ends writeGrace after ctx does.
func withGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	graced, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(writeGrace, cancel) })
	return graced, func() {
		stop()
		cancel()
	}
}

func formatID(id int64) string { return strconv.FormatInt(id, 10) }
