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
	// Sorting thousands of logins and repositories spends most of its time here, and those are ASCII.
	if strings.ContainsFunc(name, func(r rune) bool { return r > unicode.MaxASCII }) {
		name = norm.NFC.String(name)
	}
	return strings.ToLower(name)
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
