package word

import (
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
)

// The items here make up the sections that list all that a plan does, which Markdown folds.

func (r Role) phrase() line   { return say(string(r.Kind)+" role %s", name(r.Name)) }
func (h Holder) phrase() line { return say(string(h.Kind)+" %s", name(h.Name)) }

// lines lists a difference. Its arguments introduce the gains, the losses, and a change of level.
func (d Difference) lines(gains, loses, level string) (lines []line) {
	if len(d.Gains) > 0 {
		lines = append(lines, say(gains+": %s", report.Labels(d.Gains)))
	}
	if len(d.Losses) > 0 {
		lines = append(lines, say(loses+": %s", report.Labels(d.Losses)))
	}
	hasBothLevels := d.BaseBefore != string(rbac.None) && d.BaseAfter != string(rbac.None)
	if hasBothLevels && d.BaseBefore != d.BaseAfter {
		lines = append(lines, say(level+" goes from %s to %s", name(d.BaseBefore), name(d.BaseAfter)))
	}
	return lines
}

func (c RoleChange) item() report.Item {
	item := report.Item{Line: say("%s is %sd.", c.phrase(), own(string(c.Action)))}
	if c.PreviousName != nil {
		item.Details = append(item.Details, say("Renamed from %s", name(*c.PreviousName)))
	}
	if c.Description != nil {
		item.Details = append(item.Details, say("Description: %s", name(*c.Description)))
	}
	item.Details = slices.Concat(item.Details, c.lines("Adds", "Removes", "Its base role"), c.holderLines())
	return item
}

func (c RoleChange) holderLines() []line {
	if c.Holders != nil && len(c.Holders) == 0 {
		return []line{own("Nobody holds it.")}
	}
	byRepository := group.By(c.Holders, func(h RepositoryHolder) string { return h.Repository })
	return mapped(byRepository, func(holders []RepositoryHolder) line {
		logins := mapped(holders, func(h RepositoryHolder) string { return h.Login })
		return say("Held on %s by %s", name(holders[0].Repository), names(slices.Compact(logins)))
	})
}

// grantItems gives a line for each role's like changes, except where a finding lists them all.
func (o Organization) grantItems() (items []report.Item) {
	type likeness struct {
		action  GrantAction
		role    string
		kind    org.HolderKind
		managed bool
	}
	likenessOf := func(c GrantChange) likeness {
		return likeness{action: c.Action, role: c.Role, kind: c.Holder.Kind, managed: c.Address != ""}
	}
	told := map[GrantChange]bool{}
	for _, f := range o.Findings {
		if f.Kind == rate.NewGrant && f.Holder != nil {
			told[GrantChange{Action: Give, Role: f.Role.Name, Holder: *f.Holder, Address: f.Address}] = true
		}
	}
	for _, alike := range group.By(o.Grants, likenessOf) {
		allTold := !slices.ContainsFunc(alike, func(c GrantChange) bool { return !told[c] })
		if allTold && len(alike) <= report.Few {
			continue
		}
		first := alike[0]
		format := "role %s is given to %s %s"
		if first.Action == Take {
			format = "role %s is taken from %s %s"
		}
		if first.Address == "" {
			format += ", because the role or its holder goes"
		}
		kind := verb(len(alike), string(first.Holder.Kind), first.Holder.Kind.Plural())
		holders := mapped(alike, func(c GrantChange) string { return c.Holder.Name })
		items = append(items, report.Item{Line: say(format+".", name(first.Role), kind, names(holders))})
	}
	return items
}

// predicate follows one login or several, and comes before the team or the organization.
type predicate struct{ one, several string }

var predicatesOfPeople = map[forecast.Event]predicate{
	forecast.Joins:              {one: "joins", several: "join"},
	forecast.Leaves:             {one: "leaves", several: "leave"},
	forecast.BecomesMaintainer:  {one: "becomes a maintainer of", several: "become maintainers of"},
	forecast.StopsMaintaining:   {one: "is no longer a maintainer of", several: "are no longer maintainers of"},
	forecast.Invited:            {one: "is invited to", several: "are invited to"},
	forecast.BecomesOwner:       {one: "becomes an owner of", several: "become owners of"},
	forecast.StopsOwning:        {one: "is no longer an owner of", several: "are no longer owners of"},
	forecast.LeavesOrganization: {one: "leaves", several: "leave"},
	forecast.StaysThroughEnterprise: {
		one:     "loses their own membership, and through an enterprise team stays in",
		several: "lose their own memberships, and through enterprise teams stay in",
	},
}

// predicatesOfTeams follow a team, or the organization.
var predicatesOfTeams = map[forecast.Event]string{
	forecast.TeamCreated: "is created",
	forecast.TeamMoves:   "moves",
	forecast.TeamDeleted: "is deleted, with the teams below it",
	forecast.Mapped:      "is mapped to an identity provider's group",
	forecast.BaseChanges: "gets another base permission",
}

func (o Organization) membershipItems() []report.Item {
	type likeness struct {
		event        forecast.Event
		team, parent string
	}
	likenessOf := func(c MembershipChange) likeness {
		return likeness{event: c.Event, team: valueOf(c.Team), parent: valueOf(c.Parent)}
	}
	return mapped(group.By(o.Memberships, likenessOf), membershipItem)
}

func membershipItem(alike []MembershipChange) report.Item {
	first := alike[0]
	place := own("the organization")
	if first.Team != nil {
		place = say("team %s", name(*first.Team))
	}
	if does, isAboutPeople := predicatesOfPeople[first.Event]; isAboutPeople {
		logins := mapped(alike, func(c MembershipChange) string { return valueOf(c.Login) })
		return report.Item{Line: say("%s %s %s.", names(logins), verb(len(logins), does.one, does.several), place)}
	}
	var where line
	if first.Parent != nil {
		where = say(" below %s", name(*first.Parent))
	} else if first.Event == forecast.TeamMoves {
		where = own(" to the top")
	}
	return report.Item{Line: say("%s %s%s.", place, own(predicatesOfTeams[first.Event]), where)}
}

func (g Group) item() report.Item {
	return report.Item{
		Line:    say("%s: %s", line{report.Count(len(g.Logins), "person", "people")}, names(g.Logins)),
		Details: g.lines("Gains", "Loses", "Access to every repository"),
	}
}

func (k Kept) item() report.Item {
	if len(k.Repositories) > 0 {
		return k.repositoryItem()
	}
	const format = "role %s is taken from %s, which changes nothing for %s."
	return report.Item{
		Line:    say(format, name(k.Role), k.Holder.phrase(), names(k.Logins)),
		Details: mapped(k.Through, Way.line),
	}
}

func (w Way) line() line {
	switch {
	case w.Kind == rbac.FromOwnership:
		return own("Still held as an owner of the organization")
	case w.Kind == rbac.FromBasePermission:
		return own("Still held through the organization's base permission")
	case w.Kind != rbac.FromRole && w.Via != "":
		return say("Still held through team %s, which has %s there", name(w.Via), name(w.Name))
	case w.Kind != rbac.FromRole:
		return say("Still held as a collaborator with %s", name(w.Name))
	case w.Via != "":
		return say("Still held through role %s of team %s", name(w.Name), name(w.Via))
	}
	return say("Still held through role %s", name(w.Name))
}

func (u Undone) item() report.Item {
	var l line
	switch u.Change {
	case forecast.RoleDeleted:
		l = say("%s was deleted, and is created again.", u.Role.phrase())
	case forecast.RoleEdited:
		attributes := strings.ReplaceAll(strings.Join(u.Attributes, ", "), "_", " ")
		l = say("%s was edited, and is set back: %s.", u.Role.phrase(), own(attributes))
	case forecast.GrantRemoved:
		l = say("%s lost role %s, and gets it back.", u.Holder.phrase(), name(u.Role.Name))
	case forecast.GrantAdded:
		l = say("%s was given role %s, and loses it again.", u.Holder.phrase(), name(u.Role.Name))
	}
	return report.Item{Line: l}
}
