package accept

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

// text returns the block in HCL, without a date if until is empty.
func (d draft) text(until string) string {
	file := hclwrite.NewEmptyFile()
	body := file.Body().AppendNewBlock(acceptType, []string{d.label()}).Body()
	if until != "" {
		body.SetAttributeValue("until", cty.StringVal(until))
	}
	if d.Organization != "" {
		body.SetAttributeValue("organization", cty.StringVal(d.Organization))
	}
	for argument, s := range d.sets {
		if s != nil {
			body.SetAttributeRaw(argumentNames[argument], listOf(s.texts))
		}
	}
	return string(hclwrite.Format(file.Bytes()))
}

// listOf writes a list on one line if that is short, and otherwise on several.
func listOf(texts []string) hclwrite.Tokens {
	const width = 90
	var lines []string
	line := ""
	for _, text := range texts {
		literal := string(hclwrite.TokensForValue(cty.StringVal(text)).Bytes())
		if line != "" && len(line)+len(literal) > width {
			lines, line = append(lines, line), ""
		}
		line += literal + ", "
	}
	list := strings.TrimSuffix(line, ", ")
	if lines != nil {
		list = "\n" + strings.Join(append(lines, line), "\n") + "\n"
	}
	return hclwrite.Tokens{{Bytes: []byte("[" + list + "]")}}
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
