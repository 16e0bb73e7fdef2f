package cli_test

import (
	"fmt"
	"net/http"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

const emptyState = `{"format_version":"1.0"}`

func TestOnServerTheEnterpriseTokenComesFirst(t *testing.T) {
	t.Parallel()
	for _, variable := range []string{"GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"} {
		g := NewGitHub(t)
		g.Setenv("GITHUB_TOKEN", "for-github.com")
		g.Setenv("GH_TOKEN", "for-github.com")
		g.Setenv(variable, fakegithub.Token)
		run(t, g, emptyState, "drift", "-").want(0)
	}
}

func TestErrorsNameWhatIsReallyMissing(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	refused := func(route, has string) string {
		scopes := http.Header{"X-Accepted-Oauth-Scopes": {"read:org, user"}, "X-Oauth-Scopes": {has}}
		g.Inject(fakegithub.Fault{Match: route, Status: 403, Header: scopes})
		return run(t, g, emptyState, "drift", "-").stderr
	}
	WantText(t, refused("organization-roles$", "repo"), "needs the scope read:org")
	message := refused(`\d/users`, "repo, admin:org")
	WantText(t, message, "is an owner")
	WantNoText(t, message, "scope")

	g.Org.AddRepository("api", "private")
	g.Inject(fakegithub.Fault{Match: "api/teams", Status: 404})
	_, err := g.Connect().EffectiveAccess(t.Context(), "kim", "api")
	WantText(t, fmt.Sprint(err), "Administration")
}

func TestACommandNamesNoSettingOfTheProvider(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	check := func(want string, args ...string) {
		t.Helper()
		o := run(t, g, emptyState, append([]string{"drift", "-"}, args...)...)
		o.fails(want)
		WantNoText(t, o.stderr, "max_wait", "base_url", "app_auth", "token argument", "provider's")
	}
	g.Inject(fakegithub.Fault{Status: 429, Header: http.Header{"Retry-After": {"600"}}})
	check("raise --max-wait")
	check("--base-url", "--base-url=ftp://x")
	g.Setenv("GITHUB_TOKEN", "")
	check("gh auth login -s admin:org")
	g.Setenv("GITHUB_APP_ID", "1")
	check("GITHUB_APP_PEM_FILE")
	g.Setenv("GITHUB_OWNER", "")
	check("--organization")
}

func TestAnAppThatCannotSeeThePlan(t *testing.T) {
	w := start(t)
	w.Converge(Resource("repository_role", "r", `name = "r"`, `base_role = "read"`))
	w.Org.Configure(func(o *fakegithub.Options) {
		o.Plan = "team"
		o.HidesPlan = true
	})
	const unread = "Custom repository roles could not be read"
	run(t, w.GitHub, emptyState, "drift", "-").want(0, "Repository roles were not compared.", unread)
	run(t, w.GitHub, "", "export", "--out", t.TempDir()).want(0, unread)
	run(t, w.GitHub, w.ShowState(), "drift", "-").fails("GitHub withholds their list")

	// A custom role shows that the plan is Enterprise, so the 404 is then an error.
	w.Org.AddRole(fakegithub.Role{Name: "custom"})
	run(t, w.GitHub, emptyState, "drift", "-").fails("404")
}

func TestAnEnterpriseTeamsMembersMayBeUnknown(t *testing.T) {
	w := start(t)
	w.Org.AddTeam("ent:ops", "kim")
	w.Config(Assign("a", "all_repo_write", "team:ent:ops"))
	plan := w.ShowPlan()
	WantText(t, reviewText(t, w, plan), "Medium risk: kim gets write on every repository")
	w.Inject(fakegithub.Fault{Match: "ops/members", Status: 404})
	WantText(t, reviewText(t, w, plan), "[MEDIUM]", "people whom the review cannot name")
}

func TestOneJoinThatNamesItsTeamByIDIsReviewed(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_admin", "team:docs")
	teamID := fmt.Sprint("team_id = ", w.Org.HolderID("team:docs"))
	w.Config(Official("team_membership", "sam", teamID, `username = "sam"`))
	WantText(t, reviewText(t, w, w.ShowPlan()), "High risk: sam gets admin on every repository")
}
