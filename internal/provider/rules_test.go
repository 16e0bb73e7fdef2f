package provider_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// start begins a parallel test with a workspace of its own.
func start(t *testing.T) *Workspace {
	t.Parallel()
	return New(t)
}

func TestValidateReportsEveryViolationOffline(t *testing.T) {
	w := start(t)
	w.ClearEnv()
	w.Config(
		Role("a", `permissions = ["add_label", "push_protected_branch"]`),
		Role("b", `base_role = "write"`, `permissions = ["close_pull_request", "close_discussion"]`),
		Role("c", `base_role = "triage"`, `permissions = ["push_protected_branch", "Bypass branch protections"]`),
		Role("d", `base_role = "push"`, `permissions = ["manage_organization_runners", "manage_environments"]`),
		Resource("repository_role", "e", `name = "e"`, `base_role = "admin"`, `permissions = ["read_audit_logs"]`),
	)
	r := w.Validate().
		WantError("needs a base role", `"add_label"`, `base_role = "read"`).
		WantError("needs a base role", `"push_protected_branch"`, `base_role = "write"`).
		WantError(`"write" already includes "close_pull_request"`, "Remove it").
		WantWarning(`probably includes "close_discussion"`).
		WantError("needs a higher base role", `base_role = "write"`).
		WantError("Invalid permission", `Did you mean "bypass_branch_protection"?`).
		WantError("Invalid base role", `Did you mean "write"?`).
		WantWarning(`Did you mean "write_organization_runners_and_runner_groups"?`).
		WantWarning(`Did you mean "write_repository_actions_environments"?`).
		WantError(`"admin" cannot be the base role`).
		WantError(`"read_audit_logs" is an organization permission`)
	for _, d := range r.Diagnostics {
		attribute := "permissions"
		if d.Summary == "Invalid base role" {
			attribute = "base_role"
		}
		WantText(t, d.Snippet.Code, attribute+" =")
	}
	if len(r.Diagnostics) != 11 || len(w.TakeRequests()) > 0 {
		t.Errorf("want 11 diagnostics and no request: %s", r)
	}
}

func TestRealRolesPass(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.Included = fakegithub.Refuse })
	w.Converge(
		Role("sec", `base_role = "maintain"`,
			`permissions = ["view_secret_scanning_alerts", "delete_alerts_code_scanning"]`),
		Role("release", `base_role = "write"`, `permissions = ["read_audit_logs", "push_protected_branch"]`),
		Role("empty"),
	).Quiet()
	w.WantRoles(
		"sec||maintain|delete_alerts_code_scanning,view_secret_scanning_alerts",
		"release||write|push_protected_branch,read_audit_logs",
		"empty|||",
	)
	w.WantState("ghroles_organization_role.empty", `base_role="none"`, `description=""`, `permissions=[]`,
		`effective_permissions=[]`)
	w.Config(Role("empty", `base_role = "none"`, `description = ""`, `permissions = []`))
	w.Plan("-target=ghroles_organization_role.empty").WantChanges()
}

func TestUnknownValuesAreCheckedBeforeTheWrite(t *testing.T) {
	w := start(t)
	w.Config(Later("base", `"write"`), Later("name", `"no_such_thing"`),
		Role("a", `base_role = terraform_data.base.output`, `permissions = ["close_pull_request"]`),
		Role("b", `permissions = [terraform_data.name.output]`))
	w.Plan().OK()
	w.Apply().WantError("already includes").WantError(`has no permission "no_such_thing"`)
	w.WantWrites()
}

func TestLiveListsDecideAtPlan(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) {
		o.NewOrganizationPermissions = []string{"new_org"}
		o.NewRepositoryPermissions = []string{"new_repo"}
		o.RetiredPermissions = []string{"jump_merge_queue"}
	})
	w.Config(
		Role("typo", `permissions = ["read_audit_log"]`),
		Role("retired", `base_role = "read"`, `permissions = ["jump_merge_queue"]`),
		Role("baseless", `permissions = ["new_repo"]`),
		Resource("repository_role", "scoped", `name = "scoped"`, `base_role = "read"`, `permissions = ["new_org"]`))
	w.Validate().OK().WantWarning(`"new_repo" is not in the provider's catalog`)
	w.Plan().WantError(`has no permission "read_audit_log"`, `Did you mean "read_audit_logs"?`).
		WantError(`lacks "jump_merge_queue"`).
		WantError(`"new_repo" is a repository permission`).
		WantError(`"new_org" is an organization permission`)

	newer := []string{`base_role = "read"`, `permissions = ["new_org", "new_repo"]`}
	w.Converge(Role("newer", newer...))
	w.WantRoles("newer||read|new_org,new_repo")
	w.TakeRequests()
	w.Converge(Role("newer", append(newer, `description = "only this changes"`)...))
	WantNoText(t, fmt.Sprint(w.TakeRequests()), "fine-grained")
}

func TestUnreadableListsFallBackToTheCatalog(t *testing.T) {
	w := start(t)
	w.Inject(fakegithub.Fault{Match: "fine-grained", Status: 403, Times: fakegithub.Always})
	w.Converge(Role("a", `permissions = ["read_audit_logs"]`)).
		WantWarning("Checked against the embedded catalog", "403")
	w.WantRoles("a|||read_audit_logs")
}

func TestNamesThatAreNotSlugsOrLoginsAreRefused(t *testing.T) {
	w := start(t)
	hostile := []string{"../users/kim", "a?b", "a#b", "a%2fb", "..", "", "ent:"}
	blocks := []string{
		Assign("display", "x", "team:Release Eng"), Assign("qualified", "x", "team:acme/platform"),
		Assign("mention", "x", "user:@kim"), Exclusive("e", "x", `users = ["kim/../../x"]`),
	}
	for i, name := range hostile {
		blocks = append(blocks, Assign(fmt.Sprint("t", i), "x", "team:"+name),
			Assign(fmt.Sprint("u", i), "x", "user:"+name))
	}
	w.Config(blocks...)
	r := w.Validate().
		WantError(`Did you mean "release-eng"?`).
		WantError(`Did you mean "platform"?`).
		WantError(`Did you mean "kim"?`).
		WantError(`"kim/../../x"`)
	for _, name := range hostile {
		r.WantError(fmt.Sprintf("%q is not a team slug", name)).WantError(fmt.Sprintf("%q is not a login", name))
	}
}

func TestPlanWarnsOfWhatDoesNotExistYet(t *testing.T) {
	w := start(t)
	w.AddUser("outsider")
	w.Config(
		Assign("a", "Security Manager", "team:platforn"),
		Assign("b", "all_repo_read", "user:outsider"),
		Assign("c", "all_repo_read", "user:nobody"),
	)
	w.Plan().OK().
		WantWarning("Role does not exist yet", `Did you mean "security_manager"?`).
		WantWarning("Team does not exist yet", `Did you mean "platform"?`).
		WantWarning(`"outsider" is not a member`).
		WantWarning(`no user "nobody"`)
	w.Apply().
		WantError(`no role "Security Manager"`).
		WantError(`no team "platforn"`).
		WantError(`"outsider" is not a member`)
	w.WantWrites()
}

func TestWhatIsCreatedAfterThePlanIsAssigned(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "late role", "team:late"), Assign("a", "late role", "user:late"))
	w.Plan("-out=tfplan").OK()
	w.Org.AddRole(fakegithub.Role{Name: "late role"})
	// The team and the member appear only after the apply has read their lists.
	w.Inject(fakegithub.Fault{Match: "GET .*/memberships/late$", Before: func() { w.Org.AddMembers("late") }})
	w.Inject(fakegithub.Fault{Match: "GET .*/teams/late$", Before: func() { w.Org.AddTeam("late") }})
	w.Apply("tfplan").OK()
	w.WantGrants("late role/team:late", "late role/user:late")
	w.Plan().WantChanges()
}

func TestPlanWarnsOfTheRoleLimit(t *testing.T) {
	for version, limit := range map[string]int{"": 20, "3.17.4": 10, "3.19.0": 20} {
		t.Run("server "+version, func(t *testing.T) {
			w := start(t)
			w.Org.Configure(func(o *fakegithub.Options) { o.ServerVersion = version })
			for i := range limit - 1 {
				w.Org.AddRole(fakegithub.Role{Name: fmt.Sprint("r", i)})
			}
			w.Config(Role("a"))
			w.Plan().Quiet()
			w.Config(Role("a"), Role("b"))
			w.Plan().OK().WantWarning("Role limit would be passed", fmt.Sprint("limit of ", limit))
		})
	}
}

func TestTakenNameFailsAtPlan(t *testing.T) {
	w := start(t)
	id := w.Org.AddRole(fakegithub.Role{Name: "Auditor"})
	w.Org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Repository: true})
	w.Config(
		Role("auditor"),
		Resource("repository_role", "l", `name = "labeller"`, `base_role = "read"`),
		Role("app_manager"),
	)
	r := w.Plan().WantError("already taken", "ghroles_organization_role.<label>", fmt.Sprintf(`id = "%d"`, id)).
		WantError("already taken", "ghroles_repository_role.<label>").
		WantError("already taken", "pre-defined")
	offers := 0
	for _, d := range r.Diagnostics {
		if beforeImport, _, offersImport := strings.Cut(d.Detail, "import {"); offersImport {
			offers++
			WantText(t, beforeImport, "moved {")
		} else {
			WantNoText(t, d.Detail, "moved {")
		}
	}
	if offers != 2 {
		t.Errorf("want an import block for each of the two custom roles: %s", r)
	}
}

// inBothOrders runs check six times, each with a -parallelism option. Terraform picks the order of two unrelated
// resources at random, so the runs are likely to meet both.
func inBothOrders(check func(parallelism string)) {
	for _, n := range slices.Repeat([]string{"1", "10"}, 3) {
		check("-parallelism=" + n)
	}
}

func TestRelabelledRoleNeedsAMove(t *testing.T) {
	w := start(t)
	w.Converge(Role("old"), Assign("a", "old", "team:docs", "depends_on = [ghroles_organization_role.old]"))
	relabelled := []string{Resource("organization_role", "new", `name = "old"`), Assign("a", "@new", "team:docs")}
	w.Config(relabelled...)
	inBothOrders(func(parallelism string) { w.Plan(parallelism).WantError("already taken", "moved {") })
	w.Config(append(relabelled, Import("ghroles_organization_role.new", "old"))...)
	inBothOrders(func(parallelism string) { w.Plan(parallelism).WantError("both kept and destroyed", "moved {") })
	w.TakeRequests()
	w.Converge(append(relabelled, Moved("ghroles_organization_role.old", "ghroles_organization_role.new"))...)
	w.WantWrites()
}

func TestTwoResourcesForOneThingFailAtPlan(t *testing.T) {
	w := start(t)
	w.Config(Role("a"), Resource("organization_role", "b", `name = "A"`),
		Assign("x", "all_repo_read", "team:docs"), Assign("y", "ALL_REPO_READ", "team:Docs"),
		Role("c"), Assign("p", "@c", "user:kim"), Assign("q", "@c", "user:KIM"))
	w.Plan().
		WantError("Two resources for one role name").
		WantError("Two resources for one grant", "docs").
		WantError("Two resources for one grant", "kim")
}

func TestRenameOntoATakenNameFailsAtPlan(t *testing.T) {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{Name: "other"})
	w.Converge(Role("a"))
	w.Config(Resource("organization_role", "a", `name = "Other"`))
	w.Plan().WantError(`cannot be renamed to "Other"`)
}

func TestDestroyingARoleNamesItsHolders(t *testing.T) {
	w := start(t)
	assignment := Assign("a", "@a", "team:platform")
	w.Converge(Role("a"), assignment)
	w.Org.Grant("a", "user:sam")
	WantText(t, w.ShowPlan("-replace="+roleA), `"replacement_revokes":["team:platform","user:sam"]`)
	w.Config(Resource("organization_role", "a", `name = "b"`), assignment)
	w.Plan("-replace=ghroles_organization_role.a").OK().WantWarning(`Replacing role "a" takes it from team "platform"`)
	w.Config()
	w.Plan().OK().WantWarning(`Destroying role "a" takes it from team "platform", user "sam"`)
}

func TestFreePlanAssignsPredefinedRolesOnly(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.Plan = "free" })
	w.Converge(Assign("a", "security_manager", "team:security"))
	w.WantGrants("security_manager/team:security")
	for _, block := range []string{
		Role("x"),
		Resource("repository_role", "x", `name = "x"`, `base_role = "read"`),
		`data "ghroles_permissions" "p" {}`,
	} {
		w.Config(block)
		w.Plan().WantError("free plan", "pre-defined roles only")
	}
}
