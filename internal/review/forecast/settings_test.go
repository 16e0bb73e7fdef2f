package forecast_test

import (
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

func TestWhereTheBasePermissionComesFrom(t *testing.T) {
	admin := terraform.Settings{Base: rbac.Admin}
	inviting := func(seen rbac.BaseRole, who terraform.Membership, settings ...terraform.Change[terraform.Settings]) func(*Plan) {
		return func(p *Plan) {
			p.SetBase(seen)
			for _, change := range settings {
				Add(p, "s", change)
			}
			Add(p, "m", Create(who))
		}
	}
	baseAndGaps := func(p *Plan) []string {
		f := p.Forecast()
		lines := []string{"base=" + string(f.Before.Base())}
		for _, e := range f.Made {
			if !e.Access.Empty() {
				lines = append(lines, e.Holder.Name+" gets "+string(e.Access.Base))
			}
		}
		for _, skipped := range f.NotReviewed {
			lines = append(lines, "skipped "+skipped.Address)
		}
		return lines
	}
	write := terraform.Settings{Base: rbac.Write}
	newt := User("newt")
	Check(t, baseAndGaps, []Scenario{
		{Name: "GitHub goes first", Arrange: inviting(rbac.Read, newt, Keep(admin)), Want: []string{"base=read"}},
		{
			Name:    "without it an invitation is not reviewed",
			Arrange: inviting("", newt),
			Want:    []string{"base=", "skipped m"},
		},
		{
			Name:    "unless it is an owner's, who gets everything",
			Arrange: inviting("", Owner("newt")),
			Want:    []string{"base="},
		},
		{
			Name:    "a value that the plan keeps counts only for the invitee",
			Arrange: inviting("", newt, Keep(admin)),
			Want:    []string{"base=", "newt gets admin", "skipped m"},
		},
		{
			Name:    "also if the resource changes otherwise",
			Arrange: inviting("", newt, Update(admin, admin)),
			Want:    []string{"base=", "newt gets admin", "skipped m"},
		},
		{
			Name:    "a change starts from the plan's value, and is not reviewed",
			Arrange: inviting("", Owner("newt"), Update(admin, write)),
			Want:    []string{"base=admin", "skipped s"},
		},
		{
			Name:    "or from the state's, if the refresh could not see it either",
			Arrange: inviting("", Owner("newt"), Drifted(admin, Update(terraform.Settings{}, write))),
			Want:    []string{"base=admin", "skipped s"},
		},
	})
}
