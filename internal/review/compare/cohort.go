package compare

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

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
	dividers := []Sites{p.repositories, p.archived}
	for _, h := range slices.Concat(p.before.onSites, p.lasting.onSites, p.after.onSites) {
		dividers = append(dividers, h.Sites)
		if granted, has := p.granted[h.Holder.Key()]; has {
			dividers = append(dividers, granted)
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
