package report

import "strings"

// Say makes a line of the report's own words, with each %s replaced by the next of some pieces.
func Say(format string, pieces ...Span) (line Line) {
	for i, words := range strings.Split(format, "%s") {
		if i > 0 {
			if inner, isLine := pieces[i-1].(Line); isLine {
				line = append(line, inner...)
			} else {
				line = append(line, pieces[i-1])
			}
		}
		if words != "" {
			line = append(line, Words(words))
		}
	}
	return line
}

// Join puts words between lines.
func Join(lines []Line, between Words) (joined Line) {
	for i, line := range lines {
		if i > 0 {
			joined = append(joined, between)
		}
		joined = append(joined, line...)
	}
	return joined
}

// Verb returns the form for one or for several.
func Verb(count int, one, several string) Words {
	if count == 1 {
		return Words(one)
	}
	return Words(several)
}
