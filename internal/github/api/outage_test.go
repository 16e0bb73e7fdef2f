package api_test

import (
	"context"
	"fmt"
	"net/http"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// granter gives one role to the users p0, p1 and so on, as the resources of one apply do.
type granter struct {
	*GitHub
	live *github.View
}

func newGranter(t *testing.T, g *GitHub, sys api.System) granter {
	for i := range 200 {
		g.Org.AddMembers(fmt.Sprint("p", i))
	}
	return granter{GitHub: g, live: connect(t, sys)}
}

// grant returns the errors of the grants to the users numbered from first up to end.
func (g granter) grant(ctx context.Context, first, end int) (failures []error) {
	role := rbac.Role{ID: g.Org.Role("all_repo_read").ID, Name: "all_repo_read"}
	for i := first; i < end; i++ {
		login := fmt.Sprint("p", i)
		to := org.Account{Kind: org.User, ID: g.Org.HolderID("user:" + login), Name: login}
		if err := g.live.Grant(ctx, role, github.Recipient{Account: to}); err != nil {
			failures = append(failures, err)
		}
	}
	return failures
}

// limitFor returns a rate limit that refuses matching requests a number of times, and asks for a wait of seconds.
func limitFor(match string, seconds, times int) fault {
	return fault{Match: match, Status: 429, Header: http.Header{"Retry-After": {fmt.Sprint(seconds)}}, Times: times}
}

func TestOneOutageIsWaitedOutOnceAndThenForgotten(t *testing.T) {
	for _, c := range []struct {
		name     string
		fault    fault
		longest  time.Duration
		requests int
		says     string
	}{
		{
			name: "limit on writes", fault: limitFor("PUT", 60, 0),
			longest: 5 * time.Minute, requests: 12, says: "max_wait",
		},
		{
			name: "limit on reads", fault: limitFor("GET", 60, 0),
			longest: 5 * time.Minute, requests: 6, says: "max_wait",
		},
		{
			name: "5xx on writes", fault: fault{Match: "PUT", Status: 500},
			longest: 20 * time.Second, requests: 43, says: "500",
		},
		{
			name: "5xx on all", fault: fault{Status: 503},
			longest: 15 * time.Second, requests: 14, says: "503",
		},
		{
			name: "broken connections", fault: fault{Drop: true},
			longest: 15 * time.Second, requests: 14, says: "connection",
		},
		{
			name: "timeouts", fault: fault{Hang: true},
			longest: 15 * time.Second, requests: 7, says: "no answer",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := start(t)
			sys := g.System()
			if c.fault.Hang {
				sys.RequestTimeout = 500 * time.Millisecond
			}
			apply := newGranter(t, g, sys)
			c.fault.Times = fakegithub.Always
			g.Inject(c.fault)
			began := g.Clock.Now()

			failures := apply.grant(t.Context(), 0, 200)
			if len(failures) != 200 {
				t.Fatalf("%d grants failed, want all", len(failures))
			}
			wantError(t, failures[199], c.says)
			if api.Uncertain(failures[199]) {
				t.Errorf("a grant that was never sent may have been made: %v", failures[199])
			}
			took := g.Clock.Now().Sub(began)
			sent := len(g.TakeRequests())
			if took > c.longest || sent > c.requests {
				t.Errorf("failing took %s and %d requests, want at most %s and %d", took, sent, c.longest, c.requests)
			}

			g.ClearFaults()
			g.Clock.Advance(api.OutagePause)
			if c.fault.Status == 429 {
				g.Clock.Advance(time.Minute)
			}
			if failures := apply.grant(t.Context(), 0, 1); len(failures) > 0 {
				t.Fatalf("after the outage: %v", failures)
			}
			// The retries and the allowance for waiting are back too.
			g.Inject(fault{Match: "PUT", Status: 502, Times: 4})
			g.Inject(limitFor("PUT", 240, 1))
			if failures := apply.grant(t.Context(), 1, 3); len(failures) > 0 || len(g.Org.Grants()) != 3 {
				t.Errorf("after the outage: %v, and the grants %v", failures, g.Org.Grants())
			}
		})
	}
}

func TestSeparateLimitsEachGetAllOfMaxWait(t *testing.T) {
	g := start(t)
	apply := newGranter(t, g, g.System())
	for i := range 5 {
		g.Inject(limitFor("PUT", 120, 2))
		if failures := apply.grant(t.Context(), i, i+1); len(failures) > 0 {
			t.Fatalf("limit %d: %v", i, failures)
		}
	}
}

func TestFaultsOnAFewPathsStopNoOtherGrant(t *testing.T) {
	g := start(t)
	apply := newGranter(t, g, g.System())
	g.Inject(fault{Match: `PUT .*/users/p([0-4]|\d0)/`, Status: 500, Times: fakegithub.Always})
	if failures := apply.grant(t.Context(), 0, 200); len(failures) != 14 || len(g.Org.Grants()) != 186 {
		t.Errorf("%d failures and %d grants, want 14 and 186", len(failures), len(g.Org.Grants()))
	}
}

func TestAListThatFailedIsReadAgainAfterAPause(t *testing.T) {
	g := start(t)
	live := g.Connect()
	g.Inject(fault{Status: 503, Times: 5})
	wantError(t, listRoles(t, live), "503")
	g.Clock.Advance(api.OutagePause)
	Must(t, listRoles(t, live))
}

func TestEachCauseOfALongWaitIsNoticedOnce(t *testing.T) {
	const limited = "Waited for GitHub's rate limit"
	const paced = "Writes were paced"
	for _, c := range []struct {
		name   string
		grants int
		faults []fault
		want   []string
	}{
		{name: "short pacing", grants: 23},
		{name: "short limit", grants: 1, faults: []fault{limitFor("PUT", 2, 1)}},
		{name: "short limits add up", grants: 1, faults: []fault{limitFor("PUT", 2, 9)}, want: []string{limited}},
		{name: "both", grants: 200, faults: []fault{limitFor("GET", 60, 3)}, want: []string{limited, paced}},
		{name: "a limit too long to wait for", grants: 1, faults: []fault{limitFor("PUT", 3600, 1)}},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := start(t)
			for _, f := range c.faults {
				g.Inject(f)
			}
			ctx, notices := api.CollectNotices(t.Context())
			newGranter(t, g, g.System()).grant(ctx, 0, c.grants)
			var got []string
			for _, notice := range notices.All() {
				got = append(got, notice.Summary)
			}
			WantSet(t, "the notices", got, c.want...)
		})
	}
}

func TestNoOtherTokenIsTriedAfterARefusal(t *testing.T) {
	g := start(t)
	g.Setenv("GH_ENTERPRISE_TOKEN", "stale")
	wantError(t, listRoles(t, g.Connect()), "401", "from GH_ENTERPRISE_TOKEN")
	if requests := g.TakeRequests(); len(requests) != 1 {
		t.Errorf("the token for github.com was sent to the server too: %v", requests)
	}
}
