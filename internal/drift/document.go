package drift

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/export"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

type (
	line  = report.Line
	words = report.Words
	name  = report.Name
)

// summary is the first line: what differs, and what was left out.
func (r Report) summary() string {
	text := r.emptiness() + r.outcome() + r.peopleLeftOut()
	if len(r.Ignored) > 0 {
		text += fmt.Sprintf(" %s ignored.", report.Count(len(r.Ignored), "role or grant was", "roles or grants were"))
	}
	if slices.Contains(r.Notes, org.HiddenRepositoryRoles) {
		text += " Repository roles were not compared."
	}
	if slices.Contains(r.Notes, skippedNote) {
		text += " Other organizations were left out."
	}
	return text
}

// emptiness leads the first line if a state is empty, since that is the likely cause of all that follows.
func (r Report) emptiness() string {
	if r.EmptyStates == 0 {
		return ""
	}
	if r.allStatesEmpty {
		return string(
			countless(r.EmptyStates, "The state is", "The states are"),
		) + " empty, so nothing counts as managed. "
	}
	return string(report.Count(r.EmptyStates, "of the states is", "of the states are")) + " empty. "
}

// countless returns the right one of two forms, without the number.
func countless(n int, one, many words) words {
	if n == 1 {
		return one
	}
	return many
}

// peopleLeftOut says how much of --people could not be judged.
func (r Report) peopleLeftOut() (text string) {
	teams := 0
	for _, leftOut := range r.LeftOut {
		teams += len(leftOut.Teams)
	}
	if slices.ContainsFunc(r.LeftOut, func(l LeftOut) bool { return l.Owners }) {
		text += " Owners were left out, since no state manages memberships."
	}
	if teams > 0 {
		count := report.Count(teams, "team with a role was", "teams with a role were")
		text += " " + string(count) + " left out, since no state manages the members."
	}
	return text
}

// outcome counts the differences, or says that there are none.
func (r Report) outcome() string {
	if len(r.Items) == 0 {
		compared := "custom roles and direct grants"
		if len(r.LeftOut) > 0 {
			compared = "custom roles, direct grants and people"
		}
		return "No drift from the states in the " + compared + " that were compared. " +
			"Only a plan compares with the configuration."
	}
	var unmanaged, high int
	for _, item := range r.Items {
		if item.Import != nil {
			unmanaged++
		}
		if item.Risk == rbac.High {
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
	ignored := report.Section{Title: "Left out by the options", Essential: true}
	if len(r.Ignored) > 0 {
		ignored.Items = []report.Item{{Line: line{report.Names(r.Ignored)}}}
	}
	sections := []report.Section{r.title(), unmanaged, changed, r.leftOutSection(), ignored}
	return report.NewDocument("ghroles-drift", r.Summary, sections, r.Notes)
}

// title says what the report is, of which organizations, and of when.
func (r Report) title() report.Section {
	section := report.Section{Title: "Drift report", Essential: true}
	for _, o := range r.Organizations {
		at := words(", at " + r.Time.Format(time.RFC3339))
		l := line{words("Organization "), name(o.Name), words(" on "), name(o.Host), at}
		section.Items = append(section.Items, report.Item{Line: l})
	}
	return section
}

func (r Report) leftOutSection() report.Section {
	section := report.Section{Title: "People who were not judged", Essential: true}
	for _, leftOut := range r.LeftOut {
		if leftOut.Owners {
			l := line{words("The owners of "), name(leftOut.Organization)}
			section.Items = append(section.Items, report.Item{Line: l})
		}
		if len(leftOut.Teams) > 0 {
			l := line{words("The members of these teams of "), name(leftOut.Organization), words(": ")}
			section.Items = append(section.Items, report.Item{Line: append(l, report.Names(leftOut.Teams))})
		}
	}
	return section
}

// memberHeadline says who is in which team, and what that gives.
func (i Item) memberHeadline() line {
	l := line{words("user "), name(i.Holder.Name), words(" is a " + i.TeamRole + " of team "), name(i.Team)}
	l = append(l, words(", which gives "), countless(len(i.Roles), "role ", "roles "), report.Names(i.Roles))
	if i.wasPromoted {
		return append(l, words(". The state has them as a plain member."))
	}
	return append(l, words("."))
}

// reachLine says how many people the item is about. It is nil for an item that names its one person.
func (i Item) reachLine() line {
	if i.Holder != nil && i.Holder.Kind == org.User {
		return nil
	}
	if i.People != nil {
		return line{words("Reaches "), report.Count(*i.People, "person", "people"), words(".")}
	}
	if i.Kind == MissingRole || i.Obstacle == HolderGone {
		return line{words("How many people it reached is no longer known.")}
	}
	if i.Holder == nil {
		return line{words("Its holders were not searched for. The option --repository-roles of access finds them.")}
	}
	return line{words("How many people it reaches is unknown, since GitHub withholds the team's members.")}
}

// headline says in one sentence what differs.
func (i Item) headline() line {
	if i.Holder == nil {
		role := line{words(i.RoleKind + " role "), name(i.Role)}
		switch i.Kind {
		case MissingRole:
			return append(role, words(" was deleted."))
		case ChangedRole:
			attributes := strings.ReplaceAll(strings.Join(i.Attributes, ", "), "_", " ")
			return append(role, words(" was edited: "+attributes+"."))
		default:
			return append(role, words(" is in no state."))
		}
	}
	holder := line{words(i.Holder.Kind + " "), name(i.Holder.Name)}
	switch i.Kind {
	case MissingGrant:
		return append(holder, words(" has lost role "), name(i.Role), words("."))
	case UnmanagedOwner:
		return append(holder, words(" is an owner, and no state makes them one."))
	case UnmanagedMember:
		return i.memberHeadline()
	case UnlistedGrant:
		return append(holder, words(" holds role "), name(i.Role), words(" and is not on its exclusive list."))
	default:
		return append(holder, words(" holds role "), name(i.Role), words("."))
	}
}

// entry lays an item out: what differs, what that gives or takes, who did it, and what to do about it.
func (i Item) entry() report.Item {
	entry := report.Item{Risk: i.Risk, Line: i.headline(), Details: report.Reasons(i.Gains)}
	if i.LiveName != nil {
		entry.Details = append(entry.Details, line{words("Now called "), name(*i.LiveName)})
	}
	if len(i.Losses) > 0 {
		entry.Details = append(entry.Details, append(line{words("Lost: ")}, report.Labels(i.Losses)...))
	}
	if reach := i.reachLine(); reach != nil {
		entry.Details = append(entry.Details, reach)
	}
	if i.logWasRead {
		entry.Details = append(entry.Details, i.LastChange.line())
	}
	if i.Import == nil {
		entry.Details = append(entry.Details, line{advice[i.Obstacle], name(i.Address)})
		return entry
	}
	entry.Details = append(
		entry.Details,
		line{words("If it is not wanted, remove it in the organization's settings. To keep it, import it:")},
	)
	entry.Code = export.ImportBlock(export.Address{Type: i.Import.Type, Label: i.Import.Label}, i.Import.ID)
	return entry
}

// advice holds the next step for a managed item. The address of its resource follows.
var advice = map[Obstacle]words{
	"":         "The next apply undoes this. To keep it, change ",
	HolderGone: "The holder is no longer in the organization, so no apply can restore this. Take it out of ",
	RoleGone:   "The role is gone and no state defines it, so no apply can restore this. Define the role, or remove ",
}

// line says who made the last change and when. A nil Change was not found in the log.
func (c *Change) line() line {
	if c == nil {
		return line{words("Last change: not found in the log")}
	}
	l := line{words("Last change: " + c.Action)}
	if c.Actor != "" {
		l = append(l, words(" by "), name(c.Actor))
	}
	if c.At != nil {
		l = append(l, words(" at "+c.At.Format(time.RFC3339)))
	}
	return l
}
