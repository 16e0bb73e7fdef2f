package report

import (
	"fmt"
	"strings"

	"terraform-provider-ghroles/internal/access"
)

const (
	// MaxComment is the most characters in a GitHub comment. Counting bytes stays below it.
	MaxComment = 65536
	// foldAbove is how many items a section that is not essential shows unfolded.
	foldAbove   = 10
	maxNameSize = 300
)

// budget is how much of a document to show.
type budget struct {
	names            int
	items, essential int
	details          bool
}

// Markdown renders the document to fit a GitHub comment. Whatever it leaves out, it counts.
func (d Document) Markdown() string {
	// No comment has room for more items than this.
	const most = MaxComment / 16
	b := budget{names: 200, items: most, essential: most, details: true}
	for {
		text := d.markdown(b)
		switch {
		case len(text) <= MaxComment:
			return text
		case b.names > 8:
			b.names /= 5
		case b.items > foldAbove:
			b.items /= 2
		case b.details:
			b.details = false
		default:
			b.essential = b.essential * 7 / 8
			b.items = min(b.items, b.essential)
		}
	}
}

func (d Document) markdown(limit budget) string {
	s := style{quote: codeSpan, maxNames: limit.names}
	var b strings.Builder
	fmt.Fprintf(&b, "%s <!-- %s -->\n", d.summary, d.marker)
	for _, section := range d.sections {
		if len(section.Items) == 0 {
			continue
		}
		fmt.Fprintf(&b, "\n### %s\n\n", section.Title)
		shown, folded := min(len(section.Items), limit.essential), false
		if !section.Essential {
			shown, folded = min(len(section.Items), limit.items), len(section.Items) > foldAbove
		}
		if folded {
			fmt.Fprintf(&b, "<details><summary>%d entries</summary>\n\n", len(section.Items))
		}
		for _, item := range section.Items[:shown] {
			if item.markdown(&b, s, limit.details); b.Len() > MaxComment {
				return b.String() // too long already
			}
		}
		if rest := section.Items[shown:]; len(rest) > 0 {
			fmt.Fprintf(&b, "- **%d more not shown%s.** `--format text` lists them all.\n", len(rest), byRisk(rest))
		}
		if folded {
			b.WriteString("\n</details>\n")
		}
	}
	if !limit.details {
		b.WriteString("\nDetails are left out to fit a comment. `--format text` has them.\n")
	}
	return b.String()
}

func (item Item) markdown(b *strings.Builder, s style, details bool) {
	risk := ""
	if item.Risk != 0 {
		risk = "**" + strings.ToUpper(item.Risk.String()) + "** "
	}
	fmt.Fprintf(b, "- %s%s\n", risk, item.Line.sentence(s))
	if !details {
		return
	}
	for _, detail := range item.Details {
		fmt.Fprintf(b, "  - %s\n", detail.render(s))
	}
	if item.Code != "" {
		writeCode(b, "    ", "```hcl\n"+item.Code+"```\n")
	}
}

func byRisk(items []Item) string {
	counts := map[access.Risk]int{}
	for _, item := range items {
		counts[item.Risk]++
	}
	var parts []string
	for risk := access.High; risk >= access.Low; risk-- {
		if counts[risk] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[risk], risk))
		}
	}
	if parts == nil {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}

// codeSpan is the one place where GitHub renders no markup, link, emoji or mention.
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
