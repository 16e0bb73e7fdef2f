package identify_test

import (
	"slices"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/accept"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// goneID is the id of a team or role that was deleted by hand.
const goneID = 9999

// newTeam creates the team ops. With a recorded id, a state had the team and the refresh did not find it.
func newTeam(recordedID int64) step {
	return func(p *Plan) {
		change := Create(terraform.Team{Slug: "ops"})
		if recordedID != 0 {
			change = Drifted(terraform.Team{ID: recordedID, Slug: "ops"}, change)
		}
		Add(p, "github_team.ops", change)
	}
}

// swapsLostGrant gives platform a role in the resource whose grant of another role was revoked by hand.
func swapsLostGrant(lost, given string) step {
	return func(p *Plan) {
		Add(p, "a", Drifted(p.Grants(lost, "team:platform"), Create(p.Grants(given, "team:platform"))))
	}
}

// movesSam gives another team to the resource that had sam in a team, from which sam was removed by hand.
func movesSam(from, to string) step {
	return func(p *Plan) { Add(p, "m", Drifted(Member(Named(from), "sam"), Create(Member(Named(to), "sam")))) }
}

func TestWhichFindingsRestore(t *testing.T) {
	api := func(p *Plan) { p.AddRepository("api") }
	grantOfNewTeam := func(team terraform.Ref) terraform.RepositoryGrants {
		list := On("api", "team:?=admin")
		list.Grants[0].Ref = team
		return list
	}
	ldap := func(p *Plan) terraform.Team {
		team := p.Team("docs", "")
		team.LDAPGroup = Named("cn=docs")
		return team
	}
	for _, test := range []struct {
		name     string
		arrange  step
		restores bool
	}{
		{name: "an outsider's grant", arrange: all(api, restored(On("api", "user:jo=admin"))), restores: true},
		{name: "an outsider in a list", restores: true, arrange: all(api, func(p *Plan) {
			list := OnlyOn("api", "user:jo=admin")
			Add(p, "a", Drifted(list, Update(OnlyOn("api"), list)))
		})},
		{name: "an outsider in place of the one who was removed", arrange: all(api, func(p *Plan) {
			Add(p, "a", Drifted(On("api", "user:jo=admin"), Create(On("api", "user:max=admin"))))
		})},
		{name: "a deleted team's repository", restores: true, arrange: all(api, newTeam(goneID), func(p *Plan) {
			was := grantOfNewTeam(terraform.Ref{ID: goneID})
			Add(p, "a", Drifted(was, Create(grantOfNewTeam(Planned("github_team.ops")))))
		})},
		{name: "a new team's repository", arrange: all(api, newTeam(0), func(p *Plan) {
			Add(p, "a", Create(grantOfNewTeam(Planned("github_team.ops"))))
		})},
		{name: "a new grant for a deleted team's member", restores: true, arrange: all(newTeam(goneID), func(p *Plan) {
			team := Planned("github_team.ops")
			Add(p, "m", Drifted(Member(terraform.Ref{ID: goneID}, "sam"), Create(Member(team, "sam"))))
			Add(p, "a", Create(GrantTo(Named(admin), team)))
		})},
		{
			name:     "a new grant for a member who was removed from a team below",
			arrange:  all(adminForPlatform, restored(Member(Named("sre"), "sam"))),
			restores: true,
		},
		{
			name:     "a removed member who returns to a team below",
			arrange:  all(adminForPlatform, movesSam("platform", "sre")),
			restores: true,
		},
		{name: "a member who was removed elsewhere", arrange: all(adminForPlatform, movesSam("docs", "sre"))},
		{
			name:    "a new grant beside a member who was removed from another team",
			arrange: all(adminForPlatform, restored(Member(Named("docs"), "sam"))),
		},
		{
			name:     "another role that allows the same as the revoked one",
			arrange:  all(custom(rbac.Admin), swapsLostGrant(admin, "ops")),
			restores: true,
		},
		{
			name:     "a role that allows the same, for a member who has changed their login",
			restores: true,
			arrange: all(custom(rbac.Admin), func(p *Plan) {
				was := p.Grants(admin, "user:sam")
				was.Holders[0].Name = "samuel"
				Add(p, "a", Drifted(was, Create(p.Grants("ops", "user:sam"))))
			}),
		},
		{name: "another role that allows more than the revoked one", arrange: swapsLostGrant("all_repo_read", admin)},
		{name: "a new grant of a deleted role, under a new name", restores: true, arrange: func(p *Plan) {
			was := NewRole("old", rbac.Admin)
			was.ID = goneID
			Add(p, "role", Drifted(was, Create(NewRole("new", rbac.Admin))))
			Add(p, "a", Create(GrantTo(Planned("role"), Named("platform"))))
		}},
		{name: "a name that is handed on", arrange: all(custom(rbac.Read), held("ops", "team:docs"), func(p *Plan) {
			renamed := terraform.Role{Role: p.Named("ops")}
			renamed.Name = "old"
			Add(p, "old", Update(terraform.Role{Role: p.Named("ops")}, renamed))
			Add(p, "kept", Keep(p.Grants("ops", "team:docs")))
			Add(p, "new", Create(NewRole("ops", rbac.Admin)))
			Add(p, "a", Create(GrantTo(Planned("new"), Named("docs"))))
		})},
		{name: "a grant whose state has the team only by id", restores: true, arrange: all(api, func(p *Plan) {
			was := grantOfNewTeam(terraform.Ref{ID: p.Team("docs", "").ID})
			Add(p, "a", Drifted(was, Create(On("api", "team:docs=admin"))))
		})},
		{name: "a place whose state has the team only by id", restores: true, arrange: func(p *Plan) {
			p.Grant(admin, "team:docs")
			restored(Member(terraform.Ref{ID: p.Team("docs", "").ID}, "sam"))(p)
		}},
		{name: "a maintainer who was demoted by hand", restores: true, arrange: all(held(admin, "team:docs"), func(p *Plan) {
			maintainer := Member(Named("docs"), "dan*")
			Add(p, "m", Drifted(maintainer, Update(Member(Named("docs"), "dan"), maintainer)))
		})},
		{name: "a member who becomes a maintainer for the first time", arrange: all(held(admin, "team:docs"), func(p *Plan) {
			Add(p, "m", Update(Member(Named("docs"), "dan"), Member(Named("docs"), "dan*")))
		})},
		{name: "a raised grant beside a holder who was removed from the list", arrange: all(api, func(p *Plan) {
			p.GrantOn("api", "read", "team:docs")
			recorded := OnlyOn("api", "team:docs=pull", "user:jo=admin")
			Add(p, "a", Drifted(recorded, Update(OnlyOn("api", "team:docs=pull"), OnlyOn("api", "team:docs=admin"))))
		})},
		{
			name:     "a team's group",
			arrange:  all(held(admin, "team:docs"), restored(terraform.GroupMapping{Team: Named("docs")})),
			restores: true,
		},
		{name: "a team's LDAP group", restores: true, arrange: all(held(admin, "team:docs"), func(p *Plan) {
			Add(p, "t", Drifted(ldap(p), Update(p.Team("docs", ""), ldap(p))))
		})},
		{name: "a team's first LDAP group", arrange: all(held(admin, "team:docs"), func(p *Plan) {
			Add(p, "t", Update(p.Team("docs", ""), ldap(p)))
		})},
	} {
		t.Run(test.name, func(t *testing.T) {
			gravest := findingsOf(t, test.arrange, nil)[0]
			if gravest.Risk() != rbac.High || gravest.Restores != test.restores {
				t.Errorf("the gravest finding is %+v", gravest)
			}
		})
	}
}

func TestTheLineOfARestorationCoversWhatIsLeftOfIt(t *testing.T) {
	list := accept.NewList(time.Now())
	approved := findingsOf(t, all(adminForPlatform, restored(Member(Named("sre"), "sam"))), nil)[0]
	if err := list.Add([]byte(list.Line(approved.ID, ""))); err != nil {
		t.Fatal(err)
	}
	for login, accepted := range map[string]bool{"sam": true, "dan": false} {
		retry := findingsOf(t, all(inTeam("sre", login, org.Member), adminForPlatform), list)
		if slices.ContainsFunc(retry, func(f rate.Finding) bool { return f.Status.Accepted != accepted }) {
			t.Errorf("with %s in the team, the findings are %+v", login, retry)
		}
	}
}
