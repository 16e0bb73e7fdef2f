package cli_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"terraform-provider-ghroles/internal/cli/drift"
	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

func TestGoldenDrift(t *testing.T) {
	w := start(t)
	w.Converge(Role("edited", `permissions = ["read_audit_logs"]`), Assign("a", "all_repo_read", "team:docs"),
		Exclusive("admins", "all_repo_admin", "users = []"))
	w.Converge(w.ReadFile("main.tf"), Resource("repository_role", "deleted", `name = "deleted"`, `base_role = "read"`))
	w.Org.EditRole("edited", func(r *fakegithub.Role) { r.Name, r.Base, r.Permissions = "Edited!", "write", nil })
	w.Org.DeleteRole("deleted")
	w.Org.Revoke("all_repo_read", "team:docs")
	w.Org.Grant("all_repo_admin", "user:sam", "team:sre")
	w.Org.AddRole(fakegithub.Role{Name: "By hand", Permissions: []string{"write_organization_custom_org_role"}})
	w.Org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Permissions: []string{"add_label"}, Repository: true})
	golden(t, w, "drift", w.ShowState(), 2, "drift", "-")
}

func TestWhatIsNotDrift(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.Included = fakegithub.Drop })
	w.Org.AddRole(fakegithub.Role{Name: "Global", Source: "Enterprise"})
	w.Converge(Role("a", `description = "x "`, `base_role = "write"`, `permissions = ["close_discussion"]`), Assign("a", "@a", "team:platform"))
	second := w.NewWorkspace()
	second.Converge(Exclusive("e", "Global", `users = ["kim"]`))
	w.File("second.json", second.ShowState())
	w.Org.Rename("team:platform", "infra")
	w.Org.EditRole("Global", func(r *fakegithub.Role) { r.Name, r.Base = "Worldwide", "admin" })
	w.Org.AddRole(fakegithub.Role{Name: "Theirs"})
	w.Org.Grant("Theirs", "user:sam")
	w.Org.Grant("app_manager", "user:sam")
	state, ignore := w.ShowState(), []string{"drift", "-", "--ignore-role", "theirs", "--ignore-role=app_manager"}
	run(t, w.GitHub, state, append(ignore, filepath.Join(w.Dir, "second.json"))...).want(0, "No drift")
	run(t, w.GitHub, state, ignore...).want(2, "1 difference,", "`kim` holds role `Worldwide`")

	w.Inject(fakegithub.Fault{Match: "custom-repository-roles", Status: 404})
	run(t, w.GitHub, state, ignore...).fails("404")
}

func TestTheImportsThatDriftOffersWork(t *testing.T) {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{Name: "By/hand"})
	w.Org.AddRole(fakegithub.Role{Name: "by hand"})
	w.Org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Repository: true})
	w.Org.Grant("By/hand", "team:docs", "user:kim")
	var imports []string
	for _, item := range decode[drift.Report](t, run(t, w.GitHub, w.ShowState(), "drift", "-", "--format=json").want(2)).Items {
		imports = append(imports, fmt.Sprintf("import {\nprovider = ghroles\nto = %s.%s\nid = %q\n}\n", item.Import.Type, item.Import.Label, item.Import.ID))
	}
	w.Config(imports...)
	w.Plan("-generate-config-out=generated.tf", "-out=tfplan").OK()
	w.Apply("tfplan").OK()
	run(t, w.GitHub, w.ShowState(), "drift", "-").want(0, "No drift")
}

func TestFreePlanHasNoRepositoryRolesToRead(t *testing.T) {
	w := start(t)
	w.Org.Configure(func(o *fakegithub.Options) { o.Plan = "team" })
	w.Org.Grant("all_repo_read", "team:docs")
	run(t, w.GitHub, w.ShowState(), "drift", "-").want(2, "1 difference,")
	run(t, w.GitHub, "", "export", "--out", t.TempDir()).want(0, "0 roles and 1 grant")
}
