package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

func data(kind, label string, arguments ...string) string {
	return strings.Replace(Resource(kind, label, arguments...), "resource", "data", 1)
}

func output(name, expression string) string {
	return fmt.Sprintf("output %q {\n  value = %s\n}\n", name, expression)
}

func TestRoleDataSources(t *testing.T) {
	w := start(t)
	auditor := w.Org.AddRole(fakegithub.Role{Name: "Auditor", Permissions: []string{"read_audit_logs"}})
	w.Org.AddRole(fakegithub.Role{Name: "Global", Source: "Enterprise"})
	labeller := w.Org.AddRole(
		fakegithub.Role{
			Name:        "Labeller",
			Description: "d",
			Base:        "read",
			Permissions: []string{"add_label"},
			Repository:  true,
		},
	)
	w.Converge(
		data(
			"organization_role",
			"name",
			`name = "auditor"`,
		),
		data("organization_role", "id", fmt.Sprint("role_id = ", auditor)),
		data("organization_role", "predefined", `name = "all_repo_admin"`),
		data("repository_role", "name", `name = "Labeller"`),
		data(
			"organization_roles",
			"all",
		),
		data("organization_roles", "enterprise", `source = "Enterprise"`),
		data("repository_roles", "all"),
		output("all", "length(data.ghroles_organization_roles.all.roles)"),
		output("enterprise", `[for r in data.ghroles_organization_roles.enterprise.roles : "${r.name} ${r.source}"]`),
		output("repository", "data.ghroles_repository_roles.all.roles[*].role_id"),
	)
	w.WantState(
		"data.ghroles_organization_role.name",
		`name="auditor"`,
		fmt.Sprint("role_id=", auditor),
		`base_role="none"`,
		`description=""`,
		`source="Organization"`,
		`organization="acme"`,
	)
	w.WantState("data.ghroles_organization_role.id", `name="Auditor"`, `effective_permissions=["read_audit_logs"]`)
	w.WantState(
		"data.ghroles_organization_role.predefined",
		`source="Predefined"`,
		`base_role="admin"`,
		`permissions=[]`,
	)
	w.WantState("data.ghroles_repository_role.name", `description="d"`, `base_role="read"`, `permissions=["add_label"]`)
	w.WantOutput("all", "11")
	w.WantOutput("enterprise", `["Global Enterprise"]`)
	w.WantOutput("repository", fmt.Sprintf("[%d]", labeller))

	w.Config(
		data("organization_role", "a", `name = "Security Manager"`),
		data("repository_role", "b", fmt.Sprint("role_id = ", auditor)),
	)
	w.Plan().WantError(`Did you mean "security_manager"?`).WantError("no repository role with id")
	w.Config(data("organization_role", "a"))
	w.Validate().WantError("role_id")
}

func TestHoldersDataSourceSeesTheRunsOwnWrites(t *testing.T) {
	w := start(t)
	w.Converge(Assign("a", reader, "user:lee"))
	w.Converge(
		Assign("a", reader, "user:lee"),
		Exclusive("a", reader, `teams = ["platform"]`),
		data("role_holders", "h", `role = "all_repo_read"`, "depends_on = ["+exclusiveA+"]"),
		output(
			"users",
			`[for u in data.ghroles_role_holders.h.users : "${u.login} ${u.assignment} ${join(",", u.inherited_from)}"]`,
		),
	)
	w.WantState(
		"data.ghroles_role_holders.h",
		`teams=[{"assignment":"direct","slug":"platform"},{"assignment":"indirect","slug":"sre"}]`,
	)
	w.WantOutput("users", `["kim indirect platform","lee mixed platform"]`)
}

func TestPermissionsDataSourceIsLive(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.NewRepositoryPermissions = []string{"aaa_new"} })
	w.Converge(
		data("permissions", "all"),
		data("permissions", "org", `scope = "organization"`),
		output("first", "slice(data.ghroles_permissions.all.permissions, 0, 2)"),
		output(
			"counts",
			"[length(data.ghroles_permissions.all.permissions), length(data.ghroles_permissions.org.permissions)]",
		),
	)
	w.WantOutput("first", `[{"description":"Can aaa new","included_from":null,"name":"aaa_new","scope":"repository"},
		{"description":"Can add assignee","included_from":"triage","name":"add_assignee","scope":"repository"}]`)
	w.WantOutput("counts", "[96,33]")
}

func TestFunctions(t *testing.T) {
	w := start(t)
	needs := `["add_label", "manage_webhooks", "read_audit_logs"]`
	role := func(base string) string {
		return Role(
			"a",
			fmt.Sprintf("base_role = %q", base),
			fmt.Sprintf("permissions = provider::ghroles::additional_permissions(%q, %s)", base, needs),
		)
	}
	w.Converge(role("read"))
	w.WantRoles("a||read|add_label,manage_webhooks,read_audit_logs")
	w.Config(
		role("write"),
		output("none", `provider::ghroles::base_role_permissions("read")`),
		output(
			"added",
			`setsubtract(provider::ghroles::base_role_permissions("write"), provider::ghroles::base_role_permissions("triage"))`,
		),
		output(
			"planned",
			`setsubtract(`+roleA+`.effective_permissions, provider::ghroles::base_role_permissions("write"))`,
		),
	)
	WantText(t, w.ShowPlan(), `"value":["manage_webhooks","read_audit_logs"]`)
	w.Converge()
	w.WantRoles("a||write|manage_webhooks,read_audit_logs")
	w.WantOutput("none", "[]")
	w.WantOutput(
		"added",
		`["create_discussion_category","edit_discussion_category","read_code_scanning","resolve_dependabot_alerts","view_dependabot_alerts","write_code_scanning"]`,
	)
	w.Config(
		output("a", `provider::ghroles::base_role_permissions("push")`),
		output("b", `provider::ghroles::additional_permissions("read", [null])`),
	)
	w.Plan().WantError(`Did you mean "write"?`).WantError("null")
}

func TestDataSourcesSeeAnotherProvidersWritesInTheSameApply(t *testing.T) {
	w := start(t).WithOfficial()
	admin := w.Org.Role("all_repo_admin").ID
	const afterFirst = "depends_on = [data.ghroles_role_holders.before]"
	const afterWrites = "depends_on = [github_organization_role.r, github_organization_role_user.kim]"
	w.Config(
		Later("start", `"now"`),
		data("role_holders", "before", `role = "all_repo_admin"`, "depends_on = [terraform_data.start]"),
		Official("organization_role", "r", `name = "theirs"`, `base_role = "read"`, `permissions = []`, afterFirst),
		Official("organization_role_user", "kim", fmt.Sprint("role_id = ", admin), `login = "kim"`, afterFirst),
		data("organization_role", "after", `name = "theirs"`, afterWrites),
		data("organization_roles", "after", `source = "Organization"`, afterWrites),
		output("before", "data.ghroles_role_holders.before.users"),
		output("roles", "data.ghroles_organization_roles.after.roles[*].name"),
		`check "admins" {`,
		data("role_holders", "after", `role = "all_repo_admin"`, afterWrites),
		`assert {
			condition     = length(data.ghroles_role_holders.after.users) == 0
			error_message = "There is a new admin."
		}
		}`,
	)
	w.Apply().OK().WantWarning("There is a new admin.")
	w.WantGrants("all_repo_admin/user:kim")
	w.WantOutput("before", "[]")
	w.WantOutput("roles", `["theirs"]`)
	w.WantState("data.ghroles_organization_role.after", `base_role="read"`)
}

func TestRepositoryRoleInAnotherLetterCaseIsRefusedWheneverItIsRead(t *testing.T) {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{Name: "alerts", Base: "read", Repository: true})
	w.Config(data("repository_role", "r", `name = "Alerts"`))
	w.Plan().WantError(`Write name = "alerts"`)

	w.Config(
		Later("first", "1"),
		data("repository_role", "r", `name = "Alerts"`, "depends_on = [terraform_data.first]"),
		Later("use", "data.ghroles_repository_role.r.name"),
	)
	WantNoText(t, w.Apply().WantError(`Write name = "alerts"`).String(), "bug in the provider")
}
