package terraform_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/terraform"
)

const (
	owned = `"organization":"acme","organization_id":1,"host":"github.com"`
	grant = `{"role":"r","role_id":7,"team":"docs","team_id":3,"stray_grants":["7/user/4"],` + owned + `}`
)

func planWith(resourceType, change string) string {
	return fmt.Sprintf(
		`{"format_version":"1.2","resource_changes":[{"address":"x","mode":"managed","type":%q,"change":{%s}}]}`,
		resourceType,
		change,
	)
}

func read(text string) (terraform.Plan, error) {
	plan := terraform.Plan{Secrets: terraform.NewSecrets()}
	err := plan.Read(strings.NewReader(text), terraform.Source{})
	return plan, err
}

func readPlan(t *testing.T, text string) terraform.Plan {
	t.Helper()
	plan, err := read(text)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

var surroundings = terraform.Surroundings{Owner: "acme", HostOf: func(string) (string, error) { return "github.com", nil }}

// changesIn returns the changes of a plan that has one organization.
func changesIn(t *testing.T, text string) terraform.Changes {
	t.Helper()
	plan := readPlan(t, text)
	placement, err := plan.Place(surroundings)
	if err != nil || len(placement.Targets) != 1 {
		t.Fatalf("%+v, %v", placement, err)
	}
	return placement.Targets[0].Changes
}

func TestActions(t *testing.T) {
	for _, c := range []struct {
		actions                      string
		writes, deletes, deletesLast bool
	}{
		{actions: `"no-op"`},
		{actions: `"update"`, writes: true},
		{actions: `"delete"`, deletes: true},
		{actions: `"delete","create"`, writes: true, deletes: true},
		{actions: `"create","delete"`, writes: true, deletes: true, deletesLast: true},
	} {
		change := fmt.Sprintf(`"actions":[%s],"before":%s,"after":%[2]s`, c.actions, grant)
		got := changesIn(t, planWith("ghroles_team_assignment", change)).Grants[0]
		if got.Writes != c.writes || got.Deletes != c.deletes || got.DeletesLast != c.deletesLast {
			t.Errorf("%s: %+v", c.actions, got)
		}
		orgtest.Want(t, []string{fmt.Sprint(got.Before.ByID())}, "[7/user/4 7/team/3]")
	}
}

func TestAPartlyUnknownListIsGovernedAndUnknown(t *testing.T) {
	const change = `"actions":["create"],"after":{"role":"r","teams":["docs",null],"users":null},` +
		`"after_unknown":{"teams":[false,true]}`
	got := changesIn(t, planWith("ghroles_exclusive_assignments", change)).Grants[0].After
	want := []terraform.Holder{
		{Kind: org.Team, Ref: terraform.Ref{Name: "docs"}},
		{Kind: org.Team, Ref: terraform.Ref{Unknown: true}},
	}
	if !slices.Equal(got.Holders, want) || !slices.Equal(got.Governs, []org.HolderKind{org.Team}) {
		t.Errorf("%+v", got)
	}
}

func TestASensitiveNameIsHiddenByIDToo(t *testing.T) {
	plan := readPlan(
		t,
		planWith("ghroles_team_assignment", `"actions":["create"],"after":`+grant+`,"after_sensitive":{"team":true}`),
	)
	orgtest.Want(t, []string{
		plan.Secrets.Account(
			org.Account{Kind: org.Team, ID: 3, Name: "renamed"},
		),
		plan.Secrets.Account(org.Account{Kind: org.User, ID: 3, Name: "docs"}),
		plan.Secrets.Message(`no team "DOCS" in "acme"`),
	}, terraform.Hidden, "docs", `no team (sensitive value) in "acme"`)
}

func TestAStateIsReadThroughItsModules(t *testing.T) {
	resource := `{"address":"module.m.a","mode":"%s","type":"ghroles_team_assignment","values":` + grant + `}`
	both := fmt.Sprintf(resource, "managed") + "," + fmt.Sprintf(resource, "data")
	state := `{"format_version":"1.0","values":{"root_module":{"child_modules":[{"resources":[` + both + `]}]}}}`
	resources, err := terraform.ReadState(strings.NewReader("\ufeff"+state), terraform.NewSecrets())
	if err != nil || len(resources) != 1 || resources[0].Address != "module.m.a" {
		t.Errorf("%+v, %v", resources, err)
	}
}

func TestWhatIsRefused(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{text: "", want: "empty"},
		{text: "PK\x03\x04", want: "binary plan"},
		{text: `{"format_version":"1.0"}`, want: "is a state"},
		{text: `{"format_version":"1.0","resource_changes":[`, want: "cut off"},
		{text: `{"format_version":"1.0","resource_changes":[],"errored":true}`, want: "ended with errors"},
		{text: planWith("ghroles_team_assignment", `"actions":["create"]`), want: "values are missing"},
		{
			text: planWith("ghroles_team_assignment", `"actions":["create"],"after":{"team":[7]}`),
			want: "not as its provider writes",
		},
	} {
		if _, err := read(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gives %v, want %q", c.text, err, c.want)
		}
	}
}
