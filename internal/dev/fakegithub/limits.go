package fakegithub

import (
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/vektah/gqlparser/v2/ast"
)

// GitHub's secondary rate limits.
const (
	restPointsPerMinute    = 900
	graphQLPointsPerMinute = 2000
	pointsPerWrite         = 5
	maxConcurrentRequests  = 100
)

// EnforceRateLimits makes the server refuse what GitHub's secondary rate limits refuse, except for the limits on
// content creation and on CPU time. It forgets the requests so far.
func (s *Server) EnforceRateLimits() {
	defer s.peek()()
	s.points = map[string][]time.Time{}
}

// overRateLimit counts a request against its route, unless that would pass a limit.
func (s *Server) overRateLimit(r *http.Request) bool {
	if s.points == nil {
		return false
	}
	allowed := restPointsPerMinute
	cost := 1
	if r.URL.Path == GraphQLPath {
		allowed = graphQLPointsPerMinute
	} else if r.Method != http.MethodGet {
		cost = pointsPerWrite
	}
	now := s.now()
	recent := filter(s.points[r.Pattern], func(at time.Time) bool { return now.Sub(at) < time.Minute })
	if len(recent)+cost > allowed || s.inFlight.Reads+s.inFlight.Writes > maxConcurrentRequests {
		return true
	}
	s.points[r.Pattern] = append(recent, slices.Repeat([]time.Time{now}, cost)...)
	return false
}

// QueryLimit says when GraphQL gives up on a query, with status 200, and in which words.
type QueryLimit struct {
	// Nodes is the most nodes that a query may ask for.
	Nodes int
	// TimesOut answers with the message of a timeout, which has no type, in place of RESOURCE_LIMITS_EXCEEDED.
	TimesOut bool
}

// reportedQueryLimit refuses 50 teams of 30 members, as GitHub did for another client.
var reportedQueryLimit = QueryLimit{Nodes: 1500}

// LimitQueries changes when GraphQL gives up.
func (s *Server) LimitQueries(limit QueryLimit) {
	defer s.peek()()
	s.queryLimit = limit
}

// answer returns what GraphQL says to a query that is over the limit.
func (l QueryLimit) answer() reply {
	fault := object(field("type", "RESOURCE_LIMITS_EXCEEDED"), field("message", "Resource limits were exceeded."))
	if l.TimesOut {
		fault = object(field("message", "Something went wrong. This may be the result of a timeout."))
	}
	return ok(object(field("data", null), members(`"errors":[`+string(fault)+`]`)))
}

// nodesAskedFor returns how many nodes the answer would have if every page were full.
func (q *query) nodesAskedFor(selections ast.SelectionSet) (nodes int) {
	for _, selection := range selections {
		if fragment, isFragment := selection.(*ast.InlineFragment); isFragment {
			nodes += q.nodesAskedFor(fragment.SelectionSet)
		}
		f, isField := selection.(*ast.Field)
		if !isField || !q.includes(f) {
			continue
		}
		below := q.nodesAskedFor(f.SelectionSet)
		if size, err := strconv.Atoi(q.argumentsOf(f)["first"]); err == nil {
			below = size * (1 + below)
		}
		if ids := q.argumentsOf(f).list("ids"); ids != nil {
			below = len(ids) * (1 + below)
		}
		nodes += below
	}
	return nodes
}
