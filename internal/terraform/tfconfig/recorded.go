package tfconfig

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-ghroles/internal/group"
)

// Recorded is what a plan records of its configuration. Expressions stay undecoded: see [Members].
type Recorded struct {
	Providers  map[string]RecordedProvider `json:"provider_config"`
	RootModule RecordedModule              `json:"root_module"`
}

// RecordedProvider is one configuration of a provider.
type RecordedProvider struct {
	Name        string                     `json:"name"`
	Alias       string                     `json:"alias"`
	FullName    string                     `json:"full_name"`
	Module      string                     `json:"module_address"`
	Expressions map[string]json.RawMessage `json:"expressions"`
}

// RecordedModule is the root module, or that of one call.
type RecordedModule struct {
	Resources   []RecordedBlock            `json:"resources"`
	ModuleCalls map[string]RecordedBlock   `json:"module_calls"`
	Outputs     map[string]json.RawMessage `json:"outputs"`
	Variables   map[string]struct {
		Default   json.RawMessage `json:"default"`
		Sensitive bool            `json:"sensitive"`
	} `json:"variables"`
}

// RecordedBlock is a resource or a module call.
type RecordedBlock struct {
	Address     string          `json:"address"`
	ProviderKey string          `json:"provider_config_key"`
	Source      string          `json:"source"`
	Module      RecordedModule  `json:"module"`
	Expressions json.RawMessage `json:"expressions"`
	ForEach     json.RawMessage `json:"for_each_expression"`
	Count       json.RawMessage `json:"count_expression"`
}

// Members returns the members of a JSON object, and nil for anything else.
func Members(object json.RawMessage) (members map[string]json.RawMessage) {
	_ = jsonv2.Unmarshal(object, &members, jsontext.AllowDuplicateNames(true))
	return members
}

func (r Recorded) usesRegistry(host string) bool {
	isFrom := func(p RecordedProvider) bool { return strings.HasPrefix(p.FullName, host+"/") }
	return slices.ContainsFunc(slices.Collect(maps.Values(r.Providers)), isFrom)
}

// metaArguments are not among the expressions that a plan records.
var metaArguments = []string{
	"alias", "connection", "count", "depends_on", "for_each", "lifecycle", "provider", "providers", "provisioner",
	"source", "version",
}

// compareModule names the first block in which the source differs from what the plan records, if any.
func (c *Config) compareModule(node *module) string {
	recorded, same := node.recorded, map[string]bool{}
	for _, r := range recorded.Resources {
		if !strings.HasPrefix(r.Address, "ephemeral.") {
			same[r.Address] = c.sameBlock(node.blocks[r.Address], r)
		}
	}
	for name, call := range recorded.ModuleCalls {
		b := node.blocks["module."+name]
		// OpenTofu allows variables in a source, which then is no literal.
		same["module."+name] = c.sameBlock(b, call) && slices.Contains([]string{call.Source, ""}, b.literal("source"))
	}
	for name, output := range recorded.Outputs {
		b := node.blocks["output."+name]
		same["output."+name] = b != nil && c.sameOptional(b, "value", Members(output)["expression"])
	}
	for name, variable := range recorded.Variables {
		v := node.blocks["var."+name]
		same["var."+name] = v != nil && c.sameDefault(v, variable.Default) &&
			variable.Sensitive == (v.literal("sensitive") == "true")
	}
	for _, p := range c.plan.Configuration.Providers {
		if key := providerKey(p.Name, p.Alias); p.Module == node.address {
			same[key] = c.sameBody(cmp.Or(node.blocks[key], noBody), p.Expressions)
		}
	}
	for key, b := range node.blocks {
		// A plan leaves out locals, and a module's empty provider block, which stands for one that is passed in.
		isProxy := strings.HasPrefix(key, "provider.") && c.sameBody(b, nil)
		if _, isRecorded := same[key]; !isRecorded {
			same[key] = isProxy || strings.HasPrefix(key, "local.")
		}
	}
	for _, key := range slices.Sorted(maps.Keys(same)) {
		if !same[key] {
			return key
		}
	}
	return ""
}

func (c *Config) sameDefault(v *body, recorded json.RawMessage) bool {
	switch {
	case !v.has("default"):
		return recorded == nil || string(recorded) == "null"
	case recorded == nil:
		return v.literal("sensitive") == "true" || c.defaultOf(v).shape == nullShape
	}
	return agree(c.defaultOf(v), decodeJSON(recorded, nil, nil))
}

func (c *Config) sameBlock(b *body, recorded RecordedBlock) bool {
	return b != nil && c.sameBody(b, Members(recorded.Expressions)) &&
		c.sameOptional(b, "for_each", recorded.ForEach) && c.sameOptional(b, "count", recorded.Count)
}

// sameOptional compares an expression that a plan leaves out if it has neither a constant value nor references.
func (c *Config) sameOptional(b *body, name string, recorded json.RawMessage) bool {
	if !b.has(name) {
		return recorded == nil
	}
	return c.sameExpression(b.arguments[name], recorded)
}

func (c *Config) sameBody(b *body, recorded map[string]json.RawMessage) bool {
	return !slices.ContainsFunc(slices.AppendSeq(b.names(), maps.Keys(recorded)), func(name string) (differs bool) {
		switch {
		case recorded[name] == nil && slices.Contains(metaArguments, name):
			return false
		case b.has(name):
			return recorded[name] == nil || !c.sameExpression(b.arguments[name], recorded[name])
		}
		return b.blocks[name] == nil || !c.sameNestedBlocks(b.blocks[name], recorded[name])
	})
}

// sameNestedBlocks compares static blocks. A plan records nothing of dynamic ones.
func (c *Config) sameNestedBlocks(blocks []*body, data json.RawMessage) bool {
	static := group.Where(blocks, func(b *body) bool { return !b.isDynamic })
	var recorded []map[string]json.RawMessage
	if data != nil && json.Unmarshal(data, &recorded) != nil {
		single := Members(data)
		// Older providers accept blocks for an attribute, and the plan then records one expression for them all.
		if single["references"] != nil || single["constant_value"] != nil || len(single) == 0 {
			return single != nil
		}
		recorded = append(recorded, single)
	}
	return slices.EqualFunc(static, recorded, c.sameBody)
}

func (c *Config) sameExpression(a hcl.Expression, data json.RawMessage) bool {
	var recorded struct {
		Constant   json.RawMessage `json:"constant_value"`
		References []string
	}
	switch isList := data != nil && json.Unmarshal(data, &recorded) != nil; {
	case isJSON(a) && data != nil && recorded.Constant == nil && recorded.References == nil:
		return c.sameJSONBlocks(a, data)
	case isList || !sameReferences(a.Variables(), recorded.References):
		return false
	case len(recorded.References) > 0:
		return true
	case recorded.Constant == nil:
		// The expression was one that Terraform cannot evaluate alone, such as a function call.
		template, isTemplate := a.(*hclsyntax.TemplateExpr)
		return !isTemplate || !template.IsStringLiteral()
	}
	constant, written := decodeJSON(recorded.Constant, nil, nil), c.constant(a)
	return (constant.shape == nullShape) == (written.shape == nullShape) && agree(written, constant)
}

// sameJSONBlocks compares an argument in the JSON syntax that the plan shows to be nested blocks.
func (c *Config) sameJSONBlocks(a hcl.Expression, data json.RawMessage) bool {
	elements, diagnostics := hcl.ExprList(a)
	if diagnostics.HasErrors() {
		elements = []hcl.Expression{a}
	}
	var blocks []*body
	for _, element := range elements {
		b := newBody(element.Range())
		pairs, _ := hcl.ExprMap(element)
		for _, pair := range pairs {
			if name := hcl.ExprAsKeyword(pair.Key); name != "" && name != "dynamic" {
				b.arguments[name] = pair.Value
			}
		}
		blocks = append(blocks, b)
	}
	return c.sameNestedBlocks(blocks, data)
}

// constant evaluates an expression without a scope, in which the strings of the JSON syntax are not templates.
func (c *Config) constant(a hcl.Expression) value {
	if isJSON(a) {
		v, _ := a.Value(nil)
		return known(v)
	}
	return scope{Config: c}.evalApart(inNativeSyntax(a))
}

// plainSteps removes the differences between the ways in which CLIs spell the steps of a reference.
var plainSteps = strings.NewReplacer(`["`, ".", `"]`, "", "[", ".", "]", "", `\`, "", `"`, "")

// sameReferences relies on a plan listing each reference whole, and then again with fewer and fewer steps.
func sameReferences(written []hcl.Traversal, references []string) bool {
	recorded := map[string]bool{}
	for _, reference := range references {
		recorded[plainSteps.Replace(reference)] = true
	}
	unwritten := maps.Clone(recorded)
	for _, traversal := range written {
		reference := traversal.RootName()
		for _, step := range traversal[1:] {
			// A plan does not spell out the optional "resource." before a type.
			reference = strings.TrimPrefix(reference+"."+plainSteps.Replace(stepText(step)), "resource.")
			delete(unwritten, reference)
		}
		if !recorded[reference] {
			return false
		}
	}
	return len(unwritten) == 0
}

func stepText(step hcl.Traverser) string {
	switch step := step.(type) {
	case hcl.TraverseRoot:
		return step.Name
	case hcl.TraverseAttr:
		return step.Name
	case hcl.TraverseIndex:
		return known(step.Key).text()
	}
	return ""
}
