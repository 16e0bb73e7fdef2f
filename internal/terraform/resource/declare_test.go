package resource

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// declarationOf reads a resource as valueOf writes it.
func declarationOf(resourceType, settings string) *Declaration {
	return Describe(resourceType).Declare(valueOf(settings))
}

// inFull writes a reference with all that it has.
func inFull(r Ref) string {
	if r.ID != 0 && r.Name != "" {
		return r.Name + spelt(r)
	}
	return spelt(r)
}

// grantsAndLists writes each grant as "target kind holder role", and each list as "all kind on target".
func grantsAndLists(d *Declaration) string {
	var all []string
	for _, g := range d.Grants {
		words := []string{inFull(g.Target.Ref), string(g.Holder.Kind), inFull(g.Holder.Ref), spelt(g.Role)}
		if g.IsPending {
			words = append(words, "pending")
		}
		if g.IsStray {
			words = append(words, "stray")
		}
		all = append(all, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	for _, list := range d.Lists {
		text := fmt.Sprint("all ", list.Kind.Plural(), " on ", inFull(list.Target.Ref))
		for _, team := range list.Except {
			text += " but " + spelt(team)
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

func TestWhatEachTypeGrants(t *testing.T) {
	const reviews, forcing = "required_pull_request_reviews.", " force_push_bypassers"
	for resourceType, tests := range map[string]map[string]string{
		"ghroles_user_assignment": {
			"role=r role_id=7 user=sam user_id=4 pending=true": "r#7 user sam#4 assigned pending",
			"role=>a role_id=7 user=>b user_id=4":              "a user ? assigned",
		},
		"ghroles_team_assignment": {
			"role=r team=>a stray_grants=[7/user/4,x]": "r team a assigned; #7 user #4 assigned stray",
			"role=r team=[docs]":                       "r team ? assigned",
		},
		"ghroles_exclusive_assignments": {
			"role=r teams=[sam,?]":    "r team sam assigned; r team ? assigned; all teams on r",
			"role=r teams=? users=[]": "r team ? assigned; all teams on r; all users on r",
			"role=r users=sam":        "r user ? assigned; all users on r",
			"role=r teams=[a] users=[a,b] pending_users=[a]": "r team a assigned; r user a assigned pending; r user b assigned; " +
				"all teams on r; all users on r",
		},
		"github_organization_role_team":        {"role_id=7 team_slug=3": "#7 team 3 assigned"},
		"github_organization_role_user":        {"role_id=>a login=sam": "a user sam assigned"},
		"github_organization_security_manager": {"id=3 team_slug=docs": "security_manager team docs#3 assigned"},
		"github_team": {
			"id=3 parent_team_id=5 ldap_dn=cn": "#5 team #3 member; #3 group cn member",
			"id=? parent_team_id=docs":         "docs team self member",
			"id=3":                             "",
		},
		"github_team_membership": {
			"team_id=3 username=7":                    "#3 user 7 member",
			"team_id=docs username=a role=Maintainer": "docs user a maintainer",
		},
		"github_team_members": {
			"team_id=3 team_slug=docs members.username=a": "docs#3 user a member; all users on docs#3",
			"team_id=3 team_slug=^docs":                   "all users on docs^",
			"team_slug=docs members=?":                    "docs user ? ?; all users on docs",
			"team_id=? team_slug=docs":                    "all users on docs",
			"team_id=?":                                   "all users on ?",
			"team_id=sre team_slug=?":                     "all users on sre",
		},
		"github_team_sync_group_mapping": {"team_slug=docs group.group_id=a group#1.group_id=b": "docs group a member; docs group b member"},
		"github_emu_group_mapping":       {"team_slug=docs group_id=7": "docs group 7 member"},
		"github_membership":              {"username=sam": "user sam member", "id=acme:sam username=sam role=?": "acme user sam ?"},
		"github_organization_settings":   {"default_repository_permission=read": "members read", "default_repository_permission=": ""},
		"github_team_repository": {
			"repository=api team_id=7":                            "api team #7 read",
			"id=7:api repository=api team_id=docs permission=Own": "api team docs#7 Own",
			"repository=? team_id=docs permission=?":              "? team docs ?",
		},
		"github_repository_collaborator": {"repository=acme/api username=7": "api user 7 write"},
		"github_repository_collaborators": {
			"repository=api team.team_id=docs user.username=sam user.permission=pull ignore_team.team_id=7": "api team docs write; " +
				"api user sam read; all teams on api but #7; all users on api",
			"repository=api user=? ignore_team=?": "api user ? ?; all teams on api but ?; all users on api",
		},
		"github_organization_ruleset": {
			"bypass_actors.actor_type=Team bypass_actors.actor_id=3 bypass_actors.bypass_mode=exempt": "bypass_actors team #3 exempt",
			"bypass_actors.actor_type=OrganizationAdmin bypass_actors.actor_id=1":                     "bypass_actors owners always",
			"bypass_actors.actor_type=Later bypass_actors.actor_id=1":                                 "bypass_actors other Later#1 always",
			"bypass_actors=?":                      "bypass_actors other ? ?",
			"bypass_actors=? enforcement=disabled": "",
		},
		"github_branch_protection": {
			"force_push_bypassers=[/kim]":  "force_push_bypassers user kim" + forcing,
			"force_push_bypassers=[a/ops]": "force_push_bypassers team ops" + forcing,
			"force_push_bypassers=[>t]":    "force_push_bypassers team t" + forcing,
			"force_push_bypassers=[T_1]":   "force_push_bypassers node T_1" + forcing,
			reviews + "pull_request_bypassers=[/a] " + reviews + "dismissal_restrictions=[/b] restrict_pushes.push_allowances=[/c]": "" +
				"pull_request_bypassers user a pull_request_bypassers; push_allowances user c push_allowances; " +
				"dismissal_restrictions user b dismissal_restrictions",
		},
		"github_branch_protection_v3": {
			reviews + "bypass_pull_request_allowances.apps=[a] " + reviews + "dismissal_users=[b] restrictions.teams=[c]": "" +
				"pull_request_bypassers app a pull_request_bypassers; push_allowances team c push_allowances; " +
				"dismissal_restrictions user b dismissal_restrictions",
		},
	} {
		for settings, want := range tests {
			if got := grantsAndLists(declarationOf(resourceType, settings)); got != want {
				t.Errorf("%s with %s:\ngot  %s\nwant %s", resourceType, settings, got, want)
			}
		}
	}
}

func TestWhichWaysAProtectionCloses(t *testing.T) {
	const current, v3, reviews = "github_branch_protection", "github_branch_protection_v3", "required_pull_request_reviews"
	for _, test := range []struct {
		resourceType, settings string
		want                   []string
	}{
		{current, "allows_force_pushes=true", nil},
		{current, "allows_force_pushes=true force_push_bypassers=[/a]", []string{ForcePushWay}},
		{current, "restrict_pushes=? " + reviews + "={}", []string{ForcePushWay, PullRequestWay, PushWay}},
		{current, reviews + ".restrict_dismissals=true", []string{ForcePushWay, PullRequestWay, DismissWay}},
		{v3, "restrictions.users=[a]", []string{PushWay}},
		{v3, reviews + ".dismissal_teams=[a,b]", []string{PullRequestWay, DismissWay}},
		{"github_repository_ruleset", "enforcement=active", []string{RulesetWay}},
		{"github_repository_ruleset", "enforcement=evaluate", nil},
	} {
		if got := declarationOf(test.resourceType, test.settings).Protection.Restricts; !slices.Equal(got, test.want) {
			t.Errorf("%s with %s closes %v", test.resourceType, test.settings, got)
		}
	}
}

func TestWhatEachTypeDefines(t *testing.T) {
	describe := func(d *Declaration) string {
		switch {
		case d.Role != nil:
			return fmt.Sprint(
				d.Role.Kind,
				" ",
				d.Role.ID,
				" ",
				d.Role.Base,
				" ",
				d.Role.Permissions,
				d.Role.Unknown,
				d.Role.Sensitive,
			)
		case d.Team != nil:
			return fmt.Sprint(
				inFull(d.Team.Ref),
				" uncertain=",
				d.Team.SlugIsUncertain,
				" creator=",
				d.Team.AddsCreator,
			)
		case d.Repository != nil:
			r := d.Repository
			return fmt.Sprint(
				inFull(r.Ref),
				" from ",
				spelt(r.SourceOwner),
				"/",
				spelt(r.Source),
				" ",
				r.IsFork,
				r.IsArchived,
				r.Archives,
			)
		}
		return fmt.Sprint("in ", d.Org.Name, " leaves ", d.Leaves)
	}
	for _, test := range []struct{ resourceType, settings, want string }{
		{"ghroles_organization_role", "role_id=7 base_role=push permissions=[b,?,^a] description=?", "organization 7 write [a b] [permissions] [permissions]"},
		{"github_organization_custom_role", "id=7 name=>a base_role=? description=^x", "repository 7 none [] [name base_role] [description]"},
		{"github_team", "id=3 name=Équipe slug=equipe", "equipe#3 uncertain=false creator=false"},
		{"github_team", "name=My_Team slug=? create_default_maintainer=true", "my_team uncertain=false creator=true"},
		{"github_team", "name=a--b slug=? create_default_maintainer=?", "a-b uncertain=true creator=true"},
		{"github_repository", "name=api repo_id=7 template.owner=a template.repository=b archived=true", "api#7 from a/b false true false"},
		{"github_repository", "name=api fork=? source_owner=a source_repo=b archive_on_destroy=true", "api from a/b true false true"},
		{"github_repository_collaborator", "repository=beta/api", fmt.Sprint("in beta leaves ", Nothing)},
		{"github_membership", "downgrade_on_destroy=true", fmt.Sprint("in  leaves ", PlainMembership)},
		{"github_organization_settings", "", fmt.Sprint("in  leaves ", Everything)},
	} {
		if got := describe(declarationOf(test.resourceType, test.settings)); got != test.want {
			t.Errorf("%s with %s:\ngot  %s\nwant %s", test.resourceType, test.settings, got, test.want)
		}
	}
}

func TestWhichTypesConcernOnlyRepositories(t *testing.T) {
	const all = "team_id=1 teams=[] force_push_bypassers=[/a]"
	for resourceType, want := range map[string]bool{
		"github_repository": true, "github_repository_collaborators": true, "github_team_repository": true,
		"github_branch_protection": true, "github_team": false, "github_organization_custom_role": false,
		"github_organization_role_user": false, "ghroles_exclusive_assignments": false,
	} {
		if declarationOf(resourceType, all).ConcernsOnlyRepositories() != want {
			t.Errorf("for %s, want %t", resourceType, want)
		}
	}
}

func parsed(t *testing.T, values, unknown, sensitive string) Value {
	t.Helper()
	v, err := Parse(
		json.RawMessage(values),
		json.RawMessage(unknown),
		json.RawMessage(sensitive),
		func(name string) bool { return name != "skipped" },
	)
	must(t, err)
	return v
}

func TestAValueHasItsMarks(t *testing.T) {
	v := parsed(
		t,
		`{"n":12345678901234567.0,"skipped":"x","list":["a",null,"c"],"block":[{"skipped":true,"b":"x"}],"null":null}`,
		`{"later":true,"known":false,"list":[false,true],"block":[{"c":true}]}`,
		`{"list":[true],"block":true}`,
	)
	var got []string
	for _, path := range strings.Fields("n skipped null later later.deep block.skipped block.c") {
		got = append(got, spelt(v.Get(path).ByIDOrName()))
	}
	for _, element := range v.Get("list").All() {
		got = append(got, spelt(element.ByName()))
	}
	texts := v.SensitiveTexts()
	slices.Sort(texts)
	const want = `["#12345678901234567" "" "" "?" "?" "^" "^" "^" "?" "c"] [block later list n null] [a true x]`
	if all := fmt.Sprintf("%q %v %v", got, v.Names(), texts); all != want {
		t.Errorf("got  %s\nwant %s", all, want)
	}
	if !v.Get("block").HasUnknown() || !v.Get("list").HasSensitive() || v.Get("n").HasUnknown() ||
		v.Get("n").HasSensitive() {
		t.Errorf("the marks of the parts are wrong in %+v", v)
	}
	if parsed(t, `null`, `{"a":true}`, "").Exists() || !parsed(t, `{}`, "", "true").Get("a").Sensitive {
		t.Error("the marks of the whole are wrong")
	}
}

func TestValuesThatNoProviderWrites(t *testing.T) {
	for _, values := range []string{`7`, `[]`, `{"a":[1`, `{"a":}`, `{1}`} {
		if _, err := Parse(json.RawMessage(values), nil, nil, nil); !errors.Is(err, ErrValues) {
			t.Errorf("%s gives %v", values, err)
		}
	}
}

func TestAnOrganizationIsItsIDOrElseItsName(t *testing.T) {
	acme := Org{Host: "h", Name: "acme", ID: 1}
	for other, want := range map[Org]bool{
		{Host: "h", Name: "renamed", ID: 1}: true, {Host: "h", Name: "ACME"}: true, {Host: "h", Name: "beta"}: false,
		{Host: "h", Name: "acme", ID: 2}: false, {Host: "g", Name: "acme", ID: 1}: false, {Host: "g", Name: "acme"}: false,
	} {
		if acme.Is(other) != want || other.Is(acme) != want {
			t.Errorf("for %+v, want %t", other, want)
		}
	}
}
