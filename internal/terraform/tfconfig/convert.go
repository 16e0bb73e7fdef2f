package tfconfig

import (
	"math/big"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// conversion identifies a value that is given to a variable, so that instances of a module can share the work.
type conversion struct {
	value    value
	variable *variable
}

func (c *Config) convertVariable(v value, to *variable) value {
	if to.constraint == cty.DynamicPseudoType {
		return v
	}
	key := conversion{value: v, variable: to}
	if _, ok := c.conversions[key]; !ok {
		c.conversions[key] = convertTo(to.at, v, to.constraint, to.defaults)
	}
	return c.conversions[key]
}

// convertKnown converts a wholly known value.
func convertKnown(at hcl.Range, v value, to cty.Type) value {
	s := v.summary()
	converted, err := convert.Convert(s.whole, to)
	if err != nil {
		return failure(at, "a value has the wrong type").with(s.marks)
	}
	if !to.HasDynamicTypes() {
		s.marks &^= loose
	}
	return known(converted).with(s.marks)
}

// convertTo converts any value, and fills in the defaults of optional attributes.
func convertTo(at hcl.Range, v value, to cty.Type, defaults *typeexpr.Defaults) value {
	if to == cty.DynamicPseudoType || v.shape == failedShape {
		return v
	}
	s := v.summary()
	if s.size > maxSize {
		return tooLarge(at)
	}
	// cty takes quadratic time to find one type for the elements of a long collection.
	small := s.size <= maxUnified || v.shape == primitiveShape
	exact := s.gap == nil && s.marks == v.marks && small
	if exact {
		if defaults != nil {
			v = known(defaults.Apply(s.whole)).with(s.marks)
		}
		return convertKnown(at, v, to)
	}
	wantsSequence := to.IsListType() || to.IsSetType() || to.IsTupleType()
	wantsMapping := to.IsMapType() || to.IsObjectType()
	switch {
	case v.shape == standInShape:
		fitsNumber := to == cty.Number && v.numeric
		if to == cty.String || fitsNumber {
			return v
		}
	case wantsSequence && (v.shape == sequenceShape || v.shape == unknownShape):
		return convertSequence(at, v, to, defaults)
	case wantsMapping && v.shape == mappingShape:
		return convertMapping(at, v, to, defaults)
	}
	return blocked(at, v)
}

func childDefaults(defaults *typeexpr.Defaults, key string) *typeexpr.Defaults {
	if defaults == nil {
		return nil
	}
	return defaults.Children[key]
}

func convertSequence(at hcl.Range, v value, to cty.Type, defaults *typeexpr.Defaults) value {
	elements := v.elements()
	if to.IsTupleType() && (v.opaque() || v.unordered || to.Length() != len(elements)) {
		return blocked(at, v)
	}
	for i, element := range elements {
		if to.IsTupleType() {
			position := textOf(number(i).known)
			elements[i] = convertTo(at, element, to.TupleElementType(i), childDefaults(defaults, position))
		} else {
			elements[i] = convertTo(at, element, to.ElementType(), childDefaults(defaults, ""))
		}
	}
	if failed, ok := firstFailure(elements...); ok {
		return failed
	}
	if to.IsSetType() {
		return setOf(at, elements, v)
	}
	return sequenceFrom(at, elements, v).with(loose)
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

// withoutRepeats drops repeated strings, numbers, bools and stand-ins.
func withoutRepeats(elements []value) []value {
	var kept []value
	seen := map[string]int{}
	for _, element := range elements {
		key, isLeaf := leafKey(element)
		if i, repeated := seen[key]; isLeaf && repeated {
			kept[i].marks |= element.marks
			continue
		}
		seen[key] = len(kept)
		kept = append(kept, element)
	}
	return kept
}

func leafKey(v value) (string, bool) {
	switch v.shape {
	case primitiveShape:
		return "=" + textOf(v.known), true
	case standInShape:
		return "?" + v.standIn, true
	}
	return "", false
}

func convertMapping(at hcl.Range, v value, to cty.Type, defaults *typeexpr.Defaults) value {
	fields := map[string]*lazy{}
	if to.IsMapType() {
		for _, key := range v.keys() {
			fields[key] = ready(convertTo(at, v.attribute(key), to.ElementType(), childDefaults(defaults, "")))
		}
	} else {
		for name, attributeType := range to.AttributeTypes() {
			attribute := index(at, v, text(name))
			if attribute.shape == failedShape && to.AttributeOptional(name) {
				attribute = null()
			}
			if defaults != nil && attribute.shape == nullShape {
				if fallback, ok := defaults.DefaultValues[name]; ok {
					attribute = known(fallback).with(attribute.marks)
				}
			}
			fields[name] = ready(convertTo(at, attribute, attributeType, childDefaults(defaults, name)))
		}
	}
	for _, field := range fields {
		if field.get().shape == failedShape {
			return field.get()
		}
	}
	return mapping(fields).with(v.marks | loose)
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
