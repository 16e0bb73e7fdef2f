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
	text = append(text, s.RoleAt(org.Place{Holder: user.Key()})...)
	for _, team := range s.index.TeamsOfUser(user.ID) {
		text = strconv.AppendInt(append(text, ' '), team, 36)
	}
	if len(s.onSites(user)) > 0 || len(s.roles[user.Key()]) > 0 {
		text = strconv.AppendInt(append(text, ';'), user.ID, 36)
	}
	if roles := s.heirs[user.ID]; roles != nil {
		text = fmt.Append(text, roles)
	}
	return append(text, '\n')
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
		cohorts[position] = append(cohorts[position], user)
	}
	for _, people := range cohorts {
		slices.SortFunc(people, org.Account.Compare)
	}
	slices.SortFunc(cohorts, func(a, b []org.Account) int { return cmp.Compare(a[0].Name, b[0].Name) })
	return cohorts
}
