package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/official"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

func seat(label, team, login, role string) string {
	return Official(
		"team_membership",
		label,
		"team_id = "+team,
		fmt.Sprintf("username = %q", login),
		fmt.Sprintf("role = %q", role),
	)
}

func TestJoiningATeamIsNoAllClear(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_admin", "team:platform")
	w.Config(seat("a", `"sre"`, "SAM", "member"))
	plan := w.ShowPlan()
	run(t, w.GitHub, plan, "review", "-", "--fail-on=high").
		want(2, "`sam` gets admin on every repository", "`all_repo_admin`", "`sre`")
	run(t, w.GitHub, plan, "review", "-", "--fail-on=high", "--offline").want(2, "--offline")

	w.Config(seat("a", `"docs"`, "sam", "maintainer"))
	run(t, w.GitHub, w.ShowPlan(), "review", "-", "--fail-on=low").want(0)
}

func TestWhoCanHandARoleOut(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_write", "team:platform")
	w.Org.AddToTeam("docs", "dan", "maintainer")
	w.Config(
		seat("a", `"sre"`, "lee", "maintainer"),
		Role("editor", `permissions = ["write_organization_custom_org_role"]`),
		Assign("a", "@editor", "team:docs"),
	)
	plan := w.ShowPlan()
	wantFindings(
		t,
		reviewed(t, w, plan),
		"medium adopted all_repo_write lee",
		"medium membership all_repo_write lee",
		"high grant editor docs",
	)
	WantText(t, reviewText(t, w, plan), "dan can add more people to the team.")
}

func TestTradingADirectGrantForATeamIsNoLoss(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_admin", "team:docs")
	w.Converge(Assign("a", "all_repo_admin", "user:sam"))
	w.Config(seat("a", `"docs"`, "sam", "member"))
	run(t, w.GitHub, w.ShowPlan(), "review", "-", "--fail-on=low").
		want(0, "no access grows.", "`sam` still has what `all_repo_admin` gave")
}

func TestAReferenceToANewTeamIsFollowed(t *testing.T) {
	w := start(t).WithOfficial()
	w.Config(Official("team", "new", `name = "New Team"`), seat("a", "github_team.new.id", "sam", "member"),
		Resource("team_assignment", "a", `role = "all_repo_read"`, "team = github_team.new.slug"))
	plan := w.ShowPlan()
	wantFindings(t, reviewed(t, w, plan), "low grant all_repo_read new-team")
	WantText(t, reviewText(t, w, plan), "sam gets read on every repository")
}

func TestAnUnknownMemberOfAHoldingTeamIsAFindingAndNotReviewed(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_write", "team:docs")
	w.Config(
		Later("x", `"sam"`),
		Official("team_membership", "a", `team_id = "docs"`, "username = terraform_data.x.output", `role = "member"`),
	)
	r := reviewed(t, w, w.ShowPlan())
	wantFindings(t, r, "medium unknown all_repo_write")
	if len(r.NotReviewed) != 1 || r.NotReviewed[0].Address != "github_team_membership.a" {
		t.Errorf("%+v", r)
	}
}

func TestATypeSwappedWithoutMovedIsAConflict(t *testing.T) {
	w := start(t).WithOfficial()
	w.Converge(
		Role("r", `base_role = "read"`),
		Official("organization_role_team", "a", "role_id = ghroles_organization_role.r.role_id", `team_slug = "docs"`),
		Official(
			"organization_repository_role",
			"labels",
			`name = "labels"`,
			`base_role = "read"`,
			`permissions = ["add_label"]`,
		),
	)
	w.Plan().WantChanges()
	w.Config(Role("r", `base_role = "read"`), Assign("a", "@r", "team:docs"))
	wantFindings(t, reviewed(t, w, w.ShowPlan()), "high conflict r docs")
	w.File("moved.tf", Moved("github_organization_role_team.a", "ghroles_team_assignment.a"))
	plan := w.ShowPlan()
	wantFindings(t, reviewed(t, w, plan))
	wantFindings(t, reviewed(t, w, plan, "--offline"))
}

// officialOrganization is the organization that the plans in testdata/official were made against.
func officialOrganization(g *GitHub) (before, after []string) {
	g.Org.AddTeam("admins")
	g.Org.Grant("all_repo_admin", "team:admins")
	role := func(kind, label, base string) string {
		return Official(
			kind,
			label,
			fmt.Sprintf("name = %q", label),
			fmt.Sprintf("base_role = %q", base),
			`permissions = ["manage_webhooks"]`,
		)
	}
	const roleID = "role_id = github_organization_role.ops.role_id"
	before = []string{
		role("organization_role", "ops", "read"),
		role("organization_repository_role", "hooks", "read"),
		Official(
			"team",
			"moves",
			`name = "moves"`,
			`privacy = "closed"`,
		),
		seat("moves", "github_team.moves.id", "ana", "member"),
		Official("team", "goes", `name = "goes"`),
		seat("goes", "github_team.goes.id", "dan", "member"),
		Official("organization_role_team", "goes", roleID, "team_slug = github_team.goes.slug"),
		Official("membership", "leaves", `username = "lee"`),
	}
	after = []string{
		role(
			"organization_role",
			"ops",
			"write",
		),
		role("organization_repository_role", "hooks", "maintain"),
		role("organization_custom_role", "old", "write"),
		Official("team", "moves", `name = "moves"`, `privacy = "closed"`, `parent_team_id = "admins"`),
		before[3],
		Official(
			"team",
			"new",
			`name = "New"`,
		),
		Official("team_members", "new", "team_id = github_team.new.id", "members {", `username = "kim"`, "}"),
		Official("organization_role_team", "new", roleID, "team_slug = github_team.new.slug"),
		Official("organization_role_user", "dan", roleID, `login = "dan"`),
		Official("organization_role_team_assignment", "docs", roleID, `team_slug = "docs"`),
		Official("organization_security_manager", "security", `team_slug = "security"`),
		seat(
			"admins",
			`"admins"`,
			"kim",
			"maintainer",
		),
		Official("membership", "owner", `username = "sam"`, `role = "admin"`),
		Official(
			"organization_settings",
			"this",
			`billing_email = "a@example.com"`,
			`default_repository_permission = "read"`,
		),
		Official(
			"emu_group_mapping",
			"admins",
			`team_slug = "admins"`,
			"group_id = 7",
		),
		Official("team_sync_group_mapping", "docs", `team_slug = "docs"`),
		Official("team_repository", "a", `team_id = "docs"`, `repository = "site"`),
	}
	return before, after
}

// TestPlansOfTheRealProvider reviews plans that integrations/github 6.13.0 made, each against the organization it left.
// With GHROLES_OFFICIAL and GHROLES_UPDATE it makes the plan of the CLI in use again.
func TestPlansOfTheRealProvider(t *testing.T) {
	w := start(t).WithOfficial()
	before, after := officialOrganization(w.GitHub)
	w.Config(before...)
	// One at a time and in turn, so that the ids are the same in every run.
	for _, target := range []string{"organization_role.ops", "organization_repository_role.hooks", "team.moves", "team.goes"} {
		w.Apply("-target=github_" + target).OK()
	}
	w.Apply().OK()
	w.Config(after...)
	if os.Getenv(OfficialVariable) != "" && os.Getenv("GHROLES_UPDATE") != "" {
		Golden(t, "testdata/official/"+filepath.Base(w.CLI)+".json", w.ShowPlan())
	}
	// The source names another stand-in than the saved plans do, so they are reviewed without it.
	review := func(plan string, args ...string) string {
		return run(t, w.GitHub, plan, append([]string{"review", "-", "--format=text"}, args...)...).want(0)
	}
	for _, cli := range []string{"terraform", "tofu"} {
		plan, err := os.ReadFile("testdata/official/" + cli + ".json")
		Must(t, err)
		w.Setenv("GITHUB_OWNER", "")
		Golden(t, "testdata/official/review.txt", review(string(plan)))
		unnamed := strings.ReplaceAll(string(plan), `"owner":{"constant_value":"acme"}`, `"other":{}`)
		run(t, w.GitHub, unnamed, "review", "-").fails("--organization or GITHUB_OWNER")
		Golden(t, "testdata/official/review.txt", review(unnamed, "--organization=acme"))
	}
}

func TestAReferenceIsFollowedThroughModules(t *testing.T) {
	w := start(t).WithOfficial()
	w.File(
		"team/main.tf",
		official.RequiredProviders+Official(
			"team",
			"this",
			`name = "new"`,
		)+seat(
			"a",
			"github_team.this.id",
			"sam",
			"member",
		)+
			"output \"slug\" { value = github_team.this.slug }\n",
	)
	w.File(
		"grant/main.tf",
		official.RequiredProviders+"variable \"team\" {}\n"+Resource(
			"team_assignment",
			"a",
			`role = "all_repo_write"`,
			"team = var.team",
		),
	)
	w.Config(
		"module \"team\" { source = \"./team\" }",
		"module \"grant\" {\nsource = \"./grant\"\nteam = module.team.slug\n}",
	)
	w.Run("get").OK()
	WantText(t, reviewText(t, w, w.ShowPlan()), "Medium risk: sam gets write on every repository.")
}
