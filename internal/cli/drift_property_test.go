package cli_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/cli"
	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/drift"
	"terraform-provider-ghroles/internal/github"
)

// changesByHand is how many changes follow each apply. Only the apply is dear.
const changesByHand = 12

// An apply leaves no drift. After each change by hand, the items are exactly the differences between then and now, as
// the stand-in itself tells them, in the lists that the configuration manages.
func TestDriftFindsExactlyTheChangesByHand(t *testing.T) {
	t.Parallel()
	NeedsCLI(t)
	rapid.Check(t, func(t *rapid.T) {
		e := newEstate(t)
		e.Config(e.configure()...)
		e.Apply().OK()
		state, applied := e.ReadFile("terraform.tfstate"), e.observe()
		for range changesByHand + 1 {
			env := cli.Env{Stdin: strings.NewReader(state)}
			if rapid.Bool().Draw(t, "reads in bulk") {
				env.Thresholds = &github.Thresholds{}
			}
			want := e.differences(applied, e.observe())
			out := runWith(t, e.GitHub, env, "drift", "-", "--format=json").want(min(len(want), 1) * 2)
			var got []string
			for _, item := range decode[drift.Report](t, out).Items {
				got = append(got, factOf(item).String())
			}
			WantSet(t, "the drift", got, want...)
			e.changeByHand()
		}
	})
}

// fact is an entry of one of the organization's lists, such as the holders of a role or the members of a team.
type fact struct{ list, holder string }

func (f fact) String() string { return f.list + "/" + f.holder }

func factOf(item drift.Item) fact {
	if item.Kind == drift.ChangedBasePermission {
		return fact{list: "base"}
	}
	if item.Holder == nil {
		return fact{list: "roles", holder: item.Role}
	}
	holder := fmt.Sprint(item.Holder.Kind, ":", item.Holder.Name)
	switch {
	case item.Team != "" && item.Holder.Kind == "team":
		return fact{list: "below " + item.Team, holder: holder}
	case item.Team != "":
		return fact{list: "team " + item.Team, holder: holder}
	case item.Repository != "":
		return fact{list: "repository " + item.Repository, holder: holder}
	case strings.HasSuffix(string(item.Kind), "_grant"):
		return fact{list: "role " + item.Role, holder: holder}
	}
	return fact{list: "owners", holder: holder}
}

// estate is an organization with a random configuration.
type estate struct {
	*Workspace
	t *rapid.T
	// manages holds the lists that the configuration manages, and each "team:<slug>" that it defines.
	manages             map[string]bool
	teams, repositories []string
	// base is the base permission, of which the stand-in tells only a member's view.
	base string
}

// The invitee is in some configurations, and whether they have accepted must make no difference.
const invitee = "newt"

var (
	estateMembers = []string{"kim", "lee", "ana", "dan", "sam"}
	estateRoles   = []string{"all_repo_admin", "all_repo_read", "ci_cd_admin", "ours"}
	estateLevels  = []string{"read", "triage", "write", "maintain", "admin", "Breaker"}
)

func newEstate(t *rapid.T) *estate {
	e := &estate{Workspace: New(t).WithOfficial(), t: t, manages: map[string]bool{"roles": true}}
	e.teams = []string{"platform", "sre", "security", "docs"}
	e.repositories = []string{"api", "site"}
	e.AddUser("guest")
	e.Org.Invite(invitee)
	for _, name := range e.repositories {
		e.Org.AddRepository(name, "private")
	}
	e.setBase("read")
	return e
}

func (e *estate) setBase(base string) {
	e.base = base
	e.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = base })
}

func (e *estate) any(what string, choices ...string) string {
	return rapid.SampledFrom(choices).Draw(e.t, what)
}

func (e *estate) some(what string, choices ...string) []string {
	return rapid.SliceOfNDistinct(rapid.SampledFrom(choices), 0, 2, rapid.ID).Draw(e.t, what)
}

func (e *estate) anyHolder(users ...string) string {
	if e.any("kind of holder", "team", "user") == "team" {
		return "team:" + e.any("team", e.teams...)
	}
	return "user:" + e.any("user", append(users, estateMembers...)...)
}

// teamID returns an expression for a team that exists, or that the configuration defines.
func (e *estate) teamID(slug string) string {
	if e.manages["team:"+slug] {
		return "github_team." + slug + ".id"
	}
	return e.any("way to name a team", fmt.Sprintf("%q", slug), fmt.Sprint(e.Org.HolderID("team:"+slug)))
}

// configure draws a configuration that has all of each list that it has any of.
func (e *estate) configure() (blocks []string) {
	blocks = e.configureRoles()
	for _, slug := range e.some("new teams", "upper", "lower") {
		parent := "null"
		if above := e.any("parent", append([]string{""}, e.teams...)...); above != "" {
			parent = e.teamID(above)
		}
		e.teams, e.manages["team:"+slug] = append(e.teams, slug), true
		name := fmt.Sprintf("name = %q", slug)
		blocks = append(blocks, Official("team", slug, name, `privacy = "closed"`, "parent_team_id = "+parent))
	}
	blocks = slices.Concat(blocks, e.configureSeats(), e.configureRepositories())
	if e.manages["owners"] = rapid.Bool().Draw(e.t, "memberships"); e.manages["owners"] {
		blocks = append(blocks, Official("membership", "olga", `username = "olga"`, `role = "admin"`))
		for _, login := range e.some("members", append([]string{invitee}, estateMembers...)...) {
			role := fmt.Sprintf("role = %q", e.any("role", "member", "admin"))
			blocks = append(blocks, Official("membership", login, fmt.Sprintf("username = %q", login), role))
		}
	}
	if base := e.any("base", "", "none", "write"); base != "" {
		e.manages["base"], e.base = true, base
		setting := fmt.Sprintf("default_repository_permission = %q", base)
		blocks = append(blocks, Official("organization_settings", "this", `billing_email = "a@example.com"`, setting))
	}
	return blocks
}

func (e *estate) configureRoles() []string {
	blocks := []string{
		Role("ours", `base_role = "read"`),
		Resource(
			"repository_role",
			"r",
			`name = "Breaker"`,
			`base_role = "write"`,
			`permissions = ["manage_webhooks"]`,
		),
	}
	for _, role := range estateRoles {
		e.manages["role "+role] = true
		reference := strings.Replace(role, "ours", "@ours", 1)
		switch e.any("holders of "+role, "none", "one", "list") {
		case "one":
			blocks = append(blocks, Assign(role, reference, e.anyHolder(invitee)))
		case "list":
			users := fmt.Sprintf("users = [%q]", e.any("user", invitee, "kim", "sam"))
			blocks = append(blocks, Exclusive(role, reference, users, `teams = ["docs"]`))
		}
	}
	return blocks
}

func (e *estate) configureSeats() (blocks []string) {
	for _, slug := range e.some("teams with members", e.teams...) {
		members := map[string]string{}
		maps.Copy(members, e.Org.TeamAccess()[slug].Members)
		for _, login := range e.some("joiners", append([]string{invitee}, estateMembers...)...) {
			members[login] = e.any("role in the team", "member", "maintainer")
		}
		isList := len(members) > 0 && members[invitee] == "" && rapid.Bool().Draw(e.t, "as a list")
		list := []string{"team_id = " + e.teamID(slug)}
		for _, login := range slices.Sorted(maps.Keys(members)) {
			e.manages["team "+slug] = true
			list = append(list, fmt.Sprintf("members {\nusername = %q\nrole = %q\n}", login, members[login]))
			if !isList {
				blocks = append(blocks, seat(slug+login, e.teamID(slug), login, members[login]))
			}
		}
		if isList {
			blocks = append(blocks, Official("team_members", slug, list...))
		}
	}
	for _, slug := range e.teams {
		e.manages["team "+slug] = e.manages["team "+slug] || (len(blocks) > 0 && e.manages["team:"+slug])
	}
	return blocks
}

func (e *estate) configureRepositories() (blocks []string) {
	for _, name := range e.some("managed repositories", "api", "site", "fresh") {
		repository := fmt.Sprintf("repository = %q", name)
		if name == "fresh" {
			e.repositories, repository = append(e.repositories, name), "repository = github_repository.fresh.name"
			blocks = append(blocks, Official("repository", name, `name = "fresh"`, `visibility = "private"`))
		}
		isList := rapid.Bool().Draw(e.t, "as a list")
		list := []string{repository}
		holders := rapid.SliceOfNDistinct(
			rapid.SampledFrom(slices.Concat(e.teams, []string{"kim", "sam", "guest"})), 0, 3, rapid.ID,
		).Draw(e.t, "holders")
		e.manages["repository "+name] = name == "fresh" || isList || len(holders) > 0
		for _, holder := range holders {
			level := "permission = " + e.any("level", `"pull"`, `"push"`, `"admin"`, "ghroles_repository_role.r.name")
			block, kind, argument := "user", "repository_collaborator", fmt.Sprintf("username = %q", holder)
			if slices.Contains(e.teams, holder) {
				block, kind, argument = "team", "team_repository", "team_id = "+e.teamID(holder)
			}
			if list = append(list, block+" {", argument, level, "}"); !isList {
				blocks = append(blocks, Official(kind, name+holder, repository, argument, level))
			}
		}
		if isList {
			blocks = append(blocks, Official("repository_collaborators", name, list...))
		}
	}
	return blocks
}

func (e *estate) changeByHand() {
	team, user, role := e.any("team", e.teams...), e.any("user", estateMembers...), e.any("role", estateRoles...)
	repository := e.any("repository", e.repositories...)
	changes := map[string]func(){
		"assign":  func() { e.Org.Grant(role, e.anyHolder()) },
		"promote": func() { e.Org.AddOwner(user) },
		"demote":  func() { e.Org.DemoteOwner(user) },
		"join":    func() { e.Org.AddToTeam(team, user, e.any("role in the team", "member", "maintainer")) },
		"grant":   func() { e.Org.GrantOnRepository(repository, e.anyHolder("guest"), e.any("level", estateLevels...)) },
		"base":    func() { e.setBase(e.any("base", "none", "read", "write", "admin")) },
		"accept":  e.Org.AcceptInvitations,
		"take":    e.takeAnything,
		"move":    func() { e.move(team) },
		"edit": func() {
			e.Org.EditRole("ours", func(r *fakegithub.Role) { r.Base = e.any("base role", "read", "admin") })
		},
		"create": func() {
			e.Org.AddRole(fakegithub.Role{Name: fmt.Sprint("role", len(e.Org.CustomRoles())), Base: "write"})
		},
	}
	changes[e.any("change", append(slices.Sorted(maps.Keys(changes)), "take", "grant", "join")...)]()
}

func (e *estate) move(team string) {
	parent := e.any("parent", append([]string{""}, e.teams...)...)
	all := e.Org.TeamAccess()
	parents := map[int64]int64{}
	for _, access := range all {
		parents[access.ID] = access.ParentID
	}
	for above := all[parent].ID; above != 0; above = parents[above] {
		if above == all[team].ID {
			return
		}
	}
	e.Org.MoveTeam(team, parent)
}

// takeAnything removes a role from its holder, a member from a team, or a grant from a repository.
func (e *estate) takeAnything() {
	facts := slices.SortedFunc(
		maps.Keys(e.observe()),
		func(a, b fact) int { return cmp.Compare(a.String(), b.String()) },
	)
	f := rapid.SampledFrom(facts).Draw(e.t, "fact")
	switch kind, name, _ := strings.Cut(f.list, " "); kind {
	case "role":
		e.Org.Revoke(name, f.holder)
	case "team":
		e.Org.RemoveFromTeam(name, strings.TrimPrefix(f.holder, "user:"))
	case "repository":
		e.Org.RevokeOnRepository(name, f.holder)
	}
}

// observe returns what the stand-in has in each list, apart from the invitee.
func (e *estate) observe() map[fact]string {
	facts := map[fact]string{{list: "base"}: e.base}
	for name, role := range e.Org.RolesByName() {
		facts[fact{list: "roles", holder: name}] = fmt.Sprint(role.Base, role.Permissions)
	}
	for _, grant := range e.Org.Grants() {
		role, holder, _ := strings.Cut(grant, "/")
		facts[fact{list: "role " + role, holder: holder}] = "assigned"
	}
	for _, login := range estateMembers {
		if e.Org.UserAccess(login).Owner {
			facts[fact{list: "owners", holder: "user:" + login}] = "owner"
		}
	}
	teams := e.Org.TeamAccess()
	for slug, team := range teams {
		for login, role := range team.Members {
			facts[fact{list: "team " + slug, holder: "user:" + login}] = role
		}
		for above, other := range teams {
			if other.ID == team.ParentID {
				facts[fact{list: "below " + above, holder: "team:" + slug}] = "child"
			}
		}
	}
	for _, name := range e.repositories {
		for holder, role := range e.Org.RepositoryGrants(name) {
			facts[fact{list: "repository " + name, holder: holder}] = role
		}
	}
	maps.DeleteFunc(facts, func(f fact, _ string) bool { return f.holder == "user:"+invitee })
	return facts
}

func (e *estate) differences(then, now map[fact]string) (all []string) {
	either := maps.Clone(then)
	maps.Copy(either, now)
	for f := range either {
		kind, name, _ := strings.Cut(f.list, " ")
		isManaged := e.manages[f.list] || (kind == "below" && (e.manages["team:"+name] || e.manages[f.holder]))
		// GitHub shows an owner as a maintainer, and as an admin, whatever they were given.
		isOwner := now[fact{list: "owners", holder: f.holder}] != ""
		isHidden := isOwner &&
			((kind == "team" && then[f] != "" && now[f] != "") || (kind == "repository" && now[f] == "admin"))
		if isManaged && then[f] != now[f] && !isHidden && !e.hasInEffect(f, then[f], now[f]) {
			all = append(all, f.String())
		}
	}
	return all
}

// hasInEffect reports whether a collaborator's grant was lowered, and the former role is still their highest.
func (e *estate) hasInEffect(f fact, then, now string) bool {
	repository, isRepository := strings.CutPrefix(f.list, "repository ")
	login, isUser := strings.CutPrefix(f.holder, "user:")
	if !isRepository || !isUser || now == "" || (now == "Breaker" && then != "admin") {
		return false
	}
	access := e.Org.RepositoryAccess(login, repository)
	if then == "Breaker" {
		isFormer := func(g fakegithub.HeldGrant) bool { return g.Role.Name == then }
		return access.Level == "write" && slices.ContainsFunc(access.Grants, isFormer)
	}
	return access.Level == then
}
