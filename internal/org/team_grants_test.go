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

// unsearched returns acme with all its repositories, whose collaborators were read, and whose teams were not.
func unsearched(repositories ...string) *orgtest.Builder {
	b := orgtest.Acme()
	for _, r := range orgtest.Repositories(repositories...) {
		b.PutRepository(r)
		b.SetCollaboratorsOf(r.ID, nil)
	}
	b.MarkAll(org.Known, org.AllCollaborators, org.EnterpriseTeams, org.RepositoryCount)
	b.SetRepositoryCounts(org.RepositoryCounts{Total: len(repositories), Visible: len(repositories)})
	return b
}

func repositoryID(name string) int64 { return orgtest.Repositories(name)[0].ID }

// apply takes steps such as "custom Breaker", "list sre api=write", "levels sre", "teams api" and "hide sre".
func apply(b *orgtest.Builder, steps ...string) {
	for _, step := range steps {
		words := strings.Fields(step)
		team, isTeam := b.AccountNamed(org.Team, words[1])
		var grants []org.RepositoryGrant
		for _, entry := range words[2:] {
			repository, role, _ := strings.Cut(entry, "=")
			g := org.RepositoryGrant{Account: team, RepositoryID: repositoryID(repository), Role: role}
			if g.Base = rbac.BaseRole(role); g.IsCustom() {
				g.Base = b.Named(role).Base
			}
			grants = append(grants, g)
		}
		switch words[0] {
		case "custom":
			permission := map[string]string{"Breaker": "bypass_branch_protection", "Tagger": "create_tag"}[words[1]]
			b.AddRole(
				rbac.Role{Name: words[1], Kind: rbac.Repository, Base: rbac.Write, Permissions: []string{permission}},
			)
		case "list":
			b.SetRepositoriesOf(team.ID, grants)
			b.Mark(org.RepositoriesOf(team.ID), org.Known)
		case "levels":
			b.SetLevelsOf(team.ID, grants)
			b.Mark(org.LevelsOf(team.ID), org.Known)
		case "teams":
			b.SetTeamsOf(repositoryID(words[1]), nil)
		case "hide":
			b.Mark(
				map[bool]org.Part{true: org.RepositoriesOf(team.ID), false: org.GrantsOn(words[1], org.Team)}[isTeam],
				org.Hidden,
			)
		}
	}
}

func outlineStep(b *orgtest.Builder, s org.Step) string {
	var words []string
	for _, id := range s.Teams {
		team, _ := b.Account(org.AccountKey{Kind: org.Team, ID: id})
		words = append(words, team.Name)
	}
	for _, r := range s.Repositories {
		words = append(words, r.Name)
	}
	for _, part := range s.Parts {
		words = append(words, string(part.Topic))
	}
	if s.Unlisted {
		words = append(words, "unlisted")
	}
	return strings.Join(words, ", ")
}

func TestWhatIsLeftToReadOfATeam(t *testing.T) {
	for _, test := range []struct {
		// steps are separated by semicolons.
		steps, want string
		own, unseen bool
	}{
		{steps: "custom Tagger", want: "sre, api, web"},
		{steps: "teams api", want: "sre, web"},
		{steps: "teams api; teams web"},
		{steps: "hide sre", want: "api, web", unseen: true},
		{steps: "hide sre; teams api; teams web"},
		{steps: "hide api", want: "sre"},
		{steps: "hide api; hide sre; teams web", unseen: true},
		{steps: "hide api; list sre api=write"},
		{steps: "levels sre api=write", want: "sre, api, web"},
		{steps: "levels sre api=write; levels platform api=write"},

		{steps: "custom Breaker; list sre api=maintain", want: "platform, api"},
		{steps: "custom Breaker; list sre api=maintain; hide api", want: "platform", unseen: true},
		{steps: "custom Breaker; list sre api=maintain; hide platform", want: "api"},
		{steps: "custom Breaker; list sre api=maintain; list platform"},
		{steps: "custom Breaker; list sre api=maintain; list platform api=write"},
		{steps: "custom Breaker; list sre api=maintain; list platform api=maintain", want: "api"},
		{steps: "custom Breaker; list platform api=maintain; list sre api=maintain; hide api", unseen: true},
		{steps: "custom Breaker; list sre api=admin web=triage"},
		{steps: "custom Breaker; list platform api=write; list sre api=admin"},
		{steps: "custom Breaker; list sre api=Breaker"},
		{steps: "custom Tagger; list sre api=maintain"},

		{steps: "custom Tagger; levels platform api=read; levels sre api=write", want: "sre, api"},
		{steps: "custom Tagger; levels platform; levels sre api=write; list sre api=Tagger"},
		{steps: "custom Tagger; levels platform; levels sre api=maintain"},
		{steps: "custom Tagger; list platform api=Tagger; levels sre api=write"},

		{own: true, steps: "list sre api=admin", want: "platform, api"},
		{own: true, steps: "list sre api=admin; list platform api=read"},
		{own: true, steps: "list sre api=admin; list platform api=admin", want: "api"},
	} {
		b := unsearched("api", "web")
		apply(b, strings.Split(test.steps, ";")...)
		sre := b.Holder("team:sre").ID
		needs := org.Needs{}.Plus(org.Needs{TeamGrants: []org.TeamGrants{{Teams: []int64{sre, -1}, Own: test.own}}})
		got := outlineStep(b, b.NextStep(needs.TeamGrants))
		if got != test.want || b.Lacks(needs) != (got != "") || b.SeesRepositoriesOf(sre) == test.unseen {
			t.Errorf("after %q it takes %q, want %q; seen: %t", test.steps, got, test.want, b.SeesRepositoriesOf(sre))
		}
	}
}

func TestWhatTeamGrantsTakeFirst(t *testing.T) {
	b := unsearched("api", "web")
	b.AddTeam("", "ent:ops")
	b.PutRepository(org.Repository{ID: -1, Name: "new"})
	next := func(slug string, repositories ...int64) string {
		ask := org.TeamGrants{Teams: []int64{b.Holder("team:" + slug).ID}, Repositories: repositories}
		return outlineStep(b, b.NextStep([]org.TeamGrants{ask, {Teams: []int64{-1, 0}}}))
	}
	got := []string{next("sre"), next("sre", repositoryID("web"), -1), next("sre", -1)}
	b.Mark(org.AllCollaborators, org.Hidden)
	got = append(got, next("sre"), next("sre", repositoryID("web")))
	b.Mark(org.AllCollaborators, org.Unread)
	got = append(got, next("sre"))
	b.MarkAll(org.Unread, org.TeamTree, org.RepositoryCount)
	got = append(got, next("sre"), next("ent:ops"))
	orgtest.Want(t, got, "sre, api, web", "sre, web", "", "sre", "sre, web", "sre, api, web, unlisted",
		"number of repositories, teams above a team", "number of repositories")
}

func TestOnServerTheHoldersOfRolesTellAGrantFromARole(t *testing.T) {
	b := unsearched("api")
	b.MarkAll(org.Unread, org.AllHolders(b.Roles(rbac.Organization))...)
	listed := org.RepositoryGrant{Account: b.Holder("team:platform"), Role: "maintain", Base: rbac.Maintain}
	b.SetTeamsOf(repositoryID("api"), []org.RepositoryGrant{listed})
	next := func(slug string) []org.Part {
		return b.NextStep([]org.TeamGrants{{Teams: []int64{b.Holder("team:" + slug).ID}}}).Parts
	}
	want := []org.Part{
		org.HoldersOf(b.Named("all_repo_admin").ID, org.Team),
		org.HoldersOf(b.Named("all_repo_maintain").ID, org.Team),
	}
	if !slices.Equal(next("sre"), want) || next("docs") != nil {
		t.Errorf("it takes %v for sre, and %v for docs", next("sre"), next("docs"))
	}
}

func TestATeamIsSeenOnlyIfEveryRepositoryIs(t *testing.T) {
	for counts, want := range map[org.RepositoryCounts]bool{
		{Total: 1, Visible: 1}: true, {IsEmpty: true}: true, {Total: 2, Visible: 1}: false, {Visible: 1}: false,
	} {
		b := unsearched("api")
		b.SetRepositoryCounts(counts)
		if b.SeesRepositoriesOf(b.Holder("team:sre").ID) != want || !b.SeesRepositoriesOf(-1) {
			t.Errorf("with %+v it is not %t", counts, want)
		}
	}
}

func TestWhatCameOfATeamsList(t *testing.T) {
	b := unsearched("api", "web")
	apply(b, "custom Tagger", "levels platform api=write web=read", "levels sre api=write web=read")
	b.SetTeamListLength(b.Holder("team:docs").ID, 900)
	list := func(slug string) string { return fmt.Sprint(b.TeamLists()[b.Holder("team:"+slug).ID]) }
	orgtest.Want(t, []string{list("platform"), list("sre"), list("docs")}, "{2 true}", "{2 false}", "{900 false}")
}
