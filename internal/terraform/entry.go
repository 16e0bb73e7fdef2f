package terraform

import (
	"encoding/json"
	"fmt"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"
)

// entry is a resource in a list of changes or in a state. Its values stay undecoded.
type entry struct {
	address, module, mode, resourceType, name string

	// change is set in a plan, values and sensitiveValues in a state, and instances in a state file.
	change                             wireChange
	values, sensitiveValues, instances json.RawMessage
	// hasVanished is set for an entry of a plan's drift that has no change of its own.
	hasVanished bool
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

// concernsAccess reports whether the entry is a resource of either provider that is not known to be harmless.
func (e entry) concernsAccess() bool { return !e.isData() && kindOf(e.resourceType) != unrelated }

// isModelled reports whether the entry is decoded. So is an unknown type of ours, to be refused.
func (e entry) isModelled() bool {
	return e.concernsAccess() && (kindOf(e.resourceType) != unmodelled || isOurs(e.resourceType))
}

// isInState reports whether the entry becomes a Resource.
func (e entry) isInState() bool {
	kind := kindOf(e.resourceType)
	return e.isModelled() && kind != ProtectionRule && kind != RepositoryDefinition
}

// mayDrift reports whether an outside change to the entry can matter. Every push changes a repository.
func (e entry) mayDrift() bool {
	return e.isModelled() && kindOf(e.resourceType) != RepositoryDefinition
}

func (e entry) checkType() error {
	if kindOf(e.resourceType) == unmodelled {
		return fmt.Errorf("this release does not know the type %q. Use the release that made the file", e.resourceType)
	}
	return nil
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
