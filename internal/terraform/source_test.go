package terraform

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

type object = map[string]any

// expressionsIn returns what a plan records of the arguments and static blocks in a body.
func expressionsIn(body *hclsyntax.Body, text string) object {
	all := object{}
	for name, attribute := range body.Attributes {
		expression := object{}
		var references []string
		for _, traversal := range attribute.Expr.Variables() {
			references = append(references, string(traversal.SourceRange().SliceBytes([]byte(text))))
			expression["references"] = references
		}
		if value, problems := attribute.Expr.Value(nil); !problems.HasErrors() {
			expression["constant_value"] = ctyjson.SimpleJSONValue{Value: value}
		}
		all[name] = expression
	}
	for _, block := range body.Blocks {
		if block.Type != "dynamic" && block.Type != "lifecycle" {
			all[block.Type] = expressionsIn(block.Body, text)
		}
	}
	return all
}

// configured writes a configuration, with ' for ", to a folder. It returns that, and a plan's record of it.
// A resource whose name is a provider's alias has that provider.
func configured(t *testing.T, text string) (source Source, member string) {
	t.Helper()
	text, folder := asJSON(text)+"\n", t.TempDir()
	file, problems := hclsyntax.ParseConfig([]byte(text), "main.tf", hcl.InitialPos)
	if err := os.WriteFile(filepath.Join(folder, "main.tf"), []byte(text), 0o600); err != nil || problems.HasErrors() {
		t.Fatal(err, problems)
	}
	providers, variables, resources := object{}, object{}, []object{}
	for _, block := range file.Body.(*hclsyntax.Body).Blocks {
		expressions := expressionsIn(block.Body, text)
		forEach := expressions["for_each"]
		delete(expressions, "for_each")
		switch block.Type {
		case "variable":
			variables[block.Labels[0]] = object{"sensitive": expressions["sensitive"] != nil}
		case "provider":
			var alias string
			if attribute := block.Body.Attributes["alias"]; attribute != nil {
				value, _ := attribute.Expr.Value(nil)
				alias = value.AsString()
			}
			delete(expressions, "alias")
			key := strings.TrimSuffix(block.Labels[0]+"."+alias, ".")
			providers[key] = object{"name": block.Labels[0], "alias": alias, "expressions": expressions}
		case "resource", "data":
			key, _, _ := strings.Cut(block.Labels[0], "_")
			if aliased := key + "." + block.Labels[1]; providers[aliased] != nil {
				key = aliased
			}
			delete(expressions, "provider")
			r := object{
				"address": strings.TrimPrefix(block.Type+"."+strings.Join(block.Labels, "."), "resource."),
				"mode":    strings.Replace(block.Type, "resource", "managed", 1),
				"type":    block.Labels[0], "provider_config_key": key, "expressions": expressions,
			}
			if forEach != nil {
				r["for_each_expression"] = forEach
			}
			resources = append(resources, r)
		}
	}
	data, err := json.Marshal(
		object{"provider_config": providers, "root_module": object{"resources": resources, "variables": variables}},
	)
	if err != nil {
		t.Fatal(err)
	}
	return Source{
			Folders:  []string{t.TempDir(), folder},
			Required: true,
		}, `'complete':true,'configuration':` + string(
			data,
		)
}

func planWithSource(t *testing.T, text string, members ...string) *Plan {
	t.Helper()
	source, configuration := configured(t, text)
	return planOf(t, source, documentOf(append(members, configuration)...))
}

func unknown(names ...string) string {
	return `'after_unknown':{'` + strings.Join(names, `':true,'`) + `':true}`
}

// evaluated describes the last of some changes, and why any of it is unknown.
func evaluated(all Changes) string {
	c := all[len(all)-1]
	switch {
	case c.Obstacle == nil:
		return grantsIn(c.After)
	case c.Obstacle.File == "":
		return grantsIn(c.After) + " " + c.Obstacle.Cause
	}
	return fmt.Sprint(grantsIn(c.After), " ", c.Obstacle.File, ":", c.Obstacle.Line)
}

// The blocks that an unknown value can come from, and what a plan says of them.
const origins = `
resource 'github_team' 'new' {}
resource 'github_team' 'accents' {}
resource 'github_team' 'renamed' {}
resource 'github_team' 'heir' {}
resource 'github_team' 'kept' {}
resource 'github_repository' 'new' {}
resource 'github_organization_role' 'new' {}
resource 'terraform_data' 'later' {}
resource 'aws_vpc' 'new' {}
data 'github_team' 'later' { slug = 'docs' }
data 'github_user' 'later' { username = 'kim' }
data 'github_user' 'me' { username = '' }
data 'github_repository' 'later' { name = 'api' }
data 'github_repository' 'full' { full_name = 'acme/web' }`

var originChanges = []string{
	creating("github_team.new", `{'name':'New Team'}`, unknown("id", "slug", "node_id")),
	creating("github_team.accents", `{'name':'Équipe'}`, unknown("id", "slug")),
	changing("github_team.renamed", "update", `{'id':'4','slug':'old'}`, `{'id':'4','name':'other'}`, unknown("slug")),
	creating("github_team.heir", `{'name':'old'}`, unknown("id", "slug")),
	keeping("github_team.kept", `{'id':'5','slug':'kept'}`),
	creating("github_repository.new", `{'name':'app'}`, unknown("id", "repo_id", "etag")),
	creating("github_organization_role.new", `{'name':'r'}`, unknown("id", "role_id")),
	creating("terraform_data.later", `{'input':'docs'}`, unknown("output")),
	creating("aws_vpc.new", `{'name':'vpc'}`, unknown("id")),
	changing("data.github_team.later", "read", "", `{'slug':'docs'}`, unknown("id", "node_id")),
	changing("data.github_user.later", "read", "", `{'username':'kim'}`, unknown("login", "node_id")),
	changing("data.github_user.me", "read", "", `{'username':''}`, unknown("login")),
	changing("data.github_repository.later", "read", "", `{'name':'api'}`, unknown("id", "node_id")),
	changing("data.github_repository.full", "read", "", `{'full_name':'acme/web'}`, unknown("name")),
}

var originsInState = prior(existing("github_team.kept", `{'id':'5','slug':'kept'}`, ""),
	existing("github_team.renamed", `{'id':'4','name':'old','slug':'old'}`, ""))

// planUsing returns a plan with the origins, and a last resource whose body starts on line 1.
func planUsing(t *testing.T, resourceType, body, after, marks string) *Plan {
	t.Helper()
	entries := append(slices.Clone(originChanges), creating(resourceType+".x", after, marks))
	return planWithSource(
		t,
		"resource '"+resourceType+"' 'x' {\n"+body+"\n}"+origins,
		changes(entries...),
		originsInState,
	)
}

// late returns an expression that Terraform knows only during the apply, although it is sure to equal another.
func late(expression string) string {
	return "{ (github_team.new.slug) = " + expression + " }['new-team']"
}

func TestAnUnknownArgumentIsFollowedThroughTheSource(t *testing.T) {
	const seat, grant, onRepository = "github_team_membership", "github_organization_role_user", "github_team_repository"
	const empty = " a value is empty, so its provider decides what it means"
	for _, test := range []struct{ resourceType, argument, expression, want string }{
		{seat, "team_id", "github_team.new.id", "[<github_team.new>:=member]"},
		{seat, "team_id", "tonumber(github_team.heir.id)", "[<github_team.heir>:=member]"},
		{seat, "team_id", "github_team.new.slug", "[new-team:=member]"},
		{seat, "team_id", "github_team.renamed.slug", "[other:=member]"},
		{seat, "team_id", "github_team.accents.slug", "[<github_team.accents>:=member]"},
		{seat, "team_id", "github_team.heir.slug", "[<github_team.heir>:=member]"},
		{seat, "team_id", late("github_team.kept.id"), "[#5:=member]"},
		{seat, "team_id", late("aws_vpc.new.name"), "[vpc:=member]"},
		{seat, "team_id", "aws_vpc.new.id", "[?:=member] main.tf:2"},
		{seat, "team_id", "terraform_data.later.input", "[?:=member] main.tf:11"},
		{seat, "team_id", "data.github_team.later.id", "[docs:=member]"},
		{seat, "username", "data.github_user.later.login", "[:kim=member]"},
		{seat, "username", "data.github_user.me.login", "[:?=member]" + empty},
		{seat, "role", late("null"), "[:=?]" + empty},
		{grant, "role_id", "github_organization_role.new.role_id", "[<github_organization_role.new>:=assigned]"},
		{onRepository, "repository", "github_repository.new.id", "[<github_repository.new>:=read]"},
		{onRepository, "repository", "github_repository.new.etag", "[?:=read] main.tf:2"},
		{onRepository, "repository", "data.github_repository.later.id", "[api:=read]"},
		{onRepository, "repository", "data.github_repository.later.node_id", "[api:=read]"},
		{onRepository, "repository", "data.github_repository.full.name", "[web:=read]"},
		{"github_team", "parent_team_id", late("null"), "[]"},
		{"github_team", "ldap_dn", late("''"), "[]"},
		{"github_team", "description", "aws_vpc.new.id", "[]"},
		{"ghroles_exclusive_assignments", "teams", "[github_team.new.slug, aws_vpc.new.id]", "[:new-team=assigned :?=assigned] main.tf:2"},
		{
			"github_branch_protection", "force_push_bypassers", "[data.github_team.later.node_id, data.github_user.later.node_id]",
			"[force_push_bypassers:docs=force_push_bypassers force_push_bypassers:kim=force_push_bypassers]",
		},
	} {
		plan := planUsing(
			t,
			test.resourceType,
			test.argument+" = "+test.expression,
			`{'organization':'acme','host':'github.com'}`,
			unknown(test.argument),
		)
		got := strings.TrimSuffix(evaluated(changesOf(t, plan)), " ")
		if got != test.want {
			t.Errorf("%s = %s gives %s, want %s", test.argument, test.expression, got, test.want)
		}
	}
}

func TestBlocksKeepWhatThePlanKnows(t *testing.T) {
	const list, body = "github_repository_collaborators", "dynamic 'team' {\nfor_each = [%s]\ncontent { team_id = team.value }\n}"
	one := planUsing(t, list, fmt.Sprintf(body, "github_team.new.id"),
		`{'team':[{'permission':'admin'}]}`, `'after_unknown':{'team':[{'team_id':true}]}`)
	two := planUsing(
		t,
		list,
		fmt.Sprintf(body, "github_team.new.id, 'docs'"),
		`{}`,
		unknown("team")+`,'after_sensitive':{'team':true}`,
	)
	orgtest.Want(t, []string{evaluated(changesOf(t, one)), evaluated(changesOf(t, two))},
		"[:<github_team.new>=admin]", "[:<github_team.new>=write :docs=write]")
	orgtest.Want(t, hiddenAmong(two.Secrets, "new-team docs other"), "new-team", "docs")
}

func TestASensitiveValueHidesWhatItStandsFor(t *testing.T) {
	for expression, want := range map[string]string{
		"github_team.accents.id": "quipe", "github_repository.new.id": "app", "github_organization_role.new.id": "r",
	} {
		plan := planUsing(t, "github_team_repository", "team_id = sensitive("+expression+")", `{}`, unknown("team_id"))
		orgtest.Want(t, hiddenAmong(plan.Secrets, "quipe app r new-team"), want)
	}

	plan := planWithSource(
		t,
		"resource 'github_team' 't' {}\nresource 'github_membership' 'm' { username = 'x-${github_team.t.slug}' }",
		changes(creating("github_team.t", `{'name':'hush'}`, unknown("slug"), `'after_sensitive':{'name':true}`),
			creating("github_membership.m", `{}`, unknown("username"))),
	)
	orgtest.Want(t, hiddenAmong(plan.Secrets, "x-hush"), "x-hush")
}

func TestThePriorStateGivesWayToAChangeInAnyOrder(t *testing.T) {
	text := "resource 'github_membership' 'm' { username = " + late("one(keys(aws_vpc.v))") + " }\n" +
		"resource 'aws_vpc' 'v' { for_each = toset(['new']) }" + origins
	state := prior(existing(`aws_vpc.v["old"]`, `{}`, ""))
	entries := changes(
		originChanges[0],
		changing(`aws_vpc.v["old"]`, "delete", `{}`, ""),
		creating(`aws_vpc.v["new"]`, `{}`),
		creating("github_membership.m", `{}`, unknown("username")),
	)
	for _, members := range [][]string{{state, entries}, {entries, state}} {
		orgtest.Want(t, []string{evaluated(changesOf(t, planWithSource(t, text, members...)))}, "[:new=member]")
	}
}

func TestValuesPastTheBudgetAreUnknown(t *testing.T) {
	text := "resource 'aws_vpc' 'v' {}\nresource 'github_membership' 'm' { username = " + late(
		"aws_vpc.v.name",
	) + " }" + origins
	large := creating("aws_vpc.large", `{'text':'`+strings.Repeat("x", budgetOnSpeculation)+`'}`)
	vpc, user := creating("aws_vpc.v", `{'name':'kim'}`), creating("github_membership.m", `{}`, unknown("username"))
	orgtest.Want(t, []string{
		evaluated(changesOf(t, planWithSource(t, text, changes(originChanges[0], large, vpc, user)))),
		// Once something is known to need them, there is more room.
		evaluated(changesOf(t, planWithSource(t, text, changes(originChanges[0], user, large, vpc)))),
	}, "[:?=member] main.tf:1", "[:kim=member]")
}

func TestWithoutTheSourceNothingIsFollowed(t *testing.T) {
	_, configuration := configured(
		t,
		"resource 'github_team' 't' {}\nresource 'github_team_membership' 's' { team_id = github_team.t.id }",
	)
	known := creating("github_team.t", `{'name':'t'}`, unknown("id"))
	text := documentOf(configuration, changes(known, creating("github_team_membership.s", `{}`, unknown("team_id"))))
	elsewhere := Source{Folders: []string{t.TempDir()}}
	orgtest.Want(t, []string{evaluated(changesOf(t, planOf(t, elsewhere, text)))}, "[?:=member] "+noSource.Cause)

	// A folder that the user names must be right, if it is needed.
	elsewhere.Required = true
	planOf(t, elsewhere, documentOf(configuration, changes(known)))
	plan := Plan{Secrets: NewSecrets()}
	if err := plan.Read(
		strings.NewReader(text),
		elsewhere,
	); err == nil ||
		!strings.HasPrefix(err.Error(), "--source ") {
		t.Errorf("got %v", err)
	}
}

func TestDriftUnderIgnoreChangesIsNotThePlans(t *testing.T) {
	const e, few = "ghroles_exclusive_assignments.e", `{'role':'r','users':[],'user_ids':{},` + inAcme + `}`
	const more = `{'role':'r','users':['sam'],'user_ids':{'sam':4},` + inAcme + `}`
	const holders = "[r:sam=assigned] [r:sam=assigned]"
	for ignored, want := range map[string]string{"[users]": "quiet ", "all": "quiet ", "[teams]": "recorded [] "} {
		plan := planWithSource(
			t,
			"resource 'ghroles_exclusive_assignments' 'e' {\nlifecycle { ignore_changes = "+ignored+" }\n}",
			drift(changing(e, "update", few, more)),
			changes(keeping(e, more)),
		)
		orgtest.Want(t, outline(changesOf(t, plan)), want+holders)
	}
}

func TestTheSourceIsOpenedForGuardrailsOnlyIfItMayHideSome(t *testing.T) {
	const dynamic = `dynamic "guardrails" {}`
	inModule := tfconfig.RecordedProvider{Module: "module.m", Expressions: map[string]json.RawMessage{"x": nil}}
	for _, test := range []struct {
		file, text string
		provider   tfconfig.RecordedProvider
		want       bool
	}{
		{"main.tf", "guardrails {}", tfconfig.RecordedProvider{}, false},
		{"main.tofu.json", dynamic, tfconfig.RecordedProvider{}, true},
		{"notes.md", dynamic, tfconfig.RecordedProvider{}, false},
		{"large.tf", strings.Repeat(" ", 8<<20+1), tfconfig.RecordedProvider{}, true},
		{"main.tf", "", tfconfig.RecordedProvider{Module: "module.m"}, false},
		{"main.tf", "", inModule, true},
	} {
		folder := t.TempDir()
		if err := os.WriteFile(filepath.Join(folder, test.file), []byte(test.text), 0o600); err != nil {
			t.Fatal(err)
		}
		if (Source{Folders: []string{folder}}).mayHideGuardrails(test.provider) != test.want {
			t.Errorf("for %s and %+v, want %t", test.file, test.provider, test.want)
		}
	}
}

func TestWhichStandInsAreNumbers(t *testing.T) {
	for reference, want := range map[string]string{
		"github_team.a id": "number", "github_team.a slug": "text", "github_team.a etag": "",
		"github_repository.b id": "text", "github_repository.b repo_id": "number",
		"ghroles_repository_role.c id": "number", "ghroles_repository_role.c role_id": "number", "aws_iam_role.d id": "",
	} {
		address, attribute, _ := strings.Cut(reference, " ")
		isNumber, isStandIn := new(evaluation).StandIn(address, attribute)
		if isStandIn != (want != "") || (isStandIn && isNumber != (want == "number")) {
			t.Errorf("%s gives %t and %t, want %q", reference, isNumber, isStandIn, want)
		}
	}
}

func TestTheObstacleWithAPlaceIsTheOneToShow(t *testing.T) {
	plan := planUsing(
		t,
		"github_team_membership",
		"role = "+late("null")+"\nteam_id = aws_vpc.new.id\nusername = data.github_user.me.login",
		`{}`,
		unknown("role", "team_id", "username"),
	)
	orgtest.Want(t, []string{evaluated(changesOf(t, plan))}, "[?:?=?] main.tf:3")
}
