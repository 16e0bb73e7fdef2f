package cli_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/tfcli"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/word"
)

// reviewed returns the review of a plan of the workspace's configuration.
func reviewed(t T, w *Workspace, plan string, args ...string) word.Report {
	t.Helper()
	return decode[word.Report](t, reviewOf(t, w, plan, append(args, "--format=json")...).want(0))
}

func reviewText(t T, w *Workspace, plan string, args ...string) string {
	t.Helper()
	return reviewOf(t, w, plan, append(args, "--format=text")...).want(0)
}

func reviewOf(t T, w *Workspace, plan string, args ...string) outcome {
	t.Helper()
	return run(t, w.GitHub, plan, append([]string{"review", "-", "--source", w.Dir}, args...)...)
}

func TestGoldenReviews(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "read" })
	w.File("team/main.tf", tfcli.RequiredProviders+`variable "slugs" {}`+"\n"+
		Resource(
			"team_assignment",
			"this",
			"for_each = toset(var.slugs)",
			`role = "all_repo_write"`,
			"team = each.key",
		))
	module := func(slugs string) string {
		return "module \"writers\" {\nsource = \"./team\"\nslugs = " + slugs + "\n}\n"
	}
	hooks := func(permissions string) string {
		return Resource(
			"repository_role",
			"hooks",
			`name = "Hooks"`,
			`base_role = "read"`,
			"permissions = "+permissions,
		)
	}
	steady := Role("steady", `base_role = "triage"`) + Assign("steady", "@steady", "team:docs")
	w.Config(module(`["platform", "sre"]`), hooks("[]"), steady, Role("old", `permissions = ["read_audit_logs"]`),
		Role("release", `base_role = "triage"`), Assign("release", "@release", "team:security"),
		Exclusive("admins", "all_repo_admin", "teams = []", "users = []"))
	w.Run("get").OK()
	w.Converge()
	w.Org.Grant("old", "user:sam")
	w.Org.Grant("release", "user:dan")
	w.Org.Grant("all_repo_admin", "user:ana")
	w.Org.Revoke("steady", "team:docs")
	w.Org.EditRole("steady", func(r *fakegithub.Role) { r.Description = "by hand" })

	w.Config(
		module(`["platform"]`),
		hooks(`["manage_webhooks"]`),
		steady,
		Resource(
			"organization_role",
			"release",
			`name = "Release engineer"`,
			`description = "Ships"`,
			`base_role = "write"`,
			`permissions = ["bypass_branch_protection"]`,
		),
		Assign("release", "@release", "team:security"),
		Assign("ci", "ci_cd_admin", "user:kim"),
		Exclusive("admins", "all_repo_admin", `teams = ["sre"]`, "users = []"),
	)
	plan := w.ShowPlan()
	golden(t, w, "review", plan, 0, "review", "-")
	w.ClearEnv()
	golden(t, w, "review-offline", plan, 0, "review", "-", "--offline")
}

func TestRiskOfEachKindOfAccess(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.NewOrganizationPermissions = []string{"brand_new"} })
	w.Org.AddRole(fakegithub.Role{Name: "future_manager", Source: "Predefined"})
	want, blocks := map[string]rbac.Risk{}, []string{}
	for risk, names := range map[rbac.Risk]string{
		rbac.High: `all_repo_admin all_repo_maintain ci_cd_admin app_manager security_manager future_manager +bypass_branch_protection +edit_repo_protections
			+manage_organization_ref_rules +write_organization_actions_secrets +manage_deploy_keys +write_organization_runners_and_runner_groups
			+write_organization_custom_org_role +org_bypass_code_scanning_dismissal_requests +brand_new`,
		rbac.Medium: "all_repo_write +manage_webhooks +manage_organization_webhooks +read_audit_logs",
		rbac.Low:    "all_repo_read all_repo_triage +add_label +read_organization_custom_org_role",
	} {
		for name := range strings.FieldsSeq(names) {
			name, custom := strings.CutPrefix(name, "+")
			role := name
			if want[name] = risk; custom {
				blocks, role = append(
					blocks,
					Role(name, `base_role = "read"`, fmt.Sprintf("permissions = [%q]", name)),
				), "@"+name
			}
			blocks = append(blocks, Assign(name, role, "team:docs"))
		}
	}
	w.Config(blocks...)
	plan := w.ShowPlan()
	for _, args := range [][]string{nil, {"--offline"}} {
		findings := reviewed(t, w, plan, args...).Organizations[0].Findings
		for _, f := range findings {
			if f.Risk != want[f.Role.Name] || f.Risk > rbac.Low && f.Reasons[0].Reason == "" {
				t.Errorf("%s is %s, want %s, with a reason: %+v", f.Role.Name, f.Risk, want[f.Role.Name], f.Reasons[0])
			}
		}
		if len(findings) != len(want) {
			t.Errorf("%d findings, want %d", len(findings), len(want))
		}
	}
}

func TestFailOn(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_read", "user:kim"))
	plan := w.ShowPlan()
	for level, exit := range map[string]int{"low": 2, "medium": 2, "high": 0} {
		run(t, w.GitHub, plan, "review", "--fail-on", level, "-").want(exit, "**MEDIUM**", "A direct grant")
	}
}

func TestOnlyGrowthIsAFinding(t *testing.T) {
	w := start(t)
	w.Converge(
		Assign("a", "all_repo_admin", "team:platform"),
		Role("r", `base_role = "admin"`),
		Assign("r", "@r", "team:docs"),
	)
	w.Config(
		Assign("a", "all_repo_write", "team:platform"),
		Role("r", `base_role = "maintain"`),
		Assign("r", "@r", "team:docs"),
	)
	run(t, w.GitHub, w.ShowPlan(), "review", "-", "--fail-on=low").
		want(0, "no access grows, and 3 people lose some.")
	WantText(t, reviewText(t, w, w.ShowPlan("-destroy")), "No access grows", "Loses: Admin on every repository")
}

func TestAGrantIsJudgedByWhatItAllowsWhoeverHasThatToday(t *testing.T) {
	w := start(t)
	w.Org.Grant("all_repo_admin", "team:platform")
	w.Config(
		Assign("inherits", "all_repo_admin", "user:lee"),
		Assign("owner", "app_manager", "user:olga"),
		Assign("child", "all_repo_write", "team:sre"),
	)
	wantFindings(
		t,
		reviewed(t, w, w.ShowPlan()),
		"high grant all_repo_admin lee",
		"high grant app_manager olga",
		"medium grant all_repo_write sre",
	)
}

func TestWhatIsNoChangeOfAccess(t *testing.T) {
	w := start(t)
	role := Role("r", `base_role = "admin"`)
	w.Converge(
		role,
		Assign("moves", "@r", "team:docs"),
		Assign("relabelled", "@r", "team:sre"),
		Assign(
			"renamed",
			"@r",
			"team:security",
		),
		Assign("x", "all_repo_admin", "user:kim"),
		Assign("y", "all_repo_admin", "user:lee"),
		Exclusive("e", "app_manager", `teams = ["docs"]`, `users = ["sam"]`),
	)
	w.Org.Rename("team:security", "appsec")
	w.Org.Grant("r", "user:sam")

	blocks := []string{
		role,
		Assign("moved", "@r", "team:DOCS"),
		Moved("ghroles_team_assignment.moves", "ghroles_team_assignment.moved"),
		Assign("other", "@r", "team:sre"),

		Assign(
			"renamed",
			"@r",
			"team:appsec",
		),
		Assign("x", "all_repo_admin", "user:lee"),
		Assign("y", "all_repo_admin", "user:kim"),
		Exclusive("e", "app_manager", `teams = ["DOCS"]`, `users = ["sam"]`),
	}
	w.Config(blocks...)
	plan := w.ShowPlan("-replace=ghroles_user_assignment.x")
	for _, args := range [][]string{nil, {"--offline"}} {
		if r := reviewed(t, w, plan, args...); len(r.Organizations) > 0 {
			t.Errorf("%v: %+v", args, r.Organizations)
		}
	}

	// A replacement takes the role from the one holder that Terraform does not manage.
	w.Apply("tfplan").OK()
	text := reviewText(t, w, w.ShowPlan("-replace=ghroles_organization_role.r"))
	WantText(t, text, "No access grows, and 1 person loses some.", "is replaced", "Role r is taken from user sam")
}

func TestUnknownValuesAreRatedByWhatIsKnown(t *testing.T) {
	w := start(t)
	w.Config(
		Later("x", `"read"`),
		Role("a", "base_role = terraform_data.x.output"),
		Role("b", "permissions = [terraform_data.x.output]"),
		Resource("team_assignment", "c", "role = terraform_data.x.output", `team = "docs"`),
		Resource("user_assignment", "d", `role = "all_repo_read"`, "user = terraform_data.x.output"),
		Exclusive(
			"e",
			"all_repo_triage",
			"teams = [terraform_data.x.output]",
		),
		Assign("f", "all_repo_read", "team:new"),
		Assign("g", "elsewhere", "team:docs"),
	)
	plan := w.ShowPlan()
	wantFindings(t, reviewed(t, w, plan),
		"high unknown a", "high unknown b", "high unknown docs", "high grant elsewhere docs",
		"medium unknown all_repo_read", "low unknown all_repo_triage", "low unknown all_repo_read new")
	WantText(t, reviewText(t, w, plan),
		"for base_role, because", "for permissions,", "for role,", "for user,", "for teams,", "No such role was found")

	w.Provider("organization = terraform_data.x.output")
	w.Config(Later("x", `"acme"`), Assign("a", "all_repo_read", "team:docs"))
	WantText(t, reviewText(t, w, w.ShowPlan()), "[HIGH]", "worst case for organization")
}

func TestAFailedLookupIsNeverAnAllClear(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_admin", "team:docs"))
	plan := w.ShowPlan()
	for _, route := range []string{"organization-roles$", `\d/users`, "graphql", "role=admin", "acme$"} {
		w.Inject(fakegithub.Fault{Match: route, Status: 404})
		run(t, w.GitHub, plan, "review", "-").fails("404")
	}
	run(t, w.GitHub, plan, "review", "-", "--organization=acne").fails(`about organization "acme"`)
	Populate(w.Server, "labs")
	run(t, w.GitHub, plan, "review", "-", "--organization=labs", "--fail-on=low").want(0, "--organization left out")

	elsewhere := NewGitHub(t)
	run(t, w.GitHub, strings.ReplaceAll(plan, w.Host(), elsewhere.Host()), "review", "-").
		fails("If you trust that host")
	if requests := elsewhere.TakeRequests(); len(requests) > 0 {
		t.Errorf("the plan sent the credentials elsewhere: %v", requests)
	}
	w.Org.SetName("acme-corp")
	Populate(w.Server, "acme")
	run(t, w.GitHub, plan, "review", "-").fails("was renamed")
}

func TestSensitiveValuesAreNotPrinted(t *testing.T) {
	w := start(t)
	w.Org.AddTeam("hush-team", "hush-user", "kim")
	config := func(permission string) []string {
		return []string{
			Resource(
				"organization_role",
				"a",
				`name = sensitive("hush-role")`,
				`description = sensitive("hush-`+permission+`")`,
				`base_role = sensitive("triage")`,
				`permissions = [sensitive("`+permission+`")]`,
			),
			Resource(
				"team_assignment",
				"a",
				"role = ghroles_organization_role.a.name",
				`team = sensitive("hush-team")`,
			),
			Exclusive("a", "@a", `users = [sensitive("hush-user")]`),
		}
	}
	secrets := []string{"hush", "riage", "deploy_keys", "deploy keys", "webhooks"}
	check := func(stdin string, exit int, args ...string) {
		t.Helper()
		for _, format := range []string{"markdown", "text", "json"} {
			WantNoText(
				t,
				run(t, w.GitHub, stdin, append(args, "-", "--format", format)...).want(exit, "(sensitive value)"),
				secrets...)
		}
	}
	w.Config(config("manage_deploy_keys")...)
	plan := w.ShowPlan()
	check(plan, 2, "review", "--fail-on=high")
	check(plan, 2, "review", "--fail-on=high", "--offline")
	w.Inject(fakegithub.Fault{Match: "teams/hush-team", Status: 502})
	w.Inject(fakegithub.Fault{Match: "teams/hush-team", Status: 403})
	WantNoText(t, run(t, w.GitHub, plan, "review", "-").stderr, secrets...)

	w.Converge()
	w.Config(config("manage_webhooks")...)
	check(w.ShowPlan(), 0, "review")
	w.Org.Grant("all_repo_read", "user:hush-user")
	w.Org.EditRole("hush-role", func(r *fakegithub.Role) { r.Name, r.Permissions = "hush-renamed", nil })
	check(w.ShowState(), 2, "drift")
}

func TestHostileNamesStayText(t *testing.T) {
	w := start(t)
	w.Config(
		Resource(
			"organization_role",
			"a",
			`name = "a|b `+"``"+` <img src=x> @acme/all [x](y)"`,
			`description = "one\n# two\u001b[2J\u009b\u202e"`,
			`base_role = "read"`,
		),
		Assign("a", "@a", "team:docs"),
	)
	golden(t, w, "hostile", w.ShowPlan(), 0, "review", "-")
}

func TestAHugeReviewFitsAComment(t *testing.T) {
	w := start(t)
	for i := range 900 {
		w.Org.AddMembers(fmt.Sprint("a-person-with-a-very-long-login-", i))
	}
	w.Config(
		Exclusive("a", "all_repo_admin", `users = [for i in range(900) : "a-person-with-a-very-long-login-${i}"]`),
		Assign("a", "all_repo_read", "team:docs"),
	)
	plan := w.ShowPlan()
	comment := run(t, w.GitHub, plan, "review", "-").
		want(0, "900 people get admin on every repository, and 1 more change.", "<!-- ghroles-review -->", "888 more")
	if len(comment) > 65536 {
		t.Errorf("the comment has %d bytes", len(comment))
	}
	if n := strings.Count(reviewText(t, w, plan), "a-person-with-a-very-long-login-899"); n == 0 {
		t.Error("the text leaves somebody out")
	}
}

// wantFindings checks each finding's risk, kind, role and holder.
func wantFindings(t T, r word.Report, want ...string) {
	t.Helper()
	var got []string
	for _, o := range r.Organizations {
		for _, f := range o.Findings {
			role, holder := cmp.Or(f.Role, &word.Role{}), cmp.Or(f.Holder, &word.Holder{})
			got = append(got, strings.Join(strings.Fields(fmt.Sprintln(f.Risk, f.Kind, role.Name, holder.Name)), " "))
		}
	}
	WantSet(t, "the findings", got, want...)
}

func TestFiftyLikeGrantsAreQuickToRead(t *testing.T) {
	w := start(t)
	for i := range 50 {
		w.Org.AddTeam(fmt.Sprint("t", i), fmt.Sprint("u", i))
	}
	w.Config(Resource("user_assignment", "u", "count = 50", `role = "ci_cd_admin"`, `user = "u${count.index}"`),
		Resource("team_assignment", "t", "count = 50", `role = "all_repo_write"`, `team = "t${count.index}"`))
	comment := reviewOf(t, w, w.ShowPlan()).want(0, "`u49`", "`ghroles_team_assignment.t[49]`")
	if open, _, _ := strings.Cut(comment, "<details>"); strings.Count(open, "\n- ") != 2 {
		t.Errorf("too long:\n%s", open)
	}
}

func TestAccessThatAPlanMakesPermanent(t *testing.T) {
	w := start(t)
	w.Converge(
		Role("r", `base_role = "read"`),
		Assign("forgotten", "all_repo_write", "team:docs"),
		Exclusive("e", "all_repo_admin", "teams = []", "users = []"),
	)
	w.Org.Grant("all_repo_admin", "team:sre")
	w.Org.Grant("app_manager", "user:sam", "user:kim")
	w.Org.EditRole("r", func(r *fakegithub.Role) { r.Base = "admin" })
	w.Config(
		Role("r", `base_role = "admin"`),
		Removed("ghroles_team_assignment.forgotten"),
		Exclusive("e", "all_repo_admin", `teams = ["sre"]`),
		Assign(
			"declared",
			"app_manager",
			"user:sam",
		),
		Assign("imported", "app_manager", "user:kim"),
		Import("ghroles_user_assignment.imported", "app_manager/kim"),
	)
	wantFindings(
		t,
		reviewed(t, w, w.ShowPlan()),
		"high adopted r",
		"high adopted all_repo_admin sre",
		"high adopted app_manager sam",
		"high adopted app_manager kim",
		"high control all_repo_admin",
		"medium control all_repo_write docs",
	)
}

func TestTheGuardrailsInForceAreStated(t *testing.T) {
	w := start(t)
	w.Provider("guardrails {\nmax_base_role = \"write\"\nteams_only = true\n}")
	w.Converge(Assign("a", "all_repo_read", "team:docs"))
	WantText(t, reviewText(t, w, w.ShowPlan()), "Guardrails in acme: base role at most write; teams only.")
	w.Provider("")
	WantText(t, reviewText(t, w, w.ShowPlan()), "Guardrails in acme: none are set")
}

func TestAPartialPlanSaysSo(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_read", "team:docs"), Assign("b", "all_repo_admin", "team:docs"))
	WantText(t, reviewText(t, w, w.ShowPlan("-target=ghroles_team_assignment.a")), "only part of its configuration")
	WantNoText(t, reviewText(t, w, w.ShowPlan()), "only part")
}

func TestAFaultyGraphQLAnswerIsAnError(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_admin", "team:docs"))
	plan := w.ShowPlan()
	const empty = `"data":{"organization":{"teams":{"totalCount":0,"pageInfo":{"hasNextPage":false},"nodes":[]}}}`
	for body, cause := range map[string]string{
		`{` + empty + `,"errors":[{"type":"FORBIDDEN","message":"no teams for you"}]}`: "no teams for you",
		`{` + empty + `,"errors":[{"message":"timed out"}]}`:                           "timed out",
		`{"errors":[{"type":"RATE_LIMITED"}]}`:                                         "rate limit",
		`{"data":{"organization":null}}`:                                               "read the teams",
		`{"data":{"organization":{"teams":{"totalCount":1,"nodes":[null]}}}}`:          "read the teams",
	} {
		w.Inject(fakegithub.Fault{Match: "graphql", Status: 200, Body: body, Times: fakegithub.Always})
		run(t, w.GitHub, plan, "review", "-").fails(cause)
		w.ClearFaults()
	}
	w.Inject(fakegithub.Fault{Match: "graphql", Status: 502, Times: 2})
	WantText(t, reviewText(t, w, plan), "dan gets admin on every repository")
}

func TestAReviewReadsOnlyWhatCanChangeItsAnswer(t *testing.T) {
	w := start(t)
	w.Org.Enlarge(2000)
	repository := func(permission string) string {
		return Resource("repository_role", "r", `name = "r"`, `base_role = "read"`, `permissions = ["`+permission+`"]`)
	}
	rare := Role("rare", `permissions = ["manage_organization_oauth_application_policy"]`)
	w.Converge(repository("add_label"), Role("a", `base_role = "admin"`), Assign("a", "@a", "team:team0"), rare)
	for most, blocks := range map[int][]string{
		5:  {repository("manage_webhooks"), Role("a", `base_role = "admin"`, `description = "new"`)},
		20: {repository("add_label"), Role("a", `base_role = "admin"`), Assign("one", "@rare", "user:person7")},
	} {
		w.Config(append(blocks, Assign("a", "@a", "team:team0"), rare)...)
		if o := run(
			t,
			w.GitHub,
			w.ShowPlan(),
			"review",
			"-",
			"--fail-on=low",
			"--repository-roles=false",
		); o.exit != 2 ||
			o.requests > most {
			t.Errorf("exit %d after %d requests, want at most %d", o.exit, o.requests, most)
		}
	}
}

func TestWhoHoldsAChangedRepositoryRole(t *testing.T) {
	w := start(t)
	hooks := func(permissions string) string {
		return Resource("repository_role", "a", `name = "Hooks"`, `base_role = "read"`, "permissions = "+permissions)
	}
	w.Converge(hooks(`["add_label"]`))
	w.Org.AddRepository("api", "private")
	w.Org.GrantOnRepository("api", "team:platform", "Hooks")
	w.Org.GrantOnRepository("api", "user:sam", "Hooks")
	w.Config(hooks(`["add_label", "manage_webhooks"]`))
	plan := w.ShowPlan()
	WantText(t, reviewText(t, w, plan), "kim, lee, sam get permission to manage webhooks", "Where: api")
	WantText(t, reviewText(t, w, plan, "--repository-roles=false"), "(holders of repository roles are left out)")
	WantText(t, reviewText(t, w, w.ShowPlan("-destroy")), "No access grows, and 3 people lose some.")
}
