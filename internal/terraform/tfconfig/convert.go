package tfconfig

import (
	"cmp"
	"maps"
	"math/big"
	"strconv"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"terraform-provider-ghroles/internal/group"
)

// readType returns the type of a variable or an output, with the defaults of its optional attributes.
func readType(expr hcl.Expression) (cty.Type, *typeexpr.Defaults, hcl.Diagnostics) {
	switch hcl.ExprAsKeyword(expr) {
	case "list":
		return cty.List(cty.DynamicPseudoType), nil, nil
	case "map":
		return cty.Map(cty.DynamicPseudoType), nil, nil
	}
	return typeexpr.TypeConstraintWithDefaults(expr)
}

// conversion identifies a value that is given to a variable, so that instances of a module can share the work.
type conversion struct {
	value       value
	declaration *body
}

// asDeclared gives a value the type and the marks that the block of a variable or an output declares.
func (c *Config) asDeclared(declaration *body, v value) value {
	if declaration.literal("sensitive") == "true" || declaration.literal("ephemeral") == "true" {
		v = v.with(sensitive)
	}
	if !declaration.has("type") {
		return v
	}
	return c.conversions.get(conversion{value: v, declaration: declaration}, func() value {
		to, defaults, diagnostics := readType(declaration.argument("type"))
		if diagnostics.HasErrors() {
			return unknown(declaration.at, "a type cannot be read", fixSimplify).with(v.marks)
		}
		return settled(convertTo(declaration.at, v, to, defaults)).with(v.marks & sensitive)
	})
}

// convertTo converts any value, and fills in the defaults of optional attributes, which may be nil.
func convertTo(at hcl.Range, v value, to cty.Type, defaults *typeexpr.Defaults) value {
	if to == cty.DynamicPseudoType {
		return v
	}
	defaults = cmp.Or(defaults, &typeexpr.Defaults{})
	s := v.summary()
	if s.size > maxSize {
		return tooLarge(at)
	}
	// cty takes quadratic time to find one type for the elements of a long collection.
	small := s.size <= maxUnified || v.shape == primitiveShape
	if s.gap != nil || s.marks != v.marks || !small {
		return convertParts(at, v, to, defaults)
	}
	converted, err := convert.Convert(defaults.Apply(s.whole), to)
	if err != nil {
		return failure(at, "a value has the wrong type").with(s.marks)
	}
	if !to.HasDynamicTypes() {
		s.marks &^= loose
	}
	return known(converted).with(s.marks)
}

// convertParts converts what cty cannot take whole.
func convertParts(at hcl.Range, v value, to cty.Type, defaults *typeexpr.Defaults) value {
	element := func(part value) value { return settled(convertTo(at, part, to.ElementType(), defaults.Children[""])) }
	switch {
	case v.shape == standInShape && (to == cty.String || (to == cty.Number && v.standIn.isNumber)):
		return v
	case to.IsSetType() && v.mayBeSequence():
		return setOf(at, group.Map(v.elements(), element), v)
	case to.IsListType() && v.mayBeSequence():
		return sequenceFrom(at, group.Map(v.elements(), element), v).with(loose)
	case to.IsTupleType() && v.isOrdered() && v.length() == to.Length():
		return sequenceOf(v.length(), func(i int) value {
			return convertTo(at, v.element(i), to.TupleElementType(i), defaults.Children[strconv.Itoa(i)])
		}).with(v.marks | loose)
	case to.IsMapType() && v.shape == mappingShape:
		attribute := func(key string) value { return element(v.attribute(key)) }
		return mappingOf(maps.Keys(v.fields), attribute).with(v.marks | loose)
	case to.IsObjectType() && v.shape == mappingShape:
		return mappingOf(maps.Keys(to.AttributeTypes()), func(name string) value {
			attribute := index(at, v, text(name))
			if attribute.shape == failedShape && to.AttributeOptional(name) {
				attribute = null()
			}
			if fallback, hasDefault := defaults.DefaultValues[name]; hasDefault && attribute.shape == nullShape {
				attribute = known(fallback).with(attribute.marks)
			}
			return convertTo(at, attribute, to.AttributeType(name), defaults.Children[name])
		}).with(v.marks | loose)
	}
	return blocked(at, v)
}

// setOf returns a set of elements that were derived from source.
func setOf(at hcl.Range, elements []value, source value) value {
	all := sequence(elements).summary()
	if all.gap == nil && len(elements) > 0 && !source.opaque() && cty.CanSetVal(all.whole.AsValueSlice()) {
		return known(cty.SetVal(all.whole.AsValueSlice())).with(all.marks | source.marks)
	}
	set := sequenceFrom(at, withoutRepeats(elements), source).with(loose)
	set.isSet = true
	set.unordered = true
	return set
}

// withoutRepeats drops the elements that are certain to repeat an earlier one.
func withoutRepeats(elements []value) (kept []value) {
	seen := map[string]int{}
	for _, element := range elements {
		key := leafKey(element)
		if s := element.summary(); key == "" && s.gap == nil {
			key = s.whole.GoString()
		}
		if i, repeated := seen[key]; repeated && key != "" {
			kept[i].marks |= element.summary().marks
			continue
		}
		seen[key] = len(kept)
		kept = append(kept, element)
	}
	return kept
}

// leafKey identifies a string, a number, a bool or a stand-in. It is empty for anything else.
func leafKey(v value) string {
	switch v.shape {
	case primitiveShape:
		return "=" + v.text()
	case standInShape:
		return "?" + v.standIn.address + "." + v.standIn.attribute
	}
	return ""
}

func wholeNumber(v value) (int, bool) {
	if v.shape != primitiveShape {
		return 0, false
	}
	converted, err := convert.Convert(v.known, cty.Number)
	if err != nil {
		return 0, false
	}
	n, accuracy := converted.AsBigFloat().Int64()
	return int(n), accuracy == big.Exact
}
