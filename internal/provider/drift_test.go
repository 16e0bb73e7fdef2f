package provider_test

import (
	"fmt"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

const (
	roleA   = "ghroles_organization_role.a"
	teamA   = "ghroles_team_assignment.a"
	userA   = "ghroles_user_assignment.a"
	reader  = "all_repo_read"
	destroy = "-destroy"
)

func TestRoleDriftIsShownAndRepaired(t *testing.T) {
	edits := map[string]func(*fakegithub.Role){
		"name":        func(r *fakegithub.Role) { r.Name = "other" },
		"name's case": func(r *fakegithub.Role) { r.Name = "감사 É" },
		"description": func(r *fakegithub.Role) { r.Description = "" },
		"base role":   func(r *fakegithub.Role) { r.Base = "maintain" },
		"base role cleared": func(r *fakegithub.Role) {
			r.Base = ""
			r.Permissions = nil
		},
		"permission added": func(r *fakegithub.Role) {
			r.Permissions = []string{"manage_webhooks", "delete_issue"}
		},
		"last permission removed": func(r *fakegithub.Role) { r.Permissions = nil },
	}
	for _, kind := range []string{"organization_role", "repository_role"} {
		t.Run(kind, func(t *testing.T) {
			w := start(t)
			w.Converge(Resource(kind, "a",
				`name = "감사 é"`, `description = "Größe"`,
				`base_role = "write"`, `permissions = ["manage_webhooks"]`))
			for name, edit := range edits {
				if kind == "repository_role" && name == "base role cleared" {
					continue
				}
				t.Log(name)
				w.Org.EditRole("감사 é", edit)
				w.Converge().WantChanges("update ghroles_" + kind + ".a")
				w.WantRoles("감사 é|Größe|write|manage_webhooks")
			}
		})
	}
}

func TestConfigurationClearsBaseRoleAndPermissions(t *testing.T) {
	w := start(t)
	w.Converge(Role("a", `description = "trailing newline\n"`, `base_role = "read"`, `permissions = ["add_label"]`))
	w.Converge(Role("a"))
	w.WantRoles("a|||")
}

func TestRoleDeletedUnderItsAssignments(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"), Assign("a", "@a", "user:kim"))
	w.Org.DeleteRole("a")
	w.Converge().WantChanges("create "+roleA, "create "+teamA, "create "+userA)
	w.WantGrants("a/team:docs", "a/user:kim")
}

func TestInheritedRoleIsNotAGrant(t *testing.T) {
	w := start(t)
	w.Org.Grant(reader, "team:platform")
	w.Converge(Assign("a", reader, "team:sre"), Assign("a", reader, "user:lee"))
	w.Org.Revoke(reader, "team:sre")
	w.Org.Revoke(reader, "user:lee")
	w.Converge().WantChanges("create "+teamA, "create "+userA)
	w.WantGrants(reader+"/team:platform", reader+"/team:sre", reader+"/user:lee")
	w.Apply(destroy).OK()
	w.WantGrants(reader + "/team:platform")
}

func TestLetterCaseDoesNotCount(t *testing.T) {
	w := start(t)
	w.Org.AddMembers("McCoy")
	w.Converge(Assign("a", "ALL_REPO_READ", "team:Docs"), Assign("a", reader, "user:mccoy")).Quiet()
	w.WantState(teamA, `role="ALL_REPO_READ"`, `team="Docs"`)
	w.WantGrants(reader+"/team:docs", reader+"/user:McCoy")
	w.Setenv("GITHUB_OWNER", "ACME")
	w.Config(Assign("a", reader, "team:DOCS"), Assign("a", reader, "user:MCCOY"))
	w.Apply().WantChanges().Quiet()
	w.WantState(userA, `user="mccoy"`, `organization="acme"`)
}

func TestEnterpriseTeamAndRole(t *testing.T) {
	w := start(t)
	w.Org.AddTeam("ent:auditors")
	w.Org.AddRole(fakegithub.Role{Name: "Global audit", Source: "Enterprise"})
	w.Converge(Assign("a", "Global audit", "team:ent:auditors"))
	w.Org.Revoke("Global audit", "team:ent:auditors")
	w.Converge().WantChanges("create " + teamA)
	w.WantGrants("Global audit/team:ent:auditors")
	w.Apply(destroy).OK()
	w.WantGrants()
}

// people returns the logins p0, p1 and so on.
func people(n int) (logins []string) {
	for i := range n {
		logins = append(logins, fmt.Sprint("p", i))
	}
	return logins
}

func TestHolderOnTheThirdPage(t *testing.T) {
	w := start(t)
	w.Org.AddTeam("crowd", people(250)...)
	w.Org.Grant(reader, "team:crowd")
	w.Converge(Assign("a", reader, "user:p249"))
	w.Org.Revoke(reader, "user:p249")
	w.Converge().WantChanges("create " + userA)
	w.WantGrants(reader+"/team:crowd", reader+"/user:p249")
}

func TestHolderShiftedBetweenPagesIsNotForgotten(t *testing.T) {
	w := start(t)
	w.Org.AddTeam("crowd", people(150)...)
	w.Org.Grant(reader, "team:crowd")
	w.Converge(Assign("a", reader, "user:p100"))
	w.Clock.Advance(time.Hour)
	w.Inject(fakegithub.Fault{Match: `/users\?page=2`, Before: func() { w.Org.Remove("user:p0") }})
	w.Plan().WantChanges()
}

// forBothKinds runs a test with a team and with a user, each called "old". add creates another of the same kind.
func forBothKinds(t *testing.T, test func(w *Workspace, kind string, add func(name string))) {
	t.Parallel()
	for _, kind := range []string{"team", "user"} {
		t.Run(kind, func(t *testing.T) {
			w := start(t)
			add := func(name string) { w.Org.AddMembers(name) }
			if kind == "team" {
				add = func(name string) { w.Org.AddTeam(name) }
			}
			add("old")
			test(w, kind, add)
		})
	}
}

func TestRenamedHolderKeepsItsGrant(t *testing.T) {
	forBothKinds(t, func(w *Workspace, kind string, add func(string)) {
		w.Converge(Assign("a", reader, kind+":old"))
		w.Org.Rename(kind+":old", "new")
		add("old")
		w.TakeRequests()
		w.Apply().WantChanges().WantWarning("Holder renamed", `"old" is now called "new"`)
		w.WantState("ghroles_"+kind+"_assignment.a", kind+`="old"`)

		w.Org.Revoke(reader, kind+":new")
		w.Apply("-refresh-only").OK()
		w.Converge()
		w.WantGrants(reader + "/" + kind + ":new")
		w.Converge(Assign("a", "all_repo_write", kind+":old"))
		w.WantGrants("all_repo_write/" + kind + ":new")

		w.Org.Grant("all_repo_write", kind+":old")
		w.Apply(destroy).OK()
		w.WantGrants("all_repo_write/" + kind + ":old")
	})
}

func TestFollowingARenameWritesNothing(t *testing.T) {
	forBothKinds(t, func(w *Workspace, kind string, _ func(string)) {
		w.Converge(Assign("a", reader, kind+":old"))
		w.Org.Rename(kind+":old", "new")
		w.TakeRequests()
		w.Converge(Assign("a", reader, kind+":new")).Quiet()
		w.WantWrites()
	})
}

func TestRenameBetweenSavedPlanAndApply(t *testing.T) {
	forBothKinds(t, func(w *Workspace, kind string, add func(string)) {
		w.Converge(Assign("a", reader, kind+":old"))
		w.Config(Assign("a", "all_repo_write", kind+":old"))
		w.Plan("-out=tfplan").OK()
		w.Org.Rename(kind+":old", "new")
		w.Apply("tfplan").OK()
		w.WantGrants("all_repo_write/" + kind + ":new")
		add("old")

		w.Plan(destroy, "-out=tfplan").OK()
		w.Org.Rename(kind+":new", "newer")
		w.Apply("tfplan").OK()
		w.WantGrants()
	})
}

func TestSavedCreateNeverGrantsToWhoeverTookTheName(t *testing.T) {
	forBothKinds(t, func(w *Workspace, kind string, add func(string)) {
		w.Config(Assign("a", reader, kind+":old"))
		w.Plan("-out=tfplan").OK()
		w.Org.Rename(kind+":old", "new")
		add("old")
		w.Apply("tfplan").WantError(kind + "_id")
		w.WantWrites()
	})
}

func TestRenameJustBeforeTheWrite(t *testing.T) {
	forBothKinds(t, func(w *Workspace, kind string, _ func(string)) {
		w.Inject(fakegithub.Fault{Match: "PUT", Before: func() { w.Org.Rename(kind+":old", "new") }})
		w.Converge(Assign("a", reader, kind+":old"))
		w.WantGrants(reader + "/" + kind + ":new")
		w.Inject(fakegithub.Fault{Match: "DELETE", Before: func() { w.Org.Rename(kind+":new", "newer") }})
		w.Apply(destroy).OK()
		w.WantGrants()
	})
}

func TestRecreatedTeamGetsTheGrantAgain(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", reader, "team:docs"))
	w.Org.Remove("team:docs")
	w.Org.AddTeam("docs")
	w.Converge().WantChanges("create " + teamA)
	w.WantState(teamA, fmt.Sprint("team_id=", w.Org.HolderID("team:docs")))
}

func TestRenamingARoleKeepsItsGrants(t *testing.T) {
	w := start(t)
	assignments := Assign("a", "@a", "team:docs") + Exclusive("a", "@a", `users = ["kim"]`)
	w.Converge(Role("a"), assignments)
	w.TakeRequests()
	w.Converge(Resource("organization_role", "a", `name = "b"`), assignments).Quiet()
	w.WantWrites("PATCH")
	w.Org.EditRole("b", func(r *fakegithub.Role) { r.Name = "c" })
	w.Converge().WantChanges("update " + roleA).Quiet()
	w.WantWrites("PATCH")
	w.WantGrants("b/team:docs", "b/user:kim")
}

func TestRoleRenamedElsewhereKeepsTheAssignment(t *testing.T) {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{Name: "theirs"})
	w.Converge(Assign("a", "theirs", "team:docs"))
	w.Org.EditRole("theirs", func(r *fakegithub.Role) { r.Name = "renamed" })
	w.Org.AddRole(fakegithub.Role{Name: "theirs", Base: "admin"})
	w.Apply().WantChanges().WantWarning("Role renamed", `"renamed"`)
	w.WantGrants("renamed/team:docs")
}

func TestReplacedRoleKeepsItsAssignments(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"), Exclusive("a", "@a", `users = ["kim"]`))
	for _, replace := range []func(){
		func() { w.Apply("-replace=" + roleA).OK() },
		func() { w.Run("taint", roleA).OK(); w.Apply().OK().WantWarning("Replacing", "docs") },
		func() { w.Run("taint", roleA).OK(); w.Apply("-refresh=false").OK() },
	} {
		before := w.Org.Role("a").ID
		replace()
		w.WantGrants("a/team:docs", "a/user:kim")
		w.Plan().WantChanges()
		if w.Org.Role("a").ID == before {
			t.Fatal("the role was not replaced")
		}
	}
}

func TestSilentlyDroppedPermissions(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) {
		o.Included = fakegithub.Drop
		o.Dropped = []string{"manage_webhooks"}
	})
	w.Converge(Role("a", `base_role = "write"`, `permissions = ["close_discussion"]`))
	w.WantRoles("a||write|")
	w.Org.EditRole("a", func(r *fakegithub.Role) { r.Base = "read" })
	w.Apply("-refresh-only").OK()
	w.WantState(roleA, `permissions=[]`)

	w.Config(
		Role("a", `base_role = "write"`, `permissions = ["manage_webhooks"]`),
		Role("b", `base_role = "read"`, `permissions = ["manage_webhooks"]`),
	)
	w.Apply().WantError(`role "a"`, "dropped manage_webhooks").WantError(`role "b"`, "dropped manage_webhooks")
	w.WantState("ghroles_organization_role.b", `permissions=[]`, fmt.Sprint("role_id=", w.Org.Role("b").ID))
	w.WantRoles("a||write|", "b||read|")
}

func TestWeakTokenForgetsNothing(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"))
	for _, route := range []string{`GET .*organization-roles$`, `GET .*/\d+/teams`} {
		w.Inject(fakegithub.Fault{Match: route, Status: 404, Times: fakegithub.Always})
		w.Apply("-refresh-only").WantError("404", "lack access", "GITHUB_TOKEN")
		w.ClearFaults()
	}
	w.Inject(fakegithub.Fault{Match: "DELETE", Status: 404, Times: fakegithub.Always})
	w.Apply(destroy).WantError("still listed", "stays in state")

	w.Config(Assign("a", "a", "team:docs"), Role("a"))
	w.Apply("-replace="+roleA).WantError("Cannot delete the role", "404")
	w.WantAddresses(roleA, teamA)
	w.WantGrants("a/team:docs")
}

func TestAnotherOrganizationIsRefused(t *testing.T) {
	w := start(t)
	Populate(w.Server, "other")
	w.Converge(Role("a"), Assign("a", reader, "team:docs"), Exclusive("a", "all_repo_write", `users = ["kim"]`))
	w.WantState(roleA, `organization="acme"`, fmt.Sprint("organization_id=", w.Org.ID),
		fmt.Sprintf("host=%q", w.Host()))
	refused := func() {
		t.Helper()
		for _, args := range [][]string{nil, {"-refresh=false"}, {destroy, "-refresh=false"}} {
			w.Apply(args...).WantError("belongs to another organization")
		}
	}
	w.TakeRequests()
	w.Setenv("GITHUB_OWNER", "other")
	refused()

	w.Setenv("GITHUB_OWNER", "acme")
	elsewhere := NewGitHub(t)
	w.Setenv("GITHUB_BASE_URL", elsewhere.URL)
	refused()
	elsewhere.WantWrites()

	w.Setenv("GITHUB_BASE_URL", w.URL)
	w.Org.SetName("acme-corp")
	Populate(w.Server, "acme")
	refused()
	w.WantWrites()

	w.Setenv("GITHUB_OWNER", "acme-corp")
	w.Apply().WantChanges()
	w.WantState(teamA, `organization="acme-corp"`)
}
