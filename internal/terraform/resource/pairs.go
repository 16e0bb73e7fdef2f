package resource

import (
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// This file has the weakenings that take two resources. The caller sees to it that both are on one repository.

// LosesRepository returns the shift of a rename that takes a repository out of a ruleset of the organization.
// was is the ruleset before the plan. to has no name if it is unknown until apply.
func (p *Protection) LosesRepository(was *Protection, from, to Ref) []Shift {
	if was.IsOff || p.IsOff || was.names.include == nil || !was.CoversRepository(from.Name, from.ID) {
		return nil
	}
	coversAll := p.names.exclude == nil && p.CoversRepository("*", from.ID)
	if coversAll || (to.Name != "" && p.CoversRepository(to.Name, from.ID)) {
		return nil
	}
	s := p.lost("renamed", from,
		Phrase{Repository: from},
		Phrase{Words: " by its rename from "}, Phrase{Name: from},
	)
	if to.Name == "" {
		s.doubt("name")
	}
	return []Shift{s}
}

// LosesBranch returns the shift of a rename that takes a branch out of a protection, which was so before the plan.
// GitHub has a protection that spells the name out follow the branch, and the next apply takes that back.
func (p *Protection) LosesBranch(was *Protection, repository Ref, r Rename) []Shift {
	isLost := func(isDefault bool) bool {
		had := was.CoversBranch(r.From.Name, isDefault) || (r.From.Name == "" && was.refs.include != nil)
		if r.To.Name == "" {
			return had && (p.refs.exclude != nil || !p.CoversBranch("**/*", isDefault))
		}
		return had && !p.CoversBranch(r.To.Name, isDefault)
	}
	if was.IsOff || p.IsOff || (!isLost(true) && (r.IsDefault || !isLost(false))) {
		return nil
	}
	branch := Phrase{Name: r.From}
	if r.From.Name == "" {
		branch = Phrase{Words: "the default branch"}
	}
	s := p.lost("renamed", repository,
		branch, Phrase{Words: " of "}, Phrase{Repository: repository},
		Phrase{Words: " by its rename to "}, Phrase{Name: r.To},
	)
	if r.From.Name == "" || r.To.Name == "" {
		s.doubt("branch")
	}
	return []Shift{s}
}

// LosesByProperty returns the shift of a new value that takes a repository out of a ruleset of the organization.
// The repository is zero for all that have no value of their own.
func (p *Protection) LosesByProperty(was *Protection, repository Ref, r Revalue) []Shift {
	if was.IsOff || p.IsOff || !was.admits(r.Property, r.From, true) || p.admits(r.Property, r.To, false) {
		return nil
	}
	what := Phrase{Repository: repository}
	if repository.IsZero() {
		what = Phrase{Words: "repositories"}
	}
	s := p.lost("property", repository, what, Phrase{Words: " by the property "}, Phrase{Name: Ref{Name: r.Property}})
	if r.To.HasUnknown() {
		s.doubt("property_value")
	}
	return []Shift{s}
}

func (p *Protection) lost(cause string, repository Ref, what ...Phrase) Shift {
	s := Shift{Says: append([]Phrase{{Words: "the protection "}, {Name: p.Name}, {Words: " loses "}}, what...)}
	if !repository.IsZero() {
		s.Repositories = []Ref{repository}
	}
	s.Effect, s.Item = itemOf(high("coverage"), "coverage:"+cause+":"+p.Name.Name)
	s.IsItemSensitive = p.Name.Sensitive
	return s
}

// Displaces returns the shift of a branch protection that takes branches from a stricter one. was is the resource
// before the plan, or nil if it is new on the repository.
//
// One that spells a name out comes before any pattern, and overwrites another of that name. Of two patterns the older
// one counts, which a plan does not show.
func (d *Declaration) Displaces(was, other *Declaration) []Shift {
	p, o := d.Protection, other.Protection
	if !p.isForBranches || !o.isForBranches {
		return nil
	}
	pattern, theirs := p.refs.include[0], o.refs.include[0]
	comesFirst := isLiteral(pattern) || p.Name.Unknown || (was != nil && !isLiteral(theirs))
	isNewThere := was == nil || was.Protection.refs.include[0] != pattern
	if !isNewThere || !comesFirst || !mayShareRef(pattern, theirs) || d.isAsStrictAs(other) {
		return nil
	}
	s := Shift{
		Says: []Phrase{
			{Name: p.Name}, {Words: " of "}, {Repository: p.Repository},
			{Words: " gets a protection that displaces the stricter one for "}, {Name: o.Name},
		},
		Repositories: []Ref{p.Repository},
	}
	s.Effect, s.Item = itemOf(high("displaces"), "displaces:"+p.Name.Name)
	s.IsItemSensitive = p.Name.Sensitive
	if p.Name.Unknown {
		s.doubt("pattern")
	}
	if p.Repository.Unknown {
		s.doubt("repository")
	}
	return []Shift{s}
}

func (d *Declaration) isAsStrictAs(other *Declaration) bool {
	p, o := d.Protection, other.Protection
	letsMorePast := func(g Grant) bool {
		way := g.Target.Name
		wasOpen := (way == PushWay || way == DismissWay) && !slices.Contains(o.Restricts, way)
		return !wasOpen && (g.Holder.Unknown || !slices.Contains(other.Grants, g))
	}
	return p.reviews >= o.reviews && len(rbac.Without(o.demands, p.demands)) == 0 &&
		len(rbac.Without(p.allows, o.allows)) == 0 && !slices.ContainsFunc(d.Grants, letsMorePast)
}
