package drift

import (
	"cmp"
	"slices"
	"strconv"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// ownerRole stands for ownership where a role's name is wanted: in an item, and in --ignore-user.
const ownerRole = "owner"

// The resources of integrations/github into which a person can be imported.
const (
	membershipType     = "github_membership"
	teamMembershipType = "github_team_membership"
)

// people finds the owners, and the people in teams with a role, whom no state has in that place. Where no state manages
// any, everybody would be found, so that is left out and recorded in c.leftOut.
func (c *comparison) people() []Item {
	c.leftOut = &LeftOut{Organization: c.target.Name, Teams: []string{}}
	items := c.unmanagedOwners()
	lists := map[int64][]terraform.Resource{}
	for _, r := range c.peopleResources {
		if team, exists := r.TeamMembers.Team.Find(c.live, org.Team); exists && r.Kind == terraform.TeamMemberList {
			lists[team.ID] = append(lists[team.ID], r)
		}
	}
	// To ignore a team's grant is to accept that the team has the role, and not whoever is added to the team.
	index := c.whole.AccessIndex()
	for _, team := range c.live.Teams() {
		roles := slices.DeleteFunc(index.OfTeam(team.ID), c.isIgnoredRole)
		if len(roles) == 0 {
			continue
		}
		if len(lists[team.ID]) == 0 || team.IsEnterpriseTeam() {
			c.leftOut.Teams = append(c.leftOut.Teams, c.secrets.Account(team))
			continue
		}
		items = append(items, c.unmanagedMembers(team, roles, lists[team.ID])...)
	}
	return items
}

func (c *comparison) unmanagedOwners() (items []Item) {
	memberships := map[string]terraform.Resource{}
	for _, r := range c.peopleResources {
		login := rbac.Fold(r.Login)
		// Of several resources for one person, any that makes them an owner is enough.
		if r.Kind == terraform.OrganizationMembership && !memberships[login].Owner {
			memberships[login] = r
		}
	}
	if len(memberships) == 0 {
		c.leftOut.Owners = true
		return nil
	}
	for _, user := range c.live.People() {
		membership, isManaged := memberships[rbac.Fold(user.Name)]
		if !c.live.IsOwner(user.ID) || membership.Owner || c.ignorePerson(ownerRole, ownerRole, user) {
			continue
		}
		item := c.personItem(UnmanagedOwner, user, []rbac.Item{rbac.Ownership})
		item.Role = ownerRole
		item.Address = membership.Address
		if !isManaged {
			item.Import = c.importOf(membershipType, c.target.Name+":"+item.Holder.Name, item.Holder.Name)
		}
		item.LastChange = c.lastPromotion(user)
		items = append(items, item)
	}
	return items
}

// unmanagedMembers judges the immediate members of a team that has or inherits the roles.
func (c *comparison) unmanagedMembers(team org.Account, roles org.Roles, lists []terraform.Resource) (items []Item) {
	type record struct {
		role    org.TeamRole
		address string
	}
	records := map[string]record{}
	var exclusiveList string
	for _, r := range lists {
		for _, member := range r.TeamMembers.Members {
			if login := rbac.Fold(member.Login); records[login].role != org.Maintainer {
				records[login] = record{role: member.Role, address: r.Address}
			}
		}
		if r.TeamMembers.Exclusive {
			exclusiveList = r.Address
		}
	}
	for _, user := range c.live.DirectMembers(team.ID) {
		recorded, isListed := records[rbac.Fold(user.Name)]
		// GitHub shows an owner as a maintainer of every team that they are in.
		maintains := c.live.TeamRole(team.ID, user.ID) == org.Maintainer && !c.live.IsOwner(user.ID)
		wasPromoted := maintains && recorded.role == org.Member
		if isListed && !wasPromoted {
			continue
		}
		counted := slices.DeleteFunc(slices.Clone(roles), func(role rbac.Role) bool {
			return c.ignorePerson(role.Name, c.secrets.Role(role), user)
		})
		if len(counted) == 0 {
			continue
		}
		item := c.memberItem(team, user, counted)
		if maintains {
			item.TeamRole = org.Maintainer
		}
		item.wasPromoted = wasPromoted
		item.Address = cmp.Or(recorded.address, exclusiveList)
		if item.Address == "" {
			id := strconv.FormatInt(team.ID, 10) + ":" + item.Holder.Name
			item.Import = c.importOf(teamMembershipType, id, item.Team, item.Holder.Name)
		}
		item.LastChange = c.lastTeamChange(team, user, wasPromoted)
		items = append(items, item)
	}
	return items
}

// memberItem rates a team's member by all that the team gives, whatever else they have: review does the same.
func (c *comparison) memberItem(team, user org.Account, roles org.Roles) Item {
	riskOf := func(role rbac.Role) rbac.Risk {
		return rbac.HighestRisk(rbac.Itemize(role.Kind, rbac.RoleAccessWithUnlisted(role)))
	}
	slices.SortStableFunc(roles, func(a, b rbac.Role) int { return cmp.Compare(riskOf(b), riskOf(a)) })
	item := c.personItem(UnmanagedMember, user, c.secrets.Items(rbac.Organization, roles.Access()))
	item.Team = c.secrets.Account(team)
	item.TeamRole = org.Member
	for _, role := range roles {
		item.Roles = append(item.Roles, c.secrets.Role(role))
	}
	item.Role = item.Roles[0]
	return item
}

func (c *comparison) personItem(kind Kind, user org.Account, gains []rbac.Item) Item {
	return Item{
		Kind:         kind,
		Organization: c.target.Name,
		Risk:         rbac.HighestRisk(gains),
		RoleKind:     rbac.Organization,
		Holder:       &Holder{Kind: org.User, Name: c.secrets.Account(user)},
		Gains:        gains,
		Losses:       []rbac.Item{},
		Attributes:   []string{},
		People:       new(1),
		logWasRead:   c.log != nil,
	}
}
