package rate_test

import (
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
)

func TestARenameMustNotLessenWhatNeedsApproval(t *testing.T) {
	const loosens = "high protection weakened [] ? coverage:rule"
	withRules := func(p *Plan) []string {
		p.Accept(`escalate "Payments" { repositories = ["pay*"] }`)
		p.Accept("accept \"Services\" {\naccess = [\"base:admin\"]\nrepositories = [\"svc*\"]\n}")
		p.Accept("accept \"Once\" {\naccess = [\"base:admin\"]\nrepositories = [\"web\"]\nuntil = \"2027-01-09\"\n}")
		p.Accept("escalate \"Elsewhere\" {\nrepositories = [\"api\"]\norganization = \"labs\"\n}")
		p.Accept(`escalate "Security" { teams = ["sec*"] }`)
		p.Accept("accept \"Squads\" {\naccess = [\"base:admin\"]\nteams = [\"squad*\"]\n}")
		lines := outline(p)
		if p.Accept(printed(p)); len(failing(p)) > 0 {
			t.Errorf("the printed block does not accept %q", lines)
		}
		return lines
	}
	CheckStories(t, withRules, []Story{
		{"out of an escalation", "repository pay1>core", loosens},
		{"into a standing rule", "repository core>svc1", loosens},
		{"within an escalation", "repository pay1>pay2", ""},
		{"within a standing rule", "repository svc1>svc2", ""},
		{"a team, out of an escalation", "team security>guards", loosens},
		{"a team, within one", "team security>secops", ""},
		{"a team, into a standing rule", "team docs>squad1", ""},
		{"the other way", "repository svc1>pay1", ""},
		{"into a dated block, and out of another organization's", "repository api>web", ""},
	})
}
