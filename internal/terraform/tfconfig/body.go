package tfconfig

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// body is the content of a block, in either syntax.
type body struct {
	at        hcl.Range
	arguments map[string]argument
	// blocks holds nested blocks by type. A dynamic block is among those of the type that it generates.
	blocks map[string][]nestedBlock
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

type nestedBlock struct {
	*body
	dynamic bool
}

func newBody(at hcl.Range) *body {
	return &body{at: at, arguments: map[string]argument{}, blocks: map[string][]nestedBlock{}}
}

func readBody(source hcl.Body, at hcl.Range) *body {
	b := newBody(at)
	native, ok := source.(*hclsyntax.Body)
	if !ok {
		b.readJSON(source)
		return b
	}
	for name, attribute := range native.Attributes {
		b.arguments[name] = argument{written: attribute.Expr, expr: attribute.Expr}
	}
	for _, block := range native.Blocks {
		b.addBlock(block.AsHCLBlock())
	}
	return b
}

func (b *body) addBlock(block *hcl.Block) {
	name := block.Type
	dynamic := name == "dynamic" && len(block.Labels) == 1
	if dynamic {
		name = block.Labels[0]
	}
	b.blocks[name] = append(b.blocks[name], nestedBlock{body: readBody(block.Body, block.DefRange), dynamic: dynamic})
}

// readJSON takes static nested blocks for arguments: only a provider's schema tells them apart, and the value is alike.
func (b *body) readJSON(source hcl.Body) {
	content, rest, _ := source.PartialContent(&hcl.BodySchema{
		Blocks: []hcl.BlockHeaderSchema{{Type: "dynamic", LabelNames: []string{"type"}}},
	})
	attributes, _ := rest.JustAttributes()
	for name, attribute := range attributes {
		b.arguments[name] = argument{written: attribute.Expr, expr: fromJSON(attribute.Expr)}
	}
	for _, block := range content.Blocks {
		dynamic := newBody(block.DefRange)
		inner, rest, _ := block.Body.PartialContent(&hcl.BodySchema{Blocks: []hcl.BlockHeaderSchema{{Type: "content"}}})
		dynamic.readJSON(rest)
		for _, content := range inner.Blocks {
			dynamic.addBlock(content)
		}
		b.blocks[block.Labels[0]] = append(b.blocks[block.Labels[0]], nestedBlock{body: dynamic, dynamic: true})
	}
}

// fromJSON translates an expression of the JSON syntax, in which every string is a template.
func fromJSON(expr hcl.Expression) hclsyntax.Expression {
	at := expr.Range()
	unsupported := &hclsyntax.ExprSyntaxError{SrcRange: at}
	if elements, diagnostics := hcl.ExprList(expr); !diagnostics.HasErrors() {
		tuple := &hclsyntax.TupleConsExpr{SrcRange: at}
		for _, element := range elements {
			tuple.Exprs = append(tuple.Exprs, fromJSON(element))
		}
		return tuple
	}
	if pairs, diagnostics := hcl.ExprMap(expr); !diagnostics.HasErrors() {
		object := &hclsyntax.ObjectConsExpr{SrcRange: at}
		for _, pair := range pairs {
			// This may be a dynamic block inside a static one.
			if hcl.ExprAsKeyword(pair.Key) == "dynamic" {
				return unsupported
			}
			item := hclsyntax.ObjectConsItem{KeyExpr: fromJSON(pair.Key), ValueExpr: fromJSON(pair.Value)}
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

func (b *body) names() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(b.arguments)), maps.Keys(b.blocks))
	slices.Sort(names)
	return slices.Compact(names)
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
	if len(b.blocks[name]) == 0 {
		if !isArgument {
			return null()
		}
		return settled(s.eval(a.expr))
	}
	if isArgument {
		return unknown(b.at, "static and dynamic blocks of one type are mixed in JSON", "Use one kind only.")
	}
	var blocks, sources []value
	for _, block := range b.blocks[name] {
		if !block.dynamic {
			blocks = append(blocks, s.block(block.body))
			continue
		}
		generated := s.dynamicBlocks(name, block.body)
		blocks = append(blocks, generated.elements()...)
		sources = append(sources, generated)
	}
	all := sequenceFrom(b.at, blocks, sources...)
	all.maybeSet = true
	return all
}

func (s scope) block(b *body) value {
	fields := map[string]*lazy{}
	for _, name := range b.names() {
		fields[name] = s.named(func() value { return s.member(b, name) })
	}
	block := mapping(fields)
	block.open = true
	return block
}

func (s scope) dynamicBlocks(iterator string, dynamic *body) value {
	collection := s.member(dynamic, "for_each")
	if !iterable(collection) || len(dynamic.blocks["content"]) != 1 {
		return settled(blocked(dynamic.at, collection))
	}
	if a, ok := dynamic.arguments["iterator"]; ok {
		iterator = hcl.ExprAsKeyword(a.written)
	}
	var blocks []value
	for _, entry := range entries(dynamic.at, collection) {
		blocks = append(blocks, s.bind(iterator, entry.object()).block(dynamic.blocks["content"][0].body))
	}
	s.built += len(blocks)
	return sequenceFrom(dynamic.at, blocks, collection)
}

// object returns the entry as each, or as the iterator of a dynamic block.
func (e entry) object() value {
	return mapping(map[string]*lazy{"key": ready(e.key), "value": ready(e.value)})
}
