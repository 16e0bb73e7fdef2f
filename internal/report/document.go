// Package report renders a document as Markdown or terminal text, and values as
// JSON. Whatever came from a user stays text in each.
package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"terraform-provider-ghroles/internal/rbac"
)

// Document is a report: one line that sums it up, then sections.
type Document struct {
	// marker lets a workflow find the comment that it posted before.
	marker   string
	summary  Line
	sections []Section
}

// NewDocument orders each section by risk, and closes with notes. The summary and the notes are the report's own words.
func NewDocument(marker, summary string, sections []Section, notes []string) Document {
	for _, section := range sections {
		slices.SortStableFunc(section.Items, func(a, b Item) int { return cmp.Compare(b.Risk, a.Risk) })
	}
	limits := Section{Title: "Limits of this report", Essential: true}
	for _, note := range notes {
		limits.Items = append(limits.Items, Item{Line: Line{Words(note)}})
	}
	return Document{marker: marker, summary: Line{Words(summary)}, sections: append(sections, limits)}
}

// WithSummary returns the document with a first line that may have names.
func (d Document) WithSummary(summary Line) Document {
	d.summary = summary
	return d
}

// Section is a titled list. An empty one is left out.
type Section struct {
	Title string
	Items []Item
	// Essential sections are open, and the last to be shortened. The others are folded.
	Essential bool
	// Unfolded, if set, is the number of lines after which the rest of an essential section is folded.
	Unfolded int
	// Columns makes the section a table. An item's Line is then its first cell, and its Details are the others.
	Columns []string
}

// Item is an entry of a list.
type Item struct {
	// Risk is zero for an item that has none.
	Risk    rbac.Risk
	Line    Line
	Details []Line
	// Code is configuration to copy.
	Code string
}

// Line is a sentence in pieces.
type Line []Span

// Span is a piece of a sentence.
type Span interface{ render(style) string }

// Words are the report's own, and never come from a user or from GitHub.
type Words string

// Name is text from outside.
type Name string

// Names is a list of texts from outside. A format with little room shortens it.
type Names []string

// FewNames is a list of names of which Markdown shows at most Few, unless its section is folded.
type FewNames []string

// Addresses are those of resources. A terminal shows them as Terraform writes them, so that they can be pasted.
type Addresses []string

// Few is as many names as can be taken in at a glance.
const Few = 12

// style is how one format writes a line.
type style struct {
	quote              func(string) string
	maxNames, fewNames int
	// address is how an address is written, if that differs from a name.
	address func(string) string
}

func (w Words) render(style) string  { return string(w) }
func (n Name) render(s style) string { return s.quote(string(n)) }

func (ns FewNames) render(s style) string {
	s.maxNames = s.fewNames
	return Names(ns).render(s)
}

func (as Addresses) render(s style) string {
	if s.address != nil {
		s.quote = s.address
	}
	return FewNames(as).render(s)
}

func (ns Names) render(s style) string {
	shown := make([]string, min(len(ns), s.maxNames))
	for i := range shown {
		shown[i] = s.quote(ns[i])
	}
	if rest := len(ns) - len(shown); rest > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), rest)
	}
	return strings.Join(shown, ", ")
}

func (l Line) render(s style) string {
	var b strings.Builder
	for _, span := range l {
		b.WriteString(span.render(s))
	}
	return b.String()
}

// sentence renders a line with a capital first letter, unless it starts with a name.
func (l Line) sentence(s style) string {
	text := l.render(s)
	if words, own := l[0].(Words); own && words != "" {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}

// Count writes a number with the right one of two forms.
func Count(n int, one, many string) Words {
	if n == 1 {
		return Words("1 " + one)
	}
	return Words(fmt.Sprintf("%d %s", n, many))
}

// label returns an item's label from the catalog, or else its id, which is text from outside.
func label(item rbac.Item) Span {
	if item.Label == "" {
		return Name(item.ID)
	}
	return Words(item.Label)
}

// Labels lists items by their labels, without those that a base role among them implies.
func Labels(items []rbac.Item) (line Line) {
	for _, item := range items {
		if !item.Implied {
			if line != nil {
				line = append(line, Words("; "))
			}
			line = append(line, label(item))
		}
	}
	return line
}

// Reasons gives a line for each item that has a reason, and one for all the rest.
func Reasons(items []rbac.Item) (lines []Line) {
	var rest []rbac.Item
	for _, item := range items {
		if item.Reason != "" && !item.Implied {
			lines = append(lines, Line{label(item), Words(fmt.Sprintf(" (%s): %s.", item.Risk, item.Reason))})
		} else {
			rest = append(rest, item)
		}
	}
	labels := Labels(rest)
	if labels == nil {
		return lines
	}
	if lines == nil {
		return []Line{labels}
	}
	return append(lines, append(Line{Words("Also: ")}, labels...))
}

// Visible escapes what could move a cursor, end a line, or reorder text.
func Visible(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsPrint(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		}
	}
	return b.String()
}
