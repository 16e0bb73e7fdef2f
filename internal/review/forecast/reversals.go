package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// findReversals lists the outside changes to roles and grants that the plan takes back.
func findReversals(d *draft, changes terraform.Changes) {
	for _, c := range changes.Roles {
		if writesOverDrift(c) {
			findRoleReversal(d, c)
		}
	}
	for _, c := range changes.Grants {
		if writesOverDrift(c) {
			findGrantReversals(d, c)
		}
	}
}

func writesOverDrift[T any](c terraform.Change[T]) bool {
	return c.Writes && c.Recorded != nil && c.Recorded != c.Before
}

func findRoleReversal(d *draft, c roleChange) {
	reversal := Reversal{Change: RoleDeleted, Address: c.Address, Role: c.Recorded.Role}
	if c.Before != nil {
		written := c.After.Differences(c.Before.Role)
		edited := c.Recorded.Differences(c.Before.Role)
		reversal.Change = RoleEdited
		reversal.Attributes = slices.DeleteFunc(
			edited,
			func(name string) bool { return !slices.Contains(written, name) },
		)
		if len(reversal.Attributes) == 0 {
			return
		}
	}
	d.Reversals = append(d.Reversals, reversal)
}

func findGrantReversals(d *draft, c grantsChange) {
	recorded := c.Recorded.Role
	role := rbac.Role{Kind: rbac.Organization, ID: recorded.ID, Name: recorded.Name}
	if role.Name == "" {
		role = d.liveRole(role)
	}
	add := func(change Outside, holder org.Account) {
		d.Reversals = append(d.Reversals, Reversal{Change: change, Address: c.Address, Role: role, Holder: holder})
	}
	had := holdersIn(d, c.Recorded)
	has := holdersIn(d, c.Before)
	gets := holdersIn(d, c.After)
	// Without a role id, state only remembers a holder whose grant is gone.
	if c.Before != nil && c.Before.Role.ID == 0 && !c.Before.ByName {
		clear(has)
	}
	sameName := recorded.Name != "" && rbac.SameName(recorded.Name, c.After.Role.Name)
	sameRole := recorded.ID == c.After.Role.ID || sameName
	for _, holder := range c.Recorded.Holders {
		if key := identify(d, holder); sameRole && !has[key] && gets[key] {
			add(GrantRemoved, holder.Account())
		}
	}
	for _, g := range heldBy(d.Before, c.Before) {
		isTaken := d.Before.Has(g) && !d.After.Has(g)
		if isTaken && g.RoleID == recorded.ID && has[g.Holder()] && !had[g.Holder()] {
			holder, _ := d.Before.Account(g.Holder())
			add(GrantAdded, holder)
		}
	}
}

// identify returns the key of a holder that may be known by name only.
func identify(d *draft, holder terraform.Holder) org.AccountKey {
	if known, found := find(d.After, holder.Account()); found {
		return known.Key()
	}
	return holder.Account().Key()
}

func holdersIn(d *draft, resource *terraform.Grants) map[org.AccountKey]bool {
	set := map[org.AccountKey]bool{}
	if resource != nil {
		for _, holder := range resource.Holders {
			set[identify(d, holder)] = true
		}
	}
	return set
}
