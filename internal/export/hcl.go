package export

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

// Address is a resource's type and label.
type Address struct{ Type, Label string }

// traversal returns the expression that refers to the resource, or to one of its attributes.
func (a Address) traversal(attributes ...string) hcl.Traversal {
	t := hcl.Traversal{hcl.TraverseRoot{Name: a.Type}, hcl.TraverseAttr{Name: a.Label}}
	for _, name := range attributes {
		t = append(t, hcl.TraverseAttr{Name: name})
	}
	return t
}

// ImportBlock returns the block that imports an id to an address.
func ImportBlock(to Address, id string) string {
	f := newFile()
	f.importBlock(to, id)
	return string(f.content())
}

// file is an HCL file with a blank line between blocks.
type file struct {
	*hclwrite.File
	blocks int
}

func newFile() *file { return &file{File: hclwrite.NewEmptyFile()} }

func (f *file) content() []byte { return hclwrite.Format(f.Bytes()) }

// block appends a block below the given lines of comment, and returns its body.
func (f *file) block(comments []string, blockType string, labels ...string) *hclwrite.Body {
	f.blocks++
	if f.blocks > 1 {
		f.Body().AppendNewline()
	}
	for _, comment := range comments {
		f.Body().AppendUnstructuredTokens(hclwrite.Tokens{token(hclsyntax.TokenComment, "# "+comment+"\n")})
	}
	return f.Body().AppendNewBlock(blockType, labels).Body()
}

func (f *file) importBlock(to Address, id string) {
	body := f.block(nil, "import")
	body.SetAttributeTraversal("to", to.traversal())
	body.SetAttributeRaw("id", text(id))
}

func token(kind hclsyntax.TokenType, source string) *hclwrite.Token {
	return &hclwrite.Token{Type: kind, Bytes: []byte(source)}
}

// text returns a string literal, in which nothing is taken for a template.
func text(value string) hclwrite.Tokens { return hclwrite.TokensForValue(cty.StringVal(value)) }

// list writes more than one value on lines of their own, so that later diffs are one line each.
func list(values []string) hclwrite.Tokens {
	newline := token(hclsyntax.TokenNewline, "\n")
	tokens := hclwrite.Tokens{token(hclsyntax.TokenOBrack, "[")}
	if len(values) == 1 {
		tokens = append(tokens, text(values[0])...)
	} else if len(values) > 1 {
		tokens = append(tokens, newline)
		for _, value := range values {
			tokens = append(tokens, text(value)...)
			tokens = append(tokens, token(hclsyntax.TokenComma, ","), newline)
		}
	}
	return append(tokens, token(hclsyntax.TokenCBrack, "]"))
}
