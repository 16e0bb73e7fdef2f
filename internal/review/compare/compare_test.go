package compare_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
)

func line(words ...any) string { return strings.Join(strings.Fields(fmt.Sprintln(words...)), " ") }

func namesOf(accounts []org.Account) (names []string) {
	for _, account := range accounts {
		names = append(names, account.Name)
	}
	return names
}

// sitesOf gives @ and the repository for each site, and ! for a way past a protection.
func sitesOf(sites compare.Sites) (text string) {
	for _, site := range sites.All() {
		text += map[bool]string{true: " @", false: " !"}[site.Way == 0] + site.Repository.Name
	}
	return text
}

// gains gives a line for each gain, with its causes.
func gains(p *Plan) (lines []string) {
	for _, gain := range compare.Of(p.Forecast()).Gains {
		words := []any{namesOf(gain.People), "get", gain.Name, sitesOf(gain.Sites), "by"}
		if gain.Edit != nil {
			words = append(words, "edit")
		}
		for _, grant := range gain.Grants {
			words = append(words, "grant", sitesOf(grant.Sites))
		}
		for _, place := range gain.Places {
			words = append(words, place.Holder.Name+"'s place")
		}
		if !gain.IsNet {
			words = append(words, "(not net)")
		}
		lines = append(lines, line(words...))
	}
	return lines
}

// changes gives a line for each net change, and for each grant that goes without taking anything away.
func changes(p *Plan) (lines []string) {
	d := compare.Of(p.Forecast())
	for _, c := range d.Changes {
		lines = append(lines, line(namesOf(c.People), sitesOf(c.Sites), c.Before.Base+">"+c.After.Base))
	}
	for _, kept := range d.Kept {
		words := []any{namesOf(kept.People), "keep", kept.Name, sitesOf(kept.Sites), "through"}
		for _, power := range kept.Through {
			words = append(words, power.Name)
		}
		lines = append(lines, line(words...))
	}
	return lines
}

// tree is some repositories of platform and of sre, which is below it.
const tree = "platform on api write; platform on site write; platform on web write; sre on api admin; "

func TestEachGainHasItsCauses(t *testing.T) {
	CheckStories(t, gains, []Story{
		{
			"one power on sites that differ",
			"platform on api write; platform on web write; sre on api read; +sam in sre",
			"[sam] get write @api @web by sam's place",
		},
		{
			"people come by login",
			"+b in docs; +a in docs; +c in docs; docs has all_repo_read",
			"[a b c] get all_repo_read by a's place b's place c's place",
		},
		{
			"an admin has the ways past the repository's own rulesets",
			"keep role:maintain bypasses api; sam on api admin>maintain",
			"",
		},
		{
			"a grant reaches the teams below, net of what is held",
			"kim has all_repo_admin; +platform has all_repo_write",
			"[lee] get all_repo_write by grant",
		},
		{
			"a loss of the team hides no gain of a new member",
			"-docs has all_repo_admin; +docs has all_repo_write; +sam in docs",
			"[sam] get all_repo_write by grant sam's place",
		},
		{
			"every new link of a way",
			"docs has all_repo_admin; platform below none>docs; +sam in sre",
			"[kim] get all_repo_admin by platform's place; [lee] get all_repo_admin by platform's place; [sam] get all_repo_admin by sam's place platform's place",
		},
		{
			"people who do the same are compared once",
			"docs has all_repo_read; docs on api write; +team x; +a in docs; +b in docs",
			"[a b] get all_repo_read by a's place b's place; [a b] get write @api by a's place b's place",
		},
		{"a wider role", "role release read>write; sam has release", "[sam] get release by edit"},
		{
			"a role that stays is no cause",
			"keep role release read; docs has release; +sam in docs",
			"[sam] get release by sam's place",
		},
		{
			"nor is an addition that somebody has",
			"role ops read>read,read_audit_logs; docs has ops; role audit none,read_audit_logs; sam has audit; +sam in docs",
			"[dan] get ops by edit; [sam] get ops by sam's place",
		},
		{
			"an invitee's base permission",
			"everyone in acme read; +newt in acme; +newt in docs",
			"[newt] get acme by newt's place",
		},
		{
			"ownership",
			"everyone in acme read; sam in acme member>owner; +boss in acme owner",
			"[boss] get acme by boss's place; [sam] get acme by sam's place",
		},
		{
			"the base permission reaches who has less",
			"platform has all_repo_write; docs has all_repo_write; +everyone in acme read",
			"[ana] get acme by grant; [sam] get acme by grant",
		},
		{
			"a join gives the highest of the teams on the way",
			tree + "+sam in sre",
			"[sam] get admin @api by sam's place; [sam] get write @site @web by sam's place",
		},
		{
			"a higher grant above makes a lower one idle",
			"sre on api read; platform on api admin; +sam in sre",
			"[sam] get admin @api by sam's place",
		},
		{
			"what somebody has everywhere is no gain",
			tree + "sam has all_repo_write; +sam in platform; +olga in platform",
			"",
		},
		{
			"each grant on its own repository",
			"+docs on api write; +docs on web write; docs on site write; +sam in docs",
			"[dan] get write @api @web by grant @api grant @web; [sam] get write @api @web by grant @api grant @web sam's place; [sam] get write @site by sam's place",
		},
		{
			"a lowered grant",
			"docs on wiki admin>write; +sam in docs",
			"[sam] get write @wiki by grant @wiki sam's place",
		},
		{
			"a custom role that widens",
			"repository_role helper read>write; sam on wiki helper",
			"[sam] get helper @wiki by edit",
		},
		{
			"an actor",
			"+docs bypasses api; +docs bypasses acme; keep sam bypasses web",
			"[dan] get always ! !api by grant ! grant !api",
		},
		{
			"a role that is an actor",
			"keep role:write bypasses api; keep role:helper bypasses acme; repository_role helper read; +sam on api write; +dan on web helper",
			"[dan] get helper @web by grant @web; [dan] get always !web by grant !web; [sam] get write @api by grant @api; [sam] get always !api by grant !api",
		},
		{
			"a role on every repository that is an actor",
			"keep role:write bypasses api; keep role:write bypasses acme; +sam has all_repo_admin",
			"[sam] get all_repo_admin by grant; [sam] get always ! by grant !",
		},
		{
			"a role that widens into an actor",
			"keep role:write bypasses api; repository_role helper read>write; sam on api helper",
			"[sam] get helper @api by edit; [sam] get always !api by edit",
		},
	})
}

// In each story lee has admin on api, loses it, and gets it again by joining security.
func TestOnlyRecordedAccessPaysForAGain(t *testing.T) {
	const join, unpaid = "security on api admin; +lee in security; ", "[lee] get admin @api by lee's place (not net)"
	var stories []Story
	for _, s := range []struct{ name, recorded, byHand string }{
		{"a grant", "-lee on api admin", "list api; keep security on api admin; lee on api admin"},
		{"a raised grant", "lee on api admin>triage", "lee on api triage>admin>triage"},
		{"a raised grant that goes", "lee on api admin>admin>none", "lee on api triage>admin>none"},
		{"a grant that the plan lowers", "lee on api maintain>admin>admin", "lee on api none>admin>write"},
		{"a role", "-lee has all_repo_admin", "list all_repo_admin; lee has all_repo_admin"},
		{"a role's level", "role ops admin>read; lee has ops", "role ops read>admin>read; lee has ops"},
		{"a role that goes", "-role ops admin; -lee has ops", "-role ops admin; lee has ops"},
		{"a place", "docs on api admin; -lee in docs", "docs on api admin; +list docs; lee in docs"},
		{"a parent", "platform on api admin; sre below platform>none", "platform on api admin; sre below none>platform>none; keep team sre"},
		{"ownership", "lee in acme owner>member", "lee in acme member>owner>member"},
		{"the base permission", "everyone in acme admin>read", "everyone in acme read>admin>read"},
	} {
		stories = append(
			stories,
			Story{s.name, join + s.recorded, ""},
			Story{s.name + " by hand", join + s.byHand, unpaid},
		)
	}
	CheckStories(t, gains, stories)
}

func TestNetChangesAndWhatIsKept(t *testing.T) {
	CheckStories(t, changes, []Story{
		{"no change", tree + "keep sam in docs", ""},
		{"a join", tree + "+sam in sre", "[sam] @api none>admin; [sam] @site @web none>write"},
		{
			"the same result from other grants is the same change",
			tree + "sre on wiki admin; sre on site admin; sre on web admin; +sam in sre",
			"[sam] @api @site @web @wiki none>admin",
		},
		{"and so is that of other people", "+sam on api write; +docs on api write", "[dan sam] @api none>write"},
		{"a replaced grant", "sam on wiki write; docs on wiki admin; +sam in docs", "[sam] @wiki write>admin"},
		{
			"a move loses what was inherited",
			tree + "sre below platform>none",
			"[lee] @site @web write>none; [lee] keep write @api through admin",
		},
		{"a destroyed repository has no entry", "-repository api; -sre on api admin", ""},
		{
			"a repository has only what is not lost everywhere",
			"-sam has all_repo_write; -sam on api write; -sam on web admin",
			"[sam] write>none; [sam] @web admin>none",
		},
		{"a way past a protection is no net change", "+docs bypasses api", ""},
		{
			"an owner steps down",
			"olga in acme owner>member; olga on api write; +olga on web write",
			"[olga] admin>none",
		},
		{
			"a revocation takes nothing from who has more",
			"-platform has all_repo_write; sre has all_repo_admin; lee has all_repo_read",
			"[kim] write>none; [lee] keep all_repo_write through all_repo_admin",
		},
		{
			"access can be kept in parts",
			"role both read,read_audit_logs; role audit none,read_audit_logs; role other none,view_org_api_insights; -sam has both; sam has audit; sam has other; sam has all_repo_read",
			"[sam] keep both through all_repo_read audit",
		},
		{
			"an owner keeps everything",
			"-olga has all_repo_admin; olga has all_repo_write",
			"[olga] keep all_repo_admin through acme",
		},
		{
			"a role on every repository makes a removal idle",
			"platform has all_repo_admin; -sre on api admin",
			"[lee] keep admin @api through all_repo_admin",
		},
		{
			"those who keep it in the same way are one entry",
			"-platform on api write; kim on api admin; lee on api admin; lee in platform",
			"[kim lee] keep write @api through admin",
		},
		{
			"a replaced role is not revoked",
			"-role old read; -docs has old; +role new read; +docs has new",
			"[dan] keep old through new",
		},
	})
}

func TestWhatNoStatementSays(t *testing.T) {
	// lee leaves sre and stays in docs. Only the lists of the two teams say what they have on web.
	leavesSRE := func(levelOfDocs string) func(*Plan) {
		return func(p *Plan) {
			web := orgtest.Repositories("web")[0]
			p.PutRepository(web)
			for slug, level := range map[string]string{"sre": "write", "docs": levelOfDocs} {
				team := p.Holder("team:" + slug)
				entry := org.RepositoryGrant{
					Account:      team,
					RepositoryID: web.ID,
					Role:         level,
					Base:         rbac.BaseRole(level),
				}
				p.SetRepositoriesOf(team.ID, []org.RepositoryGrant{entry})
			}
			p.Tell(Facts("docs below platform; lee in docs; -lee in sre"))
		}
	}
	Check(t, changes, []Scenario{
		{Name: "an entry of a team's list may only repeat a grant above it", Arrange: leavesSRE("write")},
		{
			Name:    "a higher level is another grant",
			Arrange: leavesSRE("admin"),
			Want:    []string{"[lee] keep write @web through admin"},
		},
		{
			Name: "a replaced repository starts without its grants",
			Want: []string{"[kim lee] @web write>none"},
			Arrange: func(p *Plan) {
				p.Tell(Facts(tree)).Replace("github_repository.r", Values{"name": "web"}, Values{"name": "web"})
			},
		},
		{
			Name: "a role that is renamed and widened takes nothing",
			Want: []string{"[sam] read>write"},
			Arrange: func(p *Plan) {
				role := p.Tell(Facts("role ops read; sam has ops")).Role("ops")
				p.Update(
					"ghroles_organization_role.r",
					role,
					role.With(Values{"name": "operations", "base_role": "write"}),
				)
			},
		},
		{Name: "archiving is no loss", Want: []string{"[dan] @web write>none"}, Arrange: func(p *Plan) {
			p.Tell(Facts("-docs on api write; -docs on web write")).SetArchived(p.AddRepository("api").ID, true)
		}},
	})
}

func TestThePowersOfAPlace(t *testing.T) {
	p := Acme().Tell(Facts(tree + "docs on wiki write; platform has all_repo_read; everyone in acme triage; keep sre bypasses api"))
	d := compare.Of(p.Forecast())
	side, sam := d.After, p.Holder("user:sam")
	outline := func(powers []compare.Power) string {
		var lines []string
		for _, power := range powers {
			lines = append(lines, line(power.Holder.Name, power.Kind, power.Access.Base, sitesOf(power.Sites)))
		}
		return strings.Join(lines, "; ")
	}
	sre := side.At(org.Target{Kind: org.OnTeam, ID: p.Holder("team:sre").ID}, sam, "member")
	onWeb := org.Target{Kind: org.OnOneRepository, ID: p.AddRepository("web").ID}
	writes := side.At(org.Target{Kind: org.OnRole, ID: p.Named("all_repo_write").ID}, sam, org.Assigned)
	owns := side.At(org.Target{}, sam, org.Owner)
	var way org.Target
	for place := range side.Unlisted() {
		way = place.Target
	}
	orgtest.Want(
		t,
		[]string{
			outline(sre),
			outline(side.OfAnyTeam()),
			outline(side.At(org.Target{}, sam, "member")),
			outline(side.At(org.Target{}, org.AllMembers, "admin")),
			outline(side.At(org.Target{Kind: org.OnOneRepository}, sam, "read")),
			outline(side.At(way, sam, "always")),
			outline(side.At(onWeb, sam, "")),
			outline(side.Beyond(sre, side.At(onWeb, sam, "write"))),
			outline(side.Beyond(sre, writes)),
			outline(side.Beyond(sre, owns)),
			line(side.Baseline().Base, len(side.TeamsOfUser(p.Holder("user:lee").ID)), len(d.Concerned)),
		},
		"sre repository_grant admin @api; sre bypass none !api; platform organization_role read; platform repository_grant write @site @web",
		"repository_grant write @api @site @web @wiki; organization_role read; repository_grant admin @api; bypass none !api",
		"base_permission triage",
		"base_permission admin",
		"sam repository_grant read @(known after apply)",
		"sam bypass none !api",
		"",
		"sre repository_grant admin @api; sre bypass none !api; platform organization_role read; platform repository_grant write @site",
		"sre repository_grant admin @api; sre bypass none !api",
		"",
		"triage 1 0",
	)
}

func TestWhoIsConcernedAndWhere(t *testing.T) {
	d := compare.Of(Acme().Tell(Facts("+olga on api read; +docs has all_repo_read; kim on web read")).Forecast())
	orgtest.Want(t, namesOf(d.Concerned), "dan", "olga")
	api := d.Where(func(s compare.Site) bool { return s.Repository.Name == "api" })
	all := d.Where(func(s compare.Site) bool { return s.Repository.ID != 0 })
	var everywhere compare.Sites
	within, rest := all.Split(api)
	orgtest.Want(t, []string{
		line(
			all.Len(),
			all.First().Repository.Name,
			sitesOf(within),
			"|",
			sitesOf(rest),
			within.Key() == api.Key(),
			rest.Key() == api.Key(),
		),
		line(everywhere.Len(), everywhere.IsEmpty(), sitesOf(everywhere.Plus(api)), rest.Meets(api)),
	}, "2 api @api | @web true false", "0 false @api false")
}
