//go:build e2e

package e2e

import (
	"encoding/json"
	"path/filepath"
	"testing"

	. "terraform-provider-ghroles/internal/dev/tftest"
)

func tool(name string) string { return filepath.Join(checkout, ".build", "bin", name) }

// lint checks workflows. The latest actionlint knows create-github-app-token from before client-id replaced app-id.
func lint(w *Workspace, files ...string) {
	const outdated = `input "(app|client)-id" .* action "actions/create-github-app-token@v3"`
	w.Exec(tool("actionlint"), append([]string{"-ignore", outdated}, files...)...).OK()
}

func TestWorkflowsPassActionlint(t *testing.T) {
	w := start(t)
	for dir, count := range map[string]int{"examples/workflows": 3, ".github/workflows": 2} {
		files, err := filepath.Glob(filepath.Join(checkout, dir, "*.yml"))
		Must(t, err)
		if len(files) != count {
			t.Fatalf("workflows in %s: %v", dir, files)
		}
		lint(w, files...)
	}
}

func TestPoliciesOnRealPlans(t *testing.T) {
	described := `description = "d"`
	w, _ := installed(t, Role("kept", described, `base_role = "admin"`))
	w.Converge()
	denials := func(blocks ...string) (messages []string) {
		w.Config(append(blocks, Role("kept", `description = "reworded"`, `base_role = "admin"`))...)
		w.File("plan.json", w.ShowPlan())
		policies := filepath.Join(checkout, "examples", "policies")
		args := []string{
			"eval",
			"--strict",
			"--format=raw",
			"--data",
			policies,
			"--input",
			"plan.json",
			"data.main.deny",
		}
		out := w.Exec(tool("opa"), args...).OK()
		Must(t, json.Unmarshal([]byte(out.Stdout), &messages))
		return messages
	}
	ofGoodPlan := denials(
		Role("fine", described),
		Assign("a", "@fine", "team:docs"),
		Exclusive("a", "all_repo_admin", `teams = ["sre"]`),
	)
	WantSet(t, "the denials", ofGoodPlan)

	ofBadPlan := denials(
		Later("x", `"read"`),
		Role("boss", described, `base_role = "admin"`),
		Role("bare"),
		Role("late", described, "base_role = terraform_data.x.output"),
		Assign("a", "ALL_REPO_ADMIN", "user:kim"),
		Resource("team_assignment", "late", "role = terraform_data.x.output", `team = "docs"`),
	)
	WantSet(t, "the denials", ofBadPlan,
		"ghroles_organization_role.boss adds bypass_branch_protection",
		"ghroles_organization_role.boss adds edit_repo_protections",
		"ghroles_organization_role.bare has no description",
		"ghroles_organization_role.late has permissions that are unknown until apply",
		"ghroles_user_assignment.a gives all_repo_admin; list its holders in one ghroles_exclusive_assignments",
		"ghroles_team_assignment.late gives a role that is unknown until apply",
	)
}
