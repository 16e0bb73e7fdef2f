package accessreport

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// withRepositories returns acme with the repositories api, docs and site, all searched. jo is outside.
func withRepositories() *orgtest.Builder {
	b := orgtest.Acme()
	b.Outsider("jo")
	addHooks(b, "user:sam")
	b.GrantOn("api", "admin", "user:jo")
	b.GrantOn("api", "write", "team:platform")
	b.GrantOn("site", "write", "team:platform")
	b.GrantOn("docs", "maintain", "team:docs")
	b.AddRole(rbac.Role{Name: "Auditor", Permissions: []string{"read_audit_logs"}})
	b.Grant("Auditor", "user:ana")
	searchAll(b)
	return b
}

func searchAll(b *orgtest.Builder) { searchOf(b, len(b.Repositories())) }

// searchOf records that the known repositories were listed, of so many in all. Zero is for an unknown number.
func searchOf(b *orgtest.Builder, total int) {
	b.Mark(org.AllCollaborators, org.Known)
	b.SetRepositoryCounts(org.RepositoryCounts{Total: total, Visible: len(b.Repositories())})
}

// rowsOf returns the rows of the CSV without its header, the organization, the last columns and the empty cells.
func rowsOf(t *testing.T, r Report) (rows []string) {
	t.Helper()
	var out strings.Builder
	wantError(t, r.WriteCSV(&out), "")
	for l := range strings.Lines(out.String()) {
		rows = append(rows, joined(strings.Split(l, ",")[1:len(columns)]...))
	}
	return rows[1:]
}

func TestWhoHasWhatOnSingleRepositories(t *testing.T) {
	const (
		jo      = "jo repository_grant api admin high"
		kimAPI  = "kim repository_grant platform api write low"
		kimSite = "kim repository_grant platform site write low"
		leeAPI  = "lee repository_grant sre > platform api write low"
		leeSite = "lee repository_grant sre > platform site write low"
		olga    = "olga owner admin high"
		sam     = "sam repository_role Hooks api read manage_deploy_keys medium"
	)
	tests := []struct {
		name    string
		filters Filters
		want    []string
	}{
		{
			name:    "every grant",
			filters: Filters{AllRepositories: true},
			want: []string{
				"ana organization_role Auditor none read_audit_logs medium",
				"dan repository_grant docs docs maintain medium",
				jo, kimAPI, kimSite, leeAPI, leeSite, olga, sam,
			},
		},
		{
			name:    "one repository has every source that gives something on it",
			filters: Filters{Repositories: []string{"API"}},
			want:    []string{jo, kimAPI, leeAPI, olga, sam},
		},
		{
			name:    "its admins",
			filters: Filters{Repositories: []string{"api"}, Can: "base:admin"},
			want:    []string{jo, olga},
		},
		{
			name:    "a child team",
			filters: Filters{AllRepositories: true, Teams: []string{"sre"}},
			want:    []string{leeAPI, leeSite},
		},
		{name: "an outsider", filters: Filters{AllRepositories: true, Users: []string{"jo"}}, want: []string{jo}},
		{
			name:    "custom roles alone",
			filters: Filters{RepositoryRoles: true, Users: []string{"jo", "sam"}},
			want:    []string{sam},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			r := answer(withRepositories(), test.filters)
			orgtest.Want(t, rowsOf(t, r), test.want...)
			if r.Totals.Sources != len(test.want) {
				t.Errorf("the totals count %d sources", r.Totals.Sources)
			}
		})
	}
}

func TestNobodyHasNothingUnlessEverythingWasExamined(t *testing.T) {
	tests := []struct {
		name    string
		filters Filters
		change  func(*orgtest.Builder)
		want    string
	}{
		{name: "everything", filters: Filters{AllRepositories: true}, want: "nothing"},
		{name: "no repositories", want: "no source in what was examined"},
		{
			name:    "custom roles",
			filters: Filters{RepositoryRoles: true},
			want:    "no source in what was examined",
		},
		{name: "a filter", filters: Filters{Can: "base:admin"}, want: "no source that passes the filters"},
		{
			name:    "a gap",
			filters: Filters{AllRepositories: true},
			change:  func(b *orgtest.Builder) { searchOf(b, 9) },
			want:    "no source in what could be seen",
		},
		{
			name:   "no base permission",
			change: func(b *orgtest.Builder) { b.Mark(org.BasePermission, org.Hidden) },
			want:   "unknown, since the base permission could not be read",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := withRepositories()
			test.filters.Users = []string{b.Person("nia").Name}
			if test.change != nil {
				test.change(b)
			}
			orgtest.Want(t, sectionOf(answer(b, test.filters), "Each person"), "- nia: "+test.want)
		})
	}
}

func TestATeamsGrantIsHeldOnce(t *testing.T) {
	b := withRepositories()
	for i := range 20 {
		b.SetTeamRole(b.Holder("team:sre").ID, b.Person(fmt.Sprint("dev", i)), org.Member)
		b.GrantOn(fmt.Sprint("service-", i), "Hooks", "team:platform")
	}
	searchAll(b)
	q := question(b, Filters{AllRepositories: true})
	q.Earlier = reread(t, answer(withRepositories(), q.Filters))
	r := q.Answer(b.Organization)
	var page, data strings.Builder
	wantError(t, r.WriteHTML(&page), "")
	wantError(t, report.WriteJSON(&data, r), "")
	formats := map[string]string{"text": r.Document().Text(), "HTML": page.String(), "JSON": data.String()}
	for format, text := range formats {
		// Each has it among the changes and the grants, and some in a list of repositories or two.
		if n := strings.Count(text, "service-17"); n < 2 || n > 4 {
			t.Errorf("the %s names a repository %d times", format, n)
		}
	}
	orgtest.Want(t, changesOf(r),
		"medium 22 people gained repository role Hooks on 20 repositories through team platform",
		"low 20 people gained write on api, site through team platform",
	)
	if want := "Since the earlier report: 480 gains and 0 losses."; !strings.Contains(r.Summary, want) {
		t.Errorf("the summary is %q", r.Summary)
	}
}

func TestTheJSONHasOneShapeForCustomRolesAlone(t *testing.T) {
	b := withRepositories()
	q := question(b, Filters{RepositoryRoles: true, Users: []string{"lee"}})
	q.Earlier = reread(t, q.Answer(b.Organization))
	b.GrantOn("site", "Hooks", "team:sre")
	b.GrantOn("api", "Hooks", "team:sre")
	var out strings.Builder
	wantError(t, report.WriteJSON(&out, q.Answer(b.Organization)), "")
	var r Report
	wantError(t, json.Unmarshal([]byte(out.String()), &r), "")
	if len(r.People[0].Sources) > 0 || len(r.RepositoryGrants) != 1 {
		t.Errorf("lee has %v, and the grants are %v", r.People[0].Sources, r.RepositoryGrants)
	}
	orgtest.Want(
		t,
		group.Map(r.Changes.Gains, func(c Change) string { return outline(c.Login, c.Source) }),
		"lee Hooks sre",
	)
	orgtest.Want(t, r.Changes.ByGrant[0].Repositories, "api", "site")
}

func TestWhatManagesAGrantOnARepository(t *testing.T) {
	b := withRepositories()
	grant := func(address, owner, repository string, holder org.Account) terraform.Resource {
		target := resource.Target{Kind: org.OnOneRepository, Ref: resource.Ref{Name: repository}}
		return resourceOf(address, terraform.Org{Name: owner}, recordedGrant(target, holder, "write"))
	}
	q := question(b, Filters{AllRepositories: true, Users: []string{"jo", "kim"}})
	q.HasStates = true
	q.Resources = []terraform.Resource{
		grant("by_id", "", "API", org.Account{Kind: org.Team, ID: b.Holder("team:platform").ID}),
		grant("elsewhere", "other", "site", org.Account{Kind: org.Team, Name: "platform"}),
		grant("by_login", "acme", "api", org.Account{Kind: org.User, Name: "JO"}),
	}
	r := q.Answer(b.Organization)
	orgtest.Want(t, rowsOf(t, r),
		"jo repository_grant api admin high by_login",
		"kim repository_grant platform api write low by_id",
		"kim repository_grant platform site write low unmanaged",
	)
	orgtest.Want(t, sectionOf(r, "Other grants on single repositories"),
		"- [LOW] Write on single repositories, 1 person",
		"Granted on api, site through team platform: kim",
		"On api (the team's grant is managed by by_id)",
		"On site (unmanaged)",
	)
}

func TestARoleWhoseDefinitionIsWithheldIsHighRisk(t *testing.T) {
	b := orgtest.Acme()
	b.Mark(org.RolesOf(rbac.Repository), org.Hidden)
	g := org.RepositoryGrant{Account: b.Person("sam"), Role: "Secret", Base: rbac.Read, Origin: org.OnRepository}
	b.SetCollaboratorsOf(b.AddRepository("api").ID, []org.RepositoryGrant{g})
	r := answer(b, Filters{Repositories: []string{"api"}, Users: []string{"sam"}})
	orgtest.Want(t, rowsOf(t, r), "sam repository_role Secret api read high")
}

func TestRulesetEditorsAreNamedWhereABypassIsAskedFor(t *testing.T) {
	b := orgtest.Acme()
	b.AddRole(rbac.Role{Name: "rules", Permissions: []string{"manage_organization_ref_rules"}})
	b.Grant("rules", "user:sam")
	b.Grant("all_repo_admin", "user:kim")
	for can, want := range map[string][]string{
		"bypass_branch_protection": {"owner [olga]", "ruleset_editor [sam]", "repository_admin [kim]"},
		"push_protected_branch":    {"owner [olga]", "ruleset_editor [sam]", "repository_admin [kim]"},
		"delete_issue":             {"owner [olga]", "repository_admin [kim]"},
	} {
		r := answer(b, Filters{Can: can})
		orgtest.Want(
			t,
			group.Map(r.Wideners, func(w Widener) string { return fmt.Sprint(w.Means, " ", w.Logins) }),
			want...)
		if got := strings.Contains(fmt.Sprint(r.LeftOutOfCSV()), ": sam."); got != (len(want) == 3) {
			t.Errorf("beside the CSV for %s stands %q", can, r.LeftOutOfCSV())
		}
	}
}

func TestOutsideCollaboratorsAreCalledThat(t *testing.T) {
	b := withRepositories()
	q := question(b, Filters{AllRepositories: true, Can: "base:admin"})
	q.Earlier = reread(t, q.Answer(b.Organization))
	b.Outsider("max")
	b.GrantOn("site", "admin", "user:max", "user:sam")
	r := q.Answer(b.Organization)
	orgtest.Want(t, sectionOf(r, "Gained"),
		"- [HIGH] max, sam (1 outside the organization) gained admin on site directly",
		"Outside: max",
	)
	orgtest.Want(t, sectionOf(r, "High-risk access")[2:],
		"- [HIGH] Admin on single repositories, 3 people: "+rbac.RateBaseRole(rbac.Repository, rbac.Admin).Reason,
		"Granted on api directly: jo (outside the organization)",
		"Granted on site directly: max, sam (1 outside the organization)",
		"Outside: max",
	)
}

func TestAPlainLevelIsExplained(t *testing.T) {
	r := answer(withRepositories(), Filters{AllRepositories: true, Users: []string{"kim"}})
	orgtest.Want(t, sectionOf(r, definitionsTitle),
		"- [LOW] Write on single repositories: can read, and push and merge code",
	)
}

func TestATeamWhoseMembersAreWithheldIsNotCalledEmpty(t *testing.T) {
	b := orgtest.Acme()
	b.AddTeam("", "ent:sec")
	b.GrantOn("site", "maintain", "team:ent:sec")
	b.Mark(org.MembersOf(b.Holder("team:ent:sec").ID), org.Hidden)
	searchAll(b)
	orgtest.Want(t, sectionOf(answer(b, Filters{AllRepositories: true}), "Other grants on single repositories"),
		"- [MEDIUM] Maintain on single repositories, an unknown number of people",
		"Granted on site through team ent:sec, whose members GitHub does not list",
	)
}
