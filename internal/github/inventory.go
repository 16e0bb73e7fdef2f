package github

import (
	"context"
	"errors"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
)

// Inventory reads every role of both kinds, and the holders of the organization roles.
func (v *View) Inventory(ctx context.Context) (*org.Organization, error) {
	o := org.New(v.Name())
	err := v.Fill(ctx, o, func() org.Needs {
		return org.Needs{
			Required: append(org.AllHolders(o.Roles(access.Organization)), org.RolesOf(access.Organization)),
			Optional: []org.Part{org.RolesOf(access.Repository)},
		}
	})
	// Only a plan without custom roles excuses the lack of that list.
	if err == nil && !o.Knows(org.RolesOf(access.Repository)) && v.PlanRestriction(ctx) == "" {
		_, err = v.Roles(ctx, access.Repository)
	}
	return o, err
}

// Effective reads what it takes to say what a user can do on one repository or, with none named, on all.
func (v *View) Effective(ctx context.Context, login, repository string) (org.Effective, error) {
	o := org.New(v.Name())
	user, err := v.place(ctx, o, login)
	if err == nil {
		err = v.Fill(ctx, o, func() org.Needs { return o.Effective(user, repository).Needs })
	}
	return o.Effective(user, repository), err
}

// place records a user, as a member if they are one.
func (v *View) place(ctx context.Context, o *org.Organization, login string) (org.Account, error) {
	user, member, err := v.Names().Account(ctx, org.User, login)
	if member {
		o.Admit(user)
	}
	if member || err != nil {
		return user, err
	}
	user, exists, err := v.AnyUser(ctx, login)
	if err == nil && !exists {
		err = errors.New(v.WhyMissing(ctx, org.User, login))
	}
	return user, err
}
