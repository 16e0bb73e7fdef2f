package forecast_test

import (
	"cmp"
	"fmt"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/rbac"
)

func TestOneResourceWeakensAnother(t *testing.T) {
	selecting := func(pattern string) Blocks { return Blocks{{"include": []string{pattern}}} }
	ruleset := func(repository, repositories, branch string) Values {
		conditions := Values{"repository_name": selecting(repositories), "ref_name": selecting("refs/heads/" + branch)}
		return Ruleset(repository).With(Values{"conditions": Blocks{conditions}})
	}
	protection := func(repository any, pattern string, holdsAdmins bool) Values {
		return Values{"repository_id": repository, "pattern": pattern, "enforce_admins": holdsAdmins}
	}
	renameRepository := func(p *Plan, from, to string) {
		id := p.AddRepository(from).ID
		p.Update("github_repository.o", Values{"name": from, "repo_id": id}, Values{"name": to, "repo_id": id})
	}
	renameBranch := func(p *Plan, repository string) {
		branch := Values{"repository": repository, "branch": "main"}
		p.Update("github_branch.o", branch, branch.With(Values{"branch": "old"}))
	}
	// tiers keeps a ruleset that includes or excludes the tiers gold and silver, and changes a resource.
	tiers := func(list, address string, before, after Values) func(*Plan) {
		return func(p *Plan) {
			condition := Blocks{{list: Blocks{{"name": "tier", "property_values": []string{"gold", "silver"}}}}}
			p.Keep(
				"github_organization_ruleset.o",
				Ruleset("").With(Values{"conditions": Blocks{{"repository_property": condition}}}),
			)
			p.Replace(address, before, after)
		}
	}
	const own, definition = "github_repository_custom_property.o", "github_organization_custom_properties.o"
	tier := func(value any) Values {
		return Values{"repository": "api", "property_name": "tier", "property_value": value}
	}
	usual := func(value string) Values { return Values{"property_name": "tier", "default_value": value} }
	leaves, allLeave := []string{
		own + " coverage:property:main on api[]",
	}, []string{
		definition + " coverage:property:main on []",
	}
	outline := func(p *Plan) (lines []string) {
		for _, s := range p.Forecast().Shifts {
			if s.Item.Risk == rbac.High {
				lines = append(lines, fmt.Sprint(s.Address, " ", s.Item.ID, " on ", cmp.Or(s.On...).Name, s.Unknown))
			}
		}
		return lines
	}
	Check(t, outline, []Scenario{
		{Name: "a repository leaves a ruleset", Arrange: func(p *Plan) {
			p.Keep("github_organization_ruleset.o", ruleset("", "prod-*", "main"))
			p.Keep("github_organization_ruleset.all", Ruleset(""))
			renameRepository(p, "prod-pay", "pay")
		}, Want: []string{"github_repository.o coverage:renamed:main on pay[]"}},
		{Name: "a ruleset that leaves the state stays", Arrange: func(p *Plan) {
			p.Forget("github_organization_ruleset.o", ruleset("", "prod-*", "main"))
			renameRepository(p, "prod-pay", "pay")
		}, Want: []string{"github_repository.o coverage:renamed:main on pay[]"}},
		{Name: "a new ruleset loses nothing", Arrange: func(p *Plan) {
			p.Create("github_organization_ruleset.o", ruleset("", "prod-*", "main"))
			renameRepository(p, "prod-pay", "pay")
		}},
		{Name: "a property takes it out", Arrange: tiers("include", own, tier("gold"), tier("tin")), Want: leaves},
		{Name: "so does the lack of one", Arrange: tiers("include", own, tier("gold"), nil), Want: leaves},
		{Name: "and one that is excluded", Arrange: tiers("exclude", own, nil, tier("Gold")), Want: leaves},
		{
			Name:    "not one that is included too",
			Arrange: tiers("include", own, tier("gold"), tier([]string{"tin", "silver"})),
		},
		{Name: "nor if it was out", Arrange: tiers("include", own, tier("lead"), tier("tin"))},
		{
			Name:    "nor another property",
			Arrange: tiers("exclude", own, nil, tier("gold").With(Values{"property_name": "size"})),
		},
		{
			Name: "an unknown value may", Arrange: tiers("include", own, tier("gold"), tier(Unknown)),
			Want: []string{own + " coverage:property:main on api[property_value]"},
		},
		{
			Name:    "a default takes many out",
			Arrange: tiers("include", definition, usual("gold"), usual("tin")),
			Want:    allLeave,
		},
		{
			Name:    "and so does a deleted property",
			Arrange: tiers("include", definition, usual("tin"), nil),
			Want:    allLeave,
		},
		{Name: "a branch leaves the protections of its repository", Arrange: func(p *Plan) {
			p.AddRepository("api")
			p.Keep("github_organization_ruleset.o", ruleset("", "a*", "main").With(Values{"name": "wide"}))
			p.Keep("github_organization_ruleset.other", ruleset("", "b*", "main"))
			p.Keep("github_repository_ruleset.other", ruleset("site", "", "main"))
			p.Keep("github_branch_protection.o", protection("API", "m*", true))
			renameBranch(p, "api")
		}, Want: []string{"github_branch.o coverage:renamed:wide on api[]", "github_branch.o coverage:renamed:m* on api[]"}},
		{Name: "so it does from the plan alone", Arrange: func(p *Plan) {
			p.Offline = true
			p.Keep("github_organization_ruleset.other", ruleset("", "b*", "main"))
			p.Keep("github_branch_protection.o", protection("api", "m*", true))
			renameBranch(p, "api")
		}, Want: []string{"github_branch.o coverage:renamed:m* on api[]"}},
		{Name: "a protection displaces one of a renamed repository", Arrange: func(p *Plan) {
			renameRepository(p, "api", "core")
			p.Keep("github_branch_protection.all", protection("api", "*", true))
			p.Create("github_branch_protection.o", protection(Planned("github_repository.o"), "main", false))
		}, Want: []string{"github_branch_protection.o displaces:main on core[]"}},
		{Name: "not one of another repository, or a new one", Arrange: func(p *Plan) {
			p.Keep("github_branch_protection.other", protection("site", "*", true))
			p.Create("github_branch_protection.all", protection("api", "*", true))
			p.Create("github_branch_protection.o", protection("api", "main", false))
		}},
		{Name: "nor one that it came before already", Arrange: func(p *Plan) {
			p.Keep("github_branch_protection.all", protection("api", "*", true).With(Values{"lock_branch": true}))
			p.Update("github_branch_protection.o", protection("api", "main", false), protection("api", "main", true))
		}},
		{Name: "an unknown repository may be any", Arrange: func(p *Plan) {
			p.Keep("github_branch_protection.all", protection("api", "*", true))
			p.Create("github_branch_protection.o", protection(Unknown, "main", false))
		}, Want: []string{"github_branch_protection.o displaces:main on (known after apply)[repository]"}},
	})
}
