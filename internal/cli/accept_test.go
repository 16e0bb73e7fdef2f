package cli_test

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

var printedBlock = regexp.MustCompile(`(?ms)^ *accept ".*?^ *}\n`)

// check plans, and reviews under --fail-on high with the workspace's file or folder "accepted".
func check(t *testing.T, w *Workspace, args ...string) outcome {
	t.Helper()
	accepted := filepath.Join(w.Dir, "accepted")
	args = append([]string{"review", "-", "--fail-on=high", "--source", w.Dir, "--accept", accepted}, args...)
	return run(t, w.GitHub, w.ShowPlan(), args...)
}

// approve writes the blocks that a failing review prints, sees it pass, and returns them.
func approve(t *testing.T, w *Workspace, args ...string) string {
	t.Helper()
	w.File("accepted", "")
	blocks := strings.Join(printedBlock.FindAllString(check(t, w, args...).want(2), -1), "")
	w.File("accepted", blocks)
	check(t, w, args...).want(0, "until 2030-01-15")
	return blocks
}

func TestABlockCountsForTwoWeeksAndForThosePeople(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_admin", "team:platform"))
	WantText(t, approve(t, w), `"2030-01-15"`, `["base:admin"]`, `["platform"]`, `["kim", "lee"]`)

	w.Config(Assign("relabelled", "ALL_REPO_ADMIN", "team:Platform"), Assign("other", "all_repo_read", "team:docs"))
	w.Clock.Advance(14 * 24 * time.Hour)
	check(t, w).want(0)
	w.Clock.Advance(24 * time.Hour)
	check(t, w).want(2, "ran out after 2030-01-15")

	w.File("accepted", strings.Replace(w.ReadFile("accepted"), "2030-01-15", "2030-01-20", 1))
	w.Org.AddToTeam("sre", "sam", "member")
	check(t, w).want(2, `["kim", "lee", "sam"]`)
}

func TestABlockSurvivesAFailedApplyAndUndoesNoRevocation(t *testing.T) {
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
			check(t, w).want(0, "Accepted by")
			w.Converge()

			w.Org.Revoke("ops", "team:platform")
			check(t, w).want(2, "taken it away on purpose", `"restores"`)
		})
	}
}

// State records a grant whose answer was lost. If it is not there afterwards, it may have been made and revoked.
func TestAGrantThatMayHaveBeenMadeNeedsANewBlock(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_admin", "team:platform"))
	approve(t, w)
	w.Inject(fakegithub.Fault{Match: "PUT", Status: http.StatusBadGateway, Times: fakegithub.Always})
	w.Apply().WantExit(1)
	w.ClearFaults()
	check(t, w).want(2, `"restores"`)
}

func TestABlockForAWidenedRoleCoversOnlyItsHolders(t *testing.T) {
	w := start(t)
	w.Converge(Role("ops", `base_role = "read"`))
	w.Org.Grant("ops", "team:docs")
	w.Config(Role("ops", `base_role = "admin"`))
	WantNoText(t, approve(t, w), "restores")
	w.Org.AddToTeam("docs", "sam", "member")
	check(t, w).want(2)
}

func TestABlockForWhatIsUnknownAcceptsTheWorstForItsTeam(t *testing.T) {
	w := start(t)
	configure := func(role, team string) {
		w.Config(Later("x", "1"), Resource("team_assignment", "a", "role = "+role, "team = "+team))
	}
	configure(`substr(terraform_data.x.id, 0, 4)`, `"docs"`)
	WantText(t, approve(t, w), "the worst that an unknown value could be")
	configure(`"all_repo_admin"`, `"docs"`)
	check(t, w).want(0)
	configure(`substr(terraform_data.x.id, 0, 4)`, `"sre"`)
	check(t, w).want(2)
}

func TestABlockHasNoSensitiveName(t *testing.T) {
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
	check(t, w, "--max-losses", "2").want(0)
	WantText(t, approve(t, w, "--max-losses", "1"), `["loss"]`, `["kim", "lee"]`)
	w.Org.AddToTeam("platform", "sam", "member")
	check(t, w, "--max-losses", "1").want(2)
}

func TestAFolderHasAFileForEachApproval(t *testing.T) {
	w := start(t)
	w.Config(Assign("a", "all_repo_admin", "team:platform"), Assign("b", "all_repo_admin", "team:docs"))
	if err := os.Mkdir(filepath.Join(w.Dir, "accepted"), 0o755); err != nil {
		t.Fatal(err)
	}
	w.File("accepted/README.md", "This is no block.")
	w.File("accepted/rules.hcl", "accept \"Docs\" {\n  access = [\"base:admin\"]\n  teams = [\"docs\"]\n}\n")
	type report struct {
		Organizations []struct {
			Findings []struct {
				ID, Accept string
				AcceptedBy []string `json:"accepted_by"`
			}
		}
	}
	idsAndLabels := func(exit int) (lines []string) {
		for _, f := range decode[report](t, check(t, w, "--format=json").want(exit)).Organizations[0].Findings {
			lines = append(lines, f.ID+" "+strings.Join(f.AcceptedBy, ","))
			if len(f.AcceptedBy) == 0 {
				check(t, w).want(2, "accepted/"+f.ID+".hcl")
				w.File("accepted/"+f.ID+".hcl", f.Accept)
			}
		}
		return lines
	}
	failed, passed := idsAndLabels(2), idsAndLabels(0)
	for i, label := range []string{"all_repo_admin for team platform", ""} {
		if passed[i] != failed[i]+label || !strings.HasSuffix(passed[1], " Docs") {
			t.Errorf("the findings are %q, and then %q", failed, passed)
		}
	}
}

func TestBadAcceptOptions(t *testing.T) {
	w := start(t)
	w.File("accepted", "# Approved\n3f9c2a71d0b84e65 2030-01-10\n")
	review := func(args ...string) outcome { return run(t, w.GitHub, "", append([]string{"review", "-"}, args...)...) }
	review("--accept", filepath.Join(w.Dir, "accepted")).fails("accepted:2:", "Delete them, and run the review again")
	review("--accept", "missing").fails("--accept", "missing", "Give a file or a folder")
	for _, limit := range []string{"-1", "1.5", "ten", ""} {
		review("--max-losses", limit).fails("is not a number of people")
	}
	review("--max-losses=3", "--offline").fails("Leave one out")
}

func TestImportingAnExportIsOneBlock(t *testing.T) {
	w := start(t)
	w.Org.Grant("all_repo_admin", "team:docs", "user:sam")
	w.Org.Grant("all_repo_maintain", "team:sre")
	exported(t, w)
	if blocks := approve(t, w); strings.Count(blocks, "accept ") != 1 {
		t.Errorf("the blocks are\n%s", blocks)
	}
}

func TestAPlanWithoutItsStateSaysSo(t *testing.T) {
	w := start(t)
	w.Org.Grant("all_repo_admin", "team:docs", "user:sam")
	w.Config(Assign("a", "all_repo_admin", "team:docs"), Assign("b", "all_repo_admin", "user:sam"))
	run(t, w.GitHub, w.ShowPlan(), "review", "-", "--fail-on=high").want(2, "starts from an empty state")

	// The same grants in a state that has anything are a real adoption.
	w.File("other.tf", Later("x", "1"))
	w.Apply("-target=terraform_data.x").OK()
	WantNoText(t, run(t, w.GitHub, w.ShowPlan(), "review", "-", "--fail-on=high").want(2), "empty state")
}
