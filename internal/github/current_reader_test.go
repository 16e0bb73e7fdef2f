package github_test

import (
	"fmt"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func holderNames(t *testing.T, r *github.Reader, role int64, kind org.HolderKind) (names []string) {
	t.Helper()
	holders, err := r.Holders(t.Context(), role, kind)
	Must(t, err)
	for _, h := range holders {
		names = append(names, h.Name)
	}
	return names
}

func grantToDocs(t *testing.T, g *GitHub, live *github.View, role rbac.Role) {
	t.Helper()
	docs := org.Account{Kind: org.Team, ID: g.Org.HolderID("team:docs"), Name: "docs"}
	Must(t, live.Grant(t.Context(), role, github.Recipient{Account: docs}))
}

// current returns a reader that sees all that has happened until now.
func current(live *github.View) *github.Reader { return live.ReaderSince(github.ThisMoment()) }

func TestCurrentReaderSeesWhatOthersDidAfterOwnWrites(t *testing.T) {
	g := NewGitHub(t)
	live := g.Connect()
	role, err := live.CreateRole(t.Context(), rbac.Role{Kind: rbac.Organization, Name: "a", Base: rbac.None})
	Must(t, err)

	g.Org.Grant("a", "team:security")
	WantSet(t, "teams of a new role", holderNames(t, current(live), role.ID, org.Team), "security")

	grantToDocs(t, g, live, role)
	g.Org.Revoke("a", "team:docs")
	WantSet(t, "teams after an undone grant", holderNames(t, current(live), role.ID, org.Team), "security")

	g.Org.EditRole("a", func(r *fakegithub.Role) { r.Base = "admin" })
	roles, err := current(live).Roles(t.Context(), rbac.Organization)
	Must(t, err)
	if got, _ := roles.ByID(role.ID); got.Base != rbac.Admin {
		t.Errorf("the edited role is %+v", got)
	}
}

func TestCurrentReaderWaitsForListsThatLag(t *testing.T) {
	g := NewGitHub(t)
	g.Org.Configure(func(o *fakegithub.Options) { o.Lag = 3 * time.Second })
	live := g.Connect()
	role := rbac.Role{ID: g.Org.Role("all_repo_read").ID}
	grantToDocs(t, g, live, role)
	WantSet(t, "users who inherit", holderNames(t, current(live), role.ID, org.User), "dan")

	_, err := g.Connect().CreateRole(t.Context(), rbac.Role{Kind: rbac.Organization, Name: "theirs", Base: rbac.None})
	Must(t, err)
	isTheirs := func(r rbac.Role) bool { return r.Name == "theirs" }
	roles, err := current(live).RolesIncluding(t.Context(), rbac.Organization, isTheirs)
	Must(t, err)
	_, err = roles.One("theirs")
	Must(t, err)
}

func TestCurrentReaderReadsEveryListOfEffectiveAccessAgain(t *testing.T) {
	for _, c := range []struct {
		name   string
		change func(*fakegithub.Org)
	}{
		{name: "owner", change: func(o *fakegithub.Org) { o.AddOwner("dan") }},
		{name: "role", change: func(o *fakegithub.Org) { o.Grant("all_repo_admin", "user:dan") }},
		{name: "team with a role", change: func(o *fakegithub.Org) { o.AddToTeam("security", "dan", "member") }},
		{name: "team on the repository", change: func(o *fakegithub.Org) { o.AddToTeam("platform", "dan", "member") }},
		{name: "team's grant", change: func(o *fakegithub.Org) { o.GrantOnRepository("api", "team:docs", "admin") }},
		{name: "collaborator", change: func(o *fakegithub.Org) { o.GrantOnRepository("api", "user:dan", "admin") }},
		{name: "base permission", change: func(o *fakegithub.Org) {
			o.Configure(func(options *fakegithub.Options) { options.BasePermission = "admin" })
		}},
	} {
		// The first few users are asked for one by one, and the rest are found in lists.
		for _, earlier := range [][]string{nil, {"olga", "sam", "kim", "lee", "ana"}} {
			t.Run(fmt.Sprint(c.name, " after ", len(earlier)), func(t *testing.T) {
				g := NewGitHub(t)
				g.Org.AddRepository("api", "private")
				g.Org.Grant("all_repo_admin", "team:security")
				g.Org.GrantOnRepository("api", "team:platform", "admin")
				live := g.Connect()
				isAdmin := func(login string) bool {
					found, err := current(live).EffectiveAccess(t.Context(), login, "api")
					Must(t, err)
					return rbac.Sum(found.Sources).Base == rbac.Admin
				}
				for _, login := range earlier {
					isAdmin(login)
				}
				if isAdmin("dan") {
					t.Fatal("dan is admin before the change")
				}
				c.change(g.Org)
				if !isAdmin("dan") {
					t.Error("the change is not seen")
				}
			})
		}
	}
}

func TestCurrentReaderFindsWhatWasMissingAMomentAgo(t *testing.T) {
	g := NewGitHub(t)
	live := g.Connect()
	if _, err := current(live).EffectiveAccess(t.Context(), "dan", "new"); err == nil {
		t.Fatal("found a repository that does not exist")
	}
	g.Org.AddRepository("new", "private")
	_, err := current(live).EffectiveAccess(t.Context(), "dan", "new")
	Must(t, err)
}
