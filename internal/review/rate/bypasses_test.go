package rate_test

import (
	"fmt"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// outlineBypasses gives the team platform a bypass that the plan leaves as it is.
// A question mark after a finding's people says that there may be others.
func outlineBypasses(p *Plan) (lines []string) {
	Add(p, "ruleset", Keep(Ruleset(Always(terraform.TeamActor, Named("platform")))))
	f := p.Forecast()
	for _, finding := range rate.Findings(f, compare.Of(f)) {
		if finding.Kind != rate.Protection {
			continue
		}
		line := fmt.Sprint(finding.Event, " ", finding.Holder.Name, " ", namesOf(finding.People))
		if !finding.PeopleAreKnown {
			line += " ?"
		}
		if finding.Bypass.Others != 0 {
			line += fmt.Sprintf(" and %d more", finding.Bypass.Others)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestComingIntoATeamThatCanBypass(t *testing.T) {
	join := func(team terraform.Ref, login string) func(*Plan) {
		return func(p *Plan) { Add(p, "m", Create(Member(team, login))) }
	}
	Check(t, outlineBypasses, []Scenario{
		{Name: "a join below it", Arrange: join(Named("sre"), "sam"), Want: []string{"joins sam [sam]"}},
		{Name: "an invitation", Arrange: join(Named("platform"), "newt"), Want: []string{"invited newt [newt]"}},
		{Name: "an unknown team may be it", Arrange: join(Unknown(), "sam"), Want: []string{"joins sam [sam] ?"}},
		{Name: "somebody who is below it already", Arrange: join(Named("platform"), "lee")},
		{Name: "an owner", Arrange: join(Named("platform"), "olga")},
		{Name: "another team", Arrange: join(Named("docs"), "sam")},
		{
			Name:    "a maintainer can hand it out",
			Arrange: func(p *Plan) { Add(p, "m", Update(Member(Named("sre"), "lee"), Member(Named("sre"), "lee*"))) },
			Want:    []string{"becomes_maintainer lee []"},
		},
		{
			Name:    "a team that moves below it",
			Arrange: func(p *Plan) { Add(p, "t", Update(p.Team("docs", ""), p.Team("docs", "sre"))) },
			Want:    []string{"team_moves docs [dan]"},
		},
		{
			Name: "a directory decides its members",
			Arrange: func(p *Plan) {
				Add(p, "g", Create(terraform.GroupMapping{Team: Named("sre")}))
			},
			Want: []string{"mapped sre [] ?"},
		},
		{
			Name: "one finding counts the team's other protections, each once",
			Arrange: func(p *Plan) {
				always := Always(terraform.TeamActor, Named("platform"))
				byPullRequest := always
				byPullRequest.Mode = "pull_request"
				Add(p, "other", Keep(Ruleset(always, byPullRequest)))
				join(Named("sre"), "sam")(p)
			},
			Want: []string{"joins sam [sam] and 1 more"},
		},
	})
}
