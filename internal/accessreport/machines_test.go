package accessreport

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

var complete = Filters{AllRepositories: true}

func app(id int64, slug, selection, permission, level string) org.App {
	return org.App{
		ID:                  id,
		Slug:                slug,
		RepositorySelection: selection,
		Permissions:         map[string]string{permission: level},
	}
}

func withMachines() *orgtest.Builder {
	b := withRepositories()
	asleep := app(6, "asleep", "all", "contents", "write")
	asleep.Suspended = true
	b.SetApps([]org.App{
		app(1, "scan", "all", "contents", "read"),
		app(2, "push", "all", "contents", "write"),
		app(3, "some", "selected", "administration", "write"),
		app(4, "every", "all", "administration", "write"),
		app(5, "sync", "selected", "members", "write"),
		asleep,
	})
	b.SetDeployKeys(b.AddRepository("api").ID, []org.DeployKey{
		{Title: "ci", Fingerprint: "a", Enabled: true},
		{Title: "off", Fingerprint: "b"},
	})
	b.SetDeployKeys(
		b.AddRepository("site").ID,
		[]org.DeployKey{{Title: "pages", Fingerprint: "c", ReadOnly: true, Enabled: true}},
	)
	return b
}

func TestAppsAndKeysAreRatedByWhatTheyCanWrite(t *testing.T) {
	r := answer(withMachines(), complete)
	orgtest.Want(t, sectionOf(r, "Apps and deploy keys"),
		"- [HIGH] App some, on selected repositories, with administration:write",
		"- [HIGH] App every, on all repositories, with administration:write",
		"- [HIGH] App sync, on selected repositories, with members:write",
		"- [HIGH] Deploy key ci, which can write on api",
		"- [MEDIUM] App push, on all repositories, with contents:write",
		"- [MEDIUM] Deploy key pages, which can read on site",
		"- [LOW] App scan, on all repositories, with contents:read",
		"- [LOW] App asleep, on all repositories, suspended, with contents:write",
		"- [LOW] Deploy key off, which is disabled on api",
	)
	orgtest.Want(
		t,
		r.LeftOutOfCSV(),
		"The CSV has no rows for Apps, deploy keys and open invitations. --format text lists them.",
	)
}

func TestFiltersChooseAmongAppsAndKeys(t *testing.T) {
	for want, f := range map[string]Filters{
		"scan push some every ci pages": {AllRepositories: true, Can: "base:read"},
		"push some every ci":            {AllRepositories: true, Can: "base:write"},
		"scan push some every pages":    {Repositories: []string{"site"}},
		"some every sync":               {MinRisk: new(rbac.High)},
		"":                              {AllRepositories: true, Can: "add_label"},
	} {
		r := answer(withMachines(), f)
		names := append(
			group.Map(r.Apps, func(a App) string { return a.Slug }),
			group.Map(r.DeployKeys, func(k DeployKey) string { return k.Title })...)
		orgtest.Want(t, []string{strings.Join(names, " ")}, want)
	}
	for _, f := range []Filters{{Users: []string{"kim"}}, {Outside: true}, {Teams: []string{"sre"}}} {
		f.AllRepositories = true
		if r := answer(withMachines(), f); r.Apps != nil || r.DeployKeys != nil {
			t.Errorf("%+v lists %v", f, r.machines())
		}
	}
}

func TestTheWidestComeFirstAmongThoseWhoCanWiden(t *testing.T) {
	b := withMachines()
	b.SetTeamRole(b.Holder("team:docs").ID, b.Person("dan"), org.Maintainer)
	b.Grant("all_repo_read", "team:docs")
	b.GrantOn("docs", "admin", "team:security")
	b.GrantOn("site", "admin", "team:security")
	outline := func(f Filters) []string {
		return group.Map(answer(b, f).Wideners, func(w Widener) string {
			return joined(string(w.Reach), w.App, w.Role, string(w.Level), w.Team, fmt.Sprint(w.Repositories, w.Logins))
		})
	}
	orgtest.Want(t, outline(complete),
		"anything [] [olga]", "anything sync [] []",
		"organization every [] []", "organization all_repo_read docs [] [dan]",
		"repositories admin security [docs site] [ana]", "repositories admin [api] [jo]", "repositories some [] []",
		"repositories maintain docs [docs] [dan]",
	)
	orgtest.Want(t, outline(Filters{AllRepositories: true, Outside: true}), "repositories admin [api] [jo]")
	orgtest.Want(t, sectionOf(answer(b, complete), "Who can widen access to single repositories")[:3],
		"- [HIGH] Holders of admin through team security, who can add collaborators on docs, site: ana",
		"- [HIGH] Holders of admin, who can add collaborators on api: jo",
		"- [HIGH] App some, which can write members, roles or administration",
	)
}

func TestChangesToAppsAndKeys(t *testing.T) {
	b := withMachines()
	q := Question{Filters: complete, Earlier: reread(t, answer(b, complete))}
	ofSite := reread(t, answer(b, Filters{Repositories: []string{"site"}}))
	b.SetApps(
		append(
			[]org.App{app(1, "renamed", "all", "contents", "read"), app(2, "push", "all", "members", "write")},
			b.Apps()[2:]...),
	)
	b.SetDeployKeys(b.AddRepository("site").ID, nil)
	b.SetDeployKeys(b.AddRepository("new").ID, []org.DeployKey{{Title: "ci", Fingerprint: "a", Enabled: true}})
	searchAll(b)
	r := q.Answer(b.Organization)
	orgtest.Want(t, append(sectionOf(r, "Gained"), sectionOf(r, "Lost")...),
		"- [HIGH] App push, on all repositories, with members:write",
		"- [HIGH] Deploy key ci, which can write on new",
		"- [MEDIUM] App push, on all repositories, with contents:write",
		"- [MEDIUM] Deploy key pages, which can read on site",
	)
	if !strings.HasSuffix(r.Summary, "Changes to Apps and deploy keys: 4.") || len(r.LeftOutOfCSV()) != 1 {
		t.Errorf("it says %q and %q", r.Summary, r.LeftOutOfCSV())
	}
	q.Earlier = ofSite
	orgtest.Want(t, sectionOf(q.Answer(b.Organization), "Gained"))
}

func TestWithheldAppsAndKeysAreNeitherGainedNorLost(t *testing.T) {
	for part, gap := range map[org.Part]string{org.InstalledApps: appGap, org.AllDeployKeys: keyGap} {
		b := withMachines()
		b.Mark(part, org.Hidden)
		blind := Question{
			Organization: acme,
			Filters:      complete,
			Earlier:      reread(t, answer(withMachines(), complete)),
		}.Answer(
			b.Organization,
		)
		seeing := Question{Filters: complete, Earlier: reread(t, blind)}.Answer(withMachines().Organization)
		orgtest.Want(t, blind.Unseen, gap)
		orgtest.Want(
			t,
			seeing.Changes.NotCompared,
			"The earlier report lacks the Apps or the deploy keys, so those are not compared.",
		)
		if len(blind.Changes.Machines)+len(seeing.Changes.Machines) > 0 {
			t.Errorf(
				"without %s, the changes are %v and %v",
				part.Topic,
				blind.Changes.Machines,
				seeing.Changes.Machines,
			)
		}
	}
}
