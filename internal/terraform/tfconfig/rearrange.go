package tfconfig

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

// rearrange evaluates the functions that move values about without looking at them, so that stand-ins and unknown
// elements pass through, and each element keeps its own marks. It returns false to leave a call to cty.
func rearrange(at hcl.Range, name string, args []value) (value, bool) {
	if len(args) == 0 {
		return value{}, false
	}
	if v, ok := unchangedStandIn(name, args); ok {
		return v, true
	}
	if len(args) == 1 {
		if v, ok := rearrangeOne(at, name, args[0]); ok {
			return v, true
		}
	}
	switch {
	case name == "lookup" && (len(args) == 2 || len(args) == 3):
		return lookup(at, args), true
	case name == "element" && len(args) == 2:
		return element(at, args[0], args[1]), true
	case name == "contains" && len(args) == 2:
		return contains(at, args[0], args[1])
	}
	// cty gives the exact types, so it gets all that it can take.
	all := sequence(args).summary()
	if all.size > maxSize {
		return tooLarge(at), true
	}
	exact := all.gap == nil && all.marks&sensitive == 0 && all.size <= maxUnified
	orderInDoubt := name == "setproduct" && slices.ContainsFunc(args, mayBeSet)
	if exact && !orderInDoubt {
		return value{}, false
	}
	switch name {
	case "merge":
		return merge(at, args), true
	case "concat":
		return concat(at, args), true
	case "coalesce":
		return coalesce(at, args), true
	case "coalescelist":
		return coalesceList(at, args), true
	case "zipmap":
		return zipmap(at, args)
	case "setproduct":
		return product(at, args)
	case "setunion":
		if all.gap != nil {
			return convertTo(at, concat(at, args), cty.Set(cty.DynamicPseudoType), nil), true
		}
	case "flatten":
		return flatten(at, args[0]), true
	case "values":
		return values(at, args[0]), true
	case "compact", "distinct":
		return thin(at, name, args[0])
	}
	return value{}, false
}

var conversionFunctions = map[string]cty.Type{
	"tostring": cty.String,
	"tonumber": cty.Number,
	"tobool":   cty.Bool,
	"tolist":   cty.List(cty.DynamicPseudoType),
	"toset":    cty.Set(cty.DynamicPseudoType),
	"tomap":    cty.Map(cty.DynamicPseudoType),
}

func rearrangeOne(at hcl.Range, name string, v value) (value, bool) {
	if to, ok := conversionFunctions[name]; ok {
		return convertTo(at, v, to, nil), true
	}
	countable := v.shape == mappingShape || (v.shape == sequenceShape && !v.unordered)
	switch {
	case name == "sensitive":
		return v.with(sensitive), true
	case name == "nonsensitive":
		v.marks &^= sensitive
		return v, true
	case name == "length" && countable:
		return number(v.length()).with(v.marks &^ loose), true
	case name == "length" && !v.isString():
		return unknownLength(at, v), true
	case name == "keys" && v.shape == mappingShape:
		var keys []value
		for _, key := range v.keys() {
			keys = append(keys, text(key))
		}
		return sequence(keys).with(v.marks | loose), true
	case name == "one" && v.shape == sequenceShape && v.length() == 1:
		return v.element(0), true
	case name == "one" && v.shape == sequenceShape && v.length() == 0:
		return null().with(v.marks), true
	case name == "one":
		return blocked(at, v), true
	}
	return value{}, false
}

func lookup(at hcl.Range, args []value) value {
	if args[0].shape != mappingShape {
		return blocked(at, args[0])
	}
	v := index(at, args[0], args[1])
	if v.shape == failedShape && len(args) == 3 && args[1].shape == primitiveShape {
		// A map converts the default to the type of its elements.
		if m := args[0]; m.fromCty() && m.known.Type().IsMapType() {
			return convertTo(at, args[2], m.known.Type().ElementType(), nil).with(v.marks)
		}
		return args[2].with(v.marks)
	}
	return v
}

func element(at hcl.Range, list, position value) value {
	if list.shape != sequenceShape || list.length() == 0 {
		return blocked(at, list)
	}
	i, ok := wholeNumber(position)
	if !ok {
		return blocked(at, position)
	}
	if i < 0 {
		return unknown(at, "versions of Terraform differ on a negative index", fixSimplify)
	}
	return index(at, list, number(i%list.length()).with(position.marks))
}

// contains answers for strings from an index, since it is often asked about one long list for every instance.
func contains(at hcl.Range, list, wanted value) (value, bool) {
	s := list.summary()
	if list.shape != sequenceShape || s.gap != nil || wanted.shape != primitiveShape {
		return value{}, false
	}
	m := s.marks | wanted.marks
	if list.strings == nil {
		found := map[string]bool{}
		for _, element := range list.elements() {
			if element.shape == primitiveShape {
				found[textOf(element.known)] = found[textOf(element.known)] || element.isString()
			}
		}
		list.strings = found
	}
	isString, present := list.strings[textOf(wanted.known)]
	if !present || (isString && wanted.isString()) {
		return known(cty.BoolVal(present)).with(m), true
	}
	if m&loose != 0 {
		return unknown(at, "a comparison depends on types that the plan does not show", fixSimplify).with(m), true
	}
	return value{}, false
}

func merge(at hcl.Range, args []value) value {
	merged := mapping(map[string]*lazy{}).with(loose)
	for _, arg := range args {
		if arg.shape != mappingShape && arg.shape != nullShape {
			return blocked(at, arg)
		}
		arg.expand()
		maps.Copy(merged.fields, arg.fields)
		merged.marks |= arg.marks
		merged.open = merged.open || arg.open
	}
	return merged
}

func concat(at hcl.Range, args []value) value {
	var elements []value
	for _, arg := range args {
		if arg.shape != sequenceShape && arg.shape != unknownShape {
			return blocked(at, arg)
		}
		if arg.isSet {
			return settled(blocked(at, arg))
		}
		elements = append(elements, arg.elements()...)
	}
	return sequenceFrom(at, elements, args...).with(loose)
}

func flatten(at hcl.Range, list value) value {
	if list.shape != sequenceShape && list.shape != unknownShape {
		return blocked(at, list)
	}
	var elements, sources []value
	var visit func(v value)
	visit = func(v value) {
		// Anything unknown might be a list.
		if v.shape != sequenceShape && v.shape != unknownShape {
			elements = append(elements, v)
			return
		}
		sources = append(sources, v)
		for _, element := range v.elements() {
			visit(element)
		}
	}
	visit(list)
	return sequenceFrom(at, elements, sources...)
}

func values(at hcl.Range, v value) value {
	if v.shape != mappingShape {
		return blocked(at, v)
	}
	var elements []value
	for _, key := range v.keys() {
		elements = append(elements, v.attribute(key))
	}
	return sequence(elements).with(v.marks | loose)
}

func coalesce(at hcl.Range, args []value) value {
	m := loose
	for _, arg := range args {
		m |= arg.marks
		isEmpty := arg.isString() && arg.known.AsString() == ""
		if arg.shape == unknownShape {
			return blocked(at, arg).with(m)
		}
		if arg.shape != nullShape && !isEmpty {
			return arg.with(m)
		}
	}
	return failure(at, "all arguments of coalesce are empty").with(m)
}

func coalesceList(at hcl.Range, args []value) value {
	m := loose
	for _, arg := range args {
		m |= arg.marks
		if arg.shape != sequenceShape {
			return settled(blocked(at, arg)).with(m)
		}
		if arg.length() > 0 {
			return arg.with(m)
		}
	}
	return failure(at, "all arguments of coalescelist are empty").with(m)
}

func zipmap(at hcl.Range, args []value) (value, bool) {
	isList := func(v value) bool { return v.shape == sequenceShape && !v.unordered }
	if len(args) != 2 || !isList(args[0]) || !isList(args[1]) || args[0].length() != args[1].length() {
		return value{}, false
	}
	zipped := mapping(map[string]*lazy{}).with(args[0].marks | loose)
	for i, key := range args[0].elements() {
		if key.shape != primitiveShape {
			return blocked(at, key), true
		}
		zipped.marks |= key.marks
		zipped.fields[textOf(key.known)] = ready(args[1].element(i))
	}
	return zipped, true
}

func mayBeSet(v value) bool { return v.maybeSet }

// product is setproduct of lists with gaps. With a set among them, the result is a set, in an order of its own.
func product(at hcl.Range, args []value) (value, bool) {
	exact := sequence(args).summary().gap == nil && !slices.ContainsFunc(args, mayBeSet)
	if exact || tooCostly("setproduct", args) {
		return value{}, false
	}
	rows := [][]value{nil}
	anySet := false
	for _, arg := range args {
		if arg.shape != sequenceShape {
			return blocked(at, arg), true
		}
		anySet = anySet || arg.isSet || arg.maybeSet
		var longer [][]value
		for _, row := range rows {
			for _, element := range arg.elements() {
				longer = append(longer, append(slices.Clone(row), element))
			}
		}
		rows = longer
	}
	tuples := make([]value, len(rows))
	for i, row := range rows {
		tuples[i] = sequence(row)
	}
	v := sequenceFrom(at, tuples, args...).with(loose)
	v.unordered = v.unordered || anySet
	return v, true
}

// distinctOfOneType spares cty's distinct, which compares every pair, the usual long list of objects.
func distinctOfOneType(name string, list value) (value, bool) {
	s := list.summary()
	if name != "distinct" || !asList(s.whole, cty.List(cty.DynamicPseudoType)).Type().IsListType() {
		return value{}, false
	}
	var kept []value
	seen := map[string]bool{}
	for _, element := range list.elements() {
		if key := element.summary().whole.GoString(); !seen[key] {
			seen[key] = true
			kept = append(kept, element)
		}
	}
	return sequence(kept).with(s.marks | loose), true
}

// thin is compact or distinct of a list of strings and stand-ins, or of a list with gaps.
func thin(at hcl.Range, name string, list value) (value, bool) {
	if list.shape != sequenceShape && list.shape != unknownShape {
		return value{}, false
	}
	hasGap := list.summary().gap != nil
	var kept []value
	sources := []value{list}
	for _, element := range list.elements() {
		if !hasGap && !element.isString() {
			return distinctOfOneType(name, list)
		}
		isEmpty := element.shape == nullShape || (element.isString() && element.known.AsString() == "")
		if element.shape == unknownShape {
			sources = append(sources, blocked(at, element))
		} else if name == "distinct" || !isEmpty {
			kept = append(kept, element)
		}
	}
	if name == "distinct" {
		kept = withoutRepeats(kept)
	}
	v := sequenceFrom(at, kept, sources...).with(list.summary().marks | loose)
	// Whether an element repeats another depends on the values in the gaps.
	v.unordered = v.unordered || (name == "distinct" && hasGap)
	return v, true
}
