package tftest

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

	"terraform-provider-ghroles/internal/dev/tfcli"
	"terraform-provider-ghroles/internal/provider"
	"terraform-provider-ghroles/internal/provider/server"
)

// Workspace is a Terraform configuration and its state, with a stand-in to apply it to.
type Workspace struct {
	*GitHub
	*tfcli.Sandbox
}

// New returns a workspace whose provider runs in the test's process, where it has
// the injected clock and the race detector. It has one provider configuration only.
func New(t T) *Workspace { return NewGitHub(t).NewWorkspace() }

// NewWorkspace returns another workspace on the same stand-in.
func (g *GitHub) NewWorkspace() *Workspace {
	w := g.EmptyWorkspace()
	w.File("versions.tf", tfcli.RequiredProviders)
	w.Serve(provider.Address, func(options ...tf6server.ServeOpt) error {
		return provider.Serve("test", w.System(), options...)
	})
	return w
}

// NeedsCLI skips a test under -short, which runs without Terraform.
func NeedsCLI(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("needs Terraform")
	}
}

// EmptyWorkspace returns a workspace without files or a provider.
func (g *GitHub) EmptyWorkspace() *Workspace {
	if t, isTest := g.t.(*testing.T); isTest {
		NeedsCLI(t)
	}
	root, err := os.MkdirTemp("", "ghroles-test-")
	Must(g.t, err)
	g.t.Cleanup(func() { Must(g.t, os.RemoveAll(root)) })
	sandbox, err := tfcli.NewSandbox(root)
	Must(g.t, err)
	return &Workspace{GitHub: g, Sandbox: sandbox}
}

var quietLogs = sync.OnceFunc(server.QuietLogs)

// Serve runs a provider in the test's process, for the CLI to attach to.
func (w *Workspace) Serve(address string, serve func(...tf6server.ServeOpt) error) {
	quietLogs()
	w.t.Cleanup(w.Attach(address, serve))
}

// File writes a file.
func (w *Workspace) File(name, content string) { Must(w.t, w.Write(name, content)) }

// CopyIn copies a file into the workspace under a name.
func (w *Workspace) CopyIn(source, name string) {
	content, err := os.ReadFile(source)
	Must(w.t, err)
	w.File(name, string(content))
}

// ReadFile returns a file's content.
func (w *Workspace) ReadFile(name string) string {
	content, err := os.ReadFile(filepath.Join(w.Dir, name))
	Must(w.t, err)
	return string(content)
}

// Config replaces the configuration.
func (w *Workspace) Config(blocks ...string) { w.File("main.tf", strings.Join(blocks, "\n")) }

// Provider replaces the arguments of the provider block.
func (w *Workspace) Provider(body string) {
	w.File("provider.tf", "provider \"ghroles\" {\n"+body+"\n}\n")
}

// Exec runs any program in the workspace.
func (w *Workspace) Exec(program string, args ...string) Result {
	w.t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := w.Command(w.t.Context(), program, args...)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	// A failing exit status is part of the result. Only a program that cannot be run stops the test.
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		Must(w.t, err)
	}
	return Result{
		t:       w.t,
		Command: strings.Join(args, " "),
		Exit:    cmd.ProcessState.ExitCode(),
		Stdout:  stdout.String(),
		Stderr:  stderr.String(),
	}
}

// Run runs the CLI.
func (w *Workspace) Run(args ...string) Result {
	w.t.Helper()
	return w.Exec(w.CLI, args...)
}

// Validate runs `validate`.
func (w *Workspace) Validate() Result {
	w.t.Helper()
	r := w.Run("validate", "-json")
	var out tfjson.ValidateOutput
	Must(w.t, json.Unmarshal([]byte(r.Stdout), &out))
	r.Diagnostics = out.Diagnostics
	return r
}

// Plan runs `plan`.
func (w *Workspace) Plan(args ...string) Result {
	w.t.Helper()
	return w.Run(append([]string{"plan", "-json"}, args...)...).readStream()
}

// Apply runs `apply`.
func (w *Workspace) Apply(args ...string) Result {
	w.t.Helper()
	return w.Run(append([]string{"apply", "-json", "-auto-approve"}, args...)...).readStream()
}

// Converge applies a configuration, or with none the present one, and checks that the next plan is empty.
func (w *Workspace) Converge(blocks ...string) Result {
	w.t.Helper()
	if len(blocks) > 0 {
		w.Config(blocks...)
	}
	applied := w.Apply().OK()
	w.Plan().WantChanges()
	return applied
}

// ShowPlan saves a plan as "tfplan" and returns its JSON.
func (w *Workspace) ShowPlan(args ...string) string {
	w.t.Helper()
	w.Plan(append(args, "-out=tfplan")...).OK()
	return w.Run("show", "-json", "tfplan").OK().Stdout
}

// ShowState returns the state's JSON.
func (w *Workspace) ShowState() string {
	w.t.Helper()
	return w.Run("show", "-json").OK().Stdout
}
