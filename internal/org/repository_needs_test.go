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

// layout is an organization with the teams of acme, and more below platform or at the top.
type layout struct {
	repositories, belowPlatform, atTop int
	// ofPlatform and ofEachAtTop say how many of the repositories those teams were given.
	ofPlatform, ofEachAtTop int
	// withheld is how many repositories' lists of teams GitHub refuses.
	withheld int
}

// search answers what needs asks for as GitHub would, and counts the requests for each side.
func (l layout) search(needs func(*org.Organization) org.Needs) (b *orgtest.Builder, byTeam, byRepository int) {
	b = withHooks()
	var all []org.Repository
	for i := range l.repositories {
		all = append(all, org.Repository{ID: int64(i + 1), Name: fmt.Sprint("r", i)})
		b.PutRepository(all[i])
	}
	b.MarkAll(org.Known, org.AllCollaborators, org.EnterpriseTeams)
	b.SetScan(org.Scan{Read: all, Total: len(all)})
	for i := range l.belowPlatform {
		b.AddTeam("platform", fmt.Sprint("below", i))
	}
	for i := range l.atTop {
		b.AddTeam("", fmt.Sprint("top", i))
	}
	for {
		asked := needs(b.Organization)
		parts := b.Unread(slices.Concat(asked.Required, asked.Optional))
		if len(parts) == 0 {
			return b, byTeam, byRepository
		}
		for _, part := range parts {
			b.Mark(part, org.Known)
			if part.Topic == org.TopicRepositoryGrants {
				byRepository++
				l.listTeams(b, part)
				continue
			}
			team, _ := b.Account(org.AccountKey{Kind: org.Team, ID: part.ID})
			length := 0
			if slices.Contains(b.Lineage(team.ID), b.Holder("team:platform").ID) {
				length = l.ofPlatform
			} else if strings.HasPrefix(team.Name, "top") {
				length = l.ofEachAtTop
			}
			byTeam += max((length+99)/100, 1)
			listFor(b, team.Name, "write", all[:length]...)
		}
	}
}

func (l layout) listTeams(b *orgtest.Builder, part org.Part) {
	if r, _ := b.RepositoryNamed(part.Name); r.ID <= int64(l.withheld) {
		b.Mark(part, org.Hidden)
	} else {
		b.SetTeamsOf(r.ID, nil)
	}
}

func TestASearchTakesTheCheaperSide(t *testing.T) {
	for _, test := range []struct {
		name string
		layout
		customRolesOnly              bool
		wantByTeam, wantByRepository int
		wantHighestOnly              bool
		wantGaps                     []string
	}{
		{name: "few teams", layout: layout{repositories: 500}, wantByTeam: 4},
		{name: "few repositories", layout: layout{repositories: 3, atTop: 100}, wantByRepository: 3},
		{
			name:   "a parent's repositories are read for the grants that it may hide",
			layout: layout{repositories: 500, ofPlatform: 7}, wantByTeam: 4, wantByRepository: 7,
		},
		{
			name:   "a top team has every repository",
			layout: layout{repositories: 2000, belowPlatform: 1500, ofPlatform: 2000}, wantByTeam: 22, wantByRepository: 2000,
		},
		{
			name:   "many teams have long lists of their own",
			layout: layout{repositories: 400, atTop: 300, ofEachAtTop: 300}, wantByTeam: 144, wantByRepository: 400,
		},
		{
			name:       "no repository's list may be read",
			layout:     layout{repositories: 80, atTop: 100, ofPlatform: 7, withheld: 80},
			wantByTeam: 104, wantByRepository: 50, wantHighestOnly: true,
		},
		{
			name:       "one list is withheld, and the teams' lists would take hours",
			layout:     layout{repositories: 2000, belowPlatform: 1500, ofPlatform: 2000, withheld: 1},
			wantByTeam: 22, wantByRepository: 2000, wantHighestOnly: true, wantGaps: []string{"teams of 1 of"},
		},
		{
			name: "custom roles, with short lists", customRolesOnly: true,
			layout: layout{repositories: 3, atTop: 100, ofPlatform: 2}, wantByTeam: 104, wantHighestOnly: true,
		},
		{
			name: "custom roles, with long lists", customRolesOnly: true,
			layout: layout{repositories: 2000, belowPlatform: 1500, ofPlatform: 2000}, wantByTeam: 22, wantByRepository: 2000,
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			needs := (*org.Organization).RepositoryGrantNeeds
			if test.customRolesOnly {
				needs = (*org.Organization).RepositoryRoleNeeds
			}
			b, byTeam, byRepository := test.search(needs)
			if byTeam != test.wantByTeam || byRepository != test.wantByRepository {
				t.Errorf("%d requests by team and %d by repository", byTeam, byRepository)
			}
			if b.MayHideLowerGrants() != test.wantHighestOnly {
				t.Errorf("lower grants may be hidden: %t", b.MayHideLowerGrants())
			}
			wantSentences(t, b.RepositoryGrantGaps(), test.wantGaps...)
			if missed := test.repositories - len(b.SearchedRepositories()); missed != len(test.wantGaps) {
				t.Errorf("%d repositories count as not searched", missed)
			}
		})
	}
}

func TestASearchMayNotInsistOnEnterpriseTeams(t *testing.T) {
	if needs := orgtest.Acme().RepositoryRoleNeeds(); len(needs.Required) > 0 {
		t.Errorf("an organization without repository roles needs %v", needs)
	}
	b := withHooks()
	b.AddTeam("", "ent:sre")
	sre := b.Holder("team:ent:sre").ID
	b.PutRepository(orgtest.Repositories("api")[0])
	b.MarkAll(org.Known, org.AllCollaborators, org.EnterpriseTeams)
	if needs := b.RepositoryRoleNeeds(); !slices.Equal(needs.Optional, []org.Part{org.RepositoriesOf(sre)}) {
		t.Errorf("at first, the optional parts are %v", needs.Optional)
	}
	listFor(b, "ent:sre", "Hooks", orgtest.Repositories("api")...)
	if needs := b.RepositoryRoleNeeds(); !slices.Equal(needs.Optional, []org.Part{org.MembersOf(sre)}) {
		t.Errorf("once the team has a grant, the optional parts are %v", needs.Optional)
	}
}

func TestGapsOnOneRepository(t *testing.T) {
	put := func(g org.RepositoryGrant, holder string) func(*orgtest.Builder) {
		return func(b *orgtest.Builder) {
			g.RepositoryID = b.AddRepository("api").ID
			g.Account = b.Holder(holder)
			b.PutRepositoryGrant(g)
		}
	}
	for _, test := range []struct {
		name     string
		prepare  func(*orgtest.Builder)
		want     []string
		wantPart org.Part
	}{
		{name: "none", prepare: put(org.RepositoryGrant{Role: "write"}, "team:docs")},
		{
			name:     "nothing may be read",
			prepare:  func(b *orgtest.Builder) { b.Mark(org.DirectGrantsOn("api"), org.Hidden) },
			want:     []string{"repository's teams", "repository's collaborators"},
			wantPart: org.GrantsOn("api", org.User),
		},
		{
			name:    "only the highest roles",
			prepare: func(b *orgtest.Builder) { b.Mark(org.GrantsOn("api", org.User), org.Known) },
			want:    []string{"repository's teams", "highest role"},
		},
		{name: "an enterprise team", prepare: put(org.RepositoryGrant{Role: "read"}, "team:ent:sre"), want: []string{"enterprise team"}},
		{
			name:    "the enterprise's grant",
			prepare: put(org.RepositoryGrant{Role: "read", Origin: org.OnEnterprise}, "team:docs"),
			want:    []string{"not counted"},
		},
		{
			name:    "a role without a name",
			prepare: put(org.RepositoryGrant{Role: "read", Base: rbac.Read, Unnamed: true}, "team:docs"),
			want:    []string{"does not name"},
		},
		{name: "a hidden custom role", prepare: put(org.RepositoryGrant{Role: "Secret"}, "user:sam"), want: []string{"base roles"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := orgtest.Acme()
			b.Mark(org.RolesOf(rbac.Repository), org.Hidden)
			b.AddTeam("", "ent:sre")
			test.prepare(b)
			wantSentences(t, b.RepositoryGaps("api"), test.want...)
			asked := b.RepositoryNeeds("api").Optional
			if test.wantPart.Topic != "" && !slices.Contains(asked, test.wantPart) {
				t.Errorf("it asks for %v", asked)
			}
		})
	}
}

func TestWhatASearchAsksForNext(t *testing.T) {
	// Half of a token's requests for an hour may go to the teams' lists once a repository's list is withheld.
	const affordable = 5000 / 2
	const page = 100
	numbered := func(count int) (all []string) {
		for i := range count {
			all = append(all, fmt.Sprint("r", i))
		}
		return all
	}
	withTeams := func(b *orgtest.Builder, count int) *orgtest.Builder {
		for _, slug := range numbered(count - len(b.Teams())) {
			b.AddTeam("", slug)
		}
		return b
	}
	withheld := func(teams int) *orgtest.Builder {
		b := withTeams(unsearched("api"), teams)
		b.Mark(org.GrantsOn("api", org.Team), org.Hidden)
		return b
	}
	// inheriting leaves one repository's list unread, and gives the unread team sre a parent with that many.
	inheriting := func(count int) *orgtest.Builder {
		b := unsearched("api")
		for _, name := range numbered(count) {
			b.AddRepository(name)
		}
		listFor(b, "platform", "write", orgtest.Repositories(numbered(count)...)...)
		return b
	}
	parentRead := unsearched("api", "web")
	readTeamLists(parentRead)
	listFor(parentRead, "platform", "write", orgtest.Repositories("api")...)

	byTeam := []org.Topic{org.TopicTeamRepositories}
	byRepository := []org.Topic{org.TopicRepositoryGrants}
	for _, test := range []struct {
		name            string
		organization    *orgtest.Builder
		customRolesOnly bool
		want            []org.Topic
	}{
		{
			name: "the repositories and teams come first", organization: withHooks(),
			want: []org.Topic{org.TopicAllCollaborators, org.TopicEnterpriseTeams},
		},
		{
			name: "a tie goes to the exact side", organization: withTeams(unsearched(numbered(9)...), 9),
			want: byRepository,
		},
		{name: "one team fewer", organization: withTeams(unsearched(numbered(9)...), 8), want: byTeam},
		{name: "the teams' lists replace a withheld one", organization: withheld(affordable), want: byTeam},
		{name: "they do not if that is too dear", organization: withheld(affordable + 1)},
		{
			name:         "the cheaper side is never too dear if nothing is withheld",
			organization: withTeams(unsearched(numbered(affordable+2)...), affordable+1), want: byTeam,
		},
		{name: "a parent's repository is read after the teams' lists", organization: parentRead, want: byRepository},
		{name: "an inherited list fills one page", organization: inheriting(page), customRolesOnly: true, want: byTeam},
		{name: "it takes a second page", organization: inheriting(page + 1), customRolesOnly: true, want: byRepository},
	} {
		t.Run(test.name, func(t *testing.T) {
			needs := test.organization.RepositoryGrantNeeds()
			if test.customRolesOnly {
				needs = test.organization.RepositoryRoleNeeds()
			}
			var got []org.Topic
			for _, part := range test.organization.Unread(slices.Concat(needs.Required, needs.Optional)) {
				got = append(got, part.Topic)
			}
			if got = slices.Compact(got); !slices.Equal(got, test.want) {
				t.Errorf("it asks for %q, want %q", got, test.want)
			}
		})
	}
}
