package accessreport

import (
	"cmp"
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
			item.Details = append(item.Details, say("  %s", l))
		}
	}
	return item
}

// statements returns an entry for each line that is not empty.
func statements(lines ...line) []entry {
	return group.Map(report.Said(lines...), func(l line) entry { return entry{Line: l} })
}

// fewPeople names up to so many people. More are counted, and named in a line that is to be folded.
func fewPeople(logins []string, most int) (who line, folded []line) {
	if len(logins) > most {
		return line{countPeople(len(logins))}, []line{say("People: %s", names(logins))}
	}
	return append(sayIf(len(logins) == 0, "nobody"), names(logins)), nil
}

// withPeople ends the entry's line with some people.
func (e entry) withPeople(logins []string) entry {
	who, folded := fewPeople(logins, report.Few)
	e.Line, e.Folded = say("%s: %s", e.Line, who), append(folded, e.Folded...)
	return e
}

// withOutsiders says who among the entry's people, of whom there are so many, is no member.
func (e entry) withOutsiders(outsiders []string, people int) entry {
	if len(outsiders) > 0 && len(outsiders) == people {
		e.Line = say("%s (outside the organization)", e.Line)
	} else if len(outsiders) > 0 {
		e.Line = say("%s (%s outside the organization)", e.Line, number(len(outsiders)))
		e.Folded = append(e.Folded, say("Outside: %s", names(outsiders)))
	}
	return e
}

func number(n int) words            { return words(strconv.Itoa(n)) }
func countPeople(n int) words       { return report.Count(n, "person", "people") }
func countRepositories(n int) words { return report.Count(n, "repository", "repositories") }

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
		i := indexIn(positions, &all, s.identity(), func() sourceGroup { return sourceGroup{Source: s} })
		for _, login := range logins {
			all[i].logins = appendOnce(all[i].logins, login)
			all[i].outsiders = append(all[i].outsiders, report.When(isOutside[login], login)...)
		}
	}
	for _, p := range r.People {
		isOutside[p.Login] = !p.Member
		for _, s := range p.Sources {
			add(s.shared(), p.Login)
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
	for _, groups := range group.By(group.Where(all, wanted), sourceGroup.roleKey) {
		role, people := groups[0].Source, map[string]bool{}
		for _, g := range groups {
			for _, login := range g.logins {
				people[login] = true
			}
		}
		why := sayIf(role.Risk == rbac.High, ": %s", words(role.whyHighRisk()))
		heading := say("%s, %s%s", role.heading(), headcountOf(len(people), groups), why)
		entries = append(entries, entry{Risk: role.Risk, Line: heading, Grants: group.Map(groups, sourceGroup.entry)})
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

func (g sourceGroup) entry() entry {
	leads := map[rbac.SourceKind]words{rbac.FromBasePermission: "Every member", rbac.FromOwnership: "Owners"}
	unseen := sayIf(g.reachesUnseenPeople(), ", whose members GitHub does not list")
	e := entry{Line: say("%s%s%s", cmp.Or(leads[g.Kind], "Granted"), g.howHeld(), unseen), Folded: g.repositoryLines()}
	if g.Kind == rbac.FromBasePermission || (g.reachesUnseenPeople() && len(g.logins) == 0) {
		return e
	}
	return e.withPeople(g.logins).withOutsiders(g.outsiders, len(g.logins))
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
		*list = append(*list, build())
		indexes[key] = len(*list) - 1
	}
	return indexes[key]
}
