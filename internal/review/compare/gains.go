package compare

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// tracedGain is a cohort's gain, with the places on its way that are new. A user's place among them is that of the
// cohort's first person, and stands for each person's own.
type tracedGain struct {
	Gain
	places []org.Place
	// isGranted is set if the plan changes the grants behind the power, on all its sites.
	isGranted bool
}

// findGains leaves out a power on sites if the same change also brings one that gives as much there.
func (p *cohort) findGains(s stretch, net, lasting Net) {
	if lasting.Gains.Empty() {
		return
	}
	had := lasting.Before
	if !s.sites.IsEverywhere() {
		had = p.plus(had, p.after.everywhere)
	}
	var gains []tracedGain
	for _, h := range s.after {
		gain := tracedGain{Gain: Gain{Power: h.Power, Way: h.way}, places: p.newPlacesOn(h)}
		gain.Access, gain.Sites = p.beyond(h.Access, had), s.sites
		gain.IsNet = !p.beyond(gain.Access, net.Before).Empty()
		if granted, has := p.granted[h.Holder.Key()]; has && h.On >= org.OnOneRepository {
			gain.isGranted = granted.Meets(s.sites)
		}
		if edit := p.roles[org.KeyOf(h.Role)]; edit != nil {
			// A higher base role may be one that a ruleset lets past.
			added := edit.Added()
			if !added.Common(*gain.Access).Empty() || (h.Kind == FromBypass && !added.Base.IsNone()) {
				gain.Edit = edit
			}
		}
		covers := func(a, b tracedGain) bool {
			sameCause := slices.Equal(a.places, b.places) && !a.isGranted && !b.isGranted && a.Edit == b.Edit
			return !s.sites.IsEverywhere() && sameCause && a.Actor == b.Actor && p.beyond(b.Access, a.Access).Empty()
		}
		if gain.Access.Empty() ||
			slices.ContainsFunc(gains, func(other tracedGain) bool { return covers(other, gain) }) {
			continue
		}
		gains = append(slices.DeleteFunc(gains, func(other tracedGain) bool { return covers(gain, other) }), gain)
	}
	for _, gain := range gains {
		i := slices.IndexFunc(p.found, gain.differsOnlyInSites)
		if i < 0 {
			p.found = append(p.found, gain)
		} else {
			p.found[i].Sites = p.found[i].Sites.Plus(gain.Sites)
		}
	}
}

func (g tracedGain) differsOnlyInSites(other tracedGain) bool {
	samePower := g.Holder == other.Holder && g.Kind == other.Kind && g.Name == other.Name && g.Actor == other.Actor &&
		g.Role.ID == other.Role.ID && g.On == other.On
	return samePower && !g.Sites.IsEverywhere() && g.Access == other.Access && g.IsNet == other.IsNet &&
		g.isGranted == other.isGranted && slices.Equal(g.Way, other.Way)
}

// newPlacesOn follows a power from the person up through the teams to its holder.
func (p *cohort) newPlacesOn(h held) (places []org.Place) {
	user := p.people[0].Key()
	member := user
	for _, team := range h.way {
		place := org.Place{Target: org.Target{Kind: org.OnTeam, ID: team.ID}, Holder: member}
		if p.Before.RoleAt(place) == "" && team.ID != 0 {
			places = append(places, place)
		}
		member = team.Key()
	}
	isInvited := !p.Before.IsMember(user.ID) && p.After.IsMember(user.ID)
	if h.Kind == rbac.FromOwnership || (isInvited && len(places) == 0 && h.Holder.Key() != user) {
		places = append(places, org.Place{Holder: user})
	}
	return places
}

// addGains finds the edits behind the cohort's gains. A grant has its own for each site, and a user's place for each user.
func (p *cohort) addGains() {
	for _, traced := range p.found {
		gains := []Gain{traced.Gain}
		switch holder := traced.Holder.Key(); {
		case traced.isGranted:
			gains = p.bySite(traced.Gain)
		case traced.On == org.OnRole:
			gains[0].Grant = p.edits[org.Place{Target: org.Target{Kind: org.OnRole, ID: traced.Role.ID}, Holder: holder}]
		case traced.Holder == org.AllMembers:
			gains[0].Grant = p.edits[org.Place{Holder: holder}]
		}
		groups := [][]org.Account{p.people}
		if slices.ContainsFunc(traced.places, func(place org.Place) bool { return place.Holder.Kind == org.User }) {
			groups = slices.Collect(slices.Chunk(p.people, 1))
		}
		for _, people := range groups {
			places := p.editsAt(traced.places, people[0])
			for _, gain := range gains {
				gain.People, gain.Places = people, places
				p.Difference.Gains = append(p.Difference.Gains, gain)
			}
		}
	}
}

func (p *cohort) bySite(whole Gain) (gains []Gain) {
	for _, site := range whole.Sites.All() {
		target := org.Target{Kind: whole.On, ID: site.Repository.ID}
		if whole.On == org.OnProtection {
			target.ID = site.Way
		}
		gain := whole
		gain.Sites = p.table.put(p.table.none(), siteKey{repository: site.Repository.ID, way: site.Way})
		gain.Grant = p.edits[org.Place{Target: target, Holder: whole.Holder.Key()}]
		gains = append(gains, gain)
	}
	return gains
}

// editsAt returns the edits of some places, with those of a user as one person has them.
func (p *cohort) editsAt(places []org.Place, person org.Account) (edits []*forecast.Edit) {
	for _, place := range places {
		if place.Holder.Kind == org.User {
			place.Holder = person.Key()
		}
		edit := p.edits[place]
		// An earlier invitation to a team takes effect with the plan's invitation to the organization.
		if edit == nil && place.Holder.Kind == org.User {
			edit = p.edits[org.Place{Holder: place.Holder}]
		}
		if edit != nil {
			edits = append(edits, edit)
		}
	}
	return edits
}
