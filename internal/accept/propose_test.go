package accept_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/rbac"
)

// propose returns the different blocks for some claims, and checks that each accepts its own.
func propose(t interface{ Fatalf(string, ...any) }, claims []accept.Claim) (proposals []*accept.Proposal) {
	for i, proposal := range accept.NewList(now).Propose(claims) {
		list := accept.NewList(now)
		if err := list.Add(
			"a.hcl",
			[]byte(proposal.Text),
		); err != nil ||
			!list.Judge(claims[i:i+1], 0, false).Accepted {
			t.Fatalf("%s does not accept %+v: %v", proposal.Text, claims[i], err)
		}
		if !slices.Contains(proposals, proposal) {
			proposals = append(proposals, proposal)
		}
	}
	return proposals
}

func TestABlockIsPrintedAsTerraformWouldFormatIt(t *testing.T) {
	logins := strings.Repeat("a", 40) + "," + strings.Repeat("b", 44) + ",c"
	got := propose(t, claimsOf("access=base:admin teams=platform people="+logins))[0].Text
	want := `accept "it for team platform" {
  until        = "2027-01-16"
  organization = "acme"
  access       = ["base:admin"]
  teams        = ["platform"]
  people = [
    "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb",
    "c",
  ]
}
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestOneDecisionIsOneBlockThatCoversNoMore(t *testing.T) {
	shorten := strings.NewReplacer("accept ", "", `" {`, ":", `"`, "", "[", "", "]", "", ", ", ",", " = ", "=", "}", "")
	always := regexp.MustCompile(`(until|organization) += .*`)
	const admin = "access=base:admin "
	for _, test := range []struct{ name, claims, want string }{
		{"a level stands for what it includes", "access=base:admin,add_label,read_audit_logs,base:write people=sam", "it for sam: access=base:admin,read_audit_logs people=sam"},
		{"joins to a team, whatever each gains", admin + "teams=t,top people=a on=x |" + admin + "teams=t people=b,c on=y", "it for team t on x and y: access=base:admin repositories=x,y teams=t people=a,b,c"},
		{"two teams", admin + "teams=t |" + admin + "teams=u", "it for team t: access=base:admin teams=t people= | it for team u: access=base:admin teams=u people="},
		{"the same for several people", admin + "people=a on=x |" + admin + "people=b,c on=x", "it for 3 people on x: access=base:admin repositories=x people=a,b,c"},
		{"the same on several repositories", admin + "people=a on=x |" + admin + "people=a on=y,z", "it for a on 3 repositories: access=base:admin repositories=x,y,z people=a"},
		{"but not their product", admin + "people=a on=x |" + admin + "people=b on=y", "it for a on x: access=base:admin repositories=x people=a | it for b on y: access=base:admin repositories=y people=b"},
		{"nor one repository and all", admin + "teams=t on=x |" + admin + "teams=t", "it for team t on x: access=base:admin repositories=x teams=t people= | it for team t: access=base:admin teams=t people="},
		{"nor some people and any", admin + "teams=t people=a on=x |" + admin + "teams=t anybody on=y", "it for team t on x: access=base:admin repositories=x teams=t people=a | it for team t on y: access=base:admin repositories=y teams=t"},
		{"several items", "access=owner people=a | access=bypass people=a", "it for a: access=bypass,owner people=a"},
		{"a mark is not spread over other items", "access=owner people=a | access=bypass marks=restores people=a", "it for a: access=owner people=a | it (restores) for a: access=bypass,restores people=a"},
		{"who joins as a maintainer", admin + "teams=t people=a |" + admin + "marks=maintainer teams=t people=a", "it (maintainer) for team t: access=base:admin,maintainer teams=t people=a"},
		{"settings", "access=public resource=a.b | access=public resource=a.c", "it: access=public resources=a.b,a.c"},
		{"a role", admin + "role=ops teams=t people=a", "it: access=base:admin people=a roles=ops"},
		{"an import", admin + "import=a.b teams=t | access=owner marks=maintainer import=a.c people=a on=x | " + admin + "import=a.d resource=a.d", "import of what exists: access=base:admin,import,maintainer,owner repositories=x teams=t people=a resources=a.b,a.c,a.d"},
		{"both names", admin + "teams=a>b on=X>x", "it for team a and b on x: access=base:admin repositories=x teams=a,b people="},
		{"a hidden name", admin + "people=~Sam", "it for (hidden): access=base:admin people=" + samsHash},
		{"what is unknown", admin + "worst teams=? anybody outsiders=jo", "it for team *,the worst that an unknown value could be: access=base:admin teams=* people=*"},
		{"an item of a later release", "access=newer", "it: access=unknown:newer people="},
	} {
		var blocks []string
		for _, proposal := range propose(t, claimsOf(test.claims)) {
			blocks = append(
				blocks,
				shorten.Replace(strings.Join(strings.Fields(always.ReplaceAllString(proposal.Text, "")), " ")),
			)
		}
		if got := strings.TrimSpace(strings.Join(blocks, "| ")); got != test.want {
			t.Errorf("%s: got\n  %s, want\n  %s", test.name, got, test.want)
		}
	}
}

func TestTheIDIsThatOfTheTextWithoutItsDate(t *testing.T) {
	claims := claimsOf("access=owner people=sam in=")
	today, later := accept.NewList(now).Propose(claims), accept.NewList(now.AddDate(0, 0, 1)).Propose(claims)
	// printf 'accept "it for sam" {\n  access = ["owner"]\n  people = ["sam"]\n}\n' | sha256sum
	const want = "8fc3a2072fc8"
	if accept.ID(today) != want || accept.ID(later) != want || today[0].Text == later[0].Text {
		t.Errorf("%s has the id %s, and %s has %s", today[0].Text, accept.ID(today), later[0].Text, accept.ID(later))
	}
}

func TestOnlyWhatRestoresCannotStand(t *testing.T) {
	proposals := propose(t, claimsOf("access=owner marks=maintainer | access=bypass marks=restores"))
	if !proposals[0].CanStand || proposals[1].CanStand {
		t.Errorf("got %+v and %+v", proposals[0], proposals[1])
	}
}

func TestABlockAcceptsItsOwnNamesAndNoOthersWhateverTheyAre(t *testing.T) {
	pieces := []string{
		`"`,
		`\`,
		"$",
		"${",
		"%",
		"%{",
		"}",
		"{",
		"*",
		"?",
		"[",
		"/",
		"\n",
		"\r",
		"\t",
		"\x1b",
		"#",
		" ",
		"é",
		"e\u0301",
		"\u202e",
		"x",
		"sha256:",
		samsHash,
	}
	texts := rapid.Map(
		rapid.SliceOfN(rapid.SampledFrom(pieces), 1, 5),
		func(parts []string) string { return strings.Join(parts, "") },
	)
	rapid.Check(t, func(t *rapid.T) {
		text, isHidden := texts.Draw(t, "text"), rapid.Bool().Draw(t, "hidden")
		name := accept.Name{Text: text, IsHidden: isHidden}
		claimsWith := func(name accept.Name) []accept.Claim {
			claims := claimsOf("access=owner | access=owner | access=owner | access=owner | ")
			claims[0].Teams = []accept.Name{name}
			claims[1].People = []accept.Person{{Name: name}}
			claims[2].Repositories, claims[2].Everywhere = []accept.Name{name}, false
			claims[3].Role = name
			claims[4].Items = []accept.Item{{Name: accept.Name{Text: "check:" + name.Text, IsHidden: isHidden}}}
			return claims
		}
		for i, claim := range claimsWith(name) {
			claim.What = "it " + text
			block := propose(t, []accept.Claim{claim})[0].Text
			list := accept.NewList(now)
			_ = list.Add("a.hcl", []byte(block))
			for _, other := range []string{"sam", strings.ReplaceAll(text, "*", "sam") + "s", text + "*"} {
				if list.Judge(claimsWith(accept.Name{Text: other})[i:i+1], rbac.High, false).Accepted {
					t.Fatalf("%s accepts %q", block, other)
				}
			}
		}
	})
}
