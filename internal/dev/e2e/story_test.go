//go:build e2e

package e2e

import (
	"fmt"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/tfcli"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// story is a team that uses the files which export wrote, in the repository "roles".
type story struct {
	*hosting
	w *Workspace
	// steps has the commands of each step of the CI guide, by its number.
	steps map[int]string
}

// TestFromExportToApply follows the CI guide from a clone of what is committed. It needs no release.
func TestFromExportToApply(t *testing.T) {
	s := begin(t)
	s.w.Org.Grant("security_manager", "team:security")

	WantText(t, s.follow("clone", 2, 3, 4), "/organizations/acme/settings/apps/new?")
	s.appendTo("providers.tf", s.backend("roles"))
	s.w.TakeRequests()
	WantText(t, s.follow("roles", 5), "5 imported, 0 added, 0 changed, 0 destroyed")
	s.w.WantWrites()
	s.pushAndSetUp()
	s.git(`test "$(git ls-files '.terraform*')" = .terraform.lock.hcl`)
	// Many teams keep the organization's name as a secret, and a review that names it must still be posted.
	s.secrets = append(s.secrets, setting{name: "ORGANIZATION", value: "acme"})

	firstMerge := s.acceptAndApply()
	s.stopWhatWidenedAfterItsApproval()
	s.refuseAllButTheHead(firstMerge)
	s.addASecondFolder()
	s.checkDrift()
	s.endEmergencyAccess()
	s.reviewWithoutAPullRequestOrSecrets()
	s.refuseToLoseTheState()
}

func (s story) git(script string) {
	s.t.Helper()
	shell(s.t, s.w, "cd roles; "+script).OK()
}

func (s story) commitAll() { s.git("git add --all; git commit --quiet -m Change") }

func (s story) appendTo(file, text string) {
	s.w.File("roles/"+file, s.w.ReadFile("roles/"+file)+text)
}

func (s story) workflow(name string) string {
	return filepath.Join(s.repository, ".github", "workflows", name+".yml")
}

// check runs the review workflow on the pull request.
func (s story) check(exit int) {
	s.t.Helper()
	s.review(s.workflow("review"), s.pullRequest(), exit)
}

// merge makes the pull request's commit the head of main, and returns the push.
func (s story) merge() contexts {
	s.git("git branch --force main")
	return s.event("refs/heads/main")
}

// apply runs the apply workflow, and returns its summary.
func (s story) apply(push contexts, exit int) string {
	s.t.Helper()
	return s.runAsWriter("apply", push, exit)
}

// drift runs the daily workflow, which must write nothing, and returns its summary.
func (s story) drift(exit int) string {
	s.t.Helper()
	s.w.TakeRequests()
	summary := s.runAsWriter("drift", s.event("refs/heads/main"), exit)
	s.w.WantWrites()
	return summary
}

func (s story) runAsWriter(workflow string, event contexts, exit int) string {
	s.t.Helper()
	r := s.newRunner(event)
	if result := r.job(s.workflow(workflow), workflow); result.Exit != exit {
		s.t.Fatalf("want exit %d: %s\n%s", exit, result, r.summary())
	}
	if slices.Contains(r.used, "actions/cache/restore") {
		s.t.Error("a job that can write took a binary from the cache")
	}
	return r.summary()
}

func (s story) holds(grant string) bool { return slices.Contains(s.w.Org.Grants(), grant) }

var acceptBlock = regexp.MustCompile(`(?ms)^ *accept ".*?^ *}$`)

// accept commits the block that a review prints, in a file of its own.
func (s story) accept(review string) {
	s.t.Helper()
	blocks := acceptBlock.FindAllString(review, -1)
	if len(blocks) != 1 || !strings.Contains(blocks[0], "until") {
		s.t.Fatalf("want one dated block to add in:\n%s", review)
	}
	s.w.File(fmt.Sprintf("roles/.ghroles-accepted/%d.hcl", s.lastRun), blocks[0]+"\n")
	s.commitAll()
}

// backend returns a backend that lies outside the repository, and that every runner reaches.
func (s story) backend(name string) string {
	return fmt.Sprintf("terraform {\n  backend \"local\" { path = %q }\n}\n", filepath.Join(s.w.Home, name+".tfstate"))
}

func (s story) refuseToLoseTheState() {
	s.w.File("roles/providers.tf", strings.Replace(s.w.ReadFile("roles/providers.tf"), s.backend("roles"), "", 1))
	s.git("rm roles.tf assignments.tf")
	s.commitAll()
	WantText(s.t, s.apply(s.merge(), 1), "has no backend")
}

func (s story) acceptAndApply() (push contexts) {
	s.appendTo("assignments.tf", Assign("admins", "all_repo_admin", "team:platform"))
	s.commitAll()
	s.check(2)
	s.accept(s.wantComments("Needs approval:")[0].Body)
	s.check(0)
	comment := s.wantComments("at commit " + s.commit("HEAD"))[0].Body
	WantText(s.t, comment, "admin on every repository")
	WantNoText(s.t, comment, "Needs approval")

	push = s.merge()
	s.ignoresOwners.Store(true)
	s.w.TakeRequests()
	WantText(s.t, s.apply(push, 1), "authors could accept their own findings")
	s.w.WantWrites()
	s.ignoresOwners.Store(false)
	WantText(s.t, s.apply(push, 0), "**Applied** `.`")
	if !s.holds("all_repo_admin/team:platform") {
		s.t.Fatalf("the apply granted nothing: %v", s.w.Org.Grants())
	}
	return push
}

func (s story) stopWhatWidenedAfterItsApproval() {
	s.appendTo("assignments.tf", Assign("writers", "all_repo_admin", "team:docs"))
	s.commitAll()
	s.check(2)
	s.accept(s.posted()[0].Body)
	s.check(0)

	s.w.Org.AddToTeam("docs", "sam", "member")
	s.w.TakeRequests()
	summary := s.apply(s.merge(), 2)
	WantText(s.t, summary, "`sam`", "was not applied", "To go on")
	s.w.WantWrites()

	s.accept(summary)
	s.apply(s.merge(), 0)
	if !s.holds("all_repo_admin/team:docs") {
		s.t.Fatalf("the new approval granted nothing: %v", s.w.Org.Grants())
	}
}

func (s story) refuseAllButTheHead(older contexts) {
	s.w.TakeRequests()
	WantText(s.t, s.apply(older, 1), "was not applied", "`main` is now at "+s.commit("main"))
	s.w.WantWrites()

	onBranch := s.newRunner(s.event("refs/heads/change"))
	onBranch.job(s.workflow("apply"), "apply")
	if !onBranch.skipped {
		s.t.Error("the apply runs on a branch that is not the default one")
	}
}

func (s story) addASecondFolder() {
	s.w.File("roles/more/main.tf", strings.Join([]string{
		tfcli.RequiredProviders,
		s.backend("more"),
		"provider \"ghroles\" {\n  organization = \"acme\"\n}\n",
		Assign("write", "all_repo_write", "team:security"),
	}, "\n"))
	for _, name := range []string{"review", "apply", "drift"} {
		file := "roles/.github/workflows/" + name + ".yml"
		s.w.File(file, strings.Replace(s.w.ReadFile(file), "\n    .\n", "\n    .\n    more\n", 1))
	}
	s.commitAll()
	s.check(0)
	comments := s.wantComments(allClear, "`all_repo_write`")
	WantText(s.t, comments[0].Body, "folder `.`")
	WantText(s.t, comments[1].Body, "folder `more`")
	WantText(s.t, s.apply(s.merge(), 0), "**Applied** `.`", "**Applied** `more`")
}

func (s story) checkDrift() {
	s.w.Org.Grant("all_repo_read", "user:sam")
	s.appendTo(".github/workflows/drift.yml", "          options: --ignore-role all_repo_read\n")
	WantText(s.t, s.drift(0), "No drift", "`.`: The plan has no changes.", "`more`: The plan has no changes.")

	// Only drift asks who holds a role that no folder assigns.
	holders := fmt.Sprintf("/organization-roles/%d/users", s.w.Org.Role("all_repo_triage").ID)
	s.w.Inject(fakegithub.Fault{Match: holders, Status: http.StatusForbidden})
	summary := s.drift(1)
	WantText(s.t, summary, "**Failed.** The organization could not be compared", "403", "**not checked**")
	WantNoText(s.t, summary, "no changes")
}

func (s story) reviewWithoutAPullRequestOrSecrets() {
	triggers := readYAML[struct{ On map[string]any }](s.t, s.workflow("review")).On
	if _, runsInQueue := triggers["merge_group"]; !runsInQueue {
		s.t.Errorf("a merge queue would wait for ever: the review runs on %v", triggers)
	}
	queued := s.newRunner(s.event("refs/heads/gh-readonly-queue/main/pr-7"))
	queued.job(s.workflow("review"), "review").OK()
	commenter := queued.next()
	commenter.job(s.workflow("review"), "comment")
	if !commenter.skipped {
		s.t.Error("the comment job runs without a pull request")
	}

	bump := s.pullRequest()
	bump["github.actor"] = "dependabot[bot]"
	WantText(s.t, s.review(s.workflow("review"), bump, 1).summary(), "Dependabot's secrets")
	s.wantComments("review failed", "review failed")
}
