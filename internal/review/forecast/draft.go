package forecast

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// draft is a forecast in the making.
type draft struct {
	Forecast
	names *record.Names
	// required is the set of Needs.Required.
	required map[org.Part]bool
	// changes has every resource, and active those that the apply changes.
	changes, active []*change
	// These hold the id of what each resource writes. A reference to one kind of thing never finds another.
	writtenTeams, writtenRepositories writtenIDs
	writtenRoles                      map[rbac.Scope]writtenIDs
	// deletedRoles holds the resource that deletes each organization role.
	deletedRoles map[int64]terraform.Instance
	// passedRoleNames holds the folded names that pass from one repository role that stays to another.
	passedRoleNames map[string]bool
	// remade holds the recorded id behind that of each team, role or repository that was deleted by hand.
	remade map[int64]int64
	slugs  slugs
	// createdRepositories holds the ids of those that the plan creates, and newRepositories those of them that may start
	// without content, until something rests on that.
	createdRepositories map[int64]bool
	newRepositories     map[int64]*resource.Repository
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
	// owned holds the lists of Before if the resource is active, and owns those of After.
	owned, owns []ownedList
}

// has reports whether a resource has a place before the apply.
func (c *change) has(place org.Place) bool {
	if c.hadPlaces == nil {
		c.hadPlaces = make(map[org.Place]bool, len(c.had))
		for _, h := range c.had {
			c.hadPlaces[h.Place] = true
		}
	}
	return c.hadPlaces[place]
}

// writtenIDs holds the ids of the things of one kind that resources write.
type writtenIDs map[resourceKey]int64

// meantBy returns the id of what the resource behind a reference writes, or zero.
func (ids writtenIDs) meantBy(c *change, ref resource.Ref) int64 {
	if ref.Planned == resource.Self {
		return ids[c.key()]
	}
	return ids[resourceKey{run: c.Run, address: ref.Planned}]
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
	d := &draft{
		required:            map[org.Part]bool{},
		writtenTeams:        writtenIDs{},
		writtenRepositories: writtenIDs{},
		writtenRoles:        map[rbac.Scope]writtenIDs{rbac.Organization: {}, rbac.Repository: {}},
		deletedRoles:        map[int64]terraform.Instance{},
		remade:              map[int64]int64{},
		slugs:               slugs{doomed: map[int64]bool{}},
		createdRepositories: map[int64]bool{},
		newRepositories:     map[int64]*resource.Repository{},
		destroyed:           map[string]org.Repository{},
	}
	d.Offline = live == nil
	if d.Live = live; d.Offline {
		d.Live = org.New(target.Name)
	}
	d.Before = d.Live.Copy()
	d.Invited, d.IsNew, d.MayBeNew = map[int64]bool{}, map[int64]bool{}, map[int64]bool{}
	d.plannedTeams = map[int64]bool{}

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

func membershipOf(user org.AccountKey) org.Place {
	return org.Place{Target: org.Target{Kind: org.OnWhole}, Holder: user}
}
