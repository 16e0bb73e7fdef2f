package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/tftest"
)

// Go cannot list the constants of a type, so this test finds them in the source.
func TestEveryValueOfTheJSONIsListed(t *testing.T) {
	page := readPages(t)["docs/guides/json.md"]
	for _, enum := range []struct{ folder, typeName string }{
		{folder: "review/forecast", typeName: "Event"},
		{folder: "review/forecast", typeName: "Action"},
		{folder: "review/word", typeName: "Outside"},
		{folder: "terraform/resource", typeName: `org\.HolderKind`},
		{folder: "drift", typeName: "Kind"},
		{folder: "drift", typeName: "Obstacle"},
		{folder: "accessreport", typeName: "CleanupKind"},
		{folder: "accessreport", typeName: "Means"},
		{folder: "accessreport", typeName: "Reach"},
		{folder: "accessreport", typeName: "Status"},
	} {
		constant := regexp.MustCompile(`(?m)^\t\w+ +` + enum.typeName + ` = "(\w+)"`)
		constants := constant.FindAllStringSubmatch(sourceOf(t, enum.folder), -1)
		if len(constants) == 0 {
			t.Errorf("%s has no constants of type %s", enum.folder, enum.typeName)
		}
		for _, match := range constants {
			if !strings.Contains(page, "`"+match[1]+"`") {
				t.Errorf("docs/guides/json.md lacks the %s %q of %s", enum.typeName, match[1], enum.folder)
			}
		}
	}
}

// sourceOf returns the Go files of a package below internal, joined.
func sourceOf(t *testing.T, folder string) string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(checkout, "internal", folder, "*.go"))
	Must(t, err)
	var source strings.Builder
	for _, file := range files {
		content, err := os.ReadFile(file)
		Must(t, err)
		source.Write(content)
	}
	return source.String()
}
