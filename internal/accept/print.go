package accept

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

// text returns the block in HCL. Its second line has the date.
func (d draft) text(until string) string {
	names, values := []string{"until"}, []string{literal(until)}
	if d.Organization != "" {
		names, values = append(names, "organization"), append(values, literal(d.Organization))
	}
	for argument, s := range d.sets {
		if s != nil {
			names, values = append(names, argumentNames[argument]), append(values, listOf(s.texts))
		}
	}
	// Terraform aligns the values that take one line each. Its own formatter is too slow for thousands of names.
	isLong := func(value string) bool { return strings.HasPrefix(value, "[\n") }
	text := fmt.Sprintf("%s %s {\n", acceptType, literal(d.label()))
	for len(names) > 0 {
		count := max(slices.IndexFunc(append(values, "[\n"), isLong), 1)
		width := slices.Max(group.Map(names[:count], func(name string) int { return len(name) }))
		for i, name := range names[:count] {
			text += fmt.Sprintf("  %-*s = %s\n", width, name, values[i])
		}
		names, values = names[count:], values[count:]
	}
	return text + "}\n"
}

func literal(text string) string { return string(hclwrite.TokensForValue(cty.StringVal(text)).Bytes()) }

// listOf writes a list on one line if that is short, and otherwise on several.
func listOf(texts []string) string {
	const width = 90
	var lines []string
	line := ""
	for _, quoted := range group.Map(texts, literal) {
		if line != "" && len(line)+len(quoted) > width {
			lines, line = append(lines, line), ""
		}
		line += " " + quoted + ","
	}
	if lines == nil {
		return "[" + strings.Trim(line, " ,") + "]"
	}
	return "[\n   " + strings.Join(append(lines, line), "\n   ") + "\n  ]"
}

func (d draft) label() string {
	if d.isImport() {
		return "import of what exists"
	}
	label := d.What
	if len(d.Marks) > 0 && d.Marks[0] != d.What {
		label += " (" + strings.Join(d.Marks, ", ") + ")"
	}
	switch {
	case d.sets[teams] != nil:
		label += " for team " + d.sets[teams].few("teams")
	case d.sets[people] != nil && len(d.sets[people].texts) > 0 && d.sets[roles] == nil:
		label += " for " + d.sets[people].few("people")
	}
	if d.sets[repositories] != nil {
		label += " on " + d.sets[repositories].few("repositories")
	}
	if d.IsWorstCase {
		label += ", the worst that an unknown value could be"
	}
	return label
}

// few names one or two, and counts more.
func (s *set) few(plural string) string {
	if len(s.texts) > 2 {
		return fmt.Sprint(len(s.texts), " ", plural)
	}
	names := slices.Clone(s.texts)
	for i, name := range names {
		if isHash(name) {
			names[i] = "(hidden)"
		}
	}
	return strings.Join(names, " and ")
}
