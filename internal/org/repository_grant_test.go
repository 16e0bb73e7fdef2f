package org_test

import (
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func TestWhichGrantsARepositoryKeeps(t *testing.T) {
	api := orgtest.Repositories("api")[0]
	entry := func(holder org.Account, role string) []org.RepositoryGrant {
		return []org.RepositoryGrant{{Account: holder, RepositoryID: api.ID, Role: role, Base: rbac.BaseRole(role)}}
	}
	// twin is a user with the id of the team platform.
	twin := func(b *orgtest.Builder) org.Account {
		return org.Account{Kind: org.User, ID: b.Holder("team:platform").ID, Name: "twin"}
	}
	for _, test := range []struct {
		name string
		edit func(*orgtest.Builder)
		want []string
	}{
		{
			name: "a new role replaces the holder's old one",
			edit: func(b *orgtest.Builder) {
				b.GrantOn("api", "read", "team:docs", "user:sam")
				b.GrantOn("api", "admin", "team:docs")
			},
			want: []string{"docs admin", "sam read"},
		},
		{
			name: "a highest role stands in for an unknown grant",
			edit: func(b *orgtest.Builder) { b.SetHighestRolesOn(api.ID, entry(b.Person("sam"), "admin")) },
			want: []string{"sam admin"},
		},
		{
			name: "a highest role does not replace a known grant",
			edit: func(b *orgtest.Builder) {
				b.SetCollaboratorsOf(api.ID, entry(b.Person("sam"), "read"))
				b.SetHighestRolesOn(api.ID, entry(b.Person("sam"), "admin"))
			},
			want: []string{"sam read"},
		},
		{
			name: "a team's list repeats its parent's role",
			edit: func(b *orgtest.Builder) {
				listFor(b, "platform", "write", api)
				listFor(b, "sre", "write", api)
			},
			want: []string{"platform write"},
		},
		{
			name: "a team's list has another role than its parent's",
			edit: func(b *orgtest.Builder) {
				listFor(b, "platform", "write", api)
				listFor(b, "sre", "admin", api)
			},
			want: []string{"platform write", "sre admin"},
		},
		{
			name: "a team inherits nothing from a user with its parent's id",
			edit: func(b *orgtest.Builder) {
				b.SetCollaboratorsOf(api.ID, entry(twin(b), "write"))
				listFor(b, "sre", "write", api)
			},
			want: []string{"twin write", "sre write"},
		},
		{
			name: "a deleted team takes its grants, and leaves those of a user with its id",
			edit: func(b *orgtest.Builder) {
				b.SetCollaboratorsOf(api.ID, entry(twin(b), "write"))
				b.GrantOn("api", "read", "team:platform", "team:sre", "team:docs")
				b.DeleteTeam(b.Holder("team:platform").ID)
			},
			want: []string{"twin write", "docs read"},
		},
		{
			name: "a grant follows its holder to a new name",
			edit: func(b *orgtest.Builder) {
				b.GrantOn("api", "read", "user:sam")
				b.PutAccount(org.Account{Kind: org.User, ID: b.Person("sam").ID, Name: "samuel"})
			},
			want: []string{"samuel read"},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := withHooks()
			b.PutRepository(api)
			test.edit(b)
			var got []string
			for _, g := range b.RepositoryGrants(api.ID) {
				got = append(got, g.Name+" "+g.Role)
				if found, ok := b.RepositoryGrant(api.ID, g.Key()); !ok || found != g {
					t.Errorf("looking for %s finds %+v", g.Account, found)
				}
			}
			orgtest.Want(t, got, test.want...)
			if g, found := b.RepositoryGrant(api.ID, b.Person("olga").Key()); found {
				t.Errorf("olga was given nothing, and has %+v", g)
			}
		})
	}
}

func TestWhatAGrantGives(t *testing.T) {
	for _, test := range []struct {
		name         string
		role         string
		wantCustom   bool
		wantWebhooks bool
	}{
		{name: "a level", role: "read"},
		{name: "a custom role", role: "Hooks", wantCustom: true, wantWebhooks: true},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := withHooks()
			b.GrantOn("api", test.role, "team:docs")
			held := b.AccessIndex().GrantsOn(repositoryID("api"))
			if len(held) != 1 {
				t.Fatalf("the team has %+v", held)
			}
			for _, source := range []org.Source{held[0].Gives, b.SourceOf(held[0].RepositoryGrant)} {
				orgtest.Want(t, outline([]org.Source{source}), test.role+" on api: ")
				isCustom := source.Kind == rbac.FromRepositoryRole
				hasWebhooks := slices.Contains(source.Permissions, "manage_webhooks")
				if isCustom != test.wantCustom || hasWebhooks != test.wantWebhooks {
					t.Errorf("it gives %+v", source)
				}
			}
		})
	}
}

func TestAFormerNameLeadsToARepositoryUntilAnotherTakesIt(t *testing.T) {
	b := orgtest.Acme()
	api := b.AddRepository("api")
	b.SetVisibility(api.ID, "internal")
	b.AddFormerName(api.ID, "Backend")
	if found, _ := b.RepositoryNamed("backend"); found != api || b.Visibility(found.ID) != "internal" {
		t.Errorf("the former name leads to %+v, which is %q", found, b.Visibility(found.ID))
	}
	successor := orgtest.Repositories("backend")[0]
	b.PutRepository(successor)
	if found, _ := b.RepositoryNamed("Backend"); found != successor {
		t.Errorf("the name still leads to %+v", found)
	}
}

func TestAGrantOfAnUnknownLevelIsAGap(t *testing.T) {
	b := orgtest.Acme()
	b.SetTeamsOf(b.AddRepository("api").ID, []org.RepositoryGrant{
		{Account: b.Holder("team:docs"), Role: "steward", Base: rbac.Read, Origin: org.OnRepository},
	})
	wantSentences(t, b.UnknownLevelGaps(), "level steward is newer")
}
