package org_test

import (
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
)

func TestALargerPartImpliesASmallerOne(t *testing.T) {
	b := orgtest.Acme()
	b.AddTeam("", "ent:sre")
	kim := b.Person("kim").ID
	docs := b.Holder("team:docs").ID
	nothingRead := org.New("acme")
	for _, test := range []struct {
		name string
		part org.Part
		want bool
	}{
		{name: "an account by id", part: org.Lookup(org.Account{Kind: org.User, ID: kim}), want: true},
		{name: "an account by name", part: org.Lookup(org.Account{Kind: org.User, Name: "KIM"}), want: true},
		{name: "another id under a known name", part: org.Lookup(org.Account{Kind: org.User, ID: 999, Name: "kim"})},
		{name: "ownership from the owners", part: org.OwnershipOf(kim), want: true},
		{name: "a user's teams from the tree", part: org.TeamsOf(kim), want: true},
		{name: "a team's members from the tree", part: org.MembersOf(docs), want: true},
		{name: "one membership from the tree", part: org.TeamMembershipOf(docs, kim), want: true},
		{name: "the teams above one from the tree", part: org.LineageOf(docs), want: true},
		{name: "a known member's membership", part: org.MembershipOf(kim), want: true},
		{name: "an outsider's membership without the list of members", part: org.MembershipOf(b.Outsider("guest").ID)},
		{name: "a repository that nobody looked up", part: org.LookupRepository("api")},
		{name: "a team that is not in the tree", part: org.MembersOf(999)},
		{name: "an enterprise team", part: org.MembersOf(b.Holder("team:ent:sre").ID)},
	} {
		t.Run(test.name, func(t *testing.T) {
			if got := b.Knows(test.part); got != test.want {
				t.Errorf("got %t, want %t", got, test.want)
			}
			if nothingRead.Knows(test.part) {
				t.Error("the part is known although nothing was read")
			}
		})
	}
}

func TestNothingIsAskedAboutAnInventedAccount(t *testing.T) {
	existing := org.TeamsOf(7)
	unread := org.New("acme").Unread([]org.Part{org.MembersOf(-1), org.EnterpriseTeamsOf(-2), existing})
	if len(unread) != 1 || unread[0] != existing {
		t.Errorf("the unread parts are %v", unread)
	}
}
