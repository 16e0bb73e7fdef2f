package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/tfcli"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/drift"
)

func TestGoldenDrift(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.AddRepository("api", "private")
	w.AddUser("guest")
	w.Converge(Role("edited", `permissions = ["read_audit_logs"]`), Assign("a", "all_repo_read", "team:docs"),
		Official("team_repository", "docs", `team_id = "docs"`, `repository = "api"`, `permission = "push"`),
		seat("dan", `"docs"`, "dan", "member"),
		Exclusive("admins", "all_repo_admin", "users = []"))
	w.Converge(w.ReadFile("main.tf"), Resource("repository_role", "deleted", `name = "deleted"`, `base_role = "read"`))
	w.Org.EditRole("edited", func(r *fakegithub.Role) {
		r.Name = "Edited!"
		r.Base = "write"
		r.Permissions = nil
	})
	w.Org.DeleteRole("deleted")
	w.Org.Revoke("all_repo_read", "team:docs")
	w.Org.Grant("all_repo_admin", "user:sam", "team:sre")
	w.Org.AddRole(fakegithub.Role{Name: "By hand", Permissions: []string{"write_organization_custom_org_role"}})
	w.Org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Permissions: []string{"add_label"}, Repository: true})
	w.Org.GrantOnRepository("api", "team:docs", "maintain")
	w.Org.GrantOnRepository("api", "user:guest", "write")
	w.Org.AddToTeam("docs", "kim", "maintainer")
	golden(t, w, "drift", w.ShowState(), 2, "drift", "-")
}

func TestWhatIsNotDrift(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.Included = fakegithub.Drop })
	w.Org.AddRole(fakegithub.Role{Name: "Global", Source: "Enterprise"})
	w.Converge(
		Role("a", `description = "x "`, `base_role = "write"`, `permissions = ["close_discussion"]`),
		Assign("a", "@a", "team:platform"),
	)
	second := w.NewWorkspace()
	second.Converge(Exclusive("e", "Global", `users = ["kim"]`))
	w.File("second.json", second.ShowState())
	w.Org.Rename("team:platform", "infra")
	w.Org.EditRole("Global", func(r *fakegithub.Role) {
		r.Name = "Worldwide"
		r.Base = "admin"
	})
	w.Org.AddRole(fakegithub.Role{Name: "Theirs"})
	w.Org.Grant("Theirs", "user:sam")
	w.Org.Grant("app_manager", "user:sam")
	state := w.ShowState()
	ignore := []string{"drift", "-", "--ignore-role", "theirs", "--ignore-role=app_manager"}
	run(t, w.GitHub, state, append(ignore, filepath.Join(w.Dir, "second.json"))...).want(0, "No drift")
	run(t, w.GitHub, state, ignore...).want(2, "1 difference,", "`kim` holds role `Worldwide`")

	w.Inject(fakegithub.Fault{Match: "custom-repository-roles", Status: 404})
	run(t, w.GitHub, state, ignore...).fails("404")
}

func TestTheImportsThatDriftOffersWork(t *testing.T) {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{Name: "By/hand"})
	w.Org.AddRole(fakegithub.Role{Name: "by hand"})
	w.Org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Repository: true})
	w.Org.Grant("By/hand", "team:docs", "user:kim")
	var imports []string
	out := run(t, w.GitHub, w.ShowState(), "drift", "-", "--format=json").want(2)
	for _, item := range decode[drift.Report](t, out).Items {
		const block = "import {\nprovider = ghroles\nto = %s.%s\nid = %q\n}\n"
		imports = append(imports, fmt.Sprintf(block, item.Import.Type, item.Import.Label, item.Import.ID))
	}
	w.Config(imports...)
	w.Plan("-generate-config-out=generated.tf", "-out=tfplan").OK()
	w.Apply("tfplan").OK()
	run(t, w.GitHub, w.ShowState(), "drift", "-").want(0, "No drift")
}

func TestFreePlanHasNoRepositoryRolesToRead(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.Plan = "team" })
	w.Org.Grant("all_repo_read", "team:docs")
	run(t, w.GitHub, w.ShowState(), "drift", "-").want(2, "1 difference,")
	run(t, w.GitHub, "", "export", "--out", t.TempDir()).want(0, "0 roles and 1 grant")
}

func TestDriftThresholdAndIgnoredGrants(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	id := g.Org.AddRole(fakegithub.Role{Name: "a/b", Source: "Enterprise", Base: "read"})
	g.Org.Grant("all_repo_admin", "user:sam")
	g.Org.Grant("a/b", "team:docs")
	check := func(args ...string) outcome { return run(t, g, emptyState, append([]string{"drift", "-"}, args...)...) }
	const breakGlass = "--ignore-user=ALL_REPO_ADMIN/Sam"
	check("--fail-on=high").want(2)
	check("--fail-on=medium", breakGlass).want(0, "1 difference", "1 role or grant was ignored", "`all_repo_admin/sam`")
	check(breakGlass, "--ignore-user=a/b/docs").want(2)
	// With grants left out, the first line must not claim more than was compared.
	summary, _, _ := strings.Cut(check(breakGlass, "--ignore-team=a/b/docs", "--format=text").want(0), "\n")
	const want = "The state is empty, so nothing counts as managed. " +
		"No drift in what the states manage. 2 roles or grants were ignored."
	if summary != want {
		t.Errorf("the summary is %q", summary)
	}
	g.Org.Grant("all_repo_admin", "user:kim")
	check("--fail-on=high", breakGlass).want(2, "`kim` holds")
	check("--ignore-user=sam").fails("with a slash")
	check("--ignore-team=a/").fails("slug")
	check(fmt.Sprint("--ignore-role=", id)).fails(`the id of role "a/b"`)
}

func TestDriftPromisesNoRepairThatCannotHappen(t *testing.T) {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{Name: "elsewhere"})
	w.Converge(
		Assign("left", "all_repo_read", "user:sam"),
		Assign("deleted", "all_repo_read", "team:docs"),
		Assign("orphan", "elsewhere", "user:kim"),
		Assign("revoked", "all_repo_read", "user:kim"),
	)
	w.Org.Remove("user:sam")
	w.Org.Remove("team:docs")
	w.Org.DeleteRole("elsewhere")
	w.Org.Revoke("all_repo_read", "user:kim")
	run(t, w.GitHub, w.ShowState(), "drift", "-").want(2,
		"Take it out of `ghroles_user_assignment.left`",
		"Take it out of `ghroles_team_assignment.deleted`",
		"or remove `ghroles_user_assignment.orphan`",
		"undoes this. To keep it, change `ghroles_user_assignment.revoked`",
	)
}

func TestTheOfficialProvidersResourcesManageToo(t *testing.T) {
	w := start(t).WithOfficial()
	const role = "role_id = github_organization_role.r.role_id"
	w.Converge(
		Official("organization_role", "r", `name = "r"`, `base_role = "read"`, `permissions = ["read_audit_logs"]`),
		Official("organization_role_team", "r", role, `team_slug = "docs"`),
		Official("organization_role_user", "r", role, `login = "KIM"`),
		Official("membership", "olga", `username = "olga"`, `role = "admin"`),
	)
	state := w.ShowState()
	run(t, w.GitHub, state, "drift", "-").want(0, "No drift")
	table := run(t, w.GitHub, state, "access", "--state=-", "--format=csv")
	table.want(0, "docs,,read,read_audit_logs,medium,github_organization_role_team.r", "high,github_membership.olga")
	w.Org.EditRole("r", func(r *fakegithub.Role) { r.Base = "admin" })
	w.Org.Revoke("r", "user:kim")
	edited := run(t, w.GitHub, state, "drift", "-")
	edited.want(2, "2 differences", "change `github_organization_role.r`", "change `github_organization_role_user.r`")
	WantNoText(t, edited.stdout, "import")
}

func TestDriftReadsRawStates(t *testing.T) {
	w := start(t)
	inModule := Resource(
		"team_assignment",
		"a",
		`for_each = toset(["a\"b"])`,
		`role = "all_repo_read"`,
		`team = "docs"`,
	)
	w.File("m/main.tf", tfcli.RequiredProviders+inModule)
	w.Config(
		`module "m" {`+"\nsource = \"./m\"\ncount = 1\n}",
		Resource("organization_role", "a", `name = sensitive("hush")`),
		Exclusive("a", "app_manager", `users = [sensitive("kim")]`),
		`data "ghroles_organization_role" "a" { name = "all_repo_read" }`,
	)
	w.Run("get").OK()
	w.Converge()
	w.Org.Revoke("all_repo_read", "team:docs")
	w.Org.Revoke("app_manager", "user:kim")
	w.Org.DeleteRole("hush")
	shown := run(t, w.GitHub, w.ShowState(), "drift", "-")
	want := shown.want(2, "3 differences", `module.m[0].ghroles_team_assignment.a["a\"b"]`)
	WantNoText(t, want, "hush", "kim")
	for _, raw := range []string{w.ReadFile("terraform.tfstate"), w.Run("state", "pull").OK().Stdout} {
		if got := run(t, w.GitHub, raw, "drift", "-").want(2); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestTheAuditLogSaysWhoAndNeverGuesses(t *testing.T) {
	w := start(t)
	w.Converge(
		Role("edited"),
		Assign("left", "all_repo_read", "user:sam"),
		Assign("revoked", "all_repo_read", "team:docs"),
	)
	w.Org.EditRole("edited", func(r *fakegithub.Role) { r.Base = "read" })
	w.Org.Remove("user:sam")
	w.Org.Revoke("all_repo_read", "team:docs")
	w.Org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Repository: true})
	w.Org.Grant("all_repo_admin", "user:kim", "user:lee", "team:sre")
	Must(t, w.Clock.SleepUntil(t.Context(), w.Clock.Now().Add(time.Hour)))
	admin := w.Org.Role("all_repo_admin").ID
	w.Org.Log(
		fakegithub.Event{Action: "organization_role.assign", Actor: "ana", RoleID: admin, User: "kim"},
		fakegithub.Event{Action: "organization_role.update", Actor: "dan", Role: "edited"},
		fakegithub.Event{Action: "role.create", Actor: "lee", Role: "Labeller"},
		fakegithub.Event{Action: "org.remove_member", Actor: "olga", User: "sam"},
		// Not these: an entry that was undone, another role of that name, and Server's revocation without its team.
		fakegithub.Event{
			Action: "organization_role.assign",
			Actor:  "wrong",
			RoleID: admin,
			User:   "lee",
			At:     w.Clock.Now().Add(-time.Minute),
		},
		fakegithub.Event{Action: "organization_role.revoke", Actor: "wrong", RoleID: admin, User: "lee"},
		fakegithub.Event{
			Action: "organization_role.assign",
			Actor:  "wrong",
			RoleID: 5,
			Role:   "all_repo_admin",
			Team:   "sre",
		},
		fakegithub.Event{Action: "organization_role.revoke", Actor: "wrong", Role: "all_repo_read"},
	)
	w.Org.Log(slices.Repeat([]fakegithub.Event{{Action: "organization_role.assign"}}, 150)...)
	state := w.ShowState()
	var got []string
	out := run(t, w.GitHub, state, "drift", "-", "--audit-log", "--format=json").want(2)
	for _, item := range decode[drift.Report](t, out).Items {
		subject := item.Role + "/"
		if item.Holder != nil {
			subject += item.Holder.Name
		}
		actor := "?"
		if item.LastChange != nil {
			actor = item.LastChange.Actor
		}
		got = append(got, subject+" "+actor)
	}
	WantSet(
		t,
		"the actors",
		got,
		"all_repo_admin/kim ana",
		"edited/ dan",
		"Labeller/ lee",
		"all_repo_read/sam olga",
		"all_repo_admin/lee ?",
		"all_repo_admin/sre ?",
		"all_repo_read/docs ?",
	)
	comment := run(t, w.GitHub, state, "drift", "-", "--audit-log")
	comment.want(2, "organization_role.assign by `ana` at 2030-01-01T13:00", "not found in the log")

	w.Inject(fakegithub.Fault{Match: "audit-log", Status: 403})
	out = run(t, w.GitHub, state, "drift", "-", "--audit-log").want(2, "The audit log could not be read")
	WantNoText(t, out, "not found")
}

func TestMuchDriftKeepsTheDetailsOfTheRiskiest(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	for i := range 600 {
		g.Org.AddMembers(fmt.Sprint("p", i))
		g.Org.Grant("all_repo_read", fmt.Sprint("user:p", i))
	}
	g.Org.Grant("app_manager", "user:sam")
	o := run(t, g, emptyState, "drift", "-")
	comment := o.want(2, "ghroles_user_assignment.app_manager_sam", "`p599`", "details of less risky")
	if len(comment) > 65536 {
		t.Errorf("%d bytes", len(comment))
	}
}

func TestDriftOfPeople(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	state := stateOf(
		`team_membership "team_id": "platform", "username": "kim", "role": "member"`,
		`membership "username": "olga", "role": "admin"`,
		`organization_security_manager "team_slug": "platform"`,
	)
	g.Org.Grant("security_manager", "team:platform")
	run(t, g, state, "drift", "-", "--people").want(0, "No drift", "the members of 3 teams")

	g.Org.AddToTeam("platform", "sam", "member")
	g.Org.AddOwner("dan")
	g.Org.Log(
		fakegithub.Event{Action: "team.add_member", Actor: "ana", Team: "platform", User: "sam"},
		fakegithub.Event{Action: "org.update_member", Actor: "olga", User: "dan"},
	)
	run(t, g, state, "drift", "-", "--people=false").want(0, "No drift", "Owners and teams were left out")
	run(t, g, state, "drift", "-", "--audit-log").want(2,
		"2 differences",
		"`sam` is a member of team `platform`",
		"roles: `security_manager`",
		"team.add_member by `ana`",
		fmt.Sprintf(`id = "%d:sam"`, g.Org.HolderID("team:platform")),
		"`dan` is an owner",
		"org.update_member by `olga`",
		`id = "acme:dan"`,
	)
	skipping := run(t, g, state, "drift", "-", "--people", "--ignore-user=owner/dan", "--ignore-user=owner/dam")
	WantText(t, skipping.stderr, `Warning: --ignore-user "owner/dam" matches nothing`)
	WantNoText(t, skipping.stderr, "owner/dan")
}

func TestAnOwnerOfAnotherOrganizationIsNoManagedOwnerOfThisOne(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.AddOwner("sam")
	owner := func(organization, login string) string {
		return fmt.Sprintf(`membership "id": "%s:%s", "username": %[2]q, "role": "admin"`, organization, login)
	}
	run(t, g, stateOf(owner("Acme", "olga"), owner("sandbox", "sam")), "drift", "-", "--people").
		want(2, "`sam` is an owner")
	// The organization was renamed.
	run(t, g, stateOf(owner("old", "olga"), owner("old", "sam")), "drift", "-", "--people").want(0)
}

func TestATeamThatIsRenamedByHandIsStillJudgedAndManaged(t *testing.T) {
	w := start(t).WithOfficial()
	w.Org.AddRepository("api", "private")
	w.Config(
		Assign("a", "all_repo_admin", "team:docs"),
		Official("team_membership", "dan", `team_id = "docs"`, `username = "dan"`),
	)
	w.Apply().OK()
	state := w.ShowState()
	w.Org.AddToTeam("docs", "sam", "member")
	w.Org.GrantOnRepository("api", "team:docs", "write")
	grant := fmt.Sprintf(`{"format_version": "1.0", "values": {"root_module": {"resources": [
		{"address": "a.docs", "mode": "managed", "type": "github_team_repository",
			"values": {"id": "%d:api", "team_id": "docs", "repository": "api"}}]}}}`, w.Org.HolderID("team:docs"))
	w.Org.Rename("team:docs", "writers")
	run(t, w.GitHub, state, "drift", "-", "--people").want(2, "`sam` is a member of team `writers`")
	run(t, w.GitHub, grant, "access", "--repositories", "--state", "-").want(0, "managed by `a.docs`")
}

func TestDriftCallsAnEmptyStateEmpty(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.Grant("all_repo_read", "team:platform")
	run(t, g, emptyState, "drift", "-").want(2, "The state is empty", "backend", "Reaches 2 people")
	g.ClearEnv()
	run(t, g, emptyState, "drift", "-").fails("the state is empty", "terraform init", "--organization")
}

// stateOf returns a state of resources of integrations/github, each written as its type and its values.
func stateOf(resources ...string) string {
	for i, r := range resources {
		kind, values, _ := strings.Cut(r, " ")
		const entry = `{"address": "github_%s.r%d", "mode": "managed", "type": "github_%[1]s", "values": {%[3]s}}`
		resources[i] = fmt.Sprintf(entry, kind, i, values)
	}
	return `{"format_version": "1.0", "values": {"root_module": {"resources": [` + strings.Join(resources, ",") + `]}}}`
}

// withManagedAPI returns a state that gives docs, with its member dan, write on the repository api.
func withManagedAPI(t *testing.T) (_ *GitHub, state string) {
	t.Parallel()
	g := NewGitHub(t)
	g.AddUser("guest")
	g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "read" })
	g.Org.AddRepository("api", "private")
	g.Org.AddRepository("vault", "private")
	g.Org.GrantOnRepository("api", "team:docs", "write")
	return g, stateOf(
		`team_repository "team_id": "docs", "repository": "api", "permission": "push"`,
		`team_membership "team_id": "docs", "username": "dan"`,
		`organization_settings "default_repository_permission": "read"`,
	)
}

func TestWhatTheCredentialsCannotSeeIsNoAllClear(t *testing.T) {
	for name, weaken := range map[string]func(*GitHub){
		"the base permission": func(g *GitHub) { g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "" }) },
		"the collaborators":   func(g *GitHub) { g.Org.WithholdCollaborators("api") },
		"their sources": func(g *GitHub) {
			g.Org.GrantOnRepository("api", "user:guest", "admin")
			g.Org.Configure(func(o *fakegithub.Options) { o.WithholdsPermissionSources = true })
		},
		"the repository": func(g *GitHub) {
			g.Org.RemoveRepository("api")
			g.Org.Configure(func(o *fakegithub.Options) { o.UnseenRepositories = 1 })
		},
	} {
		t.Run(name, func(t *testing.T) {
			g, state := withManagedAPI(t)
			g.Setenv("GITHUB_TOKEN", fakegithub.ReaderToken)
			run(t, g, state, "drift", "-").want(0, "No drift", "the grants on 1 repository")
			weaken(g)
			WantNoText(t, run(t, g, state, "drift", "-", "--fail-on=high").want(2, "Incomplete"), "No drift", "lost")
			run(t, g, state, "drift", "-", "--repositories=false").want(0, "the base permission were left out")
		})
	}
}

func TestDriftOnRepositoriesWithWhoDidIt(t *testing.T) {
	g, state := withManagedAPI(t)
	g.Org.GrantOnRepository("api", "user:guest", "admin")
	g.Org.GrantOnRepository("api", "team:docs", "admin")
	g.Org.GrantOnRepository("vault", "user:sam", "admin")
	g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "write" })
	g.Org.Log(
		fakegithub.Event{Action: "repo.add_member", Actor: "ana", Repository: "api", User: "guest"},
		fakegithub.Event{Action: "team.update_repository_permission", Actor: "kim", Repository: "api", Team: "docs"},
		fakegithub.Event{Action: "org.update_default_repository_permission", Actor: "olga"},
		fakegithub.Event{Action: "repo.add_member", Actor: "wrong", Repository: "vault", User: "guest"},
	)
	out := run(t, g, state, "drift", "-", "--audit-log").want(2, "3 differences", `id = "api:guest"`,
		"repo.add_member by `ana`", "update_repository_permission by `kim`", "repository_permission by `olga`")
	WantNoText(t, out, "wrong", "vault")
}

func TestOnlyAStandingBlockAcceptsDrift(t *testing.T) {
	g, state := withManagedAPI(t)
	g.Org.GrantOnRepository("api", "team:security", "write")
	check := func(blocks string) outcome {
		file := filepath.Join(t.TempDir(), "rules.hcl")
		Must(t, os.WriteFile(file, []byte(blocks), 0o600))
		return run(t, g, state, "drift", "-", "--accept", filepath.Dir(file))
	}
	const rule = "access = [\"base:write\"]\nrepositories = [\"a*\"]\nteams = [\"sec*\"]\n"
	standing := "accept \"Reviews\" {\n" + rule + "}\n"
	check(standing).want(0, "1 difference is accepted", "Accepted by `Reviews`")
	check("accept \"Once\" {\nuntil = \"2030-01-10\"\n" + rule + "}\n").want(2)
	check(standing+"escalate \"API\" {\n"+rule+"}\n").want(2, "1 of high risk")
	check("accept {").fails("rules.hcl")
}

func TestPublicDriftCountsWhatThePublicMayNotSee(t *testing.T) {
	g, state := withManagedAPI(t)
	g.Org.AddTeam("hush")
	g.Org.MakeSecret("hush")
	g.Org.GrantOnRepository("vault", "team:docs", "admin")
	g.Org.GrantOnRepository("api", "team:hush", "admin")
	g.Org.GrantOnRepository("api", "team:platform", "read")
	g.Org.Grant("all_repo_read", "team:hush")
	g.Org.AddToTeam("docs", "sam", "member")
	run(t, g, state, "drift", "-").want(2, "vault", "hush")
	run(t, g, state, "drift", "-", "--public").want(2, "`admin` on 1 private repository")
	for _, format := range []string{"text", "markdown", "json"} {
		out := run(t, g, state, "drift", "-", "--public", "--format", format).want(2, "api", "platform")
		WantNoText(t, out, "vault", "hush")
	}
}

func TestAnInviteeIsPendingAndNoDrift(t *testing.T) {
	w := start(t).WithOfficial()
	w.AddUser("newt")
	w.Config(
		Official("membership", "newt", `username = "newt"`),
		Official("membership", "olga", `username = "olga"`, `role = "admin"`),
		seat("newt", `"docs"`, "newt", "member"),
		seat("dan", `"docs"`, "dan", "member"),
		Assign("newt", "all_repo_read", "user:newt", "depends_on = [github_membership.newt]"),
	)
	w.Apply().OK()
	w.Org.AddRepository("api", "private")
	w.Org.InviteToRepository("api", "newt", "write")
	states := w.ShowState() + stateOf(`repository_collaborator "username": "newt", "repository": "api"`)
	run(t, w.GitHub, states, "drift", "-").want(0, "No drift", "4 grants are pending", "waits for role `all_repo_read`")
	w.Org.CancelInvitation("newt")
	run(t, w.GitHub, states, "drift", "-").want(2, "2 differences", "`newt` has lost membership")
}

func TestEachOrganizationIsComparedWithItsOwnResources(t *testing.T) {
	w := start(t)
	labs := Populate(w.Server, "labs")
	w.Converge(Assign("a", "all_repo_read", "team:docs"))
	seatIn := func(o *fakegithub.Org) string {
		return fmt.Sprintf(`team_membership "team_id": "%d", "username": "dan"`, o.HolderID("team:docs"))
	}
	states := w.ShowState() + stateOf(seatIn(w.Org)) +
		stateOf(`membership "id": "labs:olga", "username": "olga", "role": "admin"`, seatIn(labs))
	run(t, w.GitHub, states, "drift", "-").want(0, "No drift", "`labs`", "`acme`")
	w.Org.AddToTeam("docs", "kim", "member")
	labs.AddOwner("sam")
	run(t, w.GitHub, states, "drift", "-").want(2, "2 differences", "In `acme`: user `kim`", "In `labs`: user `sam`")
	run(t, w.GitHub, states, "drift", "-", "--organization=labs").want(2, "1 difference,", "`sam`", "were left out")

	w.Org.RemoveFromTeam("docs", "kim")
	unreadable := strings.ReplaceAll(states, "labs:", "other:")
	run(t, w.GitHub, unreadable, "drift", "-").want(2, "Incomplete", "Organization `other`")
	run(t, w.GitHub, unreadable, "drift", "-", "--organization=acme").want(0, "Other organizations were left out")
}
