package plantest

import (
	"cmp"
	"slices"
	"strings"
)

// Fact is one thing about an organization, with its value in state, on GitHub and in the configuration.
// An empty value means that it is not there.
type Fact struct {
	// Verb is empty, import or forget.
	Verb                      string
	Subject, Relation, Object string
	Recorded, Live, Planned   string
}

// usualValues holds the relations that have an object, each with the value that goes without saying.
var usualValues = map[string]string{"in": "member", "has": "held", "on": "", "bypasses": "always", "fills": "group"}

// Facts reads statements, which semicolons or lines separate:
//
//	sam in docs [maintainer]      sam in acme [owner]        everyone in acme read
//	docs has all_repo_admin       docs on api admin          docs bypasses api|acme [pull_request]
//	sre below platform            idp fills docs             team ops      repository web
//	role ops read,read_audit_logs                            repository_role helper write
//	list docs|api|all_repo_admin
//
// By itself, a statement is true on GitHub and no resource has it. With + the plan creates its resource, and with - it
// destroys that; keep, import and forget do as they say; restore is in state and configuration, and not on GitHub.
// A value can also be before>after, or recorded>live>planned, where none is no value. That of a team or a repository
// is its name. A list is one resource that owns all holders of its target. ? is unknown until apply, and as a subject
// it is a user, where ?team is a team. The subjects owners and role:<level> are actors of a ruleset.
func Facts(script string) (facts []Fact) {
	for statement := range strings.FieldsFuncSeq(script, func(r rune) bool { return r == ';' || r == '\n' }) {
		if words := strings.Fields(strings.NewReplacer("+", "+ ", "-", "- ").Replace(statement)); len(words) > 0 {
			facts = append(facts, factOf(words))
		}
	}
	return facts
}

func factOf(words []string) (f Fact) {
	verb := ""
	if slices.Contains([]string{"+", "-", "keep", "import", "forget", "restore"}, words[0]) {
		verb, words = words[0], words[1:]
	}
	words = append(words, "", "")
	var value string
	switch usual, hasObject := usualValues[words[1]]; {
	case hasObject:
		f.Subject, f.Relation, f.Object, value = words[0], words[1], words[2], cmp.Or(words[3], usual)
	case words[1] == "below":
		f.Subject, f.Relation, value = words[0], words[1], words[2]
	default:
		f.Relation, f.Subject, value = words[0], words[1], cmp.Or(words[2], words[1])
	}
	switch values := strings.Split(strings.ReplaceAll(value, "none", ""), ">"); {
	case len(values) == 3:
		f.Recorded, f.Live, f.Planned = values[0], values[1], values[2]
	case len(values) == 2:
		f.Recorded, f.Live, f.Planned = values[0], values[0], values[1]
	case verb == "":
		f.Live = value
	case verb == "+":
		f.Planned = value
	case verb == "-" || verb == "forget":
		f.Recorded, f.Live = value, value
	case verb == "restore":
		f.Recorded, f.Planned = value, value
	default:
		f.Recorded, f.Live, f.Planned = value, value, value
	}
	if verb == "import" || verb == "forget" {
		f.Verb = verb
	}
	return f
}

// String returns the statement.
func (f Fact) String() string {
	subject := []string{f.Subject, f.Relation, f.Object}
	if f.Object == "" && f.Relation != "below" {
		subject = []string{f.Relation, f.Subject}
	}
	values := cmp.Or(f.Recorded, "none") + ">" + cmp.Or(f.Live, "none") + ">" + cmp.Or(f.Planned, "none")
	return strings.Join(strings.Fields(f.Verb+" "+strings.Join(subject, " ")+" "+values), " ")
}
