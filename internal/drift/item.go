package drift

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/export"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
)

// maxLogins is the most people that an item names. A team of thousands can have thousands of grants.
const maxLogins = 100

// itemOf describes a difference. It does not count if the options ignore all that it gives.
func (c *comparison) itemOf(d difference) (_ Item, counts bool) {
	item := Item{Organization: c.Name, RoleKind: rbac.Organization, Attributes: []string{}, difference: d, in: c}
	gains, losses, counts := c.powersOf(d)
	if !counts {
		return item, false
	}
	if d.definition != nil {
		c.describeDefinition(&item)
	} else {
		c.describePlace(&item, slices.Concat(gains, losses))
	}
	people, areAll := c.peopleOf(d)
	if areAll {
		item.People = new(len(people))
	}
	if areAll && len(people) <= maxLogins {
		item.Logins = slices.Sorted(slices.Values(group.Map(people, c.show)))
	}
	verdict := c.Accepted.Judge(c.claimsOf(d, gains, losses, people, areAll), c.FailOn, true)
	if verdict.Accepted {
		item.AcceptedBy = verdict.By
	}
	if len(verdict.Escalations) > 0 && gains != nil {
		gains = append(gains, power{items: []rbac.Item{accept.EscalatedReason}})
	}
	item.Gains, item.Losses = c.showItems(gains), c.showItems(losses)
	item.Risk = rbac.HighestRisk(item.Gains)
	return item, true
}

// pick returns the one of three that fits: for what only GitHub has, what both have, and what only the states have.
func pick[T any](d difference, added, changed, removed T) T {
	switch {
	case d.was == "":
		return added
	case d.is == "":
		return removed
	}
	return changed
}

func (c *comparison) describeDefinition(item *Item) {
	role := *item.difference.definition
	item.Kind = pick(item.difference, UnmanagedRole, ChangedRole, MissingRole)
	item.RoleKind, item.Role = role.Kind, c.Secrets.Role(role)
	item.Address = c.record.Definers[org.KeyOf(role)].Address
	switch live, _ := c.Live.Role(org.KeyOf(role)); item.Kind {
	case UnmanagedRole:
		resourceType, id := export.RoleImport(role)
		item.Import = c.importOf(resourceType, id, item.Role)
	case ChangedRole:
		if item.Attributes = role.Differences(live); slices.Contains(item.Attributes, "name") {
			item.LiveName = new(c.Secrets.Role(live))
		}
	}
}

func (c *comparison) describePlace(item *Item, powers []power) {
	d := item.difference
	if d.Place != basePlace {
		item.Holder = &Holder{Kind: d.Holder.Kind, Name: c.show(c.holderOf(d.Place))}
	}
	// What no resource has, a list may own, and a team's parent is an argument of the team.
	item.Address = cmp.Or(c.record.Managers[d.Place].Address, c.record.Governors[record.ListOf(d.Place)].Address)
	if d.Target.Kind == org.OnTeam && d.Holder.Kind == org.Team {
		item.Address = c.defined[teamTarget(d.Holder.ID)].Address
	}
	isRaised := d.Target.Kind != org.OnOneRepository && c.exceeds(d.Place, d.is, d.was)
	switch {
	case d.Place == basePlace:
		item.Kind, item.Role, item.RecordedRole = ChangedBasePermission, c.showLevel(d.is), c.showLevel(d.was)
	case d.Target.Kind == org.OnWhole && d.is == org.Owner:
		item.Kind, item.Role, item.Invited = UnmanagedOwner, ownerRole, d.isInvitation
	case d.Target.Kind == org.OnWhole && d.was == org.Owner:
		item.Kind, item.Role = MissingOwner, ownerRole
	case d.Target.Kind == org.OnWhole:
		item.Kind, item.Role = MissingMember, d.was
	case d.Target.Kind == org.OnTeam && isRaised:
		item.Kind, item.TeamRole = UnmanagedMember, org.TeamRole(d.is)
		c.describeTeam(item, powers)
	case d.Target.Kind == org.OnTeam:
		item.Kind, item.TeamRole = MissingMember, org.TeamRole(d.was)
		c.describeTeam(item, powers)
	case d.Target.Kind == org.OnRole:
		item.Kind, item.Role = pick(d, UnmanagedGrant, "", MissingGrant), c.Secrets.Role(c.roleAt(d.Place))
		if isRaised && item.Address != "" {
			item.Kind = UnlistedGrant
		}
	default:
		item.Kind = pick(d, UnmanagedRepositoryGrant, ChangedRepositoryGrant, MissingRepositoryGrant)
		item.RoleKind, item.Role = rbac.Repository, c.showLevel(cmp.Or(d.is, d.was))
		item.RecordedRole = pick(d, "", c.showLevel(d.was), "")
		item.Repository = c.Secrets.Repository(c.Live, c.repository(d.Place))
	}
	if item.Address == "" {
		item.Import = c.importFor(*item)
	} else if d.is == "" && !d.isPending {
		item.Obstacle = c.obstacle(d)
	}
}

func (c *comparison) describeTeam(item *Item, powers []power) {
	item.Team = c.show(c.named.Team(item.difference.Target.ID))
	for _, p := range group.Where(powers, func(p power) bool { return p.role.ID != 0 }) {
		item.Roles = append(item.Roles, c.Secrets.Role(p.role))
		item.Role = item.Roles[0]
	}
	granted := group.Where(powers, func(p power) bool { return p.repositories != nil })
	for _, alike := range group.By(granted, func(p power) string { return p.level }) {
		on := slices.Concat(group.Map(alike, func(p power) []org.Repository { return p.repositories })...)
		grant := TeamGrant{Role: c.showLevel(alike[0].level), Repositories: c.showRepositories(on)}
		item.TeamGrants = append(item.TeamGrants, grant)
	}
}

// importFor returns the way to adopt a grant. Where an id will do, it uses that for a name that may not be shown.
func (c *comparison) importFor(item Item) *Import {
	d, name := item.difference, item.Holder.Name
	holder, id := c.holderOf(d.Place), strconv.FormatInt(d.Holder.ID, 10)
	switch isTeam := holder.Kind == org.Team; {
	case isEmail(holder):
		return nil
	case d.Target.Kind == org.OnWhole:
		return c.importOf("github_membership", c.Name+":"+name, name)
	case d.Target.Kind == org.OnTeam && isTeam:
		return c.importOf("github_team", id, name)
	case d.Target.Kind == org.OnTeam:
		return c.importOf("github_team_membership", fmt.Sprint(d.Target.ID, ":", name), item.Team, name)
	case d.Target.Kind == org.OnOneRepository && isTeam:
		return c.importOf("github_team_repository", id+":"+item.Repository, name, item.Repository)
	case d.Target.Kind == org.OnOneRepository:
		return c.importOf("github_repository_collaborator", item.Repository+":"+name, item.Repository, name)
	}
	if name != holder.Name {
		holder.Name = id
	}
	resourceType, grant := export.GrantImport(c.roleAt(d.Place), holder)
	return c.importOf(resourceType, grant, item.Role, holder.Name)
}

func (c *comparison) importOf(resourceType, id string, names ...string) *Import {
	return &Import{Type: resourceType, Label: c.labels.Address(resourceType, names...).Label, ID: id}
}

// obstacle says why no apply can restore a missing grant, and is empty if one can. A configuration refers to holders
// and roles by name, so a new one with the old name will do.
func (c *comparison) obstacle(d difference) Obstacle {
	holder, role := c.holderOf(d.Place), c.roleAt(d.Place)
	namesake, _ := c.Live.AccountNamed(holder.Kind, holder.Name)
	hasTeam := namesake.ID != 0 || c.isDefined(teamTarget(holder.ID))
	// Only an organization role needs a member. The other grants invite whoever is none.
	hasUser := d.Target.Kind != org.OnRole || c.Live.IsMember(namesake.ID) ||
		c.isRecorded(org.Place{Target: whole, Holder: d.Holder})
	_, roleIsDefined := c.record.Role(org.KeyOf(role))
	switch {
	case (holder.Kind == org.Team && !hasTeam) || (holder.Kind == org.User && !hasUser):
		return HolderGone
	case !c.exists(d.Target) && !c.isDefined(d.Target):
		return TargetGone
	case d.Target.Kind == org.OnRole && !roleIsDefined && len(c.Live.Roles(rbac.Organization).Named(role.Name)) == 0:
		return RoleGone
	}
	return ""
}

// peopleOf returns those whom a difference reaches, and whether they are known. They are not for what is gone, for a
// repository role, whose holders are not searched for, and for the base permission, which reaches every member.
func (c *comparison) peopleOf(d difference) (people []org.Account, areAll bool) {
	switch {
	case d.Holder.Kind == org.User:
		return []org.Account{c.holderOf(d.Place)}, true
	case d.Holder.Kind == org.Team:
		return c.Live.UsersOf(d.Holder)
	case d.definition == nil || d.is == "" || d.definition.Kind == rbac.Repository:
		return nil, false
	}
	if c.holders == nil {
		c.holders = map[int64][]org.Account{}
		for _, user := range c.Live.People() {
			for _, source := range c.index.OfUser(user.ID).Sources {
				c.holders[source.Role.ID] = append(c.holders[source.Role.ID], user)
			}
		}
	}
	return slices.Compact(slices.Clone(c.holders[d.definition.ID])), true
}

// isEmail reports whether an account stands for an invitation to an email address, which no login can be.
func isEmail(a org.Account) bool { return a.Kind == org.User && strings.Contains(a.Name, "@") }

func (c *comparison) show(a org.Account) string {
	if c.Secrets.Public && isEmail(a) {
		return terraform.Private
	}
	return c.Secrets.Account(c.Live, a)
}

func (c *comparison) showLevel(level string) string {
	return c.Secrets.Text(c.Secrets.Base(cmp.Or(rbac.BaseRole(level), rbac.None)))
}

// showRepositories sorts what is shown, so that the place of a hidden name gives nothing away.
func (c *comparison) showRepositories(repositories []org.Repository) []string {
	slices.SortFunc(repositories, org.Repository.Compare)
	show := func(r org.Repository) string { return c.Secrets.Repository(c.Live, r) }
	names := group.Map(slices.Compact(repositories), show)
	slices.Sort(names)
	return names
}

// showItems returns each item of some powers once, the riskiest first.
func (c *comparison) showItems(powers []power) []rbac.Item {
	items := slices.Concat(group.Map(powers, func(p power) []rbac.Item { return p.items })...)
	slices.SortStableFunc(items, func(a, b rbac.Item) int { return cmp.Compare(b.Risk, a.Risk) })
	alike := group.By(items, func(item rbac.Item) [2]string { return [2]string{item.ID, item.Label} })
	return c.Secrets.Items(group.Map(alike, func(same []rbac.Item) rbac.Item { return same[0] }))
}
