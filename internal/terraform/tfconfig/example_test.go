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
	planned.add("github_team.docs", tfconfig.Change{
		After:        json.RawMessage(`{"name": "Docs"}`),
		AfterUnknown: json.RawMessage(`{"id": true, "slug": true}`),
	})
	planned.add("github_team_members.docs", tfconfig.Change{
		After:        json.RawMessage(`{}`),
		AfterUnknown: json.RawMessage(`{"team_id": true, "members": true}`),
	})
	configuration := recordOf(`{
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

	owner, _ := config.Setting("github", "github_team.docs", "owner")
	team, _ := config.Argument("github_team_members.docs", "team_id")
	fmt.Println(owner.Text, team.Planned)
	members, obstacle := config.Argument("github_team_members.docs", "members")
	for _, member := range members.Elements {
		if login := member.Get("username"); login.Unknown {
			fmt.Println(obstacle.Cause, "at line", obstacle.Line)
		} else {
			fmt.Println(login.Text)
		}
	}
	// Output:
	// acme-prod github_team.docs
	// lee
	// sam
	// github_team.docs.slug is known only after the apply at line 22
}
