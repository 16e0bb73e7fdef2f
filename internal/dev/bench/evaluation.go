package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/dev/tfcli"
)

// The evaluated plan creates teams from a YAML file, and their members: 5,000 resources.
const (
	evaluatedTeams = 500
	membersOfATeam = 9
)

const evaluatedSource = `
locals {
  teams = yamldecode(file("teams.yaml"))
  ids   = { for team in github_team.all : team.slug => team.id }
  members = merge([
    for slug, logins in local.teams : { for login in logins : "${slug}/${login}" => { team = slug, login = login } }
  ]...)
}

resource "github_team" "all" {
  for_each = local.teams
  name     = each.key
}

resource "github_team_membership" "all" {
  for_each = local.members
  team_id  = local.ids[each.value.team]
  username = each.value.login
}
`

// evaluatedConfiguration is what a plan records of evaluatedSource.
const evaluatedConfiguration = `{"provider_config":{"github":{"name":"github"}},"root_module":{"resources":[
{"address":"github_team.all","mode":"managed","type":"github_team","provider_config_key":"github",
 "expressions":{"name":{"references":["each.key"]}},"for_each_expression":{"references":["local.teams"]}},
{"address":"github_team_membership.all","mode":"managed","type":"github_team_membership","provider_config_key":"github",
 "expressions":{"team_id":{"references":["local.ids","each.value.team","each.value"]},
  "username":{"references":["each.value.login","each.value"]}},
 "for_each_expression":{"references":["local.members"]}}]}}`

// evaluatedPlan returns the plan of evaluatedSource, and its YAML file. With literal, the plan has each member's team
// by its slug, and so needs no evaluation.
func evaluatedPlan(literal bool) (plan, yaml string) {
	var changes, lines []string
	create := func(resourceType, key, after, unknown string) {
		const format = `{"address":%q,"mode":"managed","type":%q,` +
			`"change":{"actions":["create"],"after":{%s},"after_unknown":{%s}}}`
		address := fmt.Sprintf("%s.all[%q]", resourceType, key)
		changes = append(changes, fmt.Sprintf(format, address, resourceType, after, unknown))
	}
	for team := range evaluatedTeams {
		slug := fmt.Sprint("team-", team)
		create("github_team", slug, fmt.Sprintf(`"name":%q`, slug), `"id":true,"slug":true`)
		lines = append(lines, slug+":")
		for member := range membersOfATeam {
			login := fmt.Sprint("person-", team+member)
			lines = append(lines, "  - "+login)
			after := fmt.Sprintf(`"username":%q,"role":"member"`, login)
			if literal {
				create(
					"github_team_membership",
					slug+"/"+login,
					fmt.Sprintf(`%s,"team_id":%q`, after, slug),
					`"id":true`,
				)
			} else {
				create("github_team_membership", slug+"/"+login, after, `"id":true,"team_id":true`)
			}
		}
	}
	const format = `{"format_version":"1.2","resource_changes":[%s],"configuration":%s}`
	return fmt.Sprintf(format, strings.Join(changes, ","), evaluatedConfiguration), strings.Join(lines, "\n")
}

// benchEvaluation prints two more rows of the review's table: the same changes without and with an evaluation.
func benchEvaluation(ctx context.Context, root, binary string) error {
	for _, row := range []struct {
		label   string
		literal bool
	}{
		{label: "5,000 new teams and members, all known", literal: true},
		{label: "The same, with every member's team evaluated"},
	} {
		box, err := tfcli.NewSandbox(filepath.Join(root, fmt.Sprint("evaluation-", row.literal)))
		if err != nil {
			return err
		}
		plan, yaml := evaluatedPlan(row.literal)
		if err := errors.Join(box.Write("main.tf", evaluatedSource), box.Write("teams.yaml", yaml)); err != nil {
			return err
		}
		box.Env = append(box.Env, "GITHUB_OWNER=acme")
		// Offline, each of them may be an outsider who gets the base permission.
		const want = "people may get"
		took, peak, err := timeAndMeasure(box, binary, *runs, func(program string) (time.Duration, error) {
			return timeReview(ctx, box, program, strings.NewReader(plan), want)
		})
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %.2f s | %d MB |\n", row.label, took.Seconds(), peak/1e6)
	}
	return nil
}
