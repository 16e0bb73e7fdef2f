package drift

import (
	"cmp"
	"slices"
	"strconv"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/export"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

// comparison holds one organization as the states record it, and as it is.
type comparison struct {
	target input.Org
	// resources are sorted by address, so that the order of the files does not matter.
	resources      []input.Resource
	recorded, live *org.Organization
	secrets        *input.Secrets
	labels         export.Labeller
}

func compare(target Target, all []input.Resource, secrets *input.Secrets, ignoredNames []string) []Item {
	c := comparison{target: target.Org, recorded: org.New(target.Name), live: target.Live.Copy(), secrets: secrets, labels: export.Labeller{}}
	c.resources = slices.DeleteFunc(slices.Clone(all), func(r input.Resource) bool { return !r.Org.Is(target.Org) })
	slices.SortStableFunc(c.resources, func(a, b input.Resource) int { return cmp.Compare(a.Address, b.Address) })
	c.ignore(ignoredNames)
	for _, r := range c.resources {
		if r.Defines() {
			c.recorded.PutRole(r.Role)
		}
		for _, g := range r.Grants() {
			c.recorded.Give(g)
		}
	}
	return slices.Concat(c.changed(), c.unmanaged(org.Compare(c.recorded, c.live)))
}

func (c *comparison) liveRoles() org.Roles {
	return slices.Concat(c.live.Roles(access.Organization), c.live.Roles(access.Repository))
}

// ignore drops from both sides the roles that have one of the names, now or in a state.
func (c *comparison) ignore(names []string) {
	named := c.liveRoles()
	for _, r := range c.resources {
		named = append(named, r.Role)
	}
	for _, role := range named {
		if slices.ContainsFunc(names, func(name string) bool { return access.SameName(name, role.Name) }) {
			c.live.DeleteRole(org.KeyOf(role))
			c.resources = slices.DeleteFunc(c.resources, func(r input.Resource) bool { return org.KeyOf(r.Role) == org.KeyOf(role) })
		}
	}
}

// changed finds what a resource records and the organization does not have.
func (c *comparison) changed() (items []Item) {
	for _, r := range c.resources {
		role, exists := c.live.Role(org.KeyOf(r.Role))
		switch {
		case r.Defines() && !exists:
			items = append(items, c.item(Item{Kind: MissingRole, Address: r.Address}, r.Role, nil, access.Access{}, access.Reach(r.Role)))
		case r.Defines() && !r.Role.Matches(role):
			items = append(items, c.changedRole(r, role))
		}
		for _, holder := range r.Holders {
			if !c.live.Has(holder.GrantOf(r.Role.ID)) {
				items = append(items, c.item(Item{Kind: MissingGrant, Address: r.Address}, r.Role, &holder, access.Access{}, access.Reach(role)))
			}
		}
	}
	return items
}

func (c *comparison) changedRole(r input.Resource, live access.Role) Item {
	item := Item{Kind: ChangedRole, Address: r.Address, Attributes: r.Role.Differences(live)}
	if slices.Contains(item.Attributes, "name") {
		item.LiveName = new(c.secrets.Role(live))
	}
	recorded, actual := access.Reach(r.Role), access.Reach(live)
	return c.item(item, r.Role, nil, actual.Beyond(recorded), recorded.Beyond(actual))
}

// unmanaged finds what the organization has and no resource records, role by role.
func (c *comparison) unmanaged(d org.Difference) (items []Item) {
	for _, role := range c.liveRoles() {
		if _, recorded := c.recorded.Role(org.KeyOf(role)); role.Origin == access.Custom && !recorded {
			resourceType, id := export.RoleImport(role)
			item := Item{Kind: UnmanagedRole, Import: c.importOf(resourceType, id, c.secrets.Role(role))}
			items = append(items, c.item(item, role, nil, access.Reach(role), access.Access{}))
		}
		for _, g := range d.Given {
			if g.RoleID == role.ID && role.Kind == access.Organization {
				holder, _ := c.live.Account(g.Holder())
				items = append(items, c.item(c.unmanagedGrant(role, holder), role, &holder, access.Reach(role), access.Access{}))
			}
		}
	}
	return items
}

func (c *comparison) unmanagedGrant(role access.Role, holder org.Account) Item {
	for _, r := range c.resources {
		if r.Role.ID == role.ID && slices.Contains(r.Governs, holder.Kind) {
			return Item{Kind: UnlistedGrant, Address: r.Address}
		}
	}
	if c.secrets.Account(holder) == input.Hidden {
		holder.Name = strconv.FormatInt(holder.ID, 10)
	}
	resourceType, id := export.GrantImport(role, holder)
	return Item{Kind: UnmanagedGrant, Import: c.importOf(resourceType, id, c.secrets.Role(role), holder.Name)}
}

func (c *comparison) importOf(resourceType, id string, names ...string) *Import {
	return &Import{Type: resourceType, Label: c.labels.Address(resourceType, names...).Label, ID: id}
}

// item completes an item with what it is about, hiding what is sensitive.
func (c *comparison) item(item Item, role access.Role, holder *org.Account, gains, losses access.Access) Item {
	item.Organization, item.RoleKind, item.Role = c.target.Name, role.Kind, c.secrets.Role(role)
	item.Gains, item.Losses = c.secrets.Items(role.Kind, gains), c.secrets.Items(role.Kind, losses)
	item.Risk, item.Attributes = access.HighestRisk(item.Gains), append([]string{}, item.Attributes...)
	if holder != nil {
		item.Holder = &Holder{holder.Kind, c.secrets.Account(*holder)}
	}
	return item
}
