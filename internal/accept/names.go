package accept

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"terraform-provider-ghroles/internal/rbac"
)

// Name is what a block must list. The zero value is none.
type Name struct {
	Text string
	// Former is set for a team or repository that a plan renames, which must match by both names.
	Former string
	// IsHidden is set if the name may not be shown. A proposed block then has its hash.
	IsHidden bool
	isAny    bool
}

// Any stands for what is unknown. Only a pattern that matches everything matches it.
var Any = Name{Text: "*", isAny: true}

const hashPrefix = "sha256:"

func hashOf(name string) string {
	return fmt.Sprintf("%s%x", hashPrefix, sha256.Sum256([]byte(rbac.Fold(name))))
}

func isHash(entry string) bool { return strings.HasPrefix(entry, hashPrefix) }

func (n Name) spellings() []string {
	if n.Former == "" || rbac.SameName(n.Former, n.Text) {
		return []string{n.Text}
	}
	return []string{n.Text, n.Former}
}

// written returns what a block must list for the name, where an entry is never a pattern.
func (n Name) written() []string {
	texts := n.spellings()
	for i, text := range texts {
		if n.IsHidden || isHash(text) {
			texts[i] = hashOf(text)
		}
	}
	return texts
}

// writtenAmongPatterns is written for a list in which a star of the name's own would match other names.
func (n Name) writtenAmongPatterns() []string {
	n.IsHidden = n.IsHidden || (!n.isAny && strings.Contains(n.Text+n.Former, "*"))
	return n.written()
}

// isIn reports whether a list has the name, by a pattern, as it is or by its hash.
func (n Name) isIn(patterns []string) bool { return n.isInBy(matchesPattern, patterns) }

// isListedIn is isIn for a list without patterns.
func (n Name) isListedIn(names []string) bool { return n.isInBy(rbac.SameName, names) }

func (n Name) isInBy(matches func(entry, name string) bool, list []string) bool {
	for _, name := range n.spellings() {
		hash := ""
		if slices.ContainsFunc(list, isHash) && !n.isAny {
			hash = hashOf(name)
		}
		if !slices.ContainsFunc(list, func(entry string) bool { return entry == hash || matches(entry, name) }) {
			return false
		}
	}
	return true
}

// mayBeIn reports whether a list may have the name: under either spelling, or because the name is unknown.
func (n Name) mayBeIn(patterns []string) bool {
	isListed := func(name string) bool { return Name{Text: name}.isIn(patterns) }
	return n.isAny || slices.ContainsFunc(n.spellings(), isListed)
}

// onlyStars escapes all that a pattern could have besides the star, which then also matches a slash.
var (
	onlyStars = strings.NewReplacer(`\`, `\\`, "?", `\?`, "[", `\[`, "{", `\{`, "/", "\x00")
	noSlashes = strings.NewReplacer("/", "\x00")
)

func matchesPattern(pattern, name string) bool {
	if !strings.Contains(pattern, "*") {
		return rbac.SameName(pattern, name)
	}
	return doublestar.MatchUnvalidated(onlyStars.Replace(rbac.Fold(pattern)), noSlashes.Replace(rbac.Fold(name)))
}
