//go:build e2e

package e2e

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

const (
	allClear = "No approval needed: no access grows."
	highRisk = "High risk."
)

// reviewOf returns the review action's output packed, for pairs of a folder and its comment.
func reviewOf(pairs ...string) string {
	bodies := map[string]string{}
	for pair := range slices.Chunk(pairs, 2) {
		bodies[pair[0]] = pair[1]
	}
	var compressed bytes.Buffer
	w := gzip.NewWriter(&compressed)
	if err := errors.Join(json.NewEncoder(w).Encode(bodies), w.Close()); err != nil {
		panic(err)
	}
	return "ghroles-packed:" + base64.StdEncoding.EncodeToString(compressed.Bytes())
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
	both := reviewOf("a", allClear, "b", highRisk)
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
		{name: "no folder input", review: reviewOf("b", highRisk), want: []string{highRisk}},
		{name: "no folder input for two", review: both, want: []string{"same `folder`"}},
		{name: "the output review", review: "Text\n\n<!-- " + reviewOf(".", highRisk) + " -->", want: []string{highRisk}},
		{name: "other Markdown", review: allClear + " <!-- ghroles-review -->", want: []string{"did not reach"}},
		{name: "markup in a name", folder: "a`@b", want: []string{"folder `a?@b` at commit c0ffee1"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			h := host(t, start(t))
			h.postComment("1", test.folder, test.review)
			for i, posted := range h.wantComments(test.want...) {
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
	// A pull request's code writes the review, and must not pass it off as that of a later run.
	h.postComment("9", "", reviewOf(".", allClear+" <!-- run 99 -->"))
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
	h.postComment("10", "./a/", reviewOf("a", highRisk))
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
