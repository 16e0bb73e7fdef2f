package accessreport

import (
	"cmp"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// table is the data from which the page's script builds the tables of people and of repositories. Each list refers to
// the one before it by index, or a large organization's page would be hundreds of megabytes.
type table struct {
	Repositories []tableRepository `json:"repositories"`
	// Gives holds every permission behind each role, so that a search finds those that a base role includes.
	Gives  []string      `json:"gives"`
	Grants []tableGrant  `json:"grants"`
	Paths  []tablePath   `json:"paths"`
	People []tablePerson `json:"people"`
	// BaseUnknown says that every member may have more than is listed.
	BaseUnknown bool `json:"baseUnknown"`
}

type tableRepository struct {
	Name string `json:"name"`
	// Partial says that some grants on it could not be seen.
	Partial bool `json:"partial"`
}

// tableGrant is one role of one team, or of the users who have it directly.
type tableGrant struct {
	Title string `json:"title"`
	Team  string `json:"team"`
	Risk  int    `json:"risk"`
	Gives int    `json:"gives"`
	// Everywhere is the level that the grant gives on every repository, if any.
	Everywhere   string `json:"everywhere,omitempty"`
	Repositories []int  `json:"repositories"`
	// MembersUnseen says that the team may have people whom the table lacks.
	MembersUnseen bool `json:"membersUnseen,omitempty"`
}

// tablePath is one way in which a grant comes to people.
type tablePath struct {
	Grant int    `json:"grant"`
	Text  string `json:"text"`
}

type tablePerson struct {
	Login  string `json:"login"`
	Member bool   `json:"member"`
	Paths  []int  `json:"paths"`
	// Empty is what to say of a person without any path.
	Empty string `json:"empty,omitempty"`
}

// tableBuilder adds each thing to a table once, and returns its index.
type tableBuilder struct {
	table
	repositories map[repositoryKey]int
	gives        map[roleKey]int
	grants       map[sourceIdentity]int
	paths        map[sourceIdentity]int
}

func (r Report) table() table {
	b := tableBuilder{
		table: table{
			Repositories: []tableRepository{},
			Grants:       []tableGrant{},
			Paths:        []tablePath{},
			People:       []tablePerson{},
			BaseUnknown:  r.BasePermission == nil,
		},
		repositories: map[repositoryKey]int{},
		gives:        map[roleKey]int{},
		grants:       map[sourceIdentity]int{},
		paths:        map[sourceIdentity]int{},
	}
	// A repository without any grant of its own is worth looking up only in a report that has them all.
	isWhole := r.Filters.withLevels() && !r.Filters.choosesAmongGrants()
	for _, repository := range r.Coverage.Repositories {
		partial := !repository.Teams || !repository.Users || (r.Filters.withLevels() && repository.hasMasks())
		if isWhole || partial {
			b.Repositories[b.repository(Repository{Name: repository.Name, ID: repository.ID})].Partial = partial
		}
	}
	for _, g := range r.grants.all {
		if r.Filters.listsAlone(g) {
			b.grant(g.source())
		}
	}
	for _, p := range r.People {
		row := tablePerson{Login: report.Visible(p.Login), Member: p.Member, Paths: mapped(r.sourcesOf(p), b.path)}
		if len(row.Paths) == 0 {
			row.Empty = r.withoutSources(p)
		}
		b.People = append(b.People, row)
	}
	return b.table
}

// indexIn returns the index of what a key stands for, which it first builds and appends if the key is new.
func indexIn[K comparable, V any](indexes map[K]int, list *[]V, key K, build func() V) int {
	if _, known := indexes[key]; !known {
		value := build()
		indexes[key] = len(*list)
		*list = append(*list, value)
	}
	return indexes[key]
}

func (b *tableBuilder) repository(r Repository) int {
	return indexIn(b.repositories, &b.Repositories, r.key(), func() tableRepository {
		return tableRepository{Name: report.Visible(r.Name)}
	})
}

func (b *tableBuilder) grant(s Source) int {
	return indexIn(b.grants, &b.Grants, s.shared().identity(), func() tableGrant {
		gives := func() string { return strings.Join(s.access().Permissions, " ") }
		g := tableGrant{
			Title:         s.label(),
			Team:          report.Visible(s.assignedTeam().Name),
			Risk:          int(s.Risk),
			Gives:         indexIn(b.gives, &b.Gives, s.roleKey(), gives),
			Repositories:  mapped(s.on, b.repository),
			MembersUnseen: s.reachesUnseenPeople(),
		}
		if !s.onRepositories() && !s.BaseRole.IsNone() {
			g.Everywhere = report.Visible(string(s.BaseRole))
		}
		return g
	})
}

func (b *tableBuilder) path(s Source) int {
	return indexIn(b.paths, &b.Paths, s.identity(), func() tablePath {
		return tablePath{Grant: b.grant(s), Text: s.line().Plain()}
	})
}

// label is a source's short name in the tables and the picture.
func (s Source) label() string {
	switch s.Kind {
	case rbac.FromRepositoryGrant:
		return report.Visible(string(s.BaseRole))
	case rbac.FromBasePermission:
		return "base permission"
	default:
		return report.Visible(cmp.Or(s.Role, string(titles[s.Kind])))
	}
}
