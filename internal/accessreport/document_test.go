package accessreport

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// sectionOf returns the lines of one section of the report's text, without their indentation.
func sectionOf(r Report, title string) (lines []string) {
	_, section, _ := strings.Cut(r.Document().Text(), "\n"+title+"\n")
	section, _, _ = strings.Cut(section, "\n\n")
	for l := range strings.Lines(section) {
		lines = append(lines, strings.TrimSpace(l))
	}
	return lines
}

func TestTheSummarySaysWhenAReportIsPartial(t *testing.T) {
	const totals = "10 people: 4 with high-risk access, 3 medium, 2 low and 1 with none"
	tests := []struct {
		name   string
		report Report
		want   string
	}{
		{name: "whole", want: "."},
		{
			name:   "custom roles",
			report: Report{Filters: Filters{RepositoryRoles: true}},
			want:   " found. The report does not examine plain levels on single repositories.",
		},
		{name: "by people", report: Report{Filters: Filters{Outside: true}}, want: ". The report is filtered."},
		{name: "by source", report: Report{Filters: Filters{Teams: []string{"t"}}}, want: ". The report is filtered."},
		{name: "unseen", report: Report{Unseen: []string{"x"}}, want: " found. The report could not see everything."},
		{
			name:   "compared",
			report: Report{Changes: &Changes{gains: []Change{{}}, ByGrant: []GrantChange{{}}}},
			want:   ". Since the earlier report: 1 gain and 0 losses.",
		},
		{
			name:   "one grant to two people",
			report: Report{Changes: &Changes{gains: []Change{{}, {}}, ByGrant: []GrantChange{{}}}},
			want:   ". Since the earlier report: 2 gains and 0 losses. They are listed by grant, in 1 entry.",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			test.report.Totals = Totals{People: 10, High: 4, Medium: 3, Low: 2, None: 1}
			test.report.BasePermission = new(rbac.None)
			test.report.Filters.AllRepositories = !test.report.Filters.RepositoryRoles
			orgtest.Want(t, []string{test.report.summary().Plain()}, totals+test.want)
		})
	}
}

func TestAnUnseenBasePermissionMakesEveryRiskALowerBound(t *testing.T) {
	b := withGrants()
	b.Mark(org.BasePermission, org.Hidden)
	r := answer(b, Filters{})
	orgtest.Want(
		t,
		[]string{r.Summary},
		"6 people: 4 with high-risk access, 1 at least medium, 0 at least low and 1 unknown. "+
			"The base permission could not be read, so every member may have more. "+
			"The report does not examine single repositories. The report could not see everything.",
	)
	if r.Totals.None != 0 || r.Totals.Unknown != 1 {
		t.Errorf("the totals are %+v", r.Totals)
	}
}

func TestTheHeaderSaysWhatTheReportIsOf(t *testing.T) {
	const first = "- Organization acme on github.com, at 0001-01-01T00:00:00Z"
	tests := []struct {
		name   string
		report Report
		want   []string
	}{
		{
			name:   "a plain report",
			report: Report{Totals: Totals{People: 3, Outside: 1, Sources: 1}, BasePermission: new(rbac.Read)},
			want: []string{
				first,
				"- Filters: none",
				"- 2 members and 1 person outside the organization, with 1 source of access",
				"- The base permission, which every member has on every repository, is read",
				"- Not examined: single repositories",
				"- The credentials were enough for what this report examines",
			},
		},
		{
			name: "every option, and a gap",
			report: Report{
				Filters: Filters{
					Users:           []string{"a", "b"},
					Teams:           []string{"t"},
					Roles:           []string{"r"},
					Can:             "base:read",
					MinRisk:         new(rbac.High),
					RepositoryRoles: true,
				},
				Repositories: []string{"api"},
				Changes:      &Changes{},
				Unseen:       []string{"Something."},
			},
			want: []string{
				first,
				"- Filters: users a, b; through teams t; roles r; gives base:read; high risk or more",
				"- 0 members and 0 people outside the organization, with 0 sources of access",
				"- The base permission, which every member has on every repository, is unknown",
				"- 1 repository was examined",
				"- Not examined: plain levels on single repositories",
				"- Compared with the report of 0001-01-01T00:00:00Z",
				"- Unseen: Something.",
			},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			test.report.Organization = acme
			orgtest.Want(t, sectionOf(test.report, "About this report"), test.want...)
		})
	}
}

func TestSections(t *testing.T) {
	b := withGrants()
	b.AddTeam("", "empty")
	b.Grant("all_repo_read", "team:empty")
	b.AddRole(rbac.Role{Name: "unused"})
	b.SetTeamRole(b.Holder("team:platform").ID, b.Person("lee"), org.Maintainer)
	r := answer(b, Filters{})
	tests := []struct {
		title string
		want  []string
	}{
		{
			title: "High-risk access",
			want: []string{
				"- [HIGH] Ownership, 1 person: full control of the organization and of every repository",
				"Owners: olga",
				"- [HIGH] Role Editor, 1 person: " + rbac.RatePermission(
					rbac.Organization,
					rbac.EditOrganizationRoles,
				).Reason,
				"Granted directly: ana",
				"- [HIGH] Role all_repo_admin, 2 people: " + rbac.RateBaseRole(rbac.Organization, rbac.Admin).Reason,
				"Granted directly: kim",
				"Granted through team platform: kim, lee",
			},
		},
		{
			title: "Who can give any access without a pull request",
			want: []string{
				"- [HIGH] Owners: olga",
				"- [HIGH] Holders of role Editor, who can edit roles and so widen their own: ana",
			},
		},
		{
			title: "Who can widen access across the organization",
			want: []string{
				"- [HIGH] Maintainers of team platform or of one below it, who can hand out role all_repo_admin: lee",
				"- [HIGH] Holders of role all_repo_admin, who can add collaborators: kim, lee",
			},
		},
		{
			title: "Clean-ups",
			want: []string{
				"- [LOW] kim has role all_repo_admin directly, and also through team platform",
				"- [LOW] Team empty holds role all_repo_read and has no members",
				"- [LOW] Nobody holds role unused",
			},
		},
		{
			title: "What each source gives",
			want: []string{
				"- [HIGH] Ownership: everything",
				"- [HIGH] Role Editor: write_organization_custom_org_role",
				"- [HIGH] Role all_repo_admin: admin (can change any setting, give access and delete a repository)",
				"- [MEDIUM] Role all_repo_write: write (can read, and push and merge code)",
				"- [LOW] Role all_repo_read: read (can see and clone the code)",
			},
		},
	}
	for _, test := range tests {
		t.Run(test.title, func(t *testing.T) { orgtest.Want(t, sectionOf(r, test.title), test.want...) })
	}
}

func TestAWeakRoleDoesNotHideARiskyOneOfTheSameName(t *testing.T) {
	b := orgtest.Acme()
	weak := b.AddRole(rbac.Role{Name: "ops", Base: rbac.Read})
	risky := b.AddRole(rbac.Role{Name: "ops", Base: rbac.Admin, Origin: rbac.Enterprise})
	docs := b.Holder("team:docs")
	b.Give(docs.GrantOf(weak.ID))
	b.Give(docs.GrantOf(risky.ID))
	b.SetTeamRole(docs.ID, b.Person("dan"), org.Maintainer)
	r := answer(b, Filters{Users: []string{"dan"}})
	orgtest.Want(t, sectionOf(r, "High-risk access"),
		"- [HIGH] Role ops, 1 person: "+rbac.RateBaseRole(rbac.Organization, rbac.Admin).Reason,
		"Granted through team docs: dan",
	)
	orgtest.Want(t, sectionOf(r, "Who can widen access across the organization"),
		"- [HIGH] Maintainers of team docs or of one below it, who can hand out role ops: dan",
		"- [HIGH] Holders of role ops, who can add collaborators: dan",
		"- [LOW] Maintainers of team docs or of one below it, who can hand out role ops: dan",
	)
}

func TestEachPersonHasALineForEachSource(t *testing.T) {
	r := Report{Filters: Filters{AllRepositories: true}, People: []Person{
		{Login: "guest"},
		{Login: "kim", Member: true, Risk: new(rbac.High), Sources: []Source{
			{Kind: rbac.FromOwnership, Risk: rbac.High, ManagedBy: Unmanaged},
			{Kind: rbac.FromRole, Role: "r", Risk: rbac.Low, ManagedBy: "a.b"},
		}},
	}}
	orgtest.Want(t, sectionOf(r, "Each person"),
		"- [HIGH] kim",
		"[high] ownership (unmanaged)",
		"[low] role r directly (managed by a.b)",
		"- guest, who is not a member: nothing",
	)
}

func TestWhyASourceIsHighRisk(t *testing.T) {
	const bypass = "can bypass or edit branch protection and rulesets"
	tests := []struct {
		name   string
		source Source
		want   string
	}{
		{
			name: "each high reason once",
			source: Source{
				Permissions: []string{"bypass_branch_protection", "edit_repo_protections", "read_audit_logs"},
			},
			want: bypass,
		},
		{
			name: "a repository role is rated as on one repository",
			source: Source{
				Kind:        rbac.FromRepositoryRole,
				Permissions: []string{"edit_repo_protections", "manage_deploy_keys"},
			},
			want: bypass,
		},
		{
			name:   "a pre-defined role's unlisted powers",
			source: Source{Role: "app_manager"},
			want:   "manages the organization's GitHub Apps, so can act with any access they have",
		},
		{
			name:   "an unknown pre-defined role",
			source: Source{Role: "brand_new"},
			want:   "it may allow more than it lists",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) { orgtest.Want(t, []string{test.source.whyHighRisk()}, test.want) })
	}
}

func TestCSV(t *testing.T) {
	const header = "organization,login,source,role,via,repository,base_role,permissions,risk,managed_by"
	source := Source{
		Kind:        rbac.FromRole,
		Role:        "=1;@2",
		Via:         []string{"sre", "platform"},
		BaseRole:    rbac.Read,
		Permissions: []string{"p", "q"},
		Risk:        rbac.High,
		ManagedBy:   "a.b",
	}
	const row = "acme,lee,organization_role,'=1;'@2,sre > platform,,read,p q,high,a.b"
	people := []Person{
		{Login: "guest"},
		{Login: "lee", Member: true, Sources: []Source{source}},
		{Login: "sam", Member: true},
	}
	tests := []struct {
		name   string
		report Report
		want   []string
	}{
		{
			name:   "a member without access has a row",
			report: Report{People: people, BasePermission: new(rbac.None)},
			want:   []string{header + ",member", row + ",true", "acme,sam,base_permission,,,,none,,low,,true"},
		},
		{
			name:   "an unseen base permission is of unknown risk, for every member",
			report: Report{People: people},
			want: []string{
				header + ",member",
				row + ",true",
				"acme,lee,base_permission,,,,,,unknown,,true",
				"acme,sam,base_permission,,,,,,unknown,,true",
			},
		},
		{
			name:   "a filter on sources leaves only the rows that match",
			report: Report{People: people, Filters: Filters{Can: "p"}},
			want:   []string{header + ",member", row + ",true"},
		},
		{
			name: "a comparison has only the changes",
			report: Report{People: people, Changes: &Changes{
				gains:  []Change{{Login: "lee", Member: true, Source: source, Otherwise: true}},
				losses: []Change{{Login: "lee", Source: source, Edited: true}},
			}},
			want: []string{
				header + ",change,held_otherwise,member,edited",
				row + ",gained,true,true,false",
				row + ",lost,false,false,true",
			},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			test.report.Organization = acme
			var out strings.Builder
			wantError(t, test.report.WriteCSV(&out), "")
			orgtest.Want(t, []string{out.String()}, "\ufeff"+strings.Join(test.want, "\r\n")+"\r\n")
		})
	}
}

func TestThePageAllowsItsOwnStyleAndScriptAndKeepsNamesAsText(t *testing.T) {
	b := withGrants()
	const hostile = "</script><img>"
	editRole(b, "Editor", func(r *rbac.Role) { r.Name = hostile })
	var out strings.Builder
	wantError(t, answer(b, Filters{}).WriteHTML(&out), "")
	page := strings.NewReplacer("&#39;", "'", "&#43;", "+").Replace(out.String())
	for _, tag := range []string{"style", "script"} {
		inline := regexp.MustCompile(`(?s)<` + tag + `>(.*?)</` + tag + `>`).FindStringSubmatch(out.String())[1]
		if !strings.Contains(page, tag+"-src "+digest(inline)) {
			t.Errorf("the policy does not allow the page's %s", tag)
		}
	}
	if strings.Contains(page, hostile) {
		t.Error("a role's name became markup")
	}
}

func TestThePagesDataHasEachGrantAndPathOnce(t *testing.T) {
	b := withRepositories()
	q := question(b, Filters{AllRepositories: true, Users: []string{"kim", "lee"}})
	b.GrantOn("old", "admin", "user:kim")
	searchAll(b)
	q.Earlier = reread(t, q.Answer(b.Organization))
	b.DeleteRepository(b.AddRepository("old").ID)
	b.Grant("Auditor", "user:kim", "user:lee")
	searchAll(b)
	data := q.Answer(b.Organization).table()
	path := func(i int) string {
		p := data.Paths[i]
		return fmt.Sprint(data.Grants[p.Grant].Title, p.Via, data.Grants[p.Grant].Repositories, p.Gives)
	}
	orgtest.Want(t, group.Map(data.People[1].Paths, path), "Auditor[] []: read_audit_logs", "write[sre platform] [0 2]")
	lost := data.Changes[1].Entries[0]
	orgtest.Want(
		t,
		[]string{fmt.Sprint(len(data.Grants), len(data.Paths), data.Repositories), lost.Text, path(*lost.Rows[0].Path)},
		"3 4 [{api false false} {docs false false} {site false false} {old false true}]",
		"Lost admin directly",
		"admin[] [3]",
	)
}
