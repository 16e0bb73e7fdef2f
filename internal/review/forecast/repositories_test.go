package forecast_test

import (
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review/forecast"
)

var (
	samOnAPI = On("api", "user:sam", "admin")
	allOnAPI = OnlyOn("api", "user:sam=admin", "team:platform=push")
)

func rename(p *Plan, from string, to any) { p.Update(repository+from, named(from), Values{"name": to}) }

func copyOf(owner string, template any) Values {
	return Values{"template": Blocks{{"owner": owner, "repository": template}}}
}

func forkOf(owner, source string) Values {
	return Values{"fork": true, "source_owner": owner, "source_repo": source}
}

func TestGrantsOnRepositories(t *testing.T) {
	check := scenarios(t, outline)
	const samLoses, platformLoses = "sam on api: admin>", "platform on api: write>"
	ignoring := func(team any) Values { return OnlyOn("api").With(Values{"ignore_team": Blocks{{"team_id": team}}}) }
	check("a first list removes what it omits, and adopts what it keeps", func(p *Plan) {
		p.Create(list, OnlyOn("api", "team:platform=push"))
	}, samLoses, "adopted platform on api: write>write")
	check(
		"a destroyed list leaves the teams that it ignores",
		func(p *Plan) { p.Delete(list, ignoring("platform")) },
		samLoses,
	)
	check("an unknown team to ignore may be any", func(p *Plan) { p.Create(list, ignoring(Unknown)) }, samLoses)
	check("an unknown user may be the one who is omitted, and is no team", func(p *Plan) {
		p.Create(list, OnlyOn("api").With(Values{"user": Blocks{{"username": Unknown}}}))
	}, "possible <user> on api: >write unknown user", platformLoses)
	check("an unknown permission spares only its own holder", func(p *Plan) {
		p.Create(list, OnlyOn("api").With(Values{"team": Blocks{{"team_id": "platform", "permission": Unknown}}}))
	}, "possible platform on api: write>admin unknown permission any access", samLoses)
	check("a grant that moves to an unknown repository may stay where it is", func(p *Plan) {
		p.Replace(userOn, samOnAPI, samOnAPI.With(Values{"repository": Unknown}))
	}, "possible sam on ?: >admin unknown repository")
	check("a team's slug is no repository of the plan", func(p *Plan) {
		p.Create(team, named("Équipe"))
		p.Create(userOn, samOnAPI.With(Values{"repository": Planned(team)}))
	}, "create team quipe", "possible sam on ?: >admin unknown repository")
	check("one resource destroys what another keeps", func(p *Plan) {
		p.Delete(userOn, samOnAPI)
		p.Keep(list, allOnAPI)
	}, samLoses, "contested "+samLoses+" admin")
	check("a single grant outlasts a list that omits it", func(p *Plan) {
		p.Create(userOn, On("web", "user:sam", "admin"))
		p.Create(list, OnlyOn("web"))
	}, "sam on web: >admin", "contested sam on web: >admin admin")
	check("of two writes the riskier counts", func(p *Plan) {
		p.Create(list, OnlyOn("web", "user:sam=admin"))
		p.Create(userOn, On("web", "user:sam", "labeller"))
	}, "sam on web: >admin", "contested sam on web: >admin admin/labeller")
	check("two writes of one role agree", func(p *Plan) {
		p.Create(list, OnlyOn("web", "user:sam=write"))
		p.Create(userOn, On("web", "user:sam", "push"))
	}, "sam on web: >write")
	check("a grant that was lowered by hand comes back", func(p *Plan) {
		admin := On("api", "team:platform", "admin")
		Drifted(p.Update(teamOn, On("api", "team:platform", "push"), admin), admin)
	}, "platform on api: write>admin restores")
	check("a rise restores nothing", func(p *Plan) {
		p.Update(teamOn, On("api", "team:platform", "push"), On("api", "team:platform", "admin"))
	}, "platform on api: write>admin")
	check("a custom role takes the place of its level", func(p *Plan) {
		p.GrantOn("web", "read", "user:sam")
		p.Replace(userOn, On("web", "user:sam", "pull"), On("web", "user:sam", "labeller"))
	}, "sam on web: read>labeller")
	check("a role's name that passes to another can mean either", func(p *Plan) {
		p.Update(repoRole, p.Role("labeller"), p.Role("labeller").With(named("old")))
		p.Create(repoRole+"2", newRole("Labeller"))
		p.Create(userOn, On("web", "user:sam", "labeller"))
	}, "update role labeller read>read", "create role Labeller >read",
		"possible sam on web: >admin unknown permission any access (ambiguous)")
	check("a removal on an archived repository may fail", func(p *Plan) {
		p.SetArchived(p.AddRepository("api").ID, true)
		p.Delete(userOn, samOnAPI)
	}, samLoses, "unknown removal failure (archived)")
	check("but not on one that the plan unarchives", func(p *Plan) {
		p.SetArchived(p.AddRepository("api").ID, true)
		p.Update(repository, named("api").With(Values{"archived": true}), named("api"))
		p.Delete(userOn, samOnAPI)
	}, samLoses)

	check("a list removes whom it has in another letter case, and adds whom it lacks", func(p *Plan) {
		misspelt := OnlyOn("api", "user:Sam=admin", "team:Docs=pull")
		p.Update(list, allOnAPI, misspelt.With(Values{"ignore_team": Blocks{{"team_id": "Platform"}}}))
	}, platformLoses, samLoses, "docs on api: >read", "contested "+samLoses+" admin")
	check("after a removal it finds nobody to mistake", func(p *Plan) {
		p.Replace(list, allOnAPI, OnlyOn("api", "user:sam=admin", "team:Platform=admin"))
	}, "platform on api: write>admin")
	check("a single resource does not mind the letter case", func(p *Plan) {
		p.Update(teamOn, On("api", "team:Platform", "push"), On("api", "team:Platform", "admin"))
	}, "platform on api: write>admin")
}

func TestInvitationsToRepositories(t *testing.T) {
	check := scenarios(t, outline)
	invited := func(expired bool, arrange func(*Plan)) func(*Plan) {
		return func(p *Plan) {
			invitation := org.RepositoryInvitation{Login: "jo", Role: "write", Expired: expired}
			p.SetInvitationsOn(p.AddRepository("web").ID, []org.RepositoryInvitation{invitation})
			arrange(p)
		}
	}
	jo := OnlyOn("web", "user:jo=push")
	const again = "jo on web: >write restores"
	check("a pending one is the grant", invited(false, func(p *Plan) { p.Replace(list, jo, jo) }))
	check("with the role that GitHub has", invited(false, func(p *Plan) {
		p.Update(list, OnlyOn("web", "user:jo=admin"), OnlyOn("web", "user:jo=admin"))
	}), "jo on web: write>admin restores")
	check("a list sends one in another letter case again", invited(false, func(p *Plan) {
		p.Update(list, jo, OnlyOn("web", "user:JO=admin"))
	}), "jo on web: write>admin")
	check("an update of a list leaves an expired one", invited(true, func(p *Plan) { p.Update(list, jo, jo) }))
	check("unless it changes the role", invited(true, func(p *Plan) {
		p.Update(list, jo, OnlyOn("web", "user:jo=pull"))
	}), "jo on web: >read restores")
	check(
		"or the letter case",
		invited(true, func(p *Plan) { p.Update(list, jo, OnlyOn("web", "user:JO=push")) }),
		again,
	)
	check("a replacement invites again", invited(true, func(p *Plan) { p.Replace(list, jo, jo) }), again)
	check("and so does an update on a replaced repository", invited(true, func(p *Plan) {
		p.Update(list, jo, jo)
		p.Replace(repository, named("web"), named("web"))
	}), "replace web>web", again)
}

// withhold adds the repository vault, whose grants the credentials may not read.
func withhold(p *Plan) {
	p.PutRepository(orgtest.Repositories("vault")[0])
	p.MarkAll(org.Hidden, org.GrantsOn("vault", org.Team), org.DirectGrantsOn("vault"))
}

func TestGrantsThatAreWithheld(t *testing.T) {
	check := scenarios(t, outline)
	const losses = "unknown collaborators any loss (hidden)"
	check("a write may give all that the state has already", func(p *Plan) {
		withhold(p)
		p.Replace(userOn, On("vault", "user:sam", "admin"), On("vault", "user:sam", "admin"))
	}, "possible sam on vault: >admin unknown grant (hidden)")
	check("one that rises needs no doubt", func(p *Plan) {
		withhold(p)
		p.Update(teamOn, On("vault", "team:docs", "pull"), On("vault", "team:docs", "admin"))
	}, "docs on vault: read>admin")
	check("a list may remove anybody", func(p *Plan) {
		withhold(p)
		p.SetCollaboratorsOf(p.AddRepository("vault").ID, nil)
		p.Delete(list, OnlyOn("vault", "team:docs=pull"))
	}, "docs on vault: read>", losses)
	check("also on a repository that the credentials do not see", func(p *Plan) {
		p.Mark(org.LookupRepository("vault"), org.Known)
		p.Create(list, OnlyOn("vault", "user:sam=pull"))
	}, "sam on vault: >read", losses, losses)
	check("a removal may fail there, since it may be archived", func(p *Plan) {
		p.Mark(org.LookupRepository("vault"), org.Hidden)
		p.Delete(userOn, On("vault", "user:sam", "pull"))
	}, "sam on vault: read>", "unknown removal failure (hidden)")
	check("nobody is removed from one that the plan creates", func(p *Plan) {
		p.Mark(org.LookupRepository("vault"), org.Known)
		p.Create(repository, named("vault"))
		p.Create(list, OnlyOn("vault"))
	}, "create >vault new")
	check("offline, the state says what there was", offline(func(p *Plan) {
		p.Update(teamOn, On("api", "team:docs", "admin"), On("api", "team:docs", "pull"))
	}), "docs on api: admin>read")
}

func TestWhenTheStatesWordIsTakenForAnUnchangedGrant(t *testing.T) {
	check := scenarios(t, func(f forecast.Forecast) (lines []string) {
		for _, on := range f.Before.Repositories() {
			for _, g := range f.Before.RepositoryGrants(on.ID) {
				if _, wasRead := f.Live.RepositoryGrant(on.ID, g.Key()); !wasRead {
					lines = append(lines, words(g.Name, "has", g.Role, "on", on.Name))
				}
			}
		}
		return lines
	})
	holders := func(level string, arrange func(*Plan)) func(*Plan) {
		return func(p *Plan) {
			withhold(p)
			p.Update(repoRole, p.Role("labeller"), p.Role("labeller").With(Values{"base_role": level}))
			p.Keep(teamOn, On("vault", "team:docs", "labeller"))
			p.Keep(teamOn+"2", On("vault", "team:sre", "admin"))
			p.Keep(list, OnlyOn("web", "team:docs=labeller", "user:jo=labeller"))
			arrange(p)
		}
	}
	invites := func(expired bool) func(*Plan) {
		return func(p *Plan) {
			invitation := org.RepositoryInvitation{Login: "jo", Role: "read", Expired: expired}
			p.SetInvitationsOn(p.AddRepository("web").ID, []org.RepositoryInvitation{invitation})
		}
	}
	const docs, jo = "docs has labeller on vault", "jo has labeller on web"
	check("not where it could only cancel a gain", holders("read", invites(false)))
	check("for the unseen holders of a role that changes, and its invitees", holders("write", invites(false)), docs, jo)
	check("not once an invitation has expired", holders("write", invites(true)), docs)
	check("hidden invitations are not taken for none", holders("write", func(p *Plan) {
		p.Mark(org.InvitationsOn("web"), org.Hidden)
	}), docs, jo)
}

func TestRenames(t *testing.T) {
	check := scenarios(t, outline)
	const fails = "unknown name failure (taken)"
	check("a grant follows its repository", func(p *Plan) {
		rename(p, "api", "gate")
		p.Replace(userOn, samOnAPI, On("gate", "user:sam", "admin"))
	}, "update api>gate")
	check("also to a name that is unknown", func(p *Plan) {
		rename(p, "api", Unknown)
		rename(p, "web", Unknown)
		p.Replace(userOn, samOnAPI, samOnAPI.With(Values{"repository": Planned(repository + "api")}))
	}, "update api>(known after apply)", "update web>(known after apply)")
	check("a name in another letter case is not taken", func(p *Plan) { rename(p, "api", "API") }, "update api>API")
	check("a grant reaches the repository that keeps a name", func(p *Plan) {
		rename(p, "web", "api")
		p.Create(teamOn, On("api", "team:docs", "pull"))
	}, "docs on api: >read", fails)
	check("a name that a later resource gives up can mean either", func(p *Plan) {
		rename(p, "web", "api")
		rename(p, "api", "old")
		p.Create(userOn, samOnAPI)
	}, "update api>old", "update web>api", "possible sam on ?: >admin unknown repository old|api (ambiguous)")
	check("so can another's former name", func(p *Plan) {
		p.AddFormerName(p.AddRepository("api").ID, "gate")
		rename(p, "web", "gate")
		p.Create(userOn, On("gate", "user:sam", "admin"))
	}, "update web>gate", "possible sam on ?: >admin unknown repository api|gate (ambiguous)")
	check("two repositories cannot swap their names", func(p *Plan) {
		rename(p, "web", "api")
		rename(p, "api", "web")
	}, fails, fails)
	check("a destroyed repository frees its name, and has no grants to change", func(p *Plan) {
		rename(p, "web", "api")
		p.Delete(repository, named("api"))
		p.Delete(list, allOnAPI)
		p.Create(teamOn, On("api", "team:docs", "pull"))
	}, "delete api>", "update web>api", "docs on api: >read")
	check("offline, a repository that a resource names has that name", offline(func(p *Plan) {
		rename(p, "web", "api")
		p.Keep(userOn, samOnAPI)
	}), fails)
}

func TestReplacedRepositories(t *testing.T) {
	check := scenarios(t, outline)
	replacing := func(before, after Values) func(*Plan) {
		return func(p *Plan) {
			p.Replace(repository, named("api").With(before), named("api").With(after))
			p.Replace(userOn, samOnAPI, samOnAPI)
		}
	}
	another := []string{"delete api>", "create >api", "sam on api: >admin"}
	check("one is compared with the repository that it replaces", replacing(nil, nil), "replace api>api")
	check("so is a fork that is made again", replacing(forkOf("acme", "a"), forkOf("Acme", "a")), "replace api>api")
	check("a fork is another repository", replacing(nil, forkOf("acme", "a")), another...)
	check("so is a fork of another source", replacing(forkOf("acme", "a"), forkOf("acme", "b")), another...)
	check("or another owner", replacing(forkOf("acme", "a"), forkOf("beta", "a")), another...)
	check("and a copy, whatever the state says", replacing(copyOf("acme", "a"), copyOf("acme", "a")), another...)
	check("one that is archived in place of deleted stays", replacing(Values{"archive_on_destroy": true}, nil))
}

func TestWhichRepositoriesAreNew(t *testing.T) {
	check := scenarios(t, outline)
	creating := func(more Values, arrange ...func(*Plan)) func(*Plan) {
		return func(p *Plan) {
			p.Mark(org.LookupRepository("app"), org.Known)
			p.Create(repository, named("app").With(more))
			p.Create(teamOn, Values{"repository": Planned(repository), "team_id": "docs"})
			for _, then := range arrange {
				then(p)
			}
		}
	}
	publishAPI := func(p *Plan) { p.SetVisibility(p.AddRepository("api").ID, "public") }
	const onApp = "docs on app: >read"
	check("one that GitHub does not have", creating(nil), "create >app new", onApp)
	check("not one that exists", creating(named("api")), "docs on api: >read")
	check("nor one whose name is unknown", creating(Values{"name": Unknown}),
		"create >(known after apply)", "docs on (known after apply): >read")
	check("nor a fork", creating(forkOf("acme", "api"), publishAPI), "create >app", onApp)
	check("nor a copy of a private template", creating(copyOf("acme", "api")), "create >app", onApp)
	check("nor of another owner's", creating(copyOf("beta", "api"), publishAPI), "create >app", onApp)
	check("a copy of a public template is", creating(copyOf("acme", "api"), publishAPI), "create >app new", onApp)
	check("unless its name passes to a private one", creating(copyOf("acme", "api"), publishAPI, func(p *Plan) {
		rename(p, "api", "old")
		rename(p, "web", "api")
	}), "update api>old", "update web>api", "create >app", onApp)
	check("one that takes a former name is not", creating(nil, func(p *Plan) {
		p.AddFormerName(p.AddRepository("api").ID, "app")
	}), "create >app", onApp)
	check("credentials that miss some cannot tell", creating(nil, func(p *Plan) {
		p.SetRepositoryCounts(org.RepositoryCounts{Total: 3, Visible: 2})
	}), "create >app may be new", onApp)
	check("nor can those that cannot count them", creating(nil, func(p *Plan) {
		p.SetRepositoryCounts(org.RepositoryCounts{})
	}), "create >app may be new", onApp)
	check("nor can a review offline", offline(creating(nil)), "create >app may be new", onApp)
	check("one that was deleted by hand gets its grants back", func(p *Plan) {
		given := On("app", "team:docs", "pull")
		Drifted(p.Create(repository, named("app")), named("app"))
		Drifted(p.Create(teamOn, given), given)
	}, "create >app may be new", onApp+" restores")
}
