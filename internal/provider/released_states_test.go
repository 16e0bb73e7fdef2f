package provider_test

import (
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// openReleased returns a workspace with a released state, on the organization that it was written for.
// Each folder of testdata/states is what one release wrote. Never edit one; add another.
func openReleased(t *testing.T, state string) *Workspace {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{
		Name:        "Release engineer",
		Description: "Ships",
		Base:        "write",
		Permissions: []string{"read_audit_logs"},
	})
	w.Org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Permissions: []string{"add_label"}, Repository: true})
	w.CopyIn(filepath.Join(filepath.Dir(state), "main.tf"), "main.tf")
	w.CopyIn(state, "released.json")
	w.File("terraform.tfstate", strings.ReplaceAll(w.ReadFile("released.json"), "github.example", w.Host()))
	return w
}

// The create of this list gave the role to dan, found it with ana, and failed at kim.
func TestReleasedTaintedStateGoesOn(t *testing.T) {
	t.Parallel()
	open := func(t *testing.T) *Workspace {
		w := openReleased(t, "testdata/states/0.2.0/tainted/terraform.tfstate")
		w.Org.Grant(reader, "user:ana", "user:dan")
		return w
	}
	t.Run("retry", func(t *testing.T) {
		w := open(t)
		w.Converge().WantChanges("replace " + exclusiveA)
		w.WantWrites("PUT")
		w.WantGrants(reader+"/user:ana", reader+"/user:dan", reader+"/user:kim")
	})
	t.Run("destroy", func(t *testing.T) {
		w := open(t)
		w.Apply(destroy).OK()
		w.WantGrants(reader + "/user:ana")
	})
}

// The create of this list gave the role to dan, found it with ana, and failed because new was only invited.
func TestReleasedStateThatAnInviteeTaintedGoesOn(t *testing.T) {
	t.Parallel()
	for _, refresh := range []string{"-refresh=true", "-refresh=false"} {
		t.Run(refresh, func(t *testing.T) {
			w := openReleased(t, "testdata/states/0.3.0/tainted/terraform.tfstate")
			w.Org.Invite("new")
			w.Org.Grant(reader, "user:ana", "user:dan")
			w.Apply(refresh).WantChanges("replace " + exclusiveA).WantWarning(waiting)
			w.WantWrites()
			w.Org.AcceptInvitations()
			w.Converge().WantChanges("update " + exclusiveA)
			w.WantGrants(reader+"/user:ana", reader+"/user:dan", reader+"/user:new")
		})
	}
}

// A refresh saw the slug docs change hands, and sam was given the role by hand and then listed.
func TestReleasedStateRemembersWhatChangedByHand(t *testing.T) {
	w := openReleased(t, "testdata/states/0.3.0/changed-by-hand/terraform.tfstate")
	passDocsOn(w)
	w.Org.Grant("all_repo_write", "team:writers")
	w.Org.Grant(reader, "team:writers", "user:kim", "user:sam")
	w.Plan("-refresh=false").WantChanges()
	w.Plan().WantChanges()

	w.Config(Exclusive("a", reader, `teams = ["docs"]`, `users = ["kim", "nobody"]`))
	w.Apply("-refresh=false").WantError(`stay in state: user "sam"`)
	w.WantGrants(reader+"/team:writers", reader+"/user:kim", reader+"/user:sam")
}

// Both updates made their new grants, and failed to revoke the old ones.
func TestReleasedHalfFailedStateGoesOn(t *testing.T) {
	w := openReleased(t, "testdata/states/0.2.0/half-failed/terraform.tfstate")
	w.Org.Grant(reader, "team:docs", "team:sre")
	w.Org.Grant("all_repo_write", "user:kim")
	w.Org.Grant(admin, "user:kim")
	w.Converge().WantChanges("update "+teamA, "update "+exclusiveA)
	w.WantWrites("DELETE", "DELETE")
	w.WantGrants(reader+"/team:sre", admin+"/user:kim")
}

func TestReleasedStatesOpenWithAnEmptyPlan(t *testing.T) {
	states, err := filepath.Glob("testdata/states/*/*.tfstate")
	Must(t, err)
	if len(states) == 0 {
		t.Fatal("no fixtures")
	}
	for _, state := range states {
		t.Run(state, func(t *testing.T) {
			w := openReleased(t, state)
			w.Org.Grant("Release engineer", "team:platform")
			w.Org.Grant("security_manager", "user:ana")
			w.Org.Grant(reader, "team:docs", "user:kim")
			released := w.State()

			w.Plan("-refresh=false").WantChanges()
			w.Apply().WantChanges()
			for address, attributes := range released {
				for name, value := range attributes {
					// What a base role includes follows the catalog.
					if name != "effective_permissions" {
						w.WantState(address, name+"="+string(value))
					}
				}
			}
			w.Apply(destroy).OK()
			w.WantRoles()
			w.WantGrants()
		})
	}
}
