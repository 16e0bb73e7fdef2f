package accessreport

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

func editRole(b *orgtest.Builder, name string, edit func(*rbac.Role)) {
	role := b.Named(name)
	edit(&role)
	b.PutRole(role)
}

func renameHolder(b *orgtest.Builder, holder, to string) {
	account := b.Holder(holder)
	account.Name = to
	b.PutAccount(account)
}

func revoke(b *orgtest.Builder, role, holder string) {
	b.Revoke(b.Holder(holder).GrantOf(b.Named(role).ID))
}

// changesOf returns the gains, the losses and then what is unconfirmed, each as its risk and its sentence.
func changesOf(r Report) []string {
	return group.Map(
		slices.Concat(r.Changes.ByGrant, r.Changes.Unconfirmed),
		func(g GrantChange) string { return joined(g.Risk.String(), g.entry().Line.Plain()) },
	)
}

// fataler is a test or a property's case.
type fataler interface{ Fatal(args ...any) }

// reread returns a report as --since gets it.
func reread(t fataler, r Report) *Report {
	var text strings.Builder
	if err := report.WriteJSON(&text, r); err != nil {
		t.Fatal(err)
	}
	earlier := &Report{}
	if err := earlier.Read(strings.NewReader(text.String())); err != nil {
		t.Fatal(err)
	}
	return earlier
}

const otherFilters = "The earlier report has other filters, so only what both cover is compared."

func TestChangesSinceAnEarlierReport(t *testing.T) {
	tests := []struct {
		name            string
		earlier, now    Filters
		change          func(*orgtest.Builder)
		want            []string
		wantNotCompared []string
	}{
		{name: "nothing", change: func(*orgtest.Builder) {}},
		{
			name: "new grants, riskiest first",
			change: func(b *orgtest.Builder) {
				b.Grant("all_repo_read", "team:security")
				b.Grant("all_repo_admin", "user:lee", "user:sam")
			},
			want: []string{
				"high lee, sam gained role all_repo_admin directly",
				"low ana gained role all_repo_read through team security",
			},
		},
		{
			name:   "a team's grant is revoked",
			change: func(b *orgtest.Builder) { revoke(b, "all_repo_admin", "team:platform") },
			want:   []string{"high kim, lee lost role all_repo_admin through team platform"},
		},
		{
			name: "moving below the same team",
			change: func(b *orgtest.Builder) {
				b.RemoveTeamMembers(b.Holder("team:platform").ID)
				b.RemoveTeamMembers(b.Holder("team:sre").ID)
				b.SetTeamRole(b.Holder("team:sre").ID, b.Person("kim"), org.Member)
			},
			want: []string{"high lee lost role all_repo_admin through team sre > platform"},
		},
		{
			name: "two paths to one grant are one gain",
			change: func(b *orgtest.Builder) {
				b.SetTeamRole(b.Holder("team:platform").ID, b.Person("sam"), org.Member)
				b.SetTeamRole(b.Holder("team:sre").ID, b.Person("sam"), org.Member)
			},
			want: []string{"high sam gained role all_repo_admin through team platform"},
		},
		{
			name: "an edit has only what it added, at the risk of that",
			change: func(b *orgtest.Builder) {
				editRole(b, "Editor", func(r *rbac.Role) { r.Base = rbac.Write })
			},
			want: []string{"medium ana gained write by a change to role Editor, held directly"},
		},
		{
			name: "an edit trades one permission for another",
			change: func(b *orgtest.Builder) {
				editRole(b, "Editor", func(r *rbac.Role) { r.Permissions = []string{"read_audit_logs"} })
			},
			want: []string{
				"medium ana gained read_audit_logs by a change to role Editor, held directly",
				"high ana lost write_organization_custom_org_role by a change to role Editor, held directly",
			},
		},
		{
			name:    "renames, also of what the earlier filters name",
			earlier: Filters{Users: []string{"DAN"}, Teams: []string{"docs"}, Roles: []string{"all_repo_read"}},
			now:     Filters{Users: []string{"daniel"}, Teams: []string{"Manuals"}, Roles: []string{"reader"}},
			change: func(b *orgtest.Builder) {
				renameHolder(b, "user:dan", "daniel")
				renameHolder(b, "team:docs", "manuals")
				editRole(b, "all_repo_read", func(r *rbac.Role) { r.Name = "reader" })
			},
		},
		{
			name:   "a narrower filter loses nothing",
			now:    Filters{Users: []string{"dan"}, MinRisk: new(rbac.Medium)},
			change: func(*orgtest.Builder) {},
		},
		{
			name:            "a wider filter gains only what both cover",
			earlier:         Filters{Users: []string{"sam"}, Roles: []string{"Editor"}},
			change:          func(b *orgtest.Builder) { b.Grant("Editor", "user:sam", "user:dan") },
			want:            []string{"high sam gained role Editor directly"},
			wantNotCompared: []string{otherFilters},
		},
		{
			name:   "the base permission is taken away",
			now:    Filters{Users: []string{"sam"}},
			change: func(b *orgtest.Builder) { b.SetBase(rbac.None) },
			want:   []string{"low sam lost the base permission (read)"},
		},
		{
			name: "a base permission that is now hidden is not lost, and other losses still count",
			change: func(b *orgtest.Builder) {
				b.SetBase("")
				b.Mark(org.BasePermission, org.Hidden)
				revoke(b, "Editor", "user:ana")
			},
			want:            []string{"high ana lost role Editor directly"},
			wantNotCompared: []string{"This report could not see the base permission, so it is not compared."},
		},
		{
			name:   "one of two ways goes",
			change: func(b *orgtest.Builder) { revoke(b, "all_repo_admin", "user:kim") },
			want:   []string{"high kim lost role all_repo_admin directly, and still has it in another way"},
		},
		{
			name: "a new maintainer",
			change: func(b *orgtest.Builder) {
				b.SetTeamRole(b.Holder("team:sre").ID, b.Person("lee"), org.Maintainer)
			},
			want: []string{
				"high lee can now hand out role all_repo_admin through team sre > platform, as a team's maintainer",
			},
		},
		{
			name:    "a team that the earlier filter names is followed though nobody had anything through it",
			earlier: Filters{Teams: []string{"security"}},
			now:     Filters{Teams: []string{"red"}},
			change: func(b *orgtest.Builder) {
				renameHolder(b, "team:security", "red")
				b.Grant("all_repo_read", "team:red")
			},
			want: []string{"low ana gained role all_repo_read through team red"},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := withGrants()
			b.SetBase(rbac.Read)
			earlier := reread(t, answer(b, test.earlier))
			test.change(b)
			q := question(b, test.now)
			q.Earlier = earlier
			r := q.Answer(b.Organization)
			orgtest.Want(t, changesOf(r), test.want...)
			orgtest.Want(t, r.Changes.NotCompared, test.wantNotCompared...)
		})
	}
}

func renameRepository(b *orgtest.Builder, from, to string) {
	b.PutRepository(org.Repository{ID: b.AddRepository(from).ID, Name: to})
}

func TestChangesOnSingleRepositories(t *testing.T) {
	all := Filters{AllRepositories: true}
	custom := Filters{RepositoryRoles: true}
	tests := []struct {
		name            string
		earlier, now    Filters
		before, change  func(*orgtest.Builder)
		want            []string
		wantNotCompared string
	}{
		{
			name: "a promotion", earlier: all, now: all,
			change: func(b *orgtest.Builder) { b.GrantOn("docs", "admin", "team:docs") },
			want: []string{
				"high dan gained admin on docs through team docs",
				"medium dan had maintain on docs through team docs, which was raised to admin",
			},
		},
		{
			name: "a demotion", earlier: all, now: all,
			change: func(b *orgtest.Builder) { b.GrantOn("docs", "read", "team:docs") },
			want: []string{
				"low dan went down to read on docs through team docs, from maintain",
				"medium dan lost maintain on docs through team docs",
			},
		},
		{
			name: "a custom role gives way to admin, and not to less than it allows", earlier: all, now: all,
			before: func(b *orgtest.Builder) { b.GrantOn("api", "Hooks", "user:dan") },
			change: func(b *orgtest.Builder) {
				b.GrantOn("api", "admin", "user:sam")
				b.GrantOn("api", "write", "user:dan")
			},
			want: []string{
				"high sam gained admin on api directly",
				"low dan gained write on api directly",
				"medium dan lost repository role Hooks on api directly",
				"medium sam had repository role Hooks on api directly, which was raised to admin",
			},
		},
		{
			name: "a renamed repository", earlier: all, now: all,
			change: func(b *orgtest.Builder) { renameRepository(b, "api", "core") },
		},
		{
			name: "a renamed repository that is asked for", earlier: Filters{Repositories: []string{"api"}},
			now:    Filters{Repositories: []string{"core"}},
			change: func(b *orgtest.Builder) { renameRepository(b, "api", "core") },
		},
		{
			name: "a deleted repository", earlier: all, now: all,
			change: func(b *orgtest.Builder) { b.DeleteRepository(b.AddRepository("docs").ID) },
			want:   []string{"medium dan lost maintain on docs through team docs"},
		},
		{
			name: "the earlier report had custom roles alone", earlier: custom, now: all,
			change:          func(b *orgtest.Builder) { b.GrantOn("docs", "admin", "user:sam") },
			wantNotCompared: "The earlier report did not examine the plain levels",
		},
		{
			name: "an owner's own admin shows once they step down", earlier: all, now: all,
			before:          func(b *orgtest.Builder) { b.GrantOn("docs", "admin", "user:olga") },
			change:          func(b *orgtest.Builder) { b.RemoveOwner(b.Person("olga").ID) },
			want:            []string{"high olga lost ownership"},
			wantNotCompared: "1 former owner is",
		},
		{
			name: "the earlier report could not count the repositories", earlier: all, now: all,
			before: func(b *orgtest.Builder) { searchOf(b, 0) },
			change: func(b *orgtest.Builder) {
				b.GrantOn("new", "admin", "user:jo")
				b.GrantOn("new", "write", "team:docs")
				b.GrantOn("site", "write", "user:sam")
			},
			want: []string{
				"low sam gained write on site directly",
				"high jo (outside the organization) may have gained admin on new directly",
				"low dan may have gained write on new through team docs",
			},
			wantNotCompared: "the earlier report could see, 2 grants may have been gained, 1 of high risk.",
		},
		{
			name: "the earlier report was of one repository", earlier: Filters{Repositories: []string{"api"}}, now: all,
			change:          func(b *orgtest.Builder) { b.GrantOn("new", "admin", "user:jo") },
			wantNotCompared: otherFilters,
		},
		{
			name: "neither report has the custom roles", earlier: all, now: all,
			before: func(b *orgtest.Builder) {
				b.DeleteRole(org.KeyOf(b.Named("Hooks")))
				b.Mark(org.RolesOf(rbac.Repository), org.Hidden)
			},
			change: func(b *orgtest.Builder) {
				b.PutRepositoryGrant(org.RepositoryGrant{
					Account:      b.Person("dan"),
					RepositoryID: b.AddRepository("docs").ID,
					Role:         "Hotfixer",
					Base:         rbac.Write,
					Origin:       org.OnRepository,
				})
			},
			wantNotCompared: "Neither report could see the custom repository roles",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := withRepositories()
			if test.before != nil {
				test.before(b)
			}
			earlier := answer(b, test.earlier)
			q := Question{Filters: test.now, Earlier: reread(t, earlier)}
			test.change(b)
			searchAll(b)
			r := q.Answer(b.Organization)
			orgtest.Want(t, changesOf(r), test.want...)
			said := strings.Join(r.Changes.NotCompared, " ")
			if (said == "") != (test.wantNotCompared == "") || !strings.Contains(r.Summary, test.wantNotCompared) {
				t.Errorf("the summary is %q", r.Summary)
			}
		})
	}
}

func TestWhoJoinedAndLeft(t *testing.T) {
	all := Filters{AllRepositories: true}
	tests := []struct {
		name         string
		earlier, now Filters
		want         []string
		wantSummary  string
	}{
		{
			name: "everybody", earlier: all, now: all,
			want: []string{
				"Joined the organization: jo, nia",
				"Left the organization: ana, sam",
				"Left, with access remaining: sam",
			},
			wantSummary: "2 people joined the organization and 2 left, 1 of them with access remaining.",
		},
		{
			name: "only those whom both reports show", earlier: Filters{Users: []string{"ana"}}, now: all,
			want:        []string{"Left the organization: ana"},
			wantSummary: "0 people joined the organization and 1 left.",
		},
		{name: "a filtered report lacks members", earlier: Filters{MinRisk: new(rbac.High)}, now: all},
		{name: "today's filter", earlier: all, now: Filters{MinRisk: new(rbac.High)}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := withRepositories()
			q := Question{Filters: test.now, Earlier: reread(t, answer(b, test.earlier))}
			b.AddToOrganization(b.Holder("user:jo"))
			b.Person("nia")
			b.RemoveMember(b.Person("ana").ID)
			b.RemoveMember(b.Person("sam").ID)
			r := q.Answer(b.Organization)
			orgtest.Want(t, group.Map(r.Changes.Members.entries(), plainLine), test.want...)
			isSaid := strings.Contains(r.Summary, "joined")
			if isSaid != (test.wantSummary != "") || !strings.Contains(r.Summary, test.wantSummary) {
				t.Errorf("the summary is %q", r.Summary)
			}
		})
	}
}

func TestWhatALeaverKeepsIsUnknownWithoutRepositories(t *testing.T) {
	b := withRepositories()
	q := Question{Earlier: reread(t, answer(b, Filters{}))}
	b.RemoveMember(b.Person("sam").ID)
	if members := q.Answer(b.Organization).Changes.Members; len(members.Left) != 1 || members.LeftWithAccess != nil {
		t.Errorf("the changes are %+v", members)
	}
}

func TestWhatOwnershipHidMayBeNew(t *testing.T) {
	all := Filters{AllRepositories: true}
	for level, wantsCaveat := range map[string]bool{"admin": true, "write": false} {
		b := withRepositories()
		q := Question{Filters: all, Earlier: reread(t, answer(b, all))}
		b.RemoveOwner(b.Person("olga").ID)
		b.GrantOn("api", level, "user:olga")
		if summary := q.Answer(b.Organization).Summary; strings.Contains(summary, "1 former owner is") != wantsCaveat {
			t.Errorf("with %s, the summary is %q", level, summary)
		}
	}
}

func plainLine(e entry) string { return e.Line.Plain() }

func TestTheHeaderExplainsWhatWasCreatedAgainUnderItsName(t *testing.T) {
	b := withRepositories()
	all := Filters{AllRepositories: true}
	q := Question{Filters: all, Earlier: reread(t, answer(b, all))}
	b.DeleteRole(org.KeyOf(b.Named("Auditor")))
	b.AddRole(rbac.Role{Name: "Auditor", Permissions: []string{"read_audit_logs"}})
	b.Grant("Auditor", "user:ana")
	b.DeleteTeam(b.Holder("team:docs").ID)
	b.AddTeam("", "docs", "dan")
	b.GrantOn("docs", "maintain", "team:docs")
	b.DeleteRepository(b.AddRepository("site").ID)
	b.PutRepository(org.Repository{ID: 7, Name: "Site"})
	b.SetTeamsOf(7, nil)
	b.GrantOn("Site", "write", "team:platform")
	searchAll(b)
	const replaced = " was replaced by another of that name, so its grants count as lost and gained"
	orgtest.Want(
		t,
		group.Map(q.Answer(b.Organization).Changes.header()[1:], plainLine),
		"Gains and losses are counted for each person and repository, and listed once for each grant",
		"Role Auditor"+replaced,
		"Team docs"+replaced,
		"Repository Site"+replaced,
	)
}

func TestThePageNamesEveryRepositoryThatIsNotCompared(t *testing.T) {
	r := answer(withGrants(), Filters{})
	r.Changes = &Changes{}
	for i := range 60 {
		r.Changes.RepositoriesNotCompared = append(r.Changes.RepositoriesNotCompared, fmt.Sprint("hidden-", i))
	}
	var page strings.Builder
	wantError(t, r.WriteHTML(&page), "")
	if named := strings.Count(page.String(), "<code>hidden-"); named != 60 {
		t.Errorf("the page names %d of 60", named)
	}
}

func TestTeamsAreMatchedByIDAndWithoutOneBySlug(t *testing.T) {
	through := func(slug string, id int64) Source { return Source{Via: []string{slug}, ViaIDs: []int64{id}} }
	tests := []struct {
		name string
		a, b Source
		want bool
	}{
		{name: "renamed", a: through("a", 1), b: through("b", 1), want: true},
		{name: "made again under its name", a: through("a", 1), b: through("a", 2)},
		{name: "one slug without ids", a: through("a", 0), b: through("a", 0), want: true},
		{name: "two slugs without ids", a: through("a", 0), b: through("b", 0)},
	}
	for _, test := range tests {
		if got := test.a.sameGrant(test.b); got != test.want {
			t.Errorf("%s: got %t", test.name, got)
		}
	}
}

func TestReadAcceptsOnlyAWholeReport(t *testing.T) {
	edited := func(edit func(*Report)) string {
		r := answer(withGrants(), Filters{})
		edit(&r)
		text, err := json.Marshal(r)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	tests := []struct{ name, text, wantError string }{
		{name: "a report", text: edited(func(*Report) {})},
		{name: "CSV", text: "a,b", wantError: "it is not JSON"},
		{name: "a newer format", text: `{"format_version": 2, "people": 1}`, wantError: "Upgrade the provider"},
		{name: "a state", text: `{"format_version": "1.0"}`, wantError: "a plan or a state of Terraform"},
		{name: "a list", text: `[]`, wantError: "it is not an access report"},
		{name: "a wrong type", text: `{"people": 1}`, wantError: "its member people has a value"},
		{name: "no people", text: edited(func(r *Report) { r.People = nil }), wantError: "not an access report"},
		{
			name:      "no organization",
			text:      edited(func(r *Report) { r.Organization.ID = 0 }),
			wantError: "not an access report",
		},
		{name: "a person is cut", text: edited(func(r *Report) { r.People = r.People[1:] }), wantError: "damaged"},
		{
			name: "a base permission that is not the report's",
			text: edited(func(r *Report) {
				r.People[0].Sources[0].Kind = rbac.FromBasePermission
				r.BasePermission = new(rbac.Write)
			}),
			wantError: "damaged",
		},
		{name: "no user id", text: edited(func(r *Report) { r.People[0].ID = 0 }), wantError: "damaged"},
		{
			name:      "a team without an id",
			text:      edited(func(r *Report) { r.People[0].Sources[0].Via = []string{"x"} }),
			wantError: "damaged",
		},
		{
			name:      "an unknown kind of source",
			text:      edited(func(r *Report) { r.People[0].Sources[0].Kind = "x" }),
			wantError: "damaged",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			wantError(t, new(Report).Read(strings.NewReader(test.text)), test.wantError)
		})
	}
}

func TestTheJSONHasAChangeForEachRepositoryExceptForATeamsGrantOnSeveral(t *testing.T) {
	b := withRepositories()
	q := Question{Filters: complete, Earlier: reread(t, answer(b, complete))}
	for _, name := range []string{"docs", "site"} {
		b.GrantOn(name, "read", "user:sam", "team:security")
	}
	b.GrantOn("api", "read", "team:docs")
	gains := q.Answer(b.Organization).Changes.Gains
	orgtest.Want(t, group.Map(gains, func(c Change) string { return outline(c.Login, c.Source) }),
		"ana repository_grant security",
		"dan repository_grant docs api",
		"sam repository_grant docs",
		"sam repository_grant site",
	)
}
