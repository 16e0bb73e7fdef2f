package rate_test

import (
	"slices"
	"strings"

	"pgregory.net/rapid"

	. "terraform-provider-ghroles/internal/dev/plantest"
)

// world is a random organization with its state and its configuration.
type world []fact

type fact struct {
	Fact
	// unknown is the part that the plan does not show: subject, object, value or nothing.
	unknown string
}

var (
	people       = []string{"u1", "u2", "u3", "u4"}
	teams        = []string{"t1", "t2", "t3", "t4"}
	repositories = []string{"r1", "r2", "r3"}
	holders      = slices.Concat(people, teams)
)

// shapes holds what a world can say, beside its teams, repositories, roles and members.
var shapes = []struct {
	subjects []string
	relation string
	objects  []string
}{
	{people, "in", teams},
	{people, "in", teams},
	{holders, "has", []string{"all_repo_admin", "all_repo_write", "ops"}},
	{teams, "on", repositories},
	{holders, "on", repositories},
	{append([]string{"role:maintain", "role:helper"}, holders...), "bypasses", []string{"acme", "r1"}},
}

// valuesOf returns the values that a fact can have. Repeats make one likelier.
func valuesOf(f Fact) []string {
	switch {
	case f.Subject == "everyone":
		return []string{"read", "read", "read", "write", "admin"}
	case f.Relation == "in" && f.Object == "acme":
		return []string{"member", "member", "member", "member", "member", "", "", "owner"}
	case f.Relation == "below":
		// A parent comes earlier, so that there is no cycle.
		return append([]string{""}, teams[:slices.Index(teams, f.Subject)]...)
	case f.Relation == "team" || f.Relation == "repository":
		return []string{f.Subject, f.Subject + "x"}
	}
	return map[string][]string{
		"role":            {"read", "admin", "read,write_organization_actions_secrets", "write"},
		"repository_role": {"read", "maintain", "write,bypass_branch_protection"},
		"in":              {"member", "", "maintainer", "member"},
		"has":             {"held", ""},
		"on":              {"admin", "", "write", "maintain", "helper", "admin"},
		"bypasses":        {"always", "", "pull_request"},
	}[f.Relation]
}

func oneOf[T any](t *rapid.T, all ...T) T { return rapid.SampledFrom(all).Draw(t, "") }

func drawWorld(t *rapid.T) (w world) {
	define := func(relation string, names ...string) {
		for _, name := range names {
			w = append(w, fact{Fact: Fact{Subject: name, Relation: relation}})
		}
	}
	define("team", teams...)
	define("repository", repositories...)
	define("role", "ops")
	define("repository_role", "helper")
	define("below", teams[1:]...)
	for _, subject := range append([]string{"everyone"}, people...) {
		w = append(w, fact{Fact: Fact{Subject: subject, Relation: "in", Object: "acme"}})
	}
	for range rapid.IntRange(4, 24).Draw(t, "facts") {
		shape := oneOf(t, shapes...)
		f := Fact{Subject: oneOf(t, shape.subjects...), Relation: shape.relation, Object: oneOf(t, shape.objects...)}
		// Two resources for one thing conflict.
		if !slices.ContainsFunc(w, fact{Fact: f}.isAbout) || (f.Relation == "on" && oneOf(t, false, false, true)) {
			w = append(w, fact{Fact: f})
		}
	}
	for i := range w {
		w.drawHistory(t, i)
	}
	for _, target := range []string{"t2", "r2", "all_repo_admin"} {
		if oneOf(t, false, false, false, true) {
			w = append(w, fact{Fact: Fact{Relation: "list", Subject: target, Live: target}})
		}
	}
	w.makePossible()
	return w
}

func (f fact) isAbout(other fact) bool {
	return f.Subject == other.Subject && f.Relation == other.Relation && f.Object == other.Object
}

func (f fact) isDefinition() bool { return f.Object == "" && f.Relation != "below" }

func (w world) drawHistory(t *rapid.T, i int) {
	f := &w[i]
	a, b := oneOf(t, valuesOf(f.Fact)...), oneOf(t, valuesOf(f.Fact)...)
	if f.Relation == "team" || f.Relation == "repository" {
		a = f.Subject
	}
	if twin := slices.IndexFunc(w, f.isAbout); twin < i {
		a = w[twin].Live
	}
	f.Recorded, f.Live, f.Planned = a, a, a
	mayBeNew := slices.Contains([]string{"t4", "r3", "ops"}, f.Subject)
	switch history := oneOf(t, "kept", "kept", "changed", "changed", "new", "new", "drifted", "by hand", "imported"); {
	case history == "changed":
		f.Planned = b
	case f.isDefinition() && history == "new" && mayBeNew:
		f.Recorded, f.Live = "", ""
	case f.isDefinition() || f.Subject == "everyone":
		return
	case history == "new" && f.Object != "acme" && slices.IndexFunc(w, f.isAbout) == i:
		f.Recorded, f.Live = "", ""
		f.unknown = oneOf(t, "", "", "", "", "", "", "subject", "object", "value")
	case history == "drifted":
		f.Recorded, f.Planned = b, oneOf(t, a, b)
	case history == "by hand" && f.Relation != "below" && f.Relation != "bypasses":
		f.Recorded, f.Planned = "", oneOf(t, "", a)
	case history == "imported" && a != "" && f.Relation != "below" && f.Relation != "bypasses":
		f.Verb = "import"
	}
}

// makePossible mends what GitHub or Terraform would not have.
func (w world) makePossible() {
	for i := range w {
		f := &w[i]
		isShared := w.isListed(*f) || f.Relation == "bypasses" || f.Relation == "below"
		isTwin := func(other fact) bool { return other.isAbout(*f) && other != *f }
		if isShared && f.Verb != "" {
			f.Verb = ""
		}
		if isShared || f.Live != "" || f.Planned == "" || (f.unknown == "value" && f.Relation == "has") ||
			slices.ContainsFunc(w, isTwin) {
			f.unknown = ""
		}
		// A ruleset's resource owns all its actors, so none stays that was only added by hand.
		if f.Relation == "bypasses" && f.Recorded+f.Planned == "" {
			f.Live = ""
		}
		if w.isListed(*f) && slices.IndexFunc(w, f.isAbout) < i {
			f.Recorded, f.Planned = "", ""
		}
		if w.needsWhatIsNew(*f, f.Live) || w.needsWhatIsNew(*f, f.Recorded) {
			f.Recorded, f.Live, f.Verb = "", "", ""
		}
		if membership := w.membershipOf(f.Subject); f.takesMembership() && membership.leaves() {
			f.Planned, f.Verb, f.unknown = "", "", ""
		}
		if f.Relation == "has" && f.takesMembership() &&
			w.membershipOf(f.Subject).Live+w.membershipOf(f.Subject).Planned == "" {
			f.Planned, f.unknown = "", ""
		}
	}
	w.endWhatOutsidersHave()
}

func (f fact) leaves() bool { return f.Recorded != "" && f.Planned == "" }

func (f fact) takesMembership() bool {
	return slices.Contains(people, f.Subject) && (f.Relation == "has" || (f.Relation == "in" && f.Object != "acme"))
}

func (w world) membershipOf(subject string) *fact {
	i := slices.IndexFunc(w, fact{Fact: Fact{Subject: subject, Relation: "in", Object: "acme"}}.isAbout)
	if i < 0 {
		return &fact{}
	}
	return &w[i]
}

func (w world) endWhatOutsidersHave() {
	for i, f := range w {
		if f.takesMembership() && w.membershipOf(f.Subject).Live == "" {
			w[i].Live, w[i].Verb = "", ""
		}
	}
}

func (w world) isListed(f fact) bool {
	return f.Relation != "bypasses" &&
		slices.ContainsFunc(w, func(l fact) bool { return l.Relation == "list" && l.Subject == f.Object })
}

// needsWhatIsNew reports whether a fact with some value is about a team, repository or role that does not exist yet.
func (w world) needsWhatIsNew(f fact, value string) bool {
	return !f.isDefinition() && value != "" && slices.ContainsFunc(w, func(d fact) bool {
		return d.isDefinition() && d.Live == "" && slices.Contains([]string{f.Subject, f.Object, value}, d.Subject)
	})
}

// facts returns the world as its plan shows it.
func (w world) facts() (facts []Fact) {
	for _, f := range w {
		switch {
		case f.unknown == "subject" && slices.Contains(teams, f.Subject):
			f.Subject = "?team"
		case f.unknown == "subject":
			f.Subject = "?"
		case f.unknown == "object":
			f.Object = "?"
		case f.unknown == "value":
			f.Planned = "?"
		}
		facts = append(facts, f.Fact)
	}
	return facts
}

// String returns a script that a story can take.
func (w world) String() string {
	var statements []string
	for i, f := range w.facts() {
		if f.Recorded+f.Live+f.Planned != "" {
			statements = append(statements, f.String())
		}
		if w[i].unknown != "" {
			statements = append(statements, "(that is "+w[i].String()+")")
		}
	}
	return strings.Join(statements, "; ")
}

// plan returns the world's plan, under the blocks of an accept file.
func (w world) plan(accepted string) *Plan {
	p := Acme()
	for _, person := range p.People() {
		p.RemoveMember(person.ID)
	}
	p.Accept(accepted)
	return p.Tell(w.facts())
}

// applied returns the world after those of its changes were applied that are chosen, and that can be.
func (w world) applied(isChosen func() bool) world {
	w = slices.Clone(w)
	// Any apply saves the refresh, which drops a resource that is gone from GitHub and from the configuration.
	for i, f := range w {
		if f.Live+f.Planned == "" && !w.isListed(f) {
			w[i].Recorded = ""
		}
	}
	changes := func(i int) bool { return w[i].Recorded != w[i].Planned || w[i].Live != w[i].Planned || w[i].Verb != "" }
	waiting := slices.DeleteFunc(ResourcesOf(w.facts()), func(r FactResource) bool {
		return !slices.ContainsFunc(r.Positions, changes) || !isChosen()
	})
	// The second round is for what depends on a later resource.
	for range 2 {
		waiting = slices.DeleteFunc(waiting, func(r FactResource) bool {
			if slices.ContainsFunc(r.Positions, w.isBlocked) {
				return false
			}
			for _, i := range r.Positions {
				w.apply(i)
			}
			w.endWhatOutsidersHave()
			return true
		})
	}
	return w
}

func (w world) isBlocked(i int) bool {
	f := w[i]
	// A team's parent is part of its own resource.
	if f.Relation == "below" {
		f.Subject = ""
	}
	waitsForMember := f.Relation == "has" && f.takesMembership() && w.membershipOf(f.Subject).Live == ""
	return w.needsWhatIsNew(f, f.Planned) || (waitsForMember && f.Planned != "")
}

func (w world) apply(i int) {
	f := &w[i]
	isManaged := f.Recorded+f.Planned != "" || w.isListed(*f) || f.Relation == "below"
	isOwnedByTwin := w.isListed(*f) && slices.IndexFunc(w, f.isAbout) < i
	if !isManaged || isOwnedByTwin {
		return
	}
	f.Recorded, f.Verb, f.unknown = f.Planned, "", ""
	for twin := range w {
		if w[twin].isAbout(*f) {
			w[twin].Live = f.Planned
		}
	}
	if membership := w.membershipOf(f.Subject); f.takesMembership() && f.Live != "" && membership.Live == "" {
		membership.Live = "member"
	}
}

// done returns the world after a whole apply.
func (w world) done() world { return w.applied(func() bool { return true }) }
