//go:build e2e

package e2e

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	. "terraform-provider-ghroles/internal/dev/tftest"
)

// As much of a GitHub Actions runner as the example workflows and our composite actions use.

type step struct {
	ID, If, Uses, Run string
	With, Env         map[string]string
}

type job struct {
	If, Environment string
	Env, Outputs    map[string]string
	Steps           []step
}

type workflow struct {
	Env  map[string]string
	Jobs map[string]job
}

type action struct {
	Inputs map[string]struct {
		Default  string
		Required bool
	}
	Outputs map[string]struct{ Value string }
	Runs    job
}

func readYAML[V any](t *testing.T, path ...string) (value V) {
	content, err := os.ReadFile(filepath.Join(path...))
	Must(t, err)
	Must(t, yaml.Unmarshal(content, &value))
	return value
}

// runner is a new machine for one job, with nothing of the provider on it.
type runner struct {
	*Workspace
	t        *testing.T
	host     *hosting
	contexts contexts
	// used holds the names of the other people's actions that the job ran.
	used []string
	// tokens holds the tokens of Apps that the job got.
	tokens []string
	// skipped is set if the job's condition was not met.
	skipped bool
}

var (
	runnerSystems       = map[string]string{"linux": "Linux", "darwin": "macOS"}
	runnerArchitectures = map[string]string{"amd64": "X64", "arm64": "ARM64"}
)

// newRunner returns a machine for a job of the run that an event started.
func (h *hosting) newRunner(event contexts) *runner {
	r := &runner{Workspace: h.github.EmptyWorkspace(), t: h.t, host: h, contexts: contexts{
		"github.server_url":                      h.url,
		"github.api_url":                         h.url + "/api/v3",
		"github.event.repository.private":        strconv.FormatBool(!h.isPublic),
		"github.token":                           workflowToken,
		"github.repository_owner":                "acme",
		"github.repository":                      "acme/roles",
		"github.event.repository.default_branch": "main",
		"github.action_repository":               "acme/provider",
		"github.action_ref":                      h.actionRef,
	}}
	maps.Copy(r.contexts, event)
	installOfficial(h.t, r.Workspace)
	r.Env = append(r.Env, goEnvironment(h.t)...)
	r.Env = append(
		r.Env,
		"RUNNER_TEMP="+r.Home,
		"RUNNER_OS="+runnerSystems[runtime.GOOS],
		"RUNNER_ARCH="+runnerArchitectures[runtime.GOARCH],
		"GITHUB_SERVER_URL="+h.url,
		"GITHUB_API_URL="+h.url+"/api/v3",
		"GITHUB_REPOSITORY=acme/roles",
		"GITHUB_REF="+event["github.ref"],
		"GITHUB_RUN_ID="+event["github.run_id"],
		"GITHUB_ACTOR="+event["github.actor"],
		"TF_CLI_ARGS=-no-color",
	)
	for _, file := range []string{"GITHUB_PATH", "GITHUB_OUTPUT", "GITHUB_STEP_SUMMARY"} {
		r.File("../"+file, "")
		r.Env = append(r.Env, file+"="+filepath.Join(r.Dir, "..", file))
	}
	return r
}

// next returns a machine for a job that needs this one's.
func (r *runner) next() *runner {
	inherited := maps.Clone(r.contexts)
	maps.DeleteFunc(inherited, func(name, _ string) bool {
		return !strings.HasPrefix(name, "github.") && !strings.HasPrefix(name, "needs.")
	})
	return r.host.newRunner(inherited)
}

// job runs a job of a workflow file up to its first failure, and returns its last step's result.
func (r *runner) job(file, name string) Result {
	flow := readYAML[workflow](r.t, file)
	j, exists := flow.Jobs[name]
	if !exists {
		r.t.Fatalf("%s has no job %s", file, name)
	}
	if !r.contexts.holds(j.If) {
		r.skipped = true
		return Result{}
	}
	secrets := r.host.visibleTo(r.contexts, j.Environment, r.host.secrets)
	for name, value := range secrets {
		r.contexts["secrets."+name] = value
	}
	for name, value := range r.host.visibleTo(r.contexts, j.Environment, r.host.variables) {
		r.contexts["vars."+name] = value
	}
	for _, env := range []map[string]string{flow.Env, j.Env} {
		for name, value := range env {
			r.contexts["env."+name] = r.contexts.expand(value)
		}
	}
	last := r.steps(j.Steps, r.contexts, "")
	for output, source := range j.Outputs {
		value := r.contexts.expand(source)
		isIn := func(secret string) bool { return strings.Contains(value, secret) }
		// GitHub drops an output that has a secret's value in it.
		if !slices.ContainsFunc(slices.Collect(maps.Values(secrets)), isIn) {
			r.contexts["needs."+name+".outputs."+output] = value
		}
	}
	return last
}

// steps runs the steps of a job, or of the action in actionPath, up to the first failure.
func (r *runner) steps(steps []step, c contexts, actionPath string) (last Result) {
	for _, s := range steps {
		if last.Exit != 0 || !c.holds(s.If) {
			continue
		}
		with := map[string]string{}
		for name, value := range s.With {
			with[name] = c.expand(value)
		}
		var outputs map[string]string
		uses, _, _ := strings.Cut(s.Uses, "@")
		if _, ours, isOurs := strings.Cut(uses, "/.github/actions/"); isOurs {
			before := slices.Clone(r.Env)
			for name, value := range s.Env {
				r.Env = append(r.Env, name+"="+value)
			}
			last, outputs = r.action(ours, with)
			r.Env = before
		} else if uses != "" {
			outputs = r.imitate(uses, with)
		} else {
			last, outputs = r.script(s, c, actionPath)
		}
		for name, value := range outputs {
			c["steps."+s.ID+".outputs."+name] = value
		}
	}
	return last
}

// action runs one of our composite actions, and returns its last step's result.
func (r *runner) action(name string, with map[string]string) (last Result, outputs map[string]string) {
	dir := filepath.Join(r.host.actions, ".github", "actions", name)
	a := readYAML[action](r.t, dir, "action.yml")
	inner := maps.Clone(r.contexts)
	for key := range with {
		if _, exists := a.Inputs[key]; !exists {
			r.t.Fatalf("%s has no input %s", name, key)
		}
	}
	for key, input := range a.Inputs {
		value, given := with[key]
		if input.Required && !given {
			r.t.Fatalf("%s needs the input %s", name, key)
		}
		inner["inputs."+key] = cmp.Or(value, r.contexts.expand(input.Default))
	}
	last = r.steps(a.Runs.Steps, inner, dir)
	outputs = map[string]string{}
	for key, output := range a.Outputs {
		outputs[key] = inner.expand(output.Value)
	}
	return last, outputs
}

// script runs a step's shell script, with variables that last for that step only.
func (r *runner) script(s step, c contexts, actionPath string) (Result, map[string]string) {
	WantNoText(r.t, s.Run, "${{")
	env := []string{"GITHUB_ACTION_PATH=" + actionPath}
	for name, value := range s.Env {
		env = append(env, name+"="+c.expand(value))
	}
	defer func(before []string) { r.Env = before }(slices.Clone(r.Env))
	r.File("../GITHUB_OUTPUT", "")
	result := shell(r.t, r.Workspace, `PATH=$(tr '\n' : <"$GITHUB_PATH")$PATH; `+s.Run, env...)
	return result, parseOutputs(r.ReadFile("../GITHUB_OUTPUT"))
}

// parseOutputs reads "name=value", and "name<<END" with the lines up to END.
func parseOutputs(text string) map[string]string {
	outputs := map[string]string{}
	for text != "" {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		if name, end, isBlock := strings.Cut(line, "<<"); isBlock {
			outputs[name], text, _ = strings.Cut(text, "\n"+end+"\n")
			continue
		}
		name, value, _ := strings.Cut(line, "=")
		outputs[name] = value
	}
	return outputs
}

// imitate stands in for the actions of other people, and returns their outputs.
func (r *runner) imitate(uses string, with map[string]string) map[string]string {
	r.used = append(r.used, uses)
	cached := filepath.Join(r.host.cache, with["key"])
	switch uses {
	case "actions/checkout":
		const script = `git clone --quiet "$SOURCE" . && git checkout --quiet "$COMMIT"`
		shell(r.t, r.Workspace, script, "SOURCE="+r.host.repository, "COMMIT="+r.contexts["github.sha"]).OK()
	case "actions/create-github-app-token":
		app, known := appsByKey[with["private-key"]]
		if !known || app.id != cmp.Or(with["client-id"], with["app-id"]) {
			r.t.Fatalf("the job ends at %s, whose inputs are %v", uses, with)
		}
		r.tokens = append(r.tokens, app.token)
		return map[string]string{"token": app.token}
	case "actions/cache/restore":
		if _, err := os.Stat(cached); err == nil {
			Must(r.t, os.CopyFS(with["path"], os.DirFS(cached)))
			return map[string]string{"cache-hit": "true"}
		}
	case "actions/cache/save":
		Must(r.t, os.CopyFS(cached, os.DirFS(with["path"])))
	default:
		// Go and Terraform are on PATH already.
		if uses != "actions/setup-go" && uses != "hashicorp/setup-terraform" {
			r.t.Fatalf("the runner does not know %s", uses)
		}
	}
	return nil
}

func (r *runner) summary() string { return r.ReadFile("../GITHUB_STEP_SUMMARY") }
