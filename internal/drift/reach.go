package drift

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// reach counts the people whom an item is about. It returns nil where that cannot be known: for a role that is gone,
// for a repository role, whose holders are not searched for, and for a team whose members GitHub withholds.
// It counts in the whole organization, since an ignored grant still gives its role.
func (c *comparison) reach(about subject) *int {
	if about.holder != nil {
		return countUsers(c.whole, *about.holder)
	}
	_, exists := c.whole.Role(org.KeyOf(about.role))
	if !exists || about.role.Kind == rbac.Repository {
		return nil
	}
	if c.holderCounts == nil {
		c.holderCounts = countHolders(c.whole)
	}
	return new(c.holderCounts[about.role.ID])
}

func countUsers(o *org.Organization, holder org.Account) *int {
	people, complete := o.UsersOf(holder.Key())
	if !complete {
		return nil
	}
	return new(len(people))
}

// countHolders returns how many people have each organization role, in whatever way.
func countHolders(o *org.Organization) map[int64]int {
	counts := map[int64]int{}
	index := o.AccessIndex()
	for _, user := range o.People() {
		held := map[int64]bool{}
		for _, source := range index.OfUser(user.ID).Sources {
			if source.Kind == rbac.FromRole && !held[source.Role.ID] {
				held[source.Role.ID] = true
				counts[source.Role.ID]++
			}
		}
	}
	return counts
}

// maxTeamLists is how many teams' members are read one list at a time. For more, the team tree is cheaper.
const maxTeamLists = 20

// reachNeeds asks for the members of the teams whose grants differ from the states.
func reachNeeds(live *org.Organization, teams []int64) (parts []org.Part) {
	for _, team := range teams {
		parts = append(parts, org.MembersOf(team))
	}
	if len(live.Unread(parts)) > maxTeamLists && live.Knowledge(org.TeamTree) == org.Unread {
		return []org.Part{org.TeamTree}
	}
	return parts
}
