package github

import (
	"context"
	"fmt"
	"net/http"

	gogithub "github.com/google/go-github/v66/github"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func teamAccount(t *gogithub.Team) org.Account {
	return org.Account{Kind: org.Team, ID: t.GetID(), Name: t.GetSlug()}
}

func userAccount(u *gogithub.User) org.Account {
	return org.Account{Kind: org.User, ID: u.GetID(), Name: u.GetLogin()}
}

func validTeam(t *gogithub.Team) bool { return t.GetID() != 0 && t.GetSlug() != "" }
func validUser(u *gogithub.User) bool { return u.GetID() != 0 && u.GetLogin() != "" }

func listAccounts[T any](
	ctx context.Context, client *api.Client, l api.List[T], account func(T) org.Account,
) (accounts, int, error) {
	listed, pages, err := api.All(ctx, client, l)
	all := accounts{byID: make(map[int64]org.Account, len(listed)), byName: make(map[string]org.Account, len(listed))}
	for _, entry := range listed {
		a := account(entry)
		all.byID[a.ID] = a
		all.byName[rbac.Fold(a.Name)] = a
	}
	return all, pages, err
}

// loadAccounts lists all teams, or all members.
func (to routes) loadAccounts(ctx context.Context, kind org.HolderKind) (accounts, int, error) {
	if kind == org.User {
		return to.loadMembers(ctx, "members", "")
	}
	return listAccounts(ctx, to.client, api.List[*gogithub.Team]{
		Op:    "list the teams of " + to.org,
		Valid: validTeam,
		Page: func(ctx context.Context, gh api.Pager) ([]*gogithub.Team, *gogithub.Response, error) {
			return gh.Teams.ListTeams(ctx, to.org, &gh.ListOptions)
		},
	}, teamAccount)
}

func (to routes) loadOwners(ctx context.Context) (accounts, int, error) {
	return to.loadMembers(ctx, "owners", "admin")
}

func (to routes) loadMembers(ctx context.Context, who, role string) (accounts, int, error) {
	return listAccounts(ctx, to.client, api.List[*gogithub.User]{
		Op:    fmt.Sprintf("list the %s of %s", who, to.org),
		Valid: validUser,
		Page: func(ctx context.Context, gh api.Pager) ([]*gogithub.User, *gogithub.Response, error) {
			options := &gogithub.ListMembersOptions{Role: role, ListOptions: gh.ListOptions}
			return gh.Organizations.ListMembers(ctx, to.org, options)
		},
	}, userAccount)
}

func (to routes) loadTeamMembers(ctx context.Context, slug string) (accounts, int, error) {
	return listAccounts(ctx, to.client, api.List[*gogithub.User]{
		Op:    fmt.Sprintf("list the members of team %q", slug),
		Names: []string{slug},
		Valid: validUser,
		Page: func(ctx context.Context, gh api.Pager) ([]*gogithub.User, *gogithub.Response, error) {
			options := &gogithub.TeamListTeamMembersOptions{ListOptions: gh.ListOptions}
			return gh.Teams.ListTeamMembersBySlug(ctx, to.org, slug, options)
		},
	}, userAccount)
}

func (to routes) findTeam(ctx context.Context, name string) (org.Account, bool, error) {
	team, err := api.Do(ctx, to.client, api.Call[*gogithub.Team]{
		Op:    fmt.Sprintf("look up team %q", name),
		Names: []string{name},
		Valid: validTeam,
		Send: func(ctx context.Context, gh *gogithub.Client) (*gogithub.Team, *gogithub.Response, error) {
			return gh.Teams.GetTeamBySlug(ctx, to.org, name)
		},
	})
	return lookedUp(teamAccount(team), err)
}

// membership is a user's place in the organization.
type membership struct {
	org.Account
	member, owner bool
	// invited is set for a user who has yet to accept, and so is no member. Account is zero then, and invitee is set.
	invited bool
	invitee org.Account
}

func (to routes) loadMembership(ctx context.Context, login string) (membership, int, error) {
	got, err := api.Do(ctx, to.client, api.Call[*gogithub.Membership]{
		Op:    fmt.Sprintf("look up user %q", login),
		Names: []string{login},
		Send: func(ctx context.Context, gh *gogithub.Client) (*gogithub.Membership, *gogithub.Response, error) {
			return gh.Organizations.GetOrgMembership(ctx, login, to.org)
		},
		Valid: func(m *gogithub.Membership) bool { return validUser(m.GetUser()) || m.GetState() != "" },
	})
	// A billing manager has a membership, and is no member.
	if got.GetRole() == "billing_manager" {
		return membership{}, 1, nil
	}
	account, found, err := lookedUp(userAccount(got.GetUser()), err)
	// A membership's user may be null.
	if found && !validUser(got.GetUser()) {
		account, found, err = to.findUser(ctx, login)
	}
	if got.GetState() == "pending" {
		return membership{invited: found, invitee: account}, 1, err
	}
	return membership{Account: account, member: found, owner: got.GetRole() == "admin"}, 1, err
}

func (to routes) findUser(ctx context.Context, login string) (org.Account, bool, error) {
	user, err := api.Do(ctx, to.client, api.Call[*gogithub.User]{
		Op:    fmt.Sprintf("look up user %q", login),
		Names: []string{login},
		Valid: validUser,
		Send: func(ctx context.Context, gh *gogithub.Client) (*gogithub.User, *gogithub.Response, error) {
			return gh.Users.Get(ctx, login)
		},
	})
	return lookedUp(userAccount(user), err)
}

// lookedUp turns the 404 of a lookup into "not found".
func lookedUp(account org.Account, err error) (org.Account, bool, error) {
	if api.HasStatus(err, http.StatusNotFound) {
		return org.Account{}, false, nil
	}
	return account, err == nil, err
}

type teamAndUser struct{ slug, login string }

// loadTeamMembership reports whether the user is a member of the team, or of a team below it.
func (to routes) loadTeamMembership(ctx context.Context, key teamAndUser) (bool, int, error) {
	got, err := api.Do(ctx, to.client, api.Call[*gogithub.Membership]{
		Op:    fmt.Sprintf("look up user %q in team %q", key.login, key.slug),
		Names: []string{key.slug, key.login},
		Send: func(ctx context.Context, gh *gogithub.Client) (*gogithub.Membership, *gogithub.Response, error) {
			return gh.Teams.GetTeamMembershipBySlug(ctx, to.org, key.slug, key.login)
		},
		Valid: func(m *gogithub.Membership) bool { return m.GetState() != "" },
	})
	if api.HasStatus(err, http.StatusNotFound) {
		err = nil
	}
	return got.GetState() == "active", 1, err
}
