package drift

import (
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func TestTheLastChangeIsNeverAGuess(t *testing.T) {
	const (
		created   = "organization_role.create"
		updated   = "organization_role.update"
		destroyed = "organization_role.destroy"
	)
	ids := inSync()
	auditor := ids.Named("Auditor").ID
	kim := ids.Person("kim")
	docs := org.Account{Kind: org.Team, Name: "docs"}

	// Each of these leaves one difference.
	grantToKim := func(f *fixture) { f.Grant("Auditor", "user:kim") }
	revokeFromDocs := func(f *fixture) { f.revoke("Auditor", "team:docs") }
	renameRole := func(f *fixture) { f.editAuditor(func(r *rbac.Role) { r.Name = "Inspector" }) }
	addRole := func(f *fixture) { f.AddRole(rbac.Role{Name: "New", Kind: rbac.Repository, Base: rbac.Read}) }
	deleteRole := func(f *fixture) {
		f.define("old", rbac.Role{Name: "Old"})
		f.deleteRole("Old")
	}

	tests := []struct {
		name   string
		change func(*fixture)
		// events are newest first.
		events []org.Event
		// want is the actor, or empty if no entry may be named.
		want string
	}{
		{
			name:   "the newest entry about the role and the holder",
			change: grantToKim,
			events: []org.Event{
				{Action: assigned, Actor: "another role", RoleID: 900, Role: "Auditor", Holder: kim},
				{
					Action: assigned,
					Actor:  "another kim",
					RoleID: auditor,
					Holder: org.Account{Kind: org.User, ID: 900, Name: "kim"},
				},
				{Action: assigned, Actor: "a team", RoleID: auditor, Holder: org.Account{Kind: org.Team, Name: "kim"}},
				{Action: assigned, Actor: "no role", Holder: kim},
				{Action: updated, Actor: "another action", RoleID: auditor, Holder: kim},
				{Action: assigned, Actor: "ana", RoleID: auditor, Holder: kim},
				{Action: assigned, Actor: "older", RoleID: auditor, Holder: kim},
			},
			want: "ana",
		},
		{
			name:   "by names where the entry has no ids",
			change: grantToKim,
			events: []org.Event{
				{Action: assigned, Actor: "ana", Role: "auditor", Holder: org.Account{Kind: org.User, Name: "KIM"}},
			},
			want: "ana",
		},
		{
			name:   "an assignment that was revoked since",
			change: grantToKim,
			events: []org.Event{
				{Action: revoked, Actor: "dan", RoleID: auditor, Holder: kim},
				{Action: assigned, Actor: "ana", RoleID: auditor, Holder: kim},
			},
		},
		{
			name:   "an assignment of a deleted role of that name",
			change: grantToKim,
			events: []org.Event{
				{Action: destroyed, Actor: "dan", Role: "Auditor"},
				{Action: assigned, Actor: "ana", Role: "Auditor", Holder: kim},
			},
		},
		{
			name:   "a revocation",
			change: revokeFromDocs,
			events: []org.Event{
				{Action: revoked, Actor: "no holder", RoleID: auditor},
				{Action: revoked, Actor: "ana", RoleID: auditor, Holder: docs},
			},
			want: "ana",
		},
		{
			name:   "a revocation that was undone since",
			change: revokeFromDocs,
			events: []org.Event{
				{Action: assigned, Actor: "dan", RoleID: auditor, Holder: docs},
				{Action: revoked, Actor: "ana", RoleID: auditor, Holder: docs},
			},
		},
		{
			name:   "a deleted team loses every role",
			change: revokeFromDocs,
			events: []org.Event{{Action: teamDestroyed, Actor: "ana", Holder: docs}},
			want:   "ana",
		},
		{
			name:   "a removed member loses every role",
			change: func(f *fixture) { f.recordFormerUser("gone") },
			events: []org.Event{
				{Action: memberRemoved, Actor: "another member", Holder: kim},
				{Action: memberRemoved, Actor: "ana", Holder: org.Account{Kind: org.User, Name: "gone"}},
			},
			want: "ana",
		},
		{
			name:   "a deleted role is lost by every holder",
			change: func(f *fixture) { f.deleteRole("all_repo_read") },
			events: []org.Event{{Action: destroyed, Actor: "ana", Role: "all_repo_read"}},
			want:   "ana",
		},
		{
			name:   "an edit, under the role's new name",
			change: renameRole,
			events: []org.Event{
				{Action: updated, Actor: "older", Role: "Auditor"},
				{Action: updated, Actor: "ana", Role: "Inspector"},
			},
			want: "ana",
		},
		{
			name:   "an edit from before the role was created",
			change: renameRole,
			events: []org.Event{
				{Action: created, Actor: "dan", Role: "Inspector"},
				{Action: updated, Actor: "ana", Role: "Inspector"},
			},
		},
		{
			name:   "a new repository role, in its own category",
			change: addRole,
			events: []org.Event{
				{Action: created, Actor: "dan", Role: "New"},
				{Action: "role.create", Actor: "ana", Role: "New"},
			},
			want: "ana",
		},
		{
			name:   "the creation of a deleted role of that name",
			change: addRole,
			events: []org.Event{
				{Action: "role.destroy", Actor: "dan", Role: "New"},
				{Action: "role.create", Actor: "ana", Role: "New"},
			},
		},
		{
			name:   "a deletion",
			change: deleteRole,
			events: []org.Event{{Action: destroyed, Actor: "ana", Role: "Old"}},
			want:   "ana",
		},
		{
			name:   "the deletion of an earlier role of that name",
			change: deleteRole,
			events: []org.Event{
				{Action: created, Actor: "dan", Role: "Old"},
				{Action: destroyed, Actor: "ana", Role: "Old"},
			},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := inSync()
			test.change(f)
			f.log = &org.AuditLog{Events: test.events}
			var actors []string
			for _, item := range f.report(t).Items {
				actor := ""
				if item.LastChange != nil {
					actor = item.LastChange.Actor
				}
				actors = append(actors, actor)
			}
			orgtest.Want(t, actors, test.want)
		})
	}
}

func TestOnlyTheActionsThatCanExplainAnItemAreSearched(t *testing.T) {
	tests := []struct {
		name   string
		change func(*fixture)
		want   []string
	}{
		{name: "no drift", change: func(*fixture) {}},
		{
			name:   "a new grant",
			change: func(f *fixture) { f.Grant("Auditor", "user:kim") },
			want:   []string{"organization_role"},
		},
		{
			name:   "a repository role",
			change: func(f *fixture) { f.AddRole(rbac.Role{Name: "New", Kind: rbac.Repository}) },
			want:   []string{"role"},
		},
		{
			name:   "a team's missing grant",
			change: func(f *fixture) { f.revoke("Auditor", "team:docs") },
			want:   []string{"organization_role", "team.destroy"},
		},
		{
			name:   "a user's missing grant",
			change: func(f *fixture) { f.revoke("all_repo_read", "user:sam") },
			want:   []string{"org.remove_member", "organization_role"},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := inSync()
			test.change(f)
			r := f.report(t)
			orgtest.Want(t, r.Actions("acme"), test.want...)
			orgtest.Want(t, r.Actions("other"))
		})
	}
}
