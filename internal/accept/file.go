package accept

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

const (
	acceptType   = "accept"
	escalateType = "escalate"
)

var fileSchema = &hcl.BodySchema{Blocks: []hcl.BlockHeaderSchema{
	{Type: acceptType, LabelNames: []string{"label"}},
	{Type: escalateType, LabelNames: []string{"label"}},
}}

var blockSchemas = map[string]*hcl.BodySchema{
	acceptType: {Attributes: []hcl.AttributeSchema{
		{Name: "access", Required: true}, {Name: "repositories"}, {Name: "teams"}, {Name: "organization"},
		{Name: "people"}, {Name: "roles"}, {Name: "resources"}, {Name: "until"},
	}},
	escalateType: {Attributes: []hcl.AttributeSchema{
		{Name: "access"}, {Name: "repositories"}, {Name: "teams"}, {Name: "organization"},
	}},
}

// idLine matches a line of the releases before 0.4.0, which had an id and a date.
var idLine = regexp.MustCompile(`(?m)^[ \t]*\w+[ \t]+\d{4}-\d\d-\d\d\b`)

// loneReturn matches a line ending that HCL does not take for one. A comment would run on over the blocks after it.
var loneReturn = regexp.MustCompile(`\r[^\r\n]`)

// Add reads the blocks of a file, whose name is for errors.
func (l *List) Add(name string, text []byte) error {
	errorAtMatch := func(at []int, message string) error {
		return fmt.Errorf("%s:%d: %s", name, 1+bytes.Count(text[:at[0]], []byte("\n")), message)
	}
	if at := loneReturn.FindIndex(text); at != nil {
		return errorAtMatch(at, "a line ends in a carriage return alone. Save the file with LF or CRLF line endings")
	}
	file, diagnostics := hclsyntax.ParseConfig(text, name, hcl.InitialPos)
	if at := idLine.FindIndex(text); diagnostics.HasErrors() && at != nil {
		return errorAtMatch(at, "lines with an id no longer count, since they can cover more than was approved. "+
			"Delete them, and run the review again: it prints the blocks to add")
	}
	if diagnostics.HasErrors() {
		return firstOf(diagnostics)
	}
	content, diagnostics := file.Body.Content(fileSchema)
	if diagnostics.HasErrors() {
		return firstOf(diagnostics)
	}
	for _, written := range content.Blocks {
		b, err := l.readBlock(written)
		if err != nil {
			return err
		}
		l.blocks = append(l.blocks, b)
	}
	clear(l.onRepository)
	return nil
}

// firstOf returns the first diagnostic, or the one about a misspelt argument if there is one. The one before that
// would say that the argument which was meant is missing.
func firstOf(diagnostics hcl.Diagnostics) error {
	isMisspelt := func(d *hcl.Diagnostic) bool { return d.Summary == "Unsupported argument" }
	d := diagnostics[max(slices.IndexFunc(diagnostics, isMisspelt), 0)]
	return errorAt(*d.Subject, errors.New(strings.TrimSuffix(d.Summary+". "+d.Detail, ".")))
}

func errorAt(at hcl.Range, err error) error {
	return fmt.Errorf("%s:%d: %w", at.Filename, at.Start.Line, err)
}

func (l *List) readBlock(written *hcl.Block) (block, error) {
	b := block{label: written.Labels[0], escalates: written.Type == escalateType}
	content, diagnostics := written.Body.Content(blockSchemas[written.Type])
	if diagnostics.HasErrors() {
		return b, firstOf(diagnostics)
	}
	for _, schema := range blockSchemas[written.Type].Attributes {
		attribute := content.Attributes[schema.Name]
		if attribute == nil {
			continue
		}
		// An expression that cannot be evaluated is unknown, and is refused as any other value of the wrong type.
		value, _ := attribute.Expr.Value(nil)
		if err := l.setArgument(&b, schema.Name, value); err != nil {
			return b, errorAt(attribute.Range, err)
		}
	}
	if err := b.check(); err != nil {
		return b, errorAt(written.DefRange, err)
	}
	return b, nil
}

// check refuses a block that would not mean what it seems to.
func (b block) check() error {
	switch {
	case strings.TrimSpace(b.label) == "":
		return errors.New("the block's label is empty. Say in it what the block is for, since reports show it")
	case b.roles != nil && b.teams != nil:
		return errors.New("roles is for a role that widens, whichever teams hold it. " +
			"Leave out teams, or leave out roles for a block about what teams are given")
	case b.isForImports() && b.resources == nil:
		return errors.New("import is for what some resources import. Add resources with their addresses")
	}
	return nil
}

func (l *List) setArgument(b *block, name string, value cty.Value) (err error) {
	lists := map[string]*[]string{
		"access": &b.access, "repositories": &b.repositories, "teams": &b.teams,
		"people": &b.people, "roles": &b.roles, "resources": &b.resources,
	}
	switch {
	case lists[name] != nil:
		*lists[name], err = listArgument(name, value)
	case !isText(value):
		err = fmt.Errorf("%s takes one text. Write it in quotes", name)
	case name == "organization":
		b.organization = value.AsString()
	default:
		b.until, err = l.lastDay(value.AsString())
	}
	return err
}

func isText(value cty.Value) bool {
	return value.IsKnown() && !value.IsNull() && value.Type() == cty.String && value.AsString() != ""
}

func (l *List) lastDay(text string) (time.Time, error) {
	day, err := time.Parse(time.DateOnly, text)
	if err != nil || day.IsZero() {
		return day, fmt.Errorf("until is %q, which is no date. Write it as %q", text, l.dayIn(usualDays))
	}
	if day.After(l.today.AddDate(0, 0, mostDays)) {
		return day, fmt.Errorf("until is more than %d days ahead. "+
			"Write %q or an earlier day, or leave it out for a standing rule", mostDays, l.dayIn(mostDays))
	}
	return day, nil
}

func listArgument(name string, value cty.Value) ([]string, error) {
	errShape := fmt.Errorf(`%s takes a list of texts in quotes. Write it as ["a", "b"]`, name)
	if !value.IsKnown() || value.IsNull() || !value.Type().IsTupleType() {
		return nil, errShape
	}
	// No people is nobody, as for a team that is still empty. Any other empty list would leave the block without effect.
	if value.LengthInt() == 0 && name != "people" {
		return nil, fmt.Errorf("%s is empty, so the block matches nothing. Fill it in, or delete the block", name)
	}
	texts := []string{}
	for _, element := range value.AsValueSlice() {
		if !isText(element) {
			return nil, errShape
		}
		texts = append(texts, element.AsString())
	}
	if i := slices.IndexFunc(texts, func(id string) bool { return !isItem(id) }); name == "access" && i >= 0 {
		return nil, unknownItemError(texts[i])
	}
	return texts, nil
}
