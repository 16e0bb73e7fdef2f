package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

const admin = "all_repo_admin"

// afterFirst returns blocks that apply an assignment and only then make late known, as when another provider runs in
// between.
func afterFirst(value string) string {
	return Assign("first", reader, "team:docs") + lateValue(value, "ghroles_team_assignment.first")
}

// lateValue returns a resource that makes late known, with the value, once the resource at an address is applied.
func lateValue(value, address string) string {
	return fmt.Sprintf("resource \"terraform_data\" \"late\" {\ninput = %q\ndepends_on = [%s]\n}\n", value, address)
}

// late is the expression for the value of lateValue.
const late = "terraform_data.late.output"

func TestANameThatChangesHandsDuringTheApply(t *testing.T) {
	t.Parallel()
	for name, resource := range map[string]string{
		"additive":  Resource("team_assignment", "a", `role = "all_repo_admin"`, "team = "+late),
		"exclusive": Exclusive("a", admin, "teams = ["+late+"]"),
	} {
		for _, otherTeams := range []int{0, 400} {
			t.Run(fmt.Sprint(name, otherTeams), func(t *testing.T) {
				w := start(t)
				for _, slug := range append(people(otherTeams), "ops") {
					w.Org.AddTeam(slug)
				}
				w.Inject(fault{Match: "PUT", After: func() {
					w.Org.Rename("team:ops", "ops-legacy")
					w.Org.AddTeam("ops")
				}})
				w.Converge(afterFirst("ops"), resource)
				w.WantGrants(reader+"/team:docs", admin+"/team:ops")
				w.Apply(destroy).OK()
				w.WantGrants()
			})
		}
	}
}

func TestARoleThatAppearsOrChangesHandsDuringTheApply(t *testing.T) {
	for _, existed := range []bool{false, true} {
		t.Run(fmt.Sprint(existed), func(t *testing.T) {
			w := start(t)
			firstName := "old"
			if existed {
				firstName = "theirs"
			}
			w.Org.AddRole(fakegithub.Role{Name: firstName, Base: "admin"})
			w.Inject(fault{Match: "PUT", After: func() {
				if existed {
					w.Org.EditRole("theirs", func(r *fakegithub.Role) { r.Name = "old" })
				}
				w.Org.AddRole(fakegithub.Role{Name: "theirs"})
			}})
			w.Converge(afterFirst("theirs"), Resource("team_assignment", "a", "role = "+late, `team = "sre"`))
			w.WantGrants(reader+"/team:docs", "theirs/team:sre")
		})
	}
}

func TestANewNameThatPassesOnJustBeforeItsWriteGetsNothing(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", admin, "team:docs"))
	w.Plan("-out=tfplan").OK()
	// The apply's own plan asks first, and then the write.
	w.Inject(fault{Match: "GET .*/teams/docs$", Skip: 1, Before: func() { passDocsOn(w) }})
	w.Apply("tfplan").WantError("has passed from the team")
	w.WantWrites()
}

func TestAnUpdateSendsOnlyWhatThePlanShowed(t *testing.T) {
	for _, kind := range []string{"organization_role", "repository_role"} {
		t.Run(kind, func(t *testing.T) {
			w := start(t)
			role := func(arguments ...string) string {
				return Resource(kind, "a", append(arguments, `name = "a"`, `base_role = "maintain"`)...)
			}
			applyAfter := func(edit func(*fakegithub.Role), arguments ...string) {
				w.Config(role(arguments...))
				w.Plan("-out=tfplan").OK()
				w.Org.EditRole("a", edit)
				w.Apply("tfplan").OK()
			}
			w.Converge(role(`permissions = ["delete_issue", "delete_tag"]`))
			lower := func(r *fakegithub.Role) {
				r.Base = "read"
				r.Permissions = nil
			}
			applyAfter(lower, `description = "new"`, `permissions = ["delete_issue", "delete_tag"]`)
			w.WantRoles("a|new|read|")
			w.Converge().WantChanges("update ghroles_" + kind + ".a")

			rewrite := func(r *fakegithub.Role) {
				r.Description = "by hand"
				r.Permissions = []string{"delete_tag", "jump_merge_queue"}
			}
			applyAfter(rewrite, `description = "new"`, `permissions = ["delete_issue", "manage_webhooks"]`)
			w.WantRoles("a|by hand|maintain|jump_merge_queue,manage_webhooks")
			w.Converge()
			w.WantRoles("a|new|maintain|delete_issue,manage_webhooks")
		})
	}
}

func TestAHolderRemovedByHandAfterThePlanIsNotGrantedAgain(t *testing.T) {
	w := start(t)
	w.Converge(Exclusive("a", admin, `users = ["kim"]`), Role("a"), Assign("a", "@a", "team:docs"))
	w.Config(
		Exclusive("a", admin, `users = ["kim", "lee"]`),
		Resource("organization_role", "a", `name = "b"`),
		Assign("a", "@a", "team:docs"),
	)
	w.Plan("-out=tfplan").OK()
	w.Org.Revoke(admin, "user:kim")
	w.Org.Revoke("a", "team:docs")
	w.Apply("tfplan").OK()
	w.WantGrants(admin + "/user:lee")
	w.Plan().WantChanges("update "+exclusiveA, "create "+teamA)
}

func TestRelabellingAShorterExclusiveListIsAlwaysRefusedAtPlan(t *testing.T) {
	for _, role := range []string{"@a", "a", admin} {
		t.Run(role, func(t *testing.T) {
			w := start(t)
			w.Converge(Role("a"))
			w.Converge(Role("a"), Exclusive("a", role, `teams = ["docs", "sre"]`))
			w.Config(Role("a"), Exclusive("b", role, `teams = ["docs"]`))
			inBothOrders(func(parallelism string) {
				w.Plan(parallelism).WantError("undeclared holders", "moved block")
			})
			w.Converge(
				Role("a"),
				Exclusive("b", role, `teams = ["docs"]`),
				Moved(exclusiveA, "ghroles_exclusive_assignments.b"),
			)
			w.WantGrants(strings.TrimPrefix(role, "@") + "/team:docs")
		})
	}
}

func TestAStrangerAfterThePlanOfARelabellingRevokesNobody(t *testing.T) {
	w := start(t)
	label := "a"
	w.Converge(Exclusive(label, admin, `teams = ["docs"]`))
	inBothOrders(func(parallelism string) {
		label += "a"
		w.Config(Exclusive(label, admin, `teams = ["docs"]`))
		w.Plan("-out=tfplan").OK()
		w.Org.Grant(admin, "team:sre")
		WantText(t, w.Apply(parallelism, "tfplan").String(), "undeclared holders")
		w.WantGrants(admin+"/team:docs", admin+"/team:sre")
		w.Org.Revoke(admin, "team:sre")
		w.Converge()
	})
}

func TestAnotherSpellingBesideAnUnknownMember(t *testing.T) {
	for _, refresh := range []string{"-refresh=true", "-refresh=false"} {
		t.Run(refresh, func(t *testing.T) {
			w := start(t)
			w.Org.AddMembers("KimLee")
			w.Org.Grant(admin, "user:KimLee", "user:sam")
			w.Converge(Exclusive("a", admin, `teams = []`, `users = ["kimlee", "sam"]`), Import(exclusiveA, admin))
			w.Config(
				Later("who", `"sam"`),
				Exclusive("a", admin, `teams = []`, `users = ["kimlee", terraform_data.who.output]`),
			)
			w.Apply(refresh).OK()
			w.Plan(refresh).WantChanges()
			w.WantWrites()
		})
	}
}

func TestRenamingARoleThatAnAssignmentSpellsOut(t *testing.T) {
	w := start(t)
	name := "a"
	w.Converge(Role("a"))
	w.Converge(Role("a"), Assign("a", name, "team:docs"))
	inBothOrders(func(parallelism string) {
		name += "a"
		w.Config(Resource("organization_role", "a", fmt.Sprintf("name = %q", name)), Assign("a", name, "team:docs"))
		// Nothing orders the two, so the assignment may come first and not find the new name.
		if r := w.Apply(parallelism); r.Exit != 0 {
			r.WantError("has no role")
			WantNoText(t, r.String(), "bug in the provider")
		}
		w.WantGrants(name + "/team:docs")
		w.Converge()
	})
}

func TestALeaverStopsNothingElse(t *testing.T) {
	for _, when := range []string{"before the plan", "at the write"} {
		t.Run(when, func(t *testing.T) {
			w := start(t)
			w.Converge(Exclusive("a", admin, `users = ["kim"]`))
			w.Org.Grant(admin, "user:sam")
			if when == "at the write" {
				w.Org.Revoke(admin, "user:kim")
				w.Inject(fault{Match: "PUT", Before: func() { w.Org.Remove("user:kim") }})
			} else {
				w.Org.Remove("user:kim")
			}
			w.Config(Exclusive("a", admin, `users = ["kim", "lee"]`))
			w.Apply().WantError(`"kim" is not a member`, `"kim" in users`, "Every other change")
			w.WantGrants(admin + "/user:lee")
			w.WantState(exclusiveA, `users=["lee"]`)
			w.Converge(Exclusive("a", admin, `users = ["lee"]`))
		})
	}
}

func TestALeaversOldGrantIsNoNewViolation(t *testing.T) {
	w := start(t)
	w.Converge(
		Assign("a", admin, "user:kim"),
		Exclusive("a", reader, `users = ["kim", "lee"]`),
		Assign("a", admin, "team:docs"),
	)
	guard(w, strict)
	w.Org.Remove("user:kim")
	w.Org.Remove("team:docs")
	for range 2 {
		w.Plan().OK().WantWarning("Holder has left", "kim").WantWarning("Holder has left", "docs")
		w.Apply().WantError(`"kim" is not a member`)
	}
	w.Org.AddMembers("kim")
	w.Plan().WantError("teams_only", "kim")
	w.Org.Remove("user:kim")
	w.Apply(destroy).OK()
	w.WantGrants()
}

func TestOverlappingResources(t *testing.T) {
	both := Exclusive("a", admin, `teams = ["docs", "sre"]`)
	for name, c := range map[string]struct {
		next []string
		want []string
	}{
		"both let go": {
			next: []string{Exclusive("a", admin, `users = []`), Assign("a", admin, "team:security")},
			want: []string{admin + "/team:security", admin + "/team:sre"},
		},
		"the additive moves on": {
			next: []string{both, Assign("a", reader, "team:docs")},
			want: []string{admin + "/team:docs", admin + "/team:sre", reader + "/team:docs"},
		},
		"the exclusive moves on": {
			next: []string{Exclusive("a", reader, `teams = ["sre"]`), Assign("a", admin, "team:docs")},
			want: []string{admin + "/team:docs", reader + "/team:sre"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			inBothOrders(func(parallelism string) {
				w := New(t)
				w.Converge(both, Assign("a", admin, "team:docs"))
				w.Plan("-refresh=false", parallelism).WantChanges()
				w.Config(c.next...)
				w.Apply(parallelism).OK()
				w.WantGrants(c.want...)
				w.Plan().WantChanges()
			})
		})
	}
}

func TestAGrantHandedToACreateThatFailsStaysInAState(t *testing.T) {
	t.Parallel()
	inBothOrders(func(parallelism string) {
		w := New(t)
		w.Converge(Assign("a", admin, "team:docs"))
		w.Config(Exclusive("a", admin, `teams = ["docs", "sre"]`))
		w.Inject(fault{Match: "PUT .*/sre/", Status: 403})
		w.Apply(parallelism).WantError("403")
		w.WantGrants(admin + "/team:docs")
		w.Converge("")
		w.WantGrants()
	})
}

func TestDestroyingAnAssignedRoleIsRefused(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"))
	for _, assignment := range []string{Assign("a", "a", "team:docs"), Exclusive("a", "A", `users = ["kim"]`)} {
		w.Converge(Role("a"), assignment)
		w.Config(assignment)
		inBothOrders(func(parallelism string) { w.Plan(parallelism).WantError("still assigned", "removed {") })
	}
	w.Converge("")
	w.WantRoles()
}

func TestRenamingFreesANameForARoleThatDependsOnIt(t *testing.T) {
	w := start(t)
	w.Converge(Role("x", `base_role = "admin"`), Assign("old", "@x", "team:docs"))
	w.Converge(
		Resource("organization_role", "x", `name = "x-legacy"`, `base_role = "admin"`),
		Assign("old", "@x", "team:docs"),
		Resource("organization_role", "next", `name = "x"`, "depends_on = [ghroles_organization_role.x]"),
		Assign("new", "@next", "team:sre"),
	)
	w.WantRoles("x-legacy||admin|", "x|||")
	w.WantGrants("x-legacy/team:docs", "x/team:sre")
}

func TestAReplacedRoleShowsWhoLosesItInItsOwnValues(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"), Resource("repository_role", "r", `name = "r"`, `base_role = "read"`))
	w.Org.Grant("a", "user:sam")
	w.TakeRequests()
	w.Plan().WantChanges()
	if requests := w.TakeRequests(); len(requests) != 2 {
		t.Errorf("an unchanged plan sent %v", requests)
	}
	shown := w.Run("plan", "-no-color", "-out=tfplan", "-replace="+roleA, "-replace=ghroles_repository_role.r").OK()
	WantText(t, shown.Stdout, "replacement_revokes", `"user:sam"`, "every team and collaborator")
	w.Org.Grant("a", "user:kim")
	w.Apply("tfplan").OK()
	w.Plan().WantChanges()
}

func TestStartingToGovernUsersNeedsOnlyConfiguration(t *testing.T) {
	w := start(t)
	w.Org.Grant(admin, "user:sam")
	w.Converge(Exclusive("a", admin, `teams = ["docs"]`))
	w.Converge(
		Exclusive("b", admin, `teams = ["docs"]`, "users = []"),
		Import("ghroles_exclusive_assignments.b", admin),
		Removed(exclusiveA),
	)
	w.WantGrants(admin + "/team:docs")
}

func TestAStaleRoleNeverLeadsToWhoeverHasItsName(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"))
	w.Org.EditRole("a", func(r *fakegithub.Role) { r.Name = "old" })
	w.Org.AddRole(fakegithub.Role{Name: "a", Base: "admin"})
	w.Config(Role("a"), Assign("a", "@a", "team:docs"))
	w.Plan("-refresh=false").WantError("no longer means that role")
}
