package forecast_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// outline gives a line for each thing that a forecast says.
func outline(p *Plan) (lines []string) {
	f := p.Forecast()
	add := func(words ...string) {
		lines = append(lines, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	addEffects := func(list string, effects ...forecast.Effect) {
		for _, e := range effects {
			add(list, string(e.Event), e.Role.Name, e.Holder.Name, e.Team.Name, flag(e.Ownership, "owner"),
				flag(e.Recorded, "recorded"), flag(!e.Access.Empty(), string(e.Access.Base)))
		}
	}
	for _, edit := range f.Roles {
		add(
			string(edit.Action),
			string(edit.Before.Base),
			"to",
			string(edit.After.Base),
			flag(edit.ReachesHolders(), "holders"),
		)
	}
	difference := org.Compare(f.Before, f.After)
	for _, g := range slices.Concat(difference.Given, difference.Taken) {
		holder, _ := f.After.Account(g.Holder())
		add(
			flag(f.After.Has(g), "given "+f.After.RoleOf(g).Name),
			flag(f.Before.Has(g), "taken "+f.Before.RoleOf(g).Name),
			holder.Name,
			f.GrantAddresses[g],
		)
	}
	addEffects("", f.Made...)
	addEffects("adopted", f.Adopted...)
	addEffects("released", f.Released...)
	addEffects("conflict", f.Conflicts...)
	for _, d := range f.Doubts {
		addEffects(
			fmt.Sprint("doubt ", d.Unknown, flag(d.AnyTeam, " any"), strings.Repeat(" candidate", len(d.Candidates))),
			d.Effect,
		)
	}
	for _, b := range f.Bypasses {
		add("bypass", string(b.Kind), b.Name, b.Mode)
	}
	for _, r := range f.Reversals {
		add("undone", string(r.Change), r.Role.Name, r.Holder.Name, strings.Join(r.Attributes, " "))
	}
	for _, user := range f.Invited {
		add("counts", user.Name, flag(f.After.IsOwner(user.ID), "owner"))
	}
	for _, skipped := range f.NotReviewed {
		add("skipped", skipped.Address)
	}
	return lines
}

func flag(isSet bool, word string) string {
	if isSet {
		return word
	}
	return ""
}

func TestRoles(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "an edit keeps what was changed by hand and is not in the plan",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				was := WithBase(role, rbac.Write)
				will := was
				will.Description = "new"
				Add(p, "r", Update(was, will))
			},
			Want: []string{
				"update read to read",
			},
		},
		{
			Name: "integrations/github sends the whole role",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				Add(p, "github_role.r", Update(WithBase(role, rbac.Write), WithBase(role, rbac.Write)))
			},
			Want: []string{
				"update read to write holders",
			},
		},
		{
			Name: "a deleted role takes its grants along",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				p.Grant("release", "user:sam")
				Add(p, "r", Delete(WithBase(role, rbac.Read)))
			},
			Want: []string{
				"delete read to holders",
				"taken release sam",
			},
		},
		{
			Name: "an unknown base role is a doubt and no loss",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				will := WithBase(role, rbac.None)
				will.Unknown = []string{"name", "base_role", "permissions"}
				Add(p, "r", Update(WithBase(role, rbac.Read), will))
			},
			Want: []string{
				"update read to read",
				"doubt [base_role permissions] undecided release",
			},
		},
		{
			Name: "a replacement is no conflict with itself",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				Add(p, "r", Replace(WithBase(role, rbac.Read), NewRole("release", rbac.Read)))
			},
			Want: []string{
				"replace read to read holders",
			},
		},
		{
			Name: "a new address for a name is a conflict",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				Add(p, "a", Delete(WithBase(role, rbac.Read)))
				Add(p, "b", Create(NewRole("RELEASE", rbac.Read)))
			},
			Want: []string{
				"delete read to holders",
				"create to read",
				"conflict contested release",
			},
		},
		{
			Name: "an import adopts what the role allows",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				Add(p, "r", Import(WithBase(role, rbac.Read)))
			},
			Want: []string{
				"adopted role_widens release read",
			},
		},
		{
			Name: "a role that moves to another resource is neither adopted nor released",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				Add(p, "a", Forget(WithBase(role, rbac.Read)))
				Add(p, "b", Import(WithBase(role, rbac.Read)))
			},
		},
		{
			Name: "a forgotten role is released",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				Add(p, "r", Forget(WithBase(role, rbac.Read)))
			},
			Want: []string{
				"released forgotten release",
			},
		},
		{
			Name: "an edit by hand is undone",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				recorded := WithBase(role, rbac.Triage)
				Add(p, "r", Drifted(recorded, Update(WithBase(role, rbac.Read), recorded)))
			},
			Want: []string{
				"update read to triage holders",
				"undone role_edited release base_role",
			},
		},
		{
			Name: "a deletion by hand is undone",
			Arrange: func(p *Plan) {
				Add(p, "r", Drifted(NewRole("gone", rbac.Read), Create(NewRole("gone", rbac.Read))))
			},
			Want: []string{
				"create to read",
				"undone role_deleted gone",
			},
		},
		{
			Name: "an unknown organization is a doubt",
			Arrange: func(p *Plan) {
				p.Name = ""
				Add(p, "r", Create(NewRole("new", rbac.Read)))
			},
			Want: []string{
				"create to read",
				"doubt [organization] undecided new",
			},
		},
	})
}

func TestGrants(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "a new role goes to a new team",
			Arrange: func(p *Plan) {
				Add(p, "r", Create(NewRole("new", rbac.Read)))
				Add(p, "github_team.t", Create(terraform.Team{Slug: "fresh"}))
				Add(p, "a", Create(GrantTo(Planned("r"), Planned("github_team.t"))))
			},
			Want: []string{
				"create to read",
				"given new fresh a",
				"team_created fresh",
			},
		},
		{
			Name: "a grant that another of our resources keeps stays",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Delete(p.Grants("all_repo_write", "team:docs")))
				Add(p, "b", Keep(p.Grants("all_repo_write", "team:docs")))
			},
		},
		{
			Name: "across providers that is a conflict",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				theirs := GrantTo(Named("all_repo_write"), Named("docs"))
				theirs.ByName = true
				Add(p, "github_grant.a", Delete(theirs))
				Add(p, "b", Create(p.Grants("all_repo_write", "team:docs")))
			},
			Want: []string{
				"taken all_repo_write docs github_grant.a",
				"conflict contested all_repo_write docs",
			},
		},
		{
			Name: "their grant undoes itself under create_before_destroy",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				change := Replace(p.Grants("all_repo_write", "team:docs"), p.Grants("all_repo_write", "team:docs"))
				change.DeletesLast = true
				Add(p, "github_grant.a", change)
			},
			Want: []string{
				"taken all_repo_write docs github_grant.a",
				"conflict contested all_repo_write docs",
			},
		},
		{
			Name: "their role is deleted under our grant",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
				p.Grant("release", "user:sam")
				Add(p, "github_role.r", Delete(WithBase(role, rbac.Read)))
				Add(p, "a", Keep(p.Grants("release", "user:sam")))
			},
			Want: []string{
				"delete read to holders",
				"taken release sam",
				"conflict contested release sam",
			},
		},
		{
			Name: "a grant made by hand is adopted",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Create(p.Grants("all_repo_write", "team:docs")))
			},
			Want: []string{
				"adopted granted all_repo_write docs",
			},
		},
		{
			Name: "a forgotten grant is released",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Forget(p.Grants("all_repo_write", "team:docs")))
			},
			Want: []string{
				"released forgotten all_repo_write docs",
			},
		},
		{
			Name: "an unknown role is a doubt and no loss",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Update(p.Grants("all_repo_write", "team:docs"), GrantTo(Unknown(), Named("docs"))))
			},
			Want: []string{
				"doubt [role] undecided docs",
			},
		},
		{
			Name: "an unknown team is a doubt and no loss",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(
					p,
					"a",
					Update(p.Grants("all_repo_write", "team:docs"), GrantTo(Named("all_repo_write"), Unknown())),
				)
			},
			Want: []string{
				"doubt [team] granted all_repo_write",
			},
		},
		{
			Name: "an unknown role for an unknown team",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(GrantTo(Planned("nothing"), Unknown())))
			},
			Want: []string{
				"doubt [role] undecided",
			},
		},
		{
			Name: "a list that stops governing users revokes none",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "user:sam")
				teamsOnly := p.Exclusive("all_repo_write")
				teamsOnly.Governs = []org.HolderKind{org.Team}
				Add(p, "e", Update(p.Exclusive("all_repo_write", "user:sam"), teamsOnly))
			},
			Want: []string{
				"released users_ungoverned all_repo_write",
			},
		},
		{
			Name: "a list undoes what was done by hand",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "user:sam")
				listed := p.Exclusive("all_repo_write", "team:docs")
				Add(p, "e", Drifted(listed, Update(p.Exclusive("all_repo_write", "user:sam"), listed)))
			},
			Want: []string{
				"given all_repo_write docs e",
				"taken all_repo_write sam e",
				"undone grant_removed all_repo_write docs",
				"undone grant_added all_repo_write sam",
			},
		},
		{
			Name: "a leaver gets no grant",
			Arrange: func(p *Plan) {
				Add(p, "github_membership.m", Delete(User("sam")))
				Add(p, "a", Create(p.Grants("all_repo_write", "user:sam")))
			},
			Want: []string{
				"leaves_organization sam",
			},
		},
	})
}

func TestTeams(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "a move names the new parent",
			Arrange: func(p *Plan) {
				Add(p, "github_team.t", Update(p.Team("sre", "platform"), p.Team("sre", "docs")))
			},
			Want: []string{
				"team_moves sre docs recorded",
			},
		},
		{
			Name: "a parent set by hand is adopted",
			Arrange: func(p *Plan) {
				Add(p, "github_team.t", Drifted(p.Team("sre", ""), Keep(p.Team("sre", "platform"))))
			},
			Want: []string{
				"adopted team_moves sre platform",
			},
		},
		{
			Name: "an unknown parent can be any team",
			Arrange: func(p *Plan) {
				Add(p, "github_team.t", Create(terraform.Team{Slug: "new", Parent: Unknown()}))
			},
			Want: []string{
				"doubt [parent] any team_created new",
				"skipped github_team.t",
			},
		},
		{
			Name: "the creator becomes a maintainer",
			Arrange: func(p *Plan) {
				Add(p, "github_team.t", Create(terraform.Team{Slug: "new", AddsCreator: true}))
			},
			Want: []string{
				"team_created new",
				"doubt [creator] becomes_maintainer new",
				"skipped github_team.t",
			},
		},
		{
			Name: "a deleted team takes the grants below it along",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:sre")
				Add(p, "github_team.t", Delete(p.Team("platform", "")))
			},
			Want: []string{
				"taken all_repo_write sre",
				"team_deleted platform",
			},
		},
		{
			Name: "an LDAP group is a mapping",
			Arrange: func(p *Plan) {
				mapped := p.Team("docs", "")
				mapped.LDAPGroup = Named("cn=all")
				Add(p, "github_team.t", Update(p.Team("docs", ""), mapped))
			},
			Want: []string{
				"mapped docs",
				"skipped github_team.t",
			},
		},
		{
			Name: "an LDAP group that stays is none",
			Arrange: func(p *Plan) {
				mapped := p.Team("docs", "")
				mapped.LDAPGroup = Named("cn=all")
				Add(p, "github_team.t", Update(mapped, mapped))
			},
		},
		{
			Name: "mappings are never reviewed whole",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(terraform.GroupMapping{Team: Named("docs")}))
				Add(p, "b", Create(terraform.GroupMapping{Team: Unknown()}))
				Add(p, "c", Delete(terraform.GroupMapping{Team: Named("sre")}))
				Add(p, "d", Keep(terraform.GroupMapping{Team: Named("sre")}))
			},
			Want: []string{
				"mapped docs",
				"doubt [team] any mapped",
				"skipped a",
				"skipped b",
				"skipped c",
			},
		},
		{
			Name: "a slug that a rename gives up still means its team",
			Arrange: func(p *Plan) {
				renamed := p.Team("docs", "")
				renamed.Slug = "writers"
				Add(p, "github_team.t", Update(p.Team("docs", ""), renamed))
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"joins sam writers",
			},
		},
		{
			Name: "a slug that changes hands can mean either team",
			Arrange: func(p *Plan) {
				renamed := p.Team("docs", "")
				renamed.Slug = "writers"
				Add(p, "github_team.t", Update(p.Team("docs", ""), renamed))
				Add(p, "github_team.n", Create(terraform.Team{Slug: "docs"}))
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"team_created docs",
				"doubt [team] candidate candidate joins sam",
				"skipped m",
			},
		},
		{
			Name: "a slug that nothing has may be that of a new team with accents",
			Arrange: func(p *Plan) {
				Add(p, "github_team.n", Create(terraform.Team{Slug: "quipe", SlugIsUncertain: true}))
				Add(p, "m", Create(Member(Named("equipe"), "sam")))
			},
			Want: []string{
				"team_created quipe",
				"doubt [team] candidate joins sam",
				"skipped m",
			},
		},
		{
			Name: "a team that does not exist is listed",
			Arrange: func(p *Plan) {
				Add(p, "m", Create(Member(Named("ghosts"), "sam")))
			},
			Want: []string{
				"joins sam ghosts",
				"skipped m",
			},
		},
	})
}

func TestTeamMembers(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "a first list removes whom it omits",
			Arrange: func(p *Plan) {
				Add(p, "m", Create(Members(Named("docs"), "sam*")))
			},
			Want: []string{
				"joins sam docs",
				"becomes_maintainer sam docs",
				"leaves dan docs",
			},
		},
		{
			Name: "a destroyed list removes everybody",
			Arrange: func(p *Plan) {
				Add(p, "m", Delete(Members(Named("docs"), "dan")))
			},
			Want: []string{
				"leaves dan docs recorded",
			},
		},
		{
			Name: "a member becomes a maintainer",
			Arrange: func(p *Plan) {
				Add(p, "m", Update(Member(Named("docs"), "dan"), Member(Named("docs"), "dan*")))
			},
			Want: []string{
				"becomes_maintainer dan docs recorded",
			},
		},
		{
			Name: "a replacement restores its own member",
			Arrange: func(p *Plan) {
				Add(p, "m", Replace(Member(Named("docs"), "dan"), Member(Named("docs"), "DAN")))
			},
		},
		{
			Name: "a respelled key is a conflict",
			Arrange: func(p *Plan) {
				Add(p, "a", Delete(Member(Named("docs"), "Dan")))
				Add(p, "b", Create(Member(Named("docs"), "dan")))
			},
			Want: []string{
				"conflict contested dan docs",
			},
		},
		{
			Name: "a replacement with an unknown team invents no loss",
			Arrange: func(p *Plan) {
				Add(p, "m", Replace(Member(Named("docs"), "dan"), Member(Unknown(), "dan")))
			},
			Want: []string{
				"doubt [team] any joins dan",
				"skipped m",
			},
		},
		{
			Name: "unknown members remove nobody",
			Arrange: func(p *Plan) {
				list := Members(Named("docs"))
				list.HasUnknownMembers = true
				Add(p, "m", Replace(Members(Named("docs"), "dan"), list))
			},
			Want: []string{
				"doubt [members] joins docs",
				"skipped m",
			},
		},
		{
			Name: "a member added by hand is adopted",
			Arrange: func(p *Plan) {
				Add(p, "m", Create(Member(Named("docs"), "dan")))
			},
			Want: []string{
				"adopted joins dan docs",
			},
		},
		{
			Name: "a forgotten member is released",
			Arrange: func(p *Plan) {
				Add(p, "m", Forget(Member(Named("docs"), "dan")))
			},
			Want: []string{
				"released forgotten dan docs",
			},
		},
		{
			Name: "an outsider is invited",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(Member(Named("docs"), "newt")))
				Add(p, "b", Create(Member(Named("sre"), "newt")))
			},
			Want: []string{
				"invited newt docs",
				"invited newt sre",
				"counts newt",
			},
		},
		{
			Name: "an outsider is invited even if the team is unknown",
			Arrange: func(p *Plan) {
				Add(p, "m", Create(Member(Unknown(), "newt")))
			},
			Want: []string{
				"invited newt",
				"doubt [team] any joins newt",
				"counts newt",
				"skipped m",
			},
		},
		{
			Name: "a pending invitation is no change",
			Arrange: func(p *Plan) {
				p.AddInvitation(p.Holder("team:docs").ID, "Newt")
				listed := Members(Named("docs"), "dan", "newt")
				Add(p, "m", Drifted(listed, Update(Members(Named("docs"), "dan"), listed)))
			},
			Want: []string{
				"counts newt",
			},
		},
		{
			Name: "an invitation that was withdrawn is sent again",
			Arrange: func(p *Plan) {
				listed := Members(Named("docs"), "dan", "newt")
				Add(p, "m", Drifted(listed, Update(Members(Named("docs"), "dan"), listed)))
			},
			Want: []string{
				"invited newt docs",
				"counts newt",
			},
		},
	})
}

func TestMemberships(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "an invited owner counts as one",
			Arrange: func(p *Plan) {
				Add(p, "m", Create(Owner("newt")))
			},
			Want: []string{
				"invited newt owner",
				"counts newt owner",
			},
		},
		{
			Name: "owners come and go",
			Arrange: func(p *Plan) {
				Add(p, "a", Update(User("sam"), Owner("sam")))
				Add(p, "b", Update(Owner("olga"), User("olga")))
			},
			Want: []string{
				"becomes_owner sam owner",
				"stops_owning olga recorded",
			},
		},
		{
			Name: "an owner made by hand is adopted",
			Arrange: func(p *Plan) {
				Add(p, "m", Import(Owner("olga")))
			},
			Want: []string{
				"adopted becomes_owner olga owner",
			},
		},
		{
			Name: "a forgotten owner is released, and a member is not",
			Arrange: func(p *Plan) {
				Add(p, "a", Forget(Owner("olga")))
				Add(p, "b", Forget(User("sam")))
			},
			Want: []string{
				"released forgotten olga owner",
			},
		},
		{
			Name: "downgrade_on_destroy leaves a member",
			Arrange: func(p *Plan) {
				owner := Owner("olga")
				owner.Downgrades = true
				Add(p, "m", Delete(owner))
			},
			Want: []string{
				"stops_owning olga recorded",
			},
		},
		{
			Name: "a downgrade against another resource is a conflict",
			Arrange: func(p *Plan) {
				owner := Owner("olga")
				owner.Downgrades = true
				Add(p, "a", Delete(owner))
				Add(p, "b", Keep(owner))
			},
			Want: []string{
				"stops_owning olga recorded",
				"conflict contested olga owner",
			},
		},
		{
			Name: "a membership that is destroyed and made again is a conflict",
			Arrange: func(p *Plan) {
				Add(p, "a", Delete(User("Dan")))
				Add(p, "b", Create(User("dan")))
			},
			Want: []string{
				"leaves_organization dan",
				"invited dan",
				"conflict contested dan",
				"counts dan",
			},
		},
		{
			Name: "so is a leaver whom a team invites back",
			Arrange: func(p *Plan) {
				Add(p, "a", Delete(User("sam")))
				Add(p, "b", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"leaves_organization sam",
				"invited sam docs",
				"conflict contested sam",
				"counts sam",
			},
		},
		{
			Name: "an enterprise team keeps a leaver in",
			Arrange: func(p *Plan) {
				p.SetEnterpriseTeamsProviding(p.Person("olga").ID, []string{"ent:sre"})
				Add(p, "m", Delete(Owner("olga")))
			},
			Want: []string{
				"stops_owning olga recorded",
				"stays_through_enterprise_team olga ent:sre",
			},
		},
		{
			Name: "an unknown role may be ownership",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(terraform.Membership{User: Named("sam"), RoleIsUnknown: true}))
				Add(p, "b", Create(terraform.Membership{User: Unknown()}))
			},
			Want: []string{
				"doubt [role] becomes_owner sam owner",
				"doubt [user] invited",
				"skipped a",
				"skipped b",
			},
		},
		{
			Name: "first settings that raise the base permission are rated for the rise alone",
			Arrange: func(p *Plan) {
				p.SetBase(rbac.Read)
				Add(p, "s", Create(terraform.Settings{Base: rbac.Write}))
			},
			Want: []string{
				"base_permission write",
			},
		},
		{
			Name: "destroyed settings leave the base permission",
			Arrange: func(p *Plan) {
				p.SetBase(rbac.Read)
				Add(p, "a", Delete(terraform.Settings{Base: rbac.Read}))
				Add(p, "b", Create(terraform.Settings{BaseIsUnknown: true}))
			},
			Want: []string{
				"released base_permission read",
				"doubt [default_repository_permission] undecided",
			},
		},
	})
}

func TestBypasses(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "only a new actor counts",
			Arrange: func(p *Plan) {
				owners := Always(terraform.OwnersActor, terraform.Ref{})
				team := Always(terraform.TeamActor, terraform.Ref{ID: p.Holder("team:docs").ID})
				Add(p, "r", Update(Ruleset(owners), Ruleset(owners, team)))
			},
			Want: []string{
				"bypass team docs always",
			},
		},
		{
			Name: "a wider mode counts, and a narrower does not",
			Arrange: func(p *Plan) {
				narrow := terraform.Bypass{Kind: terraform.OwnersActor, Mode: "pull_request"}
				wide := Always(terraform.OwnersActor, terraform.Ref{})
				Add(p, "a", Update(Ruleset(narrow), Ruleset(wide)))
				Add(p, "b", Update(Ruleset(wide), Ruleset(narrow)))
			},
			Want: []string{
				"bypass owners always",
			},
		},
		{
			Name: "an actor added by hand counts when it is declared",
			Arrange: func(p *Plan) {
				Add(p, "r", Drifted(Ruleset(), Keep(Ruleset(Always(terraform.UserActor, Named("SAM"))))))
			},
			Want: []string{
				"bypass user sam always",
			},
		},
		{
			Name: "repository roles are named",
			Arrange: func(p *Plan) {
				custom := p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "breaker"})
				byID := func(id int64) terraform.Bypass { return Always(terraform.RepositoryRoleActor, terraform.Ref{ID: id}) }
				Add(p, "r", Create(Ruleset(byID(5), byID(custom.ID), byID(999))))
			},
			Want: []string{
				"bypass repository_role admin always",
				"bypass repository_role breaker always",
				"bypass repository_role id 999 always",
			},
		},
		{
			Name: "a node id is that of a team in the plan",
			Arrange: func(p *Plan) {
				team := p.Team("docs", "")
				team.NodeID = "T_1"
				Add(p, "github_team.t", Keep(team))
				Add(p, "r", Create(Ruleset(Always(terraform.NodeActor, Named("T_1")), Always(terraform.TeamActor, Unknown()))))
			},
			Want: []string{
				"bypass team docs always",
				"bypass team always",
			},
		},
	})
}

func TestOffline(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "the plan stands for the organization",
			Arrange: func(p *Plan) {
				p.Offline = true
				Add(p, "a", Delete(p.Grants("all_repo_write", "team:docs")))
				Add(p, "b", Update(Owner("olga"), User("olga")))
				Add(p, "c", Update(terraform.Settings{Base: rbac.Write}, terraform.Settings{Base: rbac.Read}))
			},
			Want: []string{
				"taken all_repo_write docs a",
				"stops_owning olga recorded",
				"base_permission recorded",
			},
		},
		{
			Name: "a team that exists may have more roles, and a new one has none",
			Arrange: func(p *Plan) {
				p.Offline = true
				Add(p, "github_team.s", Keep(p.Team("sre", "platform")))
				Add(p, "github_team.n", Create(terraform.Team{Slug: "new"}))
				Add(p, "a", Update(Members(Named("sre"), "lee"), Members(Named("sre"), "lee", "sam")))
				Add(p, "b", Create(Member(Planned("github_team.n"), "sam")))
			},
			Want: []string{
				"team_created new",
				"joins sam sre",
				"joins sam new",
				"skipped a",
			},
		},
	})
}

func TestAForecastLeavesTheOrganizationAsItIs(t *testing.T) {
	p := Acme()
	docs := p.Holder("team:docs").ID
	p.AddInvitation(docs, "newt")
	Add(p, "m", Update(Members(Named("docs"), "dan", "newt"), Members(Named("docs"), "sam")))
	p.Forecast()
	orgtest.Want(t, []string{fmt.Sprint(p.DirectMembers(docs))}, `[user "dan"]`)
}

func TestTheGreaterOfTwoWritesCounts(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "an owner who is also listed as a member",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(Owner("sam")))
				Add(p, "b", Create(User("Sam")))
			},
			Want: []string{"becomes_owner sam owner"},
		},
		{
			Name: "a maintainer who is also listed as a member",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(Member(Named("docs"), "sam*")))
				Add(p, "b", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{"joins sam docs", "becomes_maintainer sam docs"},
		},
	})
}
