package resource

import (
	"reflect"
	"testing"
)

func TestOnePatternIncludesAnother(t *testing.T) {
	for _, c := range []struct {
		pattern, other string
		want           bool
	}{
		{"main", "main", true},
		{"main", "Main", false},
		{"*", "main", true},
		{"*", "a/b", false},
		{"a/*", "a", false},
		{"a/**", "a/b", true},
		{"a/**", "a/b/c", false},
		{"a/**/*", "a/b", true},
		{"a/**/*", "a/b/c/d", true},
		{"a/**/*", "b/c", false},
		{"**/z", "z", true},
		{"qa**/**/*", "qa1/b/c", true},
		{"v?", "v1", true},
		{"v[0-3]", "v4", false},
		{"v[!0-3]", "v4", true},
		{"v[", "v", false},
		{"v*", "v1*", true},
		{"v1*", "v*", false},
		{"v?", "v*", false},
		{"v?", "v?", true},
		{"*a*", "[ab]", false},
		{"*/*", "**/*", false},
		{"*/*", "a/**", true},
		{"**/*", "a/**/b", true},
		{"~ALL", "~DEFAULT_BRANCH", true},
		{"~DEFAULT_BRANCH", "~DEFAULT_BRANCH", true},
		{"refs/heads/**/*", "~DEFAULT_BRANCH", true},
		{"refs/heads/*", "~DEFAULT_BRANCH", false},
		{"*", "~ALL", false},
	} {
		if includesRef(c.pattern, c.other) != c.want {
			t.Errorf("not so: %+v", c)
		}
	}
}

func TestTwoPatternsMayShareAName(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{"a", "b", false}, {"a", "ab*", false}, {"ab", "a*", true}, {"a*", "b*", false}, {"a*x", "ab*", true},
		{"~ALL", "a*", true}, {"~DEFAULT_BRANCH", "a", true},
	} {
		if mayShareRef(c.a, c.b) != c.want || mayShareRef(c.b, c.a) != c.want {
			t.Errorf("not so: %+v", c)
		}
	}
}

func TestCoversRepository(t *testing.T) {
	const include, exclude = " conditions.repository_name.include=", " conditions.repository_name.exclude="
	for _, c := range []struct {
		settings, name string
		id             int64
		want           bool
	}{
		{include + "[prod-*]", "Prod-pay", 1, true},
		{include + "[prod-*]", "pay", 1, false},
		{include + "[prod-*]", "", 1, true},
		{include + "[~ALL]" + exclude + "[pay]", "pay", 1, false},
		{include + "?" + exclude + "[?]", "pay", 1, true},
		{"conditions.repository_id=[3,2,1]", "pay", 3, true},
		{"conditions.repository_id=[1]", "", 2, false},
		{"conditions.repository_id=[1]", "new", 0, false},
		{"conditions.repository_id=[>github_repository.new]", "new", 0, true},
		{"conditions.repository_id=[?]", "pay", 1, true},
		{"conditions.repository_property={}", "pay", 1, true},
		{"conditions.repository_property=?", "pay", 1, true},
	} {
		if scopeOf(valueOf(c.settings)).CoversRepository(c.name, c.id) != c.want {
			t.Errorf("not so: %+v", c)
		}
	}
}

func TestCoversBranch(t *testing.T) {
	const include, exclude = " conditions.ref_name.include=", " conditions.ref_name.exclude="
	for _, c := range []struct {
		settings, name  string
		isDefault, want bool
	}{
		{include + "[~DEFAULT_BRANCH]", "main", true, true},
		{include + "[~DEFAULT_BRANCH]", "main", false, false},
		{include + "[~ALL]" + exclude + "[refs/heads/dev]", "dev", false, false},
		{include + "[~ALL]" + exclude + "[refs/heads/dev]", "a/b", false, true},
		{"pattern=release/*", "release/1", false, true},
		{"branch=main", "dev", true, false},
		{"pattern=?", "dev", false, true},
	} {
		if scopeOf(valueOf(c.settings)).CoversBranch(c.name, c.isDefault) != c.want {
			t.Errorf("not so: %+v", c)
		}
	}
}

func TestScopesAreComparable(t *testing.T) {
	const refs = " conditions.ref_name."
	a, b := valueOf(refs+"include=[a,b]"+refs+"exclude=[c,d]"), valueOf(refs+"include=[b,a]"+refs+"exclude=[d,c]")
	if !reflect.DeepEqual(scopeOf(a), scopeOf(b)) {
		t.Error("the order of patterns counts")
	}
	for enforcement, want := range map[string]bool{"": false, "active": false, "?": false, "evaluate": true} {
		if scopeOf(valueOf("enforcement="+enforcement)).IsOff != want {
			t.Errorf("%q is not %v", enforcement, want)
		}
	}
}
