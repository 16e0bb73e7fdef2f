// Package effective gathers every source of one person's access from the organization.
package effective

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// Result is what a person can do, and why.
type Result struct {
	Base                    access.BaseRole
	OrganizationPermissions []string
	RepositoryPermissions   []string
	Sources                 []access.Source
	// Caveats say where the person may have more than this.
	Caveats []string
}

// inquiry collects the sources of one person.
type inquiry struct {
	org  *github.Org
	user github.Account
	Result
}

func (q *inquiry) add(s access.Source) { q.Sources = append(q.Sources, s) }

func (q *inquiry) caveat(text string) { q.Caveats = append(q.Caveats, text) }

// Of returns a user's access to one repository, or with none named, to every repository.
func Of(ctx context.Context, org *github.Org, login, repository string) (Result, error) {
	user, member, err := org.AccountByName(ctx, github.User, login)
	if err != nil {
		return Result{}, err
	}
	if !member {
		var exists bool
		if user, exists, err = org.AnyUser(ctx, login); err != nil {
			return Result{}, err
		} else if !exists {
			return Result{}, errors.New(org.WhyMissing(ctx, github.User, login))
		}
	}
	q := &inquiry{org: org, user: user}
	if member {
		if err := q.fromMembership(ctx); err != nil {
			return Result{}, err
		}
		if err := q.fromRoles(ctx); err != nil {
			return Result{}, err
		}
	}
	if repository != "" {
		if err := q.fromRepository(ctx, repository); err != nil {
			return Result{}, err
		}
	}
	q.sum(ctx)
	return q.Result, nil
}

// HiddenBasePermission is the caveat for credentials that cannot see the organization's base permission.
const HiddenBasePermission = "The credentials cannot see the organization's base permission, which every member has on every repository. " +
	"It takes an owner's token, or read access to Administration."

// Standing returns the sources that come with being a member, or an owner.
func Standing(org string, base access.BaseRole, owner bool) (sources []access.Source) {
	if owner {
		sources = append(sources, access.Source{Kind: access.FromOwnership, Name: org, Access: access.Builtin().Owner()})
	}
	if base.Above(access.None) {
		sources = append(sources, access.Source{Kind: access.FromBasePermission, Name: org, Access: access.Builtin().Level(base)})
	}
	return sources
}

func (q *inquiry) fromMembership(ctx context.Context) error {
	profile, err := q.org.Profile(ctx)
	if err != nil {
		return err
	}
	if profile.BasePermission == "" {
		q.caveat(HiddenBasePermission)
	}
	owners, err := q.org.Owners(ctx)
	q.Sources = Standing(q.org.Name(), profile.BasePermission, slices.ContainsFunc(owners, func(a github.Account) bool { return a.ID == q.user.ID }))
	return err
}

// fromRoles asks every role, because no route lists one user's roles.
func (q *inquiry) fromRoles(ctx context.Context) error {
	roles, err := q.org.Roles(ctx, access.Organization)
	if err != nil {
		return err
	}
	roles = roles.Sorted()
	holdings := make([]github.Holder, len(roles))
	var group errgroup.Group
	for i, role := range roles {
		group.Go(func() (err error) {
			holdings[i], _, err = q.org.Holder(ctx, role.ID, github.User, q.user.Name)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for i, h := range holdings {
		if h.ID != q.user.ID {
			continue
		}
		role := roles[i]
		sources := RoleSources(role.Name, access.Builtin().Allows(role), h)
		q.Sources = append(q.Sources, sources...)
		if powers, hidden := role.Unlisted(); hidden && len(sources) > 0 {
			q.caveat(fmt.Sprintf("Role %q %s; no permission names that.", role.Name, powers.Text))
		}
	}
	return nil
}

// RoleSources returns one source for each way in which a user holds a role that gives some access.
func RoleSources(role string, gives access.Access, h github.Holder) (sources []access.Source) {
	ways := h.InheritedFrom
	if h.Inherited && len(ways) == 0 {
		ways = []string{unnamedTeam}
	}
	if h.Direct {
		ways = append([]string{""}, ways...)
	}
	for _, via := range ways {
		sources = append(sources, access.Source{Kind: access.FromRole, Name: role, Via: via, Access: gives})
	}
	return sources
}

// unnamedTeam stands for a team that GitHub says gives a role and does not name.
const unnamedTeam = "(unnamed team)"

func (q *inquiry) sum(ctx context.Context) {
	total := access.Sum(q.Sources)
	q.Base = total.Base
	catalog := access.Builtin()
	if len(catalog.Lacks(total.Permissions)) > 0 {
		// A list that cannot be read leaves a permission unplaced, which is a caveat below.
		live, _ := q.org.Catalog(ctx, access.Scopes...)
		catalog = catalog.WithNewer(live)
	}
	for _, name := range total.Permissions {
		p, known := catalog.Lookup(name)
		if !known {
			q.caveat(fmt.Sprintf("The scope of permission %q is unknown, so it is listed under both.", name))
		}
		if p.Scope != access.Repository {
			q.OrganizationPermissions = append(q.OrganizationPermissions, name)
		}
		if p.Scope != access.Organization {
			q.RepositoryPermissions = append(q.RepositoryPermissions, name)
		}
	}
}
