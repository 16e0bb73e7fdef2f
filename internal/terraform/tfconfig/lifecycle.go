package tfconfig

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// AllAttributes is what [Config.IgnoredChanges] returns for ignore_changes = all.
const AllAttributes = "*"

// IgnoredChanges returns the attributes that a resource instance has under ignore_changes, of which a plan records
// nothing. It leaves out one of which only a part is ignored.
func (c *Config) IgnoredChanges(address string) (attributes []string) {
	defer c.startClock()()
	r, _, _ := c.findResource(address)
	if r == nil {
		return nil
	}
	ignored := ignoreChangesOf(r.body)
	if ignored == nil {
		return nil
	}
	if hcl.ExprAsKeyword(ignored) == "all" {
		return []string{AllAttributes}
	}
	elements, _ := hcl.ExprList(ignored)
	for _, element := range elements {
		name := hcl.ExprAsKeyword(element)
		// Terraform still accepts the quoted form of its first releases.
		if quoted, _ := element.Value(nil); name == "" && known(quoted).isString() {
			name = quoted.AsString()
		}
		if hclsyntax.ValidIdentifier(name) {
			attributes = append(attributes, name)
		}
	}
	return attributes
}

// ignoreChangesOf returns nil if a resource ignores nothing.
func ignoreChangesOf(resource *body) hcl.Expression {
	if blocks := resource.blocks["lifecycle"]; len(blocks) > 0 {
		return blocks[0].arguments["ignore_changes"].written
	}
	// In the JSON syntax, the block looks like an argument.
	lifecycle, isSet := resource.arguments["lifecycle"]
	if !isSet {
		return nil
	}
	pairs, _ := hcl.ExprMap(lifecycle.written)
	for _, pair := range pairs {
		if hcl.ExprAsKeyword(pair.Key) == "ignore_changes" {
			return pair.Value
		}
	}
	return nil
}
