package forecast_test

import (
	"fmt"
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review/forecast"
)

// unread keeps of acme only its roles, the teams docs and security, the member sam and the repository api.
func unread(p *Plan) *org.Organization {
	o := org.New("acme")
	o.PutRole(p.Named("release"))
	o.PutTeam(p.Holder("team:docs"), 0)
	o.AddToOrganization(p.Holder("team:security"))
	o.AddToOrganization(p.Holder("user:sam"))
	o.PutRepository(p.AddRepository("api"))
	return o
}

func TestWhatAForecastAsksFor(t *testing.T) {
	check := func(name string, arrange func(*Plan), want ...string) {
		t.Run(name, func(t *testing.T) {
			p := acme()
			arrange(p)
			live := unread(p)
			needs := forecast.Of(live, p.Target()).Needs
			var lines []string
			for _, part := range live.Unread(slices.Concat(needs.Required, needs.Optional)) {
				isOptional := !slices.Contains(needs.Required, part)
				lines = append(lines, words(part.Topic, part.Kind, part.Name, when(isOptional, "if shown")))
			}
			slices.Sort(lines)
			orgtest.Want(t, lines, want...)
		})
	}
	check("nothing for what stays", func(p *Plan) {
		p.Keep(seat, Seat("sre", "lee"))
		p.Keep(list, allOnAPI)
		p.Keep(exclusive, p.Exclusive("release", "user:kim"))
	})
	check("the holders of a role that changes", func(p *Plan) {
		p.Update(role, release(p, "read"), release(p, "write"))
	}, "holders team", "holders user")
	check("of our list, only the kind that changes and the holder who is new", func(p *Plan) {
		p.Update(
			exclusive,
			p.Exclusive("release", "team:sre", "user:lee"),
			p.Exclusive("release", "team:sre", "user:kim"),
		)
	}, "account user kim", "holders user")
	check("the holder whom their grant names", func(p *Plan) {
		p.Delete(theirGrant, Values{"role_id": p.Named("release").ID, "team_slug": "sre"})
	}, "account team sre", "holders team")
	check("nothing about what the plan creates", func(p *Plan) {
		p.Create(role, newRole("new"))
		p.Create(team, named("new"))
		p.Create(grant, Values{"role": "new", "team": "new"})
	})
	check("a member's teams, and those above the one that they join", func(p *Plan) {
		p.Create(seat, Seat("docs", "sam"))
	}, "teams above a team", "teams of a user")
	check("whether a team and a user exist", func(p *Plan) {
		p.Create(seat, Seat(fmt.Sprint(p.Holder("team:sre").ID), "kim"))
	}, "account team", "account user kim")
	check("whether a leaver stays through the enterprise", func(p *Plan) {
		p.Delete(member, membership("sam", "member"))
	}, "enterprise teams of a user if shown", "owners")
	check("who is invited to a team that gains", func(p *Plan) {
		p.Create(teamOn, On("api", "team:docs", "pull"))
	}, "invitations to a team if shown", "repository grants team api if shown")
	check("also if only a list of holders has named the team", func(p *Plan) {
		p.Create(grant, p.Assignment("release", "team:security"))
	}, "holders team", "invitations to a team if shown")
	check("or to the organization", func(p *Plan) {
		p.Create(settings, base("read"))
	}, "owners", "pending invitations if shown")
	check("both lists of a list that is destroyed", func(p *Plan) {
		p.Delete(list, OnlyOn("api"))
	}, "direct grants on a repository api if shown", "repository grants team api if shown")
	check("whether a new name is taken", func(p *Plan) { rename(p, "api", "gate") }, "repository gate if shown")
	check("nothing about a new repository that gets nothing", func(p *Plan) { p.Create(repository, named("app")) })
	check("whether one that gets something is new", func(p *Plan) {
		p.Create(repository, named("app").With(copyOf("acme", "seed")))
		p.Create(userOn, On("app", "user:sam", "pull"))
	}, "number of repositories if shown", "repository app if shown", "repository seed if shown")
	check("the name behind a repository's id", func(p *Plan) {
		p.Create("github_actions_organization_secret_repository.s", Values{"secret_name": "S", "repository_id": 7})
	}, "collaborators if shown")
}
