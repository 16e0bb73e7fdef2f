package report

import (
	"html"
	"html/template"
	"math"
	"strings"
)

// HTML renders a line with all its names.
func (l Line) HTML() template.HTML {
	var b strings.Builder
	s := style{
		maxNames: math.MaxInt,
		fewNames: math.MaxInt,
		quote:    func(text string) string { return "<code>" + html.EscapeString(Visible(text)) + "</code>" },
	}
	for i, span := range l {
		words, isWords := span.(Words)
		switch {
		case isWords && i == 0:
			// The line's first word gets a capital, unless it is a name.
			b.WriteString(html.EscapeString(Line{words}.sentence(s)))
		case isWords:
			b.WriteString(html.EscapeString(string(words)))
		default:
			b.WriteString(span.render(s))
		}
	}
	return template.HTML(b.String())
}

// Plain renders a line without markup, with control characters escaped.
func (l Line) Plain() string {
	return l.sentence(style{maxNames: math.MaxInt, fewNames: math.MaxInt, quote: Visible})
}
