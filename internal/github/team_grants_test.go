package github_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// randomGrants adds nested teams t0, t1, ... with the members p0, p1, ..., and repositories with grants to them.
func randomGrants(g *GitHub, chance *rand.Rand) (teams int) {
	roles := []string{"read", "triage", "moderate", "write", "maintain", "admin"}
	for _, role := range []fakegithub.Role{
		{Name: "Breaker", Base: "write", Permissions: []string{"bypass_branch_protection"}, Repository: true},
		{Name: "Labeller", Base: "read", Permissions: []string{"add_label"}, Repository: true},
	}[:chance.IntN(3)] {
		g.Org.AddRole(role)
		roles = append(roles, role.Name, role.Name)
	}
	teams = 1 + chance.IntN(12)
	for i := range teams {
		parent := ""
		if above := chance.IntN(i + 1); above < i {
			parent = fmt.Sprint("t", above)
		}
		g.Org.AddChildTeam(parent, fmt.Sprint("t", i), fmt.Sprint("p", i))
	}
	for r := range 1 + chance.IntN(60) {
		name := fmt.Sprint("r", r)
		g.Org.AddRepository(name, "private")
		for range chance.IntN(5) {
			g.Org.GrantOnRepository(name, fmt.Sprint("team:t", chance.IntN(teams)), roles[chance.IntN(len(roles))])
		}
	}
	return teams
}

func read(t *testing.T, g *GitHub, thresholds github.Thresholds, o *org.Organization, needs func() org.Needs) {
	t.Helper()
	live := g.Connect()
	live.UseThresholds(thresholds)
	Must(t, live.Fill(t.Context(), o, needs))
}

func asking(n org.Needs) func() org.Needs { return func() org.Needs { return n } }

var someThresholds = []github.Thresholds{{}, github.DefaultThresholds(), {TeamLists: 99}, {Repositories: 99}}

func TestWhatATeamHasIsExactByEveryRoute(t *testing.T) {
	for seed := range uint64(80) {
		chance := rand.New(rand.NewPCG(seed, 0))
		g := NewGitHub(t)
		teams := chance.Perm(randomGrants(g, chance))
		teams = teams[:1+chance.IntN(len(teams))]
		repositories := slices.Sorted(maps.Keys(g.Org.RepositoryIDs()))
		o := org.New("acme")
		parts := []org.Part{org.TeamTree}
		var ask org.TeamGrants
		for _, i := range teams {
			ask.Teams = append(ask.Teams, g.Org.HolderID(fmt.Sprint("team:t", i)))
		}
		if seed%3 == 0 {
			repositories = repositories[:1+chance.IntN(len(repositories))]
			for _, name := range repositories {
				parts = append(parts, org.LookupRepository(name), org.RepositoryCount)
				ask.Repositories = append(ask.Repositories, g.Org.RepositoryIDs()[name])
			}
		}
		read(t, g, someThresholds[seed%4], o, asking(org.Needs{Required: parts, TeamGrants: []org.TeamGrants{ask}}))

		index := o.AccessIndex()
		for k, i := range teams {
			login := fmt.Sprint("p", i)
			for _, name := range repositories {
				var want rbac.Access
				for _, held := range g.Org.RepositoryAccess(login, name).Grants {
					want = want.Plus(rbac.Builtin().BaseAccess(rbac.BaseRole(held.Role.Base), held.Role.Permissions...))
				}
				got := index.OnRepository(g.Org.HolderID("user:"+login), g.Org.RepositoryIDs()[name]).Access()
				if !got.Beyond(want).Empty() || !want.Beyond(got).Empty() || !o.SeesRepositoriesOf(ask.Teams[k]) {
					t.Fatalf("seed %d: t%d has %v on %s, want %v", seed, i, got, name, want)
				}
			}
		}
	}
}

func TestEveryGrantIsFoundByEveryRoute(t *testing.T) {
	for seed := range uint64(60) {
		g := NewGitHub(t)
		randomGrants(g, rand.New(rand.NewPCG(seed, 1)))
		if seed%5 == 0 {
			g.LimitQueries(fakegithub.QueryLimit{Nodes: 60})
		}
		o := org.New("acme")
		read(t, g, someThresholds[seed%4], o, o.EveryGrant)
		index := o.AccessIndex()
		for name, id := range g.Org.RepositoryIDs() {
			got := map[string]string{}
			for _, held := range index.GrantsOn(id) {
				got["team:"+held.Name] = held.Role
			}
			if want := g.Org.RepositoryGrants(name); !maps.Equal(got, want) {
				t.Fatalf("seed %d: %s has %v, want %v", seed, name, got, want)
			}
		}
	}
}

func requestsTo(g *GitHub, route string) (count int) {
	for _, request := range g.TakeRequests() {
		if strings.Contains(fmt.Sprint(request), route) {
			count++
		}
	}
	return count
}

func TestARepositoryIsAskedOnlyWhereACustomRoleCouldAddSomething(t *testing.T) {
	for _, test := range []struct {
		permission, inherited string
		isRefused, wantSeen   bool
		wantLists             int
	}{
		{permission: "delete_tag", inherited: "maintain", wantSeen: true, wantLists: 30},
		{permission: "delete_tag", inherited: "maintain", isRefused: true, wantLists: 30},
		{permission: "delete_tag", inherited: "admin", isRefused: true, wantSeen: true},
		{permission: "delete_tag", inherited: "read", wantSeen: true},
		{permission: "create_tag", inherited: "maintain", wantSeen: true},
	} {
		g := NewGitHub(t)
		g.Org.AddRole(
			fakegithub.Role{Name: "Tags", Base: "write", Permissions: []string{test.permission}, Repository: true},
		)
		for i := range 30 {
			g.Org.AddRepository(fmt.Sprint("r", i), "private")
			g.Org.GrantOnRepository(fmt.Sprint("r", i), "team:platform", test.inherited)
		}
		if test.isRefused {
			g.Inject(fakegithub.Fault{Match: "/repos/acme/.*/teams", Status: 403, Times: fakegithub.Always})
		}
		sre := g.Org.HolderID("team:sre")
		o := org.New("acme")
		needs := org.Needs{Required: []org.Part{org.TeamTree}, TeamGrants: []org.TeamGrants{{Teams: []int64{sre, -1}}}}
		read(t, g, github.DefaultThresholds(), o, asking(needs))
		if lists := requestsTo(
			g,
			"/repos/acme/",
		); lists != test.wantLists ||
			o.SeesRepositoriesOf(sre) != test.wantSeen {
			t.Errorf("%+v: %d lists; seen: %t", test, lists, o.SeesRepositoriesOf(sre))
		}
	}
}

func TestManySinglePartsAreReadAsOneList(t *testing.T) {
	g := NewGitHub(t)
	const many = 40
	for i := range many {
		g.Org.AddTeam(fmt.Sprint("t", i), fmt.Sprint("p", i))
		g.Org.AddRepository(fmt.Sprint("r", i), "internal")
	}
	g.Org.ArchiveRepository("r7")
	user := func(i int) int64 { return g.Org.HolderID(fmt.Sprint("user:p", i)) }
	team := func(i int) int64 { return g.Org.HolderID(fmt.Sprint("team:t", i)) }
	named := func(kind org.HolderKind, prefix string) func(int) org.Part {
		return func(i int) org.Part { return org.Lookup(org.Account{Kind: kind, Name: fmt.Sprint(prefix, i*2)}) }
	}
	for _, part := range []func(i int) org.Part{
		func(i int) org.Part { return org.TeamsOf(user(i)) },
		func(i int) org.Part { return org.LineageOf(team(i)) },
		func(i int) org.Part { return org.MembersOf(team(i)) },
		func(i int) org.Part { return org.MembershipOf(user(i)) },
		func(i int) org.Part { return org.OwnershipOf(user(i)) },
		func(i int) org.Part { return org.InvitationsTo(team(i)) },
		func(i int) org.Part { return org.EnterpriseTeamsOf(user(i)) },
		func(i int) org.Part { return org.DirectGrantsOn(fmt.Sprint("r", i)) },
		func(i int) org.Part { return org.LookupRepository(fmt.Sprint("r", i)) },
		named(org.Team, "t"),
		named(org.User, "p"),
	} {
		var needs org.Needs
		for i := range many {
			needs.Required = append(needs.Required, part(i))
		}
		o := org.New("acme")
		read(t, g, github.DefaultThresholds(), o, asking(needs))
		if requests := len(g.TakeRequests()); requests > 4 || !o.Knows(part(many-1)) {
			t.Errorf("%s: %d requests; known: %t", part(0).Topic, requests, o.Knows(part(many-1)))
		}
		if r7, found := o.RepositoryNamed("r7"); found && (!o.IsArchived(r7.ID) || o.Visibility(r7.ID) != "internal") {
			t.Errorf("%s: r7 is not archived and internal", part(0).Topic)
		}
	}
}

func TestAUserIsFoundWithoutBecomingAMember(t *testing.T) {
	g := NewGitHub(t)
	g.AddUser("Guest")
	o, err := fill(t, g, org.UserNamed("GUEST"), org.UserNamed("nobody"), org.UserNamed("kim"),
		org.Lookup(org.Account{Kind: org.User, Name: "kim"}))
	Must(t, err)
	guest, _ := o.AccountNamed(org.User, "guest")
	_, nobodyExists := o.AccountNamed(org.User, "nobody")
	if guest.Name != "Guest" || o.IsMember(guest.ID) || nobodyExists || !o.IsMember(g.Org.HolderID("user:kim")) {
		t.Errorf("the members are %v, and the guest is %v", o.People(), guest)
	}
}

func TestOnlyATeamThatIsNotSecretIsVisible(t *testing.T) {
	g := NewGitHub(t)
	g.Org.MakeSecret("docs")
	o, err := fill(t, g, org.TeamPrivacy)
	Must(t, err)
	if o.IsVisibleTeam(g.Org.HolderID("team:docs")) || !o.IsVisibleTeam(g.Org.HolderID("team:sre")) {
		t.Error("docs is secret, and sre is not")
	}
}
