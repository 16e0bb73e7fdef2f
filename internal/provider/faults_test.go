package provider_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

type fault = fakegithub.Fault

// smallConfig returns a role of each kind, and an assignment of the organization role to a team.
func smallConfig(description, team string) string {
	return Role("a", fmt.Sprintf("description = %q", description)) + Assign("a", "@a", "team:"+team) +
		Resource("repository_role", "r", `name = "r"`, `base_role = "read"`)
}

func TestLifecycleSurvivesFaults(t *testing.T) {
	limited := func(status int, header http.Header) fault {
		return fault{Status: status, Header: header, Body: `{"message":"You have exceeded a secondary rate limit"}`}
	}
	for name, f := range map[string]fault{
		"502 before":      {Status: 502},
		"502 after":       {Status: 502, AfterEffect: true},
		"dropped before":  {Drop: true},
		"dropped after":   {Drop: true, AfterEffect: true},
		"retry after":     limited(429, http.Header{"Retry-After": {"30"}}),
		"secondary limit": limited(403, nil),
	} {
		for _, lag := range []time.Duration{0, 3 * time.Second} {
			if lag > 0 && !f.AfterEffect {
				continue
			}
			t.Run(fmt.Sprint(name, " lag ", lag), func(t *testing.T) {
				w := start(t)
				w.Org.Configure(func(o *fakegithub.Options) { o.Lag = lag })
				inject := func(routes ...string) {
					for _, route := range routes {
						onRoute := f
						onRoute.Match = route
						w.Inject(onRoute)
					}
				}
				inject("GET", "POST .*organization-roles", "POST .*repository-roles", "PUT")
				w.Converge(smallConfig("one", "docs"))
				w.WantRoles("a|one||", "r||read|")
				w.WantState(roleA, fmt.Sprint("role_id=", w.Org.Role("a").ID))

				inject("PATCH", "PUT", "DELETE")
				w.Converge(smallConfig("two", "sre"))
				w.WantGrants("a/team:sre")

				inject("DELETE .*/teams/", `DELETE .*organization-roles/\d+`, "DELETE .*repository-roles")
				w.Apply(destroy).OK()
				w.WantRoles()
				w.WantAddresses()
			})
		}
	}
}

func TestLostCreateIsFoundWithoutRetries(t *testing.T) {
	w := start(t)
	w.Provider("max_retries = 0")
	w.Inject(fault{Match: "POST", Status: 502, AfterEffect: true})
	w.Inject(fault{Match: "PUT", Drop: true, AfterEffect: true})
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"))
	w.WantWrites("POST", "PUT")
}

func TestLostCreateNeverAdoptsSomebodyElsesRole(t *testing.T) {
	w := start(t)
	takeName := func() { w.Org.AddRole(fakegithub.Role{Name: "a", Base: "admin"}) }
	w.Inject(fault{Match: "POST", Status: 502, Before: takeName})
	w.Config(Role("a"))
	w.Apply().WantError("already been taken")
	w.WantAddresses()
	w.WantRoles("a||admin|")
}

func TestUnconfirmedGrantIsNotForgotten(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", reader, "team:docs"))
	w.Inject(fault{Match: "PUT", Status: 502, AfterEffect: true, Times: fakegithub.Always})
	w.Inject(fault{Match: `GET .*/\d+/teams`, Status: 502, Times: fakegithub.Always})
	w.Apply().WantError("may have been made")
	w.ClearFaults()
	w.Converge("")
	w.WantGrants()
}

func TestFailedUpdateKeepsThePriorState(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"), Assign("a", reader, "team:docs"))
	w.Inject(fault{Match: "PATCH|PUT", Status: 500, Times: fakegithub.Always})
	w.Config(Role("a", `description = "new"`), Assign("a", reader, "team:sre"))
	w.Apply().WantError("Cannot update the role", "500", "Request id: FAKE").WantError("Nothing was revoked")
	w.WantState(roleA, `description=""`)
	w.WantState(teamA, `team="docs"`)
	w.WantRoles("a|||")
	w.WantGrants(reader + "/team:docs")
}

func TestLaggingListLosesNothing(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.Lag = 3 * time.Second })
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"))
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"), Exclusive("a", reader, `users = ["kim"]`))
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"), Exclusive("a", reader, `users = []`))
	w.Config(Assign("a", reader, "user:lee"))
	w.Apply().OK()
	w.Apply(destroy, "-refresh=false").OK()
	w.WantGrants()
}

func TestBrokenAnswersAreNeverAnEmptyOrganization(t *testing.T) {
	w := start(t)
	w.Org.AddTeam("crowd", people(150)...)
	w.Org.Grant(reader, "team:crowd")
	w.Converge(Role("a"), Assign("a", reader, "user:p149"))
	const roles = `organization-roles$`
	const users = `/users`
	for _, c := range []struct {
		route  string
		status int
		body   string
		want   string
	}{
		{route: `page=2`, status: 500, want: "page 2"},
		{route: roles, status: 200, body: "<!DOCTYPE html><title>Sign in</title>", want: "an HTML page"},
		{route: roles, status: 200, want: "an empty body"},
		{route: roles, status: 200, body: "{}", want: "incomplete"},
		{route: roles, status: 200, body: `{"total_count":3,"roles":[]}`, want: "incomplete"},
		{route: users, status: 200, body: "{}", want: "incomplete"},
		{route: users, status: 200, body: "null", want: "incomplete"},
		{route: users, status: 200, body: "[{}]", want: "incomplete"},
	} {
		w.Inject(fault{Match: c.route, Status: c.status, Body: c.body, Times: fakegithub.Always})
		w.Apply("-refresh-only").WantError(c.want)
		w.ClearFaults()
	}
	w.Inject(fault{Match: "DELETE", Status: 200, Body: "<html>", Times: fakegithub.Always})
	w.Apply(destroy).WantError("an HTML page")
	w.WantAddresses(roleA, userA)
}

func TestRefusedGrantSaysWhatIsMissing(t *testing.T) {
	for want, c := range map[string]struct {
		holder string
		vanish func(*fakegithub.Org)
	}{
		`no team "docs"`:        {holder: "team:docs", vanish: func(o *fakegithub.Org) { o.Remove("team:docs") }},
		`"kim" is not a member`: {holder: "user:kim", vanish: func(o *fakegithub.Org) { o.Remove("user:kim") }},
		`no user "kim"`: {holder: "user:kim", vanish: func(o *fakegithub.Org) {
			o.Remove("user:kim")
			o.Rename("user:kim", "gone")
		}},
		") no longer exists. Pl": {holder: "team:docs", vanish: func(o *fakegithub.Org) { o.DeleteRole(reader) }},
	} {
		t.Run(want, func(t *testing.T) {
			w := start(t)
			w.Config(Assign("a", reader, c.holder))
			w.Inject(fault{Match: "PUT", Before: func() { c.vanish(w.Org) }})
			w.Apply().WantError(`give role "all_repo_read"`, want)
			w.WantAddresses()
		})
	}
}

func TestWaitBeyondMaxWaitFailsAtOnce(t *testing.T) {
	w := start(t)
	w.Provider(`max_wait = "10m"`)
	began := w.Clock.Now()
	w.Inject(fault{Match: "GET", Status: 403, Header: http.Header{
		"X-Ratelimit-Remaining": {"0"}, "X-Ratelimit-Reset": {fmt.Sprint(began.Add(time.Hour).Unix())},
	}})
	w.Config(Role("a"))
	w.Plan().WantError("2030-01-01T13:00:01Z", "max_wait (10m0s)")
	if !w.Clock.Now().Equal(began) {
		t.Errorf("waited until %s", w.Clock.Now())
	}
}

func TestWritesArePacedAndEachConfirmsItsName(t *testing.T) {
	for interval, want := range map[string]time.Duration{"null": 100 * time.Second, `"0s"`: 0} {
		t.Run(interval, func(t *testing.T) {
			w := start(t)
			w.Provider("write_interval = " + interval)
			w.Org.AddMembers(people(120)...)
			w.SetLatency(time.Millisecond)
			w.Config(
				Resource("user_assignment", "a", "count = 120", `role = "all_repo_read"`, `user = "p${count.index}"`),
			)
			for _, args := range [][]string{nil, {destroy}} {
				w.Plan(append(args, "-out=tfplan")...).OK()
				w.TakeRequests()
				w.Apply("tfplan").OK()
				var writes []time.Time
				requests := w.TakeRequests()
				for _, r := range requests {
					if r.IsWrite() {
						writes = append(writes, r.At)
					}
				}
				// One read confirms each name.
				// The resources that wait together share a new reading of the two pages of members.
				if reads := len(requests) - len(writes); len(writes) != 120 || reads < 120 || reads > 2*120+10 {
					t.Fatalf("%d writes and %d reads", len(writes), reads)
				}
				if burst := writes[19].Sub(writes[0]); burst != 0 {
					t.Errorf("the first 20 writes took %s, want 0s", burst)
				}
				if all := writes[119].Sub(writes[0]); all != want {
					t.Errorf("all writes took %s, want %s", all, want)
				}
				if peak := w.Peak().Writes; peak != 1 {
					t.Errorf("%d writes at once, want one at a time", peak)
				}
			}
		})
	}
}
