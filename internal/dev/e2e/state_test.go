//go:build e2e

package e2e

import (
	"os"
	"path/filepath"
	"testing"

	. "terraform-provider-ghroles/internal/dev/tftest"
)

// withoutSetup returns a runner that has only the command, for configurations that need no provider.
func (h *hosting) withoutSetup() *runner {
	r := h.newRunner(nil)
	fromZip(h.t, r.Workspace)
	r.Env = append(r.Env, "GITHUB_OWNER=acme")
	return r
}

// install puts a shell script first on the runner's PATH.
func (r *runner) install(command, script string) {
	bin := filepath.Join(r.Home, "bin")
	Must(r.t, os.MkdirAll(bin, 0o700))
	Must(r.t, os.WriteFile(filepath.Join(bin, command), []byte("#!/bin/sh\n"+script+"\n"), 0o700))
	r.File("../GITHUB_PATH", bin+"\n")
}

const (
	oneChange   = `resource "terraform_data" "x" {}`
	failingPlan = `output "x" { value = file("missing") }`
)

func TestDriftSeesAPlansChangesThroughTheWrapper(t *testing.T) {
	r := host(t, start(t)).withoutSetup()
	r.install("terraform-bin", `exec "`+r.CLI+`" "$@"`)
	// The wrapper of setup-terraform takes the status 2 for success.
	r.install("terraform", `terraform-bin "$@" || [ $? = 2 ]`)
	r.File("main.tf", oneChange)
	result, _ := r.action("drift", map[string]string{"token": readerToken})
	result.WantExit(2)
	WantText(t, r.summary(), "The plan has changes", "`write-token` is empty")
}

func TestAFolderThatFailsIsNotHiddenByAnother(t *testing.T) {
	h := host(t, start(t))
	r := h.withoutSetup()
	r.File("a/main.tf", oneChange)
	r.File("b/main.tf", failingPlan)
	result, outputs := r.action("review", map[string]string{"token": readerToken, "folder": "a\nb"})
	result.WantExit(1)
	h.postComment("1", "", outputs["packed"])
	WantNoText(t, h.wantComments("same `folder`")[0].Body, allClear)
	h.postComment("1", "a\nb", outputs["packed"])
	h.wantComments("same `folder`", allClear, "nothing is known about this folder")
}

func TestAPlanThatFailsWithoutItsStateSaysSo(t *testing.T) {
	r := host(t, start(t)).withoutSetup()
	r.File("main.tf", failingPlan)
	result, outputs := r.action("review", map[string]string{"token": readerToken})
	result.WantExit(1)
	WantText(t, r.summary(), "The state is missing", "The plan of `.` failed")
	if outputs["review"] != "" {
		t.Errorf("a review that failed has the output %q", outputs["review"])
	}
}

func TestAHarmlessReviewWithoutItsStateSaysSoInTheComment(t *testing.T) {
	h := host(t, start(t))
	r := h.withoutSetup()
	r.File("main.tf", oneChange)
	result, outputs := r.action("review", map[string]string{"token": readerToken})
	result.OK()
	h.postComment("1", "", outputs["packed"])
	h.wantComments("The state is missing")
}

func TestOnlyABackendOutsideTheCheckoutKeepsTheState(t *testing.T) {
	w := start(t)
	script := `source "$PLAN"; WORKSPACE=$PWD; if keeps_state; then echo -n kept; else echo -n lost; fi`
	for _, test := range []struct{ recorded, want string }{
		{recorded: "", want: "lost"},
		{recorded: `{"version":3}`, want: "lost"},
		{recorded: `{"backend":{"type":"local","config":{"path":null}}}`, want: "lost"},
		{recorded: `{"backend":{"type":"local","config":{"path":"state/roles"}}}`, want: "lost"},
		{recorded: `{"backend":{"type":"local","config":{"path":"` + w.Dir + `/roles"}}}`, want: "lost"},
		{recorded: `{"backend":{"type":"local","config":{"path":"/srv/roles"}}}`, want: "kept"},
		{recorded: `{"backend":{"type":"consul","config":{"path":"roles"}}}`, want: "kept"},
	} {
		if test.recorded != "" {
			w.File(".terraform/terraform.tfstate", test.recorded)
		}
		got := shell(t, w, script, "PLAN="+filepath.Join(checkout, ".github/actions/plan.sh")).OK().Stdout
		if got != test.want {
			t.Errorf("with %q, the state is %s", test.recorded, got)
		}
	}
}
