//go:build e2e

package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/tftest"
)

// gh notes each call, with its input if it sets a secret, and answers the questions of the setup script.
const gh = `#!/bin/sh
case "$*" in
"secret set "*) echo "$* --body $(cat)" ;;
*) echo "$*" ;;
esac >>"$HOME/gh.log"
case "$*" in
"repo view "*) echo acme/roles ;;
*.default_branch) echo main ;;
*--input*) jq empty "$5" ;;
esac
`

var numberedStep = regexp.MustCompile(`(?m)^(\d+)\. `)

// begin returns a story whose reader has cloned this project, and whose repository has no secrets yet.
func begin(t *testing.T) story {
	w := start(t)
	s := story{hosting: host(t, w), w: w, steps: map[int]string{}}
	s.secrets, s.variables = nil, nil
	clone(t, w)
	s.actions = filepath.Join(w.Dir, "clone")
	Must(t, os.WriteFile(filepath.Join(w.Home, "gh"), []byte(gh), 0o700))

	guide := w.ReadFile("clone/docs/guides/ci.md")
	texts := numberedStep.Split(guide, -1)[1:]
	if len(texts) != 12 {
		t.Fatalf("the guide has %d steps", len(texts))
	}
	for i, heading := range numberedStep.FindAllStringSubmatch(guide, -1) {
		number, _ := strconv.Atoi(heading[1])
		if block := shellBlock.FindStringSubmatch(texts[i]); block != nil {
			s.steps[number] = block[1]
		}
	}
	return s
}

// follow runs the commands of some steps in a folder, and returns what they print.
func (s story) follow(folder string, numbers ...int) string {
	s.t.Helper()
	// The reader answers Terraform's one question.
	script := "exec < <(echo yes)\ncd " + folder + "\n"
	for _, number := range numbers {
		if s.steps[number] == "" {
			s.t.Fatalf("step %d has no commands", number)
		}
		script += s.steps[number]
	}
	return shell(s.t, s.w, script, "TF_INPUT=1", "TF_CLI_ARGS=-no-color").OK().Stdout
}

var setCall = regexp.MustCompile(`(?m)^(secret|variable) set (\w+) --repo acme/roles(?: --env (\S+))? --body (.*)$`)

// pushAndSetUp follows the steps after the export and the import, and starts a pull request's branch. The jobs then
// have only the secrets and variables that the setup script has set.
func (s story) pushAndSetUp() {
	lint(s.w, s.workflow("review"), s.workflow("apply"), s.workflow("drift"))
	s.w.File("reader.pem", "reader's key")
	s.w.File("writer.pem", "writer's key")
	WantText(s.t, s.follow("roles", 9, 10), "acme/roles is ready")
	s.git("git switch --quiet --create change")

	log, err := os.ReadFile(filepath.Join(s.w.Home, "gh.log"))
	Must(s.t, err)
	for _, call := range setCall.FindAllStringSubmatch(string(log), -1) {
		set := setting{name: call[2], environment: call[3], value: call[4]}
		if call[1] == "secret" {
			s.secrets = append(s.secrets, set)
		} else {
			s.variables = append(s.variables, set)
		}
	}
	if !slices.Contains(
		s.secrets,
		setting{environment: "ghroles-apply", name: "GHROLES_WRITER_KEY", value: "writer's key"},
	) {
		s.t.Errorf("the writer's key is not in the environment: %v", s.secrets)
	}
	beforeTheKey, _, _ := strings.Cut(string(log), "GHROLES_WRITER_KEY")
	WantText(s.t, beforeTheKey, "ghroles-apply/deployment-branch-policies --raw-field name=main")
	WantText(s.t, string(log), "PUT orgs/acme/teams/security/repos/acme/roles", "acme/roles/rulesets --input")
}
