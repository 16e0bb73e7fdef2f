package cli_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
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
	"terraform-provider-ghroles/internal/review/word"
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
		if difference := cmp.Diff(answerIn(t, want), answerIn(t, got)); difference != "" {
			t.Fatalf("with the thresholds %+v, the review differs (-everything +lazy):\n%s", thresholds, difference)
		}
	}
}

// answerIn leaves out what the JSON gives only as a lower bound. A lazy review stops at the first reason for which a
// revocation costs nothing, and does not look for a higher base role than one that stays as it is.
func answerIn(t *rapid.T, review string) (answer []string) {
	var r word.Report
	Must(t, json.Unmarshal([]byte(review), &r))
	for i, o := range r.Organizations {
		for _, g := range o.People {
			o.RepositoryAccess = append(o.RepositoryAccess, word.RepositoryGroup{
				Logins: g.Logins, Repositories: []string{"*"}, Difference: g.Difference,
			})
		}
		for _, g := range o.RepositoryAccess {
			if g.BaseBefore == g.BaseAfter {
				g.BaseBefore, g.BaseAfter = "", ""
			}
			for _, login := range g.Logins {
				for _, repository := range g.Repositories {
					answer = append(answer, fmt.Sprint(login, " ", repository, g.Difference))
				}
			}
		}
		o.People, o.RepositoryAccess, o.Kept = nil, nil, nil
		r.Organizations[i] = o
	}
	slices.Sort(answer)
	var rest strings.Builder
	Must(t, report.WriteJSON(&rest, r))
	return append(answer, strings.Split(rest.String(), "\n")...)
}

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
