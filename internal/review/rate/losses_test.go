package rate_test

import (
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

func TestOnlyLossesBeyondTheLimitAreAFinding(t *testing.T) {
	p := Acme()
	p.Grant("all_repo_write", "team:platform", "team:docs", "user:dan")
	// dan keeps the access, and ana only gains.
	Add(p, "a", Delete(p.Grants("all_repo_write", "team:platform", "team:docs")))
	Add(p, "b", Create(p.Grants("all_repo_read", "team:security")))
	f := p.Forecast()
	if found := rate.Losses(f, compare.Of(f), 2); len(found) > 0 {
		t.Errorf("at the limit: %+v", found)
	}
	found := rate.Losses(f, compare.Of(f), 1)
	if len(found) != 1 || found[0].Kind != rate.Loss || found[0].Risk() != rbac.High {
		t.Fatalf("beyond the limit: %+v", found)
	}
	orgtest.Want(t, namesOf(found[0].People), "kim", "lee")
}

func TestLeavingTheOrganizationIsALoss(t *testing.T) {
	p := Acme()
	// The base permission is none, and sam is in no team.
	Add(p, "github_membership.sam", Delete(User("sam")))
	f := p.Forecast()
	found := rate.Losses(f, compare.Of(f), 0)
	if len(found) != 1 {
		t.Fatalf("the findings are %+v", found)
	}
	orgtest.Want(t, namesOf(found[0].People), "sam")
}

func TestLeavingATeamWhoseRepositoriesAreWithheldIsALoss(t *testing.T) {
	for knowledge, want := range map[org.Knowledge]int{org.Known: 0, org.Hidden: 1} {
		p := Acme()
		p.Mark(org.RepositoriesOf(p.Team("docs", "").ID), knowledge)
		Add(p, "m", Delete(Member(Named("docs"), "dan")))
		f := p.Forecast()
		if found := rate.Losses(f, compare.Of(f), 0); len(found) != want {
			t.Errorf("with knowledge %v, the findings are %+v", knowledge, found)
		}
	}
}

func TestLoweringABasePermissionThatOnlyThePlanShowsIsALoss(t *testing.T) {
	p := Acme()
	p.SetBase("")
	p.Mark(org.BasePermission, org.Hidden)
	Add(p, "s", Update(terraform.Settings{Base: rbac.Admin}, terraform.Settings{Base: rbac.Write}))
	f := p.Forecast()
	d := compare.Of(f)
	if gains, losses := rate.Findings(f, d), rate.Losses(f, d, 0); len(gains) != 0 || len(losses) != 1 {
		t.Errorf("the findings are %+v and %+v", gains, losses)
	}
}

// outlineLosers gives the login of each person who counts toward the limit.
func outlineLosers(p *Plan) (logins []string) {
	f := p.Forecast()
	for _, finding := range rate.Losses(f, compare.Of(f), 0) {
		logins = append(logins, namesOf(finding.People)...)
	}
	return logins
}

func TestWhoLosesWhereTheRepositoriesOfTeamsAreWithheld(t *testing.T) {
	outlineWithheld := func(p *Plan) []string {
		for _, team := range p.Teams() {
			p.Mark(org.RepositoriesOf(team.ID), org.Hidden)
		}
		return outlineLosers(p)
	}
	Check(t, outlineWithheld, []Scenario{
		{
			Name:    "the people of a team that leaves its parent",
			Arrange: func(p *Plan) { Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", ""))) },
			Want:    []string{"lee"},
		},
		{
			Name:    "the people of a deleted team",
			Arrange: func(p *Plan) { Add(p, "t", Delete(p.Team("docs", ""))) },
			Want:    []string{"dan"},
		},
		{
			Name:    "nobody when a team gets its first parent",
			Arrange: func(p *Plan) { Add(p, "t", Update(p.Team("docs", ""), p.Team("docs", "platform"))) },
		},
		{
			Name:    "nobody when somebody joins",
			Arrange: func(p *Plan) { Add(p, "m", Create(Member(Named("docs"), "sam"))) },
		},
	})
}

func TestWhoLosesOnSingleRepositories(t *testing.T) {
	// editsHelper changes the level of a repository role whose holders have been searched for.
	editsHelper := func(from, to rbac.BaseRole) func(*Plan) {
		return func(p *Plan) {
			role := p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "helper", Base: from})
			p.Mark(org.AllCollaborators, org.Known)
			p.GrantOn("api", "helper", "team:docs", "user:sam")
			Add(p, "r", Update(WithBase(role, from), WithBase(role, to)))
		}
	}
	Check(t, outlineLosers, []Scenario{
		{
			Name: "those whom a removed grant leaves with less",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "write", "team:platform", "user:kim")
				Add(p, "g", Delete(On("api", "team:platform=push")))
			},
			Want: []string{"lee"},
		},
		{
			Name:    "the holders of a role that shrinks",
			Arrange: editsHelper(rbac.Write, rbac.Read),
			Want:    []string{"dan", "sam"},
		},
		{Name: "nobody when a role widens", Arrange: editsHelper(rbac.Read, rbac.Write)},
	})
}
