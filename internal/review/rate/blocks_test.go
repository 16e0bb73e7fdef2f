package rate_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
)

var (
	usualArgument = regexp.MustCompile(`(until|organization) += .*`)
	wrapped       = regexp.MustCompile(`\[\n\s*|,\n\s*\]`)
	hash          = regexp.MustCompile(`sha256:\w+`)
	punctuation   = strings.NewReplacer("accept ", "", `" {`, ":", `"`, "", "[", "", "]", "", `", "`, ",", " = ", "=")
)

// blocks gives a line for each block that a review prints, and checks that they let it pass.
func blocks(p *Plan) (lines []string) {
	text := printed(p)
	if p.Accept(text); len(failing(p)) > 0 {
		return []string{"not accepted:", text}
	}
	text = wrapped.ReplaceAllString(text, "")
	for block := range strings.SplitSeq(hash.ReplaceAllString(usualArgument.ReplaceAllString(text, ""), "#"), "}\n") {
		if block != "" {
			lines = append(
				lines,
				punctuation.Replace(strings.ReplaceAll(strings.Join(strings.Fields(block), " "), `", "`, ",")),
			)
		}
	}
	return lines
}

func TestTheBlockOfAFinding(t *testing.T) {
	CheckStories(t, blocks, []Story{
		{
			"a grant lists those who join, even if they gain nothing",
			"sam has all_repo_admin; +docs has all_repo_admin; +sam in docs",
			"all_repo_admin for team docs: access=base:admin teams=docs people=dan,sam",
		},
		{
			"and those whose access would not have lasted",
			"list api; dan on api admin; +docs on api admin",
			"admin for team docs on api: access=base:admin repositories=api teams=docs people=dan",
		},
		{
			"joins are one block",
			"platform on api admin; sre on web admin; +sam in sre; +dan in sre; +ana in sre",
			"admin for team sre on api and web: access=base:admin repositories=api,web teams=sre people=ana,dan,sam",
		},
		{
			"what does not fail is in no block",
			"+docs on api admin; +docs on web write",
			"admin for team docs on api: access=base:admin repositories=api teams=docs people=dan",
		},
		{
			"a move is of the team that moves",
			"security has all_repo_admin; platform below none>security",
			"all_repo_admin for team platform: access=base:admin teams=platform people=kim,lee",
		},
		{
			"both names",
			"team docs docs>manuals; repository api api>core; +docs on api admin",
			"admin for team docs and manuals on api and core: access=base:admin repositories=api,core teams=docs,manuals people=dan",
		},
		{
			"an organization role that widens",
			"role ops read>admin; docs has ops",
			"ops: access=base:admin people=dan roles=ops",
		},
		{
			"a repository role that widens",
			"repository_role ops read>read,bypass_branch_protection; jo on api ops",
			"ops on api: access=bypass_branch_protection repositories=api people=jo roles=ops",
		},
		{
			"the base permission",
			"everyone in acme read>admin",
			"admin: access=base:admin resources=github_organization_settings.r0",
		},
		{
			"a list that ends",
			"forget list all_repo_admin",
			"all_repo_admin (ungoverned): access=base:admin,ungoverned resources=ghroles_exclusive_assignments.all_repo_admin",
		},
		{
			"a conflict",
			"-dan in docs; +dan in docs; -docs on api read; +docs on api read",
			"conflict (restores) for team docs on api: access=base:read,conflict,restores repositories=api teams=docs people=dan; conflict (restores) for team docs: access=conflict,restores teams=docs people=dan resources=github_team_membership.r0",
		},
		{
			"an actor that is a role",
			"+role:maintain bypasses api",
			"bypass on api: access=actor:repository_role:maintain,bypass:always:main repositories=api resources=github_repository_ruleset.api",
		},
		{
			"a bypass on an unknown repository",
			"keep role:maintain bypasses acme; +sam on ? maintain",
			"bypass for sam on *, the worst that an unknown value could be: access=bypass repositories=* people=sam",
		},
		{
			"a bypass on all of them",
			"keep role:write bypasses acme; repository api; +docs has all_repo_write",
			"bypass for team docs: access=bypass:always:main teams=docs people=dan",
		},
		{
			"an unknown role",
			"+docs has ?",
			"unknown:role for team docs, the worst that an unknown value could be: access=unknown:role teams=docs",
		},
		{
			"an unknown team",
			"docs on api admin; +sam in ?",
			"admin for team * on api, the worst that an unknown value could be: access=base:admin repositories=api teams=* people=sam",
		},
		{
			"an unknown collaborator",
			"+? on api admin",
			"admin for * on api, the worst that an unknown value could be: access=base:admin,outside_collaborator repositories=api people=*",
		},
		{
			"an import",
			"import docs has all_repo_admin; import dan in docs; import olga in acme owner; import jo on api admin; import role ops admin; import everyone in acme admin",
			"import of what exists: access=base:admin,import,outside_collaborator,owner repositories=api teams=docs people=dan,jo,olga resources=ghroles_organization_role.ops,ghroles_team_assignment.r0,github_membership.r2,github_organization_settings.r5,github_repository_collaborator.r3,github_team_membership.r1",
		},
	})
	CheckStories(t, func(p *Plan) []string {
		p.Check.Secrets.Public = true
		return blocks(p)
	}, []Story{
		{
			"under --public",
			"docs on api admin; +sam in docs",
			"admin for team (hidden) on (hidden): access=base:admin repositories=# teams=# people=sam",
		},
	})
}

func TestARepositoryRoleMayHaveHoldersThatAreNotSeen(t *testing.T) {
	CheckStories(t, func(p *Plan) []string {
		p.SetRepositoryCounts(org.RepositoryCounts{Total: 9, Visible: 1})
		return blocks(p)
	}, []Story{
		{
			"on any repository",
			"repository_role ops read>read,bypass_branch_protection; sam on api ops",
			"ops on * and api: access=bypass_branch_protection repositories=*,api roles=ops",
		},
	})
}

func TestRules(t *testing.T) {
	verdicts := func(p *Plan) (lines []string) {
		p.Accept(`
			accept "Squads" {
				access       = ["base:admin"]
				repositories = ["svc*"]
				teams        = ["platform"]
			}
			accept "Members" {
				access       = ["base:admin"]
				repositories = ["open"]
			}
			escalate "Payments" {
				repositories = ["*pay"]
			}
			escalate "Auditors" {
				teams = ["security"]
			}`)
		for _, f := range p.Findings() {
			lines = append(lines, fmt.Sprint(f.Risk, " ", f.Fails, " ", f.Verdict.By, f.Verdict.Escalations))
		}
		return lines
	}
	CheckStories(t, verdicts, []Story{
		{
			"a team above the one that gives it is not on the way",
			"docs below security; docs has all_repo_admin; +sam in docs",
			"high true [] [Payments]",
		},
		{
			"any team on a person's way counts",
			"platform on svc admin; +sam in sre; +newt in sre",
			"high false [Squads] []; high false [Squads] []",
		},
		{
			"a team below the one that gives it is on the way too",
			"team top; platform below top; top on svc admin; +sam in sre",
			"high false [Squads] []",
		},
		{"but a grant is of its own team", "+sre on svc admin", "high true [] []"},
		{"a maintainer is more", "platform on svc admin; kim in platform member>maintainer", "high true [] []"},
		{"so is what was revoked", "platform on svc admin; restore sam in sre", "high true [] []"},
		{
			"an outside collaborator is no member",
			"+sam on open admin; +jo on open admin",
			"high false [Members] []; high true [] []",
		},
		{"nor is who leaves the organization", "-sam in acme; +sam on open admin", "high true [] []"},
		{
			"an escalation raises what is low",
			"+docs on pay read; +platform on svcpay read",
			"high true [] [Payments]; high true [] [Payments]",
		},
		{"even on a new repository", "+repository pay; +docs on pay read", "high true [] [Payments]"},
		{"and what would be no finding", "docs on pay read; dan in docs member>maintainer", "high true [] [Payments]"},
		{"a role reaches the repository", "+docs has all_repo_read", "high true [] [Payments]"},
		{
			"a role that widens reaches its teams",
			"role ops none,read_audit_logs>none,read_audit_logs,view_org_api_insights; security has ops",
			"high true [] [Auditors]",
		},
	})
}

func TestAThousandJoinsToAThousandRepositoriesAreOneBlock(t *testing.T) {
	p := Acme()
	for i := range 1000 {
		p.GrantOn(fmt.Sprint("r", i), "admin", "team:docs")
		p.Create(fmt.Sprint("github_team_membership.m", i), Seat("docs", p.Person(fmt.Sprint("u", i)).Name))
	}
	p.SetRepositoryCounts(org.RepositoryCounts{Total: 1000, Visible: 1000})
	findings := p.Findings()
	if len(findings) != 1000 || findings[0].Power.Sites.Len() != 1000 ||
		findings[0].Proposals[0] != findings[999].Proposals[0] {
		t.Errorf("there are %d findings, and the first is %+v", len(findings), findings[0])
	}
}
