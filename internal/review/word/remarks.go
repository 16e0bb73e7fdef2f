package word

import (
	"cmp"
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
	for _, other := range d.findings[1:] {
		lines = append(lines, sayIf(other.rated.Shift != nil && !d.takesOver, "Also, %s.", other.change))
	}
	for _, remark := range remarks {
		lines = append(lines, sayIf(f.rated.Has(remark.id) && !d.takesOver, remark.sentence))
	}
	naming := func(format string, namesIn func(*Finding) []string) report.Line {
		names := d.collect(namesIn)
		return sayIf(len(names) > 0, format, report.FewNames(names))
	}
	until := report.Words(f.AcceptedUntil)
	return report.Said(append(lines,
		sayIf(f.Reasons[0].ID == rbac.DirectGrantID, "A direct grant stays when they change teams."),
		naming("No repository %s was found. Correct the name, or let the credentials see it.",
			func(f *Finding) []string { return report.When(f.lacksRepository, cmp.Or(f.Repositories...)) }),
		sayIf(f.mayMove, "If it only gets another address, add a moved block. "+
			"Otherwise GitHub may refuse the new one before the old one goes."),
		sayIf(f.Suggestion != "", "Did you mean %s?", report.Name(f.Suggestion)),
		d.obstacle(),
		sayIf(len(f.Candidates) > 0, "It gets that if the team is %s, or below.", report.FewNames(f.Candidates)),
		sayIf(f.hidesMembers, "It may reach people whom the review cannot name."),
		naming("%s can add more people to the team.",
			func(f *Finding) []string { return report.When(!d.takesOver, f.Maintainers...) }),
		naming("Escalated by %s.", func(f *Finding) []string { return f.EscalatedBy }),
		sayIf(f.rated.Verdict.HasRunOut(), "%s ran out after %s.", report.FewNames(f.rated.Verdict.By), until),
		sayIf(f.Accepted, "%s%s.", naming("Accepted by %s", func(f *Finding) []string { return f.AcceptedBy }),
			sayIf(until != "", " until %s", until)),
	)...)
}

// obstacle says why a decision is the worst case, and how to make it known.
func (d decision) obstacle() report.Line {
	o := d.first().Obstacle
	if o == nil {
		return nil
	}
	cause := say("%s", report.Words(o.Cause))
	if o.File != "" {
		cause = say("%s at %s", report.Name(o.Cause), report.Addresses{fmt.Sprint(o.File, ":", o.Line)})
	}
	unknown := d.collect(func(f *Finding) []string { return f.rated.Doubt.Unknown })
	return say("This is the worst case for %s, because %s. %s", report.FewNames(unknown), cause, report.Words(o.Fix))
}
