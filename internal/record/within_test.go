package record

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

var acme = terraform.Org{Host: "github.com", Name: "acme", ID: 1}

// read returns the resources of some states. Each is written as its address, its type and its values.
func read(t *testing.T, states ...[]string) []terraform.Resource {
	t.Helper()
	all := terraform.States{Secrets: terraform.NewSecrets()}
	for _, state := range states {
		var entries []string
		for _, r := range state {
			parts := strings.SplitN(r, " ", 3)
			const entry = `{"address": %q, "mode": "managed", "type": %q, "values": {%s}}`
			entries = append(entries, fmt.Sprintf(entry, parts[0], parts[1], parts[2]))
		}
		text := `{"format_version": "1.0", "values": {"root_module": {"resources": [` + strings.Join(
			entries,
			",",
		) + `]}}}`
		if err := all.Read(strings.NewReader(text)); err != nil {
			t.Fatal(err)
		}
	}
	return all.Resources
}

func TestWithin(t *testing.T) {
	live := orgtest.Acme()
	custom := live.AddRole(rbac.Role{Name: "custom"}).ID
	predefined := live.Named("all_repo_admin").ID
	docs, api := live.Holder("team:docs").ID, live.AddRepository("api").ID
	ours := func(name string, id int) string {
		const values = `"role": "r", "user": "kim", "host": "github.com", "organization": %q, "organization_id": %d`
		return name + " ghroles_user_assignment " + fmt.Sprintf(values, name, id)
	}
	member := func(name string) string {
		return fmt.Sprintf(`in_%s github_membership "id": "%[1]s:kim", "username": "kim"`, name)
	}
	seat := func(team any) string {
		return fmt.Sprintf(`seat github_team_membership "team_id": "%v", "username": "kim"`, team)
	}
	grant := func(repository string) string {
		return fmt.Sprintf(`grant github_repository_collaborator "repository": %q, "username": "kim"`, repository)
	}
	role := func(id int64) string {
		return fmt.Sprintf(`role github_organization_role_user "role_id": %d, "login": "kim"`, id)
	}
	here, labs := ours("acme", 1), ours("labs", 2)
	tests := []struct {
		name      string
		states    [][]string
		hasOthers bool
		// want has the addresses, and "guess" for the note.
		want string
	}{
		{
			name:   "one organization has all, by address",
			states: [][]string{{seat(900), grant("x"), here}},
			want:   "acme grant seat",
		},
		{name: "another owner's repository", states: [][]string{{grant("labs/api"), seat("x")}}, want: "seat"},
		{name: "this owner's", states: [][]string{{labs, grant("ACME/x")}}, want: "grant"},
		{name: "a former name", states: [][]string{{member("old"), seat(docs)}}, want: "in_old seat"},
		{
			name:   "a former name, and no ids",
			states: [][]string{{member("old"), seat("x"), role(predefined)}},
			want:   "in_old role seat",
		},
		{
			name:   "a former name, and a deleted team",
			states: [][]string{{here, member("old"), seat(900)}},
			want:   "acme in_old seat",
		},
		{name: "another name beside this one", states: [][]string{{member("ACME"), member("labs")}}, want: "in_ACME"},
		{
			name:   "another name with ids of its own",
			states: [][]string{{here}, {member("labs"), seat(900)}},
			want:   "acme",
		},
		{name: "a name that is known to be another's", states: [][]string{{member("labs")}}, hasOthers: true},
		{
			name:   "a state that agrees",
			states: [][]string{{labs}, {here, seat(900), grant("x")}},
			want:   "acme grant seat",
		},
		{name: "another's state", states: [][]string{{labs, seat("docs"), grant("api")}, {here}}, want: "acme"},
		{name: "a team's id", states: [][]string{{labs, seat(docs)}}, want: "seat"},
		{name: "a custom role's id", states: [][]string{{labs, role(custom)}}, want: "role"},
		{name: "a pre-defined role's id", states: [][]string{{labs, here, role(predefined)}}, want: "acme"},
		{
			name: "the ids of what resources define, list or give to",
			states: [][]string{{
				labs,
				fmt.Sprintf(`a github_repository "name": "x", "repo_id": %d`, api),
				fmt.Sprintf(`b github_team "name": "x", "id": "%d"`, docs),
				fmt.Sprintf(`c github_organization_role "name": "x", "id": "%d"`, custom),
				fmt.Sprintf(`d github_team_members "team_id": "%d"`, docs),
				fmt.Sprintf(`e github_team_repository "repository": "x", "team_id": "%d"`, docs),
				`f github_organization_role "name": "x", "id": "900"`,
				`g github_team_repository "repository": "api", "team_id": "900"`,
			}},
			want: "a b c d e",
		},
		{
			name:   "names in a state of both",
			states: [][]string{{labs, here, seat("docs"), grant("api")}},
			want:   "acme grant seat guess",
		},
		{name: "names that are not here", states: [][]string{{labs, here, seat("api"), grant("docs")}}, want: "acme"},
		{name: "names in a state that shows nothing", states: [][]string{{labs}, {grant("api")}}, want: "grant guess"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			own, notes := Within(read(t, test.states...), acme, live.Organization, test.hasOthers)
			var got []string
			for _, r := range own {
				got = append(got, r.Address)
			}
			if len(notes) > 0 {
				got = append(got, "guess")
			}
			orgtest.Want(t, got, strings.Fields(test.want)...)
		})
	}
	all := read(t, []string{member("Labs"), member("acme"), member("labs"), here, seat("docs")})
	orgtest.Want(t, MembershipOrganizations(all), "acme", "labs")
}
