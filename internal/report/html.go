package report

import (
	"html"
	"html/template"
	"math"
	"strings"
)

// maxUnbroken is the length in bytes of the longest name that fits on one line of a phone.
const maxUnbroken = 32

// code marks a name up, with the class "long" if a page must be allowed to break it.
func code(name string) string {
	name = Visible(name)
	if len(name) > maxUnbroken {
		return `<code class="long">` + html.EscapeString(name) + "</code>"
	}
	return "<code>" + html.EscapeString(name) + "</code>"
}

// HTML renders a line with all its names.
func (l Line) HTML() template.HTML {
	var b strings.Builder
	s := style{
		maxNames: math.MaxInt,
		fewNames: math.MaxInt,
		quote:    code,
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
