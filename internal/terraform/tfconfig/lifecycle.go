package tfconfig

import (
	"cmp"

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
	if r == nil || len(r.body.blocks["lifecycle"]) == 0 {
		return nil
	}
	ignored := r.body.blocks["lifecycle"][0].argument("ignore_changes")
	if hcl.ExprAsKeyword(ignored) == "all" {
		return []string{AllAttributes}
	}
	elements, _ := hcl.ExprList(ignored)
	for _, element := range elements {
		// Terraform still accepts the quoted form of its first releases.
		quoted, _ := element.Value(nil)
		if name := cmp.Or(hcl.ExprAsKeyword(element), known(quoted).text()); hclsyntax.ValidIdentifier(name) {
			attributes = append(attributes, name)
		}
	}
	return attributes
}
