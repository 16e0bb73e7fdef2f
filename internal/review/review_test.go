package review_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/plantest"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review"
	"terraform-provider-ghroles/internal/review/word"
	"terraform-provider-ghroles/internal/terraform"
)

// acme gives the stand-in's organization something of each kind that a review may have to read.
func acme(t *testing.T) *GitHub {
	g := NewGitHub(t)
	g.AddUser("jo")
	g.Org.AddTeam("ent:ops", "sam")
	g.Org.AddTeam("idle")
	g.Org.AddToTeam("idle", "dan", "maintainer")
	g.Org.AddRole(fakegithub.Role{Name: "helper", Base: "read", Repository: true})
	g.Org.AddRepository("api", "private")
	g.Org.AddRepository("web", "private")
	g.Org.Grant("all_repo_read", "team:security", "team:docs")
	g.Org.GrantOnRepository("api", "team:platform", "admin")
	g.Org.GrantOnRepository("api", "team:ent:ops", "write")
	g.Org.GrantOnRepository("web", "team:docs", "helper")
	return g
}

// change is an entry of a plan of integrations/github. A side that is empty does not exist.
func change(resourceType, before, after string) string {
	action, sides := "update", fmt.Sprintf(`"before":{%s},"after":{%s}`, before, after)
	switch {
	case before == "":
		action, sides = "create", fmt.Sprintf(`"after":{%s}`, after)
	case after == "":
		action, sides = "delete", fmt.Sprintf(`"before":{%s}`, before)
	case before == after:
		action = "no-op"
	}
	const entry = `{"address":"github_%s.a","mode":"managed","type":"github_%[1]s","change":{"actions":[%q],%s}}`
	return fmt.Sprintf(entry, resourceType, action, sides)
}

func run(t *testing.T, options review.Options, changes ...string) (word.Report, error) {
	plan := terraform.Plan{Secrets: terraform.NewSecrets()}
	plan.Secrets.Public = options.Secrets != nil
	text := `{"format_version":"1.2","resource_changes":[` + strings.Join(changes, ",") + "]}"
	Must(t, plan.Read(strings.NewReader(text), terraform.Source{}))
	options.Organization, options.RepositoryRoles = "acme", true
	options.HostOf = func(string) (string, error) { return "github.example", nil }
	options.Accepted = accept.NewList(plantest.Today)
	return review.Run(t.Context(), plan, options)
}

// listener notes the topics that a review asks for and does not know yet.
type listener struct {
	*github.Reader
	asked *[]string
}

func (l listener) Fill(ctx context.Context, o *org.Organization, needs func() org.Needs) error {
	return l.Reader.Fill(ctx, o, func() org.Needs {
		n := needs()
		for _, part := range o.Unread(slices.Concat(n.Required, n.Optional)) {
			*l.asked = append(*l.asked, strings.TrimSpace(fmt.Sprint(part.Topic, " ", part.Scope, part.Kind)))
		}
		if o.Lacks(org.Needs{TeamGrants: n.TeamGrants}) {
			*l.asked = append(*l.asked, "grants of teams")
		}
		return n
	})
}

func TestARoleBeneathAGreaterOneStillGetsPastARuleset(t *testing.T) {
	g := acme(t)
	g.Org.GrantOnRepository("web", "team:platform", "helper")
	g.Org.GrantOnRepository("web", "team:sre", "maintain")
	ruleset := fmt.Sprintf(`"name":"main","repository":"web","enforcement":"active","bypass_actors":`+
		`[{"actor_type":"RepositoryRole","actor_id":%d,"bypass_mode":"always"}]`, g.Org.Role("helper").ID)
	options := review.Options{Connect: func(ctx context.Context, _ terraform.Org) (review.Reader, error) {
		settings := api.DefaultSettings("")
		settings.Organization = "acme"
		return github.Open(ctx, settings, g.System())
	}}
	result, err := run(
		t,
		options,
		change(
			"team_membership",
			"",
			`"team_id":"sre","username":"sam"`,
		),
		change("repository_ruleset", ruleset, ruleset),
	)
	Must(t, err)
	WantText(t, result.Document().Text(), "a way past main of web")
}

func TestAReviewAsksOnlyForWhatCanChangeItsAnswer(t *testing.T) {
	const join = `"team_id":"sre","username":"sam"`
	g := acme(t)
	sre := fmt.Sprintf(`"id":"%d","slug":"sre","name":"sre"`, g.Org.HolderID("team:sre"))
	helper := fmt.Sprintf(`"id":"%d","name":"helper","base_role":`, g.Org.Role("helper").ID)
	reader := fmt.Sprintf(`"role_id":%d,"team_slug":`, g.Org.Role("all_repo_read").ID)
	protection := `"repository_id":"api","pattern":"main","force_push_bypassers":["` + g.Org.NodeID(
		"team:platform",
	) + `"]`
	var text strings.Builder
	for _, test := range []struct {
		name    string
		changes []string
		public  bool
	}{
		{name: "a label", changes: []string{change("issue_label", "", `"name":"bug"`)}},
		{name: "a join", changes: []string{change("team_membership", "", join)}},
		{name: "a join, in public", changes: []string{change("team_membership", "", join)}, public: true},
		{name: "a join beside an actor's node id", changes: []string{
			change("team_membership", "", join), change("branch_protection", protection, protection),
		}},
		{name: "a new actor", changes: []string{change("branch_protection", "", protection)}},
		{name: "an actor by name, beside one by node id", changes: []string{
			change("branch_protection", protection, strings.Replace(protection, `["`, `["acme/docs","`, 1)),
		}},
		{name: "a new team", changes: []string{change("team", "", `"name":"new"`)}},
		{name: "a list without members", changes: []string{change("team_members", "", `"team_slug":"docs"`)}},
		{name: "a join that gives nothing", changes: []string{change("team_membership", "", `"team_id":"idle","username":"sam"`)}},
		{name: "a maintainer who gets nothing", changes: []string{
			change("team_membership", "", `"team_id":"idle","username":"sam","role":"maintainer"`),
		}},
		{name: "a maintainer who steps down", changes: []string{
			change("team_membership", `"team_id":"idle","username":"dan","role":"maintainer"`, `"team_id":"idle","username":"dan"`),
		}},
		{name: "a maintainer", changes: []string{change("team_membership", "", join+`,"role":"maintainer"`)}},
		{name: "an unknown team", changes: []string{
			change("team_membership", "", `"username":"sam"},"after_unknown":{"team_id":true`),
		}},
		{name: "a leaver", changes: []string{change("membership", `"username":"kim"`, "")}},
		{name: "a role for a team", changes: []string{change("organization_role_team", "", reader+`"sre"`)}},
		{name: "a role for an enterprise team", changes: []string{change("organization_role_team", "", reader+`"ent:ops"`)}},
		{name: "a revocation", changes: []string{change("organization_role_team", reader+`"docs"`, "")}},
		{name: "a move to the top", changes: []string{change("team", sre+`,"parent_team_id":"platform"`, sre)}},
		{name: "a team that is deleted", changes: []string{change("team", sre+`,"parent_team_id":"platform"`, "")}},
		{name: "a repository for a team", changes: []string{
			change("team_repository", "", `"team_id":"docs","repository":"api","permission":"maintain"`),
		}},
		{name: "a repository for an outsider", changes: []string{
			change("repository_collaborator", "", `"username":"jo","repository":"api"`),
		}},
		{name: "a wider repository role", changes: []string{
			change("organization_repository_role", helper+`"read"`, helper+`"write"`),
		}},
		{name: "the base permission", changes: []string{change("organization_settings",
			`"default_repository_permission":"none"`, `"default_repository_permission":"read"`)}},
	} {
		var asked []string
		options := review.Options{Connect: func(ctx context.Context, _ terraform.Org) (review.Reader, error) {
			settings := api.DefaultSettings("")
			settings.Organization = "acme"
			reader, err := github.Open(ctx, settings, g.System())
			return listener{Reader: reader, asked: &asked}, err
		}}
		if test.public {
			options.Secrets = terraform.NewSecrets()
		}
		g.TakeRequests()
		r, err := run(t, options, test.changes...)
		Must(t, err)
		slices.Sort(asked)
		fmt.Fprintf(&text, "%s\n  %s\n  %d requests: %s\n",
			test.name, r.Summary, len(g.TakeRequests()), strings.Join(slices.Compact(asked), "; "))
	}
	Golden(t, "testdata/needs.txt", text.String())
}

func TestOnlyAPlanOfRepositoriesGoesOnWithoutCredentials(t *testing.T) {
	denied := errors.New("denied")
	grant := change("team_repository", "", `"team_id":"docs","repository":"api"`)
	for name, test := range map[string]struct {
		change    string
		cause     error
		maxLosses *int
		goesOn    bool
	}{
		"a grant on a repository": {change: grant, cause: denied, goesOn: true},
		"an outage":               {change: grant, cause: errors.New("down")},
		"a limit on losses":       {change: grant, cause: denied, maxLosses: new(3)},
		"a join":                  {change: change("team_membership", "", `"team_id":"sre","username":"sam"`), cause: denied},
	} {
		var warning string
		options := review.Options{
			Connect:     func(context.Context, terraform.Org) (review.Reader, error) { return nil, test.cause },
			LacksAccess: func(err error) bool { return errors.Is(err, denied) },
			Warn:        func(message string) { warning = message },
		}
		options.MaxLosses = test.maxLosses
		r, err := run(t, options, test.change)
		if (err == nil) != test.goesOn || (warning != "") != test.goesOn ||
			strings.Contains(r.Summary, "reviewed offline") != test.goesOn {
			t.Errorf("%s: %q, with the warning %q and the error %v", name, r.Summary, warning, err)
		}
	}
}

func TestAnOrganizationThatThePlanLacksMustExist(t *testing.T) {
	// The stand-in is not needed, since only the other organization is looked for.
	const join = `{"address":"ghroles_team_assignment.a","mode":"managed","type":"ghroles_team_assignment","change":{
		"actions":["create"],"after":{"role":"ops","team":"sre","host":"github.example","organization":"acme"}}}`
	for _, cause := range []error{nil, errors.New("not found")} {
		options := review.Options{
			Connect: func(context.Context, terraform.Org) (review.Reader, error) { return nil, cause },
		}
		options.Option = "labs"
		r, err := run(t, options, join)
		if !errors.Is(err, cause) || (err == nil && !strings.Contains(r.Summary, "other organizations are left out")) {
			t.Errorf("%q, with the error %v", r.Summary, err)
		}
	}
}
