package github

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/access"
)

// HolderKind says whether a role is given to a team or a user.
type HolderKind string

// The kinds of holder.
const (
	Team HolderKind = "team"
	User HolderKind = "user"
)

// HolderKinds lists both kinds.
var HolderKinds = []HolderKind{Team, User}

// Plural returns "teams" or "users".
func (k HolderKind) Plural() string { return string(k) + "s" }

// Account is a team or a user. Its id lasts; its name can change and pass to another.
type Account struct {
	Kind HolderKind
	ID   int64
	// Name is the slug or login.
	Name string
}

func (a Account) String() string { return fmt.Sprintf("%s %q", a.Kind, a.Name) }

// Compare orders accounts by kind and name.
func (a Account) Compare(b Account) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), strings.Compare(access.Fold(a.Name), access.Fold(b.Name)), cmp.Compare(a.ID, b.ID))
}

type wireAccount struct {
	ID    int64  `json:"id"`
	Login string `json:"login"`
	Slug  string `json:"slug"`
}

func (w wireAccount) whole() bool { return w.ID != 0 && (w.Login != "" || w.Slug != "") }

func (w wireAccount) account(kind HolderKind) Account {
	return Account{Kind: kind, ID: w.ID, Name: cmp.Or(w.Login, w.Slug)}
}

// accounts is a list of teams or users, indexed both ways.
type accounts struct {
	byID   map[int64]Account
	byName map[string]Account
}

func (as accounts) sorted() []Account {
	return slices.SortedFunc(maps.Values(as.byID), Account.Compare)
}

func (o *Org) loadAccounts(ctx context.Context, kind HolderKind, c call) (accounts, int, error) {
	listed, pages, err := listAll[wireAccount](ctx, o.api, c)
	all := accounts{byID: make(map[int64]Account, len(listed)), byName: make(map[string]Account, len(listed))}
	for _, w := range listed {
		a := w.account(kind)
		all.byID[a.ID], all.byName[access.Fold(a.Name)] = a, a
	}
	return all, pages, err
}

func (o *Org) loadDirectory(ctx context.Context, kind HolderKind) (accounts, int, error) {
	route := map[HolderKind]string{Team: "teams", User: "members"}[kind]
	return o.loadAccounts(ctx, kind, call{op: fmt.Sprintf("list the %s of %s", route, o.name), path: o.path(route)})
}

func (o *Org) loadOwners(ctx context.Context) (accounts, int, error) {
	return o.loadAccounts(ctx, User, call{op: "list the owners of " + o.name, path: o.path("members"), query: url.Values{"role": {"admin"}}})
}

func (o *Org) loadTeamMembers(ctx context.Context, slug string) (accounts, int, error) {
	return o.loadAccounts(ctx, User, call{op: fmt.Sprintf("list the members of team %q", slug), path: o.path("teams", slug, "members")})
}

// Accounts returns the organization's teams or members, by name.
func (o *Org) Accounts(ctx context.Context, kind HolderKind) ([]Account, error) {
	all, err := valueOf(o.directory.of(kind).get(ctx))
	return all.sorted(), err
}

// Owners returns the organization's owners, by name.
func (o *Org) Owners(ctx context.Context) ([]Account, error) {
	all, err := valueOf(o.owners.get(ctx))
	return all.sorted(), err
}

// TeamMembers returns a team's members, those of its child teams too, by name.
func (o *Org) TeamMembers(ctx context.Context, slug string) ([]Account, error) {
	all, err := valueOf(o.teamMembers.of(slug).get(ctx))
	return all.sorted(), err
}

// InTeam reports whether a user is in a team or one of its child teams.
func (o *Org) InTeam(ctx context.Context, slug string, user int64) (bool, error) {
	all, err := valueOf(o.teamMembers.of(slug).get(ctx))
	_, found := all.byID[user]
	return found, err
}

// AccountByID finds a team or member under its current name.
func (o *Org) AccountByID(ctx context.Context, kind HolderKind, id int64) (Account, bool, error) {
	all, err := valueOf(o.directory.of(kind).get(ctx))
	account, found := all.byID[id]
	return account, found, err
}

// AccountByName finds a team or member in any letter case.
func (o *Org) AccountByName(ctx context.Context, kind HolderKind, name string) (Account, bool, error) {
	list := o.directory.of(kind)
	seen, err := list.recent(ctx)
	if err != nil {
		return Account{}, false, err
	}
	if account, found := seen.value.byName[access.Fold(name)]; found {
		return account, true, nil
	}
	// Another provider may have created or renamed it since the list was read.
	account, found, err := o.askForAccount(ctx, kind, name)
	if _, renamed := seen.value.byID[account.ID]; renamed {
		_, err = list.after(ctx, seen)
	}
	return account, found, err
}

func (o *Org) askForAccount(ctx context.Context, kind HolderKind, name string) (Account, bool, error) {
	var got struct {
		wireAccount
		State string      `json:"state"`
		User  wireAccount `json:"user"`
	}
	route, who := "teams", &got.wireAccount
	if kind == User {
		route, who = "memberships", &got.User
	}
	_, err := o.api.do(ctx, call{
		op: fmt.Sprintf("look up %s %q", kind, name), path: o.path(route, name),
		into: &got, whole: func() bool { return who.whole() },
	})
	if hasStatus(err, http.StatusNotFound) || err == nil && got.State == "pending" {
		return Account{}, false, nil
	}
	return who.account(kind), err == nil, err
}

// AnyUser finds a user of the GitHub installation, member or not.
func (o *Org) AnyUser(ctx context.Context, login string) (Account, bool, error) {
	var got wireAccount
	_, err := o.api.do(ctx, call{
		op: fmt.Sprintf("look up user %q", login), path: []string{"users", login},
		into: &got,
	})
	if hasStatus(err, http.StatusNotFound) {
		return Account{}, false, nil
	}
	return got.account(User), err == nil, err
}

// WhyMissing says, in sentences, why a name is not one of the organization's teams or members.
func (o *Org) WhyMissing(ctx context.Context, kind HolderKind, name string) string {
	hint := ""
	if all, err := valueOf(o.directory.of(kind).get(ctx)); err == nil {
		hint = access.DidYouMean(access.SuggestName(name, slices.Collect(maps.Keys(all.byName))))
	}
	if kind == Team {
		return fmt.Sprintf("Organization %s has no team %q.%s", o.name, name, hint)
	}
	if _, exists, err := o.AnyUser(ctx, name); err == nil && !exists {
		return fmt.Sprintf("There is no user %q on %s.%s", name, o.Host(), hint)
	}
	return fmt.Sprintf("User %q is not a member of %s, or has not accepted the invitation.%s", name, o.name, hint)
}
