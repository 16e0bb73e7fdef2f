package word_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/accept"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/review/word"
	"terraform-provider-ghroles/internal/terraform"
)

// checked reports on a plan under --fail-on high and --max-losses 1. All findings get one status.
func checked(p *Plan, status accept.Status, stateIsEmpty bool) word.Report {
	f := p.Forecast()
	d := compare.Of(f)
	findings := append(rate.Losses(f, d, 1), rate.Findings(f, d)...)
	for i := range findings {
		findings[i].ID = accept.ID(fmt.Sprintf("%016d", i))
		findings[i].Status = status
	}
	return word.ReportOf(word.Outcome{
		Organizations: []word.Judged{{Forecast: &f, Difference: d, Findings: findings}},
		Check: word.Check{
			FailOn:   rbac.High,
			Accepted: accept.NewList(time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)),
		},
		StateIsEmpty: stateIsEmpty,
	}, terraform.NewSecrets())
}

func TestWhatAReviewSaysOfAcceptance(t *testing.T) {
	admins := func(p *Plan) { Add(p, "a", Create(p.Grants("all_repo_admin", "team:platform"))) }
	imports := func(p *Plan) {
		p.Grant("all_repo_admin", "team:docs", "user:sam")
		Add(p, "a", Import(p.Grants("all_repo_admin", "team:docs")))
		Add(p, "b", Import(p.Grants("all_repo_admin", "user:sam")))
	}
	const adminsLine = "0000000000000000 2030-01-15 # all_repo_admin to team platform: kim, lee\n"
	for _, test := range []struct {
		name                string
		arrange             func(p *Plan)
		status              accept.Status
		stateIsEmpty, fails bool
		want                []string
	}{
		{
			name:    "no line",
			arrange: admins,
			fails:   true,
			want:    []string{"Add this line to `.ghroles-accepted`,", "to the review with --accept", adminsLine},
		},
		{
			name:    "accepted",
			arrange: admins,
			status:  accept.Status{Accepted: true, LastDay: "2030-01-02"},
			want:    []string{"1 finding is accepted.", "**HIGH** Accepted until 2030-01-02: `kim`, `lee` get"},
		},
		{
			name:    "run out",
			arrange: admins,
			status:  accept.Status{LastDay: "2029-12-31"},
			fails:   true,
			want:    []string{"1 acceptance has run out.", "Its acceptance ran out after 2029-12-31", adminsLine},
		},
		{
			name:    "below the risk",
			arrange: func(p *Plan) { Add(p, "a", Create(p.Grants("all_repo_write", "team:docs"))) },
			want:    []string{"**MEDIUM**"},
		},
		{
			name: "losses",
			arrange: func(p *Plan) {
				p.Grant("all_repo_read", "team:platform")
				Add(p, "a", Delete(p.Grants("all_repo_read", "team:platform")))
			},
			fails: true,
			want:  []string{"High risk: more people lose", "`kim`, `lee` lose access.", "# loss of access: kim, lee\n"},
		},
		{name: "imports", arrange: imports, fails: true, want: []string{"### Findings", "to user sam (adopted)\n"}},
		{
			name:         "no state",
			arrange:      imports,
			stateIsEmpty: true,
			fails:        true,
			want: []string{
				"The state is empty. That is expected for a first import",
				"<summary>Findings that the missing state",
				"Otherwise, give this run its state",
				"backend",
			},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			p := Acme()
			test.arrange(p)
			r := checked(p, test.status, test.stateIsEmpty)
			text := r.Document().Markdown()
			if r.Fails() != test.fails || strings.Contains(text, "If this is intended") != test.fails {
				t.Errorf("it fails: %t\n%s", r.Fails(), text)
			}
			if strings.Contains(text, "state is missing") != test.stateIsEmpty {
				t.Errorf("it is wrong about the state:\n%s", text)
			}
			for _, part := range test.want {
				if !strings.Contains(text, part) {
					t.Errorf("missing %q in:\n%s", part, text)
				}
			}
		})
	}
}

func TestManyLinesToAddFitAComment(t *testing.T) {
	const count = 1500
	p := Acme()
	for i := range count {
		person := p.Person(fmt.Sprint("person", i))
		Add(p, person.Name, Create(p.Grants("all_repo_admin", "user:"+person.Name)))
	}
	document := checked(p, accept.Status{}, false).Document()
	if lines := strings.Count(document.Text(), " 2030-01-15 # "); lines != count {
		t.Errorf("the text has %d lines", lines)
	}
	comment := document.Markdown()
	saysWhatIsLeftOut := strings.Contains(comment, "these 1500 lines") && strings.Contains(comment, "more not shown")
	if len(comment) > report.MaxComment || !saysWhatIsLeftOut || !strings.Contains(comment, "0000000000000000 2030") {
		t.Errorf("the comment has %d bytes:\n%.2000s", len(comment), comment)
	}
}
