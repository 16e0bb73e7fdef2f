package org_test

import (
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
)

func TestAnInvitationIsToOneTeamAndHasALogin(t *testing.T) {
	const docs, sre = 1, 2
	o := org.New("acme")
	o.AddInvitation(sre, "amy")
	o.AddInvitation(docs, "Zoe")
	o.AddInvitation(docs, "Bob")
	o.AddInvitation(docs, "")
	want := []org.Invitation{{Team: docs, Login: "Bob"}, {Team: docs, Login: "Zoe"}, {Team: sre, Login: "amy"}}
	if got := o.Invitations(); !slices.Equal(got, want) {
		t.Errorf("the invitations are %+v", got)
	}
	if !o.IsInvitedTo(docs, "zOE") {
		t.Error("the letter case of a login hides its invitation")
	}
	if o.IsInvitedTo(sre, "Zoe") {
		t.Error("an invitation counts for another team")
	}
}

func TestTheOrganizationsInvitationsTellThoseOfEveryTeam(t *testing.T) {
	o := org.New("acme")
	o.AddPendingInvitation(7, "amy", true)
	o.AddPendingInvitation(8, "", true)
	o.Mark(org.PendingInvitations, org.Known)
	o.Mark(org.InvitationsTo(1), org.Hidden)
	if got := o.InvitationTeams(); !slices.Equal(got, []org.Part{org.TeamsOfInvitation(7, "amy")}) {
		t.Errorf("the parts to read are %+v", got)
	}
	if o.Knows(org.InvitationsTo(2)) {
		t.Error("a team's invitations are known while an invitation's teams are not")
	}
	o.Mark(org.TeamsOfInvitation(7, "amy"), org.Known)
	if !o.Knows(org.InvitationsTo(2)) {
		t.Error("every invitation's teams are known, and a team's invitations are not")
	}
}

func TestACopyKnowsWhichEnterpriseTeamsMakeSomebodyAMember(t *testing.T) {
	b := orgtest.Acme()
	b.SetEnterpriseTeamsProviding(b.Person("sam").ID, []string{"ent:sre"})
	orgtest.Want(t, b.Later().EnterpriseTeamsProviding(b.Person("sam").ID), "ent:sre")
	orgtest.Want(t, b.Later().EnterpriseTeamsProviding(b.Person("kim").ID))
}
