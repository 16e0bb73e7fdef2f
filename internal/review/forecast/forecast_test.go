package forecast_test

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// The addresses of most resources in these tests. A second one of a type has a digit after it.
const (
	role       = "ghroles_organization_role.r"
	theirRole  = "github_organization_role.r"
	repoRole   = "ghroles_repository_role.r"
	grant      = "ghroles_team_assignment.g"
	userGrant  = "ghroles_user_assignment.g"
	exclusive  = "ghroles_exclusive_assignments.e"
	theirGrant = "github_organization_role_team.g"
	team       = "github_team.t"
	seat       = "github_team_membership.s"
	roster     = "github_team_members.l"
	member     = "github_membership.m"
	settings   = "github_organization_settings.s"
	repository = "github_repository.r"
	teamOn     = "github_team_repository.g"
	userOn     = "github_repository_collaborator.g"
	list       = "github_repository_collaborators.l"
	ruleset    = "github_repository_ruleset.p"
	protection = "github_branch_protection.p"
)

// acme adds to orgtest.Acme the role release, the repository role labeller, the outsiders newt and jo, and the
// repositories web and api. On api, platform has write and sam has admin.
func acme() *Plan {
	p := Acme()
	p.AddRole(rbac.Role{Name: "release", Base: rbac.Read})
	p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "labeller", Base: rbac.Read})
	p.Outsider("newt")
	p.Outsider("jo")
	p.Mark(org.Members, org.Known)
	p.AddRepository("web")
	p.GrantOn("api", "write", "team:platform")
	p.GrantOn("api", "admin", "user:sam")
	p.SetRepositoryCounts(org.RepositoryCounts{Total: 2, Visible: 2})
	return p
}

// scenarios returns a function that runs a plan in acme as a subtest, and checks what describe makes of its forecast.
func scenarios(t *testing.T, describe func(forecast.Forecast) []string) func(string, func(*Plan), ...string) {
	return func(name string, arrange func(*Plan), want ...string) {
		t.Helper()
		t.Run(name, func(t *testing.T) {
			t.Helper()
			p := acme()
			arrange(p)
			live := p.Copy()
			orgtest.Want(t, describe(p.Forecast()), want...)
			if !reflect.DeepEqual(live, p.Copy()) {
				t.Error("the forecast has changed the organization that it was given")
			}
		})
	}
}

var outcomes = []string{"", "adopted", "released", "contested", "possible"}

func words(all ...any) string { return strings.Join(strings.Fields(fmt.Sprintln(all...)), " ") }

func when(isSet bool, word string) string {
	if isSet {
		return word
	}
	return ""
}

// outline gives a line for each thing that a forecast says. "a>b" is what is there before the apply and after it.
func outline(f forecast.Forecast) (lines []string) {
	for _, e := range f.Roles {
		if e.Outcome == forecast.Adopted && e.Adopts().Empty() {
			continue
		}
		lines = append(lines, words(outcomes[e.Outcome], e.Action, "role", cmp.Or(e.Before.Name, e.After.Name),
			e.Before.Base+">"+e.After.Base, when(e.ReachesHolders(), "for holders"),
			when(e.Outcome == forecast.Changed && e.Restores(), "restores")))
	}
	for _, e := range f.Teams {
		if e.Action != forecast.Update {
			lines = append(lines, words(e.Action, "team", e.Team.Name))
		}
	}
	for _, e := range f.Repositories {
		lines = append(lines, words(e.Action, e.Before.Name+">"+e.After.Name,
			when(f.IsNew[e.After.ID], "new"), when(f.MayBeNew[e.After.ID], "may be new")))
	}
	for _, e := range f.Edits {
		lines = append(lines, words(outcomes[e.Outcome], cmp.Or(e.Holder.Name, "<"+string(e.Holder.Kind)+">"),
			"on", targetOf(f, e.Target)+":", e.Before+">"+e.After, strings.Join(e.Rivals, "/"),
			when(e.IsImplied, "implied"), when(e.Outcome == forecast.Changed && f.Restores(e), "restores"),
			doubtOf(f, e.Target.Kind, e.Doubt)))
	}
	for _, doubt := range f.Doubts {
		lines = append(lines, doubtOf(f, 0, &doubt))
	}
	for _, leaver := range f.Leavers {
		lines = append(lines, words(leaver.Name, "leaves", strings.Join(leaver.NamedBy, " ")))
	}
	for _, id := range slices.Sorted(maps.Keys(f.Invited)) {
		user, _ := f.After.Account(org.AccountKey{Kind: org.User, ID: id})
		lines = append(lines, user.Name+" is invited")
	}
	return lines
}

func targetOf(f forecast.Forecast, target org.Target) string {
	team, _ := f.After.Account(org.AccountKey{Kind: org.Team, ID: target.ID})
	repository, _ := f.After.Repository(target.ID)
	role := org.Grant{RoleID: target.ID}
	return cmp.Or(map[org.TargetKind]string{
		org.OnWhole:         "acme",
		org.OnTeam:          team.Name,
		org.OnRole:          cmp.Or(f.After.RoleOf(role).Name, f.Before.RoleOf(role).Name),
		org.OnOneRepository: repository.Name,
		org.OnProtection:    f.Ways[target.ID].On.Name,
	}[target.Kind], "?")
}

// doubtOf says what is unknown, among which candidates, the worst that it hides, and in a word why.
func doubtOf(f forecast.Forecast, kind org.TargetKind, doubt *forecast.Doubt) string {
	if doubt == nil {
		return ""
	}
	var candidates []string
	for _, id := range doubt.Candidates {
		candidates = append(candidates, targetOf(f, org.Target{Kind: kind, ID: id}))
	}
	var why string
	for word, part := range map[string]string{
		"taken": "its new name", "ambiguous": "passes the name", "hidden": "the credentials", "offline": "did not read",
		"archived": "repository is archived", "nobody": "no account", "new": "this release",
	} {
		why += when(strings.Contains(doubt.Cause, part), "("+word+")")
	}
	worst := []string{"", "failure", "any loss", "any access"}[doubt.Worst]
	return words("unknown", strings.Join(doubt.Unknown, "+"), strings.Join(candidates, "|"), worst, why)
}

// offline runs a scenario without the organization.
func offline(arrange func(*Plan)) func(*Plan) {
	return func(p *Plan) {
		p.Offline = true
		arrange(p)
	}
}

func named(name string) Values { return Values{"name": name} }

func membership(login, role string) Values { return Values{"username": login, "role": role} }

func base(level any) Values { return Values{"default_repository_permission": level} }

func TestEvents(t *testing.T) {
	check := scenarios(t, func(f forecast.Forecast) (lines []string) {
		for _, e := range f.Edits {
			lines = append(lines, words(f.Events(e, e.Before, e.After), when(f.Raises(e), "raises")))
		}
		return lines
	})
	check("the organization", func(p *Plan) {
		p.Delete(member, membership("dan", "member"))
		p.Update(member+"2", membership("olga", "admin"), membership("olga", "member"))
		p.Update(member+"3", membership("sam", "member"), membership("sam", "admin"))
		p.Create(member+"4", membership("newt", "admin"))
		p.Create(settings, base("read"))
	}, "[leaves_organization]", "[stops_owning]", "[becomes_owner] raises", "[invited] raises", "[base_permission] raises")
	check("people in teams", func(p *Plan) {
		p.SetTeamRole(p.Holder("team:docs").ID, p.Person("kim"), org.Maintainer)
		p.Delete(seat, Seat("sre", "lee"))
		p.Update(roster, Roster("docs", "dan", "kim*"), Roster("docs", "dan*", "kim", "sam", "ana*", "newt"))
	}, "[leaves]", "[invited] raises", "[becomes_maintainer] raises", "[stops_maintaining]", "[joins] raises",
		"[joins becomes_maintainer] raises", "[invited] raises")
	check("an invitee whom a state has", func(p *Plan) {
		p.AddPendingInvitation(1, "newt", false)
		p.Keep(member, membership("newt", "member"))
		p.Create(seat, Seat("docs", "newt"))
	}, "[joins] raises")
	check("teams", func(p *Plan) {
		p.Create(team, Values{"name": "new", "parent_team_id": "docs", "ldap_dn": "cn=all"})
		p.Update(team+"2", p.Team("security", ""), p.Team("security", "docs"))
	}, "[team_created] raises", "[mapped] raises", "[team_moves] raises")
	check("other grants", func(p *Plan) {
		p.Create(grant, p.Assignment("release", "team:docs"))
		p.Create(list, OnlyOn("api", "user:sam=admin", "team:platform=pull"))
		p.Update(ruleset, Ruleset("api"), Ruleset("api", Always("OrganizationAdmin", 1)))
	}, "[granted] raises", "[granted]", "[may_bypass] raises", "[granted]", "[]")
}

func TestWhatWasEmptiedByHand(t *testing.T) {
	check := scenarios(t, func(f forecast.Forecast) (lines []string) {
		for _, e := range f.Revoked {
			lines = append(lines, words(e.Holder.Name, "was", e.Recorded, "on", targetOf(f, e.Target)))
		}
		return lines
	})
	check("whatever the plan does with it", func(p *Plan) {
		Drifted(p.Keep(roster, Roster("docs", "dan")), Roster("docs", "dan", "sam*"))
		Drifted(p.Create(userOn, On("web", "user:sam", "admin")), On("web", "user:sam", "admin"))
	}, "sam was maintainer on docs", "sam was admin on web")
	check("not what only another resource has now", func(p *Plan) {
		Drifted(p.Create(seat, Seat("docs", "dan")), Seat("docs", "dan"))
	})
}
