package org_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

const allLists = "levels platform; levels sre; levels docs; levels security; "

func TestWhatWasSeenOfARepository(t *testing.T) {
	listed := func(g org.RepositoryGrant) func(*orgtest.Builder) {
		return func(b *orgtest.Builder) {
			b.AddTeam("", "ent:ops")
			b.Grant("all_repo_write", "team:docs")
			g.Account = b.Holder("team:" + g.Name)
			b.SetTeamsOf(repositoryID("api"), []org.RepositoryGrant{g})
		}
	}
	docs, enterprise := org.Account{Name: "docs"}, org.Account{Name: "ent:ops"}
	counted := func(c org.RepositoryCounts) func(*orgtest.Builder) {
		return func(b *orgtest.Builder) { b.SetRepositoryCounts(c) }
	}
	hidden := func(part org.Part) func(*orgtest.Builder) {
		return func(b *orgtest.Builder) { b.Mark(part, org.Hidden) }
	}
	for _, test := range []struct {
		steps, wantGap string
		change         func(*orgtest.Builder)
		lacksTeams     bool
	}{
		{steps: "teams api"},
		{steps: allLists + "levels platform api=write"},
		{steps: allLists + "hide api; levels docs api=write"},
		{steps: allLists + "hide api; levels platform api=write", wantGap: "1 of the repositories, so a team's grant"},
		{steps: "hide api; levels platform api=write", wantGap: "so grants to teams there", lacksTeams: true},
		{steps: allLists + "custom Tagger; levels docs api=write", wantGap: "does not name", lacksTeams: true},
		{steps: "teams api", change: counted(org.RepositoryCounts{Total: 3, Visible: 1}), wantGap: "Only 1 of 3"},
		{steps: "teams api", change: counted(org.RepositoryCounts{Visible: 1}), wantGap: "whether that is all"},
		{steps: "teams api", change: hidden(org.AllCollaborators), wantGap: "cannot list the repositories"},
		{steps: "teams api", change: hidden(org.EnterpriseTeams)},
		{steps: allLists + "hide api", change: hidden(org.EnterpriseTeams), wantGap: "enterprise team"},
		{steps: allLists + "hide api", change: func(b *orgtest.Builder) { b.AddTeam("", "ent:ops") }, wantGap: "enterprise team"},
		{steps: "teams api", change: listed(org.RepositoryGrant{Account: docs, Role: "write"}), wantGap: "Enterprise Server"},
		{steps: "teams api", change: listed(org.RepositoryGrant{Account: docs, Role: "admin"})},
		{steps: "teams api", change: listed(org.RepositoryGrant{Account: enterprise, Role: "read"}), wantGap: "enterprise team"},
		{
			steps: "teams api", wantGap: "not given there",
			change: listed(org.RepositoryGrant{Account: enterprise, Role: "read", Origin: org.OnEnterprise}),
		},
		{steps: allLists + "custom Tagger; list docs api=Tagger"},
		{steps: allLists + "custom Tagger; list docs api=Tagger", change: hidden(org.RolesOf(rbac.Repository)), wantGap: "base roles"},
		{steps: allLists + "list docs api=write", change: hidden(org.RolesOf(rbac.Repository))},
	} {
		b := unsearched("api")
		apply(b, strings.Split(test.steps, ";")...)
		if test.change != nil {
			test.change(b)
		}
		s := b.Sights(org.Scope{})
		gaps := strings.Join(s.Gaps, "\n")
		if !strings.Contains(gaps, test.wantGap) || len(s.Gaps) != min(len(test.wantGap), 1) ||
			s.Each[0].Teams == test.lacksTeams {
			t.Errorf("after %q it saw %+v, want the gap %q", test.steps, s, test.wantGap)
		}
	}
}

func TestAScopeLimitsWhatMustBeSeen(t *testing.T) {
	b := unsearched("api", "web")
	b.PutRepository(org.Repository{ID: 7, Name: "closed"})
	apply(b, "teams web", "list docs")
	outline := func(scope org.Scope) (all []string) {
		s := b.Sights(scope)
		for _, sight := range s.Each {
			all = append(all, fmt.Sprint(sight.Name, " ", sight.Teams, sight.Collaborators))
		}
		return append(all, fmt.Sprint(s.IsWhole, len(s.Gaps)))
	}
	orgtest.Want(t, outline(org.Scope{Repositories: []string{"WEB"}}), "web true true", "false 0")
	orgtest.Want(t, outline(org.Scope{Users: []int64{b.Person("dan").ID}}),
		"api true true", "closed true false", "web true true", "true 1")
	orgtest.Want(t, outline(org.Scope{}), "api false true", "closed false false", "web true true", "true 2")
}

func TestWhatAScopeTakes(t *testing.T) {
	b := unsearched("api")
	b.AddTeam("", "ent:ops")
	lee, jo := b.Person("lee").ID, b.Outsider("jo").ID
	teamsOf := func(n org.Needs) (slugs []string) {
		for _, ask := range n.TeamGrants {
			slugs = append(
				slugs,
				outlineStep(b, org.Step{Teams: ask.Teams}),
				fmt.Sprint(len(ask.Repositories), ask.Own),
			)
		}
		return slugs
	}
	orgtest.Want(t, teamsOf(b.EveryGrant()), "platform, sre, security, docs, ent:ops", "0 true")
	people := b.GrantNeeds(org.Scope{Users: []int64{lee, jo}})
	orgtest.Want(t, teamsOf(people), "sre, ent:ops", "0 true")
	if !slices.Equal(people.Required, []org.Part{org.TeamsOf(lee)}) || b.EveryGrant().Required[0] != org.TeamTree {
		t.Errorf("some people take %v, and all %v", people.Required, b.EveryGrant().Required)
	}

	one := org.Scope{Users: []int64{lee}, Repositories: []string{"api"}}
	b.SetVisibility(repositoryID("api"), "private")
	if n := b.GrantNeeds(one); len(n.Optional) != 3 || n.TeamGrants != nil {
		t.Errorf("one repository takes %+v", n)
	}
	apply(b, "hide api")
	orgtest.Want(t, teamsOf(b.GrantNeeds(one)), "sre, ent:ops", "1 true")
	b.Mark(org.DirectGrantsOn("web"), org.Hidden)
	if n := b.GrantNeeds(
		org.Scope{Repositories: []string{"web"}},
	); !slices.Contains(
		n.Optional,
		org.GrantsOn("web", org.User),
	) {
		t.Errorf("without the sources of collaborators, it takes %v", n.Optional)
	}
}

func TestHoldingsHaveEachHoldersRoleOnce(t *testing.T) {
	b := orgtest.Acme()
	b.GrantOn("api", "write", "team:platform", "user:lee")
	b.GrantOn("web", "write", "team:platform")
	b.GrantOn("docs", "admin", "team:platform", "team:docs")
	// REST gives a collaborator's highest role, which here is the team's.
	highest := org.RepositoryGrant{Account: b.Person("lee"), Role: "admin", RepositoryID: repositoryID("docs")}
	b.PutRepositoryGrant(highest)
	var got []string
	for _, h := range b.AccessIndex().Holdings(b.Repositories()) {
		got = append(got, fmt.Sprint(h.Holder.Name, " ", h.Gives.Name, len(h.Repositories)))
	}
	orgtest.Want(t, got, "platform write2", "lee write1", "docs admin1", "platform admin1")
}
