package report

import (
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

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

// SayIf is Say if a condition holds, and else makes an empty line.
func SayIf(holds bool, format string, pieces ...Span) Line {
	if !holds {
		return nil
	}
	return Say(format, pieces...)
}

// When returns some values if a condition holds, and else none. With it, a list can name all that it may have.
func When[T any](holds bool, values ...T) []T {
	if !holds {
		return nil
	}
	return values
}

// Said returns the lines that are not empty.
func Said(lines ...Line) []Line { return group.Where(lines, func(l Line) bool { return len(l) > 0 }) }

// Join puts words between the lines that are not empty.
func Join(lines []Line, between Words) (joined Line) {
	for i, line := range Said(lines...) {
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

// Count writes a number with the right one of two forms.
func Count(n int, one, several string) Words {
	return Words(strconv.Itoa(n)+" ") + Verb(n, one, several)
}

// ListOf names a few of some repositories or teams, and counts those that the public may not see.
func ListOf(names []string, one, several string) Line {
	shown := rbac.Without(names, []string{terraform.Private})
	private := len(names) - len(shown)
	if private == 0 {
		return Line{FewNames(shown)}
	}
	return append(SayIf(len(shown) > 0, "%s and ", FewNames(shown)), Count(private, one, several))
}

// label returns an item's label from the catalog, or else its id, which is text from outside.
func label(item rbac.Item) Line {
	if item.Label == "" {
		return Line{Name(item.ID)}
	}
	return Line{Words(item.Label)}
}

// Labels lists items by their labels, without those that a base role among them implies.
func Labels(items []rbac.Item) Line {
	return Join(group.Map(group.Where(items, func(item rbac.Item) bool { return !item.Implied }), label), "; ")
}

// Reasons gives a line for each item that has a reason, and one for all the rest.
func Reasons(items []rbac.Item) (lines []Line) {
	var rest []rbac.Item
	for _, item := range items {
		if item.Reason != "" && !item.Implied {
			lines = append(lines, Say("%s (%s): %s.", label(item), Words(item.Risk.String()), Words(item.Reason)))
		} else {
			rest = append(rest, item)
		}
	}
	if labels := Labels(rest); labels != nil {
		lines = append(lines, append(SayIf(lines != nil, "Also: "), labels...))
	}
	return lines
}
