package forecast_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

var outcomeNames = []string{"changed", "adopted", "released", "conflict", "doubted"}

func outlineRepositories(f forecast.Forecast) (lines []string) {
	for _, e := range f.Repositories {
		lines = append(
			lines,
			fmt.Sprint(e.Action, " ", cmp.Or(e.After.Name, e.Before.Name), flag(f.NewRepositories[e.After.ID], " new")),
		)
	}
	for _, e := range f.RepositoryGrants {
		parts := []string{
			outcomeNames[e.Outcome],
			e.Holder.Name,
			"on",
			e.Repository.Name,
			e.Before.Name + ">" + e.After.Name,
		}
		lines = append(lines, strings.Join(slices.Concat(parts, e.Unknown), " ")+flag(e.Restores, " restores"))
	}
	for _, skipped := range f.NotReviewed {
		lines = append(lines, "skipped "+skipped.Address)
	}
	for i, line := range lines {
		lines[i] = strings.Join(strings.Fields(line), " ")
	}
	return slices.Compact(lines)
}

func TestSingleRepositories(t *testing.T) {
	create := func(repository terraform.Repository, more func(*Plan)) func(*Plan) {
		return func(p *Plan) {
			p.Mark(org.LookupRepository(repository.Name), org.Known)
			Add(p, "r", Create(repository))
			Add(p, "g", Create(On(repository.Name, "team:docs=admin")))
			more(p)
		}
	}
	asItIs := func(*Plan) {}
	copyOfAPI := terraform.Repository{Ref: Named("web"), Template: Named("api"), TemplateOwner: "acme"}
	forkOf := func(source string) terraform.Repository {
		return terraform.Repository{Ref: Named("api"), IsFork: true, ForkOf: source}
	}
	replaceAPI := func(before, after terraform.Repository) func(*Plan) {
		return func(p *Plan) {
			Add(p, "r", Replace(before, after))
			Add(p, "g", Replace(On("api", "user:sam=admin"), On("api", "user:sam=admin")))
		}
	}
	listWithJo := OnlyOn("web", "user:jo=admin")
	expired := func(change terraform.Change[terraform.RepositoryGrants]) func(*Plan) {
		return func(p *Plan) {
			invitation := org.RepositoryInvitation{Login: "jo", Role: "admin", Expired: true}
			p.SetInvitationsOn(p.AddRepository("web").ID, []org.RepositoryInvitation{invitation})
			Add(p, "l", change)
		}
	}
	const onWeb = "changed docs on web >admin"
	for _, s := range []Scenario{
		{
			Name:    "a first list removes what it omits, and adopts what it keeps",
			Arrange: func(p *Plan) { Add(p, "l", Create(OnlyOn("api", "team:platform=push"))) },
			Want:    []string{"changed sam on api admin>", "adopted platform on api write>write"},
		},
		{
			Name: "a destroyed list leaves the teams that it ignores",
			Arrange: func(p *Plan) {
				list := OnlyOn("api")
				list.IgnoredTeams = []terraform.Ref{Named("platform")}
				Add(p, "l", Delete(list))
			},
			Want: []string{"changed sam on api admin>"},
		},
		{
			Name:    "an unknown user may be the one who is omitted",
			Arrange: func(p *Plan) { Add(p, "l", Create(OnlyOn("api", "user:?=pull"))) },
			Want:    []string{"doubted on api >read user", "changed platform on api write>", "skipped l"},
		},
		{
			Name:    "an unknown repository and permission",
			Arrange: func(p *Plan) { Add(p, "g", Create(On("?", "team:docs=?"))) },
			Want:    []string{"doubted docs on (known after apply) > repository permission", "skipped g"},
		},
		{
			Name: "one resource destroys what another keeps",
			Arrange: func(p *Plan) {
				Add(p, "a", Delete(On("api", "user:sam=admin")))
				Add(p, "b", Keep(On("api", "user:sam=admin")))
			},
			Want: []string{"conflict sam on api admin>admin", "changed sam on api admin>"},
		},
		{
			Name:    "a forgotten grant stays",
			Arrange: func(p *Plan) { Add(p, "g", Forget(On("api", "user:sam=admin"))) },
			Want:    []string{"released sam on api admin>admin"},
		},
		{
			Name: "a grant that was removed by hand comes back",
			Arrange: func(p *Plan) {
				Add(p, "g", Drifted(On("api", "team:docs=admin"), Create(On("api", "team:docs=admin"))))
			},
			Want: []string{"changed docs on api >admin restores"},
		},
		{
			Name: "a grant follows a rename",
			Arrange: func(p *Plan) {
				Add(p, "r", Update(Repository("api"), Repository("gate")))
				Add(p, "g", Replace(On("api", "user:sam=admin"), On("gate", "user:sam=admin")))
			},
			Want: []string{"update gate"},
		},
		{
			Name: "a rename to a name that is taken",
			Arrange: func(p *Plan) {
				p.AddRepository("web")
				Add(p, "r", Update(Repository("web"), Repository("api")))
				Add(p, "g", Create(On("api", "user:sam=pull")))
			},
			Want: []string{"changed sam on api admin>read", "adopted sam on api admin>read", "skipped r"},
		},
		{
			Name: "a rename to a name that a later resource gives up",
			Arrange: func(p *Plan) {
				p.AddRepository("next")
				Add(p, "a", Update(Repository("next"), Repository("api")))
				Add(p, "b", Update(Repository("api"), Repository("old")))
				Add(p, "g", Create(On("api", "user:sam=admin")))
			},
			Want: []string{"update old", "update api", "changed sam on api >admin", "skipped g"},
		},
		{
			Name: "two repositories cannot swap their names",
			Arrange: func(p *Plan) {
				p.AddRepository("web")
				Add(p, "a", Update(Repository("web"), Repository("api")))
				Add(p, "b", Update(Repository("api"), Repository("web")))
			},
			Want: []string{"skipped a", "skipped b"},
		},
		{
			Name: "a rename to another's former name",
			Arrange: func(p *Plan) {
				p.AddRepository("web")
				p.AddFormerName(p.AddRepository("api").ID, "gate")
				Add(p, "r", Update(Repository("web"), Repository("gate")))
				Add(p, "g", Create(On("gate", "user:sam=admin")))
			},
			Want: []string{"update gate", "changed sam on gate >admin", "skipped g"},
		},
		{
			Name:    "a grant by a former name may reach the repository that had it, so one that takes it is not new",
			Arrange: create(Repository("web"), func(p *Plan) { p.AddFormerName(p.AddRepository("api").ID, "web") }),
			Want:    []string{"create web", onWeb, "skipped g"},
		},
		{
			Name: "nor is a copy of a public template whose name passes to a private one",
			Arrange: create(copyOfAPI, func(p *Plan) {
				p.SetVisibility(p.AddRepository("api").ID, "public")
				p.AddRepository("secret")
				Add(p, "a", Update(Repository("api"), Repository("old")))
				Add(p, "b", Update(Repository("secret"), Repository("api")))
			}),
			Want: []string{"update old", "update api", "create web", onWeb},
		},
		{
			Name: "a list does not recognize a slug in another letter case",
			Arrange: func(p *Plan) {
				p.GrantOn("api", "read", "team:docs")
				list := OnlyOn("api", "user:sam=admin", "team:Docs=pull", "team:Security=pull")
				list.IgnoredTeams = []terraform.Ref{Named("Platform")}
				Add(p, "l", Update(OnlyOn("api", "user:sam=admin"), list))
			},
			Want: []string{"changed docs on api read>", "changed security on api >read", "changed platform on api write>"},
		},
		{
			Name: "a destroyed repository has no grants to change",
			Arrange: func(p *Plan) {
				Add(p, "r", Delete(Repository("api")))
				Add(p, "g", Delete(On("api", "user:sam=admin")))
			},
			Want: []string{"delete api"},
		},
		{
			Name:    "a replaced repository",
			Arrange: func(p *Plan) { Add(p, "r", Replace(Repository("api"), Repository("api"))) },
			Want:    []string{"replace api"},
		},
		{
			Name:    "one that is replaced by a fork is another repository",
			Arrange: replaceAPI(Repository("api"), forkOf("acme/secret")),
			Want:    []string{"delete api", "create api", "changed sam on api >admin"},
		},
		{
			Name:    "so is a fork of another source",
			Arrange: replaceAPI(forkOf("acme/site"), forkOf("acme/secret")),
			Want:    []string{"delete api", "create api", "changed sam on api >admin"},
		},
		{
			Name:    "and a copy of a template",
			Arrange: replaceAPI(Repository("api"), terraform.Repository{Ref: Named("api"), Template: Unknown()}),
			Want:    []string{"delete api", "create api", "changed sam on api >admin"},
		},
		{
			Name:    "a fork that is made again is the same repository",
			Arrange: replaceAPI(forkOf("acme/site"), forkOf("Acme/site")),
			Want:    []string{"replace api"},
		},
		{
			Name:    "an update of a list leaves an expired invitation",
			Arrange: expired(Update(listWithJo, OnlyOn("web", "user:jo=admin", "team:docs=pull"))),
			Want:    []string{"changed docs on web >read"},
		},
		{
			Name:    "unless it changes the role",
			Arrange: expired(Update(listWithJo, OnlyOn("web", "user:jo=push"))),
			Want:    []string{"changed jo on web >write"},
		},
		{
			Name:    "a replacement of the list invites again",
			Arrange: expired(Replace(listWithJo, listWithJo)),
			Want:    []string{"changed jo on web >admin"},
		},
		{
			Name: "and so does an update on a replaced repository",
			Arrange: func(p *Plan) {
				expired(Update(listWithJo, listWithJo))(p)
				Add(p, "r", Replace(Repository("web"), Repository("web")))
			},
			Want: []string{"replace web", "changed jo on web >admin"},
		},
		{
			Name: "the state's word that a repository was a copy of the same template does not count",
			Arrange: replaceAPI(
				terraform.Repository{Ref: Named("api"), Template: Named("secret")},
				terraform.Repository{Ref: Named("api"), Template: Named("secret")},
			),
			Want: []string{"delete api", "create api", "changed sam on api >admin"},
		},
		{Name: "a new repository", Arrange: create(Repository("web"), asItIs), Want: []string{"create web new", onWeb}},
		{Name: "one that exists is not new", Arrange: create(Repository("api"), asItIs), Want: []string{"changed docs on api >admin"}},
		{
			Name:    "nor is a fork",
			Arrange: create(terraform.Repository{Ref: Named("web"), IsFork: true}, asItIs),
			Want:    []string{"create web", onWeb},
		},
		{Name: "nor a copy of a private template", Arrange: create(copyOfAPI, asItIs), Want: []string{"create web", onWeb}},
		{
			Name:    "a copy of a public template is",
			Arrange: create(copyOfAPI, func(p *Plan) { p.SetVisibility(p.AddRepository("api").ID, "public") }),
			Want:    []string{"create web new", onWeb},
		},
		{
			Name: "an App cannot tell that a repository is new",
			Arrange: create(Repository("web"), func(p *Plan) {
				p.SetRepositoryCounts(org.RepositoryCounts{Total: 2, Visible: 1})
			}),
			Want: []string{"create web", onWeb, "skipped g"},
		},
		{
			Name: "offline, the prior state says what there was",
			Arrange: func(p *Plan) {
				p.Offline = true
				Add(p, "g", Update(On("api", "team:docs=pull"), On("api", "team:docs=admin")))
			},
			Want: []string{"changed docs on api read>admin", "skipped g"},
		},
		{
			Name: "a team's repositories are withheld",
			Arrange: func(p *Plan) {
				p.Mark(org.RepositoriesOf(p.Holder("team:docs").ID), org.Hidden)
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{"skipped m"},
		},
		{
			Name: "a move needs the own list of a repository that was inherited",
			Arrange: func(p *Plan) {
				web := orgtest.Repositories("web")[0]
				platform := p.Holder("team:platform")
				p.PutRepository(web)
				p.SetRepositoriesOf(platform.ID, []org.RepositoryGrant{{Account: platform, RepositoryID: web.ID, Role: "admin"}})
				Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", "docs")))
			},
			Want: []string{"skipped t"},
		},
	} {
		t.Run(s.Name, func(t *testing.T) {
			p := Acme()
			p.GrantOn("api", "write", "team:platform")
			p.GrantOn("api", "admin", "user:sam")
			s.Arrange(p)
			orgtest.Want(t, outlineRepositories(p.Forecast()), s.Want...)
		})
	}
}
