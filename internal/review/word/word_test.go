package word_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/review/word"
	"terraform-provider-ghroles/internal/terraform"
)

func judge(p *Plan) word.Judged {
	f := p.Forecast()
	d := compare.Of(f)
	return word.Judged{
		Target: p.Target(), Forecast: &f, Difference: d, Findings: rate.Findings(f, d, p.Guardrails, p.Check),
	}
}

func reportOf(p *Plan) word.Report {
	return word.ReportOf(word.Outcome{Organizations: []word.Judged{judge(p)}, Check: p.Check, Offline: p.Offline})
}

func tell(facts string) *Plan { return Acme().Tell(Facts(facts)) }

// stories has a plan for each way of saying something.
var stories = []string{
	"+platform has all_repo_admin; +docs has all_repo_admin; +sam has all_repo_read",
	"+docs has all_repo_admin; +docs has all_repo_write; +docs on api admin; +docs on web maintain; +docs on www read",
	"+docs on a admin; +docs on b admin; +docs on c admin; +docs on d admin",
	"docs on api admin; +sam in docs; +kim in docs; +lee in docs; +ana in docs",
	"docs has all_repo_write; +sam in docs maintainer; +security has all_repo_read; ana in security maintainer",
	"platform has all_repo_admin; +docs below platform; +team ops; +ops below platform; sre below platform>none",
	"docs has all_repo_admin; +idp fills docs",
	"everyone in acme none>write; +newt in acme; sam in acme member>owner; olga in acme owner>member",
	"docs has all_repo_write; +newt in docs",
	"role ops read>write,read_audit_logs; docs has ops; +role idle admin; -role old read; sam has old",
	"repository_role helper read>maintain; docs on api helper; +jo on api helper",
	"+docs bypasses api; +owners bypasses acme; +role:maintain bypasses web pull_request",
	"keep docs bypasses api; keep docs bypasses web; +sam in docs; -kim bypasses www",
	"docs has all_repo_admin; +sam in ?; +? in docs; +?team has all_repo_write; +docs has ?; +docs on ? admin",
	"+docs has all_repo_admn; +sre on api amdin",
	"import docs has all_repo_admin; import sre on api write",
	"docs has all_repo_admin none>held>held; role ops read>admin>admin",
	"docs has all_repo_write; sam in docs none>maintainer>maintainer; everyone in acme none>read>read",
	"forget docs has all_repo_admin; forget role ops write",
	"restore docs has all_repo_write; role ops admin>read>admin; list all_repo_read; sam has all_repo_read",
	"+docs on api read; +docs on api admin",
	"-docs has all_repo_admin; keep docs has all_repo_admin; -dan in docs; keep dan in docs",
	"-sam has all_repo_admin; docs has all_repo_admin; +sam in docs; -olga on api write; -docs on api read",
	"-kim in acme; keep kim in platform; kim on api admin; platform on web write",
	"-team docs; docs on api write; lee in sre maintainer>member; sre on web admin>read",
	"+repository new; +docs on new admin; repository api>core; -repository old",
	"everyone in acme write; +docs on api read",
	"everyone in acme read; docs on api write; restore jo in docs",
	"docs on api read>admin; docs bypasses api always>pull_request; team sre>ops",
	"-sam in acme; keep sam in acme; everyone in acme none>read; everyone in acme none>write",
	"+docs has all_repo_admin; +docs has all_repo_write; +docs has all_repo_triage; -idp fills sre",
}

// TestStories shows each report whole. The file is there to be read: a change in it is a change of wording.
func TestStories(t *testing.T) {
	var text strings.Builder
	for _, story := range stories {
		p := tell(story)
		p.Check.FailOn = 0
		fmt.Fprintf(&text, "==== %s\n\n%s\n", story, reportOf(p).Document().Text())
	}
	tftest.Golden(t, "testdata/stories.txt", text.String())
}

func TestTheJSONOfEveryList(t *testing.T) {
	p := tell("repository_role helper read>triage; docs on api helper; role ops admin>read>admin; " +
		"-sam has all_repo_read; everyone in acme read; +newt in docs; +docs below security; repository web>www; " +
		"-kim in acme; kim on api write; +sre bypasses api; +sre on api ?")
	var text strings.Builder
	tftest.Must(t, report.WriteJSON(&text, reportOf(p)))
	tftest.Golden(t, "testdata/lists.json", text.String())
}

func TestTheFirstLine(t *testing.T) {
	const admin = "+docs has all_repo_admin"
	block := func(until string) func(*Plan) {
		return func(p *Plan) {
			p.Accept(`accept "Docs" {` + "\naccess = [\"base:admin\"]\nteams = [\"docs\"]\n" + until + "\n}")
		}
	}
	for _, test := range []struct {
		facts   string
		arrange func(*Plan)
		want    string
		also    string
	}{
		{facts: "", want: "No approval needed: no access grows."},
		{facts: "-platform has all_repo_read", want: "No approval needed: no access grows, and 2 people lose some."},
		{facts: admin, want: "Needs approval: dan gets admin on every repository.", also: "Pass that folder with --accept."},
		{facts: "+docs has all_repo_read", want: "No approval needed: dan gets read on every repository."},
		{
			facts: admin + "; +sre has all_repo_read", want: "Needs approval: dan gets admin on every repository.",
			also: "drop its until and people to make it standing",
		},
		{
			facts: admin + "; +sam on api admin",
			want:  "Needs approval: dan gets admin on every repository, and 1 more change.",
		},
		{
			facts: admin, arrange: block(""), also: "Accepted by Docs.",
			want: "No approval needed: dan gets admin on every repository, which is accepted.",
		},
		{
			facts: admin + "; +sam on api admin", arrange: block(`until = "2027-01-02"`),
			want: "Needs approval: sam gets admin on api.", also: "Accepted by Docs until 2027-01-02.",
		},
		{
			facts: admin, arrange: block(`until = "2027-01-01"`),
			want: "Needs approval: dan gets admin on every repository.", also: "Docs ran out after 2027-01-01.",
		},
		{
			facts:   "+docs on api write",
			arrange: func(p *Plan) { p.Accept(`escalate "API" { repositories = ["api"] }`) },
			want:    "Needs approval: dan gets write on api.", also: "Escalated by API.",
		},
		{
			arrange: func(p *Plan) { p.Create("github_team_repository.a", On("aip", "team:docs", "admin")) },
			want:    "Needs approval: dan gets admin on aip.", also: "No repository aip was found.",
		},
		{
			facts: "repository api",
			arrange: func(p *Plan) {
				p.Delete("github_repository_ruleset.a", Ruleset("api"))
				p.Create("github_repository_ruleset.b", Ruleset("api"))
			},
			want: "Needs approval: the ruleset main of api is deleted.", also: "add a moved block",
		},
		{
			facts: admin, arrange: func(p *Plan) { p.Offline = true },
			want: "Needs approval: team docs gets admin on every repository (reviewed offline).",
		},
		{
			facts: "-platform has all_repo_read", arrange: func(p *Plan) { p.Check.MaxLosses = new(1) },
			want: "Needs approval: kim, lee lose access.",
		},
		{
			facts: "repository api",
			arrange: func(p *Plan) {
				api := Values{"name": "api", "visibility": "private", "archived": true}
				p.Update("github_repository.a", api, Values{"name": "api", "visibility": "public", "archived": false})
			},
			want: "Needs approval: api becomes public (was private).", also: "Also, api is",
		},
	} {
		p := tell(test.facts)
		if test.arrange != nil {
			test.arrange(p)
		}
		r := reportOf(p)
		if r.Summary != test.want || r.Fails() != strings.HasPrefix(test.want, "Needs") {
			t.Errorf("%s: got %q, want %q", test.facts, r.Summary, test.want)
		}
		tftest.WantText(t, r.Document().Text(), test.also)
	}
}

func TestAJoinTakesUnderSixtyWords(t *testing.T) {
	p := tell("docs on api admin; docs on web write; docs has all_repo_triage; +sam in docs")
	comment, _ := reportOf(p).Document().Comment()
	open, _, _ := strings.Cut(comment, "<details>")
	before, block, _ := strings.Cut(open, "```hcl")
	_, after, isClosed := strings.Cut(block, "```")
	if words := regexp.MustCompile(`\S*\w\S*`).FindAllString(before+after, -1); !isClosed || len(words) >= 60 {
		t.Errorf("%d words:\n%s", len(words), open)
	}
}

func TestWhatLimitsAReviewIsInItsFirstLine(t *testing.T) {
	p := tell("docs has all_repo_admin none>held>held; sre has all_repo_read none>held>held; " +
		"repository_role helper read>triage")
	r := word.ReportOf(word.Outcome{
		Organizations: []word.Judged{judge(p)}, Check: p.Check,
		StateIsEmpty: true, Partial: true, SkippedChanges: true, SkippedHolders: true,
	})
	tftest.WantText(t, r.Summary, "the state is empty, so the plan takes over 2 resources",
		"the plan is partial", "other organizations are left out", "holders of repository roles are left out")
	tftest.WantNoText(t, r.Document().Text(), "make it standing")
}

func TestSeveralOrganizationsAreNamed(t *testing.T) {
	acme, labs := judge(tell("+docs has all_repo_admin")), judge(tell("-docs has all_repo_read"))
	labs.Name = "labs"
	labs.Guardrails = &terraform.Guardrails{
		MaxBaseRole: new("write"), TeamsOnly: true,
		ForbiddenPermissions: []string{"read_audit_logs"}, ExemptRoles: []string{"ops"},
	}
	idle := word.Judged{Target: terraform.Target{Org: terraform.Org{Name: "idle"}, GuardrailsDiffer: true}}
	r := word.ReportOf(word.Outcome{Organizations: []word.Judged{acme, labs, idle}, Check: Acme().Check})
	tftest.WantText(t, r.Document().Text(),
		"[HIGH] In acme: team docs gets admin", "In labs: role all_repo_read is taken from team docs",
		"labs: base role at most write; forbidden: read_audit_logs; teams only; exempt: ops.",
		"idle: they differ between")
}

func TestThePublicSeesNoPrivateNames(t *testing.T) {
	p := tell("docs on hush1 admin; docs on hush2 admin; docs on open admin; +sam in docs")
	open, _ := p.RepositoryNamed("open")
	p.SetVisibility(open.ID, "public")
	p.MarkAll(org.Known, org.TeamPrivacy)
	p.Check.Secrets.Public, p.Check.FailOn = true, rbac.Low
	r := reportOf(p)
	var written strings.Builder
	tftest.Must(t, report.WriteJSON(&written, r))
	tftest.WantText(t, r.Summary, "admin on open and 2 private repositories")
	tftest.WantNoText(t, r.Document().Text()+written.String(), "hush")
}
