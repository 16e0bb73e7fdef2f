package review

import (
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func TestInvitationsAreReadOfTeamsThatGain(t *testing.T) {
	for _, test := range []Scenario{
		{
			Name:    "a grant reaches the teams below",
			Arrange: func(p *Plan) { Add(p, "a", Create(p.Grants("all_repo_admin", "team:platform"))) },
			Want:    []string{"platform", "sre"},
		},
		{
			Name: "a role comes to allow more",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				p.Grant("release", "team:docs")
				Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Write)))
			},
			Want: []string{"docs"},
		},
		{
			Name: "only a move below a role gains",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:platform")
				Add(p, "a", Update(p.Team("docs", ""), p.Team("docs", "sre")))
				Add(p, "b", Create(Member(Named("security"), "sam")))
			},
			Want: []string{"docs"},
		},
		{
			Name:    "a move below a team without roles",
			Arrange: func(p *Plan) { Add(p, "a", Update(p.Team("docs", ""), p.Team("docs", "sre"))) },
		},
	} {
		t.Run(test.Name, func(t *testing.T) {
			p := Acme()
			test.Arrange(p)
			f := p.Forecast()
			var teams []string
			for _, part := range invitationNeeds(f, org.Compare(f.Before, f.After)) {
				team, _ := p.Account(org.AccountKey{Kind: org.Team, ID: part.ID})
				teams = append(teams, team.Name)
			}
			slices.Sort(teams)
			orgtest.Want(t, slices.Compact(teams), test.Want...)
		})
	}
}
