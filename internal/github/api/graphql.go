package api

import (
	"context"
	"errors"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
	gogithub "github.com/google/go-github/v66/github"
	"github.com/shurcooL/githubv4"

	"terraform-provider-ghroles/internal/group"
)

// Variables are the variables of a query. The library takes their GraphQL types from their Go types.
type Variables = map[string]any

// Question is the GraphQL query that T describes. Op and Valid are as in Call.
type Question[T any] struct {
	Op        string
	Variables Variables
	Valid     func(T) bool
	// CanShrink says that the caller will ask for less if GitHub GaveUp, so that it is not retried as it is.
	CanShrink bool
	// MayWithhold, if set, reports whether the field at a path may be refused, and so null, without failing the query.
	// The caller must report that.
	MayWithhold func(path []string) bool
}

// Query asks a question over the same transport as every other call.
// An answer with errors is a failure, whatever data comes with it.
func Query[T any](ctx context.Context, c *Client, q Question[T]) (T, error) {
	return Do(ctx, c, Call[T]{
		Op: q.Op, Valid: q.Valid, graphQL: true, canShrink: q.CanShrink, mayWithhold: q.MayWithhold,
		Send: func(ctx context.Context, gh *gogithub.Client) (value T, _ *gogithub.Response, err error) {
			client := gh.Client()
			answer := &queryAnswer{transport: client.Transport}
			client.Transport = answer
			err = githubv4.NewEnterpriseClient(c.endpoint.GraphQL(), client).Query(ctx, &value, q.Variables)
			if err == nil && answer.Data != nil {
				err = json.Unmarshal(answer.Data, &value, asQueried)
			}
			if len(answer.Errors) > 0 {
				err = errors.New(answer.Errors[0].Message)
			}
			return value, nil, err
		},
	})
}

// asQueried matches names as GraphQL spells them. An answer has only what was asked, so no field may go unmatched.
var asQueried = json.JoinOptions(inOnePass, jsonv1.MatchCaseSensitiveDelimiter(false), json.RejectUnknownMembers(true))

// queryAnswer takes an answer from the transport, and leaves none to the library, whose decoder is several times slower.
type queryAnswer struct {
	Data      jsontext.Value
	Errors    []queryError
	transport http.RoundTripper
}

func (a *queryAnswer) RoundTrip(r *http.Request) (*http.Response, error) {
	resp, err := a.transport.RoundTrip(r)
	if err != nil || resp.StatusCode != http.StatusOK {
		return resp, err
	}
	if err := json.UnmarshalRead(resp.Body, a, inOnePass); err != nil {
		return nil, err
	}
	resp.Body = io.NopCloser(strings.NewReader("{}"))
	return resp, nil
}

// GaveUp reports whether GitHub stopped working on a query, which smaller pages may cure.
func GaveUp(err error) bool { return asError(err).gaveUp }

// queryError is one of the errors in an answer. The library hides their types and paths.
type queryError struct {
	Type, Message string
	// Path has the names of fields, and the numbers of positions in lists.
	Path []jsontext.Value
}

func queryErrors(body []byte) []queryError {
	var answer struct{ Errors []queryError }
	if json.Unmarshal(body, &answer, inOnePass) != nil {
		return nil
	}
	return answer.Errors
}

// timeoutMessage matches the ways in which GitHub words a timeout, which has no type.
var timeoutMessage = regexp.MustCompile(`(?i)time(d)? ?out|request in time|went wrong while executing`)

func (q queryError) isTooCostly() bool {
	_, hasOtherCause := graphQLStatuses[q.Type]
	exceedsLimit := q.Type == "RESOURCE_LIMITS_EXCEEDED" || q.Type == "MAX_NODE_LIMIT_EXCEEDED"
	return exceedsLimit || (!hasOtherCause && timeoutMessage.MatchString(q.Message))
}

// isRateLimit also goes by the message, because GitHub documents no type for a secondary limit.
func (q queryError) isRateLimit() bool {
	return strings.HasPrefix(q.Type, "RATE_LIMIT") || strings.Contains(strings.ToLower(q.Message), "rate limit")
}

// isWithheld reports whether the error is a refusal of a field that may be refused.
func (q queryError) isWithheld(mayWithhold func(path []string) bool) bool {
	if mayWithhold == nil || graphQLStatuses[q.Type] != http.StatusForbidden || len(q.Path) == 0 {
		return false
	}
	return mayWithhold(group.Map(q.Path, func(step jsontext.Value) string { return strings.Trim(string(step), `"`) }))
}

// withholdsOnly reports whether an answer has errors, and each is a refusal of a field that may be refused.
func withholdsOnly(body []byte, mayWithhold func(path []string) bool) bool {
	if mayWithhold == nil {
		return false
	}
	all := queryErrors(body)
	return len(all) > 0 && !slices.ContainsFunc(all, func(q queryError) bool { return !q.isWithheld(mayWithhold) })
}

// graphQLStatuses give the errors that come with status 200 the status that a REST route would have.
var graphQLStatuses = map[string]int{
	"FORBIDDEN":           http.StatusForbidden,
	"INSUFFICIENT_SCOPES": http.StatusForbidden,
	"NOT_FOUND":           http.StatusNotFound,
}

// describeGraphQL fills in why a query failed. GraphQL can say with status 200 what REST says with another.
func (e *Error) describeGraphQL(body []byte, mayWithhold func(path []string) bool) {
	if e.status != http.StatusOK {
		e.gaveUp = e.status == http.StatusBadGateway || e.status == http.StatusGatewayTimeout
		return
	}
	all := queryErrors(body)
	if len(all) > 0 {
		cause := chiefError(all, mayWithhold)
		e.cause = "GitHub's GraphQL API answered with an error: " + strings.TrimSpace(cause.Type+" "+cause.Message)
		e.hint = ""
		e.gaveUp = cause.isTooCostly()
		if status, known := graphQLStatuses[cause.Type]; known {
			e.status = status
		} else {
			e.transient = true
		}
	}
	exhausted := e.header.Get("X-RateLimit-Remaining") == "0"
	if exhausted || e.header.Get("Retry-After") != "" || slices.ContainsFunc(all, queryError.isRateLimit) {
		e.status = http.StatusTooManyRequests
	}
}

// chiefError picks the error that explains the failure. A query that was cut short can have others before it.
func chiefError(all []queryError, mayWithhold func(path []string) bool) queryError {
	if i := slices.IndexFunc(all, queryError.isTooCostly); i >= 0 {
		return all[i]
	}
	if i := slices.IndexFunc(all, func(q queryError) bool { return !q.isWithheld(mayWithhold) }); i >= 0 {
		return all[i]
	}
	return all[0]
}
