// Package rate turns a forecast and its difference into findings, and says which of them fail the check.
//
// It is the fourth step of a review, and keeps two rules. Whatever widens access or weakens a protection is a finding,
// which names whoever has more by it; whatever only narrows is none. And what the review could not see or does not
// understand is a finding too, rated by the worst that it could be. Findings are only ever added, so none can cancel
// another.
package rate

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// Check is what makes a review fail.
type Check struct {
	// FailOn is the lowest risk that fails, or zero if none does.
	FailOn rbac.Risk
	// MaxLosses is how many people of an organization may lose access before that is a finding. Nil is any number.
	MaxLosses *int
	Accepted  *accept.List
	// Secrets says which names a proposed block may not have.
	Secrets *terraform.Secrets
}

// rater holds what every rating needs.
type rater struct {
	forecast.Forecast
	Check
	Guardrails rbac.Guardrails
	difference compare.Difference
	// will is the organization after the apply.
	will *compare.Side
	findingSet

	// givenUp holds the powers that each holder loses with its own grants, and left those that it loses with teams.
	givenUp, left map[org.AccountKey][]compare.Power
	// raised holds what each grant gives beyond those.
	raised map[*forecast.Edit][]compare.Power
	spoken map[spokenKey]speech
	// revoked holds the places that were taken from each holder by hand.
	revoked   map[org.AccountKey][]forecast.Edit
	roleEdits map[org.RoleKey]forecast.RoleEdit
	// growing holds the teams that may get people whom the review cannot name.
	growing map[int64]bool
	// mayBeGiven holds the roles that may get such holders. The id zero stands for every role of a kind.
	mayBeGiven map[org.RoleKey]bool
	// markedPlaces holds the edits in teams that have a mark.
	markedPlaces []forecast.Edit
	classes      []siteClass
	memory
}

// memory holds answers that thousands of edits can share.
type memory struct {
	ofAnyTeam         []compare.Power
	hidesRepositories group.Cache[int64, bool]
	reaches           group.Cache[org.AccountKey, reach]
	teamsWith         group.Cache[int64, []org.Account]
	maintainers       group.Cache[int64, []org.Account]
	doubts            group.Cache[doubtKey, *forecast.Doubt]
	repositoryNames   group.Cache[org.Repository, accept.Name]
	protectionNames   group.Cache[string, []string]
	siteNames         group.Cache[string, []accept.Name]
	// reasons holds the different lists that findings have, by their first item.
	reasons map[rbac.Item][][]rbac.Item
}

// Findings returns all that a reviewer should look at, highest risk first.
func Findings(f forecast.Forecast, d compare.Difference, guardrails rbac.Guardrails, check Check) []*Finding {
	r := newRater(f, d)
	r.Check, r.Guardrails = check, guardrails
	r.findTrades()
	r.findGrowingTeams()
	r.findRolesInDoubt()
	// A grant's finding can speak for those who come into its team, so grants go first.
	for _, isPlace := range []bool{false, true} {
		for i, e := range f.Edits {
			if (e.Target.Kind == org.OnTeam) == isPlace {
				r.ofEdit(&f.Edits[i])
			}
		}
	}
	r.ofRoles()
	for _, gain := range d.Gains {
		r.ofGain(gain)
	}
	r.ofShifts()
	r.ofRenames()
	r.ofDoubts()
	r.ofLosses()
	for _, finding := range r.all {
		finding.People = distinct(finding.People)
		r.rateFinding(finding)
	}
	findings := r.judge()
	for _, finding := range findings {
		r.addMaintainers(finding)
	}
	slices.SortStableFunc(findings, func(a, b *Finding) int { return cmp.Compare(b.Risk, a.Risk) })
	return findings
}

func newRater(f forecast.Forecast, d compare.Difference) *rater {
	r := &rater{
		Forecast:   f,
		difference: d,
		will:       d.After,
		findingSet: findingSet{index: map[findingKey]*Finding{}},
		givenUp:    map[org.AccountKey][]compare.Power{},
		left:       map[org.AccountKey][]compare.Power{},
		raised:     map[*forecast.Edit][]compare.Power{},
		spoken:     map[spokenKey]speech{},
		revoked:    map[org.AccountKey][]forecast.Edit{},
		roleEdits:  map[org.RoleKey]forecast.RoleEdit{},
		growing:    map[int64]bool{},
		mayBeGiven: map[org.RoleKey]bool{},
		memory:     memory{reasons: map[rbac.Item][][]rbac.Item{}},
	}
	r.classes = r.siteClasses()
	r.markedPlaces = group.Where(f.Edits, func(e forecast.Edit) bool {
		return e.Target.Kind == org.OnTeam && r.marksOf(e) != nil
	})
	for _, e := range f.Revoked {
		r.revoked[e.Holder.Key()] = append(r.revoked[e.Holder.Key()], e)
	}
	for _, edit := range f.Roles {
		if edit.Outcome == forecast.Changed {
			r.roleEdits[org.KeyOf(edit.After)] = edit
		}
	}
	return r
}
