package accessreport

import (
	"strings"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/dev/orgtest"
)

const rules = `
accept "Services" {
  access       = ["base:admin"]
  repositories = ["svc-*"]
  teams        = ["platform"]
}
accept "On call" {
  access = ["base:admin"]
  teams  = ["sre"]
}
accept "Contractors" {
  access       = ["base:admin"]
  repositories = ["api"]
}
accept "For now" {
  until  = "2030-01-09"
  access = ["owner"]
}
escalate "Site" {
  access       = ["base:write"]
  repositories = ["site"]
  teams        = ["docs"]
}
`

func TestStandingRulesDivideTheHighRiskAccess(t *testing.T) {
	b := withRepositories()
	for _, name := range []string{"svc-a", "svc-b", "pay"} {
		b.GrantOn(name, "admin", "team:platform")
	}
	b.GrantOn("api", "admin", "user:sam")
	b.GrantOn("site", "maintain", "team:docs")
	b.Grant("all_repo_admin", "team:platform")
	searchAll(b)
	q := question(b, complete)
	q.Rules = accept.NewList(time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC))
	wantError(t, q.Rules.Add("rules.hcl", []byte(rules)), "")
	r := q.Answer(b.Organization)
	orgtest.Want(t, sectionOf(r, "High-risk access that no standing rule covers"),
		"- [HIGH] Ownership: olga",
		"- [HIGH] Admin on api directly: jo",
		"- [HIGH] Admin on pay through team platform: kim, lee",
		"- [HIGH] Maintain on site through team docs, made high by Site: dan",
		"- [HIGH] Role all_repo_admin through team platform: kim",
	)
	orgtest.Want(t, sectionOf(r, "High-risk access that a standing rule covers"),
		"- [HIGH] Admin on api directly, covered by Contractors: sam",
		"- [HIGH] Admin on svc-a, svc-b through team platform, covered by Services: kim, lee",
		`- [HIGH] Role all_repo_admin through team platform, covered by "On call": lee`,
	)
	if !strings.HasSuffix(r.Summary, " 5 people have high-risk access that no standing rule covers.") ||
		len(r.LeftOutOfCSV()) != 1 {
		t.Errorf("it says %q and %q", r.Summary, r.LeftOutOfCSV())
	}
}
