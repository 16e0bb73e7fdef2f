package cli_test

import (
	"bytes"
	"context"
	"regexp"
	"strings"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/cli"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review"
	"terraform-provider-ghroles/internal/terraform"
)

// checkLaziness checks that a review which reads only what it needs, by whichever routes, says the same as one that
// has read everything.
func checkLaziness(t *rapid.T, w *Workspace, plan string) {
	low := func(name string) int { return rapid.IntRange(0, 3).Draw(t, "threshold for "+name) }
	want := reviewOfEverything(t, w, plan)
	for _, thresholds := range []github.Thresholds{
		{},
		{People: 99, Teams: 99, Lookups: 99, Repositories: 99, TeamLists: 99},
		{
			People: low("people"), Teams: low("teams"), Lookups: low("lookups"),
			Repositories: low("repositories"), TeamLists: low("lists"),
		},
	} {
		env := cli.Env{Stdin: strings.NewReader(plan), Thresholds: &thresholds}
		got := runWith(t, w.GitHub, env, "review", "-", "--source", w.Dir, "--format=json").want(0)
		if difference := cmp.Diff(answerIn(want), answerIn(got)); difference != "" {
			t.Fatalf("with the thresholds %+v, the review differs (-everything +lazy):\n%s", thresholds, difference)
		}
	}
}

var kept = regexp.MustCompile(`(?s)"kept": \[.*?"drift"`)

// answerIn leaves out why some revocations cost nothing. A lazy review stops at the first reason that it finds, and
// does not look for a lower grant under a higher one.
func answerIn(review string) string { return kept.ReplaceAllString(review, "") }

// eagerReader reads the whole organization before it answers.
type eagerReader struct{ *github.Reader }

func (r eagerReader) Fill(ctx context.Context, o *org.Organization, needs func() org.Needs) error {
	everything := func() org.Needs {
		parts := append(org.AllHolders(o.Roles(rbac.Organization)),
			org.BasePermission, org.Owners, org.Members, org.RolesOf(rbac.Organization), org.RolesOf(rbac.Repository))
		return org.Needs{Required: parts}.Plus(o.EveryGrant())
	}
	if err := r.Reader.Fill(ctx, o, everything); err != nil {
		return err
	}
	return r.Reader.Fill(ctx, o, needs)
}

func reviewOfEverything(t *rapid.T, w *Workspace, text string) string {
	plan := terraform.Plan{Secrets: terraform.NewSecrets()}
	Must(t, plan.Read(strings.NewReader(text), terraform.Source{Folders: []string{w.Dir}, Required: true}))
	options := review.Options{
		RepositoryRoles: true,
		Connect: func(ctx context.Context, named terraform.Org) (review.Reader, error) {
			settings := api.DefaultSettings("")
			settings.Organization, settings.Command = named.Name, true
			reader, err := github.Open(ctx, settings, w.System())
			return eagerReader{reader}, err
		},
	}
	options.Owner = "acme"
	options.HostOf = func(string) (string, error) { return w.Host(), nil }
	options.Accepted = accept.NewList(w.Clock.Now())
	result, err := review.Run(t.Context(), plan, options)
	Must(t, err)
	var written bytes.Buffer
	Must(t, report.WriteJSON(&written, result))
	return written.String()
}
