package compare

import (
	"encoding/binary"

	"github.com/bits-and-blooms/bitset"

	"terraform-provider-ghroles/internal/org"
)

// Site is somewhere that access can be had: a repository, or a way past a protection.
type Site struct {
	// Repository is zero for a way past a ruleset of the organization, unless that is open on one repository only.
	Repository org.Repository
	// Way is the id of the way's target, or zero for the repository itself.
	Way int64
}

// IsOfOrganization reports whether the site is a way past a ruleset of the organization, on every repository.
func (s Site) IsOfOrganization() bool { return s.Repository == org.Repository{} }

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

// Each goes through All, each with a number that it has in every set.
func (s Sites) Each(yield func(number uint, site Site) bool) {
	for i := range s.bits.EachSet() {
		if !yield(i, s.table.sites[i]) {
			return
		}
	}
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
	key, _ := binary.Append(nil, binary.LittleEndian, s.bits.Words())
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

// Outermost leaves out the way past a ruleset on single repositories, where the set has it on all of them.
func (s Sites) Outermost() Sites {
	if s.bits == nil {
		return s
	}
	for way, parts := range s.table.parts {
		if s.bits.Test(s.table.numbers[Site{Way: way}.key()]) {
			_, s = s.Split(parts)
		}
	}
	return s
}

// widenedTo adds the way past a ruleset on all repositories, where the set has it on some and another has it on all.
func (s Sites) widenedTo(other Sites) Sites {
	if s.bits == nil {
		return s
	}
	for way, parts := range s.table.parts {
		if whole := (Site{Way: way}).key(); s.Meets(parts) && other.bits.Test(s.table.numbers[whole]) {
			s = s.Plus(s.table.put(s.table.none(), whole))
		}
	}
	return s
}

// Meets reports whether two sets of sites have one in common.
func (s Sites) Meets(other Sites) bool { return s.bits.IntersectionCardinality(other.bits) > 0 }

// partition divides some sites so that each of some sets has all of a part, or none of it.
func partition(sites Sites, dividers []Sites) []Sites {
	if sites.IsEmpty() {
		return nil
	}
	parts := []Sites{sites}
	for _, divider := range dividers {
		for i, part := range parts {
			if part.Meets(divider) && !divider.bits.IsSuperSet(part.bits) {
				within, rest := part.Split(divider)
				parts[i] = within
				parts = append(parts, rest)
			}
		}
	}
	return parts
}
