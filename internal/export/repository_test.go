package export

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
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
		actions, err := ParseActions(address)
		if (err == nil) != valid {
			t.Errorf("%q gives the error %v", address, err)
		}
		if err == nil && actions.Repository+"@"+actions.Ref != address {
			t.Errorf("%q gives %+v", address, actions)
		}
	}
}

func TestParseActionsDropsTheEndOfACloneURL(t *testing.T) {
	if actions, err := ParseActions("acme/provider.git@main"); err != nil || actions.Repository != "acme/provider" {
		t.Errorf("got %+v and %v", actions, err)
	}
}

func TestWorkflowsHaveNoPlaceholderLeft(t *testing.T) {
	workflows := 0
	for _, file := range repositoryFiles(&Actions{Repository: "acme/copy", Ref: "v2"}) {
		if filepath.Ext(file.Name) != ".yml" {
			continue
		}
		workflows++
		text := string(file.Content)
		hasPlaceholder := strings.Contains(text, "OWNER/") || strings.Contains(text, "REF")
		if hasPlaceholder || !strings.Contains(text, "uses: acme/copy/.github/actions/setup@v2\n") {
			t.Errorf("%s is:\n%s", file.Name, text)
		}
	}
	if workflows != 3 {
		t.Errorf("there are %d workflows", workflows)
	}
}

func TestFilesThatARepositoryHasAlready(t *testing.T) {
	options := Options{Actions: &Actions{Repository: "acme/copy", Ref: "v2"}}
	for _, test := range []struct {
		existing, notCreated string
		inTheWay             bool
	}{
		{existing: ".gitignore", notCreated: ".gitignore"},
		{existing: ".ghroles-accepted", notCreated: ".ghroles-accepted"},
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
			written, err := Configuration{Files: repositoryFiles(options.Actions)}.Write(dir)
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
			isMentioned := len(written.Advice) == 1 && strings.Contains(written.Advice[0], test.existing)
			if isMentioned == test.inTheWay {
				t.Errorf("the advice is %q", written.Advice)
			}
		})
	}
}
