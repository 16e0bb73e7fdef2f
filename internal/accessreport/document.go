package accessreport

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

type (
	line  = report.Line
	words = report.Words
	name  = report.Name
)

// section is a titled list of entries.
type section struct {
	Title   string
	Entries []entry
}

const definitionsTitle = "What each source gives"

// Document lays the report out for people, with what matters first.
func (r Report) Document() report.Document {
	groups := r.sourceGroups()
	var sections []report.Section
	about := section{Title: "About this report", Entries: slices.Insert(r.header(), 1, r.selection()...)}
	for _, s := range slices.Concat([]section{about}, r.changes(), r.highRisk(groups), r.findings()) {
		items := mapped(s.Entries, entry.item)
		sections = append(sections, report.Section{Title: s.Title, Items: items, Essential: true, Unfolded: 30})
	}
	others := roleEntries(groups, func(g sourceGroup) bool { return g.Risk != rbac.High && g.onRepositories() })
	sections = append(
		sections,
		report.Section{Title: "Other grants on single repositories", Items: mapped(others, entry.item)},
		report.Section{Title: "Each person", Items: r.peopleItems()},
		report.Section{Title: definitionsTitle, Items: mapped(definitions(groups), Source.definitionItem)},
	)
	return report.NewDocument("ghroles-access", r.summary(), sections, r.Notes)
}

// changes returns the sections of a comparison.
func (r Report) changes() []section {
	c := r.Changes
	if c == nil {
		return nil
	}
	entries := func(all []GrantChange, d Direction) []entry { return mapped(inDirection(all, d), GrantChange.entry) }
	return []section{
		{Title: "Gained", Entries: append(entries(c.ByGrant, Gained), c.machineEntries(Gained)...)},
		{Title: "Lost", Entries: append(entries(c.ByGrant, Lost), c.machineEntries(Lost)...)},
		{Title: "Gained, or not visible earlier", Entries: entries(c.Unconfirmed, Gained)},
		{Title: "Lost, or no longer visible", Entries: entries(c.Unconfirmed, Lost)},
	}
}

func (r Report) highRisk(groups []sourceGroup) []section {
	if r.Rulings != nil {
		return r.rulingSections()
	}
	isHigh := func(g sourceGroup) bool { return g.Risk == rbac.High }
	return []section{{Title: "High-risk access", Entries: roleEntries(groups, isHigh)}}
}

// findings returns the further sections that call for a decision.
func (r Report) findings() []section {
	return append(
		r.widenerSections(),
		section{Title: "Apps and deploy keys", Entries: mapped(r.machines(), machine.entry)},
		section{Title: "Open invitations", Entries: mapped(r.Invitations, Invitation.entry)},
		section{Title: "Clean-ups", Entries: mapped(r.Cleanups, Cleanup.entry)},
	)
}

// selection says which people the report has.
func (r Report) selection() []entry {
	t, filters := r.Totals, r.Filters.line()
	if len(filters) == 0 {
		filters = line{words("none")}
	}
	return []entry{{Line: append(line{words("Filters: ")}, filters...)}, statement(fmt.Sprintf(
		"%s and %s outside the organization, with %s",
		report.Count(t.People-t.Outside, "member", "members"),
		countPeople(t.Outside),
		report.Count(t.Sources, "source of access", "sources of access"),
	))}
}

// header says what the report is of, and what it could not see.
func (r Report) header() []entry {
	o, at := r.Organization, words(", at "+r.Time.Format(time.RFC3339))
	const base = words("The base permission, which every member has on every repository, is ")
	entries := []entry{
		{Line: line{words("Organization "), name(o.Name), words(" on "), name(o.Host), at}},
		{Line: line{base, name(*cmp.Or(r.BasePermission, new(rbac.BaseRole(unknownRisk))))}},
	}
	if r.Filters.withCustomRoles() {
		examined := report.Count(len(r.Repositories), "repository was", "repositories were")
		entries = append(entries, entry{Line: line{examined, words(" examined")}})
	}
	if unexamined := r.Filters.unexamined(); unexamined != "" {
		entries = append(entries, statement("Not examined: "+unexamined))
	}
	if r.Changes != nil {
		entries = append(entries, r.Changes.header()...)
	}
	for _, gap := range r.Unseen {
		entries = append(entries, statement("Unseen: "+gap))
	}
	if len(r.Unseen) == 0 {
		entries = append(entries, statement("The credentials were enough for what this report examines"))
	}
	return entries
}

// statement is an entry that has only the report's own words.
func statement(text string) entry { return entry{Line: line{words(text)}} }

// header says what was compared, and what a reader needs in order to understand the lists of changes.
func (c *Changes) header() []entry {
	entries := []entry{statement("Compared with the report of " + c.Since.UTC().Format(time.RFC3339))}
	if countChanges(c.gains)+countChanges(c.losses) > len(c.ByGrant) {
		const counting = "Gains and losses are counted for each person and repository, and listed once for each grant"
		entries = append(entries, statement(counting))
	}
	const lead = words("Repositories that are not wholly compared: ")
	if names := c.RepositoriesNotCompared; len(names) > report.Few {
		folded := []line{{report.Names(names)}}
		entries = append(entries, entry{Line: line{lead, words(strconv.Itoa(len(names)))}, Folded: folded})
	} else if len(names) > 0 {
		entries = append(entries, entry{Line: line{lead, report.Names(names)}})
	}
	return slices.Concat(entries, c.Members.entries(), c.replacements())
}

func (r Report) peopleItems() (items []report.Item) {
	lines := map[sourceIdentity]line{}
	for _, p := range r.People {
		item := report.Item{Risk: *cmp.Or(p.Risk, new(rbac.Risk)), Line: line{name(p.Login)}}
		if !p.Member {
			item.Line = append(item.Line, words(", who is not a member"))
		}
		if p.Risk == nil {
			item.Line = append(item.Line, words(": "+r.withoutSources(p)))
		}
		for _, s := range r.sourcesOf(p) {
			id := s.identity()
			if lines[id] == nil {
				lines[id] = slices.Concat(line{words("[" + s.Risk.String() + "] ")}, s.title(), s.howHeld())
			}
			item.Details = append(item.Details, lines[id])
		}
		items = append(items, item)
	}
	return items
}

// withoutSources says what is known of a person for whom no source was found. That is "nothing" only if all was seen.
func (r Report) withoutSources(p Person) string {
	if p.Member && r.BasePermission == nil {
		return "unknown, since the base permission could not be read"
	}
	if r.Filters.narrowsSources() {
		return "no source that passes the filters"
	}
	if r.Filters.unexamined() != "" {
		return "no source in what was examined"
	}
	if len(r.Unseen) > 0 {
		return "no source in what could be seen"
	}
	return "nothing"
}

// definitions returns one source for each role among the groups.
func definitions(groups []sourceGroup) []Source {
	return mapped(group.By(groups, sourceGroup.roleKey), func(alike []sourceGroup) Source { return alike[0].Source })
}

// levelMeanings says in everyday words what each of GitHub's levels allows on a repository.
var levelMeanings = map[rbac.BaseRole]words{
	rbac.Read:     "can see and clone the code",
	rbac.Triage:   "can read, and manage issues and pull requests",
	rbac.Moderate: "can read, and edit and moderate issues and pull requests",
	rbac.Write:    "can read, and push and merge code",
	rbac.Maintain: "can write, and change some settings",
	rbac.Admin:    "can change any setting, give access and delete a repository",
}

func (s Source) definitionItem() report.Item {
	meaning, isKnown := levelMeanings[s.BaseRole]
	l := append(s.heading(), words(": "))
	if s.Kind == rbac.FromRepositoryGrant {
		l = append(l, cmp.Or(meaning, "a level that this release does not know"))
		return report.Item{Risk: s.Risk, Line: l}
	}
	l = append(l, s.content()...)
	if isKnown && s.Kind != rbac.FromOwnership && len(s.Permissions) == 0 {
		l = append(l, " ("+meaning+")")
	}
	return report.Item{Risk: s.Risk, Line: l}
}
