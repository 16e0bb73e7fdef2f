package cli_test

import (
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

var lineToAdd = regexp.MustCompile(`[0-9a-f]{16} \d{4}-\d\d-\d\d # .*\n`)

// check plans, and reviews under --fail-on high with the workspace's file "accepted".
func check(t *testing.T, w *Workspace, args ...string) outcome {
	t.Helper()
	accepted := filepath.Join(w.Dir, "accepted")
	args = append([]string{"review", "-", "--fail-on=high", "--source", w.Dir, "--accept", accepted}, args...)
	return run(t, w.GitHub, w.ShowPlan(), args...)
}

// approve writes the lines that a failing review prints, sees it pass, and returns them.
func approve(t *testing.T, w *Workspace, args ...string) string {
	t.Helper()
	w.File("accepted", "")
	lines := strings.Join(lineToAdd.FindAllString(check(t, w, args...).want(2), -1), "")
	w.File("accepted", lines)
	check(t, w, args...).want(0, "Accepted until 2030-01-15")
	return lines
}

func TestALineCountsForTwoWeeksAndForThosePeople(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_admin", "team:platform"))
	WantText(t, approve(t, w), " 2030-01-15 # all_repo_admin to team platform: kim, lee\n")

	w.Config(
		Assign("relabelled", "ALL_REPO_ADMIN", "team:Platform"),
		Assign("unrelated", "all_repo_read", "team:docs"),
	)
	w.Clock.Advance(14 * 24 * time.Hour)
	check(t, w).want(0)
	w.Clock.Advance(24 * time.Hour)
	check(t, w).want(2, "ran out after 2030-01-15")

	w.File("accepted", strings.Replace(w.ReadFile("accepted"), "2030-01-15", "2030-01-20", 1))
	check(t, w).want(0)
	w.Org.AddToTeam("sre", "sam", "member")
	check(t, w).want(2, "Add this line to `accepted`,", "team platform: kim, lee, sam\n")
}

func TestALineSurvivesAFailedApplyAndUndoesNoRevocation(t *testing.T) {
	for name, assignment := range map[string]string{
		"additive":  Assign("a", "@ops", "team:platform"),
		"exclusive": Exclusive("a", "@ops", `teams = ["platform"]`),
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t)
			w.Config(Role("ops", `base_role = "admin"`), assignment)
			approve(t, w)
			w.Inject(fakegithub.Fault{Match: "PUT", Status: http.StatusForbidden})
			w.Apply().WantExit(1)
			check(t, w).want(0, "Accepted until")
			w.Converge()

			w.Org.Revoke("ops", "team:platform")
			check(t, w).want(2, "taken it away on purpose", "(restored)")
		})
	}
}

// State records a grant whose answer was lost. If it is not there afterwards, it may have been made and revoked.
func TestAGrantThatMayHaveBeenMadeNeedsANewLine(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_admin", "team:platform"))
	approve(t, w)
	w.Inject(fakegithub.Fault{Match: "PUT", Status: http.StatusBadGateway, Times: fakegithub.Always})
	w.Apply().WantExit(1)
	w.ClearFaults()
	check(t, w).want(2, "(restored)")
}

func TestALineForAWidenedRoleCoversOnlyItsHolders(t *testing.T) {
	w := start(t)
	w.Converge(Role("ops", `base_role = "read"`))
	w.Org.Grant("ops", "team:docs")
	widened := Role("ops", `base_role = "admin"`)
	w.Config(widened)
	approve(t, w)
	// This makes the review read more of the organization.
	w.Config(widened, Assign("unrelated", "all_repo_read", "team:security"))
	check(t, w).want(0)
	w.Org.AddToTeam("docs", "sam", "member")
	check(t, w).want(2)
}

func TestALineForWhatIsUnknownCoversOnlyItsExpression(t *testing.T) {
	w := start(t)
	configure := func(label, role string) {
		w.Config(Later("x", "1"), Later("y", "1"), Resource("team_assignment", label, "role = "+role, `team = "docs"`))
	}
	configure("a", `substr(terraform_data.x.id, 0, 4)`)
	approve(t, w)
	configure("relabelled", "substr(\n  terraform_data.x.id, # why\n  0,4)")
	check(t, w).want(0)
	for _, other := range []string{`substr(terraform_data.y.id, 0, 4)`, `substr(terraform_data.x.id, 0, 5)`} {
		configure("a", other)
		check(t, w).want(2)
	}
}

func TestALineHasNoSensitiveName(t *testing.T) {
	w := start(t)
	w.Config(
		Resource("organization_role", "r", `name = sensitive("takeover")`, `base_role = "admin"`),
		Resource("user_assignment", "a", "role = ghroles_organization_role.r.name", `user = sensitive("sam")`),
	)
	WantNoText(t, approve(t, w), "takeover", "sam")
}

func TestTooManyLossesFailUntilTheyAreAccepted(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", "all_repo_write", "team:platform"))
	w.Config()
	w.File("accepted", "")
	check(t, w).want(0)
	check(t, w, "--max-losses", "2").want(0)
	WantText(t, approve(t, w, "--max-losses", "1"), "loss of access: kim, lee")
	w.Org.AddToTeam("platform", "sam", "member")
	check(t, w, "--max-losses", "1").want(2)
}

func TestBadAcceptOptions(t *testing.T) {
	w := start(t)
	w.File("accepted", "# Approved\n3f9c2a71d0b84e65 2031-01-01\n")
	review := func(args ...string) outcome { return run(t, w.GitHub, "", append([]string{"review", "-"}, args...)...) }
	review("--accept", filepath.Join(w.Dir, "accepted")).fails("accepted: line 2", "more than 30 days ahead")
	review("--accept", "missing").fails("--accept", "missing")
	for _, limit := range []string{"-1", "1.5", "ten", ""} {
		review("--max-losses", limit).fails("is not a number of people")
	}
	review("--max-losses=3", "--offline").fails("Leave one out")
}

func TestAnExportWithoutItsStateSaysSo(t *testing.T) {
	w := start(t)
	w.Org.Grant("all_repo_admin", "team:docs", "user:sam")
	exported(t, w)
	run(t, w.GitHub, w.ShowPlan(), "review", "-", "--fail-on=high").want(2, "the state is missing")

	// The same imports into a state that has anything are a real adoption.
	w.File("other.tf", Later("x", "1"))
	w.Apply("-target=terraform_data.x").OK()
	WantNoText(t, run(t, w.GitHub, w.ShowPlan(), "review", "-", "--fail-on=high").want(2), "state is missing")
}
