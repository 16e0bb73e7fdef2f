// Package drift compares states with the live organization, and finds also what no state manages.
package drift

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/export"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/github"
)

// Report is the outcome of a comparison. Its JSON is a public format: only add to it.
type Report struct {
	FormatVersion int         `json:"format_version"`
	Summary       string      `json:"summary"`
	Organizations []input.Org `json:"organizations"`
	Items         []Item      `json:"items"`
	Notes         []string    `json:"notes"`
}

// Kind says how the organization differs from the states.
type Kind string

// The kinds of drift.
const (
	UnmanagedRole  Kind = "unmanaged_role"
	UnmanagedGrant Kind = "unmanaged_grant"
	ChangedRole    Kind = "changed_role"
	MissingRole    Kind = "missing_role"
	MissingGrant   Kind = "missing_grant"
	// UnlistedGrant is one that an exclusive resource does not list, and so will revoke.
	UnlistedGrant Kind = "unlisted_grant"
)

// Item is one difference.
type Item struct {
	Kind         Kind         `json:"kind"`
	Organization string       `json:"organization"`
	Risk         access.Risk  `json:"risk"`
	RoleKind     access.Scope `json:"role_kind"`
	Role         string       `json:"role"`
	Holder       *Holder      `json:"holder"`
	// Gains is the access that exists beyond the states, and Losses what they have and the organization lacks.
	Gains  []access.Item `json:"gains"`
	Losses []access.Item `json:"losses"`
	// Attributes are those of a changed role that differ, and LiveName its name if that is one.
	Attributes []string `json:"attributes"`
	LiveName   *string  `json:"live_name"`
	// Address is the managing resource, if there is one; Import is set if there is none.
	Address string  `json:"address"`
	Import  *Import `json:"import"`
}

// Holder names a team or a user.
type Holder struct {
	Kind github.HolderKind `json:"kind"`
	Name string            `json:"name"`
}

// Import is the way to bring something under management.
type Import struct {
	Type  string `json:"type"`
	Label string `json:"label"`
	ID    string `json:"id"`
}

// Target is one organization to compare.
type Target struct {
	input.Org
	Live *github.Org
}

// Run compares the resources of all states with each organization. It never writes to GitHub.
func Run(ctx context.Context, targets []Target, resources []input.Resource, secrets *input.Secrets, ignored []string) (Report, error) {
	report := Report{FormatVersion: 1, Items: []Item{}, Notes: []string{}}
	for _, target := range targets {
		inventory, err := target.Live.Inventory(ctx)
		if err != nil {
			return Report{}, err
		}
		c := comparison{org: target.Org, live: inventory, secrets: secrets, labels: export.Labeller{}}
		c.compare(slices.DeleteFunc(slices.Clone(resources), func(r input.Resource) bool { return !r.Org.Is(target.Org) }), ignored)
		report.Organizations, report.Items = append(report.Organizations, target.Org), append(report.Items, c.items...)
	}
	if len(resources) == 0 {
		report.Notes = append(report.Notes, "The states hold no resource of this provider, so everything is unmanaged.")
	}
	if len(input.OrganizationsOf(resources)) > len(targets) {
		report.Notes = append(report.Notes, "The states also cover other organizations, which --organization left out.")
	}
	slices.SortStableFunc(report.Items, func(a, b Item) int { return cmp.Compare(b.Risk, a.Risk) })
	report.Summary = report.summary()
	return report, nil
}

type comparison struct {
	org     input.Org
	live    github.Inventory
	secrets *input.Secrets
	labels  export.Labeller
	items   []Item
}

type roleKey struct {
	kind access.Scope
	id   int64
}

type governed struct {
	role int64
	kind github.HolderKind
}

func keyOf(role access.Role) roleKey { return roleKey{role.Kind, role.ID} }

func (c *comparison) compare(resources []input.Resource, ignoredNames []string) {
	// Sorted, so that the order of the files does not matter.
	slices.SortStableFunc(resources, func(a, b input.Resource) int { return cmp.Compare(a.Address, b.Address) })
	roles := slices.Concat(c.live.OrganizationRoles, c.live.RepositoryRoles)

	// A role is ignored under the name that it has now, or the one in a state.
	ignored, named := map[roleKey]bool{}, slices.Clone(roles)
	for _, r := range resources {
		named = append(named, r.Role)
	}
	for _, role := range named {
		if slices.ContainsFunc(ignoredNames, func(name string) bool { return access.SameName(name, role.Name) }) {
			ignored[keyOf(role)] = true
		}
	}
	resources = slices.DeleteFunc(resources, func(r input.Resource) bool { return ignored[keyOf(r.Role)] })
	roles = slices.DeleteFunc(roles, func(role access.Role) bool { return ignored[keyOf(role)] })
	c.findChanged(resources, roles)
	c.findUnmanaged(resources, roles)
}

func (c *comparison) findChanged(resources []input.Resource, roles github.Roles) {
	live, grants := map[roleKey]access.Role{}, map[github.Grant]bool{}
	for _, role := range roles {
		live[keyOf(role)] = role
		for _, holder := range c.live.Direct(role) {
			grants[holder.GrantOf(role.ID)] = true
		}
	}
	for _, r := range resources {
		role, exists := live[keyOf(r.Role)]
		if r.Defines {
			c.compareRole(r, role, exists)
		}
		for _, holder := range r.Holders {
			if !grants[holder.GrantOf(r.Role.ID)] {
				c.add(Item{Kind: MissingGrant, Address: r.Address}, r.Role, &holder, access.Access{}, access.Reach(role))
			}
		}
	}
}

func (c *comparison) findUnmanaged(resources []input.Resource, roles github.Roles) {
	defined, managed, owners := map[roleKey]bool{}, map[github.Grant]bool{}, map[governed]string{}
	for _, r := range resources {
		defined[keyOf(r.Role)] = defined[keyOf(r.Role)] || r.Defines
		for _, g := range r.Grants() {
			managed[g] = true
		}
		for _, kind := range r.Governs {
			owners[governed{r.Role.ID, kind}] = r.Address
		}
	}
	for _, role := range roles {
		if role.Origin == access.Custom && !defined[keyOf(role)] {
			resourceType, id := export.RoleImport(role)
			c.add(Item{Kind: UnmanagedRole, Import: c.importOf(resourceType, id, c.secrets.Role(role))}, role, nil, access.Reach(role), access.Access{})
		}
		for _, holder := range c.live.Direct(role) {
			if !managed[holder.GrantOf(role.ID)] {
				c.unmanagedGrant(role, holder, owners[governed{role.ID, holder.Kind}])
			}
		}
	}
}

func (c *comparison) compareRole(r input.Resource, live access.Role, exists bool) {
	recorded := access.Reach(r.Role)
	if !exists {
		c.add(Item{Kind: MissingRole, Address: r.Address}, r.Role, nil, access.Access{}, recorded)
	} else if attributes := r.Role.Differences(live); len(attributes) > 0 {
		item := Item{Kind: ChangedRole, Address: r.Address, Attributes: attributes}
		if slices.Contains(attributes, "name") {
			item.LiveName = new(c.secrets.Role(live))
		}
		c.add(item, r.Role, nil, access.Reach(live).Beyond(recorded), recorded.Beyond(access.Reach(live)))
	}
}

func (c *comparison) unmanagedGrant(role access.Role, holder github.Account, owner string) {
	item := Item{Kind: UnlistedGrant, Address: owner}
	if owner == "" {
		shown := holder
		if c.secrets.Account(holder) == input.Hidden {
			shown.Name = strconv.FormatInt(holder.ID, 10)
		}
		resourceType, id := export.GrantImport(role, shown)
		item = Item{Kind: UnmanagedGrant, Import: c.importOf(resourceType, id, c.secrets.Role(role), shown.Name)}
	}
	c.add(item, role, &holder, access.Reach(role), access.Access{})
}

func (c *comparison) importOf(resourceType, id string, names ...string) *Import {
	return &Import{Type: resourceType, Label: c.labels.Address(resourceType, names...).Label, ID: id}
}

func (c *comparison) add(item Item, role access.Role, holder *github.Account, gains, losses access.Access) {
	item.Organization, item.RoleKind, item.Role = c.org.Name, role.Kind, c.secrets.Role(role)
	item.Gains, item.Losses = c.secrets.Items(role.Kind, gains), c.secrets.Items(role.Kind, losses)
	item.Risk, item.Attributes = access.HighestRisk(item.Gains), append([]string{}, item.Attributes...)
	if holder != nil {
		item.Holder = &Holder{holder.Kind, c.secrets.Account(*holder)}
	}
	c.items = append(c.items, item)
}
