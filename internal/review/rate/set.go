package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// findingKey is what makes two findings the same one.
type findingKey struct {
	kind         Kind
	event        forecast.Event
	instance     terraform.Instance
	holder, team org.AccountKey
	source       rbac.SourceKind
	name         string
	role         int64
	actor        org.AccountKey
	age          age
	doubt        *forecast.Doubt
	shift        *forecast.Shift
	// isWide tells a ruleset of the organization from those of repositories.
	isWide bool
}

// findingSet gathers findings. It can only grow: adding one that it has already adds to that one's access and people.
type findingSet struct {
	all   []*Finding
	index map[findingKey]*Finding
}

func (s *findingSet) add(f Finding) *Finding {
	key := findingKey{
		kind: f.Kind, event: f.Event, instance: f.Instance, holder: f.Holder.Key(), team: f.Team.Key(),
		source: f.Power.Kind, name: f.Power.Name, role: f.Power.Role.ID, actor: f.Power.Actor.Key(),
		age: f.age, doubt: f.Doubt, shift: f.Shift, isWide: isWide(f.Power.Sites),
	}
	known := s.index[key]
	if known == nil {
		f.People, f.joiners = slices.Clone(f.People), slices.Clone(f.joiners)
		s.index[key] = &f
		s.all = append(s.all, &f)
		return &f
	}
	known.absorb(f)
	return known
}

func (f *Finding) absorb(more Finding) {
	if !more.access.Beyond(f.access).Empty() {
		f.access = f.access.Plus(more.access)
	}
	f.Power.Sites = f.Power.Sites.Plus(more.Power.Sites)
	f.People = append(f.People, more.People...)
	f.joiners = append(f.joiners, more.joiners...)
	f.through = append(f.through, more.through...)
	f.Restores = f.Restores || more.Restores
	f.isMinor = f.isMinor && more.isMinor
	for _, item := range more.extra {
		if !slices.Contains(f.extra, item) {
			f.extra = append(slices.Clip(f.extra), item)
		}
	}
	for _, other := range more.ways {
		if i := slices.IndexFunc(f.ways, func(w way) bool { return slices.Equal(w.teams, other.teams) }); i >= 0 {
			f.ways[i].sites = f.ways[i].sites.Plus(other.sites)
		} else {
			f.ways = append(f.ways, other)
		}
	}
}

// isWide reports whether sites stand for the whole organization, or for rulesets of it.
func isWide(sites compare.Sites) bool {
	return sites.IsEverywhere() || sites.First().IsOfOrganization()
}
