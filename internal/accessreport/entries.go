package accessreport

import (
	"slices"
	"strconv"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// entry is one statement of the report. The page folds its long lists, and the other formats indent them.
type entry struct {
	Risk rbac.Risk
	Line line
	// Folded has the people and repositories that are too many for Line.
	Folded []line
	// Grants has the ways in which a role is held.
	Grants []entry

	// brief is Line without its people and repositories, and about has those. The page's filters go by them.
	brief line
	about []reach
}

// reach is a source with somebody who has it. Either may be missing.
type reach struct {
	login  string
	source *Source
}

// item flattens the entry for text and Markdown.
func (e entry) item() report.Item {
	item := report.Item{Risk: e.Risk, Line: e.Line, Details: e.Folded}
	for _, g := range e.Grants {
		item.Details = append(item.Details, g.Line)
		for _, l := range g.Folded {
			item.Details = append(item.Details, append(line{words("  ")}, l...))
		}
	}
	return item
}

// withPeople ends the entry's line with some people: with their names if they are few, and else with their number.
func (e entry) withPeople(logins []string) entry {
	e.Line = slices.Clip(e.Line)
	if len(logins) == 0 {
		e.Line = append(e.Line, words(": nobody"))
		return e
	}
	if len(logins) <= report.Few {
		e.Line = append(e.Line, words(": "), report.Names(logins))
		return e
	}
	e.Line = append(e.Line, words(": "), countPeople(len(logins)))
	e.Folded = append([]line{{words("People: "), report.Names(logins)}}, e.Folded...)
	return e
}

// withOutsiders says who among the entry's people, of whom there are so many, is no member.
func (e entry) withOutsiders(outsiders []string, people int) entry {
	if len(outsiders) > 0 && len(outsiders) == people {
		e.Line = append(e.Line, words(" (outside the organization)"))
	} else if len(outsiders) > 0 {
		e.Line = append(e.Line, words(" ("), words(strconv.Itoa(len(outsiders))), words(" outside the organization)"))
		e.Folded = append(e.Folded, line{words("Outside: "), report.Names(outsiders)})
	}
	return e
}

func countPeople(n int) words { return report.Count(n, "person", "people") }

// sourceGroup is a source with all the people who have it: through the same team, or each directly.
type sourceGroup struct {
	Source
	logins, outsiders []string
}

// sourceGroups returns each grant of the report once, by risk and then by role.
func (r Report) sourceGroups() (all []sourceGroup) {
	positions := map[sourceIdentity]int{}
	isOutside := map[string]bool{}
	add := func(s Source, logins ...string) {
		s = s.shared()
		i := indexIn(positions, &all, s.identity(), func() sourceGroup { return sourceGroup{Source: s} })
		g := &all[i]
		for _, login := range logins {
			g.logins = appendOnce(g.logins, login)
			if isOutside[login] {
				g.outsiders = append(g.outsiders, login)
			}
		}
	}
	for _, p := range r.People {
		isOutside[p.Login] = !p.Member
		for _, s := range p.Sources {
			add(s, p.Login)
		}
	}
	for _, g := range r.RepositoryGrants {
		add(g.source, g.Logins...)
	}
	slices.SortStableFunc(all, func(a, b sourceGroup) int { return a.compare(b.Source) })
	return all
}

// roleEntries has an entry for each role among the groups that are wanted, with each of its grants below it.
func roleEntries(all []sourceGroup, wanted func(sourceGroup) bool) (entries []entry) {
	for _, groups := range group.By(where(all, wanted), sourceGroup.roleKey) {
		role := groups[0].Source
		e := entry{Risk: role.Risk, Line: role.heading()}
		people := map[string]bool{}
		for _, g := range groups {
			for _, login := range g.logins {
				people[login] = true
			}
			e.Grants = append(e.Grants, g.entry())
		}
		e.Line = append(e.Line, words(", "), headcountOf(len(people), groups))
		if role.Risk == rbac.High {
			e.Line = append(e.Line, words(": "+role.whyHighRisk()))
		}
		entries = append(entries, e)
	}
	return entries
}

func headcountOf(known int, groups []sourceGroup) words {
	if !slices.ContainsFunc(groups, sourceGroup.reachesUnseenPeople) {
		return countPeople(known)
	}
	if known == 0 {
		return "an unknown number of people"
	}
	return "at least " + countPeople(known)
}

// heading names a source where no repository follows.
func (s Source) heading() line {
	if s.Kind == rbac.FromRepositoryGrant {
		return append(s.title(), words(" on single repositories"))
	}
	return s.title()
}

func (g sourceGroup) entry() entry {
	lead := words("Granted")
	switch g.Kind {
	case rbac.FromBasePermission:
		return entry{Line: append(line{words("Every member")}, g.howHeld()...)}
	case rbac.FromOwnership:
		lead = "Owners"
	}
	e := entry{Line: append(line{lead}, g.howHeld()...), Folded: g.repositoryLines()}
	if g.reachesUnseenPeople() {
		e.Line = append(e.Line, words(", whose members GitHub does not list"))
		if len(g.logins) == 0 {
			return e
		}
	}
	return e.withPeople(g.logins).withOutsiders(g.outsiders, len(g.logins))
}

// changeWords are the words for one direction of change.
type changeWords struct {
	verb, handOut, otherwise, manyOtherwise words
	// lesserVerb and higher surround the lower of two grants that have taken each other's place.
	lesserVerb, higher words
	// lackingReport is the report that does not have what changed.
	lackingReport words
}

var wordsFor = map[Direction]changeWords{
	Gained: {
		verb: " gained ", handOut: " can now hand out ", otherwise: "had", manyOtherwise: "had",
		lesserVerb: " went down to ", higher: ", from ", lackingReport: "the earlier report",
	},
	Lost: {
		verb: " lost ", handOut: " can no longer hand out ", otherwise: "still has", manyOtherwise: "still have",
		lesserVerb: " had ", higher: ", which was raised to ", lackingReport: "this report",
	},
}

func (g GrantChange) entry() entry {
	e := g.sentence()
	unplaced := g.first.shared()
	unplaced.on = nil
	verb := wordsFor[g.Direction].verb
	if g.first.handingOut {
		verb = wordsFor[g.Direction].handOut
	}
	e.brief, e.about = append(line{verb[1:]}, g.what(unplaced)...), g.about
	return e
}

func (g GrantChange) sentence() entry {
	say := wordsFor[g.Direction]
	s := g.first.Source
	otherwise := say.otherwise
	if len(g.Logins) > 1 {
		// The people may come through different child teams.
		s = s.shared()
		otherwise = say.manyOtherwise
	}
	e := entry{Risk: g.Risk, Line: line{report.Names(g.Logins)}}
	if len(g.Logins) > maxInline {
		e.Line = line{countPeople(len(g.Logins))}
		e.Folded = []line{{words("People: "), report.Names(g.Logins)}}
	}
	e.Folded = append(e.Folded, s.repositoryLines()...)
	if g.first.handingOut {
		e.Line = slices.Concat(
			e.Line,
			line{say.handOut},
			s.title(),
			s.howHeld(),
			line{words(", as a team's maintainer")},
		)
		return e
	}
	e = e.withOutsiders(g.outsiders, len(g.Logins))
	if g.first.unconfirmed {
		e.Line = append(e.Line, words(" may have"))
	} else if higher := g.first.higher; higher != nil {
		e.Line = slices.Concat(e.Line, line{say.lesserVerb}, g.what(s), line{say.higher}, higher.title())
		return e
	}
	e.Line = append(e.Line, say.verb)
	e.Line = append(e.Line, g.what(s)...)
	if len(g.Otherwise) == len(g.Logins) {
		e.Line = append(e.Line, ", and "+otherwise+" it in another way")
	} else if len(g.Otherwise) > 0 {
		e.Folded = append(e.Folded, line{"Who " + say.otherwise + " it in another way: ", report.Names(g.Otherwise)})
	}
	return e
}

// what names the access that came or went, which s has for the change's people.
func (g GrantChange) what(s Source) line {
	if g.Edited {
		edit := slices.Concat(s.content(), line{words(" by a change to ")}, s.title())
		if s.Role != "" {
			edit = append(edit, words(", held"))
		}
		return append(edit, s.howHeld()...)
	}
	if s.Kind == rbac.FromBasePermission {
		return slices.Concat(s.title(), line{words(" ("), name(s.BaseRole), words(")")}, s.howHeld())
	}
	return slices.Concat(s.title(), s.howHeld())
}

// appendOnce adds a login unless it is the last already, which it is when one person has a grant by several paths.
func appendOnce(logins []string, login string) []string {
	if len(logins) > 0 && logins[len(logins)-1] == login {
		return logins
	}
	return append(logins, login)
}

// indexIn returns the index of what a key stands for, which it first builds and appends if the key is new.
func indexIn[K comparable, V any](indexes map[K]int, list *[]V, key K, build func() V) int {
	if _, known := indexes[key]; !known {
		value := build()
		indexes[key] = len(*list)
		*list = append(*list, value)
	}
	return indexes[key]
}
