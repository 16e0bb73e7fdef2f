package org_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// wantSentences checks that there is one sentence for each part, in order, and that it contains the part.
func wantSentences(t *testing.T, got []string, parts ...string) {
	t.Helper()
	if !slices.EqualFunc(got, parts, strings.Contains) {
		t.Errorf("got\n  %q, want sentences with\n  %q", got, parts)
	}
}

// withHooks returns acme with the repository role Hooks.
func withHooks() *orgtest.Builder {
	b := orgtest.Acme()
	b.AddRole(
		rbac.Role{Kind: rbac.Repository, Name: "Hooks", Base: rbac.Read, Permissions: []string{"manage_webhooks"}},
	)
	return b
}

// outline describes sources as "role on repository: path".
func outline(sources []org.Source) (lines []string) {
	for _, s := range sources {
		lines = append(lines, s.Name+" on "+s.Repository.Name+": "+strings.Join(names(s.Path), " > "))
	}
	return lines
}

// listFor records a team's list of repositories, in which every entry has the same role.
func listFor(b *orgtest.Builder, slug, role string, repositories ...org.Repository) {
	team := b.Holder("team:" + slug)
	var grants []org.RepositoryGrant
	for _, r := range repositories {
		b.PutRepository(r)
		grants = append(grants, org.RepositoryGrant{Account: team, RepositoryID: r.ID, Role: role, Base: rbac.Read})
	}
	b.SetRepositoriesOf(team.ID, grants)
	b.Mark(org.RepositoriesOf(team.ID), org.Known)
}

func TestAGrantIsReportedAtTheTeamThatWasGivenIt(t *testing.T) {
	lists := map[string][]org.Repository{
		"platform": orgtest.Repositories("api"),
		// GitHub lists the grant on api for sre too, because its parent has it.
		"sre": orgtest.Repositories("api", "web"),
	}
	for _, order := range [][]string{{"platform", "sre"}, {"sre", "platform"}} {
		b := withHooks()
		hooks := b.Named("Hooks").ID
		if b.IsHeld(hooks) {
			t.Error("the role is held before it is given")
		}
		for _, slug := range order {
			listFor(b, slug, "Hooks", lists[slug]...)
		}
		b.Outsider("guest")
		b.GrantOn("docs", "Hooks", "user:lee", "user:guest")
		b.GrantOn("docs", "write", "team:sre")

		index := b.Later().AccessIndex()
		custom := []string{"Hooks on api: sre > platform", "Hooks on docs: ", "Hooks on web: sre"}
		orgtest.Want(t, outline(index.CustomRolesOnRepositories(b.Person("lee").ID)), custom...)
		orgtest.Want(t, names(b.Everybody()), "ana", "dan", "guest", "kim", "lee", "olga", "sam")
		if !b.IsHeld(hooks) || b.IsHeld(hooks+1) {
			t.Error("exactly the role that was given must be held")
		}
	}
}

func TestEditsReachTheGrantsOnRepositories(t *testing.T) {
	const (
		ofTeam = "write on api: sre > platform"
		own    = "Hooks on api: "
	)
	for _, test := range []struct {
		name string
		edit func(*orgtest.Builder)
		want []string
	}{
		{name: "none", edit: func(*orgtest.Builder) {}, want: []string{ofTeam, own}},
		{
			name: "a second grant replaces the first",
			edit: func(b *orgtest.Builder) { b.GrantOn("api", "read", "team:platform") },
			want: []string{"read on api: sre > platform", own},
		},
		{
			name: "a grant is removed",
			edit: func(b *orgtest.Builder) { b.RemoveRepositoryGrant(b.AddRepository("api").ID, b.Person("lee").Key()) },
			want: []string{ofTeam},
		},
		{name: "the team is deleted", edit: func(b *orgtest.Builder) { b.DeleteTeam(b.Holder("team:platform").ID) }, want: []string{own}},
		{name: "the member leaves", edit: func(b *orgtest.Builder) { b.RemoveMember(b.Person("lee").ID) }, want: []string{own}},
		{name: "the repository is deleted", edit: func(b *orgtest.Builder) { b.DeleteRepository(b.AddRepository("api").ID) }},
		{
			name: "the repository is renamed",
			edit: func(b *orgtest.Builder) { b.PutRepository(org.Repository{ID: b.AddRepository("api").ID, Name: "gate"}) },
			want: []string{"write on gate: sre > platform", "Hooks on gate: "},
		},
		{
			name: "the role is renamed",
			edit: func(b *orgtest.Builder) {
				role := b.Named("Hooks")
				role.Name = "Webhooks"
				b.PutRole(role)
			},
			want: []string{ofTeam, "Webhooks on api: "},
		},
		{
			name: "the role is deleted",
			edit: func(b *orgtest.Builder) { b.DeleteRole(org.KeyOf(b.Named("Hooks"))) },
			want: []string{ofTeam, "read on api: "},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := withHooks()
			b.GrantOn("api", "write", "team:platform")
			b.GrantOn("api", "Hooks", "user:lee")
			lee := b.Person("lee").ID
			api := b.AddRepository("api").ID
			later := b.Later()
			test.edit(later)
			orgtest.Want(t, outline(later.AccessIndex().OnRepository(lee, api).Sources), test.want...)
			orgtest.Want(t, outline(b.AccessIndex().OnRepository(lee, api).Sources), ofTeam, own)
		})
	}
}

func TestWhatIsListedOnARepositoryAndIsNoGrant(t *testing.T) {
	b := withHooks()
	b.Grant("all_repo_write", "team:docs")
	b.GrantOn("api", "admin", "user:olga", "user:sam", "team:platform")
	api := b.AddRepository("api").ID
	docs := b.Holder("team:docs")
	b.PutRepositoryGrant(org.RepositoryGrant{Account: docs, RepositoryID: api, Role: "write", Base: rbac.Write})
	b.PutRepositoryGrant(org.RepositoryGrant{
		Account: b.Holder("team:security"), RepositoryID: api, Role: "read", Base: rbac.Read, Origin: org.OnEnterprise,
	})
	var holders []string
	for _, g := range b.AccessIndex().GrantsOn(api) {
		holders = append(holders, g.Name)
	}
	orgtest.Want(t, holders, "platform", "sam")
	if grants := b.AccessIndex().HoldingsOf(docs.Key()); len(grants) > 0 {
		t.Errorf("a team's organization role is taken for its grants %v", grants)
	}
	later := b.Later()
	later.Revoke(docs.GrantOf(b.Named("all_repo_write").ID))
	orgtest.Want(t, outline(later.AccessIndex().OnRepository(b.Person("dan").ID, api).Sources))
}
