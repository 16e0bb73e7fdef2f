package accessreport

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

var acme = terraform.Org{Host: "github.com", Name: "acme", ID: 1}

// The sources of withGrants, as outline gives them.
const (
	anaEditor   = "ana Editor"
	danRead     = "dan all_repo_read docs"
	danWrite    = "dan all_repo_write docs"
	kimDirectly = "kim all_repo_admin"
	kimByTeam   = "kim all_repo_admin platform"
	leeByChild  = "lee all_repo_admin sre>platform"
	olgaOwner   = "olga owner"
)

// withGrants returns acme with a source of each risk. sam has none.
func withGrants() *orgtest.Builder {
	b := orgtest.Acme()
	b.AddRole(rbac.Role{Name: "Editor", Permissions: []string{rbac.EditOrganizationRoles}})
	b.Grant("Editor", "user:ana")
	b.Grant("all_repo_admin", "team:platform", "user:kim")
	b.Grant("all_repo_read", "team:docs")
	b.Grant("all_repo_write", "team:docs")
	return b
}

// addHooks adds the repository role Hooks, gives it to the holders on the repository api, and records a whole search.
func addHooks(b *orgtest.Builder, holders ...string) {
	role := b.AddRole(rbac.Role{
		Name:        "Hooks",
		Kind:        rbac.Repository,
		Base:        rbac.Read,
		Permissions: []string{"manage_deploy_keys"},
	})
	b.GrantOn("api", role.Name, holders...)
	searchAll(b)
}

// question returns what the command would ask, with the accounts of the users that the filters name.
func question(b *orgtest.Builder, f Filters) Question {
	q := Question{Filters: f, Organization: acme}
	for _, login := range f.Users {
		q.People = append(q.People, b.Holder("user:"+login))
	}
	return q
}

func answer(b *orgtest.Builder, f Filters) Report { return question(b, f).Answer(b.Organization) }

// joined puts single spaces between the parts that are not empty.
func joined(parts ...string) string {
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

func outline(login string, s Source) string {
	role := s.Role
	if role == "" {
		role = string(s.Kind)
	}
	return joined(login, role, strings.Join(s.Via, ">"), s.Repository)
}

func TestFiltersChoosePeopleAndSources(t *testing.T) {
	tests := []struct {
		name    string
		filters Filters
		want    []string
	}{
		{
			name: "no filter keeps a member without access",
			want: []string{anaEditor, danRead, danWrite, kimDirectly, kimByTeam, leeByChild, olgaOwner, "sam"},
		},
		{
			name:    "users, each once",
			filters: Filters{Users: []string{"LEE", "ana", "lee"}},
			want:    []string{anaEditor, leeByChild},
		},
		{
			name:    "a user who was asked for stays without a matching source",
			filters: Filters{Users: []string{"dan"}, Can: "base:admin"},
			want:    []string{"dan"},
		},
		{
			name:    "a team includes its child teams",
			filters: Filters{Teams: []string{"Platform"}},
			want:    []string{kimByTeam, leeByChild},
		},
		{name: "a child team", filters: Filters{Teams: []string{"sre"}}, want: []string{leeByChild}},
		{
			name:    "any of several roles",
			filters: Filters{Roles: []string{"editor", "all_repo_read"}},
			want:    []string{anaEditor, danRead},
		},
		{
			name:    "every filter must match",
			filters: Filters{Roles: []string{"all_repo_admin"}, Teams: []string{"docs", "sre"}},
			want:    []string{leeByChild},
		},
		{
			name:    "a risk or a higher one",
			filters: Filters{MinRisk: new(rbac.Medium)},
			want:    []string{anaEditor, danWrite, kimDirectly, kimByTeam, leeByChild, olgaOwner},
		},
		{
			name:    "a base role or a higher one",
			filters: Filters{Can: "base:write"},
			want:    []string{danWrite, kimDirectly, kimByTeam, leeByChild, olgaOwner},
		},
		{
			name:    "a permission that a base role includes",
			filters: Filters{Can: "bypass_branch_protection"},
			want:    []string{kimDirectly, kimByTeam, leeByChild, olgaOwner},
		},
		{
			name:    "an organization permission",
			filters: Filters{Can: rbac.EditOrganizationRoles},
			want:    []string{anaEditor, olgaOwner},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var got []string
			for _, p := range answer(withGrants(), test.filters).People {
				if len(p.Sources) == 0 {
					got = append(got, p.Login)
				}
				for _, s := range p.Sources {
					got = append(got, outline(p.Login, s))
				}
			}
			orgtest.Want(t, got, test.want...)
		})
	}
}

func TestAnUnknownBaseRoleGivesOnlyWhatTheRoleLists(t *testing.T) {
	source := Source{Kind: rbac.FromRole, BaseRole: "curate", Permissions: []string{"add_label"}}
	for id, want := range map[string]bool{
		"base:read":       false,
		"base:admin":      false,
		"delete_issue":    false,
		"read_audit_logs": false,
		"add_label":       true,
	} {
		if got := source.gives(id); got != want {
			t.Errorf("gives(%s) = %t", id, got)
		}
	}
}

func TestWhatASourceGives(t *testing.T) {
	tests := []struct {
		name  string
		setUp func(*orgtest.Builder)
		want  string
	}{
		{
			name:  "ownership",
			setUp: func(b *orgtest.Builder) { b.AddOwner(b.Person("sam")) },
			want:  "high Ownership: everything",
		},
		{
			name:  "the base permission is rated as on every repository",
			setUp: func(b *orgtest.Builder) { b.SetBase(rbac.Write) },
			want:  "medium The base permission: write",
		},
		{
			name: "permissions that the base role includes are left out",
			setUp: func(b *orgtest.Builder) {
				permissions := []string{"close_discussion", "read_audit_logs"}
				b.AddRole(rbac.Role{Name: "r", Base: rbac.Write, Permissions: permissions})
				b.Grant("r", "user:sam")
			},
			want: "medium Role r directly: write with read_audit_logs",
		},
		{
			name: "unlisted powers count toward the risk",
			setUp: func(b *orgtest.Builder) {
				b.AddRole(rbac.Role{Name: "app_manager", Origin: rbac.Predefined})
				b.Grant("app_manager", "user:sam")
			},
			want: "high Role app_manager directly: no base role, and no permission that GitHub names",
		},
		{
			name:  "a repository role is rated as on one repository",
			setUp: func(b *orgtest.Builder) { addHooks(b, "user:sam") },
			want:  "medium Repository role Hooks on api directly: read with manage_deploy_keys",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := orgtest.Acme()
			test.setUp(b)
			var got []string
			r := answer(b, Filters{Users: []string{"sam"}, RepositoryRoles: true})
			for _, s := range r.sourcesOf(r.People[0]) {
				got = append(
					got,
					joined(
						s.Risk.String(),
						slices.Concat(s.title(), s.howHeld(), line{words(": ")}, s.content()).Plain(),
					),
				)
			}
			orgtest.Want(t, got, test.want)
		})
	}
}

func TestATeamThatIsListedByItsSlugGetsItsID(t *testing.T) {
	b := orgtest.Acme()
	b.AddTeam("", "ent:ops")
	b.Grant("all_repo_read", "team:ent:ops")
	heir := org.Holder{Account: b.Person("sam"), InheritedFrom: []string{"ent:ops"}}
	b.AddHolder(b.Named("all_repo_read").ID, heir)
	got := answer(b, Filters{Users: []string{"sam"}}).People[0].Sources[0].assignedTeam()
	if want := b.Holder("team:ent:ops"); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestTotalsCountEachPersonOnceUnderTheirHighestRisk(t *testing.T) {
	b := withGrants()
	b.Grant("all_repo_read", "user:"+b.Person("nia").Name)
	b.PutAccount(org.Account{Kind: org.User, ID: 900, Name: "guest"})
	addHooks(b, "user:guest")
	r := answer(b, Filters{RepositoryRoles: true})
	if want := (Totals{People: 8, High: 4, Medium: 2, Low: 1, None: 1, Outside: 1, Sources: 9}); r.Totals != want {
		t.Errorf("got %+v, want %+v", r.Totals, want)
	}
	var risks []string
	for _, p := range r.People {
		if p.Risk != nil {
			risks = append(risks, joined(p.Login, p.Risk.String()))
		}
	}
	orgtest.Want(t, risks, "ana high", "dan medium", "guest medium", "kim high", "lee high", "nia low", "olga high")
}

func TestAReportSaysWhatItCouldNotSee(t *testing.T) {
	tests := []struct {
		name       string
		hidden     org.Part
		wantUnseen []string
		wantBase   bool
	}{
		{name: "nothing", wantBase: true},
		{name: "the base permission", hidden: org.BasePermission, wantUnseen: []string{org.HiddenBasePermission}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := orgtest.Acme()
			b.Mark(test.hidden, org.Hidden)
			r := answer(b, Filters{})
			orgtest.Want(t, r.Unseen, test.wantUnseen...)
			if got := r.BasePermission != nil; got != test.wantBase {
				t.Errorf("has a base permission: %t", got)
			}
		})
	}
}

func TestTheTimeIsInWholeSecondsOfUTC(t *testing.T) {
	at := time.Date(2030, 1, 1, 13, 0, 0, 999, time.FixedZone("", 3600))
	r := Question{Time: at}.Answer(orgtest.Acme().Organization)
	orgtest.Want(t, []string{r.Time.Format(time.RFC3339Nano)}, "2030-01-01T12:00:00Z")
}

func TestWhatManagesASource(t *testing.T) {
	b := orgtest.Acme()
	b.SetBase(rbac.Read)
	b.AddOwner(b.Person("kim"))
	b.Grant("all_repo_admin", "team:platform", "user:kim")
	assignment := func(address, holder string) terraform.Resource {
		role := resource.Target{Kind: org.OnRole, Ref: resource.Ref{ID: b.Named("all_repo_admin").ID}}
		return resourceOf(address, acme, recordedGrant(role, b.Holder(holder), org.Assigned))
	}
	elsewhere := assignment("a", "user:kim")
	elsewhere.Org.ID = 2

	// kim's sources are ownership, the base permission, the direct grant and the team's grant.
	tests := []struct {
		name      string
		noStates  bool
		resources []terraform.Resource
		want      []string
	}{
		{name: "without a state nothing is said", noStates: true, want: []string{"", "", "", ""}},
		{
			name:      "a resource of another organization manages nothing",
			resources: []terraform.Resource{elsewhere},
			want:      []string{Unmanaged, Unmanaged, Unmanaged, Unmanaged},
		},
		{
			name:      "of two resources with one grant, the first by address",
			resources: []terraform.Resource{assignment("b", "team:platform"), assignment("a", "team:platform")},
			want:      []string{Unmanaged, Unmanaged, Unmanaged, "a"},
		},
		{
			name: "each kind of resource",
			resources: []terraform.Resource{
				resourceOf(
					"owner",
					acme,
					recordedGrant(resource.Target{}, org.Account{Kind: org.User, Name: "KIM"}, org.Owner),
				),
				resourceOf("base", acme, recordedGrant(resource.Target{}, org.AllMembers, "read")),
				assignment("direct", "user:kim"),
			},
			want: []string{"owner", "base", "direct", Unmanaged},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			q := question(b, Filters{Users: []string{"kim"}})
			q.HasStates = !test.noStates
			q.Resources = test.resources
			var got []string
			for _, s := range q.Answer(b.Organization).People[0].Sources {
				got = append(got, s.ManagedBy)
			}
			orgtest.Want(t, got, test.want...)
		})
	}
}

func TestCanSaysThatAnUnknownPredefinedRoleMayGiveMore(t *testing.T) {
	b := withGrants()
	b.AddRole(rbac.Role{Name: "release_admin", Origin: rbac.Predefined, Permissions: []string{"read_audit_logs"}})
	unseen := func(can string) []string { return answer(b, Filters{Can: can}).Unseen }
	orgtest.Want(t, unseen("bypass_branch_protection"))
	b.Grant("release_admin", "user:sam")
	orgtest.Want(t, unseen("bypass_branch_protection"), unknownRoleGap)
	orgtest.Want(t, unseen("read_audit_logs"))
	orgtest.Want(t, unseen(""))
}

func TestWhoCanWidenAccess(t *testing.T) {
	b := orgtest.Acme()
	b.AddTeam("sre", "oncall")
	for team, login := range map[string]string{"team:oncall": "nia", "team:platform": "kim", "team:docs": "dan"} {
		b.SetTeamRole(b.Holder(team).ID, b.Person(login), org.Maintainer)
	}
	b.Grant("all_repo_admin", "team:sre")
	b.Grant("all_repo_read", "team:platform")
	b.AddRole(rbac.Role{Name: "zz", Permissions: []string{rbac.EditRepositoryRoles}})
	b.Grant("zz", "team:security", "user:ana", "user:sam")
	const (
		owners  = "high owner [olga]"
		editors = "high role_editor zz [ana sam]"
		// kim maintains the team above sre, which gives nothing of sre's.
		admins     = "high repository_admin all_repo_admin [lee nia]"
		ofSRE      = "high maintainer all_repo_admin sre [nia]"
		ofPlatform = "low maintainer all_repo_read platform [kim nia]"
	)
	tests := []struct {
		name    string
		filters Filters
		want    []string
	}{
		{name: "by risk, then by means", want: []string{owners, editors, ofSRE, admins, ofPlatform}},
		{
			name:    "maintainers are filtered by what they hand out",
			filters: Filters{Can: "base:write"},
			want:    []string{owners, editors, ofSRE, admins},
		},
		{
			name:    "owners and editors pass any filter on sources",
			filters: Filters{Teams: []string{"docs"}},
			want:    []string{owners, editors},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var got []string
			for _, w := range answer(b, test.filters).Wideners {
				got = append(got, joined(w.Risk.String(), string(w.Means), w.Role, w.Team, fmt.Sprint(w.Logins)))
			}
			orgtest.Want(t, got, test.want...)
		})
	}
}

func cleanupsOf(r Report) (all []string) {
	for _, c := range r.Cleanups {
		all = append(all, joined(string(c.Kind), c.Role, c.Login, c.Team))
	}
	return all
}

func TestCleanups(t *testing.T) {
	b := withGrants()
	b.AddTeam("", "empty")
	b.Grant("all_repo_read", "team:empty")
	b.AddRole(rbac.Role{Name: "Unused"})
	b.AddRole(rbac.Role{Name: "Not ours to delete", Origin: rbac.Enterprise})
	const (
		redundant = "redundant_grant all_repo_admin kim platform"
		empty     = "empty_team all_repo_read empty"
		unheld    = "unheld_role Unused"
	)
	tests := []struct {
		name    string
		filters Filters
		want    []string
	}{
		{name: "all", want: []string{redundant, empty, unheld}},
		{name: "of one user", filters: Filters{Users: []string{"kim"}}, want: []string{redundant}},
		{name: "of one team", filters: Filters{Teams: []string{"empty"}}, want: []string{empty}},
		{name: "of one role", filters: Filters{Roles: []string{"Unused"}}, want: []string{unheld}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			got := slices.Sorted(slices.Values(cleanupsOf(answer(b, test.filters))))
			orgtest.Want(t, got, slices.Sorted(slices.Values(test.want))...)
		})
	}
}

func TestNothingIsACleanUpUnlessItWasLookedAt(t *testing.T) {
	const empty = "empty_team all_repo_read empty"
	tests := []struct {
		name    string
		holders []string
		filters Filters
		change  func(*orgtest.Builder)
		want    []string
	}{
		{name: "a whole search", change: searchAll, want: []string{empty, "unheld_role Hooks"}},
		{name: "a holder was found", holders: []string{"user:sam"}, change: searchAll, want: []string{empty}},
		{
			name:    "one repository",
			filters: Filters{Repositories: []string{"api"}},
			change:  searchAll,
			want:    []string{empty},
		},
		{name: "a repository was not seen", change: func(b *orgtest.Builder) { searchOf(b, 2) }, want: []string{empty}},
		{
			name:   "collaborators were withheld",
			change: func(b *orgtest.Builder) { b.PutRepository(org.Repository{ID: 7, Name: "site"}) },
			want:   []string{empty},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := orgtest.Acme()
			b.AddTeam("", "parent")
			b.AddTeam("parent", "child", "sam")
			b.AddTeam("", "empty")
			b.PutAccount(org.Account{Kind: org.Team, ID: 900, Name: "ent:unlisted"})
			b.Grant("all_repo_read", "team:parent", "team:ent:unlisted", "team:empty")
			addHooks(b, test.holders...)
			test.change(b)
			test.filters.RepositoryRoles = true
			orgtest.Want(t, cleanupsOf(answer(b, test.filters)), test.want...)
		})
	}
}
