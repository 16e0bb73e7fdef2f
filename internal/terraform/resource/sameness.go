package resource

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// This file reads values as the provider does, to which null, "", false, 0 and [] are one.

func isNull(v Value) bool { return v.Text == "" && !v.isOpen() && !v.isOn() }

// isOpen reports whether the value has no text until the apply.
func (v Value) isOpen() bool { return v.Unknown || v.Planned != "" }

// isOn reports whether a bool is true, or a block or a resource is there.
func (v Value) isOn() bool { return v.IsTrue() || v.Exists() || len(v.Elements) > 0 }

func (v Value) members() []Value {
	if v.Text != "" || v.Planned != "" {
		return []Value{v}
	}
	return v.All()
}

// canonical returns a text that two values share if the provider writes the same for both.
// It is empty for null, "", false, 0 and an empty list, and not for a block that holds only those.
func (v Value) canonical() string {
	var parts []string
	for _, element := range v.Elements {
		parts = append(parts, "["+element.identity()+"]")
	}
	for name, attribute := range v.Attributes {
		if text := attribute.canonical(); text != "" {
			parts = append(parts, strconv.Quote(name)+"("+text+")")
		}
	}
	slices.Sort(parts)
	if v.isOpen() {
		parts = append(parts, "?"+strconv.Quote(v.Planned))
	} else if !slices.Contains([]string{"", "false", "0"}, v.Text) {
		parts = append(parts, strconv.Quote(v.Text))
	}
	return strings.Join(parts, "")
}

// identity is canonical for a name, which may well be "0" or "false".
func (v Value) identity() string { return cmp.Or(v.canonical(), v.Text) }

// with returns a copy that has the settings, written as "path=value", in place of the values that replaces picks.
// A block that is not there stays away.
func (v Value) with(settings string, replaces func(Value) bool) Value {
	for setting := range strings.FieldsSeq(settings) {
		path, text, _ := strings.Cut(setting, "=")
		if replaces(v.Get(path)) {
			v = v.set(path, text)
		}
	}
	return v
}

func (v Value) set(path, text string) Value {
	if len(v.Elements) > 0 {
		v.Elements = append([]Value{v.Elements[0].set(path, text)}, v.Elements[1:]...)
	} else if v.Exists() {
		v.Attributes = maps.Clone(v.Attributes)
		if name, rest, isNested := strings.Cut(path, "."); isNested {
			v.Attributes[name] = v.Attributes[name].set(rest, text)
		} else {
			v.Attributes[name] = Value{Text: text}
		}
	}
	return v
}
