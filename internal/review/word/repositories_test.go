package word_test

import (
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
)

func TestSentencesOnSingleRepositories(t *testing.T) {
	for _, s := range []Scenario{
		{
			Name:    "a join",
			Arrange: func(p *Plan) { Add(p, "m", Create(Member(Named("sre"), "sam"))) },
			Want: []string{
				"High risk: 1 person gets admin on 1 repository. In all, 1 person gains access.",
				"sam gets admin on api, and write on site, by joining team sre (m).",
			},
		},
		{
			Name:    "a grant",
			Arrange: func(p *Plan) { Add(p, "g", Create(On("api", "team:docs=push"))) },
			Want:    []string{"Team docs is given write on api (g). dan gains by it."},
		},
		{
			Name:    "a grant that adds nothing",
			Arrange: func(p *Plan) { Add(p, "g", Create(On("site", "team:sre=push"))) },
			Want:    []string{"though nobody gains by it today", "That adds nothing today"},
		},
		{
			Name:    "a removal that leaves the access",
			Arrange: func(p *Plan) { Add(p, "g", Delete(On("api", "team:platform=push"))) },
			Want: []string{
				"1 person loses access", "rite on api is taken from team platform", "no longer reaches lee",
				"Still held through team sre, which has admin there",
			},
		},
		{
			Name:    "an adopted grant",
			Arrange: func(p *Plan) { Add(p, "g", Import(On("api", "team:sre=admin"))) },
			Want:    []string{"Team sre was given admin on api outside Terraform"},
		},
		{
			Name:    "an unknown team",
			Arrange: func(p *Plan) { Add(p, "g", Create(On("api", "team:?=admin"))) },
			Want:    []string{"At worst, a team that is not known until apply is given admin on api (g)."},
		},
		{
			Name: "repositories",
			Arrange: func(p *Plan) {
				Add(p, "a", Update(Repository("api"), Repository("gate")))
				Add(p, "b", Delete(Repository("site")))
			},
			Want: []string{"api is renamed to gate.", "site is deleted."},
		},
	} {
		t.Run(s.Name, func(t *testing.T) {
			p := Acme()
			p.GrantOn("api", "write", "team:platform")
			p.GrantOn("site", "write", "team:platform")
			p.GrantOn("api", "admin", "team:sre")
			s.Arrange(p)
			text := strings.Join(strings.Fields(reportOn(p).Document().Text()), " ")
			for _, part := range s.Want {
				if !strings.Contains(text, part) {
					t.Errorf("%q is not in\n%s", part, text)
				}
			}
		})
	}
}
