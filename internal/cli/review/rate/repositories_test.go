package rate_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/cli/review/compare"
	"terraform-provider-ghroles/internal/cli/review/rate"
	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func TestRisksOnSingleRepositories(t *testing.T) {
	give := func(repository, grant string) func(*Plan) {
		return func(p *Plan) { Add(p, "g", Create(On(repository, grant))) }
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
