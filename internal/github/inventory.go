package github

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/access"
)

// AllHolders returns the teams and users that hold each of the roles, by role id. It reads the lists together.
func (o *Org) AllHolders(ctx context.Context, roles Roles) (map[int64][]Holder, error) {
	lists := map[holderList]*[]Holder{}
	var group errgroup.Group
	for _, role := range roles {
		for _, kind := range HolderKinds {
			list := new([]Holder)
			lists[holderList{role.ID, kind}] = list
			group.Go(func() (err error) {
				*list, err = o.Holders(ctx, role.ID, kind)
				return err
			})
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	all := map[int64][]Holder{}
	for _, role := range roles {
		all[role.ID] = slices.Concat(*lists[holderList{role.ID, Team}], *lists[holderList{role.ID, User}])
	}
	return all, nil
}

// Inventory is every role of an organization, with its holders.
type Inventory struct {
	OrganizationRoles, RepositoryRoles Roles
	Holders                            map[int64][]Holder
}

// Direct returns those with a grant of their own of an organization role: teams, then users, by name.
// The two kinds of role may share ids, and a repository role has no list of holders.
func (inv Inventory) Direct(role access.Role) []Account {
	if role.Kind != access.Organization {
		return nil
	}
	return directAmong(inv.Holders[role.ID])
}

// Inventory reads the whole organization. Its roles are sorted by name.
func (o *Org) Inventory(ctx context.Context) (inv Inventory, err error) {
	if inv.OrganizationRoles, err = o.Roles(ctx, access.Organization); err != nil {
		return inv, err
	}
	// A plan without custom roles has no such list.
	if inv.RepositoryRoles, err = o.Roles(ctx, access.Repository); err != nil && (!Denied(err) || o.PlanRestriction(ctx) == "") {
		return inv, err
	}
	inv.OrganizationRoles, inv.RepositoryRoles = inv.OrganizationRoles.Sorted(), inv.RepositoryRoles.Sorted()
	inv.Holders, err = o.AllHolders(ctx, inv.OrganizationRoles)
	return inv, err
}
