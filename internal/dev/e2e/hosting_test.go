//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// The tokens of a workflow. The stand-in's own token is an owner's.
const (
	readerToken   = fakegithub.ReaderToken
	writerToken   = "ghs_writer"
	workflowToken = "ghs_workflow"
)

var appsByKey = map[string]struct{ id, token string }{
	"reader's key": {id: "READER_CLIENT_ID", token: readerToken},
	"writer's key": {id: "WRITER_CLIENT_ID", token: writerToken},
}

// setting is a secret or a variable of an environment, or with no environment of the repository.
type setting struct{ environment, name, value string }

type comment struct {
	ID   int    `json:"id"`
	Body string `json:"body"`
	User struct {
		Type  string `json:"type"`
		Login string `json:"login"`
	} `json:"user"`
}

// hosting is what GitHub has besides the organization: the repository acme/roles with its pull request 7, its secrets
// and its cache, and this project as acme/provider.
type hosting struct {
	t      *testing.T
	github *GitHub
	// url leads to the stand-in through a check of what each token may do.
	url string
	// repository is the folder of acme/roles, and actions that of acme/provider.
	repository, actions string
	actionRef           string
	cache               string
	isPublic            bool
	secrets, variables  []setting
	lastRun             int

	mu       sync.Mutex
	comments []comment
	// corrupt makes the release's zips download as empty files.
	corrupt atomic.Bool
	// ignoresOwners makes GitHub report the line of CODEOWNERS for the accept blocks as one that it cannot use.
	ignoresOwners atomic.Bool
}

// host adds those things to a workspace's stand-in. The actions are used at the branch main, which has no release.
func host(t *testing.T, w *Workspace) *hosting {
	h := &hosting{
		t:          t,
		github:     w.GitHub,
		repository: filepath.Join(w.Dir, "roles"),
		actions:    checkout,
		actionRef:  "main",
		cache:      t.TempDir(),
		secrets:    []setting{{name: "GHROLES_READER_KEY", value: "reader's key"}},
		variables:  []setting{{name: "GHROLES_READER_APP_ID", value: "READER_CLIENT_ID"}},
	}
	front := httptest.NewServer(http.HandlerFunc(h.authorize))
	t.Cleanup(front.Close)
	h.url = front.URL
	w.UseGitHub(h.url, "acme", fakegithub.Token)
	h.mountRepository()
	h.mountComments()
	return h
}

// authorize lets the workflow's token only use repositories, and gives the writer all rights. The stand-in itself
// limits the reader.
func (h *hosting) authorize(w http.ResponseWriter, r *http.Request) {
	token := strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
	if token == workflowToken && !strings.HasPrefix(r.URL.Path, "/api/v3/repos/") {
		http.Error(w, `{"message":"Resource not accessible by integration"}`, http.StatusForbidden)
		return
	}
	if token == writerToken || token == workflowToken {
		r.Header.Set("Authorization", "Bearer "+fakegithub.Token)
	}
	h.github.ServeHTTP(w, r)
}

// visibleTo returns the secrets or variables that a job gets.
func (h *hosting) visibleTo(run contexts, environment string, all []setting) map[string]string {
	if environment != "" && run["github.ref"] != "refs/heads/main" {
		h.t.Fatalf("%s may not use the environment %s", run["github.ref"], environment)
	}
	visible := map[string]string{}
	for _, s := range all {
		if run["github.actor"] != "dependabot[bot]" && (s.environment == "" || s.environment == environment) {
			visible[s.name] = s.value
		}
	}
	return visible
}

// commit returns the commit of acme/roles that a revision names.
func (h *hosting) commit(revision string) string {
	out, err := exec.CommandContext(h.t.Context(), "git", "-C", h.repository, "rev-parse", revision).Output()
	if err != nil {
		h.t.Errorf("finding %s: %v", revision, err)
	}
	return strings.TrimSpace(string(out))
}

// event starts a run on a ref, at the commit that acme/roles has checked out.
func (h *hosting) event(ref string) contexts {
	h.lastRun++
	return contexts{
		"github.ref":    ref,
		"github.sha":    h.commit("HEAD"),
		"github.run_id": strconv.Itoa(h.lastRun),
		"github.actor":  "kim",
	}
}

func (h *hosting) pullRequest() contexts {
	event := h.event("refs/pull/7/merge")
	event["github.event.pull_request.number"] = "7"
	event["github.event.pull_request.head.sha"] = event["github.sha"]
	event["github.event.pull_request.head.repo.full_name"] = "acme/roles"
	return event
}

// review runs both jobs of a review workflow, checks the first one's exit status, and returns its machine.
func (h *hosting) review(file string, event contexts, exit int) *runner {
	h.t.Helper()
	reviewer := h.newRunner(event)
	reviewer.job(file, "review").WantExit(exit)
	if slices.Contains(reviewer.tokens, writerToken) {
		h.t.Error("a pull request's job got the token that can write")
	}
	reviewer.next().job(file, "comment").OK()
	return reviewer
}

func (h *hosting) mountRepository() {
	h.github.Mount("GET /repos/acme/roles", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = fmt.Fprint(w, `{"default_branch":"main"}`)
	})
	h.github.Mount("GET /repos/acme/roles/git/ref/heads/main", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = fmt.Fprintf(w, `{"object":{"sha":%q}}`, h.commit("main"))
	})
	h.github.Mount("GET /repos/acme/roles/codeowners/errors", func(w http.ResponseWriter, _ *http.Request) {
		source := "/docs/ @acme/writers"
		if h.ignoresOwners.Load() {
			source = "/.ghroles-accepted @acme/security"
		}
		_, _ = fmt.Fprintf(w, `{"errors":[{"kind":"Unknown owner","source":%q}]}`, source)
	})
	h.github.Mount("GET /repos/acme/provider/releases/tags/{tag}", http.NotFound)
}

// publish makes what is in dist a release of acme/provider, and uses the actions at its tag.
func (h *hosting) publish() {
	h.actionRef = "v" + version
	files, err := filepath.Glob(filepath.Join(released, name+"_"+version+"_*"))
	Must(h.t, err)
	h.github.Mount("GET /repos/acme/provider/releases/tags/v"+version, func(w http.ResponseWriter, _ *http.Request) {
		var assets []string
		for id, file := range files {
			assets = append(assets, fmt.Sprintf(`{"id":%d,"name":%q}`, id, filepath.Base(file)))
		}
		_, _ = fmt.Fprintf(w, `{"assets":[%s]}`, strings.Join(assets, ","))
	})
	h.github.Mount("GET /repos/acme/provider/releases/assets/{id}", func(w http.ResponseWriter, r *http.Request) {
		id, _ := strconv.Atoi(r.PathValue("id"))
		asksForContent := r.Header.Get("Accept") == "application/octet-stream"
		corrupted := h.corrupt.Load() && strings.HasSuffix(files[id], ".zip")
		if asksForContent && !corrupted {
			http.ServeFile(w, r, files[id])
		}
	})
}

func (h *hosting) mountComments() {
	h.github.Mount("GET /repos/acme/roles/issues/7/comments", func(w http.ResponseWriter, r *http.Request) {
		page, _ := strconv.Atoi(r.URL.Query().Get("page"))
		all := h.posted()
		_ = json.NewEncoder(w).Encode(all[min((page-1)*100, len(all)):min(page*100, len(all))])
	})
	write := func(_ http.ResponseWriter, r *http.Request) {
		h.mu.Lock()
		defer h.mu.Unlock()
		id, err := strconv.Atoi(r.PathValue("id"))
		if err != nil {
			// A route without an id posts a new comment.
			id = len(h.comments)
			h.comments = append(h.comments, comment{ID: id})
			h.comments[id].User.Type = "Bot"
		}
		_ = json.NewDecoder(r.Body).Decode(&h.comments[id])
	}
	h.github.Mount("POST /repos/acme/roles/issues/7/comments", write)
	h.github.Mount("PATCH /repos/acme/roles/issues/comments/{id}", write)
}

func (h *hosting) posted() []comment {
	h.mu.Lock()
	defer h.mu.Unlock()
	return append([]comment{}, h.comments...)
}

// wantComments checks that the pull request has as many comments as there are texts, and that each has its text.
func (h *hosting) wantComments(texts ...string) []comment {
	h.t.Helper()
	posted := h.posted()
	if len(posted) != len(texts) {
		h.t.Fatalf("want %d comments, have %+v", len(texts), posted)
	}
	for i, text := range texts {
		WantText(h.t, posted[i].Body, text)
	}
	return posted
}
