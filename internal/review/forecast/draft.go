package forecast

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// draft is a forecast in the making.
type draft struct {
	Forecast
	names *record.Names
	// changes has every resource, and active those that the apply changes.
	changes, active []*change
	// planned holds the id of the team, role or repository that each resource writes.
	planned map[resourceKey]int64
	// remade holds the recorded id behind that of each team, role or repository that was deleted by hand.
	remade map[int64]int64
	slugs  slugs
	// newRepositories holds those that the plan creates, until something rests on their being new.
	newRepositories map[int64]*resource.Repository
	// destroyed holds repositories by their folded names.
	destroyed map[string]org.Repository
}

// change is a resource with its grants in their places.
type change struct {
	*terraform.Change
	// had holds the grants of Before, and wants those of After.
	had   []record.Held
	wants []want
	// hadPlaces is the set of the places in had, once it has been asked for.
	hadPlaces map[org.Place]bool
	// owns holds the lists of After.
	owns []ownedList
}

type resourceKey struct {
	run     int
	address string
}

func (c *change) key() resourceKey { return resourceKey{run: c.Run, address: c.Address} }

func (c *change) side(declared *resource.Declaration) terraform.Resource {
	return terraform.Resource{Instance: c.Instance, Declaration: declared}
}

// sharesApplyWith reports whether this provider applies both resources in one process, and so keeps them from undoing
// each other.
func (c *change) sharesApplyWith(other terraform.Instance) bool {
	return c.Run == other.Run && !c.Official() && !other.Official()
}

func newDraft(live *org.Organization, target terraform.Target) *draft {
	d := &draft{planned: map[resourceKey]int64{}, remade: map[int64]int64{}}
	d.Offline = live == nil
	if d.Live = live; d.Offline {
		d.Live = org.New(target.Name)
	}
	d.Before = d.Live.Copy()
	d.Invited, d.IsNew, d.MayBeNew = map[int64]bool{}, map[int64]bool{}, map[int64]bool{}

	var refreshed, recorded []terraform.Resource
	for i := range target.Changes {
		c := &change{Change: &target.Changes[i]}
		d.changes = append(d.changes, c)
		if c.Active() {
			d.active = append(d.active, c)
		}
		if c.Before != nil {
			refreshed = append(refreshed, c.side(c.Before))
			d.assumeRole(c.Before.Role)
		}
		if c.Recorded != nil {
			recorded = append(recorded, c.side(c.Recorded))
		}
	}
	d.names = record.NamesIn(d.Before, slices.Concat(refreshed, recorded))
	d.Ways = d.names.Ways
	d.Recorded = d.names.Of(d.Before, recorded)
	for _, c := range d.changes {
		// This provider drops the ids of a grant that is gone, and remembers only whom it was for.
		isGone := func(h record.Held) bool {
			return !c.Official() && c.Before.Org.ID != 0 && (h.Grant.Target.ID == 0 || h.Grant.Holder.ID == 0)
		}
		if c.Active() && c.Before != nil && c.Before.Repository != nil {
			d.names.Repository(d.Before, c.Before.Repository.Ref)
		}
		c.had = slices.DeleteFunc(d.names.Grants(d.Before, c.side(c.Before)), isGone)
	}
	return d
}

func (d *draft) require(parts ...org.Part) { d.Needs.Required = append(d.Needs.Required, parts...) }

// wish asks for parts that the credentials may be unable to read.
func (d *draft) wish(parts ...org.Part) { d.Needs.Optional = append(d.Needs.Optional, parts...) }

// inventFor returns the id of what a resource creates.
func (d *draft) inventFor(c *change) int64 {
	id := d.names.Invent("planned", fmt.Sprint(c.key()))
	switch was := c.Recorded; {
	case was == nil || c.Before != nil:
		break
	case was.Role != nil:
		d.remade[id] = was.Role.ID
	case was.Team != nil:
		d.remade[id] = was.Team.ID
	case was.Repository != nil:
		d.remade[id] = d.names.Repository(d.Before, was.Repository.Ref).ID
	}
	return id
}

// plannedBy returns the id of what a reference's resource writes, or zero.
func (d *draft) plannedBy(c *change, ref resource.Ref) int64 {
	if ref.Planned == resource.Self {
		return d.planned[c.key()]
	}
	return d.planned[resourceKey{run: c.Run, address: ref.Planned}]
}

// lookUp asks whether a team or a member exists, unless something that was read has shown that.
func (d *draft) lookUp(a org.Account) {
	if a.Kind != org.Team && a.Kind != org.User {
		return
	}
	if _, isKnown := d.Live.Account(a.Key()); isKnown {
		if a.Kind == org.User {
			d.require(org.MembershipOf(a.ID))
		}
		return
	}
	a.ID = max(a.ID, 0)
	if a.Kind.CheckName(a.Name) != nil {
		a.Name = ""
	}
	if a.ID != 0 || a.Name != "" {
		d.require(org.Lookup(a))
	}
}

// untilApply is why a value is unknown, where the configuration's source says no more.
var untilApply = &terraform.Obstacle{
	Cause: "the apply decides it",
	Fix:   "Write the value in the configuration, or apply what it depends on first.",
}

// doubtOf returns a doubt about some arguments of a resource.
func doubtOf(c *change, worst Worst, unknown ...string) *Doubt {
	return &Doubt{Instance: c.Instance, Unknown: unknown, Obstacle: *cmp.Or(c.Obstacle, untilApply), Worst: worst}
}

// because returns the doubt with another obstacle.
func (d *Doubt) because(obstacle terraform.Obstacle) *Doubt {
	d.Obstacle = obstacle
	return d
}

func teamWithID(o *org.Organization, id int64) org.Account {
	team, _ := o.Account(org.AccountKey{Kind: org.Team, ID: id})
	return team
}

func membershipOf(user org.AccountKey) org.Place {
	return org.Place{Target: org.Target{Kind: org.OnWhole}, Holder: user}
}
