package rbac

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Fold returns the form in which names are compared. Terraform normalizes its
// strings to NFC and GitHub does not, so case alone is not enough.
func Fold(name string) string {
	if isFolded(name) {
		return name
	}
	return strings.ToLower(norm.NFC.String(name))
}

// isFolded spares most names the work. Sorting thousands of logins and repositories would do little else.
func isFolded(name string) bool {
	for i := range len(name) {
		if c := name[i]; c > unicode.MaxASCII || ('A' <= c && c <= 'Z') {
			return false
		}
	}
	return true
}

// SameName reports whether two names match in any letter case.
func SameName(a, b string) bool { return a == b || Fold(a) == Fold(b) }

// SortedSet returns a sorted copy of names without repeats. It is never nil.
func SortedSet(names []string) []string {
	set := append([]string{}, names...)
	slices.Sort(set)
	return slices.Compact(set)
}

// Without returns those of names that are not in other, in order.
func Without(names, other []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(other, name) })
}

// intersection returns those of names that are also in other, in order.
func intersection(names, other []string) []string { return Without(names, Without(names, other)) }
