package word

import (
	"cmp"
	"path"
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/rate"
)

// unfoldedFindings is how many lines of findings a reader meets before the rest is folded.
const unfoldedFindings = 22

// Document lays the report out for people: the decisions and how to approve them open, and the rest folded.
func (r Report) Document() report.Document {
	section := func(title string, itemsIn func(Organization) []report.Item) report.Section {
		s := report.Section{Title: title}
		for _, o := range r.Organizations {
			for _, item := range itemsIn(o) {
				if len(r.Organizations) > 1 && o.Name != "" {
					item.Line = say("in %s: %s", report.Name(o.Name), item.Line)
				}
				s.Items = append(s.Items, item)
			}
		}
		return s
	}
	findings := report.Section{
		Title: "Findings", Items: group.Map(r.decisions(), r.item), Essential: true, Unfolded: unfoldedFindings,
	}
	leavers := section("Left behind", func(o Organization) []report.Item { return group.Map(o.Leavers, Leaver.item) })
	leavers.Essential = true
	table := section("Who gains and loses what", Organization.rows)
	table.Columns = []string{"Who", "Gains", "Loses", "Where", "Resources"}
	others := section("Details", func(o Organization) []report.Item { return o.others })
	others.Items = append(others.Items, r.guardrailItems()...)

	sections := []report.Section{findings, leavers, r.approval(), table, others}
	return report.NewDocument("ghroles-review", r.headline, sections, r.Notes)
}

// approval gives the file that would let the review pass.
func (r Report) approval() report.Section {
	var proposals []*accept.Proposal
	listed := map[*accept.Proposal]bool{}
	mayStand, toDrop := true, report.Words("until")
	for _, f := range r.findings() {
		for _, proposal := range f.rated.Proposals {
			if f.fails() && !listed[proposal] {
				listed[proposal] = true
				proposals = append(proposals, proposal)
				mayStand = mayStand && proposal.CanStand && f.mayBeRoutine()
				if len(f.Logins) > 0 {
					toDrop = "until and people"
				}
			}
		}
	}
	if proposals == nil {
		return report.Section{}
	}
	list := r.check.Accepted
	line := say("add this to %s.", report.Name(list.Path))
	if list.IsFolder || list.Path == "" {
		file := path.Join(cmp.Or(list.Path, accept.FileName), accept.ID(proposals)+".hcl")
		line = say("add this as %s.", report.Name(file))
	}
	line = slices.Concat(line,
		sayIf(list.Path == "", " Pass that folder with --accept."),
		sayIf(mayStand && !r.lacksState, " If such changes are routine, drop its %s to make it standing.", toDrop),
	)
	return report.Section{
		Title:     "To approve",
		Essential: true,
		Items:     []report.Item{{Line: line, Code: textOf(proposals)}},
	}
}

// mayBeRoutine is false for a mistake, and for what happens once or must always be approved.
func (f *Finding) mayBeRoutine() bool {
	isMistake := f.Kind == rate.Conflict || f.Suggestion != "" || f.lacksRepository
	return !isMistake && len(f.EscalatedBy) == 0 && !f.rated.IsImport()
}

func (l Leaver) item() report.Item {
	keeps := report.Join(group.Map(l.Keeps, func(k RoleOn) report.Line {
		return say("%s on %s", report.Name(k.Role), repositoryList(k.Repositories))
	}), "; ")
	const stillNamed = "Still named by %s, so the next apply fails or invites them again."
	line := say("%s leaves the organization%s.", report.Name(l.Login), sayIf(keeps != nil, ", and keeps %s", keeps))
	return report.Item{
		Line:    line,
		Details: report.Said(sayIf(len(l.NamedBy) > 0, stillNamed, report.Addresses(l.NamedBy))),
	}
}

func (r Report) guardrailItems() (items []report.Item) {
	all := group.Map(r.Organizations,
		func(o Organization) Unchanged { return Unchanged{Org: o.Org, Guarded: o.Guarded} })
	for _, o := range slices.Concat(all, r.Unchanged) {
		where := report.Name(cmp.Or(o.Name, record.UnknownName))
		items = append(items, report.Item{Line: say("Guardrails in %s: %s.", where, o.phrase())})
	}
	return items
}

func (g Guarded) phrase() report.Line {
	set := g.Guardrails
	if g.GuardrailsDiffer {
		return say("they differ between the provider's configurations")
	}
	if set == nil {
		return say("none are set, as far as the plan shows")
	}
	listing := func(format string, names ...string) report.Line {
		return sayIf(len(names) > 0, format, report.Names(names))
	}
	return report.Join([]report.Line{
		sayIf(set.MaxBaseRole != nil, "base role at most %s", report.Name(set.Known().MaxBase)),
		listing("forbidden: %s", set.ForbiddenPermissions...),
		sayIf(set.TeamsOnly, "teams only"),
		listing("exempt: %s", set.ExemptRoles...),
		listing("set to values that are unknown or sensitive: %s", set.Unknown...),
	}, "; ")
}
