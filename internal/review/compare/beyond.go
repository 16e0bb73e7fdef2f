package compare

import (
	"slices"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
)

// Beyond returns what some powers allow and others do not, site by site.
func (s *Side) Beyond(powers, others []Power) (left []Power) {
	everywhere := s.nothing
	var onSites []Power
	for _, other := range others {
		switch {
		case other.Kind == rbac.FromOwnership:
			return nil
		case other.Sites.IsEverywhere():
			everywhere = s.plus(everywhere, other.Access)
		default:
			onSites = append(onSites, other)
		}
	}
	for _, power := range powers {
		power.Access = s.beyond(power.Access, everywhere)
		left = append(left, s.beyondOnSites(power, onSites)...)
	}
	// What nothing is known of may be anything.
	return slices.DeleteFunc(left, func(p Power) bool { return p.Access.Empty() && !record.IsOpaque(p.Role) })
}

func (s *Side) beyondOnSites(power Power, others []Power) (parts []Power) {
	if power.Sites.IsEverywhere() {
		return []Power{power}
	}
	var dividers []Sites
	for _, other := range others {
		dividers = append(dividers, other.Sites)
	}
	for _, sites := range partition(power.Sites, dividers) {
		part := power
		part.Sites = sites
		for _, other := range others {
			if sites.Meets(other.Sites) {
				part.Access = s.beyond(part.Access, other.Access)
			}
		}
		parts = append(parts, part)
	}
	return parts
}
