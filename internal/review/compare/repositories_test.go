package compare_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/terraform"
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
			Name:    "one level on several repositories is one gain",
			Arrange: func(p *Plan) { Add(p, "m", Create(Member(Named("platform"), "sam"))) },
			Want:    []string{"sam on 3: none>write", "sam gains write by m, net true"},
		},
		{
			Name: "the same result from other grants is the same change",
			Arrange: func(p *Plan) {
				p.GrantOn("wiki", "admin", "team:sre")
				p.GrantOn("site", "admin", "team:sre")
				p.GrantOn("web", "admin", "team:sre")
				Add(p, "m", Create(Member(Named("sre"), "sam")))
			},
			Want: []string{"sam on 4: none>admin", "sam gains admin by m, net true"},
		},
		{
			Name: "a grant that adds nothing is no cause beside one that does",
			Arrange: func(p *Plan) {
				p.GrantOn("wiki", "write", "user:sam")
				p.GrantOn("wiki", "admin", "team:docs")
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{"sam on 1: write>admin", "sam gains admin by m, net true"},
		},
		{
			Name:    "a replaced repository starts without its grants",
			Arrange: func(p *Plan) { Add(p, "r", Replace(Repository("web"), Repository("web"))) },
			Want:    []string{"kim on 1: write>none", "lee on 1: write>none"},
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

func outlineOnRepositories(p *Plan) []string {
	return outlineRepositories(compare.Of(p.Forecast()).OnRepositories)
}

// outlineGains leaves out the changes and what is kept.
func outlineGains(p *Plan) []string {
	return outlineRepositories(compare.OnRepositories{Gains: compare.Of(p.Forecast()).OnRepositories.Gains})
}

// In each scenario lee has admin on api, loses it, and gets it again by joining security.
func TestOnlyRecordedAccessPaysForAGainOnARepository(t *testing.T) {
	outlineJoin := func(p *Plan) []string {
		p.GrantOn("api", "admin", "team:security")
		Add(p, "m", Create(Member(Named("security"), "lee")))
		return outlineGains(p)
	}
	unpaid := []string{"lee gains admin by m, net false"}
	Check(t, outlineJoin, []Scenario{
		{
			Name: "a recorded grant pays",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "admin", "user:lee")
				Add(p, "g", Delete(On("api", "user:lee=admin")))
			},
		},
		{
			Name: "a grant made by hand does not",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "admin", "user:lee")
				listed := OnlyOn("api", "team:security=admin")
				Add(p, "g", Drifted(listed, Update(OnlyOn("api", "team:security=admin", "user:lee=admin"), listed)))
			},
			Want: unpaid,
		},
		{
			Name: "nor does a grant that was raised by hand",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "admin", "user:lee")
				recorded := On("api", "user:lee=triage")
				Add(p, "g", Drifted(recorded, Update(On("api", "user:lee=admin"), recorded)))
			},
			Want: unpaid,
		},
		{
			Name: "a recorded organization role pays",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "user:lee")
				Add(p, "a", Delete(p.Grants("all_repo_admin", "user:lee")))
			},
		},
		{
			Name: "an organization role that was given by hand does not",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "user:lee")
				none := p.Exclusive("all_repo_admin")
				Add(p, "a", Drifted(none, Update(p.Exclusive("all_repo_admin", "user:lee"), none)))
			},
			Want: unpaid,
		},
		{
			Name: "a role's recorded level pays",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "ops", Base: rbac.Admin})
				p.Grant("ops", "user:lee")
				Add(p, "r", Update(WithBase(role, rbac.Admin), WithBase(role, rbac.Read)))
			},
		},
		{
			Name: "a role that was widened by hand does not",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "ops", Base: rbac.Admin})
				p.Grant("ops", "user:lee")
				recorded := WithBase(role, rbac.Read)
				Add(p, "r", Drifted(recorded, Update(WithBase(role, rbac.Admin), recorded)))
			},
			Want: unpaid,
		},
		{
			Name: "a recorded parent pays",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "admin", "team:platform")
				Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", "")))
			},
		},
		{
			Name: "a parent that was set by hand does not",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "admin", "team:platform")
				top := p.Team("sre", "")
				Add(p, "t", Drifted(top, Update(p.Team("sre", "platform"), top)))
			},
			Want: unpaid,
		},
		{
			Name: "recorded ownership pays",
			Arrange: func(p *Plan) {
				p.AddOwner(p.Person("lee"))
				Add(p, "o", Update(Owner("lee"), User("lee")))
			},
		},
		{
			Name: "ownership that was given by hand does not",
			Arrange: func(p *Plan) {
				p.AddOwner(p.Person("lee"))
				Add(p, "o", Drifted(User("lee"), Update(Owner("lee"), User("lee"))))
			},
			Want: unpaid,
		},
		{
			Name: "a recorded base permission pays",
			Arrange: func(p *Plan) {
				p.SetBase(rbac.Admin)
				Add(p, "s", Update(terraform.Settings{Base: rbac.Admin}, terraform.Settings{Base: rbac.Read}))
			},
		},
		{
			Name: "a base permission that was raised by hand does not",
			Arrange: func(p *Plan) {
				p.SetBase(rbac.Admin)
				recorded := terraform.Settings{Base: rbac.Read}
				Add(p, "s", Drifted(recorded, Update(terraform.Settings{Base: rbac.Admin}, recorded)))
			},
			Want: unpaid,
		},
	})
}

func TestAnEntryOfATeamsListMayOnlyRepeatAGrantAboveIt(t *testing.T) {
	// lee leaves sre and stays in docs. Only the lists of the two teams say what they have on web.
	leavesSRE := func(levelOfDocs string) func(*Plan) {
		return func(p *Plan) {
			web := orgtest.Repositories("web")[0]
			p.PutRepository(web)
			for slug, level := range map[string]string{"sre": "write", "docs": levelOfDocs} {
				team := p.Holder("team:" + slug)
				entry := org.RepositoryGrant{
					Account:      team,
					RepositoryID: web.ID,
					Role:         level,
					Base:         rbac.BaseRole(level),
				}
				p.SetRepositoriesOf(team.ID, []org.RepositoryGrant{entry})
			}
			p.PutTeam(p.Holder("team:docs"), p.Holder("team:platform").ID)
			p.SetTeamRole(p.Holder("team:docs").ID, p.Person("lee"), org.Member)
			Add(p, "m", Delete(Member(Named("sre"), "lee")))
		}
	}
	Check(t, outlineOnRepositories, []Scenario{
		{Name: "the same level through a sibling is not said to be another grant", Arrange: leavesSRE("write")},
		{
			Name:    "a higher level is another grant",
			Arrange: leavesSRE("admin"),
			Want:    []string{"lee keeps write through admin"},
		},
	})
}
