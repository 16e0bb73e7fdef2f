//go:build e2e

package e2e

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

const (
	allClear = "This plan changes no GitHub role or access."
	highRisk = "High risk."
)

// reviewOf returns the review action's output for one folder.
func reviewOf(folder, verdict string) string {
	label := base64.StdEncoding.EncodeToString([]byte(folder))
	return verdict + " <!-- ghroles-review -->\n\n<!-- ghroles-folder " + label + " -->\n"
}

// postComment runs the comment action alone, in the run of the given id.
func (h *hosting) postComment(run, folder, review string) {
	h.t.Helper()
	r := h.newRunner(contexts{
		"github.run_id":                      run,
		"github.event.pull_request.number":   "7",
		"github.event.pull_request.head.sha": "c0ffee" + run,
	})
	result, _ := r.action("comment", map[string]string{"folder": folder, "review": review})
	result.OK()
}

func TestACommentShowsItsOwnFoldersReviewOrAFailure(t *testing.T) {
	both := reviewOf("a", allClear) + reviewOf("b", highRisk)
	for _, test := range []struct {
		name, folder, review string
		want                 []string
	}{
		{name: "two folders", folder: "a\n b \n", review: both, want: []string{allClear, highRisk}},
		{name: "another spelling", folder: "./b/", review: both, want: []string{highRisk}},
		{name: "a matrix's last job", folder: "b", review: reviewOf("a", allClear), want: []string{"matrix"}},
		{name: "one failed", folder: "a\nb", review: reviewOf("b", highRisk), want: []string{"failed", highRisk}},
		{name: "no review", folder: "a\nb", want: []string{"review failed", "review failed"}},
		{name: "a damaged output", review: "ghroles-packed:AAAA", want: []string{"review failed"}},
		{name: "no folder input", review: reviewOf("b", highRisk), want: []string{"folder `b`"}},
		{name: "no folder input for two", review: both, want: []string{"same `folder`"}},
		{
			name:   "the command's output",
			folder: "b",
			review: highRisk + " <!-- ghroles-review -->",
			want:   []string{highRisk},
		},
		{
			name:   "the command's output for two folders",
			folder: "a\nb",
			review: allClear + " <!-- ghroles-review -->",
			want:   []string{"did not reach", "did not reach"},
		},
		{name: "markup in a name", folder: "a`@b", want: []string{"folder `a?@b` at"}},
		{
			name:   "too long",
			review: highRisk + " <!-- ghroles-review -->\n" + strings.Repeat("x", 65500),
			want:   []string{highRisk + "\n\nThe rest is too long"},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			h := host(t, start(t))
			h.postComment("1", test.folder, test.review)
			for i, posted := range h.wantComments(test.want...) {
				WantText(t, posted.Body, "at commit c0ffee1 ([run]("+h.url+"/acme/roles/actions/runs/1))")
				if test.want[i] != allClear {
					WantNoText(t, posted.Body, allClear)
				}
			}
		})
	}
}

func TestAnOldAllClearNeverOutlivesANewReview(t *testing.T) {
	w := start(t)
	h := host(t, w)
	w.Inject(fakegithub.Fault{Match: "POST /repos", Status: http.StatusBadGateway, AfterEffect: true})
	h.postComment("9", "", reviewOf(".", allClear))
	h.wantComments(allClear)

	w.Inject(fakegithub.Fault{Match: "PATCH /repos", Status: http.StatusBadGateway})
	w.Inject(fakegithub.Fault{Match: "GET /repos", Drop: true})
	h.postComment("10", "", reviewOf(".", highRisk))
	h.wantComments(highRisk)

	// The older run is run again.
	h.postComment("9", "", reviewOf(".", allClear))
	h.wantComments(highRisk)
}

func TestARespeltFolderKeepsItsComment(t *testing.T) {
	h := host(t, start(t))
	h.postComment("9", "a", reviewOf("a", allClear))
	h.postComment("10", "./a/", reviewOf("./a/", highRisk))
	h.wantComments(highRisk)
}

func TestAUsersCommentIsFoundAlthoughGitHubFailsToNameTheUser(t *testing.T) {
	w := start(t)
	h := host(t, w)
	var asked atomic.Int32
	w.Mount("GET /user", func(w http.ResponseWriter, _ *http.Request) {
		if asked.Add(1) == 1 {
			// curl itself would not try this status again.
			w.WriteHeader(http.StatusNotImplemented)
		}
		_, _ = fmt.Fprint(w, `{"login":"robot"}`)
	})
	old := comment{Body: allClear + " <!-- ghroles-review -->"}
	old.User.Login = "robot"
	h.comments = []comment{old}

	r := h.newRunner(contexts{"github.run_id": "1", "github.event.pull_request.number": "7"})
	result, _ := r.action("comment", map[string]string{"review": reviewOf(".", highRisk), "token": fakegithub.Token})
	result.OK()
	h.wantComments(highRisk)
}
