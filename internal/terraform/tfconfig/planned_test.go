package tfconfig_test

import (
	"encoding/json"
	"errors"
	"testing"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// A plan does not record locals, so the known arguments of a resource show whether they were edited since.
func TestAnArgumentIsEvaluatedOnlyIfTheOthersAreAsPlanned(t *testing.T) {
	const configuration = `{"root_module": {"resources": [{"address": "t.n",
		"expressions": {"asked": {}, "other": {"references": ["local.other"]}}}]}}`
	for _, test := range []struct {
		written, planned, before string
		agrees                   bool
	}{
		{written: `"a"`, planned: `"a"`, agrees: true},
		{written: `"a"`, planned: `"b"`},
		{written: `"a"`, planned: `"0"`},
		{written: `"0"`, planned: `"a"`},
		{written: `"1.50"`, planned: `1.5`, agrees: true},
		{written: `1`, planned: `2`},
		{written: `""`, planned: `null`, agrees: true},
		{written: `[]`, planned: `null`, agrees: true},
		{written: `"a"`, planned: `null`},
		{written: `["a"]`, planned: `null`},
		{written: `null`, planned: `"a default"`, agrees: true},
		{written: `["b", "a", "b"]`, planned: `["a", "b"]`, agrees: true},
		{written: `["a"]`, planned: `["a", "b"]`},
		{written: `["a", "b"]`, planned: `["a"]`},
		{written: `{ k = 1 }`, planned: `[{"k": 1, "default": 2}]`, agrees: true},
		{written: `[{ k = 1 }]`, planned: `{"k": 1}`, agrees: true},
		{written: `{ k = 1, extra = 2 }`, planned: `{"k": 1}`},
		{written: `[{ k = 1, l = 2 }, { k = 2, l = 1 }]`, planned: `[{"k": 2, "l": 1}, {"k": 1, "l": 2}]`, agrees: true},
		{written: `[{ k = 1, l = 2 }, { k = 2, l = 1 }]`, planned: `[{"k": 1, "l": 1}, {"k": 2, "l": 2}]`},
		// Under ignore_changes the plan keeps the prior value.
		{written: `"a"`, planned: `"b"`, before: `{"other": "b"}`, agrees: true},
		{written: `"a"`, planned: `"b"`, before: `{"other": "c"}`},
	} {
		planned := resources{}
		planned.add("t.n", tfconfig.Change{
			Before:       json.RawMessage(test.before),
			After:        json.RawMessage(`{"other": ` + test.planned + `}`),
			AfterUnknown: json.RawMessage(`{"asked": true}`),
		})
		source := "resource t n {\nasked = [\"x\", uuid()]\nother = local.other\n}\nlocals { other = " + test.written + " }"
		dir := writeFiles(t, t.TempDir(), map[string]string{"main.tf": source})
		config := open(t, dir, tfconfig.Plan{Configuration: recordOf(configuration), Resources: planned})
		if got := answerOf(config.Argument("t.n", "asked")); (show(got.Value) == "[x ?]") != test.agrees {
			t.Errorf("with %s for %s, got %s (%v)", test.written, test.planned, show(got.Value), got.obstacle)
		}
	}
}

func TestThePlanTellsTheInstancesThatTheSourceDoesNot(t *testing.T) {
	planned := resources{}
	for _, key := range []string{"0", "1", "10", "2", "3", "4", "5", "6", "7", "8", "9"} {
		planned.add("t.n["+key+"]", tfconfig.Change{After: json.RawMessage(`{"name": "n` + key + `"}`)})
	}
	plan := tfconfig.Plan{Resources: planned, Configuration: recordOf(`{
		"provider_config": {"github": {"name": "github", "expressions": {"owner": {"references": ["local.owner"]}}}},
		"root_module": {"resources": [{"address": "t.n"}, {"address": "t.none"}]}}`)}
	dir := writeFiles(t, t.TempDir(), map[string]string{"main.tf": ownerProvider + `
resource "t" "n" { count = provider::p::f() }
resource "t" "none" { count = provider::p::f() }
locals { owner = [t.n[2].name, t.n[10].name, length(t.none)] }`})
	if got := answerOf(open(t, dir, plan).Setting("github", "", "owner")); show(got.Value) != "[n2 n10 ?]" {
		t.Errorf("got %s", show(got.Value))
	}
}

func TestAnAttributeThatThePlanKnowsInPart(t *testing.T) {
	planned := resources{}
	planned.add("t.n", tfconfig.Change{
		After:        json.RawMessage(`{"list": ["a", null], "map": {"a": "b"}}`),
		AfterUnknown: json.RawMessage(`{"list": [false, true], "map": {"c": true}}`),
	})
	if got := show(
		ownerAmong(t, planned, `[t.n.list, t.n.list[0], t.n.map.a, t.n.map.c]`).Value,
	); got != "[[a ?] ? b ?]" {
		t.Errorf("got %s", got)
	}
}

func TestWhatAPlanRecordsOfTheSource(t *testing.T) {
	const block = "resource t n {\nb { k = 1 }\n}"
	resource := func(b string) string { return `"resources": [{"address": "t.n", "expressions": {"b": ` + b + `}}]` }
	for _, test := range []struct {
		source, recorded string
		matches          bool
	}{
		{source: block, recorded: resource(`[{"k": {"constant_value": 1}}]`), matches: true},
		{source: block, recorded: resource(`{"k": {"constant_value": 1}}`), matches: true},
		{source: block, recorded: resource(`{"k": {"constant_value": 2}}`)},
		{source: block, recorded: resource(`[]`)},
		// Older providers accept blocks for an attribute.
		{source: block, recorded: resource(`{"constant_value": [{"k": 1}]}`), matches: true},
		{source: `variable v {}`, recorded: `"variables": {"v": {"default": null}}`, matches: true},
		{source: `variable v {}`, recorded: `"variables": {"v": {"default": 1}}`},
		{source: `variable v { default = null }`, recorded: `"variables": {"v": {}}`, matches: true},
		{source: `variable v { default = 1 }`, recorded: `"variables": {"v": {}}`},
		{source: "variable v {\ndefault = 1\nsensitive = true\n}", recorded: `"variables": {"v": {"sensitive": true}}`, matches: true},
		{source: `variable v {}`, recorded: `"variables": {"v": {"sensitive": true}}`},
		{source: "resource t n {\nsource { k = 1 }\n}", recorded: `"resources": [{"address": "t.n",
			"expressions": {"source": [{"k": {"constant_value": 2}}]}}]`},
		{source: "check c {\ndata t n {}\n}", recorded: `"resources": [{"address": "data.t.n"}]`, matches: true},
	} {
		dir := writeFiles(t, t.TempDir(), map[string]string{"main.tf": test.source})
		plan := tfconfig.Plan{Configuration: recordOf(`{"root_module": {` + test.recorded + `}}`)}
		if test.matches {
			open(t, dir, plan)
		} else if _, err := tfconfig.Open(dir, plan); !errors.Is(err, tfconfig.ErrMismatch) {
			t.Errorf("%s as %s gives %v", test.source, test.recorded, err)
		}
	}
}
