package official_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// configuration has each kind of resource on a repository. A strict one is private and asks for two reviews.
func configuration(strict bool) []string {
	pick := func(ifStrict, otherwise string) string {
		if strict {
			return ifStrict
		}
		return otherwise
	}
	const repository = "repository = github_repository.o.name"
	const branches = "ref_name {\ninclude = [\"~ALL\"]\nexclude = []\n}"
	ruleset := func(kind string, own ...string) string {
		return Official(kind, "o", append(own, `name = "locked"`, `target = "branch"`,
			"enforcement = "+pick(`"active"`, `"disabled"`),
			"bypass_actors {", "actor_id = github_team.o.id", `actor_type = "Team"`, `bypass_mode = "always"`, "}",
			"rules {", "deletion = true", pick("pull_request { required_approving_review_count = 2 }", ""), "}")...)
	}
	return []string{
		Official("team", "o", `name = "release"`, `privacy = "closed"`),
		Official("repository", "o", `name = "api"`, "archive_on_destroy = true",
			"visibility = "+pick(`"private"`, `"public"`), "delete_branch_on_merge = "+pick("true", "false")),
		Official("team_repository", "o", repository, "team_id = github_team.o.id", `permission = "push"`),
		Official("repository_collaborator", "o", repository, `username = "sam"`, `permission = "triage"`),
		Official("repository", "list", `name = "web"`),
		Official("repository_collaborators", "o", "repository = github_repository.list.name",
			"user {", `username = "kim"`, `permission = "push"`, "}",
			"team {", `team_id = "docs"`, "permission = "+pick(`"pull"`, `"admin"`), "}"),
		Official("repository_deploy_key", "o", repository, `title = "ci"`, `key = "ssh-ed25519 AAAA"`,
			"read_only = "+pick("true", "false")),
		Official("branch_protection", "o", "repository_id = github_repository.o.node_id", `pattern = "main"`,
			pick(`force_push_bypassers = ["/kim"]`, "allows_force_pushes = true"),
			"required_pull_request_reviews {", "required_approving_review_count = "+pick("2", "0"),
			"pull_request_bypassers = "+pick(`["acme/docs"]`, "[github_team.o.node_id]"), "}"),
		ruleset("repository_ruleset", repository, "conditions {", branches, "}"),
		ruleset("organization_ruleset", "conditions {", branches,
			"repository_name {", `include = ["api"]`, "exclude = []", "}", "}"),
	}
}

func describe(org *fakegithub.Org) string {
	api, _ := org.Repository("api")
	text := fmt.Sprintln(api.Visibility, "archived:", api.Archived, "deletes branches:", api.DeletesBranches)
	text += fmt.Sprintln(org.RepositoryGrants("api"))
	for _, key := range org.DeployKeys("api") {
		text += fmt.Sprintln("key", key.Title, "read only:", key.ReadOnly)
	}
	for _, p := range org.BranchProtections("api") {
		text += fmt.Sprintln(p.Pattern, p.Approvals, p.ReviewBypassers, p.AllowsForcePushes, p.ForcePushers)
	}
	for _, set := range append(org.Rulesets("api"), org.Rulesets("")...) {
		approvals, _ := set.RequiredReviews()
		text += fmt.Sprintln(set.Enforcement, approvals, set.BypassActors, set.Conditions.RepositoryName)
	}
	return text
}

// With GHROLES_OFFICIAL, this test holds the stand-in against the real provider.
func TestProtectionsReachTheStandIn(t *testing.T) {
	NeedsCLI(t)
	w := New(t).WithOfficial()
	w.Config(configuration(true)...)
	w.Apply().OK()
	w.Plan().WantChanges()
	actors := fmt.Sprintf("[{%d Team always}]", w.Org.HolderID("team:release"))
	WantText(t, describe(w.Org), "private archived: false deletes branches: true",
		"map[team:release:write user:sam:triage]", "key ci read only: true",
		fmt.Sprintf("main 2 [%s] false [%s]", w.Org.NodeID("team:docs"), w.Org.NodeID("user:kim")),
		"active 2 "+actors+" <nil>", "active 2 "+actors+" &{[api] []}")

	w.UseToken(fakegithub.ReaderToken)
	w.Plan().WantError("403")
	w.Plan("-target=github_repository_ruleset.o").
		WantChanges("update github_repository.o", "update github_repository_ruleset.o")
	w.Plan("-refresh=false").WantChanges()
	w.Config(configuration(false)...)
	w.Apply("-refresh=false").WantError("403")
	WantText(t, describe(w.Org), "private")

	w.UseToken(fakegithub.Token)
	w.Apply().OK()
	WantText(t, describe(w.Org), "public archived: false deletes branches: false", "key ci read only: false",
		fmt.Sprintf("main 0 [%s] true []", w.Org.NodeID("team:release")), "disabled 0 "+actors+" <nil>")
	WantText(t, fmt.Sprint(w.Org.RepositoryGrants("web")), "map[team:docs:admin user:kim:write]")

	w.Org.AddBypassActor("", "locked", fakegithub.BypassActor{ID: 5, Type: "RepositoryRole", Mode: "always"})
	w.Plan().WantChanges("update github_organization_ruleset.o")

	w.Config()
	w.Apply().OK()
	if got := describe(w.Org); got != "public archived: true deletes branches: false\nmap[]\n" {
		t.Errorf("after the destroy, the stand-in has:\n%s", got)
	}
}
