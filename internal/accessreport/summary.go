package accessreport

import (
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// summary is the first line: the answer, what it leaves out, and what has changed.
func (r Report) summary() line {
	answer := line{words(r.headcount())}
	switch f := r.Filters; {
	case f.Can != "" && !f.narrowsPeople() && !f.namesHolders() && f.MinRisk == nil:
		answer = r.whoCan()
	case f.asksForStatus():
		answer = r.statuses()
	case f.narrowsSources() || f.narrowsPeople():
		answer = append(answer, words(" The report is filtered."))
	}
	for _, sentence := range slices.Concat(r.rulingSentences(), r.caveats(), r.changeSentences()) {
		answer = append(answer, words(" "+sentence))
	}
	return answer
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
	l := line{report.Count(len(r.People), "person has ", "people have ")}
	if level, isBase := rbac.ParseBaseItem(r.Filters.Can); !isBase {
		l = append(l, name(r.Filters.Can))
	} else if level == rbac.Admin {
		l = append(l, name(level))
	} else {
		l = append(l, words("at least "), name(level))
	}
	if repositories := r.Filters.Repositories; len(repositories) == 1 {
		l = append(l, words(" on "), name(repositories[0]))
	} else if len(repositories) > 1 {
		l = append(l, words(fmt.Sprintf(" on at least one of the %d repositories", len(repositories))))
	}
	if len(r.People) > 0 && len(r.People) <= report.Few {
		l = append(l, words(": "), report.Names(loginsOf(r.People)))
	}
	l = append(l, words("."))
	if others := r.wideningOthers(); len(others) > 0 {
		l = append(l, words(fmt.Sprintf(" %d more might give it to themselves.", len(others))))
	}
	return l
}

// wideningOthers returns the logins of those who can widen access, and have no source in the report.
func (r Report) wideningOthers() (others []string) {
	listed := map[string]bool{}
	for _, p := range r.People {
		listed[p.Login] = p.Risk != nil
	}
	for _, w := range r.Wideners {
		others = append(others, where(w.Logins, func(login string) bool { return !listed[login] })...)
	}
	return rbac.SortedSet(others)
}

// caveats returns a sentence for each reason that the answer is not the whole truth.
func (r Report) caveats() (sentences []string) {
	if r.BasePermission == nil {
		sentences = append(sentences, "The base permission could not be read, so every member may have more.")
	}
	if permission, _ := rbac.Builtin().Lookup(r.Filters.Can); permission.Lowest() != permission.IncludedFrom {
		sentences = append(sentences, fmt.Sprintf(
			"Some of GitHub's documents give it to everybody with %s, who are not counted.", permission.Lowest()))
	}
	if unexamined := r.Filters.unexamined(); unexamined != "" {
		sentences = append(sentences, "The report does not examine "+unexamined+".")
	}
	if len(r.Unseen) > 0 {
		sentences = append(sentences, "The report could not see everything.")
	}
	return sentences
}

// changeSentences sums up a comparison. One grant to a large team is hundreds of gains, so it also counts the entries.
func (r Report) changeSentences() []string {
	c := r.Changes
	if c == nil {
		return nil
	}
	gains, losses := countChanges(c.gains), countChanges(c.losses)
	sentences := []string{fmt.Sprintf(
		"Since the earlier report: %s and %s.",
		report.Count(gains, "gain", "gains"),
		report.Count(losses, "loss", "losses"),
	)}
	if entries := len(c.ByGrant); gains+losses > entries {
		count := report.Count(entries, "entry", "entries")
		sentences = append(sentences, "They are listed by grant, in "+string(count)+".")
	}
	if len(c.Machines) > 0 {
		sentences = append(sentences, fmt.Sprintf("Changes to Apps and deploy keys: %d.", len(c.Machines)))
	}
	return slices.Concat(sentences, c.Members.sentences(), c.NotCompared)
}
