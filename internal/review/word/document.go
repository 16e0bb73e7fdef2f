package word

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

type (
	line  = report.Line
	words = report.Words
)

// unfoldedFindings is how many lines of findings a reader meets before the rest is folded.
const unfoldedFindings = 22

// Document lays the report out for people: the findings and limits open, and the rest folded.
func (r Report) Document() report.Document {
	section := func(title string, itemsIn func(Organization) []report.Item) report.Section {
		s := report.Section{Title: title}
		for _, o := range r.Organizations {
			for _, item := range itemsIn(o) {
				if len(r.Organizations) > 1 && o.Name != "" {
					item.Line = say("In %s: %s", name(o.Name), item.Line)
				}
				s.Items = append(s.Items, item)
			}
		}
		return s
	}
	findings := section("Findings", func(o Organization) []report.Item {
		certain, _ := r.splitByCause(o.Findings)
		return findingItems(certain)
	})
	findings.Essential = true
	findings.Unfolded = unfoldedFindings
	ofMissingState := section("Findings that the missing state may cause", func(o Organization) []report.Item {
		_, doubtful := r.splitByCause(o.Findings)
		return findingItems(doubtful)
	})
	sections := []report.Section{
		{Title: "Not reviewed", Essential: true, Items: notReviewedItems(r.NotReviewed)},
		section("Roles", func(o Organization) []report.Item { return mapped(o.Roles, RoleChange.item) }),
		section("Grants", Organization.grantItems),
		section("Teams and members", Organization.membershipItems),
		section("Single repositories", Organization.repositoryItems),
		section(
			"Net result for each person",
			func(o Organization) []report.Item {
				return append(mapped(o.People, Group.item), mapped(o.RepositoryAccess, RepositoryGroup.item)...)
			},
		),
		section(
			"Revoked, but the access stays",
			func(o Organization) []report.Item { return mapped(o.Kept, Kept.item) },
		),
		section("Outside changes that this plan undoes", func(o Organization) []report.Item {
			return mapped(o.Drift, Undone.item)
		}),
		{Title: "Guardrails", Essential: true, Items: r.guardrailItems()},
	}
	sections = slices.Concat([]report.Section{findings, ofMissingState}, r.acceptSections(), sections)
	return report.NewDocument("ghroles-review", r.Summary, sections, r.Notes)
}

func notReviewedItems(all []terraform.NotReviewed) []report.Item {
	reasonOf := func(change terraform.NotReviewed) string { return change.Reason }
	return mapped(group.By(all, reasonOf), func(alike []terraform.NotReviewed) report.Item {
		var addresses, attributes []string
		for _, change := range alike {
			addresses = append(addresses, change.Address)
			attributes = append(attributes, change.Attributes...)
		}
		item := report.Item{Line: say("%s: %s", own(alike[0].Reason), fewNames(addresses))}
		if len(attributes) > 0 {
			item.Details = []line{say("Attributes: %s", fewNames(distinct(attributes)))}
		}
		return item
	})
}

func (r Report) guardrailItems() (items []report.Item) {
	all := mapped(r.Organizations, func(o Organization) Unchanged { return Unchanged{Org: o.Org, Guarded: o.Guarded} })
	for _, o := range slices.Concat(all, r.Unchanged) {
		where := name(cmp.Or(o.Name, forecast.UnknownName))
		items = append(items, report.Item{Line: say("in %s: %s.", where, o.phrase())})
	}
	return items
}

func (g Guarded) phrase() line {
	if g.GuardrailsDiffer {
		return own("they differ between the provider's configurations")
	}
	set := g.Guardrails
	if set == nil {
		return own("none are set, as far as the plan shows")
	}
	var phrases []line
	if set.MaxBaseRole != nil {
		phrases = append(phrases, say("base role at most %s", name(*set.MaxBaseRole)))
	}
	if len(set.ForbiddenPermissions) > 0 {
		phrases = append(phrases, say("forbidden: %s", names(set.ForbiddenPermissions)))
	}
	if set.TeamsOnly {
		phrases = append(phrases, own("teams only"))
	}
	if len(set.ExemptRoles) > 0 {
		phrases = append(phrases, say("exempt: %s", names(set.ExemptRoles)))
	}
	if len(set.Unknown) > 0 {
		phrases = append(phrases, say("set to values that are unknown or sensitive: %s", names(set.Unknown)))
	}
	var joined line
	for i, phrase := range phrases {
		if i > 0 {
			joined = append(joined, words("; "))
		}
		joined = append(joined, phrase...)
	}
	return joined
}
