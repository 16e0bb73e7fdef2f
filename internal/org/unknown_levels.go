package org

import (
	"regexp"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// plainLevel matches a level's name that needs no escaping in any format.
var plainLevel = regexp.MustCompile(`^[a-z0-9]+(_[a-z0-9]+)*$`)

// UnknownLevelGaps returns a sentence for each level that is newer than this release and that somebody may have,
// through a role, the base permission or a grant on a repository. A report can print the sentences without escaping.
func (o *Organization) UnknownLevelGaps() []string {
	inUse := rbac.Builtin().BaseAccess(o.base)
	for _, role := range o.roles {
		if !role.Base.Known() && o.mayBeHeld(role) {
			inUse = inUse.Plus(rbac.Builtin().RoleAccess(role))
		}
	}
	if o.Knows(RolesOf(rbac.Repository)) {
		inUse = inUse.Plus(o.AccessIndex().grantedLevels())
	}
	var gaps []string
	for _, level := range inUse.UnknownLevels() {
		subject := "A level"
		if plainLevel.MatchString(string(level)) {
			subject = "The level " + string(level)
		}
		gaps = append(gaps, subject+" is newer than this release, so its holders may have more than is counted.")
	}
	return slices.Compact(gaps)
}

// grantedLevels adds up the grants on repositories that name a level which this release does not know.
func (x *AccessIndex) grantedLevels() (levels rbac.Access) {
	for _, grants := range x.grants().byRepository {
		for _, g := range grants {
			if g.role.Kind == rbac.FromRepositoryGrant && g.IsCustom() {
				levels = levels.Plus(g.role.Access)
			}
		}
	}
	return levels
}

// mayBeHeld reports whether a role has a holder, or its holders were not read.
func (o *Organization) mayBeHeld(role rbac.Role) bool {
	if role.Kind == rbac.Repository {
		return o.IsHeld(role.ID) || !o.Knows(AllCollaborators)
	}
	holdersKnown := o.Knows(HoldersOf(role.ID, Team)) && o.Knows(HoldersOf(role.ID, User))
	return len(o.DirectHolders(role)) > 0 || !holdersKnown
}
