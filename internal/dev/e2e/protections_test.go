//go:build e2e

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/official"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// TestWorkflowsForAConfigurationThatExists follows the CI guide for a team whose configuration has what GitHub hides
// from a reader: a repository's merge settings, a bypass actor, and a ruleset of the organization.
func TestWorkflowsForAConfigurationThatExists(t *testing.T) {
	s := begin(t)
	s.publish()
	s.w.Org.DeleteRole("Auditor")
	s.w.Org.DeleteRole("Labeller")
	s.w.Org.AddTeam("squad-1", "kim")
	installOfficial(t, s.w)
	s.w.File(
		"roles/providers.tf",
		official.RequiredProviders+s.backend("roles")+"provider \"github\" {\nowner = \"acme\"\n}\n",
	)
	s.w.File("roles/main.tf", strings.Join([]string{
		Official("repository", "service", `name = "svc-1"`, `visibility = "private"`, "delete_branch_on_merge = true"),
		Official("team_repository", "squad", "repository = github_repository.service.name", `team_id = "squad-1"`,
			`permission = "admin"`),
		Official("team_membership", "kim", `team_id = "squad-1"`, `username = "kim"`),
	}, "\n"))
	s.writeRulesets("docs")

	WantText(t, s.follow("clone", 2, 3, 4), "Left your configuration in . as it is")
	s.git("terraform init; terraform apply -auto-approve")
	s.pushAndSetUp()

	s.check(0)
	s.wantComments(allClear)
	s.w.TakeRequests()
	s.apply(s.merge(), 0)
	s.w.WantWrites()
	s.drift(0)

	s.findABypassActorAddedByHand()
	s.removeTheLastBypassActor()
	s.passAJoinerByAStandingRule()
	s.stopAtARestorationAndGoOn()
	s.nameNoPrivateRepositoryInPublic()
}

// writeRulesets configures both kinds of ruleset. The teams may bypass that of the repository.
func (s story) writeRulesets(teams ...string) {
	const shared = "name = \"locked\"\ntarget = \"branch\"\nenforcement = \"active\"\nrules { deletion = true }"
	const everything = "{\ninclude = [\"~ALL\"]\nexclude = []\n}"
	var actors string
	for _, team := range teams {
		const actor = "bypass_actors {\nactor_id = %d\nactor_type = \"Team\"\nbypass_mode = \"always\"\n}\n"
		actors += fmt.Sprintf(actor, s.w.Org.HolderID("team:"+team))
	}
	s.w.File("roles/rulesets.tf",
		Official("repository_ruleset", "service", shared, actors, "repository = github_repository.service.name",
			"conditions {", "ref_name "+everything, "}")+
			Official("organization_ruleset", "all", shared,
				"conditions {", "ref_name "+everything, "repository_name "+everything, "}"))
}

// wantBypassActors checks how many actors the ruleset of a repository, or for "" of the organization, has on GitHub.
func (s story) wantBypassActors(repository string, want int) {
	s.t.Helper()
	if actors := s.w.Org.Rulesets(repository)[0].BypassActors; len(actors) != want {
		s.t.Fatalf("the ruleset of %q has the bypass actors %v", repository, actors)
	}
}

func (s story) findABypassActorAddedByHand() {
	for repository, configured := range map[string]int{"svc-1": 1, "": 0} {
		actor := fakegithub.BypassActor{ID: s.w.Org.HolderID("team:sre"), Type: "Team", Mode: "always"}
		s.w.Org.AddBypassActor(repository, "locked", actor)
		WantText(s.t, s.drift(2), "The plan has changes")
		s.apply(s.merge(), 0)
		s.wantBypassActors(repository, configured)
	}
}

func (s story) removeTheLastBypassActor() {
	s.writeRulesets()
	s.commitAll()
	s.check(0)
	s.wantComments("`docs`")
	s.apply(s.merge(), 0)
	s.wantBypassActors("svc-1", 0)
}

func (s story) wantInSquad(login string, want bool) {
	s.t.Helper()
	if members := s.w.Org.TeamAccess()["squad-1"].Members; (members[login] != "") != want {
		s.t.Fatalf("the squad has %v", members)
	}
}

func (s story) passAJoinerByAStandingRule() {
	s.appendTo("main.tf", Official("team_membership", "sam", `team_id = "squad-1"`, `username = "sam"`))
	s.commitAll()
	s.check(2)
	// The exported examples are the lines after the first empty comment.
	s.git(`rules=.ghroles-accepted/standing-rules.hcl; sed -i.old '1,/^#$/d; s/^# \{0,1\}//' $rules; rm $rules.old`)
	s.commitAll()
	s.check(0)
	s.wantComments("Squads run their own services")
	s.apply(s.merge(), 0)
	s.wantInSquad("sam", true)

	// The daily job shows a routine change by hand, and passes it too.
	s.w.Org.AddToTeam("squad-1", "dan", "member")
	WantText(s.t, s.drift(0), "`dan`", "Squads run their own services")
}

// A pull request's plan has no refresh, so only the apply sees that it would bring back what was taken away by hand.
func (s story) stopAtARestorationAndGoOn() {
	s.w.Org.RemoveFromTeam("squad-1", "sam")
	s.check(0)
	summary := s.apply(s.merge(), 2)
	WantText(s.t, summary, "`sam`", "taken away by hand", "To go on")
	s.wantInSquad("sam", false)

	s.accept(summary)
	s.check(0)
	s.apply(s.merge(), 0)
	s.wantInSquad("sam", true)
}

func (s story) nameNoPrivateRepositoryInPublic() {
	s.w.Org.AddRepository("merger", "private")
	s.w.Org.GrantOnRepository("merger", "team:squad-1", "admin")
	s.w.Org.AddToTeam("squad-1", "ana", "member")
	s.appendTo("main.tf", Official("team_membership", "lee", `team_id = "squad-1"`, `username = "lee"`))
	s.commitAll()
	s.check(2)
	s.wantComments("`merger`")
	WantText(s.t, s.drift(2), "`merger`")

	s.isPublic = true
	s.check(2)
	WantNoText(s.t, s.wantComments("`lee`")[0].Body+s.apply(s.merge(), 2)+s.drift(2), "merger")
}
