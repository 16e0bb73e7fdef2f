package compare_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/cli/review/compare"
	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/rbac"
)

func outlineRepositories(d compare.OnRepositories) (lines []string) {
	for _, c := range d.Changes {
		for _, person := range c.People {
			lines = append(
				lines,
				fmt.Sprintf("%s on %d: %s>%s", person.Name, len(c.Repositories), c.Before.Base, c.After.Base),
			)
		}
	}
	for _, g := range d.Gains {
		cause := "role"
		if g.Grant != nil {
			cause = g.Grant.Address
		} else if g.Effect != nil {
			cause = g.Effect.Address
		}
		lines = append(lines, fmt.Sprintf("%s gains %s by %s, net %t", g.Person.Name, g.Source.Name, cause, g.IsNet))
	}
	for _, k := range d.Kept {
		lines = append(lines, fmt.Sprintf("%s keeps %s through %s", k.User.Name, k.Gone.Name, k.Through[0].Name))
	}
	return lines
}

func TestAccessOnSingleRepositories(t *testing.T) {
	for _, s := range []Scenario{
		{
			Name:    "a join gives the highest of the team and those above",
			Arrange: func(p *Plan) { Add(p, "m", Create(Member(Named("sre"), "sam"))) },
			Want: []string{
				"sam on 1: none>admin", "sam on 2: none>write", "sam gains admin by m, net true", "sam gains write by m, net true",
			},
		},
		{
			Name: "what somebody has everywhere is no gain",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "user:sam")
				Add(p, "m", Create(Member(Named("platform"), "sam", "olga")))
			},
		},
		{
			Name:    "a move loses what was inherited",
			Arrange: func(p *Plan) { Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", ""))) },
			Want:    []string{"lee on 2: write>none", "lee keeps write through admin"},
		},
		{
			Name: "a removal that an all-repository role makes idle",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:platform")
				Add(p, "g", Delete(On("api", "team:sre=admin")))
			},
			Want: []string{"lee keeps admin through all_repo_admin"},
		},
		{
			Name: "a lowered grant is not why a newcomer gains",
			Arrange: func(p *Plan) {
				p.GrantOn("wiki", "admin", "team:docs")
				Add(p, "g", Update(On("wiki", "team:docs=admin"), On("wiki", "team:docs=push")))
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{"dan on 1: admin>write", "sam on 1: none>write", "sam gains write by m, net true"},
		},
		{
			Name: "a place that no state had pays for nothing",
			Arrange: func(p *Plan) {
				p.GrantOn("wiki", "admin", "team:docs", "team:security")
				Add(p, "l", Create(Members(Named("docs"))))
				Add(p, "m", Create(Member(Named("security"), "dan")))
			},
			Want: []string{"dan gains admin by m, net false", "dan keeps admin through admin"},
		},
		{
			Name: "a custom role is widened",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "helper", Base: rbac.Read})
				p.GrantOn("wiki", "helper", "user:sam")
				Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Write)))
			},
			Want: []string{"sam on 1: read>write", "sam gains helper by role, net true"},
		},
		{
			Name: "a destroyed repository has no entry",
			Arrange: func(p *Plan) {
				Add(p, "r", Delete(Repository("api")))
				Add(p, "g", Delete(On("api", "team:sre=admin")))
			},
		},
	} {
		t.Run(s.Name, func(t *testing.T) {
			p := Acme()
			for _, name := range []string{"api", "site", "web"} {
				p.GrantOn(name, "write", "team:platform")
			}
			p.GrantOn("api", "admin", "team:sre")
			s.Arrange(p)
			orgtest.Want(t, outlineRepositories(compare.Of(p.Forecast()).OnRepositories), s.Want...)
		})
	}
}
