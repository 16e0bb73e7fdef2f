package accessreport

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// summary is the first line: the answer, what it leaves out, and what has changed.
func (r Report) summary() line {
	if r.isOfUnexaminedOutsiders() {
		return withSentences(r.outsidersAnswer(), r.changeSentences())
	}
	answer := line{words(r.headcount())}
	if r.Filters.asksOnlyWhoCan() {
		answer = r.whoCan()
	}
	return withSentences(answer, slices.Concat(r.caveats(), r.changeSentences()))
}

func withSentences(l line, sentences []string) line {
	if len(sentences) == 0 {
		return l
	}
	return append(l, words(" "+strings.Join(sentences, " ")))
}

func (r Report) headcount() string {
	t := r.Totals
	if r.BasePermission == nil {
		const unknown = "%s: %d with high-risk access, %d at least medium, %d at least low and %d unknown."
		return fmt.Sprintf(unknown, countPeople(t.People), t.High, t.Medium, t.Low, t.Unrated())
	}
	none := "none"
	if r.Filters.unexamined() != "" || len(r.Unseen) > 0 {
		none = "none found"
	}
	const known = "%s: %d with high-risk access, %d medium, %d low and %d with %s."
	return fmt.Sprintf(known, countPeople(t.People), t.High, t.Medium, t.Low, t.None, none)
}

// asksOnlyWhoCan reports whether the report's people are all those who have what --can asks for.
func (f Filters) asksOnlyWhoCan() bool {
	return f.Can != "" && len(f.Users)+len(f.Teams)+len(f.Roles) == 0 && f.MinRisk == nil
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
		others = append(others, slices.DeleteFunc(slices.Clone(w.Logins), func(l string) bool { return listed[l] })...)
	}
	return rbac.SortedSet(others)
}

// isOfUnexaminedOutsiders reports whether only outsiders were asked for, and nothing was found because their kind of
// grant was not examined. Totals would then read as "no access".
func (r Report) isOfUnexaminedOutsiders() bool {
	t := r.Totals
	return len(r.Filters.Users) > 0 && t.People > 0 && t.Outside == t.People && t.Sources == 0 &&
		r.Filters.unexamined() != ""
}

func (r Report) outsidersAnswer() line {
	return line{
		words("The report does not examine " + r.Filters.unexamined()),
		words(", so it cannot say what somebody outside the organization can reach: "),
		report.FewNames(loginsOf(r.People)),
		words(". Add --repositories."),
	}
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
	isFiltered := r.Filters.narrowsSources() || len(r.Filters.Users) > 0
	if isFiltered && !r.Filters.asksOnlyWhoCan() {
		sentences = append(sentences, "The report is filtered.")
	}
	if unexamined := r.Filters.unexamined(); unexamined != "" {
		sentences = append(sentences, "The report does not examine "+unexamined+".")
	}
	if len(r.Unseen) > 0 {
		sentences = append(sentences, "The report could not see everything.")
	}
	return sentences
}

// unexamined names the grants that the options do not ask for. It is empty if they ask for all.
func (f Filters) unexamined() string {
	if f.withLevels() {
		return ""
	}
	if f.RepositoryRoles {
		return "plain levels on single repositories"
	}
	return "single repositories"
}

// changeSentences sums up a comparison. One grant to a large team is hundreds of gains, so it also counts the entries.
func (r Report) changeSentences() []string {
	c := r.Changes
	if c == nil {
		return nil
	}
	gains, losses := countChanges(c.Gains), countChanges(c.Losses)
	sentences := []string{fmt.Sprintf(
		"Since the earlier report: %s and %s.",
		report.Count(gains, "gain", "gains"),
		report.Count(losses, "loss", "losses"),
	)}
	if entries := len(c.ByGrant); entries > 0 && gains+losses > entries {
		count := report.Count(entries, "entry", "entries")
		sentences = append(sentences, "They are listed by grant, in "+string(count)+".")
	}
	return slices.Concat(sentences, c.Members.sentences(), c.NotCompared)
}
