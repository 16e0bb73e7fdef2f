package tfconfig_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// numbered gives a number for an id and text for a slug, as a review does.
type numbered struct{ resources }

func (numbered) StandIn(_, attribute string) (isNumber, isStandIn bool) {
	return attribute == "id", true
}

func (numbered) Behind(_, attribute string) (resource.Value, *tfconfig.Obstacle) {
	return resource.Value{Planned: map[string]string{"id": "7", "slug": "slug"}[attribute]}, nil
}

func TestResultsThatDoNotDependOnAStandIn(t *testing.T) {
	planned := numbered{resources: resources{}}
	planned.add("github_team.new", tfconfig.Change{
		After:        json.RawMessage(`{}`),
		AfterUnknown: json.RawMessage(`{"id": true, "slug": true}`),
	})
	plan := tfconfig.Plan{Resources: planned, Configuration: recordOf(`{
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
		{source: `[join("", [local.id]), join(",", toset([local.slug]))]`, want: `[<7> <slug>]`},
		{source: `[join("", [local.id, "1"]), join("", [local.id], ["1"]), join(null, [local.id])]`, want: `[? ? ?]`},
		{source: `[format("%s", local.slug), format("%v", local.id), format("%d", local.id)]`, want: `[<slug> <7> <7>]`},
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
			got := answerOf(open(t, dir, plan).Setting("github", "", "owner"))
			if show(got.Value) != test.want {
				t.Errorf("got %s, want %s (%v)", show(got.Value), test.want, got.obstacle)
			}
		})
	}
}

// ownerAmong evaluates an expression in a configuration that has the given blocks, none with arguments.
func ownerAmong(t *testing.T, planned resources, expression string) answer {
	t.Helper()
	source := ownerProvider + "locals { owner = " + expression + " }\n"
	var recorded []string
	for block := range planned {
		name, isData := strings.CutPrefix(block, "data.")
		kind := map[bool]string{false: "resource", true: "data"}[isData]
		source += kind + " " + strings.Replace(name, ".", " ", 1) + " {}\n"
		recorded = append(recorded, fmt.Sprintf(`{"address": %q}`, block))
	}
	plan := tfconfig.Plan{Resources: planned, Configuration: recordOf(`{
		"provider_config": {"github": {"name": "github", "expressions": {"owner": {"references": ["local.owner"]}}}},
		"root_module": {"resources": [` + strings.Join(recorded, ",") + `]}}`)}
	dir := writeFiles(t, t.TempDir(), map[string]string{"main.tf": source})
	return answerOf(open(t, dir, plan).Setting("github", "", "owner"))
}

// A repository's id is its name, so its stand-in is no number.
func TestAStandInForTextIsOnlyKnownNotToBeEmpty(t *testing.T) {
	planned := resources{}
	planned.add("github_repository.r", tfconfig.Change{AfterUnknown: json.RawMessage(`{"id": true}`)})
	for source, want := range map[string]string{
		`[ID == "", ID != null, length(ID) > 0]`:                         `[false true true]`,
		`[tostring(ID), format("%s", ID), coalesce("", ID)]`:             `[<ID> <ID> <ID>]`,
		`[ID == "pay", ID != "pay", ID == 7, ID == true, [ID] == ["a"]]`: `[? ? ? ? ?]`,
		`[ID > 0, ID + 0, -ID, !ID, ID && true, ID ? 1 : 2]`:             `[? ? ? ? ? ?]`,
		`[tonumber(ID), tobool(ID), format("%d", ID), abs(ID)]`:          `[? ? ? ?]`,
		`[lower(ID), upper(ID), title(ID), trimspace(ID), chomp(ID)]`:    `[? ? ? ? ?]`,
		`[can(tonumber(ID)), try(tonumber(ID), "x"), can(ID + 1)]`:       `[? ? ?]`,
		`[contains(["pay"], ID), lookup({ pay = 1 }, ID, 2)]`:            `[? ?]`,
		`[try({ pay = 1 }[ID], 2), element([1], ID), index([ID], "a")]`:  `[? ? ?]`,
		`[length(distinct([ID, "pay"])), length(toset([ID, "pay"]))]`:    `[? ?]`,
		`lookup(tomap({ a = 1 }), "b", ID)`:                              `?`,
	} {
		got := ownerAmong(t, planned, strings.ReplaceAll(source, "ID", "github_repository.r.id"))
		if strings.ReplaceAll(show(got.Value), "github_repository.r", "ID") != want {
			t.Errorf("%s = %s, want %s", source, show(got.Value), want)
		}
	}
}

func TestANullThatTheApplyMayFillInIsUnknown(t *testing.T) {
	const after = `{"name": "a", "parent": null, "secret": null, "topics": ["x", "y"],
		"pages": [{"path": "/", "cname": null}], "users": [{"role": null}, {"role": "r"}]}`
	planned := resources{}
	for _, address := range []string{"github_team.new", "data.github_team.late", "github_team.kept", "ghroles_x.new"} {
		action := map[bool]tfjson.Action{true: tfjson.ActionNoop, false: tfjson.ActionCreate}[address == "github_team.kept"]
		planned.add(address, tfconfig.Change{
			After:          json.RawMessage(after),
			AfterSensitive: json.RawMessage(`{"secret": true}`),
			Actions:        tfjson.Actions{action},
		})
	}
	for source, want := range map[string]string{
		`[github_team.new.parent == null, github_team.new.parent == ""]`:     `[? ?]`,
		`[data.github_team.late.parent, github_team.new.secret]`:             `[? !?]`,
		`[github_team.new.parent[*], try(github_team.new.parent, "x")]`:      `[? ?]`,
		`[for v in values(github_team.new) : 1 if v == null]`:                `!?`,
		`github_team.new.pages[0]`:                                           `{cname=? path=/}`,
		`tolist(github_team.new.users)[1].role`:                              `?`,
		`[github_team.new.name, github_team.new.topics[1]]`:                  `[a y]`,
		`[github_team.kept.parent == null, github_team.kept.pages[0].cname]`: `[true null]`,
		`ghroles_x.new.parent == null`:                                       `true`,
	} {
		if got := ownerAmong(t, planned, source); show(got.Value) != want {
			t.Errorf("%s = %s, want %s", source, show(got.Value), want)
		}
	}
}
