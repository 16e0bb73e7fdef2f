package tfconfig_test

import (
	"encoding/json"
	"testing"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// numbered gives the same number for every attribute, as a review does.
type numbered struct{ resources }

func (numbered) StandIn(string, string) (string, bool) { return "7", true }

func TestResultsThatDoNotDependOnAStandIn(t *testing.T) {
	planned := numbered{resources: resources{}}
	planned.add(tfconfig.Instance{
		Address:      "github_team.new",
		After:        json.RawMessage(`{}`),
		AfterUnknown: json.RawMessage(`{"id": true, "slug": true}`),
	})
	plan := tfconfig.Plan{Resources: planned, Configuration: json.RawMessage(`{
		"provider_config": {"github": {"name": "github", "expressions": {"owner": {"references": ["local.owner"]}}}},
		"root_module": {"resources": [{"address": "github_team.new", "provider_config_key": "github"}]}}`)}
	const locals = `resource "github_team" "new" {}
locals {
  id    = github_team.new.id
  slug  = github_team.new.slug
  owner = `
	for _, test := range []struct{ source, want string }{
		{source: `[local.id == "", "" != local.slug, local.id == null]`, want: `[false true false]`},
		{source: `[local.id == "none", local.id == "7", local.id == 7, local.slug == "none"]`, want: `[false ? ? ?]`},
		{source: `local.id == local.slug`, want: `?`},
		{source: `[join("", [local.id]), join(",", [], toset([local.slug]))]`, want: `[<7> <7>]`},
		{source: `[join("", [local.id, "1"]), join("", [local.id], ["1"]), join(null, [local.id])]`, want: `[? ? ?]`},
		{source: `[format("%s", local.slug), format("%v", local.id), format("%d", local.id)]`, want: `[<7> <7> <7>]`},
		{source: `[format("%d", local.slug), format("%s1", local.id), format("%.1s", local.id)]`, want: `[? ? ?]`},
		{source: `[lower(local.id), upper(local.id), trimspace(local.id)]`, want: `[<7> <7> <7>]`},
		{source: `[upper(local.slug), tonumber(local.slug), tonumber(local.id)]`, want: `[? ? <7>]`},
		{source: `one(compact([coalesce("", local.id), ""]))`, want: `<7>`},
		{source: `element(concat([local.id], [""]), 0)`, want: `<7>`},
		{source: `[length(local.id) > 0, length(local.id) == 0, 1 <= length(local.slug)]`, want: `[true false true]`},
		{source: `[length(local.id) > 1, length(local.id) == 1, length(local.id) != 5]`, want: `[? ? ?]`},
		{source: `[length(toset([local.id, "1"])) > 0, length(toset([local.id, "1"])) > 1]`, want: `[true ?]`},
		{source: `length(local.id) - 1 > 0`, want: `?`},
		{source: `length(uuid()) > 0`, want: `?`},
		{source: `can(length(tonumber(local.id)) > 0)`, want: `?`},
		{source: `[sensitive(local.id) == "", format(sensitive("%s"), local.id)]`, want: `[!false !<7>]`},
	} {
		t.Run(test.source, func(t *testing.T) {
			source := ownerProvider + locals + test.source + "\n}"
			dir := writeFiles(t, t.TempDir(), map[string]string{"main.tf": source})
			got := open(t, dir, plan).Providers("github")[0].Argument("owner")
			if show(got) != test.want {
				t.Errorf("got %s, want %s (%s)", show(got), test.want, got.Reason)
			}
		})
	}
}
