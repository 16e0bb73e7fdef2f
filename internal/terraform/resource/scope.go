package resource

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
)

// Scope is where a protection applies, and what it demands there. Equal scopes are equal to [reflect.DeepEqual].
type Scope struct {
	// IsOff is set for a ruleset that is disabled or only evaluates. The methods say where it would apply.
	IsOff bool
	// refs has full names, such as refs/heads/main, for a branch protection too.
	refs, names patterns
	// ids has zero for a repository that the plan creates.
	ids []int64
	// isOpen is set if the repositories go by properties or by what is unknown until apply.
	isOpen     bool
	properties []property
	// isForBranches is set for a branch protection, of which only one applies to a branch. Rulesets add up.
	isForBranches bool
	// demands and allows hold the settings of a branch protection, by the ids of their items, and reviews its count.
	demands, allows []string
	reviews         int64
}

type patterns struct{ include, exclude []string }

// property is a condition on a repository: it must have one of some values or, if the condition excludes, none.
type property struct {
	name     string
	values   Value
	excludes bool
}

func scopeOf(v Value) (s Scope) {
	s.IsOff = isEnforced.of(v).Text == "false" && !isNull(v.Get("enforcement"))
	s.refs, s.names = patternsIn(v.Get(refNames)), patternsIn(v.Get(repositoryNames))
	if is("target", "tag", "push").of(v).IsTrue() {
		s.refs = patterns{}
	}
	for _, branch := range append(v.Get("pattern").members(), v.Get("branch").members()...) {
		s.refs.include = []string{branchPrefix + branch.Text}
		if branch.isOpen() {
			s.refs.include = []string{everything}
		}
		s.readSettings(v.with(oneReviewByDefault, isNull))
	}
	for _, id := range v.Get(repositoryIDs).Elements {
		s.ids = append(s.ids, id.ID())
	}
	slices.Sort(s.ids)
	for _, list := range []string{".include", ".exclude"} {
		for _, condition := range v.Get(repositoryProperty + list).Elements {
			name, values := condition.Get("name").Text, condition.Get("property_values")
			s.properties = append(s.properties, property{name: name, values: values, excludes: list == ".exclude"})
		}
	}
	s.isOpen = v.Get(repositoryProperty).isOn() || v.Get(repositoryProperty).Unknown ||
		v.Get(repositoryIDs).HasUnknown()
	return s
}

// readSettings finds what a branch protection demands by what taking it all away would widen, and what it allows by
// the opposite. Both types give one setting the same id, so either can be compared with the other.
func (s *Scope) readSettings(v Value) {
	s.isForBranches = true
	s.reviews = v.Get(reviewsBlock + "required_approving_review_count").ID()
	widenings := func(before, after Value) (ids []string) {
		for _, r := range bothBranchRules {
			for _, d := range r.compare(r.valueIn(before), r.valueIn(after)) {
				// A number is compared as one.
				if d.widens && !d.isPlain {
					id, _ := filler{difference: d}.id(r.grades[0].id, r.path)
					ids = append(ids, id.Name)
				}
			}
		}
		slices.Sort(ids)
		return slices.Compact(ids)
	}
	s.demands, s.allows = widenings(v, Value{}), widenings(Value{}, v)
}

var bothBranchRules = slices.Concat(anyBranchRules, branchRules, branchRulesV3)

// patternsIn takes what is unknown to include everything, and to exclude nothing.
func patternsIn(block Value) (p patterns) {
	for _, pattern := range block.Get("include").All() {
		if pattern.isOpen() {
			pattern.Text = everything
		}
		p.include = append(p.include, pattern.Text)
	}
	for _, pattern := range block.Get("exclude").Elements {
		p.exclude = append(p.exclude, pattern.Text)
	}
	slices.Sort(p.include)
	slices.Sort(p.exclude)
	return p
}

func (p patterns) match(matches func(pattern string) bool) bool {
	return slices.ContainsFunc(p.include, matches) && !slices.ContainsFunc(p.exclude, matches)
}

// CoversRepository reports whether a ruleset of the organization may apply to a repository.
// The name is empty if it is unknown, and the id is zero for a repository that is new.
func (s Scope) CoversRepository(name string, id int64) bool {
	_, isListed := slices.BinarySearch(s.ids, id)
	if s.isOpen || isListed || (name == "" && s.names.include != nil) {
		return true
	}
	return s.names.match(func(pattern string) bool { return includesRepository(pattern, name) })
}

// CoversBranch reports whether a protection may apply to a branch of a repository that it covers.
func (s Scope) CoversBranch(name string, isDefault bool) bool {
	return s.refs.match(func(pattern string) bool {
		if pattern == defaultBranch {
			return isDefault
		}
		return includesRef(pattern, branchPrefix+name)
	})
}

// MayKeep reports whether a ruleset still covers a pattern that it dropped, by the default branch's other name.
// That branch is empty if it is unknown.
func (s Scope) MayKeep(pattern, defaultName string) bool {
	name, isBranch := strings.CutPrefix(pattern, branchPrefix)
	if pattern == defaultBranch {
		return s.CoversBranch(defaultName, true) || (defaultName == "" && s.refs.include != nil)
	}
	return isBranch && isLiteral(name) && cmp.Or(defaultName, name) == name && s.CoversBranch(name, true)
}

// admits reports whether some values of a property meet the conditions on it. ifUnknown answers for unknown ones.
func (s Scope) admits(name string, values Value, ifUnknown bool) bool {
	return !slices.ContainsFunc(s.properties, func(p property) bool {
		if !rbac.SameName(p.name, name) {
			return false
		}
		if values.HasUnknown() || p.values.HasUnknown() {
			return !ifUnknown
		}
		hasOne := len(beyond(values, p.values, sameName)) < len(beyond(values, Value{}, nil))
		return hasOne == p.excludes
	})
}
