package tfconfig_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// BenchmarkMemberships asks for the team of 5,000 memberships, each in a new team of its own from a module.
func BenchmarkMemberships(b *testing.B) {
	var people strings.Builder
	var addresses []string
	planned := resources{}
	for i := range 5000 {
		fmt.Fprintf(&people, "u%d: {team: t%[1]d}\n", i)
		addresses = append(addresses, fmt.Sprintf(`github_team_membership.m["u%d"]`, i))
		planned.add(addresses[i], tfconfig.Change{
			After:        fmt.Appendf(nil, `{"username": "u%d"}`, i),
			AfterUnknown: json.RawMessage(`{"id": true, "team_id": true}`),
		})
		planned.add(fmt.Sprintf(`module.team["t%d"].github_team.t`, i), tfconfig.Change{
			After:        json.RawMessage(`{}`),
			AfterUnknown: json.RawMessage(`{"id": true}`),
		})
	}
	dir := writeFiles(b, b.TempDir(), map[string]string{
		"people.yaml": people.String(),
		"main.tf": `
locals {
  people = yamldecode(file("people.yaml"))
  teams  = toset(distinct([for p in local.people : p.team]))
  ids    = { for slug, team in module.team : slug => team.id }
}
module "team" {
  source   = "./team"
  for_each = local.teams
}
resource "github_team_membership" "m" {
  for_each = local.people
  username = each.key
  team_id  = (contains(local.teams, each.value.team)
    ? try(lookup(merge(local.ids, {}), each.value.team), null) : null)
}`,
		"team/main.tf": "resource \"github_team\" \"t\" {}\noutput \"id\" { value = github_team.t.id }",
	})
	plan := tfconfig.Plan{Resources: planned, Configuration: recordOf(`{"root_module": {
		"resources": [{"address": "github_team_membership.m", "for_each_expression": {"references": ["local.people"]},
			"expressions": {"username": {"references": ["each.key"]},
				"team_id": {"references": ["local.teams", "local.ids", "each.value.team", "each.value"]}}}],
		"module_calls": {"team": {"source": "./team", "for_each_expression": {"references": ["local.teams"]}, "module": {
			"resources": [{"address": "github_team.t"}],
			"outputs": {"id": {"expression": {"references": ["github_team.t.id", "github_team.t"]}}}}}}}}`)}
	b.ReportAllocs()
	for b.Loop() {
		config := open(b, dir, plan)
		for i, address := range addresses {
			got := answerOf(config.Argument(address, "team_id"))
			if got.Planned != fmt.Sprintf(`module.team["t%d"].github_team.t`, i) {
				b.Fatalf("%s has the team %s (%v)", address, show(got.Value), got.obstacle)
			}
		}
	}
}
