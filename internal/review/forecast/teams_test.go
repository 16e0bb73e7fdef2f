package forecast_test

import (
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
)

func renameTeam(p *Plan, from string, to any) {
	p.Update(team+from, p.Team(from, ""), p.Team(from, "").With(Values{"name": to, "slug": Unknown}))
}

func TestTeams(t *testing.T) {
	check := scenarios(t, outline)
	check("a move leaves one parent for another", func(p *Plan) {
		p.Update(team, p.Team("sre", "platform"), p.Team("sre", "docs"))
	}, "sre on platform: member>", "sre on docs: >member")
	check("also if no state knows the first", func(p *Plan) {
		p.Update(team, p.Team("sre", ""), p.Team("sre", "docs"))
	}, "sre on platform: member>", "sre on docs: >member")
	check("two states disagree about a parent", func(p *Plan) {
		p.Keep(team, p.Team("sre", "platform")).Run = 2
		p.Update(team, p.Team("sre", ""), p.Team("sre", "docs"))
	}, "sre on platform: member>", "sre on docs: >member", "contested sre on platform: member> member")
	check("a parent that is sent again is no edit", func(p *Plan) {
		p.Update(team, p.Team("sre", "platform"), p.Team("sre", "platform"))
	})
	check("a parent set by hand is adopted", func(p *Plan) {
		Drifted(p.Keep(team, p.Team("sre", "platform")), p.Team("sre", ""))
	}, "adopted sre on platform: member>member")
	check("an unknown parent can be any team, the old one too", func(p *Plan) {
		p.Update(team, p.Team("sre", "platform"), p.Team("sre", "").With(Values{"parent_team_id": Unknown}))
	}, "possible sre on ?: >member unknown parent")
	check("the creator becomes a maintainer", func(p *Plan) {
		p.Create(team, Values{"name": "New", "create_default_maintainer": true})
	}, "create team new", "possible <user> on new: >maintainer unknown creator")
	check("a team that was deleted by hand comes back with its members", func(p *Plan) {
		Drifted(p.Create(team, named("gone")), Values{"id": 99, "slug": "gone"})
		Drifted(p.Create(seat, Values{"team_id": Planned(team), "username": "sam"}), Seat("99", "sam"))
	}, "create team gone", "sam on gone: >member restores")
	check("a team that moves out from below a deleted one keeps what it is given", func(p *Plan) {
		p.Delete(team, p.Team("platform", ""))
		p.Update(team+"2", p.Team("sre", "platform"), p.Team("sre", ""))
		p.Create(seat, Seat("sre", "sam"))
		p.Create(seat+"2", Seat("platform", "sam"))
	}, "delete team platform", "sre on platform: member>", "sam on sre: >member")

	mapped := func(p *Plan, group string) Values { return p.Team("docs", "").With(Values{"ldap_dn": group}) }
	check("an LDAP group is a member", func(p *Plan) {
		p.Update(team, mapped(p, "cn=few"), mapped(p, "cn=all"))
	}, "cn=few on docs: member>", "cn=all on docs: >member")
	check("one that stays is no edit", func(p *Plan) { p.Update(team, mapped(p, "cn=all"), mapped(p, "cn=all")) })
	check("a group of an identity provider is a member too", func(p *Plan) {
		p.Create("github_emu_group_mapping.a", Values{"team_slug": "docs", "group_id": 7})
		p.Create("github_team_sync_group_mapping.b", Values{"team_slug": Unknown, "group": Blocks{{"group_id": "x"}}})
		p.Keep("github_emu_group_mapping.c", Values{"team_slug": "sre", "group_id": 8})
	}, "possible x on ?: >member unknown team", "7 on docs: >member")
}

func TestWhichTeamASlugMeans(t *testing.T) {
	check := scenarios(t, outline)
	joining := func(slug any, arrange func(*Plan)) func(*Plan) {
		return func(p *Plan) {
			arrange(p)
			p.Create(seat, Values{"team_id": slug, "username": "sam"})
		}
	}
	check("one that a rename gives up still means its team", joining("docs", func(p *Plan) {
		renameTeam(p, "docs", "Writers")
	}), "sam on writers: >member")
	check("so does the new one", joining("writers", func(p *Plan) {
		renameTeam(p, "docs", "Writers")
	}), "sam on writers: >member")
	check("one that changes hands can mean either team", joining("docs", func(p *Plan) {
		renameTeam(p, "docs", "Writers")
		p.Create(team, named("docs"))
	}), "create team docs", "possible sam on ?: >member unknown team docs|writers (ambiguous)")
	check("a replaced team's means the new one", joining("docs", func(p *Plan) {
		p.Replace(team, p.Team("docs", ""), named("docs"))
	}), "delete team docs", "create team docs", "sam on docs: >member")
	check("one that nothing has may be that of a new team with accents", joining("equipe", func(p *Plan) {
		p.Create(team, named("Équipe"))
	}), "create team quipe", "possible sam on ?: >member unknown team equipe|quipe (ambiguous)")
	check("otherwise it is a team that something else may create", joining("ghosts", func(*Plan) {}),
		"sam on ghosts: >member")
	check("a repository's name is no team of the plan", joining(Planned(repository), func(p *Plan) {
		p.Create(repository, named("docs"))
	}), "create >docs", "possible sam on ?: >member unknown team")
	check("a holder can be in doubt as a target can", func(p *Plan) {
		renameTeam(p, "docs", "Writers")
		renameTeam(p, "security", "docs")
		p.Create(teamOn, On("web", "team:docs", "admin"))
	}, "possible <team> on web: >admin unknown team (ambiguous)")
}

func TestATeamOfUnknownNameMayTakeASlugThatIsFree(t *testing.T) {
	for name, test := range map[string]struct {
		slug    string
		arrange func(p *Plan)
	}{
		"freed by a rename":    {"docs", func(p *Plan) { renameTeam(p, "docs", "old") }},
		"freed by a deletion":  {"docs", func(p *Plan) { p.Delete(team, p.Team("docs", "")) }},
		"wanted by a new team": {"web", func(p *Plan) { p.Create(team, named("web")) }},
		"changing hands":       {"docs", func(p *Plan) { renameTeam(p, "docs", "old"); p.Create(team, named("docs")) }},
		"of no team":           {"web", func(*Plan) {}},
		"kept by its team":     {"docs", func(*Plan) {}},
	} {
		p := acme()
		test.arrange(p)
		renameTeam(p, "security", Unknown)
		p.Create(seat, Seat(test.slug, "sam"))
		lines := strings.Join(outline(p.Forecast()), "; ")
		if isCandidate := strings.Contains(lines, record.UnknownName); isCandidate == (name == "kept by its team") {
			t.Errorf("%s: %s", name, lines)
		}
	}
}

func TestTeamMembers(t *testing.T) {
	check := scenarios(t, outline)
	const danLeaves = "dan on docs: member>"
	unknownMembers := Values{"team_id": "docs", "members": Unknown}
	check("a first list removes whom it omits", func(p *Plan) {
		p.Create(roster, Roster("docs", "sam*"))
	}, danLeaves, "sam on docs: >maintainer")
	check("a destroyed list removes everybody", func(p *Plan) { p.Delete(roster, Roster("docs")) }, danLeaves)
	check("a list that is sent to another team leaves the first alone", func(p *Plan) {
		p.Update(roster, Roster("docs", "dan"), Roster("security", "ana", "dan"))
	}, "dan on security: >member", "adopted ana on security: member>member")
	check("a replacement restores its own member", func(p *Plan) {
		p.Replace(seat, Seat("docs", "dan"), Seat("docs", "DAN"))
	})
	check("a respelled key is a conflict", func(p *Plan) {
		p.Delete(seat, Seat("docs", "Dan"))
		p.Create(seat+"2", Seat("docs", "dan"))
	}, "contested dan on docs: member>member member")
	check("a replacement with an unknown team invents no loss", func(p *Plan) {
		p.Replace(seat, Seat("docs", "dan"), Values{"team_id": Unknown, "username": "dan"})
	}, "possible dan on ?: >member unknown team")
	check("unknown members remove nobody, and may be outsiders", func(p *Plan) {
		p.Replace(roster, Roster("docs", "dan"), unknownMembers)
		p.Keep(seat, Seat("docs", "dan"))
	}, "possible <user> on acme: >member unknown members+role", "possible <user> on docs: >maintainer unknown members+role")
	check("an unknown role is at least a member's", func(p *Plan) {
		p.Create(seat, Seat("docs", "sam").With(Values{"role": Unknown}))
	}, "possible sam on docs: member>maintainer unknown role", "sam on docs: >member")
	check("a member added by hand is adopted, once", func(p *Plan) {
		p.Create(seat, Seat("docs", "dan"))
		p.Import(roster, Roster("docs", "dan"))
	}, "adopted dan on docs: member>member")
	check("a forgotten member is released", func(p *Plan) {
		p.Forget(roster, Roster("docs", "dan"))
	}, "released dan on docs: member>member")
	check("of two writes the greater counts, in either order", func(p *Plan) {
		p.Create(seat, Seat("docs", "sam*"))
		p.Create(seat+"2", Seat("docs", "sam"))
		p.Create(seat+"3", Seat("sre", "sam"))
		p.Create(seat+"4", Seat("sre", "sam*"))
	}, "sam on docs: >maintainer", "sam on sre: >maintainer",
		"contested sam on docs: >maintainer maintainer/member", "contested sam on sre: >maintainer maintainer/member")
	check("an unchanged list omits a new member", func(p *Plan) {
		p.Keep(roster, Roster("docs", "dan"))
		p.Create(seat, Seat("docs", "sam"))
	}, "sam on docs: >member", "contested sam on docs: >member member")
	check("an imported list omits an unchanged member", func(p *Plan) {
		p.Import(roster, Roster("docs"))
		p.Keep(seat, Seat("docs", "dan"))
	}, "contested dan on docs: member>member member")
	check("a disagreement of unchanged resources is not the plan's", func(p *Plan) {
		p.Keep(roster, Roster("docs"))
		p.Keep(seat, Seat("docs", "dan"))
	})
	check("an outsider is invited once", func(p *Plan) {
		p.Create(seat, Seat("docs", "newt"))
		p.Create(seat+"2", Values{"team_id": Unknown, "username": "newt"})
	}, "possible newt on ?: >member unknown team", "newt on acme: >member implied", "newt on docs: >member",
		"newt is invited")
	check("a login that nobody has may be invited later", func(p *Plan) {
		p.Mark(org.UserNamed("nobody"), org.Known)
		p.Create(seat, Seat("docs", "nobody"))
	}, "possible nobody on acme: >member unknown account (nobody)",
		"possible nobody on docs: >member unknown account failure (nobody)")
	check("offline, whom no resource has may be an outsider", offline(func(p *Plan) {
		p.Update(roster, Roster("sre", "lee"), Roster("sre", "lee", "sam"))
		p.Create(seat, Seat("docs", "sam"))
	}), "possible sam on acme: >member unknown membership (offline)", "sam on sre: >member", "sam on docs: >member")
}
