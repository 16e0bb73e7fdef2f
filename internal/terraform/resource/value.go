package resource

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// Value is a resource's values at one moment, or a part of them, with Terraform's marks. The zero value is null.
type Value struct {
	// Text is a string, a number or a bool, as Terraform's tostring gives it.
	Text string
	// Planned is set in place of Text for an id or a name that GitHub gives only during the apply.
	// It is the address of the resource in the same plan that gets it.
	Planned string
	// Elements is not nil for a list, a set or nested blocks, and Attributes for an object or a map.
	Elements   []Value
	Attributes map[string]Value
	// Unknown is set if the apply decides the value. Elements then has those that it is known to have.
	Unknown   bool
	Sensitive bool
}

// ErrValues is for JSON that no provider writes.
var ErrValues = errors.New(
	"its values are not as its provider writes them. Give the output of `terraform show -json` unedited",
)

// Parse reads an object of a plan or a state, with the JSON of its marks. Any of the three may be nil.
// It skips the attributes at the top that are not wanted.
func Parse(values, unknown, sensitive json.RawMessage, wanted func(attribute string) bool) (Value, error) {
	var parsed [3]Value
	for i, data := range []json.RawMessage{values, unknown, sensitive} {
		if len(data) == 0 {
			continue
		}
		decoder := jsontext.NewDecoder(bytes.NewBuffer(data), jsontext.AllowDuplicateNames(true))
		var err error
		if parsed[i], err = readValue(decoder, wanted); err != nil {
			return Value{}, ErrValues
		}
	}
	if parsed[0].Text != "" || parsed[0].Elements != nil {
		return Value{}, ErrValues
	}
	if !parsed[0].Exists() {
		return Value{}, nil
	}
	return parsed[0].marked(parsed[1], parsed[2]), nil
}

func readValue(d *jsontext.Decoder, wanted func(attribute string) bool) (v Value, err error) {
	token, err := d.ReadToken()
	switch kind := token.Kind(); {
	case err != nil || kind == 'n':
		return v, err
	case kind == '[':
		v.Elements = []Value{}
		for err == nil && d.PeekKind() != ']' {
			var element Value
			element, err = readValue(d, nil)
			v.Elements = append(v.Elements, element)
		}
	case kind == '{':
		v.Attributes = map[string]Value{}
		for err == nil && d.PeekKind() != '}' {
			err = v.readAttribute(d, wanted)
		}
	case kind == '0':
		// A program that has rewritten the JSON may spell an id as 7.0.
		return Value{Text: strings.TrimSuffix(token.String(), ".0")}, nil
	default:
		return Value{Text: token.String()}, nil
	}
	if err == nil {
		_, err = d.ReadToken()
	}
	return v, err
}

func (v Value) readAttribute(d *jsontext.Decoder, wanted func(attribute string) bool) error {
	token, err := d.ReadToken()
	if err != nil {
		return err
	}
	name := token.String()
	if wanted != nil && !wanted(name) {
		return d.SkipValue()
	}
	v.Attributes[name], err = readValue(d, nil)
	return err
}

// marked lays the marks over a value. Each has the value's shape, with true where it applies.
func (v Value) marked(unknown, sensitive Value) Value {
	v.Unknown = unknown.IsTrue()
	v.Sensitive = sensitive.IsTrue()
	for i, element := range v.Elements {
		v.Elements[i] = element.marked(unknown.element(i), sensitive.element(i))
	}
	// A plan leaves an unknown attribute out of the values.
	for name, mark := range unknown.Attributes {
		if _, isGiven := v.Attributes[name]; !isGiven && v.Exists() && mark.IsTrue() {
			v.Attributes[name] = Value{}
		}
	}
	for name, attribute := range v.Attributes {
		v.Attributes[name] = attribute.marked(unknown.Attributes[name], sensitive.Attributes[name])
	}
	return v
}

func (v Value) element(i int) Value {
	if i >= len(v.Elements) {
		return Value{}
	}
	return v.Elements[i]
}

// Exists reports whether the value is an object, as a resource is unless it is yet to be created or is destroyed.
func (v Value) Exists() bool { return v.Attributes != nil }

// IsTrue reports whether the value is known to be true.
func (v Value) IsTrue() bool { return v.Text == "true" }

func (v Value) mayBeTrue() bool { return v.IsTrue() || v.Unknown }

// ID returns zero unless the value is a number.
func (v Value) ID() int64 {
	id, _ := strconv.ParseInt(v.Text, 10, 64)
	return id
}

// Get returns an attribute, with the marks of what holds it. The path has dots between its names, and leads through
// the first of any nested blocks.
func (v Value) Get(path string) Value {
	for name := range strings.SplitSeq(path, ".") {
		if len(v.Elements) > 0 {
			v = v.Elements[0].within(v)
		}
		attribute := v.Attributes[name].within(v)
		attribute.Unknown = attribute.Unknown || v.Unknown
		v = attribute
	}
	return v
}

func (v Value) within(outer Value) Value {
	v.Sensitive = v.Sensitive || outer.Sensitive
	return v
}

// All returns the elements, with their marks. If there may be more, an unknown one stands for those, as it does for
// a value that should be a list and is not.
func (v Value) All() []Value {
	all := make([]Value, len(v.Elements), len(v.Elements)+1)
	for i, element := range v.Elements {
		all[i] = element.within(v)
	}
	if v.Unknown || v.Text != "" || v.Planned != "" {
		all = append(all, Value{Unknown: true})
	}
	return all
}

// Names returns the names of the attributes, sorted.
func (v Value) Names() []string { return slices.Sorted(maps.Keys(v.Attributes)) }

// HasUnknown reports whether the apply decides any part of the value.
func (v Value) HasUnknown() bool { return v.Unknown || v.hasPart(Value.HasUnknown) }

// HasSensitive reports whether Terraform hides any part of the value.
func (v Value) HasSensitive() bool { return v.Sensitive || v.hasPart(Value.HasSensitive) }

func (v Value) hasPart(matches func(Value) bool) bool {
	for _, attribute := range v.Attributes {
		if matches(attribute) {
			return true
		}
	}
	return slices.ContainsFunc(v.Elements, matches)
}

// SensitiveTexts returns every text in the value that Terraform hides.
func (v Value) SensitiveTexts() (texts []string) {
	if v.Sensitive && v.Text != "" {
		texts = append(texts, v.Text)
	}
	for _, part := range slices.AppendSeq(slices.Clone(v.Elements), maps.Values(v.Attributes)) {
		texts = append(texts, part.within(v).SensitiveTexts()...)
	}
	return texts
}

// Ref is how a resource names a team, a user, a role or a repository. It is zero for none.
type Ref struct {
	// ID and Name are what the resource records, which may be only one of them.
	ID   int64
	Name string
	// Planned is the address of the resource in the same plan that creates or renames what is meant.
	Planned string
	// Unknown is set if the value is decided during the apply and could be anything.
	Unknown   bool
	Sensitive bool
}

// IsZero reports whether the reference names nothing.
func (r Ref) IsZero() bool { return r == Ref{Sensitive: r.Sensitive} }

// ByName reads the value as a name. One that has parts is not understood, and so is unknown.
func (v Value) ByName() Ref {
	hasParts := len(v.Elements)+len(v.Attributes) > 0
	return Ref{Name: v.Text, Planned: v.Planned, Unknown: v.Unknown || hasParts, Sensitive: v.Sensitive}
}

// ByIDOrName reads the value as an id if it is a number, and otherwise as a name.
func (v Value) ByIDOrName() Ref {
	if v.ID() != 0 {
		return Ref{ID: v.ID(), Sensitive: v.Sensitive}
	}
	return v.ByName()
}

// AsText reads a value that nothing in the plan can stand for, such as a login. If it comes from there, it is unknown.
func (v Value) AsText() Ref {
	return Ref{Name: v.Text, Unknown: v.ByName().Unknown || v.Planned != "", Sensitive: v.Sensitive}
}
