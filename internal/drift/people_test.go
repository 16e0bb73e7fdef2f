package drift

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// withPeople returns inSync with the owner olga, and kim's place in platform, in the states.
func withPeople() *fixture {
	f := inSync()
	f.people = true
	f.recordMembership("olga", true)
	f.recordTeam("kim", resource.Ref{Name: "Platform"}, "KIM")
	return f
}

func (f *fixture) recordMembership(login string, owner bool) {
	g := resource.Grant{Holder: resource.Holder{Kind: org.User, Ref: resource.Ref{Name: login}}}
	if g.Role.Name = string(org.Member); owner {
		g.Role.Name = org.Owner
	}
	f.declare(login, membershipType, resource.Declaration{Grants: []resource.Grant{g}})
}

// recordTeam records a team's members. With none, the list is exclusive.
func (f *fixture) recordTeam(address string, team resource.Ref, members ...string) {
	var d resource.Declaration
	target := resource.Target{Kind: org.OnTeam, Ref: team}
	for _, login := range members {
		holder := resource.Holder{Kind: org.User, Ref: resource.Ref{Name: login}}
		d.Grants = append(d.Grants, resource.Grant{Target: target, Holder: holder, Role: resource.Ref{Name: "member"}})
	}
	if len(members) == 0 {
		d.Lists = []resource.List{{Target: target, Kind: org.User}}
	}
	f.declare(address, teamMembershipType, d)
}

func (f *fixture) join(team, login string, role org.TeamRole) {
	f.SetTeamRole(f.Holder("team:"+team).ID, f.Person(login), role)
}

func TestPeopleWhomNoStateHas(t *testing.T) {
	const samInPlatform = "high unmanaged_member all_repo_admin/sam github_team_membership.platform_sam"
	tests := []struct {
		name   string
		change func(*fixture)
		want   []string
	}{
		{name: "nothing changed", change: func(*fixture) {}},
		{
			name:   "somebody joins a team that has a role",
			change: func(f *fixture) { f.join("platform", "sam", org.Member) },
			want:   []string{samInPlatform},
		},
		{
			name: "only with the option",
			change: func(f *fixture) {
				f.people = false
				f.join("platform", "sam", org.Member)
				f.AddOwner(f.Person("sam"))
			},
		},
		{
			name:   "a team whose members no state manages",
			change: func(f *fixture) { f.join("sre", "sam", org.Member) },
		},
		{
			name: "a team below one with a role, named by its id, with an exclusive list",
			change: func(f *fixture) {
				f.recordTeam("list", resource.Ref{ID: f.Holder("team:sre").ID})
			},
			want: []string{"high unmanaged_member all_repo_admin/lee list"},
		},
		{
			name: "a team without a role",
			change: func(f *fixture) {
				f.recordTeam("x", resource.Ref{Name: "security"}, "sam")
			},
		},
		{
			name:   "a member is rated by the team's role",
			change: func(f *fixture) { f.recordTeam("x", resource.Ref{Name: "docs"}, "sam") },
			want:   []string{"medium unmanaged_member Auditor/dan github_team_membership.docs_dan"},
		},
		{
			name:   "a member is promoted",
			change: func(f *fixture) { f.join("platform", "kim", org.Maintainer) },
			want:   []string{"high unmanaged_member all_repo_admin/kim kim"},
		},
		{
			name: "an owner shows as a maintainer without being promoted",
			change: func(f *fixture) {
				f.recordTeam("x", resource.Ref{Name: "platform"}, "olga")
				f.join("platform", "olga", org.Maintainer)
			},
		},
		{
			name: "new owners, with and without a resource",
			change: func(f *fixture) {
				f.recordMembership("kim", false)
				f.AddOwner(f.Person("kim"))
				f.AddOwner(f.Person("sam"))
			},
			want: []string{
				"high unmanaged_owner owner/kim kim",
				"high unmanaged_owner owner/sam github_membership.sam",
			},
		},
		{
			name: "ignored people",
			change: func(f *fixture) {
				f.AddOwner(f.Person("sam"))
				f.join("platform", "sam", org.Member)
				sam := org.Account{Kind: org.User, Name: "SAM"}
				f.ignore.Grants = []IgnoredGrant{{Role: "owner", Holder: sam}, {Role: "all_repo_admin", Holder: sam}}
			},
		},
		{
			name: "an ignored grant to a team does not excuse its new members",
			change: func(f *fixture) {
				f.join("platform", "sam", org.Member)
				f.ignore.Grants = []IgnoredGrant{{Role: "all_repo_admin", Holder: f.Holder("team:platform")}}
			},
			want: []string{samInPlatform},
		},
		{
			name: "an ignored role",
			change: func(f *fixture) {
				f.join("platform", "sam", org.Member)
				f.ignore.Roles = []string{"all_repo_admin"}
			},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := withPeople()
			test.change(f)
			orgtest.Want(t, outline(f.report(t)), test.want...)
		})
	}
}

func TestPeopleSaysWhatItLeftOut(t *testing.T) {
	f := inSync()
	f.people = true
	f.recordTeam("kim", resource.Ref{Name: "platform"}, "olga")
	f.join("platform", "kim", org.Maintainer)
	r := f.report(t)
	const summary = "Drift: 1 difference, 1 of high risk. 1 not managed by Terraform, 0 changed outside it. " +
		"Owners were left out, since no state manages memberships. " +
		"2 teams with a role were left out, since no state manages the members."
	orgtest.Want(t, []string{r.Summary}, summary)
	body := bodyOf(r)
	orgtest.Want(t, body[1:2], "- [HIGH] User kim is a maintainer of team platform, which gives role all_repo_admin.")
	orgtest.Want(t, body[len(body)-3:],
		"People who were not judged",
		"- The owners of acme",
		"- The members of these teams of acme: docs, sre",
	)
}

func TestTheAuditLogExplainsPeople(t *testing.T) {
	sam := org.Account{Kind: org.User, Name: "sam"}
	kim := org.Account{Kind: org.User, Name: "kim"}
	inTeam := func(action, slug string, user org.Account) org.Event {
		return org.Event{Action: action, Actor: "ana", Holder: org.Account{Kind: org.Team, Name: slug}, Member: user}
	}
	joins := func(f *fixture) { f.join("platform", "sam", org.Member) }
	isPromoted := func(f *fixture) { f.join("platform", "kim", org.Maintainer) }
	becomesOwner := func(f *fixture) { f.AddOwner(f.Person("sam")) }
	tests := []struct {
		name   string
		change func(*fixture)
		events []org.Event
		want   string
	}{
		{
			name:   "joining",
			change: joins,
			events: []org.Event{inTeam(teamLeft, "docs", sam), inTeam(teamJoined, "platform", sam)},
			want:   teamJoined,
		},
		{name: "somebody else's joining", change: joins, events: []org.Event{inTeam(teamJoined, "platform", kim)}},
		{
			name:   "the newest entry contradicts",
			change: joins,
			events: []org.Event{inTeam(teamLeft, "platform", sam), inTeam(teamJoined, "platform", sam)},
		},
		{
			name:   "they have left the organization since",
			change: joins,
			events: []org.Event{{Action: memberRemoved, Holder: sam}, inTeam(teamJoined, "platform", sam)},
		},
		{
			name:   "a promotion",
			change: isPromoted,
			events: []org.Event{inTeam(maintainerPromoted, "platform", kim)},
			want:   maintainerPromoted,
		},
		{name: "joining is no promotion", change: isPromoted, events: []org.Event{inTeam(teamJoined, "platform", kim)}},
		{
			name:   "made an owner",
			change: becomesOwner,
			events: []org.Event{{Action: memberUpdated, Holder: sam, Permission: "admin"}},
			want:   memberUpdated,
		},
		{name: "added as a member", change: becomesOwner, events: []org.Event{{Action: memberAdded, Holder: sam}}},
		{
			name:   "last made a member",
			change: becomesOwner,
			events: []org.Event{{Action: memberUpdated, Holder: sam, Permission: "read"}},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f := withPeople()
			test.change(f)
			f.log = &org.AuditLog{Events: test.events}
			r := f.report(t)
			var got string
			if change := r.Items[0].LastChange; change != nil {
				got = change.Action
			}
			orgtest.Want(t, []string{got}, test.want)
			if got != "" && !slices.Contains(r.Actions("acme"), got) {
				t.Errorf("the log is not asked for %s", got)
			}
		})
	}
}

func TestEachItemCountsThePeopleWhomItReaches(t *testing.T) {
	f := inSync()
	f.AddRole(rbac.Role{Name: "new"})
	f.AddRole(rbac.Role{Name: "single", Kind: rbac.Repository, Base: rbac.Read})
	f.PutAccount(org.Account{Kind: org.Team, ID: 900, Name: "ent:ops"})
	f.Grant("new", "team:platform", "user:kim", "user:sam")
	f.Grant("all_repo_read", "team:ent:ops")
	f.ignore.Grants = []IgnoredGrant{{Role: "new", Holder: org.Account{Kind: org.User, Name: "sam"}}}
	r := f.report(t)
	var got []string
	for i, text := range outline(r) {
		count := "unknown"
		if people := r.Items[i].People; people != nil {
			count = fmt.Sprint(*people)
		}
		got = append(got, strings.Fields(text)[2]+" "+count)
	}
	slices.Sort(got)
	orgtest.Want(t, got, "all_repo_read/ent:ops unknown", "new 3", "new/kim 1", "new/platform 2", "single unknown")
}

func TestMembersAreReadOnlyForTeamsWhoseGrantsDiffer(t *testing.T) {
	f := inSync()
	f.Mark(org.TeamTree, org.Unread)
	f.Grant("all_repo_read", "team:sre")
	if got := f.target().
		Needs(f.resources, Options{}).
		Optional; !slices.Equal(
		got,
		[]org.Part{org.MembersOf(f.Holder("team:sre").ID)},
	) {
		t.Errorf("for one team it asks for %v", got)
	}
	for i := range maxTeamLists {
		f.AddTeam("", fmt.Sprint("t", i))
		f.Grant("all_repo_read", fmt.Sprint("team:t", i))
	}
	if got := f.target().Needs(f.resources, Options{}).Optional; !slices.Equal(got, []org.Part{org.TeamTree}) {
		t.Errorf("for many teams it asks for %v", got)
	}
}
