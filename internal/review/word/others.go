package word

import (
	"cmp"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// otherChanges has a sentence for each thing that the plan does and that no finding says.
func (w *writer) otherChanges(o Organization) (items []report.Item) {
	isFinding := map[findingAbout]bool{}
	for _, f := range o.Findings {
		isFinding[findingAbout{address: f.Address, event: f.Event, holder: f.holderName()}] = true
	}
	add := func(line report.Line, address string, details ...report.Line) {
		line = say("%s%s.", line, sayIf(address != "", " (%s)", report.Addresses{address}))
		items = append(items, report.Item{Line: line, Details: details})
	}
	for _, c := range o.Roles {
		line := say("%s role %s is %s", report.Words(c.Kind), report.Name(c.Name), actionWords[c.Action])
		add(line, c.Address, c.details()...)
	}
	for _, c := range o.Grants {
		if c.Action == Take {
			add(say("role %s is taken from %s", report.Name(c.Role), c.Holder.phrase()), c.Address)
		} else if !isFinding[findingAbout{address: c.Address, event: forecast.Granted, holder: c.Holder.Name}] {
			add(say("role %s is given to %s", report.Name(c.Role), c.Holder.phrase()), c.Address)
		}
	}
	for _, c := range o.Memberships {
		if !isFinding[findingAbout{address: c.Address, event: c.Event, holder: *cmp.Or(c.Login, c.Team, new(""))}] {
			add(c.sentence(), c.Address)
		}
	}
	for _, edit := range w.Teams {
		if was := w.account(w.Before.Team(edit.Team.ID)); edit.Action == forecast.Update {
			add(say("team %s is renamed to %s", report.Name(was), report.Name(w.account(edit.Team))), edit.Address)
		}
	}
	for _, c := range o.Repositories {
		add(c.sentence(), c.Address)
	}
	for _, c := range o.RepositoryGrants {
		if c.AddsNothing ||
			!isFinding[findingAbout{address: c.Address, event: forecast.Granted, holder: c.Holder.Name}] {
			add(c.sentence(), c.Address)
		}
	}
	for _, e := range w.changed(org.OnProtection) {
		if !w.Raises(e) {
			b := w.bypass(e.Holder, e.Before, compare.Site{Repository: w.Ways[e.Target.ID].On, Way: e.Target.ID})
			line := say("%s no longer has %s", b.actor(), b.way())
			if e.After != "" {
				line = say(
					"%s bypasses %s in the mode %s (was %s)",
					b.actor(),
					b.protections(),
					report.Name(e.After),
					report.Name(e.Before),
				)
			}
			add(line, e.Address)
		}
	}
	for _, shift := range w.Shifts {
		if shift.Effect == resource.Narrows {
			add(w.change(shift), shift.Address)
		}
	}
	for _, kept := range o.Kept {
		add(kept.sentence(), "")
	}
	for _, undone := range o.Drift {
		add(undone.sentence(), undone.Address)
	}
	if len(o.Invited) > 0 {
		add(say("counted as having accepted an invitation: %s", report.Names(o.Invited)), "")
	}
	return items
}

type findingAbout struct {
	address, holder string
	event           forecast.Event
}

var actionWords = map[forecast.Action]report.Words{
	forecast.Create: "created", forecast.Update: "updated", forecast.Replace: "replaced", forecast.Delete: "deleted",
}

func (h Holder) phrase() report.Line { return say("%s %s", report.Words(h.Kind), report.Name(h.Name)) }

func (c RoleChange) details() []report.Line {
	gains, losses := report.Labels(c.Gains), report.Labels(c.Losses)
	return report.Said(
		sayIf(c.PreviousName != nil, "Renamed from %s", nameIn(c.PreviousName)),
		sayIf(c.Description != nil, "Description: %s", nameIn(c.Description)),
		sayIf(gains != nil, "Adds: %s", gains),
		sayIf(losses != nil, "Removes: %s", losses),
	)
}

// nameIn is empty for none.
func nameIn(optional *string) report.Name { return report.Name(*cmp.Or(optional, new(""))) }

// eventWords has the person first if there is one, and then the team.
var eventWords = map[forecast.Event]string{
	forecast.Joins:                  "%s joins team %s",
	forecast.Leaves:                 "%s leaves team %s",
	forecast.BecomesMaintainer:      "%s becomes a maintainer of team %s",
	forecast.StopsMaintaining:       "%s stops maintaining team %s",
	forecast.Invited:                "%s is invited to the organization",
	forecast.BecomesOwner:           "%s becomes an owner",
	forecast.StopsOwning:            "%s stops being an owner",
	forecast.LeavesOrganization:     "%s leaves the organization",
	forecast.StaysThroughEnterprise: "%s stays a member through team %s, and is taken to keep their teams and roles",
	forecast.TeamCreated:            "team %s is created",
	forecast.TeamMoves:              "team %s moves",
	forecast.TeamDeleted:            "team %s is deleted, with the teams below it",
	forecast.Mapped:                 "a directory decides who is in team %s",
	forecast.BaseChanges:            "the base permission changes",
}

func (c MembershipChange) sentence() report.Line {
	var names []report.Span
	for _, name := range []*string{c.Login, c.Team} {
		if name != nil {
			names = append(names, report.Name(*name))
		}
	}
	line := say(eventWords[c.Event], names...)
	switch {
	case c.Parent != nil:
		return say("%s below team %s", line, nameIn(c.Parent))
	case c.Event == forecast.TeamMoves:
		return say("%s to the top", line)
	case c.Event == forecast.Invited && c.Team != nil:
		return say("%s and to team %s", line, nameIn(c.Team))
	}
	return line
}

func (c RepositoryChange) sentence() report.Line {
	switch {
	case c.PreviousName != nil:
		return say("repository %s is renamed to %s", nameIn(c.PreviousName), report.Name(c.Name))
	case c.CopyOf != "":
		return say("repository %s is created as a copy of %s", report.Name(c.Name), report.Name(c.CopyOf))
	}
	return say("repository %s is %s", report.Name(c.Name), actionWords[c.Action])
}

func (c RepositoryGrantChange) sentence() report.Line {
	who, where := c.Holder.phrase(), report.Name(c.Repository)
	switch {
	case c.AddsNothing:
		return say("%s on %s adds nothing to what %s has", nameIn(c.RoleAfter), where, who)
	case c.RoleAfter == nil:
		return say("%s on %s is taken from %s", nameIn(c.RoleBefore), where, who)
	case c.RoleBefore == nil:
		return say("%s gets %s on %s", who, nameIn(c.RoleAfter), where)
	}
	return say("%s goes from %s to %s on %s", who, nameIn(c.RoleBefore), nameIn(c.RoleAfter), where)
}

func (k Kept) sentence() report.Line {
	what := report.Line{report.Name(k.Role)}
	if k.Repositories != nil {
		what = say("%s on %s", what, repositoryList(k.Repositories))
	}
	return say("%s still %s what %s gave, through %s", report.Names(k.Logins),
		report.Verb(len(k.Logins), "has", "have"), what, report.Join(group.Map(k.Through, Way.phrase), "; "))
}

func (w Way) phrase() report.Line {
	switch {
	case w.Kind == rbac.FromOwnership:
		return say("ownership")
	case w.Kind == rbac.FromBasePermission:
		return say("the base permission")
	case w.Via == "":
		return say("%s of their own", report.Name(w.Name))
	}
	return say("%s of team %s", report.Name(w.Name), report.Name(w.Via))
}

func (u Undone) sentence() report.Line {
	role := report.Name(u.Role.Name)
	switch u.Change {
	case RoleDeleted:
		return say("role %s was deleted by hand, and is made again", role)
	case RoleEdited:
		return say("role %s was edited by hand, and is set back: %s", role, report.Names(u.Attributes))
	case GrantAdded:
		return say("%s was given role %s by hand, and loses it again", u.Holder.phrase(), role)
	}
	return say("%s lost role %s by hand, and gets it back", u.Holder.phrase(), role)
}
