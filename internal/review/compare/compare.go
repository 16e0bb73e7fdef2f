// Package compare finds the difference between the two organizations of a forecast: who has more or less
// afterwards, and which of the plan's changes lie on the way by which each gain reaches them.
//
// It is the third step of a review. A gain is found from the organizations alone, so no change can hide another.
// People who have the same grants are compared once, and so are the sites on which they have the same.
package compare

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// Difference is what changes from before the apply to after it.
type Difference struct {
	Before, After *Side
	// Lasting is Before without what no state recorded and the plan takes away. Access that the next apply would revoke
	// anyway cannot pay for access that lasts.
	Lasting *Side

	// Changes has everybody who gains or loses something.
	Changes []Change
	// Gains has every power from which somebody gets something that they did not have.
	Gains []Gain
	// Kept has the powers that stop reaching somebody, and take nothing away.
	Kept []Kept
	// Concerned has everybody for whom some power comes, goes or changes, whatever the net result.
	Concerned []org.Account
}

// Change is the same change for some people: across the organization, or on some repositories.
type Change struct {
	People []org.Account
	Sites  Sites
	Net
}

// Net is somebody's access from all sources.
type Net struct {
	Before, After *rbac.Access
	// On a repository, Gains and Losses leave out what is gained or lost on every repository.
	Gains, Losses *rbac.Access
}

// Gain is what a power gives some people afterwards, and they had from no source before.
type Gain struct {
	People []org.Account
	// Power has only the sites and the access that are gained.
	Power
	// Way runs from the people's own team up to the holder, and is empty for a grant of their own.
	Way []org.Account
	// IsNet is false if the people had as much from a source that does not last.
	IsNet bool

	// The rest is what is new on the way: the grants themselves, the places in teams or in the organization, and the role.
	Grants []NewGrant
	Places []NewPlace
	Edit   *forecast.RoleEdit
}

// NewGrant is the grant behind a gain on some of its sites.
type NewGrant struct {
	*forecast.Edit
	Sites Sites
}

// NewPlace is a place on the way to a gain, for some of its people.
type NewPlace struct {
	*forecast.Edit
	People []org.Account
}

// Kept is a power that no longer reaches some people, who have all that it gave in other ways.
type Kept struct {
	People []org.Account
	Power
	// Through holds the powers that give all of that access or, failing those, the ones that give a part.
	Through []Power
}

// comparison holds what the comparisons of all people share.
type comparison struct {
	forecast.Forecast
	Difference Difference
	*sums
	table *siteTable
	// edits holds the places whose role rises, and granted the sites of those for each holder.
	edits   map[org.Place]*forecast.Edit
	granted map[org.AccountKey]Sites
	roles   map[org.RoleKey]*forecast.RoleEdit
	// repositories has the sites that are no way past a protection, and archived those on which nothing can be lost.
	repositories, archived Sites

	changeAt map[changeKey]int
	keptAt   map[string]int
}

// Of compares the two organizations of a forecast.
func Of(f forecast.Forecast) Difference {
	c := newComparison(f)
	d := &c.Difference
	d.Before, d.After = c.side(f.Before), c.side(f.After)
	d.Lasting = d.Before
	if lasting := lastingBefore(f); lasting != f.Before {
		d.Lasting = c.side(lasting)
	}
	for _, people := range c.cohorts() {
		c.compare(people)
	}
	slices.SortFunc(d.Concerned, org.Account.Compare)
	for i := range d.Changes {
		slices.SortFunc(d.Changes[i].People, org.Account.Compare)
	}
	for i := range d.Kept {
		slices.SortFunc(d.Kept[i].People, org.Account.Compare)
	}
	return *d
}

func newComparison(f forecast.Forecast) *comparison {
	c := &comparison{
		Forecast: f,
		sums:     newSums(),
		table:    newSiteTable(f),
		edits:    map[org.Place]*forecast.Edit{},
		granted:  map[org.AccountKey]Sites{},
		roles:    map[org.RoleKey]*forecast.RoleEdit{},
		changeAt: map[changeKey]int{},
		keptAt:   map[string]int{},
	}
	c.repositories = c.table.where(func(s Site) bool { return s.Way == 0 })
	c.archived = c.table.where(func(s Site) bool { return f.After.IsArchived(s.Repository.ID) })
	for i, e := range f.Edits {
		if e.Outcome != forecast.Changed || e.After == "" {
			continue
		}
		c.edits[e.Place()] = &f.Edits[i]
		if e.Target.Kind < org.OnOneRepository {
			continue
		}
		if c.granted[e.Holder.Key()].bits == nil {
			c.granted[e.Holder.Key()] = c.table.none()
		}
		c.noteGranted(e, c.granted[e.Holder.Key()])
	}
	for i, edit := range f.Roles {
		if edit.Outcome == forecast.Changed && edit.Action == forecast.Update {
			c.roles[org.KeyOf(edit.After)] = &f.Roles[i]
		}
	}
	return c
}

// noteGranted adds the sites on which an edit gives a power.
func (c *comparison) noteGranted(e forecast.Edit, sites Sites) {
	if e.Target.Kind == org.OnProtection {
		c.table.put(sites, c.siteOfWay(e.Target.ID))
		return
	}
	c.table.put(sites, siteKey{repository: e.Target.ID})
	for _, actor := range c.table.roleActors[e.Target.ID] {
		c.table.put(sites, siteKey{repository: e.Target.ID, way: actor.way})
	}
}

func (c *comparison) siteOfWay(way int64) siteKey {
	return Site{Repository: c.Ways[way].On, Way: way}.key()
}

// Where returns the sites that match.
func (d Difference) Where(matches func(Site) bool) Sites { return d.After.table.where(matches) }
