package provider_test

import (
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

func TestModerateAsABaseRoleWhateverGitHubAnswers(t *testing.T) {
	w := start(t)
	guard(w, `max_base_role = "moderate"`)
	w.Org.Configure(func(o *fakegithub.Options) { o.RefusesModerateBase = true })
	w.Config(Role("a", `base_role = "moderate"`))
	w.Apply().WantError("Invalid base role")
	w.WantRoles()

	w.Org.Configure(func(o *fakegithub.Options) {
		o.RefusesModerateBase = false
		o.UsesOldLevelName = true
	})
	w.Converge().Quiet()
	w.WantState("ghroles_organization_role.a", `base_role="moderate"`)

	w.Org.Configure(func(o *fakegithub.Options) { o.UsesOldLevelName = false })
	w.Plan().WantChanges()
}

func TestGuardrailsCompareAnUnknownLevelWithNothing(t *testing.T) {
	w := start(t)
	guard(w, `max_base_role = "write"`)
	w.Converge(Role("a", `base_role = "triage"`))
	w.Org.EditRole("a", func(r *fakegithub.Role) { r.Base = "curate" })
	w.Config(Role("a", `base_role = "admin"`))
	w.Apply().WantError("max_base_role", `"admin"`)
	if base := w.Org.Role("a").Base; base != "curate" {
		t.Errorf("the role's base role became %q", base)
	}

	w.Org.AddRole(fakegithub.Role{Name: "Curator", Base: "curate", Source: "Enterprise"})
	guard(w, "max_base_role = \"admin\"\nforbidden_permissions = [\"delete_issue\"]")
	w.Config(Role("a", `base_role = "triage"`), Assign("a", "Curator", "team:docs"))
	w.Apply().WantError("max_base_role", `"curate"`).WantError("forbidden_permissions", `"curate"`)
	w.WantGrants()
}

func TestAnUnknownLevelHidesNoEffectiveAccess(t *testing.T) {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{Name: "Curator", Base: "curate", Source: "Enterprise"})
	w.Org.Grant("Curator", "user:sam")
	basePermission(w, "read")
	inquire(w, `user = "sam"`).OK()
	w.WantState(effectiveAccess, `repository_role="curate"`, "complete=false")

	basePermission(w, "none")
	w.Org.Grant("all_repo_admin", "user:sam")
	inquire(w, `user = "sam"`).OK().WantWarning(`"curate" is newer than this release`)
	w.WantState(effectiveAccess, `repository_role="admin"`, "complete=false", "mixed_roles=true")
	w.WantOutput("sources", `["organization_role all_repo_admin admin","organization_role Curator curate"]`)
}
