package compare

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Site is somewhere that access can be had: a repository, or a way past a protection.
type Site struct {
	// Repository is zero for a way past a ruleset of the organization, unless that is open on one repository only.
	Repository org.Repository
	// Way is the id of the way's target, or zero for the repository itself.
	Way int64
}

// Sites is a set of sites, which is never changed. The zero value stands for the whole organization.
// A set of thousands is a few words, which lets a comparison treat them all at once.
type Sites struct {
	table *siteTable
	bits  *bitset.BitSet
}

// IsEverywhere reports whether the set stands for the whole organization.
func (s Sites) IsEverywhere() bool { return s.bits == nil }

// IsEmpty reports whether the set has no site.
func (s Sites) IsEmpty() bool { return s.bits != nil && s.bits.None() }

// Len counts the sites.
func (s Sites) Len() int {
	if s.bits == nil {
		return 0
	}
	return int(s.bits.Count())
}

// All returns the sites, by the names of their repositories.
func (s Sites) All() (all []Site) {
	if s.bits == nil {
		return nil
	}
	for i := range s.bits.EachSet() {
		all = append(all, s.table.sites[i])
	}
	return all
}

// First returns the first of All.
func (s Sites) First() Site {
	i, _ := s.bits.NextSet(0)
	return s.table.sites[i]
}

// Key is the same for equal sets.
func (s Sites) Key() string {
	if s.bits == nil {
		return ""
	}
	key, _ := s.bits.MarshalBinary()
	return string(key)
}

// Plus returns the sites of either set.
func (s Sites) Plus(other Sites) Sites {
	if s.bits == nil || s.bits == other.bits {
		return other
	}
	return Sites{table: s.table, bits: s.bits.Union(other.bits)}
}

// Split returns the sites that another set has too, and the rest.
func (s Sites) Split(by Sites) (within, rest Sites) {
	within = Sites{table: s.table, bits: s.bits.Intersection(by.bits)}
	return within, Sites{table: s.table, bits: s.bits.Difference(by.bits)}
}

// Meets reports whether two sets of sites have one in common.
func (s Sites) Meets(other Sites) bool { return s.bits.IntersectionCardinality(other.bits) > 0 }

// siteTable numbers the sites that are there after the apply.
type siteTable struct {
	sites   []Site
	numbers map[siteKey]uint
	// roleActors holds the repository roles that can bypass a ruleset, by the id of each repository that it covers.
	roleActors map[int64][]roleActor
}

type siteKey struct{ repository, way int64 }

// roleActor is a repository role whose holders can bypass a ruleset.
type roleActor struct {
	org.Account
	way  int64
	mode string
}

// AnyRepository stands for a repository that is unknown until apply, or that the credentials do not see.
var AnyRepository = org.Repository{Name: record.UnknownName}

func newSiteTable(f forecast.Forecast) *siteTable {
	t := &siteTable{numbers: map[siteKey]uint{}, roleActors: map[int64][]roleActor{}}
	repositories := append(f.After.Repositories(), AnyRepository)
	for _, repository := range repositories {
		t.add(Site{Repository: repository})
	}
	var ways []Site
	for _, id := range slices.Sorted(maps.Keys(f.Ways)) {
		ways = append(ways, Site{Repository: repositoryOfWay(f, id), Way: id})
	}
	for place, mode := range f.After.Unlisted() {
		if place.Holder.Kind != resource.RepositoryRole {
			continue
		}
		actor := roleActor{way: place.Target.ID, mode: mode}
		actor.Account, _ = f.After.Account(place.Holder)
		way := f.Ways[actor.way]
		if way.On.ID != 0 {
			t.roleActors[way.On.ID] = append(t.roleActors[way.On.ID], actor)
			continue
		}
		for _, repository := range repositories {
			if repository.Name == record.UnknownName || way.CoversRepository(repository.Name, repository.ID) {
				t.roleActors[repository.ID] = append(t.roleActors[repository.ID], actor)
				ways = append(ways, Site{Repository: repository, Way: actor.way})
			}
		}
	}
	slices.SortFunc(ways, func(a, b Site) int {
		return cmp.Or(a.Repository.Compare(b.Repository), cmp.Compare(b.Way, a.Way))
	})
	for _, way := range ways {
		t.add(way)
	}
	return t
}

// repositoryOfWay returns a protection's repository under the name that it has after the apply.
func repositoryOfWay(f forecast.Forecast, way int64) org.Repository {
	if repository, stays := f.After.Repository(f.Ways[way].On.ID); stays {
		return repository
	}
	return f.Ways[way].On
}

func (t *siteTable) add(site Site) {
	key := siteKey{repository: site.Repository.ID, way: site.Way}
	if _, seen := t.numbers[key]; !seen {
		t.numbers[key] = uint(len(t.sites))
		t.sites = append(t.sites, site)
	}
}

func (t *siteTable) none() Sites { return Sites{table: t, bits: bitset.New(uint(len(t.sites)))} }

// put adds a site to a set that is still being made, unless the plan destroys the site.
func (t *siteTable) put(s Sites, key siteKey) Sites {
	if number, exists := t.numbers[key]; exists {
		s.bits.Set(number)
	}
	return s
}

// where returns the sites that match.
func (t *siteTable) where(matches func(Site) bool) Sites {
	s := t.none()
	for i, site := range t.sites {
		s.bits.SetTo(uint(i), matches(site))
	}
	return s
}
