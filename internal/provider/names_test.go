package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// A name means whoever has it when the grant is written, unless a refresh saw it change hands.
// TestModelWithMishaps draws the teams that another provider replaces or succeeds.

// passDocsOn renames the team docs to writers by hand, and gives its slug to a new team.
func passDocsOn(w *Workspace) {
	w.Org.Rename("team:docs", "writers")
	w.Org.AddTeam("docs")
}

func TestNameThatARefreshSawChangeHandsIsNeverFollowed(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", admin, "team:docs"), Exclusive("a", reader, `teams = ["docs"]`))
	passDocsOn(w)
	w.Apply().WantChanges().WantWarning("Holder renamed", "-replace")
	w.Apply("-refresh=false").WantChanges()
	w.Config(Later("who", `"sre"`), Assign("a", "all_repo_write", "team:docs"),
		Exclusive("a", reader, `teams = ["docs", terraform_data.who.output]`))
	w.Apply("-refresh=false").OK()
	w.Plan("-refresh=false").WantChanges()
	w.WantGrants("all_repo_write/team:writers", reader+"/team:writers", reader+"/team:sre")
}

func TestPlanWithoutARefreshShowsTheNewOwnerOfAName(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", admin, "team:docs"))
	passDocsOn(w)
	WantText(t, w.ShowPlan("-refresh=false"), fmt.Sprintf(`"team":"docs","team_id":%d`, w.Org.HolderID("team:docs")))
	w.Apply("tfplan").OK()
	w.WantGrants(admin + "/team:docs")
}

func TestApplyIsHeldToTheIDsThatThePlanShowedBesideAnUnknownName(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct{ kind, before, known, unknown string }{
		"a team in state": {kind: "team", before: `["docs"]`, known: "docs", unknown: "sre"},
		"a new team":      {kind: "team", before: `[]`, known: "docs", unknown: "sre"},
		"a new user":      {kind: "user", before: `[]`, known: "kim", unknown: "lee"},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t)
			w.Converge(Exclusive("a", admin, test.kind+"s = "+test.before))
			w.Config(Later("who", fmt.Sprintf("%q", test.unknown)),
				Exclusive("a", admin, fmt.Sprintf("%ss = [%q, terraform_data.who.output]", test.kind, test.known)))
			holder := test.kind + ":" + test.known
			listed := "listed_" + test.kind + "_ids"
			WantText(t, w.ShowPlan(), fmt.Sprintf("%q:[%d,null]", listed, w.Org.HolderID(holder)))

			w.Org.Rename(holder, "former")
			w.Org.AddTeam(test.known)
			w.Org.AddMembers(test.known)
			w.TakeRequests()
			w.Apply("tfplan").WantError("inconsistent final plan", listed)
			w.WantWrites()
		})
	}
}

func TestRetryStillFollowsTheNameOfARole(t *testing.T) {
	t.Parallel()
	for _, refused := range []string{"PUT", "DELETE"} {
		t.Run(refused, func(t *testing.T) {
			w := start(t).WithOfficial()
			role := func(label, name string, more ...string) string {
				return Official("organization_role", label,
					append(more, fmt.Sprintf("name = %q", name), `base_role = "read"`, "permissions = []")...)
			}
			w.Converge(
				role("old", "ops"),
				Assign("a", "ops", "team:docs", "depends_on = [github_organization_role.old]"),
			)
			w.Config(role("old", "legacy"), role("new", "ops", "depends_on = [github_organization_role.old]"),
				lateValue("ops", "github_organization_role.new"),
				Resource("team_assignment", "a", "role = "+late, `team = "docs"`))
			w.Inject(fault{Match: refused + " .*/teams/", Status: 403})
			w.Apply().WantError("403")
			w.Converge()
			w.WantGrants("ops/team:docs")
		})
	}
}

func TestNameThatResolvesToNoChangeHidesNoLaterSuccessor(t *testing.T) {
	w := start(t).WithOfficial()
	assign := func(label, team string) string {
		return Resource("team_assignment", label, `role = "all_repo_admin"`, "team = "+team)
	}
	w.Converge(Official("team", "old", `name = "ops"`), assign("first", `"docs"`), assign("a", "github_team.old.slug"))
	// The apply reads the teams for the first assignment, and then finds that it has nothing to write.
	w.Converge(Later("same", `"docs"`), assign("first", "terraform_data.same.output"),
		Official("team", "old", `name = "legacy"`, "depends_on = [ghroles_team_assignment.first]"),
		Official("team", "new", `name = "ops"`, "depends_on = [github_team.old]"), assign("a", "github_team.new.slug"))
	w.WantGrants(admin+"/team:docs", admin+"/team:ops")
}

func TestOneListServesAPlanWithoutARefresh(t *testing.T) {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{Name: "theirs"})
	for _, slug := range people(60) {
		w.Org.AddTeam(slug)
	}
	w.Config(Resource("team_assignment", "a", "count = 60", `role = "theirs"`, `team = "p${count.index}"`))
	w.Apply().OK()
	w.TakeRequests()
	w.Plan("-refresh=false").WantChanges()
	// Three will do. On a busy machine the first ten calls may come apart, and ask for their own teams.
	if requests := w.TakeRequests(); len(requests) > 20 {
		t.Errorf("%d requests: %v", len(requests), requests)
	}
}

func TestGuardrailLetsAReplacedTeamKeepItsRoleAndWarnsOfAnyOther(t *testing.T) {
	w := start(t).WithOfficial()
	assignments := func(team string) string {
		return Resource("team_assignment", "a", `role = "all_repo_admin"`, "team = "+team) +
			Exclusive("a", "all_repo_maintain", "teams = ["+team+"]")
	}
	ops := Official("team", "ops", `name = "ops"`)
	w.Converge(ops, assignments("github_team.ops.slug"))
	guard(w, `max_base_role = "write"`)
	w.Plan("-out=tfplan", "-replace=github_team.ops").OK().
		WantWarning("Guardrail may stop the apply", admin).
		WantWarning("Guardrail may stop the apply", "all_repo_maintain")
	w.Apply("tfplan").OK()
	w.WantGrants(admin+"/team:ops", "all_repo_maintain/team:ops")

	w.Config(ops, Official("team", "other", `name = "other"`), assignments("github_team.other.slug"))
	w.Apply().WantError("Guardrail violation", admin).WantError("Guardrail violation", "all_repo_maintain")
	w.WantGrants(admin+"/team:ops", "all_repo_maintain/team:ops")
}
