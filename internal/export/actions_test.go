package export

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/accept"
)

func TestParseActions(t *testing.T) {
	for address, valid := range map[string]bool{
		"acme/provider@main":            true,
		"acme_corp/a.b-c@release/1.0+x": true,
		"":                              false,
		"acme/provider":                 false,
		"acme/provider@":                false,
		"provider@main":                 false,
		"https://github.com/a/b@main":   false,
		"acme/provider/.github@main":    false,
		"acme/provider@main\nrun: x":    false,
		"acme/provider@${{ secrets }}":  false,
	} {
		actions, err := ParseActions(t.TempDir(), address, "", nil)
		if (err == nil) != valid {
			t.Errorf("%q gives the error %v", address, err)
		}
		if err == nil && actions.Repository+"@"+actions.Ref != address {
			t.Errorf("%q gives %+v", address, actions)
		}
	}
}

func TestParseActionsDropsTheEndOfACloneURL(t *testing.T) {
	if actions, err := ParseActions(
		t.TempDir(),
		"acme/provider.git@main",
		"",
		nil,
	); err != nil ||
		actions.Repository != "acme/provider" {
		t.Errorf("got %+v and %v", actions, err)
	}
}

func TestFoldersAndApproversAreChecked(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"a b/main.tf", "c/main.tofu", "d/main.tf.json", "docs/main.md", "${{ x }}/main.tf"} {
		if err := create(filepath.Join(dir, name), nil); err != nil {
			t.Fatal(err)
		}
	}
	for _, test := range []struct{ out, approvers, folders, want string }{
		{want: "[]"},
		{out: "c", want: "[.]"},
		{folders: "./a b/,c,d,c", want: "[a b c d]"},
		{folders: "docs", want: "has no .tf files"},
		{folders: "missing", want: "has no .tf files"},
		{out: "docs", folders: "../c", want: "not a plain path"},
		{folders: filepath.Join(dir, "c"), want: "not a plain path"},
		{folders: "${{ x }}", want: "not a plain path"},
		{approvers: "@acme/security", want: "not a team's slug"},
		{approvers: "a'b", want: "not a team's slug"},
	} {
		folders := strings.FieldsFunc(test.folders, func(r rune) bool { return r == ',' })
		actions, err := ParseActions(filepath.Join(dir, test.out), "a/b@c", test.approvers, folders)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(actions.Folders)
		}
		if !strings.Contains(got, test.want) {
			t.Errorf("%+v gives %s", test, got)
		}
	}
}

func TestNoPlaceholderIsLeft(t *testing.T) {
	actions := Actions{Repository: "acme/copy", Ref: "v2", Approvers: "security", Folders: []string{"a", "b c"}}
	want := map[string]string{
		"review.yml": "uses: acme/copy/.github/actions/setup@v2\n",
		"apply.yml":  "GHROLES_FOLDERS: |\n    a\n    b c\n\n",
		"drift.yml":  "environment: ghroles-apply",
		"setup.sh":   "GH_HOST='acme.ghe.com'\napprovers='security'",
		"CODEOWNERS": "/.ghroles-accepted @acme/security\n/.github/ @acme/security\n",
	}
	for _, file := range actions.files(site{organization: "acme", url: "https://acme.ghe.com"}) {
		text, name := string(file.Content), filepath.Base(file.Name)
		if regexp.MustCompile(`OWNER/|REF|YOUR-`).MatchString(text) || !strings.Contains(text, want[name]) {
			t.Errorf("%s is:\n%s", file.Name, text)
		}
		delete(want, name)
	}
	if len(want) > 0 {
		t.Errorf("files are missing: %v", want)
	}
}

func TestTheExampleRulesAreValidOnceUncommented(t *testing.T) {
	_, examples, _ := strings.Cut(standingRules, "#\n")
	uncommented := regexp.MustCompile(`(?m)^# ?`).ReplaceAllString(examples, "")
	for _, text := range []string{standingRules, uncommented} {
		if err := accept.NewList(time.Now()).Add("standing-rules.hcl", []byte(text)); err != nil {
			t.Error(err)
		}
	}
	if !strings.HasPrefix(uncommented, "accept ") || !strings.Contains(uncommented, "\nescalate ") {
		t.Errorf("the examples are:\n%s", uncommented)
	}
}

func TestOnlyTheWritersLinkAsksToWrite(t *testing.T) {
	on := site{organization: strings.Repeat("a", 39), url: "https://github.com"}
	form := func(kind string) url.Values {
		link, err := url.Parse(Actions{Repository: "acme/copy"}.appLink(on, kind))
		if err != nil || link.Path != "/organizations/"+on.organization+"/settings/apps/new" {
			t.Fatalf("the link is %v: %v", link, err)
		}
		return link.Query()
	}
	reader, writer := form("reader"), form("writer")
	if strings.Contains(reader.Encode(), "write") || reader.Has("contents") || reader.Get("members") != "read" {
		t.Errorf("the reader asks for %v", reader)
	}
	for _, toRefresh := range []string{"organization_administration", "administration", "contents", "members"} {
		if writer.Get(toRefresh) != "write" {
			t.Errorf("the writer cannot write %s", toRefresh)
		}
	}
	if name := writer.Get("name"); len(name) != maxAppName || !strings.HasSuffix(name, "-writer") {
		t.Errorf("the writer's name is %s", name)
	}
}

func TestFilesThatARepositoryHasAlready(t *testing.T) {
	options := Options{Actions: &Actions{Repository: "acme/copy", Ref: "v2"}}
	for _, test := range []struct {
		existing, notCreated string
		inTheWay             bool
	}{
		{existing: ".gitignore", notCreated: ".gitignore"},
		{existing: ".ghroles-accepted", notCreated: ".ghroles-accepted/standing-rules.hcl"},
		{existing: ".ghroles-accepted/a.hcl", notCreated: ".ghroles-accepted/standing-rules.hcl"},
		{existing: ".github/CODEOWNERS", notCreated: ".github/CODEOWNERS"},
		{existing: "CODEOWNERS", notCreated: ".github/CODEOWNERS"},
		{existing: "docs/CODEOWNERS", notCreated: ".github/CODEOWNERS"},
		{existing: ".github/workflows/drift.yml", notCreated: ".gitignore", inTheWay: true},
	} {
		t.Run(test.existing, func(t *testing.T) {
			dir := t.TempDir()
			if err := create(filepath.Join(dir, test.existing), []byte("mine")); err != nil {
				t.Fatal(err)
			}
			if err := CheckFree(dir, options); (err != nil) != test.inTheWay {
				t.Errorf("CheckFree gives %v", err)
			}
			written, err := Surroundings("acme", options).Write(dir)
			if (err != nil) != test.inTheWay {
				t.Errorf("Write gives %v", err)
			}
			if kept, _ := os.ReadFile(filepath.Join(dir, test.existing)); string(kept) != "mine" {
				t.Errorf("it now holds %q", kept)
			}
			isLeftBehind := test.notCreated != test.existing && exists(dir, test.notCreated)
			if isLeftBehind || slices.Contains(written.Created, test.notCreated) {
				t.Errorf("%s was created", test.notCreated)
			}
			kept := strings.TrimSuffix(test.existing, "/a.hcl")
			isMentioned := len(written.Advice) == 1 && strings.Contains(written.Advice[0], "Kept your "+kept)
			if isMentioned == test.inTheWay {
				t.Errorf("the advice is %q", written.Advice)
			}
		})
	}
}
