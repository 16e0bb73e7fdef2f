package tfconfig

import (
	"cmp"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// maxUnified is the size up to which cty is left to find one type for several values, which takes it quadratic time.
// Larger values keep their types, and are marked loose.
const maxUnified = 200

func (s scope) conditional(e *hclsyntax.ConditionalExpr) value {
	condition := s.condition(e.Condition)
	if condition.opaque() {
		return condition
	}
	taken, skipped := e.TrueResult, e.FalseResult
	if condition.known.False() {
		taken, skipped = skipped, taken
	}
	v := s.eval(taken).with(condition.marks)
	if v.opaque() || v.isString() || v.shape == nullShape {
		return v
	}
	// Terraform converts the result to a type that fits both branches, and ignores errors in the other one.
	other := s.watch(s.eval, skipped).value
	a, b := v.summary(), other.summary()
	// A conversion would spread the marks of one part over the whole.
	evenlyMarked := a.marks == v.marks
	if a.gap == nil && b.gap == nil && a.size+b.size <= maxUnified && evenlyMarked {
		return unify(e.Range(), v, b)
	}
	mayBecomeSet := other.isSet || other.shape == unknownShape
	if v.shape == sequenceShape && !v.isSet && mayBecomeSet {
		v = inAnyOrder(v)
	}
	return v.with(loose)
}

// unify converts v to the type that it has in common with another value. Both are wholly known.
func unify(at hcl.Range, v value, other summary) value {
	if other.whole.Type() == cty.DynamicPseudoType {
		return v
	}
	common, _ := convert.UnifyUnsafe([]cty.Type{v.summary().whole.Type(), other.whole.Type()})
	if common == cty.NilType {
		return unknown(at, "the results of a conditional have different types", fixSimplify)
	}
	return settled(convertTo(at, v, common, nil)).with(other.marks & loose)
}

func (s scope) binary(e *hclsyntax.BinaryOpExpr) value {
	if e.Op == hclsyntax.OpLogicalAnd || e.Op == hclsyntax.OpLogicalOr {
		return s.logical(e)
	}
	left, right := s.eval(e.LHS), s.eval(e.RHS)
	left = asLeastCount(left, e.Op, right, hclsyntax.OpGreaterThanOrEqual, hclsyntax.OpLessThan)
	right = asLeastCount(right, e.Op, left, hclsyntax.OpLessThanOrEqual, hclsyntax.OpGreaterThan)
	if e.Op != hclsyntax.OpEqual && e.Op != hclsyntax.OpNotEqual {
		return s.apply(e.Range(), "an operator", e.Op.Impl, []value{left, right})
	}
	result := equal(e.Range(), left, right)
	if e.Op == hclsyntax.OpNotEqual && !result.opaque() {
		return known(result.known.Not()).with(result.marks)
	}
	return result
}

func (s scope) logical(e *hclsyntax.BinaryOpExpr) value {
	decisive := e.Op == hclsyntax.OpLogicalOr
	left, right := s.watch(s.condition, e.LHS), s.watch(s.condition, e.RHS)
	// Only newer CLIs overlook an error in an operand that does not matter, so try cannot know the outcome.
	s.met.doubt = cmp.Or(left.failure, right.failure, right.doubt, left.doubt, s.met.doubt)
	decides := func(operand value) bool { return !operand.opaque() && operand.known.True() == decisive }
	result := right.value
	if decides(left.value) || (left.opaque() && !decides(right.value)) {
		result = left.value
	}
	return settled(result).with(left.marks | right.marks)
}

func equal(at hcl.Range, left, right value) value {
	m := left.marks | right.marks
	switch {
	case left.shape == unknownShape:
		return blocked(at, left).with(m)
	case right.shape == unknownShape:
		return blocked(at, right).with(m)
	case left.shape == nullShape || right.shape == nullShape:
		return boolean(left.shape == right.shape).with(m &^ loose)
	case cannotStandFor(left, right) || cannotStandFor(right, left):
		return boolean(false).with(m &^ loose)
	}
	a, b := left.summary(), right.summary()
	m = a.marks | b.marks
	if gap := cmp.Or(a.gap, b.gap); gap != nil {
		return blocked(at, *gap).with(m)
	}
	samePrimitiveType := left.shape == primitiveShape && a.whole.Type().Equals(b.whole.Type())
	if m&loose != 0 && !samePrimitiveType && left.length() == right.length() {
		return unknown(at, "a comparison depends on types that the plan does not show", fixSimplify).with(m)
	}
	return known(a.whole.Equals(b.whole)).with(m &^ loose)
}
