// Package report renders a document as Markdown or terminal text, and values as
// JSON. Whatever came from a user stays text in each.
package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// Document is a report: one line that sums it up, then sections.
type Document struct {
	// marker lets a workflow find the comment that it posted before.
	marker   string
	summary  Line
	sections []Section
}

// NewDocument orders each section by risk, and closes with notes, which are the report's own words.
func NewDocument(marker string, summary Line, sections []Section, notes []string) Document {
	for _, section := range sections {
		slices.SortStableFunc(section.Items, func(a, b Item) int { return cmp.Compare(b.Risk, a.Risk) })
	}
	items := group.Map(notes, func(note string) Item { return Item{Line: Line{Words(note)}} })
	limits := Section{Title: "Limits of this report", Items: items, Essential: true}
	return Document{marker: marker, summary: summary, sections: append(sections, limits)}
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

// badge writes the item's risk in a format, if it has one.
func (i Item) badge(format string) string {
	if i.Risk == 0 {
		return ""
	}
	return fmt.Sprintf(format, strings.ToUpper(i.Risk.String()))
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
	// quote writes a name. If they are set, address writes an address, and escape the report's own words.
	quote, address, escape func(string) string
	// maxNames is the most that a list shows of Names, and fewNames of FewNames. Zero is no limit.
	maxNames, fewNames int
}

func (w Words) render(s style) string {
	if s.escape != nil {
		return s.escape(string(w))
	}
	return string(w)
}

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
	if s.maxNames > 0 && len(ns) > s.maxNames {
		return fmt.Sprintf("%s and %d more", ns[:s.maxNames].render(s), len(ns)-s.maxNames)
	}
	return strings.Join(group.Map(ns, s.quote), ", ")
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
