package terraform

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-ghroles/internal/rbac"
)

// NotReviewed is a change that may affect access and that a review cannot judge. Its JSON is part of the review's.
type NotReviewed struct {
	Address string `json:"address"`
	Type    string `json:"type"`
	// Reason is in the review's own words.
	Reason string `json:"reason"`
	// Attributes are those that were not judged, if the rest of the change was.
	Attributes []string `json:"attributes,omitempty"`
}

// NotReviewed says that a change to the resource was not judged, and why.
func (i Instance) NotReviewed(reason string) NotReviewed {
	return NotReviewed{Address: i.Address, Type: i.Type, Reason: reason}
}

// notReviewed returns what a change to a resource of integrations/github does that is neither harmless nor modelled.
func notReviewed(e entry) (NotReviewed, bool) {
	known, isKnown := knownTypes[e.resourceType]
	if !isKnown {
		known.reason = unknownTypeReason
	}
	result := NotReviewed{Address: e.address, Type: e.resourceType, Reason: known.reason}
	change := e.change
	switch {
	case len(change.Actions) == 0:
		return result, true
	case known.understood == nil:
		// An import makes permanent what somebody did by hand.
		return result, !change.Actions.NoOp() || change.Importing
	case slices.Contains(change.Actions, tfjson.ActionDelete) && known.reportsDestroy:
		return result, true
	case !change.writes():
		return result, false
	}
	result.Attributes = known.unjudgedAttributes(change)
	return result, len(result.Attributes) > 0
}

// unjudgedAttributes returns the attributes that a create or an update changes in a way that is not known to be safe.
func (k knownType) unjudgedAttributes(change wireChange) (names []string) {
	counts := func(name string) bool { return !k.understood[name] }
	if k.onCreate != nil && !change.Actions.Update() {
		counts = func(name string) bool { return k.onCreate[name] }
	}
	before := leavesOf(change.Before, counts)
	after := leavesOf(change.After, counts)
	for leaf := range after {
		if !before[leaf] && !isBelow(leaf.path, k.understood) && !isBelow(leaf.path, k.stricter) {
			names = append(names, leaf.attribute())
		}
	}
	for leaf := range before {
		raised := isBelow(leaf.path, k.stricter) && leaf.isRaisedIn(after)
		if !after[leaf] && !isBelow(leaf.path, k.understood) && !raised {
			names = append(names, leaf.attribute())
		}
	}
	for leaf := range leavesOf(change.AfterUnknown, counts) {
		if !isBelow(leaf.path, k.understood) {
			names = append(names, leaf.attribute())
		}
	}
	return rbac.SortedSet(names)
}

// leaf is one value of a resource, with the path of the attributes that lead to it through any lists.
type leaf struct{ path, value string }

func (l leaf) attribute() string {
	name, _, _ := strings.Cut(l.path, ".")
	return name
}

// isRaisedIn reports whether the leaf is a number, and others has a greater one in its place.
func (l leaf) isRaisedIn(others map[leaf]bool) bool {
	was, err := strconv.Atoi(l.value)
	if err != nil {
		return false
	}
	return slices.ContainsFunc(slices.Collect(maps.Keys(others)), func(other leaf) bool {
		is, err := strconv.Atoi(other.value)
		return err == nil && other.path == l.path && is > was
	})
}

// isBelow reports whether a path is one of the given ones, or lies below one.
func isBelow(path string, paths map[string]bool) bool {
	for !paths[path] {
		dot := strings.LastIndex(path, ".")
		if dot < 0 {
			return false
		}
		path = path[:dot]
	}
	return true
}

// leavesOf returns the values of the attributes that count, without those that providers write for "not set".
func leavesOf(object json.RawMessage, counts func(attribute string) bool) map[leaf]bool {
	leaves := map[leaf]bool{}
	w := walkerOf(object)
	if w.PeekKind() != '{' {
		return leaves
	}
	for name := range w.members() {
		if counts(name) {
			addLeaves(leaves, name, w.raw())
		}
	}
	return leaves
}

func addLeaves(leaves map[leaf]bool, path string, value json.RawMessage) {
	if slices.Contains([]string{"", "null", "false", `""`, "0"}, string(value)) {
		return
	}
	w := walkerOf(value)
	switch w.PeekKind() {
	case '{':
		for name := range w.members() {
			addLeaves(leaves, path+"."+name, w.raw())
		}
	case '[':
		elements := decode[[]json.RawMessage](w)
		for _, element := range elements {
			count := len(leaves)
			addLeaves(leaves, path, element)
			// Two blocks that swap a value have the same leaves as before, so each block also counts as a whole.
			if len(elements) > 1 && element[0] == '{' && len(leaves) > count {
				leaves[leaf{path: path, value: string(element)}] = true
			}
		}
	default:
		leaves[leaf{path: path, value: string(value)}] = true
	}
}
