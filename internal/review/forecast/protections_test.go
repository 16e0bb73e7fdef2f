package forecast_test

import (
	"fmt"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review/forecast"
)

func TestWaysPastARuleset(t *testing.T) {
	check := scenarios(t, outline)
	owners := Always("OrganizationAdmin", 1)
	narrow := owners.With(Values{"bypass_mode": "pull_request"})
	off := Values{"enforcement": "disabled"}
	updating := func(before, after Values) func(*Plan) { return func(p *Plan) { p.Update(ruleset, before, after) } }
	check("only a new actor counts", func(p *Plan) {
		docs := Always("Team", p.Holder("team:docs").ID)
		p.Update(ruleset, Ruleset("api", owners), Ruleset("api", Always("OrganizationAdmin", 0), docs))
	}, "docs on api: >always")
	check(
		"a mode is a role",
		updating(Ruleset("api", narrow), Ruleset("api", owners)),
		"<owners> on api: pull_request>always",
	)
	check("an actor is dropped", updating(Ruleset("api", owners), Ruleset("api")), "<owners> on api: always>")
	check(
		"none loses when the ruleset is turned off",
		updating(Ruleset("api", owners), Ruleset("api", owners).With(off)),
	)
	check("or deleted", func(p *Plan) { p.Delete(ruleset, Ruleset("api", owners)) })
	check("and none gains when it is turned on", updating(
		Ruleset("api").With(off), Ruleset("api", owners, Values{"actor_type": "Team", "actor_id": Unknown})))
	check("or new", func(p *Plan) {
		p.Create(ruleset, Ruleset("api", owners, Values{"actor_type": "Team", "actor_id": Unknown}))
	})
	check("on another repository it is another way", func(p *Plan) {
		p.Replace(ruleset, Ruleset("api", owners), Ruleset("web", owners))
	}, "<owners> on api: always>", "<owners> on web: >always")
	check("but not under another name", func(p *Plan) {
		rename(p, "api", "gate")
		p.Replace(ruleset, Ruleset("api", owners), Ruleset("gate", owners))
	}, "update api>gate")
	check("an actor added by hand is adopted", func(p *Plan) {
		Drifted(p.Keep("github_organization_ruleset.p", Ruleset("", owners)), Ruleset(""))
	}, "adopted <owners> on ?: always>always")
	check("repository roles are named", func(p *Plan) {
		p.Create(repoRole, newRole("breaker"))
		planned := Values{"actor_type": "RepositoryRole", "actor_id": Planned(repoRole)}
		p.Update(ruleset, Ruleset("api"),
			Ruleset("api", Always("RepositoryRole", 5), Always("RepositoryRole", 999), planned))
	}, "create role breaker >read", "admin on api: >always", "id 999 on api: >always", "breaker on api: >always")
	check("unknown actors may be the old ones, or anybody", updating(
		Ruleset("api", owners), Ruleset("api").With(Values{"bypass_actors": Unknown}),
	), "possible <other> on api: >exempt unknown actor+bypass_mode")
	check("an actor of a later kind with an unknown id may be another", updating(
		Ruleset("api", Always("Later", 1)), Ruleset("api", Always("Later", 0).With(Values{"actor_id": Unknown})),
	), "possible <other> on api: >always unknown actor")
}

func TestWaysPastABranchProtection(t *testing.T) {
	check := scenarios(t, outline)
	main := Values{"repository_id": "api", "pattern": "main"}
	forcing := func(actors ...string) Values { return main.With(Values{"force_push_bypassers": actors}) }
	exchanging := func(before, after string) func(*Plan) {
		return func(p *Plan) {
			p.SetNodeID(p.Holder("team:docs").Key(), "T_1")
			p.Keep(team, p.Team("sre", "platform").With(Values{"node_id": "T_2"}))
			p.Update(protection, forcing(before), forcing(after))
		}
	}
	const way = "force_push_bypassers"
	check("a login is the same in another letter case", exchanging("/sam", "/SAM"))
	check("a node id is not", exchanging("x", "X"), "x on api: "+way+">", "X on api: >"+way)
	check("a team is its node id", exchanging("T_1", "acme/docs"))
	check("also if only the plan has that", exchanging("acme/sre", "T_2"))
	check("but not another's", exchanging("T_2", "acme/docs"), "sre on api: "+way+">", "docs on api: >"+way)
	check("who is listed where all could go gains nothing", func(p *Plan) {
		p.Update(protection, main.With(Values{"allows_force_pushes": true}), forcing("/sam"))
	})
	check("a new protection exempts from its rules, and only narrows who may push or dismiss", func(p *Plan) {
		p.Create(protection, forcing("/sam").With(Values{
			"restrict_pushes":               Blocks{{"push_allowances": []string{"/kim"}}},
			"required_pull_request_reviews": Blocks{{"dismissal_restrictions": []string{"/lee"}}},
		}))
	}, "sam on api: >"+way)
}

func TestShifts(t *testing.T) {
	check := scenarios(t, func(f forecast.Forecast) (lines []string) {
		for _, shift := range f.Shifts {
			line := when(shift.IsAdopted, "adopted ")
			for _, phrase := range shift.Says {
				line += phrase.Words + phrase.Name.Name + shift.Named[phrase.Repository].Name
			}
			for _, on := range shift.On {
				_, stays := f.After.Repository(on.ID)
				line += when(f.IsNew[on.ID], " [new]") + when(!stays, " [gone]")
			}
			lines = append(lines, words(shift.Item.Risk, line, doubtOf(f, 0, shift.Doubt)))
		}
		return lines
	})
	const key = "github_repository_deploy_key.k"
	keyOn := func(on any) Values { return Values{"repository": on, "title": "ci", "key": "k", "read_only": false} }
	check("a resource that follows a rename shifts nothing", func(p *Plan) {
		rename(p, "api", "gate")
		p.Replace(key, keyOn("api"), keyOn(Planned(repository+"api")))
		p.Replace(ruleset, Ruleset("api"), Ruleset("gate"))
	})
	const removed = "none the deploy key ci of api is removed (was write)"
	check("one that moves ends and starts", func(p *Plan) {
		p.Replace(key, keyOn("api"), keyOn("web"))
	}, removed, "high the deploy key ci of web can write")
	check("and so may one whose repository is unknown", func(p *Plan) {
		p.Replace(key, keyOn("api"), keyOn(Unknown)).Obstacle = &forecast.HiddenRepositories
	}, removed, "high at worst, the deploy key ci of (known after apply) can write unknown repository (hidden)")
	check("what comes with a new repository", func(p *Plan) {
		p.Mark(org.LookupRepository("app"), org.Known)
		p.Create(repository, named("app"))
		p.Create(key, keyOn("app"))
	}, "low app is a new public repository [new]", "high the deploy key ci of app can write [new]")
	check("a deleted repository is not the one that takes its name", func(p *Plan) {
		p.Delete(repository, named("api"))
		rename(p, "web", "api")
	}, "high api is deleted [gone]")
	check("nor the copy that replaces it", func(p *Plan) {
		p.Replace(
			repository,
			Values{"name": "api", "repo_id": 7},
			copyOf("beta", "seed").With(Values{"name": "api", "repo_id": Unknown, "private": true}),
		)
	}, "high api is deleted [gone]")
	check("a setting made by hand is adopted", func(p *Plan) {
		c := p.Create(key, keyOn("api"))
		c.Writes, c.Shifts, c.Adopts = false, nil, c.Shifts
	}, "high adopted the deploy key ci of api can write")
	check("a type of a later release", func(p *Plan) { p.Create("github_later.x", named("x")) },
		"high a resource of the type github_later changes, and this release does not know it unknown name (new)")

	covering := func(repository string, branches ...string) Values {
		return Ruleset(repository).With(Values{"conditions": Blocks{{"ref_name": Blocks{{"include": branches}}}}})
	}
	respelling := func(from, to, defaultBranch string) func(*Plan) {
		return func(p *Plan) {
			p.SetDefaultBranch(p.AddRepository("api").ID, defaultBranch)
			p.Update(ruleset, covering("api", from), covering("api", to))
		}
	}
	const main, byDefault = "refs/heads/main", "~DEFAULT_BRANCH"
	const lost, gained = "high the ruleset main of api no longer covers ", "none the ruleset main of api now covers "
	check("the default branch gets its other name", respelling(main, byDefault, "main"), gained+byDefault)
	check("or its own", respelling(byDefault, main, "main"), gained+main)
	check("another branch is the default one", respelling(main, byDefault, "dev"), lost+main, gained+byDefault)
	check("and so is not covered by its name", respelling(byDefault, main, "dev"), lost+byDefault, gained+main)
	check("the default branch is not seen", respelling(main, byDefault, ""),
		lost+main+" unknown default_branch (hidden)", gained+byDefault)
	check("a pattern is more than one branch", respelling("refs/heads/m*", byDefault, ""),
		lost+"refs/heads/m*", gained+byDefault)
	selecting := func(visibility string) func(*Plan) {
		return func(p *Plan) {
			api := p.AddRepository("api").ID
			p.SetVisibility(api, visibility)
			secret := Values{"secret_name": "KEY", "visibility": "private"}
			p.Update("github_actions_organization_secret.s", secret,
				secret.With(Values{"visibility": "selected", "selected_repository_ids": []string{fmt.Sprint(api)}}))
		}
	}
	const fewer = "none the Actions secret KEY now reaches selected repositories (was private)"
	const reaches = "medium the Actions secret KEY now reaches api"
	check("a secret for private repositories is kept for one", selecting("internal"), fewer)
	check("and reaches a public one", selecting("public"), fewer, reaches)
	check("or may", selecting(""), fewer, reaches+" unknown visibility (hidden)")
	publishing := func(source Values, visibility string) func(*Plan) {
		return func(p *Plan) {
			p.SetVisibility(p.AddRepository("api").ID, visibility)
			p.Create(repository, source.With(Values{"name": "app", "visibility": "public"}))
		}
	}
	const harmless, copied = "low app is a new public repository", "high app is a new public repository with the content of "
	check("a new public repository", publishing(Values{}, "private"), harmless)
	check("a copy of a public one", publishing(copyOf("acme", "api"), "public"), harmless)
	check("or of another owner's", publishing(forkOf("beta", "api"), "private"), harmless)
	check("a copy of a private one publishes it", publishing(copyOf("ACME", "api"), "private"), copied+"api")
	check("so may a copy of one that is not seen", publishing(copyOf("acme", "vault"), "public"),
		copied+"vault unknown source (hidden)")
	check("or not known", publishing(copyOf("acme", Unknown), "public"),
		copied+"(known after apply) unknown source (hidden)")
}
