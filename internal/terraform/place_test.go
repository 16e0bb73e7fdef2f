package terraform

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/rbac"
)

// placed returns the organizations of a plan with the number of resources in each, and then the notes or the error.
func placed(plan *Plan, s Surroundings) string {
	s.HostOf = hostOf
	placement, err := plan.Place(s)
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, target := range placement.Targets {
		parts = append(parts, fmt.Sprint(target.Host, "/", target.Name, " ", len(target.Changes)))
	}
	words := map[string]string{assumedNote: "assumed", suppliedNote: "supplied", overriddenNote: "overridden"}
	for _, note := range placement.Notes {
		parts = append(parts, words[note])
	}
	return strings.Join(parts, ", ")
}

func TestTheOrganizationOfTheOfficialProvider(t *testing.T) {
	const rest = `
		variable 'secret' { sensitive = true }
		variable 'owner' {}
		resource 'aws_vpc' 'v' {}
		resource 'github_membership' 'm' {}`
	const variables, open = `'variables':{'owner':{'value':'gamma'},'secret':{'value':'hush'}}`, "owner = aws_vpc.v.id"
	const other = "\n}\nprovider 'github' {\nalias = 'b'\n"
	joins, ours := creating("github_membership.m", samIsIn), keeping("ghroles_team_assignment.a", assigned)
	for _, test := range []struct {
		name, provider string
		given          Surroundings
		entries        []string
		want           string
	}{
		{name: "a constant", provider: "owner = 'beta'", want: "github.com/beta 1"},
		{name: "the environment beats it", provider: "owner = 'beta'", given: Surroundings{Owner: "acme"}, want: "github.com/acme 1, overridden"},
		{name: "unless it agrees", provider: "owner = 'beta'", given: Surroundings{Organization: "Beta", Owner: "acme"}, want: "github.com/beta 1"},
		{name: "or the option does", provider: "owner = 'beta'", given: Surroundings{Option: "beta", Owner: "acme"}, want: "github.com/beta 1"},
		{name: "the option does not beat it", provider: "owner = 'beta'", given: Surroundings{Option: "acme"}, want: "github.com/beta 1"},
		{name: "organization beats all", provider: "organization = 'beta'\nowner = 'x'", given: Surroundings{Owner: "acme"}, want: "github.com/beta 1"},
		{name: "a variable", provider: "owner = var.owner", want: "github.com/gamma 1"},
		{name: "none", want: `cannot tell the organization of "github_membership.m": the plan does not show it`},
		{name: "none but the environment's", given: Surroundings{Owner: "acme"}, want: "github.com/acme 1"},
		{name: "none but this provider's", entries: []string{joins, ours}, want: "github.com/acme 2, assumed"},
		{name: "which needs no note if nothing changes", entries: []string{keeping("github_membership.m", samIsIn), ours}, want: "github.com/acme 2"},
		{name: "an unknown one", provider: open, want: `("main.tf", line 2)`},
		{name: "the only owner can be supplied", provider: open + other + open, given: Surroundings{Option: "acme"}, want: "github.com/acme 1, supplied"},
		{name: "one of two cannot", provider: open + other + "owner = 'beta'", given: Surroundings{Option: "acme"}, want: "cannot be evaluated"},
		{name: "a sensitive one is not shown", provider: "owner = var.secret", given: Surroundings{Option: "acme"}, want: "or is sensitive"},
		{name: "nor is a sensitive organization", provider: "organization = var.secret", given: Surroundings{Option: "acme"}, want: "or is sensitive"},
		{name: "unless it is supplied", provider: "owner = var.secret", given: Surroundings{Option: "hush"}, want: "github.com/hush 1"},
		{name: "or this provider's", provider: "owner = sensitive('acme')", entries: []string{joins, ours}, want: "github.com/acme 2"},
		{name: "another host", provider: "owner = 'acme'\nbase_url = 'ghe'", entries: []string{joins, ours}, want: "ghe/acme 1, github.com/acme 1"},
		{name: "a sensitive host is not used", provider: "owner = 'acme'\nbase_url = var.secret", want: "github.com/acme 1"},
		{name: "a wrong host", provider: "owner = 'acme'\nbase_url = 'a b'", want: `its provider's base_url: "a b" is no URL`},
		{name: "no host is this provider's", provider: "owner = 'acme'", entries: []string{joins, strings.ReplaceAll(ours, "github.com", "ghe")}, want: "ghe/acme 2"},
		{name: "repositories need none", entries: []string{creating("github_repository.r", `{}`)}, want: "/ 1"},
		{
			name: "a collaborator's repository can name it", provider: "owner = 'acme'",
			entries: []string{joins, creating("github_repository_collaborator.c", `{'repository':'beta/api'}`)},
			want:    "github.com/acme 1, github.com/beta 1",
		},
		{
			name: "what leaves the configuration had any provider", provider: "owner = 'acme'" + other + "owner = 'beta'",
			entries: []string{joins, changing("github_membership.gone", "delete", samIsIn, "")}, want: "/ 1, github.com/acme 1",
		},
	} {
		if test.entries == nil {
			test.entries = []string{joins}
		}
		entries := append(slices.Clone(test.entries), creating("aws_vpc.v", `{}`, unknown("id")))
		got := placed(
			planWithSource(t, "provider 'github' {\n"+test.provider+"\n}"+rest, variables, changes(entries...)),
			test.given,
		)
		if isError := strings.HasPrefix(
			got,
			"cannot",
		); got != test.want &&
			(!isError || !strings.Contains(got, test.want)) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestEachInstanceOfAProviderHasItsOwnOrganization(t *testing.T) {
	plan := planWithSource(t, `
		locals { owners = toset(['acme', 'beta']) }
		provider 'github' {
		  alias    = 'm'
		  for_each = local.owners
		  owner    = each.key
		}
		resource 'github_membership' 'm' {
		  for_each = local.owners
		  provider = github.m[each.key]
		}`, changes(creating(`github_membership.m["acme"]`, samIsIn), creating(`github_membership.m["beta"]`, samIsIn)))
	orgtest.Want(t, []string{placed(plan, Surroundings{})}, "github.com/acme 1, github.com/beta 1")
}

func TestAModuleThatInheritsItsProvidersAddsNone(t *testing.T) {
	const inherited, open = `'module_address':'module.m'`, `'expressions':{'owner':{'references':['local.owner']}}`
	plan := planOf(t, Source{}, documentOf(changes(creating("github_membership.m", samIsIn)), `'configuration':{
		'provider_config':{'github':{'name':'github',`+open+`},'m:github':{'name':'github',`+inherited+`},
		 'ghroles':{'name':'ghroles','expressions':{'guardrails':{'teams_only':{'constant_value':true}}}},
		 'm:ghroles':{'name':'ghroles',`+inherited+`}},
		'root_module':{'resources':[{`+identity("github_membership.m")+`,'provider_config_key':'github'}]}}`))
	placement, err := plan.Place(Surroundings{Option: "acme", HostOf: hostOf})
	if err != nil || !placement.Targets[0].Guardrails.Known().TeamsOnly {
		t.Errorf("got %+v and %v", placement, err)
	}
}

func TestPlansKeepTheirOrder(t *testing.T) {
	first := documentOf(
		changes(keeping("ghroles_team_assignment.a", assigned), creating("github_membership.b", samIsIn)),
	)
	var got []string
	for _, c := range changesOf(t, planOf(t, Source{}, first, documentOf(changes(keeping("github_team.c", `{}`))))) {
		got = append(got, fmt.Sprint(c.Run, " ", c.Address))
	}
	orgtest.Want(t, got, "1 ghroles_team_assignment.a", "1 github_membership.b", "2 github_team.c")
}

func TestTheGuardrailsInForce(t *testing.T) {
	const rest = `
		resource 'aws_vpc' 'v' {}
		resource 'ghroles_team_assignment' 'a' {}`
	const strict, other = "guardrails { teams_only = true }", "\n}\nprovider 'ghroles' {\nalias = 'b'\n"
	const teamsOnly = `{"teams_only":true}`
	ours, theirs := keeping("ghroles_team_assignment.a", assigned), creating("github_membership.m", samIsIn)
	gone := changing("ghroles_team_assignment.gone", "delete", assigned, "")
	for _, test := range []struct{ name, provider, entry, want string }{
		{"none", "", ours, "null"},
		{"an exemption alone limits nothing", "guardrails { exempt_roles = [aws_vpc.v.id] }", ours, "null"},
		{"constants", "guardrails {\nmax_base_role = 'write'\nexempt_roles = ['b', 'a']\n}", ours, `{"max_base_role":"write","exempt_roles":["a","b"]}`},
		{"an expression", "guardrails { forbidden_permissions = concat(['b'], ['a']) }", ours, `{"forbidden_permissions":["a","b"]}`},
		{
			"what is unknown or sensitive", "guardrails {\nteams_only = sensitive(true)\nmax_base_role = aws_vpc.v.id\n}", ours,
			`{"unknown":["max_base_role","teams_only"]}`,
		},
		{"a dynamic block", "dynamic 'guardrails' {\nfor_each = [1]\ncontent { teams_only = true }\n}", ours, teamsOnly},
		{"those that the resources use count", strict + other, ours, teamsOnly},
		{"without any, all that may be for the organization", strict + other, theirs, "differ"},
		{"which another's is not", strict + other + "organization = 'beta'", theirs, teamsOnly},
		{"one that names it is", strict + "\norganization = 'ACME'", theirs, teamsOnly},
		{"a resource that goes had any", strict + "\norganization = 'beta'", gone, teamsOnly},
	} {
		plan := planWithSource(
			t,
			"provider 'ghroles' {\n"+test.provider+"\n}"+rest,
			changes(test.entry, creating("aws_vpc.v", `{}`, unknown("id"))),
		)
		placement, err := plan.Place(Surroundings{Option: "acme", HostOf: hostOf})
		if err != nil {
			t.Fatal(err)
		}
		data, _ := json.Marshal(placement.Targets[0].Guardrails)
		got := withoutZeros.ReplaceAllString(string(data), "")
		if got = strings.ReplaceAll(got, ",}", "}"); placement.Targets[0].GuardrailsDiffer {
			got = "differ"
		}
		if got != test.want {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}

var withoutZeros = regexp.MustCompile(`"\w+":(null|false|\[\]),?`)

func TestGuardrailsAsFarAsTheyAreKnown(t *testing.T) {
	g := &Guardrails{
		MaxBaseRole:          new("push"),
		ForbiddenPermissions: []string{"a"},
		TeamsOnly:            true,
		ExemptRoles:          []string{"r"},
	}
	want := rbac.Guardrails{MaxBase: rbac.Write, Forbidden: []string{"a"}, TeamsOnly: true, Exempt: []string{"r"}}
	if got := g.Known(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if got := (*Guardrails)(nil).Known(); !reflect.DeepEqual(got, rbac.Guardrails{}) {
		t.Errorf("none are %+v", got)
	}
}
