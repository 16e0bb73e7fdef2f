package terraform_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/terraform"
)

// joinPlan has a new team, and a membership whose unknown team_id refers to the given things.
func joinPlan(references string) string {
	return `{"format_version":"1.2","resource_changes":[
	{"address":"github_team.new[\"a.b\"]","type":"github_team",
	 "change":{"actions":["create"],"after":{"name":"New"},"after_unknown":{"id":true,"slug":true}}},
	{"address":"module.m[0].github_team_membership.a","type":"github_team_membership",
	 "change":{"actions":["create"],"after":{"username":"sam"},"after_unknown":{"team_id":true}}}],
	"configuration":{"root_module":{"module_calls":{"m":{"expressions":{"team":{"references":[` + references + `]}},
	"module":{"resources":[{"address":"github_team_membership.a","type":"github_team_membership",
	 "expressions":{"team_id":{"references":["var.team"]}}}]}}}}}}`
}

func TestWithoutTheSourceOnlyOneAttributeIsFollowed(t *testing.T) {
	const id = `"github_team.new[\"a.b\"].id","github_team.new[\"a.b\"]","github_team.new"`
	for _, c := range []struct {
		name, references string
		want             terraform.Ref
	}{
		{name: "one id", references: id, want: terraform.Ref{Planned: `github_team.new["a.b"]`}},
		{name: "an id and a variable", references: id + `,"var.other"`, want: terraform.Ref{Unknown: true}},
		{name: "a whole block", references: `"github_team.new"`, want: terraform.Ref{Unknown: true}},
		{name: "a local", references: `"local.team"`, want: terraform.Ref{Unknown: true}},
		{name: "a known attribute", references: strings.Replace(id, ".id", ".name", 1), want: terraform.Ref{Unknown: true}},
	} {
		text := joinPlan(c.references)
		change := changesIn(t, text).TeamMembers[0]
		followed := readPlan(t, text).FollowedReferences
		if change.After.Team != c.want || followed == c.want.Unknown || (change.Obstacle != nil) != c.want.Unknown {
			t.Errorf("%s: %+v, followed %t, %+v", c.name, change.After.Team, followed, change.Obstacle)
		}
	}
}

func TestTheOrganizationOfTheOfficialProvider(t *testing.T) {
	const (
		beta     = `{"constant_value":"beta"}`
		local    = `{"references":["local.owner"]}`
		variable = `{"references":["var.owner"]}`
		secret   = `{"references":["var.secret"]}`
	)
	for _, c := range []struct {
		name, owner, otherOwner, option, environment, want string
	}{
		{name: "a constant", owner: beta, want: "beta"},
		{name: "the environment beats it", owner: beta, environment: "acme", want: "acme"},
		{name: "the option does not", owner: beta, option: "acme", want: "beta"},
		{name: "a variable", owner: variable, want: "gamma"},
		{name: "a local", owner: local, want: "cannot be evaluated"},
		{name: "the only owner can be supplied", owner: local, option: "acme", want: "acme"},
		{name: "one of two cannot", owner: local, otherOwner: beta, option: "acme", want: "cannot be evaluated"},
		{name: "a sensitive one is not shown", owner: secret, option: "acme", want: "is sensitive"},
		{name: "unless it is supplied", owner: secret, option: "hush", want: "hush"},
	} {
		const format = `{"format_version":"1.2","variables":{"owner":{"value":"gamma"},"secret":{"value":"hush"}},
		"resource_changes":[{"address":"github_membership.a","type":"github_membership",
		 "change":{"actions":["create"],"after":{"username":"sam"}}}],
		"configuration":{"provider_config":{"github":{"name":"github","expressions":{"owner":%s}},
		 "github.b":{"name":"github","expressions":{"owner":%s}}},
		"root_module":{"variables":{"secret":{"sensitive":true}},
		 "resources":[{"address":"github_membership.a","type":"github_membership","provider_config_key":"github"}]}}}`
		plan := readPlan(t, fmt.Sprintf(format, c.owner, cmp.Or(c.otherOwner, c.owner)))
		placement, err := plan.Place(
			terraform.Surroundings{Option: c.option, Owner: c.environment, HostOf: surroundings.HostOf},
		)
		got := fmt.Sprint(err)
		if err == nil {
			got = placement.Targets[0].Name
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestTheActorsOfEachKindOfProtection(t *testing.T) {
	for _, c := range []struct{ kind, after, unknown, want string }{
		{
			kind:  "organization_ruleset",
			after: `"bypass_actors":[{"actor_id":3,"actor_type":"Team"},{"actor_id":1,"actor_type":"OrganizationAdmin"}]`,
			want:  "team 3, owners 0",
		},
		{kind: "repository_ruleset", unknown: `"bypass_actors":true`, want: "other unknown 0"},
		{
			kind: "branch_protection",
			after: `"force_push_bypassers":["/kim","T_1"],` +
				`"required_pull_request_reviews":[{"pull_request_bypassers":["a/ops"]}]`,
			want: "user kim 0, node T_1 0, team ops 0",
		},
		{
			kind:  "branch_protection_v3",
			after: `"required_pull_request_reviews":[{"bypass_pull_request_allowances":[{"teams":["ops"],"apps":["bot"]}]}]`,
			want:  "team ops 0, app bot 0",
		},
	} {
		change := fmt.Sprintf(`"actions":["create"],"after":{%s},"after_unknown":{%s}`, c.after, c.unknown)
		var actors []string
		for _, b := range changesIn(t, planWith("github_"+c.kind, change)).Protections[0].After.Bypasses {
			name := b.Actor.Name
			if b.Actor.Unknown {
				name = "unknown"
			}
			actors = append(actors, strings.Join(strings.Fields(fmt.Sprint(b.Kind, " ", name, " ", b.Actor.ID)), " "))
		}
		orgtest.Want(t, []string{strings.Join(actors, ", ")}, c.want)
	}
}
