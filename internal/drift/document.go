package drift

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/export"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

type (
	line  = report.Line
	words = report.Words
	name  = report.Name
)

var say, sayIf = report.Say, report.SayIf

const (
	planNote = "A refresh copies changes made by hand into the states, after which they are no drift here. " +
		"Run terraform plan as well."
	skippedNote = "Some resources of the states are not known to belong to an organization that was compared."
	emptyNote   = "A state is also empty when Terraform was not initialized with its backend, " +
		"or is in another folder or workspace."
)

// summary is the first line: what differs, and what was left out.
func (r Report) summary() string {
	count := func(n int, one, many string) line { return sayIf(n > 0, "%s", report.Count(n, one, many)) }
	// An empty state comes first, since it is the likely cause of all that follows.
	empty := count(r.EmptyStates, "of the states is empty.", "of the states are empty.")
	if r.EmptyStates > 0 && r.EmptyStates >= r.options.States {
		empty = say("The %s empty, so nothing counts as managed.", report.Verb(r.EmptyStates, "state is", "states are"))
	}
	open := group.Where(r.Items, func(i Item) bool { return i.AcceptedBy == nil })
	high := len(group.Where(open, func(i Item) bool { return i.Risk == rbac.High }))
	unmanaged := len(group.Where(open, func(i Item) bool { return i.Address == "" }))
	totals := fmt.Sprintf("Drift: %s, %d of high risk. %d not managed by Terraform, %d changed outside it.",
		report.Count(len(open), "difference", "differences"), high, unmanaged, len(open)-unmanaged)
	return report.Join([]line{
		empty,
		sayIf(len(open) > 0, totals),
		sayIf(len(r.Unseen) > 0, "Incomplete: the credentials cannot see all that the states manage."),
		sayIf(len(open)+len(r.Unseen) == 0, "No drift in what the states manage."),
		count(len(r.Items)-len(open), "difference is accepted.", "differences are accepted."),
		count(len(r.Pending), "grant is pending.", "grants are pending."),
		count(len(r.Ignored), "role or grant was ignored.", "roles or grants were ignored."),
		sayIf(!r.options.People, "Owners and teams were left out."),
		sayIf(!r.options.Repositories, "Repositories and the base permission were left out."),
		sayIf(slices.Contains(r.Notes, org.HiddenRepositoryRoles), "Repository roles were not compared."),
		sayIf(slices.Contains(r.Notes, skippedNote), "Other organizations were left out."),
	}, " ").Plain()
}

// Document lays the report out for people.
func (r Report) Document() report.Document {
	const (
		title, unseen, unmanaged, changed = "Drift report", "Not seen", "Not managed by Terraform", "Changed outside Terraform"
		pending, accepted, ignored        = "Pending", "Accepted", "Left out by the options"
	)
	entries := map[string][]report.Item{}
	// An entry whose line is empty does not apply.
	add := func(section, organization string, entry report.Item) {
		if entry.Line != nil {
			isAmongOthers := len(r.Organizations) > 1 && organization != ""
			entry.Line = append(sayIf(isAmongOthers, "In %s: ", name(organization)), entry.Line...)
			entries[section] = append(entries[section], entry)
		}
	}
	for i, o := range r.Organizations {
		l := say("Organization %s on %s, at %s", name(o.Name), name(o.Host), words(r.Time.Format(time.RFC3339)))
		add(title, "", report.Item{Line: l, Details: report.Said(r.Unmanaged[i].line())})
	}
	for _, u := range r.Unseen {
		add(unseen, "", report.Item{Line: sayIf(u.Everything, unseenOrganization, name(u.Organization))})
		add(unseen, u.Organization, report.Item{Line: sayIf(u.BasePermission, org.HiddenBasePermission)})
		add(unseen, u.Organization, report.Item{Line: sayIf(u.Invitations, unseenInvitations)})
		grants := sayIf(len(u.Repositories) > 0, "the grants on %s", repositoryList(u.Repositories))
		add(unseen, u.Organization, report.Item{Line: grants, Details: []line{say(unseenAdvice)}})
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
		add(pending, item.Organization, report.Item{Line: item.says("%s is invited, and waits for %s.")})
	}
	add(ignored, "", report.Item{Line: sayIf(len(r.Ignored) > 0, "%s", report.Names(r.Ignored))})
	order := []string{title, unseen, unmanaged, changed, pending, accepted, ignored}
	sections := group.Map(order, func(section string) report.Section {
		return report.Section{Title: section, Items: entries[section], Essential: section != accepted}
	})
	return report.NewDocument("ghroles-drift", line{words(r.Summary)}, sections, r.Notes)
}

const (
	unseenOrganization = "organization %s. Give credentials that can read it, or choose one organization with --organization."
	unseenInvitations  = "who is invited as an owner. " +
		"Give an owner's token, or an App with read access to Members. Or give --people=false."
	unseenAdvice = "Give a token the scopes repo and admin:org. Install an App on every repository, " +
		"with read access to Administration there and on the organization. " +
		"If a repository was renamed or deleted, correct the state. Or give --repositories=false."
)

// line counts what no state manages, and is empty if there is no such thing.
func (u Unmanaged) line() line {
	parts := report.Join([]line{
		sayIf(u.Owners, "the owners"),
		sayIf(u.Teams > 0, "the members of %s", report.Count(u.Teams, "team", "teams")),
		sayIf(u.Repositories > 0, "the grants on %s", report.Count(u.Repositories, "repository", "repositories")),
		sayIf(u.BasePermission, "the base permission"),
	}, ", ")
	return sayIf(parts != nil, "Not compared, since no state manages them: %s.", parts)
}

func repositoryList(names []string) line {
	return report.ListOf(names, "private repository", "private repositories")
}

// headlines has a sentence for each kind of item, which says fills in.
var headlines = map[Kind]string{
	UnmanagedRole:            "%s is in no state.",
	ChangedRole:              "%s was edited: %s.",
	MissingRole:              "%s was deleted.",
	UnmanagedGrant:           "%s holds %s.",
	UnlistedGrant:            "%s holds %s and is not on its exclusive list.",
	UnmanagedOwner:           "%s is %s, and no state makes them one.",
	UnmanagedMember:          "%s is %s.",
	UnmanagedRepositoryGrant: "%s has %s.",
	ChangedRepositoryGrant:   "%s has %s, and the state has %s.",
	ChangedBasePermission:    "%s is %s, and the state has %s.",
}

// says fills a sentence in with what the item is about, what that has, and what the states have instead.
func (i Item) says(sentence string) line {
	d, role, recorded := i.difference, name(i.Role), name(i.RecordedRole)
	if d.definition != nil {
		attributes := strings.ReplaceAll(strings.Join(i.Attributes, ", "), "_", " ")
		return say(sentence, say("%s role %s", words(i.RoleKind), role), words(attributes))
	}
	if d.Place == basePlace {
		return say(sentence, words("the base permission"), role, recorded)
	}
	seat := say("a %s of team %s", words(i.TeamRole), name(i.Team))
	if d.Holder.Kind == org.Team {
		seat = say("a child of team %s", name(i.Team))
	}
	has := say("their place as %s", seat)
	switch {
	case i.Kind == UnmanagedOwner:
		has = say("%san owner", sayIf(i.Invited, "invited as "))
	case i.Kind == UnmanagedMember:
		has = slices.Concat(seat, sayIf(d.was != "", ", and the state has them as a plain member"))
	case d.Target.Kind == org.OnWhole:
		has = say("%sship of the organization", words(i.Role))
	case d.Target.Kind == org.OnRole:
		has = say("role %s", role)
	case d.Target.Kind == org.OnOneRepository:
		has = say("%s on %s", role, name(i.Repository))
	}
	return say(sentence, say("%s %s", words(i.Holder.Kind), name(i.Holder.Name)), has, recorded)
}

// entry lays an item out: what differs, who has what by it, who did it, and what to do about it.
func (i Item) entry() report.Item {
	entry := report.Item{Risk: i.Risk, Line: i.says(cmp.Or(headlines[i.Kind], "%s has lost %s."))}
	var next line
	switch {
	case i.AcceptedBy != nil:
		next = say("Accepted by %s", report.Names(i.AcceptedBy))
	case i.Address != "":
		next = line{advice[i.Obstacle], report.Addresses{i.Address}}
	case i.Import == nil:
		next = say("If it is not wanted, cancel the invitation on GitHub.")
	default:
		next = say("If it is not wanted, remove it on GitHub. To keep it, import it:")
		entry.Code = export.ImportBlock(export.Address{Type: i.Import.Type, Label: i.Import.Label}, i.Import.ID)
	}
	details := []line{sayIf(i.Roles != nil, "The team's roles: %s", report.Names(i.Roles))}
	for _, g := range i.TeamGrants {
		details = append(details, say("The team has %s on %s", name(g.Role), repositoryList(g.Repositories)))
	}
	entry.Details = report.Said(slices.Concat(details, report.Reasons(i.Gains), []line{
		sayIf(i.LiveName != nil, "Now called %s", name(*cmp.Or(i.LiveName, new("")))),
		sayIf(len(i.Losses) > 0, "Lost: %s", report.Labels(i.Losses)),
		sayIf(i.difference.Holder.Kind != org.User, "%s", i.reach()),
		sayIf(i.in.logWasRead, "Last change: %s", i.LastChange.line()),
		next,
	})...)
	return entry
}

// reach says whom the item is about.
func (i Item) reach() line {
	switch {
	case i.Logins != nil:
		return say("Reaches %s: %s", report.Count(*i.People, "person", "people"), report.FewNames(i.Logins))
	case i.People != nil:
		return say("Reaches %s.", report.Count(*i.People, "person", "people"))
	case i.Kind == ChangedBasePermission:
		return say("Reaches every member.")
	case i.difference.is == "":
		return say("Whom it reached is no longer known.")
	case i.Holder == nil:
		return say("Its holders were not searched for. The command access finds them.")
	}
	return say("Whom it reaches is unknown, since GitHub withholds the team's members.")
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
		return say("not found in the log")
	}
	by := sayIf(c.Actor != "", " by %s", name(c.Actor))
	at := sayIf(c.At != nil, " at %s", words(cmp.Or(c.At, &time.Time{}).Format(time.RFC3339)))
	return slices.Concat(line{words(c.Action)}, by, at)
}
