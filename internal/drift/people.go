package drift

import (
	"cmp"
	"slices"
	"strconv"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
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
	managed := map[int64]bool{}
	for _, place := range c.record.Places {
		if place.Target.Kind == org.OnTeam && place.Holder.Kind == org.User {
			managed[place.Target.ID] = true
		}
	}
	for list := range c.record.Governors {
		if list.Target.Kind == org.OnTeam {
			managed[list.Target.ID] = true
		}
	}
	// To ignore a team's grant is to accept that the team has the role, and not whoever is added to the team.
	index := c.whole.AccessIndex()
	for _, team := range c.live.Teams() {
		roles := slices.DeleteFunc(index.OfTeam(team.ID), c.isIgnoredRole)
		if len(roles) == 0 {
			continue
		}
		if !managed[team.ID] || team.IsEnterpriseTeam() {
			c.leftOut.Teams = append(c.leftOut.Teams, c.secrets.Account(c.whole, team))
			continue
		}
		items = append(items, c.unmanagedMembers(team, roles)...)
	}
	return items
}

func (c *comparison) unmanagedOwners() (items []Item) {
	isMembership := func(p org.Place) bool { return p.Target.Kind == org.OnWhole && p.Holder.Kind == org.User }
	if !slices.ContainsFunc(c.record.Places, isMembership) {
		c.leftOut.Owners = true
		return nil
	}
	for _, user := range c.live.People() {
		membership, isManaged := c.record.Managers[org.Place{Holder: user.Key()}]
		isRecorded := isManaged && membership.Grant.Role.Name == org.Owner
		if !c.live.IsOwner(user.ID) || isRecorded || c.ignorePerson(ownerRole, ownerRole, user) {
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
func (c *comparison) unmanagedMembers(team org.Account, roles org.Roles) (items []Item) {
	target := org.Target{Kind: org.OnTeam, ID: team.ID}
	exclusiveList := c.record.Governors[record.List{Target: target, Kind: org.User}].Address
	for _, user := range c.live.DirectMembers(team.ID) {
		recorded, isListed := c.record.Managers[org.Place{Target: target, Holder: user.Key()}]
		// GitHub shows an owner as a maintainer of every team that they are in.
		maintains := c.live.TeamRole(team.ID, user.ID) == org.Maintainer && !c.live.IsOwner(user.ID)
		wasPromoted := maintains && isListed && recorded.Grant.Role.Name == string(org.Member)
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
		item.Address = cmp.Or(recorded.Address, exclusiveList)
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
	item := c.personItem(UnmanagedMember, user, c.secrets.Items(rbac.Itemize(rbac.Organization, roles.Access())))
	item.Team = c.secrets.Account(c.whole, team)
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
		Holder:       &Holder{Kind: org.User, Name: c.secrets.Account(c.whole, user)},
		Gains:        gains,
		Losses:       []rbac.Item{},
		Attributes:   []string{},
		People:       new(1),
		logWasRead:   c.log != nil,
	}
}
