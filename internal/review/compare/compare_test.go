package compare_test

import (
	"fmt"
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/terraform"
)

// outline gives a line for each gain with its causes, each revocation without effect, and each trade.
func outline(p *Plan) (lines []string) {
	d := compare.Of(p.Forecast())
	for _, gain := range d.Gains {
		words := []string{gain.Person.Name, "gets", string(gain.Access.Base), "by"}
		if gain.Edit != nil {
			words = append(words, "edit")
		}
		if gain.Grant != nil {
			words = append(words, "grant")
		}
		for _, e := range gain.Effects {
			words = append(words, e.Address)
		}
		lines = append(lines, strings.Join(words, " "))
	}
	for _, kept := range d.Kept {
		line := kept.User.Name + " keeps it through"
		for _, source := range kept.Through {
			line += " " + source.Name
		}
		lines = append(lines, line)
	}
	for _, holder := range append(p.Teams(), p.People()...) {
		for _, level := range []rbac.BaseRole{rbac.Admin, rbac.Write, rbac.Read} {
			access := rbac.Builtin().BaseAccess(level)
			if d.Trades.BeyondAll(holder.Key(), access).Empty() {
				paysForGrant := d.Trades.BeyondGrants(holder.Key(), access).Empty()
				lines = append(
					lines,
					fmt.Sprintf("%s trades %s, for a grant too: %t", holder.Name, level, paysForGrant),
				)
				break
			}
		}
	}
	for _, holder := range d.RepositoryHolders[repositoryRoleID] {
		lines = append(lines, strings.TrimSpace(holder.User.Name+" on "+holder.Repository+" "+holder.Team.Name))
	}
	return lines
}

const repositoryRoleID = 99

func TestGains(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "a grant reaches the teams below, net of what is held",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "user:kim")
				Add(p, "a", Create(p.Grants("all_repo_write", "team:platform")))
			},
			Want: []string{
				"lee gets write by grant",
			},
		},
		{
			Name: "a loss of the team does not hide the gain of a new member",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "a", Replace(p.Grants("all_repo_admin", "team:docs"), p.Grants("all_repo_write", "team:docs")))
				Add(p, "join", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"sam gets write by grant join",
				"docs trades admin, for a grant too: true",
			},
		},
		{
			Name: "every new link of a path is a cause",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "move", Update(p.Team("platform", ""), p.Team("platform", "docs")))
				Add(p, "join", Create(Member(Named("sre"), "sam")))
			},
			Want: []string{
				"kim gets admin by move",
				"lee gets admin by move",
				"sam gets admin by join move",
			},
		},
		{
			Name: "a wider role reaches its holders",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				p.Grant("release", "user:sam")
				Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Write)))
			},
			Want: []string{
				"sam gets write by edit",
			},
		},
		{
			Name: "a narrower role is no cause",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				p.Grant("release", "team:docs")
				Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Read)))
				Add(p, "join", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"sam gets read by join",
			},
		},
		{
			Name: "an invitee gets the base permission by the first invitation",
			Arrange: func(p *Plan) {
				p.SetBase(rbac.Read)
				Add(p, "first", Create(User("newt")))
				Add(p, "second", Create(Member(Named("docs"), "newt")))
			},
			Want: []string{
				"newt gets read by first",
			},
		},
		{
			Name: "ownership comes from its membership",
			Arrange: func(p *Plan) {
				Add(p, "m", Update(User("sam"), Owner("sam")))
			},
			Want: []string{
				"sam gets admin by m",
			},
		},
		{
			Name: "the base permission reaches who has less",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:platform", "team:docs", "team:security")
				Add(p, "s", Create(terraform.Settings{Base: rbac.Read}))
			},
			Want: []string{
				"sam gets read by s",
			},
		},
		{
			Name: "offline nobody is compared",
			Arrange: func(p *Plan) {
				p.Offline = true
				Add(p, "m", Update(User("sam"), Owner("sam")))
			},
		},
	})
}

func TestTradesAndWhatIsKept(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "a revocation takes nothing from who has more",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:platform")
				p.Grant("all_repo_admin", "team:sre")
				p.Grant("all_repo_read", "user:lee")
				Add(p, "a", Delete(p.Grants("all_repo_write", "team:platform")))
			},
			Want: []string{
				"lee keeps it through all_repo_admin",
				"platform trades write, for a grant too: true",
			},
		},
		{
			Name: "access can be kept in parts",
			Arrange: func(p *Plan) {
				both := rbac.Role{Name: "both", Base: rbac.Read, Permissions: []string{"read_audit_logs"}}
				p.AddRole(both)
				p.AddRole(rbac.Role{Name: "audit", Permissions: both.Permissions})
				p.AddRole(rbac.Role{Name: "other", Permissions: []string{"view_org_api_insights"}})
				for _, role := range []string{"both", "audit", "other", "all_repo_read"} {
					p.Grant(role, "user:sam")
				}
				Add(p, "a", Delete(p.Grants("both", "user:sam")))
			},
			Want: []string{
				"sam keeps it through all_repo_read audit",
				"sam trades read, for a grant too: true",
			},
		},
		{
			Name: "a grant made by hand pays for nothing",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "user:olga")
				none := p.Exclusive("all_repo_admin")
				Add(p, "e", Drifted(none, Update(p.Exclusive("all_repo_admin", "user:olga"), none)))
			},
			Want: []string{
				"olga keeps it through acme",
			},
		},
		{
			Name: "nor does what was added to a role by hand",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Admin})
				p.Grant("release", "user:sam")
				Add(p, "r", Drifted(WithBase(role, rbac.Read), Delete(WithBase(role, rbac.Admin))))
				Add(p, "a", Delete(p.Grants("release", "user:sam")))
			},
			Want: []string{
				"sam trades read, for a grant too: true",
			},
		},
		{
			Name: "a recorded place in a team pays for another place only",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:platform")
				Add(p, "m", Delete(Member(Named("sre"), "lee")))
			},
			Want: []string{
				"lee trades write, for a grant too: false",
			},
		},
		{
			Name: "a place that no state had pays for nothing",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "m", Create(Members(Named("docs"))))
			},
		},
		{
			Name: "nor does a parent that was set by hand",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:platform")
				top := p.Team("sre", "")
				Add(p, "t", Drifted(top, Update(p.Team("sre", "platform"), top)))
				Add(p, "m", Delete(Member(Named("sre"), "lee")))
			},
		},
		{
			Name: "a recorded parent pays for another",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:platform")
				Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", "docs")))
			},
			Want: []string{
				"sre trades write, for a grant too: false",
			},
		},
		{
			Name: "ownership pays for everything",
			Arrange: func(p *Plan) {
				Add(p, "m", Update(Owner("olga"), User("olga")))
			},
			Want: []string{
				"olga trades admin, for a grant too: true",
			},
		},
		{
			Name: "a replaced role is not revoked",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				p.Grant("release", "team:docs")
				Add(p, "r", Replace(WithBase(role, rbac.Read), NewRole("release", rbac.Read)))
				Add(p, "a", Replace(p.Grants("release", "team:docs"), GrantTo(Planned("r"), Named("docs"))))
			},
			Want: []string{
				"docs trades read, for a grant too: true",
			},
		},
		{
			Name: "the holders of a repository role are listed once searched for",
			Arrange: func(p *Plan) {
				p.Mark(org.AllCollaborators, org.Known)
				p.PutRole(rbac.Role{Kind: rbac.Repository, ID: repositoryRoleID, Name: "hooks"})
				p.GrantOn("api", "hooks", "team:docs", "user:sam")
			},
			Want: []string{
				"dan on api docs",
				"sam on api",
			},
		},
	})
}
