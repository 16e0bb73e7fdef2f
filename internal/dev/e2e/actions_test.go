//go:build e2e

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/tftest"
)

// The example workflows of 0.2.0, which people have copied. They must keep working, so never edit them.
const (
	releasedReview = "testdata/released/review.yml"
	releasedDrift  = "testdata/released/drift.yml"
)

func TestFromTheReadmeToAPostedComment(t *testing.T) {
	w := start(t)
	h := host(t, w)
	h.publish()
	followTheReadme(t, w)
	// A committed state stands in for a backend.
	shell(t, w, `mv trial roles; cd roles; rm imports.tf; git init --quiet
git add --all; git add --force terraform.tfstate; git commit --quiet -m State`).OK()
	for id := range 100 {
		h.comments = append(h.comments, comment{ID: id, Body: "No change, says a person. <!-- ghroles-review -->"})
	}
	pullRequest := func(exit int, want string) *runner {
		t.Helper()
		reviewer := h.review(releasedReview, h.pullRequest(), exit)
		if posted := h.posted(); len(posted) != 101 || !strings.Contains(posted[100].Body, want) {
			t.Fatalf("%d comments, and the last is %+v", len(posted), posted[len(posted)-1])
		}
		if slices.Contains(reviewer.used, "actions/setup-go") {
			t.Error("the provider was built although there is a release")
		}
		return reviewer
	}
	const finding = "admin on every repository"
	WantText(t, pullRequest(2, finding).summary(), finding)

	h.corrupt.Store(true)
	pullRequest(1, "The access review failed")
	h.corrupt.Store(false)

	// A lock file from another platform has other checksums, and may have other line ends.
	shell(t, w, `cd roles; terraform apply -auto-approve
awk '{ sub(/h1:.*=/, "h1:AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA="); printf "%s\r\n", $0 }' \
  .terraform.lock.hcl >lock
mv lock .terraform.lock.hcl
git commit --quiet -am Apply`).OK()
	pullRequest(0, allClear)

	daily := h.newRunner(h.event("refs/heads/main"))
	daily.job(releasedDrift, "drift").OK()
	WantText(t, daily.summary(), "No drift", "The plan has no changes.")
	w.Org.Revoke("Auditor", "user:sam")
	daily = h.newRunner(h.event("refs/heads/main"))
	daily.job(releasedDrift, "drift").WantExit(2)
	WantText(t, daily.summary(), "`sam` has lost role `Auditor`", "The plan has changes")
}

func TestSetupUnlocksNoOtherProvider(t *testing.T) {
	h := host(t, start(t))
	h.publish()
	entry := func(address string) string {
		return fmt.Sprintf("provider %q {\n  version = \"0.1.0\"\n  hashes = [\n    \"h1:x\",\n  ]\n}\n", address)
	}
	before := entry("mirror.example/integrations/github")
	after := entry("terraform.local/ghroles/ghroles-other")
	r := h.newRunner(nil)
	setup := func(input, value string) Result {
		result, _ := r.action("setup", map[string]string{input: value})
		return result
	}
	r.File("a b/.terraform.lock.hcl", before+entry("terraform.local/ghroles/ghroles")+after)
	setup("folder", "a b").OK()
	if got := r.ReadFile("a b/.terraform.lock.hcl"); got != before+after {
		t.Errorf("the lock file is:\n%s", got)
	}
	WantText(t, setup("token", "weak").WantExit(1).Stderr, "If that repository is private")
	WantText(t, setup("version", "main").WantExit(1).Stderr, "Set its version input")
	WantText(t, setup("version", "v9.9.9").WantExit(1).Stderr, "Cannot read release v9.9.9")
	WantText(t, setup("folder", "missing").WantExit(1).Stderr, "There is no folder `missing`")
}

func TestSetupBuildsATagWithoutAReleaseOnce(t *testing.T) {
	h := host(t, start(t))
	h.actionRef = "v9.9.9"
	for _, want := range [][]string{
		{"actions/cache/restore", "actions/setup-go", "actions/cache/save"},
		{"actions/cache/restore"},
	} {
		r := h.newRunner(nil)
		result, _ := r.action("setup", nil)
		result.OK()
		WantSet(t, "the actions used", r.used, want...)
		result, _ = r.script(step{Run: name + " version"}, nil, "")
		WantText(t, result.OK().Stdout, name+" "+version)
	}
}
