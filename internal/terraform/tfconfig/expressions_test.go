package tfconfig_test

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// expressions are evaluated by the package, and in cli_test.go by the real CLI. See show for the notation.
var expressions = []struct{ source, want string }{
	// Stand-ins are passed on.
	{source: `local.a`, want: `<team["a"]>`},
	{source: `"${tostring(local.a)}"`, want: `<team["a"]>`},
	{source: `lookup({ for k, t in terraform_data.team : k => t.id }, "b", "none")`, want: `<team["b"]>`},
	{source: `lookup(merge({ x = "7" }, { y = local.a }), "x")`, want: `7`},
	{source: `lookup({ y = local.a }, "x", "none")`, want: `none`},
	{source: `values(terraform_data.team)[*].id`, want: `[<team["a"]> <team["b"]>]`},
	{source: `terraform_data.counted[*].input`, want: `[n0 n1]`},
	{source: `[one(terraform_data.none[*].id)]`, want: `[null]`},
	{source: `one(local.a[*])`, want: `<team["a"]>`},
	{source: `element(concat(["x"], [local.a]), 3)`, want: `<team["a"]>`},
	{source: `flatten([[local.a], [["x"]]])`, want: `[<team["a"]> x]`},
	{source: `zipmap(["k"], [local.a])`, want: `{k=<team["a"]>}`},
	{source: `coalesce(null, "", local.a)`, want: `<team["a"]>`},
	{source: `coalescelist([], [local.a])`, want: `[<team["a"]>]`},
	{source: `compact(["", local.a])`, want: `[<team["a"]>]`},
	{source: `distinct([local.a, local.a])`, want: `[<team["a"]>]`},
	{source: `setunion([local.a], [local.a])`, want: `[<team["a"]>]`},
	{source: `setproduct([local.a], ["x", "y"])`, want: `[[<team["a"]> x] [<team["a"]> y]]`},
	{source: `tomap({ k = local.a }).k`, want: `<team["a"]>`},
	{source: `local.a != null ? local.a : "none"`, want: `<team["a"]>`},
	{source: `true ? [local.a] : []`, want: `[<team["a"]>]`},
	{source: `module.m["x"].id`, want: `<module.m["x"].terraform_data.inner>`},
	{source: `module.m["x"].settings`, want: `{level=read tags=[] team=<team["a"]>}`},
	{source: `module.n[0].settings`, want: `{level=read tags=[p q] team=t}`},
	{source: `module.n[0].name`, want: `fallback`},
	{source: `local.a != "" ? local.a : null`, want: `<team["a"]>`},
	{source: `[join("", local.a[*]), format("%s", local.a)]`, want: `[<team["a"]> <team["a"]>]`},
	{source: `length(local.a) > 0 ? format("%v", local.a) : null`, want: `<team["a"]>`},
	// What depends on a stand-in's value is unknown.
	{source: `"${local.a}-x"`, want: `?`},
	{source: `local.a == local.b`, want: `?`},
	{source: `upper(local.a)`, want: `?`},
	{source: `terraform_data.echo.output.id`, want: `?`},
	{source: `length(local.a)`, want: `?`},
	{source: `{ (local.a) = 1 }`, want: `?`},
	{source: `{ for id in [local.a] : id => 1 }`, want: `?`},
	{source: `sort([local.a, local.b])[0]`, want: `?`},
	{source: `tolist(toset([local.a, local.b]))[0]`, want: `?`},
	{source: `length(toset([local.a, "x"]))`, want: `?`},
	{source: `contains([local.a], "x")`, want: `?`},
	{source: `try(tonumber(local.a), 0)`, want: `?`},
	// Known parts are kept, and nothing falls back on a guess.
	{source: `["x", uuid()]`, want: `[x ?]`},
	{source: `concat(["x"], split(",", uuid()))`, want: `?[x]`},
	{source: `[for s in ["x", uuid()] : s if s != "y"]`, want: `?[x]`},
	{source: `merge({ a = 1 }, jsondecode(local.a == "x" ? "{}" : "{\"a\":2}")).a`, want: `?`},
	{source: `try(uuid(), "x")`, want: `?`},
	{source: `try([tonumber(uuid()), "x"][1], "y")`, want: `?`},
	{source: `can(regex("^z", local.a))`, want: `?`},
	{source: `try(file("absent"), "x")`, want: `?`},
	{source: `uuid() == "" ? "x" : "y"`, want: `?`},
	{source: `terraform.workspace`, want: `?`},
	{source: `try(terraform_data.team["c"].id, terraform_data.none[0].id, local.b)`, want: `<team["b"]>`},
	{source: `[can(local.yaml.absent), can(local.yaml.teams), can(tonumber("x"))]`, want: `[false true false]`},
	{source: `try(terraform_data.listed.input[0], "x")`, want: `?`},
	// Sensitivity.
	{source: `[upper(var.secret), "x"]`, want: `[!HUSH x]`},
	{source: `var.secret == "hush" ? "x" : "y"`, want: `!x`},
	{source: `{ hush = "x" }[var.secret]`, want: `!x`},
	{source: `[nonsensitive(var.secret), sensitive("x")]`, want: `[hush !x]`},
	{source: `module.m["x"].hidden`, want: `!x`},
	// The language, files and functions.
	{source: `["${var.company}-prod", var.size + 1, -var.size, !true]`, want: `[acme-prod 4 -3 false]`},
	{source: `[true && false, false || true, 1 < 2, 1 == "1", [1] != [1]]`, want: `[false true true false false]`},
	{source: `[(true ? 1 : "a") == "1", true ? ["b", "a"] : toset(["c"])]`, want: `[true [a b]]`},
	{source: `"%{for s in ["a", "b"]}${s}%{if s == "a"},%{endif}%{endfor}"`, want: `a,b`},
	{source: `{ for s in ["ab", "ac", "b"] : substr(s, 0, 1) => s... }`, want: `{a=[ab ac] b=[b]}`},
	{source: `[for k, v in toset(["b", "a"]) : "${k}${v}"]`, want: `[aa bb]`},
	{source: `length(distinct([for i in range(300) : { k = i % 3 }]))`, want: `3`},
	{source: `length(toset(sort([for i in range(300) : "k${i % 250}"])))`, want: `250`},
	{source: `merge([{ a = 1 }, { b = 2 }]...)`, want: `{a=1 b=2}`},
	{source: `[local.yaml.teams, local.from_json, local.overridden]`, want: `[[docs web] {k=[acme 1]} new]`},
	{source: `[csvdecode(file("data/p.csv"))[0].login, jsondecode("[1]")]`, want: `[sam [1]]`},
	{source: `[fileset(path.root, "data/**/*.{csv,yaml}"), fileset("no", "*")]`, want: `[[data/p.csv data/t.yaml] []]`},
	{source: `[fileexists(abspath("data/p.csv")), fileexists("no"), module.n[0].dir]`, want: `[true false m]`},
	{source: `templatefile("data/t.tftpl", { name = "x" })`, want: `team-X`},
	{source: `[replace("a.b", ".", "-"), replace("ab", "/(a)/", "$1$1"), length("né")]`, want: `[a-b aab 2]`},
	{source: `[coalesce("", "x"), index(["a", "b"], "b"), sum([1, 2]), keys({ b = 1, a = 2 })]`, want: `[x 1 3 [a b]]`},
	{
		source: `[alltrue([]), anytrue([false]), startswith("ab", "a"), contains(["a"], "a")]`,
		want:   `[true false true true]`,
	},
	{source: `[transpose({ a = ["x"] }), matchkeys(["p", "q"], ["1", "2"], ["2"])]`, want: `[{x=[a]} [q]]`},
	{source: `[format("%s-%02d", "a", 1), join(",", ["a", 1]), basename("a/b")]`, want: `[a-01 a,1 b]`},
	{source: `[substr(sha1("a"), 0, 6), indent(2, "a"), length(setproduct([1], [2, 3]))]`, want: `[86f7e4 a 2]`},
	{
		source: `[substr(md5("a"), 0, 4), substr(sha256("a"), 0, 4), substr(sha512("a"), 0, 4)]`,
		want:   `[0cc1 ca97 1f40]`,
	},
	{
		source: `[replace("a/b", "/", "-"), replace("ab", "//", "-"), index(["a"], "a"), transpose({})]`,
		want:   `[a-b -a-b- 0 {}]`,
	},
	{source: `[matchkeys(["p"], ["1"], []), matchkeys(["p"], ["1"], [1])]`, want: `[[] ?]`},
	{
		source: `[element(["a", "b"], 0), ["a", "b"][1], coalesce(1, "a") == "1", coalesce(null, 2)]`,
		want:   `[a b true 2]`,
	},
	{
		source: `[contains([1], 1), contains([1], "1"), contains(["1"], 1), contains([["a"]], "a")]`,
		want:   `[true false false false]`,
	},
	{source: `[contains([["a"]], ["a"]), lookup(tomap({ a = "x" }), "b", 1) == "1"]`, want: `[true true]`},
	{source: `[(true ? [1] : null)[0], (true ? [1] : local.yaml.absent)[0], true ? 1 : local.a]`, want: `[1 1 1]`},
	{
		source: `[(true ? [1] : ["a"]) == ["1"], (true ? 1 : local.a) == "1", (true ? 1 : local.a) == 2]`,
		want:   `[true ? false]`,
	},
	{source: `[(true ? ["x", local.a] : [])[0], tolist(true ? ["x", local.a] : toset([]))[0]]`, want: `[x ?]`},
	{
		source: `[local.a == "x" && false, true || local.a == "x", true && local.a == "x", local.a == "x" || false]`,
		want:   `[false true ? ?]`,
	},
	{
		source: `[values({ b = local.a, a = "x" }), merge(null, { k = local.a }), compact([local.a, uuid()])]`,
		want:   `[[x <team["a"]>] {k=<team["a"]>} ?[<team["a"]>]]`,
	},
	{
		source: `[coalesce(uuid(), local.a), coalescelist(split(",", uuid()), [local.a]), zipmap([local.a], [1])]`,
		want:   `[? ? ?]`,
	},
	{
		source: `[length(distinct([local.a, "x"])), length(compact([local.a, "x", null])), flatten(["x", uuid()])]`,
		want:   `[? 2 ?[x]]`,
	},
	{
		source: `[length(setproduct([local.a], ["x", "y"])), length(setproduct([local.a], toset(["x", "y"])))]`,
		want:   `[2 ?]`,
	},
	{source: `{ for s in toset([local.a, "x"]) : "k" => s... }.k[0]`, want: `?`},
	{source: `[for i, s in [local.a, "x"] : i]`, want: `[0 1]`},
	{source: `[for k, s in terraform_data.listed.input : k]`, want: `[?]`},
	{source: `[resource.terraform_data.zero.input, null[*], { a = 1 }[*].a]`, want: `[0 [] [1]]`},
	{source: `module.typed`, want: `{pair=[<team["a"]> 2] teams={k={id=<team["a"]> level=read}} text=1}`},
	{
		source: `[tolist(setproduct(terraform_data.listed.input, ["x", "y"]))[0], sort(terraform_data.listed.input)]`,
		want:   `[? [a]]`,
	},
	{source: `[concat([var.secret], ["x"]), merge({ a = var.secret }, { b = "x" }).b]`, want: `[[!hush x] x]`},
	{
		source: `[nonsensitive(templatefile("data/t.tftpl", { name = var.secret })), coalesce(tolist([]), ["x"])]`,
		want:   `[team-HUSH []]`,
	},
	{
		source: `[for k in ["a", "b"] : [for t in [{ n = ["x"] }, { n = ["y"] }][*].n[0] : "${k}${upper(t)}"]]`,
		want:   `[[aX aY] [bX bY]]`,
	},
	{
		source: `[contains([local.a], local.a), contains(toset(["a"]), "b"), contains([1, "1"], "1")]`,
		want:   `[? false true]`,
	},
	{source: `distinct([{ k = local.a }, { k = "x" }, { k = "x" }])`, want: `[{k=<team["a"]>} {k=x}]`},
	// A failure spreads to the expression around it, and takes the marks of what led to it.
	{source: `[try({ a = local.yaml.absent, b = uuid() }, "x"), try([for s in [1] : [s.a]], "y")]`, want: `[x y]`},
	{source: `try(var.secret == "hush" ? local.yaml.absent : "y", "x")`, want: `!x`},
	// try and can catch what Terraform is certain to fail on.
	{
		source: `[can(["a"][1]), can(["a"][-1]), can(["a"][0.5]), can("a".b), can(toset(["a"])[0])]`,
		want:   `[false false false false false]`,
	},
	{
		source: `[can([local.yaml.absent]), can({ k = local.yaml.absent }), can(upper(local.yaml.absent))]`,
		want:   `[false false false]`,
	},
	{
		source: `[can(local.yaml.absent[*]), can([{}][*].a), can(local.yaml.absent + 1), can(-local.yaml.absent)]`,
		want:   `[false false false false]`,
	},
	{
		source: `[can([for s in "a" : s]), can([for s in [1] : s.a]), can([for s in [1] : s if s.a])]`,
		want:   `[false false false]`,
	},
	{
		source: `[can({ for s in [1, 2] : "k" => s }), can("a" ? 1 : 2), can(try(local.yaml.absent))]`,
		want:   `[false false false]`,
	},
	{
		source: `[can(one([1, 2])), can(lookup([1], "a", 2)), can(lookup({}, "a")), can(element([], 0))]`,
		want:   `[false false false false]`,
	},
	{
		source: `[can(sum([])), can(index(["a"], "b")), can(index("a", "a")), can(matchkeys([1], [], []))]`,
		want:   `[false false false false]`,
	},
	{
		source: `[can(coalesce("", null)), can(upper("a", "b")), can(element(["a"], "x")), can(max("a"...))]`,
		want:   `[false false false false]`,
	},
}

var realFiles = map[string]string{
	"main.tf": `
variable "company" { default = "acme" }
variable "size" { type = number }
variable "secret" {
  default   = "hush"
  sensitive = true
}
locals {
  a          = terraform_data.team["a"].id
  b          = terraform_data.team["b"].id
  yaml       = yamldecode(file("${path.module}/data/t.yaml"))
  overridden = "old"
  calls      = toset(["x", "y"])
  second     = try(module.m["y"].id, uuid())
  names      = { a = "Ann", b = "Bo" }
  late       = terraform_data.zero.id
}
resource "terraform_data" "second" { input = local.second }
resource "terraform_data" "zero" { input = 0 }
resource "terraform_data" "team" {
  for_each         = local.names
  input            = each.value
  triggers_replace = local.late
}
resource "terraform_data" "listed" { input = toset(["a"]) }
resource "terraform_data" "counted" {
  count = 2
  input = "n${count.index}"
}
resource "terraform_data" "none" { count = 0 }
resource "terraform_data" "picked" { input = lookup({ new = local.a, old = "7" }, "old") }
resource "terraform_data" "echo" { input = { id = terraform_data.team["a"].id, list = [1, null] } }
module "m" {
  source   = "./m"
  for_each = local.calls
  name     = each.key
  settings = { team = local.a }
}
module "typed" {
  source = "./typed"
  pair   = [local.a, "2"]
  teams  = { k = { id = local.a } }
}
# The index is unknown during the plan, which hides the values from it.
resource "terraform_data" "all" { input = [local.all][terraform_data.zero.id == "" ? 1 : 0] }
module "n" {
  source   = "./m"
  count    = 1
  name     = null
  settings = { team = "t", tags = ["q", "p"] }
}
`,
	"m/main.tf": "\ufeff" + strings.ReplaceAll(`
variable "name" {
  default  = "fallback"
  nullable = false
}
variable "settings" {
  type = object({ team = string, level = optional(string, "read"), tags = optional(set(string), []) })
}
resource "terraform_data" "inner" { input = var.name }
output "id" { value = terraform_data.inner.id }
output "name" { value = var.name }
output "dir" { value = path.module }
output "settings" { value = var.settings }
output "hidden" {
  value     = var.name
  sensitive = true
}
`, "\n", "\r\n"),
	"typed/main.tf": `
variable "pair" { type = tuple([string, number]) }
variable "teams" { type = map(object({ id = string, level = optional(string, "read") })) }
variable "text" {
  type    = string
  default = 1
}
output "pair" { value = var.pair }
output "teams" { value = var.teams }
output "text" { value = var.text }
`,
	"more.tf.json": `{"locals": {"from_json": {"k": ["${var.company}", 1]}},
		"resource": {"terraform_data": {"json": {"//": "A comment", "input": {"id": "${local.a}", "n": 1}}}}}`,
	"a_override.tf": "locals { overridden = \"new\" }\nresource \"terraform_data\" \"none\" { input = 1 }",
	"data/t.yaml":   "base: &b [docs, web]\nteams: *b\n",
	"data/p.csv":    "login\r\nsam\r\n",
	"data/t.tftpl":  "team-${upper(name)}",
}

// allFiles returns realFiles, with the expressions in local.all.
func allFiles() map[string]string {
	files := maps.Clone(realFiles)
	files["all.tf"] = "locals {\nall = [\n"
	for _, e := range expressions {
		files["all.tf"] += e.source + ",\n"
	}
	files["all.tf"] += "]\n}\n"
	return files
}

type shownPlan struct {
	Configuration, Variables json.RawMessage
	Changes                  []struct {
		Address string
		Change  tfconfig.Change
	} `json:"resource_changes"`
}

func (p shownPlan) facts() tfconfig.Plan {
	all := resources{}
	for _, r := range p.Changes {
		all.add(r.Address, r.Change)
	}
	return tfconfig.Plan{Configuration: recordOf(string(p.Configuration)), Variables: p.Variables, Resources: all}
}

// planFile is the plan of realFiles. A plan records no locals, so it holds for any expressions.
// With GHROLES_UPDATE=1, TestAgainstTheRealCLI writes it again.
const planFile = "testdata/plan.json"

func recordedPlan(t *testing.T) tfconfig.Plan {
	t.Helper()
	data, err := os.ReadFile(planFile)
	must(t, err)
	var plan shownPlan
	must(t, json.Unmarshal(data, &plan))
	return plan.facts()
}

// checkExpressions compares the result of each expression with the table, and returns them all.
func checkExpressions(t *testing.T, config *tfconfig.Config) []resource.Value {
	t.Helper()
	all, obstacle := config.Argument("terraform_data.all", "input")
	if len(all.Elements) != len(expressions) {
		t.Fatalf("got %s (%v)", show(all), obstacle)
	}
	for i, obstacle := range config.ObstaclesOf("terraform_data.all", "input") {
		e, got := expressions[i], all.Elements[i]
		if show(got) != e.want {
			t.Errorf("%s = %s, want %s (%v)", e.source, show(got), e.want, obstacle)
		}
		if got.Unknown && (obstacle.File == "" || obstacle.Line == 0 || obstacle.Fix == "") {
			t.Errorf("%s has the incomplete obstacle %+v", e.source, obstacle)
		}
	}
	return all.Elements
}

func TestExpressions(t *testing.T) {
	config := open(t, writeFiles(t, t.TempDir(), allFiles()), recordedPlan(t))
	checkExpressions(t, config)
	if got := answerOf(config.Argument("terraform_data.json", "input")); show(got.Value) != `{id=<team["a"]> n=1}` {
		t.Errorf("the resource in JSON has %s", show(got.Value))
	}
	if got := answerOf(config.Argument("terraform_data.picked", "input")); show(got.Value) != "7" {
		t.Errorf("a known element of a partly unknown map is %s (%v)", show(got.Value), got.obstacle)
	}
}

func TestEditedSource(t *testing.T) {
	files, plan := allFiles(), recordedPlan(t)
	for _, test := range []struct {
		name, from, to string
		refused        bool
	}{
		{name: "constant", from: "input = 0", to: "input = 1", refused: true},
		{name: "reference", from: "= local.late", to: "= local.a", refused: true},
		{name: "key in a reference", from: `["a"].id, list`, to: `["b"].id, list`, refused: true},
		{name: "default", from: `"acme"`, to: `"beta"`, refused: true},
		{name: "renamed resource", from: `"counted"`, to: `"other"`, refused: true},
		{name: "new argument", from: "count = 2", to: "count = 2\ntriggers_replace = 1", refused: true},
		{name: "module source", from: `"./m"`, to: `"./other"`, refused: true},
		{name: "known value of another instance", from: `"Bo"`, to: `"Bob"`},
		{name: "one more instance", from: `b = "Bo"`, to: `b = "Bo", c = "Cy"`},
		{name: "constant for an unknown", from: "= terraform_data.zero.id", to: `= "7"`},
	} {
		t.Run(test.name, func(t *testing.T) {
			edited := maps.Clone(files)
			edited["main.tf"] = strings.Replace(files["main.tf"], test.from, test.to, 1)
			dir := writeFiles(t, t.TempDir(), edited)
			if test.refused {
				if _, err := tfconfig.Open(dir, plan); !errors.Is(err, tfconfig.ErrMismatch) {
					t.Errorf("got the error %v", err)
				}
				return
			}
			got := answerOf(open(t, dir, plan).Argument(`terraform_data.team["a"]`, "triggers_replace"))
			if !strings.Contains(got.obstacle.Cause, "does not reproduce") {
				t.Errorf("got %s (%v)", show(got.Value), got.obstacle)
			}
		})
	}
	fewer := maps.Clone(files)
	fewer["main.tf"] = strings.Replace(files["main.tf"], `["x", "y"]`, `["x"]`, 1)
	got := answerOf(open(t, writeFiles(t, t.TempDir(), fewer), plan).Argument("terraform_data.second", "input"))
	if !strings.Contains(got.obstacle.Cause, "does not reproduce the instances of module.m") {
		t.Errorf("with a module instance less, got %s (%v)", show(got.Value), got.obstacle)
	}
	if _, err := tfconfig.Open(t.TempDir(), plan); !errors.Is(err, tfconfig.ErrMismatch) {
		t.Errorf("an empty folder gives %v", err)
	}
}
