package cli

import (
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/github/api"
)

func TestOptionsAreTakenAsPeopleWriteThem(t *testing.T) {
	for input, want := range map[string]string{
		"":                                    "",
		"--ignore-role X":                     "--ignore-role=X",
		"--ignore-role=Release engineer":      "--ignore-role=Release engineer",
		"--ignore-role Release engineer\r\n":  "--ignore-role=Release engineer",
		`--ignore-role "a b" --audit-log`:     "--ignore-role=a b|--audit-log",
		"  -ignore-role 'a=b'\n\n--audit-log": "-ignore-role=a=b|--audit-log",
		"--ignore-role\nRelease --engineer":   "--ignore-role|Release --engineer",
		"--ignore-role $1 $(id) *":            "--ignore-role=$1 $(id) *",
	} {
		if got := strings.Join(splitOptions(input), "|"); got != want {
			t.Errorf("%q gives %q, want %q", input, got, want)
		}
	}
}

func TestAnActionsInputsBecomeOptions(t *testing.T) {
	inputs := map[string]string{
		"FAIL_ON":   "high",
		"ACCEPT":    " approved \n\n/etc/rules\n",
		"PRIVATE":   "true",
		"WORKSPACE": "/roles",
		"OPTIONS":   "--max-losses 10",
	}
	got := strings.Join(optionsOfAction(func(name string) string { return inputs[name] }), " ")
	const want = "--format=markdown --fail-on=high --accept=/roles/approved --accept=/etc/rules --max-losses=10"
	if got != want {
		t.Errorf("the options are %s", got)
	}
}

func TestOnlyAPrivateRepositoryGetsPrivateNames(t *testing.T) {
	for private, want := range map[string]bool{"true": false, "false": true, "": true} {
		options := optionsOfAction(func(name string) string { return map[string]string{"PRIVATE": private}[name] })
		if slices.Contains(options, "--public") != want {
			t.Errorf("with private = %q, the options are %v", private, options)
		}
	}
}

// runAction returns the exit status and all that a subcommand of "action" prints.
func runAction(t *testing.T, env map[string]string, args ...string) (int, string) {
	var out bytes.Buffer
	system := api.System{Getenv: func(name string) string { return env[name] }}
	status := Run(t.Context(), append([]string{"action"}, args...), Env{System: system, Stdout: &out, Stderr: &out})
	return status, out.String()
}

func TestBothProvidersGetTheSameHost(t *testing.T) {
	for host, want := range map[string]string{
		"https://github.com":      "https://api.github.com/\n",
		"acme.ghe.com":            "https://api.acme.ghe.com/\n",
		"https://git.example.com": "https://git.example.com/\n",
		"git.example.com/api/v3":  "https://git.example.com/\n",
		"http://git.example.com":  "Error: the input host: plain http",
	} {
		if _, got := runAction(t, map[string]string{"HOST": host}, "base-url"); !strings.HasPrefix(got, want) {
			t.Errorf("%s gives %s", host, got)
		}
	}
}

// commentsOf returns the outputs "review" and, unpacked, "packed" for pairs of a folder and its review.
func commentsOf(t *testing.T, pairs ...string) (markdown string, bodies map[string]string) {
	t.Helper()
	for i := 1; i < len(pairs); i += 2 {
		file := filepath.Join(t.TempDir(), "review.md")
		if err := os.WriteFile(file, []byte(pairs[i]), 0o600); err != nil {
			t.Fatal(err)
		}
		pairs[i] = file
	}
	status, out := runAction(t, map[string]string{
		"COMMIT": "c0ffee", "GITHUB_SERVER_URL": "https://x", "GITHUB_REPOSITORY": "a/b", "GITHUB_RUN_ID": "7",
	}, append([]string{"outputs"}, pairs...)...)
	markdown, packed, _ := strings.Cut(strings.TrimSpace(out), "\npacked=")
	if status != exitOK || !strings.Contains(markdown, "\n<!-- "+packed+" -->\n") || len(markdown) > 128<<10-100 {
		t.Fatalf("exit %d with %d bytes: %.500s", status, len(markdown), out)
	}
	encoded := strings.NewReader(strings.TrimPrefix(packed, "ghroles-packed:"))
	unpacked, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, encoded))
	if err == nil {
		err = json.NewDecoder(unpacked).Decode(&bodies)
	}
	if err != nil {
		t.Fatal(err)
	}
	return markdown, bodies
}

func TestEachFolderGetsAFinishedComment(t *testing.T) {
	markdown, bodies := commentsOf(t, "--a`@b", "Verdict.\n\nDetails\n", "broken", "")
	const place = " at commit c0ffee ([run](https://x/a/b/actions/runs/7))\n\n"
	for folder, want := range map[string]string{
		"--a`@b": "Access review of folder `` --a`@b ``" + place + "Verdict.\n\nDetails",
		"broken": "Access review of folder `broken`" + place + failedReview,
	} {
		if bodies[folder] != want || !strings.Contains(markdown, want) {
			t.Errorf("the comment on %s is %q", folder, bodies[folder])
		}
	}
}

func TestWhatDoesNotFitKeepsItsVerdict(t *testing.T) {
	incompressible := func(size int) string {
		var text strings.Builder
		for text.Len() < size {
			text.WriteString(rand.Text())
		}
		return "Verdict.\n" + text.String()
	}
	_, bodies := commentsOf(t,
		"over a comment", "Verdict.\n"+strings.Repeat("x", 65_500),
		"longest", incompressible(64_000), "long", incompressible(60_000), "short", incompressible(50_000))
	for folder, wantCut := range map[string]bool{"over a comment": true, "longest": true, "long": false, "short": false} {
		isCut := strings.HasSuffix(bodies[folder], "Verdict."+cutReview)
		if isCut != wantCut || !strings.Contains(bodies[folder], "Verdict.") {
			t.Errorf("the comment on %s is %.200q", folder, bodies[folder])
		}
	}
}
