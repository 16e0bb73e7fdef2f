package org_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func TestEveryKindOfPlaceHoldsTheRoleThatItIsGiven(t *testing.T) {
	b := orgtest.Acme()
	sam, security := b.Person("sam").Key(), b.Holder("team:security").Key()
	docs := org.Target{Kind: org.OnTeam, ID: b.Holder("team:docs").ID}
	reader := org.Target{Kind: org.OnRole, ID: b.Named("all_repo_read").ID}
	api := org.Target{Kind: org.OnOneRepository, ID: b.AddRepository("api").ID}
	places := []struct {
		org.Place
		roles []string
	}{
		{org.Place{Holder: b.Outsider("jo").Key()}, []string{"member", org.Owner, "member"}},
		{org.Place{Holder: org.AllMembers.Key()}, []string{"read", "admin"}},
		{org.Place{Target: docs, Holder: sam}, []string{"member", "maintainer"}},
		{org.Place{Target: docs, Holder: security}, []string{"member"}},
		{org.Place{Target: docs, Holder: org.AccountKey{Kind: org.Group, ID: 1}}, []string{"member"}},
		{org.Place{Target: reader, Holder: sam}, []string{org.Assigned}},
		{org.Place{Target: reader, Holder: security}, []string{org.Assigned}},
		{org.Place{Target: api, Holder: sam}, []string{"write", "read"}},
		{org.Place{Target: api, Holder: security}, []string{"admin"}},
		{org.Place{Target: org.Target{Kind: org.OnProtection, ID: 1}, Holder: sam}, []string{"always"}},
	}
	for _, changed := range places {
		for _, role := range append(changed.roles, "") {
			b.SetRoleAt(changed.Place, role)
			for _, p := range places {
				if got := b.RoleAt(
					p.Place,
				); (p.Place == changed.Place && got != role) ||
					(p.Place != changed.Place && got != "") {
					t.Errorf("after %q in %+v, %+v has %q", role, changed.Place, p.Place, got)
				}
			}
		}
	}
	if unlisted := maps.Collect(b.Unlisted()); len(unlisted) > 0 {
		t.Errorf("these stay: %v", unlisted)
	}
}

func TestATeamLeavesOnlyTheParentThatItHas(t *testing.T) {
	b := orgtest.Acme()
	sre := b.Holder("team:sre")
	b.SetRoleAt(org.Place{Target: org.Target{Kind: org.OnTeam, ID: b.Holder("team:docs").ID}, Holder: sre.Key()}, "")
	if b.Parent(sre.ID) != b.Holder("team:platform").ID {
		t.Error("sre has left platform")
	}
}

func TestHoldersOnATarget(t *testing.T) {
	b := orgtest.Acme()
	b.Grant("all_repo_read", "team:docs", "user:sam")
	b.GrantOn("api", "write", "team:sre", "user:lee", "user:dan")
	var got []string
	for _, target := range []org.Target{
		{Kind: org.OnTeam, ID: b.Holder("team:platform").ID},
		{Kind: org.OnRole, ID: b.Named("all_repo_read").ID},
		{Kind: org.OnOneRepository, ID: b.AddRepository("api").ID},
	} {
		got = append(got, fmt.Sprint(b.HoldersOn(target, org.Team), b.HoldersOn(target, org.User)))
	}
	orgtest.Want(t, got, `[] [user "kim"]`, `[team "docs"] [user "sam"]`, `[team "sre"] [user "dan" user "lee"]`)
}

func TestTheExtentsOfTwoRolesSayWhichGoesFurther(t *testing.T) {
	b := orgtest.Acme()
	b.AddRole(rbac.Role{Kind: rbac.Repository, Name: "tagger", Base: rbac.Read, Permissions: []string{"create_tag"}})
	hidden := b.Later()
	hidden.Mark(org.RolesOf(rbac.Repository), org.Hidden)
	repository := org.Place{Target: org.Target{Kind: org.OnOneRepository}}
	for _, test := range []struct {
		place          org.Place
		further, other string
	}{
		{org.Place{}, org.Owner, "member"},
		{org.Place{}, "member", ""},
		{org.Place{Holder: org.AllMembers.Key()}, "write", "read"},
		{repository, "tagger", "read"},
		{repository, "admin", "tagger"},
		{org.Place{Target: org.Target{Kind: org.OnProtection}}, "exempt", "pull_request"},
	} {
		further, other := b.Extent(test.place, test.further), b.Extent(test.place, test.other)
		if further.Beyond(other).Empty() || !other.Beyond(further).Empty() {
			t.Errorf("%q does not go further than %q", test.further, test.other)
		}
	}
	if hidden.Extent(repository, "unread").Beyond(hidden.Extent(repository, "maintain")).Empty() {
		t.Error("a level covers a custom role that cannot be read")
	}
}

func TestWhatAStateNamesGivesWayToWhatIsKnown(t *testing.T) {
	b := orgtest.Acme()
	sam := b.Person("sam")
	b.NoteAccount(org.Account{Kind: org.User, ID: 999, Name: "Sam"})
	b.NoteAccount(org.Account{Kind: org.User, ID: 998, Name: "gone"})
	named, _ := b.AccountNamed(org.User, "sam")
	if gone, _ := b.AccountNamed(org.User, "gone"); named != sam || gone.ID != 998 {
		t.Errorf("sam is %+v, and gone is %+v", named, gone)
	}
	if users := slices.Collect(b.Users()); len(users) != len(b.People())+2 {
		t.Errorf("the users are %v", users)
	}
}

func TestTheRoleThatAPlanCreatesIsTheFirstOfItsName(t *testing.T) {
	b := orgtest.Acme()
	b.AddRole(rbac.Role{Name: "Ops"})
	b.PutRole(rbac.Role{Kind: rbac.Organization, ID: -1, Name: "ops"})
	b.PutRole(rbac.Role{Kind: rbac.Repository, ID: -2, Name: "ops"})
	if role, _ := b.FirstRoleNamed("OPS"); role.ID != -1 {
		t.Errorf("got %+v", role)
	}
}

func TestAListOfHoldersNamesTheHeirsOfARole(t *testing.T) {
	b := orgtest.Acme()
	role, sam := b.Named("all_repo_read"), b.Person("sam")
	b.AddHolder(role.ID, org.Holder{Account: sam, Inherited: true, InheritedFrom: []string{"ent:ops"}})
	b.AddHolder(role.ID, org.Holder{Account: b.Holder("team:sre"), Inherited: true})
	if heirs := b.ListedHeirs(); len(heirs) != 1 || !slices.Equal(heirs[sam.ID][role.ID], []string{"ent:ops"}) {
		t.Errorf("the heirs are %v", heirs)
	}
	if b.DeleteRole(org.KeyOf(role)); len(b.ListedHeirs()) > 0 {
		t.Error("a deleted role has heirs")
	}
}
