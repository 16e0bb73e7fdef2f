package word_test

import (
	"slices"
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review/word"
	"terraform-provider-ghroles/internal/terraform"
)

func TestTheFirstLineSaysThatNobodyGainsOnlyIfThatIsCertain(t *testing.T) {
	for _, test := range []struct {
		name    string
		arrange func(p *Plan)
		want    string
	}{
		{
			name:    "nothing else happens",
			arrange: func(*Plan) {},
			want:    "High risk: the plan gives admin on every repository, though nobody gains it today.",
		},
		{
			name:    "somebody joins an unknown team",
			arrange: func(p *Plan) { Add(p, "m", Create(Member(Unknown(), "sam"))) },
			want:    "High risk: the plan does not show all that it does, and could give admin on every repository.",
		},
		{
			name:    "a lesser role goes to an unknown team",
			arrange: func(p *Plan) { Add(p, "g", Create(GrantTo(Named("all_repo_read"), Unknown()))) },
			want:    "High risk: the plan gives admin on every repository.",
		},
		{
			name: "an invitee gains",
			arrange: func(p *Plan) {
				p.AddInvitation(p.Holder("team:docs").ID, "newt")
				Add(p, "g", Create(p.Grants("all_repo_admin", "team:docs")))
			},
			want: "High risk: 2 people get admin on every repository.",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			p := Acme()
			p.Grant("all_repo_admin", "team:security")
			Add(p, "a", Create(terraform.Team{Slug: "sub", Parent: Named("security")}))
			test.arrange(p)
			if got := reportOn(p).Summary; !strings.HasPrefix(got, test.want) {
				t.Errorf("got %q, want it to start with %q", got, test.want)
			}
		})
	}
}

func TestInvitationsThatAreWithheldAreANote(t *testing.T) {
	for knowledge, wantsNote := range map[org.Knowledge]bool{org.Known: false, org.Hidden: true} {
		p := Acme()
		p.Mark(org.InvitationsTo(p.Holder("team:docs").ID), knowledge)
		Add(p, "g", Create(p.Grants("all_repo_admin", "team:docs")))
		notes := reportOn(p).Notes
		hasNote := slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, "invitations") })
		if hasNote != wantsNote {
			t.Errorf("with knowledge %v, got the notes %q", knowledge, notes)
		}
	}
}

func TestTheFirstLineCountsAPersonOnceAcrossOrganizations(t *testing.T) {
	judgedOn := func(host, name string) word.Judged {
		p := Acme()
		Add(p, "g", Create(p.Grants("all_repo_admin", "team:docs")))
		judged := judge(p)
		judged.Org = terraform.Org{Host: host, Name: name}
		return judged
	}
	for host, want := range map[string]string{
		"github.com":  "In all, 1 person gains access.",
		"ghe.example": "In all, 2 people gain access.",
	} {
		outcome := word.Outcome{Organizations: []word.Judged{judgedOn("github.com", "acme"), judgedOn(host, "labs")}}
		if got := word.ReportOf(outcome, terraform.NewSecrets()).Summary; !strings.Contains(got, want) {
			t.Errorf("with labs on %s, got %q, want %q in it", host, got, want)
		}
	}
}
