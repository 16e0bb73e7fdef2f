package cli_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/review/word"
)

// customRole is a repository role that is of more risk than its level.
const customRole = "Breaker"

var permissions = []string{"pull", "push", "maintain", "admin", customRole}

// addRepositories adds those that exist before the first plan, with grants that no plan records.
func addRepositories(t *rapid.T, w *Workspace) {
	w.AddUser("guest")
	w.Org.AddRole(fakegithub.Role{
		Name: customRole, Base: "write", Permissions: []string{"bypass_branch_protection"}, Repository: true,
	})
	for _, name := range []string{"api", "site", "vault"} {
		w.Org.AddRepository(name, "private")
	}
	w.Org.GrantOnRepository("site", "user:pat", "maintain")
	w.Org.GrantOnRepository("site", "team:docs", "admin")
	w.Org.GrantOnRepository("vault", "user:guest", "write")
	for range 5 {
		grantOnRepositoryByHand(t, w)
	}
}

func grantOnRepositoryByHand(t *rapid.T, w *Workspace) {
	w.Org.GrantOnRepository(
		rapid.SampledFrom([]string{"api", "vault"}).Draw(t, "repository by hand"),
		rapid.SampledFrom(unmanagedHolders).Draw(t, "holder on it"),
		rapid.SampledFrom([]string{"triage", "write", "maintain", "admin", customRole}).Draw(t, "role on it"),
	)
}

// drawRepositories draws grants of all three types, and a repository that comes, goes and changes its name.
func (c *configuration) drawRepositories() {
	draw := func(decision string) (argument string, isGiven bool) {
		permission := c.choose(decision, append([]string{""}, permissions...)...)
		return fmt.Sprintf("permission = %q", permission), permission != ""
	}
	for _, key := range []string{"upper", "lower", "leaf"} {
		if permission, isGiven := draw(key + " on api"); isGiven && c.teams[key] != "" {
			c.add(Official("team_repository", key, "team_id = "+c.team(key, "id"), `repository = "api"`, permission))
		}
	}
	for _, login := range []string{"dan", "newt", "guest"} {
		if permission, isGiven := draw(login + " on site"); isGiven {
			c.add(
				Official(
					"repository_collaborator",
					login,
					fmt.Sprintf("username = %q", login),
					`repository = "site"`,
					permission,
				),
			)
		}
	}
	if c.has("list of vault") {
		blocks := []string{`repository = "vault"`}
		if permission, isGiven := draw("upper on vault"); isGiven {
			blocks = append(blocks, "team {", "team_id = "+c.team("upper", "id"), permission, "}")
		}
		if permission, isGiven := draw("kim on vault"); isGiven {
			blocks = append(blocks, "user {", `username = "kim"`, permission, "}")
		}
		if c.has("vault ignores sre") {
			blocks = append(blocks, `ignore_team { team_id = "sre" }`)
		}
		c.add(Official("repository_collaborators", "vault", blocks...))
	}
	if name := c.choose("managed repository", "", `"fresh"`, `"renamed"`); name != "" {
		c.add(Official("repository", "managed", "name = "+name, `visibility = "private"`))
		repository := "repository = github_repository.managed.name"
		if permission, isGiven := draw("platform on it"); isGiven {
			c.add(Official("team_repository", "managed", `team_id = "platform"`, repository, permission))
		}
		if permission, isGiven := draw("guest on it"); isGiven {
			c.add(Official("repository_collaborator", "managed", `username = "guest"`, repository, permission))
		}
	}
}

// observedRepository is what the stand-in itself says of a repository.
type observedRepository struct {
	id     int64
	grants map[string]string
	people map[string]fakegithub.RepositoryAccess
}

func observeRepositories(w *Workspace) map[string]observedRepository {
	all := map[string]observedRepository{}
	for name, id := range w.Org.RepositoryIDs() {
		r := observedRepository{
			id:     id,
			grants: w.Org.RepositoryGrants(name),
			people: map[string]fakegithub.RepositoryAccess{},
		}
		for _, login := range everybody {
			r.people[login] = w.Org.RepositoryAccess(login, name)
		}
		all[name] = r
	}
	return all
}

// sameAs returns the repository that another observation has under whatever name, or zero.
func (o observation) sameAs(other observedRepository) observedRepository {
	for _, r := range o.repositories {
		if r.id == other.id {
			return r
		}
	}
	return observedRepository{}
}

func (o observation) accessOn(login string, r observedRepository) rbac.Access {
	person := r.people[login]
	sum := o.accessOf(login).Plus(rbac.Builtin().BaseAccess(rbac.BaseRole(cmp.Or(person.Level, "none"))))
	for _, held := range person.Grants {
		sum = sum.Plus(allowedBy(held.Role))
	}
	return sum
}

// changeOn returns what a person gains and loses on a repository, beyond what they do on all. It leaves out the
// permissions that come with a level, for which a review does not read every role.
func changeOn(login, repository string, before, after observation) (gains, losses rbac.Access) {
	was := before.accessOn(login, before.sameAs(after.repositories[repository]))
	is := after.accessOn(login, after.repositories[repository])
	gains = is.Beyond(was.Plus(after.accessOf(login)))
	gains.Permissions = rbac.Builtin().Additional(gains.Base, gains.Permissions)
	losses = was.Beyond(is.Plus(before.accessOf(login)))
	losses.Permissions = rbac.Builtin().Additional(losses.Base, losses.Permissions)
	return gains, losses
}

// withoutIncluded returns the ids of some items, without the permissions that a level among them includes.
func withoutIncluded(items []rbac.Item) (ids []string) {
	var included []string
	for _, item := range items {
		ids = append(ids, item.ID)
		if level, isLevel := rbac.ParseBaseItem(item.ID); isLevel {
			included = rbac.Builtin().Included(level)
		}
	}
	return rbac.Without(ids, included)
}

// checkPeopleOnRepositories checks that the report has exactly what changes for every person on every repository, and names
// each gainer in a finding on that repository of at least that risk.
func checkPeopleOnRepositories(t *rapid.T, report word.Report, before, after observation) {
	var predicted, actual []string
	note := func(to *[]string, prefix string, items []rbac.Item) {
		for _, id := range withoutIncluded(items) {
			*to = append(*to, prefix+id)
		}
	}
	namedAt := map[string]rbac.Risk{}
	for _, o := range report.Organizations {
		for _, login := range everybody {
			for name := range after.repositories {
				for _, g := range o.RepositoryAccess {
					if slices.Contains(g.Logins, login) && slices.Contains(g.Repositories, name) {
						note(&predicted, login+" on "+name+" gains ", g.Gains)
						note(&predicted, login+" on "+name+" loses ", g.Losses)
					}
				}
				for _, f := range o.Findings {
					if slices.Contains(f.Logins, login) && slices.Contains(f.Repositories, name) {
						namedAt[login+" on "+name] = max(namedAt[login+" on "+name], f.Risk)
					}
				}
			}
		}
	}
	for _, login := range everybody {
		for name, repository := range after.repositories {
			place := login + " on " + name
			gains, losses := changeOn(login, name, before, after)
			note(&actual, place+" gains ", rbac.Itemize(rbac.Repository, gains))
			note(&actual, place+" loses ", rbac.Itemize(rbac.Repository, losses))

			risk := rbac.HighestRisk(rbac.Itemize(rbac.Repository, gains))
			isMember := after.people[login].Member
			if isMember && before.sameAs(repository).id == 0 {
				risk = rbac.Low
			}
			if !isMember && gains.HasLevel(rbac.Write) {
				risk = max(risk, rbac.Medium)
			}
			if !gains.Empty() && namedAt[place] < risk {
				t.Fatalf("%s gains %v, and no finding of %s risk says so", place, gains, risk)
			}
		}
	}
	WantSet(t, "the predicted changes on repositories", predicted, actual...)
	if len(report.NotReviewed) > 0 {
		t.Fatalf("not reviewed: %v", report.NotReviewed)
	}
}

// hasCauseOnRepositories reports whether the apply did what a finding on single repositories says.
func hasCauseOnRepositories(f *word.Finding, before, after observation) bool {
	for _, login := range f.Logins {
		gainsOn := func(repository string) bool {
			gains, _ := changeOn(login, repository, before, after)
			return !gains.Empty()
		}
		if !slices.ContainsFunc(f.Repositories, gainsOn) {
			return false
		}
	}
	if f.Event != forecast.Granted && f.Kind == rate.Repository {
		return hasNewPlace(f, "", before, after)
	}
	if f.Event != forecast.Granted {
		return f.Kind == rate.Adopted && existsAlready(f, "", before, after)
	}
	holder := string(f.Holder.Kind) + ":" + f.Holder.Name
	repository := after.repositories[f.Repositories[0]]
	was := before.sameAs(repository).grants[holder]
	is := repository.grants[holder]
	if f.Kind == rate.Adopted {
		return was != "" && is != ""
	}
	// A list of collaborators skips its write if that level has reached the holder from another source first.
	hasLevel := func(role string) bool { return string(allowedBy(after.roles[role]).Base) == f.Level }
	isShownSo := slices.ContainsFunc(after.teams[f.Holder.Name].Roles, hasLevel)
	if f.Holder.Kind == org.User {
		isShownSo = is != "" && string(after.accessOn(f.Holder.Name, repository).Base) == f.Level
	}
	mayBeSkipped := isShownSo && strings.HasPrefix(f.Address, "github_repository_collaborators.")
	return f.Kind == rate.Repository && (mayBeSkipped || (is != "" && is != was))
}
