package tfconfig

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// This file has the results that are the same whatever a stand-in turns out to be.
// They rest on two facts: no stand-in is null or empty, and a numeric one has only digits.

// standIn is an attribute that identifies something new. See [Resources].
type standIn struct {
	address, attribute string
	// isNumber says that it is a whole number, or the digits of one.
	isNumber bool
}

// cannotStandFor reports whether v is a stand-in that is certain to differ from other.
func cannotStandFor(v, other value) bool {
	if v.shape != standInShape || !other.isString() {
		return false
	}
	_, notANumber := cty.ParseNumberVal(other.text())
	return other.isEmpty() || (v.standIn.isNumber && notANumber != nil)
}

// unchangedStandIn evaluates a call that returns a stand-in as it is.
func unchangedStandIn(name string, args []value) (value, bool) {
	first, last := args[0], args[len(args)-1]
	switch name {
	case "chomp", "lower", "title", "trimspace", "upper":
		return first, len(args) == 1 && first.standIn.isNumber
	case "format":
		keepsValue := first.text() == "%s" || first.text() == "%v" || (first.text() == "%d" && last.standIn.isNumber)
		return last.with(first.marks), len(args) == 2 && last.shape == standInShape && keepsValue
	case "join":
		if len(args) == 2 && first.isString() && last.shape == sequenceShape && last.length() == 1 {
			return last.element(0).with(first.marks), last.element(0).shape == standInShape
		}
	}
	return value{}, false
}

// unknownLength is the length of what cannot be counted. That of a stand-in, or of a set of some, is at least one.
func unknownLength(at hcl.Range, v value) value {
	length := blocked(at, v)
	length.positive = v.shape == standInShape || (v.shape == sequenceShape && v.length() > 0)
	return length
}

// asLeastCount returns one for a count of at least one, if every such count gives the same result in a comparison with
// limit. That is so for a limit below one, and for a limit of one with the given operators.
func asLeastCount(count value, op *hclsyntax.Operation, limit value, withOne ...*hclsyntax.Operation) value {
	if !count.positive || op.Type != cty.Bool {
		return count
	}
	if n, ok := wholeNumber(limit); ok && (n < 1 || (n == 1 && slices.Contains(withOne, op))) {
		return number(1).with(count.marks &^ loose)
	}
	return count
}
