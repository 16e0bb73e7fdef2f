package api

import (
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
	op         string
	status     int
	header     http.Header
	cause      string
	hint       string
	needs      string
	credential string
	requestID  string
	// transient is set when the same request may succeed later.
	transient bool
	// uncertain is set when a write may have taken effect all the same.
	uncertain bool
	// inner is the cause, if that was not an answer.
	inner error
}

func (e *Error) Unwrap() error { return e.inner }

func (e *Error) Error() string {
	parts := []string{fmt.Sprintf("could not %s: %s.", e.op, strings.TrimSuffix(e.cause, "."))}
	if e.hint != "" {
		parts = append(parts, e.hint)
	}
	if e.needs != "" {
		parts = append(parts, e.needs)
	}
	parts = append(parts, "Credentials: "+e.credential+".")
	if e.requestID != "" {
		parts = append(parts, "Request id: "+e.requestID+".")
	}
	return strings.Join(parts, " ")
}

// Uncertain reports whether err is a write that may have taken effect although it failed.
func Uncertain(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.uncertain
}

// Denied reports whether GitHub refused or hid what was asked for, as it does for a weak token.
func Denied(err error) bool { return HasStatus(err, http.StatusForbidden, http.StatusNotFound) }

// HasStatus reports whether err is an answer with one of the statuses.
func HasStatus(err error, statuses ...int) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && slices.Contains(statuses, e.status)
}

// Explain replaces the hint of an error that has one of the statuses.
func Explain(err error, hint string, statuses ...int) error {
	e, ok := errors.AsType[*Error](err)
	if !ok || !slices.Contains(statuses, e.status) {
		return err
	}
	explained := *e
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
		e.hint = "GitHub also answers so when the credentials or the organization's plan lack access; check those and the organization's name."
		e.needs = needs(resp)
	case http.StatusForbidden:
		e.needs = needs(resp)
	}
}

func messages(err error) []string {
	if e, ok := errors.AsType[*gogithub.ErrorResponse](err); ok {
		all := []string{e.Message}
		for _, detail := range e.Errors {
			if detail.Message == "" {
				detail.Message = strings.TrimSpace(detail.Field + " " + detail.Code)
			}
			all = append(all, detail.Message)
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

// scrub makes the server's words safe to print: no token, no control characters, no flood.
func (e *Error) scrub(token string) {
	for _, field := range []*string{&e.cause, &e.needs, &e.requestID} {
		text := []rune(strings.Map(func(r rune) rune {
			if unicode.IsPrint(r) {
				return r
			}
			return ' '
		}, strings.ReplaceAll(*field, token, "[redacted]")))
		*field = string(text[:min(len(text), 1000)])
	}
}
