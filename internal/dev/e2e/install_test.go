//go:build e2e

package e2e

import (
	"archive/zip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/official"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/provider"
)

const name = "terraform-provider-ghroles"

var (
	version     = os.Getenv("GHROLES_VERSION")
	checkout, _ = filepath.Abs("../../..")
	released    = filepath.Join(checkout, "dist", provider.Address)
)

func zipName(platform string) string { return fmt.Sprintf("%s_%s_%s.zip", name, version, platform) }

// TestMain lets Terraform start this binary as integrations/github, which takes its token from each job's environment.
func TestMain(m *testing.M) {
	if os.Getenv("TF_PLUGIN_MAGIC_COOKIE") == "" {
		m.Run()
		return
	}
	token := func() string { return os.Getenv("GITHUB_TOKEN") }
	if err := official.Server(strings.TrimSuffix(os.Getenv("GITHUB_BASE_URL"), "/"), "acme", token)(); err != nil {
		log.Fatal(err)
	}
}

// installOfficial puts integrations/github, or its imitation, where init finds it.
func installOfficial(t *testing.T, w *Workspace) {
	binary, err := os.Executable()
	Must(t, err)
	if built := os.Getenv(OfficialVariable); built != "" {
		binary = filepath.Join(built, "terraform-provider-github")
	}
	dir := filepath.Join(w.Home, ".terraform.d", "plugins", official.Address, "6.13.0", runtime.GOOS+"_"+runtime.GOARCH)
	Must(t, os.MkdirAll(dir, 0o700))
	Must(t, os.Symlink(binary, filepath.Join(dir, "terraform-provider-github")))
}

// start returns an empty workspace outside the checkout, on an organization with roles made by hand.
func start(t *testing.T) *Workspace {
	t.Parallel()
	w := NewGitHub(t).EmptyWorkspace()
	w.UseGitHub(w.URL, "acme", fakegithub.Token)
	w.Org.AddRole(fakegithub.Role{Name: "Auditor", Permissions: []string{"read_audit_logs"}})
	w.Org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Permissions: []string{"add_label"}, Repository: true})
	w.Org.Grant("Auditor", "team:security", "user:sam")
	return w
}

// fromZip installs the release: dist is the mirror, and the command comes out of the zip onto PATH.
func fromZip(t *testing.T, w *Workspace) (command string) {
	Must(t, w.UseMirror(filepath.Join(checkout, "dist")))
	archive, err := zip.OpenReader(filepath.Join(released, zipName(runtime.GOOS+"_"+runtime.GOARCH)))
	Must(t, err)
	binary, err := fs.ReadFile(archive, name+"_v"+version)
	Must(t, err)
	command = filepath.Join(w.Home, name)
	Must(t, os.WriteFile(command, binary, 0o700))
	Must(t, archive.Close())
	return command
}

// shell runs a script with the machine's programs and the workspace's CLI as terraform.
func shell(t *testing.T, w *Workspace, script string, env ...string) Result {
	t.Helper()
	if _, err := os.Lstat(filepath.Join(w.Home, "terraform")); err != nil {
		Must(t, os.Symlink(w.CLI, filepath.Join(w.Home, "terraform")))
	}
	w.Env = append(w.Env, "PATH="+w.Home+string(os.PathListSeparator)+os.Getenv("PATH"))
	w.Env = append(w.Env, env...)
	return w.Exec("bash", "-euo", "pipefail", "-c", script)
}

func TestReleaseIsWhole(t *testing.T) {
	sums, err := os.ReadFile(filepath.Join(released, fmt.Sprintf("%s_%s_SHA256SUMS", name, version)))
	Must(t, err)
	files := []string{fmt.Sprintf("%s_%s_manifest.json", name, version)}
	for _, system := range []string{"linux", "darwin", "windows"} {
		files = append(files, zipName(system+"_amd64"), zipName(system+"_arm64"))
	}
	var want []string
	for _, file := range files {
		content, err := os.ReadFile(filepath.Join(released, file))
		Must(t, err)
		want = append(want, fmt.Sprintf("%x  %s", sha256.Sum256(content), file))
	}
	WantSet(t, "the checksums", strings.Split(strings.TrimSpace(string(sums)), "\n"), want...)
}

func TestAdoptFromAZip(t *testing.T) {
	w := start(t)
	command := fromZip(t, w)
	WantText(t, w.Exec(command, "version").OK().Stdout, name+" "+version)
	w.Exec(command, "export").OK()
	w.Run("init").OK()
	w.Converge()
	w.WantAddresses(
		"ghroles_organization_role.auditor",
		"ghroles_repository_role.labeller",
		"ghroles_team_assignment.auditor_security",
		"ghroles_user_assignment.auditor_sam",
	)
	w.WantWrites()
}

// goEnvironment lets a sandbox build with the machine's Go caches, and without the network.
func goEnvironment(t *testing.T) []string {
	env := []string{"GOPROXY=off", "GOTOOLCHAIN=local"}
	names := []string{"GOCACHE", "GOMODCACHE", "GOFLAGS", "CGO_ENABLED"}
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"env"}, names...)...).Output()
	Must(t, err)
	values := strings.Split(string(out), "\n")
	for i, name := range names {
		env = append(env, name+"="+values[i])
	}
	return env
}

// clone puts what is committed into the folder "clone". The home folder, and so the plugin directory, is new.
func clone(t *testing.T, w *Workspace) {
	env := append(
		goEnvironment(t),
		"GITHUB_OWNER=",
		"SOURCE=file://"+checkout,
		"GIT_AUTHOR_NAME=test",
		"GIT_AUTHOR_EMAIL=test@example.com",
		"GIT_COMMITTER_NAME=test",
		"GIT_COMMITTER_EMAIL=test@example.com",
	)
	shell(t, w, `git clone --quiet "$SOURCE" clone`, env...).OK()
}

var shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")

// followTheReadme runs the README's own commands on a clone of what is committed. They leave a configuration in "trial".
func followTheReadme(t *testing.T, w *Workspace) {
	clone(t, w)
	script := "cd clone\n"
	_, steps, _ := strings.Cut(w.ReadFile("clone/README.md"), "## From an existing organization")
	script += shellBlock.FindStringSubmatch(steps)[1]
	// The reader answers Terraform's one question.
	script = "exec < <(echo yes)\n" + script
	r := shell(t, w, script, "TF_INPUT=1", "TF_CLI_ARGS=-no-color").OK()
	WantText(t, r.Stdout, "4 imported, 0 added, 0 changed, 0 destroyed", "`kim`", "admin on every repository")
	w.WantWrites()
}
