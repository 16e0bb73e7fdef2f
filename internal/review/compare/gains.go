package compare

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// tracedGain is a cohort's gain, with the places on its way that are new. A user's place among them is that of the
// cohort's first person, and stands for each person's own.
type tracedGain struct {
	Gain
	places []org.Place
	// isGranted is set if the plan changes the grants behind the power, on all its sites.
	isGranted bool
}

// findGains finds the powers on a stretch that give more than the people had from lasting sources.
func (p *cohort) findGains(s stretch, net, lasting Net) {
	// The lesser role that lasts may be one that a ruleset lets past, which the people did not have.
	if lasting.Gains.Empty() {
		lasting = net
	}
	if lasting.Gains.Empty() {
		return
	}
	had := lasting.Before
	if !s.sites.IsEverywhere() {
		had = p.plus(had, p.after.everywhere)
	}
	var gains []tracedGain
	for _, h := range s.after {
		if h.IsImplied {
			continue
		}
		gain := p.trace(h, s.sites, had)
		gain.IsNet = !p.beyond(gain.Access, net.Before).Empty()
		coversIt := func(other tracedGain) bool { return p.covers(other, gain) }
		isCovered := func(other tracedGain) bool { return p.covers(gain, other) }
		if !gain.Access.Empty() && !slices.ContainsFunc(gains, coversIt) {
			gains = append(slices.DeleteFunc(gains, isCovered), gain)
		}
	}
	for _, gain := range gains {
		if i := slices.IndexFunc(p.found, gain.differsOnlyInSites); i >= 0 {
			p.found[i].Sites = p.found[i].Sites.Plus(gain.Sites)
		} else {
			p.found = append(p.found, gain)
		}
	}
}

// trace returns what a power gives on some sites beyond what the people had, and what is new on its way.
func (p *cohort) trace(h held, sites Sites, had *rbac.Access) tracedGain {
	gain := tracedGain{Gain: Gain{Power: h.Power, Way: h.way}, places: p.newPlacesOn(h)}
	gain.Access, gain.Sites = p.beyond(h.Access, had), sites.widenedTo(h.Sites)
	if granted, has := p.granted[h.Holder.Key()]; has && h.On >= org.OnOneRepository {
		gain.isGranted = granted.Meets(sites)
	}
	if edit := p.roles[org.KeyOf(h.Role)]; edit != nil {
		added := edit.Added()
		// A higher base role may be one that a ruleset lets past.
		actor := rbac.BaseRole(h.Actor.Name)
		opensWay := h.Kind == FromBypass && actor.Known() && !rbac.RoleAccessWithUnlisted(edit.Before).HasLevel(actor)
		if opensWay || !added.Common(*gain.Access).Empty() {
			gain.Edit = edit
		}
	}
	return gain
}

// covers reports whether one gain makes another not worth telling, because the same change brings it and it gives as
// much. Each organization role is told all the same.
func (p *cohort) covers(a, b tracedGain) bool {
	isSameCause := slices.Equal(a.places, b.places) && a.Edit == b.Edit && !a.isGranted && !b.isGranted
	if a.Sites.IsEverywhere() {
		return isSameCause && a.Kind == rbac.FromOwnership && b.Kind == rbac.FromBasePermission
	}
	return isSameCause && a.Actor == b.Actor && p.beyond(b.Access, a.Access).Empty()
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

// addGains finds the edits behind the cohort's gains.
func (p *cohort) addGains() {
	for _, traced := range p.found {
		traced.Sites = traced.Sites.Outermost()
		gain := traced.Gain
		gain.People, gain.Grants = p.people, p.grantsBehind(traced)
		for _, place := range traced.places {
			gain.Places = append(gain.Places, p.editsOf(place)...)
		}
		p.Difference.Gains = append(p.Difference.Gains, gain)
	}
}

func (p *cohort) grantsBehind(gain tracedGain) (grants []NewGrant) {
	add := func(target org.Target, sites Sites) {
		if edit := p.edits[org.Place{Target: target, Holder: gain.Holder.Key()}]; edit != nil {
			grants = append(grants, NewGrant{Edit: edit, Sites: sites})
		}
	}
	switch {
	case gain.On == org.OnRole:
		add(org.Target{Kind: org.OnRole, ID: gain.Role.ID}, gain.Sites)
	case gain.Holder == org.AllMembers:
		add(org.Target{Kind: org.OnWhole}, gain.Sites)
	case gain.isGranted:
		for _, site := range gain.Sites.All() {
			target := org.Target{Kind: gain.On, ID: site.Repository.ID}
			if gain.On == org.OnProtection {
				target.ID = site.Way
			}
			add(target, p.table.put(p.table.none(), site.key()).Outermost())
		}
	}
	return grants
}

// editsOf returns the edit of a team's place, or that of each person's own.
func (p *cohort) editsOf(place org.Place) (places []NewPlace) {
	if edit := p.edits[place]; edit != nil && place.Holder.Kind != org.User {
		return []NewPlace{{Edit: edit, People: p.people}}
	}
	for i, person := range p.people {
		// An earlier invitation to a team takes effect with the plan's invitation to the organization.
		own := cmp.Or(
			p.edits[org.Place{Target: place.Target, Holder: person.Key()}],
			p.edits[org.Place{Holder: person.Key()}],
		)
		if own != nil && place.Holder.Kind == org.User {
			places = append(places, NewPlace{Edit: own, People: p.people[i : i+1 : i+1]})
		}
	}
	return places
}
