package accept_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/rbac"
)

// now is late on January 2 in UTC, and already January 3 where the clock is.
var now = time.Date(2027, 1, 3, 8, 59, 0, 0, time.FixedZone("", 9*60*60))

func listOf(t *testing.T, text string) *accept.List {
	t.Helper()
	list := accept.NewList(now)
	if err := list.Add("a.hcl", []byte(text)); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return list
}

// hclOf writes blocks from a short form, in which a bar separates them: "a: access=x,y until=D | !b: teams=t".
// The label of an escalation starts with an exclamation mark.
func hclOf(short string) (text string) {
	for block := range strings.SplitSeq(short, "|") {
		label, arguments, _ := strings.Cut(strings.TrimSpace(block), ":")
		if label, escalates := strings.CutPrefix(label, "!"); escalates {
			text += fmt.Sprintf("escalate %q {\n", label)
		} else {
			text += fmt.Sprintf("accept %q {\n", label)
		}
		for _, argument := range strings.Fields(arguments) {
			name, value, _ := strings.Cut(argument, "=")
			value = `"` + strings.ReplaceAll(value, ",", `", "`) + `"`
			if name != "until" && name != "organization" {
				value = strings.Replace("["+value+"]", `[""]`, "[]", 1)
			}
			text += name + " = " + value + "\n"
		}
		text += "}\n"
	}
	return text
}

// claimsOf reads claims in acme, which a bar separates. Access is of high risk, and low is other access.
// A name is old>new if it changes, ? if it is unknown, and starts with ~ if it is hidden.
func claimsOf(short string) (claims []accept.Claim) {
	for text := range strings.SplitSeq(short, "|") {
		c := accept.Claim{What: "it", Organization: "acme", Everywhere: true}
		for _, argument := range strings.Fields(text) {
			key, values, _ := strings.Cut(argument, "=")
			for value := range strings.SplitSeq(values, ",") {
				setArgument(&c, key, value)
			}
		}
		claims = append(claims, c)
	}
	return claims
}

func setArgument(c *accept.Claim, key, value string) {
	var name accept.Name
	name.Text, name.IsHidden = strings.CutPrefix(value, "~")
	if former, current, isRenamed := strings.Cut(name.Text, ">"); isRenamed {
		name.Text, name.Former = current, former
	} else if value == "?" {
		name = accept.Any
	}
	map[string]func(){
		"access":    func() { c.Items = append(c.Items, accept.Item{Name: name, Risk: rbac.High}) },
		"low":       func() { c.Items = append(c.Items, accept.Item{Name: name, Risk: rbac.Low}) },
		"marks":     func() { c.Marks = append(c.Marks, value) },
		"on":        func() { c.Repositories, c.Everywhere = append(c.Repositories, name), false },
		"nowhere":   func() { c.Everywhere = false },
		"teams":     func() { c.Teams = append(c.Teams, name) },
		"people":    func() { c.People = append(c.People, accept.Person{Name: name}) },
		"outsiders": func() { c.People = append(c.People, accept.Person{Name: name, IsOutsider: true}) },
		"anybody":   func() { c.AnyMember = true },
		"role":      func() { c.Role = name },
		"resource":  func() { c.Resource = value },
		"import":    func() { c.ImportedBy = value },
		"worst":     func() { c.IsWorstCase = true },
		"within":    func() { c.WithinUnknown = []string{value} },
		"in":        func() { c.Organization = value },
	}[key]()
}

// samsHash is the SHA-256 of "sam".
const samsHash = "sha256:e96e02d8e47f2a7c03be5117b3ed175c52aa30fb22028cf9c96f261563577605"

func TestABlockCoversAllThatLiesWithinItAndNothingElse(t *testing.T) {
	const admin = "access=base:admin "
	for _, test := range []struct{ block, within, beyond string }{
		{"access=base:write", "access=base:write,base:triage,add_label", "access=base:maintain | access=read_audit_logs"},
		{"access=add_label", "access=add_label", "access=base:triage"},
		{admin, "access=base:admin low=read_audit_logs | low=base:read", "low=read_audit_logs | access=owner"},

		{admin, admin, admin + "on=api"},
		{admin + "repositories=svc-*,API", admin + "on=svc-a,SVC-b,api", admin + "on=svc-a,web | " + admin + "on=?"},
		{admin + "repositories=*", admin + "on=api,?,a/b | " + admin + "nowhere", admin},
		{admin + "repositories=a?[b]*", admin + "on=a?[b]c", admin + "on=axbc"},
		{admin + "repositories=svc-*", admin + "on=svc-a>svc-b", admin + "on=pay>svc-b | " + admin + "on=svc-a>pay"},

		{admin + "teams=squad-*", admin + "teams=squad-a | " + admin + "teams=x,squad-a,y", admin + "| " + admin + "teams=x"},
		{admin + "teams=a,b", admin + "teams=a>b", admin + "teams=a>c | " + admin + "teams=?"},
		{admin, admin + "people=sam", admin + "teams=a"},

		{admin, admin + "people=sam anybody", admin + "outsiders=jo | " + admin + "outsiders=?"},
		{admin + "people=sam,jo", admin + "people=Sam outsiders=jo | " + admin, admin + "people=sam,kim | " + admin + "anybody"},
		{admin + "people=", admin, admin + "people=sam"},
		{admin + "people=" + samsHash, admin + "people=Sam | " + admin + "people=~sam", admin + "people=kim"},

		{admin + "roles=ops", admin + "role=Ops teams=a people=sam", admin + "| " + admin + "role=dev | " + admin + "resource=ops"},
		{admin + "roles=*", admin + "role=*", admin + "role=ops"},
		{admin + "resources=a.b", admin + "resource=a.b", admin + "| " + admin + "resource=a.B | " + admin + "resource=a.b teams=t"},
		{admin + "resources=a.b teams=t", admin + "resource=a.b teams=t", admin + "teams=t"},
		{admin, admin + "import=a.b", admin + "role=ops | " + admin + "resource=a.b | " + admin + "resource=a.b import=a.b"},
		{
			"access=base:admin,import resources=a.b teams=t repositories=api",
			admin + "import=a.b | " + admin + "import=a.b teams=t on=api | " + admin + "import=a.b role=ops teams=u",
			admin + "resource=a.b | " + admin + "import=a.c | " + admin + "import=a.b teams=u | " + admin + "import=a.b on=web",
		},
		{admin + "organization=ACME", admin, admin + "in=other | " + admin + "in="},

		{"access=base:admin,maintainer", admin + "marks=maintainer | " + admin, admin + "marks=maintainer,directory"},
		{admin, admin, admin + "marks=ungoverned | access=bypass | access=loss | access=conflict | access=guardrails"},
		{"access=base:admin,restores until=2027-01-02", admin + "marks=restores", admin + "marks=maintainer"},
		{"access=base:admin,restores", admin, admin + "marks=restores"},

		{"access=bypass", "access=bypass | access=bypass:exempt:main", "access=bypass_branch_protection"},
		{
			"access=bypass:always:tags",
			"access=bypass:always:tags | access=bypass:pull_request:tags",
			"access=bypass | access=bypass:exempt:tags | access=bypass:always:main | access=bypass:push_allowances:tags",
		},

		{"access=unknown:role", "access=unknown:role | " + admin + "within=unknown:role", admin + "within=unknown:permission"},
		{"access=unknown:newer,unknown:public", "access=newer", "access=public"},
	} {
		list := listOf(t, hclOf("a: "+test.block))
		for want, claims := range map[bool]string{true: test.within, false: test.beyond} {
			for _, claim := range claimsOf(claims) {
				if got := list.Judge([]accept.Claim{claim}, rbac.High, false); got.Accepted != want {
					t.Errorf("%s: %+v for %+v", test.block, got, claim)
				}
			}
		}
	}
}

func TestWhatAnEscalationReaches(t *testing.T) {
	for _, test := range []struct{ block, reaches, spares string }{
		{"", "low=add_label | low=read_audit_logs teams=a | low=base:read nowhere", ""},
		{
			"access=base:write,read_audit_logs",
			"low=base:write | low=base:admin on=api | low=read_audit_logs | access=owner | access=base:newer | access=unknown:role",
			"low=base:triage | low=add_label | low=unknown:team",
		},
		{"access=add_label", "low=base:triage", "low=base:read"},
		{"access=bypass", "low=bypass | low=bypass:always:main", "low=base:read"},
		{
			"repositories=pay-*",
			"low=base:read on=api,pay-a | low=base:read | low=bypass | low=base:read on=? | low=base:read on=pay-a>b",
			"low=base:read on=api | low=read_audit_logs,direct_grant,loss | low=base:read nowhere",
		},
		{"teams=t", "low=base:read teams=s,t | low=base:read teams=? | low=base:read role=ops teams=t", "low=base:read teams=s | low=base:read"},
		{"organization=acme", "low=base:read | low=base:read in=", "low=base:read in=other"},
	} {
		list := listOf(t, hclOf("!e: "+test.block))
		for want, claims := range map[string]string{"[e]": test.reaches, "[]": test.spares} {
			for _, claim := range claimsOf(claims) {
				if got := list.Judge(
					[]accept.Claim{claim},
					rbac.High,
					false,
				); fmt.Sprint(got.Escalations) != want ||
					got.Accepted {
					t.Errorf("%s: %+v for %+v", test.block, got, claim)
				}
			}
		}
	}
}

func TestVerdicts(t *testing.T) {
	const (
		onAPI  = "api: access=base:admin repositories=api "
		onWeb  = "web: access=base:admin repositories=web "
		both   = "access=base:admin on=api,web"
		writes = "low=base:write on=api,web"
	)
	for _, test := range []struct {
		name, blocks, claims string
		least                rbac.Risk
		standingOnly         bool
		want                 string
	}{
		{name: "each part lies within some block", blocks: onAPI + "|" + onWeb, claims: both, want: "true [api web] "},
		{name: "one part lies within none", blocks: onAPI, claims: both, want: "false [] "},
		{
			name:   "two blocks are not their product",
			blocks: onAPI + "people=kim |" + onWeb + "people=lee", claims: both + " people=kim,lee", want: "false [] ",
		},
		{
			name:   "the first to run out decides",
			blocks: onAPI + "until=2027-01-09 |" + onWeb + "until=2027-01-02", claims: both, want: "true [api web] 2027-01-02",
		},
		{
			name:   "a block has run out",
			blocks: onAPI + "until=2027-01-01 |" + onWeb, claims: both, want: "false [api web] 2027-01-01 has run out",
		},
		{
			name:   "the block that lasts longest counts",
			blocks: "a: access=owner until=2027-01-01 | b: access=owner until=2027-02-01 | c: access=owner until=2027-01-05",
			claims: "access=owner", want: "true [b] 2027-02-01",
		},
		{
			name:   "a standing rule outlasts them",
			blocks: "a: access=owner until=2027-01-05 | b: access=owner | c: access=owner until=2027-01-09 | d: access=owner",
			claims: "access=owner", standingOnly: true, want: "true [b] ",
		},
		{
			name:   "a date may not count",
			blocks: "a: access=owner until=2027-01-05", claims: "access=owner", standingOnly: true, want: "false [] ",
		},
		{
			name:   "a part below the limit needs no block",
			blocks: onAPI, claims: "access=base:admin on=api |" + writes, least: rbac.Medium, want: "true [api] ",
		},
		{name: "a part at the limit does", blocks: onAPI, claims: "access=base:admin on=api |" + writes, least: rbac.Low, want: "false [] "},
		{
			name:   "an escalation beats a standing rule",
			blocks: onAPI + "| !e: repositories=api", claims: writes, least: rbac.High, want: "false [] ",
		},
		{
			name:   "and yields to a date",
			blocks: onAPI + "until=2027-01-05 | !e: repositories=api", claims: writes, least: rbac.High, want: "true [api] 2027-01-05",
		},
	} {
		v := listOf(t, hclOf(test.blocks)).Judge(claimsOf(test.claims), test.least, test.standingOnly)
		got := fmt.Sprint(v.Accepted, " ", v.By, " ", v.Until)
		if v.HasRunOut() {
			got += " has run out"
		}
		if got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestALaterFileCounts(t *testing.T) {
	list := listOf(t, "# Only comments.\n")
	claims := claimsOf("access=base:admin on=api teams=t")
	for _, file := range []string{"a: access=base:admin repositories=web", "b: access=base:admin repositories=api teams=t"} {
		if list.Judge(claims, rbac.High, false).Accepted || list.NamesTeams() {
			t.Errorf("accepted, or teams are named, before %s", file)
		}
		if err := list.Add("b.hcl", []byte(hclOf(file))); err != nil {
			t.Fatal(err)
		}
	}
	if !list.Judge(claims, rbac.High, false).Accepted || !list.NamesTeams() {
		t.Error("the last file does not count")
	}
}

func TestAnErrorHasItsLineAndItsFix(t *testing.T) {
	inBlock := func(line string) string { return "accept \"a\" {\n  access = [\"owner\"]\n  " + line + "\n}\n" }
	items := func(id string) string { return "\n" + hclOf("a: access=owner,"+id) }
	for text, want := range map[string]string{
		"# Approved\n\n3f9c2a71d0b84e65 2027-01-05 # x\n": "3: lines with an id no longer count, since they can cover more " +
			"than was approved. Delete them, and run the review again",
		inBlock(`poeple = ["kim"]`):                  `3: Unsupported argument. An argument named "poeple" is not expected here. Did you mean "people"?`,
		"accept \"a\" {\n  acess = []\n}\n":          `2: Unsupported argument. An argument named "acess" is not expected here. Did you mean "access"?`,
		"accept \"a\" {\n}\n":                        `1: Missing required argument. The argument "access" is required`,
		"\nacept \"a\" {\n}\n":                       `2: Unsupported block type. Blocks of type "acept" are not expected here. Did you mean "accept"?`,
		"\n# Rules\rescalate \"e\" {}\r":             "2: a line ends in a carriage return alone. Save the file with",
		"accept {\n}\n":                              "1: Missing label for accept",
		"accept \"a\" {\n":                           "1: Unclosed configuration block",
		hclOf("!e: until=2027-01-05"):                `2: Unsupported argument. An argument named "until"`,
		hclOf(": access=owner"):                      "1: the block's label is empty. Say in it what",
		hclOf("a: access=owner roles=r teams=t"):     "1: roles is for a role that widens, whichever teams hold it. Leave out teams",
		hclOf("a: access=import"):                    "1: import is for what some resources import. Add resources",
		hclOf("!e: access="):                         "2: access is empty, so the block matches nothing. Fill it in",
		inBlock(`until = "2027-02-02"`):              `3: until is more than 30 days ahead. Write "2027-02-01" or an earlier day`,
		inBlock(`until = "16.1.2027"`):               `3: until is "16.1.2027", which is no date. Write it as "2027-01-16"`,
		inBlock(`until = "0001-01-01"`):              `3: until is "0001-01-01", which is no date`,
		inBlock(`until = 2027-01-16`):                "3: until takes one text. Write it in quotes",
		inBlock(`until = null`):                      "3: until takes one text",
		inBlock(`organization = ""`):                 "3: organization takes one text",
		inBlock(`organization = "${var.o}"`):         "3: organization takes one text",
		inBlock(`teams = "a"`):                       `3: teams takes a list of texts in quotes. Write it as ["a", "b"]`,
		inBlock(`teams = [docs]`):                    "3: teams takes a list of texts",
		inBlock(`people = null`):                     "3: people takes a list of texts",
		inBlock(`people = [for p in x : p if true]`): "3: people takes a list of texts",
		items("admin"):                               `3: "admin" is no item of access. Did you mean "base:admin"? Write a permission`,
		items("all_repo_write"):                      `3: "all_repo_write" is no item of access. Did you mean "base:write"?`,
		items("base:push"):                           `3: "base:push" is no item of access. Did you mean "base:write"?`,
		items("base:admn"):                           `3: "base:admn" is no item of access. Did you mean "base:admin"?`,
		items("read_audit_log"):                      `3: "read_audit_log" is no item of access. Did you mean "read_audit_logs"?`,
		items("unlisted:nothing"):                    `3: "unlisted:nothing" is no item of access.`,
	} {
		if err := accept.NewList(now).
			Add("a.hcl", []byte(text)); err == nil ||
			!strings.HasPrefix(err.Error(), "a.hcl:"+want) {
			t.Errorf("%s\ngives %v, want %s", text, err, want)
		}
	}
}
