package forecast_test

import (
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

func TestMemberships(t *testing.T) {
	check := scenarios(t, outline)
	olga, sam, dan := membership("olga", "admin"), membership("sam", "member"), membership("dan", "member")
	downgrades := olga.With(Values{"downgrade_on_destroy": true})
	const stopsOwning = "olga on acme: admin>member"
	check("an invited owner counts as one", func(p *Plan) {
		p.Create(member, membership("newt", "admin"))
	}, "newt on acme: >admin", "newt is invited")
	check(
		"an owner made by hand is adopted",
		func(p *Plan) { p.Import(member, olga) },
		"adopted olga on acme: admin>admin",
	)
	check("downgrade_on_destroy leaves a member", func(p *Plan) { p.Delete(member, downgrades) }, stopsOwning)
	check(
		"and invites nobody who has left",
		func(p *Plan) { p.Delete(member, downgrades.With(Values{"username": "jo"})) },
	)
	check("a downgrade against an owner's resource is a conflict", func(p *Plan) {
		p.Delete(member, downgrades)
		p.Keep(member+"2", olga)
	}, stopsOwning, "contested "+stopsOwning+" admin")
	check("but not against a member's", func(p *Plan) {
		p.Delete(member, downgrades)
		p.Create(member+"2", membership("olga", "member"))
	}, stopsOwning)
	check("nor against its own replacement", func(p *Plan) { p.Replace(member, downgrades, downgrades) })
	check("without it a replacement is a conflict, since the person leaves meanwhile", func(p *Plan) {
		p.Replace(member, dan, dan)
	}, "contested dan on acme: member>member member")
	check("so is a leaver whom a team invites back", func(p *Plan) {
		p.Delete(member, sam)
		p.Create(seat, Seat("docs", "sam"))
	}, "sam on docs: >member", "contested sam on acme: member>member")
	check("a leaver is still named in teams, and may keep a repository", func(p *Plan) {
		p.Delete(member, sam)
		p.Delete(member+"2", dan)
		p.Keep(seat, Seat("docs", "dan"))
		p.Keep(userOn, On("api", "user:sam", "admin"))
	}, "sam on acme: member>", "dan on acme: member>", "sam leaves", "dan leaves "+seat)
	check("an enterprise team keeps a leaver in", func(p *Plan) {
		p.SetEnterpriseTeamsProviding(p.Person("olga").ID, []string{"ent:sre"})
		p.Delete(member, olga)
		p.Keep(seat, Seat("docs", "olga"))
	}, stopsOwning, "olga leaves")
	check("an unknown role may be ownership", func(p *Plan) {
		p.Update(member, sam, sam.With(Values{"role": Unknown}))
		p.Create(member+"2", Values{"username": "newt", "role": Unknown})
		p.Create(member+"3", Values{"username": Unknown})
	}, "possible sam on acme: member>admin unknown role", "possible newt on acme: member>admin unknown role",
		"possible <user> on acme: >member unknown user", "newt on acme: >member", "newt is invited")
	check("an owner is also listed as a member", func(p *Plan) {
		p.Keep(member, sam)
		p.Create(member+"2", membership("Sam", "admin"))
	}, "sam on acme: member>admin", "contested sam on acme: member>admin admin/member")
}

func TestTheBasePermission(t *testing.T) {
	check := scenarios(t, outline)
	seeing := func(level rbac.BaseRole, arrange func(*Plan)) func(*Plan) {
		return func(p *Plan) {
			p.SetBase(level)
			arrange(p)
		}
	}
	check("GitHub's word goes before the plan's", seeing(rbac.Read, func(p *Plan) {
		p.Update(settings, base("admin"), base("write"))
	}), "<members> on acme: read>write restores")
	check("none is no grant", seeing(rbac.Read, func(p *Plan) {
		p.Update(settings, base("read"), base("none"))
	}), "<members> on acme: read>")
	check("destroyed settings leave it", seeing(rbac.Read, func(p *Plan) {
		p.Delete(settings, base("read"))
	}), "released <members> on acme: read>read")
	check("an unknown one may be admin", func(p *Plan) {
		p.Create(settings, base(Unknown))
	}, "possible <members> on acme: >admin unknown default_repository_permission")
	check("a hidden one may have been anything, whatever the state says", seeing("", func(p *Plan) {
		p.Update(settings, base("admin"), base("write"))
	}), "<members> on acme: >write restores", "unknown losses any loss (hidden)")
	check("though not more than admin", seeing("", func(p *Plan) {
		p.Create(settings, base("admin"))
	}), "<members> on acme: >admin")
	check("offline, the state says", offline(func(p *Plan) {
		p.Update(settings, base("write"), base("read"))
	}), "<members> on acme: write>read")
}

func inviteTo(p *Plan, slug string) {
	p.AddInvitation(p.Holder("team:"+slug).ID, "Newt")
	p.AddPendingInvitation(1, "Newt", false)
}

func TestInvitationsThatAStateHas(t *testing.T) {
	check := scenarios(t, outline)
	owner, both := membership("newt", "admin"), Roster("docs", "dan", "newt")
	const counts = "newt is invited"
	check("an imported one is adopted", func(p *Plan) {
		inviteTo(p, "docs")
		p.Import(member, owner)
		p.Import(seat, Seat("docs", "newt*"))
	}, "adopted newt on acme: admin>admin", "adopted newt on docs: maintainer>maintainer", counts)
	check("so is one that was raised by hand, though invitations are hidden", func(p *Plan) {
		p.Mark(org.PendingInvitations, org.Hidden)
		Drifted(p.Keep(member, owner), membership("newt", "member"))
	}, "adopted newt on acme: admin>admin", counts)
	check("one that is sent again is no change", func(p *Plan) {
		inviteTo(p, "docs")
		Drifted(p.Update(roster, Roster("docs", "dan"), both), both)
	}, counts)
	check("unless it may have been withdrawn", func(p *Plan) {
		p.Mark(org.InvitationsTo(p.Holder("team:docs").ID), org.Hidden)
		Drifted(p.Update(roster, Roster("docs", "dan"), both), both)
	}, "newt on acme: >member implied restores", "newt on docs: >member restores", counts)
	check("an unchanged one that cannot be seen cancels no gain", func(p *Plan) {
		p.Mark(org.PendingInvitations, org.Hidden)
		p.Keep(member, owner)
		p.Create(seat, Seat("docs", "newt"))
	}, "newt on acme: >member implied restores", "newt on docs: >member", counts)
	check("a single resource withdraws its own", func(p *Plan) {
		inviteTo(p, "docs")
		p.Delete(seat, Seat("docs", "newt"))
	}, "newt on docs: member>", counts)
	check("a list does not, since it cannot see it", func(p *Plan) {
		inviteTo(p, "docs")
		p.Update(roster, both, Roster("docs", "dan"))
	}, counts)
	check("one that the plan does not concern is left out", func(p *Plan) {
		inviteTo(p, "docs")
		p.Keep(seat, Seat("docs", "newt"))
		p.Create(seat+"2", Seat("docs", "sam"))
	}, "sam on docs: >member")
}

func TestWhenAnInviteeGains(t *testing.T) {
	check := scenarios(t, func(f forecast.Forecast) (lines []string) {
		newt, _ := f.After.AccountNamed(org.User, "newt")
		sre, _ := f.After.AccountNamed(org.Team, "sre")
		for _, o := range []*org.Organization{f.Before, f.After} {
			lines = append(lines, words(when(o.IsMember(newt.ID), "in"), o.TeamRole(sre.ID, newt.ID)))
		}
		return append(lines, when(f.Invited[newt.ID], "counted"))
	})
	invited := func(arrange func(*Plan)) func(*Plan) {
		return func(p *Plan) {
			inviteTo(p, "sre")
			arrange(p)
		}
	}
	giveTo := func(p *Plan, slug string) { p.Create(teamOn, On("web", "team:"+slug, "admin")) }
	counted, ignored := []string{"in member", "in member", "counted"}, []string{"", "", ""}
	check("a team above theirs gains", invited(func(p *Plan) { giveTo(p, "platform") }), counted...)
	check("another team gains", invited(func(p *Plan) { giveTo(p, "docs") }), ignored...)
	check(
		"their team loses",
		invited(func(p *Plan) { p.Delete(teamOn, On("api", "team:platform", "push")) }),
		ignored...)
	check("their team moves", invited(func(p *Plan) {
		p.Update(team, p.Team("sre", "platform"), p.Team("sre", "docs"))
	}), counted...)
	check("its role widens", invited(func(p *Plan) {
		p.Grant("release", "team:sre")
		p.Update(role, release(p, "read"), release(p, "write"))
	}), counted...)
	check("its role narrows", invited(func(p *Plan) {
		p.Grant("release", "team:sre")
		p.Update(role, release(p, "read"), release(p, "none"))
	}), ignored...)
	check("its role on a repository widens", invited(func(p *Plan) {
		p.GrantOn("web", "labeller", "team:sre")
		p.Update(repoRole, p.Role("labeller"), p.Role("labeller").With(Values{"base_role": "write"}))
	}), counted...)
	check(
		"the base permission rises",
		invited(func(p *Plan) { p.Create(settings, base("read")) }),
		"in",
		"in",
		"counted",
	)
	check("the team's list drops them", invited(func(p *Plan) {
		giveTo(p, "sre")
		p.Update(roster, Roster("sre", "lee", "newt"), Roster("sre", "lee"))
	}), counted...)
	check("the plan withdraws the whole invitation", invited(func(p *Plan) {
		giveTo(p, "sre")
		p.Delete(member, membership("newt", "member"))
	}), "in member", "", "counted")
	check("the plan invites them as well", invited(func(p *Plan) {
		giveTo(p, "sre")
		p.Create(member, membership("newt", "member"))
	}), "", "in member", "counted")
}
