package tfconfig

import (
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// address is that of a resource instance.
type address struct {
	modules []step
	// resource has a name such as "type.name" or "data.type.name".
	resource step
}

// step is a block with the key of one of its instances, as text. The key is empty for a block that is not repeated.
type step struct{ name, key string }

// path spells a module instance for use as a key of a map.
func (s step) path() string { return s.name + strconv.Quote(s.key) }

func parseAddress(s string) (address, bool) {
	traversal, diagnostics := hclsyntax.ParseTraversalAbs([]byte(s), "", hcl.InitialPos)
	if diagnostics.HasErrors() {
		return address{}, false
	}
	var steps []step
	for _, t := range traversal {
		if _, isKey := t.(hcl.TraverseIndex); isKey {
			steps[len(steps)-1].key = stepText(t)
		} else {
			steps = append(steps, step{name: stepText(t)})
		}
	}
	var a address
	for len(steps) > 2 && steps[0].name == "module" {
		a.modules = append(a.modules, steps[1])
		steps = steps[2:]
	}
	for _, part := range steps {
		a.resource.name = strings.TrimPrefix(a.resource.name+"."+part.name, ".")
		a.resource.key = part.key
	}
	return a, len(steps) >= 2
}

// ResourceOf returns an instance's address without its keys, as [Resources.Instances] is asked for it.
func ResourceOf(instance string) string {
	var resource strings.Builder
	var inKey, inString, escaped bool
	for _, c := range instance {
		switch {
		case escaped:
			escaped = false
		case inString:
			escaped = c == '\\'
			inString = c != '"'
		case inKey:
			inString = c == '"'
			inKey = c != ']'
		case c == '[':
			inKey = true
		default:
			resource.WriteRune(c)
		}
	}
	return resource.String()
}
