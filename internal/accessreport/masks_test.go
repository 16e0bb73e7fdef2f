package accessreport

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// nesting is what a report finds on the repository "nest", for the team platform and for sre below it.
type nesting struct {
	platform, sre string
	// byTeamLists is set if the report read the teams' lists, and not the repository's own.
	byTeamLists bool
	// withoutLee takes sre's maintainer out of the team.
	withoutLee bool
}

func (n nesting) organization() *orgtest.Builder {
	b := withRepositories()
	sre := b.Holder("team:sre").ID
	b.SetTeamRole(sre, b.Person("lee"), org.Maintainer)
	if n.withoutLee {
		b.SetTeamRole(sre, b.Person("lee"), org.NotInTeam)
	}
	b.GrantOn("nest", n.platform, "team:platform")
	if n.sre != "" {
		b.GrantOn("nest", n.sre, "team:sre")
	}
	if n.byTeamLists {
		g, _ := b.RepositoryGrant(b.AddRepository("nest").ID, b.Holder("team:platform").Key())
		g.Origin = org.OwnOrInherited
		b.PutRepositoryGrant(g)
	}
	searchAll(b)
	return b
}

func TestAGrantUnderThatOfATeamAboveIsNeitherInventedNorDropped(t *testing.T) {
	const (
		gained       = "medium lee gained repository role Hooks on nest through team sre"
		mayGain      = "medium lee may have gained repository role Hooks on nest through team sre"
		handsOut     = "medium lee can now hand out repository role Hooks on nest through team sre, as a team's maintainer"
		parentLost   = "medium kim, lee lost repository role Hooks on nest through team platform"
		leeLostPower = "medium lee can no longer hand out repository role Hooks on nest through team sre > platform, " +
			"as a team's maintainer"
		notSeeing = "could not see a team's grant under that of a team above it"
	)
	custom := Filters{RepositoryRoles: true, Roles: []string{"Hooks"}}
	tests := []struct {
		name          string
		before, after nesting
		earlier       Filters
		firstRelease  bool
		want          []string
		wantLimit     bool
	}{
		{
			name:      "the team above allows all that the role does",
			before:    nesting{platform: "admin", byTeamLists: true},
			after:     nesting{platform: "admin", sre: "Hooks"},
			wantLimit: true,
		},
		{
			name:      "the same, backward",
			before:    nesting{platform: "admin", sre: "Hooks"},
			after:     nesting{platform: "admin", byTeamLists: true},
			wantLimit: true,
		},
		{
			name:      "the same, with an earlier report whose filter left the person out",
			before:    nesting{platform: "admin", byTeamLists: true},
			after:     nesting{platform: "admin", sre: "Hooks"},
			earlier:   custom,
			wantLimit: true,
		},
		{
			name:         "the same, with the first release's report",
			before:       nesting{platform: "admin", byTeamLists: true},
			after:        nesting{platform: "admin", sre: "Hooks"},
			firstRelease: true,
			wantLimit:    true,
		},
		{
			name:      "the role allows more than the team above has",
			before:    nesting{platform: "write", byTeamLists: true},
			after:     nesting{platform: "write", sre: "Hooks"},
			want:      []string{mayGain},
			wantLimit: true,
		},
		{
			name:   "today's list shows the role above its base role, so the earlier one would have",
			before: nesting{platform: "read", byTeamLists: true},
			after:  nesting{platform: "read", sre: "Hooks", byTeamLists: true},
			want:   []string{gained, handsOut},
		},
		{
			name:         "the same, with the first release's report",
			before:       nesting{platform: "read", byTeamLists: true},
			after:        nesting{platform: "read", sre: "Hooks", byTeamLists: true},
			firstRelease: true,
			want:         []string{gained, handsOut},
		},
		{
			name:      "the same role of the team above hid it",
			before:    nesting{platform: "Hooks", byTeamLists: true},
			after:     nesting{platform: "read", sre: "Hooks", byTeamLists: true},
			want:      []string{leeLostPower, parentLost},
			wantLimit: true,
		},
		{
			name:   "somebody who was not in the team lacked the role for sure",
			before: nesting{platform: "admin", byTeamLists: true, withoutLee: true},
			after:  nesting{platform: "admin", sre: "Hooks"},
			want:   []string{gained, handsOut},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			test.earlier.RepositoryRoles = true
			earlier := answer(test.before.organization(), test.earlier)
			q := Question{Filters: custom, Earlier: reread(t, earlier)}
			if test.firstRelease {
				q.Earlier = asFirstRelease(t, earlier)
			}
			r := q.Answer(test.after.organization().Organization)
			orgtest.Want(t, changesOf(r), test.want...)
			isNamed := slices.Contains(r.Changes.RepositoriesNotCompared, "nest")
			if strings.Contains(r.Summary, notSeeing) != test.wantLimit || isNamed != test.wantLimit {
				t.Errorf("the summary is %q, and leaves out %q", r.Summary, r.Changes.RepositoriesNotCompared)
			}
		})
	}
}

func TestTheFirstReleasesPathsDoNotReachEveryTeamAbove(t *testing.T) {
	withOwnRole := func(n nesting) *orgtest.Builder {
		b := n.organization()
		b.GrantOn("docs", "Hooks", "team:sre")
		return b
	}
	q := Question{Filters: Filters{RepositoryRoles: true}}
	q.Earlier = asFirstRelease(t, answer(withOwnRole(nesting{platform: "admin", byTeamLists: true}), q.Filters))
	orgtest.Want(t, changesOf(q.Answer(withOwnRole(nesting{platform: "admin", sre: "Hooks"}).Organization)))
}

func TestAReportOfEveryGrantSaysThatSomeMayBeMasked(t *testing.T) {
	all := Filters{AllRepositories: true}
	orgtest.Want(t, answer(nesting{platform: "admin"}.organization(), all).Unseen)
	orgtest.Want(t, answer(nesting{platform: "admin", byTeamLists: true}.organization(), all).Unseen, maskedGap)
}

func TestARoleThatMayBeMaskedIsNotCalledUnheld(t *testing.T) {
	for level, want := range map[string][]string{"read": {"Deployer"}, "maintain": nil} {
		b := nesting{platform: level, byTeamLists: true}.organization()
		b.AddRole(rbac.Role{Name: "Deployer", Kind: rbac.Repository, Base: rbac.Write})
		cleanups := answer(b, Filters{RepositoryRoles: true}).Cleanups
		orgtest.Want(t, mapped(cleanups, func(c Cleanup) string { return c.Role }), want...)
	}
}

func TestAMaskHasTheBaseRoleOfACustomRolesDefinition(t *testing.T) {
	b := nesting{platform: "read"}.organization()
	b.AddRole(rbac.Role{Name: "Deployer", Kind: rbac.Repository, Base: rbac.Write})
	platform := b.Holder("team:platform")
	nest := b.AddRepository("nest").ID
	listed := org.RepositoryGrant{Account: platform, RepositoryID: nest, Role: "Deployer", Base: rbac.Read}
	listed.Origin = org.OwnOrInherited
	b.PutRepositoryGrant(listed)
	seen := newSide(answer(b, Filters{RepositoryRoles: true}), nil).seenOn(keyOf("nest", nest))
	if got := seen.Masks[platform.ID]; got != rbac.Write {
		t.Errorf("the mask is %q", got)
	}
}
