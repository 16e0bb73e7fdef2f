package drift

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"terraform-provider-ghroles/internal/export"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
)

// comparison holds one organization as the states record it, and as it is.
type comparison struct {
	target terraform.Org
	// resources are sorted by address, so that the order of the files does not matter.
	resources      []roleResource
	record         *record.Record
	recorded, live *org.Organization
	secrets        *terraform.Secrets
	labels         export.Labeller
	log            *org.AuditLog
	ignored, notes []string
	ignoredGrants  []IgnoredGrant
	// matched has the ignore options that left something out.
	matched map[string]bool
	// whole is the live organization with what is ignored, and holderCounts how many people have each of its roles.
	whole        *org.Organization
	holderCounts map[int64]int
	// leftOut is nil unless people were compared.
	leftOut *LeftOut
}

// newComparison picks one organization's resources, drops what is to be ignored, and builds the organization that they
// record.
func newComparison(
	target Target,
	all []terraform.Resource,
	secrets *terraform.Secrets,
	ignore Ignore,
) (*comparison, error) {
	c := &comparison{
		target:        target.Org,
		recorded:      org.New(target.Name),
		live:          target.Live.Copy(),
		secrets:       secrets,
		labels:        export.Labeller{},
		log:           target.Log,
		whole:         target.Live,
		ignoredGrants: ignore.Grants,
		matched:       map[string]bool{},
	}
	c.record, c.resources, c.notes = recordOf(all, target)
	if err := c.ignore(ignore); err != nil {
		return nil, err
	}
	if c.live.Knowledge(org.RolesOf(rbac.Repository)) == org.Hidden {
		if slices.ContainsFunc(c.resources, func(r roleResource) bool { return r.Role.Kind == rbac.Repository }) {
			return nil, errors.New("the state has repository roles, and GitHub withholds their list. " +
				"Give the credentials the Custom repository roles permission")
		}
		c.notes = append(c.notes, org.HiddenRepositoryRoles)
	}
	if c.log != nil && c.log.Cut {
		c.notes = append(c.notes, "Only the newest part of the audit log was read.")
	}
	for _, r := range c.resources {
		if r.defines {
			c.recorded.PutRole(r.Role)
		}
		for _, holder := range r.Holders {
			c.recorded.Give(holder.GrantOf(r.Role.ID))
		}
		for _, g := range r.Strays {
			c.recorded.Give(g)
		}
	}
	return c, nil
}

func isAboutRoles(r terraform.Resource) bool {
	return r.Role != nil || !r.Official() || (len(r.Grants) > 0 && r.Grants[0].Target.Kind == org.OnRole)
}

func (c *comparison) items() []Item {
	return slices.Concat(c.changed(), c.unmanaged(org.Compare(c.recorded, c.live)))
}

func (c *comparison) liveRoles() org.Roles {
	return slices.Concat(c.live.Roles(rbac.Organization), c.live.Roles(rbac.Repository))
}

// changed finds the roles and grants that a resource records, and that have since been edited or removed.
func (c *comparison) changed() (items []Item) {
	for _, r := range c.resources {
		live, exists := c.live.Role(org.KeyOf(r.Role))
		switch {
		case r.defines && !exists:
			items = append(items, c.missingRole(r))
		case r.defines && !r.Role.Matches(live):
			items = append(items, c.changedRole(r, live))
		}
		for _, holder := range r.Holders {
			if !c.live.Has(holder.GrantOf(r.Role.ID)) {
				items = append(items, c.missingGrant(r, live, holder))
			}
		}
	}
	return items
}

func (c *comparison) missingRole(r roleResource) Item {
	item := Item{Kind: MissingRole, Address: r.Address}
	return c.complete(item, subject{role: r.Role, losses: rbac.RoleAccessWithUnlisted(r.Role)})
}

// missingGrant says what the holder had. An assignment's state does not have that, so it takes the role as a state
// defines it, and else as it is now.
func (c *comparison) missingGrant(r roleResource, live rbac.Role, holder org.Account) Item {
	role, isDefined := c.recorded.Role(org.KeyOf(r.Role))
	if !isDefined {
		role = live
	}
	item := Item{Kind: MissingGrant, Address: r.Address, Obstacle: c.obstacle(r.Role, holder)}
	return c.complete(item, subject{role: r.Role, holder: &holder, losses: rbac.RoleAccessWithUnlisted(role)})
}

// obstacle says why no apply can restore a missing grant, and is empty if one can. A configuration refers to holders
// and roles by name, so a new one with the old name will do.
func (c *comparison) obstacle(role rbac.Role, holder org.Account) Obstacle {
	_, holderExists := c.live.Account(holder.Key())
	_, holderNameIsTaken := c.live.AccountNamed(holder.Kind, holder.Name)
	_, roleIsDefined := c.recorded.Role(org.KeyOf(role))
	_, roleExists := c.live.Role(org.KeyOf(role))
	roleNameIsTaken := len(c.live.Roles(rbac.Organization).Named(role.Name)) > 0
	switch {
	case !holderExists && !holderNameIsTaken:
		return HolderGone
	case !roleExists && !roleIsDefined && !roleNameIsTaken:
		return RoleGone
	}
	return ""
}

func (c *comparison) changedRole(r roleResource, live rbac.Role) Item {
	item := Item{Kind: ChangedRole, Address: r.Address, Attributes: r.Role.Differences(live)}
	if slices.Contains(item.Attributes, "name") {
		item.LiveName = new(c.secrets.Role(live))
	}
	recorded := rbac.RoleAccessWithUnlisted(r.Role)
	actual := rbac.RoleAccessWithUnlisted(live)
	return c.complete(item, subject{role: r.Role, gains: actual.Beyond(recorded), losses: recorded.Beyond(actual)})
}

// unmanaged finds what the organization has and no resource records, role by role.
func (c *comparison) unmanaged(d org.Difference) (items []Item) {
	for _, role := range c.liveRoles() {
		gives := rbac.RoleAccessWithUnlisted(role)
		if _, recorded := c.recorded.Role(org.KeyOf(role)); role.Origin == rbac.Custom && !recorded {
			resourceType, id := export.RoleImport(role)
			item := Item{Kind: UnmanagedRole, Import: c.importOf(resourceType, id, c.secrets.Role(role))}
			items = append(items, c.complete(item, subject{role: role, gains: gives}))
		}
		for _, g := range d.Given {
			if g.RoleID == role.ID && role.Kind == rbac.Organization {
				holder, _ := c.live.Account(g.Holder())
				item := c.unmanagedGrant(role, holder)
				items = append(items, c.complete(item, subject{role: role, holder: &holder, gains: gives}))
			}
		}
	}
	return items
}

// unmanagedGrant starts the item for a grant that no resource records. If an exclusive resource governs the grant, the
// next apply revokes it. Otherwise it can be imported, by the holder's id if the holder's name is sensitive.
func (c *comparison) unmanagedGrant(role rbac.Role, holder org.Account) Item {
	for _, r := range c.resources {
		if r.Role.ID == role.ID && slices.Contains(r.Governs, holder.Kind) {
			return Item{Kind: UnlistedGrant, Address: r.Address}
		}
	}
	if c.secrets.Account(c.whole, holder) == terraform.Hidden {
		holder.Name = strconv.FormatInt(holder.ID, 10)
	}
	resourceType, id := export.GrantImport(role, holder)
	return Item{Kind: UnmanagedGrant, Import: c.importOf(resourceType, id, c.secrets.Role(role), holder.Name)}
}

func (c *comparison) importOf(resourceType, id string, names ...string) *Import {
	return &Import{Type: resourceType, Label: c.labels.Address(resourceType, names...).Label, ID: id}
}

// subject is what an item is about, before anything sensitive is hidden.
type subject struct {
	role rbac.Role
	// holder is nil for an item about a role's definition.
	holder        *org.Account
	gains, losses rbac.Access
}

// complete fills in the fields that every item has, and hides what is sensitive.
func (c *comparison) complete(item Item, about subject) Item {
	item.Organization = c.target.Name
	item.RoleKind = about.role.Kind
	item.Role = c.secrets.Role(about.role)
	item.Gains = c.secrets.Items(rbac.Itemize(about.role.Kind, about.gains))
	item.Losses = c.secrets.Items(rbac.Itemize(about.role.Kind, about.losses))
	isNewGrant := item.Kind == UnmanagedGrant || item.Kind == UnlistedGrant
	if isNewGrant && about.holder.Kind == org.User {
		item.Gains = append(item.Gains, rbac.DirectGrant)
		slices.SortStableFunc(item.Gains, func(a, b rbac.Item) int { return cmp.Compare(b.Risk, a.Risk) })
	}
	item.Risk = rbac.HighestRisk(item.Gains)
	item.People = c.reach(about)
	if item.Attributes == nil {
		// The JSON has an empty list, not null.
		item.Attributes = []string{}
	}
	item.LastChange = c.lastChange(item.Kind, about.role, about.holder)
	item.logWasRead = c.log != nil
	if about.holder != nil {
		item.Holder = &Holder{Kind: about.holder.Kind, Name: c.secrets.Account(c.whole, *about.holder)}
	}
	return item
}
