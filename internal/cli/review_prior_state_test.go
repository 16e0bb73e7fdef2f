package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// These tests are about plans whose prior state knows more than GitHub's lists show, or is out of date.

func TestAnUpdateInvitesSomebodyWhoWasRemovedSinceTheRefresh(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.AddUser("newt")
	plan := planOf(changeOf("membership.a", "update", `"before":{"username":"newt","role":"admin"},`+
		`"after":{"username":"newt","role":"admin","downgrade_on_destroy":true}`))
	run(t, g, plan, "review", "-", "--fail-on=high").want(2, "invited")
	g.Org.Invite("newt")
	run(t, g, plan, "review", "-", "--fail-on=low").want(0)
	g.Inject(fakegithub.Fault{Match: "/invitations", Status: 403, Times: fakegithub.Always})
	run(t, g, plan, "review", "-", "--fail-on=high").want(2, "invited")
}

func TestAnEditOfATeamsDescriptionSendsItsParentAgain(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.Grant("all_repo_admin", "team:platform")
	planFor := func(slug string) string {
		team := fmt.Sprintf(`"id":"%d","slug":%q,"parent_team_id":"platform"`, g.Org.HolderID("team:"+slug), slug)
		return planOf(changeOf("team.a", "update", `"before":{`+team+`},"after":{`+team+`,"description":"x"}`))
	}
	const harmless = "no access grows"
	run(t, g, planFor("sre"), "review", "-", "--fail-on=low").want(0, harmless)
	run(t, g, planFor("docs"), "review", "-", "--fail-on=high").want(2, "comes below")
	run(t, g, planFor("docs"), "review", "-", "--fail-on=low", "--offline").want(0, harmless)
	g.Setenv("GITHUB_TOKEN", "")
	run(t, g, planFor("docs"), "review", "-", "--fail-on=low").want(0, harmless)
}

func TestAJoinFindsACustomRoleThatTheTeamsListHides(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.AddRole(fakegithub.Role{
		Repository: true, Name: "breaker", Base: "write", Permissions: []string{"bypass_branch_protection"},
	})
	for i := range 40 {
		name := fmt.Sprint("r", i)
		g.Org.AddRepository(name, "private")
		g.Org.GrantOnRepository(name, "team:platform", "maintain")
	}
	g.Org.GrantOnRepository("r7", "team:sre", "breaker")
	plan := planOf(
		unchanged("team_repository.a", `"team_id":"sre","repository":"r7","permission":"breaker"`),
		changeOf("team_membership.a", "create", `"after":{"team_id":"sre","username":"dan"}`),
	)
	run(t, g, plan, "review", "-", "--format=text", "--fail-on=high").want(2, "role breaker on r7")
}

func TestAnEditedRepositoryRoleReachesTheHoldersInTheState(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.AddUser("jo")
	role := g.Org.AddRole(fakegithub.Role{Repository: true, Name: "helper", Base: "triage"})
	g.Org.AddRepository("api", "private")
	g.Org.GrantOnRepository("api", "user:jo", "helper")
	g.Org.GrantOnRepository("api", "team:docs", "helper")
	planWith := func(base string) string {
		return planOf(
			changeOf("organization_repository_role.a", "update", fmt.Sprintf(
				`"before":{"id":"%d","name":"helper","base_role":"triage"},"after":{"id":"%[1]d","name":"helper","base_role":%q}`,
				role,
				base,
			)),
			unchanged("repository_collaborator.a", `"username":"jo","repository":"api","permission":"helper"`),
			unchanged("team_repository.a", `"team_id":"docs","repository":"api","permission":"helper"`),
		)
	}
	run(t, g, planWith("write"), "review", "-", "--format=text", "--fail-on=medium").want(2, "dan, jo", "outside")
	run(t, g, planWith("read"), "review", "-", "--format=text", "--fail-on=high", "--max-losses=1").
		want(2, "dan", "jo", "lose access")
}

func TestAPendingInvitationToARepositoryCounts(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.AddUser("jo")
	g.Org.AddRepository("api", "private")
	const jo = `{"username":"jo","permission":"admin"}`
	addReader := planOf(
		changeOf("repository_collaborators.a", "update", `"before":{"repository":"api","user":[`+jo+`]},`+
			`"after":{"repository":"api","user":[`+jo+`,{"username":"sam","permission":"pull"}]}`),
	)
	const values = `{"repository":"api","username":"jo","permission":"admin"}`
	adopt := planOf(
		changeOf("repository_collaborator.a", "no-op", `"before":`+values+`,"after":`+values+`,"importing":{}`),
	)
	review := func(plan string) outcome { return run(t, g, plan, "review", "-", "--format=text", "--fail-on=high") }

	review(addReader).want(2, "jo gets admin on api")
	g.Org.InviteToRepository("api", "jo", "admin")
	review(addReader).want(0, "sam gets read on api")
	review(adopt).want(2, "takes over 1 resource, up to admin on api")
	g.Inject(fakegithub.Fault{Match: "/invitations", Status: 403, Times: fakegithub.Always})
	review(adopt).want(2, "takes over 1 resource, up to admin on api")
}

func TestARemovalFromAnArchivedRepositoryIsNotTakenOnTrust(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.AddRepository("api", "private")
	g.Org.GrantOnRepository("api", "team:docs", "admin")
	g.Org.ArchiveRepository("api")
	plan := planOf(
		changeOf("team_repository.a", "delete", `"before":{"team_id":"docs","repository":"api","permission":"admin"}`),
	)
	run(t, g, plan, "review", "-").want(0, "worst case", "is archived")
}

func TestAPendingMemberWhoJoinsATeamIsNotInvitedAgain(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.AddUser("newt")
	g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "write" })
	plan := planOf(
		unchanged("membership.a", `"username":"newt","role":"member"`),
		changeOf("team_membership.a", "create", `"after":{"team_id":"docs","username":"newt"}`),
	)
	run(t, g, plan, "review", "-", "--fail-on=medium").want(2, "write on every repository")
	g.Org.Invite("newt")
	run(t, g, plan, "review", "-", "--fail-on=low").want(0)
}

func TestJoiningATeamThatCanBypassAnUnchangedProtection(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	ruleset := func(label string) string {
		return unchanged(
			"repository_ruleset."+label,
			fmt.Sprintf(`"name":"main","repository":%q,"enforcement":"active",`+
				`"bypass_actors":[{"actor_id":%d,"actor_type":"Team","bypass_mode":"always"}]`,
				label, g.Org.HolderID("team:platform")),
		)
	}
	join := func(team, login string) outcome {
		change := changeOf(
			"team_membership.a",
			"create",
			fmt.Sprintf(`"after":{"team_id":%q,"username":%q}`, team, login),
		)
		return run(
			t,
			g,
			planOf(ruleset("api"), ruleset("web"), change),
			"review",
			"-",
			"--format=text",
			"--fail-on=low",
		)
	}
	join("sre", "sam").want(2, "[HIGH] sam joins team sre, which gives a way past main of api and 1 more protection.")
	join("sre", "kim").want(0)
	join("sre", "olga").want(0)
	join("docs", "sam").want(0)
}

func TestAJoinIsUnknownToCredentialsThatSeeNoRepository(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	join := planCreating("team_membership", `"after":{"team_id":"sre","username":"dan"}`)
	run(t, g, join, "review", "-", "--fail-on=low").want(0)
	g.Org.Configure(func(o *fakegithub.Options) { o.HidesRepositoryCount = true })
	run(t, g, join, "review", "-", "--fail-on=high").want(2, "may give admin on any repository", "Administration")
}

func TestAnInviteeGainsFromTheBasePermission(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.AddUser("Newt")
	g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "read" })
	g.Org.Invite("Newt")
	plan := planOf(changeOf("organization_settings.a", "update",
		`"before":{"default_repository_permission":"read"},"after":{"default_repository_permission":"admin"}`))
	run(t, g, plan, "review", "-", "--format=text").want(0, "That reaches Newt", "accepted an invitation: Newt")
}

func TestCancellingAnInvitationBesideAGain(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.AddUser("newt")
	g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "read" })
	g.Org.Invite("newt")
	plan := planOf(
		changeOf("membership.a", "delete", `"before":{"username":"newt","role":"member"}`),
		changeOf("organization_settings.a", "update",
			`"before":{"default_repository_permission":"read"},"after":{"default_repository_permission":"write"}`),
	)
	run(t, g, plan, "review", "-", "--fail-on=high").want(0, "write on every repository")
}

func TestAnInviteeGainsFromAWiderRepositoryRole(t *testing.T) {
	w := start(t).WithOfficial()
	w.AddUser("newt")
	w.Org.AddRepository("api", "private")
	withBase := func(base string) {
		w.Config(
			Resource("repository_role", "a", `name = "Release"`, fmt.Sprintf("base_role = %q", base),
				`permissions = ["manage_webhooks"]`),
			Official("team_repository", "a", `team_id = "docs"`, `repository = "api"`,
				"permission = ghroles_repository_role.a.name"),
		)
	}
	withBase("read")
	w.Apply().OK()
	w.Org.InviteToTeam("docs", "newt")
	withBase("write")
	run(t, w.GitHub, w.ShowPlan(), "review", "-", "--format=text").want(0, "dan, newt get")
}

func TestASensitiveSourceOfAForkIsHidden(t *testing.T) {
	t.Parallel()
	plan := planOf(
		changeOf("repository.a", "create", `"after_sensitive":{"source_repo":true},`+
			`"after":{"name":"wiki","fork":"true","source_owner":"acme","source_repo":"merger"}`),
		changeOf("team_repository.a", "create", `"after":{"team_id":"docs","repository":"wiki"}`),
	)
	for _, format := range []string{"text", "json"} {
		review := run(t, NewGitHub(t), plan, "review", "-", "--format", format).want(0, "(sensitive value)")
		if strings.Contains(review, "merger") {
			t.Errorf("the review names the source:\n%s", review)
		}
	}
}

func TestAnInvitationWhileTheBasePermissionIsHidden(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.AddUser("newt")
	g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "" })
	settings := unchanged("organization_settings.a", `"default_repository_permission":"admin"`)
	for _, invitation := range []string{
		changeOf("membership.a", "create", `"after":{"username":"newt","role":"member"}`),
		changeOf("team_membership.a", "create", `"after":{"team_id":"docs","username":"newt"}`),
	} {
		review := func(plan string) outcome { return run(t, g, plan, "review", "-", "--format=text", "--fail-on=high") }
		review(planOf(invitation, settings)).want(2, "may give admin on every repository")
		review(planOf(invitation)).want(2, "may give admin on every repository", "cannot see the base permission")
	}
	// The state's value may be stale, so it does not cancel what a member gains.
	g.Org.AddRepository("api", "private")
	g.Org.GrantOnRepository("api", "team:docs", "admin")
	join := changeOf("team_membership.a", "create", `"after":{"team_id":"docs","username":"sam"}`)
	run(t, g, planOf(join, settings), "review", "-", "--format=text", "--fail-on=high").want(2, "sam gets admin on api")
}

func TestAnInviteeToARepositoryGainsFromAWiderRole(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.AddUser("jo")
	g.Org.AddRepository("api", "private")
	id := g.Org.AddRole(fakegithub.Role{Name: "rel", Base: "read", Repository: true})
	g.Org.InviteToRepository("api", "jo", "read")
	role := func(base string) string {
		return fmt.Sprintf(`{"id":"%d","role_id":%[1]d,"name":"rel","base_role":%q,"permissions":[]}`, id, base)
	}
	plan := planOf(
		changeOf("organization_repository_role.a", "update", `"before":`+role("read")+`,"after":`+role("write")),
		unchanged("repository_collaborator.a", `"repository":"api","username":"jo","permission":"rel"`),
	)
	run(
		t,
		g,
		plan,
		"review",
		"-",
		"--format=text",
		"--fail-on=medium",
	).want(2, "Role rel now gives write", "That reaches jo")
}

func TestANewLabelDoesNotHideThatAGrantIsRestored(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	g.Org.AddRepository("api", "private")
	const values = `{"team_id":"docs","repository":"api","permission":"admin"}`
	first := planCreating("team_repository", `"after":`+values)
	again := strings.TrimSuffix(first, "}") +
		`,"resource_drift":[` + changeOf("team_repository.old", "delete", `"before":`+values) + "]}"
	WantNoText(t, run(t, g, first, "review", "-", "--fail-on=high").want(2), "restores")
	run(t, g, again, "review", "-", "--fail-on=high").want(2, `["base:admin", "restores"]`)
}
