//go:build e2e

package e2e

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	cdpruntime "github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"terraform-provider-ghroles/internal/accessreport"
	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/rbac"
)

// browser is headless Chromium with the access report open. The test fails if the page loads anything, or has an error.
type browser struct {
	t   *testing.T
	ctx context.Context
}

// build builds the command once for all the browser's tests.
var build = sync.OnceValues(func() (string, error) {
	binary := filepath.Join(checkout, ".build", "browser", "terraform-provider-ghroles")
	return binary, exec.Command("go", "build", "-C", checkout, "-o", binary, ".").Run()
})

func built(t *testing.T) string {
	binary, err := build()
	Must(t, err)
	return binary
}

func openReport(t *testing.T, w *Workspace) browser {
	args := []string{"access", "--format", "html"}
	w.File("access.html", w.Exec(built(t), args...).OK().Stdout)
	address := "file://" + filepath.Join(w.Dir, "access.html")
	// The sandbox does not start as root, which is how containers run.
	allocator, stop := chromedp.NewExecAllocator(context.Background(), append(
		chromedp.DefaultExecAllocatorOptions[:],
		chromedp.NoSandbox,
		chromedp.WindowSize(1100, 900),
		chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"),
	)...)
	t.Cleanup(stop)
	ctx, cancel := chromedp.NewContext(allocator)
	t.Cleanup(cancel)
	chromedp.ListenTarget(ctx, func(event any) {
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL != address && e.Request.URL != "about:blank" {
				t.Errorf("the page asks for %s", e.Request.URL)
			}
		case *cdpruntime.EventExceptionThrown:
			t.Errorf("the page fails: %v", e.ExceptionDetails)
		}
	})
	b := browser{t: t, ctx: ctx}
	b.do(chromedp.Navigate(address))
	return b
}

func (b browser) do(actions ...chromedp.Action) {
	b.t.Helper()
	Must(b.t, chromedp.Run(b.ctx, actions...))
}

// want checks the value of a JavaScript expression, as a string.
func (b browser) want(expression, want string) {
	b.t.Helper()
	var got string
	b.do(chromedp.Evaluate("String("+expression+")", &got))
	if got != want {
		b.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

// screenshot leaves a picture in .build, for a person to look at.
func (b browser) screenshot(name string) {
	var picture []byte
	b.do(chromedp.FullScreenshot(&picture, 100))
	Must(b.t, os.WriteFile(filepath.Join(checkout, ".build", name+".png"), picture, 0o600))
}

const (
	rows     = `document.querySelectorAll("tr.person").length`
	firstRow = `document.querySelector("tr.person button").textContent`
)

func TestTheAccessPageByKeyboardWithHostileNames(t *testing.T) {
	w := start(t)
	names := []string{
		`</script><script>window.hit=1</script>`,
		`<img src=x onerror="window.hit=1">`,
		`</title><style>*{display:none}</style>`,
		"<!-- \u202e{{.}} &amp;",
		strings.Repeat("감사", 60),
	}
	for _, name := range names {
		w.Org.AddRole(fakegithub.Role{Name: name, Base: "admin"})
		w.Org.Grant(name, "team:platform")
	}
	w.Org.AddChildTeam("docs", `"><b>team`, "<i>user")
	w.Org.Grant("all_repo_write", `team:"><b>team`)
	b := openReport(t, w)
	b.want(
		`[window.hit, document.scripts.length, document.querySelectorAll("img, i, main b, body style").length]`,
		",2,0",
	)
	b.want(`getComputedStyle(document.querySelector(".totals")).display`, "flex")
	b.want(`document.querySelectorAll("svg path").length`, "8")
	b.want(rows, "7")

	b.do(chromedp.Focus("th button", chromedp.ByQuery), chromedp.KeyEvent(kb.Enter))
	b.want(firstRow, "<i>user")
	b.do(chromedp.KeyEvent(" "))
	b.want(firstRow+` + " " + document.activeElement.parentNode.ariaSort`, "sam descending")

	b.do(chromedp.Focus("#person", chromedp.ByQuery), chromedp.KeyEvent(kb.Tab+"SRE"))
	b.want(rows, "1")
	b.want(`document.querySelector("tr.person button").ariaExpanded`, "true")
	path := names[0] + " through team sre > platform"
	b.want(fmt.Sprintf(`document.querySelector(".paths").textContent.includes(%q)`, path), "true")
	b.want(`[window.hit, document.querySelectorAll("img, i, main b, body style").length]`, ",0")
	b.want("document.documentElement.scrollWidth <= innerWidth", "true")
	b.screenshot("access-hostile")
}

// narrow puts filters into the page's URL, and waits until the page has followed.
func (b browser) narrow(filters url.Values) {
	const script = `new Promise((done) => { addEventListener("hashchange", () => done(), {once: true}); location.hash = %q })`
	await := func(p *cdpruntime.EvaluateParams) *cdpruntime.EvaluateParams { return p.WithAwaitPromise(true) }
	b.do(chromedp.Evaluate(fmt.Sprintf(script, filters.Encode()), nil, await))
}

// squads adds teams whose names start alike, with grants on repositories whose names do.
func squads(w *Workspace) (teams, repositories []string) {
	w.AddUser("guest")
	w.Org.AddRole(
		fakegithub.Role{Name: "Hooks", Base: "write", Permissions: []string{"manage_webhooks"}, Repository: true},
	)
	w.Org.Grant("all_repo_admin", "team:sre")
	w.Org.Grant("all_repo_triage", "team:docs")
	teams = []string{"platform", "sre", "security", "docs"}
	levels := []string{"admin", "write", "Hooks", "read", "maintain"}
	for i := range 14 {
		squad := fmt.Sprint("squad-", i)
		w.Org.AddChildTeam(append([]string{""}, teams...)[i%7], squad)
		for p := range 2 * i {
			w.Org.AddToTeam(squad, fmt.Sprint("dev", i*3+p), []string{"maintainer", "member", "member"}[p%3])
		}
		teams, repositories = append(teams, squad), append(repositories, fmt.Sprint("svc-", i))
		w.Org.AddRepository(repositories[i], "private")
		w.Org.GrantOnRepository(repositories[i], "team:"+squad, "admin")
		w.Org.GrantOnRepository(repositories[i/2], "team:"+teams[i], levels[i%5])
		w.Org.GrantOnRepository(repositories[i/3], []string{"user:guest", "user:sam"}[i%2], levels[i%5])
	}
	return teams, repositories
}

func TestThePagesFiltersGiveTheAnswersOfTheCommands(t *testing.T) {
	w := start(t)
	teams, repositories := squads(w)
	b := openReport(t, w)
	binary := built(t)
	questions := []url.Values{{"person": {"guest"}}, {"person": {"sam"}, "level": {"admin"}}, {"level": {"moderate"}}}
	for i, team := range teams {
		questions = append(questions, url.Values{"team": {team}})
		questions = append(questions, url.Values{"team": {team}, "repository": {repositories[i%7]}, "level": {"write"}})
	}
	for _, name := range repositories {
		questions = append(
			questions,
			url.Values{"repository": {name}},
			url.Values{"repository": {name}, "level": {"admin"}},
		)
	}
	options := map[string]string{
		"person":     "--user=",
		"team":       "--team=",
		"repository": "--repository=",
		"level":      "--can=base:",
	}
	for _, filters := range questions {
		args := []string{"access", "--format=json"}
		for filter := range filters {
			args = append(args, options[filter]+filters.Get(filter))
		}
		var want accessreport.Report
		Must(t, json.Unmarshal([]byte(w.Exec(binary, args...).OK().Stdout), &want))
		var people []string
		for _, p := range want.People {
			people = append(people, p.Login+" "+cmp.Or(cmp.Or(p.Risk, new(rbac.Risk)).String(), "none"))
		}
		slices.Sort(people)
		t.Log(args)
		b.narrow(filters)
		b.want(`[...document.querySelectorAll("tr.person")].map((r) =>
			r.querySelector("button").textContent + " " + r.querySelector(".risk").textContent).sort()`, strings.Join(people, ","))
		n := want.Totals
		b.want(`[...document.querySelectorAll(".totals b")].map((b) => b.textContent)`,
			fmt.Sprintf("%d,%d,%d,%d,%d", n.People, n.High, n.Medium, n.Low, n.None))
		b.want(`[...document.querySelectorAll("#narrowed .section")].filter((s) => s.textContent.startsWith("Who can"))
			.flatMap((s) => [...s.querySelectorAll("li")]).length`, fmt.Sprint(len(want.Wideners)))
	}
}

func TestTheFiltersHeadThePrintoutAndSurviveBack(t *testing.T) {
	w := start(t)
	squads(w)
	b := openReport(t, w)
	b.do(chromedp.Focus("#repository", chromedp.ByQuery), chromedp.KeyEvent("svc-13"))
	b.want("location.hash", "#repository=svc-13")
	b.screenshot("access-narrowed")
	b.do(
		chromedp.Navigate("about:blank"),
		chromedp.Evaluate("history.back()", nil),
		chromedp.WaitVisible(".is-narrowed", chromedp.ByQuery),
	)
	b.want(`document.getElementById("repository").value`, "svc-13")

	b.do(
		emulation.SetEmulatedMedia().WithMedia("print"),
		chromedp.Evaluate(`dispatchEvent(new Event("beforeprint"))`, nil),
	)
	b.want(`document.body.innerText.match(/Filters: .*/g)`, "Filters: on repository svc-13")
	var admins []string
	for _, member := range w.Org.TeamMemberships() {
		if w.Org.RepositoryAccess(member.Login, "svc-13").Level == "admin" {
			admins = append(admins, member.Login)
		}
	}
	const printed = `document.querySelector("#repositories").innerText.match(/Admins: (.*)/)[1].split(", ").sort()`
	b.want(printed, strings.Join(rbac.SortedSet(append(admins, "olga")), ","))

	b.narrow(url.Values{"repository": {"svc"}})
	b.want(`[`+rows+`, document.getElementById("narrowed-by").textContent]`,
		"0,Filters: on repository svc (which this report does not have)")
}

func TestTheAccessPageOfTenThousandPeople(t *testing.T) {
	w := start(t)
	w.Org.Enlarge(10000)
	b := openReport(t, w)
	b.want(rows, "100")
	b.screenshot("access-large")
	b.do(chromedp.Click("#more", chromedp.ByQuery))
	b.want(rows, "600")
	b.narrow(url.Values{"team": {"team140"}})
	// The ten teams below it are team1401 to team1410.
	inSubtree := regexp.MustCompile(`^team(140|140[1-9]|1410)$`)
	logins := map[string]bool{}
	for _, m := range w.Org.TeamMemberships() {
		if inSubtree.MatchString(m.Team) {
			logins[m.Login] = true
		}
	}
	b.want(`document.getElementById("count").textContent`, fmt.Sprintf("Showing 100 of %d people.", len(logins)))

	const onPrint = `addEventListener("beforeprint", () => {
		window.printed = [` + rows + `, document.querySelectorAll("details:not([open])").length]
	})`
	b.do(
		chromedp.Evaluate(onPrint, nil),
		chromedp.ActionFunc(func(ctx context.Context) error {
			pdf, _, err := page.PrintToPDF().Do(ctx)
			return errors.Join(err, os.WriteFile(filepath.Join(checkout, ".build", "access-large.pdf"), pdf, 0o600))
		}),
	)
	b.want("window.printed", fmt.Sprint(len(logins), ",0"))
	b.want(rows, "100")
}

func TestLookingUpOnAPhoneInTheDark(t *testing.T) {
	w := start(t)
	w.AddUser("guest")
	for _, name := range []string{"api", "site", "<b>docs"} {
		w.Org.AddRepository(name, "private")
	}
	w.Org.GrantOnRepository("api", "user:guest", "admin")
	w.Org.GrantOnRepository("api", "team:platform", "write")
	w.Org.GrantOnRepository("<b>docs", "team:docs", "maintain")
	b := openReport(t, w)
	dark := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "dark"}}
	b.do(chromedp.EmulateViewport(390, 800), emulation.SetEmulatedMedia().WithFeatures(dark))
	b.want("getComputedStyle(document.body).backgroundColor", "rgb(13, 17, 23)")
	b.want(`document.querySelectorAll("main b").length`, "0")

	b.narrow(url.Values{"person": {"lee"}})
	b.want(`[...document.querySelectorAll("tr.repository button")].map((b) => b.textContent)`, "api")
	b.narrow(url.Values{"repository": {"API"}})
	b.want(
		`[...document.querySelectorAll("#repositories .paths li div")].map((d) => d.textContent).join("; ")`,
		"admin: guest (outside); write through team platform: kim, lee; admin on every repository by ownership: olga",
	)
	b.want("document.documentElement.scrollWidth <= innerWidth", "true")
	b.screenshot("access-phone")

	// A button would be left out where the header is repeated on the next page.
	b.do(emulation.SetEmulatedMedia().WithMedia("print"))
	b.want(
		`[...document.querySelector("th").children].filter((e) => e.checkVisibility()).map((e) => e.tagName)`,
		"SPAN",
	)
}
