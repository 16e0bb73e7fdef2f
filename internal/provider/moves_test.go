package provider_test

import (
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/provider"
)

// withOfficialState prepares a workspace whose state is the one that integrations/github 6.13 wrote
// for all seven types, and whose configuration moves each of them.
func withOfficialState(w *Workspace) {
	w.Org.AddRole(fakegithub.Role{Name: "Auditor", Permissions: []string{"read_audit_logs"}})
	w.Org.AddRole(fakegithub.Role{
		Name:        "Labeller",
		Description: "Labels",
		Base:        "read",
		Permissions: []string{"add_label"},
		Repository:  true,
	})
	w.Org.AddRole(fakegithub.Role{
		Name: "Hooks", Base: "write", Permissions: []string{"manage_webhooks"}, Repository: true,
	})
	w.Org.Grant("Auditor", "team:platform", "team:docs", "user:kim")
	w.Org.Grant("security_manager", "team:security")
	w.CopyIn("testdata/moves/official.tfstate", "terraform.tfstate")
	w.CopyIn("../../examples/migration/main.tf", "main.tf")
	w.WithOfficial()
}

func TestMovesFromTheOfficialProvider(t *testing.T) {
	w := start(t)
	withOfficialState(w)
	w.Org.Rename("team:security", "sec")
	r := w.Converge()
	WantNoText(t, fmt.Sprint(r.Changes), "create", "update", "delete", "replace")
	w.WantWrites()
	w.WantAddresses(
		"ghroles_organization_role.auditor",
		"ghroles_repository_role.labeller",
		"ghroles_repository_role.hooks",
		"ghroles_team_assignment.platform",
		"ghroles_team_assignment.docs",
		"ghroles_team_assignment.security",
		"ghroles_user_assignment.kim",
	)
	w.WantState("ghroles_team_assignment.docs", `role="Auditor"`, `organization="acme"`,
		fmt.Sprint("team_id=", w.Org.HolderID("team:docs")))
	w.Apply(destroy).OK()
	w.WantRoles()
	w.WantGrants()
}

func TestMoveIntoAnotherOrganizationForgetsNothing(t *testing.T) {
	w := start(t)
	withOfficialState(w)
	w.Plan("-refresh=false").WantError("not yet read")
	Populate(w.Server, "other")
	w.Setenv("GITHUB_OWNER", "other")
	w.Apply().WantError("Moved role not found")
	w.WantWrites()
}

func TestMoveSources(t *testing.T) {
	t.Parallel()
	server := provider.NewServer("test", NewGitHub(t).System())
	const orgRole = "github_organization_role"
	const wrongSource = "cannot become this type"
	// An empty want means that the move succeeds.
	for _, c := range []struct{ address, source, state, want string }{
		{address: "github", source: orgRole, state: `{"id":"7"}`},
		{address: "mirror.example/integrations/github", source: orgRole, state: `{"id":"7"}`},
		{address: "mirror.example/other/notgithub", source: orgRole, state: `{"id":"7"}`, want: wrongSource},
		{address: "github", source: "github_organization_custom_role", state: `{"id":"7"}`, want: wrongSource},
		{address: "github", source: orgRole, state: `{"id":"x"}`, want: "Refresh it"},
	} {
		resp, err := server.MoveResourceState(t.Context(), &tfprotov6.MoveResourceStateRequest{
			SourceProviderAddress: c.address,
			SourceTypeName:        c.source,
			SourceState:           &tfprotov6.RawState{JSON: []byte(c.state)},
			TargetTypeName:        "ghroles_organization_role",
		})
		Must(t, err)
		if got := details(resp.Diagnostics); c.want != "" {
			WantText(t, got, c.want)
		} else if got != "" || resp.TargetState == nil {
			t.Errorf("%v: %s", c, got)
		}
	}
}

// details returns the diagnostics as text, one a line.
func details(diagnostics []*tfprotov6.Diagnostic) (text string) {
	for _, d := range diagnostics {
		text += d.Summary + ": " + d.Detail + "\n"
	}
	return text
}

func TestMovingAnAdditiveAssignmentToAnExclusiveList(t *testing.T) {
	w := start(t)
	w.Org.Invite("new")
	w.Org.Grant(admin, "team:sre")
	w.Config(Assign("a", admin, "team:docs"), Assign("a", reader, "user:new"))
	w.Apply().OK()
	w.TakeRequests()

	w.Config(Exclusive("a", admin, `teams = ["docs"]`), Moved(teamA, exclusiveA),
		Exclusive("b", reader, `users = ["new"]`), Moved(userA, "ghroles_exclusive_assignments.b"))
	WantText(t, w.ShowPlan(), `"teams":["docs","sre"]`)
	w.Apply("tfplan").OK()
	w.WantWrites("DELETE")
	w.WantState("ghroles_exclusive_assignments.b", `pending_users=["new"]`)
	w.Org.AcceptInvitations()
	w.Converge()
	w.WantGrants(admin+"/team:docs", reader+"/user:new")
}

func TestMovingAnotherTypeToAnExclusiveListSaysWhatToDo(t *testing.T) {
	w := start(t)
	w.Converge(Role("a"))
	w.Config(Exclusive("a", admin, "teams = []"), Moved(roleA, exclusiveA))
	w.Plan().WantError("Cannot move the resource", "import block", "removed {")
}
