package tfconfig

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strconv"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/terraform/addrs"
)

// plannedInstance is an instance with its values decoded on first use.
type plannedInstance struct {
	Instance
	before, after *lazy
}

type instancesByKey map[string]*plannedInstance

// place is a resource or a module call in one instance of its module.
type place struct{ module, block string }

// load adds the instances of a resource to c.planned, and reports whether the caller kept them.
func (c *Config) load(resource string) bool {
	return c.loaded.get(resource, func() bool {
		instances, kept := c.plan.Resources.Instances(resource)
		for _, instance := range instances {
			c.add(instance)
		}
		return kept
	})
}

func (c *Config) add(i Instance) {
	calls, local := addrs.Steps(i.Address)
	path := ""
	keysOf := func(block string) instancesByKey {
		return c.planned.get(place{module: path, block: block}, func() instancesByKey { return instancesByKey{} })
	}
	for _, call := range calls {
		keysOf("module." + call.Name)[call.Key] = nil
		path += pathOf(call)
	}
	keysOf(local.Name)[local.Key] = &plannedInstance{
		Instance: i,
		before:   &lazy{compute: func() value { return decodeJSON(i.Before, nil, nil) }},
		after:    &lazy{compute: func() value { return decodeJSON(i.After, i.AfterUnknown, i.AfterSensitive) }},
	}
}

// decodeJSON combines a value with the two structures beside it, which have true for its unknown and sensitive parts.
func decodeJSON(data, unknowns, secrets json.RawMessage) value {
	var decoded [3]any
	for i, part := range []json.RawMessage{data, unknowns, secrets} {
		decoder := json.NewDecoder(bytes.NewReader(part))
		decoder.UseNumber()
		if len(part) > 0 && decoder.Decode(&decoded[i]) != nil {
			return unknown(nowhere, "the plan has a value that cannot be read", "Make the plan again.")
		}
	}
	return fromPlan(decoded[0], decoded[1], decoded[2])
}

func fromPlan(data, unknowns, secrets any) value {
	if secrets == true {
		return fromPlan(data, unknowns, nil).with(sensitive)
	}
	if unknowns == true {
		return unknown(nowhere, "the value is known only after the apply", fixApplyFirst).with(late)
	}
	unknownFields, _ := unknowns.(map[string]any)
	if data == nil && len(unknownFields) > 0 {
		data = map[string]any{}
	}
	switch data := data.(type) {
	case string:
		return text(data)
	case bool:
		return boolean(data)
	case json.Number:
		n, err := cty.ParseNumberVal(data.String())
		if err != nil {
			return tooLarge(nowhere)
		}
		return known(n)
	case []any:
		v := sequenceOf(len(data), func(i int) value {
			return fromPlan(data[i], elementOf(unknowns, i), elementOf(secrets, i))
		})
		v.maybeSet = true
		return v
	case map[string]any:
		secretFields, _ := secrets.(map[string]any)
		// A plan leaves an unknown attribute out of the values.
		names := slices.AppendSeq(slices.Collect(maps.Keys(data)), maps.Keys(unknownFields))
		return mappingOf(slices.Values(names), func(name string) value {
			return fromPlan(data[name], unknownFields[name], secretFields[name])
		})
	}
	return null()
}

func elementOf(list any, i int) any {
	if elements, _ := list.([]any); i < len(elements) {
		return elements[i]
	}
	return nil
}

// agree reports whether a value from the source could be the one in the plan.
// It allows for what a provider does: it converts types, fills in defaults, and makes sets of lists.
func agree(written, planned value) bool {
	switch {
	case written.shape == unknownShape, written.shape == nullShape, planned.shape == unknownShape,
		written.summary().size > maxSize:
		return true
	case planned.shape == nullShape:
		return !written.opaque() && written.length() == 0 && written.text() == ""
	case written.shape == primitiveShape:
		return planned.shape == primitiveShape && sameText(written.text(), planned.text())
	case written.shape == mappingShape && planned.shape == sequenceShape:
		return agree(sequence([]value{written}), planned)
	case written.shape == sequenceShape && planned.shape == mappingShape:
		return agree(written, sequence([]value{planned}))
	case written.shape == sequenceShape && planned.shape == sequenceShape:
		return allMatched(written.elements(), planned.elements(), agree) &&
			allMatched(planned.elements(), written.elements(), func(p, w value) bool { return agree(w, p) })
	case written.shape == mappingShape && planned.shape == mappingShape:
		differs := func(key string) bool { return !agree(written.attribute(key), planned.attribute(key)) }
		return !slices.ContainsFunc(written.keys, differs)
	}
	return false
}

// sameText takes two spellings of one number, such as 1.50 and 1.5, for the same.
func sameText(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return a == b || (errX == nil && errY == nil && x == y)
}

// allMatched reports whether each of some matches one of others.
// It first tries the others that share its rarest string, so that long sets do not take quadratic time.
func allMatched(some, others []value, match func(a, b value) bool) bool {
	byLeaf := map[string][]value{}
	for _, other := range others {
		for _, leaf := range leavesOf(other) {
			byLeaf[leaf] = append(byLeaf[leaf], other)
		}
	}
	for _, v := range some {
		likely := others
		for _, leaf := range leavesOf(v) {
			if sharing := byLeaf[leaf]; len(sharing) > 0 && len(sharing) < len(likely) {
				likely = sharing
			}
		}
		matches := func(other value) bool { return match(v, other) }
		if !slices.ContainsFunc(likely, matches) && !slices.ContainsFunc(others, matches) {
			return false
		}
	}
	return true
}

func leavesOf(v value) []string {
	leaves := group.Map(append(group.Map(v.keys, v.attribute), v), leafKey)
	return slices.DeleteFunc(leaves, func(leaf string) bool { return leaf == "" })
}
