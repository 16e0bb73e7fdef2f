package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/tfcli"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/typename"
)

// large is a stand-in with an enlarged organization, and a configuration applied to it.
type large struct {
	server  *fakegithub.Server
	org     *fakegithub.Org
	box     *tfcli.Sandbox
	binary  string
	members int
	// budget is the most requests that a command may take, or zero for any number.
	budget int
}

// largeConfig returns two roles, with the values that the measured plans change, followed by more blocks.
func largeConfig(permission, description, more string) string {
	return tfcli.RequiredProviders + fmt.Sprintf(`
resource "ghroles_repository_role" "r" {
  name        = "Labeller"
  base_role   = "read"
  permissions = [%q]
}
resource "ghroles_organization_role" "rare" {
  name        = "rare"
  description = %q
  permissions = ["manage_organization_oauth_application_policy"]
}
`, permission, description) + more
}

// benchLarge prints the table of the commands on large organizations.
func benchLarge(ctx context.Context, root, binary string) error {
	fmt.Printf("\nThe commands on a large organization, at %s a request.\n\n", latency)
	printHeader("Command", "Members", "Requests", "Floor", "Time", "Peak memory")
	for _, members := range []int{1000, 10000} {
		l := large{server: fakegithub.Start(time.Now), binary: binary, members: members}
		l.org = l.server.AddOrg("acme")
		l.org.Enlarge(members)
		err := l.run(ctx, filepath.Join(root, fmt.Sprint("large", members)))
		l.server.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

func (l large) run(ctx context.Context, root string) (err error) {
	l.box, err = applied(ctx, root, largeConfig("add_label", "", ""), func(box *tfcli.Sandbox) error {
		box.UseGitHub(l.server.URL, "acme", fakegithub.Token)
		return box.Install(l.binary)
	})
	if err != nil {
		return err
	}
	assign := func(kind org.HolderKind, role, holder string) string {
		block := fmt.Sprintf(
			"resource %q \"a\" {\nrole = %q\n%s = %q\n}\n",
			typename.Assignment(kind),
			role,
			kind,
			holder,
		)
		return largeConfig("add_label", "", block)
	}
	changes := []struct{ label, config string }{
		{label: "a repository role", config: largeConfig("manage_webhooks", "", "")},
		{label: "a description", config: largeConfig("add_label", "new", "")},
		{label: "a rare permission for one user", config: assign(org.User, "rare", "person7")},
		{label: "admin for a team", config: assign(org.Team, "all_repo_admin", "team1")},
	}
	for _, change := range changes {
		if err := l.review(ctx, change.label, change.config); err != nil {
			return err
		}
	}
	return errors.Join(
		l.memberships(ctx, "somebody joins a team, in a plan with every membership", false),
		l.memberships(ctx, "every membership is imported", true),
	)
}

// memberships measures the review of a plan that has a resource for each team membership.
func (l large) memberships(ctx context.Context, change string, imported bool) error {
	if err := l.box.Write("plan.json", membershipPlan(l.org.TeamMemberships(), imported)); err != nil {
		return err
	}
	return l.row(ctx, "`review`: "+change, 0, "review", "plan.json")
}

// pages returns how many requests it takes to read a list.
func pages(entries int) int { return max((entries+99)/100, 1) }

// nestedPageSize is the largest page that GraphQL is known to serve of two nested lists.
const nestedPageSize = 25

// nestedPages returns how many queries it takes to read such a list.
func nestedPages(entries int) int { return max((entries+nestedPageSize-1)/nestedPageSize, 1) }

// review plans a configuration, and measures the review of that plan.
func (l large) review(ctx context.Context, change, config string) error {
	l.server.SetLatency(0)
	if err := l.box.Write("main.tf", config); err != nil {
		return err
	}
	if _, err := runTerraform(ctx, l.box, "plan", "-out=tfplan"); err != nil {
		return err
	}
	plan, err := l.box.Command(ctx, l.box.CLI, "show", "-json", "tfplan").Output()
	if err := errors.Join(err, l.box.Write("plan.json", string(plan))); err != nil {
		return err
	}
	return l.row(ctx, "`review`: "+change, 0, "review", "plan.json")
}

// row measures one command and prints its row. The floor is the fewest requests that could do, or zero if that was not
// worked out.
func (l large) row(ctx context.Context, label string, floor int, args ...string) error {
	if !strings.Contains(label, *only) {
		return nil
	}
	l.server.SetLatency(latency)
	box := *l.box
	requests := 0
	// The same runs give the time and the memory, because a command that waits for a rate limit takes over a minute.
	var times []time.Duration
	peak, err := measured(&box, l.binary, func(launcher string) error {
		for range max(*largeRuns, 1) {
			l.server.TakeRequests()
			l.server.EnforceRateLimits()
			var stderr strings.Builder
			cmd := box.Command(ctx, launcher, args...)
			cmd.Stdout = io.Discard
			cmd.Stderr = &stderr
			began := time.Now()
			// A command that is refused for a rate limit says so on standard error, which fails the benchmark.
			err := cmd.Run()
			if err != nil || saysSomethingUnexpected(stderr.String()) {
				return errors.Join(err, fmt.Errorf("%s: %s", label, &stderr))
			}
			times = append(times, time.Since(began))
			requests = max(requests, len(l.server.TakeRequests()))
		}
		return nil
	})
	if err != nil {
		return err
	}
	floorText := ""
	if floor > 0 {
		floorText = strconv.Itoa(floor)
	}
	fmt.Printf(
		"| %s | %d | %d | %s | %.2f s | %d MB |\n",
		label,
		l.members,
		requests,
		floorText,
		median(times).Seconds(),
		peak/1e6,
	)
	if l.budget > 0 && requests > l.budget {
		return fmt.Errorf("%s: %d requests are more than the budget of %d", label, requests, l.budget)
	}
	return nil
}

// saysSomethingUnexpected reports whether standard error has more than the warnings about what a report leaves out.
func saysSomethingUnexpected(stderr string) bool {
	for line := range strings.Lines(stderr) {
		if line != report.CutWarning+"\n" && !strings.HasPrefix(line, "Warning: The report does not examine ") {
			return true
		}
	}
	return false
}
