package accessreport

import (
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
)

func withInvitations() *orgtest.Builder {
	b := withRepositories()
	for _, login := range []string{"max", "eve", "old"} {
		b.Outsider(login)
	}
	b.SetOpenInvitations([]org.OpenInvitation{{Login: "Max", Role: "admin"}})
	b.SetInvitationsOn(b.AddRepository("site").ID, []org.RepositoryInvitation{
		{Login: "max", Role: "read"}, {Login: "jo", Role: "write"}, {Login: "old", Role: "admin", Expired: true},
	})
	return b
}

func TestIsThisPersonGone(t *testing.T) {
	const gone = " is gone: no membership, no grant on any repository and no open invitation."
	ask := func(b *orgtest.Builder, logins ...string) []string {
		return []string{answer(b, Filters{AllRepositories: true, Users: logins}).Summary}
	}
	b := withInvitations()
	orgtest.Want(t, ask(b, "eve", "old"), "eve"+gone+" old"+gone)
	orgtest.Want(t, ask(b, "max"), "max is not a member, and has 2 open invitations.")
	orgtest.Want(t, ask(b, "jo"), "jo is an outside collaborator, with high-risk access, and has 1 open invitation.")
	orgtest.Want(t, ask(b, "dan"), "dan is a member, with medium-risk access.")

	b.SetOpenInvitations([]org.OpenInvitation{{Email: "e@example.com"}})
	orgtest.Want(t, ask(b, "eve"), "eve"+gone+" Invitations that went to an email address, and may be anybody's: 1.")
	b = withInvitations()
	b.Mark(org.InvitationsOn("docs"), org.Hidden)
	orgtest.Want(
		t,
		ask(b, "eve"),
		"eve is not a member, and no access was found, which does not prove that they are gone. "+
			"The report could not see everything.",
	)
}

func TestWhichInvitationsAreListed(t *testing.T) {
	const owner = "- [HIGH] Max is invited to the organization as admin"
	listed := func(f Filters) []string { return sectionOf(answer(withInvitations(), f), "Open invitations") }
	orgtest.Want(t, listed(complete), owner)
	orgtest.Want(t, listed(Filters{Repositories: []string{"site"}}),
		owner, "- [LOW] jo is invited as write on site", "- [LOW] max is invited as read on site")
	for _, f := range []Filters{{Can: "base:read"}, {Users: []string{"kim"}}} {
		if r := answer(withInvitations(), f); r.Invitations != nil {
			t.Errorf("%+v lists %v", f, r.Invitations)
		}
	}
}

func TestOutsideFollowsWhoeverIsOutsideInEitherReport(t *testing.T) {
	outside := Filters{AllRepositories: true, Outside: true}
	b := withRepositories()
	b.Grant("Auditor", "user:sam")
	whole, narrow := reread(t, answer(b, complete)), reread(t, answer(b, outside))
	orgtest.Want(t, loginsOf(narrow.People), "jo")
	b.GrantOn("docs", "write", "user:jo", "user:kim")
	b.Grant("Auditor", "user:"+b.Person("nia").Name)
	b.RemoveMember(b.Person("sam").ID)
	const jo = "low jo (outside the organization) gained write on docs directly"
	since := Question{Filters: outside, Earlier: whole}.Answer(b.Organization)
	orgtest.Want(t, changesOf(since), jo, "medium sam lost role Auditor directly")
	wider := Question{Filters: complete, Earlier: narrow}.Answer(b.Organization)
	orgtest.Want(
		t,
		changesOf(wider),
		"medium sam (outside the organization) gained repository role Hooks on api directly",
		jo,
	)
	orgtest.Want(t, wider.Changes.NotCompared, otherFilters)
	orgtest.Want(t, Question{Filters: outside, Earlier: narrow}.Answer(b.Organization).Changes.NotCompared)
}
