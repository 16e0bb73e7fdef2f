package word

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
)

// Check is what makes a review fail.
type Check struct {
	// FailOn is the lowest risk that fails, or zero if none does.
	FailOn   rbac.Risk
	Accepted *accept.List
}

// Fails reports whether some finding fails the review's check.
func (r Report) Fails() bool { return r.Reaches(r.check.FailOn) }

// Reaches reports whether some finding that is not accepted has at least the given risk.
func (r Report) Reaches(risk rbac.Risk) bool {
	return slices.ContainsFunc(r.findings(), func(f Finding) bool { return f.failsAt(risk) })
}

func (f Finding) failsAt(risk rbac.Risk) bool { return risk != 0 && f.Risk >= risk && !f.Accepted }

func (f Finding) hasRunOut() bool { return !f.Accepted && f.AcceptedUntil != "" }

// acceptanceCounts returns the verdict's sentences about the accept file.
func (r Report) acceptanceCounts() (sentences []string) {
	var accepted, runOut int
	for _, f := range r.findings() {
		if f.Accepted {
			accepted++
		}
		if f.hasRunOut() {
			runOut++
		}
	}
	if accepted > 0 {
		sentences = append(sentences, string(report.Count(accepted, "finding is accepted.", "findings are accepted.")))
	}
	if runOut > 0 {
		sentences = append(
			sentences,
			string(report.Count(runOut, "acceptance has run out.", "acceptances have run out.")),
		)
	}
	return sentences
}

// mark is what stands before the sentence of a finding that has a line in the accept file.
func (f Finding) mark() line {
	switch {
	case f.Accepted:
		return own("Accepted until " + f.AcceptedUntil + ": ")
	case f.hasRunOut():
		return own("Its acceptance ran out after " + f.AcceptedUntil + ": ")
	}
	return nil
}

// linesPerItem keeps a long list in parts, of which a comment can leave some out.
const linesPerItem = 20

// acceptSections give the lines that would let the review pass. All but the first few are folded.
func (r Report) acceptSections() []report.Section {
	var lines []string
	listed := map[accept.ID]bool{}
	for _, f := range r.findings() {
		if f.failsAt(r.check.FailOn) && !listed[f.ID] {
			listed[f.ID] = true
			lines = append(lines, r.check.Accepted.Line(f.ID, f.comment())+"\n")
		}
	}
	first := report.Section{Title: "If this is intended", Essential: true}
	rest := report.Section{Title: "More lines to add"}
	for part := range slices.Chunk(lines, linesPerItem) {
		item := report.Item{Line: own(string(report.Count(len(part), "more line:", "more lines:")))}
		item.Code = strings.Join(part, "")
		if first.Items != nil {
			rest.Items = append(rest.Items, item)
			continue
		}
		item.Line = r.howToAccept(len(lines))
		first.Items = []report.Item{item}
	}
	return []report.Section{first, rest}
}

// howToAccept introduces the lines to add. Adding them to a file that the review does not read would change nothing.
func (r Report) howToAccept(count int) line {
	lines := own("this line")
	if count > 1 {
		lines = own(fmt.Sprintf("these %d lines", count))
	}
	file := cmp.Or(r.check.Accepted.File, accept.FileName)
	steps := say("Add %s to %s, and ask a code owner to approve the change.", lines, name(file))
	if r.check.Accepted.File == "" {
		steps = say("%s Then pass that file to the review with --accept, or with the action's input accept.", steps)
	}
	if r.lacksState() {
		return say("Do this only for a first import. Otherwise, give this run its state. %s", steps)
	}
	return steps
}

// comment says in short what a line accepts. Its names are those of the report, so none is sensitive.
func (f Finding) comment() string {
	text := plainly(f.Reasons)
	switch {
	case f.Kind == rate.Loss:
		text = "loss of access"
	case f.Bypass != nil:
		text = "bypass of " + shortened(f.Bypass.Protection)
	case f.Role != nil:
		text = shortened(f.Role.Name)
	}
	if f.Holder != nil {
		text += fmt.Sprintf(" to %s %s", f.Holder.Kind, shortened(f.Holder.Name))
	}
	if f.Team != nil {
		text += " through team " + shortened(*f.Team)
	}
	if len(f.Repositories) > 0 {
		text += " on " + someOf(f.Repositories)
	}
	if qualifier := f.qualifier(); qualifier != "" {
		text += " (" + qualifier + ")"
	}
	if len(f.Logins) > 0 {
		text += ": " + someOf(f.Logins)
	}
	return text
}

func (f Finding) qualifier() string {
	switch {
	case f.Restores:
		return "restored"
	case f.Event == forecast.BecomesMaintainer || f.Event == forecast.Mapped || f.Kind == rate.WiderRole:
		return strings.ReplaceAll(string(f.Event), "_", " ")
	case slices.Contains([]rate.Kind{rate.Adopted, rate.Control, rate.Conflict, rate.Unknown}, f.Kind):
		return string(f.Kind)
	}
	return ""
}

func shortened(text string) string {
	const most = 40
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return text
}

func someOf(names []string) string {
	const most = 5
	text := strings.Join(mapped(names[:min(len(names), most)], shortened), ", ")
	if len(names) > most {
		text += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return text
}
