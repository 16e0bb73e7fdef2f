package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// The tests of this file pin what a failing apply says, and the cases that TestModelWithMishaps does not draw.

func TestErrorSaysWhyAHolderIsAbsentAndWhoKeepsTheRole(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", admin, "team:platform"), Exclusive("a", reader, `users = ["kim", "lee"]`))

	w.Config(Assign("a", admin, "team:platfor"), Exclusive("a", reader, `users = ["new"]`))
	w.Apply().
		WantError(`Correct "platfor" in team`, `stay in state: team "platform"`, "remove this resource").
		WantError(`no user "new"`, `stay in state: user "kim", user "lee"`, "empty list")
	w.WantGrants(admin+"/team:platform", reader+"/user:kim", reader+"/user:lee")

	w.Org.Remove("user:kim")
	w.Config(Exclusive("a", reader, `users = ["kim"]`))
	w.Apply().WantError("left the organization", `Take "kim" in users out`, "Every other change")
	w.WantGrants()
}

func TestHolderAddedByHandIsRevokedAlsoAfterATypoOrAFailedGrant(t *testing.T) {
	w := start(t)
	w.Converge(Exclusive("a", admin, `users = ["kim"]`))
	w.Org.Grant(admin, "user:sam")
	w.Config(Exclusive("a", admin, `users = ["nobody"]`))
	w.Apply().WantError(`stay in state: user "kim".`)
	w.WantGrants(admin + "/user:kim")

	w.Org.Grant(admin, "user:dan")
	w.Config(Exclusive("a", admin, `users = ["lee"]`))
	w.Inject(fault{Match: "PUT", Status: 403})
	w.Apply().WantError(`Only grants made by hand were revoked, those to user "dan"`)
	w.WantGrants(admin + "/user:kim")
}

func TestAdoptedHoldersAreNotTakenForOnesAddedByHand(t *testing.T) {
	w := start(t)
	w.Org.Grant(admin, "team:security")
	w.Config(Exclusive("a", admin, `teams = ["infosec"]`), Import(exclusiveA, admin))
	w.Apply().WantError(`stay in state: team "security"`)

	w.Org.Grant(admin, "team:platform")
	w.Converge(Exclusive("a", admin, `teams = ["security", "platform"]`))
	w.Config(Exclusive("a", admin, `teams = ["security", "docs"]`))
	w.Inject(fault{Match: "PUT", Status: 403})
	w.Apply().WantError("403", "Nothing was revoked")
	w.Config(Exclusive("a", admin, `teams = ["security", "nobody"]`))
	w.Apply().WantError(`stay in state: team "platform"`)
	w.WantGrants(admin+"/team:platform", admin+"/team:security")
}

func TestReplacingAnAssignmentWithATypoRevokesNothing(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", admin, "team:docs"))
	w.Config(Assign("a", admin, "team:dcos"))
	w.Apply("-replace=" + teamA).WantError(`stay in state: team "docs"`)
	w.WantGrants(admin + "/team:docs")
	w.Converge("")
	w.WantGrants()
}

func TestRetryRevokesOnlyAfterItsOwnGrants(t *testing.T) {
	w := start(t)
	w.Inject(fault{Match: "PUT .*/kim/", Status: 403, Times: fakegithub.Always})
	for _, users := range []string{`["ana", "kim"]`, `["kim"]`} {
		w.Config(Exclusive("a", admin, "users = "+users))
		w.Apply().WantError("403")
		w.WantGrants(admin + "/user:ana")
	}
	w.ClearFaults()
	w.Converge()
	w.WantGrants(admin + "/user:kim")
}

func TestReplacementWhoseNewRoleCannotBeCreatedForgetsNothing(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", admin, "team:docs"), Exclusive("a", reader, `users = ["kim"]`))
	w.Run("taint", exclusiveA).OK()
	w.Config(Role("a"), Assign("a", "@a", "team:docs"), Exclusive("a", "@a", `users = ["kim"]`))
	w.Inject(fault{Match: "POST", Status: 403})
	w.Apply("-replace=" + teamA).WantError("403")
	w.Converge()
	w.WantGrants("a/team:docs", "a/user:kim")
}

func TestNobodyIsSaidToKeepARoleThatWasReplaced(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"))
	w.Config(Role("a"), Assign("a", "@a", "team:dcos"))
	WantNoText(t, w.Apply("-replace="+roleA).WantError(`no team "dcos"`).String(), "keep the role")
	w.WantGrants()
}

func TestSavedPlanListsARenamedTeamAndItsSuccessor(t *testing.T) {
	w := start(t).WithOfficial()
	w.Converge(Official("team", "old", `name = "ops"`), Exclusive("a", admin, "teams = [github_team.old.slug]"))
	w.Config(Official("team", "old", `name = "legacy"`),
		Official("team", "new", `name = "ops"`, "depends_on = [github_team.old]"),
		Exclusive("a", admin, "teams = [github_team.old.slug, github_team.new.slug]"))
	w.Plan("-out=tfplan").OK()
	w.Apply("tfplan").OK()
	w.WantGrants(admin+"/team:legacy", admin+"/team:ops")
}

func TestChangedKeyWarnsThatItsRevocationCannotWait(t *testing.T) {
	w := start(t)
	each := func(role, team string) string {
		keys := fmt.Sprintf("for_each = { %q = %q }", role+"/"+team, team)
		return Resource("team_assignment", "a", keys, fmt.Sprintf("role = %q", role), "team = each.value")
	}
	w.Converge(each(admin, "platform"))
	for _, config := range []string{each(admin, "platfor"), each("all_repo_admn", "platform")} {
		w.Config(config)
		w.Plan().WantWarning("cannot be held back", `team "platform"`, "for_each")
	}
	w.Config(each(admin, "docs"))
	w.Plan().Quiet()
}

func TestPlanWarnsOfAGrantThatMovesAndOfHoldersLetGo(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", admin, "team:docs"), Exclusive("a", reader, `teams = []`, `users = ["kim"]`))
	w.Config(Assign("b", admin, "team:docs"), Exclusive("a", reader, `teams = []`))
	inBothOrders(func(p string) {
		w.Plan(p).
			WantWarning("Grant moves between resources", `team "docs"`, "a minute", "moved {").
			WantWarning("Holders keep the role", `user "kim"`, "users = []")
	})
}

func TestTaintedAssignmentKeepsItsGrantAndIsNotToldToMove(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", admin, "team:docs"))
	w.Org.TakeEffects()
	for _, refresh := range []string{"-refresh=true", "-refresh=false"} {
		w.Run("taint", teamA).OK()
		w.Plan(refresh).Quiet()
		w.Apply(refresh).OK().WantWarning("Grants kept through the replacement", `team "docs"`)
	}
	if effects := w.Org.TakeEffects(); len(effects) > 0 {
		t.Errorf("the replacements changed %v", effects)
	}
}

func TestTaintedResourceLeavesASharedGrantToTheOther(t *testing.T) {
	t.Parallel()
	// The exclusive resource is planned before the tainted one, and after it.
	for _, order := range [][2]string{{"", "depends_on = [" + exclusiveA + "]"}, {"depends_on = [" + teamA + "]", ""}} {
		w := New(t)
		exclusive := Exclusive("a", admin, `teams = ["docs"]`, order[0])
		w.Converge(exclusive, Assign("a", admin, "team:docs", order[1]))
		w.Run("taint", teamA).OK()
		w.Converge(exclusive, Assign("a", reader, "team:docs", order[1]))
		w.WantGrants(admin+"/team:docs", reader+"/team:docs")
	}
}

func TestSavedPlanMeetsAChangedOrganization(t *testing.T) {
	t.Parallel()
	tests := []struct {
		name, config string
		change       func(*fakegithub.Org)
		// wantError is the provider's error, or the attribute that Terraform's own error names.
		wantError string
	}{
		{
			name:      "the team of a create is renamed",
			config:    Exclusive("a", admin, `users = ["ana"]`) + Assign("a", reader, "team:docs"),
			change:    func(o *fakegithub.Org) { o.Rename("team:docs", "writers") },
			wantError: ".team_id",
		},
		{
			name:      "a new user leaves",
			config:    Exclusive("a", admin, `users = ["kim"]`),
			change:    func(o *fakegithub.Org) { o.Remove("user:kim") },
			wantError: `"kim" is not a member`,
		},
		{
			name:      "a new user is renamed",
			config:    Exclusive("a", admin, `users = ["kim"]`),
			change:    func(o *fakegithub.Org) { o.Rename("user:kim", "kim2") },
			wantError: ".user_ids",
		},
		{
			name:      "the new role is deleted",
			config:    Exclusive("a", reader, `users = ["ana"]`),
			change:    func(o *fakegithub.Org) { o.DeleteRole(reader) },
			wantError: ".role_id",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			w := start(t)
			w.Converge(Exclusive("a", admin, `users = ["ana"]`))
			w.Config(test.config)
			w.Plan("-out=tfplan").OK()
			test.change(w.Org)
			w.Apply("tfplan").WantError(test.wantError)
			w.WantGrants(admin + "/user:ana")
		})
	}
}

func TestRenamedOrganizationWithoutARefresh(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", admin, "team:docs"), Exclusive("a", reader, `users = ["kim"]`))
	w.Org.SetName("acme-corp")
	w.Setenv("GITHUB_OWNER", "acme-corp")
	w.Config(Assign("a", admin, "team:sre"), Exclusive("a", reader, `users = ["lee"]`))
	w.Apply("-refresh=false").OK()
	w.WantGrants(admin+"/team:sre", reader+"/user:lee")
}

func TestReplacingAnExclusiveListWithAShorterOne(t *testing.T) {
	w := start(t)
	w.Converge(Exclusive("a", admin, `users = ["ana", "kim", "lee"]`))
	w.Config(Exclusive("a", admin, `users = ["ana", "kim"]`))
	w.Apply("-replace=" + exclusiveA).OK()
	w.WantGrants(admin+"/user:ana", admin+"/user:kim")

	// The create that comes first looks like the plan of a new resource.
	w.Config(Exclusive("a", admin, `users = ["ana"]`, createFirst))
	w.TakeRequests()
	w.Apply("-replace="+exclusiveA).WantError("undeclared holders", "create_before_destroy")
	w.Converge(Exclusive("a", admin, `users = ["ana", "kim"]`, createFirst))
	w.WantWrites()
	w.Converge(Exclusive("a", admin, `users = ["ana"]`, createFirst))
	w.WantGrants(admin + "/user:ana")
}

func TestRetriesUnderCreateBeforeDestroyRevokeNobodyAndForgetNothing(t *testing.T) {
	w := start(t)
	w.Config(Exclusive("a", admin, `users = ["ana", "dan", "kim", "lee"]`, createFirst))
	for range 3 {
		w.Inject(fault{Match: "PUT", Skip: 1, Status: 403})
		w.Apply().WantError("403")
		w.Plan().Quiet()
	}
	w.WantGrants(admin+"/user:ana", admin+"/user:dan", admin+"/user:kim")
	w.Apply(destroy).OK()
	w.WantGrants()
}

func TestRoleMadeAgainByHandIsAdoptedAsAdvised(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"))
	w.Org.DeleteRole("a")
	w.Org.AddRole(fakegithub.Role{Name: "a"})
	w.Config(Role("a"), Assign("a", "@a", "team:docs"), Import(roleA, fmt.Sprint(w.Org.Role("a").ID)))
	w.Plan().WantError("already taken", "apply -refresh-only")
	w.Apply("-refresh-only").OK()
	w.Converge()
	w.WantGrants("a/team:docs")
}

func TestEveryReplacementOfARoleShowsItsHoldersAndLeavesNoDrift(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"), Assign("a", "@a", "team:docs"), "output \"role\" { value = "+roleA+" }")
	for range 3 {
		w.Apply("-replace=" + roleA).OK()
		w.Run("plan", "-detailed-exitcode").OK()
	}
	shown := w.Run("plan", "-no-color", "-replace="+roleA).OK().Stdout
	WantText(t, shown, fmt.Sprintf(`+ "again, with role %d: team:docs"`, w.Org.Role("a").ID))
}
