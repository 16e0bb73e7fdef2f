package tfconfig

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-ghroles/internal/group"
)

// body is the content of a block, in either syntax.
type body struct {
	at        hcl.Range
	arguments map[string]argument
	// blocks holds nested blocks by type. A dynamic block is among those of the type that it generates.
	blocks    map[string][]*body
	isDynamic bool
}

type argument struct {
	// written is the expression as Terraform parses it, and expr is the same in the native syntax.
	written hcl.Expression
	expr    hclsyntax.Expression
}

func (a argument) isJSON() bool {
	_, native := a.written.(hclsyntax.Expression)
	return !native
}

func newBody(at hcl.Range) *body {
	return &body{at: at, arguments: map[string]argument{}, blocks: map[string][]*body{}}
}

func readBody(block *hcl.Block) *body {
	b := newBody(block.DefRange)
	b.isDynamic = block.Type == "dynamic" && len(block.Labels) == 1
	attributes, blocks := partsOf(block)
	for name, attribute := range attributes {
		b.arguments[name] = argument{written: attribute.Expr, expr: inNativeSyntax(attribute.Expr)}
	}
	for _, nested := range blocks {
		name, inner := nested.Type, readBody(nested)
		if inner.isDynamic {
			name = nested.Labels[0]
		}
		b.blocks[name] = append(b.blocks[name], inner)
	}
	return b
}

// partsOf returns the arguments and the nested blocks of a block. In the JSON syntax it takes a provider's static
// blocks for arguments: only the provider's schema tells them apart, and the value is alike.
func partsOf(block *hcl.Block) (hcl.Attributes, hcl.Blocks) {
	if native, ok := block.Body.(*hclsyntax.Body); ok {
		// The only complaint is that there are blocks too.
		attributes, _ := native.JustAttributes()
		return attributes, group.Map(native.Blocks, (*hclsyntax.Block).AsHCLBlock)
	}
	schema := &hcl.BodySchema{Blocks: []hcl.BlockHeaderSchema{{Type: "dynamic", LabelNames: []string{"type"}}}}
	if inner, ok := map[string]string{"dynamic": "content", "resource": "lifecycle"}[block.Type]; ok {
		schema.Blocks = append(schema.Blocks, hcl.BlockHeaderSchema{Type: inner})
	}
	content, rest, _ := block.Body.PartialContent(schema)
	attributes, _ := rest.JustAttributes()
	return attributes, content.Blocks
}

// inNativeSyntax translates an expression of the JSON syntax, in which every string is a template.
func inNativeSyntax(expr hcl.Expression) hclsyntax.Expression {
	if native, ok := expr.(hclsyntax.Expression); ok {
		return native
	}
	at := expr.Range()
	unsupported := &hclsyntax.ExprSyntaxError{SrcRange: at}
	if elements, diagnostics := hcl.ExprList(expr); !diagnostics.HasErrors() {
		return &hclsyntax.TupleConsExpr{Exprs: group.Map(elements, inNativeSyntax), SrcRange: at}
	}
	if pairs, diagnostics := hcl.ExprMap(expr); !diagnostics.HasErrors() {
		object := &hclsyntax.ObjectConsExpr{SrcRange: at}
		for _, pair := range pairs {
			// This may be a dynamic block inside a static one.
			if hcl.ExprAsKeyword(pair.Key) == "dynamic" {
				return unsupported
			}
			item := hclsyntax.ObjectConsItem{KeyExpr: inNativeSyntax(pair.Key), ValueExpr: inNativeSyntax(pair.Value)}
			object.Items = append(object.Items, item)
		}
		return object
	}
	literal, _ := expr.Value(nil)
	if literal.Type() != cty.String {
		return &hclsyntax.LiteralValueExpr{Val: literal, SrcRange: at}
	}
	template, diagnostics := hclsyntax.ParseTemplate([]byte(literal.AsString()), at.Filename, at.Start)
	if diagnostics.HasErrors() {
		return unsupported
	}
	return template
}

// override applies a block of an override file. Its nested blocks replace all those of the same type.
func (b *body) override(other *body) {
	for name := range other.arguments {
		delete(b.blocks, name)
	}
	for name := range other.blocks {
		delete(b.arguments, name)
	}
	maps.Copy(b.arguments, other.arguments)
	maps.Copy(b.blocks, other.blocks)
}

func (b *body) has(argument string) bool { return b.arguments[argument].expr != nil }

// literal returns an argument that refers to nothing as text, or else the empty string.
func (b *body) literal(name string) string {
	if !b.has(name) {
		return ""
	}
	v, _ := b.arguments[name].written.Value(nil)
	return known(v).text()
}

// rangeOf returns where an argument is set, or else where the block starts.
func (b *body) rangeOf(name string) hcl.Range {
	if a, ok := b.arguments[name]; ok {
		return a.expr.Range()
	}
	return b.at
}

// member evaluates an argument, or all the nested blocks of one type. It is null if there is neither.
func (s scope) member(b *body, name string) value {
	a, isArgument := b.arguments[name]
	switch hasBlocks := len(b.blocks[name]) > 0; {
	case isArgument && hasBlocks:
		return unknown(b.at, "static and dynamic blocks of one type are mixed in JSON", "Use one kind only.")
	case isArgument:
		return s.evalApart(a.expr)
	case !hasBlocks:
		return null()
	}
	generated := group.Map(b.blocks[name], func(block *body) value { return s.generate(name, block) })
	all := sequenceFrom(b.at, slices.Concat(group.Map(generated, value.elements)...), generated...)
	all.maybeSet = true
	return all
}

// block evaluates the members of a body.
func (s scope) block(b *body) value {
	names := slices.AppendSeq(slices.Collect(maps.Keys(b.arguments)), maps.Keys(b.blocks))
	block := mappingOf(slices.Values(names), func(name string) value { return s.member(b, name) })
	block.open = true
	return block
}

// generate returns the sequence of blocks that a nested block stands for, which is one unless it is dynamic.
func (s scope) generate(iterator string, b *body) value {
	if !b.isDynamic {
		return sequence([]value{s.block(b)})
	}
	collection := s.member(b, "for_each")
	if (!collection.mayBeSequence() && collection.shape != mappingShape) || len(b.blocks["content"]) != 1 {
		return settled(blocked(b.at, collection))
	}
	if a, ok := b.arguments["iterator"]; ok {
		iterator = hcl.ExprAsKeyword(a.written)
	}
	s.built += collection.length()
	content := func(e entry) value { return s.bind(iterator, e.object()).block(b.blocks["content"][0]) }
	return sequenceFrom(b.at, group.Map(entries(b.at, collection), content), collection)
}

// object returns the entry as each, or as the iterator of a dynamic block.
func (e entry) object() value {
	return mapping(map[string]*lazy{"key": ready(e.key), "value": ready(e.value)})
}
