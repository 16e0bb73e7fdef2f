package github_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// withAPI returns acme with the repository api, and the repository role Hooks.
func withAPI(t *testing.T) *GitHub {
	g := NewGitHub(t)
	g.Org.AddRole(fakegithub.Role{Name: "Hooks", Base: "read", Repository: true})
	g.Org.AddRepository("api", "private")
	return g
}

func TestEffectiveAccessWhereGitHubSaysLess(t *testing.T) {
	omitOptionalFields := func(o *fakegithub.Options) { o.OmitsOptionalFields = true }
	addSecurityManager := func(g *GitHub) {
		g.Org.AddTeam("ent:security")
		g.Org.AddOutsiderToTeam("ent:security", "eve")
		g.Org.GrantThroughEnterprise("api", "ent:security", "read")
		g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "write" })
	}
	for _, test := range []struct {
		name              string
		prepare           func(*GitHub)
		login, repository string
		wantLevel         rbac.BaseRole
		// wantCaveat is empty for a complete answer.
		wantCaveat string
	}{
		{
			name: "an enterprise security manager", prepare: addSecurityManager, login: "eve", repository: "api",
			wantLevel: rbac.None, wantCaveat: `not counted: "enterprise"`,
		},
		{
			name: "an enterprise security manager, on all repositories", prepare: addSecurityManager, login: "eve",
			wantLevel: rbac.None, wantCaveat: `is in team "ent:security"`,
		},
		{
			name: "an outsider who is not in the enterprise team",
			prepare: func(g *GitHub) {
				addSecurityManager(g)
				g.AddUser("guest")
			},
			login: "guest", repository: "api", wantLevel: rbac.None,
		},
		{
			name: "an enterprise team that is not served",
			prepare: func(g *GitHub) {
				addSecurityManager(g)
				g.Org.Configure(func(o *fakegithub.Options) { o.RefusesEnterpriseTeams = true })
			},
			login: "kim", repository: "api", wantLevel: rbac.Write, wantCaveat: `members of team "ent:security"`,
		},
		{
			name: "a renamed repository",
			prepare: func(g *GitHub) {
				g.Org.GrantOnRepository("api", "user:kim", "write")
				g.Org.MoveRepository("api", g.Org, "gateway")
			},
			login: "kim", repository: "api", wantLevel: rbac.Write,
		},
		{
			name: "no visibility, and no user in a membership", login: "kim", repository: "api",
			prepare:   func(g *GitHub) { g.Org.Configure(omitOptionalFields) },
			wantLevel: rbac.None, wantCaveat: "whether the repository is internal",
		},
		{
			name: "a collaborator without sources or a role's name",
			prepare: func(g *GitHub) {
				g.Org.GrantOnRepository("api", "user:kim", "Hooks")
				g.Org.Configure(omitOptionalFields)
				g.Org.Configure(func(o *fakegithub.Options) {
					o.ServerVersion = "3.17.0"
					o.WithholdsPermissionSources = true
				})
			},
			login: "kim", repository: "api", wantLevel: rbac.Read, wantCaveat: "does not name the role",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			g := withAPI(t)
			test.prepare(g)
			found, err := g.Connect().EffectiveAccess(t.Context(), test.login, test.repository)
			Must(t, err)
			WantText(t, fmt.Sprint(found.Caveats), test.wantCaveat)
			level := rbac.Sum(found.Sources).Base
			if level != test.wantLevel || (len(found.Caveats) == 0) != (test.wantCaveat == "") {
				t.Errorf("got %s with the caveats %q, want %s", level, found.Caveats, test.wantLevel)
			}
		})
	}
}

func TestARepositoryThatWasTransferredIsNotOurs(t *testing.T) {
	g := withAPI(t)
	g.Org.MoveRepository("api", g.AddOrg("other"), "api")
	_, err := g.Connect().EffectiveAccess(t.Context(), "olga", "api")
	WantText(t, fmt.Sprint(err), "no longer in organization acme", `"other/api"`)
}

func TestTheSearchOfRepositoriesWhereGitHubSaysLess(t *testing.T) {
	for _, test := range []struct {
		name         string
		options      func(*fakegithub.Options)
		wantGap      string
		wantSearched bool
	}{
		{name: "only the fork", options: func(*fakegithub.Options) {}, wantSearched: true},
		{
			name:    "no role_name",
			options: func(o *fakegithub.Options) { o.OmitsOptionalFields = true },
			wantGap: "does not name a team's role on 1 of",
		},
		{
			name:    "no permissionSources",
			options: func(o *fakegithub.Options) { o.WithholdsPermissionSources = true },
			wantGap: "organization's Administration",
		},
		{
			name:    "an enterprise team that is not served",
			options: func(o *fakegithub.Options) { o.RefusesEnterpriseTeams = true },
			wantGap: "enterprise team", wantSearched: true,
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			g := withAPI(t)
			g.Org.Configure(test.options)
			g.Inject(fakegithub.Fault{Match: "/repos/acme/api/teams", Status: 403, Times: fakegithub.Always})
			g.Org.AddTeam("ent:sre")
			g.Org.GrantOnRepository("api", "team:docs", "read")
			g.Org.GrantOnRepository("api", "user:sam", "read")
			other := g.AddOrg("other")
			other.AddRepository("api", "private")
			g.Org.GrantOnFork(other, "api", "docs", "Hooks")

			o, err := fill(t, g, org.RolesOf(rbac.Repository), org.TeamTree)
			Must(t, err)
			Must(t, g.Connect().Fill(t.Context(), o, o.EveryGrant))
			if o.IsHeld(o.Roles(rbac.Repository)[0].ID) {
				t.Error("the role on another owner's fork is counted")
			}
			sights := o.Sights(org.Scope{})
			WantText(t, fmt.Sprint(sights.Gaps), test.wantGap)
			api := sights.Each[0]
			if (api.Teams && api.Collaborators) != test.wantSearched ||
				(len(sights.Gaps) == 0) != (test.wantGap == "") {
				t.Errorf("it saw %+v", sights)
			}
		})
	}
}

func TestBothSidesGiveTheSameGrants(t *testing.T) {
	for _, test := range []struct {
		name             string
		idleRepositories int
		refused          string
		wantTeamLists    bool
		wantOwnLower     bool
	}{
		{name: "by repository", wantOwnLower: true},
		{name: "by team", idleRepositories: 20, wantTeamLists: true, wantOwnLower: true},
		{name: "without the Administration permission", refused: "/repos/acme/.*/teams", wantTeamLists: true},
	} {
		t.Run(test.name, func(t *testing.T) {
			g := withAPI(t)
			g.AddUser("guest")
			g.Org.AddRepository("web", "private")
			for i := range test.idleRepositories {
				g.Org.AddRepository(fmt.Sprint("idle", i), "private")
			}
			g.Org.Grant("all_repo_triage", "team:docs")
			g.Org.GrantOnRepository("api", "team:platform", "maintain")
			g.Org.GrantOnRepository("api", "team:sre", "Hooks")
			g.Org.GrantOnRepository("web", "team:sre", "admin")
			g.Org.GrantOnRepository("web", "user:guest", "write")
			if test.refused != "" {
				g.Inject(fakegithub.Fault{Match: test.refused, Status: 403, Times: fakegithub.Always})
			}
			o, err := fill(
				t,
				g,
				org.BasePermission,
				org.Owners,
				org.Members,
				org.TeamTree,
				org.RolesOf(rbac.Organization),
			)
			Must(t, err)
			Must(t, g.Connect().Fill(t.Context(), o, func() org.Needs {
				needs := o.EveryGrant()
				needs.Required = append(needs.Required, org.AllHolders(o.Roles(rbac.Organization))...)
				return needs
			}))

			index := o.AccessIndex()
			var grants []string
			for _, repository := range o.Repositories() {
				for _, held := range index.GrantsOn(repository.ID) {
					grants = append(grants, repository.Name+" "+held.Name+" "+held.Role)
				}
				for _, person := range o.Everybody() {
					got := index.OnRepository(person.ID, repository.ID).Access().Base
					want := cmp.Or(g.Org.RepositoryAccess(person.Name, repository.Name).Level, "none")
					if string(got) != want {
						t.Errorf("%s has %s on %s, want %s", person, got, repository.Name, want)
					}
				}
			}
			want := []string{"api platform maintain", "web sre admin", "web guest write"}
			if test.wantOwnLower {
				want = append(want, "api sre Hooks")
			}
			WantSet(t, "the grants", grants, want...)
			readTeamLists := strings.Contains(fmt.Sprint(g.TakeRequests()), "/teams/docs/repos")
			gaps := o.Sights(org.Scope{}).Gaps
			if readTeamLists != test.wantTeamLists || (len(gaps) == 0) != test.wantOwnLower {
				t.Errorf("read by team: %t; the gaps: %q", readTeamLists, gaps)
			}
		})
	}
}

func TestAnEnterpriseTeamThatIsNotServedIsFoundInTheList(t *testing.T) {
	g := NewGitHub(t)
	g.Org.AddTeam("ent:sre")
	g.Org.Configure(func(o *fakegithub.Options) { o.RefusesEnterpriseTeams = true })
	team, found, err := g.Connect().LookUp(t.Context(), org.Team, "ent:SRE")
	Must(t, err)
	if !found || team.ID != g.Org.HolderID("team:ent:sre") {
		t.Errorf("got %v, %t", team, found)
	}
}

func TestAListOfRolesNeedsItsCountOrItsRoles(t *testing.T) {
	for _, kind := range rbac.Scopes {
		for body, whole := range map[string]bool{`{"total_count":0}`: true, `{"total_count":1}`: false, `{}`: false} {
			g := NewGitHub(t)
			g.Inject(fakegithub.Fault{Match: "roles$", Status: 200, Body: body})
			_, err := g.Connect().Roles(t.Context(), kind)
			if (err == nil) != whole {
				t.Errorf("%s roles as %s: %v", kind, body, err)
			}
			WantNoText(t, fmt.Sprint(err), "proxy")
		}
	}
}

func TestDeployKeysComeWithTheRepositories(t *testing.T) {
	for _, options := range []func(*fakegithub.Options){
		func(*fakegithub.Options) {},
		func(o *fakegithub.Options) { o.ServerVersion = "3.14.0" },
		func(o *fakegithub.Options) { o.WithholdsDeployKeys = true },
	} {
		g := withAPI(t)
		g.Org.Configure(options)
		var isWithheld bool
		g.Org.Configure(func(o *fakegithub.Options) { isWithheld = o.WithholdsDeployKeys })
		g.Org.AddRepository("web", "private")
		g.Org.AddDeployKey("web", fakegithub.DeployKey{Title: "ci", Key: "ssh-ed25519 YWJj me@host"})
		for range 7 {
			g.Org.AddDeployKey("api", fakegithub.DeployKey{Key: "ssh-ed25519 AAAA", ReadOnly: true})
		}
		o := org.New("acme")
		needs := org.Needs{Optional: []org.Part{org.AllCollaborators, org.AllDeployKeys}}
		Must(t, g.Connect().Fill(t.Context(), o, asking(needs)))
		ids := g.Org.RepositoryIDs()
		got := fmt.Sprint(o.Knows(org.AllDeployKeys), len(o.DeployKeys(ids["api"])), o.DeployKeys(ids["web"]))
		want := "true 7 [{ci SHA256:ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0 false true}]"
		if isWithheld {
			want = "false 0 []"
		}
		if queries := requestsTo(
			g,
			"graphql",
		); got != want || !o.Knows(org.DirectGrantsOn("api")) ||
			(queries == 2) != isWithheld {
			t.Errorf("got %s in %d queries, want %s", got, queries, want)
		}
	}
}

func TestAnOwnersGrantIsToldFromTheirOwnership(t *testing.T) {
	g := withAPI(t)
	g.Org.GrantOnRepository("api", "user:olga", "Hooks")
	o, err := fill(t, g, org.DirectGrantsOn("api"))
	Must(t, err)
	if grants := o.RepositoryGrants(g.Org.RepositoryIDs()["api"]); len(grants) != 1 || grants[0].Role != "Hooks" {
		t.Errorf("the grants are %+v", grants)
	}
}

func TestRepositoriesAreCountedByTheSmallerNumber(t *testing.T) {
	for _, counts := range []string{`"total_private_repos":1,"owned_private_repos":3`, `"total_private_repos":3,"owned_private_repos":1`} {
		g := withAPI(t)
		g.Inject(fakegithub.Fault{Match: "orgs/acme$", Status: 200, Body: `{"id":1,` + counts + `}`})
		o, err := fill(t, g, org.RepositoryCount)
		Must(t, err)
		if !o.SeesEveryRepository() || o.RepositoryCounts().Total != 1 {
			t.Errorf("of %s it makes %+v", counts, o.RepositoryCounts())
		}
	}
}

func TestCredentialsThatNoRepositoryServesAreNotRefusedByAll(t *testing.T) {
	g := NewGitHub(t)
	var needs org.Needs
	for i := range 200 {
		g.Org.AddRepository(fmt.Sprint("r", i), "private")
		needs.Optional = append(needs.Optional, org.InvitationsOn(fmt.Sprint("r", i)))
	}
	g.Inject(fakegithub.Fault{Match: "/invitations", Status: 403, Times: fakegithub.Always})
	o, err := fill(t, g, org.AllCollaborators)
	Must(t, err)
	Must(t, g.Connect().Fill(t.Context(), o, asking(needs)))
	if refused := requestsTo(g, "/invitations"); refused != 50 || o.Knowledge(needs.Optional[199]) != org.Hidden {
		t.Errorf("%d requests were refused", refused)
	}
}
