package accessreport

import (
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// summary is the first line: the answer, what it leaves out, and what has changed.
func (r Report) summary() line {
	f := r.Filters
	isFiltered := f.narrowsSources() || f.narrowsPeople()
	answer := say("%s%s", words(r.headcount()), sayIf(isFiltered, " The report is filtered."))
	if f.Can != "" && !f.narrowsPeople() && !f.namesHolders() && f.MinRisk == nil {
		answer = r.whoCan()
	} else if f.asksForStatus() {
		answer = r.statuses()
	}
	const disputed = "Some of GitHub's documents give it to everybody with %s, who are not counted."
	permission, _ := rbac.Builtin().Lookup(f.Can)
	sentences := []line{
		answer,
		r.rulingSentence(),
		sayIf(r.BasePermission == nil, "The base permission could not be read, so every member may have more."),
		sayIf(permission.Lowest() != permission.IncludedFrom, disputed, words(permission.Lowest())),
		f.caveat(),
		sayIf(len(r.Unseen) > 0, "The report could not see everything."),
	}
	if r.Changes != nil {
		sentences = append(sentences, r.Changes.summary()...)
	}
	return report.Join(sentences, " ")
}

func (r Report) headcount() string {
	t := r.Totals
	if r.BasePermission == nil {
		const unknown = "%s: %d with high-risk access, %d at least medium, %d at least low and %d unknown."
		return fmt.Sprintf(unknown, countPeople(t.People), t.High, t.Medium, t.Low, t.None+t.Unknown)
	}
	none := "none"
	if r.Filters.unexamined() != "" || len(r.Unseen) > 0 {
		none = "none found"
	}
	const known = "%s: %d with high-risk access, %d medium, %d low and %d with %s."
	return fmt.Sprintf(known, countPeople(t.People), t.High, t.Medium, t.Low, t.None, none)
}

// whoCan answers --can: who has it, and how many more could come by it.
func (r Report) whoCan() line {
	what := line{name(r.Filters.Can)}
	if level, isBase := rbac.ParseBaseItem(r.Filters.Can); isBase {
		what = append(sayIf(level != rbac.Admin, "at least "), name(level))
	}
	on, people, others := r.Filters.Repositories, len(r.People), len(r.wideningOthers())
	return slices.Concat(
		say("%s %s", report.Count(people, "person has", "people have"), what),
		sayIf(len(on) == 1, " on %s", names(on)),
		sayIf(len(on) > 1, " on at least one of the %s", countRepositories(len(on))),
		sayIf(people > 0 && people <= report.Few, ": %s", names(loginsOf(r.People))),
		say("."),
		sayIf(others > 0, " %s more might give it to themselves.", number(others)),
	)
}

// wideningOthers returns the logins of those who can widen access, and have no source in the report.
func (r Report) wideningOthers() (others []string) {
	listed := map[string]bool{}
	for _, p := range r.People {
		listed[p.Login] = p.Risk != nil
	}
	for _, w := range r.Wideners {
		others = append(others, group.Where(w.Logins, func(login string) bool { return !listed[login] })...)
	}
	return rbac.SortedSet(others)
}
