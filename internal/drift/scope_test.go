package drift

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// withEverything returns inSync, with states that also have the owner olga, kim's place in platform, the write of docs
// on api, and the base permission. Each resource is named after its holder, and the last "settings".
func withEverything() *fixture {
	f := inSync()
	f.record("olga", org.OnWhole, "", "user:olga", org.Owner)
	f.record("kim", org.OnTeam, "Platform", "user:KIM", "member")
	f.GrantOn("api", "write", "team:docs")
	f.record("docs", org.OnOneRepository, "API", "team:docs", "write")
	f.SetBase(rbac.Read)
	f.record("settings", org.OnWhole, "", string(org.Everyone), "read")
	for _, team := range f.Teams() {
		f.Mark(org.RepositoriesOf(team.ID), org.Known)
	}
	return f
}

// record adds a resource of integrations/github, which has only names, and leaves the organization as it is.
func (f *fixture) record(address string, on org.TargetKind, target, holder, role string) *resource.Declaration {
	kind, name, _ := strings.Cut(holder, ":")
	return f.official(address, resource.Declaration{Grants: []resource.Grant{{
		Target: resource.Target{Kind: on, Ref: resource.Ref{Name: target}},
		Holder: resource.Holder{Kind: org.HolderKind(kind), Ref: resource.Ref{Name: name}},
		Role:   resource.Ref{Name: role},
	}}})
}

func (f *fixture) official(address string, d resource.Declaration) *resource.Declaration {
	f.declare(address, "github_team", d)
	return f.options.Resources[len(f.options.Resources)-1].Declaration
}

// recordTeam adds a github_team, whose address is "team_" and its slug.
func (f *fixture) recordTeam(slug, parent string) {
	d := f.record("team_"+slug, org.OnTeam, parent, "team:"+slug, "member")
	d.Team = &resource.Team{Ref: resource.Ref{Name: slug}}
	if parent == "" {
		d.Grants = nil
	}
}

func (f *fixture) recordList(on org.TargetKind, target string, kind org.HolderKind, except ...resource.Ref) {
	list := resource.List{
		Target: resource.Target{Kind: on, Ref: resource.Ref{Name: target}},
		Kind:   kind,
		Except: except,
	}
	f.official("list", resource.Declaration{Lists: []resource.List{list}})
}

func (f *fixture) join(team, login string, role org.TeamRole) {
	f.SetTeamRole(f.Holder("team:"+team).ID, f.Person(login), role)
}

// changeEverything makes one change by hand to each kind of grant that withEverything records.
func changeEverything(f *fixture) {
	f.AddOwner(f.Person("ana"))
	f.join("platform", "sam", org.Member)
	f.GrantOn("api", "admin", "user:lee")
	f.SetBase(rbac.Write)
}

const (
	anaOwns     = "high unmanaged_owner owner/ana github_membership.ana"
	samJoins    = "high unmanaged_member all_repo_admin/sam github_team_membership.platform_sam"
	leeGetsAPI  = "high unmanaged_repository_grant admin/lee github_repository_collaborator.api_lee"
	baseIsWider = "medium changed_base_permission write settings"
)

func TestWhateverTheStatesManageAnyOfIsCompared(t *testing.T) {
	tests := []struct {
		name   string
		change func(*fixture)
		want   []string
	}{
		{name: "nothing changed", change: func(*fixture) {}},
		{name: "every kind", change: changeEverything, want: []string{anaOwns, samJoins, leeGetsAPI, baseIsWider}},
		{
			name:   "roles alone",
			change: func(f *fixture) { changeEverything(f); f.options.Resources = inSync().options.Resources },
		},
		{
			name:   "without people",
			change: func(f *fixture) { changeEverything(f); f.recordTeam("sre", ""); f.options.People = false },
			want:   []string{leeGetsAPI, baseIsWider},
		},
		{
			name:   "without repositories",
			change: func(f *fixture) { changeEverything(f); f.options.Repositories = false },
			want:   []string{anaOwns, samJoins},
		},
		{
			name: "what no state manages",
			change: func(f *fixture) {
				f.join("sre", "sam", org.Member)
				f.GrantOn("site", "admin", "user:sam")
				f.AddTeam("platform", "new", "sam")
			},
		},
		{
			name:   "a team that the states have, and give no members",
			change: func(f *fixture) { f.recordTeam("sre", "platform") },
			want:   []string{"high unmanaged_member all_repo_admin/lee github_team_membership.sre_lee"},
		},
		{
			name: "the same, where they manage no team's members",
			change: func(f *fixture) {
				f.options.Resources = inSync().options.Resources
				f.recordTeam("sre", "platform")
			},
		},
		{
			name: "a team that an identity provider feeds",
			change: func(f *fixture) {
				f.record("group", org.OnTeam, "platform", "group:7", "member")
				f.join("platform", "sam", org.Member)
			},
		},
		{
			name: "an exclusive list of members, rated by the team's repositories",
			change: func(f *fixture) {
				f.GrantOn("site", "admin", "team:security")
				f.recordList(org.OnTeam, "security", org.User)
			},
			want: []string{"high unmanaged_member /ana list"},
		},
		{
			name: "a team whose repositories cannot all be seen",
			change: func(f *fixture) {
				f.SetRepositoryCounts(org.RepositoryCounts{Total: 2, Visible: 1})
				f.recordList(org.OnTeam, "security", org.User)
			},
			want: []string{"high unmanaged_member /ana list"},
		},
		{
			name: "a team is moved",
			change: func(f *fixture) {
				f.AddTeam("platform", "new")
				f.recordTeam("new", "security")
			},
			want: []string{"high unmanaged_member all_repo_admin/new team_new", "low missing_member /new team_new"},
		},
		{
			name: "people are lowered and removed",
			change: func(f *fixture) {
				f.RemoveOwner(f.Person("olga").ID)
				f.record("gone", org.OnWhole, "", "user:gone", "member")
				f.join("platform", "kim", org.NotInTeam)
				f.record("dan", org.OnTeam, "docs", "user:dan", "maintainer")
			},
			want: []string{
				"low missing_member member/gone gone", "low missing_owner owner/olga olga",
				"low missing_member all_repo_admin/kim kim", "low missing_member /dan dan",
			},
		},
		{
			name: "a recorded member becomes an owner, and so shows as a maintainer and an admin",
			change: func(f *fixture) {
				f.record("member", org.OnWhole, "", "user:kim", "member")
				f.record("reads", org.OnOneRepository, "api", "user:kim", "read")
				f.AddOwner(f.Person("kim"))
				f.join("platform", "kim", org.Maintainer)
				f.GrantOn("api", "admin", "user:kim", "user:olga")
			},
			want: []string{"high unmanaged_owner owner/kim member"},
		},
		{
			name: "a repository that the states have, with an outsider",
			change: func(f *fixture) {
				f.official(
					"site",
					resource.Declaration{Repository: &resource.Repository{Ref: resource.Ref{Name: "site"}}},
				)
				f.Outsider("guest")
				f.GrantOn("site", "write", "user:guest", "user:sam")
			},
			want: []string{
				"medium unmanaged_repository_grant write/guest github_repository_collaborator.site_guest",
				"low unmanaged_repository_grant write/sam github_repository_collaborator.site_sam",
			},
		},
		{
			name: "a list of a repository's teams, which leaves one alone",
			change: func(f *fixture) {
				f.recordList(
					org.OnOneRepository,
					"api",
					org.Team,
					resource.Ref{Name: "sre"},
					resource.Ref{Name: "docs"},
				)
				f.GrantOn("api", "read", "team:sre", "team:security", "team:docs")
			},
			want: []string{
				"low changed_repository_grant read/docs docs",
				"low unmanaged_repository_grant read/security list",
			},
		},
		{
			name: "a repository and a team are gone",
			change: func(f *fixture) {
				f.record("a", org.OnOneRepository, "gone", "user:sam", "read")
				f.Mark(org.LookupRepository("gone"), org.Known)
				f.record("b", org.OnOneRepository, "api", "team:old", "read")
				f.record("c", org.OnOneRepository, "api", "team:remade", "read")
				f.recordTeam("remade", "")
			},
			want: []string{
				"low missing_repository_grant read/sam a target_gone",
				"low missing_repository_grant read/old b holder_gone",
				"low missing_repository_grant read/remade c",
			},
		},
		{
			name: "a grant follows its renamed role",
			change: func(f *fixture) {
				f.define("hooks", rbac.Role{Name: "Hooks", Kind: rbac.Repository, Base: rbac.Read})
				f.GrantOn("api", "Hooks", "user:sam")
				f.record("sam", org.OnOneRepository, "api", "user:sam", "Hooks")
				role := f.Named("Hooks")
				role.Name = "Webhooks"
				f.PutRole(role)
			},
			want: []string{"low changed_role Hooks hooks"},
		},
		{
			name: "Enterprise Server lists a team for its organization role",
			change: func(f *fixture) {
				g := org.RepositoryGrant{Account: f.Holder("team:platform"), Role: "admin", Base: rbac.Admin}
				g.RepositoryID = f.AddRepository("api").ID
				f.PutRepositoryGrant(g)
			},
		},
		{
			name: "a grant that an apply failed to revoke has gone",
			change: func(f *fixture) {
				f.record("x", org.OnRole, "all_repo_read", "user:kim", org.Assigned).Grants[0].IsStray = true
			},
		},
		{
			name: "ignored people",
			change: func(f *fixture) {
				changeEverything(f)
				f.options.Ignore.Grants = []IgnoredGrant{
					ignoredGrant("owner", org.User, "ANA"), ignoredGrant("all_repo_admin", org.User, "sam"),
				}
			},
			want: []string{leeGetsAPI, baseIsWider},
		},
		{
			name: "an ignored grant to a team does not excuse its new members",
			change: func(f *fixture) {
				f.join("platform", "sam", org.Member)
				f.options.Ignore.Grants = []IgnoredGrant{ignoredGrant("all_repo_admin", org.Team, "platform")}
			},
			want: []string{samJoins},
		},
		{
			name: "ignored roles of both kinds",
			change: func(f *fixture) {
				f.join("platform", "sam", org.Member)
				f.AddRole(rbac.Role{Name: "Hooks", Kind: rbac.Repository, Base: rbac.Read})
				f.GrantOn("api", "Hooks", "user:sam")
				f.options.Ignore.Roles = []string{"all_repo_admin", "Hooks"}
			},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := withEverything()
			test.change(f)
			orgtest.Want(t, rbac.SortedSet(outline(f.report(t))), rbac.SortedSet(test.want)...)
		})
	}
}

func TestInvitationsArePending(t *testing.T) {
	f := withEverything()
	api := f.AddRepository("api").ID
	for _, login := range []string{"new", "other"} {
		f.record(login, org.OnWhole, "", "user:"+login, "member")
		f.record(login, org.OnTeam, "platform", "user:"+login, "member")
		f.record(login, org.OnOneRepository, "api", "user:"+login, "write")
		f.record(login, org.OnRole, "all_repo_read", "user:"+login, org.Assigned).Grants[0].IsPending = login == "new"
	}
	f.record("raised", org.OnOneRepository, "api", "user:raised", "write")
	f.AddPendingInvitation(1, "new", true)
	f.AddInvitation(f.Holder("team:platform").ID, "new")
	f.SetInvitationsOn(api, []org.RepositoryInvitation{
		{Login: "new", Role: "write"}, {Login: "other", Role: "admin", Expired: true}, {Login: "raised", Role: "admin"},
	})
	r := f.report(t)
	orgtest.Want(t, outline(r),
		"high changed_repository_grant admin/raised raised",
		"low missing_member member/other other",
		"low missing_member all_repo_admin/other other",
		"low missing_grant all_repo_read/other other",
		"low missing_repository_grant write/other other",
	)
	body := bodyOf(r)
	orgtest.Want(t, body[slices.Index(body, "Pending")+1:],
		"- User new is invited, and waits for membership of the organization.",
		"- User new is invited, and waits for their place as a member of team platform.",
		"- User new is invited, and waits for role all_repo_read.",
		"- User new is invited, and waits for write on api.",
	)
}

func TestWhatWasNotComparedIsCounted(t *testing.T) {
	f := withEverything()
	f.SetRepositoryCounts(org.RepositoryCounts{Total: 5, Visible: 5})
	r := f.report(t)
	orgtest.Want(t, []string{r.Unmanaged[0].line().Plain()},
		"Not compared, since no state manages them: the members of 3 teams, the grants on 4 repositories.")
	orgtest.Want(t, r.LeftOut[0].Teams, "docs", "sre")

	f.options.Resources = inSync().options.Resources
	f.options.Ignore.Roles = []string{"Auditor"}
	r = f.report(t)
	if want := (Unmanaged{Organization: "acme", Owners: true, BasePermission: true, Teams: 4, Repositories: 5}); r.Unmanaged[0] != want {
		t.Errorf("got %+v", r.Unmanaged[0])
	}
	orgtest.Want(t, r.LeftOut[0].Teams, "platform", "sre")
	f.options.People, f.options.Repositories = false, false
	if l := f.report(t).Unmanaged[0].line(); l != nil {
		t.Errorf("what the options left out is counted: %v", l)
	}
}

func TestWhatCannotBeSeenFailsAndIsNotCalledMissing(t *testing.T) {
	f := withEverything()
	f.options.FailOn = rbac.High
	f.SetBase("")
	f.Mark(org.BasePermission, org.Hidden)
	f.SetRepositoryCounts(org.RepositoryCounts{Total: 5, Visible: 4})
	f.Mark(org.LookupRepository("unseen"), org.Known)
	for i, name := range []string{"unseen", "no-teams", "no-users"} {
		f.record(name, org.OnOneRepository, name, []string{"user:sam", "team:sre", "user:sam"}[i], "read")
	}
	f.PutRepository(org.Repository{ID: 1, Name: "no-teams"})
	f.SetCollaboratorsOf(1, nil)
	f.Mark(org.RepositoriesOf(f.Holder("team:sre").ID), org.Hidden)
	f.PutRepository(org.Repository{ID: 2, Name: "no-users"})
	f.SetTeamsOf(2, nil)
	f.declare("x", "", resource.Declaration{Org: terraform.Org{ID: 2}})
	f.options.Resources[len(f.options.Resources)-1].Run = 1
	f.options.Unreadable = []string{"labs"}
	r := f.report(t)
	if !r.Fails() || !strings.HasPrefix(r.Summary, "Incomplete") || r.Unmanaged[0].Repositories != 1 {
		t.Errorf("%s %+v", r.Summary, r.Unmanaged)
	}
	orgtest.Want(t, bodyOf(r), "Not seen", "- "+org.HiddenBasePermission,
		"- The grants on no-teams, no-users, unseen", string(unseenAdvice),
		"- Organization labs. Give credentials that can read it, or choose one organization with --organization.")
}

func TestEachItemNamesThePeopleWhomItReaches(t *testing.T) {
	f := inSync()
	f.AddRole(rbac.Role{Name: "new"})
	f.AddRole(rbac.Role{Name: "single", Kind: rbac.Repository, Base: rbac.Read})
	f.PutAccount(org.Account{Kind: org.Team, ID: 900, Name: "ent:ops"})
	f.Grant("new", "team:platform", "user:kim", "user:sam")
	f.Grant("all_repo_read", "team:ent:ops", "team:security", "team:docs")
	for i := range maxLogins {
		f.join("docs", fmt.Sprint("p", i), org.Member)
		f.join("security", fmt.Sprint("p", max(i, 1)), org.Member)
	}
	f.options.Ignore.Grants = []IgnoredGrant{ignoredGrant("new", org.User, "sam")}
	r := f.report(t)
	var got []string
	for i, text := range outline(r) {
		got = append(got, fmt.Sprintf("%s %.31s", strings.Fields(text)[2], r.Items[i].reach().Plain()))
	}
	orgtest.Want(t, rbac.SortedSet(got),
		"all_repo_read/docs Reaches 101 people.",
		"all_repo_read/ent:ops Whom it reaches is unknown, sin",
		"all_repo_read/security Reaches 100 people: ana, p1, p1",
		"new Reaches 3 people: kim, lee, sam",
		"new/kim Reaches 1 person: kim",
		"new/platform Reaches 2 people: kim, lee",
		"single Its holders were not searched f",
	)
}

// topicsOf returns what a comparison asks for, with a "!" after what it requires.
func topicsOf(f *fixture) (topics []string) {
	n := f.target().Needs(f.options)
	for i, part := range slices.Concat(n.Required, n.Optional) {
		topic := strings.TrimSpace(string(part.Topic) + " " + part.Name)
		if i < len(n.Required) {
			topic += "!"
		}
		topics = append(topics, topic)
	}
	for _, ask := range n.TeamGrants {
		if len(ask.Teams) > 0 {
			topics = append(topics, fmt.Sprint("grants of ", len(ask.Teams), " on ", len(ask.Repositories)))
		}
	}
	return rbac.SortedSet(topics)
}

func TestOnlyWhatIsManagedOrDiffersIsRead(t *testing.T) {
	f := inSync()
	orgtest.Want(t, topicsOf(f), "number of repositories", "team tree!")
	f.options.People, f.options.Repositories = false, false
	orgtest.Want(t, topicsOf(f))
	f.revoke("Auditor", "team:docs")
	f.revoke("all_repo_read", "user:sam")
	orgtest.Want(t, topicsOf(f), "account docs!", "account sam!", "team members")
	f.options.People, f.options.Secrets.Public = true, true
	f.record("olga", org.OnWhole, "", "user:olga", org.Owner)
	orgtest.Want(t, topicsOf(f), "owners!", "pending invitations", "privacy of teams", "team tree!")

	f = withEverything()
	always := []string{
		"base permission", "direct grants on a repository api", "enterprise teams", "number of repositories",
		"owners!", "pending invitations", "team tree!",
	}
	want := func(more ...string) {
		t.Helper()
		orgtest.Want(t, topicsOf(f), rbac.SortedSet(append(more, always...))...)
	}
	want("grants of 4 on 1")
	f.SetBase(rbac.Write)
	f.record("new", org.OnWhole, "", "user:new", "member")
	f.record("new", org.OnTeam, "platform", "user:new", "member")
	f.record("new", org.OnOneRepository, "api", "user:new", "read")
	want("grants of 4 on 1", "grants of 1 on 0", "account new!",
		"invitations to a team", "invitations to a repository api")
	f.record("x", org.OnOneRepository, "site", "user:sam", "read")
	want("repository site")
	f.official("theirs", resource.Declaration{Org: terraform.Org{Name: "labs"}})
	want("repository site", "teams", "collaborators")
}

func TestWhatAStandingBlockAccepts(t *testing.T) {
	changes := map[string]func(*fixture){
		"grant":      func(f *fixture) { f.GrantOn("api", "maintain", "team:sre") },
		"outsider":   func(f *fixture) { f.Outsider("guest"); f.GrantOn("api", "read", "user:guest") },
		"role":       func(f *fixture) { f.Grant("all_repo_read", "user:kim") },
		"seat":       func(f *fixture) { f.recordTeam("sre", "platform") },
		"plain seat": func(f *fixture) { f.recordTeam("security", "") },
		"maintainer": func(f *fixture) { f.join("platform", "kim", org.Maintainer) },
		"loss":       func(f *fixture) { f.GrantOn("api", "read", "team:docs") },
		"edit":       func(f *fixture) { f.editAuditor(func(r *rbac.Role) { r.Base = rbac.Triage }) },
		"rename":     func(f *fixture) { f.editAuditor(func(r *rbac.Role) { r.Name = "x" }) },
		"base":       func(f *fixture) { f.SetBase(rbac.Write) },
	}
	for _, test := range []struct {
		change, block string
		want          bool
	}{
		{"grant", `access=["base:admin"];repositories=["a*"];teams=["sre"]`, true},
		{"grant", `access=["base:write"];repositories=["a*"];teams=["sre"]`, false},
		{"grant", `access=["base:admin"];repositories=["b*"];teams=["sre"]`, false},
		{"grant", `access=["base:admin"];teams=["sre"]`, false},
		{"grant", `access=["base:admin"];repositories=["a*"];teams=["sre"];people=["kim"]`, false},
		{"grant", `access=["base:admin"];repositories=["a*"];teams=["sre"];people=["lee"]`, true},
		{"outsider", `access=["base:read"];repositories=["*"]`, false},
		{"outsider", `access=["base:read"];repositories=["*"];people=["guest"]`, true},
		{"role", `access=["base:read"]`, false},
		{"role", `access=["base:read","direct_grant"]`, true},
		{"role", `access=["base:read","direct_grant"];repositories=["*"]`, false},
		{"seat", `access=["base:admin"];teams=["platform"]`, true},
		{"seat", `access=["base:admin"];teams=["sre"]`, true},
		{"seat", `access=["base:write"];teams=["sre"]`, false},
		{"plain seat", `access=["base:read"];repositories=["x"];teams=["security"]`, true},
		{"plain seat", `access=["base:read"];teams=["docs"]`, false},
		{"maintainer", `access=["base:admin"];teams=["platform"]`, false},
		{"maintainer", `access=["base:admin","maintainer"];teams=["platform"]`, true},
		{"loss", `access=["base:admin"];repositories=["api"];teams=["docs"]`, false},
		{"loss", `access=["loss"];repositories=["api"];teams=["docs"]`, true},
		{"edit", `access=["base:triage"]`, false},
		{"edit", `access=["base:triage"];roles=["Auditor"]`, true},
		{"rename", `access=["base:admin","loss"];roles=["Auditor","x"]`, false},
		{"base", `access=["base:write"];people=["kim"]`, false},
		{"base", `access=["base:write"]`, true},
	} {
		f := withEverything()
		changes[test.change](f)
		text := "accept \"rule\" {\n" + strings.ReplaceAll(test.block, ";", "\n") + "\n}"
		if err := f.options.Accepted.Add("rules.hcl", []byte(text)); err != nil {
			t.Fatal(err)
		}
		r := f.report(t)
		isShown := slices.Contains(bodyOf(r), "Accepted by rule") &&
			strings.HasSuffix(r.Summary, "1 difference is accepted.")
		if len(r.Items) != 1 || r.Fails() == test.want || isShown != test.want {
			t.Errorf("%+v: %s", test, r.Summary)
		}
	}
}

func TestAnEscalationRaisesOnlyAGain(t *testing.T) {
	f := withEverything()
	if err := f.options.Accepted.Add("rules.hcl", []byte(`escalate "API" { repositories = ["api"] }`)); err != nil {
		t.Fatal(err)
	}
	f.GrantOn("api", "read", "team:sre", "team:docs")
	orgtest.Want(t, outline(f.report(t)),
		"high unmanaged_repository_grant read/sre github_team_repository.sre_api",
		"low changed_repository_grant read/docs docs")
}

func TestABlockForSomethingElseRaisesNothing(t *testing.T) {
	for _, block := range []string{
		`escalate "other" { repositories = ["site"] }`, `accept "other" { access = ["direct_grant"] }`,
	} {
		f := withEverything()
		f.options.FailOn = rbac.High
		if err := f.options.Accepted.Add("rules.hcl", []byte(block)); err != nil {
			t.Fatal(err)
		}
		f.GrantOn("api", "read", "team:sre")
		r := f.report(t)
		orgtest.Want(t, outline(r), "low unmanaged_repository_grant read/sre github_team_repository.sre_api")
		if r.Fails() {
			t.Errorf("%s: %s", block, r.Summary)
		}
	}
}

func TestAPlaceInATeamHasEachPieceOfAccessOnce(t *testing.T) {
	f := withEverything()
	f.GrantOn("site", "write", "team:platform")
	f.GrantOn("blog", "write", "team:sre")
	f.recordTeam("sre", "platform")
	item := f.report(t).Items[0]
	orgtest.Want(t, []string{fmt.Sprint(item.TeamGrants), report.Labels(item.Gains).Plain()},
		"[{write [blog site]}]", "Admin on every repository; Write on the repository")
}

func TestAGrantUnderAnInheritedOneIsNotCalledMissing(t *testing.T) {
	f := withEverything()
	f.PutRepository(org.Repository{ID: 1, Name: "site"})
	f.SetCollaboratorsOf(1, nil)
	f.Mark(org.GrantsOn("site", org.Team), org.Hidden)
	platform := f.Holder("team:platform")
	f.SetRepositoriesOf(
		platform.ID,
		[]org.RepositoryGrant{{Account: platform, RepositoryID: 1, Role: "write", Base: rbac.Write}},
	)
	f.record("above", org.OnOneRepository, "site", "team:platform", "write")
	below := f.record("below", org.OnOneRepository, "site", "team:sre", "read")
	orgtest.Want(t, outline(f.report(t)))
	below.Grants[0].Role.Name = "admin"
	orgtest.Want(t, outline(f.report(t)), "low missing_repository_grant admin/sre below")
}

func TestAStateMayHaveACollaboratorsLevelFromAllSources(t *testing.T) {
	const lowered = "low changed_repository_grant triage/lee lee"
	for name, test := range map[string]struct {
		change func(*fixture)
		want   []string
	}{
		"their team":          {change: func(f *fixture) { f.GrantOn("site", "write", "team:sre") }},
		"a team above theirs": {change: func(f *fixture) { f.GrantOn("site", "write", "team:platform") }},
		"the base permission": {change: func(f *fixture) { f.SetBase(rbac.Write) }},
		"a role":              {change: func(f *fixture) { f.Grant("all_repo_write", "user:lee") }},
		"no other source":     {change: func(*fixture) {}, want: []string{lowered}},
		"another team": {
			change: func(f *fixture) { f.GrantOn("site", "write", "team:security") },
			want:   []string{lowered},
		},
		"a raised grant": {
			change: func(f *fixture) { f.GrantOn("site", "write", "team:sre"); f.GrantOn("site", "admin", "user:lee") },
			want:   []string{"high changed_repository_grant admin/lee lee"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := withEverything()
			f.revoke("all_repo_admin", "team:platform")
			f.GrantOn("site", "triage", "user:lee")
			f.record("lee", org.OnOneRepository, "site", "user:lee", "write")
			test.change(f)
			isOther := func(line string) bool { return !strings.HasSuffix(line, "/lee lee") }
			orgtest.Want(t, slices.DeleteFunc(outline(f.report(t)), isOther), test.want...)
		})
	}
}

func TestARepositoryThatIsNotUnderItsRecordedName(t *testing.T) {
	const gain, loss = "high unmanaged_repository_grant admin/lee github_repository_collaborator.new_lee",
		"low missing_repository_grant write/sam sam"
	for name, test := range map[string]struct {
		hasID, isDeleted, hasNamesake, isUnlisted, wantUnseen bool
		want                                                  []string
	}{
		"renamed":                      {hasID: true, want: []string{gain}},
		"renamed, and its name reused": {hasID: true, hasNamesake: true, want: []string{gain}},
		"renamed, without an id":       {wantUnseen: true},
		"deleted":                      {hasID: true, isDeleted: true, want: []string{loss}},
		"not found, without a list":    {hasID: true, isDeleted: true, isUnlisted: true, wantUnseen: true},
		"a namesake, without a list": {
			hasID: true, isDeleted: true, hasNamesake: true, isUnlisted: true, wantUnseen: true, want: []string{loss},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := withEverything()
			f.options.FailOn = rbac.High
			f.SetRepositoryCounts(org.RepositoryCounts{Total: 5, Visible: 5})
			f.Mark(org.LookupRepository("old"), org.Known)
			f.GrantOn("new", "write", "user:sam")
			f.GrantOn("new", "admin", "user:lee")
			id, ref := f.AddRepository("new").ID, resource.Ref{Name: "old"}
			if test.hasID {
				ref.ID = id
			}
			f.official("old", resource.Declaration{Repository: &resource.Repository{Ref: ref}})
			f.record("sam", org.OnOneRepository, "old", "user:sam", "write")
			if test.hasNamesake {
				f.AddRepository("old")
			}
			if test.isDeleted {
				f.DeleteRepository(id)
			}
			if got := slices.Contains(topicsOf(f), "collaborators"); got != test.isDeleted {
				t.Errorf("asks for all repositories: %t", got)
			}
			if !test.isUnlisted {
				f.Mark(org.AllCollaborators, org.Known)
			}
			r := f.report(t)
			orgtest.Want(t, outline(r), test.want...)
			if (len(r.Unseen) > 0) != test.wantUnseen || r.Fails() == (name == "deleted") {
				t.Error(r.Summary)
			}
		})
	}
}

func TestAnInvitationAsOwnerIsDriftUnlessAStateHasIt(t *testing.T) {
	f := withEverything()
	f.record("meant", org.OnWhole, "", "user:Meant", org.Owner)
	f.record("raised", org.OnWhole, "", "user:raised", "member")
	f.SetOpenInvitations([]org.OpenInvitation{
		{Login: "jo", Role: org.Owner},
		{Login: "meant", Role: org.Owner},
		{Login: "raised", Role: org.Owner},
		{Login: "plain", Role: "direct_member"},
		{Email: "x@example.com", Role: org.Owner},
	})
	for _, i := range f.OpenInvitations() {
		f.AddPendingInvitation(1, i.Login, false)
	}
	r := f.report(t)
	orgtest.Want(t, outline(r),
		"high unmanaged_owner owner/jo github_membership.jo",
		"high unmanaged_owner owner/raised raised",
		"high unmanaged_owner owner/x@example.com",
	)
	orgtest.Want(t, []string{r.Summary, r.Items[0].entry().Line.Plain()},
		"Drift: 3 differences, 3 of high risk. 2 not managed by Terraform, 1 changed outside it. 1 grant is pending.",
		"User jo is invited as an owner, and no state makes them one.")

	f.options.Secrets.Public = true
	if body := strings.Join(bodyOf(f.report(t)), "\n"); strings.Contains(body, "example.com") {
		t.Errorf("the public sees an email address:\n%s", body)
	}
	f.options.Resources = inSync().options.Resources
	orgtest.Want(t, outline(f.report(t)))
}

func TestInvitationsThatCannotBeListedAreNoAllClear(t *testing.T) {
	f := withEverything()
	f.Mark(org.PendingInvitations, org.Hidden)
	if r := f.report(t); !r.Fails() || !r.Unseen[0].Invitations {
		t.Error(r.Summary)
	}
}
