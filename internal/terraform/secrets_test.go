package terraform

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// hiddenAmong returns those of some texts that are sensitive.
func hiddenAmong(s *Secrets, texts string) []string {
	return slices.DeleteFunc(strings.Fields(texts), func(text string) bool { return s.Text(text) != Hidden })
}

func hiding(address, after, marks string) string {
	return creating(address, after, `'after_sensitive':`+marks)
}

// hiddenThings returns which of some things a report may not name. All have the id 7, and GitHub has other names for
// them than a plan does.
func hiddenThings(s *Secrets) (hidden []string) {
	o := org.New("acme")
	team := org.Account{Kind: org.Team, ID: 7, Name: "renamed"}
	o.SetNodeID(team.Key(), "T_7")
	for thing, shown := range map[string]string{
		"team 7":            s.Account(o, team),
		"user 7":            s.Account(o, org.Account{Kind: org.User, ID: 7, Name: "renamed"}),
		"repository 7":      s.Repository(o, org.Repository{ID: 7, Name: "renamed"}),
		"role 7":            s.Role(rbac.Role{Kind: rbac.Organization, ID: 7, Name: "renamed"}),
		"repository role 7": s.Role(rbac.Role{Kind: rbac.Repository, ID: 7, Name: "renamed"}),
		"level write":       s.Base(rbac.Write),
		"permission":        s.Items([]rbac.Item{{ID: "read_audit_logs"}})[0].ID,
	} {
		if shown == Hidden {
			hidden = append(hidden, thing)
		}
	}
	slices.Sort(hidden)
	return append(hidden, hiddenAmong(s, "HUSH open")...)
}

func TestWhatIsSensitive(t *testing.T) {
	const hush = "HUSH"
	check := func(name, members string, want ...string) {
		t.Run(name, func(t *testing.T) {
			orgtest.Want(t, hiddenThings(planOf(t, Source{}, documentOf(members)).Secrets), want...)
		})
	}
	written := func(address, after, marks string, want ...string) {
		check(address+" "+marks, changes(hiding(address, after, marks)), want...)
	}
	const a, role, list = "ghroles_team_assignment.a", "ghroles_repository_role.r", "github_repository_collaborators.l"
	written(a, `{'role':'open','role_id':7,'team':'hush','team_id':7}`, `{'team':true}`, "team 7", hush)
	written(a, `{'role':'hush','role_id':7,'team':'open','team_id':7}`, `{'role':true}`, "role 7", hush)
	written(
		"ghroles_exclusive_assignments.e",
		`{'role':'hush','role_id':7,'teams':[]}`,
		`{'role':true}`,
		"role 7",
		hush,
	)
	written(
		"ghroles_exclusive_assignments.e",
		`{'users':['open','hush'],'user_ids':{'hush':7}}`,
		`{'users':[false,true]}`,
		"user 7",
		hush,
	)
	written(role, `{'name':'hush','role_id':7,'description':'open'}`, `{'name':true}`, "repository role 7", hush)
	written(role, `{'name':'open','description':'hush'}`, `{'description':true}`, hush)
	written(role, `{'base_role':'write'}`, `{'base_role':true}`, "level write")
	written(role, `{'base_role':'write','permissions':['read_audit_logs']}`, `{'permissions':[true]}`, "permission")
	written("github_team.t", `{'name':'Hush!','id':'7'}`, `{'name':true}`, "team 7", hush)
	written("github_team.t", `{'name':'hush','parent_team_id':'7'}`, `{'parent_team_id':true}`, "team 7", hush)
	written("github_team.t", `{'name':'open','parent_team_id':'7'}`, `{}`)
	written("github_repository.r", `{'name':'hush'}`, `{'name':true}`, hush)
	written("github_repository.r", `{'name':'open','template':[{'repository':'hush'}]}`, `{'template':true}`, hush)
	written("github_repository.r", `{'name':'open','fork':true,'source_owner':'hush'}`, `{'source_owner':true}`, hush)
	written(list, `{'repository':'open','user':[{'username':'hush'}]}`, `{'user':true}`, hush)
	written(list, `{'user':[{'username':'a','permission':'hush'}]}`, `{'user':true}`, hush)
	written(list, `{'user':[{'username':'open','permission':'push'}]}`, `{'user':[{'permission':true}]}`, "level write")
	written(list, `{'repository':'open','ignore_team':[{'team_id':'hush'}]}`, `{'ignore_team':true}`, hush)
	written(
		"github_organization_settings.s",
		`{'default_repository_permission':'write'}`,
		`{'default_repository_permission':true}`,
		"level write",
	)
	written("github_branch_protection.p", `{'pattern':'hush','repository_id':'open'}`, `{'pattern':true}`, hush)
	written("github_branch_protection.p", `{'force_push_bypassers':['T_7']}`, `{'force_push_bypassers':true}`, "team 7")
	written("github_repository_ruleset.p", `{'name':'open','repository':'hush'}`, `{'repository':true}`, hush)
	written("github_repository_deploy_key.k", `{'repository':'open','title':'hush'}`, `{'title':true}`, hush)
	written(
		"github_actions_organization_secret_repository.s",
		`{'secret_name':'open','repository_id':7}`,
		`{'repository_id':true}`,
		"repository 7",
	)

	check("the team behind a node id", changes(
		keeping("github_team.t", `{'slug':'hush','node_id':'T_1'}`),
		hiding(
			"github_branch_protection.p",
			`{'force_push_bypassers':['T_1']}`,
			`{'force_push_bypassers':true}`,
		),
	), hush)
	check("the repository behind one", changes(keeping("github_repository.r", `{'name':'hush','node_id':'R_1'}`),
		hiding("github_branch_protection.p", `{'repository_id':'R_1'}`, `{'repository_id':true}`)), hush)
	const m, marked = "github_membership.m", `'before_sensitive':{'username':true}`
	check("what stays", changes(keeping(m, `{'username':'hush'}`, `'after_sensitive':{'username':true}`)), hush)
	check("what goes", changes(changing(m, "delete", `{'username':'hush'}`, "", marked)), hush)
	check("what is gone", drift(changing(m, "delete", `{'username':'hush'}`, "", marked))+","+changes(), hush)
	check(
		"a data source",
		changes()+","+prior(existing("data.github_user.u", `{'username':'hush','name':'open'}`, `{'username':true}`)),
		hush,
	)
	check("a repository that is found by its full name", changes()+","+prior(
		existing("data.github_repository.a", `{'full_name':'acme/hush','name':'hush'}`, `{'full_name':true}`),
		existing("data.github_repository.b", `{'full_name':'acme/open','name':'open'}`, "")), hush)
	check("a variable of the root module", changes()+`,'variables':{'a':{'value':[{'x':'hush'}]},'b':{'value':'open'}},
		'configuration':{'root_module':{'variables':{'a':{'sensitive':true},'b':{}},
		 'module_calls':{'m':{'module':{'variables':{'b':{'sensitive':true}}}}}}}`, hush)
}

func TestAnItemWithASensitiveName(t *testing.T) {
	s := planOf(t, Source{}, documentOf(changes(
		hiding("github_membership.m", `{'username':'write'}`, `{'username':true}`),
		hiding("github_organization_custom_properties.p", `{'property_name':'tier'}`, `{}`),
		changing("github_organization_custom_properties.q", "update", `{'property_name':'tier'}`,
			`{'property_name':'tier','default_value':'gold'}`, `'after_sensitive':{'default_value':true}`),
	))).Secrets
	for id, isHidden := range map[string]bool{
		"check:status:write": true, "property:tier=gold": true, "property:tier": false, "base:write": false, "write": false,
	} {
		item := rbac.Item{ID: id, Risk: rbac.High, Implied: true}
		if got := s.Item(item); (got == rbac.Item{ID: Hidden, Risk: rbac.High, Implied: true}) != isHidden {
			t.Errorf("%s is shown as %+v", id, got)
		}
	}
}

func TestWhatThePublicMaySee(t *testing.T) {
	s := planOf(t, Source{}, documentOf(changes(
		creating("github_team_repository.g", `{'repository':'API','team_id':'docs'}`),
		hiding("github_membership.m", `{'username':'hush'}`, `{'username':true}`),
		creating("github_team_membership.s", `{'username':'sam','team_id':'9'}`),
	))).Secrets
	o := org.New("acme")
	o.SetVisibleTeam(1)
	o.PutRepository(org.Repository{ID: 1})
	o.SetVisibility(1, "public")
	shown := func(name string, id int64) string {
		return fmt.Sprint(
			s.Account(o, org.Account{Kind: org.Team, ID: id, Name: name}),
			" ",
			s.Repository(
				o,
				org.Repository{ID: id, Name: name},
			),
			" ",
			s.Account(o, org.Account{Kind: org.User, ID: id, Name: name}),
		)
	}
	const message = `team "docs", repository "api", repository "docs", team "x", user "HUSH" of "acme"`
	orgtest.Want(
		t,
		[]string{
			shown("api", 2),
			shown("docs", 2),
			shown("sam", 9),
			shown("open", 1),
			shown("new", -1),
			s.Message(message),
		},
		"(private) api api",
		"docs (private) docs",
		"(private) (private) sam",
		"open open open",
		"new new new",
		`team "docs", repository "api", repository (private), team (private), user (sensitive value) of "acme"`,
	)
	s.Public = false
	orgtest.Want(t, []string{shown("sam", 9)}, "sam sam sam")
}
