package drift

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func ignoredGrant(role string, kind org.HolderKind, name string) IgnoredGrant {
	return IgnoredGrant{Role: role, Holder: org.Account{Kind: kind, Name: name}}
}

func TestIgnore(t *testing.T) {
	renameAndRevoke := func(f *fixture) {
		f.revoke("Auditor", "team:docs")
		f.rename("team:docs", "manuals")
	}
	renameAndGrant := func(f *fixture) {
		f.Grant("Auditor", "user:kim")
		f.editAuditor(func(r *rbac.Role) { r.Name = "Inspector" })
	}
	tests := []struct {
		name              string
		change            func(*fixture)
		roles             []string
		grants            []IgnoredGrant
		want, wantIgnored []string
	}{
		{
			name: "a role with its grants, in any letter case",
			change: func(f *fixture) {
				f.Grant("all_repo_admin", "user:sam", "team:docs")
				f.revoke("all_repo_admin", "team:platform")
				f.revoke("all_repo_read", "user:sam")
			},
			roles:       []string{"ALL_REPO_ADMIN"},
			want:        []string{"low missing_grant all_repo_read/sam user"},
			wantIgnored: []string{"all_repo_admin"},
		},
		{
			name:        "a role by its old name",
			change:      renameAndGrant,
			roles:       []string{"Auditor"},
			wantIgnored: []string{"Auditor"},
		},
		{
			name:        "a role by its new name",
			change:      renameAndGrant,
			roles:       []string{"Inspector"},
			wantIgnored: []string{"Inspector"},
		},
		{
			name: "a deleted role and an unmanaged one",
			change: func(f *fixture) {
				f.deleteRole("Auditor")
				f.AddRole(rbac.Role{Name: "by hand", Kind: rbac.Repository, Base: rbac.Read})
			},
			roles:       []string{"Auditor", "by hand"},
			wantIgnored: []string{"Auditor", "by hand"},
		},
		{
			name:        "one unmanaged grant",
			change:      func(f *fixture) { f.Grant("Auditor", "user:kim", "user:lee") },
			grants:      []IgnoredGrant{ignoredGrant("auditor", org.User, "KIM")},
			want:        []string{"medium unmanaged_grant Auditor/lee ghroles_user_assignment.auditor_lee"},
			wantIgnored: []string{"Auditor/kim"},
		},
		{
			name:        "a grant that is in order does not go missing",
			change:      func(*fixture) {},
			grants:      []IgnoredGrant{ignoredGrant("Auditor", org.Team, "docs")},
			wantIgnored: []string{"Auditor/docs"},
		},
		{
			name:        "a missing grant by the holder's old name",
			change:      renameAndRevoke,
			grants:      []IgnoredGrant{ignoredGrant("Auditor", org.Team, "docs")},
			wantIgnored: []string{"Auditor/manuals"},
		},
		{
			name:        "a missing grant by the holder's new name",
			change:      renameAndRevoke,
			grants:      []IgnoredGrant{ignoredGrant("Auditor", org.Team, "manuals")},
			wantIgnored: []string{"Auditor/manuals"},
		},
		{
			name:   "not the grant of another role, or to another kind of holder",
			change: renameAndRevoke,
			grants: []IgnoredGrant{
				ignoredGrant("all_repo_read", org.Team, "docs"),
				ignoredGrant("Auditor", org.User, "docs"),
			},
			want: []string{"low missing_grant Auditor/manuals team"},
		},
		{name: "what does not exist is not listed", change: func(*fixture) {}, roles: []string{"nothing", "999"}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := inSync()
			test.change(f)
			f.options.Ignore = Ignore{Roles: test.roles, Grants: test.grants}
			r := f.report(t)
			orgtest.Want(t, outline(r), test.want...)
			orgtest.Want(t, r.Ignored, test.wantIgnored...)
		})
	}
}

func TestOptionsThatMatchNothingAreNamed(t *testing.T) {
	f := inSync()
	f.options.Ignore = Ignore{
		Roles: []string{"Auditor", "AUDITOR", "Auditer"},
		Grants: []IgnoredGrant{
			ignoredGrant("Auditor", org.Team, "docs"),
			ignoredGrant("Auditor", org.User, "docs"),
			ignoredGrant("all_repo_read", org.User, "kim"),
		},
	}
	orgtest.Want(t, f.report(t).IdleOptions(),
		`--ignore-role "Auditer"`,
		`--ignore-user "Auditor/docs"`,
		`--ignore-user "all_repo_read/kim"`,
	)
}

func TestARolesIDIsRefusedUnlessItIsAlsoAName(t *testing.T) {
	f := inSync()
	id := fmt.Sprint(f.Named("Auditor").ID)
	grant := ignoredGrant(id, org.User, "kim")
	for _, ignore := range []Ignore{{Grants: []IgnoredGrant{grant}}, {Roles: []string{id}}} {
		f.options.Ignore = ignore
		if _, err := f.compare(); err == nil || !strings.Contains(err.Error(), `the id of role "Auditor"`) {
			t.Errorf("%+v: got %v", f.options.Ignore, err)
		}
	}
	f.AddRole(rbac.Role{Name: id})
	f.options.Ignore = Ignore{Roles: []string{id}}
	orgtest.Want(t, f.report(t).Ignored, id)
}

func TestParseGrant(t *testing.T) {
	tests := []struct {
		text      string
		want      IgnoredGrant
		wantError string
	}{
		{text: "r/ops", want: ignoredGrant("r", org.Team, "ops")},
		{text: "CI/CD/ops", want: ignoredGrant("CI/CD", org.Team, "ops")},
		{text: "ops", wantError: "with a slash"},
		{text: "/ops", wantError: "with a slash"},
		{text: "r/", wantError: "slug"},
	}
	for _, test := range tests {
		t.Run(test.text, func(t *testing.T) {
			got, err := ParseGrant(org.Team, test.text)
			if test.wantError != "" {
				if err == nil || !strings.Contains(err.Error(), test.wantError) {
					t.Errorf("got %v, want an error with %q", err, test.wantError)
				}
				return
			}
			if err != nil || got != test.want {
				t.Errorf("got %+v, %v", got, err)
			}
		})
	}
}
