package identify_test

import (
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

const admin = "all_repo_admin"

// step changes the organization or adds to the plan.
type step func(p *Plan)

func all(steps ...step) step {
	return func(p *Plan) {
		for _, s := range steps {
			s(p)
		}
	}
}

func findingsOf(t *testing.T, arrange step, list *accept.List) []rate.Finding {
	t.Helper()
	p := Acme()
	arrange(p)
	f := p.Forecast()
	d := compare.Of(f)
	target := terraform.Target{Org: terraform.Org{Host: "github.com", Name: p.Name}, Changes: p.Changes}
	findings := identify.Findings(append(rate.Findings(f, d), rate.Losses(f, d, 1)...), target, f, list)
	if len(findings) == 0 {
		t.Fatal("there is no finding")
	}
	return findings
}

func grant(role, holder string) step {
	return func(p *Plan) { Add(p, "grant "+role+holder, Create(p.Grants(role, holder))) }
}

func held(role, holder string) step { return func(p *Plan) { p.Grant(role, holder) } }

func inTeam(team, login string, role org.TeamRole) step {
	return func(p *Plan) { p.SetTeamRole(p.Holder("team:"+team).ID, p.Person(login), role) }
}

func joins(team, login string) step {
	return func(p *Plan) { Add(p, "github_team_membership."+login, Create(Member(Named(team), login))) }
}

func custom(base rbac.BaseRole, permissions ...string) step {
	return func(p *Plan) { p.AddRole(NewRole("ops", base, permissions...).Role) }
}

func widen(to rbac.BaseRole) step {
	return func(p *Plan) {
		role := p.Named("ops")
		Add(p, "role", Update(terraform.Role{Role: role}, WithBase(role, to)))
	}
}

// created adds a new resource, whose unknown parts are written as given.
func created[T any](value T, unnamed ...string) step {
	return func(p *Plan) {
		change := Create(value)
		change.Unnamed = unnamed
		Add(p, "new", change)
	}
}

// restored adds a resource that the state had, and that the refresh did not find.
func restored[T any](value T) step {
	return func(p *Plan) { Add(p, "old", Drifted(value, Create(value))) }
}

func revoke(role, holder string) step {
	return func(p *Plan) {
		p.Grant(role, holder)
		Add(p, "revoke "+holder, Delete(p.Grants(role, holder)))
	}
}

func member(login string) step { return func(p *Plan) { p.Person(login) } }

func offline(p *Plan) { p.Offline = true }

func unknownRole(expression string) step {
	return created(GrantTo(Unknown(), Named("docs")), expression)
}

func bypass(kind terraform.ActorKind, actor terraform.Ref, unnamed ...string) step {
	return created(Ruleset(Always(kind, actor)), unnamed...)
}

// bypassIn lets an app bypass a protection, whose sensitive names are written as given.
func bypassIn(name, repository, written string) step {
	protection := Ruleset(Always(terraform.AppActor, terraform.Ref{ID: 1}))
	protection.Name = name
	protection.Repository = repository
	return created(protection, written)
}

// idleRole creates a role that nobody gets, with some arguments that are unknown until apply.
func idleRole(name string, unknown ...string) step {
	role := NewRole(name, rbac.Read)
	role.Unknown = unknown
	return created(role)
}

func mapping(group string) step {
	return all(held(admin, "team:docs"), created(terraform.GroupMapping{Team: Named("docs")}, group))
}

var (
	adminForPlatform = grant(admin, "team:platform")
	samJoins         = all(held(admin, "team:platform"), joins("platform", "sam"))
	opsWidens        = all(custom(rbac.Read), held("ops", "team:docs"), widen(rbac.Admin))
	twoLose          = revoke(admin, "team:platform")
)

type pair struct {
	name            string
	approved, later step
}

// keepsID reports whether the first finding of the approved plan has the id of some finding of the later one.
func (p pair) keepsID(t *testing.T) bool {
	approved := findingsOf(t, p.approved, nil)[0]
	if approved.Restores {
		t.Error("new access is taken for restored")
	}
	return slices.ContainsFunc(findingsOf(t, p.later, nil), func(f rate.Finding) bool { return f.ID == approved.ID })
}

func TestAnIDStaysTheSame(t *testing.T) {
	for _, test := range []pair{
		{name: "under another label and resource type", approved: adminForPlatform, later: func(p *Plan) {
			Add(p, "module.x.other", Create(p.Exclusive(admin, "team:platform")))
		}},
		{
			name:     "in other letter case",
			approved: all(offline, created(GrantTo(Named(admin), Named("platform")))),
			later: all(
				offline,
				func(p *Plan) { p.Name = "ACME" },
				created(GrantTo(Named("ALL_REPO_ADMIN"), Named("Platform"))),
			),
		},
		{
			name:     "in another order",
			approved: all(joins("platform", "sam"), joins("platform", "dan"), adminForPlatform),
			later:    all(adminForPlatform, joins("platform", "dan"), joins("platform", "sam")),
		},
		{
			name:     "beside unrelated changes",
			approved: adminForPlatform,
			later:    all(grant("all_repo_write", "team:docs"), joins("docs", "sam"), adminForPlatform),
		},
		{name: "when somebody else joins too", approved: samJoins, later: all(joins("platform", "dan"), samJoins)},
		{
			name:     "when a member has the access already",
			approved: adminForPlatform,
			later:    all(held(admin, "user:kim"), adminForPlatform),
		},
		{
			name:     "when the role that it replaces is gone already",
			approved: all(revoke("all_repo_write", "team:docs"), grant(admin, "team:docs")),
			later:    grant(admin, "team:docs"),
		},
		{
			name: "when the new role and team exist already",
			approved: func(p *Plan) {
				Add(p, "role", Create(NewRole("ops", rbac.Admin)))
				Add(p, "github_team.t", Create(terraform.Team{Slug: "new"}))
				Add(p, "github_team_membership.m", Create(Member(Planned("github_team.t"), "sam")))
				Add(p, "grant", Create(GrantTo(Planned("role"), Planned("github_team.t"))))
			},
			later: all(custom(rbac.Admin), func(p *Plan) { p.AddTeam("", "new", "sam") }, grant("ops", "team:new")),
		},
		{
			name:     "when the grant was made and no state recorded it",
			approved: adminForPlatform,
			later:    all(held(admin, "team:platform"), adminForPlatform),
		},
		{
			name:     "when a user's grant was made and no state recorded it",
			approved: grant(admin, "user:sam"),
			later:    all(held(admin, "user:sam"), grant(admin, "user:sam")),
		},
		{
			name:     "when a bypass that has all its names is written in another way",
			approved: bypassIn("main", "api", "a"),
			later:    bypassIn("main", "api", "b"),
		},
		{
			name:     "when the role was widened part of the way",
			approved: opsWidens,
			later:    all(custom(rbac.Write), held("ops", "team:docs"), widen(rbac.Admin)),
		},
		{name: "for the same expression", approved: unknownRole("a"), later: unknownRole("a")},
		{name: "for the same group", approved: mapping("a"), later: all(joins("security", "sam"), mapping("a"))},
		{name: "for the same losers", approved: twoLose, later: all(twoLose, grant(admin, "team:docs"))},
	} {
		t.Run(test.name, func(t *testing.T) {
			if !test.keepsID(t) {
				t.Error("the id changed")
			}
		})
	}
}

func TestAnIDChanges(t *testing.T) {
	newOwner := Owner("sam")
	raisedBase := terraform.Settings{Base: rbac.Write}
	writeForMembers := func(p *Plan) { p.SetBase(rbac.Write) }
	appRuleset := Ruleset(Always(terraform.AppActor, terraform.Ref{ID: 1}))
	for _, test := range []pair{
		{name: "with the level", approved: grant("all_repo_maintain", "team:platform"), later: adminForPlatform},
		{
			name:     "with a further permission of the role",
			approved: all(custom(rbac.Admin), grant("ops", "team:docs")),
			later:    all(custom(rbac.Admin, "read_audit_logs"), grant("ops", "team:docs")),
		},
		{name: "with the holder", approved: grant(admin, "user:dan"), later: grant(admin, "team:docs")},
		{
			name:     "with the organization",
			approved: adminForPlatform,
			later:    all(func(p *Plan) { p.Name = "labs" }, adminForPlatform),
		},
		{
			name:     "when somebody has joined a team below",
			approved: adminForPlatform,
			later:    all(inTeam("sre", "sam", org.Member), adminForPlatform),
		},
		{
			name:     "when the newcomer has the access already by another way",
			approved: adminForPlatform,
			later:    all(inTeam("platform", "olga", org.Member), adminForPlatform),
		},
		{
			name:     "when a member can now hand it out",
			approved: adminForPlatform,
			later:    all(inTeam("platform", "kim", org.Maintainer), adminForPlatform),
		},
		{
			name:     "when somebody else has the login",
			approved: all(member("jo"), grant(admin, "user:jo")),
			later:    all(member("renamed"), member("jo"), grant(admin, "user:jo")),
		},
		{
			name:     "when the team that is joined has another role",
			approved: samJoins,
			later:    all(held("all_repo_maintain", "team:platform"), joins("platform", "sam")),
		},
		{
			name:     "when another team with the same role is joined",
			approved: samJoins,
			later:    all(held(admin, "team:docs"), joins("docs", "sam")),
		},
		{
			name:     "when an unknown team may be another",
			approved: all(held(admin, "team:platform"), created(Member(Unknown(), "sam"), "a")),
			later:    all(held(admin, "team:docs"), created(Member(Unknown(), "sam"), "a")),
		},
		{name: "with the name of a role that nobody holds", approved: idleRole("ops"), later: idleRole("other")},
		{
			name:     "with the name of a role that does not exist",
			approved: created(GrantTo(Named("typo"), Named("docs"))),
			later:    created(GrantTo(Named("other"), Named("docs"))),
		},
		{
			name:     "when somebody has joined a team that holds a widened role",
			approved: opsWidens,
			later:    all(opsWidens, inTeam("docs", "sam", org.Member)),
		},
		{
			name:     "when a widened role has a new holder",
			approved: opsWidens,
			later:    all(opsWidens, held("ops", "user:sam")),
		},
		{
			name:     "when an empty team has the widened role too",
			approved: opsWidens,
			later:    all(opsWidens, func(p *Plan) { p.AddTeam("", "empty") }, held("ops", "team:empty")),
		},
		{
			name:     "when a holder of a widened role can now hand it out",
			approved: opsWidens,
			later:    all(opsWidens, inTeam("docs", "dan", org.Maintainer)),
		},
		{
			name:     "when the base permission reaches a new member",
			approved: created(raisedBase),
			later:    all(member("jo"), created(raisedBase)),
		},
		{name: "with the expression", approved: unknownRole("a"), later: unknownRole("b")},
		{
			name:     "with the people behind an unknown role",
			approved: unknownRole("a"),
			later:    all(inTeam("docs", "sam", org.Member), unknownRole("a")),
		},
		{name: "with the group", approved: mapping("a"), later: mapping("b")},
		{name: "with the actor", approved: created(appRuleset), later: bypass(terraform.AppActor, terraform.Ref{ID: 2})},
		{
			name:     "with the expression of an unknown actor",
			approved: bypass(terraform.AppActor, Unknown(), "a"),
			later:    bypass(terraform.AppActor, Unknown(), "b"),
		},
		{
			name:     "with the expression of a protection's sensitive name",
			approved: bypassIn(terraform.Hidden, "api", "a"),
			later:    bypassIn(terraform.Hidden, "api", "b"),
		},
		{
			name:     "with the expression of a sensitive protected repository",
			approved: bypassIn("main", terraform.Hidden, "a"),
			later:    bypassIn("main", terraform.Hidden, "b"),
		},
		{
			name:     "with the argument that is unknown",
			approved: idleRole("ops", "base_role"),
			later:    idleRole("ops", "permissions"),
		},
		{name: "with the losers", approved: twoLose, later: all(twoLose, revoke(admin, "team:docs"))},
		{name: "when a grant is only forgotten", approved: adminForPlatform, later: func(p *Plan) {
			p.Grant(admin, "team:platform")
			Add(p, "a", Forget(p.Grants(admin, "team:platform")))
		}},

		{name: "when a grant is restored", approved: adminForPlatform, later: func(p *Plan) {
			restored(p.Grants(admin, "team:platform"))(p)
		}},
		{
			name:     "when a place in a team is restored",
			approved: samJoins,
			later:    all(held(admin, "team:platform"), restored(Member(Named("platform"), "SAM"))),
		},
		{
			name:     "when a member of the organization is restored",
			approved: all(writeForMembers, created(User("newt"))),
			later:    all(writeForMembers, restored(User("newt"))),
		},
		{name: "when an owner is restored", approved: created(newOwner), later: func(p *Plan) {
			Add(p, "a", Drifted(newOwner, Update(User("sam"), newOwner)))
		}},
		{name: "when the base permission is restored", approved: created(raisedBase), later: func(p *Plan) {
			Add(p, "a", Drifted(raisedBase, Update(terraform.Settings{Base: rbac.None}, raisedBase)))
		}},
		{name: "when a bypass is restored", approved: created(appRuleset), later: func(p *Plan) {
			Add(p, "a", Drifted(appRuleset, Update(Ruleset(), appRuleset)))
		}},
		{name: "when a role's width is restored", approved: opsWidens, later: func(p *Plan) {
			all(custom(rbac.Read), held("ops", "team:docs"))(p)
			wide := WithBase(p.Named("ops"), rbac.Admin)
			Add(p, "role", Drifted(wide, Update(terraform.Role{Role: p.Named("ops")}, wide)))
		}},
		{
			name: "when a team's parent is restored",
			approved: all(held(admin, "team:platform"), func(p *Plan) {
				Add(p, "t", Update(p.Team("docs", ""), p.Team("docs", "platform")))
			}),
			later: all(held(admin, "team:platform"), func(p *Plan) {
				Add(p, "t", Drifted(p.Team("docs", "platform"), Update(p.Team("docs", ""), p.Team("docs", "platform"))))
			}),
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			if test.keepsID(t) {
				t.Error("the id stayed the same")
			}
		})
	}
}

func TestAnIDHasTheHostAndTheRepositories(t *testing.T) {
	p := Acme()
	idOf := func(host string, repositories ...string) accept.ID {
		finding := rate.Finding{
			Kind:         "repository",
			Holder:       p.Holder("team:docs"),
			Access:       rbac.Builtin().BaseAccess(rbac.Admin),
			Repositories: repositories,
		}
		target := terraform.Target{Org: terraform.Org{Host: host, Name: p.Name}}
		return identify.Findings([]rate.Finding{finding}, target, p.Forecast(), nil)[0].ID
	}
	approved := idOf("github.com", "api", "site")
	if idOf("github.com:443", "Site", "api") != approved {
		t.Error("the port, the order or the letter case changes the id")
	}
	others := []accept.ID{idOf("github.com", "api"), idOf("github.com"), idOf("git.example", "api", "site")}
	if slices.Contains(others, approved) {
		t.Errorf("%s is also the id of another place: %v", approved, others)
	}
}

func TestAGrantsLineCoversTheJoinsThatItNamed(t *testing.T) {
	list := accept.NewList(time.Now())
	approved := findingsOf(t, all(adminForPlatform, joins("sre", "sam")), nil)
	if err := list.Add([]byte(list.Line(approved[0].ID, ""))); err != nil || len(approved) != 1 {
		t.Fatalf("%v, with %d findings", err, len(approved))
	}
	for _, test := range []struct {
		name     string
		retry    step
		accepted bool
	}{
		{name: "the join is left", retry: joins("sre", "sam"), accepted: true},
		{name: "somebody else joins", retry: joins("sre", "dan")},
		{name: "as a maintainer", retry: created(Member(Named("sre"), "sam*"))},
		{name: "after a removal by hand", retry: restored(Member(Named("sre"), "sam"))},
		{name: "after a removal by hand from the team above", retry: movesSam("platform", "sre")},
	} {
		for _, f := range findingsOf(t, all(held(admin, "team:platform"), test.retry), list) {
			if f.Status.Accepted != test.accepted {
				t.Errorf("%s: %s is accepted: %t", test.name, f.Event, f.Status.Accepted)
			}
		}
	}
}

func TestWhatIDsNeedToHaveRead(t *testing.T) {
	for _, test := range []struct {
		name    string
		arrange step
		want    org.Topic
	}{
		{name: "an adoption", arrange: all(held(admin, "team:platform"), adminForPlatform), want: org.TopicTeamTree},
		{name: "a widened role", arrange: opsWidens, want: org.TopicHolders},
		{name: "a widened role that a team has", arrange: opsWidens, want: org.TopicTeamTree},
		{name: "a team's bypass", arrange: bypass(terraform.TeamActor, Named("docs")), want: org.TopicTeamInvitations},
		{
			name:    "a team's unknown permission on a repository",
			arrange: all(func(p *Plan) { p.AddRepository("api") }, created(On("api", "team:docs=?"))),
			want:    org.TopicTeamInvitations,
		},
		{name: "an enterprise team's adopted grant", want: org.TopicTeamMembers, arrange: func(p *Plan) {
			p.AddTeam("", "ent:ops")
			all(held(admin, "team:ent:ops"), grant(admin, "team:ent:ops"))(p)
		}},
		{name: "a team's unknown role", arrange: unknownRole("a"), want: org.TopicTeamInvitations},
		{name: "a join that may be left of a grant", want: org.TopicTeamTree, arrange: all(samJoins, func(p *Plan) {
			Add(p, "grant", Keep(p.Grants(admin, "team:platform")))
		})},
		{name: "an adopted role", want: org.TopicHolders, arrange: all(custom(rbac.Admin), func(p *Plan) {
			Add(p, "role", Import(terraform.Role{Role: p.Named("ops")}))
		})},
	} {
		p := Acme()
		test.arrange(p)
		needs := identify.Needs(p.Forecast())
		parts := slices.Concat(needs.Required, needs.Optional)
		if !slices.ContainsFunc(parts, func(part org.Part) bool { return part.Topic == test.want }) {
			t.Errorf("%s needs only %v", test.name, parts)
		}
	}
}
