package drift

import (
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
	const noDrift = "No drift from the states in the custom roles and direct grants that were compared. " +
		"Only a plan compares with the configuration."
	tests := []struct {
		name        string
		change      func(*fixture)
		wantSummary string
		// wantNotes are besides those that every report without --people has.
		wantNotes []string
	}{
		{name: "no drift", change: func(f *fixture) { f.log = &org.AuditLog{} }, wantSummary: noDrift},
		{
			name:        "states without a role or grant",
			change:      func(f *fixture) { f.resources = nil },
			wantSummary: "Drift: 4 differences, 1 of high risk. 4 not managed by Terraform, 0 changed outside it.",
			wantNotes:   []string{"The states hold no role or grant, so everything is unmanaged."},
		},
		{
			name:        "one state of two is empty",
			change:      func(f *fixture) { f.emptyStates = 1 },
			wantSummary: "1 of the states is empty. " + noDrift,
			wantNotes:   []string{emptyNote},
		},
		{
			name:        "every state is empty",
			change:      func(f *fixture) { f.emptyStates = 2 },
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
			change:      func(f *fixture) { f.ignore.Roles = []string{"Auditor"} },
			wantSummary: noDrift + " 1 role or grant was ignored.",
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
			orgtest.Want(t, r.Notes, rbac.SortedSet(append(test.wantNotes, planNote, scopeNote, noPeopleNote))...)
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
	// The summary and the title take a line each, and so does each organization.
	return lines[2+len(r.Organizations):]
}

func TestEachItemSaysWhatDiffersAndWhatToDo(t *testing.T) {
	const (
		changed = "Changed outside Terraform"
		undone  = "The next apply undoes this. To keep it, change "
	)
	sam := &Holder{Kind: org.User, Name: "sam"}
	at := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)
	tests := []struct {
		name string
		item Item
		want []string
	}{
		{
			name: "an unmanaged role",
			item: Item{Kind: UnmanagedRole, Import: &Import{Type: "t", Label: "l", ID: "7"}, People: new(2)},
			want: []string{
				"Not managed by Terraform",
				"- Organization role r is in no state.",
				"Reaches 2 people.",
				"If it is not wanted, remove it in the organization's settings. To keep it, import it:",
				"import {", "to = t.l", `id = "7"`, "}",
			},
		},
		{
			name: "an unlisted grant that the log does not explain",
			item: Item{Kind: UnlistedGrant, Holder: sam, logWasRead: true},
			want: []string{
				changed,
				"- User sam holds role r and is not on its exclusive list.",
				"Last change: not found in the log",
				undone + "a.b",
			},
		},
		{
			name: "a deleted role, with who deleted it",
			item: Item{Kind: MissingRole, logWasRead: true, LastChange: &Change{Action: "x", Actor: "ana", At: &at}},
			want: []string{
				changed,
				"- Organization role r was deleted.",
				"How many people it reached is no longer known.",
				"Last change: x by ana at 2030-01-01T12:00:00Z",
				undone + "a.b",
			},
		},
		{
			name: "a holder who has left",
			item: Item{Kind: MissingGrant, Holder: sam, Obstacle: HolderGone},
			want: []string{
				changed,
				"- User sam has lost role r.",
				"The holder is no longer in the organization, so no apply can restore this. Take it out of a.b",
			},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			item := test.item
			item.RoleKind = rbac.Organization
			item.Role = "r"
			item.Address = "a.b"
			orgtest.Want(
				t,
				bodyOf(Report{Summary: "s", Organizations: []terraform.Org{acme}, Items: []Item{item}}),
				test.want...)
		})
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
	f.ignore.Roles = []string{"all_repo_triage"}
	orgtest.Want(t, bodyOf(f.report(t)),
		"Changed outside Terraform",
		"- [MEDIUM] Organization role Auditor was edited: name, base role, permissions.",
		"Write on every repository (medium): can push code and run workflows.",
		"Now called Inspector",
		"Lost: View organization audit log",
		"Reaches 1 person.",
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
	r, err := Compare(targets, f.resources, f.secrets, Options{})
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
