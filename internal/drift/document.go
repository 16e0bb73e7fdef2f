package drift

import (
	"cmp"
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

const (
	planNote = "A refresh copies changes made by hand into the states, after which they are no drift here. " +
		"Run terraform plan as well."
	skippedNote = "Some resources of the states are not known to belong to an organization that was compared."
	emptyNote   = "A state is also empty when Terraform was not initialized with its backend, " +
		"or is in another folder or workspace."
)

// summary is the first line: what differs, and what was left out.
func (r Report) summary() string {
	var sentences []string
	say := func(applies bool, sentence words) {
		if applies {
			sentences = append(sentences, string(sentence))
		}
	}
	count := func(n int, one, many string) { say(n > 0, report.Count(n, one, many)) }
	var all, unmanaged, high int
	for _, item := range r.Items {
		if item.AcceptedBy != nil {
			continue
		}
		all++
		if item.Address == "" {
			unmanaged++
		}
		if item.Risk == rbac.High {
			high++
		}
	}
	// An empty state comes first, since it is the likely cause of all that follows.
	if r.EmptyStates < r.options.States {
		count(r.EmptyStates, "of the states is empty.", "of the states are empty.")
	} else {
		say(r.EmptyStates == 1, "The state is empty, so nothing counts as managed.")
		say(r.EmptyStates > 1, "The states are empty, so nothing counts as managed.")
	}
	say(all > 0, words(fmt.Sprintf("Drift: %s, %d of high risk. %d not managed by Terraform, %d changed outside it.",
		report.Count(all, "difference", "differences"), high, unmanaged, all-unmanaged)))
	say(len(r.Unseen) > 0, "Incomplete: the credentials cannot see all that the states manage.")
	say(all+len(r.Unseen) == 0, "No drift in what the states manage.")
	count(len(r.Items)-all, "difference is accepted.", "differences are accepted.")
	count(len(r.Pending), "grant is pending.", "grants are pending.")
	count(len(r.Ignored), "role or grant was ignored.", "roles or grants were ignored.")
	say(!r.options.People, "Owners and teams were left out.")
	say(!r.options.Repositories, "Repositories and the base permission were left out.")
	say(slices.Contains(r.Notes, org.HiddenRepositoryRoles), "Repository roles were not compared.")
	say(slices.Contains(r.Notes, skippedNote), "Other organizations were left out.")
	return strings.Join(sentences, " ")
}

// Document lays the report out for people.
func (r Report) Document() report.Document {
	const (
		title, unseen, unmanaged, changed = "Drift report", "Not seen", "Not managed by Terraform", "Changed outside Terraform"
		pending, accepted, ignored        = "Pending", "Accepted", "Left out by the options"
	)
	entries := map[string][]report.Item{}
	add := func(section, organization string, entry report.Item) {
		if len(r.Organizations) > 1 && organization != "" {
			entry.Line = append(line{words("In "), name(organization), words(": ")}, entry.Line...)
		}
		entries[section] = append(entries[section], entry)
	}
	for i, o := range r.Organizations {
		l := line{
			words("Organization "),
			name(o.Name),
			words(" on "),
			name(o.Host),
			words(", at " + r.Time.Format(time.RFC3339)),
		}
		add(title, "", report.Item{Line: l, Details: r.Unmanaged[i].lines()})
	}
	for _, u := range r.Unseen {
		if u.Everything {
			advice := words(". Give credentials that can read it, or choose one organization with --organization.")
			add(unseen, "", report.Item{Line: line{words("organization "), name(u.Organization), advice}})
		}
		if u.BasePermission {
			add(unseen, u.Organization, report.Item{Line: line{words(org.HiddenBasePermission)}})
		}
		if u.Invitations {
			add(unseen, u.Organization, report.Item{Line: line{unseenInvitations}})
		}
		if len(u.Repositories) > 0 {
			l := append(line{words("the grants on ")}, repositoryList(u.Repositories)...)
			add(unseen, u.Organization, report.Item{Line: l, Details: []line{{unseenAdvice}}})
		}
	}
	for _, item := range r.Items {
		switch {
		case item.AcceptedBy != nil:
			add(accepted, item.Organization, item.entry())
		case item.Address == "":
			add(unmanaged, item.Organization, item.entry())
		default:
			add(changed, item.Organization, item.entry())
		}
	}
	for _, item := range r.Pending {
		add(pending, item.Organization, report.Item{Line: item.says(" is invited, and waits for ", ".")})
	}
	if len(r.Ignored) > 0 {
		add(ignored, "", report.Item{Line: line{report.Names(r.Ignored)}})
	}
	var sections []report.Section
	for _, section := range []string{title, unseen, unmanaged, changed, pending, accepted, ignored} {
		sections = append(
			sections,
			report.Section{Title: section, Items: entries[section], Essential: section != accepted},
		)
	}
	return report.NewDocument("ghroles-drift", line{words(r.Summary)}, sections, r.Notes)
}

const unseenInvitations = words("who is invited as an owner. " +
	"Give an owner's token, or an App with read access to Members. Or give --people=false.")

const unseenAdvice = words("Give a token the scopes repo and admin:org. Install an App on every repository, " +
	"with read access to Administration there and on the organization. " +
	"If a repository was renamed or deleted, correct the state. Or give --repositories=false.")

// lines returns the one line that counts what no state manages, if there is any such thing.
func (u Unmanaged) lines() []line {
	var parts []string
	add := func(applies bool, part words) {
		if applies {
			parts = append(parts, string(part))
		}
	}
	add(u.Owners, "the owners")
	add(u.Teams > 0, "the members of "+report.Count(u.Teams, "team", "teams"))
	add(u.Repositories > 0, "the grants on "+report.Count(u.Repositories, "repository", "repositories"))
	add(u.BasePermission, "the base permission")
	if parts == nil {
		return nil
	}
	return []line{{words("Not compared, since no state manages them: " + strings.Join(parts, ", ") + ".")}}
}

func repositoryList(names []string) line {
	return report.ListOf(names, "private repository", "private repositories")
}

// says returns a sentence of an item's holder, a verb, what the holder has, and an ending.
func (i Item) says(verb, ending words) line {
	l := line{words(i.Holder.Kind + " "), name(i.Holder.Name), verb}
	switch i.difference.Target.Kind {
	case org.OnWhole:
		l = append(l, words(i.Role+"ship of the organization"))
	case org.OnRole:
		l = append(l, words("role "), name(i.Role))
	case org.OnOneRepository:
		l = append(l, name(i.Role), words(" on "), name(i.Repository))
	default:
		l = append(l, "their place as "+i.seat(), name(i.Team))
	}
	return append(l, ending)
}

func (i Item) seat() words {
	if i.Holder.Kind == org.Team {
		return "a child of team "
	}
	return "a " + words(i.TeamRole) + " of team "
}

// headline says in one sentence what differs.
func (i Item) headline() line {
	role := line{words(i.RoleKind + " role "), name(i.Role)}
	recorded := line{name(i.RecordedRole), words(".")}
	switch i.Kind {
	case UnmanagedRole:
		return append(role, words(" is in no state."))
	case MissingRole:
		return append(role, words(" was deleted."))
	case ChangedRole:
		return append(role, words(" was edited: "+strings.ReplaceAll(strings.Join(i.Attributes, ", "), "_", " ")+"."))
	case ChangedBasePermission:
		return append(line{words("the base permission is "), name(i.Role), words(", and the state has ")}, recorded...)
	case ChangedRepositoryGrant:
		return append(i.says(" has ", ", and the state has "), recorded...)
	case UnmanagedOwner:
		verb := words(" is")
		if i.Invited {
			verb = " is invited as"
		}
		return line{words("user "), name(i.Holder.Name), verb + " an owner, and no state makes them one."}
	case UnlistedGrant:
		return i.says(" holds ", " and is not on its exclusive list.")
	case UnmanagedGrant:
		return i.says(" holds ", ".")
	case UnmanagedRepositoryGrant:
		return i.says(" has ", ".")
	case UnmanagedMember:
		ending := pick(i.difference, ".", words(", and the state has them as a plain member."), "")
		return line{words(i.Holder.Kind + " "), name(i.Holder.Name), " is " + i.seat(), name(i.Team), ending}
	}
	return i.says(" has lost ", ".")
}

// entry lays an item out: what differs, who has what by it, who did it, and what to do about it.
func (i Item) entry() report.Item {
	entry := report.Item{Risk: i.Risk, Line: i.headline()}
	add := func(applies bool, spans ...report.Span) {
		if applies {
			entry.Details = append(entry.Details, spans)
		}
	}
	add(i.Roles != nil, words("The team's roles: "), report.Names(i.Roles))
	for _, g := range i.TeamGrants {
		add(true, append(line{words("The team has "), name(g.Role), words(" on ")}, repositoryList(g.Repositories)...)...)
	}
	entry.Details = append(entry.Details, report.Reasons(i.Gains)...)
	add(i.LiveName != nil, words("Now called "), name(*cmp.Or(i.LiveName, new(""))))
	add(len(i.Losses) > 0, append(line{words("Lost: ")}, report.Labels(i.Losses)...)...)
	add(i.difference.Holder.Kind != org.User, i.reach()...)
	add(i.in.logWasRead, i.LastChange.line()...)
	switch {
	case i.AcceptedBy != nil:
		add(true, words("Accepted by "), report.Names(i.AcceptedBy))
	case i.Address != "":
		add(true, advice[i.Obstacle], report.Addresses{i.Address})
	case i.Import == nil:
		add(true, words("If it is not wanted, cancel the invitation on GitHub."))
	default:
		add(true, words("If it is not wanted, remove it on GitHub. To keep it, import it:"))
		entry.Code = export.ImportBlock(export.Address{Type: i.Import.Type, Label: i.Import.Label}, i.Import.ID)
	}
	return entry
}

// reach says whom the item is about.
func (i Item) reach() line {
	switch {
	case i.Logins != nil:
		return line{"Reaches " + report.Count(*i.People, "person: ", "people: "), report.FewNames(i.Logins)}
	case i.People != nil:
		return line{"Reaches " + report.Count(*i.People, "person.", "people.")}
	case i.Kind == ChangedBasePermission:
		return line{words("Reaches every member.")}
	case i.difference.is == "":
		return line{words("Whom it reached is no longer known.")}
	case i.Holder == nil:
		return line{words("Its holders were not searched for. The command access finds them.")}
	}
	return line{words("Whom it reaches is unknown, since GitHub withholds the team's members.")}
}

// advice holds the next step for a managed item. The address of its resource follows.
var advice = map[Obstacle]words{
	"":         "The next apply undoes this. To keep it, change ",
	HolderGone: "The holder is no longer in the organization, so no apply can restore this. Take it out of ",
	RoleGone:   "The role is gone and no state defines it, so no apply can restore this. Define the role, or remove ",
	TargetGone: "The team or repository is gone or has another name, and no state defines it. Correct or remove ",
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
