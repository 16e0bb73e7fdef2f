package cli_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/review/word"
)

func TestInviteesOfManyTeamsAreFoundTheCheaperWay(t *testing.T) {
	t.Parallel()
	const teams = 60
	plan := planCreating("organization_security_manager", `"after":{"team_slug":"docs"}`)
	for _, test := range []struct {
		name, refused string
		// elsewhere is how many people are invited to a team that gains nothing.
		elsewhere   int
		maxRequests int
	}{
		{name: "few invitations", elsewhere: 1, maxRequests: 35},
		{name: "more invitations than teams", elsewhere: 3 * teams, maxRequests: 35 + teams},
		{name: "the organization's list is refused", refused: "/acme/invitations", maxRequests: 35 + teams},
		{name: "an invitation's teams are refused", refused: "/invitations/.*/teams", maxRequests: 35 + teams},
	} {
		t.Run(test.name, func(t *testing.T) {
			g := NewGitHub(t)
			for i := range teams {
				g.Org.AddChildTeam("docs", fmt.Sprint("docs", i))
			}
			g.Org.InviteToTeam("docs7", "newt")
			for i := range test.elsewhere {
				g.Org.InviteToTeam("platform", fmt.Sprint("other", i))
			}
			if test.refused != "" {
				g.Inject(fakegithub.Fault{Match: test.refused, Status: 404, Times: fakegithub.Always})
			}
			result := run(t, g, plan, "review", "-", "--organization=acme", "--format=json")
			report := decode[word.Report](t, result.want(0))
			WantSet(t, "who gains", report.Organizations[0].Findings[0].Logins, "dan", "newt")
			if result.requests > test.maxRequests {
				t.Errorf("%d requests", result.requests)
			}
		})
	}
}
