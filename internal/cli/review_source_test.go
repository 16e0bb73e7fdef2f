package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

func TestTheSourceTellsATeamThatReferencesCannot(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_admin", "team:security")
	config := func(key string) []string {
		return []string{
			Official("team", "new", `name = "New"`),
			`locals { teams = { new = github_team.new.id, old = github_team.new.slug == "new" ? "security" : "" } }`,
			seat("a", "local.teams."+key, "sam", "member"),
		}
	}
	w.Config(config("old")...)
	wantFindings(t, reviewed(t, w, w.ShowPlan()), "high membership all_repo_admin sam")

	w.Config(config("new")...)
	plan := w.ShowPlan()
	w.File("plan.json", plan)
	run(t, w.GitHub, "", "review", filepath.Join(w.Dir, "plan.json"), "--fail-on=low").want(0)
	run(t, w.GitHub, plan, "review", "-", "--fail-on=high").want(2, "an unknown team", "with --source")

	w.Config(config("old")...)
	run(t, w.GitHub, plan, "review", "-", "--source", w.Dir).fails("does not hold the configuration")
	run(t, w.GitHub, plan, "review", "-", "--source", filepath.Join(w.Dir, "plan.json")).fails("is not a folder")
}

func TestAnOwnerIsEvaluatedOrAnError(t *testing.T) {
	w := start(t).WithOfficial()
	w.Setenv("GITHUB_OWNER", "")
	w.File("github.tf", "locals { prefix = \"ac\" }\nprovider \"github\" { owner = \"${local.prefix}me\" }\n")
	w.Config(Official("membership", "a", `username = "sam"`, `role = "admin"`))
	plan := w.ShowPlan()
	wantFindings(t, reviewed(t, w, plan), "high membership sam")
	run(t, w.GitHub, plan, "review", "-").fails("cannot be evaluated", "--source")
	run(t, w.GitHub, plan, "review", "-", "--organization=acme").want(0, "could not be evaluated, and is taken to be")
}

func TestGuardrailsAreEvaluated(t *testing.T) {
	w := start(t)
	w.Provider("dynamic \"guardrails\" {\nfor_each = [local.level]\ncontent {\n" +
		"max_base_role = guardrails.value\nteams_only = true\n}\n}")
	w.Config(`locals { level = "write" }`, Assign("a", "all_repo_read", "team:docs"))
	WantText(t, reviewText(t, w, w.ShowPlan()), "Guardrails in acme: base role at most write; teams only.")
}

func TestDriftUnderIgnoreChangesIsNotAdopted(t *testing.T) {
	w := start(t)
	w.Converge(Role("r", `base_role = "read"`, "lifecycle { ignore_changes = [base_role] }"))
	w.Org.EditRole("r", func(r *fakegithub.Role) { r.Base = "admin" })
	plan := w.ShowPlan()
	wantFindings(t, reviewed(t, w, plan))
	run(t, w.GitHub, plan, "review", "-", "--fail-on=high").want(2, "keeps the definition of role `r`")
}

func TestAnInviteeCountsOnce(t *testing.T) {
	w := start(t).WithOfficial()
	w.AddUser("newt")
	w.Org.Grant("all_repo_admin", "team:docs")
	invitation := seat("a", `"docs"`, "newt", "member")
	w.Config(invitation)
	r := reviewed(t, w, w.ShowPlan())
	wantFindings(t, r, "high membership all_repo_admin newt")
	WantSet(t, "the invitees", r.Organizations[0].Invited, "newt")

	// While the invitation is pending, newt gains what the team does.
	w.Apply("tfplan").OK()
	w.Config(invitation, Assign("b", "ci_cd_admin", "team:docs"))
	WantSet(t, "who gains", reviewed(t, w, w.ShowPlan()).Organizations[0].Findings[0].Logins, "dan", "newt")

	w.Org.CancelInvitation("newt")
	w.Config(invitation)
	wantFindings(t, reviewed(t, w, w.ShowPlan()), "high membership all_repo_admin newt", "high membership newt")
}

func TestAnEnterpriseTeamKeepsALeaverIn(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.AddTeam("ent:sre", "sam")
	w.Org.Grant("all_repo_admin", "team:ent:sre")
	w.Converge(Official("membership", "a", `username = "sam"`, `role = "member"`))
	w.Config()
	text := reviewText(t, w, w.ShowPlan())
	WantText(t, text, "ent:sre")
	WantNoText(t, text, "loses access", "Loses")
}

func TestWithoutItsSourceAReferenceIsUnknown(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_admin", "team:security")
	w.Config(Official("team", "new", `name = "New"`), seat("a", "github_team.new.id", "sam", "member"))
	w.File("plan.json", w.ShowPlan())
	for later, wantExit := range map[string]int{"": 0, `variable "added" {}`: 2, "resource {": 2} {
		w.File("later.tf", later)
		run(t, w.GitHub, "", "review", filepath.Join(w.Dir, "plan.json"), "--fail-on=high").want(wantExit)
	}
}

func TestAValueFromAModuleThatIsNotThereIsUnknown(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_admin", "team:security")
	w.File("team/main.tf", "variable \"id\" {}\noutput \"id\" { value = var.id }")
	w.Config(
		Official("team", "new", `name = "New"`),
		"module \"team\" {\nsource = \"./team\"\nid = github_team.new.id\n}",
		seat("a", "module.team.id", "sam", "member"),
	)
	w.Run("get").OK()
	plan := w.ShowPlan()
	reviewOf(t, w, plan, "--fail-on=low").want(0)
	Must(t, os.RemoveAll(filepath.Join(w.Dir, "team")))
	reviewOf(t, w, plan, "--fail-on=high").want(2, "module.team is missing", "terraform init")
}

func TestAnOwnerThatCannotBeEvaluatedHasItsCause(t *testing.T) {
	w := start(t).WithOfficial()
	w.Setenv("GITHUB_OWNER", "")
	w.File("github.tf", `provider "github" { owner = terraform.workspace == "default" ? "acme" : "labs" }`)
	w.Config(Official("membership", "a", `username = "sam"`, `role = "admin"`))
	run(t, w.GitHub, w.ShowPlan(), "review", "-", "--source", w.Dir).fails("terraform.workspace", `"github.tf", line 1`)
}

func TestABlockThatLeavesOutItsRoleIsAMembers(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_admin", "team:security")
	w.Config(
		Later("login", `"sam"`),
		Official("team_members", "a", `team_id = "security"`,
			`members { username = "ana" }`, `members { username = terraform_data.login.output }`),
	)
	WantNoText(t, reviewText(t, w, w.ShowPlan()), "maintainer")
}

func TestASlugThatChangesHandsMeansTheTeamWhoseAttributeItIs(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.Grant("all_repo_admin", "team:security")
	dir := t.TempDir()
	source := Official("team", "old", `name = "former"`) + "\n" + Official("team", "new", `name = "security"`) + "\n" +
		Official("team_membership", "a", `team_id = github_team.new.slug`)
	Must(t, os.WriteFile(filepath.Join(dir, "main.tf"), []byte(source), 0o600))
	id := g.Org.HolderID("team:security")
	plan := planOf(
		changeOf("team.old", "update", fmt.Sprintf(`"before":{"id":"%d","name":"security","slug":"security"},`+
			`"after":{"id":"%[1]d","name":"former"},"after_unknown":{"slug":true}`, id)),
		changeOf("team.new", "create", `"after":{"name":"security"},"after_unknown":{"id":true,"slug":true}`),
		changeOf("team_membership.a", "create", `"after":{"username":"sam"},"after_unknown":{"team_id":true}`),
	)
	plan = strings.TrimSuffix(plan, "}") + `,"configuration":{"root_module":{"resources":[
		{"address":"github_team.old","expressions":{"name":{"constant_value":"former"}}},
		{"address":"github_team.new","expressions":{"name":{"constant_value":"security"}}},
		{"address":"github_team_membership.a",
			"expressions":{"team_id":{"references":["github_team.new.slug","github_team.new"]}}}]}}}`
	run(t, g, plan, "review", "-", "--fail-on=low", "--source", dir).want(0)
}

func TestASensitiveNameStaysHiddenInASlugThatIsPredicted(t *testing.T) {
	w := start(t).WithOfficial()
	w.Config(
		Official("team", "a", `name = sensitive("Zebra Squad")`),
		Official("team", "b", `name = "${github_team.a.slug}-leads"`),
	)
	text := reviewText(t, w, w.ShowPlan())
	WantText(t, text, "(sensitive value)")
	WantNoText(t, strings.ToLower(text), "zebra")
}

func TestAParentThatTurnsOutNullIsNone(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_admin", "team:security")
	w.Config(
		Official("team", "top", `name = "Top"`),
		`locals { ids = { (github_team.top.slug) = github_team.top.id } }`,
		Official("team", "a", `name = "A"`, `parent_team_id = lookup(local.ids, "none", null)`),
	)
	wantFindings(t, reviewed(t, w, w.ShowPlan()))
}

func TestATargetedPlanMayLackInstances(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.Grant("all_repo_admin", "team:security")
	w.Config(
		Official("team", "new", `name = "New"`),
		Official("team_membership", "a", `for_each = toset(["sam", "kim"])`, "username = each.key",
			"team_id = github_team.new.id"),
	)
	wantFindings(t, reviewed(t, w, w.ShowPlan(`-target=github_team_membership.a["sam"]`)))
}

// planWithLookup returns a plan, and the folder of its source, in which a resource's argument is an attribute of a data
// source that is read only during the apply.
func planWithLookup(t *testing.T, lookup, argument, value, resource, expression, change string) (plan, dir string) {
	t.Helper()
	dir = t.TempDir()
	name, reference, _ := strings.Cut(expression, " = ")
	source := fmt.Sprintf("data %q \"a\" {\n%s = %q\n}\n", lookup, argument, value)
	source += Official(resource, "a", expression)
	Must(t, os.WriteFile(filepath.Join(dir, "main.tf"), []byte(source), 0o600))
	unknown := `"id":true,"login":true,"node_id":true`
	if argument != "name" {
		unknown += `,"name":true`
	}
	read := fmt.Sprintf(`{"address":"data.%s.a","mode":"data","type":%[1]q,"change":{"actions":["read"],`+
		`"after":{%q:%q},"after_unknown":{%s}}}`, lookup, argument, value, unknown)
	configuration := fmt.Sprintf(`,"configuration":{"root_module":{"resources":[
		{"address":"data.%s.a","mode":"data","expressions":{%q:{"constant_value":%q}}},
		{"address":"github_%s.a","expressions":{%q:{"references":[%q,"data.%[1]s.a"]}}}]}}}`,
		lookup, argument, value, resource, name, strings.Trim(reference, "[]"))
	return strings.TrimSuffix(planOf(read, change), "}") + configuration, dir
}

func TestALookupOfTheCurrentUserIsUnknown(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.Grant("all_repo_admin", "team:security")
	change := changeOf(
		"team_membership.a",
		"create",
		`"after":{"team_id":"security"},"after_unknown":{"username":true}`,
	)
	for username, want := range map[string]string{"": "Somebody unknown joins", "sam": "sam gets admin"} {
		plan, dir := planWithLookup(t, "github_user", "username", username,
			"team_membership", "username = data.github_user.a.login", change)
		run(t, g, plan, "review", "-", "--format=text", "--fail-on=high", "--source", dir).want(2, want)
	}
}

func TestABypassActorWhoseLookupIsPutOffIsNotNew(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	change := changeOf("branch_protection.a", "update", fmt.Sprintf(
		`"before":{"force_push_bypassers":["T_%d"]},"after":{},"after_unknown":{"force_push_bypassers":true}`,
		g.Org.HolderID("team:docs")))
	for slug, wantExit := range map[string]int{"docs": 0, "sre": 2} {
		plan, dir := planWithLookup(t, "github_team", "slug", slug,
			"branch_protection", "force_push_bypassers = [data.github_team.a.node_id]", change)
		run(t, g, plan, "review", "-", "--fail-on=high", "--source", dir).want(wantExit)
	}
}

func TestARepositoryWhoseLookupIsPutOffIsKnownByItsName(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.AddRepository("api", "private")
	change := changeOf("team_repository.a", "create",
		`"after":{"team_id":"docs","permission":"admin"},"after_unknown":{"repository":true}`)
	for _, c := range []struct{ argument, value, attribute, want string }{
		{argument: "name", value: "api", attribute: "id", want: "docs gets admin on api"},
		{argument: "full_name", value: "acme/api", attribute: "name", want: "docs gets admin on api"},
		{argument: "full_name", value: "", attribute: "name", want: "admin on an unknown repository"},
	} {
		plan, dir := planWithLookup(t, "github_repository", c.argument, c.value,
			"team_repository", "repository = data.github_repository.a."+c.attribute, change)
		run(t, g, plan, "review", "-", "--format=text", "--fail-on=high", "--source", dir).want(2, c.want)
	}
}
