package accessreport

import (
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// nesting is what a report finds on the repository "nest", for the team platform and for sre below it.
type nesting struct {
	platform, sre string
	// byTeamLists is set if GitHub withheld the repository's own list.
	byTeamLists bool
	// sreAtTheTop takes sre out from below platform.
	sreAtTheTop bool
}

func (n nesting) organization() *orgtest.Builder {
	b := withRepositories()
	nest := orgtest.Repositories("nest")[0]
	b.PutRepository(nest)
	b.SetCollaboratorsOf(nest.ID, nil)
	if n.sreAtTheTop {
		b.PutTeam(b.Holder("team:sre"), 0)
	}
	for team, role := range map[string]string{"team:platform": n.platform, "team:sre": n.sre} {
		if role != "" {
			b.GrantOn("nest", role, team)
		}
	}
	grants := b.RepositoryGrants(nest.ID)
	if !n.byTeamLists {
		b.SetTeamsOf(nest.ID, grants)
	}
	for _, g := range group.Where(grants, func(org.RepositoryGrant) bool { return n.byTeamLists }) {
		g.Origin = org.OwnOrInherited
		b.PutRepositoryGrant(g)
	}
	b.Mark(org.GrantsOn("nest", org.Team), org.Hidden)
	for _, team := range b.Teams() {
		b.Mark(org.RepositoriesOf(team.ID), org.Known)
	}
	searchAll(b)
	return b
}

func TestAGrantUnderThatOfATeamAboveIsNeitherInventedNorDropped(t *testing.T) {
	const hooks = "repository role Hooks on nest through team sre"
	tests := []struct {
		name          string
		before, after nesting
		want          string
	}{
		{
			name:   "the earlier report may have missed it",
			before: nesting{platform: "admin", byTeamLists: true},
			after:  nesting{platform: "admin", sre: "Hooks"},
			want:   "medium lee may have gained " + hooks,
		},
		{
			name:   "today's may miss it",
			before: nesting{platform: "read", sre: "Hooks"},
			after:  nesting{platform: "read", byTeamLists: true},
			want:   "medium lee may have lost " + hooks,
		},
		{
			name:   "the team has left the one that hid it",
			before: nesting{platform: "admin", byTeamLists: true},
			after:  nesting{platform: "admin", sre: "Hooks", sreAtTheTop: true},
			want:   "medium lee may have gained " + hooks,
		},
		{
			name:   "the team has come below one that hides it",
			before: nesting{platform: "admin", sre: "Hooks", sreAtTheTop: true},
			after:  nesting{platform: "admin", byTeamLists: true},
			want:   "medium lee may have lost " + hooks,
		},
		{
			name:   "the team had a higher grant of its own, and so no other",
			before: nesting{platform: "write", sre: "admin", byTeamLists: true},
			after:  nesting{platform: "write", sre: "Hooks"},
			want:   "medium lee went down to " + hooks + ", from admin",
		},
		{
			name:   "the repository's own list hides nothing",
			before: nesting{platform: "admin"},
			after:  nesting{platform: "admin", sre: "Hooks"},
			want:   "medium lee gained " + hooks,
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			q := Question{Filters: Filters{AllRepositories: true}}
			q.Earlier = reread(t, answer(test.before.organization(), q.Filters))
			changes := changesOf(q.Answer(test.after.organization().Organization))
			orgtest.Want(
				t,
				group.Where(changes, func(change string) bool { return strings.Contains(change, "Hooks") }),
				test.want,
			)
		})
	}
}

func TestALevelAboveTheMaskIsAGain(t *testing.T) {
	q := Question{Filters: Filters{AllRepositories: true}}
	q.Earlier = reread(t, answer(nesting{platform: "read", byTeamLists: true}.organization(), q.Filters))
	r := q.Answer(nesting{platform: "read", sre: "write"}.organization().Organization)
	orgtest.Want(t, changesOf(r), "low lee gained write on nest through team sre")
}

func TestAReportSaysThatSomeGrantsMayBeMasked(t *testing.T) {
	for _, isMasked := range []bool{false, true} {
		b := nesting{platform: "admin", byTeamLists: isMasked}.organization()
		b.AddRole(rbac.Role{Name: "Deployer", Kind: rbac.Repository, Base: rbac.Write})
		r := answer(b, Filters{AllRepositories: true})
		saysSo := strings.Contains(strings.Join(r.Unseen, ""), "if a team above it has one")
		if saysSo != isMasked || (len(r.Cleanups) == 0) != isMasked || r.table().Repositories[2].Partial != isMasked {
			t.Errorf("unseen: %q; clean-ups: %v", r.Unseen, r.Cleanups)
		}
	}
}

func TestOnServerAGrantThatARoleHidIsNoSureGain(t *testing.T) {
	b := withRepositories()
	docs := b.Holder("team:docs")
	b.Grant("all_repo_admin", "team:docs")
	b.PutRepositoryGrant(org.RepositoryGrant{Account: docs, RepositoryID: b.AddRepository("api").ID, Role: "admin"})
	q := Question{Filters: Filters{AllRepositories: true}}
	q.Earlier = reread(t, answer(b, q.Filters))
	revoke(b, "all_repo_admin", "team:docs")
	orgtest.Want(t, changesOf(q.Answer(b.Organization)),
		"high dan lost role all_repo_admin through team docs",
		"high dan may have gained admin on api through team docs, and had it in another way",
	)
}
