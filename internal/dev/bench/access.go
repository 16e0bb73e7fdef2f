package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/tfcli"
)

// benchAccess prints the table of the access report on large organizations.
func benchAccess(ctx context.Context, root, binary string) (err error) {
	fmt.Printf("\nThe access report on a large organization, at %s a request.\n\n", latency)
	printHeader("Command", "Members", "Requests", "Floor", "Time", "Peak memory")
	for _, members := range []int{1000, 10000} {
		l := large{server: fakegithub.Start(time.Now), binary: binary, members: members}
		l.org = l.server.AddOrg("acme")
		l.org.Enlarge(members)
		l.org.AddRole(
			fakegithub.Role{Name: "rare", Permissions: []string{"manage_organization_oauth_application_policy"}},
		)
		err = l.runAccess(ctx, filepath.Join(root, fmt.Sprint("access", members)))
		l.server.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

func (l large) runAccess(ctx context.Context, root string) (err error) {
	l.box, err = tfcli.NewSandbox(root)
	if err != nil {
		return err
	}
	l.box.UseGitHub(l.server.URL, "acme", fakegithub.Token)
	return l.access(ctx)
}

func repositoryName(i int) string { return fmt.Sprint("repository", i) }

// accessBudget is the most requests that a complete report may take where no custom repository role exists.
const accessBudget = 800

// addRepositories gives each of a fifth as many repositories as there are members a collaborator and two teams that
// have no teams below them. Every tenth also gets an outside collaborator, and a team that has some.
func (l large) addRepositories() (repositories int) {
	teams := len(l.org.Size().Teams)
	withChildren := (teams - 1) / 10
	for i := range l.members / 5 {
		name := repositoryName(i)
		l.org.AddRepository(name, "private")
		l.org.GrantOnRepository(name, fmt.Sprint("user:person", i), "read")
		l.org.GrantOnRepository(name, fmt.Sprint("team:team", teams-1-i%(l.members/10)), "read")
		l.org.GrantOnRepository(name, fmt.Sprint("team:team", teams-1-(i*7+3)%(l.members/10)), "admin")
		if i%10 == 0 {
			l.org.GrantOnRepository(name, fmt.Sprint("team:team", 1+i/10%(withChildren-1)), "write")
			l.server.AddUser(fmt.Sprint("contractor", i))
			l.org.GrantOnRepository(name, fmt.Sprint("user:contractor", i), "write")
		}
	}
	return l.members / 5
}

// access measures the report in three shapes of organization.
func (l large) access(ctx context.Context) (err error) {
	size := l.org.Size()
	teams := len(size.Teams)
	repositories := l.addRepositories()
	// Every report reads the organization, its roles and their holders.
	holders := 2
	for _, entries := range size.HolderLists {
		holders += pages(entries)
	}
	// A report of everybody also reads the owners, Apps and invitations, the members, the teams, and the further
	// members of large teams.
	people := holders + 3 + pages(l.members) + nestedPages(teams)
	for _, members := range size.Teams {
		if members > nestedPageSize {
			people += pages(members - nestedPageSize)
		}
	}
	// The repositories take their roles, the enterprise's teams, and their own pages.
	scan := 2 + nestedPages(repositories)
	// Only a repository's own list shows a grant under one that a team inherits.
	complete := people + scan + nestedPages(teams) + repositories/10
	measure := func(label string, floor int, options ...string) {
		err = errors.Join(err, l.row(ctx, label, floor, append([]string{"access"}, options...)...))
	}

	l.budget = accessBudget
	for _, format := range []string{"text", "csv", "json", "html"} {
		measure("`access --format "+format+"`", complete, "--format", format)
	}
	measure("`access --repositories=false`", people, "--repositories=false")
	// One repository takes the repository roles, itself, its teams, collaborators, keys and invitations.
	measure("`access --repository`", people+6, "--repository", "repository7")
	measure("`access --user`, a member", 0, "--user", "person7")
	l.budget = 0
	measure("`access --user`, an outsider", 5+scan+repositories, "--user", "contractor0")

	// A level of read may now be the custom role, so each team that has one is asked for its names.
	l.org.AddRole(fakegithub.Role{Name: "Labeller", Base: "read", Permissions: []string{"add_label"}, Repository: true})
	measure("`access`, with a custom repository role", 0, "--format", "json")

	// Every team's list now repeats every repository, so the repositories' own lists are cheaper.
	for i := range repositories {
		l.org.GrantOnRepository(repositoryName(i), "team:team0", "read")
	}
	for _, format := range []string{"csv", "html"} {
		measure(
			"`access --format "+format+"`: everybody has every repository",
			people+scan+repositories,
			"--format",
			format,
		)
	}
	return err
}
