package forecast_test

import (
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

func release(p *Plan, base any) Values { return p.Role("release").With(Values{"base_role": base}) }

func newRole(name string) Values { return Values{"name": name, "base_role": "read"} }

func TestRoles(t *testing.T) {
	check := scenarios(t, outline)
	check("an edit keeps what was changed by hand and is not in the plan", func(p *Plan) {
		p.Update(role, release(p, "write"), release(p, "write").With(Values{"description": "new"}))
	}, "update role release read>read")
	check("integrations/github sends the whole role", func(p *Plan) {
		p.Update(theirRole, release(p, "write"), release(p, "write"))
	}, "update role release read>write for holders restores")
	check("a rise restores nothing", func(p *Plan) {
		p.Update(role, release(p, "read"), release(p, "write"))
	}, "update role release read>write for holders")
	check("a fall reaches the holders too", func(p *Plan) {
		p.Update(role, release(p, "read"), release(p, "none"))
	}, "update role release read>none for holders")
	check("an unknown base role is a doubt and no loss", func(p *Plan) {
		p.Update(role, release(p, "read"), release(p, Unknown).With(Values{"name": Unknown, "permissions": Unknown}))
	}, "update role release read>read", "unknown base_role+permissions any access")
	check("a replacement is no conflict with itself", func(p *Plan) {
		p.Replace(role, release(p, "read"), newRole("release"))
	}, "replace role release read>read for holders")
	check("a new address for a name is a conflict", func(p *Plan) {
		p.Delete(role, release(p, "read"))
		p.Create(role+"2", newRole("RELEASE"))
	}, "delete role release read> for holders", "contested role release read>", "create role RELEASE >read")
	check("but not for a role of the other kind", func(p *Plan) {
		p.Delete(role, release(p, "read"))
		p.Create(repoRole, newRole("release"))
	}, "delete role release read> for holders", "create role release >read")
	check("an import adopts what the role allows", func(p *Plan) {
		p.Import(role, release(p, "read"))
	}, "adopted role release read>read")
	check("a role that moves to another resource is neither adopted nor released", func(p *Plan) {
		p.Forget(theirRole, release(p, "read"))
		p.Import(role, release(p, "read"))
	})
	check("a forgotten role is released", func(p *Plan) {
		p.Forget(role, release(p, "read"))
		p.Keep(repoRole, p.Role("labeller"))
	}, "released role release read>")
	check("an edit by hand is undone", func(p *Plan) {
		Drifted(p.Update(role, release(p, "read"), release(p, "triage")), release(p, "triage"))
	}, "update role release read>triage for holders restores")
	check("a deletion by hand is undone, with the role's grants", func(p *Plan) {
		gone := newRole("gone").With(Values{"role_id": 99})
		Drifted(p.Create(role, newRole("gone")), gone)
		given := p.Assignment("release", "team:docs").With(Values{"role": "gone", "role_id": 99})
		Drifted(p.Create(grant, given.With(Values{"role_id": Unknown})), given)
	}, "create role gone >read restores", "docs on gone: >assigned restores")
	check("offline, the plan's word counts", offline(func(p *Plan) {
		p.Update(role, release(p, "write"), release(p, "admin"))
	}), "update role release write>admin for holders")
	check("an unknown organization is a doubt, except for repositories", func(p *Plan) {
		p.Name, p.Offline = "", true
		p.Create(role, newRole("new"))
		p.Forget(member, membership("sam", "member"))
		p.Update(repository, named("api"), named("api"))
	}, "create role new >read", "released sam on acme: member>member",
		"unknown organization any access", "unknown organization any loss")
}

func TestWhatBecomesOfTheHoldersOfARole(t *testing.T) {
	check := scenarios(t, func(f forecast.Forecast) (lines []string) {
		for _, g := range f.After.Grants() {
			lines = append(lines, words(f.After.RoleOf(g).Name, f.After.RoleOf(g).Permissions))
		}
		web, _ := f.After.RepositoryNamed("web")
		for _, g := range f.After.RepositoryGrants(web.ID) {
			lines = append(lines, words(g.Role, "on web"))
		}
		return append(lines, outline(f)[1:]...)
	})
	held := func(p *Plan) {
		p.Grant("release", "team:sre")
		p.GrantOn("web", "labeller", "user:sam")
	}
	check("they go with a deleted role", func(p *Plan) {
		held(p)
		p.Delete(role, p.Role("release"))
	}, "labeller on web")
	check("and with a deleted team above theirs", func(p *Plan) {
		held(p)
		p.Delete(team, p.Team("platform", ""))
	}, "labeller on web")
	check("on a repository they keep its base role", func(p *Plan) {
		held(p)
		p.Delete(repoRole, p.Role("labeller"))
	}, "release []", "read on web")
	check("a grant that follows a rename is no edit", func(p *Plan) {
		held(p)
		p.Update(repoRole, p.Role("labeller"), p.Role("labeller").With(named("tagger")))
		p.Replace(userOn, On("web", "user:sam", "labeller"), On("web", "user:sam", "tagger"))
	}, "release []", "tagger on web")
	check("unknown permissions take none away", func(p *Plan) {
		p.AddRole(rbac.Role{Name: "auditor", Permissions: []string{"read_audit_logs"}})
		p.Grant("auditor", "user:sam")
		p.Update(role, p.Role("auditor"), p.Role("auditor").With(Values{"permissions": Unknown}))
	}, "auditor [read_audit_logs]", "unknown permissions any access")
}

func TestAssignments(t *testing.T) {
	check := scenarios(t, outline)
	docs := func(p *Plan) Values {
		p.Grant("release", "team:docs")
		return p.Assignment("release", "team:docs")
	}
	theirs := func(p *Plan) Values { return Values{"role_id": p.Named("release").ID, "team_slug": "docs"} }
	const taken = "docs on release: assigned>"
	check("a new role goes to a new team", func(p *Plan) {
		p.Create(role, newRole("new"))
		p.Create(team, named("fresh"))
		p.Create(grant, Values{"role": Planned(role), "team": Planned(team)})
	}, "create role new >read", "create team fresh", "fresh on new: >assigned")
	check("a grant that another of our resources keeps stays", func(p *Plan) {
		p.Delete(grant, docs(p))
		p.Keep(grant+"2", docs(p))
	})
	check("but not in another plan", func(p *Plan) {
		p.Delete(grant, docs(p))
		p.Keep(grant, docs(p)).Run = 2
	}, taken, "contested "+taken+" assigned")
	check("nor across providers, where it may be written last", func(p *Plan) {
		p.Delete(theirGrant, theirs(p))
		p.Create(grant, docs(p))
	}, "contested "+taken+"assigned assigned")
	check("their grant undoes itself under create_before_destroy", func(p *Plan) {
		docs(p)
		p.Replace(theirGrant, theirs(p), theirs(p)).DeletesLast = true
	}, "contested "+taken+"assigned assigned")
	check("their role is deleted under our unchanged grant", func(p *Plan) {
		p.Delete(theirRole, p.Role("release"))
		p.Keep(grant, docs(p))
	}, "delete role release read> for holders", "contested "+taken+" assigned")
	check("a deleted role is given to nobody", func(p *Plan) {
		p.Delete(role, p.Role("release"))
		p.Create(grant, p.Assignment("release", "team:docs"))
	}, "delete role release read> for holders")
	check("a grant made by hand is adopted", func(p *Plan) { p.Create(grant, docs(p)) }, "adopted "+taken+"assigned")
	check("a forgotten grant is released", func(p *Plan) { p.Forget(grant, docs(p)) }, "released "+taken+"assigned")
	check("unless it moves to another resource", func(p *Plan) {
		p.Forget(theirGrant, theirs(p))
		p.Import(grant, docs(p))
	})
	check("an unknown role is a doubt and no loss", func(p *Plan) {
		p.Update(grant, docs(p), docs(p).With(Values{"role": Unknown}))
	}, "possible docs on ?: >assigned unknown role any access")
	check("so is an unknown team", func(p *Plan) {
		p.Update(grant, docs(p), docs(p).With(Values{"team": Unknown}))
	}, "possible <team> on release: >assigned unknown team")
	check("and both at once", func(p *Plan) {
		p.Update(grant, docs(p), Values{"role": Planned("nothing"), "team": Unknown})
	}, "possible <team> on ?: >assigned unknown role+team any access")
	check("an unknown user is no team that is dropped", func(p *Plan) {
		docs(p)
		p.Update(exclusive, p.Exclusive("release", "team:docs"), p.Exclusive("release").With(Values{"users": Unknown}))
	}, "possible <user> on release: >assigned unknown users", taken)
	check("a list that stops governing users revokes none", func(p *Plan) {
		p.Grant("release", "user:sam")
		p.Update(exclusive, p.Exclusive("release", "user:sam"), p.Exclusive("release").With(Values{"users": nil}))
	}, "released <user> on release: >assigned")
	check("but for a grant that an earlier apply failed to revoke", func(p *Plan) {
		p.Grant("release", "user:sam")
		teamsOnly := p.Exclusive("release").With(Values{"users": nil})
		stray := p.Holder("user:sam").GrantOf(p.Named("release").ID).String()
		p.Update(exclusive, teamsOnly.With(Values{"stray_grants": []string{stray}}), teamsOnly)
	}, "sam on release: assigned>")
	check("an imported list never governed what it leaves", func(p *Plan) {
		p.Update(exclusive, p.Exclusive("release"), p.Exclusive("release").With(Values{"users": nil})).Recorded = nil
	})
	check("a list whose role is unknown may go on governing", func(p *Plan) {
		p.Update(exclusive, p.Exclusive("release"), p.Exclusive("release").With(Values{"role": Unknown}))
	})
	check("a list undoes what was done by hand", func(p *Plan) {
		p.Grant("release", "user:sam")
		listed := p.Exclusive("release", "team:docs")
		Drifted(p.Update(exclusive, p.Exclusive("release", "user:sam"), listed), listed)
	}, "sam on release: assigned>", "docs on release: >assigned restores")
	check("a grant that is gone leaves only its holder's name in state", offline(func(p *Plan) {
		given := p.Assignment("release", "team:docs")
		Drifted(p.Update(grant, given.With(Values{"role_id": nil}), given), given)
	}), "docs on release: >assigned restores")
	check("our update touches only what its plan shows", func(p *Plan) {
		p.Grant("release", "user:kim")
		p.Update(exclusive, p.Exclusive("release", "team:docs"), p.Exclusive("release", "team:docs", "user:sam"))
	}, "sam on release: >assigned")
	check("theirs sends its grant again", func(p *Plan) {
		manager := Values{"id": p.Holder("team:docs").ID, "team_slug": "docs"}
		p.Update("github_organization_security_manager.m", manager, manager)
	}, "docs on security_manager: >assigned restores")
	check("their grant is one that our list omits", func(p *Plan) {
		p.Keep(exclusive, p.Exclusive("release"))
		p.Create(theirGrant, theirs(p))
	}, "docs on release: >assigned", "contested docs on release: >assigned assigned")
	check("a leaver gets no grant", func(p *Plan) {
		p.Delete(member, membership("sam", "member"))
		p.Create(userGrant, p.Assignment("release", "user:sam"))
	}, "sam on acme: member>", "sam leaves "+userGrant)
	check("an invitee who waits for the role gains nothing again", func(p *Plan) {
		waiting := p.Exclusive("release", "user:newt").With(Values{"pending_users": []string{"newt"}})
		p.Replace(exclusive, waiting, p.Exclusive("release", "user:newt", "user:sam"))
	}, "sam on release: >assigned")
	check("a login that nobody has is no gain, and the apply fails", func(p *Plan) {
		p.Mark(org.UserNamed("nobody"), org.Known)
		p.Create(userGrant, Values{"role": "release", "user": "nobody"})
		p.Create(userGrant+"2", Values{"role": "release", "user": "@sam"})
		p.Create(userGrant+"3", Values{"role": "release", "user": "unasked"})
	}, "possible nobody on release: >assigned unknown account failure (nobody)",
		"possible @sam on release: >assigned unknown account failure (nobody)", "unasked on release: >assigned")
	check("offline, the plan stands for the organization", offline(func(p *Plan) { p.Delete(grant, docs(p)) }), taken)
}
