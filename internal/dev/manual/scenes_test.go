package main

import (
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// populate makes acme the organization that the manual's examples are about.
func populate(org *fakegithub.Org) {
	org.Configure(func(o *fakegithub.Options) { o.BasePermission = "read" })
	org.AddTeam("release-eng", "rae", "tom")
	org.AddRepository("api", "private")
	org.AddRepository("website", "public")
	org.AddRole(fakegithub.Role{Name: "Auditor", Permissions: []string{"read_audit_logs"}})
	org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Permissions: []string{"add_label"}, Repository: true})
	org.Grant("Auditor", "team:security", "user:sam")
}

// scenes holds what happens off the page, by the name that the page gives in a comment.
var scenes = map[string]func(*reader){
	"the role is widened by hand": func(r *reader) {
		r.Org.EditRole("Release engineer", func(role *fakegithub.Role) {
			role.Permissions = append(role.Permissions, "bypass_branch_protection")
		})
	},
	"a plan gives platform admin": func(r *reader) {
		r.Config(Assign("platform_admin", "all_repo_admin", "team:platform"))
		r.File("plan.json", r.ShowPlan())
	},
	"the organization is adopted": func(r *reader) {
		// The export has its own required_providers.
		r.File("versions.tf", "")
		r.ghroles([]string{"export"}, "", intoPipe)
		r.Apply().OK()
	},
	"dan is made admin by hand": func(r *reader) {
		r.Org.Grant("all_repo_admin", "user:dan")
		r.Org.Log(fakegithub.Event{
			Action: "organization_role.assign",
			Actor:  "olga",
			At:     r.Clock.Now().Add(-time.Hour),
			Role:   "all_repo_admin",
			User:   "dan",
		})
	},
	"the organization has history": func(r *reader) {
		r.Org.Grant("all_repo_admin", "team:sre")
		r.Org.AddToTeam("sre", "lee", "maintainer")
		r.Org.GrantOnRepository("api", "team:release-eng", "admin")
		r.AddUser("jo")
		r.Org.GrantOnRepository("api", "user:jo", "write")
	},
	"a quarter passes": func(r *reader) {
		r.Clock.Advance(90 * 24 * time.Hour)
		r.Org.AddToTeam("sre", "dan", "member")
		r.Org.Revoke("Auditor", "user:sam")
	},
}

func (r *reader) stage(name string) {
	scene, exists := scenes[name]
	if !exists {
		r.t.Fatalf("there is no scene %q", name)
	}
	scene(r)
}
