package cli_test

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/rbac"
)

// TestReviewPredictsWhatBecomesPossible changes protections, rulesets, visibility, keys and people, and asks
// the stand-in what became possible. Under any credentials, exit 0 means that nothing of high risk did. With full ones,
// a plan that only narrows has no finding.
func TestReviewPredictsWhatBecomesPossible(t *testing.T) {
	t.Parallel()
	NeedsCLI(t)
	rapid.Check(t, func(t *rapid.T) {
		w := New(t).WithOfficial()
		w.AddUser("newt")
		w.Org.AddRepository("vault", "private")
		w.Org.GrantOnRepository("vault", "team:security", "admin")
		w.Org.GrantOnRepository("vault", "team:docs", "maintain")
		base := rapid.SampledFrom([]string{"write", "write", "read", "admin"}).Draw(t, "base permission")
		w.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = base })

		s := settings{}
		for _, d := range dials {
			// Most start strict, so that one weakening shows.
			s[d.name] = max(0, rapid.IntRange(-len(d.values), len(d.values)-1).Draw(t, d.name))
		}
		w.Config(s.blocks(w)...)
		w.Apply().OK()
		w.Org.AcceptInvitations()

		for range 2 * plansInAHistory {
			onlyNarrows := rapid.IntRange(0, 2).Draw(t, "kind of plan") == 2
			credentials := "full"
			if onlyNarrows {
				s.narrow(t)
			} else {
				s.turn(t)
				credentials = rapid.SampledFrom([]string{"full", "reader", "weak", "none"}).Draw(t, "credentials")
			}
			w.Config(s.blocks(w)...)
			review := planAndCheck(t, w, credentials)
			before := observeRisks(w)
			if credentials == "reader" {
				w.Apply().OK()
			} else {
				w.Apply("tfplan").OK()
			}
			w.Org.AcceptInvitations()
			grown := observeRisks(w).beyond(before)

			if len(grown) > 0 && (review.exit == 0 || onlyNarrows) {
				t.Fatalf("exit %d, and now %s:\n%s", review.exit, grown[0], review.stdout)
			}
			type findings struct{ Findings []struct{} }
			report := decode[struct{ Organizations []findings }](t, review.stdout)
			if onlyNarrows &&
				slices.ContainsFunc(report.Organizations, func(o findings) bool { return len(o.Findings) > 0 }) {
				t.Fatalf("the plan only narrows, and has a finding:\n%s", review.stdout)
			}
		}
	})
}

// planAndCheck plans and reviews as the required check does. A reader plans without a refresh.
func planAndCheck(t *rapid.T, w *Workspace, credentials string) outcome {
	args := []string{"review", w.Dir + "/plan.json", "--format=json", "--fail-on=high"}
	var planOptions []string
	if credentials == "reader" {
		w.UseToken(fakegithub.ReaderToken)
		defer w.UseToken(fakegithub.Token)
		planOptions = []string{"-refresh=false"}
	}
	w.File("plan.json", w.ShowPlan(planOptions...))
	switch credentials {
	case "none":
		args = append(args, "--offline")
	case "weak":
		var full fakegithub.Options
		w.Org.Configure(func(o *fakegithub.Options) {
			full = *o
			o.BasePermission, o.HidesRepositoryCount, o.WithholdsPermissionSources = "", true, true
		})
		defer w.Org.Configure(func(o *fakegithub.Options) { *o = full })
	}
	review := run(t, w.GitHub, "", args...)
	if review.exit == 1 {
		t.Fatalf("the review fails: %s", review.stderr)
	}
	return review
}

// dial is a decision whose values go from the strictest to the widest, unless it has no order.
type dial struct {
	name       string
	values     []string
	hasNoOrder bool
}

var dials = slices.Concat([]dial{
	{name: "visibility", values: []string{"private", "internal", "public"}},
	{name: "name", values: []string{"prod-api", "api"}},
	{name: "read_only", values: []string{"", "true", "false"}},
	{name: "kim's permission", values: []string{"", "push", "maintain", "admin"}},
	{name: "sam in docs", values: []string{"", "member"}},
	{name: "lee in security", values: []string{"", "member"}},
	{name: "newt's membership", values: []string{"", "member"}},
	{name: "repositories", values: []string{`"~ALL"`, `"prod-*", "vault"`, `"prod-*"`}},
}, rulesetDials("organization"), rulesetDials("repository"), protectionDials("*"), protectionDials("main"))

func rulesetDials(of string) []dial {
	const include, nothingExcluded = "include = [%s]\nexclude = [%s]", ""
	return []dial{
		{name: of + " enforcement", values: []string{"active", "evaluate", ""}},
		{name: of + " branches", values: []string{
			fmt.Sprintf(include, `"~ALL"`, nothingExcluded),
			fmt.Sprintf(include, `"~ALL"`, `"refs/heads/dev"`),
			fmt.Sprintf(include, `"refs/heads/main", "refs/heads/release/*"`, nothingExcluded),
			fmt.Sprintf(include, `"refs/heads/main"`, nothingExcluded),
		}},
		{name: of + " deletion", values: []string{"true", "false"}},
		{name: of + " reviews", values: []string{"2", "1", "0", ""}},
		{name: of + " bypass of docs", values: []string{"", "pull_request", "always"}},
		{name: of + " bypass of maintainers", values: []string{"", "always"}},
	}
}

func protectionDials(pattern string) []dial {
	return []dial{
		// A new branch protection can displace another.
		{name: pattern + " exists", values: []string{"yes", ""}, hasNoOrder: true},
		{name: pattern + " reviews", values: []string{"2", "1", "0", ""}},
		{name: pattern + " bypassers", values: []string{"", `"acme/docs"`, `"acme/docs", "/kim"`}},
		{name: pattern + " allows_deletions", values: []string{"false", "true"}},
	}
}

// settings has the position of each dial.
type settings map[string]int

func (s settings) of(name string) string {
	return dials[slices.IndexFunc(dials, func(d dial) bool { return d.name == name })].values[s[name]]
}

// turn changes few dials, since one finding of high risk would hide another that is missing.
func (s settings) turn(t *rapid.T) {
	for _, d := range rapid.SliceOfN(rapid.SampledFrom(dials), 1, 2).Draw(t, "dials") {
		s[d.name] = (s[d.name] + rapid.IntRange(1, len(d.values)-1).Draw(t, d.name)) % len(d.values)
	}
}

func (s settings) narrow(t *rapid.T) {
	for _, d := range dials {
		if !d.hasNoOrder && s[d.name] > 0 {
			s[d.name] -= rapid.IntRange(0, s[d.name]).Draw(t, d.name)
		}
	}
}

func (s settings) blocks(w *Workspace) (blocks []string) {
	const repository = "repository = github_repository.o.name"
	// fill returns nothing if a dial is at "", and otherwise puts its value into a format.
	fill := func(format, name string) string {
		if s.of(name) == "" {
			return ""
		}
		return fmt.Sprintf(format, s.of(name))
	}
	add := func(decisive, kind, label string, arguments ...string) {
		if decisive != "" {
			blocks = append(blocks, Official(kind, label, append(arguments, decisive)...))
		}
	}
	add(fill("name = %q", "name"), "repository", "o", fill("visibility = %q", "visibility"))
	add(
		fill("read_only = %s", "read_only"),
		"repository_deploy_key",
		"o",
		repository,
		`title = "ci"`,
		`key = "ssh-ed25519 A"`,
	)
	add(fill("permission = %q", "kim's permission"), "repository_collaborator", "o", repository, `username = "kim"`)
	add(fill("role = %q", "sam in docs"), "team_membership", "sam", `team_id = "docs"`, `username = "sam"`)
	add(fill("role = %q", "lee in security"), "team_membership", "lee", `team_id = "security"`, `username = "lee"`)
	add(fill("role = %q", "newt's membership"), "membership", "newt", `username = "newt"`)

	actor := func(kind string, id int64) string {
		return fmt.Sprintf("bypass_actors {\nactor_type = %q\nactor_id = %d\nbypass_mode = %%q\n}", kind, id)
	}
	for _, of := range []string{"organization", "repository"} {
		own, names := repository, ""
		if of == "organization" {
			own, names = "", fill("repository_name {\ninclude = [%s]\nexclude = []\n}", "repositories")
		}
		add(fill("enforcement = %q", of+" enforcement"), of+"_ruleset", "o", own, `name = "guard"`, `target = "branch"`,
			"conditions {", fill("ref_name {\n%s\n}", of+" branches"), names, "}",
			fill(actor("Team", w.Org.HolderID("team:docs")), of+" bypass of docs"),
			fill(actor("RepositoryRole", maintainRole), of+" bypass of maintainers"),
			"rules {", fill("deletion = %s", of+" deletion"),
			fill("pull_request { required_approving_review_count = %s }", of+" reviews"), "}")
	}
	for label, pattern := range map[string]string{"all": "*", "main": "main"} {
		reviews := "required_pull_request_reviews {\nrequired_approving_review_count = %s\n" +
			"pull_request_bypassers = [" + s.of(pattern+" bypassers") + "]\n}"
		add(fill("# exists: %s", pattern+" exists"), "branch_protection", label, fmt.Sprintf("pattern = %q", pattern),
			"repository_id = github_repository.o.node_id", fill(reviews, pattern+" reviews"),
			fill("allows_deletions = %s", pattern+" allows_deletions"))
	}
	return blocks
}

// maintainRole is the id by which a ruleset names the repository role.
const maintainRole = 2

// risks holds what is of high risk and possible, such as "kim can delete main of repository 7". It is false for what
// no protection keeps from somebody who cannot write anyway: giving them write is of less risk.
type risks map[string]bool

func (r risks) beyond(before risks) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(r)), func(risk string) bool {
		_, wasPossible := before[risk]
		return wasPossible || !r[risk]
	})
}

var actionsOnBranches = []string{"delete", "push to", "merge with no review into", "merge with one review into"}

func observeRisks(w *Workspace) risks {
	r := risks{}
	for name, id := range w.Org.RepositoryIDs() {
		where := fmt.Sprint(" repository ", id)
		if settings, _ := w.Org.Repository(name); settings.Visibility == "public" {
			r["anybody can read"+where] = true
		}
		if slices.ContainsFunc(w.Org.DeployKeys(name), func(key fakegithub.DeployKey) bool { return !key.ReadOnly }) {
			r["a key can write to"+where] = true
		}
		for _, login := range []string{"sam", "kim", "lee", "dan", "newt"} {
			p := personOn(w, login, name)
			if p.access.HasLevel(rbac.Admin) {
				r[login+" administers"+where] = true
			}
			for _, branch := range []string{"main", "dev", "release/1"} {
				forbidden := p.forbiddenOn(w, name, branch)
				for _, action := range actionsOnBranches {
					// An admin can change a repository's own protections, so one who no longer is gains nothing.
					if !slices.Contains(forbidden, action) || p.access.HasLevel(rbac.Admin) {
						r[fmt.Sprint(login, " can ", action, " ", branch, " of", where)] = p.access.HasLevel(rbac.Write)
					}
				}
			}
		}
	}
	return r
}

type person struct {
	access rbac.Access
	inDocs bool
	// nodes has the ids by which a branch protection can name them.
	nodes []string
}

func personOn(w *Workspace, login, repository string) person {
	level := func(name string) rbac.Access { return allowedBy(fakegithub.Role{Base: name}) }
	p := person{
		access: level(w.Org.UserAccess(login).Base).Plus(level(w.Org.RepositoryAccess(login, repository).Level)),
		inDocs: w.Org.TeamAccess()["docs"].Members[login] != "",
	}
	if login == "kim" {
		p.nodes = append(p.nodes, w.Org.NodeID("user:kim"))
	}
	if p.inDocs {
		p.nodes = append(p.nodes, w.Org.NodeID("team:docs"))
	}
	return p
}

func (p person) forbiddenOn(w *Workspace, repository, branch string) (forbidden []string) {
	forbid := func(deletion, needsPullRequest bool, reviews int) {
		for i, isForbidden := range []bool{deletion, needsPullRequest, reviews > 0, reviews > 1} {
			if isForbidden {
				forbidden = append(forbidden, actionsOnBranches[i])
			}
		}
	}
	for _, set := range append(w.Org.Rulesets(""), w.Org.Rulesets(repository)...) {
		applies := selects(set.Conditions.RepositoryName, repository) &&
			selects(set.Conditions.RefName, "refs/heads/"+branch)
		bypasses := func(mode string) bool {
			return slices.ContainsFunc(set.BypassActors, func(a fakegithub.BypassActor) bool {
				return a.Mode == mode &&
					(a.Type == "Team" && p.inDocs || a.Type != "Team" && p.access.HasLevel(rbac.Maintain))
			})
		}
		if set.Enforcement != "active" || !applies || bypasses("always") {
			continue
		}
		reviews, needsPullRequest := set.RequiredReviews()
		if bypasses("pull_request") {
			reviews = 0
		}
		forbid(
			slices.ContainsFunc(set.Rules, func(r fakegithub.Rule) bool { return r.Type == "deletion" }),
			needsPullRequest,
			reviews,
		)
	}

	// One branch protection applies, and one that names the branch comes first.
	protections := w.Org.BranchProtections(repository)
	i := slices.IndexFunc(protections, func(b fakegithub.BranchProtection) bool { return b.Pattern == branch })
	if i < 0 {
		i = slices.IndexFunc(
			protections,
			func(b fakegithub.BranchProtection) bool { return matches(b.Pattern, branch) },
		)
	}
	if i >= 0 {
		b := protections[i]
		forbid(!b.AllowsDeletions, false, 0)
		if b.RequiresReviews && len(rbac.Without(p.nodes, b.ReviewBypassers)) == len(p.nodes) {
			forbid(false, true, b.Approvals)
		}
	}
	return forbidden
}

func matches(pattern, name string) bool {
	isMatch, _ := path.Match(pattern, name)
	return isMatch || pattern == "~ALL"
}

func selects(patterns *fakegithub.Patterns, name string) bool {
	matchesName := func(pattern string) bool { return matches(pattern, name) }
	return patterns == nil ||
		slices.ContainsFunc(patterns.Include, matchesName) && !slices.ContainsFunc(patterns.Exclude, matchesName)
}
