package forecast_test

import (
	"slices"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

func TestATeamOfUnknownNameMayTakeASlug(t *testing.T) {
	slugs := []struct {
		name, slug string
		arrange    func(p *Plan)
		isInDoubt  bool
	}{
		{name: "freed by a rename", slug: "docs", isInDoubt: true, arrange: func(p *Plan) {
			renamed := p.Team("docs", "")
			renamed.Slug = "old"
			Add(p, "docs", Update(p.Team("docs", ""), renamed))
		}},
		{name: "freed by a deletion", slug: "docs", isInDoubt: true, arrange: func(p *Plan) {
			Add(p, "docs", Delete(p.Team("docs", "")))
		}},
		{name: "wanted by a new team", slug: "web", isInDoubt: true, arrange: func(p *Plan) {
			Add(p, "web", Create(terraform.Team{Slug: "web"}))
		}},
		{name: "of no team", slug: "web", isInDoubt: true, arrange: func(*Plan) {}},
		{name: "kept by its team", slug: "docs", arrange: func(*Plan) {}},
	}
	uses := map[string]func(p *Plan, team terraform.Ref){
		"membership": func(p *Plan, team terraform.Ref) { Add(p, "use", Create(Member(team, "sam"))) },
		"members":    func(p *Plan, team terraform.Ref) { Add(p, "use", Create(Members(team, "sam"))) },
		"parent":     func(p *Plan, team terraform.Ref) { Add(p, "use", Create(terraform.Team{Slug: "sub", Parent: team})) },
		"grant":      func(p *Plan, team terraform.Ref) { Add(p, "use", Create(GrantTo(Named("all_repo_admin"), team))) },
	}
	rivals := map[string]func(p *Plan){
		"new": func(p *Plan) { Add(p, "rival", Create(terraform.Team{SlugIsUncertain: true})) },
		"renamed": func(p *Plan) {
			was := p.Team("security", "")
			Add(p, "rival", Update(was, terraform.Team{ID: was.ID, SlugIsUncertain: true}))
		},
	}
	for _, test := range slugs {
		for use, addUse := range uses {
			for rival, addRival := range rivals {
				t.Run(test.name+"/"+use+"/"+rival, func(t *testing.T) {
					p := Acme()
					test.arrange(p)
					addRival(p)
					addUse(p, Named(test.slug))
					f := p.Forecast()
					if isInDoubt := len(f.Doubts) > 0; isInDoubt != test.isInDoubt {
						t.Fatalf("got %q", outline(p))
					}
					// A grant is rated by its role, whichever team gets it.
					if !test.isInDoubt || use == "grant" {
						return
					}
					unnamed, _ := f.After.AccountNamed(org.Team, forecast.UnknownName)
					if !slices.Contains(f.Doubts[0].Candidates, unnamed.ID) {
						t.Errorf("the candidates %v lack team %d", f.Doubts[0].Candidates, unnamed.ID)
					}
				})
			}
		}
	}
}
