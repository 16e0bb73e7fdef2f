package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/tfcli"
)

// mostGrowth is how many times the CPU time and the memory may grow when a change is ten times as large.
const mostGrowth = 15

// shape is a kind of change whose review would grow with the square of its size if it worked on pairs.
type shape struct {
	// label has a place for the size.
	label string
	size  int
	// arrange fills the organization, and returns the plan's changes.
	arrange func(o *fakegithub.Org, size int) []string
	// want is a part of the review's first line.
	want string
}

var shapes = []shape{
	{
		label: "%d people move below a team with twice as many repositories", size: 500, arrange: moveOfATeam,
		want: "people get admin on",
	},
	{
		label: "%d memberships with an unknown team, among half as many teams", size: 1000, arrange: unknownTeams,
		want: "may get admin",
	},
	{label: "%d joins, among as many rulesets", size: 200, arrange: joinsAmongRulesets, want: "a way past"},
	{label: "A chain of %d renames of repositories", size: 200, arrange: chainOfRenames, want: "admin on"},
}

func benchScaling(ctx context.Context, root, binary string) (err error) {
	fmt.Print("\nThe review of a large change, and of one ten times as large.\n\n")
	printHeader("Change", "Requests", "CPU time", "Peak memory")
	for i, s := range shapes {
		if !strings.Contains(s.label, *only) {
			continue
		}
		small, smallErr := s.measure(ctx, filepath.Join(root, fmt.Sprint("small-shape", i)), binary, s.size)
		large, largeErr := s.measure(ctx, filepath.Join(root, fmt.Sprint("large-shape", i)), binary, 10*s.size)
		if large.cpu > mostGrowth*small.cpu || large.peak > mostGrowth*small.peak {
			err = errors.Join(err, fmt.Errorf(s.label+": it grows more than %d times", s.size, mostGrowth))
		}
		err = errors.Join(err, smallErr, largeErr)
	}
	return err
}

// measure prints the shape's row for one size.
func (s shape) measure(ctx context.Context, root, binary string, size int) (usage, error) {
	server := fakegithub.Start(time.Now)
	defer server.Close()
	changes := s.arrange(server.AddOrg("acme"), size)
	box, err := tfcli.NewSandbox(root)
	if err != nil {
		return usage{}, err
	}
	box.UseGitHub(server.URL, "acme", fakegithub.Token)
	box.Env = append(box.Env, "GITHUB_OWNER=acme")
	used, err := usageOf(box, binary, func(launcher string) error {
		cmd := box.Command(ctx, launcher, "review", "-", "--fail-on=high")
		cmd.Stdin = strings.NewReader(
			`{"format_version":"1.2","resource_changes":[` + strings.Join(changes, ",") + "]}",
		)
		out, err := cmd.Output()
		if first, _, _ := strings.Cut(string(out), "\n"); !strings.Contains(first, s.want) {
			return errors.Join(err, fmt.Errorf("review printed: %.200s", out))
		}
		return nil
	})
	fmt.Printf(
		"| "+s.label+" | %d | %.2f s | %d MB |\n",
		size,
		len(server.TakeRequests()),
		used.cpu.Seconds(),
		used.peak/1e6,
	)
	return used, err
}

// changeOf returns an entry of a plan. Its values are the rest of its change, with places for the arguments.
func changeOf(resourceType string, index int, action, values string, arguments ...any) string {
	const entry = `{"address":"%[1]s.a[%d]","mode":"managed","type":%[1]q,"change":{"actions":[%[3]q],%s}}`
	return fmt.Sprintf(entry, resourceType, index, action, fmt.Sprintf(values, arguments...))
}

// addSquads adds teams of ten people. Each has a repository of its own, and every tenth an organization role.
func addSquads(o *fakegithub.Org, count int) {
	for i := range count {
		squad := fmt.Sprint("squad", i)
		o.AddTeam(squad)
		for p := range 10 {
			o.AddToTeam(squad, fmt.Sprint("person", 10*i+p), "member")
		}
		o.AddRepository(repositoryName(i), "private")
		o.GrantOnRepository(repositoryName(i), "team:"+squad, "maintain")
		if i%10 == 0 {
			o.Grant([]string{"all_repo_admin", "all_repo_write", "ci_cd_admin"}[i/10%3], "team:"+squad)
		}
	}
}

func moveOfATeam(o *fakegithub.Org, people int) []string {
	addSquads(o, people/10)
	o.AddTeam("top")
	o.AddTeam("movers")
	for p := range people {
		o.AddToTeam("movers", fmt.Sprint("person", p), "member")
	}
	for i := range 2 * people {
		if i >= people/10 {
			o.AddRepository(repositoryName(i), "private")
		}
		o.GrantOnRepository(repositoryName(i), "team:top", []string{"admin", "write", "read"}[i%3])
	}
	const values = `"before":{"id":"%d","slug":"movers","name":"movers"},` +
		`"after":{"id":"%[1]d","slug":"movers","name":"movers","parent_team_id":"top"}`
	return []string{changeOf("github_team", 0, "update", values, o.HolderID("team:movers"))}
}

func unknownTeams(o *fakegithub.Org, count int) (changes []string) {
	addSquads(o, count/2)
	const values = `"after":{"username":"person%d","role":"member"},"after_unknown":{"team_id":true}`
	for i := range count {
		changes = append(changes, changeOf("github_team_membership", i, "create", values, i))
	}
	return changes
}

// joinsAmongRulesets has people join a squad that can bypass one ruleset, and a team that can bypass them all.
func joinsAmongRulesets(o *fakegithub.Org, count int) (changes []string) {
	addSquads(o, count)
	o.AddTeam("release")
	const (
		actor   = `{"actor_id":%d,"actor_type":"Team","bypass_mode":"always"}`
		ruleset = `{"name":"main","repository":%q,"target":"branch","enforcement":"active","bypass_actors":[` +
			actor + "," + actor + "]}"
	)
	for i := range count {
		squad := fmt.Sprint("squad", i)
		values := fmt.Sprintf(ruleset, repositoryName(i), o.HolderID("team:"+squad), o.HolderID("team:release"))
		team := []string{squad, "release"}[i%2]
		changes = append(changes,
			changeOf("github_repository_ruleset", i, "no-op", `"before":%s,"after":%[1]s`, values),
			changeOf("github_team_membership", i, "create", `"after":{"team_id":%q,"username":"person%d"}`,
				team, (10*i+10)%(10*count)))
	}
	return changes
}

// chainOfRenames gives each repository the name of the next, and a team admin on each by that name.
func chainOfRenames(o *fakegithub.Org, count int) (changes []string) {
	addSquads(o, count)
	ids := o.RepositoryIDs()
	for i := range count {
		name, next := repositoryName(i), repositoryName(i+1)
		changes = append(changes,
			changeOf("github_repository", i, "update",
				`"before":{"name":%q,"repo_id":%d},"after":{"name":%q,"repo_id":%[2]d}`, name, ids[name], next),
			changeOf("github_team_repository", i, "create",
				`"after":{"team_id":"squad1","repository":%q,"permission":"admin"}`, next))
	}
	return changes
}
