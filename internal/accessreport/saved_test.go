package accessreport

import (
	"os"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// The files in testdata were written by the releases that they are named after, and must never change.

// savedOrganization returns the organization of which those files are reports.
func savedOrganization() *orgtest.Builder {
	b := &orgtest.Builder{Organization: org.New("acme")}
	b.MarkAll(org.Known, org.BasePermission, org.TeamTree, org.RolesOf(rbac.Repository))
	b.SetBase(rbac.Read)
	for login, id := range map[string]int64{"olga": 1011, "sam": 1012, "kim": 1014, "lee": 1016, "ana": 1018, "dan": 1020} {
		b.AddToOrganization(org.Account{Kind: org.User, ID: id, Name: login})
	}
	b.AddOwner(b.Person("olga"))
	b.PutAccount(org.Account{Kind: org.User, ID: 1023, Name: "jo"})
	addTeam := func(id, parent int64, slug, login string, role org.TeamRole) {
		b.PutTeam(org.Account{Kind: org.Team, ID: id, Name: slug}, parent)
		b.SetTeamRole(id, b.Person(login), role)
	}
	addTeam(1013, 0, "platform", "kim", org.Member)
	addTeam(1015, 1013, "sre", "lee", org.Maintainer)
	addTeam(1019, 0, "docs", "dan", org.Member)
	b.PutRole(rbac.Role{Kind: rbac.Organization, ID: 1004, Name: "all_repo_write", Base: rbac.Write})
	b.PutRole(rbac.Role{Kind: rbac.Organization, ID: 1021, Name: "Auditor", Permissions: []string{"read_audit_logs"}})
	hooks := []string{"manage_deploy_keys"}
	b.PutRole(rbac.Role{Kind: rbac.Repository, ID: 1022, Name: "Hooks", Base: rbac.Read, Permissions: hooks})
	b.Grant("Auditor", "user:ana")
	b.Grant("all_repo_write", "team:platform")
	for name, id := range map[string]int64{"api": 1024, "docs": 1025, "site": 1026} {
		b.PutRepository(org.Repository{ID: id, Name: name})
		b.SetTeamsOf(id, nil)
		b.SetCollaboratorsOf(id, nil)
	}
	b.GrantOn("api", "Hooks", "user:sam")
	b.GrantOn("api", "admin", "user:jo")
	b.GrantOn("api", "write", "team:platform")
	b.GrantOn("docs", "Hooks", "team:platform")
	b.GrantOn("site", "Hooks", "team:platform")
	b.GrantOn("docs", "maintain", "team:docs")
	searchAll(b)
	return b
}

func sinceSaved(t *testing.T, file string, b *orgtest.Builder) Report {
	t.Helper()
	text, err := os.ReadFile("testdata/" + file + ".json")
	wantError(t, err, "")
	q := Question{Filters: Filters{AllRepositories: true}, Earlier: &Report{}}
	wantError(t, q.Earlier.Read(strings.NewReader(string(text))), "")
	searchAll(b)
	return q.Answer(b.Organization)
}

func TestTheReportsOfEveryReleaseOpenWhole(t *testing.T) {
	const (
		auditor = "medium ana lost role Auditor directly"
		hooks   = "medium kim, lee lost repository role Hooks on site through team infra"
		ownRole = "medium dan gained repository role Hooks on new directly"
		level   = "high sam gained admin on docs directly"
		below   = "medium lee gained repository role Hooks on api through team ops"
		power   = "medium lee can now hand out repository role Hooks on api through team ops, as a team's maintainer"
	)
	mayHave := func(change string) string { return strings.Replace(change, "gained", "may have gained", 1) }
	for file, want := range map[string][]string{
		"0.2.0":                  {auditor},
		"0.2.0-repository-roles": {ownRole, auditor, hooks, mayHave(below)},
		"0.2.0-partly-seen":      {auditor, hooks, mayHave(ownRole), mayHave(below)},
		"0.2.0-filtered":         {"medium lee lost repository role Hooks on site through team ops > infra", mayHave(below)},
		"0.3.0":                  {auditor},
		"0.3.0-repository-roles": {ownRole, auditor, hooks, mayHave(below)},
		"0.3.0-repositories":     {level, ownRole, below, power, auditor, hooks},
	} {
		t.Run(file, func(t *testing.T) {
			b := savedOrganization()
			renameHolder(b, "team:platform", "infra")
			renameHolder(b, "team:sre", "ops")
			orgtest.Want(t, changesOf(sinceSaved(t, file, b)))

			revoke(b, "Auditor", "user:ana")
			b.RemoveRepositoryGrant(1026, b.Holder("team:infra").Key())
			b.GrantOn("new", "Hooks", "user:dan")
			b.GrantOn("docs", "admin", "user:sam")
			b.GrantOn("api", "Hooks", "team:ops")
			orgtest.Want(t, changesOf(sinceSaved(t, file, b)), want...)
		})
	}
}

func TestAReportWithoutIDsOfRepositoriesCannotTellARename(t *testing.T) {
	b := savedOrganization()
	renameRepository(b, "site", "web")
	b.DeleteRepository(1026)
	b.GrantOn("portal", "Hooks", "team:platform")
	orgtest.Want(t, changesOf(sinceSaved(t, "0.2.0-repository-roles", b)),
		"medium kim, lee may have gained repository role Hooks on portal through team platform",
		"medium kim, lee may have lost repository role Hooks on site through team platform",
	)
}

func TestAMaintainerIsKnownFromTheFirstReleasesReport(t *testing.T) {
	b := savedOrganization()
	b.SetTeamRole(1015, b.Person("lee"), org.Member)
	b.SetTeamRole(1013, b.Person("kim"), org.Maintainer)
	const role = " hand out role all_repo_write through team "
	orgtest.Want(t, changesOf(sinceSaved(t, "0.2.0", b)),
		"medium kim can now"+role+"platform, as a team's maintainer",
		"medium lee can no longer"+role+"sre > platform, as a team's maintainer",
	)
}
