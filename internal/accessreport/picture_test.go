package accessreport

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/rbac"
)

func pictureOf(b *orgtest.Builder) picture {
	r := answer(b, Filters{})
	return r.picture(r.sourceGroups())
}

// boxAt returns the box whose row a link's end is in.
func boxAt(boxes []box, y int) box {
	for _, b := range boxes {
		if b.Y < y && y < b.Y+rowHeight {
			return b
		}
	}
	return box{}
}

func TestThePictureJoinsTeamsToTheirOrganizationRoles(t *testing.T) {
	p := pictureOf(withGrants())
	var got []string
	for _, l := range p.Links {
		team, role := boxAt(p.Teams, l.From), boxAt(p.Roles, l.To)
		got = append(got, fmt.Sprintf("%s: %s (%s) to %s (%s)", l.Risk, team.Name, team.Detail, role.Name, role.Detail))
	}
	orgtest.Want(t, got,
		"high: (direct grants) (2 people) to Editor (1 person)",
		"high: (direct grants) (2 people) to all_repo_admin (2 people)",
		"high: platform (2 people, with 1 team below) to all_repo_admin (2 people)",
		"medium: docs (1 person) to all_repo_write (1 person)",
		"low: docs (1 person) to all_repo_read (1 person)",
	)
	if len(p.Teams) != 3 || len(p.Roles) != 4 {
		t.Errorf("want one box for each name, got %d teams and %d roles", len(p.Teams), len(p.Roles))
	}
}

func TestTheLongerColumnFillsThePictureAndTheShorterIsCentred(t *testing.T) {
	p := picture{Teams: make([]box, 1), Roles: make([]box, 3)}
	p.spread()
	got := [...]int{p.Height, p.Teams[0].Y, p.Roles[0].Y, p.Roles[1].Y, p.Roles[2].Y}
	if want := [...]int{3 * rowHeight, rowHeight, 0, rowHeight, 2 * rowHeight}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAFullPictureLeavesOutTheLeastRiskyLinks(t *testing.T) {
	b := orgtest.Acme()
	b.Grant("all_repo_read", "team:docs", "team:security")
	for i := range maxLinks {
		slug := fmt.Sprint("team", i)
		b.AddTeam("", slug, "sam")
		b.Grant("all_repo_admin", "team:"+slug)
	}
	p := pictureOf(b)
	if len(p.Links) != maxLinks || p.LeftOut != 2 || p.Links[maxLinks-1].Risk != rbac.High {
		t.Errorf("%d left out of %+v", p.LeftOut, p.Links)
	}
}

func TestALabelIsCutToFitItsBox(t *testing.T) {
	fits := strings.Repeat("a", labelWidth)
	wideFits := strings.Repeat("감", labelWidth/2)
	tests := []struct{ name, want string }{
		{name: fits, want: fits},
		{name: fits + "a", want: fits + "…"},
		{name: wideFits, want: wideFits},
		{name: wideFits + "a", want: wideFits + "…"},
	}
	for _, test := range tests {
		if got := (box{Name: test.name}).Label(); got != test.want {
			t.Errorf("got %s, want %s", got, test.want)
		}
	}
}
