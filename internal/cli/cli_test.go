package cli_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/cli"
	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/provider"
)

func start(t *testing.T) *Workspace {
	t.Parallel()
	return New(t)
}

// outcome is the result of one command.
type outcome struct {
	t              T
	exit           int
	stdout, stderr string
	requests       int
}

// run runs a command with the given standard input, and checks that it wrote nothing to GitHub.
func run(t T, g *GitHub, stdin string, args ...string) outcome {
	t.Helper()
	return runWith(t, g, cli.Env{Stdin: strings.NewReader(stdin)}, args...)
}

func runWith(t T, g *GitHub, env cli.Env, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	env.Version = "1.2.3"
	env.Source = provider.Address
	env.System = g.System()
	env.Stdout = &stdout
	env.Stderr = &stderr
	g.TakeRequests()
	exit := cli.Run(t.Context(), args, env)
	requests := g.TakeRequests()
	for _, r := range requests {
		if r.IsWrite() {
			t.Fatalf("the command wrote: %v", r)
		}
	}
	return outcome{t: t, exit: exit, stdout: stdout.String(), stderr: stderr.String(), requests: len(requests)}
}

// want checks the exit status and that standard output has each part, and returns that output.
func (o outcome) want(exit int, parts ...string) string {
	o.t.Helper()
	if o.exit != exit {
		o.t.Fatalf("exit %d, want %d:\n%s%s", o.exit, exit, o.stdout, o.stderr)
	}
	WantText(o.t, o.stdout, parts...)
	return o.stdout
}

// fails checks that the command exited 1 without a result, and that standard error has each part.
func (o outcome) fails(parts ...string) {
	o.t.Helper()
	if o.want(1) != "" {
		o.t.Fatalf("a failure printed a result: %s", o.stdout)
	}
	WantText(o.t, o.stderr, parts...)
}

func decode[R any](t T, text string) (report R) {
	t.Helper()
	Must(t, json.Unmarshal([]byte(text), &report))
	return report
}

// golden checks a command's output in each format.
func golden(t *testing.T, w *Workspace, name, stdin string, exit int, args ...string) {
	t.Helper()
	for format, extension := range map[string]string{"markdown": ".md", "text": ".txt", "json": ".json"} {
		out := run(t, w.GitHub, stdin, append(args, "--format", format)...).want(exit)
		Golden(t, "testdata/"+name+extension, strings.ReplaceAll(out, w.Host(), "github.example"))
	}
}

func TestUsage(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	run(t, g, "", "version").want(0, "1.2.3")
	run(t, g, "", "--version").want(0, "1.2.3")
	run(t, g, "", "help").want(0, "review FILE")
	run(t, g, "", "review", "--help").want(0, "--fail-on")
	run(t, g, "").fails("Usage")
	run(t, g, "", "reviw").fails(`Did you mean "review"?`)
	run(t, g, "", "review").fails("one file")
	run(t, g, "", "review", "missing.json").fails("missing.json")
	run(t, g, "", "review", "-", "--format", "yaml").fails("markdown, text or json")
	run(t, g, "", "review", "-", "--fail-on", "none").fails("low, medium or high")
	run(t, g, "", "drift").fails("one or more files")
	run(t, g, "", "export", "folder").fails("--out")
}

func TestATerminalGetsTextAndProgress(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	terminal := cli.Env{Stdin: strings.NewReader(emptyState), StdoutIsTerminal: true, StderrIsTerminal: true}
	o := runWith(t, g, terminal, "drift", "-")
	WantNoText(t, o.want(0, "No drift"), "<!--")
	WantText(t, o.stderr, "\rReading GitHub: request 20", "  \r")
	if o = run(t, g, emptyState, "drift", "-"); o.stderr != "" {
		t.Errorf("progress without a terminal: %q", o.stderr)
	}
}

func TestEachCommandHasHelpWithAnExample(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	options := map[string]string{
		"review": "--offline",
		"drift":  "--ignore-role NAME",
		"export": "--exclusive",
		"access": "--since FILE",
	}
	for command, option := range options {
		for _, args := range [][]string{
			{command, "--help"},
			{command, "-h"},
			{"help", command},
			{command, "plan.json", "-help"},
		} {
			run(t, g, "", args...).want(0, option, "--max-wait DURATION", "Example")
		}
	}
	run(t, g, "", "review", "--colour").fails("colour", "review --help")
	run(t, g, "", "review", "--failon=high").fails("no option --failon. Did you mean --fail-on?")
	run(t, g, "", "access", "--org", "acme").fails("Did you mean --organization?")
	run(t, g, "", "access", "--help").want(0, "--user LOGIN (repeatable)\n")
	run(t, g, "", "help", "nothing").fails("nothing")
}

func TestCompletion(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	for _, shell := range []string{"bash", "zsh", "fish"} {
		run(t, g, "", "completion", shell).want(0, "terraform-provider-ghroles")
	}
	run(t, g, "", "completion", "csh").fails("csh")
	run(t, g, "", "review", "--fa", "--generate-shell-completion").want(0, "--fail-on")
}

func TestOptionsTakeOneDashOrTwoOnEitherSideOfTheFiles(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.AddRole(fakegithub.Role{Name: "a,b"})
	for _, args := range [][]string{
		{"-ignore-role", "a,b", "-format=json", "-"},
		{"-", "--ignore-role=a,b", "--format", "json"},
	} {
		run(t, g, emptyState, append([]string{"drift"}, args...)...).want(0, `"items": []`)
	}
}

func TestAllThatFollowsADoubleDashIsAFile(t *testing.T) {
	t.Parallel()
	run(t, NewGitHub(t), "", "review", "--", "--offline").fails("open --offline")
	run(t, NewGitHub(t), emptyState, "drift", "--", "-", "--format", "json").fails("open --format")
}

func TestMaxWait(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	limit := fakegithub.Fault{Status: 429, Header: http.Header{"Retry-After": {"600"}}}
	g.Inject(limit)
	run(t, g, emptyState, "drift", "-").fails("rate limit")
	g.Inject(limit)
	run(t, g, emptyState, "drift", "-", "--max-wait", "11m").want(0)
	run(t, g, "", "drift", "-", "--max-wait", "-1s").fails("not negative")
}
