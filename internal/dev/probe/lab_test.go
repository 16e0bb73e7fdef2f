package probe

import (
	"context"
	"crypto/rand"
	"flag"
	"fmt"
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"
	"time"

	gogithub "github.com/google/go-github/v66/github"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

// A flag, not a variable, so that nothing in the environment can send a test to GitHub.
var live = flag.Bool("live", false, "probe the real organization in the environment")

// lab is one probe's access to an organization. It changes only what it has made, and deletes that.
type lab struct {
	t      *testing.T
	sys    api.System
	client *api.Client
	// user is a member, who gets nothing but a role without any access.
	user string
}

// ctx outlives a test, whose own context has ended when its cleanup runs.
var ctx = context.Background()

func newLab(t *testing.T, sys api.System, user string) lab {
	client, err := api.Connect(ctx, api.DefaultSettings("probe"), sys)
	Must(t, err)
	return lab{t: t, sys: sys, client: client, user: user}
}

// wire has the members of every body and answer that a probe uses.
type wire struct {
	ID          int64    `json:"id,omitzero"`
	Name        string   `json:"name,omitzero"`
	Slug        string   `json:"slug,omitzero"`
	Privacy     string   `json:"privacy,omitzero"`
	Parent      int64    `json:"parent_team_id,omitzero"`
	BaseRole    string   `json:"base_role,omitzero"`
	Permissions []string `json:"permissions,omitzero"`
}

// write sends a request below the organization, and reports whether GitHub accepted it.
func (l lab) write(method, path string, body *wire) (wire, bool) {
	answer, err := api.Do(ctx, l.client, api.Call[wire]{
		Op: method + " " + path, Write: true, Valid: func(wire) bool { return true },
		Send: func(ctx context.Context, gh *gogithub.Client) (answer wire, resp *gogithub.Response, err error) {
			url := "orgs/" + l.client.Organization() + path
			req, err := gh.NewRequest(method, url, nil)
			if body != nil {
				req, err = gh.NewRequest(method, url, body)
			}
			if err != nil {
				return answer, nil, err
			}
			resp, err = gh.Do(ctx, req, &answer)
			return answer, resp, err
		},
	})
	if !api.HasStatus(err, http.StatusConflict, http.StatusUnprocessableEntity) {
		Must(l.t, err)
	}
	return answer, err == nil
}

// must is write for a request that GitHub has to accept.
func (l lab) must(method, path string, body *wire) wire {
	answer, accepted := l.write(method, path, body)
	if !accepted {
		l.t.Fatalf("GitHub refused %s %s", method, path)
	}
	return answer
}

func newName() string { return "ghroles-probe-" + strings.ToLower(rand.Text()[:8]) }

func rolePath(role wire) string { return fmt.Sprint("/organization-roles/", role.ID) }

// role creates a role, and deletes it when the probe ends. Probes assign only roles without any access.
func (l lab) role(name, base string, permissions ...string) (wire, bool) {
	role, accepted := l.write(
		http.MethodPost,
		"/organization-roles",
		&wire{Name: name, BaseRole: base, Permissions: append([]string{}, permissions...)},
	)
	if accepted {
		l.t.Cleanup(func() { l.must(http.MethodDelete, rolePath(role), nil) })
	}
	return role, accepted
}

func (l lab) emptyRole() wire {
	role, accepted := l.role(newName(), "")
	if !accepted {
		l.t.Fatal("GitHub refused a role without permissions. Is the organization at its limit of roles?")
	}
	return role
}

func (l lab) assign(role wire, kind org.HolderKind, name string) {
	l.must(http.MethodPut, fmt.Sprintf("/organization-roles/%s/%s/%d", kind.Plural(), name, role.ID), nil)
}

// teams creates a team, and one below it with the user in it.
func (l lab) teams() (parent, child wire) {
	create := func(parent int64) wire {
		team := l.must(http.MethodPost, "/teams", &wire{Name: newName(), Privacy: "closed", Parent: parent})
		l.t.Cleanup(func() { l.must(http.MethodDelete, "/teams/"+team.Slug, nil) })
		return team
	}
	parent = create(0)
	child = create(parent.ID)
	l.must(http.MethodPut, "/teams/"+child.Slug+"/memberships/"+l.user, &wire{})
	return parent, child
}

// view has read nothing yet.
func (l lab) view() *github.View {
	view, err := github.Connect(ctx, api.DefaultSettings("probe"), l.sys)
	Must(l.t, err)
	return view
}

// read returns the organization with the given parts freshly read.
func (l lab) read(parts ...org.Part) *org.Organization {
	o := org.New(l.client.Organization())
	for _, part := range parts {
		Must(l.t, l.view().Fill(ctx, o, func() org.Needs { return org.Needs{Required: []org.Part{part}} }))
	}
	return o
}

// await gives GitHub up to a minute to show something, and says how long it took.
func (l lab) await(shows func() bool) (waited time.Duration) {
	for ; !shows() && waited < time.Minute; waited += time.Second {
		Must(l.t, l.sys.Clock.SleepUntil(ctx, l.sys.Clock.Now().Add(time.Second)))
	}
	return waited
}

func standIn(t *testing.T) *GitHub {
	g := NewGitHub(t)
	g.Org.OfferModerate()
	g.Org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Repository: true})
	g.Org.AddRepository("site", "private")
	g.Org.GrantOnRepository("site", "user:sam", "Labeller")
	g.Org.GrantOnRepository("site", "team:docs", "Labeller")
	// With more repositories than teams, the teams' side is the cheaper one.
	for i := range 20 {
		g.Org.AddRepository(fmt.Sprint("idle", i), "private")
	}
	return g
}

func TestProbes(t *testing.T) {
	sys := api.RealSystem()
	user := os.Getenv("GHROLES_TEST_USER")
	if !*live {
		g := standIn(t)
		sys = g.System()
		user = "kim"
		before := g.Org.IDs()
		defer func() {
			if after := g.Org.IDs(); !maps.Equal(before, after) || len(g.Org.Grants()) > 0 {
				t.Errorf("the probes left %v and %v", after, g.Org.Grants())
			}
		}()
	}
	if err := org.User.CheckName(user); err != nil {
		t.Fatalf("set GHROLES_TEST_USER to a member's login: %v", err)
	}
	table := tabwriter.NewWriter(t.Output(), 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "Probe\tAssumed\tObserved")
	for _, p := range probes {
		observed := "(an error: see above)"
		t.Run(p.name, func(t *testing.T) {
			observed = p.observe(newLab(t, sys, user))
			if *live && strings.HasPrefix(observed, unsettled) {
				t.Skip(observed)
			}
			if !slices.Contains(p.assumed, observed) {
				t.Errorf("assumed %q, observed %q", p.assumed, observed)
			}
		})
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\n", p.name, strings.Join(p.assumed, " or "), observed)
	}
	Must(t, table.Flush())
}

func TestTheProbesNoticeAnotherGitHub(t *testing.T) {
	g := standIn(t)
	g.Org.Configure(func(o *fakegithub.Options) {
		o.Included = fakegithub.Refuse
		o.Lag = 8 * time.Second
		o.NewRepositoryPermissions = []string{"fly"}
		o.RetiredPermissions = []string{"add_label"}
	})
	g.Org.EditRole("app_manager", func(r *fakegithub.Role) { r.Base = "write" })
	l := newLab(t, g.System(), "kim")
	WantSet(t, "the observations", []string{lag(l), includedPermission(l), catalog(l), predefinedRoles(l)},
		"8s", "refused", `the catalog lacks ["fly"], and GitHub ["add_label"]`, `more in ["app_manager"]`)
	g.LimitQueries(fakegithub.QueryLimit{Nodes: 300})
	WantText(t, querySizes(l), "read the teams of acme", "read the repositories of acme", `teams of user "kim"`)
}
