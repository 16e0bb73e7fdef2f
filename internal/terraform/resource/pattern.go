package resource

import (
	"path"
	"regexp"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
)

// GitHub matches branches and repositories as Ruby's File.fnmatch does with FNM_PATHNAME: *, ? and [set] stay within
// a folder, and only "**/" crosses any number of them. A ruleset has two names besides.
const (
	everything    = "~ALL"
	defaultBranch = "~DEFAULT_BRANCH"
	branchPrefix  = "refs/heads/"
)

func isLiteral(pattern string) bool { return !strings.ContainsAny(pattern, "*?[~") }

// includes reports whether a pattern surely matches every name that another does. The other may be a plain name.
func includes(pattern, other string) bool {
	outer, inner := strings.Split(pattern, "/"), strings.Split(other, "/")
	// matched[n] is set if the folders of the pattern so far match the first n of the other.
	matched := make([]bool, len(inner)+1)
	matched[0] = true
	for i, folder := range outer {
		next := make([]bool, len(matched))
		if folder == "**" && i < len(outer)-1 {
			for n := range next {
				next[n] = matched[n] || (n > 0 && next[n-1])
			}
		} else {
			for n, name := range inner {
				crosses := name == "**" && n < len(inner)-1
				next[n+1] = matched[n] && !crosses && includesInFolder(folder, name)
			}
		}
		matched = next
	}
	return matched[len(inner)]
}

var characterSet = regexp.MustCompile(`\[[^]]*]`)

func includesInFolder(pattern, other string) bool {
	if pattern == other {
		return true
	}
	if !isLiteral(other) {
		// Only a * can stand for another wildcard.
		if strings.ContainsAny(pattern, "?[") {
			return false
		}
		other = characterSet.ReplaceAllString(other, "?")
	}
	// A pattern that is malformed matches nothing.
	isMatch, _ := path.Match(strings.ReplaceAll(pattern, "[!", "[^"), other)
	return isMatch
}

func includesRef(pattern, other string) bool {
	if other == defaultBranch && pattern != other {
		other = branchPrefix + "**/*"
	}
	return pattern == everything || (other != everything && includes(pattern, other))
}

func includesRepository(pattern, other string) bool {
	spelt := func(name string) string { return strings.Replace(rbac.Fold(name), rbac.Fold(everything), "*", 1) }
	return includesInFolder(spelt(pattern), spelt(other))
}

// mayShare reports whether any name can match two patterns.
func mayShare(a, b string, includes func(pattern, other string) bool) bool {
	if isLiteral(a) || isLiteral(b) {
		return includes(a, b) || includes(b, a)
	}
	a, b = a[:strings.IndexAny(a, "*?[~")], b[:strings.IndexAny(b, "*?[~")]
	return strings.HasPrefix(a, b) || strings.HasPrefix(b, a)
}

func mayShareRef(a, b string) bool {
	return a == defaultBranch || b == defaultBranch || mayShare(a, b, includesRef)
}

func mayShareRepository(a, b string) bool {
	return mayShare(rbac.Fold(a), rbac.Fold(b), includesRepository)
}

func coversRef(a, b Value) bool { return b.Text != "" && includesRef(a.Text, b.Text) }

func coversRepositoryName(a, b Value) bool { return b.Text != "" && includesRepository(a.Text, b.Text) }

// coversAction is for the patterns of allowed actions, whose * matches a slash too.
func coversAction(a, b Value) bool {
	flat := func(pattern Value) string { return strings.ReplaceAll(pattern.Text, "/", " ") }
	return b.Text != "" && includesInFolder(flat(a), flat(b))
}
