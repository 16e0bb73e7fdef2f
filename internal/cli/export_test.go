package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/export"
)

// exported exports into the workspace, and returns all the files as one text.
func exported(t *testing.T, w *Workspace, args ...string) (text string) {
	t.Helper()
	Must(t, os.RemoveAll(w.Dir))
	run(t, w.GitHub, "", append([]string{"export", "--out", w.Dir}, args...)...).want(0, "terraform apply")
	w.Run("fmt", "-check", "-diff").OK()
	for _, name := range export.FileNames {
		text += "### " + name + "\n" + w.ReadFile(name)
	}
	return strings.ReplaceAll(text, w.URL, "https://github.example")
}

func TestExportImportsEverythingAndWritesNothing(t *testing.T) {
	for name, args := range map[string][]string{"additive": nil, "exclusive": {"--exclusive"}} {
		t.Run(name, func(t *testing.T) {
			w := start(t)
			w.Org.AddTeam("ent:auditors")
			w.Org.Configure(func(o *fakegithub.Options) { o.NewOrganizationPermissions = []string{"brand_new"} })
			for _, role := range []fakegithub.Role{
				{Name: "감사", Permissions: []string{"read_audit_logs", "brand_new"}},
				{Name: "123", Base: "read"},
				{Name: "A/B"},
				{Name: "a b"},
				{Name: "🔍"},
				{Name: "Cafe\u0301"},
				{Name: `say "${x}"`, Description: "one\n%{ if } $${a} $$${b} %%{c} \\n\t\x1b \n"},
				{Name: "a b", Base: "write", Permissions: []string{"manage_webhooks"}, Repository: true},
				{Name: "123", Source: "Enterprise"},
			} {
				w.Org.AddRole(role)
			}
			w.Org.Grant("감사", "team:platform", "user:lee", "team:ent:auditors")
			w.Org.Grant("123", "user:kim")
			w.Org.Grant("Cafe\u0301", "user:kim")
			w.Org.Grant(`say "${x}"`, "team:docs")
			w.Org.Grant("security_manager", "team:security")
			roles := w.Org.CustomRoles()
			grants := w.Org.Grants()

			text := exported(t, w, args...)
			Golden(t, "testdata/export-"+name+".txt", text)
			if exported(t, w, args...) != text {
				t.Error("a second export differs")
			}
			WantNoText(t, fmt.Sprint(w.Converge().Changes), "create", "update")
			w.WantWrites()
			w.WantRoles(roles...)
			w.WantGrants(grants...)
			run(t, w.GitHub, w.ShowState(), "drift", "-").want(0, "No drift")
		})
	}
}

func TestExportRepairsARoleThatBreaksARule(t *testing.T) {
	w := start(t)
	w.Org.AddRole(
		fakegithub.Role{
			Name:        "old ",
			Base:        "triage",
			Permissions: []string{"add_label", "push_protected_branch", "manage_webhooks"},
		},
	)
	w.Org.AddRole(fakegithub.Role{Name: "baseless", Permissions: []string{"delete_issue"}})
	w.Org.Grant("old ", "team:docs")
	WantText(
		t,
		exported(t, w),
		"The first apply will:",
		`# - remove "add_label", which the base role includes`,
		`# - remove "push_protected_branch"`,
		`# - remove "delete_issue" (repository permission needs a base role)`,
		"# - trim the white space",
	)
	w.Converge()
	w.WantWrites("PATCH", "PATCH")
	w.WantRoles("old||triage|manage_webhooks", "baseless|||")
	w.WantGrants("old/team:docs")
}

func TestExportLeavesOutARoleWithAnUnknownLevelAndKeepsItsGrants(t *testing.T) {
	w := start(t)
	w.Org.AddRole(fakegithub.Role{Name: "novel", Base: "zeta"})
	w.Org.Grant("novel", "team:docs")
	run(t, w.GitHub, "", "export", "--out", t.TempDir()).want(0, "novel is left out", "zeta")
	WantNoText(t, exported(t, w), "zeta")
	w.Converge()
	w.WantWrites()
	w.WantAddresses("ghroles_team_assignment.novel_docs")
}

func TestExportAddsOnlyWorkflowsToAConfiguration(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	dir := t.TempDir()
	Must(t, os.WriteFile(filepath.Join(dir, "providers.tf"), nil, 0o600))
	args := []string{"export", "--out", dir, "--actions", "acme/copy@main"}
	run(t, g, "", append(args, "--organization", "acne")...).fails("404")
	run(t, g, "", append(args, "--exclusive")...).fails("no roles are exported")
	run(t, g, "", "export", "--out", dir, "--folder", ".").fails("Add --actions")
	out := run(
		t,
		g,
		"",
		args...).want(0, "Left your configuration in . as it is", g.URL+"/organizations/acme/settings/apps/new?", "YOUR-SECURITY-TEAM")
	WantNoText(t, out, "terraform apply")
	written, err := filepath.Glob(filepath.Join(dir, "*"))
	Must(t, err)
	for i := range written {
		written[i] = filepath.Base(written[i])
	}
	WantSet(t, "the files", written, ".ghroles-accepted", ".github", ".gitignore", "providers.tf")
}

func TestExportSaysWhichOptionsTakeAName(t *testing.T) {
	run(t, start(t).GitHub, "", "export", "acme").fails(`--organization "acme"`, `--out "acme"`)
}

func TestExportOverwritesNothingAndLeavesNoPart(t *testing.T) {
	w := start(t)
	w.File("imports.tf", "mine")
	run(t, w.GitHub, "", "export", "--out", w.Dir).fails("imports.tf exists", "--out")
	dir := filepath.Join(w.Dir, "new")
	w.Inject(fakegithub.Fault{Match: "/users", Status: 403})
	run(t, w.GitHub, "", "export", "--out", dir).fails("403")
	w.Inject(fakegithub.Fault{Match: "/users", Before: func() { w.File("new/assignments.tf", "mine") }})
	run(t, w.GitHub, "", "export", "--out", dir).fails("assignments.tf")
	left, err := os.ReadDir(dir)
	Must(t, err)
	if len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
	for _, file := range []string{"new/assignments.tf", "imports.tf"} {
		if got := w.ReadFile(file); got != "mine" {
			t.Errorf("%s was overwritten with %q", file, got)
		}
	}
}
