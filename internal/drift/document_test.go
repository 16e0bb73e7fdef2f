package drift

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

func TestTheSummaryAndNotesClaimOnlyWhatWasCompared(t *testing.T) {
	const noDrift = "No drift in what the states manage."
	tests := []struct {
		name        string
		change      func(*fixture)
		wantSummary string
		// wantNotes are besides those that every report has.
		wantNotes []string
	}{
		{name: "no drift", change: func(f *fixture) { f.log = &org.AuditLog{} }, wantSummary: noDrift},
		{
			name:        "states without a role or grant",
			change:      func(f *fixture) { f.options.Resources = nil },
			wantSummary: "Drift: 4 differences, 1 of high risk. 4 not managed by Terraform, 0 changed outside it.",
		},
		{
			name:        "one state of two is empty",
			change:      func(f *fixture) { f.options.EmptyStates = 1 },
			wantSummary: "1 of the states is empty. " + noDrift,
			wantNotes:   []string{emptyNote},
		},
		{
			name:        "every state is empty",
			change:      func(f *fixture) { f.options.EmptyStates = 2 },
			wantSummary: "The states are empty, so nothing counts as managed. " + noDrift,
			wantNotes:   []string{emptyNote},
		},
		{
			name:        "an unlisted grant is a change",
			change:      func(f *fixture) { f.Grant("all_repo_admin", "team:docs", "team:sre", "user:sam") },
			wantSummary: "Drift: 3 differences, 3 of high risk. 1 not managed by Terraform, 2 changed outside it.",
		},
		{
			name:        "something is ignored",
			change:      func(f *fixture) { f.options.Ignore.Roles = []string{"Auditor"} },
			wantSummary: noDrift + " 1 role or grant was ignored.",
		},
		{
			name:        "the options leave parts out",
			change:      func(f *fixture) { f.options.People, f.options.Repositories = false, false },
			wantSummary: noDrift + " Owners and teams were left out. Repositories and the base permission were left out.",
		},
		{
			name:        "the one state is empty",
			change:      func(f *fixture) { f.options.States, f.options.EmptyStates = 1, 1 },
			wantSummary: "The state is empty, so nothing counts as managed. " + noDrift,
			wantNotes:   []string{emptyNote},
		},
		{
			name:        "an organization that cannot be read has no resources left",
			change:      func(f *fixture) { f.options.Unreadable = []string{"old"} },
			wantSummary: noDrift,
		},
		{
			name:        "repository roles are hidden",
			change:      func(f *fixture) { f.Mark(org.RolesOf(rbac.Repository), org.Hidden) },
			wantSummary: noDrift + " Repository roles were not compared.",
			wantNotes:   []string{org.HiddenRepositoryRoles},
		},
		{
			name:        "the states have another organization",
			change:      func(f *fixture) { f.declare("x", "", resource.Declaration{Org: terraform.Org{ID: 2}}) },
			wantSummary: noDrift + " Other organizations were left out.",
			wantNotes:   []string{skippedNote},
		},
		{
			name:        "the audit log is longer than what was read",
			change:      func(f *fixture) { f.log = &org.AuditLog{Cut: true} },
			wantSummary: noDrift,
			wantNotes:   []string{"Only the newest part of the audit log was read."},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := inSync()
			test.change(f)
			r := f.report(t)
			orgtest.Want(t, []string{r.Summary}, test.wantSummary)
			orgtest.Want(t, r.Notes, rbac.SortedSet(append(test.wantNotes, planNote))...)
		})
	}
}

// bodyOf returns the lines of the report's text between its title and its notes, without their indentation.
func bodyOf(r Report) (lines []string) {
	text, _, _ := strings.Cut(r.Document().Text(), "Limits of this report")
	for l := range strings.Lines(text) {
		lines = append(lines, strings.TrimSpace(l))
	}
	lines = slices.DeleteFunc(lines, func(l string) bool { return l == "" })
	// The summary and the title take a line each.
	return slices.DeleteFunc(lines[2:], func(l string) bool {
		return strings.Contains(l, " on github.com, at ") || strings.HasPrefix(l, "Not compared,")
	})
}

func TestEachItemSaysWhoHasWhatAndWhatToDo(t *testing.T) {
	const (
		undone = "The next apply undoes this. To keep it, change "
		admin  = "Admin on every repository (high): full control, including deleting a repository and changing who has access."
	)
	imports := func(address, id string) []string {
		const advice = "If it is not wanted, remove it on GitHub. To keep it, import it:"
		return []string{advice, "import {", "to = " + address, `id = "` + id + `"`, "}"}
	}
	ids := withEverything()
	docs, sre := fmt.Sprint(ids.Holder("team:docs").ID), fmt.Sprint(ids.Holder("team:sre").ID)
	tests := []struct {
		change func(*fixture)
		want   []string
	}{
		{
			change: func(f *fixture) { f.GrantOn("api", "read", "team:sre") },
			want: append(
				[]string{"- [LOW] Team sre has read on api.", "Read on the repository", "Reaches 1 person: lee"},
				imports("github_team_repository.sre_api", sre+":api")...),
		},
		{
			change: func(f *fixture) {
				f.GrantOn("site", "read", "team:platform")
				f.GrantOn("blog", "read", "team:platform")
				f.join("platform", "kim", org.Maintainer)
			},
			want: []string{
				"- [HIGH] User kim is a maintainer of team platform, and the state has them as a plain member.",
				"The team's roles: all_repo_admin",
				"The team has read on blog, site",
				admin,
				"Maintaining a team (low): they can give its access to any member.",
				"Also: Read on the repository",
				undone + "kim",
			},
		},
		{
			change: func(f *fixture) {
				f.recordTeam("security", "")
				f.record("ana", org.OnTeam, "security", "user:ana", "member")
				f.PutTeam(f.Holder("team:docs"), f.Holder("team:security").ID)
			},
			want: append([]string{"- [LOW] Team docs is a child of team security.", "Reaches 1 person: dan"},
				imports("github_team.docs", docs)...),
		},
		{
			change: func(f *fixture) { f.SetBase(rbac.None) },
			want: []string{
				"- [LOW] The base permission is none, and the state has read.", "Lost: Read on every repository",
				"Reaches every member.", undone + "settings",
			},
		},
		{
			change: func(f *fixture) {
				f.RemoveOwner(f.Person("olga").ID)
				f.log = &org.AuditLog{}
			},
			want: []string{
				"- [LOW] User olga has lost ownership of the organization.", "Lost: Ownership of the organization",
				"Last change: not found in the log", undone + "olga",
			},
		},
		{
			change: func(f *fixture) {
				f.define("old", rbac.Role{Name: "Old"})
				f.deleteRole("Old")
				at := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)
				f.log = &org.AuditLog{
					Events: []org.Event{{Action: "organization_role.destroy", Role: "Old", Actor: "ana", At: at}},
				}
			},
			want: []string{
				"- [LOW] Organization role Old was deleted.", "Whom it reached is no longer known.",
				"Last change: organization_role.destroy by ana at 2030-01-01T12:00:00Z", undone + "old",
			},
		},
		{
			change: func(f *fixture) { f.record("x", org.OnTeam, "gone", "user:sam", "member") },
			want: []string{
				"- [LOW] User sam has lost their place as a member of team gone.",
				"The team or repository is gone or has another name, and no state defines it. Correct or remove x",
			},
		},
	}
	for _, test := range tests {
		f := withEverything()
		test.change(f)
		orgtest.Want(t, bodyOf(f.report(t))[1:], test.want...)
	}
}

func TestAnEditShowsWhatItAddedAndRemoved(t *testing.T) {
	f := inSync()
	f.editAuditor(func(r *rbac.Role) {
		r.Name = "Inspector"
		r.Base = rbac.Write
		r.Permissions = nil
	})
	f.log = &org.AuditLog{Events: []org.Event{{Action: "organization_role.update", Role: "Inspector"}}}
	f.options.Ignore.Roles = []string{"all_repo_triage"}
	orgtest.Want(t, bodyOf(f.report(t)),
		"Changed outside Terraform",
		"- [MEDIUM] Organization role Auditor was edited: name, base role, permissions.",
		"Write on every repository (medium): can push code and run workflows.",
		"Now called Inspector",
		"Lost: View organization audit log",
		"Reaches 1 person: dan",
		"Last change: organization_role.update",
		"The next apply undoes this. To keep it, change role",
		"Left out by the options",
		"- all_repo_triage",
	)
}

func TestWithSeveralOrganizationsEachItemNamesItsOwn(t *testing.T) {
	f := inSync()
	other := orgtest.Acme()
	other.Grant("all_repo_read", "user:sam")
	targets := []Target{
		f.target(),
		{Org: terraform.Org{Host: "github.com", Name: "other", ID: 2}, Live: other.Organization},
	}
	r, err := Compare(targets, f.options)
	if err != nil {
		t.Fatal(err)
	}
	orgtest.Want(
		t,
		bodyOf(r)[:2],
		"Not managed by Terraform",
		"- [MEDIUM] In other: user sam holds role all_repo_read.",
	)
}
