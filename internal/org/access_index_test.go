package org_test

import (
	"fmt"
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func sources(s org.UserAccess) (lines []string) {
	for _, source := range s.Sources {
		line := source.Name
		for _, team := range source.Path {
			line += " > " + team.Name
		}
		lines = append(lines, line)
	}
	return lines
}

// changes names each person whose access differs, with their level on both sides.
func changes(before, after *orgtest.Builder) (lines []string) {
	people := slices.SortedFunc(slices.Values(slices.Concat(before.People(), after.People())), org.Account.Compare)
	for _, p := range slices.Compact(people) {
		was, is := before.AccessIndex().OfUser(p.ID).Access(), after.AccessIndex().OfUser(p.ID).Access()
		staysOwner := before.IsOwner(p.ID) && after.IsOwner(p.ID)
		if !staysOwner && (!was.Beyond(is).Empty() || !is.Beyond(was).Empty()) {
			lines = append(lines, fmt.Sprintf("%s %s to %s", p.Name, was.Base, is.Base))
		}
	}
	return lines
}

func TestEveryPathToARole(t *testing.T) {
	b := orgtest.Acme()
	b.SetBase(rbac.Read)
	b.AddTeam("sre", "oncall", "nia")
	b.Grant("all_repo_admin", "team:platform", "team:oncall", "user:nia")
	b.Grant("all_repo_write", "team:docs")
	nia := b.AccessIndex().OfUser(b.Person("nia").ID)
	orgtest.Want(
		t,
		sources(nia),
		"acme",
		"all_repo_admin",
		"all_repo_admin > oncall",
		"all_repo_admin > oncall > sre > platform",
	)
	if nia.Access().Base != rbac.Admin {
		t.Errorf("%+v", nia)
	}
	orgtest.Want(t, sources(b.AccessIndex().OfUser(999)))
}

func TestWhatWasNotReadIsUnknown(t *testing.T) {
	o := org.New("acme")
	kim := org.Account{Kind: org.User, ID: 1, Name: "kim"}
	o.AddToOrganization(kim)
	o.PutRole(rbac.Role{Kind: rbac.Organization, ID: 7})
	o.Mark(org.Owners, org.Hidden)
	want := []org.Part{org.BasePermission, org.Owners, org.RolesOf(rbac.Organization), org.HoldersOf(7, org.User)}
	if got := o.Unread(want); slices.Contains(got, org.Owners) || len(got) != 3 {
		t.Errorf("a hidden part is asked for again: %v", got)
	}
	if _, complete := o.UsersOf(org.AccountKey{Kind: org.Team, ID: 2}); complete {
		t.Error("a team that was not read passes for empty")
	}
}

func TestListedInheritanceStandsInForAnUnreadTeam(t *testing.T) {
	b := orgtest.Acme()
	b.AddTeam("", "ent:auditors")
	role := b.Named("all_repo_write").ID
	auditors := b.Holder("team:ent:auditors")
	b.Grant("all_repo_write", "team:ent:auditors", "team:docs")
	b.AddHolder(role, org.Holder{Account: b.Person("sam"), Inherited: true, InheritedFrom: []string{"ent:auditors"}})
	b.AddHolder(role, org.Holder{Account: b.Person("dan"), Inherited: true, InheritedFrom: []string{"docs"}})
	orgtest.Want(t, sources(b.AccessIndex().OfUser(b.Person("sam").ID)), "all_repo_write > ent:auditors")
	orgtest.Want(t, sources(b.AccessIndex().OfUser(b.Person("dan").ID)), "all_repo_write > docs")

	after := b.Later()
	after.Revoke(auditors.GrantOf(role))
	after.SetTeamRole(b.Holder("team:docs").ID, b.Person("dan"), org.NotInTeam)
	orgtest.Want(t, changes(b, after), "dan write to none", "sam write to none")
}

func TestGrantsBeyondThoseOfAnother(t *testing.T) {
	b := orgtest.Acme()
	edited := b.AddRole(rbac.Role{Name: "edited"})
	deleted := b.AddRole(rbac.Role{Name: "deleted"})
	b.Grant("deleted", "team:docs")
	after := b.Later()
	edited.Base = rbac.Read
	after.PutRole(edited)
	after.DeleteRole(org.KeyOf(deleted))
	after.Grant("edited", "user:sam", "team:sre")

	more, fewer := after.GrantsBeyond(b.Organization), b.GrantsBeyond(after.Organization)
	given := []org.Grant{b.Holder("team:sre").GrantOf(edited.ID), b.Person("sam").GrantOf(edited.ID)}
	if !slices.Equal(more, given) || !slices.Equal(fewer, []org.Grant{b.Holder("team:docs").GrantOf(deleted.ID)}) {
		t.Errorf("given %v, taken %v", more, fewer)
	}
}

func TestMaintainersBelowCanHandOutWhatIsAbove(t *testing.T) {
	b := orgtest.Acme()
	b.SetTeamRole(b.Holder("team:sre").ID, b.Person("lee"), org.Maintainer)
	b.SetTeamRole(b.Holder("team:docs").ID, b.Person("dan"), org.Maintainer)
	got, complete := b.Maintainers(b.Holder("team:platform").ID)
	if !complete || !slices.Equal(got, []org.Account{b.Person("lee")}) {
		t.Errorf("got %v", got)
	}
}

func TestHoldersListsStandInForTheTeamTree(t *testing.T) {
	for _, test := range []struct {
		name           string
		holder         org.Holder
		userTeamsKnown bool
		want           []string
	}{
		{
			name:   "a direct grant",
			holder: org.Holder{Direct: true},
			want:   []string{"all_repo_read", "all_repo_read > docs"},
		},
		{
			name:   "a team that GitHub does not name",
			holder: org.Holder{Inherited: true},
			want:   []string{"all_repo_read > docs", "all_repo_read > (unnamed team)"},
		},
		{
			name:   "a team that was read is not repeated",
			holder: org.Holder{Inherited: true, InheritedFrom: []string{"docs", "writers", "ent:all"}},
			want:   []string{"all_repo_read > docs", "all_repo_read > writers", "all_repo_read > ent:all"},
		},
		{
			name:           "the user's own teams leave only the enterprise's open",
			holder:         org.Holder{Inherited: true, InheritedFrom: []string{"docs", "writers", "ent:all"}},
			userTeamsKnown: true,
			want:           []string{"all_repo_read > docs", "all_repo_read > ent:all"},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := orgtest.Acme()
			b.Mark(org.TeamTree, org.Unread)
			b.Grant("all_repo_read", "team:docs")
			dan := b.Person("dan")
			if test.userTeamsKnown {
				b.Mark(org.TeamsOf(dan.ID), org.Known)
			}
			test.holder.Account = dan
			b.AddHolder(b.Named("all_repo_read").ID, test.holder)
			orgtest.Want(t, sources(b.AccessIndex().OfUser(dan.ID)), test.want...)
		})
	}
}

func TestATeamsRolesComeFromTheTreeOnceItIsKnown(t *testing.T) {
	b := orgtest.Acme()
	sre := b.Holder("team:sre")
	b.Grant("all_repo_read", "team:platform")
	b.AddHolder(b.Named("all_repo_write").ID, org.Holder{Account: sre, Inherited: true})
	for knowledge, want := range map[org.Knowledge]rbac.BaseRole{org.Known: rbac.Read, org.Unread: rbac.Write} {
		b.Mark(org.TeamTree, knowledge)
		if got := b.Later().AccessIndex().OfTeam(sre.ID).Access().Base; got != want {
			t.Errorf("with knowledge %d of the tree: got %s, want %s", knowledge, got, want)
		}
	}
}

func TestAUserIsDirectlyInOnlyTheirOwnTeams(t *testing.T) {
	b := orgtest.Acme()
	lee := b.Person("lee")
	sre := b.Holder("team:sre")
	if teams := b.AccessIndex().TeamsOfUser(lee.ID); len(teams) != 1 || teams[0] != sre.ID {
		t.Errorf("lee is directly in the teams %v", teams)
	}
	people, complete := b.UsersOf(lee.Key())
	orgtest.Want(t, names(people), "lee")
	if !complete {
		t.Error("a user's own grant may reach others")
	}
	orgtest.Want(t, []string{sre.Kind.Plural(), lee.Kind.Plural()}, "teams", "users")
}

func TestKnownTeamsOverruleListedInheritance(t *testing.T) {
	b := orgtest.Acme()
	b.Grant("all_repo_read", "team:platform")
	kim := b.Person("kim")
	b.AddHolder(b.Named("all_repo_read").ID, org.Holder{Account: kim, Inherited: true})
	orgtest.Want(t, outline(b.AccessIndex().OfUser(kim.ID).Sources), "all_repo_read on : platform")
}

func TestTheBaselineIsTheBasePermission(t *testing.T) {
	b := orgtest.Acme()
	b.SetBase(rbac.Write)
	if baseline := b.AccessIndex().Baseline(); baseline.Base != rbac.Write || b.Base() != rbac.Write {
		t.Errorf("the base permission %q gives %+v", b.Base(), baseline)
	}
}
