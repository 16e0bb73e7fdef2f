package compare

import (
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// findKept finds the grants that stop reaching the people on a stretch, and take nothing away.
func (p *cohort) findKept(s stretch, net Net) {
	for i, gone := range s.before {
		// A holder has one grant on a repository, and can have many across the organization.
		isSameGrant := func(other held) bool {
			isSameRole := other.Kind == gone.Kind && other.Role.ID == gone.Role.ID
			return other.Holder.Key() == gone.Holder.Key() && (!s.sites.IsEverywhere() || isSameRole)
		}
		isGrant := gone.On != org.OnWhole && gone.Holder.ID != 0 && !gone.Access.Empty()
		isGone := !slices.ContainsFunc(s.after, isSameGrant)
		isFirstWay := !slices.ContainsFunc(s.before[:i], isSameGrant)
		takesNothing := p.beyond(gone.Access, net.After).Empty()
		if isGrant && isGone && isFirstWay && takesNothing && !p.mayBeRepeated(gone, s) {
			kept := Kept{Power: gone.Power, Through: p.sourcesOf(gone.Access, s)}
			kept.Sites = s.sites
			p.addKept(kept)
		}
	}
}

// mayBeRepeated reports whether a grant is an entry of a team's list that may only repeat a grant above it, which the
// people still have through another team.
func (p *cohort) mayBeRepeated(gone held, s stretch) bool {
	if s.sites.IsEverywhere() {
		return false
	}
	listed, _ := p.Before.RepositoryGrant(s.sites.First().Repository.ID, gone.Holder.Key())
	hasSameRole := func(h held) bool { return h.Name == gone.Name }
	return listed.Origin == org.OwnOrInherited && slices.ContainsFunc(s.after, hasSameRole)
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
