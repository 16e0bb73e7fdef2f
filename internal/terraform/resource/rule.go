package resource

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
)

// rule says which changes of an attribute widen, and by how much. There are five kinds:
//
//   - a switch, which is a bool, a block or the resource itself: [allows] and [demands]
//   - a number: [atLeast] and [atMost]
//   - a list of values from the strictest to the widest: [scale]
//   - a set: [allowsEach] and [demandsEach]
//   - a value that has no safe direction: [differs]
//
// A switch that is off, or that changes, speaks for the later rules of what it holds.
type rule struct {
	// path is empty for the resource itself.
	path     string
	compare  func(before, after Value) []difference
	isSwitch bool
	// says is "what holds when the value is there|what holds when it is gone". Without the bar, "now" and "no longer"
	// tell the two apart. A side without words gives no shift.
	//
	// It is a template, as is a grade's id. {} is the value, {s} the ending of its plural, {@} and {#} are the
	// repository that it names or numbers, and any other name in braces is an attribute.
	says string
	// grades has one for each step of a scale above the first. The last one repeats.
	grades []grade

	// read replaces the attribute's own value, and also holds the further attributes that the rule goes by.
	read func(resource Value) Value
	also names
	// event is the only one that the rule is for, if it is set.
	event event
	// when must hold of a side, or the attribute is null there. The rule is void if unless holds of either side.
	when, unless condition
	// matters tells whether a value that seems to widen does.
	matters filter
	// note adds to a widening what it takes to judge it beside other resources, or beside what GitHub shows.
	note note
}

type note func(s *Shift, before, after, term Value)

type filter func(before, after, term Value) bool

func not(f filter) filter {
	return func(before, after, term Value) bool { return !f(before, after, term) }
}

// difference is what a rule finds.
type difference struct {
	widens bool
	// term is the value that comes, or if isGone is set the one that goes. was is the value that it replaces.
	term, was Value
	isGone    bool
	// heir is the weaker block of the same name that stays in place of one that goes.
	heir Value
	// isUnknown is set if the difference is the worst that there could be.
	isUnknown bool
	// isPlain is set if term and was are numbers or GitHub's own words.
	isPlain bool
	step    int
}

// grade is the id and the risk of a widening.
type grade struct {
	id   string
	risk rbac.Risk
}

func high(id string) grade   { return grade{id: id, risk: rbac.High} }
func medium(id string) grade { return grade{id: id, risk: rbac.Medium} }
func low(id string) grade    { return grade{id: id, risk: rbac.Low} }

func allows(path, says string, g grade) rule  { return switchRule(path, says, g, true) }
func demands(path, says string, g grade) rule { return switchRule(path, says, g, false) }

func switchRule(path, says string, g grade, wide bool) rule {
	compare := func(before, after Value) []difference {
		isUnknown := after.isOpen() && !after.isOn()
		isOn := after.isOn() || (isUnknown && wide)
		if isOn == before.isOn() {
			return nil
		}
		return []difference{{widens: isOn == wide, isGone: !isOn, isUnknown: isUnknown}}
	}
	return rule{path: path, compare: compare, isSwitch: true, says: says, grades: []grade{g}}
}

// updatesOnly keeps the rules after it from judging a create or a destroy.
var updatesOnly = demands("", "|", grade{})

func atLeast(path, says string, g grade) rule {
	compare := func(before, after Value) []difference {
		if before.ID() == after.ID() {
			return nil
		}
		d := difference{widens: after.ID() < before.ID(), isUnknown: after.isOpen(), isPlain: true}
		d.term, d.isGone = after, after.ID() == 0
		if d.isGone {
			d.term = Value{Text: "0"}
		}
		if before.ID() != 0 {
			d.was = before
		}
		return []difference{d}
	}
	return rule{path: path, compare: compare, says: says, grades: []grade{g}}
}

func atMost(path, says string, g grade) rule {
	compare := func(before, after Value) []difference {
		if before.ID() == after.ID() {
			return nil
		}
		widens := after.ID() > before.ID() || after.isOpen()
		return []difference{{widens: widens, term: after, was: before, isUnknown: after.isOpen(), isPlain: true}}
	}
	return rule{path: path, compare: compare, says: says, grades: []grade{g}}
}

func scale(path, says string, values names, grades ...grade) rule {
	steps := values.all()
	compare := func(before, after Value) []difference {
		if before.canonical() == after.canonical() {
			return nil
		}
		d := difference{term: after, was: before, isGone: isNull(after)}
		// A value of a later release is taken for the strictest before, and for the widest after.
		from, to := slices.Index(steps, before.Text), slices.Index(steps, after.Text)
		d.isPlain = from >= 0 || isNull(before)
		if to < 0 && !d.isGone {
			to = len(steps) - 1
			d.term, d.isUnknown = Value{Text: steps[to]}, true
		}
		from, to = max(from, 0), max(to, 0)
		if from == to {
			return nil
		}
		d.widens, d.step = to > from, to-1
		return []difference{d}
	}
	return rule{path: path, compare: compare, says: says, grades: grades}
}

// covering reports whether one element of a set allows or demands all that another does.
type covering func(a, b Value) bool

// allowsEach is for a set in which one more element widens. covers is nil if only an equal element covers another.
func allowsEach(path, says string, g grade, covers covering) rule {
	compare := func(before, after Value) (differences []difference) {
		for _, term := range beyond(after, before, covers) {
			differences = append(differences, difference{widens: true, term: term, isUnknown: term.HasUnknown()})
		}
		if after.HasUnknown() {
			return differences
		}
		for _, term := range beyond(before, after, covers) {
			differences = append(differences, difference{term: term, isGone: true})
		}
		return differences
	}
	return rule{path: path, compare: compare, says: says, grades: []grade{g}}
}

// demandsEach is for a set in which one element less widens.
func demandsEach(path, says string, g grade, covers covering) rule {
	compare := func(before, after Value) (differences []difference) {
		isUnknown := after.HasUnknown()
		for _, term := range beyond(before, after, covers) {
			d := difference{widens: true, term: term, isGone: true, isUnknown: isUnknown}
			if term.Exists() && !isUnknown {
				if i := slices.IndexFunc(after.Elements, func(e Value) bool { return e.Text == term.Text }); i >= 0 {
					d.heir = after.Elements[i].within(after)
				}
			}
			differences = append(differences, d)
		}
		for _, term := range beyond(after, before, covers) {
			if !term.HasUnknown() {
				differences = append(differences, difference{term: term})
			}
		}
		return differences
	}
	return rule{path: path, compare: compare, says: says, grades: []grade{g}}
}

// beyond returns the elements of a set that no element of another covers. A single value is a set of one.
func beyond(set, other Value, covers covering) (rest []Value) {
	others := slices.DeleteFunc(other.members(), Value.HasUnknown)
	seen := map[string]bool{}
	for _, o := range others {
		seen[o.identity()] = true
	}
	for _, term := range set.members() {
		key := term.identity()
		isCovered := seen[key] ||
			covers != nil && !term.HasUnknown() &&
				slices.ContainsFunc(others, func(o Value) bool { return covers(o, term) })
		if !isCovered {
			rest = append(rest, term)
		}
		seen[key] = true
	}
	return rest
}

func differs(path, says string, g grade) rule {
	compare := func(before, after Value) []difference {
		if before.identity() == after.identity() {
			return nil
		}
		d := difference{widens: true, term: after, isGone: isNull(after), isUnknown: after.HasUnknown()}
		// Only a sentence that may show the value says what it was.
		if strings.Contains(says, "{}") {
			d.was = before
		}
		return []difference{d}
	}
	return rule{path: path, compare: compare, says: says, grades: []grade{g}}
}

// each makes the same rules for several attributes.
func each(list names, rulesOf func(name string) []rule) (rules []rule) {
	for _, name := range list.all() {
		rules = append(rules, rulesOf(name)...)
	}
	return rules
}

type event int

const (
	create event = iota + 1
	update
	destroy
)

// condition is a test of one attribute. The zero value is none.
type condition struct {
	path  string
	holds func(text string) bool
}

func is(path string, values ...string) condition {
	return condition{path: path, holds: func(text string) bool { return slices.Contains(values, text) }}
}

// of returns whether the condition holds of a resource, as a bool that may be unknown.
func (c condition) of(resource Value) Value {
	if v := resource.Get(c.path); !v.isOpen() {
		return Value{Text: strconv.FormatBool(c.holds != nil && c.holds(v.Text))}
	}
	return Value{Unknown: true}
}

func at(path string) func(Value) Value { return func(v Value) Value { return v.Get(path) } }

func (r rule) on(e event) rule           { r.event = e; return r }
func (r rule) onlyIf(c condition) rule   { r.when = c; return r }
func (r rule) exceptIf(c condition) rule { r.unless = c; return r }

func (r rule) reading(also names, read func(resource Value) Value) rule {
	r.also, r.read = also, read
	return r
}

// of is for a set of blocks, and names their attributes. The first one stands for a block in a sentence.
func (r rule) of(attributes names) rule {
	path, shown := r.path, attributes.all()[0]
	return r.reading(attributes.under(path), func(resource Value) Value {
		set := resource.Get(path)
		set.Elements = slices.Clone(set.Elements)
		for i, block := range set.Elements {
			name := block.Get(shown)
			block.Text, block.Planned, block.Sensitive = name.Text, name.Planned, name.Sensitive
			set.Elements[i] = block
		}
		return set
	})
}

func (r rule) where(matters filter) rule { r.matters = matters; return r }
func (r rule) noting(n note) rule        { r.note = n; return r }

// attributes returns all that the rule reads.
func (r rule) attributes() names {
	all := names(r.path+" "+r.when.path+" "+r.unless.path+" ") + r.also + " " + placeholdersIn(r.says)
	for _, g := range r.grades {
		all += " " + placeholdersIn(g.id)
	}
	return all
}

func (r rule) appliesTo(before, after Value) bool {
	e := update
	if !before.Exists() {
		e = create
	} else if !after.Exists() {
		e = destroy
	}
	voids := func(side Value) bool { return r.counts(side) && r.unless.of(side).IsTrue() }
	return cmp.Or(r.event, e) == e && !voids(before) && !voids(after)
}

func (r rule) counts(side Value) bool {
	return side.Exists() && (r.when.holds == nil || r.when.of(side).Text != "false")
}

func (r rule) valueIn(resource Value) Value {
	if !r.counts(resource) {
		return Value{}
	}
	if r.read != nil {
		return r.read(resource)
	}
	if r.path == "" {
		return resource
	}
	return resource.Get(r.path)
}

// predicate returns the template of what follows the subject, or "" if the rule says nothing of a difference.
func (r rule) predicate(d difference) string {
	comes, goes, hasBoth := strings.Cut(r.says, "|")
	if !hasBoth {
		comes, goes = "now "+r.says, "no longer "+r.says
	}
	if d.isGone {
		comes = goes
	}
	if comes != "" && d.was.Text != "" {
		return comes + " (was {was})"
	}
	return comes
}
