package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// grantIndex finds a report's grants on single repositories by their holder.
type grantIndex struct {
	all      []*RepositoryGrant
	byHolder map[org.AccountKey][]*RepositoryGrant
}

func newGrantIndex(grants []RepositoryGrant) grantIndex {
	index := grantIndex{byHolder: map[org.AccountKey][]*RepositoryGrant{}}
	for i := range grants {
		g := &grants[i]
		holder := g.Holder.key()
		index.all = append(index.all, g)
		index.byHolder[holder] = append(index.byHolder[holder], g)
	}
	return index
}

func (x grantIndex) ofTeam(id int64) []*RepositoryGrant {
	return x.byHolder[org.AccountKey{Kind: org.Team, ID: id}]
}

// sourcesOf returns a source for each grant that a person has, and each path by which it comes.
func (x grantIndex) sourcesOf(p Person) (sources []Source) {
	for _, g := range x.byHolder[org.AccountKey{Kind: org.User, ID: p.ID}] {
		sources = append(sources, g.source())
	}
	for _, m := range p.Teams {
		for i, team := range m.ViaIDs {
			for _, g := range x.ofTeam(team) {
				s := g.definition()
				s.Via = m.Via[:i+1]
				s.ViaIDs = m.ViaIDs[:i+1]
				s.Maintainer = m.Maintainer
				sources = append(sources, s)
			}
		}
	}
	return sources
}

// allSourcesOf returns what a person has across the organization, and then what they have on single repositories.
func (x grantIndex) allSourcesOf(p Person) []Source {
	return append(slices.Clip(p.Sources), x.sourcesOf(p)...)
}

// definition returns the grant as a source that does not yet say how it comes to anybody.
func (g *RepositoryGrant) definition() Source {
	return Source{
		Kind:        g.Kind,
		Role:        g.Role,
		RoleID:      g.RoleID,
		Via:         []string{},
		ViaIDs:      []int64{},
		BaseRole:    g.BaseRole,
		Permissions: g.Permissions,
		Risk:        g.Risk,
		grant:       g,
		on:          g.Repositories,
	}
}

// source returns the grant as its user has it, or an immediate member of its team.
func (g *RepositoryGrant) source() Source {
	s := g.definition()
	if g.Holder.Kind == org.Team {
		s.Via = []string{g.Holder.Name}
		s.ViaIDs = []int64{g.Holder.ID}
	}
	return s
}

// grantSet collects grants one repository at a time.
type grantSet struct {
	grants    []RepositoryGrant
	positions map[heldRole]int
}

type heldRole struct {
	holder Holder
	role   roleKey
}

// add records that a holder has the role of a source on a repository.
func (set *grantSet) add(holder Holder, s Source, repository Repository) {
	if set.positions == nil {
		set.positions = map[heldRole]int{}
	}
	key := heldRole{holder: holder, role: s.roleKey()}
	if _, known := set.positions[key]; !known {
		set.positions[key] = len(set.grants)
		set.grants = append(set.grants, RepositoryGrant{
			Kind:        s.Kind,
			Role:        s.Role,
			RoleID:      s.RoleID,
			BaseRole:    s.BaseRole,
			Permissions: s.Permissions,
			Risk:        s.Risk,
			Holder:      holder,
		})
	}
	g := &set.grants[set.positions[key]]
	g.Repositories = append(g.Repositories, repository)
}

// sorted returns the grants, riskiest first, each with its repositories once and by name.
func (set *grantSet) sorted() []RepositoryGrant {
	for i := range set.grants {
		g := &set.grants[i]
		slices.SortFunc(g.Repositories, func(a, b Repository) int { return cmp.Compare(a.Name, b.Name) })
		g.Repositories = slices.Compact(g.Repositories)
	}
	slices.SortFunc(set.grants, func(a, b RepositoryGrant) int {
		return cmp.Or(a.source().compare(b.source()), cmp.Compare(a.Holder.Name, b.Holder.Name))
	})
	return append([]RepositoryGrant{}, set.grants...)
}

func namesOf(repositories []Repository) []string {
	names := make([]string, len(repositories))
	for i, repository := range repositories {
		names[i] = repository.Name
	}
	return names
}

// repositoryKey identifies a repository by its id or, in a report that has no ids, by its folded name.
type repositoryKey struct {
	id   int64
	name string
}

func keyOf(name string, id int64) repositoryKey {
	if id != 0 {
		return repositoryKey{id: id}
	}
	return repositoryKey{name: rbac.Fold(name)}
}

func (r Repository) key() repositoryKey { return keyOf(r.Name, r.ID) }

type repositorySet map[repositoryKey]bool

func setOf(repositories []Repository) repositorySet {
	set := make(repositorySet, len(repositories))
	for _, repository := range repositories {
		set[repository.key()] = true
	}
	return set
}
