package tfconfig_test

import (
	"encoding/json"
	"fmt"
	"log"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

func Example() {
	// All of this comes from `terraform show -json`.
	planned := resources{}
	planned.add(tfconfig.Instance{
		Address:      "github_team.docs",
		After:        json.RawMessage(`{"name": "Docs"}`),
		AfterUnknown: json.RawMessage(`{"id": true, "slug": true}`),
	})
	planned.add(tfconfig.Instance{
		Address:      "github_team_members.docs",
		After:        json.RawMessage(`{}`),
		AfterUnknown: json.RawMessage(`{"team_id": true, "members": true}`),
	})
	configuration := json.RawMessage(`{
		"provider_config": {"github": {"name": "github", "expressions": {"owner": {"references": ["local.company"]}}}},
		"root_module": {"resources": [
			{"address": "github_team.docs", "provider_config_key": "github",
				"expressions": {"name": {"constant_value": "Docs"}}},
			{"address": "github_team_members.docs", "provider_config_key": "github", "expressions": {
				"team_id": {"references": ["local.teams.docs", "local.teams"]},
				"members": [{"username": {"constant_value": "lee"}}]}}]}}`)

	config, err := tfconfig.Open("testdata/example", tfconfig.Plan{Configuration: configuration, Resources: planned})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = config.Close() }()

	provider, _ := config.ProviderOf("github_team.docs")
	fmt.Println(provider.Argument("owner").Text)
	team := config.Argument("github_team_members.docs", "team_id")
	fmt.Println(team.Kind == tfconfig.StandIn, team.Text)
	for _, member := range config.Argument("github_team_members.docs", "members").Elements {
		if login := member.Get("username"); login.Kind == tfconfig.Known {
			fmt.Println(login.Text)
		} else {
			fmt.Println(login.Reason.Cause, "at line", login.Reason.Line)
		}
	}
	// Output:
	// acme-prod
	// true github_team.docs
	// lee
	// sam
	// github_team.docs.slug is known only after the apply at line 22
}
