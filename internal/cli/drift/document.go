package drift

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/export"
	"terraform-provider-ghroles/internal/cli/report"
	"terraform-provider-ghroles/internal/org"
)

type (
	line  = report.Line
	words = report.Words
	name  = report.Name
)

func (r Report) summary() string {
	if len(r.Items) == 0 {
		if slices.Contains(r.Notes, org.HiddenRepositoryRoles) {
			return "No drift in what was compared. Repository roles were not compared."
		}
		return "No drift: every custom role and direct grant is managed, and is as recorded."
	}
	unmanaged, high := 0, 0
	for _, item := range r.Items {
		if item.Import != nil {
			unmanaged++
		}
		if item.Risk == access.High {
			high++
		}
	}
	return fmt.Sprintf("Drift: %s, %d of high risk. %d not managed by Terraform, %d changed outside it.",
		report.Count(len(r.Items), "difference", "differences"), high, unmanaged, len(r.Items)-unmanaged)
}

// Document lays the report out for people.
func (r Report) Document() report.Document {
	unmanaged := report.Section{Title: "Not managed by Terraform", Essential: true}
	changed := report.Section{Title: "Changed outside Terraform", Essential: true}
	for _, item := range r.Items {
		entry := item.entry()
		if len(r.Organizations) > 1 {
			entry.Line = append(line{words("In "), name(item.Organization), words(": ")}, entry.Line...)
		}
		if item.Import != nil {
			unmanaged.Items = append(unmanaged.Items, entry)
		} else {
			changed.Items = append(changed.Items, entry)
		}
	}
	return report.NewDocument("ghroles-drift", r.Summary, []report.Section{unmanaged, changed}, r.Notes)
}

func (i Item) entry() report.Item {
	entry := report.Item{Risk: i.Risk, Line: line{words(i.RoleKind + " role "), name(i.Role)}, Details: report.Reasons(i.Gains)}
	if i.Holder != nil {
		verb := map[bool]words{true: " has lost role ", false: " holds role "}[i.Kind == MissingGrant]
		entry.Line = line{words(i.Holder.Kind + " "), name(i.Holder.Name), verb, name(i.Role)}
	}
	entry.Line = append(entry.Line, map[Kind]words{
		UnmanagedRole: " is in no state.", UnmanagedGrant: ".", MissingRole: " was deleted.", MissingGrant: ".",
		ChangedRole:   words(" was edited: " + strings.ReplaceAll(strings.Join(i.Attributes, ", "), "_", " ") + "."),
		UnlistedGrant: " and is not on its exclusive list.",
	}[i.Kind])
	if i.LiveName != nil {
		entry.Details = append(entry.Details, line{words("Now called "), name(*i.LiveName)})
	}
	if len(i.Losses) > 0 {
		entry.Details = append(entry.Details, append(line{words("Lost: ")}, report.Labels(i.Losses)...))
	}
	if i.Import == nil {
		entry.Details = append(entry.Details, line{words("The next apply undoes this. To keep it, change "), name(i.Address)})
		return entry
	}
	entry.Details = append(entry.Details, line{words("If it is not wanted, remove it in the organization's settings. To keep it, import it:")})
	entry.Code = export.ImportBlock(export.Address{Type: i.Import.Type, Label: i.Import.Label}, i.Import.ID)
	return entry
}
