package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

const effectiveAccess = "data.ghroles_effective_access.a"

// inquire reads one user's access. The output "extra" is what the base role does not include, and "sources" a line for each.
func inquire(w *Workspace, arguments ...string) Result {
	w.Config(
		data("effective_access", "a", arguments...),
		output(
			"extra",
			// The function refuses a level that it does not know.
			fmt.Sprintf(
				"setsubtract(%[1]s.repository_permissions, try(provider::ghroles::base_role_permissions(%[1]s.repository_role), []))",
				effectiveAccess,
			),
		),
		output(
			"sources",
			`[for s in `+effectiveAccess+`.sources : join(" ", compact([s.kind, s.name, s.via, coalesce(s.base_role, "?")]))]`,
		),
	)
	return w.Apply()
}

func basePermission(w *Workspace, level string) {
	w.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = level })
}

func TestEffectiveAccessInGitHubsOwnExample(t *testing.T) {
	w := start(t)
	basePermission(w, "write")
	w.Org.AddRepository("api", "private")
	w.Org.AddRole(
		fakegithub.Role{Name: "Hooks", Base: "read", Permissions: []string{"manage_webhooks"}, Repository: true},
	)
	w.Org.GrantOnRepository("api", "team:platform", "Hooks")
	inquire(w, `user = "LEE"`, `repository = "api"`).Quiet()
	w.WantState(
		effectiveAccess,
		`repository_role="write"`,
		`mixed_roles=true`,
		`complete=true`,
		`organization_permissions=[]`,
	)
	w.WantOutput("extra", `["manage_webhooks"]`)
	w.WantOutput("sources", `["base_permission acme write","team platform Hooks read"]`)

	inquire(w, `user = "lee"`)
	w.WantState(effectiveAccess, `repository_role="write"`, `mixed_roles=false`)
	w.WantOutput("extra", `[]`)
}

func TestEffectiveAccessListsEverySource(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.NewOrganizationPermissions = []string{"new_org"} })
	w.Org.AddRole(fakegithub.Role{Name: "Audit", Permissions: []string{"read_audit_logs", "new_org"}})
	w.Org.AddRepository("api", "private")
	w.Org.Grant("Audit", "user:lee", "team:sre", "user:sam")
	w.Org.Grant("all_repo_triage", "team:platform")
	w.Org.GrantOnRepository("api", "team:sre", "write")
	w.Org.GrantOnRepository("api", "user:lee", "maintain")
	inquire(w, `user = "lee"`, `repository = "api"`).Quiet()
	w.WantOutput(
		"sources",
		`["organization_role all_repo_triage platform triage","organization_role Audit none","organization_role Audit sre none",
		"team sre write","collaborator lee maintain"]`,
	)
	w.WantState(effectiveAccess, `repository_role="maintain"`, `organization_permissions=["new_org","read_audit_logs"]`)

	inquire(w, `user = "sam"`, `repository = "api"`).Quiet()
	w.WantState(effectiveAccess, `repository_role="none"`, `repository_permissions=[]`, `mixed_roles=false`)

	inquire(w, `user = "olga"`).Quiet()
	w.WantOutput("sources", `["owner acme admin"]`)

	basePermission(w, "write")
	w.AddUser("guest")
	w.Org.GrantOnRepository("api", "user:guest", "read")
	inquire(w, `user = "guest"`, `repository = "api"`).Quiet()
	w.WantOutput("sources", `["collaborator guest read"]`)
	inquire(w, `user = "leee"`).WantError(`no user "leee"`, `Did you mean "lee"?`)
	inquire(w, `user = "lee"`, `repository = "gone"`).WantError(`repository "gone"`, "404")
}

func TestEffectiveAccessSaysWhatGitHubHides(t *testing.T) {
	denied := func(route string) func(*Workspace) {
		return func(w *Workspace) {
			w.Org.GrantOnRepository("api", "team:platform", "Hooks")
			w.Inject(fakegithub.Fault{Match: route, Status: 403, Times: fakegithub.Always})
		}
	}
	for caveat, arrange := range map[string]func(*Workspace){
		"base permission": func(w *Workspace) { basePermission(w, "") },
		"GitHub Apps":     func(w *Workspace) { w.Org.Grant("app_manager", "user:kim") },
		"only the highest role": func(w *Workspace) {
			w.Org.Grant("all_repo_write", "team:platform")
			w.Org.GrantOnRepository("api", "user:kim", "Hooks")
			w.Org.WithholdCollaborators("api")
		},
		"is public":                       func(w *Workspace) { w.Org.AddRepository("api", "public") },
		"list the repository's collab":    denied("/collaborators|graphql"),
		`members of team "platform"`:      denied("/platform/members"),
		`role "Hooks" cannot be read, so`: denied("custom-repository-roles"),
	} {
		t.Run(caveat, func(t *testing.T) {
			w := start(t)
			w.Org.AddRepository("api", "private")
			w.Org.AddRole(
				fakegithub.Role{
					Name:        "Hooks",
					Base:        "read",
					Permissions: []string{"manage_webhooks"},
					Repository:  true,
				},
			)
			arrange(w)
			inquire(w, `user = "kim"`, `repository = "api"`).OK().WantWarning("may be understated", caveat)
			w.WantState(effectiveAccess, `complete=false`)
		})
	}
}

func TestAHundredInquiriesShareTheirReads(t *testing.T) {
	w := start(t)
	w.Org.AddTeam("crowd", people(100)...)
	w.Org.Grant(reader, "team:crowd")
	w.Org.AddRepository("api", "private")
	w.Org.GrantOnRepository("api", "team:crowd", "write")
	w.Config(data("effective_access", "a", "count = 100", `user = "p${count.index}"`, `repository = "api"`))
	// Without a resource there is no refresh, so the provider cannot tell that these are plans.
	for _, run := range []func(...string) Result{w.Plan, w.Apply} {
		run().OK()
		// On a busy machine the first calls may come in two batches, each with its own readings.
		if requests := w.TakeRequests(); len(requests) > 60 {
			t.Errorf("%d requests: %v", len(requests), requests)
		}
	}
}

func TestOneInquiryListsNoMembersAndSeesAGrantUnderAHigherOne(t *testing.T) {
	w := start(t)
	w.Org.AddRepository("api", "private")
	w.Org.AddRole(
		fakegithub.Role{Name: "Hooks", Base: "read", Permissions: []string{"manage_webhooks"}, Repository: true},
	)
	w.Org.GrantOnRepository("api", "team:platform", "write")
	w.Org.GrantOnRepository("api", "user:lee", "Hooks")
	inquire(w, `user = "lee"`, `repository = "api"`).Quiet()
	w.WantOutput("sources", `["team platform write","collaborator lee Hooks read"]`)
	w.WantOutput("extra", `["manage_webhooks"]`)
	WantNoText(t, fmt.Sprint(w.TakeRequests()), "/members?")
}

func TestATeamOnARepositoryIsNotAlwaysAGrant(t *testing.T) {
	w := start(t)
	w.Org.AddRepository("api", "private")
	w.Org.GrantThroughEnterprise("api", "docs", "admin")
	inquire(w, `user = "dan"`, `repository = "api"`).OK().WantWarning(`not counted: "enterprise"`)
	w.WantOutput("sources", `[]`)

	w.Org.GrantOnRepository("api", "team:security", "triage_plus")
	inquire(w, `user = "ana"`, `repository = "api"`).Quiet()
	w.WantOutput("sources", `["team security moderate"]`)

	w.Org.GrantOnRepository("api", "team:security", "write_plus")
	inquire(w, `user = "ana"`, `repository = "api"`).OK().WantWarning(`"write_plus" is newer than this release`)
	w.WantOutput("sources", `["team security write_plus"]`)
	w.WantState(effectiveAccess, `repository_role="write_plus"`, "complete=false")

	w.Org.Configure(func(o *fakegithub.Options) { o.ServerVersion = "3.17.0" })
	w.Org.Grant("all_repo_write", "team:platform")
	w.Org.GrantOnRepository("api", "team:sre", "maintain")
	inquire(w, `user = "lee"`, `repository = "api"`).Quiet()
	w.WantOutput("sources", `["organization_role all_repo_write platform write","team sre maintain"]`)
}

func TestAMemberInAnEnterpriseTeamIsNotSaidToHaveNoAccess(t *testing.T) {
	w := start(t)
	basePermission(w, "none")
	w.Org.AddTeam("ent:security", "sam")
	inquire(w, `user = "sam"`).OK().WantWarning(`in team "ent:security"`)
	w.WantState(effectiveAccess, `repository_role="none"`, "complete=false")
	inquire(w, `user = "kim"`).Quiet()
}
