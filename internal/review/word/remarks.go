package word

import (
	"fmt"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/rate"
)

// remarks holds the sentence for each reason that a reviewer should not have to unfold.
var remarks = []struct{ id, sentence string }{
	{accept.Restores, "The state has this and GitHub does not, so somebody may have taken it away on purpose."},
	{accept.Guardrails, "That goes beyond the guardrails."},
	{accept.Outsider, "That is write access from outside the organization."},
	{accept.Conflict, "Leave it to one resource, with a moved block or a removed block if another had it."},
	{rate.MissingRoleID, "No such role was found."},
	{rate.NewRepositoryID, "The repository is new."},
	{rate.ArchivedID, "The repository is archived."},
}

func (d decision) details() (lines []report.Line) {
	f := d.first()
	add := func(format string, names []string) {
		if len(names) > 0 {
			lines = append(lines, say(format, report.FewNames(names)))
		}
	}
	for _, other := range d.findings[1:] {
		if other.rated.Shift != nil && !d.takesOver {
			lines = append(lines, say("Also, %s.", other.change))
		}
	}
	for _, remark := range remarks {
		if f.rated.Has(remark.id) && !d.takesOver {
			lines = append(lines, say(remark.sentence))
		}
	}
	if f.Reasons[0].ID == rbac.DirectGrantID {
		lines = append(lines, say("A direct grant stays when they change teams."))
	}
	add("No repository %s was found. Correct the name, or let the credentials see it.",
		d.collect(func(f Finding) []string {
			if f.lacksRepository {
				return f.Repositories[:1]
			}
			return nil
		}))
	if f.mayMove {
		lines = append(lines, say("If it only gets another address, add a moved block, and the two are compared."))
	}
	if f.Suggestion != "" {
		add("Did you mean %s?", []string{f.Suggestion})
	}
	if o := f.Obstacle; o != nil {
		cause := report.Line{report.Words(o.Cause)}
		if o.File != "" {
			cause = report.Line{
				report.Name(o.Cause),
				report.Words(" at "),
				report.Addresses{fmt.Sprint(o.File, ":", o.Line)},
			}
		}
		unknown := d.collect(func(f Finding) []string { return f.rated.Doubt.Unknown })
		lines = append(lines,
			say("This is the worst case for %s, because %s. %s", report.FewNames(unknown), cause, report.Words(o.Fix)))
	}
	add("It gets that if the team is %s, or below.", f.Candidates)
	if f.hidesMembers {
		lines = append(lines, say("It may reach people whom the review cannot name."))
	}
	if !d.takesOver {
		add("%s can add more people to the team.", d.collect(func(f Finding) []string { return f.Maintainers }))
	}
	add("Escalated by %s.", d.collect(func(f Finding) []string { return f.EscalatedBy }))
	by := report.FewNames(d.collect(func(f Finding) []string { return f.AcceptedBy }))
	switch until := report.Words(f.AcceptedUntil); {
	case f.rated.Verdict.HasRunOut():
		lines = append(lines, say("%s ran out after %s.", report.FewNames(f.rated.Verdict.By), until))
	case f.Accepted && until != "":
		lines = append(lines, say("Accepted by %s until %s.", by, until))
	case f.Accepted:
		lines = append(lines, say("Accepted by %s.", by))
	}
	return lines
}
