package tfconfig

import (
	"cmp"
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
	arguments map[string]hcl.Expression
	// blocks holds nested blocks by type. A dynamic block is among those of the type that it generates.
	blocks    map[string][]*body
	isDynamic bool
}

func isJSON(expr hcl.Expression) bool {
	_, native := expr.(hclsyntax.Expression)
	return !native
}

func newBody(at hcl.Range) *body {
	return &body{at: at, arguments: map[string]hcl.Expression{}, blocks: map[string][]*body{}}
}

// noBody stands for a block that the source does not have.
var noBody = newBody(nowhere)

func readBody(block *hcl.Block) *body {
	b := newBody(block.DefRange)
	b.isDynamic = block.Type == "dynamic" && len(block.Labels) == 1
	attributes, blocks := partsOf(block)
	for name, attribute := range attributes {
		b.arguments[name] = attribute.Expr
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
	for _, name := range other.names() {
		delete(b.arguments, name)
		delete(b.blocks, name)
	}
	maps.Copy(b.arguments, other.arguments)
	maps.Copy(b.blocks, other.blocks)
}

func (b *body) has(argument string) bool { return b.arguments[argument] != nil }

func (b *body) names() []string {
	return slices.AppendSeq(slices.Collect(maps.Keys(b.arguments)), maps.Keys(b.blocks))
}

// argument returns the expression of an argument. One that is not set is null, and stands where the block starts.
func (b *body) argument(name string) hcl.Expression {
	return cmp.Or(b.arguments[name], hcl.StaticExpr(cty.NullVal(cty.DynamicPseudoType), b.at))
}

// literal returns an argument that refers to nothing as text, or else the empty string.
func (b *body) literal(name string) string {
	v, _ := b.argument(name).Value(nil)
	return known(v).text()
}

// member evaluates an argument, or all the nested blocks of one type. It is null if there is neither.
func (s scope) member(b *body, name string) value {
	a, isArgument := b.arguments[name]
	switch hasBlocks := len(b.blocks[name]) > 0; {
	case isArgument && hasBlocks:
		return unknown(b.at, "static and dynamic blocks of one type are mixed in JSON", "Use one kind only.")
	case isArgument:
		return s.evalApart(s.native.get(a, func() hclsyntax.Expression { return inNativeSyntax(a) }))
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
	block := mappingOf(slices.Values(b.names()), func(name string) value { return s.member(b, name) })
	block.open = true
	return block
}

// generate returns the sequence of blocks that a nested block stands for, which is one unless it is dynamic.
func (s scope) generate(blockType string, b *body) value {
	if !b.isDynamic {
		return sequence([]value{s.block(b)})
	}
	collection := s.member(b, "for_each")
	if (!collection.mayBeSequence() && collection.shape != mappingShape) || len(b.blocks["content"]) != 1 {
		return settled(blocked(b.at, collection))
	}
	iterator := cmp.Or(hcl.ExprAsKeyword(b.argument("iterator")), blockType)
	s.built += collection.length()
	content := func(e entry) value { return s.bind(iterator, e.object()).block(b.blocks["content"][0]) }
	return sequenceFrom(b.at, group.Map(entries(b.at, collection), content), collection)
}

// object returns the entry as each, or as the iterator of a dynamic block.
func (e entry) object() value {
	return mapping(map[string]*lazy{"key": ready(e.key), "value": ready(e.value)})
}
