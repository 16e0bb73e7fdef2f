package org_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
)

func sources(s org.Standing) (lines []string) {
	for _, source := range s.Sources {
		line := source.Name
		for _, team := range source.Path {
			line += " > " + team.Name
		}
		lines = append(lines, line)
	}
	return lines
}

func changes(before, after *orgtest.Builder) (lines []string) {
	for _, p := range org.ComparePeople(before.Census(), after.Census()) {
		lines = append(lines, fmt.Sprintf("%s %s to %s", p.Name, p.Before.Base, p.After.Base))
	}
	return lines
}

func TestEveryPathToARole(t *testing.T) {
	b := orgtest.Acme()
	b.SetBase(access.Read)
	b.AddTeam("sre", "oncall", "nia")
	b.Grant("all_repo_admin", "team:platform", "team:oncall", "user:nia")
	b.Grant("all_repo_write", "team:docs")
	nia := b.Census().Of(b.Person("nia").ID)
	orgtest.Want(t, sources(nia), "acme", "all_repo_admin", "all_repo_admin > oncall", "all_repo_admin > oncall > sre > platform")
	if nia.Access().Base != access.Admin || len(nia.Unknown) > 0 {
		t.Errorf("%+v", nia)
	}
	orgtest.Want(t, sources(b.Census().Of(999)))
}

func TestWhatWasNotReadIsUnknown(t *testing.T) {
	o, kim := org.New("acme"), org.Account{Kind: org.User, ID: 1, Name: "kim"}
	o.Admit(kim)
	o.PutRole(access.Role{Kind: access.Organization, ID: 7})
	o.Mark(org.Owners, org.Hidden)
	want := []org.Part{org.BasePermission, org.Owners, org.RolesOf(access.Organization), org.HoldersOf(7, org.User)}
	if got := o.Census().Of(kim.ID).Unknown; !slices.Equal(got, want) {
		t.Errorf("unknown: %v", got)
	}
	if got := o.Unread(want); slices.Contains(got, org.Owners) || len(got) != 3 {
		t.Errorf("a hidden part is asked for again: %v", got)
	}
	if _, complete := o.Reached(org.AccountKey{Kind: org.Team, ID: 2}); complete {
		t.Error("a team that was not read passes for empty")
	}
}

func TestListedInheritanceStandsInForAnUnreadTeam(t *testing.T) {
	b := orgtest.Acme()
	b.AddTeam("", "ent:auditors")
	role, auditors := b.Named("all_repo_write").ID, b.Holder("team:ent:auditors")
	b.Grant("all_repo_write", "team:ent:auditors", "team:docs")
	b.AddHolder(role, org.Holder{Account: b.Person("sam"), Inherited: true, InheritedFrom: []string{"ent:auditors"}})
	b.AddHolder(role, org.Holder{Account: b.Person("dan"), Inherited: true, InheritedFrom: []string{"docs"}})
	orgtest.Want(t, sources(b.Census().Of(b.Person("sam").ID)), "all_repo_write > ent:auditors")
	orgtest.Want(t, sources(b.Census().Of(b.Person("dan").ID)), "all_repo_write > docs")

	after := b.Later()
	after.Revoke(auditors.GrantOf(role))
	after.SetSeat(b.Holder("team:docs").ID, b.Person("dan"), org.NoSeat)
	orgtest.Want(t, changes(b, after), "dan write to none", "sam write to none")
}

func TestEditsChangePeopleAndLeaveTheOriginal(t *testing.T) {
	b := orgtest.Acme()
	b.Grant("all_repo_write", "team:platform")
	b.Grant("all_repo_read", "user:lee")
	team := func(slug string) org.Account { return b.Holder("team:" + slug) }
	for name, c := range map[string]struct {
		edit func(*orgtest.Builder)
		want []string
	}{
		"join below":    {func(a *orgtest.Builder) { a.SetSeat(team("sre").ID, b.Person("sam"), org.Member) }, []string{"sam none to write"}},
		"move a team":   {func(a *orgtest.Builder) { a.PutTeam(team("docs"), team("sre").ID) }, []string{"dan none to write"}},
		"a cycle":       {func(a *orgtest.Builder) { a.PutTeam(team("platform"), team("sre").ID) }, nil},
		"delete parent": {func(a *orgtest.Builder) { a.DeleteTeam(team("platform").ID) }, []string{"kim write to none", "lee write to read"}},
		"delete role":   {func(a *orgtest.Builder) { a.DeleteRole(org.KeyOf(b.Named("all_repo_write"))) }, []string{"kim write to none", "lee write to read"}},
		"leave":         {func(a *orgtest.Builder) { a.RemoveMember(b.Person("lee").ID) }, []string{"lee write to none"}},
		"owner":         {func(a *orgtest.Builder) { a.AddOwner(b.Person("kim")); a.RemoveOwner(b.Person("olga").ID) }, []string{"kim write to admin", "olga admin to none"}},
		"base":          {func(a *orgtest.Builder) { a.SetBase(access.Read) }, []string{"ana none to read", "dan none to read", "sam none to read"}},
		"covered":       {func(a *orgtest.Builder) { a.Grant("all_repo_triage", "team:sre", "user:olga") }, nil},
	} {
		t.Run(name, func(t *testing.T) {
			after := b.Later()
			c.edit(after)
			orgtest.Want(t, changes(b, after), c.want...)
		})
	}
}

func TestAnOwnerGainsNothingThatTheCatalogLacks(t *testing.T) {
	b := orgtest.Acme()
	b.AddRole(access.Role{Name: "new", Permissions: []string{"brand_new"}})
	after := b.Later()
	after.Grant("new", "user:olga", "user:sam")
	orgtest.Want(t, changes(b, after), "sam none to none")
}

func TestDifferenceOfRolesAndGrants(t *testing.T) {
	b := orgtest.Acme()
	edited, deleted := b.AddRole(access.Role{Name: "edited"}), b.AddRole(access.Role{Name: "deleted"})
	b.Grant("deleted", "team:docs")
	after := b.Later()
	edited.Base = access.Read
	after.PutRole(edited)
	after.DeleteRole(org.KeyOf(deleted))
	after.AddRole(access.Role{Name: "added", Kind: access.Repository})
	after.Grant("edited", "user:sam", "team:sre")

	d := org.Compare(b.Organization, after.Organization)
	var roles []string
	for _, c := range d.Roles {
		roles = append(roles, c.Before.Name+">"+c.After.Name)
	}
	orgtest.Want(t, roles, "edited>edited", "deleted>", ">added")
	given := []org.Grant{b.Holder("team:sre").GrantOf(edited.ID), b.Person("sam").GrantOf(edited.ID)}
	if !slices.Equal(d.Given, given) || !slices.Equal(d.Taken, []org.Grant{b.Holder("team:docs").GrantOf(deleted.ID)}) {
		t.Errorf("%+v", d)
	}
}

func TestMaintainersBelowCanHandOutWhatIsAbove(t *testing.T) {
	b := orgtest.Acme()
	b.SetSeat(b.Holder("team:sre").ID, b.Person("lee"), org.Maintainer)
	b.SetSeat(b.Holder("team:docs").ID, b.Person("dan"), org.Maintainer)
	if got, complete := b.Maintainers(b.Holder("team:platform").ID); !complete || !slices.Equal(got, []org.Account{b.Person("lee")}) {
		t.Errorf("got %v", got)
	}
}

func TestEffectiveAccessOnARepository(t *testing.T) {
	b := orgtest.Acme()
	b.AddRole(access.Role{Kind: access.Repository, Name: "Hooks", Base: access.Read, Permissions: []string{"manage_webhooks"}})
	b.AddRepositoryGrant("api", org.RepositoryGrant{Account: b.Holder("team:platform"), Role: "Hooks", Base: access.Read})
	b.AddRepositoryGrant("api", org.RepositoryGrant{Account: b.Person("lee"), Role: "write", Base: access.Write})
	lee := b.Effective(b.Person("lee"), "API")
	if total := access.Sum(lee.Sources); total.Base != access.Write || !total.Has("manage_webhooks") || len(lee.Caveats) > 0 {
		t.Errorf("%+v", lee)
	}
	b.Grant("all_repo_write", "team:sre")
	if caveats := b.Effective(b.Person("lee"), "api").Caveats; len(caveats) != 1 || !strings.Contains(caveats[0], "only the highest role") {
		t.Errorf("a grant that may be hidden gives the caveats %q", caveats)
	}
}
