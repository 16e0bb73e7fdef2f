package forecast_test

import (
	"fmt"
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

func addLabeller(p *Plan) rbac.Role {
	return p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "labeller", Base: rbac.Read})
}

func TestResourcesThatMeetOnARepository(t *testing.T) {
	outlineOf := func(p *Plan) []string { return outlineRepositories(p.Forecast()) }
	Check(t, outlineOf, []Scenario{
		{
			Name: "a single grant outlasts a list that omits it",
			Arrange: func(p *Plan) {
				p.AddRepository("api")
				Add(p, "g", Create(On("api", "user:sam=admin")))
				Add(p, "l", Create(OnlyOn("api")))
			},
			Want: []string{"changed sam on api >admin"},
		},
		{
			Name: "two writes of different roles conflict",
			Arrange: func(p *Plan) {
				p.AddRepository("api")
				Add(p, "a", Create(On("api", "user:sam=pull")))
				Add(p, "b", Create(On("api", "user:sam=admin")))
			},
			Want: []string{"conflict sam on api >read", "changed sam on api >admin"},
		},
		{
			Name: "two writes of one role do not",
			Arrange: func(p *Plan) {
				p.AddRepository("api")
				Add(p, "a", Create(On("api", "user:sam=admin")))
				Add(p, "b", Create(On("api", "user:sam=admin")))
			},
			Want: []string{"changed sam on api >admin"},
		},
		{
			Name: "an unknown team to ignore may be any team, and is no user",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "write", "team:docs", "user:sam")
				list := OnlyOn("api")
				list.IgnoredTeams = []terraform.Ref{Unknown()}
				Add(p, "l", Create(list))
			},
			Want: []string{"changed sam on api write>"},
		},
		{
			Name: "an unknown permission spares only its own holder",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "write", "user:kim", "user:sam")
				Add(p, "l", Update(OnlyOn("api", "user:kim=push", "user:sam=push"), OnlyOn("api", "user:sam=?")))
			},
			Want: []string{"doubted sam on api > permission", "changed kim on api write>", "skipped l"},
		},
		{
			Name: "a grant that moves to an unknown repository may stay where it is",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "write", "user:sam")
				Add(p, "g", Replace(On("api", "user:sam=push"), On("?", "user:sam=push")))
			},
			Want: []string{"doubted sam on (known after apply) >write repository", "skipped g"},
		},
		{
			Name: "a team that nothing has may give anything",
			Arrange: func(p *Plan) {
				p.AddRepository("api")
				Add(p, "g", Create(On("api", "team:ghost=pull")))
			},
			Want: []string{"changed ghost on api >read", "skipped g"},
		},
		{
			Name:    "a repository that the credentials do not see",
			Arrange: func(p *Plan) { Add(p, "g", Create(On("vault", "user:sam=pull"))) },
			Want:    []string{"changed sam on vault >read", "skipped g"},
		},
		{
			Name: "one custom role in place of another",
			Arrange: func(p *Plan) {
				addLabeller(p)
				p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "releaser", Base: rbac.Write})
				p.GrantOn("api", "labeller", "user:sam")
				Add(p, "g", Update(On("api", "user:sam=labeller"), On("api", "user:sam=releaser")))
			},
			Want: []string{"changed sam on api labeller>releaser"},
		},
	})
}

func TestNothingCoversACustomRoleThatCannotBeRead(t *testing.T) {
	admin := rbac.Builtin().BaseAccess(rbac.Admin)
	var unread org.Source
	unread.Kind = rbac.FromRepositoryRole
	unread.Name = "releaser"
	unread.Access = rbac.Builtin().BaseAccess(rbac.Read)
	if forecast.AccessOf(unread).Beyond(admin).Empty() {
		t.Error("admin covers a role that nobody has read")
	}
	read := unread
	read.Role.ID = 1
	if !forecast.AccessOf(read).Beyond(admin).Empty() {
		t.Error("admin does not cover a role that only reads")
	}
}

// assumedGrants returns the grants on repositories that a forecast starts from, and the teams' lists that it asks for.
func assumedGrants(p *Plan) (lines []string) {
	f := p.Forecast()
	for _, repository := range f.Before.Repositories() {
		for _, g := range f.Before.RepositoryGrants(repository.ID) {
			if _, wasRead := p.RepositoryGrant(repository.ID, g.Key()); !wasRead {
				lines = append(lines, fmt.Sprint(g.Name, " has ", g.Role, " on ", repository.Name))
			}
		}
		if slices.Contains(f.Needs.Optional, org.GrantsOn(repository.Name, org.Team)) {
			lines = append(lines, "asks for the teams of "+repository.Name)
		}
	}
	for _, skipped := range f.NotReviewed {
		lines = append(lines, "skipped "+skipped.Address)
	}
	return lines
}

func TestWhenTheStatesWordIsTakenForAGrant(t *testing.T) {
	widensLabeller := func(p *Plan) {
		role := addLabeller(p)
		Add(p, "role", Update(terraform.Role{Role: role}, WithBase(role, rbac.Write)))
	}
	invitesJo := func(p *Plan, expired bool) {
		invitation := org.RepositoryInvitation{Login: "jo", Role: "read", Expired: expired}
		p.SetInvitationsOn(p.AddRepository("api").ID, []org.RepositoryInvitation{invitation})
		Add(p, "g", Keep(On("api", "user:jo=labeller")))
	}
	listsForSRE := func(p *Plan, role string) {
		sre := p.Holder("team:sre")
		web := orgtest.Repositories("web")[0]
		p.PutRepository(web)
		p.SetRepositoriesOf(sre.ID, []org.RepositoryGrant{{Account: sre, RepositoryID: web.ID, Role: role}})
		p.Mark(org.RepositoriesOf(sre.ID), org.Known)
	}
	Check(t, assumedGrants, []Scenario{
		{
			Name:    "not for one that nothing concerns",
			Arrange: func(p *Plan) { Add(p, "g", Keep(On("web", "team:docs=admin"))) },
		},
		{
			Name: "for a holder of a role that widens",
			Arrange: func(p *Plan) {
				widensLabeller(p)
				Add(p, "g", Keep(On("web", "team:docs=labeller")))
			},
			Want: []string{"docs has labeller on web"},
		},
		{
			Name: "not against the repository's own list",
			Arrange: func(p *Plan) {
				widensLabeller(p)
				p.AddRepository("api")
				Add(p, "g", Keep(On("api", "team:docs=labeller")))
			},
		},
		{
			Name: "for somebody who is invited with a role that widens",
			Arrange: func(p *Plan) {
				widensLabeller(p)
				invitesJo(p, false)
			},
			Want: []string{"jo has labeller on api"},
		},
		{
			Name: "not once that invitation has expired",
			Arrange: func(p *Plan) {
				widensLabeller(p)
				invitesJo(p, true)
			},
		},
		{
			Name: "hidden invitations are not taken for none",
			Arrange: func(p *Plan) {
				widensLabeller(p)
				p.AddRepository("api")
				p.Mark(org.InvitationsOn("api"), org.Hidden)
				Add(p, "g", Keep(On("api", "user:jo=labeller")))
			},
			Want: []string{"skipped g"},
		},
		{
			Name: "for a team whose repositories are withheld",
			Arrange: func(p *Plan) {
				p.Mark(org.RepositoriesOf(p.Holder("team:docs").ID), org.Hidden)
				Add(p, "g", Keep(On("web", "team:docs=admin")))
			},
			Want: []string{"docs has admin on web"},
		},
		{
			Name: "for a repository that a team's list lacks, if repositories cannot be counted",
			Arrange: func(p *Plan) {
				listsForSRE(p, "read")
				Add(p, "g", Keep(On("vault", "team:platform=admin")))
			},
			Want: []string{"platform has admin on vault"},
		},
		{
			Name: "a level in a child's list can mask the parent's custom role",
			Arrange: func(p *Plan) {
				addLabeller(p)
				listsForSRE(p, "admin")
				Add(p, "g", Keep(On("web", "team:platform=labeller")))
			},
			Want: []string{"asks for the teams of web"},
		},
		{
			Name: "a list that names the role masks nothing",
			Arrange: func(p *Plan) {
				addLabeller(p)
				listsForSRE(p, "labeller")
				Add(p, "g", Keep(On("web", "team:platform=labeller")))
			},
		},
	})
}
