package review

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/report"
)

type (
	line  = report.Line
	words = report.Words
	name  = report.Name
)

func (r Report) summary() string {
	if len(r.Organizations) == 0 {
		return "This plan changes no GitHub role or access."
	}
	findings := map[access.Risk]int{}
	gain, lose, roles, grants := 0, 0, 0, 0
	for _, org := range r.Organizations {
		for _, f := range org.Findings {
			findings[f.Risk]++
		}
		for _, g := range org.People {
			gain += min(len(g.Gains), 1) * len(g.Logins)
			lose += min(len(g.Losses), 1) * len(g.Logins)
		}
		roles, grants = roles+len(org.Roles), grants+len(org.Grants)
	}
	risk := "No access grows"
	if len(findings) > 0 {
		risk = fmt.Sprintf("Findings: %d high, %d medium, %d low", findings[access.High], findings[access.Medium], findings[access.Low])
	}
	people := fmt.Sprintf("%s and %s access", report.Count(gain, "person gains", "people gain"), report.Count(lose, "loses", "lose"))
	if r.Offline {
		people = "Offline, so people are not counted"
	} else if slices.ContainsFunc(r.Organizations, Organization.hasUnknownPeople) {
		people += ", and others may who cannot be known"
	}
	return fmt.Sprintf("%s. %s. %s and %s.", risk, people, report.Count(roles, "role", "roles"), report.Count(grants, "grant change", "grants change"))
}

func (o Organization) hasUnknownPeople() bool {
	return slices.ContainsFunc(o.Findings, func(f Finding) bool { return f.People == nil }) ||
		slices.ContainsFunc(o.Roles, func(c RoleChange) bool {
			return c.Kind == access.Repository && (c.Action != Update || len(c.Losses) > 0)
		})
}

// Document lays the report out for people.
func (r Report) Document() report.Document {
	sections := []report.Section{
		{Title: "Findings", Essential: true}, {Title: "Roles"}, {Title: "Grants"}, {Title: "People"},
		{Title: "Revoked, but the access stays"}, {Title: "Outside changes that this plan undoes"},
	}
	for _, org := range r.Organizations {
		for i, items := range [][]report.Item{
			itemsOf(org.Findings), itemsOf(org.Roles), itemsOf(org.Grants), itemsOf(org.People), itemsOf(org.Kept), itemsOf(org.Drift),
		} {
			for _, item := range items {
				if len(r.Organizations) > 1 && org.Name != "" {
					item.Line = append(line{words("In "), name(org.Name), words(": ")}, item.Line...)
				}
				sections[i].Items = append(sections[i].Items, item)
			}
		}
	}
	return report.NewDocument("ghroles-review", r.Summary, sections, r.Notes)
}

func itemsOf[T interface{ item() report.Item }](entries []T) []report.Item {
	items := make([]report.Item, len(entries))
	for i, entry := range entries {
		items[i] = entry.item()
	}
	return items
}

func (r Role) line() line { return line{words(r.Kind + " role "), name(r.Name)} }

func (h Holder) line() line { return line{words(h.Kind + " "), name(h.Name)} }

func (f Finding) item() report.Item {
	var l line
	switch f.Kind {
	case NewGrant:
		l = slices.Concat(f.Holder.line(), line{words(" gets role "), name(f.Role.Name)})
	case WiderRole:
		l = append(f.Role.line(), words(" allows more"))
	case Unknown:
		l = line{words("resource "), name(f.Address), words(" depends on values that only the apply will know")}
	}
	switch {
	case f.People == nil && f.Kind == WiderRole:
		l = append(l, words("; its holders are unknown"))
	case f.People != nil && *f.People == 0:
		l = append(l, words("; nobody gains by it today"))
	case f.People != nil:
		l = append(l, words(": "), report.Count(*f.People, "person gains access", "people gain access"))
	}
	return report.Item{Risk: f.Risk, Line: append(l, words(".")), Details: report.Reasons(f.Reasons)}
}

func (d Difference) lines(gains, loses words) (lines []line) {
	if len(d.Gains) > 0 {
		lines = append(lines, append(line{gains}, report.Labels(d.Gains)...))
	}
	if len(d.Losses) > 0 {
		lines = append(lines, append(line{loses}, report.Labels(d.Losses)...))
	}
	if d.BaseBefore != d.BaseAfter && d.BaseBefore != string(access.None) && d.BaseAfter != string(access.None) {
		lines = append(lines, line{words("Base role goes from "), name(d.BaseBefore), words(" to "), name(d.BaseAfter)})
	}
	return lines
}

func (c RoleChange) item() report.Item {
	item := report.Item{Line: append(c.line(), words(" is "+strings.TrimSuffix(string(c.Action), "e")+"ed."))}
	if c.PreviousName != nil {
		item.Details = append(item.Details, line{words("Renamed from "), name(*c.PreviousName)})
	}
	if c.Description != nil {
		item.Details = append(item.Details, line{words("Description: "), name(*c.Description)})
	}
	item.Details = append(item.Details, c.lines("Adds: ", "Removes: ")...)
	return item
}

func (c GrantChange) item() report.Item {
	l := append(c.Holder.line(), map[Action]words{Give: " gets role ", Take: " loses role "}[c.Action], name(c.Role))
	if c.Address == "" {
		l = append(l, words(", because the role is deleted"))
	}
	return report.Item{Line: append(l, words("."))}
}

func (g Group) item() report.Item {
	return report.Item{Line: line{report.Count(len(g.Logins), "person: ", "people: "), report.Names(g.Logins)}, Details: g.lines("Gains: ", "Loses: ")}
}

func (k Kept) item() report.Item {
	item := report.Item{Line: slices.Concat(line{words("role "), name(k.Role), words(" is taken from ")}, k.Holder.line(),
		line{words(", which changes nothing for "), report.Names(k.Logins), words(".")})}
	for _, way := range k.Through {
		l := line{words("Still held through role "), name(way.Name)}
		switch {
		case way.Kind == access.FromOwnership:
			l = line{words("Still held as an owner of the organization")}
		case way.Kind == access.FromBasePermission:
			l = line{words("Still held through the organization's base permission")}
		case way.Via != "":
			l = append(l, words(" of team "), name(way.Via))
		}
		item.Details = append(item.Details, l)
	}
	return item
}

func (u Undone) item() report.Item {
	var l line
	switch u.Change {
	case RoleDeleted:
		l = append(u.Role.line(), words(" was deleted, and is created again."))
	case RoleEdited:
		l = append(u.Role.line(), words(" was edited, and is set back: "+strings.ReplaceAll(strings.Join(u.Attributes, ", "), "_", " ")+"."))
	case GrantRemoved:
		l = append(u.Holder.line(), words(" lost role "), name(u.Role.Name), words(", and gets it back."))
	case GrantAdded:
		l = append(u.Holder.line(), words(" was given role "), name(u.Role.Name), words(", and loses it again."))
	}
	return report.Item{Line: l}
}
