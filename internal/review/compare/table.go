package compare

import (
	"cmp"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// siteTable numbers the sites that are there after the apply.
type siteTable struct {
	sites   []Site
	numbers map[siteKey]uint
	// roleActors holds the repository roles that can bypass a ruleset, by the id of each repository that it covers.
	roleActors map[int64][]roleActor
	// withOwnActors holds the repositories for which such a ruleset is their own.
	withOwnActors []int64
	// parts holds, for a ruleset of the organization that has such an actor, its way on each single repository.
	parts map[int64]Sites
}

// siteKey has the repository zero for one that is unknown, unless isWhole says that the way is open on all.
type siteKey struct {
	repository, way int64
	isWhole         bool
}

func (s Site) key() siteKey {
	return siteKey{repository: s.Repository.ID, way: s.Way, isWhole: s.IsOfOrganization()}
}

// roleActor is a repository role whose holders can bypass a ruleset.
type roleActor struct {
	org.Account
	way  int64
	mode string
}

// anyRepository stands for a repository that is unknown until apply, or that the credentials do not see.
var anyRepository = org.Repository{Name: record.UnknownName}

func newSiteTable(f forecast.Forecast) *siteTable {
	t := &siteTable{numbers: map[siteKey]uint{}, roleActors: map[int64][]roleActor{}, parts: map[int64]Sites{}}
	repositories := append(f.After.Repositories(), anyRepository)
	for _, repository := range repositories {
		t.add(Site{Repository: repository})
	}
	parts := t.findRoleActors(f, repositories)
	ways := slices.Clone(parts)
	for id := range f.Ways {
		// The plan may rename the protection's repository.
		renamed, _ := f.After.Repository(f.Ways[id].On.ID)
		ways = append(ways, Site{Repository: cmp.Or(renamed, f.Ways[id].On), Way: id})
	}
	slices.SortFunc(ways, func(a, b Site) int {
		return cmp.Or(a.Repository.Compare(b.Repository), cmp.Compare(b.Way, a.Way))
	})
	for _, way := range ways {
		t.add(way)
	}
	for _, part := range parts {
		t.parts[part.Way] = t.put(cmp.Or(t.parts[part.Way], t.none()), part.key())
	}
	return t
}

// findRoleActors fills roleActors, and returns the parts of the organization's rulesets.
func (t *siteTable) findRoleActors(f forecast.Forecast, repositories []org.Repository) (parts []Site) {
	for place, mode := range f.After.Unlisted() {
		if place.Holder.Kind != resource.RepositoryRole {
			continue
		}
		actor := roleActor{way: place.Target.ID, mode: mode}
		actor.Account, _ = f.After.Account(place.Holder)
		way := f.Ways[actor.way]
		if way.On.ID != 0 {
			t.roleActors[way.On.ID] = append(t.roleActors[way.On.ID], actor)
			t.withOwnActors = append(t.withOwnActors, way.On.ID)
			continue
		}
		for _, repository := range repositories {
			if repository.Name == record.UnknownName || way.CoversRepository(repository.Name, repository.ID) {
				t.roleActors[repository.ID] = append(t.roleActors[repository.ID], actor)
				parts = append(parts, Site{Repository: repository, Way: actor.way})
			}
		}
	}
	return parts
}

func (t *siteTable) add(site Site) {
	key := site.key()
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
	if parts, hasParts := t.parts[key.way]; hasParts && key.isWhole {
		s.bits.InPlaceUnion(parts.bits)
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
