package accessreport

import (
	"slices"
	"time"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// changeWords are the words for one direction of change.
type changeWords struct {
	verb, handOut, otherwise, manyOtherwise words
	// lesser is the sentence about the lower of two grants that have taken each other's place.
	lesser string
	// lackingReport is the report that does not have what changed.
	lackingReport words
}

var wordsFor = map[Direction]changeWords{
	Gained: {
		verb: "gained", handOut: "can now hand out", otherwise: "had", manyOtherwise: "had",
		lesser: "%s went down to %s, from %s", lackingReport: "the earlier report",
	},
	Lost: {
		verb: "lost", handOut: "can no longer hand out", otherwise: "still has", manyOtherwise: "still have",
		lesser: "%s had %s, which was raised to %s", lackingReport: "this report",
	},
}

// summary sums up a comparison. One grant to a large team is hundreds of gains, so it also counts the entries.
func (c *Changes) summary() []line {
	gains, losses := report.Count(rowsIn(c.gains), "gain", "gains"), report.Count(rowsIn(c.losses), "loss", "losses")
	return append([]line{
		say("Since the earlier report: %s and %s.", gains, losses),
		sayIf(c.hasGroups(), "They are listed by grant, in %s.", report.Count(len(c.ByGrant), "entry", "entries")),
		sayIf(len(c.Machines) > 0, "Changes to Apps and deploy keys: %s.", number(len(c.Machines))),
		c.Members.sentence(),
	}, group.Map(c.NotCompared, func(limit string) line { return line{words(limit)} })...)
}

func (c *Changes) hasGroups() bool { return rowsIn(c.gains)+rowsIn(c.losses) > len(c.ByGrant) }

// header says what was compared, and what a reader needs in order to understand the lists of changes.
func (c *Changes) header() []entry {
	const counting = "Gains and losses are counted for each person and repository, and listed once for each grant"
	since := say("Compared with the report of %s", words(c.Since.UTC().Format(time.RFC3339)))
	const lead = "Repositories that are not wholly compared: %s"
	missed := names(c.RepositoriesNotCompared)
	partly := entry{Line: say(lead, missed)}
	if len(missed) > report.Few {
		partly = entry{Line: say(lead, number(len(missed))), Folded: []line{{missed}}}
	}
	entries := append(statements(since, sayIf(c.hasGroups(), counting)), report.When(len(missed) > 0, partly)...)
	return slices.Concat(entries, c.Members.entries(), statements(c.replacements()...))
}

// replacements has a line for each role, team or repository whose name has passed to another, as when it is deleted
// and created again. Without it, one and the same line would be among the gains and the losses for no visible reason.
func (c *Changes) replacements() (lines []line) {
	const replaced = " was replaced by another of that name, so its grants count as lost and gained"
	lostIDs := map[[2]string]int64{}
	for _, g := range append(inDirection(c.ByGrant, Lost), inDirection(c.ByGrant, Gained)...) {
		note := func(title, subject string, id int64) {
			key := [2]string{title, rbac.Fold(subject)}
			if id > 0 && g.Direction == Lost {
				lostIDs[key] = id
			} else if lostID, isLost := lostIDs[key]; id > 0 && isLost && lostID != id {
				lines = append(lines, say(title+replaced, name(subject)))
				delete(lostIDs, key)
			}
		}
		note(titles[g.first.Kind], g.Role, g.RoleID)
		note("team %s", g.assignedTeam().Name, g.assignedTeam().ID)
		for _, on := range g.first.on {
			note("repository %s", on.Name, on.ID)
		}
	}
	return lines
}

// sections returns the lists of changes, or none without a comparison.
func (c *Changes) sections() []section {
	if c == nil {
		return nil
	}
	entries := func(all []GrantChange, d Direction) []entry { return group.Map(inDirection(all, d), GrantChange.entry) }
	machines := func(d Direction) []entry {
		changes := group.Where(c.Machines, func(m MachineChange) bool { return m.Direction == d })
		return group.Map(changes, MachineChange.entry)
	}
	return []section{
		{Title: "Gained", Entries: append(entries(c.ByGrant, Gained), machines(Gained)...)},
		{Title: "Lost", Entries: append(entries(c.ByGrant, Lost), machines(Lost)...)},
		{Title: "Gained, or not visible earlier", Entries: entries(c.Unconfirmed, Gained)},
		{Title: "Lost, or no longer visible", Entries: entries(c.Unconfirmed, Lost)},
	}
}

func (g GrantChange) entry() entry {
	w, c := wordsFor[g.Direction], g.first
	otherwise := w.otherwise
	if len(g.Logins) > 1 {
		// The people may come through different child teams.
		c.Source, otherwise = c.shared(), w.manyOtherwise
	}
	who, folded := fewPeople(g.Logins, maxInline)
	e := entry{Risk: g.Risk, Line: who, Folded: append(folded, c.repositoryLines()...), about: g.about}
	unplaced := g.what(c.shared().unplaced())
	if c.handingOut {
		e.Line = say("%s %s %s%s, as a team's maintainer", who, w.handOut, c.title(), c.howHeld())
		e.brief = say("%s %s", w.handOut, unplaced)
		return e
	}
	e = e.withOutsiders(g.outsiders, len(g.Logins))
	e.brief = say("%s %s", w.verb, unplaced)
	if c.higher != nil && !c.unconfirmed {
		e.Line = say(w.lesser, e.Line, g.what(c.Source), c.higher.source.title())
		return e
	}
	e.Line = say("%s %s%s %s", e.Line, sayIf(c.unconfirmed, "may have "), w.verb, g.what(c.Source))
	if len(g.Otherwise) == len(g.Logins) {
		e.Line = say("%s, and %s it in another way", e.Line, otherwise)
	} else if len(g.Otherwise) > 0 {
		e.Folded = append(e.Folded, say("Who %s it in another way: %s", w.otherwise, names(g.Otherwise)))
	}
	return e
}

// what names the access that came or went, which s has for the change's people.
func (g GrantChange) what(s Source) line {
	if g.Edited {
		return say("%s by a change to %s%s%s", s.content(), s.title(), sayIf(s.Role != "", ", held"), s.howHeld())
	}
	return slices.Concat(s.title(), sayIf(s.Kind == rbac.FromBasePermission, " (%s)", name(s.BaseRole)), s.howHeld())
}
