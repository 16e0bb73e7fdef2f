package drift

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// power is some of the access that a difference gives or takes.
type power struct {
	items []rbac.Item
	// role is set for an organization role, and level with repositories for grants on those.
	role         rbac.Role
	level        string
	repositories []org.Repository
	// way runs from a team that somebody is in up to the one that holds the power.
	way []int64
}

var unseenTeam = rbac.Item{
	ID: accept.UnknownPrefix + "repositories", Label: "The team's other repositories", Risk: rbac.High,
	Reason: "the credentials cannot see them all, and it may have admin on any",
}

// powersOf returns what only GitHub has by a difference, and what only the states have.
func (c *comparison) powersOf(d difference) (gains, losses []power, counts bool) {
	var was, is rbac.Access
	var p power
	var remarks []rbac.Item
	scope := rbac.Organization
	switch {
	case d.definition != nil:
		live, _ := c.Live.Role(org.KeyOf(*d.definition))
		recorded, _ := c.record.Role(org.KeyOf(*d.definition))
		scope, was, is = d.definition.Kind, rbac.RoleAccessWithUnlisted(recorded), rbac.RoleAccessWithUnlisted(live)
	case d.Target.Kind == org.OnTeam:
		return c.powersOfSeat(d)
	case d.Target.Kind == org.OnRole && d.is == "":
		// An assignment's state does not say what the holder had, so that is the role as a state defines it.
		role := c.roleAt(d.Place)
		if defined, isDefined := c.record.Role(org.KeyOf(role)); isDefined {
			role = defined
		}
		was = rbac.RoleAccessWithUnlisted(role)
	case d.Target.Kind == org.OnRole:
		is = rbac.RoleAccessWithUnlisted(c.roleAt(d.Place))
		remarks = report.When(d.Holder.Kind == org.User, rbac.DirectGrant)
	case d.Target.Kind == org.OnOneRepository:
		custom, err := c.Live.Roles(rbac.Repository).One(cmp.Or(d.is, d.was))
		if err == nil && !c.comparesRole(custom) {
			return nil, nil, false
		}
		scope, was, is = rbac.Repository, c.Live.Extent(d.Place, d.was), c.Live.Extent(d.Place, d.is)
		p.repositories = []org.Repository{c.repository(d.Place)}
		remarks = report.When(
			c.isOutsider(d) && is.HasLevel(rbac.Write) && !is.Beyond(was).Empty(),
			accept.OutsiderReason,
		)
	case d.Place == basePlace:
		was, is = c.Live.Extent(d.Place, d.was), c.Live.Extent(d.Place, d.is)
	case d.is == org.Owner || d.was == org.Owner:
		p.items, counts = []rbac.Item{rbac.Ownership}, !c.ignoresGrant(ownership, d.Place)
		return report.When(d.is == org.Owner, p), report.When(d.was == org.Owner, p), counts
	}
	gained, lost := p, p
	gained.items, lost.items = append(p.itemize(scope, is.Beyond(was)), remarks...), p.itemize(scope, was.Beyond(is))
	return report.When(len(gained.items) > 0, gained), report.When(len(lost.items) > 0, lost), true
}

func (p power) itemize(scope rbac.Scope, access rbac.Access) []rbac.Item {
	if p.repositories != nil {
		return rbac.ItemizeOnRepository(access)
	}
	return rbac.Itemize(scope, access)
}

func (c *comparison) isOutsider(d difference) bool {
	return d.Target.Kind == org.OnOneRepository && d.Holder.Kind == org.User && !c.Live.IsMember(d.Holder.ID)
}

// powersOfSeat rates a place in a team by all that the team has and inherits, whatever else the holder has.
func (c *comparison) powersOfSeat(d difference) (gains, losses []power, counts bool) {
	var powers []power
	lineage := c.Live.Lineage(d.Target.ID)
	roles := c.index.OfTeam(d.Target.ID)
	for _, role := range roles {
		holds := func(team int64) bool { return c.Live.Has(c.named.Team(team).GrantOf(role.ID)) }
		// To ignore a team's grant is to accept that the team has the role, and not whoever is added to the team.
		if c.comparesRole(role) && (d.Holder.Kind == org.Team || !c.ignoresGrant(role, d.Place)) {
			items := rbac.Itemize(role.Kind, rbac.RoleAccessWithUnlisted(role))
			powers = append(powers, power{items: items, role: role, way: lineage[:slices.IndexFunc(lineage, holds)+1]})
		}
	}
	for i, team := range lineage {
		for _, h := range c.index.HoldingsOf(org.TeamKey(team)) {
			p := power{level: h.Gives.Name, repositories: h.Repositories, way: lineage[:i+1]}
			p.items = p.itemize(rbac.Repository, h.Gives.AtMost())
			powers = append(powers, p)
		}
	}
	slices.SortStableFunc(powers, func(a, b power) int {
		return cmp.Compare(rbac.HighestRisk(b.items), rbac.HighestRisk(a.items))
	})
	counts = len(roles) == 0 || len(powers) > 0
	switch maintaining := (power{items: []rbac.Item{accept.MaintainerReason}}); {
	case d.is == "":
		return nil, powers, counts
	case d.was == string(org.Maintainer):
		return nil, []power{maintaining}, counts
	case d.is == string(org.Maintainer):
		powers = append(powers, maintaining)
	}
	if !c.Live.SeesRepositoriesOf(d.Target.ID) {
		return append(powers, power{items: []rbac.Item{unseenTeam}, way: lineage}), nil, true
	}
	// A place that gives nothing today is still one that a block can cover, so it is no nil list.
	return append(powers, power{}), nil, counts
}

// claimsOf returns what accept blocks must cover of a difference: its gains or, without any, a loss.
func (c *comparison) claimsOf(d difference, gains, losses []power, people []org.Account, areAll bool) []accept.Claim {
	common := accept.Claim{Organization: c.Name, AnyMember: !areAll}
	common.People = group.Map(people, func(user org.Account) accept.Person {
		return accept.Person{Name: named(user.Name), IsOutsider: c.isOutsider(d)}
	})
	common.Marks = report.When(d.is == string(org.Maintainer) && d.Target.Kind == org.OnTeam, accept.Maintainer)
	if d.definition != nil {
		common.Role = accept.Name{Text: cmp.Or(d.is, d.was), Former: d.was}
	}
	if gains == nil && (losses != nil || d.is == "") {
		on := report.When(d.Target.Kind == org.OnOneRepository, c.repository(d.Place))
		gains = []power{{items: []rbac.Item{{ID: accept.Loss, Risk: rbac.Low}}, repositories: on}}
	}
	return group.Map(gains, func(p power) accept.Claim { return c.claimOf(d, common, p) })
}

func (c *comparison) claimOf(d difference, claim accept.Claim, p power) accept.Claim {
	items := group.Where(p.items, func(item rbac.Item) bool { return item != accept.MaintainerReason })
	isRepositoryRole := d.definition != nil && d.definition.Kind == rbac.Repository
	claim.Everywhere = p.repositories == nil && len(items) > 0 && !isRepositoryRole
	if len(items) == 0 {
		items = []rbac.Item{{ID: rbac.BaseItem(rbac.None), Risk: rbac.Low}}
	}
	for _, item := range items {
		claim.Items = append(claim.Items, accept.Item{Name: named(item.ID), Risk: item.Risk})
	}
	claim.Repositories = group.Map(p.repositories, func(r org.Repository) accept.Name { return named(r.Name) })
	if p.way == nil && d.Target.Kind == org.OnTeam {
		p.way = c.Live.Lineage(d.Target.ID)
	}
	teams := append(report.When(d.Holder.Kind == org.Team, d.Holder.ID), p.way...)
	claim.Teams = group.Map(teams, func(id int64) accept.Name { return named(c.named.Team(id).Name) })
	return claim
}

func named(text string) accept.Name { return accept.Name{Text: text} }
