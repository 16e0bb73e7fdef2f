package word

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// findingItems gives each finding a sentence. Those that differ only in their holder and resource share one.
func findingItems(findings []Finding) (items []report.Item) {
	explained := map[string]bool{}
	for _, e := range joinRepositories(mapped(group.By(findings, likenessOf), entryOf)) {
		item := report.Item{Risk: e.Risk, Line: append(e.mark(), e.sentence()...), Details: e.remarks()}
		// The same access needs explaining only once.
		if reasons := fmt.Sprint(e.Reasons); !explained[reasons] {
			explained[reasons] = true
			item.Details = append(item.Details, report.Reasons(e.Reasons)...)
		}
		items = append(items, item)
	}
	return items
}

// likeness is what findings must have in common to share a sentence.
type likeness struct {
	kind                     rate.Kind
	event                    forecast.Event
	role                     Role
	holderKind               org.HolderKind
	team, parent, candidates string
	risk                     rbac.Risk
	access                   string
	bypass                   Bypass
	obstacle                 terraform.Obstacle
	level, repositories      string
	hasPeople, knowsPeople   bool
	acceptedUntil            string
	restores                 bool
}

func likenessOf(f Finding) likeness {
	return likeness{
		acceptedUntil: f.AcceptedUntil,
		restores:      f.Restores,
		kind:          f.Kind,
		event:         f.Event,
		role:          valueOf(f.Role),
		holderKind:    valueOf(f.Holder).Kind,
		team:          valueOf(f.Team),
		parent:        valueOf(f.Parent),
		candidates:    fmt.Sprint(f.Candidates),
		risk:          f.Risk,
		access:        plainly(f.Reasons),
		bypass:        valueOf(f.Bypass),
		obstacle:      valueOf(f.Obstacle),
		level:         f.Level,
		repositories:  strings.Join(f.Repositories, "/"),
		hasPeople:     len(f.Logins) > 0,
		knowsPeople:   f.People != nil,
	}
}

// valueOf returns the zero value for nil.
func valueOf[T any](pointer *T) (value T) {
	if pointer != nil {
		return *pointer
	}
	return value
}

// entry is like findings as one: the first of them, with the people and reasons of all.
type entry struct {
	Finding
	holders, addresses []string
	// further holds the same change's findings about other roles on single repositories, which are of no higher risk.
	further []entry
}

func entryOf(alike []Finding) entry {
	e := entry{Finding: alike[0]}
	e.Logins = nil
	e.Maintainers = nil
	e.Reasons = nil
	for _, f := range alike {
		e.Logins = append(e.Logins, f.Logins...)
		e.Maintainers = append(e.Maintainers, f.Maintainers...)
		if f.Address != "" {
			e.addresses = append(e.addresses, f.Address)
		}
		if f.Holder != nil {
			e.holders = append(e.holders, f.Holder.Name)
		}
		for _, reason := range f.Reasons {
			if !slices.Contains(e.Reasons, reason) {
				e.Reasons = append(e.Reasons, reason)
			}
		}
	}
	slices.SortStableFunc(e.Reasons, func(a, b rbac.Item) int { return cmp.Compare(b.Risk, a.Risk) })
	e.Logins = distinct(e.Logins)
	e.Maintainers = distinct(e.Maintainers)
	e.holders = distinct(e.holders)
	e.addresses = distinct(e.addresses)
	return e
}

func distinct(all []string) []string {
	slices.SortFunc(all, func(a, b string) int {
		return cmp.Or(cmp.Compare(rbac.Fold(a), rbac.Fold(b)), cmp.Compare(a, b))
	})
	return slices.Compact(all)
}

// remarks are the lines below a sentence that say what else a reviewer should know.
func (e entry) remarks() (lines []line) {
	if e.Restores {
		lines = append(
			lines,
			own("The state has some of this and GitHub does not, so somebody may have taken it away on purpose."),
		)
	}
	if e.Suggestion != "" {
		lines = append(lines, say("Is the role's name mistyped? Did you mean %s?", name(e.Suggestion)))
	}
	if len(e.Maintainers) > 0 {
		lines = append(lines, say("Team maintainers, who can hand it out: %s", fewNames(e.Maintainers)))
	}
	if o := e.Obstacle; o != nil {
		// A cause quotes only identifiers of the configuration.
		why := line{words("It is unknown because " + report.Visible(o.Cause))}
		if o.File != "" {
			why = append(why, say(" (%s)", name(fmt.Sprint(o.File, ":", o.Line)))...)
		}
		lines = append(lines, append(why, words(". "+o.Fix)))
	}
	return lines
}

// say fills each %s of the report's own words with a phrase.
func say(format string, phrases ...line) (l line) {
	for i, text := range strings.Split(format, "%s") {
		if text != "" {
			l = append(l, words(text))
		}
		if i < len(phrases) {
			l = append(l, phrases[i]...)
		}
	}
	return l
}

// name, names and fewNames are phrases of text from outside, and own is one of the report's own words.
func name(text string) line        { return line{report.Name(text)} }
func names(texts []string) line    { return line{report.Names(texts)} }
func fewNames(texts []string) line { return line{report.FewNames(texts)} }
func own(text string) line         { return line{words(text)} }
