package tfconfig

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"

	"terraform-provider-ghroles/internal/group"
)

// marks follow a value into everything that is derived from it.
type marks uint8

const (
	sensitive marks = 1 << iota
	// late marks what Terraform did not know during the plan.
	late
	// loose marks a value to which Terraform may have given another type, such as "1" for 1 or a list for a tuple.
	loose
)

type shape uint8

const (
	unknownShape shape = iota
	failedShape
	standInShape
	nullShape
	primitiveShape
	sequenceShape
	mappingShape
)

// value is the evaluator's own kind of value. Unlike cty's, it can hold stand-ins, obstacles and parts that are not
// yet evaluated, and taking one part costs the same whatever its size. Only wholly known values are handed to cty.
type value struct {
	*content
	marks marks
}

type content struct {
	shape shape
	// known is set if the value came from cty.
	known    cty.Value
	obstacle *Obstacle
	standIn  standIn
	// positive says that an unknown value is a count of at least one.
	positive bool

	// items are the elements of a sequence, or those that an unknown sequence is known to have.
	items []*lazy
	// isSet says that the keys of a sequence are its elements. maybeSet says that they could be, as JSON does not tell.
	isSet, maybeSet bool
	// unordered says that the order of the items is not known, and that some of them may turn out to be the same.
	unordered bool

	// fields are the attributes of a mapping, and keys their names, sorted.
	fields map[string]*lazy
	keys   []string
	// open says that a mapping may have more attributes than it shows, so that a missing one is no error.
	open bool

	summarized *summary
	// byText indexes the elements by their leafKey.
	byText map[string][]value
}

// lazy is a value that is computed on first use, such as a local. An error in it would have stopped Terraform whatever
// try surrounds that use, so it is not one that try may catch.
type lazy struct {
	compute func() value
	result  value
}

func ready(v value) *lazy { return &lazy{result: v} }

func (l *lazy) get() value {
	if compute := l.compute; compute != nil {
		l.compute = nil
		l.result = settled(compute())
	}
	if l.result.content == nil {
		return unknown(nowhere, "the value depends on itself", "Remove the cycle.")
	}
	return l.result
}

func known(v cty.Value) value {
	result := value{content: &content{shape: primitiveShape}}
	switch t := v.Type(); {
	case !v.IsKnown():
		return unknown(nowhere, "a function gave no result", fixSimplify)
	case v.IsNull():
		result.shape = nullShape
	case hugeNumber(v):
		return tooLarge(nowhere)
	case t.IsMapType() || t.IsObjectType():
		parts := v.AsValueMap()
		result = mappingOf(maps.Keys(parts), func(key string) value { return known(parts[key]) })
	case !t.IsPrimitiveType():
		parts := v.AsValueSlice()
		result = sequenceOf(len(parts), func(i int) value { return known(parts[i]) })
		result.isSet = t.IsSetType()
	}
	result.known = v
	return result
}

func null() value { return known(cty.NullVal(cty.DynamicPseudoType)) }

func text(s string) value { return known(cty.StringVal(s)) }

func boolean(b bool) value { return known(cty.BoolVal(b)) }

func number(n int) value { return known(cty.NumberIntVal(int64(n))) }

func sequence(elements []value) value {
	return value{content: &content{shape: sequenceShape, items: group.Map(elements, ready)}}
}

// sequenceOf returns a sequence whose elements are computed on first use.
func sequenceOf(length int, element func(i int) value) value {
	items := make([]*lazy, length)
	for i := range items {
		items[i] = &lazy{compute: func() value { return element(i) }}
	}
	return value{content: &content{shape: sequenceShape, items: items}}
}

func mapping(fields map[string]*lazy) value {
	return value{content: &content{shape: mappingShape, fields: fields, keys: slices.Sorted(maps.Keys(fields))}}
}

// mappingOf returns a mapping whose attributes are computed on first use.
func mappingOf(keys iter.Seq[string], attribute func(key string) value) value {
	fields := map[string]*lazy{}
	for key := range keys {
		fields[key] = &lazy{compute: func() value { return attribute(key) }}
	}
	return mapping(fields)
}

// zip returns the mapping that has each value under the key in the same place. Of two equal keys, the later counts.
func zip(at hcl.Range, keys, values []value) value {
	fields := map[string]*lazy{}
	var m marks
	for i, key := range keys {
		m |= key.marks
		if key.shape != primitiveShape {
			return blocked(at, key).with(m)
		}
		fields[key.text()] = ready(values[i])
	}
	return mapping(fields).with(m)
}

// sequenceFrom returns elements that were derived from sources. It is unknown or unordered if one of those is.
func sequenceFrom(at hcl.Range, elements []value, sources ...value) value {
	v := sequence(elements)
	for _, source := range sources {
		v.marks |= source.marks
		v.unordered = v.unordered || source.unordered
		if source.shape == unknownShape && v.shape != unknownShape {
			v.shape = unknownShape
			v.obstacle = blocked(at, source).obstacle
		}
	}
	return v
}

// inAnyOrder returns a sequence as one that may turn out to be a set.
func inAnyOrder(v value) value {
	return value{content: &content{shape: sequenceShape, items: v.items, unordered: true}, marks: v.marks}
}

func (v value) with(m marks) value {
	v.marks |= m
	return v
}

// opaque reports whether nothing can be said about the value's content.
func (v value) opaque() bool {
	return v.shape == unknownShape || v.shape == failedShape || v.shape == standInShape
}

func (v value) isString() bool { return v.shape == primitiveShape && v.known.Type() == cty.String }

// isEmpty reports whether the value is null or the empty string.
func (v value) isEmpty() bool { return v.shape == nullShape || (v.isString() && v.text() == "") }

// isOrdered reports whether the value is a sequence with a known length and order.
func (v value) isOrdered() bool { return v.shape == sequenceShape && !v.unordered }

func (v value) mayBeSequence() bool { return v.shape == sequenceShape || v.shape == unknownShape }

// text returns a string, a number or a bool as Terraform's tostring does, and for anything else the empty string.
func (v value) text() string {
	if v.shape != primitiveShape {
		return ""
	}
	converted, _ := convert.Convert(v.known, cty.String)
	return converted.AsString()
}

func (v value) length() int { return len(v.items) + len(v.fields) }

func (v value) element(i int) value { return v.items[i].get().with(v.marks) }

func (v value) elements() []value {
	return group.Map(v.items, func(item *lazy) value { return item.get().with(v.marks) })
}

func (v value) has(key string) bool { return v.fields[key] != nil }

// attribute returns null unless the value is a mapping that has the key.
func (v value) attribute(key string) value {
	if !v.has(key) {
		return null().with(v.marks)
	}
	return v.fields[key].get().with(v.marks)
}

// summary describes a value with all that is inside it.
type summary struct {
	// whole is the value for cty, unless there is a gap.
	whole cty.Value
	// gap is the first part that keeps the value from being wholly known.
	gap   *value
	marks marks
	size  int
}

func (v value) summary() summary {
	if v.summarized == nil {
		// A value that contains itself meets this placeholder, and so counts as too large.
		v.summarized = &summary{size: maxSize + 1}
		*v.summarized = value{content: v.content}.summarize()
	}
	s := *v.summarized
	s.marks |= v.marks
	if s.size > maxSize {
		s.gap = new(tooLarge(nowhere))
	}
	return s
}

func (v value) summarize() summary {
	if v.known.Type() != cty.NilType {
		return summary{whole: v.known, size: sizeOf(v.known)}
	}
	s := summary{size: 1}
	if v.opaque() || v.unordered {
		s.gap = &v
	}
	if v.maybeSet {
		s.marks |= loose
	}
	add := func(part value) cty.Value {
		inner := part.summary()
		s.marks |= inner.marks
		s.size = min(s.size+inner.size, maxSize+1)
		s.gap = cmp.Or(s.gap, inner.gap)
		return inner.whole
	}
	elements := group.Map(v.elements(), add)
	attributes := map[string]cty.Value{}
	for _, key := range v.keys {
		attributes[key] = add(v.attribute(key))
	}
	if s.gap == nil && v.shape == mappingShape {
		s.whole = cty.ObjectVal(attributes)
	} else if s.gap == nil {
		s.whole = cty.TupleVal(elements)
	}
	return s
}

// hugeNumber recognizes a number that would take very long to write out.
func hugeNumber(v cty.Value) bool {
	if v.Type() != cty.Number {
		return false
	}
	exponent := v.AsBigFloat().MantExp(nil)
	return max(exponent, -exponent) > 1<<14
}

func sizeOf(v cty.Value) int {
	switch {
	case v.IsNull() || !v.IsKnown():
		return 1
	case v.Type() == cty.String:
		return 1 + len(v.AsString())/bytesPerElement
	case hugeNumber(v):
		return maxSize + 1
	case v.Type().IsPrimitiveType():
		return 1
	}
	size := 1
	for it := v.ElementIterator(); size <= maxSize && it.Next(); {
		_, element := it.Element()
		size += sizeOf(element)
	}
	return size
}
