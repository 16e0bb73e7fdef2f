package tfconfig_test

import (
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

func TestProviderOfAResource(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), map[string]string{
		"main.tofu": `
locals { owners = { a = "acme", b = "beta" } }
provider "github" {
  alias    = "by"
  for_each = local.owners
  owner    = each.value
}
resource "github_team" "t" {
  for_each = local.owners
  provider = github.by[each.key]
}
module "m" {
  source    = "example/teams/github"
  providers = { github = github.by["b"] }
}
module "each" {
  source    = "./outer"
  for_each  = { x = "a", y = "b", z = "c" }
  providers = { github.passed = github.by[each.value] }
}
resource "github_team" "only_a" {
  for_each = toset(["a"])
  provider = github.by[each.key]
}
resource "github_team" "plain" {}
module "absent" { source = "example/absent/github" }`,
		"main.tf":                         "This file is replaced by the one above.",
		".terraform/modules/modules.json": `{"Modules": [{"Key": "m", "Dir": ".terraform/modules/m"}]}`,
		"outer/main.tf": `
module "inner" {
  source    = "../.terraform/modules/m"
  providers = { github = github.passed }
}`,
		".terraform/modules/m/main.tf": `resource "github_team" "t" {}`,
	})
	config := open(t, dir, tfconfig.Plan{Configuration: recordOf(`{
		"provider_config": {"m:github": {"name": "github", "module_address": "module.m"},
			"github.by": {"name": "github", "alias": "by",
			"expressions": {"owner": {"references": ["each.value"]}}}},
		"root_module": {
			"resources": [{"address": "github_team.t", "provider_config_key": "github.by",
				"for_each_expression": {"references": ["local.owners"]}},
				{"address": "github_team.plain", "provider_config_key": "github"},
				{"address": "github_team.only_a", "provider_config_key": "github.by"}],
			"module_calls": {
				"each": {"source": "./outer", "module": {"module_calls": {"inner": {"source": "../.terraform/modules/m",
					"module": {"resources": [{"address": "github_team.t", "provider_config_key": "github.by"}]}}}}},
				"absent": {"source": "example/absent/github"},
				"m": {"source": "example/teams/github",
					"module": {"resources": [{"address": "github_team.t", "provider_config_key": "github.by"}]}}}}}`)})
	for _, test := range []struct{ address, want string }{
		{address: `github_team.t["a"]`, want: "acme"},
		{address: `github_team.t["b"]`, want: "beta"},
		{address: `module.m.github_team.t`, want: "beta"},
		{address: `github_team.t["c"]`, want: "?"},
		{address: `module.each["x"].module.inner.github_team.t`, want: "acme"},
		{address: `module.each["y"].module.inner.github_team.t`, want: "beta"},
		{address: `module.each["z"].module.inner.github_team.t`, want: "?"},
		{address: `github_team.only_a["a"]`, want: "acme"},
		// OpenTofu destroys an instance through the provider that its state names.
		{address: `github_team.only_a["b"]`, want: "?"},
		{address: `github_team.plain`, want: "?"},
		{address: `github_team.removed`, want: "?"},
		{address: `module.absent.github_team.t`, want: "?"},
	} {
		if got := answerOf(config.Setting("github.by", test.address, "owner")); show(got.Value) != test.want {
			t.Errorf("%s has the owner %s (%v), want %s", test.address, show(got.Value), got.obstacle, test.want)
		}
	}
	for key, want := range map[string]string{"github.by": "?", "github": "null", "m:github": "?"} {
		if got := answerOf(config.Setting(key, "", "owner")); show(got.Value) != want {
			t.Errorf("%s has the owner %s, want %s", key, show(got.Value), want)
		}
	}
}

func TestGuardrails(t *testing.T) {
	const static = `{"guardrails": {"teams_only": {"references": ["local.on"]}}}`
	for _, test := range []struct{ name, file, source, recorded, want string }{
		{name: "absent", file: "p.tf", source: `provider "p" {}`, recorded: `{}`, want: "null"},
		{name: "block", file: "p.tf", recorded: static, want: "true",
			source: "provider \"p\" {\nguardrails { teams_only = local.on }\n}"},
		{name: "JSON", file: "p.tf.json", recorded: static, want: "true",
			source: `{"provider": {"p": {"guardrails": {"teams_only": "${local.on}"}}}}`},
		{name: "dynamic in JSON", file: "p.tf.json", recorded: `{}`, want: "true",
			source: `{"provider": {"p": {"dynamic": {"guardrails":
				{"for_each": ["${local.on}"], "iterator": "g", "content": {"teams_only": "${g.value}"}}}}}}`},
		{name: "two blocks", file: "p.tf", recorded: `{}`, want: "?",
			source: "provider \"p\" {\ndynamic \"guardrails\" {\nfor_each = [1, 2]\ncontent {}\n}\n}"},
		{name: "unknown number of blocks", file: "p.tf", recorded: `{}`, want: "?",
			source: "provider \"p\" {\ndynamic \"guardrails\" {\nfor_each = other()\ncontent {}\n}\n}"},
	} {
		t.Run(test.name, func(t *testing.T) {
			dir := writeFiles(t, t.TempDir(), map[string]string{test.file: test.source, "l.tf": "locals { on = true }"})
			if got := tfconfig.MayGenerate(dir, "guardrails"); got != strings.Contains(test.source, "dynamic") {
				t.Errorf("MayGenerate gives %t", got)
			}
			recorded := `{"provider_config": {"p": {"name": "p", "expressions": ` + test.recorded + `}}}`
			config := open(t, dir, tfconfig.Plan{Configuration: recordOf(recorded)})
			if got := answerOf(config.Setting("p", "", "guardrails.teams_only")); show(got.Value) != test.want {
				t.Errorf("got %s (%v), want %s", show(got.Value), got.obstacle, test.want)
			}
		})
	}
}

func TestSourceThatIsRefused(t *testing.T) {
	for _, test := range []struct{ name, file, source, want string }{
		{name: "syntax", file: "b.tf", source: "\nhush hush =", want: `"b.tf" is not valid at line 2`},
		{name: "repeated local", file: "b.tf", source: `locals { owner = "b" }`, want: "repeats a declaration"},
		{name: "nesting", file: "b.tf", source: strings.Repeat("(", 2000), want: "nests deeper"},
		{name: "either CLI", file: "override.tofu", source: `locals { owner = "b" }`, want: "has .tofu files"},
	} {
		t.Run(test.name, func(t *testing.T) {
			files := map[string]string{"a.tf": ownerProvider + `locals { owner = "a" }`, test.file: test.source}
			_, err := tfconfig.Open(writeFiles(t, t.TempDir(), files), ownerPlan)
			if err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got the error %v, want %q", err, test.want)
			}
		})
	}
}
