package rate_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

func TestRisksOnSingleRepositories(t *testing.T) {
	give := func(repository, grant string) func(*Plan) {
		return func(p *Plan) { Add(p, "g", Create(On(repository, grant))) }
	}
	samJoinsSecurity := func(more func(*Plan)) func(*Plan) {
		return func(p *Plan) {
			more(p)
			Add(p, "m", Create(Member(Named("security"), "sam")))
		}
	}
	giveOnNew := func(grant string) func(*Plan) {
		return func(p *Plan) {
			p.Mark(org.LookupRepository("web"), org.Known)
			Add(p, "r", Create(Repository("web")))
			give("web", grant)(p)
		}
	}
	for _, s := range []Scenario{
		{Name: "admin", Arrange: give("api", "team:docs=admin"), Want: []string{"high repository docs [api] [dan]"}},
		{Name: "maintain", Arrange: give("api", "team:docs=maintain"), Want: []string{"medium repository docs [api] [dan]"}},
		{Name: "write", Arrange: give("api", "user:sam=push"), Want: []string{"low repository sam [api] [sam]"}},
		{Name: "a custom role", Arrange: give("api", "user:sam=breaker"), Want: []string{"high repository sam [api] [sam]"}},
		{Name: "a role that does not exist", Arrange: give("api", "user:sam=typo"), Want: []string{"high repository sam [api] [sam]"}},
		{Name: "an outsider reads", Arrange: give("api", "user:jo=triage"), Want: []string{"low repository jo [api] [jo]"}},
		{Name: "an outsider writes", Arrange: give("api", "user:jo=push"), Want: []string{"medium repository jo [api] [jo]"}},
		{Name: "a grant outlasts ownership", Arrange: give("api", "user:olga=maintain"), Want: []string{"medium repository olga [api] []"}},
		{Name: "members on a new repository", Arrange: giveOnNew("team:docs=admin"), Want: []string{"low repository docs [web] [dan]"}},
		{Name: "an outsider on a new repository", Arrange: giveOnNew("user:jo=admin"), Want: []string{"high repository jo [web] [jo]"}},
		{Name: "an unknown permission", Arrange: give("api", "team:docs=?"), Want: []string{"high unknown docs [api] [dan]"}},
		{Name: "an unknown user may be outside", Arrange: give("api", "user:?=push"), Want: []string{"medium unknown  [api] []"}},
		{Name: "a grant made by hand", Arrange: give("api", "team:security=admin"), Want: []string{"high adopted security [api] []"}},
		{
			Name: "a lowered grant",
			Arrange: func(p *Plan) {
				Add(p, "g", Update(On("api", "team:security=admin"), On("api", "team:security=maintain")))
			},
		},
		{
			Name:    "a forgotten grant",
			Arrange: func(p *Plan) { Add(p, "g", Forget(On("api", "team:security=admin"))) },
			Want:    []string{"high control security [api] []"},
		},
		{
			Name:    "a join",
			Arrange: func(p *Plan) { Add(p, "m", Create(Member(Named("security"), "sam"))) },
			Want:    []string{"high repository sam [api] [sam]"},
		},
		{Name: "a join without a gain", Arrange: func(p *Plan) { Add(p, "m", Create(Member(Named("security"), "olga"))) }},
		{
			Name: "a maintainer can hand it out",
			Arrange: func(p *Plan) {
				Add(p, "m", Update(Member(Named("security"), "ana"), Member(Named("security"), "ana*")))
			},
			Want: []string{"high repository ana [api] []"},
		},
		{
			Name:    "an owner who is listed as a maintainer",
			Arrange: func(p *Plan) { Add(p, "m", Create(Member(Named("security"), "olga*"))) },
		},
		{
			Name: "an owner's place that was made by hand",
			Arrange: func(p *Plan) {
				p.SetTeamRole(p.Holder("team:security").ID, p.Person("olga"), org.Maintainer)
				Add(p, "m", Create(Member(Named("security"), "olga*")))
			},
		},
		{
			Name: "every repository is given up for one",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "a", Delete(p.Grants("all_repo_admin", "team:docs")))
				give("api", "team:docs=admin")(p)
			},
		},
		{
			Name: "less is given up than is given",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Delete(p.Grants("all_repo_write", "team:docs")))
				give("api", "team:docs=admin")(p)
			},
			Want: []string{"high repository docs [api] [dan]"},
		},
		{
			Name: "an owner steps down and keeps one repository",
			Arrange: func(p *Plan) {
				Add(p, "o", Update(Owner("olga"), User("olga")))
				give("api", "user:olga=admin")(p)
			},
		},
		{
			Name: "an owner leaves and keeps one repository",
			Arrange: func(p *Plan) {
				Add(p, "o", Delete(Owner("olga")))
				give("api", "user:olga=admin")(p)
			},
			Want: []string{"high repository olga [api] []"},
		},
		{
			Name: "a member gives up every repository for one",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "user:sam")
				Add(p, "a", Delete(p.Grants("all_repo_admin", "user:sam")))
				give("api", "user:sam=admin")(p)
			},
		},
		{
			Name: "that does not pay for a member who leaves the organization",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "user:sam")
				Add(p, "a", Delete(p.Grants("all_repo_admin", "user:sam")))
				Add(p, "o", Delete(User("sam")))
				give("api", "user:sam=admin")(p)
			},
			Want: []string{"high repository sam [api] []"},
		},
		{
			Name: "a grant that one resource destroys and another keeps is high at any level",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "read", "team:docs")
				Add(p, "old", Delete(On("api", "team:docs=pull")))
				Add(p, "new", Keep(On("api", "team:docs=pull")))
			},
			Want: []string{"high conflict docs [api] []"},
		},
		{
			Name: "a slug that passes to another team can mean the one with the repository",
			Arrange: func(p *Plan) {
				p.GrantOn("web", "admin", "team:platform")
				passesOnTheSlugDocs(p)
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{"high unknown sam [api] [sam]"},
		},
		{
			Name: "a maintainer hands out the repositories of the teams above too",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "admin", "team:sre")
				p.GrantOn("web", "admin", "team:platform")
				Add(p, "m", Update(Member(Named("sre"), "lee"), Member(Named("sre"), "lee*")))
			},
			Want: []string{"high repository lee [api web] []"},
		},
		{
			Name: "a parent that was set by hand does not pay for a move",
			Arrange: func(p *Plan) {
				p.AddTeam("platform", "empty")
				p.GrantOn("api", "admin", "team:platform")
				Add(p, "t", Drifted(p.Team("empty", ""), Update(p.Team("empty", "platform"), p.Team("empty", "security"))))
			},
			Want: []string{"high repository empty [api] []"},
		},
		{
			Name: "a team moves below one that gets the grant",
			Arrange: func(p *Plan) {
				Add(p, "t", Update(p.Team("docs", ""), p.Team("docs", "sre")))
				give("api", "team:sre=admin")(p)
			},
			Want: []string{"high repository sre [api] [dan lee]", "high repository docs [api] [dan]"},
		},
		{
			Name: "a grant that was raised by hand, and is set back, does not pay for a join",
			Arrange: samJoinsSecurity(func(p *Plan) {
				p.GrantOn("api", "admin", "user:sam")
				recorded := On("api", "user:sam=triage")
				Add(p, "g", Drifted(recorded, Update(On("api", "user:sam=admin"), recorded)))
			}),
			Want: []string{"high repository sam [api] []"},
		},
		{
			Name: "nor does ownership that was given by hand",
			Arrange: samJoinsSecurity(func(p *Plan) {
				p.AddOwner(p.Person("sam"))
				Add(p, "o", Drifted(User("sam"), Update(Owner("sam"), User("sam"))))
			}),
			Want: []string{"high repository sam [api] []"},
		},
		{
			Name: "nor a role that was given by hand",
			Arrange: samJoinsSecurity(func(p *Plan) {
				p.Grant("all_repo_admin", "user:sam")
				recorded := p.Exclusive("all_repo_admin")
				Add(p, "x", Drifted(recorded, Update(p.Exclusive("all_repo_admin", "user:sam"), recorded)))
			}),
			Want: []string{"high repository sam [api] []"},
		},
		{
			Name: "nor a role that was widened by hand",
			Arrange: samJoinsSecurity(func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "ops", Base: rbac.Admin})
				p.Grant("ops", "user:sam")
				Add(p, "r", Drifted(WithBase(role, rbac.Read), Update(WithBase(role, rbac.Admin), WithBase(role, rbac.Read))))
			}),
			Want: []string{"high repository sam [api] []"},
		},
		{
			Name: "nor a base permission that was raised by hand",
			Arrange: samJoinsSecurity(func(p *Plan) {
				p.SetBase(rbac.Admin)
				recorded := terraform.Settings{Base: rbac.Read}
				Add(p, "s", Drifted(recorded, Update(terraform.Settings{Base: rbac.Admin}, recorded)))
			}),
			Want: []string{"high repository sam [api] []"},
		},
		{
			Name: "what a state recorded does pay",
			Arrange: samJoinsSecurity(func(p *Plan) {
				p.SetBase(rbac.Admin)
				Add(p, "s", Update(terraform.Settings{Base: rbac.Admin}, terraform.Settings{Base: rbac.Read}))
			}),
		},
		{
			Name: "offline, a widened role may make an outsider a writer",
			Arrange: func(p *Plan) {
				p.Offline = true
				role := p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "helper", Base: rbac.Read})
				Add(p, "g", Keep(On("api", "user:jo=helper")))
				Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Write)))
			},
			Want: []string{"medium repository jo [api] []"},
		},
		{
			Name: "an empty team that moves is raised",
			Arrange: func(p *Plan) {
				p.AddTeam("", "empty")
				Add(p, "t", Update(p.Team("empty", ""), p.Team("empty", "security")))
			},
			Want: []string{"high repository empty [api] []"},
		},
		{
			Name: "unless it inherited as much",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "admin", "team:platform")
				Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", "security")))
			},
		},
		{
			Name: "a move's gains do not take in the repositories on which nobody gains",
			Arrange: func(p *Plan) {
				p.GrantOn("web", "admin", "team:security", "user:dan")
				Add(p, "t", Update(p.Team("docs", ""), p.Team("docs", "security")))
			},
			Want: []string{"high repository docs [api] [dan]"},
		},
		{
			Name: "credentials that cannot count repositories take the state's word for one that they do not see",
			Arrange: func(p *Plan) {
				p.Mark(org.RepositoriesOf(p.Holder("team:platform").ID), org.Known)
				p.AddRepository("seen")
				Add(p, "a", Keep(On("unseen", "team:platform=admin")))
				Add(p, "m", Create(Member(Named("platform"), "sam")))
			},
			Want: []string{"high repository sam [unseen] [sam]"},
		},
		{
			Name: "a team's own grant in the state does not hide a higher one that it inherits",
			Arrange: func(p *Plan) {
				web := orgtest.Repositories("web")[0]
				sre := p.Holder("team:sre")
				p.PutRepository(web)
				p.SetRepositoriesOf(sre.ID, []org.RepositoryGrant{{Account: sre, RepositoryID: web.ID, Role: "admin"}})
				p.SetRepositoryCounts(org.RepositoryCounts{Total: 3, Visible: 2})
				Add(p, "a", Keep(On("web", "team:sre=pull")))
				Add(p, "m", Create(Member(Named("sre"), "sam")))
			},
			Want: []string{"high repository sam [web] [sam]"},
		},
		{
			Name:    "an unknown team can be the worst",
			Arrange: func(p *Plan) { Add(p, "m", Create(Member(Unknown(), "sam"))) },
			Want:    []string{"high unknown sam [api] [sam]"},
		},
		{
			Name: "a widened role makes an outsider a writer",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "helper", Base: rbac.Read})
				p.Outsider("jo")
				p.GrantOn("api", "helper", "user:jo", "user:sam")
				Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Write)))
			},
			Want: []string{"medium repository jo [api] [jo]"},
		},
	} {
		t.Run(s.Name, func(t *testing.T) {
			p := Acme()
			p.AddRole(
				rbac.Role{
					Kind:        rbac.Repository,
					Name:        "breaker",
					Base:        rbac.Write,
					Permissions: []string{"bypass_branch_protection"},
				},
			)
			p.GrantOn("api", "admin", "team:security")
			s.Arrange(p)
			f := p.Forecast()
			var got []string
			for _, finding := range rate.Findings(f, compare.Of(f)) {
				if len(finding.Repositories) > 0 {
					got = append(got, fmt.Sprintf(
						"%s %s %s %v %v",
						finding.Risk(),
						finding.Kind,
						finding.Holder.Name,
						finding.Repositories,
						namesOf(finding.People),
					))
				}
			}
			orgtest.Want(t, got, s.Want...)
		})
	}
}

func TestPlacesThatAreRatedByTheRepositoriesOfTheirTeam(t *testing.T) {
	danMaintainsWith := func(level string) func(*Plan) {
		return func(p *Plan) {
			p.GrantOn("api", level, "team:docs")
			Add(p, "m", Update(Member(Named("docs"), "dan"), Member(Named("docs"), "dan*")))
		}
	}
	offline := func(change func(*Plan)) func(*Plan) {
		return func(p *Plan) {
			p.Offline = true
			Add(p, "g", Keep(On("api", "team:docs=maintain")))
			change(p)
		}
	}
	Check(t, outline, []Scenario{
		{
			Name:    "a maintainer hands out medium risk",
			Arrange: danMaintainsWith("maintain"),
			Want:    []string{"medium repository dan []"},
		},
		{Name: "low risk is no finding", Arrange: danMaintainsWith("write")},
		{
			Name: "the people of a directory are unknown",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "maintain", "team:docs")
				Add(p, "m", Create(terraform.GroupMapping{Team: Named("docs")}))
			},
			Want: []string{"medium repository docs [] ?"},
		},
		{
			Name: "a team that moves and inherits the same as before is no finding",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "admin", "team:platform", "team:docs")
				Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", "docs")))
			},
		},
		{
			Name:    "offline, a join gets what the state shows",
			Arrange: offline(func(p *Plan) { Add(p, "m", Create(Member(Named("docs"), "sam"))) }),
			Want:    []string{"high unknown sam [] ? unknown:roles", "medium repository sam [] ?"},
		},
		{
			Name:    "and so does a move",
			Arrange: offline(func(p *Plan) { Add(p, "t", Update(p.Team("security", ""), p.Team("security", "docs"))) }),
			Want:    []string{"high unknown security [] ? unknown:roles", "medium repository security [] ?"},
		},
		{
			Name:    "but not somebody who leaves",
			Arrange: offline(func(p *Plan) { Add(p, "m", Delete(Member(Named("docs"), "dan"))) }),
		},
	})
}

func TestAFindingOnRepositoriesHasALevelOrACustomRole(t *testing.T) {
	outlineGiven := func(p *Plan) (lines []string) {
		f := p.Forecast()
		for _, finding := range rate.Findings(f, compare.Of(f)) {
			lines = append(
				lines,
				fmt.Sprintf("level %q, role %q on %v", finding.Level, finding.Role.Name, finding.Repositories),
			)
		}
		return lines
	}
	Check(t, outlineGiven, []Scenario{
		{
			Name: "each level of a team that is joined has its own finding",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "admin", "team:docs")
				p.GrantOn("web", "write", "team:docs")
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{`level "admin", role "" on [api]`, `level "write", role "" on [web]`},
		},
		{
			Name: "a custom role has no level",
			Arrange: func(p *Plan) {
				p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "helper", Base: rbac.Write})
				p.AddRepository("api")
				Add(p, "g", Create(On("api", "team:docs=helper")))
			},
			Want: []string{`level "", role "helper" on [api]`},
		},
	})
}
