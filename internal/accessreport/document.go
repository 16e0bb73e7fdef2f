package accessreport

import (
	"cmp"
	"slices"
	"time"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

type (
	line  = report.Line
	words = report.Words
	name  = report.Name
	names = report.Names
)

var say, sayIf = report.Say, report.SayIf

// section is a titled list of entries.
type section struct {
	Title   string
	Entries []entry
	// Open says that the page starts with the section unfolded.
	Open bool
}

const definitionsTitle = "What each source gives"

// Document lays the report out for people, with what matters first.
func (r Report) Document() report.Document {
	groups := r.sourceGroups()
	about := section{Title: "About this report", Entries: slices.Insert(r.header(), 1, r.selection()...)}
	open := slices.Concat([]section{about}, r.Changes.sections(), r.highRisk(groups), r.findings())
	sections := group.Map(open, func(s section) report.Section {
		return report.Section{Title: s.Title, Items: group.Map(s.Entries, entry.item), Essential: true, Unfolded: 30}
	})
	others := roleEntries(groups, func(g sourceGroup) bool { return g.Risk != rbac.High && g.onRepositories() })
	sections = append(sections,
		report.Section{Title: "Other grants on single repositories", Items: group.Map(others, entry.item)},
		report.Section{Title: "Each person", Items: r.peopleItems()},
		report.Section{Title: definitionsTitle, Items: group.Map(definitions(groups), Source.definitionItem)},
	)
	return report.NewDocument("ghroles-access", r.summary(), sections, r.Notes)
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
	return append(r.widenerSections(),
		section{Title: "Apps and deploy keys", Entries: group.Map(r.machines(), machine.entry)},
		section{Title: "Open invitations", Entries: group.Map(r.Invitations, Invitation.entry)},
		section{Title: "Clean-ups", Entries: group.Map(r.Cleanups, Cleanup.entry)},
	)
}

// selection says which people the report has.
func (r Report) selection() []entry {
	t, filters := r.Totals, r.Filters.line()
	members := report.Count(t.People-t.Outside, "member", "members")
	sources := report.Count(t.Sources, "source of access", "sources of access")
	return statements(
		say("Filters: %s%s", filters, sayIf(filters == nil, "none")),
		say("%s and %s outside the organization, with %s", members, countPeople(t.Outside), sources),
	)
}

// header says what the report is of, and what it could not see.
func (r Report) header() []entry {
	o, f, base := r.Organization, r.Filters, *cmp.Or(r.BasePermission, new(rbac.BaseRole(unknownRisk)))
	examined := report.Count(len(r.Repositories), "repository was", "repositories were")
	entries := statements(
		say("Organization %s on %s, at %s", name(o.Name), name(o.Host), words(r.Time.Format(time.RFC3339))),
		say("The base permission, which every member has on every repository, is %s", name(base)),
		sayIf(f.withCustomRoles(), "%s examined", examined),
		sayIf(f.unexamined() != "", "Not examined: %s", f.unexamined()),
	)
	if r.Changes != nil {
		entries = append(entries, r.Changes.header()...)
	}
	gaps := group.Map(r.Unseen, func(gap string) line { return say("Unseen: %s", words(gap)) })
	gaps = append(gaps, sayIf(len(gaps) == 0, "The credentials were enough for what this report examines"))
	return append(entries, statements(gaps...)...)
}

func (r Report) peopleItems() (items []report.Item) {
	var lines group.Cache[sourceIdentity, line]
	for _, p := range r.People {
		outside, empty := sayIf(!p.Member, ", who is not a member"), sayIf(p.Risk == nil, ": %s", r.withoutSources(p))
		item := report.Item{Risk: *cmp.Or(p.Risk, new(rbac.Risk)), Line: say("%s%s%s", name(p.Login), outside, empty)}
		for _, s := range r.sourcesOf(p) {
			detail := func() line { return say("[%s] %s%s", words(s.Risk.String()), s.title(), s.howHeld()) }
			item.Details = append(item.Details, lines.Get(s.identity(), detail))
		}
		items = append(items, item)
	}
	return items
}

// withoutSources says what is known of a person for whom no source was found. That is "nothing" only if all was seen.
func (r Report) withoutSources(p Person) words {
	switch {
	case p.Member && r.BasePermission == nil:
		return "unknown, since the base permission could not be read"
	case r.Filters.narrowsSources():
		return "no source that passes the filters"
	case r.Filters.unexamined() != "":
		return "no source in what was examined"
	case len(r.Unseen) > 0:
		return "no source in what could be seen"
	}
	return "nothing"
}

// definitions returns one source for each role among the groups.
func definitions(groups []sourceGroup) []Source {
	return group.Map(group.By(groups, sourceGroup.roleKey), func(alike []sourceGroup) Source { return alike[0].Source })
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
	isJustLevel := isKnown && s.Kind != rbac.FromOwnership && len(s.Permissions) == 0
	gives := append(s.content(), sayIf(isJustLevel, " (%s)", meaning)...)
	if s.Kind == rbac.FromRepositoryGrant {
		gives = line{cmp.Or(meaning, "a level that this release does not know")}
	}
	return report.Item{Risk: s.Risk, Line: say("%s: %s", s.heading(), gives)}
}
