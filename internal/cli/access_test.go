package cli_test

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/accessreport"
	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

func accessReport(t T, g *GitHub, args ...string) accessreport.Report {
	t.Helper()
	out := run(t, g, "", append([]string{"access", "--format=json"}, args...)...).want(0)
	return decode[accessreport.Report](t, out)
}

// outlineSource gives a source as its login, role, teams and repository, as far as it has them.
func outlineSource(login string, s accessreport.Source) string {
	parts := []string{login, cmp.Or(s.Role, string(s.Kind)), strings.Join(s.Via, ">"), s.Repository}
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

func sourcesIn(r accessreport.Report) (all []string) {
	for _, p := range r.People {
		for _, s := range p.Sources {
			all = append(all, outlineSource(p.Login, s))
		}
	}
	for _, g := range r.RepositoryGrants {
		for _, repository := range g.Repositories {
			for _, login := range g.Logins {
				all = append(all, outlineSource(login, accessreport.Source{Role: g.Role, Repository: repository.Name}))
			}
		}
	}
	return all
}

// furnished is acme with something for every section of the report.
func furnished(t *testing.T) *GitHub {
	t.Parallel()
	return furnish(NewGitHub(t))
}

func furnish(g *GitHub) *GitHub {
	g.Org.AddTeam("empty")
	g.Org.AddToTeam("sre", "lee", "maintainer")
	g.Org.AddRole(fakegithub.Role{Name: "Editor", Permissions: []string{"write_organization_custom_org_role"}})
	g.Org.AddRole(fakegithub.Role{Name: "Unused", Base: "read"})
	g.Org.Grant("all_repo_admin", "team:platform", "user:kim")
	g.Org.Grant("all_repo_read", "team:docs", "team:empty")
	g.Org.Grant("Editor", "user:ana")
	return g
}

func TestGoldenAccess(t *testing.T) {
	w := start(t)
	furnish(w.GitHub)
	w.Converge(Assign("admins", "all_repo_admin", "team:platform"))
	state := w.ShowState()
	golden(t, w, "access", state, 0, "access", "--state", "-")
	Golden(t, "testdata/access.csv", run(t, w.GitHub, state, "access", "--state=-", "--format=csv").want(0))
	Populate(w.Server, "other")
	run(t, w.GitHub, state, "access", "--state=-", "--organization=other").fails(`about organization "acme"`)
}

func TestAccessAgreesWithTheStandIn(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		// Without a CLI an organization is cheap, so each case has several.
		for range 5 {
			g := NewGitHub(t)
			people := anyOrganization(t, g.Org)
			var all []string
			for _, login := range people {
				want := expectedSources(g.Org, login)
				all = append(all, want...)
				if rapid.IntRange(0, 3).Draw(t, "alone") == 0 {
					WantSet(t, "the sources of "+login, describedSources(accessReport(t, g, "--user", login)), want...)
				}
			}
			r := accessReport(t, g)
			WantSet(t, "the sources", describedSources(r), all...)
			n := r.Totals
			byRisk := n.High + n.Medium + n.Low + n.None
			if n.People != len(people) || byRisk != n.People || n.Sources != len(all) {
				t.Fatalf("the totals of %d people and %d sources are %+v", len(people), len(all), n)
			}
			checkRepositories(t, g, people)
		}
	})
}

// checkRepositories adds random grants on repositories, and compares the report with the stand-in for every person on
// every repository: for all at once, and for one repository or one person alone.
func checkRepositories(t *rapid.T, g *GitHub, members []string) {
	one := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "choice") }
	g.AddUser("guest")
	people := append(slices.Clone(members), "guest")
	teams := slices.Sorted(maps.Keys(g.Org.TeamAccess()))
	g.Org.AddRole(fakegithub.Role{Name: "c", Base: "read", Permissions: []string{"manage_webhooks"}, Repository: true})
	// With few repositories the report reads each one's teams, and with many each team's repositories.
	var repositories []string
	for i := range rapid.SampledFrom([]int{3, 30}).Draw(t, "repositories") {
		repositories = append(repositories, fmt.Sprint("r", i))
		g.Org.AddRepository(repositories[i], "private")
	}
	for range rapid.IntRange(3, 20).Draw(t, "grants on repositories") {
		holder := one("team:"+one(teams...), "user:"+one(people...), "user:guest")
		g.Org.GrantOnRepository(one(repositories[:3]...), holder, one("read", "write", "maintain", "admin", "c"))
	}
	check := func(people, repositories []string, args ...string) {
		rows := csvRows(t, run(t, g, "", append([]string{"access", "--format=csv"}, args...)...).want(0))
		for _, login := range people {
			for _, repository := range repositories {
				WantSet(t, fmt.Sprint(args, ": ", login, " on ", repository),
					reportedOn(rows, login, repository), expectedOn(g.Org, login, repository)...)
			}
		}
	}
	check(people, repositories)
	repository := one(repositories[:3]...)
	check(people, []string{repository}, "--repository", repository)
	login := one(people...)
	check([]string{login}, repositories, "--user", login)
}

// csvRows returns each row by the names of the columns.
func csvRows(t T, text string) (rows []map[string]string) {
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff"))).ReadAll()
	Must(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// reportedOn returns a person's highest level on a repository, and each of their grants there with its team.
func reportedOn(rows []map[string]string, login, repository string) (all []string) {
	levels := []string{"none", "read", "triage", "write", "maintain", "admin"}
	highest := 0
	for _, row := range rows {
		if row["login"] != login || (row["repository"] != "" && row["repository"] != repository) {
			continue
		}
		highest = max(highest, slices.Index(levels, row["base_role"]))
		if row["repository"] != "" {
			path := strings.Split(row["via"], " > ")
			all = append(all, cmp.Or(row["role"], row["base_role"])+" by "+path[len(path)-1])
		}
	}
	slices.Sort(all)
	return append(slices.Compact(all), "level "+levels[highest])
}

// expectedOn is the stand-in's own account, in the form of reportedOn.
func expectedOn(o *fakegithub.Org, login, repository string) (all []string) {
	access := o.RepositoryAccess(login, repository)
	for _, g := range access.Grants {
		// GitHub shows an owner's own grant of admin just as it shows their ownership.
		if g.Team != "" || g.Role.Name != "admin" || !o.UserAccess(login).Owner {
			all = append(all, g.Role.Name+" by "+g.Team)
		}
	}
	slices.Sort(all)
	return append(slices.Compact(all), "level "+cmp.Or(access.Level, "none"))
}

// anyOrganization adds random teams, memberships, roles and grants to acme, and returns everybody's login.
func anyOrganization(t *rapid.T, o *fakegithub.Org) (people []string) {
	one := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "choice") }
	base := one("none", "read", "write")
	o.Configure(func(o *fakegithub.Options) { o.BasePermission = base })
	people = strings.Fields("olga sam kim lee ana dan p p1 p11 Q")
	teams := strings.Fields("platform sre security docs")
	o.AddMembers(people...)
	o.AddOwner(one(people...))
	for i := range rapid.IntRange(0, 8).Draw(t, "teams") {
		o.AddChildTeam(one(append([]string{""}, teams...)...), fmt.Sprint("t", i))
		teams = append(teams, fmt.Sprint("t", i))
	}
	o.AddTeam("ent:ops")
	teams = append(teams, "ent:ops")
	for range rapid.IntRange(5, 25).Draw(t, "memberships") {
		o.AddToTeam(one(teams...), one(people...), one("member", "maintainer"))
	}
	o.AddRole(fakegithub.Role{Name: "a", Base: one("", "read", "admin"), Permissions: []string{"read_audit_logs"}})
	o.AddRole(
		fakegithub.Role{Name: "b", Base: "triage", Permissions: []string{"manage_webhooks"}, Source: "Enterprise"},
	)
	for range rapid.IntRange(3, 12).Draw(t, "grants") {
		o.Grant(one("a", "b", "all_repo_write"), one("team:"+one(teams...), "user:"+one(people...)))
	}
	return people
}

// expectedSources returns the stand-in's own account of a person's sources, in the form of describedSources.
func expectedSources(o *fakegithub.Org, login string) (all []string) {
	s := o.UserAccess(login)
	if s.Owner {
		all = append(all, login+" owner admin []")
	}
	if s.Base != "none" {
		all = append(all, login+" base_permission "+s.Base+" []")
	}
	for _, held := range s.Roles {
		source := outlineSource(login, accessreport.Source{Role: held.Role.Name, Via: held.Via})
		all = append(all, fmt.Sprintf("%s %s %v", source, cmp.Or(held.Role.Base, "none"), held.Role.Permissions))
	}
	return all
}

func describedSources(r accessreport.Report) (all []string) {
	for _, p := range r.People {
		for _, s := range p.Sources {
			all = append(all, fmt.Sprintf("%s %s %v", outlineSource(p.Login, s), s.BaseRole, s.Permissions))
		}
	}
	return all
}

func TestAccessFilters(t *testing.T) {
	g := furnished(t)
	const (
		owner  = "olga owner"
		direct = "kim all_repo_admin"
		kim    = "kim all_repo_admin platform"
		lee    = "lee all_repo_admin sre>platform"
		editor = "ana Editor"
		dan    = "dan all_repo_read docs"
	)
	for args, want := range map[string][]string{
		"--can=bypass_branch_protection":           {owner, direct, kim, lee},
		"--can=write_organization_custom_org_role": {owner, editor},
		"--can=base:read":                          {owner, direct, kim, lee, dan},
		"--can=base:triage --user=DAN --user=lee":  {lee},
		"--min-risk=high":                          {owner, direct, kim, lee, editor},
		"--team=SRE --team=docs":                   {lee, dan},
		"--team=platform":                          {kim, lee},
		"--role=editor --role=all_repo_read":       {editor, dan},
	} {
		WantSet(t, args, sourcesIn(accessReport(t, g, strings.Fields(args)...)), want...)
	}
	filtered := run(t, g, "", "access", "--can=bypass_branch_protection")
	filtered.want(0, "can edit roles and so widen their own: `ana`", "hand out role `all_repo_admin`: `lee`")
	for arg, cause := range map[string]string{
		"--user=kym":                      `Did you mean "kim"?`,
		"--user=@kim":                     "not a login",
		"--team=nobody":                   `no team "nobody"`,
		"--team=a/b/c":                    "slug",
		"--role=All-repository admin":     `"all_repo_admin"`,
		"--can=bypass_branch_protections": `"bypass_branch_protection"?`,
		"--can=base:root":                 "not a base role",
		"--can=admin":                     "base:admin",
		"--repository=nowhere":            "nowhere",
		"--repository=a/b/c":              "--repository",
		"--role=admin":                    `"all_repo_admin"? To ask who has that level, write --can base:admin`,
		"--role=Hotfixer":                 "A report without --role lists the roles",
		"state.json":                      "--state",
	} {
		run(t, g, "", "access", arg).fails(cause)
	}
}

func TestAccessSaysWhatWasProbablyMeant(t *testing.T) {
	g := furnished(t)
	g.Org.AddRepository("api", "private")
	run(t, g, "", "access", "--repositories", "api").fails("write --repository api")
	run(t, g, "", "access", "--repositories", "q1.json").fails("--since before an earlier report")
	run(t, g, "", "access", "--repository=api", "--can=read_audit_logs").fails("Leave out --repository")
}

func TestWhatTheCSVDoesNotExamineIsSaidOnStandardError(t *testing.T) {
	g := furnished(t)
	g.Org.AddRepository("api", "private")
	without := run(t, g, "", "access", "--user=kim", "--format=csv", "--repositories=false")
	WantText(t, without.stderr, "does not examine single repositories")
	if said := run(t, g, "", "access", "--user=kim", "--format=csv").stderr; said != "" {
		t.Errorf("a whole report says %q", said)
	}
}

func TestAnEmptyValueIsAnErrorAndNotAnotherReport(t *testing.T) {
	g := furnished(t)
	for _, option := range []string{"--user", "--team", "--role", "--repository", "--state", "--can", "--since"} {
		run(t, g, "", "access", option, "").fails(option + " has an empty value")
		run(t, g, "", "access", option+"=", "--format=csv").fails(option + " has an empty value")
	}
	run(t, g, "", "access", "--user=kim", "--user", " ").fails("--user has an empty value")
}

func TestAnEmptyStateIsNotTakenForUnmanagedAccess(t *testing.T) {
	got := run(t, furnished(t), `{"format_version":"1.0"}`, "access", "--state=-", "--format=text")
	if !strings.Contains(got.stderr, `the state in "-" is empty`) || !strings.Contains(got.stdout, "states are empty") {
		t.Errorf("it says %q, and prints\n%s", got.stderr, got.stdout)
	}
}

func TestWhatMarkdownCutsIsSaidOnStandardError(t *testing.T) {
	g := furnished(t)
	if said := run(t, g, "", "access").stderr; said != "" {
		t.Errorf("a short report says %q", said)
	}
	g.Org.Enlarge(600)
	if said := run(t, g, "", "access").stderr; !strings.Contains(said, "--format text has everything") {
		t.Errorf("a long report says %q", said)
	}
}

func TestAskingAboutOneRepositoryListsNoOther(t *testing.T) {
	g := furnished(t)
	for i := range 30 {
		g.Org.AddRepository(fmt.Sprint("r", i), "private")
		g.Org.GrantOnRepository(fmt.Sprint("r", i), "team:security", "admin")
	}
	// The list of repository roles, and the repository with its teams, collaborators, keys and invitations.
	without := run(t, g, "", "access", "--repositories=false").requests
	if extra := run(t, g, "", "access", "--repository=r7").requests - without; extra != 6 {
		t.Errorf("one repository took %d requests", extra)
	}
}

func TestAFailedPageIsNeverAShorterReport(t *testing.T) {
	g := furnished(t)
	g.Org.Enlarge(700)
	g.Org.AddRole(fakegithub.Role{Name: "Hooks", Base: "read", Repository: true})
	g.Org.AddRepository("api", "private")
	for _, fault := range []fakegithub.Fault{
		{Match: `members\?page=2`},
		{Match: `users\?page=3`},
		{Match: "role=admin"},
		{Match: "graphql", Skip: 2},
	} {
		fault.Status = 403
		g.Inject(fault)
		run(t, g, "", "access", "--repositories=false", "--format=csv").fails("403")
	}
}

func TestWeakerCredentialsGetWhatTheyCanSee(t *testing.T) {
	g := furnished(t)
	g.Org.AddRepository("api", "private")
	g.Org.GrantOnRepository("api", "team:platform", "admin")
	g.Org.GrantOnRepository("api", "user:sam", "admin")
	g.Org.Configure(func(o *fakegithub.Options) { o.WithholdsDeployKeys = true })
	const refused = "/repos/acme/api/|/installations|/invitations|custom-repository-roles"
	g.Inject(fakegithub.Fault{Match: refused, Status: 403, Times: fakegithub.Always})
	r := accessReport(t, g)
	WantText(t, r.Summary, "could not see everything")
	WantText(t, fmt.Sprint(r.Unseen), "installed Apps", "deploy keys", "open invitations", "if a team above it")
	if len(r.RepositoryGrants) != 2 || r.Apps != nil || r.DeployKeys != nil || r.Invitations != nil {
		t.Errorf("the report is %+v", r)
	}
}

func TestAppsAndDeployKeys(t *testing.T) {
	g := furnished(t)
	g.Org.AddRepository("api", "private")
	earlier := run(t, g, "", "access", "--format=json").want(0)
	g.Org.AddInstallation(fakegithub.Installation{Slug: "sync-bot", Permissions: map[string]string{"members": "write"}})
	g.Org.AddDeployKey("api", fakegithub.DeployKey{Title: "old-laptop", Key: "ssh-ed25519 AAAA"})
	const app = "[HIGH] App sync-bot, on all repositories, with members:write"
	const key = "[HIGH] Deploy key old-laptop, which can write on api"
	run(t, g, "", "access", "--format=text").want(0, app, key, "App sync-bot, which can write members")
	run(t, g, "", "access", "--format=text", "--repository=api").want(0, key)
	run(t, g, earlier, "access", "--format=text", "--since=-").want(0, "Gained\n  - "+app+"\n  - "+key)
}

func TestIsThisPersonGone(t *testing.T) {
	g := furnished(t)
	for _, login := range []string{"gone", "guest", "asked", "joiner"} {
		g.AddUser(login)
	}
	g.Org.AddRepository("api", "private")
	g.Org.GrantOnRepository("api", "user:guest", "write")
	g.Org.InviteToRepository("api", "asked", "admin")
	g.Org.InviteToTeam("docs", "joiner")
	for login, want := range map[string]string{
		"gone":   "gone is gone: no membership, no grant on any repository and no open invitation.",
		"guest":  "guest is an outside collaborator, with low-risk access.",
		"asked":  "asked is not a member, and has 1 open invitation.",
		"joiner": "joiner is not a member, and has 1 open invitation.",
		"kim":    "kim is a member, with high-risk access.",
	} {
		WantSet(t, "the answer", []string{accessReport(t, g, "--user", login).Summary}, want)
	}
	WantSet(t, "the outsiders", sourcesIn(accessReport(t, g, "--outside")), "guest api")
	g.Inject(fakegithub.Fault{Match: "api/invitations", Status: 403})
	WantText(t, accessReport(t, g, "--user=asked").Summary, "does not prove that they are gone")
}

func TestAccessRefusesOptionsThatContradictEachOther(t *testing.T) {
	g := furnished(t)
	run(t, g, "", "access", "--organization=acme", "--organization=other").fails("organization")
	for _, option := range []string{"--outside", "--repository=api", "--repository-roles"} {
		run(t, g, "", "access", "--repositories=false", option).fails("Give one or the other")
	}
}

func TestAccessSetsApartWhatAStandingRuleCovers(t *testing.T) {
	g := furnished(t)
	rules := filepath.Join(t.TempDir(), "rules.hcl")
	const rule = "accept \"Platform\" {\n  access = [\"base:admin\"]\n  teams = [\"platform\"]\n}\n"
	Must(t, os.WriteFile(rules, []byte(rule), 0o600))
	run(t, g, "", "access", "--format=text", "--accept", rules).want(0,
		"3 people have high-risk access that no standing rule covers.",
		"Role all_repo_admin through team platform, covered by Platform: kim, lee",
	)
	run(t, g, "", "access", "--accept", rules+"x").fails("--accept")
}

func TestAskingAboutOnePersonListsNoMembers(t *testing.T) {
	g := furnished(t)
	g.Inject(fakegithub.Fault{Match: `/members\?`, Status: 403, Times: fakegithub.Always})
	g.Inject(fakegithub.Fault{Match: "graphql", Skip: 1, Status: 403, Times: fakegithub.Always})
	r := accessReport(t, g, "--user=lee", "--repositories=false")
	WantSet(t, "the sources", sourcesIn(r), "lee all_repo_admin sre>platform")
}

func TestTheHoldersOfRepositoryRoles(t *testing.T) {
	g := furnished(t)
	g.Org.AddRole(
		fakegithub.Role{Name: "Hooks", Base: "read", Permissions: []string{"manage_webhooks"}, Repository: true},
	)
	g.AddUser("guest")
	want := []string{
		"kim Hooks r0",
		"lee Hooks r0",
		"olga Hooks r1",
		"dan Hooks r249",
		"guest Hooks r249",
	}
	for i := range 250 {
		g.Org.AddRepository(fmt.Sprint("r", i), "private")
	}
	for i := range 120 {
		g.Org.AddMembers(fmt.Sprint("p", i))
		g.Org.GrantOnRepository("r249", fmt.Sprint("user:p", i), "write")
	}
	g.Org.GrantOnRepository("r0", "team:platform", "Hooks")
	g.Org.GrantOnRepository("r1", "user:olga", "Hooks")
	g.Org.GrantOnRepository("r249", "team:docs", "admin")
	g.Org.GrantOnRepository("r249", "user:dan", "Hooks")
	g.Org.GrantOnRepository("r249", "user:guest", "Hooks")
	r := accessReport(t, g, "--repository-roles", "--role=Hooks")
	WantSet(t, "the holders", sourcesIn(r), want...)
	if len(r.Unseen) > 0 || r.Totals.Outside != 1 {
		t.Errorf("unseen %v, totals %+v", r.Unseen, r.Totals)
	}
	earlier := run(t, g, "", "access", "--repository-roles", "--format=json").want(0)
	g.Org.WithholdCollaborators("r249")
	g.Org.Configure(func(o *fakegithub.Options) { o.UnseenRepositories = 7 })
	later := run(t, g, earlier, "access", "--repository-roles", "--since=-")
	later.want(0, "could not see everything", "Only 250 of 257", "collaborators of 1 of", "0 gains and 0 losses")
}

func TestSince(t *testing.T) {
	g := furnished(t)
	snapshot := func(args ...string) string {
		return run(t, g, "", append([]string{"access", "--format=json"}, args...)...).want(0)
	}
	changes := func(earlier string, args ...string) (all []string) {
		out := run(t, g, earlier, append([]string{"access", "--format=json", "--since=-"}, args...)...).want(0)
		r := decode[accessreport.Report](t, out)
		for sign, list := range map[string][]accessreport.Change{"+": r.Changes.Gains, "-": r.Changes.Losses} {
			for _, c := range list {
				text := sign + outlineSource(c.Login, c.Source)
				if c.Otherwise {
					text += " (otherwise)"
				}
				if c.Edited {
					text += " " + string(c.BaseRole)
				}
				all = append(all, text)
			}
		}
		return all
	}
	g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "read" })
	whole := snapshot()
	narrow := snapshot("--user=ana", "--role=Editor")
	g.Org.Rename("user:ana", "anna")
	g.Org.Rename("team:platform", "infra")
	g.Org.EditRole("Editor", func(r *fakegithub.Role) { r.Name = "Role editor" })
	g.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = "" })
	filters := []string{"--min-risk=high", "--team=infra", "--role=Role editor", "--user=kim"}
	for _, earlier := range []string{whole, narrow} {
		for _, filter := range filters {
			WantSet(t, "the changes under "+filter, changes(earlier, filter))
		}
	}

	g.Org.Revoke("all_repo_admin", "user:kim")
	g.Org.Remove("user:dan")
	g.Org.AddToTeam("sre", "sam", "member")
	g.Org.EditRole("Role editor", func(r *fakegithub.Role) { r.Base = "write" })
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(whole)
	Must(t, err)
	WantSet(
		t,
		"the changes",
		changes(utf16),
		"-kim all_repo_admin (otherwise)",
		"-dan all_repo_read docs",
		"+sam all_repo_admin sre>infra",
		"+anna Role editor write",
	)
	WantSet(t, "the changes", changes(whole, "--user=dan"), "-dan all_repo_read docs")
	WantSet(t, "the changes", changes(narrow), "+anna Role editor write")
	comment := run(t, g, whole, "access", "--since=-")
	comment.want(0, "`kim` lost role `all_repo_admin` directly, and still has it in another way")
	table := run(t, g, whole, "access", "--since=-", "--format=csv")
	table.want(0, "member,edited", "acme,dan,organization_role,all_repo_read,docs,,read,,low,,lost,false,true,false")

	Populate(g.Server, "other")
	run(t, g, whole, "access", "--since=-", "--organization=other").fails(`of organization "acme"`)
	for _, wrong := range []string{
		"",
		emptyState,
		"a,b",
		whole[:len(whole)/2],
		strings.Replace(whole, `"people": 6`, `"people": 7`, 1),
		strings.ReplaceAll(whole, "via_ids", "x"),
	} {
		run(t, g, wrong, "access", "--since=-").fails("access --format json")
	}
}

func TestNoNameBecomesAFormula(t *testing.T) {
	t.Parallel()
	g := NewGitHub(t)
	safe := map[string]string{
		"=1+1":    "'=1+1",
		" +1":     "' +1",
		"-1":      "'-1",
		"@A1":     "'@A1",
		"\t=1":    `\t=1`,
		"a;=1":    "a;'=1",
		"a\n=1":   `a\n=1`,
		`감사, "é"`: `감사, "é"`,
	}
	for name := range safe {
		g.Org.AddRole(fakegithub.Role{Name: name})
		g.Org.Grant(name, "user:sam")
	}
	text, marked := strings.CutPrefix(run(t, g, "", "access", "--user=sam", "--format=csv").want(0), "\ufeff")
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	Must(t, err)
	if !marked {
		t.Error("no byte order mark")
	}
	var roles []string
	for _, row := range rows[1:] {
		roles = append(roles, row[3])
	}
	WantSet(t, "the roles", roles, slices.Collect(maps.Values(safe))...)
}
