package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// held is a power, and the teams through which it reaches somebody.
type held struct {
	Power
	way []org.Account
}

// holdings is all that somebody has on one side.
type holdings struct {
	isOwner bool
	// everywhere is the sum of wide, which are the powers across the organization.
	everywhere    *rbac.Access
	wide, onSites []held
}

func (s *Side) holdingsOf(user org.Account) holdings {
	h := holdings{everywhere: s.nothing}
	add := func(powers []Power, way []org.Account) {
		for _, power := range powers {
			if power.Sites.IsEverywhere() {
				h.wide = append(h.wide, held{Power: power, way: way})
				h.everywhere = s.plus(h.everywhere, power.Access)
			} else {
				h.onSites = append(h.onSites, held{Power: power, way: way})
			}
		}
	}
	access := s.index.OfUser(user.ID)
	h.isOwner = access.Owner
	for _, source := range access.Sources {
		holder := cmp.Or(source.HoldingTeam(), user)
		if source.Kind == rbac.FromBasePermission {
			holder = org.AllMembers
		}
		add(s.everywhere(holder, source), source.Path)
	}
	for _, lineage := range s.index.Lineages(user.ID) {
		for i, team := range lineage {
			add(s.onSites(team), lineage[:i+1])
		}
	}
	add(s.onSites(user), nil)
	return h
}

// appendLikeness appends a text that is the same for people who have the same on this side, in the same ways.
func (s *Side) appendLikeness(text []byte, user org.Account) []byte {
	number := func(n int64) { text = strconv.AppendInt(append(text, ' '), n, 36) }
	for _, source := range s.index.OfUser(user.ID).Sources {
		text = append(text, source.Kind...)
		number(source.Role.ID)
		for _, team := range source.Path {
			text = append(append(text, ' '), team.Name...)
		}
	}
	text = append(text, ';')
	for _, team := range s.index.TeamsOfUser(user.ID) {
		number(team)
	}
	if len(s.onSites(user)) > 0 || len(s.roles[user.Key()]) > 0 {
		text = append(text, ';')
		number(user.ID)
	}
	return append(strconv.AppendBool(text, s.IsMember(user.ID)), '\n')
}

// cohorts sorts everybody into groups whose access is the same on every side, by their first login.
func (c *comparison) cohorts() [][]org.Account {
	if len(c.Edits)+len(c.Roles)+len(c.Teams)+len(c.Repositories) == 0 {
		return nil
	}
	d := c.Difference
	sides := slices.Compact([]*Side{d.After, d.Before, d.Lasting})
	var cohorts [][]org.Account
	positions := map[string]int{}
	var text []byte
	for user := range c.After.Users() {
		text = text[:0]
		for _, side := range sides {
			text = side.appendLikeness(text, user)
		}
		position, seen := positions[string(text)]
		if !seen {
			position = len(cohorts)
			positions[string(text)] = position
			cohorts = append(cohorts, nil)
		}
		people := append(cohorts[position], user)
		if last := len(people) - 1; user.Name < people[0].Name {
			people[0], people[last] = people[last], people[0]
		}
		cohorts[position] = people
	}
	slices.SortFunc(cohorts, func(a, b []org.Account) int { return cmp.Compare(a[0].Name, b[0].Name) })
	return cohorts
}

// stretch is the whole organization, or some sites on which a cohort has the same powers.
type stretch struct {
	sites                  Sites
	before, lasting, after []held
}

// cohort compares the access of some people who have the same.
type cohort struct {
	*comparison
	people                 []org.Account
	before, lasting, after holdings
	// found holds the gains so far, without their people.
	found []tracedGain
}

func (c *comparison) compare(people []org.Account) {
	d := &c.Difference
	p := &cohort{comparison: c, people: people}
	p.before, p.after = d.Before.holdingsOf(people[0]), d.After.holdingsOf(people[0])
	p.lasting = p.before
	if d.Lasting != d.Before {
		p.lasting = d.Lasting.holdingsOf(people[0])
	}
	stretches := p.changedSites()
	if len(stretches) > 0 || p.before.everywhere != p.after.everywhere {
		d.Concerned = append(d.Concerned, people...)
	}
	wide := stretch{before: p.before.wide, lasting: p.lasting.wide, after: p.after.wide}
	changes := map[changeKey]Change{}
	var order []changeKey
	for _, s := range append([]stretch{wide}, stretches...) {
		net := p.net(p.before, s.before, s)
		p.findGains(s, net, p.net(p.lasting, s.lasting, s))
		if !s.sites.IsEverywhere() && !s.sites.Meets(c.repositories) {
			continue
		}
		p.findKept(s, net)
		if net.Gains.Empty() && net.Losses.Empty() {
			continue
		}
		key := changeKey{
			before: net.Before.Base, after: net.After.Base, gains: net.Gains, losses: net.Losses,
			isEverywhere: s.sites.IsEverywhere(),
		}
		if _, seen := changes[key]; !seen {
			order = append(order, key)
		}
		changes[key] = Change{Sites: changes[key].Sites.Plus(s.sites), Net: net}
	}
	for _, key := range order {
		p.addChange(key, changes[key])
	}
	p.addGains()
}

// changeKey is what makes the changes of two people the same one.
type changeKey struct {
	before, after rbac.BaseRole
	gains, losses *rbac.Access
	isEverywhere  bool
	sites         string
}

func (p *cohort) addChange(key changeKey, change Change) {
	d := &p.Difference
	key.sites = change.Sites.Key()
	i, seen := p.changeAt[key]
	if !seen {
		i = len(d.Changes)
		p.changeAt[key] = i
		d.Changes = append(d.Changes, change)
	}
	d.Changes[i].People = append(d.Changes[i].People, p.people...)
}

// changedSites returns those on which other powers reach the people afterwards.
func (p *cohort) changedSites() (stretches []stretch) {
	changed := p.table.none()
	addUnmatched := func(some, others []held) {
		for _, h := range some {
			sites := h.Sites
			for _, other := range others {
				if other.Holder.Key() == h.Holder.Key() && other.Access == h.Access {
					_, sites = sites.Split(other.Sites)
				}
			}
			changed.bits.InPlaceUnion(sites.bits)
		}
	}
	addUnmatched(p.before.onSites, p.after.onSites)
	addUnmatched(p.after.onSites, p.lasting.onSites)
	addUnmatched(p.after.onSites, p.before.onSites)
	if changed.IsEmpty() {
		return nil
	}
	dividers := []Power{{Sites: p.repositories}, {Sites: p.archived}}
	for _, h := range slices.Concat(p.before.onSites, p.lasting.onSites, p.after.onSites) {
		dividers = append(dividers, h.Power)
		if granted, has := p.granted[h.Holder.Key()]; has {
			dividers = append(dividers, Power{Sites: granted})
		}
	}
	for _, sites := range partition(changed, dividers) {
		on := func(all []held) []held {
			return slices.DeleteFunc(slices.Clone(all), func(h held) bool { return !h.Sites.Meets(sites) })
		}
		stretches = append(stretches, stretch{
			sites: sites, before: on(p.before.onSites), lasting: on(p.lasting.onSites), after: on(p.after.onSites),
		})
	}
	return stretches
}

// net compares what the people have on a stretch afterwards with one of the earlier sides, which has earlier there.
func (p *cohort) net(from holdings, earlier []held, s stretch) Net {
	net := Net{Before: from.everywhere, After: p.after.everywhere, Gains: p.nothing, Losses: p.nothing}
	if s.sites.IsEverywhere() {
		// An owner has everything, so also whatever the other side has that the catalog cannot name.
		both := p.plus(net.Before, net.After)
		if from.isOwner {
			net.Before = both
		}
		if p.after.isOwner {
			net.After = both
		}
		net.Gains, net.Losses = p.beyond(net.After, net.Before), p.beyond(net.Before, net.After)
		return net
	}
	for _, h := range earlier {
		net.Before = p.plus(net.Before, h.Access)
	}
	for _, h := range s.after {
		net.After = p.plus(net.After, h.Access)
	}
	if from.isOwner || p.after.isOwner {
		return net
	}
	net.Gains = p.beyond(net.After, p.plus(net.Before, p.after.everywhere))
	if !s.sites.Meets(p.archived) {
		net.Losses = p.beyond(net.Before, p.plus(net.After, from.everywhere))
	}
	return net
}

func (p *cohort) findKept(s stretch, net Net) {
	for i, gone := range s.before {
		isSameGrant := func(other held) bool {
			return other.Holder.Key() == gone.Holder.Key() && (!s.sites.IsEverywhere() || other.Name == gone.Name)
		}
		isGrant := gone.On != org.OnWhole && gone.Holder.ID != 0 && !gone.Access.Empty()
		if !isGrant || slices.ContainsFunc(s.before[:i], isSameGrant) || slices.ContainsFunc(s.after, isSameGrant) ||
			!p.beyond(gone.Access, net.After).Empty() {
			continue
		}
		kept := Kept{Power: gone.Power, Through: p.sourcesOf(gone.Access, s)}
		kept.Sites = s.sites
		// An entry of a team's list may only repeat a grant above it, which the people still have through another team.
		if !s.sites.IsEverywhere() {
			listed, _ := p.Before.RepositoryGrant(s.sites.First().Repository.ID, gone.Holder.Key())
			if listed.Origin == org.OwnOrInherited &&
				slices.ContainsFunc(s.after, func(h held) bool { return h.Name == gone.Name }) {
				continue
			}
		}
		p.addKept(kept)
	}
}

func (p *cohort) addKept(kept Kept) {
	d := &p.Difference
	key := fmt.Sprint(kept.Holder, kept.Name, kept.Sites.Key())
	for _, way := range kept.Through {
		key += fmt.Sprint(" ", way.Kind, " ", way.Name, " ")
		if way.Holder.Kind == org.Team {
			key += way.Holder.Name
		}
	}
	i, seen := p.keptAt[key]
	if !seen {
		i = len(d.Kept)
		p.keptAt[key] = i
		d.Kept = append(d.Kept, kept)
	}
	d.Kept[i].People = append(d.Kept[i].People, p.people...)
}

// sourcesOf returns the powers by which the people have some access on a stretch afterwards.
func (p *cohort) sourcesOf(access *rbac.Access, s stretch) []Power {
	// Ownership comes first, and gives everything.
	if p.after.isOwner {
		return []Power{p.after.wide[0].Power}
	}
	all := p.after.wide
	if !s.sites.IsEverywhere() {
		all = slices.Concat(all, s.after)
	}
	var whole, partial []Power
	for _, h := range all {
		if rest := p.beyond(access, h.Access); rest.Empty() {
			whole = append(whole, h.Power)
		} else if rest != access {
			partial = append(partial, h.Power)
		}
	}
	if len(whole) > 0 {
		return whole
	}
	return partial
}
