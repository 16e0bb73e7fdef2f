package accept

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform/resource"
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

// Add reads the blocks of a file, whose name is for errors.
func (l *List) Add(name string, text []byte) error {
	file, diagnostics := hclsyntax.ParseConfig(text, name, hcl.InitialPos)
	if at := idLine.FindIndex(text); diagnostics.HasErrors() && at != nil {
		return fmt.Errorf("%s:%d: lines with an id no longer count, since they can cover more than was approved. "+
			"Delete them, and run the review again: it prints the blocks to add",
			name, 1+strings.Count(string(text[:at[0]]), "\n"))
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
		if written.Type == acceptType {
			l.blocks = append(l.blocks, b)
		} else {
			l.escalations = append(l.escalations, b)
		}
	}
	clear(l.onRepository)
	return nil
}

// firstOf returns the first diagnostic, or the one about a misspelt argument if there is one. The one before that
// would say that the argument which was meant is missing.
func firstOf(diagnostics hcl.Diagnostics) error {
	d := diagnostics[0]
	if i := slices.IndexFunc(
		diagnostics,
		func(d *hcl.Diagnostic) bool { return d.Summary == "Unsupported argument" },
	); i >= 0 {
		d = diagnostics[i]
	}
	return errorAt(*d.Subject, errors.New(strings.TrimSuffix(d.Summary+". "+d.Detail, ".")))
}

func errorAt(at hcl.Range, err error) error {
	return fmt.Errorf("%s:%d: %w", at.Filename, at.Start.Line, err)
}

func (l *List) readBlock(written *hcl.Block) (block, error) {
	b := block{label: written.Labels[0]}
	content, diagnostics := written.Body.Content(blockSchemas[written.Type])
	if diagnostics.HasErrors() {
		return b, firstOf(diagnostics)
	}
	for _, schema := range blockSchemas[written.Type].Attributes {
		attribute := content.Attributes[schema.Name]
		if attribute == nil {
			continue
		}
		value, diagnostics := attribute.Expr.Value(nil)
		if diagnostics.HasErrors() {
			return b, errorAt(attribute.Range, fmt.Errorf("%s takes only text in quotes", schema.Name))
		}
		if err := l.setArgument(&b, schema.Name, value); err != nil {
			return b, errorAt(attribute.Range, err)
		}
	}
	return b, nil
}

func (l *List) setArgument(b *block, name string, value cty.Value) (err error) {
	lists := map[string]*[]string{
		"access": &b.access, "repositories": &b.repositories, "teams": &b.teams,
		"people": &b.people, "roles": &b.roles, "resources": &b.resources,
	}
	if list := lists[name]; list != nil {
		if *list, err = textsOf(name, value); err != nil || name != "access" {
			return err
		}
		return checkItems(*list)
	}
	if value.IsNull() || value.Type() != cty.String || value.AsString() == "" {
		return fmt.Errorf("%s takes a text in quotes", name)
	}
	if name == "organization" {
		b.organization = value.AsString()
		return nil
	}
	if b.until, err = time.Parse(time.DateOnly, value.AsString()); err != nil || b.until.IsZero() {
		return fmt.Errorf("until is %q, which is no date. Write it as %q", value.AsString(), l.lastDay(usualDays))
	}
	if b.until.After(l.today.AddDate(0, 0, mostDays)) {
		return fmt.Errorf(
			"until is more than %d days ahead. Write %q or an earlier day, or leave it out for a standing rule",
			mostDays,
			l.lastDay(mostDays),
		)
	}
	return nil
}

func (l *List) lastDay(days int) string { return l.today.AddDate(0, 0, days).Format(time.DateOnly) }

func textsOf(name string, value cty.Value) ([]string, error) {
	errShape := fmt.Errorf(`%s takes a list of texts, such as ["a", "b"]`, name)
	list, err := convert.Convert(value, cty.List(cty.String))
	if err != nil || list.IsNull() {
		return nil, errShape
	}
	texts := []string{}
	for _, element := range list.AsValueSlice() {
		if element.IsNull() || element.AsString() == "" {
			return nil, errShape
		}
		texts = append(texts, element.AsString())
	}
	return texts, nil
}

// otherItems are those that are neither a permission, a base role nor a setting.
var otherItems = []string{
	rbac.OwnerID,
	rbac.DirectGrantID,
	Maintainer,
	Restores,
	Directory,
	Ungoverned,
	Bypass,
	Loss,
	Conflict,
	Outsider,
	Guardrails,
}

func isItem(id string) bool {
	_, isPermission := rbac.Builtin().Lookup(id)
	level, isLevel := rbac.ParseBaseItem(id)
	role, isUnlisted := rbac.ParseUnlistedItem(id)
	_, isPredefined := rbac.PredefinedRole(role)
	hasPrefix := func(prefix string) bool { return strings.HasPrefix(id, prefix) }
	return isPermission || (isLevel && level.Known()) || (isUnlisted && isPredefined) || resource.IsItem(id) ||
		slices.Contains(
			otherItems,
			id,
		) || slices.ContainsFunc([]string{ActorPrefix, UnknownPrefix, hashPrefix}, hasPrefix)
}

func checkItems(ids []string) error {
	for _, id := range ids {
		if isItem(id) {
			continue
		}
		names := slices.Concat(otherItems, rbac.Builtin().Owner().Permissions)
		for _, level := range []rbac.BaseRole{rbac.Read, rbac.Triage, rbac.Moderate, rbac.Write, rbac.Maintain, rbac.Admin} {
			names = append(names, rbac.BaseItem(level))
		}
		meant := rbac.BaseItem(rbac.BaseRoleFromAPI(strings.TrimPrefix(strings.TrimPrefix(id, "base:"), "all_repo_")))
		if !isItem(meant) {
			meant = rbac.SuggestName(id, names)
		}
		return fmt.Errorf("%q is no item of access.%s Write a permission, a base role such as base:write, "+
			"or an item of a block that a review prints", id, rbac.DidYouMean(meant))
	}
	return nil
}
