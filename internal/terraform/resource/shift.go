package resource

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
)

// Shift is a change to a setting that widens or narrows access without being a grant.
type Shift struct {
	Effect Effect
	// Item is the reason of the finding. Its ID is what an accept block lists. It is zero for a shift that Narrows.
	Item rbac.Item
	// IsItemSensitive is set if the ID holds a value that Terraform hides.
	IsItemSensitive bool
	// Says is a clause without a full stop, such as "main of api no longer needs a review (was 2)".
	Says []Phrase
	// Repositories holds those that the shift concerns, if it concerns only some. A Name may be a GraphQL id.
	Repositories []Ref
	// Unknown names the attributes that are unknown until apply, or to this release. Item is then the worst that
	// they could do.
	Unknown []string
	// IsLowIfArchived is set for what ends with a resource, and so does no harm on a repository that is archived.
	IsLowIfArchived bool
	// Premise is set if the resource names its repository otherwise than it did.
	Premise *Premise
	// Rename is set if the shift gives a branch another name, and Revalue if it gives a custom property another value.
	Rename  *Rename
	Revalue *Revalue
	// LostRef is a pattern that a ruleset stops covering. It may still cover the same branch as the default one.
	LostRef string
	// IfPublic is set if the shift gives a repository nothing new unless that is public.
	IfPublic bool
}

// Revalue is a custom property's two values: on one repository, or on all that have none of their own.
type Revalue struct {
	Property string
	From, To Value
}

// Rename is a branch's two names. From is zero if the plan does not show it.
type Rename struct {
	From, To Ref
	// IsDefault is set if the branch is known to be the default one.
	IsDefault bool
}

// Premise is what a shift takes for granted of two names for a repository. One resource does not show whether it moves
// to another repository or follows a rename, so it has the shifts of both, and those of the false premise are void.
type Premise struct {
	Before, After Ref
	AreSame       bool
}

// Effect says which way a shift goes.
type Effect int

// The effects.
const (
	Narrows Effect = iota
	// Weakens is a protection that protects less.
	Weakens
	// Exposes is any other way to more access.
	Exposes
)

// Phrase is a piece of a sentence. One of its fields is set.
type Phrase struct {
	// Words are the review's own.
	Words string
	// Name is a value from the plan, and Repository is one that names a repository.
	Name, Repository Ref
}

// Shifts returns what a change does besides its declarations. A side that does not exist is null.
func (d *Descriptor) Shifts(before, after Value) []Shift {
	if d.isOurs {
		return nil
	}
	news := d.shiftsOfNewAttributes(before, after)
	c := change{Descriptor: d, before: before.with(d.defaults, isNull), after: after.with(d.defaults, isNull)}
	if !before.Exists() || !after.Exists() {
		return append(c.shifts(), news...)
	}
	return append(c.shiftsOfUpdate(), news...)
}

// change is one resource's values on both sides, with the provider's defaults.
type change struct {
	*Descriptor
	before, after Value
}

func (c change) shiftsOfUpdate() []Shift {
	var isAnother bool
	var open []string
	for _, key := range c.keys.all() {
		if c.before.Get(key).identity() != c.after.Get(key).identity() {
			isAnother = true
			// An id that GitHub gives is unknown only for a new object.
			if c.after.Get(key).Unknown && !slices.Contains(c.records.all(), key) {
				open = append(open, key)
			}
		}
	}
	from, to := c.before.Get(c.repository).ByName(), c.after.Get(c.repository).ByName()
	// A github_repository keeps its key through a rename.
	stays := c.repository == "" || c.repository == ownName || rbac.SameName(from.Name, to.Name)
	if !stays && to.Unknown {
		isAnother, open = true, append(open, c.repository)
	}
	if stays && !isAnother {
		return c.shifts()
	}

	destroy, create := c, c
	destroy.after, create.before = Value{}, Value{}
	shifts := append(destroy.shifts(), create.shifts()...)
	for i := range shifts {
		shifts[i].doubt(open...)
	}
	if isAnother {
		return shifts
	}
	moved := len(shifts)
	shifts = append(shifts, c.shifts()...)
	for i := range shifts {
		shifts[i].Premise = &Premise{Before: from, After: to, AreSame: i >= moved}
	}
	return shifts
}

// shifts applies the rules to an object that stays the same one.
func (c change) shifts() (shifts []Shift) {
	written := c.after
	if !c.after.Exists() && c.resets != "" {
		written = c.before.with(c.resets, func(Value) bool { return true })
	}
	var settled []string
	for _, r := range c.rules {
		isSettled := slices.ContainsFunc(settled, func(block string) bool { return isWithin(r.path, block) })
		if isSettled || !r.appliesTo(c.before, written) {
			continue
		}
		was, now := r.valueIn(c.before), r.valueIn(written)
		differences := r.compare(was, now)
		if r.isSwitch && (len(differences) > 0 || !was.isOn()) {
			settled = append(settled, r.path)
		}
		for _, difference := range differences {
			if !difference.widens || r.matters == nil || r.matters(c.before, written, difference.term) {
				shifts = append(shifts, c.shiftOf(r, difference)...)
			}
		}
	}
	return shifts
}

func isWithin(path, block string) bool { return block == "" || strings.HasPrefix(path, block+".") }

// shiftOf words and rates a difference. It returns none if the rule has no words for it.
func (c change) shiftOf(r rule, d difference) []Shift {
	predicate := r.predicate(d)
	if predicate == "" {
		return nil
	}
	values := c.after
	if !values.Exists() {
		values = c.before
	}
	fill := filler{values: values, repository: c.repository, difference: d}
	s := Shift{Says: fill.sentence(c.subject + " " + predicate)}
	for _, phrase := range s.Says {
		if !phrase.Repository.IsZero() {
			s.Repositories = append(s.Repositories, phrase.Repository)
		}
	}
	if !d.widens {
		return []Shift{s}
	}

	g := r.grades[min(d.step, len(r.grades)-1)]
	id, open := fill.id(g.id, r.path)
	s.Effect, s.Item = itemOf(g, id.Name)
	s.IsItemSensitive = id.Sensitive
	s.IsLowIfArchived = !c.after.Exists() && c.repository != "" && c.repository != ownName
	if r.note != nil {
		r.note(&s, c.before, c.after, d.term)
	}
	if d.isUnknown {
		open = append(open, cmp.Or(r.path, string(r.also)))
	}
	for _, path := range []string{c.repository, r.when.path} {
		if values.Get(path).Unknown {
			open = append(open, path)
		}
	}
	s.doubt(open...)
	return []Shift{s}
}

// doubt records that a widening depends on attributes that are unknown.
func (s *Shift) doubt(attributes ...string) {
	if s.Effect == Narrows || len(attributes) == 0 {
		return
	}
	if s.Unknown == nil {
		s.Says = append([]Phrase{{Words: "at worst, "}}, s.Says...)
	}
	s.Unknown = rbac.SortedSet(append(s.Unknown, attributes...))
}

// shiftsOfNewAttributes returns what the change does to attributes that this release does not know.
func (d *Descriptor) shiftsOfNewAttributes(before, after Value) (shifts []Shift) {
	if !after.Exists() && d.newType == "" {
		return nil
	}
	was, now := map[string][]string{}, map[string][]string{}
	d.collectNew(before, "", was)
	d.collectNew(after, "", now)
	var changed []string
	for _, path := range rbac.SortedSet(slices.AppendSeq(slices.Collect(maps.Keys(was)), maps.Keys(now))) {
		if !slices.Equal(was[path], now[path]) {
			changed = append(changed, path)
		}
	}
	if d.newType != "" {
		if before.Exists() != after.Exists() && changed == nil {
			changed = []string{"id"}
		}
		if changed == nil {
			return nil
		}
		return []Shift{notUnderstood("a resource of the type ", d.newType, changed)}
	}
	for _, path := range changed {
		s := notUnderstood("the attribute ", path, []string{path})
		if repository := after.Get(d.repository).ByName(); !repository.IsZero() {
			s.Repositories = []Ref{repository}
		}
		shifts = append(shifts, s)
	}
	return shifts
}

// collectNew adds the values of the attributes that are not known, by their paths.
func (d *Descriptor) collectNew(v Value, prefix string, found map[string][]string) {
	for _, element := range v.Elements {
		d.collectNew(element, prefix, found)
	}
	for name, attribute := range v.Attributes {
		path := prefix + name
		if d.known[path] {
			d.collectNew(attribute, path+".", found)
		} else if text := attribute.canonical(); text != "" {
			found[path] = append(found[path], text)
		}
	}
}

func notUnderstood(what, name string, attributes []string) Shift {
	s := Shift{
		Says: []Phrase{
			{Words: what},
			{Name: Ref{Name: name}},
			{Words: " changes, and this release does not know it"},
		},
		Unknown: attributes,
	}
	s.Effect, s.Item = itemOf(high(unknownItem), unknownItem+":"+name)
	return s
}
