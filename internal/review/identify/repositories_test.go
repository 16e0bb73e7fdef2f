package identify_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/accept"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/identify"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

func TestIDsTellAccessOnRepositoriesApart(t *testing.T) {
	give := func(repository, grant string) func(*Plan) {
		return func(p *Plan) { Add(p, "g", Create(On(repository, grant))) }
	}
	join := func(level string, repositories ...string) func(*Plan) {
		return func(p *Plan) {
			for _, repository := range repositories {
				p.GrantOn(repository, level, "team:docs")
			}
			Add(p, "m", Create(Member(Named("docs"), "sam")))
		}
	}
	hasWiki := func(p *Plan) { p.AddRepository("wiki") }
	createsWiki := func(p *Plan) {
		p.Mark(org.LookupRepository("wiki"), org.Known)
		Add(p, "github_repository.wiki", Create(Repository("wiki")))
	}
	copiesWiki := func(origin terraform.Repository) step {
		origin.Name = "wiki"
		return all(func(p *Plan) { p.Mark(org.LookupRepository("wiki"), org.Known) }, created(origin))
	}
	joOnWiki := give("wiki", "user:jo=admin")
	seen := map[accept.ID]string{}
	for _, test := range []struct {
		name    string
		arrange func(*Plan)
	}{
		{name: "a grant", arrange: give("api", "team:docs=maintain")},
		{name: "a wider grant", arrange: give("api", "team:docs=admin")},
		{name: "on another repository", arrange: give("web", "team:docs=maintain")},
		{
			name: "to one more person",
			arrange: func(p *Plan) {
				p.AddTeam("docs", "writers", "sam")
				give("api", "team:docs=maintain")(p)
			},
		},
		{
			name: "after a revocation by hand",
			arrange: func(p *Plan) {
				Add(p, "g", Drifted(On("api", "team:docs=maintain"), Create(On("api", "team:docs=maintain"))))
			},
		},
		{name: "on a new repository", arrange: all(createsWiki, give("wiki", "team:docs=admin"))},
		{name: "on an existing one of that name", arrange: all(hasWiki, give("wiki", "team:docs=admin"))},
		{name: "to an outsider on a new repository", arrange: all(createsWiki, joOnWiki)},
		{name: "on a fork", arrange: all(copiesWiki(terraform.Repository{IsFork: true, ForkOf: "acme/api"}), joOnWiki)},
		{name: "on another", arrange: all(copiesWiki(terraform.Repository{IsFork: true, ForkOf: "acme/web"}), joOnWiki)},
		{name: "on a template's copy", arrange: all(copiesWiki(terraform.Repository{Template: Named("api")}), joOnWiki)},
		{name: "to a member", arrange: all(member("jo"), give("api", "user:jo=admin"))},
		{name: "to the same person as an outsider", arrange: all(outsiderOn("web"), give("api", "user:jo=admin"))},
		{name: "a join", arrange: join("maintain", "api")},
		{name: "a join of a team with more", arrange: join("admin", "api")},
		{name: "a join of a team with another repository", arrange: join("maintain", "api", "web")},
	} {
		p := Acme()
		p.AddRepository("api")
		p.AddRepository("web")
		test.arrange(p)
		f := p.Forecast()
		findings := identify.Findings(
			rate.Findings(f, compare.Of(f)),
			terraform.Target{Changes: p.Changes},
			f,
			&accept.List{},
		)
		if len(findings) != 1 {
			t.Fatalf("%s has the findings %v", test.name, findings)
		}
		if other, isTaken := seen[findings[0].ID]; isTaken {
			t.Errorf("%s has the id of %s", test.name, other)
		}
		seen[findings[0].ID] = test.name
	}
}

// outsiderOn makes jo an outside collaborator of a repository.
func outsiderOn(repository string) step {
	return func(p *Plan) {
		p.Outsider("jo")
		p.GrantOn(repository, "read", "user:jo")
	}
}

func TestAnIDOnRepositoriesDoesNotDependOnWhatElseWasRead(t *testing.T) {
	release := rbac.Role{Kind: rbac.Repository, Name: "release", Base: rbac.Read, Origin: rbac.Custom}
	repositories := func(p *Plan) {
		p.AddRepository("api")
		p.AddRepository("web")
		release = p.AddRole(release)
	}
	forOutsider := created(On("api", "user:jo=admin"))
	widened := func(p *Plan) { Add(p, "role", Update(terraform.Role{Role: release}, WithBase(release, rbac.Maintain))) }
	heldOnWeb := func(p *Plan) { p.GrantOn("web", release.Name, "team:docs") }
	for _, test := range []pair{
		{
			name:     "an outsider's grant",
			approved: all(repositories, forOutsider),
			later:    all(repositories, outsiderOn("web"), forOutsider),
		},
		{
			name:     "a wider role without a search",
			approved: all(repositories, widened),
			later:    all(repositories, heldOnWeb, widened, created(On("web", "team:security=read"))),
		},
	} {
		if !test.keepsID(t) {
			t.Errorf("the id of %s changed", test.name)
		}
	}
}

func TestTheLinesOfGrantsOnRepositoriesCoverTheJoinsThatTheyNamed(t *testing.T) {
	repositories := func(p *Plan) {
		for _, name := range []string{"api", "web", "vault"} {
			p.AddRepository(name)
		}
	}
	given := func(repository string) step {
		return func(p *Plan) { Add(p, repository, Create(On(repository, "team:platform=admin"))) }
	}
	heldOn := func(repository string) step {
		return func(p *Plan) { p.GrantOn(repository, "admin", "team:platform") }
	}
	list := accept.NewList(time.Now())
	for _, f := range findingsOf(t, all(repositories, heldOn("web"), given("api"), joins("sre", "sam")), nil) {
		if err := list.Add([]byte(list.Line(f.ID, ""))); err != nil {
			t.Fatal(err)
		}
	}
	for _, test := range []struct {
		name     string
		retry    step
		accepted bool
	}{
		{name: "the join is left", retry: joins("sre", "sam"), accepted: true},
		{name: "somebody else joins", retry: joins("sre", "dan")},
		{name: "somebody else has joined", retry: all(inTeam("sre", "dan", org.Member), joins("sre", "sam"))},
		{name: "the team has another repository", retry: all(heldOn("vault"), joins("sre", "sam"))},
		{name: "as a maintainer", retry: created(Member(Named("sre"), "sam*"))},
		{name: "after a removal by hand", retry: restored(Member(Named("sre"), "sam"))},
	} {
		findings := findingsOf(t, all(repositories, heldOn("web"), heldOn("api"), test.retry), list)
		passes := !slices.ContainsFunc(findings, func(f rate.Finding) bool { return !f.Status.Accepted })
		if passes != test.accepted {
			t.Errorf("%s: the retry passes: %t", test.name, passes)
		}
	}
}

func TestAJoinIsCoveredUntilTheFirstOfItsGrantsLinesRunsOut(t *testing.T) {
	const sooner, later = "2030-01-12", "2030-01-20"
	grantsID := func(repository string) accept.ID {
		exists := func(p *Plan) { p.AddRepository(repository) }
		return findingsOf(t, all(exists, joins("sre", "sam"), created(On(repository, "team:platform=admin"))), nil)[0].ID
	}
	retry := all(joins("sre", "sam"), func(p *Plan) {
		p.GrantOn("api", "admin", "team:platform")
		p.GrantOn("web", "admin", "team:platform")
	})
	for _, test := range []struct {
		name, api, web string
		want           accept.Status
	}{
		{name: "the first repository's", api: sooner, web: later, want: accept.Status{Accepted: true, LastDay: sooner}},
		{name: "the last repository's", api: later, web: sooner, want: accept.Status{Accepted: true, LastDay: sooner}},
		{name: "one has run out already", api: later, web: "2030-01-09"},
	} {
		t.Run(test.name, func(t *testing.T) {
			list := accept.NewList(time.Date(2030, 1, 10, 0, 0, 0, 0, time.UTC))
			file := fmt.Sprintf("%s %s\n%s %s\n", grantsID("api"), test.api, grantsID("web"), test.web)
			if err := list.Add([]byte(file)); err != nil {
				t.Fatal(err)
			}
			if findings := findingsOf(t, retry, list); len(findings) != 1 || findings[0].Status != test.want {
				t.Errorf("the findings are %+v, want one with %+v", findings, test.want)
			}
		})
	}
}

func TestTheIDOfAWiderRepositoryRoleHasWhereItIsHeld(t *testing.T) {
	widenedOn := func(repositories ...string) step {
		return func(p *Plan) {
			role := rbac.Role{Kind: rbac.Repository, Name: "release", Base: rbac.Read, Origin: rbac.Custom}
			role = p.AddRole(role)
			p.Mark(org.AllCollaborators, org.Known)
			for _, repository := range repositories {
				p.AddRepository(repository)
				p.GrantOn(repository, role.Name, "team:docs")
			}
			Add(p, "role", Update(terraform.Role{Role: role}, WithBase(role, rbac.Maintain)))
		}
	}
	if !(pair{approved: widenedOn("api", "web"), later: widenedOn("web", "api")}).keepsID(t) {
		t.Error("the order changes the id")
	}
	if (pair{approved: widenedOn("api"), later: widenedOn("api", "web")}).keepsID(t) {
		t.Error("the id stays when the same team has the role on another repository")
	}
}

func TestWithoutASearchTheIDOfAWiderRepositoryRoleHasTheStatesHolders(t *testing.T) {
	widened := func(p *Plan) {
		role := p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "release", Base: rbac.Read, Origin: rbac.Custom})
		p.AddRepository("api")
		renamed := WithBase(role, rbac.Maintain)
		renamed.Name = "releaser"
		Add(p, "role", Update(terraform.Role{Role: role}, renamed))
		Add(p, "g", Keep(On("api", "team:docs=release")))
	}
	for name, later := range map[string]step{
		"the team has one more member": func(p *Plan) { p.AddTeam("docs", "writers", "sam") },
		"an outsider holds the role":   func(p *Plan) { Add(p, "jo", Keep(On("api", "user:jo=release"))) },
		"it is held on another":        func(p *Plan) { Add(p, "web", Keep(On("web", "team:docs=release"))) },
	} {
		if (pair{approved: widened, later: all(widened, later)}).keepsID(t) {
			t.Errorf("the id stays when %s", name)
		}
	}
	heldBy := func(login string) step {
		return all(widened, func(p *Plan) { Add(p, "user", Keep(On("api", "user:"+login+"=release"))) })
	}
	if (pair{approved: heldBy("kim"), later: heldBy("sam")}).keepsID(t) {
		t.Error("the id stays when another user holds the role")
	}
}
