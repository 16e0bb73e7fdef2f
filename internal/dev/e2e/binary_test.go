//go:build e2e

package e2e

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/tfcli"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// installed returns a workspace that is initialized with the released provider.
func installed(t *testing.T, blocks ...string) (w *Workspace, command string) {
	w = start(t)
	command = fromZip(t, w)
	w.File("versions.tf", tfcli.RequiredProviders)
	w.Config(blocks...)
	w.Run("init").OK()
	return w, command
}

func TestSeveralOrganizations(t *testing.T) {
	const elsewhere = "provider = ghroles.labs"
	w, command := installed(
		t,
		"provider \"ghroles\" {\nalias = \"labs\"\norganization = \"labs\"\n}\n",
		Role("same", `base_role = "read"`),
		Assign("a", "@same", "team:docs"),
		Resource("organization_role", "labs", `name = "same"`, `base_role = "admin"`, elsewhere),
		Assign("labs", "@labs", "team:docs", elsewhere),
	)
	labs := Populate(w.Server, "labs")
	w.File("plan.json", w.ShowPlan())
	both := w.Exec(command, "review", "plan.json", "--fail-on", "high").WantExit(2)
	WantText(t, both.Stdout, "**HIGH** In `labs`: team `docs` gets admin", "**LOW** In `acme`: team `docs` gets read")
	one := w.Exec(command, "review", "plan.json", "--fail-on", "high", "--organization", "acme").OK()
	WantText(t, one.Stdout, "other organizations")
	w.Converge()
	WantSet(t, "the roles of labs", labs.CustomRoles(), "same||admin|")

	labs.Grant("same", "user:sam")
	w.File("state.json", w.ShowState())
	drift := w.Exec(command, "drift", "state.json").WantExit(2)
	WantText(t, drift.Stdout, "In `labs`: user `sam` holds role `same`", "In `acme`: organization role `Auditor`")
}

func TestGhFallbackAndLogsWithoutCredentials(t *testing.T) {
	w, _ := installed(t, Role("a"))
	gh := "#!/bin/sh\n[ \"$*\" = 'auth token --hostname " + w.Host() + "' ] && echo " + fakegithub.Token + "\n"
	Must(t, os.WriteFile(filepath.Join(w.Home, "gh"), []byte(gh), 0o700))
	w.Env = append(w.Env, "GITHUB_TOKEN=", "TF_LOG=trace")
	w.Inject(fakegithub.Fault{Match: "POST", Status: 429, Header: http.Header{"Retry-After": {"1"}}})
	r := w.Apply().OK()
	WantText(t, r.Stderr, "rate limit was reached")
	WantNoText(t, r.Stdout+r.Stderr+w.ReadFile("terraform.tfstate"), fakegithub.Token)
}

func TestInterruptEndsAWait(t *testing.T) {
	w, _ := installed(t, Role("a"))
	w.Provider(`max_wait = "24h"`)
	limited := make(chan struct{})
	w.Inject(
		fakegithub.Fault{
			Match:  "POST",
			Status: 429,
			Header: http.Header{"Retry-After": {"80000"}},
			Before: func() { close(limited) },
		},
	)
	var out bytes.Buffer
	apply := w.Command(t.Context(), w.CLI, "apply", "-auto-approve", "-no-color")
	apply.Stdout = &out
	apply.Stderr = &out
	Must(t, apply.Start())
	// Only so that a wait that does not end fails here, and not at the test binary's timeout.
	defer time.AfterFunc(2*time.Minute, func() { _ = apply.Process.Kill() }).Stop()
	<-limited
	Must(t, apply.Process.Signal(os.Interrupt))
	if err := apply.Wait(); apply.ProcessState.ExitCode() != 1 {
		t.Fatalf("%v: %s", err, &out)
	}
	WantText(t, out.String(), `Could not create organization role "a"`, "canceled")
	w.WantWrites("POST")
}
