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

// benchDrift prints the table of drift on large organizations, whose state has every role, team and repository.
func benchDrift(ctx context.Context, root, binary string) error {
	fmt.Printf("\nThe drift of a large organization, at %s a request.\n\n", latency)
	printHeader("Command", "Members", "Requests", "Floor", "Time", "Peak memory")
	for _, members := range []int{1000, 10000} {
		l := large{server: fakegithub.Start(time.Now), binary: binary, members: members, budget: accessBudget}
		l.org = l.server.AddOrg("acme")
		l.org.Enlarge(members)
		err := l.runDrift(ctx, filepath.Join(root, fmt.Sprint("drift", members)))
		l.server.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

func (l large) runDrift(ctx context.Context, root string) (err error) {
	if l.box, err = tfcli.NewSandbox(root); err != nil {
		return err
	}
	l.box.UseGitHub(l.server.URL, "acme", fakegithub.Token)
	l.addRepositories()
	if err := l.box.Write("state.json", l.state()); err != nil {
		return err
	}
	for i := range 10 {
		l.org.GrantOnRepository(repositoryName(i), "user:person500", "admin")
	}
	args := []string{"drift", "state.json", "--format=json"}
	return errors.Join(
		l.row(ctx, "`drift`, with every grant in the state", 0, args...),
		l.row(ctx, "`drift --people=false --repositories=false`", 0,
			append(args, "--people=false", "--repositories=false")...),
	)
}

// state returns one in which integrations/github manages all that the organization has.
func (l large) state() string {
	var resources []string
	add := func(kind, values string, args ...any) {
		const entry = `{"address":"github_%s.r%d","mode":"managed","type":"github_%[1]s","values":{%[3]s}}`
		resources = append(resources, fmt.Sprintf(entry, kind, len(resources), fmt.Sprintf(values, args...)))
	}
	for name, role := range l.org.RolesByName() {
		if role.Source != "Organization" {
			continue
		}
		const values = `"id":"%d","name":%q,"base_role":%q,"permissions":%q`
		add("organization_role", values, role.ID, name, role.Base, role.Permissions)
	}
	for _, grant := range l.org.Grants() {
		role, slug, _ := strings.Cut(grant, "/team:")
		add("organization_role_team", `"role_id":%d,"team_slug":%q`, l.org.Role(role).ID, slug)
	}
	for i := range l.members {
		add("membership", `"id":"acme:person%d","username":"person%[1]d","role":"member"`, i)
	}
	for slug, team := range l.org.TeamAccess() {
		parent := strings.TrimPrefix(fmt.Sprint(team.ParentID), "0")
		add("team", `"id":"%d","name":%q,"slug":%[2]q,"parent_team_id":%q`, team.ID, slug, parent)
		for login, role := range team.Members {
			add("team_membership", `"team_id":"%d","username":%q,"role":%q`, team.ID, login, role)
		}
	}
	for name, id := range l.org.RepositoryIDs() {
		add("repository", `"name":%q,"repo_id":%d`, name, id)
		for holder, level := range l.org.RepositoryGrants(name) {
			if slug, isTeam := strings.CutPrefix(holder, "team:"); isTeam {
				add("team_repository", `"repository":%q,"team_id":%q,"permission":%q`, name, slug, level)
			} else {
				login := strings.TrimPrefix(holder, "user:")
				add("repository_collaborator", `"repository":%q,"username":%q,"permission":%q`, name, login, level)
			}
		}
	}
	return `{"format_version":"1.0","values":{"root_module":{"resources":[` + strings.Join(resources, ",") + `]}}}`
}
