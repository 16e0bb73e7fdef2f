package org_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// listed is an entry in the list of teams or collaborators of the repository api.
type listed struct {
	holder string
	role   string
	origin org.GrantOrigin
}

func TestEffectiveAccessOnARepository(t *testing.T) {
	const direct = org.OnRepository
	hide := func(parts ...org.Part) func(*orgtest.Builder) {
		return func(b *orgtest.Builder) { b.MarkAll(org.Hidden, parts...) }
	}
	grant := func(role, holder string) func(*orgtest.Builder) {
		return func(b *orgtest.Builder) { b.Grant(role, holder) }
	}
	for _, test := range []struct {
		name    string
		prepare func(*orgtest.Builder)
		grants  []listed
		// wantSources has the kind, name, via and levels of each of lee's sources.
		wantSources []string
		wantCaveats []string
	}{
		{
			name: "what others have",
			grants: []listed{
				{holder: "team:docs", role: "admin", origin: direct},
				{holder: "user:kim", role: "admin", origin: direct},
			},
		},
		{
			name: "a parent team's custom role and a direct grant",
			grants: []listed{
				{holder: "team:platform", role: "Hooks"},
				{holder: "user:lee", role: "admin", origin: direct},
			},
			wantSources: []string{"team platform Hooks [read]", "collaborator lee [admin]"},
		},
		{
			name:        "a team that is listed for its organization role",
			prepare:     grant("all_repo_write", "team:platform"),
			grants:      []listed{{holder: "team:sre", role: "write"}},
			wantSources: []string{"organization_role all_repo_write platform [write]"},
		},
		{
			name:        "a team's direct grant under its organization role",
			prepare:     grant("all_repo_write", "team:sre"),
			grants:      []listed{{holder: "team:sre", role: "read", origin: direct}},
			wantSources: []string{"organization_role all_repo_write sre [write]", "team sre [read]"},
		},
		{
			name:        "a team's unknown level explains no grant",
			prepare:     grant("Curator", "team:sre"),
			grants:      []listed{{holder: "team:sre", role: "admin"}},
			wantSources: []string{"organization_role Curator sre [curate]", "team sre [admin]"},
			wantCaveats: []string{`"curate" is newer`},
		},
		{
			name:        "an origin that GitHub has added",
			grants:      []listed{{holder: "team:sre", role: "write", origin: "galaxy"}},
			wantCaveats: []string{`not counted: "galaxy"`},
		},
		{
			name: "a team whose members are hidden",
			prepare: func(b *orgtest.Builder) {
				b.AddTeam("", "ent:sre")
				b.Mark(org.TeamMembershipOf(b.Holder("team:ent:sre").ID, b.Person("lee").ID), org.Hidden)
			},
			grants:      []listed{{holder: "team:ent:sre", role: "write", origin: direct}},
			wantCaveats: []string{`members of team "ent:sre"`},
		},
		{
			name:        "a highest role that nothing else explains",
			prepare:     hide(org.DirectGrantsOn("API")),
			grants:      []listed{{holder: "team:sre", role: "Hooks"}, {holder: "user:lee", role: "write"}},
			wantSources: []string{"team sre Hooks [read]", "collaborator lee [write]"},
		},
		{
			name:        "a highest role that may hide the direct grant",
			prepare:     grant("all_repo_write", "team:sre"),
			grants:      []listed{{holder: "user:lee", role: "write"}},
			wantSources: []string{"organization_role all_repo_write sre [write]", "collaborator lee []"},
			wantCaveats: []string{"only the highest role"},
		},
		{
			name:        "a highest custom role that a team has too",
			grants:      []listed{{holder: "team:sre", role: "Hooks"}, {holder: "user:lee", role: "Hooks"}},
			wantSources: []string{"team sre Hooks [read]", "collaborator lee []"},
			wantCaveats: []string{"only the highest role"},
		},
		{
			name:        "the admin that an owner shows",
			prepare:     func(b *orgtest.Builder) { b.AddOwner(b.Person("lee")) },
			grants:      []listed{{holder: "user:lee", role: "admin", origin: direct}},
			wantSources: []string{"owner acme [admin]"},
		},
		{
			name:        "an outside collaborator",
			prepare:     func(b *orgtest.Builder) { b.RemoveMember(b.Person("lee").ID) },
			grants:      []listed{{holder: "user:lee", role: "moderate", origin: direct}},
			wantSources: []string{"collaborator lee [moderate]"},
		},
		{
			name: "a custom role that has the name of the level moderate",
			prepare: func(b *orgtest.Builder) {
				b.AddRole(rbac.Role{Kind: rbac.Repository, Name: "moderate", Base: rbac.Write})
			},
			grants:      []listed{{holder: "user:lee", role: "moderate", origin: direct}},
			wantSources: []string{"collaborator lee moderate [write]"},
		},
		{
			name:        "an unknown level on the repository",
			grants:      []listed{{holder: "team:sre", role: "steward", origin: direct}},
			wantSources: []string{"team sre [read steward]"},
			wantCaveats: []string{`"steward" is newer`},
		},
		{
			name:        "custom roles are hidden",
			prepare:     hide(org.RolesOf(rbac.Repository)),
			grants:      []listed{{holder: "team:sre", role: "Secret", origin: direct}},
			wantSources: []string{"team sre Secret [read]"},
			wantCaveats: []string{`"Secret" cannot be read`},
		},
		{
			name:        "collaborators are hidden",
			prepare:     hide(org.DirectGrantsOn("API"), org.GrantsOn("API", org.User)),
			wantCaveats: []string{"cannot list the repository's collaborators"},
		},
		{
			name:        "the base permission is hidden",
			prepare:     hide(org.BasePermission),
			wantCaveats: []string{"base permission"},
		},
		{
			name:        "unlisted powers",
			prepare:     grant("app_manager", "user:lee"),
			wantSources: []string{"organization_role app_manager []"},
			wantCaveats: []string{"no permission names that"},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := withHooks()
			b.AddRole(rbac.Role{Name: "Curator", Base: "curate"})
			b.AddRole(rbac.Role{Name: "app_manager", Origin: rbac.Predefined})
			if test.prepare != nil {
				test.prepare(b)
			}
			api := orgtest.Repositories("api")[0]
			b.PutRepository(api)
			for _, g := range test.grants {
				b.PutRepositoryGrant(org.RepositoryGrant{
					Account: b.Holder(g.holder), RepositoryID: api.ID, Role: g.role, Base: rbac.Read, Origin: g.origin,
				})
			}
			found := b.EffectiveAccess(b.Person("lee"), "API")
			var got []string
			for _, s := range found.Sources {
				got = append(got, strings.Join(strings.Fields(fmt.Sprintln(s.Kind, s.Name, s.Via, s.Levels())), " "))
			}
			orgtest.Want(t, got, test.wantSources...)
			wantSentences(t, found.Caveats, test.wantCaveats...)
		})
	}
}

func TestVisibilityMattersOnlyToSomebodyWithoutAccess(t *testing.T) {
	for _, test := range []struct {
		login       string
		visibility  string
		wantAsked   bool
		wantCaveats []string
	}{
		{login: "sam", visibility: "internal", wantAsked: true, wantCaveats: []string{"is internal"}},
		{login: "sam", visibility: "private", wantAsked: true},
		{login: "olga", visibility: "public"},
	} {
		b := orgtest.Acme()
		user := b.Person(test.login)
		b.SetVisibility(b.AddRepository("api").ID, test.visibility)
		b.MarkAll(org.Known, org.RolesOfUser(user.ID))
		found := b.EffectiveAccess(user, "api")
		wantSentences(t, found.Caveats, test.wantCaveats...)
		if asked := slices.Contains(found.Needs.Required, org.VisibilityOf("api")); asked != test.wantAsked {
			t.Errorf("%+v: the answer needs %v", test, found.Needs.Required)
		}
	}
}

func TestEffectivePermissionsByScope(t *testing.T) {
	b := withHooks()
	b.AddRole(rbac.Role{Name: "Auditor", Permissions: []string{"read_audit_logs", "brand_new"}})
	b.Grant("Auditor", "user:sam")
	b.GrantOn("api", "Hooks", "user:sam")
	byScope, caveats := b.EffectiveAccess(b.Person("sam"), "api").Permissions(rbac.Builtin())
	orgtest.Want(t, byScope[rbac.Organization], "brand_new", "read_audit_logs")
	orgtest.Want(t, byScope[rbac.Repository], "brand_new", "manage_webhooks")
	wantSentences(t, caveats, `"brand_new" is unknown`)
}

func TestAnEnterpriseTeamMayGiveAnOutsiderAccessEverywhere(t *testing.T) {
	for _, test := range []struct {
		name                       string
		repository                 string
		inTeam, isMember           bool
		teamsHidden, membersHidden bool
		wantCaveats                []string
	}{
		{name: "not in the team"},
		{name: "in the team", inTeam: true, wantCaveats: []string{`is in team "ent:sre"`}},
		{name: "its members are hidden", membersHidden: true, wantCaveats: []string{`members of team "ent:sre"`}},
		{name: "the teams are hidden", teamsHidden: true, wantCaveats: []string{"the enterprise's teams"}},
		{name: "one repository's own list settles it", repository: "api", inTeam: true},
		{name: "a member's roles settle it", inTeam: true, isMember: true},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := orgtest.Acme()
			b.AddTeam("", "ent:sre")
			team := b.Holder("team:ent:sre").ID
			guest := b.Outsider("guest")
			if test.inTeam {
				b.NoteTeamMember(team, guest)
			}
			if test.isMember {
				b.AddToOrganization(guest)
			}
			if test.teamsHidden {
				b.Mark(org.EnterpriseTeams, org.Hidden)
			}
			if test.membersHidden {
				b.Mark(org.TeamMembershipOf(team, guest.ID), org.Hidden)
			}
			b.SetVisibility(b.AddRepository("api").ID, "private")
			found := b.EffectiveAccess(guest, test.repository)
			wantSentences(t, found.Caveats, test.wantCaveats...)
			if len(found.Sources) > 0 {
				t.Errorf("the user has %+v", found.Sources)
			}
		})
	}
}

func TestWhatIsAskedAboutATeamOnARepository(t *testing.T) {
	for _, test := range []struct {
		name                        string
		login, team                 string
		origin                      org.GrantOrigin
		wantMembership, wantHolders bool
	}{
		{name: "an outsider is in no team of the organization", login: "guest", team: "docs", origin: org.OnRepository},
		{
			name: "an outsider may be in an enterprise team", login: "guest", team: "ent:sre", origin: org.OnRepository,
			wantMembership: true,
		},
		{
			name: "an outsider may have the enterprise's grant", login: "guest", team: "docs", origin: org.OnEnterprise,
			wantMembership: true,
		},
		{
			name: "a direct grant is no organization role", login: "sam", team: "docs", origin: org.OnRepository,
			wantMembership: true,
		},
		{
			name: "an entry without an origin may be one", login: "sam", team: "docs", origin: org.Unstated,
			wantMembership: true, wantHolders: true,
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := orgtest.Acme()
			b.AddTeam("", "ent:sre")
			b.Outsider("guest")
			user := b.Holder("user:" + test.login)
			team := b.Holder("team:" + test.team)
			b.SetTeamsOf(b.AddRepository("api").ID, []org.RepositoryGrant{
				{Account: team, Role: "write", Base: rbac.Write, Origin: test.origin},
			})
			needs := b.EffectiveAccess(user, "api").Needs
			got := slices.Contains(needs.Optional, org.TeamMembershipOf(team.ID, user.ID))
			if got != test.wantMembership {
				t.Errorf("it asks whether the user is in the team: %t", got)
			}
			holders := org.HoldersOf(b.Named("all_repo_write").ID, org.Team)
			if got := slices.Contains(needs.Required, holders); got != test.wantHolders {
				t.Errorf("it asks which teams hold the roles: %t", got)
			}
		})
	}
}

func TestWhatGitHubLeavesUnsaidIsACaveat(t *testing.T) {
	for _, test := range []struct {
		name    string
		unnamed []string
		want    string
	}{
		{name: "the visibility", want: "does not say whether the repository is internal"},
		{name: "the name of a role", unnamed: []string{"user:guest"}, want: `does not name the role of user "guest"`},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := orgtest.Acme()
			guest := b.Outsider("guest")
			api := b.AddRepository("api")
			for _, holder := range test.unnamed {
				b.PutRepositoryGrant(org.RepositoryGrant{
					Account: b.Holder(holder), RepositoryID: api.ID, Origin: org.OnRepository,
					Role: "write", Base: rbac.Write, Unnamed: true,
				})
			}
			wantSentences(t, b.EffectiveAccess(guest, "api").Caveats, test.want)
		})
	}
}
