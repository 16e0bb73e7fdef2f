package tfconfig

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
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

// value is the evaluator's own kind of value. Unlike cty's, it can hold stand-ins, reasons and parts that are not yet
// evaluated, and taking one part of it costs the same whatever its size. Only wholly known values are handed to cty.
type value struct {
	*content
	marks marks
}

type content struct {
	shape shape
	// known is set if the value came from cty. Its parts are then filled in on first use.
	known   cty.Value
	reason  *Reason
	standIn string
	// numeric says that a stand-in is for a whole number, or for the digits of one.
	numeric bool
	// positive says that an unknown value is a count of at least one.
	positive bool

	// items are the elements of a sequence, or those that an unknown sequence is known to have.
	items []*lazy
	// isSet says that the keys of a sequence are its elements. maybeSet says that they could be, as JSON does not tell.
	isSet, maybeSet bool
	// unordered says that the order of the items is not known, and that some of them may turn out to be the same.
	unordered bool

	fields map[string]*lazy
	// open says that a mapping may have more attributes than it shows, so that a missing one is no error.
	open bool

	sortedKeys []string
	summarized *summary
	// strings indexes the elements that are strings.
	strings map[string]bool
}

// lazy is a value that is computed on first use.
type lazy struct {
	compute func() value
	result  value
}

func ready(v value) *lazy { return &lazy{result: v} }

func (l *lazy) get() value {
	if compute := l.compute; compute != nil {
		l.compute = nil
		l.result = compute()
	}
	if l.result.content == nil {
		return circular(nowhere)
	}
	return l.result
}

func known(v cty.Value) value {
	c := &content{known: v}
	switch t := v.Type(); {
	case !v.IsKnown():
		return unknown(nowhere, "a function gave no result", fixSimplify)
	case v.IsNull():
		c.shape = nullShape
	case hugeNumber(v):
		return tooLarge(nowhere)
	case t.IsPrimitiveType():
		c.shape = primitiveShape
	case t.IsMapType() || t.IsObjectType():
		c.shape = mappingShape
	default:
		c.shape = sequenceShape
		c.isSet = t.IsSetType()
	}
	return value{content: c}
}

func null() value { return known(cty.NullVal(cty.DynamicPseudoType)) }

func text(s string) value { return known(cty.StringVal(s)) }

func number(n int) value { return known(cty.NumberIntVal(int64(n))) }

func sequence(elements []value) value {
	items := make([]*lazy, len(elements))
	for i, element := range elements {
		items[i] = ready(element)
	}
	return value{content: &content{shape: sequenceShape, items: items}}
}

func mapping(fields map[string]*lazy) value {
	return value{content: &content{shape: mappingShape, fields: fields}}
}

// sequenceFrom returns elements that were derived from sources. It is unknown or unordered if one of those is.
func sequenceFrom(at hcl.Range, elements []value, sources ...value) value {
	v := sequence(elements)
	for _, source := range sources {
		v.marks |= source.marks
		v.unordered = v.unordered || source.unordered
		if source.shape == unknownShape && v.shape != unknownShape {
			v.shape = unknownShape
			v.reason = blocked(at, source).reason
		}
	}
	return v
}

func (v value) with(m marks) value {
	v.marks |= m
	return v
}

func (v value) fromCty() bool { return v.known.Type() != cty.NilType }

// opaque reports whether nothing can be said about the value's content.
func (v value) opaque() bool {
	return v.shape == unknownShape || v.shape == failedShape || v.shape == standInShape
}

func (v value) isString() bool { return v.shape == primitiveShape && v.known.Type() == cty.String }

// expand fills in the parts of a collection that came from cty.
func (v value) expand() {
	if !v.fromCty() {
		return
	}
	if v.shape == sequenceShape && v.items == nil {
		for _, element := range v.known.AsValueSlice() {
			v.items = append(v.items, ready(known(element)))
		}
	}
	if v.shape == mappingShape && v.fields == nil {
		v.fields = map[string]*lazy{}
		for key, element := range v.known.AsValueMap() {
			v.fields[key] = ready(known(element))
		}
	}
}

func (v value) length() int {
	v.expand()
	return len(v.items) + len(v.fields)
}

func (v value) element(i int) value { return v.items[i].get().with(v.marks) }

func (v value) elements() []value {
	v.expand()
	elements := make([]value, len(v.items))
	for i := range elements {
		elements[i] = v.element(i)
	}
	return elements
}

func (v value) keys() []string {
	v.expand()
	if v.sortedKeys == nil {
		v.sortedKeys = slices.Sorted(maps.Keys(v.fields))
	}
	return v.sortedKeys
}

func (v value) has(key string) bool {
	v.expand()
	return v.fields[key] != nil
}

// attribute returns an attribute that the mapping has.
func (v value) attribute(key string) value { return v.fields[key].get().with(v.marks) }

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
		gap := circular(nowhere)
		v.summarized = &summary{gap: &gap, size: maxSize + 1}
		*v.summarized = value{content: v.content}.summarize()
	}
	s := *v.summarized
	s.marks |= v.marks
	return s
}

func (v value) summarize() summary {
	if v.fromCty() {
		s := summary{whole: v.known, size: sizeOf(v.known)}
		if s.size > maxSize {
			gap := tooLarge(nowhere)
			s.gap = &gap
		}
		return s
	}
	s := summary{size: 1}
	if v.opaque() || v.unordered {
		s.gap = &v
	}
	add := func(part value) cty.Value {
		inner := part.summary()
		s.marks |= inner.marks
		s.size = min(s.size+inner.size, maxSize+1)
		if s.gap == nil {
			s.gap = inner.gap
		}
		return inner.whole
	}
	var elements []cty.Value
	for _, element := range v.elements() {
		elements = append(elements, add(element))
	}
	attributes := map[string]cty.Value{}
	for _, key := range v.keys() {
		attributes[key] = add(v.attribute(key))
	}
	if v.maybeSet {
		s.marks |= loose
	}
	switch {
	case s.size > maxSize:
		gap := tooLarge(nowhere)
		s.gap = &gap
	case s.gap == nil && v.shape == mappingShape:
		s.whole = cty.ObjectVal(attributes)
	case s.gap == nil:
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
	if v.IsNull() || !v.IsKnown() {
		return 1
	}
	if v.Type() == cty.String {
		return 1 + len(v.AsString())/bytesPerElement
	}
	if hugeNumber(v) {
		return maxSize + 1
	}
	size := 1
	if v.CanIterateElements() {
		for it := v.ElementIterator(); size <= maxSize && it.Next(); {
			_, element := it.Element()
			size += sizeOf(element)
		}
	}
	return size
}
