package drift

import (
	"net/url"
	"slices"
	"strings"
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
		assigned  = "organization_role.assign"
		revoked   = "organization_role.revoke"
	)
	ids := inSync()
	auditor := ids.Named("Auditor").ID
	kim := ids.Person("kim")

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
				{Action: assigned, Actor: "another role", RoleID: 900, Role: "Auditor", User: kim},
				{
					Action: assigned,
					Actor:  "another kim",
					RoleID: auditor,
					User:   org.Account{Kind: org.User, ID: 900, Name: "kim"},
				},
				{Action: assigned, Actor: "a team", RoleID: auditor, Team: "kim", User: kim},
				{Action: assigned, Actor: "no role", User: kim},
				{Action: updated, Actor: "another action", RoleID: auditor, User: kim},
				{Action: assigned, Actor: "ana", RoleID: auditor, User: kim},
				{Action: assigned, Actor: "older", RoleID: auditor, User: kim},
			},
			want: "ana",
		},
		{
			name:   "by names where the entry has no ids",
			change: grantToKim,
			events: []org.Event{
				{Action: assigned, Actor: "ana", Role: "auditor", User: org.Account{Kind: org.User, Name: "KIM"}},
			},
			want: "ana",
		},
		{
			name:   "an assignment that was revoked since",
			change: grantToKim,
			events: []org.Event{
				{Action: revoked, Actor: "dan", RoleID: auditor, User: kim},
				{Action: assigned, Actor: "ana", RoleID: auditor, User: kim},
			},
		},
		{
			name:   "an assignment of a deleted role of that name",
			change: grantToKim,
			events: []org.Event{
				{Action: destroyed, Actor: "dan", Role: "Auditor"},
				{Action: assigned, Actor: "ana", Role: "Auditor", User: kim},
			},
		},
		{
			name:   "a revocation",
			change: revokeFromDocs,
			events: []org.Event{
				{Action: revoked, Actor: "no holder", RoleID: auditor},
				{Action: revoked, Actor: "ana", RoleID: auditor, Team: "docs"},
			},
			want: "ana",
		},
		{
			name:   "a revocation that was undone since",
			change: revokeFromDocs,
			events: []org.Event{
				{Action: assigned, Actor: "dan", RoleID: auditor, Team: "docs"},
				{Action: revoked, Actor: "ana", RoleID: auditor, Team: "docs"},
			},
		},
		{
			name:   "a deleted team loses every role",
			change: revokeFromDocs,
			events: []org.Event{{Action: "team.destroy", Actor: "ana", Team: "docs"}},
			want:   "ana",
		},
		{
			name:   "a removed member loses every role",
			change: func(f *fixture) { f.recordFormerUser("gone") },
			events: []org.Event{
				{Action: "org.remove_member", Actor: "another member", User: kim},
				{Action: "org.remove_member", Actor: "ana", User: org.Account{Kind: org.User, Name: "gone"}},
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
			want:   []string{"org.remove_member", "organization_role"},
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
			orgtest.Want(t, r.Actions(0), test.want...)
		})
	}
}

func TestTheAuditLogExplainsEveryKindOfGrant(t *testing.T) {
	changes := map[string]func(*fixture){
		"sam joins":       func(f *fixture) { f.join("platform", "sam", org.Member) },
		"kim maintains":   func(f *fixture) { f.join("platform", "kim", org.Maintainer) },
		"kim leaves":      func(f *fixture) { f.join("platform", "kim", org.NotInTeam) },
		"sam owns":        func(f *fixture) { f.AddOwner(f.Person("sam")) },
		"olga steps down": func(f *fixture) { f.RemoveOwner(f.Person("olga").ID) },
		"olga leaves":     func(f *fixture) { f.RemoveMember(f.Person("olga").ID) },
		"sam gets api":    func(f *fixture) { f.GrantOn("api", "read", "user:sam") },
		"docs is raised":  func(f *fixture) { f.GrantOn("api", "admin", "team:docs") },
		"docs loses api":  func(f *fixture) { f.RemoveRepositoryGrant(f.AddRepository("api").ID, f.Holder("team:docs").Key()) },
		"no base":         func(f *fixture) { f.SetBase(rbac.None) },
		"sre moves out": func(f *fixture) {
			f.recordTeam("sre", "platform")
			f.PutTeam(f.Holder("team:sre"), 0)
		},
		"dan steps down": func(f *fixture) { f.record("dan", org.OnTeam, "docs", "user:dan", "maintainer") },
	}
	// An entry is its action, followed by what it names. Only the one that starts with a star may be reported.
	for _, test := range [][]string{
		{"sam joins", "team.remove_member team=docs user=sam", "*team.add_member team=platform user=sam"},
		{"sam joins", "team.add_member team=platform user=kim"},
		{"sam joins", "team.remove_member team=platform user=sam", "team.add_member team=platform user=sam"},
		{"sam joins", "org.remove_member user=sam", "team.add_member team=platform user=sam"},
		{"kim maintains", "*team.promote_maintainer team=platform user=kim"},
		{"kim maintains", "team.add_member team=platform user=kim"},
		{"kim maintains", "team.demote_maintainer team=platform user=kim"},
		{"dan steps down", "*team.demote_maintainer team=docs user=dan"},
		{"dan steps down", "team.promote_maintainer team=docs user=dan"},
		{"kim leaves", "team.destroy team=docs", "*team.destroy team=platform"},
		{"sam owns", "*org.update_member user=sam permission=admin"},
		{"sam owns", "*org.update_member user=sam"},
		{"sam owns", "*org.add_member user=sam permission=admin"},
		{"sam owns", "org.add_member user=sam"},
		{"sam owns", "org.update_member user=sam permission=read"},
		{"sam owns", "org.remove_member user=sam permission=admin"},
		{"olga steps down", "*org.update_member user=olga permission=read"},
		{"olga steps down", "org.update_member user=olga permission=admin"},
		{"olga steps down", "org.add_member user=olga"},
		{"olga leaves", "*org.remove_member user=olga"},
		{"olga leaves", "org.update_member user=olga"},
		{"sam gets api", "repo.add_member repo=site user=sam", "*repo.update_member repo=api user=sam"},
		{"docs is raised", "*team.update_repository_permission repo=api team=docs"},
		{"docs is raised", "team.add_repository repo=api team=docs"},
		{"docs loses api", "team.remove_repository repo=api team=sre", "*repo.destroy repo=api"},
		{"docs loses api", "team.update_repository_permission repo=api team=docs"},
		{"no base", "*org.update_default_repository_permission"},
		{"sre moves out", "team.change_parent_team team=platform", "*team.change_parent_team team=sre"},
	} {
		f := withEverything()
		changes[test[0]](f)
		f.log = &org.AuditLog{}
		var want, got string
		for _, entry := range test[1:] {
			entry, isWanted := strings.CutPrefix(entry, "*")
			action, fields, _ := strings.Cut(entry, " ")
			named, _ := url.ParseQuery(strings.ReplaceAll(fields, " ", "&"))
			f.log.Events = append(f.log.Events, org.Event{
				Action: action, Actor: entry, Team: named.Get("team"), Repository: named.Get("repo"),
				User: org.Account{Name: named.Get("user")}, Permission: named.Get("permission"),
			})
			if isWanted {
				want = entry
			}
		}
		r := f.report(t)
		if change := r.Items[0].LastChange; change != nil && slices.Contains(r.Actions(0), change.Action) {
			got = change.Actor
		}
		if got != want {
			t.Errorf("%q: got %q", test, got)
		}
	}
}
