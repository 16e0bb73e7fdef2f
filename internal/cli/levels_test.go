package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/drift"
	"terraform-provider-ghroles/internal/rbac"
)

// addCurator adds a role whose base role is a level that no release knows.
func addCurator(g *GitHub) {
	g.Org.AddRole(fakegithub.Role{Name: "Curator", Base: "curate", Source: "Enterprise"})
}

// levelsAmong returns the base roles among items, each with its risk.
func levelsAmong(items []rbac.Item) (levels []string) {
	for _, item := range items {
		if level, isBase := rbac.ParseBaseItem(item.ID); isBase {
			levels = append(levels, fmt.Sprint(level, " ", item.Risk))
		}
	}
	return levels
}

func TestAccessRanksModerateAndNoUnknownLevel(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.OfferModerate()
	addCurator(g)
	g.Org.Grant("all_repo_moderate", "user:sam")
	WantSet(t, "unseen while nobody has the level", accessReport(t, g).Unseen)

	g.Org.Grant("Curator", "user:dan")
	for _, test := range []struct {
		filter string
		want   []string
	}{
		{filter: "--can=base:triage", want: []string{"olga owner", "sam all_repo_moderate"}},
		{filter: "--can=base:moderate", want: []string{"olga owner", "sam all_repo_moderate"}},
		{filter: "--can=base:write", want: []string{"olga owner"}},
		{filter: "--can=bypass_branch_protection", want: []string{"olga owner"}},
		{filter: "--min-risk=high", want: []string{"olga owner", "dan Curator"}},
	} {
		report := accessReport(t, g, test.filter)
		WantSet(t, test.filter, sourcesIn(report), test.want...)
		WantText(t, strings.Join(report.Unseen, " "), "curate is newer than this release")
	}
}

func TestReviewLetsAnUnknownLevelHideNothing(t *testing.T) {
	w := start(t)
	addCurator(w.GitHub)
	w.Org.Grant("Curator", "user:sam")
	w.Org.Grant("all_repo_admin", "user:dan", "user:kim")
	w.Org.AddRole(fakegithub.Role{Name: "Steward", Base: "steward", Source: "Enterprise"})
	w.Config(
		Assign("sam", "all_repo_admin", "user:sam"),
		Assign("dan", "Curator", "user:dan"),
		Assign("kim", "Steward", "user:kim"),
	)
	plan := w.ShowPlan()
	report := reviewed(t, w, plan)
	var gains []string
	for _, group := range report.Organizations[0].People {
		gains = append(gains, fmt.Sprint(group.Logins, levelsAmong(group.Gains), levelsAmong(group.Losses)))
	}
	WantSet(
		t,
		"the gains and losses",
		gains,
		"[sam] [admin high] []",
		"[dan] [curate high] []",
		"[kim] [steward high] []",
	)
	run(t, w.GitHub, plan, "review", "-", "--fail-on=high").want(2)
}

func TestDriftComparesAnUnknownLevelWithNothing(t *testing.T) {
	w := start(t)
	w.Converge(Role("a", `base_role = "admin"`))
	setBase := func(base string) { w.Org.EditRole("a", func(r *fakegithub.Role) { r.Base = base }) }
	wantChange := func(want string) {
		t.Helper()
		var changes []string
		output := run(t, w.GitHub, w.ShowState(), "drift", "-", "--format=json").want(2)
		for _, item := range decode[drift.Report](t, output).Items {
			changes = append(changes, fmt.Sprint(item.Risk, levelsAmong(item.Gains), levelsAmong(item.Losses)))
		}
		WantSet(t, "the changes", changes, want)
	}
	setBase("triage_plus")
	wantChange("low [] [admin high]")
	setBase("curate")
	wantChange("high [curate high] [admin high]")

	w.Apply("-refresh-only").OK()
	setBase("admin")
	wantChange("high [admin high] [curate high]")
}
