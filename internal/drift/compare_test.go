package drift

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

var acme = terraform.Org{Host: "github.com", Name: "acme", ID: 1}

// fixture is a live organization with the resources of its states.
type fixture struct {
	*orgtest.Builder
	options Options
	log     *org.AuditLog
}

// inSync returns acme without drift. The resource "role" defines Auditor, "team" gives that to docs, "user" gives
// all_repo_read to sam, and "admins" is the exclusive list of all_repo_admin's teams, with platform on it.
func inSync() *fixture {
	f := &fixture{Builder: orgtest.Acme()}
	f.options = Options{
		Secrets:      terraform.NewSecrets(),
		Accepted:     accept.NewList(time.Time{}),
		States:       2,
		People:       true,
		Repositories: true,
	}
	f.SetRepositoryCounts(org.RepositoryCounts{IsEmpty: true})
	f.MarkAll(org.Known, org.RepositoryCount, org.EnterpriseTeams, org.Members, org.PendingInvitations)
	f.define("role", rbac.Role{Name: "Auditor", Base: rbac.Read, Permissions: []string{"read_audit_logs"}})
	f.assign("team", "Auditor", "team:docs")
	f.assign("user", "all_repo_read", "user:sam")
	f.assign("admins", "all_repo_admin", "team:platform")
	admins := f.options.Resources[len(f.options.Resources)-1]
	admins.Lists = []resource.List{{Target: admins.Grants[0].Target, Kind: org.Team}}
	return f
}

// define creates a role and records it in the states.
func (f *fixture) define(address string, role rbac.Role) {
	f.declare(address, "", resource.Declaration{Org: acme, Role: &resource.Role{Role: f.AddRole(role)}})
}

func (f *fixture) declare(address, resourceType string, d resource.Declaration) {
	instance := terraform.Instance{Address: address, Type: resourceType}
	f.options.Resources = append(f.options.Resources, terraform.Resource{Instance: instance, Declaration: &d})
}

// assign gives a role and records that in the states, which have only the role's id and name.
func (f *fixture) assign(address, role, holder string) {
	f.Grant(role, holder)
	account := f.Holder(holder)
	f.declare(address, "", resource.Declaration{Org: acme, Grants: []resource.Grant{{
		Target: resource.Target{Kind: org.OnRole, Ref: resource.Ref{ID: f.Named(role).ID, Name: role}},
		Holder: resource.Holder{Kind: account.Kind, Ref: resource.Ref{ID: account.ID, Name: account.Name}},
		Role:   resource.Ref{Name: org.Assigned},
	}}})
}

// The next four change the live organization only, as somebody does by hand.

func (f *fixture) revoke(role, holder string) { f.Revoke(f.Holder(holder).GrantOf(f.Named(role).ID)) }

func (f *fixture) deleteRole(name string) { f.DeleteRole(org.KeyOf(f.Named(name))) }

func (f *fixture) editAuditor(edit func(*rbac.Role)) {
	role := f.Named("Auditor")
	edit(&role)
	f.PutRole(role)
}

func (f *fixture) rename(holder, to string) {
	account := f.Holder(holder)
	account.Name = to
	f.PutAccount(account)
}

// recordFormerUser makes the resource "user" record somebody who is no longer in the organization.
func (f *fixture) recordFormerUser(login string) {
	f.revoke("all_repo_read", "user:sam")
	i := slices.IndexFunc(f.options.Resources, func(r terraform.Resource) bool { return r.Address == "user" })
	f.options.Resources[i].Grants[0].Holder.Ref = resource.Ref{ID: 900, Name: login}
}

func (f *fixture) target() Target { return Target{Org: acme, Live: f.Organization} }

func (f *fixture) compare() (Report, error) {
	r, err := Compare([]Target{f.target()}, f.options)
	if err == nil && f.log != nil {
		r.Explain(0, *f.log)
	}
	return r, err
}

func (f *fixture) report(t *testing.T) Report {
	t.Helper()
	r, err := f.compare()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// outline gives each item as its risk, kind and subject, then its resource or import, then any obstacle.
func outline(r Report) (lines []string) {
	for _, item := range r.Items {
		text := fmt.Sprint(item.Risk, " ", item.Kind, " ", item.Role)
		if item.Holder != nil {
			text += "/" + item.Holder.Name
		}
		if item.Import != nil {
			text += " " + item.Import.Type + "." + item.Import.Label
		}
		lines = append(lines, strings.Join(strings.Fields(text+" "+item.Address+" "+string(item.Obstacle)), " "))
	}
	return lines
}

func TestCompare(t *testing.T) {
	tests := []struct {
		name   string
		change func(*fixture)
		want   []string
	}{
		{name: "nothing changed", change: func(*fixture) {}},
		{name: "a renamed holder is no drift", change: func(f *fixture) { f.rename("team:docs", "manuals") }},
		{
			name: "custom roles in no state, of either kind",
			change: func(f *fixture) {
				f.AddRole(rbac.Role{Name: "by hand", Kind: rbac.Repository, Base: rbac.Write})
				f.AddRole(rbac.Role{Name: "by hand", Base: rbac.Write})
				f.AddRole(rbac.Role{Name: "global", Origin: rbac.Enterprise})
			},
			want: []string{
				"medium unmanaged_role by hand ghroles_organization_role.by_hand",
				"low unmanaged_role by hand ghroles_repository_role.by_hand",
			},
		},
		{
			name: "an exclusive list governs only its role and its kinds of holder",
			change: func(f *fixture) {
				f.Grant("all_repo_admin", "team:docs", "user:sam")
				f.Grant("all_repo_read", "team:sre")
				f.revoke("all_repo_admin", "team:platform")
			},
			want: []string{
				"high unlisted_grant all_repo_admin/docs admins",
				"high unmanaged_grant all_repo_admin/sam ghroles_user_assignment.all_repo_admin_sam",
				"low unmanaged_grant all_repo_read/sre ghroles_team_assignment.all_repo_read_sre",
				"low missing_grant all_repo_admin/platform admins",
			},
		},
		{
			name: "a repository role with an organization role's id has none of its grants",
			change: func(f *fixture) {
				twin := rbac.Role{
					ID:     f.Named("Auditor").ID,
					Kind:   rbac.Repository,
					Origin: rbac.Enterprise,
					Name:   "twin",
				}
				f.PutRole(twin)
				f.Grant("Auditor", "user:kim")
			},
			want: []string{"medium unmanaged_grant Auditor/kim ghroles_user_assignment.auditor_kim"},
		},
		{
			name:   "an edit is rated by what it adds",
			change: func(f *fixture) { f.editAuditor(func(r *rbac.Role) { r.Base = rbac.Admin }) },
			want:   []string{"high changed_role Auditor role"},
		},
		{
			name:   "an edit that only takes away is low",
			change: func(f *fixture) { f.editAuditor(func(r *rbac.Role) { r.Permissions = nil }) },
			want:   []string{"low changed_role Auditor role"},
		},
		{
			name:   "a deleted role that a state defines comes back with its grants",
			change: func(f *fixture) { f.deleteRole("Auditor") },
			want:   []string{"low missing_role Auditor role", "low missing_grant Auditor/docs team"},
		},
		{
			name:   "a deleted role that no state defines cannot be assigned again",
			change: func(f *fixture) { f.deleteRole("all_repo_read") },
			want:   []string{"low missing_grant all_repo_read/sam user role_gone"},
		},
		{
			name: "a new role of the same name can be assigned",
			change: func(f *fixture) {
				f.deleteRole("all_repo_read")
				f.AddRole(rbac.Role{Name: "all_repo_read", Origin: rbac.Enterprise})
			},
			want: []string{"low missing_grant all_repo_read/sam user"},
		},
		{
			name:   "a holder who has left cannot get a grant back",
			change: func(f *fixture) { f.recordFormerUser("gone") },
			want:   []string{"low missing_grant all_repo_read/gone user holder_gone"},
		},
		{
			name:   "a new holder of the same name can get it",
			change: func(f *fixture) { f.recordFormerUser("sam") },
			want:   []string{"low missing_grant all_repo_read/sam user"},
		},
		{
			name:   "another organization's resource manages nothing here",
			change: func(f *fixture) { f.options.Resources[2].Org.ID = 2 },
			want:   []string{"medium unmanaged_grant all_repo_read/sam ghroles_user_assignment.all_repo_read_sam"},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := inSync()
			test.change(f)
			orgtest.Want(t, outline(f.report(t)), test.want...)
		})
	}
}

func TestASensitiveHolderIsImportedByID(t *testing.T) {
	f := inSync()
	const state = `{"format_version": "1.0", "values": {"root_module": {"resources": [{
		"address": "github_membership.a", "mode": "managed", "type": "github_membership",
		"provider_name": "registry.terraform.io/integrations/github",
		"values": {"username": "kim", "role": "member"}, "sensitive_values": {"username": true}}]}}}`
	if err := (&terraform.States{Secrets: f.options.Secrets}).Read(strings.NewReader(state)); err != nil {
		t.Fatal(err)
	}
	f.Grant("Auditor", "user:kim", "user:lee")
	var got []string
	for _, item := range f.report(t).Items {
		got = append(got, item.Holder.Name, item.Import.ID)
	}
	role := f.Named("Auditor").ID
	orgtest.Want(t, got, terraform.Hidden, fmt.Sprint(role, "/", f.Person("kim").ID), "lee", fmt.Sprint(role, "/lee"))
}

func TestHiddenRepositoryRolesAreNeverCalledDeleted(t *testing.T) {
	f := inSync()
	f.define("hooks", rbac.Role{Name: "Hooks", Kind: rbac.Repository, Base: rbac.Read})
	f.deleteRole("Hooks")
	f.Mark(org.RolesOf(rbac.Repository), org.Hidden)
	if _, err := f.compare(); err == nil || !strings.Contains(err.Error(), "GitHub withholds their list") {
		t.Errorf("got %v", err)
	}
}

func TestFails(t *testing.T) {
	f := inSync()
	if f.report(t).Fails() {
		t.Error("a report without drift fails the command")
	}
	f.revoke("all_repo_read", "user:sam")
	f.Grant("all_repo_write", "user:sam")
	for threshold, want := range map[rbac.Risk]bool{0: true, rbac.Low: true, rbac.Medium: true, rbac.High: false} {
		if f.options.FailOn = threshold; f.report(t).Fails() != want {
			t.Errorf("medium drift fails at %s: %t", threshold, !want)
		}
	}
}

func TestALostGrantHasTheRoleAsTheStateDefinesIt(t *testing.T) {
	f := inSync()
	f.revoke("Auditor", "team:docs")
	lost := func() []string {
		items := f.report(t).Items
		missing := items[slices.IndexFunc(items, func(item Item) bool { return item.Kind == MissingGrant })]
		return []string{report.Labels(missing.Losses).Plain()}
	}
	const want = "View organization audit log; Read on every repository"
	orgtest.Want(t, lost(), want)
	f.editAuditor(func(r *rbac.Role) { r.Base = rbac.Admin })
	orgtest.Want(t, lost(), want)
	f.deleteRole("Auditor")
	orgtest.Want(t, lost(), want)
}
