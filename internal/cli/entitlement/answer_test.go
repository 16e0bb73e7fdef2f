package entitlement_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/entitlement"
	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
)

func TestWhoCanHandOutARole(t *testing.T) {
	b := orgtest.Acme()
	b.AddTeam("sre", "oncall")
	for team, login := range map[string]string{"team:oncall": "nia", "team:platform": "kim", "team:docs": "dan"} {
		b.SetSeat(b.Holder(team).ID, b.Person(login), org.Maintainer)
	}
	b.Grant("all_repo_admin", "team:sre")
	b.Grant("all_repo_read", "team:platform")
	wideners := func(f entitlement.Filters) (lines []string) {
		for _, w := range (entitlement.Question{Filters: f}).Answer(b.Organization).Wideners {
			lines = append(lines, strings.Join(strings.Fields(fmt.Sprint(w.Risk, " ", w.Means, " ", w.Role, " ", w.Team, " ", w.Logins)), " "))
		}
		return lines
	}
	// kim maintains the team above sre, which gives nothing of sre's.
	orgtest.Want(t, wideners(entitlement.Filters{}), "high owner [olga]", "high maintainer all_repo_admin sre [nia]", "low maintainer all_repo_read platform [kim nia]")
	orgtest.Want(t, wideners(entitlement.Filters{Can: "base:write"}), "high owner [olga]", "high maintainer all_repo_admin sre [nia]")
}

func TestNothingIsACleanUpUnlessItWasLookedAt(t *testing.T) {
	b := orgtest.Acme()
	b.AddTeam("", "parent")
	b.AddTeam("parent", "child", "sam")
	b.AddTeam("", "ent:unlisted")
	b.AddTeam("", "empty")
	b.Grant("all_repo_read", "team:parent", "team:ent:unlisted", "team:empty")
	b.DeleteTeam(b.Holder("team:ent:unlisted").ID)
	b.Grant("all_repo_read", "team:ent:unlisted")
	b.AddRole(access.Role{Name: "Hooks", Kind: access.Repository, Base: access.Read})
	b.Mark(org.CollaboratorRoles, org.Known)
	cleanups := func(scan org.Scan) (lines []string) {
		b.SetScan(scan)
		for _, c := range (entitlement.Question{Filters: entitlement.Filters{RepositoryRoles: true}}).Answer(b.Organization).Cleanups {
			lines = append(lines, fmt.Sprint(c.Kind, " ", cmp.Or(c.Team, c.Role)))
		}
		return lines
	}
	orgtest.Want(t, cleanups(org.Scan{Read: []string{"api"}, Total: 1}), "empty_team empty", "unheld_role Hooks")
	orgtest.Want(t, cleanups(org.Scan{Read: []string{"api"}, Total: 2}), "empty_team empty")
	orgtest.Want(t, cleanups(org.Scan{Withheld: []string{"api"}, Total: 1}), "empty_team empty")
}

func TestMovingBelowTheSameTeamIsNoChange(t *testing.T) {
	b := orgtest.Acme()
	b.Grant("all_repo_write", "team:platform")
	earlier := entitlement.Question{}.Answer(b.Organization)
	b.ClearSeats(b.Holder("team:platform").ID)
	b.ClearSeats(b.Holder("team:sre").ID)
	b.SetSeat(b.Holder("team:sre").ID, b.Person("kim"), org.Member)
	changes := entitlement.Question{Earlier: &earlier}.Answer(b.Organization).Changes
	if len(changes.Gains) > 0 || len(changes.Losses) != 1 || changes.Losses[0].Login != "lee" {
		t.Errorf("%+v", changes)
	}
}
