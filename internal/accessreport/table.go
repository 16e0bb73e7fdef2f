package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// table is the data that the page's script filters. Its lists refer to each other by index, or a large organization's
// page would be hundreds of megabytes.
type table struct {
	Repositories []tableRepository `json:"repositories"`
	Grants       []tableGrant      `json:"grants"`
	Paths        []tablePath       `json:"paths"`
	People       []tablePerson     `json:"people"`
	// TeamPaths has the grants on repositories as their teams have them, since a team may have no members.
	TeamPaths []int `json:"teamPaths"`
	// Changes, with the rulings, come before the grants on a narrowed page, and Findings after them.
	Changes  []tableSection `json:"changes"`
	Findings []tableSection `json:"findings"`
	// BaseUnknown says that every member may have more than is listed.
	BaseUnknown bool `json:"baseUnknown"`

	repositories  map[string]int
	grants, paths map[sourceIdentity]int
}

type tableRepository struct {
	Name string `json:"name"`
	// Partial says that some grants on it could not be seen. Former is set if only a change names it.
	Partial bool `json:"partial"`
	Former  bool `json:"former"`
}

// tableGrant is one role of one team, or of the users who have it directly.
type tableGrant struct {
	Kind  rbac.SourceKind `json:"kind"`
	Title string          `json:"title"`
	Team  string          `json:"team"`
	Risk  int             `json:"risk"`
	Level string          `json:"level"`
	// Repositories is empty for a grant across the organization.
	Repositories  []int `json:"repositories"`
	MembersUnseen bool  `json:"membersUnseen,omitempty"`
}

// tablePath is one way in which a grant comes to people.
type tablePath struct {
	Grant int      `json:"grant"`
	Via   []string `json:"via"`
	// Gives says what the role allows, and what manages the grant.
	Gives string `json:"gives"`
}

type tablePerson struct {
	Login  string `json:"login"`
	Member bool   `json:"member"`
	Paths  []int  `json:"paths"`
	// Empty is what to say of a person without any path.
	Empty words `json:"empty,omitempty"`
}

type tableSection struct {
	Title   string       `json:"title"`
	Entries []tableEntry `json:"entries"`
}

// tableEntry is shown if one of its rows passes the filters.
type tableEntry struct {
	Risk int        `json:"risk"`
	Text string     `json:"text"`
	Rows []tableRow `json:"rows"`
}

// tableRow has no Path if it passes every filter on sources.
type tableRow struct {
	Login string `json:"login"`
	Path  *int   `json:"path,omitempty"`
}

func (r Report) table() *table {
	t := &table{
		Repositories: []tableRepository{}, Grants: []tableGrant{}, Paths: []tablePath{},
		repositories: map[string]int{}, grants: map[sourceIdentity]int{}, paths: map[sourceIdentity]int{},
		BaseUnknown: r.BasePermission == nil,
	}
	for _, c := range r.Coverage.Repositories {
		i := t.repository(Repository{Name: c.Name})
		t.Repositories[i].Former, t.Repositories[i].Partial = false, !c.Teams || !c.Users || c.Masks != nil
	}
	t.People = group.Map(r.People, func(p Person) tablePerson {
		row := tablePerson{Login: report.Visible(p.Login), Member: p.Member, Paths: group.Map(r.sourcesOf(p), t.path)}
		if p.Risk == nil {
			row.Empty = r.withoutSources(p)
		}
		return row
	})
	ofTeams := group.Where(r.RepositoryGrants, func(g RepositoryGrant) bool { return len(g.source.Via) > 0 })
	t.TeamPaths = group.Map(ofTeams, func(g RepositoryGrant) int { return t.path(g.source) })
	t.Changes = group.Map(append(r.Changes.sections(), r.rulingSections()...), t.section)
	t.Findings = group.Map(r.findings(), t.section)
	return t
}

func (t *table) section(s section) tableSection {
	return tableSection{Title: s.Title, Entries: group.Map(s.Entries, func(e entry) tableEntry {
		return tableEntry{Risk: int(e.Risk), Text: e.brief.Plain(), Rows: group.Map(e.about, func(r reach) tableRow {
			row := tableRow{Login: report.Visible(r.login)}
			if r.source != nil {
				row.Path = new(t.path(*r.source))
			}
			return row
		})}
	})}
}

func (t *table) repository(r Repository) int {
	return indexIn(t.repositories, &t.Repositories, r.Name, func() tableRepository {
		return tableRepository{Name: report.Visible(r.Name), Former: true}
	})
}

func (t *table) path(s Source) int {
	return indexIn(t.paths, &t.Paths, s.identity(), func() tablePath {
		managers := slices.Compact(group.Map(s.on, func(r Repository) string { return r.ManagedBy }))
		managedBy := s.ManagedBy
		if len(managers) == 1 {
			managedBy = managers[0]
		}
		gives := append(s.managerNote(managedBy), sayIf(s.Kind != rbac.FromRepositoryGrant, ": %s", s.content())...)
		return tablePath{Grant: t.grant(s), Via: group.Map(s.Via, report.Visible), Gives: inline(gives)}
	})
}

var tableTitles = map[rbac.SourceKind]string{
	rbac.FromOwnership:      "ownership",
	rbac.FromBasePermission: "base permission",
}

func (t *table) grant(s Source) int {
	return indexIn(t.grants, &t.Grants, s.shared().identity(), func() tableGrant {
		return tableGrant{
			Kind:          s.Kind,
			Title:         report.Visible(cmp.Or(s.Role, tableTitles[s.Kind], string(s.BaseRole))),
			Team:          report.Visible(s.assignedTeam().Name),
			Risk:          int(s.Risk),
			Level:         report.Visible(string(s.BaseRole)),
			Repositories:  group.Map(s.on, t.repository),
			MembersUnseen: s.reachesUnseenPeople(),
		}
	})
}

// inline renders a line that may be empty, without the capital of a sentence.
func inline(l line) string { return append(line{name("")}, l...).Plain() }
