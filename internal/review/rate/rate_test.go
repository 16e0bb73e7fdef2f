package rate_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

func outline(p *Plan) []string { return outlineOf(p.Forecast()) }

// outlineOf gives a line for each finding. A question mark after its people says that there may be others.
func outlineOf(f forecast.Forecast) (lines []string) {
	for _, finding := range rate.Findings(f, compare.Of(f)) {
		words := []string{fmt.Sprint(finding.Risk(), " ", finding.Kind), finding.Role.Name, finding.Holder.Name}
		words = append(words, fmt.Sprint(namesOf(finding.People)))
		if !finding.PeopleAreKnown {
			words = append(words, "?")
		}
		for _, item := range finding.Extra {
			words = append(words, item.ID)
		}
		if len(finding.Candidates) > 0 {
			words = append(words, "if", fmt.Sprint(namesOf(finding.Candidates)))
		}
		if len(finding.Maintainers) > 0 {
			words = append(words, "maintainers", fmt.Sprint(namesOf(finding.Maintainers)))
		}
		lines = append(lines, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	return lines
}

func namesOf(accounts []org.Account) (names []string) {
	for _, account := range accounts {
		names = append(names, account.Name)
	}
	return names
}

func TestWhoeverGainsIsNamed(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "a new member of a team that is lowered",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(
					p,
					"a",
					Replace(p.Grants("all_repo_admin", "team:docs"), p.Grants("all_repo_maintain", "team:docs")),
				)
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"high membership all_repo_maintain sam [sam]",
			},
		},
		{
			Name: "a new grant speaks for those who join its team",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(p.Grants("all_repo_write", "team:docs")))
				Add(p, "m", Create(Member(Named("docs"), "sam*")))
			},
			Want: []string{
				"medium grant all_repo_write docs [dan sam] maintainers [sam]",
			},
		},
		{
			Name: "a grant that is partly traded does not",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Replace(p.Grants("all_repo_write", "team:docs"), p.Grants("all_repo_admin", "team:docs")))
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"high grant all_repo_admin docs [dan sam]",
				"high membership all_repo_admin sam [sam]",
			},
		},
		{
			Name: "a wider role names its unmanaged holders",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				p.Grant("release", "team:security", "user:sam")
				Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Admin)))
			},
			Want: []string{
				"high role release [ana sam]",
			},
		},
		{
			Name: "an invitee gets the base permission through a team",
			Arrange: func(p *Plan) {
				p.SetBase(rbac.Write)
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "m", Create(Member(Named("docs"), "newt")))
			},
			Want: []string{
				"high membership all_repo_admin newt [newt]",
				"medium membership newt [newt]",
			},
		},
		{
			Name: "and through a membership",
			Arrange: func(p *Plan) {
				p.SetBase(rbac.Read)
				Add(p, "a", Create(User("newt")))
				Add(p, "b", Create(Owner("boss")))
			},
			Want: []string{
				"high membership boss [boss] owner",
				"low membership newt [newt]",
			},
		},
		{
			Name: "a new owner",
			Arrange: func(p *Plan) {
				Add(p, "m", Update(User("sam"), Owner("sam")))
			},
			Want: []string{
				"high membership sam [sam] owner",
			},
		},
		{
			Name: "the base permission",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:platform", "team:docs", "team:security")
				Add(p, "s", Create(terraform.Settings{Base: rbac.Write}))
			},
			Want: []string{
				"medium base_permission [sam]",
			},
		},
		{
			Name: "a team that moves",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", "docs")))
			},
			Want: []string{
				"medium membership all_repo_write sre [lee]",
			},
		},
	})
}

func TestAGainWithoutARecordedCauseIsStillNamed(t *testing.T) {
	p := Acme()
	p.Grant("all_repo_admin", "team:docs")
	Add(p, "m", Create(Member(Named("docs"), "sam")))
	f := p.Forecast()
	f.Made = nil
	orgtest.Want(t, outlineOf(f), "high unknown sam [sam] unknown:cause")
}

func TestWhatGivesNobodyMoreToday(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "a grant to those who have as much",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "user:dan")
				Add(p, "a", Create(p.Grants("all_repo_maintain", "team:docs")))
				Add(p, "b", Create(p.Grants("all_repo_read", "user:olga")))
			},
			Want: []string{
				"high grant all_repo_maintain docs []",
				"medium grant all_repo_read olga [] direct_grant",
			},
		},
		{
			Name: "a lesser role in exchange is none",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "a", Replace(p.Grants("all_repo_admin", "team:docs"), p.Grants("all_repo_write", "team:docs")))
			},
		},
		{
			Name: "a team in exchange for a recorded grant is none",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs", "user:sam")
				Add(p, "a", Delete(p.Grants("all_repo_admin", "user:sam")))
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
		},
		{
			Name: "but maintaining it is one",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs", "user:sam")
				Add(p, "a", Delete(p.Grants("all_repo_admin", "user:sam")))
				Add(p, "m", Create(Member(Named("docs"), "sam*")))
			},
			Want: []string{
				"high membership all_repo_admin sam []",
			},
		},
		{
			Name: "an owner who steps down gains nothing",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "o", Update(Owner("olga"), User("olga")))
				Add(p, "m", Create(Member(Named("docs"), "olga*")))
			},
		},
		{
			Name: "a new role is a finding unless it is given at once",
			Arrange: func(p *Plan) {
				Add(p, "idle", Create(NewRole("idle", rbac.Write)))
				Add(p, "used", Create(NewRole("used", rbac.Read)))
				Add(p, "a", Create(GrantTo(Planned("used"), Named("docs"))))
			},
			Want: []string{
				"medium role idle []",
				"low grant used docs [dan]",
			},
		},
		{
			Name: "a repository role has unknown holders",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "hooks", Base: rbac.Read})
				Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Maintain)))
			},
			Want: []string{
				"medium role hooks [] ?",
			},
		},
		{
			Name: "a search finds them",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "hooks", Base: rbac.Read})
				p.Mark(org.AllCollaborators, org.Known)
				p.GrantOn("api", "hooks", "team:docs", "user:sam")
				Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Maintain)))
			},
			Want: []string{
				"medium role hooks [dan sam]",
			},
		},
		{
			Name: "a mapping hands on even a new grant",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(p.Grants("all_repo_write", "team:docs")))
				Add(p, "m", Create(terraform.GroupMapping{Team: Named("docs")}))
			},
			Want: []string{
				"medium grant all_repo_write docs [dan]",
				"medium membership all_repo_write docs [] ?",
			},
		},
		{
			Name: "adoptions are rated by what they keep",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				p.SetBase(rbac.Read)
				Add(p, "a", Import(p.Grants("all_repo_write", "team:docs")))
				Add(p, "m", Import(Member(Named("docs"), "dan")))
				Add(p, "s", Import(terraform.Settings{Base: rbac.Read}))
			},
			Want: []string{
				"medium adopted all_repo_write dan []",
				"medium adopted all_repo_write docs []",
				"low adopted []",
			},
		},
		{
			Name: "so is what leaves the state",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Forget(p.Grants("all_repo_write", "team:docs")))
				Add(p, "o", Forget(Owner("olga")))
			},
			Want: []string{
				"high control olga [] owner ungoverned",
				"medium control all_repo_write docs [] ungoverned",
			},
		},
		{
			Name: "a conflict is always high",
			Arrange: func(p *Plan) {
				Add(p, "a", Delete(Member(Named("docs"), "dan")))
				Add(p, "b", Create(Member(Named("docs"), "dan")))
			},
			Want: []string{
				"high conflict dan [] conflict",
			},
		},
		{
			Name: "so is each new bypass",
			Arrange: func(p *Plan) {
				Add(
					p,
					"r",
					Create(Ruleset(Always(terraform.TeamActor, Named("platform")), Always(terraform.OwnersActor, terraform.Ref{}))),
				)
			},
			Want: []string{
				"high protection platform [kim lee] bypass",
				"high protection [] ? bypass",
			},
		},
	})
}

// passesOnTheSlugDocs renames docs to manuals, and security to docs.
func passesOnTheSlugDocs(p *Plan) {
	for _, rename := range [][2]string{{"docs", "manuals"}, {"security", "docs"}} {
		renamed := p.Team(rename[0], "")
		renamed.Slug = rename[1]
		Add(p, "github_team."+rename[0], Update(p.Team(rename[0], ""), renamed))
	}
}

func TestWhatIsUnknownIsRatedByTheWorst(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "a team can be any that has a role",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				p.Grant("all_repo_read", "team:sre", "team:security")
				Add(p, "m", Create(Member(Unknown(), "sam")))
			},
			Want: []string{
				"high unknown all_repo_admin sam [sam] ? unknown:team if [docs]",
				"low unknown all_repo_read sam [sam] ? unknown:team if [security sre]",
			},
		},
		{
			Name: "without any roles it is low",
			Arrange: func(p *Plan) {
				Add(p, "m", Create(Member(Unknown(), "sam")))
			},
			Want: []string{
				"low unknown sam [sam] ? unknown:team",
			},
		},
		{
			Name: "a member can be an outsider",
			Arrange: func(p *Plan) {
				p.SetBase(rbac.Write)
				p.Grant("all_repo_read", "team:docs")
				Add(p, "m", Create(terraform.TeamMembers{Team: Named("docs"), HasUnknownMembers: true}))
			},
			Want: []string{
				"medium unknown [] ? unknown:members",
				"low unknown all_repo_read [] ? unknown:members",
			},
		},
		{
			Name: "an invitee gets the base permission",
			Arrange: func(p *Plan) {
				p.SetBase(rbac.Write)
				Add(p, "m", Create(terraform.Membership{User: Unknown()}))
			},
			Want: []string{
				"medium unknown [] ? unknown:user",
			},
		},
		{
			Name: "the creator of a team without roles gets nothing",
			Arrange: func(p *Plan) {
				Add(p, "t", Create(terraform.Team{Slug: "new", AddsCreator: true}))
			},
		},
		{
			Name: "a role can be anything",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(GrantTo(Unknown(), Named("docs"))))
			},
			Want: []string{
				"high unknown docs [dan] ? unknown:role",
			},
		},
		{
			Name: "a user gets a direct grant",
			Arrange: func(p *Plan) {
				grants := p.Grants("all_repo_read")
				grants.Holders = []terraform.Holder{{Kind: org.User, Ref: Unknown()}}
				Add(p, "a", Create(grants))
			},
			Want: []string{
				"medium unknown all_repo_read [] ? unknown:user direct_grant",
			},
		},
		{
			Name: "a mistyped role and a missing team",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(GrantTo(Named("all_repo_admn"), Named("docs"))))
				Add(p, "b", Create(GrantTo(Named("all_repo_read"), Named("ghosts"))))
			},
			Want: []string{
				"high grant all_repo_admn docs [] ? unknown:definition",
				"low grant all_repo_read ghosts [] ? unknown:members",
			},
		},
		{
			Name: "a user who is not known to be a member",
			Arrange: func(p *Plan) {
				p.Outsider("jo")
				Add(p, "a", Create(p.Grants("all_repo_read", "user:jo")))
			},
			Want: []string{
				"medium grant all_repo_read jo [] ? direct_grant unknown:membership",
			},
		},
		{
			Name: "a slug that passes to another team can mean either, and no third",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				p.Grant("all_repo_admin", "team:platform")
				passesOnTheSlugDocs(p)
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"medium unknown all_repo_write sam [sam] ? unknown:team if [manuals]",
			},
		},
		{
			Name: "the grant of an empty team may reach an unknown member",
			Arrange: func(p *Plan) {
				p.AddTeam("", "empty")
				p.AddTeam("", "idle")
				Add(p, "a", Create(p.Grants("all_repo_admin", "team:empty", "team:idle")))
				Add(p, "m", Create(terraform.TeamMembers{Team: Named("empty"), HasUnknownMembers: true}))
			},
			Want: []string{
				"high grant all_repo_admin empty [] ?",
				"high grant all_repo_admin idle []",
				"high unknown all_repo_admin [] ? unknown:members",
			},
		},
		{
			Name: "offline, an invitee gets the base permission that the plan shows",
			Arrange: func(p *Plan) {
				p.Offline = true
				Add(p, "s", Keep(terraform.Settings{Base: rbac.Write}))
				Add(p, "m", Create(User("newt")))
			},
			Want: []string{
				"medium membership newt [] ?",
			},
		},
		{
			Name: "offline, a team can have any role",
			Arrange: func(p *Plan) {
				p.Offline = true
				Add(p, "m", Create(Member(Named("docs"), "sam")))
				Add(p, "a", Create(GrantTo(Named("all_repo_read"), Named("sre"))))
			},
			Want: []string{
				"high unknown sam [] ? unknown:roles",
				"low grant all_repo_read sre [] ?",
			},
		},
	})
}
