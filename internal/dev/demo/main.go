// Command demo shows the provider at work on the stand-in, with the real CLI and examples/demo.
// An argument names a file for the access report as HTML.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/official"
	"terraform-provider-ghroles/internal/dev/tfcli"
	quiet "terraform-provider-ghroles/internal/provider/server"
)

// demo stops at its first failure: every later step does nothing.
type demo struct {
	*tfcli.Sandbox
	err error
}

func (d *demo) heading(text string) {
	if d.err == nil {
		fmt.Printf("\n==== %s\n", text)
	}
}

// use copies a file of examples/demo into the configuration.
func (d *demo) use(source, name string) {
	content, err := os.ReadFile(filepath.Join("examples", "demo", source))
	d.err = errors.Join(d.err, err, d.Write(name, string(content)))
}

// run returns a program's output, and fails the demo unless it exits with the wanted status.
func (d *demo) run(ctx context.Context, want int, program string, args ...string) string {
	if d.err != nil {
		return ""
	}
	cmd := d.Command(ctx, program, args...)
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil || cmd.ProcessState.ExitCode() != want {
		d.err = errors.Join(fmt.Errorf("%s %s: want exit %d\n%s", filepath.Base(program), args[0], want, out), err)
	}
	return string(out)
}

// show is like run, but prints the command and its output, without Terraform's progress lines.
func (d *demo) show(ctx context.Context, want int, program string, args ...string) string {
	out := d.run(ctx, want, program, args...)
	if d.err != nil {
		return ""
	}
	fmt.Printf("\n$ %s %s\n", filepath.Base(program), strings.Join(args, " "))
	for line := range strings.Lines(out) {
		if strings.Contains(line, "────") {
			break
		}
		if !strings.Contains(line, "Refreshing state") && !strings.Contains(line, "ing...") {
			fmt.Print(line)
		}
	}
	return out
}

var acceptBlock = regexp.MustCompile(`(?ms)^ *accept ".*?^ *}\n`)

func (d *demo) save(name, content string) { d.err = errors.Join(d.err, d.Write(name, content)) }

// populate gives the organization its teams and people.
func populate(org *fakegithub.Org) {
	org.Configure(func(o *fakegithub.Options) { o.BasePermission = "read" })
	org.AddOwner("olga")
	var engineers []string
	for _, first := range strings.Fields("a b c d") {
		for _, last := range strings.Fields("chen okafor silva") {
			engineers = append(engineers, first+last)
		}
	}
	org.AddTeam("platform", engineers[:9]...)
	org.AddChildTeam("platform", "sre", engineers[9:]...)
	org.AddTeam("release-eng", "kim", "lee")
	org.AddTeam("security", "ana", "sam")
	org.AddToTeam("security", "ana", "maintainer")
	for _, name := range strings.Fields("api incidents scanner site") {
		org.AddRepository(name, "private")
	}
	org.GrantOnRepository("api", "team:platform", "write")
	org.GrantOnRepository("api", "team:security", "write")
	org.GrantOnRepository("incidents", "team:security", "admin")
	org.GrantOnRepository("scanner", "team:security", "write")
	org.GrantOnRepository("site", "team:security", "write")
}

// play runs the demo's steps, with root as its temporary folder.
func play(ctx context.Context, root string) error {
	fmt.Println("Building the provider and starting a stand-in for GitHub on this machine.")
	binary, err := tfcli.BuildProvider(ctx, root)
	if err != nil {
		return err
	}
	box, err := tfcli.NewSandbox(root)
	if err != nil {
		return err
	}
	quiet.QuietLogs()
	server := fakegithub.Start(time.Now)
	defer server.Close()
	org := server.AddOrg("acme")
	populate(org)
	box.UseGitHub(server.URL, "acme", fakegithub.Token)
	box.Env = append(box.Env, "TF_CLI_ARGS=-no-color")
	if err := box.Install(binary); err != nil {
		return err
	}
	d := &demo{Sandbox: box}
	terraform := box.CLI

	d.heading("1. An invalid role is refused, before any pull request is merged")
	d.use("main.tf", "main.tf")
	d.use("invalid.tf.txt", "invalid.tf")
	d.run(ctx, 0, terraform, "init")
	d.show(ctx, 1, terraform, "validate")
	d.save("invalid.tf", "")

	d.heading("2. The valid roles are applied, and the next plan is empty")
	d.run(ctx, 0, terraform, "plan", "-out=tfplan")
	d.show(ctx, 0, terraform, "apply", "tfplan")
	d.show(ctx, 0, terraform, "plan", "-detailed-exitcode")
	if d.err != nil {
		return d.err
	}

	d.heading("3. Somebody widens a role by hand; the plan shows it and one apply repairs it")
	org.EditRole("Release engineer", func(r *fakegithub.Role) {
		r.Permissions = append(r.Permissions, "bypass_branch_protection")
	})
	d.show(ctx, 2, terraform, "plan", "-detailed-exitcode", "-out=tfplan")
	d.show(ctx, 0, terraform, "apply", "tfplan")
	d.run(ctx, 0, terraform, "plan", "-detailed-exitcode")

	d.heading("4. A pull request changes a few lines; the review says what they mean")
	d.use("pull-request.tf.txt", "pull_request_override.tf")
	d.run(ctx, 0, terraform, "plan", "-out=tfplan")
	d.save("plan.json", d.run(ctx, 0, terraform, "show", "-json", "tfplan"))
	review := []string{"review", "plan.json", "--format", "text", "--fail-on", "high", "--accept", ".ghroles-accepted"}
	d.use("standing-rule.hcl", ".ghroles-accepted/standing-rule.hcl")
	failed := d.show(ctx, 2, binary, review...)

	d.heading("5. Security agrees, and the author adds the block that the review printed")
	d.save(".ghroles-accepted/admins.hcl", strings.Join(acceptBlock.FindAllString(failed, -1), ""))
	d.show(ctx, 0, binary, review...)

	d.heading("6. Somebody joins a team, with integrations/github (imitated here); a standing rule lets that pass")
	defer box.Attach(official.Address, official.Server(server.URL, "acme", func() string { return fakegithub.Token }))()
	d.save("pull_request_override.tf", "")
	d.save("versions_override.tf", official.RequiredProviders)
	d.use("join-team.tf.txt", "join_team.tf")
	org.GrantOnRepository("incidents", "team:sre", "admin")
	d.run(ctx, 0, terraform, "plan", "-out=tfplan")
	d.save("plan.json", d.run(ctx, 0, terraform, "show", "-json", "tfplan"))
	d.show(ctx, 0, binary, review...)

	d.heading("7. Somebody is made admin by hand; no plan shows it, and the drift report does")
	d.use("repository.tf.txt", "join_team.tf")
	org.RevokeOnRepository("incidents", "team:sre")
	d.run(ctx, 0, terraform, "apply", "-auto-approve")
	server.AddUser("contractor")
	org.GrantOnRepository("incidents", "user:contractor", "admin")
	org.Log(fakegithub.Event{Action: "repo.add_member", Actor: "ana", Repository: "incidents", User: "contractor"})
	d.show(ctx, 0, terraform, "plan", "-detailed-exitcode")
	d.save("state.json", d.run(ctx, 0, terraform, "show", "-json"))
	d.show(ctx, 2, binary, "drift", "state.json", "--format", "text", "--audit-log")

	d.heading("8. The access report says who has what, and why")
	org.Grant("ci_cd_admin", "team:sre")
	org.Grant("all_repo_triage", "team:platform")
	d.show(ctx, 0, binary, "access", "--state", "state.json", "--can", "push_protected_branch", "--format", "text")
	page := d.run(ctx, 0, binary, "access", "--state", "state.json", "--format", "html")
	if d.err != nil || len(os.Args) < 2 {
		return d.err
	}
	file := os.Args[1]
	fmt.Println("\nThe whole report, as a page to open in a browser:", file)
	return errors.Join(os.MkdirAll(filepath.Dir(file), 0o750), os.WriteFile(file, []byte(page), 0o600))
}

func main() { tfcli.Main(play) }
