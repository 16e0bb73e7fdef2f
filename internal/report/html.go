package report

import (
	"html"
	"html/template"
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
	return template.HTML(l.sentence(style{quote: code, escape: html.EscapeString}))
}
