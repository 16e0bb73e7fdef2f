package tfconfig

import (
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// Written returns the source of a resource's argument, or of its nested blocks of one type, without comments and
// layout. It is for telling two expressions apart, and can hold sensitive values. It is empty if there is no source.
func (c *Config) Written(address, name string) string {
	defer c.startClock()()
	r, _, _ := c.findResource(address)
	if r == nil || r.body == nil {
		return ""
	}
	return strings.Join(c.tokensOfMember(r.body, name), " ")
}

func (c *Config) tokensOfMember(b *body, name string) (tokens []string) {
	if a, isSet := b.arguments[name]; isSet {
		return c.tokensAt(a.written.Range())
	}
	for _, block := range b.blocks[name] {
		members := slices.AppendSeq(slices.Collect(maps.Keys(block.arguments)), maps.Keys(block.blocks))
		slices.Sort(members)
		tokens = append(tokens, "{")
		for _, member := range members {
			tokens = slices.Concat(tokens, []string{member, "="}, c.tokensOfMember(block.body, member))
		}
		tokens = append(tokens, "}")
	}
	return tokens
}

func (c *Config) tokensAt(at hcl.Range) (texts []string) {
	source, isKept := c.sources[at.Filename]
	if !isKept {
		// A file that cannot be read again gives no tokens.
		source, _ = c.files.read(at.Filename)
		c.sources[at.Filename] = source
	}
	// The lexer gives tokens even for what it finds wrong, as it may in the JSON syntax.
	tokens, _ := hclsyntax.LexExpression(at.SliceBytes(source), at.Filename, hcl.InitialPos)
	layout := []hclsyntax.TokenType{hclsyntax.TokenComment, hclsyntax.TokenNewline, hclsyntax.TokenEOF}
	for _, token := range tokens {
		if !slices.Contains(layout, token.Type) {
			texts = append(texts, string(token.Bytes))
		}
	}
	return texts
}
