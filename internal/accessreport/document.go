package accessreport

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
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

// The titles of the sections that more than one format has.
const (
	highRiskTitle    = "High-risk access"
	definitionsTitle = "What each source gives"
)

// Document lays the report out for people, with what matters first.
func (r Report) Document() report.Document {
	groups := r.sourceGroups()
	var sections []report.Section
	about := []section{{Title: "About this report", Entries: r.header()}}
	for _, s := range slices.Concat(about, r.changes(), r.unconfirmedChanges(), r.findings(groups)) {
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
	return report.NewDocument("ghroles-access", "", sections, r.Notes).WithSummary(r.summary())
}

// changes returns the sections of a comparison.
func (r Report) changes() []section {
	if r.Changes == nil {
		return nil
	}
	return []section{
		{Title: "Gained", Entries: changeEntries(r.Changes.ByGrant, Gained)},
		{Title: "Lost", Entries: changeEntries(r.Changes.ByGrant, Lost)},
	}
}

// unconfirmedChanges returns the sections for the changes that other credentials would also explain.
func (r Report) unconfirmedChanges() []section {
	if r.Changes == nil {
		return nil
	}
	return []section{
		{Title: "Gained, or not visible earlier", Entries: changeEntries(r.Changes.Unconfirmed, Gained)},
		{Title: "Lost, or no longer visible", Entries: changeEntries(r.Changes.Unconfirmed, Lost)},
	}
}

// findings returns the sections that call for a decision.
func (r Report) findings(groups []sourceGroup) []section {
	return []section{
		{Title: highRiskTitle, Entries: roleEntries(groups, func(g sourceGroup) bool { return g.Risk == rbac.High })},
		{Title: "Who can widen access without a pull request", Entries: mapped(r.Wideners, Widener.entry)},
		{Title: "Clean-ups", Entries: mapped(r.Cleanups, Cleanup.entry)},
	}
}

// header says what the report is of, and what it could not see.
func (r Report) header() []entry {
	t := r.Totals
	lines := []line{
		{
			words("Organization "),
			name(r.Organization.Name),
			words(" on "),
			name(r.Organization.Host),
			words(", at " + r.Time.Format(time.RFC3339)),
		},
		r.Filters.line(),
		{words(fmt.Sprintf(
			"%s and %s outside the organization, with %s",
			report.Count(t.People-t.Outside, "member", "members"),
			countPeople(t.Outside),
			report.Count(t.Sources, "source of access", "sources of access"),
		))},
		r.basePermissionLine(),
	}
	searched := report.Count(len(r.Repositories), "repository was", "repositories were")
	if r.Filters.withLevels() {
		lines = append(lines, line{searched, words(" examined")})
	} else if r.Filters.RepositoryRoles {
		lines = append(lines, line{searched, words(" searched for repository roles")})
	}
	entries := mapped(lines, func(l line) entry { return entry{Line: l} })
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
	if countChanges(c.Gains)+countChanges(c.Losses) > len(c.ByGrant) {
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

func (r Report) basePermissionLine() line {
	const lead = words("The base permission, which every member has on every repository, is ")
	if r.BasePermission == nil {
		return line{lead, words(unknownRisk)}
	}
	return line{lead, name(*r.BasePermission)}
}

// sourceIdentity tells apart the sources that read differently, of which many people share each.
type sourceIdentity struct {
	role           roleKey
	grant          *RepositoryGrant
	via, managedBy string
}

func (s Source) identity() sourceIdentity {
	return sourceIdentity{role: s.roleKey(), grant: s.grant, via: strings.Join(s.Via, "\n"), managedBy: s.ManagedBy}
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
	if r.baseIsUnknownFor(p) {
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
