package forecast_test

import (
	"testing"

	"terraform-provider-ghroles/internal/cli/input"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/rbac"
)

func TestWhereTheBasePermissionComesFrom(t *testing.T) {
	admin := input.Settings{Base: rbac.Admin}
	inviting := func(seen rbac.BaseRole, who input.Membership, settings ...input.Change[input.Settings]) func(*Plan) {
		return func(p *Plan) {
			p.SetBase(seen)
			p.Changes.Settings = settings
			Add(p, "m", Create(who))
		}
	}
	baseAndGaps := func(p *Plan) []string {
		f := p.Forecast()
		lines := []string{"base=" + string(f.Before.Base())}
		for _, skipped := range f.NotReviewed {
			lines = append(lines, "skipped "+skipped.Address)
		}
		return lines
	}
	Check(t, baseAndGaps, []Scenario{
		{
			Name:    "GitHub goes first",
			Arrange: inviting(rbac.Read, User("newt"), Keep(admin)),
			Want:    []string{"base=read"},
		},
		{Name: "then the plan", Arrange: inviting("", User("newt"), Keep(admin)), Want: []string{"base=admin"}},
		{
			Name:    "or else an invitation is not reviewed",
			Arrange: inviting("", User("newt")),
			Want:    []string{"base=", "skipped m"},
		},
		{
			Name:    "unless it is an owner's, who gets everything",
			Arrange: inviting("", Owner("newt")),
			Want:    []string{"base="},
		},
	})
}
