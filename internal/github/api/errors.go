package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"unicode"

	gogithub "github.com/google/go-github/v66/github"
)

// Error is a failed API call.
type Error struct {
	op     string
	status int
	header http.Header
	cause  string
	hint   string
	// missingAccess says which permission, scope or authorization the credentials may lack.
	missingAccess string
	credential    string
	requestID     string
	// transient is set when the same request may succeed later.
	transient bool
	// timedOut is set when the server did not answer in time.
	timedOut bool
	// gaveUp is set when GitHub stopped working on a query because it was too costly.
	gaveUp bool
	// fullRoute is set when the request was not sent, because its route has used its points for this minute.
	fullRoute *routeLimit
	// inOutage is set when other calls had just failed in the same way.
	inOutage bool
	// uncertain is set when a write may have taken effect all the same.
	uncertain bool
	// inner is the cause, if that was not an answer.
	inner error
}

// temporaryError is a reason not to send a request now that will pass: a rate limit or an outage.
type temporaryError string

func (e temporaryError) Error() string { return string(e) }

func (e *Error) Unwrap() error { return e.inner }

func (e *Error) Error() string {
	parts := []string{fmt.Sprintf("could not %s: %s.", e.op, strings.TrimSuffix(e.cause, "."))}
	if e.hint != "" {
		parts = append(parts, e.hint)
	}
	if e.missingAccess != "" {
		parts = append(parts, e.missingAccess)
	}
	parts = append(parts, "Credentials: "+e.credential+".")
	if e.requestID != "" {
		parts = append(parts, "Request id: "+e.requestID+".")
	}
	return strings.Join(parts, " ")
}

// asError returns the failed call in err, or the zero value if there is none.
func asError(err error) Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return *e
	}
	return Error{}
}

// Uncertain reports whether err is a write that may have taken effect although it failed.
func Uncertain(err error) bool { return asError(err).uncertain }

// Temporary reports whether the same call may succeed later: err is an outage or a rate limit.
func Temporary(err error) bool { return asError(err).transient }

// InOutage reports whether err is one more failure in an outage that an earlier call has already waited for.
func InOutage(err error) bool { return asError(err).inOutage }

// Denied reports whether GitHub refused or hid what was asked for, as it does for a weak token.
func Denied(err error) bool { return HasStatus(err, http.StatusForbidden, http.StatusNotFound) }

// HasStatus reports whether err is an answer with one of the statuses.
func HasStatus(err error, statuses ...int) bool {
	return slices.Contains(statuses, asError(err).status)
}

// Explain replaces the hint of an error that has one of the statuses.
func Explain(err error, hint string, statuses ...int) error {
	if !HasStatus(err, statuses...) {
		return err
	}
	explained := asError(err)
	explained.hint = hint
	return &explained
}

// describeRefusal fills in what GitHub said in an answer that is not a success.
func (e *Error) describeRefusal(resp *http.Response) {
	said := []string{fmt.Sprintf("GitHub answered %d %s", resp.StatusCode, http.StatusText(resp.StatusCode))}
	for _, message := range messages(gogithub.CheckResponse(resp)) {
		if message != "" && message != http.StatusText(resp.StatusCode) {
			said = append(said, message)
		}
	}
	e.cause = strings.Join(said, ": ")
	switch resp.StatusCode {
	case http.StatusUnauthorized:
		e.hint = "The credentials are wrong, expired, or for another host."
	case http.StatusNotFound:
		e.hint = "GitHub also answers so when the credentials or the organization's plan lack access; " +
			"check those and the organization's name."
		e.missingAccess = describeMissingAccess(resp)
	case http.StatusForbidden:
		e.missingAccess = describeMissingAccess(resp)
	}
}

// messages returns the texts in the body of a refusal.
func messages(err error) []string {
	if e, ok := errors.AsType[*gogithub.ErrorResponse](err); ok {
		all := []string{e.Message}
		for _, detail := range e.Errors {
			all = append(all, cmp.Or(detail.Message, strings.TrimSpace(detail.Field+" "+detail.Code)))
		}
		return all
	}
	if e, ok := errors.AsType[*gogithub.RateLimitError](err); ok {
		return []string{e.Message}
	}
	if e, ok := errors.AsType[*gogithub.AbuseRateLimitError](err); ok {
		return []string{e.Message}
	}
	return nil
}

func printable(r rune) rune {
	if unicode.IsPrint(r) {
		return r
	}
	return ' '
}

// scrub makes the server's words safe to print: no token, no control characters, no flood.
func (e *Error) scrub(token string) {
	for _, field := range []*string{&e.cause, &e.missingAccess, &e.requestID} {
		text := []rune(strings.Map(printable, strings.ReplaceAll(*field, token, "[redacted]")))
		*field = string(text[:min(len(text), 1000)])
	}
}
