package word

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// decision is findings that a reviewer settles at once, and so reads as one sentence. The gravest comes first.
type decision struct {
	// organization is set if the report has several.
	organization string
	findings     []*Finding
	// takesOver is set for all that an import, or a plan without its state, adopts.
	takesOver bool
}

func (d decision) first() *Finding { return d.findings[0] }

func (d decision) fails() bool { return slices.ContainsFunc(d.findings, (*Finding).fails) }

func (d decision) has(event forecast.Event) bool {
	return slices.ContainsFunc(d.findings, func(f *Finding) bool { return f.Event == event })
}

// subjectKey is what the findings about one thing that happens have in common.
type subjectKey struct {
	// kind is empty for all that simply gives access.
	kind         rate.Kind
	event        forecast.Event
	holder, team org.Account
	address      string
	cause        string
	takesOver    bool
}

func (r Report) subjectOf(f *Finding) subjectKey {
	if f.rated.IsImport() || (r.lacksState && f.Kind == rate.Adopted) {
		return subjectKey{takesOver: true}
	}
	key := subjectKey{event: f.Event, holder: f.rated.Holder, team: f.rated.Team}
	// To come into a team and to maintain it are one decision.
	if f.rated.Holder.Kind == org.User && key.team.Kind != "" && f.Kind != rate.Conflict {
		key.event = forecast.Joins
	}
	if slices.Contains([]rate.Kind{rate.Adopted, rate.Control, rate.Conflict, rate.Unknown}, f.Kind) {
		key.kind = f.Kind
	}
	if f.Holder == nil || f.Kind == rate.Conflict {
		key.address = f.Address
	}
	if f.Obstacle != nil {
		key.cause = f.Obstacle.Cause
	}
	return key
}

// decisions gathers first the findings of each holder, and then the holders to whom the same happens.
// Those that fail the check come first.
func (r Report) decisions() (all []decision) {
	for _, o := range r.Organizations {
		for _, alike := range group.By(group.By(o.Findings, r.subjectOf), r.likenessOf) {
			d := decision{findings: slices.Concat(alike...), takesOver: r.subjectOf(alike[0][0]).takesOver}
			slices.SortStableFunc(d.findings, func(a, b *Finding) int {
				return cmp.Or(compareBools(b.fails(), a.fails()), cmp.Compare(b.Risk, a.Risk))
			})
			if len(r.Organizations) > 1 {
				d.organization = o.Name
			}
			all = append(all, d)
		}
	}
	slices.SortStableFunc(all, func(a, b decision) int {
		return cmp.Or(compareBools(b.fails(), a.fails()), cmp.Compare(b.risk(), a.risk()))
	})
	return all
}

// likeness is the same for the findings of two holders to whom the same happens.
type likeness struct {
	subjectKey
	gives                                        string
	fails, restores, joins, isInvited, maintains bool
	risk                                         rbac.Risk
}

func (r Report) likenessOf(findings []*Finding) likeness {
	d, first := decision{findings: findings}, findings[0]
	key := likeness{
		subjectKey: r.subjectOf(first), fails: d.fails(), restores: first.Restores, risk: first.Risk,
		joins: d.has(forecast.Joins), isInvited: d.has(forecast.Invited), maintains: d.has(forecast.BecomesMaintainer),
	}
	key.holder = org.Account{Kind: key.holder.Kind}
	// All who come into a team have the same afterwards, whatever each of them gains by it.
	if key.team.Kind == "" && !key.takesOver {
		key.gives = d.gives().Plain()
	}
	return key
}

// compareBools puts false first.
func compareBools(a, b bool) int { return cmp.Compare(strconv.FormatBool(a), strconv.FormatBool(b)) }

func (d decision) risk() rbac.Risk {
	return slices.MaxFunc(d.findings, func(a, b *Finding) int { return cmp.Compare(a.Risk, b.Risk) }).Risk
}

// collect returns each of some texts of the findings once, in order. Findings share long lists, which count once.
func (d decision) collect(texts func(*Finding) []string) (all []string) {
	seen, seenLists := map[string]bool{}, map[*string]bool{}
	withheld := 0
	for _, f := range d.findings {
		list := texts(f)
		if len(list) == 0 || seenLists[&list[0]] {
			continue
		}
		seenLists[&list[0]] = true
		count := 0
		for _, text := range list {
			if text == terraform.Private {
				count++
			} else if !seen[text] {
				seen[text] = true
				all = append(all, text)
			}
		}
		withheld = max(withheld, count)
	}
	return append(all, slices.Repeat([]string{terraform.Private}, withheld)...)
}

func (d decision) logins() []string {
	return slices.Sorted(slices.Values(d.collect(func(f *Finding) []string { return f.Logins })))
}

func (d decision) addresses() report.Addresses {
	return d.collect(
		func(f *Finding) []string { return append(report.When(f.Address != "", f.Address), f.rated.Rivals...) },
	)
}

// headlineOf says in one sentence whether approval is needed, and for what.
func (r Report) headlineOf(decisions []decision) report.Line {
	verdict, what := say("no approval needed: "), r.withoutFindings()
	failing := group.Where(decisions, decision.fails)
	switch {
	case len(failing) > 0:
		verdict, decisions = say("needs approval: "), failing
	case r.check.FailOn == 0 && len(decisions) > 0:
		verdict = say("%s risk: ", report.Words(decisions[0].risk().String()))
	case r.check.FailOn == 0:
		verdict = nil
	}
	if len(decisions) > 0 {
		what = slices.Concat(
			r.gist(decisions[0]),
			sayIf(decisions[0].first().Accepted, ", which is accepted"),
			sayIf(len(decisions) > 1, ", and %s", report.Count(len(decisions)-1, "more change", "more changes")),
		)
	}
	limits := report.Join(group.Map(r.Notes, func(note string) report.Line { return say(limitsInHeadline[note]) }),
		"; ")
	line := say("%s%s%s.", verdict, what, sayIf(limits != nil, " (%s)", limits))
	words := line[0].(report.Words)
	line[0] = report.Words(strings.ToUpper(string(words[:1]))) + words[1:]
	return line
}

func (r Report) withoutFindings() report.Line {
	var logins []string
	for _, o := range r.Organizations {
		logins = append(logins, o.losers...)
	}
	count := len(rbac.SortedSet(logins))
	return say("no access grows%s",
		sayIf(count > 0, ", and %s some", report.Count(count, "person loses", "people lose")))
}
