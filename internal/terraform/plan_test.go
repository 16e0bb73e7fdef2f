package terraform

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// These tests write JSON with ' for ".

const (
	inAcme   = `'organization':'acme','organization_id':1,'host':'github.com'`
	assigned = `{'role':'r','role_id':7,'team':'docs','team_id':3,` + inAcme + `}`
	samOwns  = `{'username':'sam','role':'admin'}`
	samIsIn  = `{'username':'sam','role':'member'}`
)

func asJSON(text string) string { return strings.ReplaceAll(text, "'", `"`) }

// identity returns the members that say which resource an entry is.
func identity(address string) string {
	resourceType, isData := strings.CutPrefix(addrs.Type(address), "data.")
	mode := map[bool]string{true: "data", false: "managed"}[isData]
	name := address[strings.LastIndex(address, ".")+1:]
	return fmt.Sprintf(`'address':%q,'mode':'%s','type':'%s','name':%q`, address, mode, resourceType, name)
}

// changing returns an entry of a plan. The actions have commas between them, and a side that is empty is null.
func changing(address, actions, before, after string, more ...string) string {
	return fmt.Sprintf(`{%s,'change':{'actions':['%s'],'before':%s,%s}}`,
		identity(address), strings.ReplaceAll(actions, ",", "','"), cmp.Or(before, "null"),
		strings.Join(append(more, `'after':`+cmp.Or(after, "null")), ","))
}

func creating(address, after string, more ...string) string {
	return changing(address, "create", "", after, more...)
}

func keeping(address, values string, more ...string) string {
	return changing(address, "no-op", values, values, more...)
}

// existing returns a resource of a state.
func existing(address, values, sensitive string) string {
	return fmt.Sprintf(`{%s,'values':%s,'sensitive_values':%s}`, identity(address), values, cmp.Or(sensitive, "{}"))
}

func list(member string, entries ...string) string {
	return fmt.Sprintf(`'%s':[%s]`, member, strings.Join(entries, ","))
}

func changes(entries ...string) string { return list("resource_changes", entries...) }

func drift(entries ...string) string { return list("resource_drift", entries...) }

func values(resources ...string) string {
	return `'values':{'root_module':{` + list("resources", resources...) + `}}`
}

func prior(resources ...string) string { return `'prior_state':{` + values(resources...) + `}` }

func documentOf(members ...string) string {
	return asJSON(`{'format_version':'1.2',` + strings.Join(members, ",") + "}")
}

func planOf(t *testing.T, source Source, documents ...string) *Plan {
	t.Helper()
	plan := &Plan{Secrets: NewSecrets()}
	plan.Secrets.Public = true
	if err := plan.Read(strings.NewReader(strings.Join(documents, "\n")), source); err != nil {
		t.Fatal(err)
	}
	return plan
}

func hostOf(baseURL string) (string, error) {
	if strings.Contains(baseURL, " ") {
		return "", fmt.Errorf("%q is no URL", baseURL)
	}
	return cmp.Or(baseURL, "github.com"), nil
}

func changesOf(t *testing.T, plan *Plan) (all Changes) {
	t.Helper()
	placement, err := plan.Place(Surroundings{Option: "acme", HostOf: hostOf})
	if err != nil {
		t.Fatal(err)
	}
	for _, target := range placement.Targets {
		all = append(all, target.Changes...)
	}
	return all
}

func spelt(r resource.Ref) string {
	switch {
	case r.Unknown:
		return "?"
	case r.Planned != "":
		return "<" + r.Planned + ">"
	case r.Name == "" && r.ID != 0:
		return fmt.Sprint("#", r.ID)
	}
	return r.Name
}

// grantsIn writes each grant as target:holder=role.
func grantsIn(d *resource.Declaration) string {
	if d == nil {
		return "-"
	}
	var grants []string
	for _, g := range d.Grants {
		grants = append(grants, spelt(g.Target.Ref)+":"+spelt(g.Holder.Ref)+"="+spelt(g.Role))
	}
	return "[" + strings.Join(grants, " ") + "]"
}

// outline gives a line for each change: what the apply does, its sides, and its shifts.
func outline(all Changes) (lines []string) {
	for _, c := range all {
		var words []string
		add := func(isSet bool, word string) {
			if isSet {
				words = append(words, word)
			}
		}
		add(c.Writes, "writes")
		add(c.Repeats, "again")
		add(c.Deletes, "deletes")
		add(c.DeletesLast, "last")
		add(c.Forgets, "forgets")
		add(c.Imports, "imports")
		add(!c.Matters(), "quiet")
		add(c.Recorded != c.Before, "recorded "+grantsIn(c.Recorded))
		words = append(words, grantsIn(c.Before), grantsIn(c.After))
		for i, shift := range slices.Concat(c.Shifts, c.Adopts) {
			add(i >= len(c.Shifts), "adopts")
			add(true, cmp.Or(shift.Item.ID, "narrows"))
			for _, on := range shift.Repositories {
				add(true, "on "+spelt(on))
			}
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

// plans returns a function that reads a plan without its source as a subtest, and checks its outline.
func plans(t *testing.T) func(name, members string, want ...string) {
	return func(name, members string, want ...string) {
		t.Run(name, func(t *testing.T) {
			orgtest.Want(t, outline(changesOf(t, planOf(t, Source{}, documentOf(members)))), want...)
		})
	}
}

// configuring returns the configuration of a plan in which one resource has some arguments.
func configuring(address string, arguments ...string) string {
	for i, name := range arguments {
		arguments[i] = "'" + name + "':{}"
	}
	return fmt.Sprintf(`'configuration':{'root_module':{'resources':[{%s,'expressions':{%s}}]}}`,
		identity(address), strings.Join(arguments, ","))
}

func TestActions(t *testing.T) {
	check := plans(t)
	const m, member, owner = "github_membership.m", "[:sam=member]", "[:sam=admin]"
	check("no-op", changes(keeping(m, samIsIn)), "quiet "+member+" "+member)
	check("create", changes(creating(m, samOwns)), "writes - "+owner)
	check("update", changes(changing(m, "update", samIsIn, samOwns)), "writes "+member+" "+owner)
	check("delete", changes(changing(m, "delete", samIsIn, "")), "deletes "+member+" -")
	check("replace", changes(changing(m, "delete,create", samIsIn, samOwns)), "writes deletes "+member+" "+owner)
	check(
		"create first",
		changes(changing(m, "create,delete", samIsIn, samOwns)),
		"writes deletes last "+member+" "+owner,
	)
	check("forget", changes(changing(m, "forget", samIsIn, samIsIn)), "forgets "+member+" -")
	check("import", changes(keeping(m, samOwns, `'importing':{}`)), "imports recorded - "+owner+" "+owner)
	check("what is forgotten is not what is created",
		changes(changing("github_repository.r", "forget,create", `{'name':'a'}`, `{'name':'b','visibility':'public'}`)),
		"forgets [] -", "writes - [] public on b")
	check("nor is what is left in another organization",
		changes(changing("ghroles_team_assignment.a", "delete,create", assigned, `{'role':'r','team':'docs'}`)),
		"writes - [r:docs=assigned]", "deletes [r:docs=assigned] -")
	check("other types and data sources are left out", changes(
		creating(
			"aws_iam_role.r",
			`{}`,
		),
		creating("github_issue_label.l", `{}`),
		keeping("github_repository_deploy_key.k", `{}`),
		changing("data.github_membership.m", "read", "", samOwns),
		changing("data.ghroles_later.l", "read", "", `{}`),
	))
	check("an entry's members may be sorted",
		changes(`{'change':{'actions':['create'],'after':`+samOwns+`},`+identity(m)+`}`), "writes - "+owner)
	check("the order is the plan's",
		changes(creating(m, samOwns), creating("ghroles_team_assignment.a", assigned), creating(m+"2", samIsIn)),
		"writes - "+owner, "writes - [r:docs=assigned]", "writes - "+member)
}

func TestAnUpdateThatLeavesItsGrantsAlone(t *testing.T) {
	check := plans(t)
	update := func(address, both, before, after string, more ...string) string {
		return changes(changing(address, "update", "{"+both+","+before+"}", "{"+both+","+after+"}", more...))
	}
	const docs, described = `'id':'3','name':'docs','slug':'docs'`, `'description':'x'`
	check("of a team", update("github_team.t", docs, `'description':''`, described), "quiet [] []")
	check(
		"sends its parent again",
		update("github_team.t", docs+`,'parent_team_id':'5'`, `'description':''`, described),
		"writes again [#5:#3=member] [#5:#3=member]",
	)
	check(
		"of a repository",
		update("github_repository.r", `'name':'a','repo_id':1`, `'visibility':'private'`, `'visibility':'public'`),
		"[] [] public on a",
	)
	check(
		"of the settings",
		update("github_organization_settings.s", `'default_repository_permission':'read'`, `'name':''`, `'name':'x'`),
		"quiet [:=read] [:=read]",
	)
	check(
		"of any other resource is a write",
		update("github_membership.m", `'username':'sam'`, `'etag':'a'`, `'etag':'b'`),
		"writes [:sam=member] [:sam=member]",
	)

	const waiting, unknown = `'users':['new'],'pending_users':['new'],'stray_grants':['7/user/4']`, `'after_unknown':{'pending_users':true,'stray_grants':true}`
	const e, role, had = "ghroles_exclusive_assignments.e", `'role':'r','role_id':7,` + inAcme, "[r:new=assigned #7:#4=assigned]"
	check(
		"of an assignment that waits for an invitee",
		update(e, role, waiting, `'users':['new']`, unknown),
		"quiet "+had+" "+had,
	)
	check("but not if it adds somebody", update(e, role, waiting, `'users':['new','sam']`, unknown),
		"writes "+had+" [r:new=assigned r:sam=assigned]")
}

func TestWhatTheRefreshFound(t *testing.T) {
	check := plans(t)
	const m, member, owner = "github_membership.m", "[:sam=member]", "[:sam=admin]"
	raised, deleted := drift(changing(m, "update", samIsIn, samOwns)), drift(changing(m, "delete", samOwns, ""))
	check("an edit that stays", raised+","+changes(keeping(m, samOwns)), "recorded "+member+" "+owner+" "+owner)
	check("one that is undone", raised+","+changes(changing(m, "update", samOwns, samIsIn)),
		"writes recorded "+member+" "+owner+" "+member)
	check("a deletion that is undone", deleted+","+changes(creating(m, samOwns)), "writes recorded "+owner+" - "+owner)
	check("one that left the configuration too", deleted+","+changes(), "quiet recorded "+owner+" - -")
	check("one that a partial plan leaves out", raised+","+changes())
	check(
		"another spelling of the same",
		drift(
			changing(m, "update", `{'username':'sam'}`, samIsIn),
		)+","+changes(
			keeping(m, samIsIn),
		),
		"quiet "+member+" "+member,
	)

	const r = "github_repository.r"
	const private, public = `{'name':'a','repo_id':1,'visibility':'private'}`, `{'name':'a','repo_id':1,'visibility':'public'}`
	published := func(entry string, arguments ...string) string {
		return drift(changing(r, "update", private, public)) + "," + changes(entry) + "," + configuring(r, arguments...)
	}
	check(
		"a wider setting that the configuration takes up",
		published(keeping(r, public), "visibility"),
		"[] [] adopts public on a",
	)
	check("or leaves to GitHub", published(keeping(r, public), "name"), "quiet [] []")
	check("or undoes", published(changing(r, "update", public, private), "visibility"), "[] [] narrows on a")
	check("or forgets", published(changing(r, "forget", public, ""), "visibility"), "forgets [] -")
	check(
		"a narrower one",
		drift(changing(r, "update", public, private))+","+changes(keeping(r, private)),
		"quiet [] []",
	)
	check("one that the apply widens further is one shift",
		drift(changing(r, "update", private, strings.Replace(private, "private", "internal", 1)))+","+
			changes(
				changing(r, "update", strings.Replace(private, "private", "internal", 1), public),
			), "[] [] public on a")
	check("an imported key is adopted, and a repository is not", changes(
		keeping("github_repository_deploy_key.k", `{'repository':'a','read_only':false}`, `'importing':{}`),
		keeping(r, public, `'importing':{}`),
	), "imports - - adopts deploy_key:write on a", "imports recorded - [] []")
}

func TestUnknownArgumentsThatTheProviderComputes(t *testing.T) {
	check := plans(t)
	const r = "github_repository.r"
	unknown := changes(creating(r, `{'name':'a','private':true}`, `'after_unknown':{'visibility':true}`))
	check("one that is left out", unknown+","+configuring(r, "name"), "writes - []")
	check("one that is given", unknown+","+configuring(r, "visibility"), "writes - [] public on a")
	check("without the configuration, any may be given", unknown, "writes - [] public on a")
}

func TestARepositoryGetsItsNameFromThePlan(t *testing.T) {
	check := plans(t)
	const api = `{'name':'api','repo_id':7,'node_id':'R_7'}`
	secret := creating("github_actions_organization_secret_repository.s", `{'secret_name':'S','repository_id':7}`)
	check(
		"from a resource",
		changes(secret, keeping("github_repository.r", api)),
		"writes - - secret:repository on api",
		"quiet [] []",
	)
	check(
		"from a data source",
		prior(existing("data.github_repository.r", api, ""))+","+changes(secret),
		"writes - - secret:repository on api",
	)
	check(
		"a name is no number",
		changes(keeping("github_repository.r", api), creating("github_repository_deploy_key.k", `{'repository':'7'}`)),
		"quiet [] []",
		"writes - - deploy_key:read on 7",
	)

	const p, rule = "github_branch_protection.p", `{'pattern':'main','repository_id':'%s'}`
	moved := changing(p, "delete,create", fmt.Sprintf(rule, "R_7"), fmt.Sprintf(rule, "R_8"))
	c := changesOf(t, planOf(t, Source{}, documentOf(changes(moved,
		keeping("github_repository.a", api), keeping("github_repository.b", `{'name':'web','node_id':'R_8'}`)))))[0]
	premise, said := c.Shifts[0].Premise, slices.IndexFunc(
		c.Shifts[0].Says,
		func(p resource.Phrase) bool { return p.Repository.Name == "api" },
	)
	orgtest.Want(t, []string{
		c.Before.Protection.Repository.Name,
		c.After.Protection.Repository.Name,
		premise.Before.Name,
		premise.After.Name,
		fmt.Sprint(said >= 0),
	}, "api", "web", "api", "web", "true")
}

func TestWhatAPlanStartsFromAndLeavesOut(t *testing.T) {
	const a, b = "aws_vpc.a", "aws_vpc.b"
	configured := func(module string) string { return `'configuration':{'root_module':{` + module + `}}` }
	single, repeated := list(
		"resources",
		"{"+identity(b)+"}",
	), list(
		"resources",
		"{"+identity(b)+`,'count_expression':{}}`,
	)
	call := func(more string) string {
		return configured(`'module_calls':{'m':{` + more + `'module':{` + single + `}}}`)
	}
	created, kept := changes(creating(a, `{}`)), changes(keeping(a, `{}`))
	for _, test := range []struct {
		name              string
		members           []string
		hasState, partial bool
	}{
		{name: "a first plan", members: []string{created}},
		{name: "with an import and a data source", members: []string{
			changes(keeping(a, `{}`, `'importing':{}`), changing("data."+b, "read", "", `{}`)), prior(existing("data."+a, `{}`, "")),
			configured(list("resources", "{"+identity("data."+a)+"}")),
		}},
		{name: "a later one", members: []string{kept, prior(existing(a, `{}`, ""))}, hasState: true},
		{name: "one whose resources were deleted by hand", members: []string{created, drift(changing(a, "delete", `{}`, ""))}, hasState: true},
		{name: "Terraform says that it is partial", members: []string{created, `'complete':false`}, partial: true},
		{name: "or that it is not", members: []string{created, `'complete':true`, configured(single)}},
		{name: "OpenTofu leaves out what is in state", members: []string{created, prior(existing(b, `{}`, ""))}, partial: true},
		{name: "or what is configured", members: []string{created, configured(single)}, partial: true},
		{name: "or in a module", members: []string{changes(creating(b, `{}`)), call("")}, partial: true},
		{name: "a block may have no instances", members: []string{created, configured(repeated)}},
		{name: "and so may a module", members: []string{created, call(`'for_each_expression':{},`)}},
		{name: "a block's instance stands for it", members: []string{changes(creating(b+"[0]", `{}`)), configured(single)}},
		{name: "a destroy plans nothing new", members: []string{changes(changing(a, "delete", `{}`, "")), configured(single)}, hasState: true},
	} {
		// A second plan takes nothing back.
		plan := planOf(t, Source{}, documentOf(test.members...), documentOf(changes()))
		if plan.HasState != test.hasState || plan.Partial != test.partial {
			t.Errorf("%s: HasState is %t, and Partial %t", test.name, plan.HasState, plan.Partial)
		}
	}
}

func TestPlansThatAreRefused(t *testing.T) {
	const a = "ghroles_team_assignment.a"
	for text, want := range map[string]string{
		documentOf(values()):                               "it is a state",
		documentOf(changes(), `'errored':true`):            "ended with errors",
		`{"format_version":"2.0","planned_values":{}}`:     "newer than this release",
		`{"resource_changes":[]}`:                          errShape.Error(),
		documentOf(`'valid':true`):                         errShape.Error(),
		`{"@level":"info"}`:                                "line stream",
		`{"encrypted_data":"x"}`:                           "encrypted",
		`{"lineage":"x","version":3}`:                      "another version than 4",
		documentOf(changes(creating(a, ""))):               `resource "` + a + `": its values are missing`,
		documentOf(changes(changing(a, "delete", "", ""))): "its values are missing",
		documentOf(changes(creating(a, "7"))):              resource.ErrValues.Error(),
		documentOf(changes(keeping(a, "[7]"))):             resource.ErrValues.Error(),
		documentOf(changes(keeping(a, assigned)), drift(changing(a, "update", "7", "{}"))): resource.ErrValues.Error(),
		documentOf(changes(keeping(a, assigned)), drift(changing(a, "update", "{}", "7"))): resource.ErrValues.Error(),
		documentOf(changes("{" + identity(a) + "}")):                                       "no actions",
		documentOf(changes(changing(a, "melt", "", ""))):                                   `does not know the action "melt"`,
		documentOf(changes(keeping("ghroles_later.a", "{}"))):                              `does not know the type "ghroles_later"`,
	} {
		plan := Plan{Secrets: NewSecrets()}
		if err := plan.Read(strings.NewReader(text), Source{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}

func TestEveryOneOfManyRepositoriesIsRead(t *testing.T) {
	entries := make([]string, 3000)
	for i := range entries {
		entries[i] = creating(fmt.Sprint("github_repository.r", i), fmt.Sprintf(`{'name':'r%d'}`, i))
	}
	if got := changesOf(t, planOf(t, Source{}, documentOf(changes(entries...)))); len(got) != len(entries) {
		t.Errorf("%d repositories were read", len(got))
	}
}
