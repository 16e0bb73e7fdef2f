package tfconfig

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// This file has the results that are the same whatever a stand-in turns out to be.
// They rest on two facts: no stand-in is null or empty, and a numeric one has only digits.

// standInFor returns the value of an attribute for which [Resources.StandIn] gave a text.
func standInFor(standIn string) value {
	hasOnlyDigits := standIn != "" && strings.Trim(standIn, "0123456789") == ""
	return value{content: &content{shape: standInShape, standIn: standIn, numeric: hasOnlyDigits}}
}

// cannotStandFor reports whether v is a stand-in that is certain to differ from other.
func cannotStandFor(v, other value) bool {
	if v.shape != standInShape || !other.isString() {
		return false
	}
	_, notANumber := cty.ParseNumberVal(other.known.AsString())
	return other.known.AsString() == "" || (v.numeric && notANumber != nil)
}

// unchangedStandIn evaluates a call that returns a stand-in as it is.
func unchangedStandIn(name string, args []value) (value, bool) {
	switch name {
	case "chomp", "lower", "title", "trimspace", "upper":
		return args[0], len(args) == 1 && args[0].numeric
	case "format":
		if len(args) != 2 || !args[0].isString() || args[1].shape != standInShape {
			return value{}, false
		}
		verb := args[0].known.AsString()
		keepsValue := verb == "%s" || verb == "%v" || (verb == "%d" && args[1].numeric)
		return args[1].with(args[0].marks), keepsValue
	case "join":
		return joinOfOne(args[0], args[1:])
	}
	return value{}, false
}

// joinOfOne evaluates a join of lists whose only element is a stand-in.
func joinOfOne(separator value, lists []value) (value, bool) {
	var elements []value
	m := separator.marks
	for _, list := range lists {
		if list.shape != sequenceShape || list.length() > 1 {
			return value{}, false
		}
		elements = append(elements, list.elements()...)
		m |= list.marks
	}
	if !separator.isString() || len(elements) != 1 || elements[0].shape != standInShape {
		return value{}, false
	}
	return elements[0].with(m), true
}

// unknownLength is the length of what cannot be counted. That of a stand-in, or of a set of some, is at least one.
func unknownLength(at hcl.Range, v value) value {
	length := blocked(at, v)
	isNotEmpty := v.shape == standInShape || (v.shape == sequenceShape && v.length() > 0)
	if !isNotEmpty || length.shape != unknownShape {
		return length
	}
	return value{content: &content{shape: unknownShape, reason: length.reason, positive: true}, marks: length.marks}
}

var (
	equalities = []*hclsyntax.Operation{hclsyntax.OpEqual, hclsyntax.OpNotEqual}
	orderings  = []*hclsyntax.Operation{
		hclsyntax.OpGreaterThan, hclsyntax.OpGreaterThanOrEqual, hclsyntax.OpLessThan, hclsyntax.OpLessThanOrEqual,
	}
)

// comparePositive compares a count of at least one with a number, if every such count gives the same result.
func comparePositive(op *hclsyntax.Operation, left, right value) (value, bool) {
	count, limit := left, right
	if right.positive {
		count, limit = right, left
	}
	if !count.positive || limit.shape != primitiveShape || limit.known.Type() != cty.Number {
		return value{}, false
	}
	one := cty.NumberIntVal(1)
	neverEqual := slices.Contains(equalities, op) && limit.known.LessThan(one).True()
	if !neverEqual && !slices.Contains(orderings, op) {
		return value{}, false
	}
	resultFor := func(n cty.Value) (cty.Value, error) {
		if right.positive {
			return op.Impl.Call([]cty.Value{limit.known, n})
		}
		return op.Impl.Call([]cty.Value{n, limit.known})
	}
	least, leastErr := resultFor(one)
	most, mostErr := resultFor(cty.PositiveInfinity)
	if leastErr != nil || mostErr != nil || !least.RawEquals(most) {
		return value{}, false
	}
	return known(least).with((left.marks | right.marks) &^ loose), true
}
