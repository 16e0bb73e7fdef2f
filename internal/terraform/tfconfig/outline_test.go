package tfconfig_test

import (
	"os"
	"path/filepath"
	"testing"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

func TestAnOutlineContradictsWhatIsMoreThanAReference(t *testing.T) {
	const (
		broken = "resource {"
		plain  = "resource \"t\" \"a\" {\n team = t.new.id\n}"
		choice = "resource \"t\" \"a\" {\n team = t.new.id == \"\" ? \"\" : \"admins\"\n}"
	)
	with := func(body string) map[string]string {
		return map[string]string{"main.tf": "resource \"t\" \"a\" {\n" + body + "\n}"}
	}
	for name, test := range map[string]struct {
		files map[string]string
		// want is the file that contradicts, if any does.
		want string
	}{
		"an empty folder":           {},
		"another configuration":     {files: map[string]string{"main.tf": `resource "t" "b" {}`}},
		"a reference":               {files: with(`team = t.new.id`)},
		"a conversion":              {files: with(`team = (tostring("${t.new.id}"))`)},
		"a list":                    {files: with(`team = toset(["docs", 7, t.new.id])`)},
		"JSON":                      {files: map[string]string{"a.tf.json": `{"resource":{"t":{"a":{"team":"${t.new.id}"}}}}`}},
		"a broken file beside it":   {files: map[string]string{"main.tf": plain, "more.tf": broken}},
		"a condition":               {files: map[string]string{"main.tf": choice}, want: "main.tf"},
		"a template":                {files: with(`team = "${t.new.slug}-admins"`), want: "main.tf"},
		"a function in a list":      {files: with(`team = [upper(t.new.id)]`), want: "main.tf"},
		"expanded arguments":        {files: with(`team = tostring([t.new.id]...)`), want: "main.tf"},
		"no such argument":          {files: with(""), want: "main.tf"},
		"an escaping block":         {files: with("team = t.new.id\n_ {}"), want: "main.tf"},
		"an override":               {files: map[string]string{"main.tf": plain, "override.tf": choice}, want: "override.tf"},
		"OpenTofu's twin":           {files: map[string]string{"main.tf": plain, "main.tofu": choice}, want: "main.tofu"},
		"a broken override":         {files: map[string]string{"main.tf": plain, "a_override.tf": broken}, want: "a_override.tf"},
		"a broken twin":             {files: map[string]string{"main.tf": plain, "main.tofu": broken}, want: "main.tofu"},
		"a broken file may have it": {files: map[string]string{"main.tf": broken}, want: "main.tf"},
	} {
		t.Run(name, func(t *testing.T) {
			outline := tfconfig.ReadOutline(
				writeFiles(t, t.TempDir(), test.files),
				tfconfig.Plan{Configuration: []byte("{}")},
			)
			reason, contradicts := outline.Contradicts(tfconfig.Place{Block: "t.a", Path: []string{"team"}})
			if contradicts != (test.want != "") || reason.File != test.want {
				t.Errorf("got %t, %s", contradicts, reason)
			}
		})
	}
}

func TestAnOutlineHasModulesAndNestedBlocks(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), map[string]string{
		"main.tf":                   "provider \"p\" {\n limits {\n a = var.a\n b = !var.b\n }\n}",
		"data/modules/modules.json": `{"Modules":[{"Key":"far","Dir":"data/modules/far"}]}`,
		"data/modules/far/main.tf":  `output "id" { value = "${t.new.id}0" }`,
		"shared/outputs.txt":        `output "id" { value = "${t.new.id}0" }`,
		"near/main.tf":              "",
	})
	must(t, os.Symlink(filepath.Join(dir, "shared/outputs.txt"), filepath.Join(dir, "near/outputs.tf")))
	const calls = `{"root_module":{"module_calls":{"near":{"source":"./near"},"far":{"source":"a/b/c"},"gone":{}}}}`
	outline := tfconfig.ReadOutline(dir, tfconfig.Plan{Configuration: []byte(calls), DataDir: "data"})
	output := func(module string) tfconfig.Place {
		return tfconfig.Place{Module: module, Block: "output.id", Path: []string{"value"}}
	}
	for _, test := range []struct {
		place tfconfig.Place
		want  string
	}{
		{tfconfig.Place{Block: "provider.p", Path: []string{"limits", "a"}}, ""},
		{tfconfig.Place{Block: "provider.p", Path: []string{"limits", "b"}}, "main.tf"},
		{output("module.near"), "near/outputs.tf"},
		{output("module.far"), "data/modules/far/main.tf"},
		{output("module.gone"), ""},
	} {
		reason, _ := outline.Contradicts(test.place)
		if reason.File != test.want || reason.Cause == "a file of the configuration cannot be read" {
			t.Errorf("%v: got %s", test.place, reason)
		}
	}
}
