package export

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-ghroles/internal/access"
)

// Label turns names into a resource label: lower case, with underscores between words in any script.
func Label(names ...string) string {
	words := strings.FieldsFunc(access.Fold(strings.Join(names, " ")), func(r rune) bool {
		// HCL's tables of letters are older than Go's.
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) || !hclsyntax.ValidIdentifier("a"+string(r))
	})
	if label := strings.Join(words, "_"); hclsyntax.ValidIdentifier(label) {
		return label
	}
	return strings.Join(append([]string{"role"}, words...), "_")
}

// labeller hands out addresses. The first to ask gets the plain label, so ask in a stable order.
type labeller map[Address]bool

func (taken labeller) address(resourceType string, names ...string) Address {
	label := Label(names...)
	a := Address{resourceType, label}
	for n := 2; taken[a]; n++ {
		a.Label = fmt.Sprintf("%s_%d", label, n)
	}
	taken[a] = true
	return a
}
