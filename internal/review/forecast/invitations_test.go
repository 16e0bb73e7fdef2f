package forecast_test

import (
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
)

func TestPendingInvitations(t *testing.T) {
	lookUpNewt := func(p *Plan) { p.Mark(org.Lookup(org.Account{Kind: org.User, Name: "newt"}), org.Known) }
	Check(t, outline, []Scenario{
		{
			Name: "an imported invitation as owner is adopted",
			Arrange: func(p *Plan) {
				lookUpNewt(p)
				Add(p, "m", Import(Owner("newt")))
			},
			Want: []string{"adopted becomes_owner newt owner", "counts newt owner"},
		},
		{
			Name: "so is one that was raised by hand",
			Arrange: func(p *Plan) {
				lookUpNewt(p)
				Add(p, "m", Drifted(User("newt"), Keep(Owner("newt"))))
			},
			Want: []string{"adopted becomes_owner newt owner", "counts newt owner"},
		},
		{
			Name: "an imported invitation to a team is adopted, though invitations are not listed",
			Arrange: func(p *Plan) {
				Add(p, "m", Import(Member(Named("docs"), "newt*")))
			},
			Want: []string{"adopted joins newt docs", "adopted becomes_maintainer newt docs", "counts newt"},
		},
		{
			Name: "invitations in state count, and are no change",
			Arrange: func(p *Plan) {
				p.Mark(org.Members, org.Known)
				Add(p, "m", Keep(Owner("newt")))
				Add(p, "t", Keep(Member(Named("docs"), "nora")))
			},
			Want: []string{"counts newt owner", "counts nora"},
		},
		{
			Name: "one that GitHub no longer lists does not count",
			Arrange: func(p *Plan) {
				p.Mark(org.InvitationsTo(p.Holder("team:docs").ID), org.Known)
				Add(p, "t", Keep(Member(Named("docs"), "newt")))
			},
		},
		{
			Name: "a list of members leaves an invitation by hand alone",
			Arrange: func(p *Plan) {
				p.AddInvitation(p.Holder("team:docs").ID, "Newt")
				p.AddInvitation(p.Holder("team:docs").ID, "")
				Add(p, "m", Update(Members(Named("docs"), "dan"), Members(Named("docs"), "dan", "sam")))
			},
			Want: []string{"joins sam docs", "counts Newt"},
		},
	})
}
