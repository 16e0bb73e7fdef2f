package report

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

const (
	// MaxComment is the most characters in a GitHub comment. Counting bytes stays below it.
	// Some are left for the comment action, which adds a line with the folder, the commit and the run.
	MaxComment  = 65536 - 768
	maxNameSize = 300
)

// CutWarning is for standard error, since a pipe gets Markdown and its reader may never see the counts in it.
const CutWarning = "Warning: the Markdown is cut to fit a GitHub comment. --format text has everything."

// budget is how much of a document to show.
type budget struct {
	// names is how many names each list shows.
	names int
	// folded is how many items each section that is not essential shows.
	folded int
	// essential is how many items of the essential sections are shown, and detailed how many with their details. The
	// riskiest come first.
	essential, detailed int
}

// Comment renders the document as Markdown that fits a GitHub comment. Whatever it leaves out, it counts.
func (d Document) Comment() (text string, isCut bool) {
	// No comment has room for more names or items than this.
	const most = MaxComment / 4
	b := budget{names: most, folded: most, essential: most, detailed: most}
	ranks := d.ranks()
	fits := func() bool { return len(d.markdown(b, ranks)) <= MaxComment }
	// In each step one limit falls until the document fits, but not below that step's floor.
	steps := []struct {
		limit *int
		floor int
	}{
		{limit: &b.names, floor: 50},
		{limit: &b.folded, floor: 10},
		{limit: &b.names, floor: 8},
		{limit: &b.detailed, floor: 20},
		{limit: &b.essential, floor: 20},
		{limit: &b.folded, floor: 0},
		{limit: &b.detailed, floor: 0},
		{limit: &b.essential, floor: 0},
	}
	for _, step := range steps {
		if fits() {
			break
		}
		isCut = true
		ceiling := *step.limit
		cut := sort.Search(ceiling-step.floor, func(cut int) bool {
			*step.limit = ceiling - cut
			return fits()
		})
		*step.limit = ceiling - cut
	}
	return d.markdown(b, ranks), isCut
}

// ranks numbers the items of the essential sections by risk. Those without one state the report's limits, and come
// first.
func (d Document) ranks() map[*Item]int {
	var all []*Item
	for _, section := range d.sections {
		for i := range section.Items {
			if section.Essential {
				all = append(all, &section.Items[i])
			}
		}
	}
	priority := func(item *Item) rbac.Risk { return cmp.Or(item.Risk, rbac.High+1) }
	slices.SortStableFunc(all, func(a, b *Item) int { return cmp.Compare(priority(b), priority(a)) })
	ranks := map[*Item]int{}
	for rank, item := range all {
		ranks[item] = rank
	}
	return ranks
}

// page is one attempt at rendering within a budget.
type page struct {
	strings.Builder
	budget
	ranks map[*Item]int
	// detailsLeftOut is set when an item's details were left out.
	detailsLeftOut bool
}

func (d Document) markdown(limit budget, ranks map[*Item]int) string {
	p := &page{budget: limit, ranks: ranks}
	fmt.Fprintf(&p.Builder, "%s <!-- %s -->\n", d.summary.Markdown(), d.marker)
	for _, section := range d.sections {
		if len(section.Items) > 0 {
			p.section(section)
		}
	}
	if p.detailsLeftOut {
		p.WriteString("\nThe details of less risky entries are left out to fit a comment. `--format text` has them.\n")
	}
	return p.String()
}

func (p *page) section(section Section) {
	folded := !section.Essential
	lines := 0
	if folded {
		fmt.Fprintf(&p.Builder, "\n<details><summary>%s (%d)</summary>\n\n", section.Title, len(section.Items))
	} else {
		fmt.Fprintf(&p.Builder, "\n### %s\n\n", section.Title)
	}
	if section.Columns != nil {
		rule := strings.Repeat("|---", len(section.Columns))
		fmt.Fprintf(&p.Builder, "| %s |\n%s|\n", strings.Join(section.Columns, " | "), rule)
	}
	for i := range section.Items {
		item := &section.Items[i]
		rest := section.Items[i:]
		// This attempt has failed already, so the rest need not be rendered.
		if p.Len() > MaxComment {
			return
		}
		shown := i < p.folded
		if section.Essential {
			shown = p.ranks[item] < p.essential
		}
		if !shown {
			const hint = "`--format text` lists them all."
			if section.Columns != nil {
				p.WriteString("\n")
			}
			fmt.Fprintf(&p.Builder, "- **%d more not shown%s.** %s\n", len(rest), byRisk(rest), hint)
			break
		}
		if section.Columns != nil {
			p.row(item)
			continue
		}
		lines += 1 + len(item.Details)
		tooLong := section.Unfolded > 0 && lines > section.Unfolded
		if tooLong && !folded && i > 0 {
			fmt.Fprintf(&p.Builder, "\n<details><summary>%d more%s</summary>\n\n", len(rest), byRisk(rest))
			folded = true
		}
		p.item(item, folded)
	}
	if folded {
		p.WriteString("\n</details>\n")
	}
}

// row escapes every bar, since one ends a cell even within a code span.
func (p *page) row(item *Item) {
	s := style{quote: codeSpan, maxNames: p.names, fewNames: p.names}
	details := group.Map(item.Details, func(detail Line) string { return detail.render(s) })
	for _, cell := range append([]string{item.Line.sentence(s)}, details...) {
		fmt.Fprintf(&p.Builder, "| %s ", strings.ReplaceAll(cell, "|", `\|`))
	}
	p.WriteString("|\n")
}

func (p *page) item(item *Item, folded bool) {
	s := style{quote: codeSpan, maxNames: p.names, fewNames: min(Few, p.names)}
	if folded {
		s.fewNames = p.names
	}
	fmt.Fprintf(&p.Builder, "- %s%s\n", item.badge("**%s** "), item.Line.sentence(s))
	if p.ranks[item] >= p.detailed {
		p.detailsLeftOut = p.detailsLeftOut || len(item.Details) > 0
		return
	}
	for _, detail := range item.Details {
		fmt.Fprintf(&p.Builder, "  - %s\n", detail.render(s))
	}
	// Code that is too long by itself need not be indented to show that this attempt has failed.
	if len(item.Code) > MaxComment {
		p.WriteString(item.Code[:MaxComment])
	} else if item.Code != "" {
		writeCode(&p.Builder, "    ", "```hcl\n"+item.Code+"```\n")
	}
}

// byRisk counts items by risk, as in " (1 high, 2 low)". It is empty if none has a risk.
func byRisk(items []Item) string {
	counts := map[rbac.Risk]int{}
	for _, item := range items {
		counts[item.Risk]++
	}
	var parts []string
	for risk := rbac.High; risk >= rbac.Low; risk-- {
		if counts[risk] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[risk], risk))
		}
	}
	if parts == nil {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}

// Markdown renders a line that stands outside a document.
func (l Line) Markdown() string {
	return l.render(style{quote: codeSpan, maxNames: Few, fewNames: Few})
}

// codeSpan puts text from outside into a code span, the one place where GitHub renders no markup, link, emoji or
// mention.
func codeSpan(text string) string {
	if runes := []rune(text); len(runes) > maxNameSize {
		text = string(runes[:maxNameSize]) + "…"
	}
	// GitHub gives up on very long fences, so long runs of backticks are spelt out.
	text = strings.ReplaceAll(Visible(text), "``````", strings.Repeat(`\x60`, 6))
	if strings.TrimSpace(text) == "" {
		text = `"` + text + `"`
	}
	fence := "`"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	if len(fence) > 1 {
		text = " " + text + " "
	}
	return fence + text + fence
}
