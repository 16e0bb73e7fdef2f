// Package group sorts, picks, converts and caches values. It imports nothing, so every package may use it.
package group

// By returns one group for each distinct key. Groups are in the order in which their keys first appear, and keep the
// order of their elements, so the same input always gives the same output. No group is empty.
func By[T any, K comparable](elements []T, key func(T) K) [][]T {
	var groups [][]T
	positions := map[K]int{}
	for _, element := range elements {
		k := key(element)
		position, seen := positions[k]
		if !seen {
			position = len(groups)
			positions[k] = position
			groups = append(groups, nil)
		}
		groups[position] = append(groups[position], element)
	}
	return groups
}

// Map returns a new list, never nil, of what each element is converted to.
func Map[T, U any](elements []T, convert func(T) U) []U {
	converted := make([]U, len(elements))
	for i, element := range elements {
		converted[i] = convert(element)
	}
	return converted
}

// Where returns a new list, never nil, of the elements that pass a test.
func Where[T any](elements []T, passes func(T) bool) []T {
	passed := []T{}
	for _, element := range elements {
		if passes(element) {
			passed = append(passed, element)
		}
	}
	return passed
}
