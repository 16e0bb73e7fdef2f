package terraform

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/terraform/resource"
)

func statesOf(documents ...string) (States, error) {
	states := States{Secrets: NewSecrets()}
	err := states.Read(strings.NewReader(strings.Join(documents, "\n")))
	return states, err
}

func rawStateOf(resources ...string) string {
	return asJSON(`{'version':4,'lineage':'l',` + list("resources", resources...) + `}`)
}

func TestBothFormsOfAState(t *testing.T) {
	const a, lookup = "ghroles_team_assignment.a", "data.github_team.t"
	shown := documentOf(`'values':{'root_module':{'child_modules':[{` + list("resources",
		existing("module.m."+a, assigned, `{'role':true}`),
		existing("data."+a, assigned, ""),
		existing(lookup, `{'slug':'shown'}`, `{'slug':true}`),
		existing("github_repository_deploy_key.k", `{}`, ""),
		existing("aws_vpc.v", `{}`, ""),
	) + `}]}}`)
	raw := rawStateOf(
		`{'module':'module.m','mode':'managed','type':'github_membership','name':'m','instances':[
		 {'index_key':'${a}\n','attributes':{'username':'kim'},'sensitive_attributes':[[{'value':'username'}]]},
		 {'index_key':1,'attributes':{'username':'lee'},'sensitive_attributes':[[]]}]}`,
		`{'mode':'managed','type':'github_membership','name':'one','instances':[{'attributes':`+samOwns+`}]}`,
		`{'mode':'data','type':'github_team','name':'t','instances':[
		 {'attributes':{'slug':'raw'},'sensitive_attributes':[[{'value':'slug'}]]}]}`,
		`{'mode':'managed','type':'aws_vpc','name':'v','instances':[{'attributes':7}]}`)
	states, err := statesOf(shown, raw)
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, r := range states.Resources {
		lines = append(lines, fmt.Sprint(r.Run, " ", r.Address, " ", grantsIn(r.Declaration)))
	}
	orgtest.Want(
		t,
		lines,
		"1 module.m."+a+" [r:docs=assigned]",
		`2 module.m.github_membership.m["$${a}\n"] [:kim=member]`,
		"2 module.m.github_membership.m[1] [:lee=member]",
		"2 github_membership.one [:sam=admin]",
	)
	orgtest.Want(t, hiddenAmong(states.Secrets, "r docs shown kim lee sam raw"), "r", "shown", "kim", "lee", "raw")
	orgtest.Want(t, []string{fmt.Sprint(OrganizationsOf(states.Resources))}, "[{github.com acme 1}]")
}

func TestStatesThatAreRefused(t *testing.T) {
	const a = "ghroles_team_assignment.a"
	for text, want := range map[string]string{
		documentOf(changes()):                                     "it is a plan",
		documentOf(values(existing(a, `{'role':'r'}`, ""))):       `resource "` + a + `": it does not record its organization`,
		documentOf(values(existing(a, `null`, ""))):               "does not record its organization",
		documentOf(values(existing(a, `7`, ""))):                  resource.ErrValues.Error(),
		documentOf(values(existing("ghroles_later.a", `{}`, ""))): "does not know the type",
		rawStateOf(`{'type':'github_team','instances':7}`):        errShape.Error(),
	} {
		if _, err := statesOf(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}

func TestChoosingAmongOrganizations(t *testing.T) {
	all := Distinct([]Org{
		{
			Host: "b",
			Name: "acme",
			ID:   1,
		},
		{Host: "a", Name: "Beta"},
		{Host: "a", Name: "beta", ID: 2},
		{Host: "a", Name: "former", ID: 2},
		{Host: "a", Name: "acme", ID: 4},
		{Host: "a", Name: "acme", ID: 3},
	})
	for _, test := range []struct {
		among      []Org
		name, want string
	}{
		{among: all, want: "[{a acme 3} {a acme 4} {a beta 2} {b acme 1}] <nil>"},
		{among: append([]Org{{}}, all...), name: "BETA", want: "[{  0} {a beta 2}] <nil>"},
		{among: all, name: "typo", want: `[] the input is about organization "acme", not "typo". Correct --organization or leave it out`},
		{name: "acme", want: "[] <nil>"},
	} {
		orgtest.Want(t, []string{fmt.Sprint(Choose(test.among, test.name))}, test.want)
	}
}
