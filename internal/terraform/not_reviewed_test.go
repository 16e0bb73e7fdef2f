package terraform_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/terraform"
)

func TestWhatIsListedAsNotReviewed(t *testing.T) {
	const (
		private    = `{"visibility":"private"}`
		forks      = `{"members_can_fork_private_repositories":true}`
		active     = `{"enforcement":"active"}`
		oneReview  = `{"required_pull_request_reviews":[{"required_approving_review_count":1}]}`
		twoReviews = `{"required_pull_request_reviews":[{"required_approving_review_count":2}]}`
	)
	for _, c := range []struct {
		name, kind, action, before, after, more string
		listed                                  bool
	}{
		{
			name: "a new deploy key",
			kind: "repository_deploy_key", action: "create",
			after:  `{}`,
			listed: true,
		},
		{
			name: "an unchanged one",
			kind: "repository_deploy_key", action: "no-op",
			before: `{}`,
			after:  `{}`,
		},
		{
			name: "an imported one",
			kind: "repository_deploy_key", action: "no-op",
			before: `{}`,
			after:  `{}`,
			more:   `,"importing":{"id":"1:app"}`,
			listed: true,
		},
		{
			name: "a type of a later release",
			kind: "enterprise_team_membership", action: "create",
			after:  `{}`,
			listed: true,
		},
		{
			name: "a type that is not listed as harmless",
			kind: "repository_webhook", action: "update",
			before: `{}`,
			after:  `{}`,
			listed: true,
		},
		{
			name: "a type that gives no access",
			kind: "issue_label", action: "create",
			after: `{}`,
		},
		{
			name: "an attribute of a later release",
			kind: "team", action: "update",
			before: `{"name":"a"}`,
			after:  `{"name":"a","owners":["kim"]}`,
			listed: true,
		},
		{
			name: "a team's description",
			kind: "team", action: "update",
			before: `{"name":"a"}`,
			after:  `{"name":"a","description":"x"}`,
		},
		{
			name: "a new repository",
			kind: "repository", action: "create",
			after: `{}`,
			more:  `,"after_unknown":{"visibility":true}`,
		},
		{
			name: "a copy of a template",
			kind: "repository", action: "create",
			after:  `{"template":[{"repository":"secret"}]}`,
			listed: true,
		},
		{
			name: "a repository's description",
			kind: "repository", action: "update",
			before: private,
			after:  `{"visibility":"private","description":"x"}`,
		},
		{
			name: "a repository made public",
			kind: "repository", action: "update",
			before: private,
			after:  `{"visibility":"public"}`,
			listed: true,
		},
		{
			name: "the same through private",
			kind: "repository", action: "update",
			before: `{"private":true}`,
			after:  `{"private":false}`,
			listed: true,
		},
		{
			name: "a visibility that is unknown",
			kind: "repository", action: "update",
			before: `{}`,
			after:  `{}`,
			more:   `,"after_unknown":{"visibility":true}`,
			listed: true,
		},
		{
			name: "a repository that is forgotten",
			kind: "repository", action: "forget",
			before: private,
		},
		{
			name: "members may fork",
			kind: "organization_settings", action: "update",
			before: `{}`,
			after:  forks,
			listed: true,
		},
		{
			name: "first settings that let members fork",
			kind: "organization_settings", action: "create",
			after:  forks,
			listed: true,
		},
		{
			name: "the billing address",
			kind: "organization_settings", action: "update",
			before: `{}`,
			after:  `{"billing_email":"x"}`,
		},
		{
			name: "settings that are destroyed",
			kind: "organization_settings", action: "delete",
			before: forks,
		},
		{
			name: "a new ruleset",
			kind: "organization_ruleset", action: "create",
			after: active,
		},
		{
			name: "a bypass actor, which is reviewed",
			kind: "organization_ruleset", action: "update",
			before: active,
			after:  `{"enforcement":"active","bypass_actors":[{"actor_id":3}]}`,
		},
		{
			name: "a ruleset is turned off",
			kind: "organization_ruleset", action: "update",
			before: active,
			after:  `{"enforcement":"disabled"}`,
			listed: true,
		},
		{
			name: "a ruleset is destroyed",
			kind: "organization_ruleset", action: "delete",
			before: active,
			listed: true,
		},
		{
			name: "a ruleset excludes a repository",
			kind: "organization_ruleset", action: "update",
			before: `{}`,
			after:  `{"conditions":[{"repository_name":[{"exclude":["prod"]}]}]}`,
			listed: true,
		},
		{
			name: "a ruleset includes one more",
			kind: "organization_ruleset", action: "update",
			before: `{}`,
			after:  `{"conditions":[{"repository_name":[{"include":["prod"]}]}]}`,
		},
		{
			name: "a rule is dropped",
			kind: "repository_ruleset", action: "update",
			before: `{"rules":[{"deletion":true}]}`,
			after:  `{"rules":[{"deletion":false}]}`,
			listed: true,
		},
		{
			name: "two blocks swap a value",
			kind: "repository_ruleset", action: "update",
			before: `{"x":[{"a":1,"b":2},{"a":3,"b":4}]}`,
			after:  `{"x":[{"a":1,"b":4},{"a":3,"b":2}]}`,
			listed: true,
		},
		{
			name: "a new branch protection",
			kind: "branch_protection", action: "create",
			after: oneReview,
		},
		{
			name: "admins are exempted",
			kind: "branch_protection", action: "update",
			before: `{"enforce_admins":true}`,
			after:  `{"enforce_admins":false}`,
			listed: true,
		},
		{
			name: "more reviews are needed",
			kind: "branch_protection", action: "update",
			before: oneReview,
			after:  twoReviews,
		},
		{
			name: "fewer reviews are needed",
			kind: "branch_protection", action: "update",
			before: twoReviews,
			after:  oneReview,
			listed: true,
		},
		{
			name: "a user's name passes to a team",
			kind: "branch_protection_v3", action: "update",
			before: `{"restrictions":[{"users":["ops"]}]}`,
			after:  `{"restrictions":[{"teams":["ops"]}]}`,
			listed: true,
		},
	} {
		before := cmp.Or(c.before, "null")
		after := cmp.Or(c.after, "null")
		change := fmt.Sprintf(`"actions":[%q],"before":%s,"after":%s%s`, c.action, before, after, c.more)
		if got := readPlan(t, planWith("github_"+c.kind, change)).NotReviewed; (len(got) == 1) != c.listed {
			t.Errorf("%s: listed %+v, want %t", c.name, got, c.listed)
		}
	}
}

// Their attributes share names with ours, and have other shapes.
func TestAStateSaysWhoseGrantsOnARepositoryItManages(t *testing.T) {
	const values = `{"repository":"acme/app","team":[{"team_id":"3","permission":"push"}],"user":[{"username":"jo"}]}`
	const resource = `"mode":"managed","type":"github_repository_collaborators"`
	want := []terraform.Holder{{Kind: "team", Ref: terraform.Ref{ID: 3}}, {Kind: "user", Ref: terraform.Ref{Name: "jo"}}}
	for _, state := range []string{
		`{"format_version":"1.0","values":{"root_module":{"resources":[{` + resource + `,"values":` + values + `}]}}}`,
		`{"version":4,"lineage":"l","resources":[{` + resource + `,"instances":[{"attributes":` + values + `}]}]}`,
	} {
		resources, err := terraform.ReadState(strings.NewReader(state), terraform.NewSecrets())
		if err != nil || len(resources) != 1 || !slices.Equal(resources[0].RepositoryHolders, want) {
			t.Fatalf("%+v, %v", resources, err)
		}
		if name, found := resources[0].RepositoryIn("ACME"); name != "app" || !found {
			t.Errorf("in its own organization the repository is %q, %t", name, found)
		}
		if _, found := resources[0].RepositoryIn("other"); found {
			t.Error("the repository was found in another organization")
		}
	}
}
