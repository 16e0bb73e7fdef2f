package terraform_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/terraform"
)

func named(name string) terraform.Ref { return terraform.Ref{Name: name} }

func TestGrantsOnARepository(t *testing.T) {
	unknown := terraform.Ref{Unknown: true}
	to := func(kind org.HolderKind, holder, role terraform.Ref) terraform.RepositoryGrant {
		return terraform.RepositoryGrant{Holder: terraform.Holder{Kind: kind, Ref: holder}, Role: role}
	}
	for _, test := range []struct {
		name, resourceType, values string
		want                       terraform.RepositoryGrants
	}{
		{
			name:         "a team gets pull by default, and a number is its id",
			resourceType: "github_team_repository",
			values:       `"after":{"repository":"api","team_id":"7"}`,
			want: terraform.RepositoryGrants{
				Repository: named("api"),
				Grants:     []terraform.RepositoryGrant{to(org.Team, terraform.Ref{ID: 7}, named("pull"))},
			},
		},
		{
			name:         "a collaborator gets push by default, and a number is their login",
			resourceType: "github_repository_collaborator",
			values:       `"after":{"repository":"acme/api","username":"7"}`,
			want: terraform.RepositoryGrants{
				Repository: named("api"),
				Owner:      "acme",
				Grants:     []terraform.RepositoryGrant{to(org.User, named("7"), named("push"))},
			},
		},
		{
			name:         "an unknown permission is not the default",
			resourceType: "github_team_repository",
			values:       `"after":{"team_id":"docs"},"after_unknown":{"repository":true,"permission":true}`,
			want: terraform.RepositoryGrants{
				Repository: unknown,
				Grants:     []terraform.RepositoryGrant{to(org.Team, named("docs"), unknown)},
			},
		},
		{
			name:         "a list has teams, users and the teams that it ignores",
			resourceType: "github_repository_collaborators",
			values: `"after":{"repository":"api","team":[{"team_id":"docs"}],` +
				`"user":[{"username":"sam","permission":"admin"}],"ignore_team":[{"team_id":"sre"}]}`,
			want: terraform.RepositoryGrants{
				Repository: named("api"),
				Grants: []terraform.RepositoryGrant{
					to(org.Team, named("docs"), named("push")),
					to(org.User, named("sam"), named("admin")),
				},
				Exclusive:    true,
				IgnoredTeams: []terraform.Ref{named("sre")},
			},
		},
		{
			name:         "an unknown number of blocks may give anybody anything",
			resourceType: "github_repository_collaborators",
			values:       `"after":{"repository":"api"},"after_unknown":{"user":true,"ignore_team":true}`,
			want: terraform.RepositoryGrants{
				Repository:   named("api"),
				Grants:       []terraform.RepositoryGrant{to(org.User, unknown, unknown)},
				Exclusive:    true,
				IgnoredTeams: []terraform.Ref{unknown},
			},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			changes := changesIn(t, planWith(test.resourceType, `"actions":["create"],`+test.values))
			if got := *changes.RepositoryGrants[0].After; !reflect.DeepEqual(got, test.want) {
				t.Errorf("got  %+v\nwant %+v", got, test.want)
			}
		})
	}
}

func TestOnlySoManyNewRepositoriesAreKept(t *testing.T) {
	const kept = 2000
	change := func(n int, body string) string {
		const format = `{"address":"github_repository.r%d","mode":"managed","type":"github_repository","change":{%s}}`
		return fmt.Sprintf(format, n, body)
	}
	var entries []string
	for n := range kept + 5 {
		entries = append(entries, change(n, fmt.Sprintf(`"actions":["create"],"after":{"name":"r%d"}`, n)))
	}
	entries = append(entries, change(-1, `"actions":["delete"],"before":{"name":"old"}`))
	plan := `{"format_version":"1.2","resource_changes":[` + strings.Join(entries, ",") + "]}"

	repositories := changesIn(t, plan).Repositories
	if len(repositories) != kept+1 || !repositories[kept].Deletes {
		t.Errorf("%d repositories are kept, and the last is %+v", len(repositories), repositories[len(repositories)-1])
	}
}
