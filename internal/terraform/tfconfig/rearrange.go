package tfconfig

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-ghroles/internal/group"
)

// This file has the functions that move values about without looking at them, so that stand-ins and unknown elements
// pass through, and each element keeps its own marks.

var conversionFunctions = map[string]cty.Type{
	"tostring": cty.String,
	"tonumber": cty.Number,
	"tobool":   cty.Bool,
	"tolist":   cty.List(cty.DynamicPseudoType),
	"toset":    cty.Set(cty.DynamicPseudoType),
	"tomap":    cty.Map(cty.DynamicPseudoType),
}

// pick evaluates the functions that return an argument, a part of it, or a fact about it. It hands on others.
func pick(at hcl.Range, name string, args []value) (value, bool) {
	if len(args) == 0 {
		return value{}, false
	}
	v := args[0]
	is := func(function string, arity int) bool { return name == function && len(args) == arity }
	switch to, converts := conversionFunctions[name]; {
	case converts && len(args) == 1:
		return convertTo(at, v, to, nil), true
	case is("sensitive", 1):
		return v.with(sensitive), true
	case is("nonsensitive", 1):
		return value{content: v.content, marks: v.marks &^ sensitive}, true
	case is("length", 1) && (v.shape == mappingShape || v.isOrdered()):
		return number(v.length()).with(v.marks &^ loose), true
	case is("length", 1) && !v.isString():
		return unknownLength(at, v), true
	case is("keys", 1) && v.shape == mappingShape:
		return sequence(group.Map(v.keys, text)).with(v.marks | loose), true
	case is("one", 1):
		return one(at, v), true
	case is("lookup", 2), is("lookup", 3):
		return lookup(at, args), true
	case is("element", 2):
		return element(at, v, args[1]), true
	case is("contains", 2) && v.shape == sequenceShape && v.summary().gap == nil && args[1].shape == primitiveShape:
		return contains(at, v, args[1]), true
	}
	if unchanged, ok := unchangedStandIn(name, args); ok {
		return unchanged, true
	}
	return rearrange(at, name, args)
}

func one(at hcl.Range, list value) value {
	switch {
	case list.shape != sequenceShape || list.length() > 1:
		return blocked(at, list)
	case list.length() == 0:
		return null().with(list.marks)
	}
	return list.element(0)
}

func lookup(at hcl.Range, args []value) value {
	if args[0].shape != mappingShape {
		return blocked(at, args[0])
	}
	v := index(at, args[0], args[1])
	if v.shape != failedShape || len(args) == 2 || args[1].shape != primitiveShape {
		return v
	}
	// A map converts the default to the type of its elements.
	if t := args[0].known.Type(); t.IsMapType() {
		return convertTo(at, args[2], t.ElementType(), nil).with(v.marks)
	}
	return args[2].with(v.marks)
}

func element(at hcl.Range, list, position value) value {
	i, ok := wholeNumber(position)
	switch {
	case list.shape != sequenceShape || list.length() == 0:
		return blocked(at, list)
	case !ok:
		return blocked(at, position)
	case i < 0:
		return unknown(at, "versions of Terraform differ on a negative index", fixSimplify)
	}
	return index(at, list, number(i%list.length()).with(position.marks))
}

// contains answers from an index, since it is often asked about one long list for every instance.
func contains(at hcl.Range, list, wanted value) value {
	if list.byText == nil {
		list.byText = map[string][]value{}
		for _, item := range list.items {
			list.byText[leafKey(item.get())] = append(list.byText[leafKey(item.get())], item.get())
		}
	}
	m := list.summary().marks | wanted.marks
	for _, candidate := range list.byText[leafKey(wanted)] {
		if isEqual := equal(at, candidate.with(m), wanted); isEqual.opaque() || isEqual.known.True() {
			return isEqual
		}
	}
	return boolean(false).with(m)
}

// rearrange evaluates the functions that build a collection from the parts of their arguments. It returns false to
// leave a call to cty, which gives the exact types, and so gets all that it can take.
func rearrange(at hcl.Range, name string, args []value) (value, bool) {
	all := sequence(args).summary()
	hasGap := all.gap != nil
	isExact := !hasGap && all.marks&sensitive == 0 && all.size <= maxUnified
	switch {
	case all.size > maxSize:
		return tooLarge(at), true
	case name == "setproduct" && (hasGap || slices.ContainsFunc(args, func(v value) bool { return v.maybeSet })):
		return product(at, args), true
	case isExact:
		return value{}, false
	case name == "merge":
		return merge(at, args), true
	case name == "concat":
		return concat(at, args), true
	case name == "setunion" && hasGap:
		return convertTo(at, concat(at, args), cty.Set(cty.DynamicPseudoType), nil), true
	case name == "coalesce" || name == "coalescelist":
		return coalesce(at, args, name == "coalescelist"), true
	case name == "zipmap" && len(args) == 2 && args[0].isOrdered() && args[1].isOrdered() &&
		args[0].length() == args[1].length():
		return zip(at, args[0].elements(), args[1].elements()).with(args[0].marks | loose), true
	case name == "values" && args[0].shape == mappingShape:
		return sequence(group.Map(args[0].keys, args[0].attribute)).with(args[0].marks | loose), true
	case name == "flatten" && args[0].mayBeSequence():
		return flatten(at, args[0]), true
	case name == "compact" && args[0].mayBeSequence() && hasGap:
		return thin(at, args[0], slices.DeleteFunc(args[0].elements(), value.isEmpty)), true
	// cty's distinct compares every pair, and is needed only to give the elements one type.
	case name == "distinct" && args[0].mayBeSequence() && (hasGap || isOfOneType(args[0].summary().whole)):
		v := thin(at, args[0], withoutRepeats(args[0].elements()))
		// Whether an element repeats another depends on the values in the gaps.
		v.unordered = hasGap
		return v, true
	}
	return value{}, false
}

func merge(at hcl.Range, args []value) value {
	fields := map[string]*lazy{}
	m := loose
	for _, arg := range args {
		if arg.shape != mappingShape && arg.shape != nullShape {
			return blocked(at, arg)
		}
		maps.Copy(fields, arg.fields)
		m |= arg.marks
	}
	merged := mapping(fields).with(m)
	merged.open = slices.ContainsFunc(args, func(arg value) bool { return arg.open })
	return merged
}

func concat(at hcl.Range, args []value) value {
	if i := slices.IndexFunc(args, func(arg value) bool { return !arg.mayBeSequence() || arg.isSet }); i >= 0 {
		return settled(blocked(at, args[i]))
	}
	return sequenceFrom(at, slices.Concat(group.Map(args, value.elements)...), args...).with(loose)
}

func flatten(at hcl.Range, v value) value {
	// Anything unknown might be a list.
	if !v.mayBeSequence() {
		return sequence([]value{v})
	}
	parts := group.Map(v.elements(), func(element value) value { return flatten(at, element) })
	return sequenceFrom(at, slices.Concat(group.Map(parts, value.elements)...), append([]value{v}, parts...)...)
}

// coalesce returns the first argument that is not empty.
func coalesce(at hcl.Range, args []value, ofLists bool) value {
	m := loose
	for _, arg := range args {
		m |= arg.marks
		if arg.shape == unknownShape || (ofLists && arg.shape != sequenceShape) {
			return settled(blocked(at, arg)).with(m)
		}
		if !arg.isEmpty() && (!ofLists || arg.length() > 0) {
			return arg.with(m)
		}
	}
	return failure(at, "all arguments of coalesce are empty").with(m)
}

// product is setproduct of lists with gaps. With a set among them, the result is a set, in an order of its own.
func product(at hcl.Range, args []value) value {
	rows := [][]value{nil}
	for _, arg := range args {
		if arg.shape != sequenceShape {
			return blocked(at, arg)
		}
		var longer [][]value
		for _, row := range rows {
			for _, element := range arg.elements() {
				longer = append(longer, append(slices.Clone(row), element))
			}
		}
		rows = longer
	}
	v := sequenceFrom(at, group.Map(rows, sequence), args...).with(loose)
	v.unordered = v.unordered || slices.ContainsFunc(args, func(arg value) bool { return arg.isSet || arg.maybeSet })
	return v
}

// thin returns the elements that compact or distinct leave of a list. An unknown one may stay or not.
func thin(at hcl.Range, list value, elements []value) value {
	var kept []value
	sources := []value{list}
	for _, element := range elements {
		if element.shape == unknownShape {
			sources = append(sources, blocked(at, element))
		} else {
			kept = append(kept, element)
		}
	}
	return sequenceFrom(at, kept, sources...).with(list.summary().marks | loose)
}
