package terraform

import (
	"encoding/json"
	"fmt"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-ghroles/internal/terraform/resource"
)

// entry is a resource in a list of changes or in a state. Its values stay undecoded.
type entry struct {
	address, module, mode, resourceType, name string

	// change is set in a plan, values and sensitiveValues in a state, and instances in a state file.
	change                             wireChange
	values, sensitiveValues, instances json.RawMessage
	// isSettled is set if the plan leaves the resource as it is. It then has only what it declares, and no JSON.
	isSettled bool
	declared  *resource.Declaration
}

// wireChange is the "change" of an entry.
type wireChange struct {
	Actions                         tfjson.Actions
	Before, After, AfterUnknown     json.RawMessage
	BeforeSensitive, AfterSensitive json.RawMessage
	Importing                       bool
}

func (c wireChange) writes() bool {
	return slices.Contains(c.Actions, tfjson.ActionCreate) || slices.Contains(c.Actions, tfjson.ActionUpdate)
}

// leavesInstance reports whether the instance exists after the apply.
func (c wireChange) leavesInstance() bool { return c.writes() || c.Actions.NoOp() || c.Actions.Read() }

func (e entry) isData() bool { return e.mode == "data" }

// descriptor returns nil for a data source, and for a resource that cannot concern access.
func (e entry) descriptor() *resource.Descriptor {
	if e.isData() {
		return nil
	}
	return resource.Describe(e.resourceType)
}

// concernsAccess reports whether the entry is read. So is an unknown type of ours, to be refused.
func (e entry) concernsAccess() bool {
	return e.descriptor() != nil || (!e.isData() && resource.IsOurs(e.resourceType))
}

// isLookup reports whether the entry is a data source of either provider.
func (e entry) isLookup() bool {
	return e.isData() && (resource.IsOurs(e.resourceType) || resource.IsOfficial(e.resourceType))
}

func (e entry) mattersInState() bool { return e.concernsAccess() || e.isLookup() }

func (e entry) isRepository() bool { return e.resourceType == "github_repository" }

func (e entry) checkType() error {
	if e.descriptor() == nil {
		return fmt.Errorf("this release does not know the type %q. Use the release that made the file", e.resourceType)
	}
	return nil
}

// before and after read the attributes of a change that can matter.
func (e entry) before() (resource.Value, error) {
	return resource.Parse(e.change.Before, nil, e.change.BeforeSensitive, e.descriptor().Reads)
}

func (e entry) after() (resource.Value, error) {
	return resource.Parse(e.change.After, e.change.AfterUnknown, e.change.AfterSensitive, e.descriptor().Reads)
}

// withoutHarmless returns the entry without the JSON of the attributes that cannot matter. A repository has sixty,
// and a plan can have thousands of repositories.
func (e entry) withoutHarmless() entry {
	c := &e.change
	for _, values := range []*json.RawMessage{&c.Before, &c.After, &c.AfterUnknown, &c.BeforeSensitive, &c.AfterSensitive} {
		w := walkerOf(*values)
		if w.PeekKind() != '{' {
			continue
		}
		kept := map[string]json.RawMessage{}
		for name := range w.members() {
			if e.descriptor().Reads(name) {
				kept[name] = w.raw()
			}
		}
		*values = jsonOf(kept)
	}
	return e
}

// jsonOf encodes an object whose members are JSON already, which cannot fail.
func jsonOf(members map[string]json.RawMessage) json.RawMessage {
	data, _ := json.Marshal(members)
	return data
}

func unmarshalIfGiven[T any](data json.RawMessage, into *T) error {
	if data == nil {
		return nil
	}
	return json.Unmarshal(data, into)
}

// entry reads a resource. It skips the values of one that is not wanted, if its type comes before them.
func (w *walker) entry(wanted func(entry) bool) entry {
	var e entry
	for name := range w.members() {
		switch name {
		case "address":
			e.address = w.text()
		case "module_address", "module":
			e.module = w.text()
		case "mode":
			e.mode = w.text()
		case "type":
			e.resourceType = w.text()
		case "name":
			e.name = w.text()
		case "change", "values", "sensitive_values", "instances":
			e.readValues(w, name, e.resourceType == "" || wanted(e))
		}
	}
	return e
}

func (e *entry) readValues(w *walker, member string, wanted bool) {
	if member == "change" {
		e.change = w.change(wanted)
	}
	if !wanted {
		return
	}
	switch member {
	case "values":
		e.values = w.raw()
	case "sensitive_values":
		e.sensitiveValues = w.raw()
	case "instances":
		e.instances = w.raw()
	}
}

// change always reads the actions.
func (w *walker) change(withValues bool) (c wireChange) {
	for name := range w.members() {
		if name == "actions" {
			w.elements(func() { c.Actions = append(c.Actions, tfjson.Action(w.text())) })
		}
		if !withValues {
			continue
		}
		switch name {
		case "before":
			c.Before = w.raw()
		case "after":
			c.After = w.raw()
		case "after_unknown":
			c.AfterUnknown = w.raw()
		case "before_sensitive":
			c.BeforeSensitive = w.raw()
		case "after_sensitive":
			c.AfterSensitive = w.raw()
		case "importing":
			c.Importing = true
		}
	}
	return c
}
