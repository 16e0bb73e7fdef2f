package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// changeOf is an entry of resource_changes, at an address of integrations/github without its prefix.
func changeOf(address, action, change string) string {
	resourceType, _, _ := strings.Cut(address, ".")
	return fmt.Sprintf(`{"address":"github_%s","mode":"managed","type":"github_%s","change":{"actions":[%q],%s}}`,
		address, resourceType, action, change)
}

func unchanged(address, values string) string {
	return changeOf(address, "no-op", fmt.Sprintf(`"before":{%s},"after":{%[1]s}`, values))
}

func planOf(changes ...string) string {
	return `{"format_version":"1.2","resource_changes":[` + strings.Join(changes, ",") + "]}"
}

func planCreating(resourceType, change string) string {
	return planOf(changeOf(resourceType+".a", "create", change))
}

func TestReviewOnSingleRepositories(t *testing.T) {
	t.Parallel()
	join := planCreating("team_membership", `"after":{"team_id":"sre","username":"dan","role":"member"}`)
	const values = `"after":{"team_id":"docs","repository":"r0","permission":"admin"}`
	grant := planCreating("team_repository", values)
	for _, test := range []struct {
		name, plan, refused string
		want                []string
		maxRequests         int
	}{
		{name: "a join", plan: join, want: []string{"dan joins team sre, which gives admin on r0"}, maxRequests: 35},
		{name: "a join without Administration", plan: join, refused: "/repos/.*/teams", want: []string{"dan gets admin on r0"}},
		{name: "a grant", plan: grant, want: []string{"That reaches dan"}, maxRequests: 25},
		{
			name: "a grant on a repository that cannot be read", plan: grant, refused: "/repos/",
			want: []string{"admin on r0"},
		},
		{
			name: "a sensitive repository",
			plan: planCreating("team_repository", values+`,"after_sensitive":{"repository":true}`),
			want: []string{`admin on "(sensitive value)"`},
		},
		{
			name: "a list with an unknown part",
			plan: planCreating("repository_collaborators", `"after":{"repository":"r0","user":[{"username":"sam"}],`+
				`"team":[{"permission":"admin"}]},"after_unknown":{"team":[{"team_id":true}]}`),
			want: []string{"An unknown team may get admin on r0", "sam gets write on r0"},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			g := NewGitHub(t)
			for i := range 120 {
				name := fmt.Sprint("r", i)
				g.Org.AddRepository(name, "private")
				g.Org.GrantOnRepository(name, "team:platform", "write")
				g.Org.GrantOnRepository(name, "team:docs", "write")
			}
			g.Org.GrantOnRepository("r0", "team:sre", "admin")
			if test.refused != "" {
				g.Inject(fakegithub.Fault{Match: test.refused, Status: 403, Times: fakegithub.Always})
			}
			result := run(t, g, test.plan, "review", "-", "--organization=acme", "--format=text", "--fail-on=high")
			result.want(2, test.want...)
			if test.maxRequests > 0 && result.requests > test.maxRequests {
				t.Errorf("%d requests", result.requests)
			}
		})
	}
}

func TestAPlanOfRepositoriesAloneNeedsNoAccessToTheOrganization(t *testing.T) {
	t.Parallel()
	plans := map[string]string{
		"admin on api": planCreating("team_repository",
			`"after":{"team_id":"docs","repository":"api","permission":"admin"}`),
		"force-push to main of api": planCreating("branch_protection",
			`"after":{"pattern":"main","repository_id":"api","force_push_bypassers":["/sam"]}`),
	}
	join := planCreating("team_membership", `"after":{"team_id":"sre","username":"dan","role":"member"}`)
	refuse := func(route string, status int) func(*GitHub) {
		return func(g *GitHub) { g.Inject(fakegithub.Fault{Match: route, Status: status, Times: fakegithub.Always}) }
	}
	for name, test := range map[string]struct {
		arrange func(*GitHub)
		cause   string
		goesOn  bool
	}{
		"no credentials":   {func(g *GitHub) { g.Setenv("GITHUB_TOKEN", "") }, "no credentials", true},
		"a weak token":     {refuse("/orgs/", 403), "403", true},
		"a user's account": {refuse("/orgs/", 404), "404", true},
		"no owner":         {func(g *GitHub) { g.Setenv("GITHUB_OWNER", "") }, "", true},
		"an expired token": {refuse("/orgs/", 401), "401", false},
		"an outage":        {refuse("/orgs/", 503), "503", false},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewGitHub(t)
			test.arrange(g)
			run(t, g, join, "review", "-").fails(test.cause)
			for finding, plan := range plans {
				result := run(t, g, plan, "review", "-", "--format=text", "--fail-on=high")
				if !test.goesOn {
					result.fails(test.cause)
					continue
				}
				result.want(2, finding, "(reviewed offline)")
				WantText(t, result.stderr, test.cause)
				run(t, g, plan, "review", "-").want(0)
			}
		})
	}
}

func TestLossesAreNotCountedWithoutAccessToTheOrganization(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Setenv("GITHUB_TOKEN", "")
	plan := planCreating("repository_collaborators", `"after":{"repository":"api"}`)
	run(t, g, plan, "review", "-", "--max-losses=0").fails("no credentials")
}
