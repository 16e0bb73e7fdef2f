//go:build e2e

package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"terraform-provider-ghroles/internal/dev/tfcli"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

func tool(name string) string { return filepath.Join(checkout, ".build", "bin", name) }

func TestWorkflowsPassActionlint(t *testing.T) {
	w := start(t)
	for _, dir := range []string{"examples/workflows", ".github/workflows"} {
		files, err := filepath.Glob(filepath.Join(checkout, dir, "*.yml"))
		if Must(t, err); len(files) != 2 {
			t.Fatalf("workflows in %s: %v", dir, files)
		}
		w.Exec(tool("actionlint"), files...).OK()
	}
}

// scripts returns the named steps of a workflow in examples.
func scripts(t *testing.T, file string) map[string]string {
	content, err := os.ReadFile(filepath.Join(checkout, "examples", "workflows", file))
	Must(t, err)
	var workflow struct {
		Jobs map[string]struct{ Steps []struct{ Name, Run string } }
	}
	Must(t, yaml.Unmarshal(content, &workflow))
	byName := map[string]string{}
	for _, job := range workflow.Jobs {
		for _, step := range job.Steps {
			WantNoText(t, step.Run, "${{")
			byName[step.Name] = step.Run
		}
	}
	return byName
}

// fakeGh serves a release from dist, lists the comment ids in $COMMENTS, and records the other calls.
const fakeGh = `#!/bin/sh
case "$1 $2" in
"release download") cp "$DIST"/*_linux_amd64.zip "$DIST"/*_SHA256SUMS . ;;
"api --paginate") echo "$COMMENTS" ;;
*) echo "$*" >> calls; cat review.md >> calls ;;
esac
`

func TestWorkflowStepsRun(t *testing.T) {
	w := start(t)
	Must(t, os.WriteFile(filepath.Join(w.Home, "gh"), []byte(fakeGh), 0o700))
	w.File("versions.tf", tfcli.RequiredProviders)
	w.Config(Assign("a", "all_repo_admin", "team:docs"))
	review, drift := scripts(t, "review.yml"), scripts(t, "drift.yml")
	const install, comment = "Install the provider and its command", "Post or update the comment"
	if review[install] != drift[install] {
		t.Error("the two workflows install differently")
	}
	shell(t, w, review[install], "DIST="+released, "VERSION="+version, "RELEASES=acme/provider", "RUNNER_TEMP="+w.Dir, "GITHUB_PATH="+filepath.Join(w.Dir, "path"),
		"GITHUB_REPOSITORY=acme/roles", "NUMBER=7", "GITHUB_STEP_SUMMARY=summary.md").OK()
	onPath := "PATH=" + strings.TrimSpace(w.ReadFile("path")) + ":$PATH\n"

	shell(t, w, onPath+review["Plan and review"]).WantExit(2)
	shell(t, w, review[comment], "COMMENTS=").OK()
	WantText(t, w.ReadFile("calls"), "POST repos/acme/roles/issues/7/comments", "**HIGH**")
	shell(t, w, "rm review.md\n"+review[comment], "COMMENTS=42").OK()
	WantText(t, w.ReadFile("calls"), "PATCH repos/acme/roles/issues/comments/42", "The access review failed")

	shell(t, w, onPath+drift["Compare the state with the organization"]).WantExit(2)
	WantText(t, w.ReadFile("summary.md"), "`Auditor` is in no state")
	w.WantWrites()
}

func TestPoliciesOnRealPlans(t *testing.T) {
	described := `description = "d"`
	w, _ := installed(t, Role("kept", described, `base_role = "admin"`))
	w.Converge()
	denials := func(blocks ...string) (messages []string) {
		w.Config(append(blocks, Role("kept", `description = "reworded"`, `base_role = "admin"`))...)
		w.File("plan.json", w.ShowPlan())
		out := w.Exec(tool("opa"), "eval", "--strict", "--format=raw", "--data", filepath.Join(checkout, "examples", "policies"), "--input", "plan.json", "data.main.deny").OK()
		Must(t, json.Unmarshal([]byte(out.Stdout), &messages))
		return messages
	}
	WantSet(t, "the denials", denials(Role("fine", described), Assign("a", "@fine", "team:docs"), Exclusive("a", "all_repo_admin", `teams = ["sre"]`)))
	WantSet(t, "the denials", denials(Later("x", `"read"`), Role("boss", described, `base_role = "admin"`), Role("bare"),
		Role("late", described, "base_role = terraform_data.x.output"), Assign("a", "ALL_REPO_ADMIN", "user:kim"),
		Resource("team_assignment", "late", "role = terraform_data.x.output", `team = "docs"`)),
		"ghroles_organization_role.boss adds bypass_branch_protection", "ghroles_organization_role.boss adds edit_repo_protections",
		"ghroles_organization_role.bare has no description", "ghroles_organization_role.late has permissions that are unknown until apply",
		"ghroles_user_assignment.a gives all_repo_admin; list its holders in one ghroles_exclusive_assignments",
		"ghroles_team_assignment.late gives a role that is unknown until apply")
}
