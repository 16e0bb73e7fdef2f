package forecast_test

import (
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

func TestWhichActorsAreTheSame(t *testing.T) {
	respelt := func(kind terraform.ActorKind) func(*Plan) {
		return func(p *Plan) {
			Add(p, "r", Update(Ruleset(Always(kind, Named("sam"))), Ruleset(Always(kind, Named("SAM")))))
		}
	}
	fromNodeToTeam := func(nodeID string) func(*Plan) {
		return func(p *Plan) {
			p.SetNodeID(p.Holder("team:docs").Key(), "T_1")
			before := Ruleset(Always(terraform.NodeActor, Named(nodeID)))
			Add(p, "r", Update(before, Ruleset(Always(terraform.TeamActor, Named("docs")))))
		}
	}
	Check(t, outline, []Scenario{
		{Name: "a login in another letter case", Arrange: respelt(terraform.UserActor)},
		{Name: "but not a node id", Arrange: respelt(terraform.NodeActor), Want: []string{"bypass node SAM always"}},
		{Name: "a team and its node id", Arrange: fromNodeToTeam("T_1")},
		{Name: "but not another's", Arrange: fromNodeToTeam("T_2"), Want: []string{"bypass team docs always"}},
		{
			Name: "a repository role that the plan creates",
			Arrange: func(p *Plan) {
				role := NewRole("breaker", rbac.Write)
				role.Kind = rbac.Repository
				Add(p, "role", Create(role))
				Add(p, "r", Create(Ruleset(Always(terraform.RepositoryRoleActor, Planned("role")))))
			},
			Want: []string{"create to write", "bypass repository_role breaker always"},
		},
	})
}

func TestOnlyTeamsHaveStandingBypasses(t *testing.T) {
	ruleset := Ruleset(Always(terraform.TeamActor, Named("docs")), Always(terraform.UserActor, Named("security")))
	for _, change := range []terraform.Change[terraform.Protection]{Keep(ruleset), Update(ruleset, ruleset)} {
		p := Acme()
		Add(p, "r", change)
		var actors []string
		for _, bypass := range p.Forecast().StandingBypasses {
			account, _ := bypass.Account()
			actors = append(actors, string(account.Kind)+" "+account.Name)
		}
		orgtest.Want(t, actors, "team docs")
	}
}
