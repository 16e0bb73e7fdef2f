package compare

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// bypass is a way past a protection that is open to an actor.
type bypass struct {
	site  siteKey
	mode  string
	actor org.Account
	// isImplied is as in Power.
	isImplied bool
}

// asRoleActor returns the bypasses that come with a power on some repositories, because a ruleset lists its role.
func (s *Side) asRoleActor(power Power, repositories []int64) []Power {
	var bypasses []bypass
	for _, id := range repositories {
		for _, actor := range s.table.roleActors[id] {
			level, site := rbac.BaseRole(actor.Name), s.ways(actor.way)
			hasRole := power.Role.Kind == rbac.Repository && power.Role.ID == actor.ID
			hasLevel := level.Known() && power.Access.HasLevel(level)
			// A repository's admin can change its own rulesets anyway.
			ownsRuleset := !site.isWhole && power.Access.HasLevel(rbac.Admin)
			if !power.Sites.IsEverywhere() {
				site = siteKey{repository: id, way: actor.way}
			}
			if hasRole || hasLevel || ownsRuleset {
				b := bypass{site: site, mode: actor.mode, actor: actor.Account, isImplied: ownsRuleset}
				bypasses = append(bypasses, b)
			}
		}
	}
	return s.pastProtections(power, bypasses)
}

// pastProtections returns a power for each actor and mode among some bypasses.
func (s *Side) pastProtections(like Power, bypasses []bypass) (powers []Power) {
	order := func(a, b bypass) int { return cmp.Or(a.actor.Compare(b.actor), cmp.Compare(a.mode, b.mode)) }
	slices.SortFunc(bypasses, order)
	allButSite := func(b bypass) bypass { b.site = siteKey{}; return b }
	for _, alike := range group.By(bypasses, allButSite) {
		power := like
		power.IsImplied = alike[0].isImplied
		power.Kind, power.Name, power.Actor = FromBypass, alike[0].mode, alike[0].actor
		// A mode that is left out or unknown is the widest.
		mode := cmp.Or(power.Name, "exempt")
		power.Access = s.of(s.Extent(org.Place{Target: org.Target{Kind: org.OnProtection}}, mode))
		power.Sites = s.table.none()
		for _, b := range slices.Compact(alike) {
			s.table.put(power.Sites, b.site)
		}
		powers = append(powers, power)
	}
	return powers
}
