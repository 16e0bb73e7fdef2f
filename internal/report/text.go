package report

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var needsNoQuotes = regexp.MustCompile(`^[\w][\w.:/-]*$`)

// Plain renders a line without markup, with control characters escaped.
func (l Line) Plain() string { return l.sentence(style{quote: Visible}) }

// Text renders the whole document for a terminal.
func (d Document) Text() string {
	s := style{address: Visible, quote: func(text string) string {
		if needsNoQuotes.MatchString(text) {
			return text
		}
		return strconv.Quote(text)
	}}
	var b strings.Builder
	b.WriteString(d.summary.render(s) + "\n")
	for _, section := range d.sections {
		if len(section.Items) > 0 {
			fmt.Fprintf(&b, "\n%s\n", section.Title)
		}
		for _, item := range section.Items {
			fmt.Fprintf(&b, "  - %s%s\n", item.badge("[%s] "), item.Line.sentence(s))
			for i, detail := range item.Details {
				if section.Columns == nil {
					fmt.Fprintf(&b, "      %s\n", detail.render(s))
				} else if len(detail) > 0 {
					fmt.Fprintf(&b, "      %s: %s\n", section.Columns[i+1], detail.render(s))
				}
			}
			writeCode(&b, "        ", item.Code)
		}
	}
	return b.String()
}

// writeCode writes lines of configuration, each indented and with its control characters escaped.
func writeCode(b *strings.Builder, indent, code string) {
	for line := range strings.Lines(code) {
		b.WriteString(indent + Visible(strings.TrimSuffix(line, "\n")) + "\n")
	}
}
