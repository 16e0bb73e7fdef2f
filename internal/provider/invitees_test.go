package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

const waiting = "Waiting for an invitation"

func TestOnboardingIsOneApply(t *testing.T) {
	t.Parallel()
	for _, refresh := range []string{"-refresh=true", "-refresh=false"} {
		t.Run(refresh, func(t *testing.T) {
			w := start(t).WithOfficial()
			w.Org.Invite("new")
			w.Org.CancelInvitation("new")
			const login = "github_membership.m.username"
			w.Config(Official("membership", "m", `username = "new"`),
				Resource("user_assignment", "a", `role = "all_repo_read"`, "user = "+login),
				Exclusive("a", admin, `users = ["kim", `+login+"]"))
			for range 2 {
				w.Apply(refresh).
					OK().
					WantWarning(waiting, admin, `user "new"`).
					WantWarning(waiting, reader, `user "new"`)
				w.WantGrants(admin + "/user:kim")
			}
			w.WantState(userA, "pending=true")
			w.WantState(exclusiveA, `users=["kim","new"]`, `pending_users=["new"]`)

			// Even a plan from before the acceptance makes the grants.
			w.Plan(refresh, "-out=tfplan").WantChanges("update "+userA, "update "+exclusiveA)
			w.Org.AcceptInvitations()
			w.Apply("tfplan").Quiet()
			w.WantGrants(admin+"/user:kim", admin+"/user:new", reader+"/user:new")
			w.WantState(userA, "pending=false")
			w.WantState(exclusiveA, `pending_users=[]`)
			w.Plan(refresh).WantChanges()
		})
	}
}

func TestTheLastHolderKeepsTheRoleUntilTheInviteeHasIt(t *testing.T) {
	t.Parallel()
	for name, finish := range map[string]func(*Workspace){
		"accepted": func(w *Workspace) {
			w.Org.AcceptInvitations()
			w.Converge()
			w.WantGrants(reader+"/user:new", admin+"/user:new")
		},
		"granted by hand": func(w *Workspace) {
			w.Org.AcceptInvitations()
			w.Org.Grant(reader, "user:new")
			w.Org.Grant(admin, "user:new")
			w.Converge()
			w.WantWrites("DELETE", "DELETE")
			w.WantGrants(reader+"/user:new", admin+"/user:new")
		},
		"cancelled": func(w *Workspace) {
			w.Org.CancelInvitation("new")
			for range 2 {
				w.Apply().WantError(`Correct "new" in user,`).WantError(`Correct "new" in users`)
				w.WantGrants(reader+"/user:kim", admin+"/user:kim")
			}
		},
		"reverted": func(w *Workspace) {
			w.Converge(Assign("a", reader, "user:kim"), Exclusive("a", admin, `users = ["kim"]`))
			w.WantWrites()
		},
		"destroyed": func(w *Workspace) {
			w.Apply(destroy).OK()
			w.WantGrants()
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t)
			w.Org.Invite("new")
			w.Converge(Assign("a", reader, "user:kim"), Exclusive("a", admin, `users = ["kim"]`))
			w.Config(Assign("a", reader, "user:new"), Exclusive("a", admin, `users = ["new"]`))
			w.TakeRequests()
			for range 2 {
				w.Apply().OK().WantWarning(waiting, `stay in state: user "kim"`)
			}
			w.WantWrites()
			w.WantState(
				exclusiveA,
				fmt.Sprintf(`stray_grants=["%d/user/%d"]`, w.Org.Role(admin).ID, w.Org.HolderID("user:kim")),
			)
			finish(w)
		})
	}
}

func TestPendingGrantStaysWithAnInviteeWhoIsRenamed(t *testing.T) {
	w := start(t)
	w.Org.Invite("new")
	w.Config(Assign("a", reader, "user:new"), Exclusive("a", admin, `users = ["new"]`))
	w.Apply().OK()
	w.Org.AcceptInvitations()
	w.Org.Rename("user:new", "settled")
	w.Org.AddMembers("new")
	w.Converge().WantWarning("Holder renamed")
	w.WantGrants(reader+"/user:settled", admin+"/user:settled")
}

func TestPendingGrantOutlivesItsRole(t *testing.T) {
	w := start(t)
	w.Org.Invite("new")
	w.Org.AddRole(fakegithub.Role{Name: "theirs"})
	w.Config(Assign("a", "theirs", "user:new"), Exclusive("a", "theirs", `users = ["new"]`))
	w.Apply().OK()
	w.Org.DeleteRole("theirs")
	w.Org.AddRole(fakegithub.Role{Name: "theirs"})
	w.Apply().OK().WantWarning(waiting)
	w.Org.AcceptInvitations()
	w.Converge()
	w.WantGrants("theirs/user:new")
}

func TestLeaverWhoIsInvitedAgainIsWaitedFor(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", reader, "user:kim"), Exclusive("a", admin, `users = ["kim", "lee"]`))
	w.Org.Remove("user:kim")
	w.Org.Invite("kim")
	w.Apply().OK().WantWarning(waiting, `user "kim"`)
	w.Org.AcceptInvitations()
	w.Converge()
	w.WantGrants(reader+"/user:kim", admin+"/user:kim", admin+"/user:lee")
}

func TestGuardrailsJudgeAPendingGrantAsNew(t *testing.T) {
	w := start(t)
	w.Org.Invite("new")
	w.Config(Assign("a", reader, "user:new"))
	w.Apply().OK()
	w.Org.AcceptInvitations()
	guard(w, "teams_only = true")
	w.Apply().WantError("teams_only")
	w.WantGrants()
}
