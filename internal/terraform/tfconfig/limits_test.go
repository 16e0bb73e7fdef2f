package tfconfig_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// doubling repeats a line 40 times, with each number and the one before it.
func doubling(format string) string {
	var lines strings.Builder
	for i := range 40 {
		fmt.Fprintf(&lines, format+"\n", i+1, i)
	}
	return lines.String()
}

func TestWhatCannotBeEvaluatedSaysWhy(t *testing.T) {
	for _, test := range []struct{ name, locals, file, want string }{
		{name: "cycle", locals: "owner = local.b\nb = local.owner", want: "depends on itself"},
		{name: "template that includes itself", locals: `owner = templatefile("f", {})`,
			file: `${templatefile("f", {})}`, want: "nests deeper than the limit"},
		{name: "doubled list", want: "over the limit",
			locals: "owner = flatten(local.l40)\nl0 = 1\n" + doubling("l%d = [local.l%[2]d, local.l%[2]d]")},
		{name: "doubled string", want: "over the limit",
			locals: "owner = local.l40\nl0 = \"xxxx\"\n" + doubling(`l%d = "${local.l%[2]d}${local.l%[2]d}"`)},
		{name: "YAML aliases", locals: `owner = try(yamldecode(file("f")), "x")`, want: "over the limit",
			file: "l0: &l0 x\n" + doubling("l%[1]d: &l%[1]d [*l%[2]d, *l%[2]d]")},
		{name: "deep JSON", locals: `owner = jsondecode(file("f"))`, file: strings.Repeat("[", 5000), want: "limit"},
		{name: "product", locals: "owner = setproduct(range(999), range(999), range(999))", want: "over the limit"},
		{name: "range", locals: "owner = range(1e9)", want: "range fails"},
		{name: "width", locals: `owner = format("%999999999s", "")`, want: "over the limit"},
		{name: "indent", locals: `owner = indent(1e12, "a\nb")`, want: "over the limit"},
		{name: "indent of many lines", locals: `owner = indent(1e5, file("f"))`, file: strings.Repeat("\n", 1e5), want: "over the limit"},
		{name: "join", locals: `owner = join(file("f"), range(999))`, file: strings.Repeat("x", 2<<20), want: "over the limit"},
		{name: "replace", locals: `owner = replace(file("f"), "x", file("f"))`, file: strings.Repeat("x", 1e5), want: "over the limit"},
		{name: "verbs", locals: `owner = format(file("f"), file("f"))`, file: strings.Repeat("%[1]s", 1e5), want: "over the limit"},
		{name: "number", locals: `owner = "x${1e99999999}"`, want: "over the limit"},
		{name: "large file", locals: `owner = file("f")`, file: strings.Repeat("x", 8<<20+1), want: "limit of 8 MiB"},
		{name: "folder for a file", locals: `owner = file(".")`, want: "not a regular file"},
		{name: "existence of a folder", locals: `owner = fileexists(".")`, want: "not a regular file"},
		{name: "encoding", locals: `owner = try(file("f"), "x")`, file: "\xe9", want: "not UTF-8"},
		{name: "provider function", locals: `owner = try(provider::p::f(), "x")`, want: "is not evaluated"},
		{name: "error in another local", locals: "owner = try(local.b, \"x\")\nb = {}.k", want: "no such key"},
		{name: "secret in an error", locals: `owner = regex("(", sensitive("hush"))`, want: "regex fails"},
		{name: "secret in a path", locals: `owner = file(sensitive("hush"))`, want: "does not exist"},
	} {
		t.Run(test.name, func(t *testing.T) {
			got := ownerIn(t, writeFiles(t, t.TempDir(), map[string]string{
				"main.tf": ownerProvider + "locals {\n" + test.locals + "\n}\n",
				"f":       test.file,
			}))
			said := got.obstacle.Cause
			if !got.Unknown || !strings.Contains(said, test.want) || strings.Contains(said, "hush") {
				t.Errorf("got %s (%v), want the reason %q", show(got.Value), said, test.want)
			}
		})
	}
}

func TestReadsOnlyBelowTheRepository(t *testing.T) {
	for _, test := range []struct{ name, git, owner, want string }{
		{name: "in the work tree", git: "repo/.git", owner: `file("../shared")`, want: "inside"},
		{name: "link in the work tree", git: "repo/.git", owner: `file("near")`, want: "inside"},
		{name: "no work tree", git: "unrelated", owner: `file("../shared")`, want: "?"},
		{name: "above the work tree", git: "repo/.git", owner: `try(file("../../other"), "x")`, want: "?"},
		{name: "link that leaves", git: "repo/.git", owner: `file("far")`, want: "?"},
		{name: "existence", git: "repo/.git", owner: `fileexists("../../absent")`, want: "?"},
		{name: "listing with a link in the work tree", git: "repo/.git", owner: `fileset(".", "n*")`, want: "[near]"},
		{name: "listing with a link that leaves", git: "repo/.git", owner: `fileset(".", "f*")`, want: "?"},
		{name: "listing", git: "repo/.git", owner: `fileset(".", "../../*")`, want: "?"},
	} {
		t.Run(test.name, func(t *testing.T) {
			dir := filepath.Join(writeFiles(t, t.TempDir(), map[string]string{
				test.git:           "",
				"other":            "outside",
				"repo/shared":      "inside",
				"repo/org/main.tf": ownerProvider + "locals { owner = " + test.owner + " }",
			}), "repo", "org")
			must(t, os.Symlink("../shared", filepath.Join(dir, "near")))
			must(t, os.Symlink("../../other", filepath.Join(dir, "far")))
			if got := show(ownerIn(t, dir).Value); got != test.want {
				t.Errorf("got %s, want %s", got, test.want)
			}
		})
	}
}

func TestAFileAtTheLimitsIsReadWhole(t *testing.T) {
	for _, test := range []struct{ owner, file, want string }{
		{owner: `endswith(file("f"), "end")`, file: strings.Repeat("x", 8<<20-3) + "end", want: "true"},
		{owner: `length(jsondecode(file("f")))`, file: "[" + strings.Repeat("[],", 2000) + "[]]", want: "2001"},
		{owner: `yamldecode(file("f"))`, file: "- &a x\n- *a", want: "[x x]"},
	} {
		files := map[string]string{"main.tf": ownerProvider + "locals { owner = " + test.owner + " }", "f": test.file}
		if got := ownerIn(t, writeFiles(t, t.TempDir(), files)); show(got.Value) != test.want {
			t.Errorf("%s = %.50s (%v), want %s", test.owner, show(got.Value), got.obstacle, test.want)
		}
	}
}

func TestAReasonNamesItsPlace(t *testing.T) {
	got := ownerIn(
		t,
		writeFiles(t, t.TempDir(), map[string]string{"main.tf": ownerProvider + "locals { owner = uuid() }"}),
	)
	if o := got.obstacle; o.File != "main.tf" || o.Line != 4 || !strings.HasPrefix(o.Fix, "Simplify") {
		t.Error(o)
	}
}

func TestASensitivePathIsNotThePlaceOfAnObstacle(t *testing.T) {
	for path, want := range map[string]string{`"f"`: "f", `sensitive("f")`: "a template"} {
		files := map[string]string{
			"main.tf": ownerProvider + "locals { owner = templatefile(" + path + ", {}) }",
			"f":       "${uuid()}",
		}
		if got := ownerIn(t, writeFiles(t, t.TempDir(), files)); got.obstacle.File != want {
			t.Errorf("%s is shown as %q, want %q", path, got.obstacle.File, want)
		}
	}
}

func TestTheFolderMayBeALink(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), map[string]string{"real/main.tf": ownerProvider + `locals { owner = "acme" }`})
	must(t, os.Symlink("real", filepath.Join(dir, "link")))
	if got := ownerIn(t, filepath.Join(dir, "link")); got.Text != "acme" {
		t.Errorf("got %s (%v)", show(got.Value), got.obstacle)
	}
}
