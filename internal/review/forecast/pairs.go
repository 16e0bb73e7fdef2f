package forecast

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// findPairs adds the shifts by which one resource weakens another that is a protection.
// A protection that the plan destroys has a shift of its own.
func (d *draft) findPairs() {
	// standing holds the protections that are there before and after, by repository. The organization's have none.
	standing := map[org.Repository][]*change{}
	var all []*change
	for _, c := range d.changes {
		if c.Before != nil && c.Before.Protection != nil && (c.After != nil || c.Forgets) {
			on := d.keyOf(c, c.Before.Protection.Repository)
			standing[on] = append(standing[on], c)
			all = append(all, c)
		}
	}
	wide := standing[org.Repository{}]
	for _, c := range d.changes {
		if c.Writes && c.After != nil && c.After.Protection != nil {
			others := standing[d.keyOf(c, c.After.Protection.Repository)]
			if c.After.Protection.Repository.Unknown {
				others = all
			}
			d.findDisplaced(c, others)
		}
		if c.Writes && !c.Deletes && c.Before != nil && c.Before.Repository != nil {
			d.findLostRepository(c, wide)
		}
		for _, shift := range c.Shifts {
			if shift.Rename != nil && d.holds(c, shift.Premise) {
				d.findLostBranch(c, shift, slices.Concat(wide, standing[d.keyOf(c, shift.Repositories[0])]))
			}
			if shift.Revalue != nil && d.holds(c, shift.Premise) {
				d.findLostByProperty(c, shift, wide)
			}
		}
	}
}

func (d *draft) addShifts(c *change, shifts []resource.Shift) {
	for _, shift := range shifts {
		d.addShift(c, shift, false)
	}
}

// keyOf returns what all names of one repository have in common, and leaves the organization as it is.
func (d *draft) keyOf(c *change, ref resource.Ref) org.Repository {
	if repository, found := d.After.RepositoryNamed(ref.Name); found {
		return org.Repository{ID: repository.ID}
	}
	if id := d.writtenRepositories.meantBy(c, ref); id != 0 {
		return org.Repository{ID: id}
	}
	if ref.Unknown {
		return org.Repository{Name: "?"}
	}
	return org.Repository{Name: cmp.Or(rbac.Fold(ref.Name), ref.Planned)}
}

func (d *draft) findDisplaced(c *change, others []*change) {
	var was *resource.Declaration
	if slices.Contains(others, c) && !c.After.Protection.Repository.Unknown {
		was = c.Before
	}
	for _, other := range others {
		if shifts := c.After.Displaces(was, other.Before); other != c && shifts != nil {
			d.addShifts(c, shifts)
			return
		}
	}
}

func (d *draft) findLostRepository(c *change, rulesets []*change) {
	from, to := c.Before.Repository.Ref, c.After.Repository.Ref
	if from.Name == to.Name {
		return
	}
	for _, ruleset := range rulesets {
		d.addShifts(c, ruleset.Latest().Protection.LosesRepository(ruleset.Before.Protection, from, to))
	}
}

func (d *draft) findLostByProperty(c *change, revalue resource.Shift, rulesets []*change) {
	repository := cmp.Or(revalue.Repositories...)
	for _, other := range rulesets {
		p := other.Latest().Protection
		d.addShifts(c, p.LosesByProperty(other.Before.Protection, repository, *revalue.Revalue))
	}
}

func (d *draft) findLostBranch(c *change, rename resource.Shift, protections []*change) {
	ref := rename.Repositories[0]
	repository, found := d.After.Repository(d.keyOf(c, ref).ID)
	if !found {
		repository.Name = ref.Name
	}
	for _, other := range protections {
		p := other.Latest().Protection
		if p.Repository.IsZero() && !p.CoversRepository(repository.Name, repository.ID) {
			continue
		}
		d.addShifts(c, p.LosesBranch(other.Before.Protection, ref, *rename.Rename))
	}
}
