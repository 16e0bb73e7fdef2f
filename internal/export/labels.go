package export

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-ghroles/internal/rbac"
)

// label turns names into a resource label: lower case, with underscores between words in any script.
func label(names ...string) string {
	words := strings.FieldsFunc(rbac.Fold(strings.Join(names, " ")), func(r rune) bool {
		// HCL's tables of letters are older than Go's.
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) || !hclsyntax.ValidIdentifier("a"+string(r))
	})
	if joined := strings.Join(words, "_"); hclsyntax.ValidIdentifier(joined) {
		return joined
	}
	return strings.Join(append([]string{"role"}, words...), "_")
}

// Labeller hands out addresses, each once.
type Labeller map[Address]bool

// Address returns a new address made of names. The first to ask gets the plain label, so ask in a stable order.
func (taken Labeller) Address(resourceType string, names ...string) Address {
	plain := label(names...)
	a := Address{Type: resourceType, Label: plain}
	for n := 2; taken[a]; n++ {
		a.Label = fmt.Sprintf("%s_%d", plain, n)
	}
	taken[a] = true
	return a
}
