package cli_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/review/word"
)

// plansInAHistory is how many plans are made, reviewed and applied, each with several changes.
const plansInAHistory = 3

var everybody = []string{"olga", "sam", "kim", "lee", "ana", "dan", "pat", "newt", "guest"}

// TestReviewPredictsWhatTheApplyDoes checks a review against what the stand-in says after the apply, both ways:
// every gain has a finding of its risk, and every finding has a cause.
func TestReviewPredictsWhatTheApplyDoes(t *testing.T) {
	t.Parallel()
	NeedsCLI(t)
	rapid.Check(t, func(t *rapid.T) {
		w := New(t).WithOfficial()
		w.Org.AddToTeam("docs", "pat", "member")
		w.AddUser("newt")
		w.Org.Grant("all_repo_maintain", "team:security")
		base := rapid.SampledFrom([]string{"none", "read", "write"}).Draw(t, "base permission")
		w.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = base })
		writeModules(w)
		addRepositories(t, w)

		c := &configuration{t: t, chosen: map[string]string{}}
		for range plansInAHistory {
			c.write(w)
			plan := w.ShowPlan(c.planOptions()...)
			t.Log(reviewText(t, w, plan))
			checkLaziness(t, w, plan)
			report := reviewed(t, w, plan)
			before := observe(w)
			w.Apply("tfplan").OK()
			w.Org.AcceptInvitations()
			after := observe(w)

			checkPeople(t, report, before, after)
			checkPeopleOnRepositories(t, report, before, after)
			for _, o := range report.Organizations {
				for _, f := range o.Findings {
					if !hasCause(f, before, after) {
						t.Fatalf("the apply gives no cause for this finding: %s", describe(f))
					}
				}
			}
			grantByHand(t, w)
			grantOnRepositoryByHand(t, w)
		}
	})
}

func grantByHand(t *rapid.T, w *Workspace) {
	roles := []string{"all_repo_read", "all_repo_write", "all_repo_triage"}
	for _, role := range w.Org.CustomRoles() {
		if name := strings.Split(role, "|")[0]; name != customRole {
			roles = append(roles, name)
		}
	}
	role := rapid.SampledFrom(roles).Draw(t, "role given by hand")
	w.Org.Grant(role, rapid.SampledFrom(unmanagedHolders).Draw(t, "holder by hand"))
}

// observation is what the stand-in itself says of the organization.
type observation struct {
	people map[string]fakegithub.UserAccess
	teams  map[string]fakegithub.TeamAccess
	roles  map[string]fakegithub.Role
	ids    map[string]int64
	// grants holds "role kind:name" for every direct grant.
	grants       map[string]bool
	repositories map[string]observedRepository
}

func observe(w *Workspace) observation {
	o := observation{
		people:       map[string]fakegithub.UserAccess{},
		teams:        w.Org.TeamAccess(),
		roles:        w.Org.RolesByName(),
		ids:          w.Org.IDs(),
		grants:       map[string]bool{},
		repositories: observeRepositories(w),
	}
	for _, login := range everybody {
		o.people[login] = w.Org.UserAccess(login)
	}
	for name, role := range o.roles {
		for holder, id := range o.ids {
			o.grants[name+" "+holder] = !strings.HasPrefix(holder, "role:") && w.Org.Holds(role.ID, id)
		}
	}
	return o
}

func allowedBy(role fakegithub.Role) rbac.Access {
	if predefined, found := rbac.PredefinedRole(role.Name); found {
		return rbac.RoleAccessWithUnlisted(predefined)
	}
	return rbac.Builtin().BaseAccess(rbac.BaseRole(cmp.Or(role.Base, "none")), role.Permissions...)
}

func (o observation) accessOf(login string) rbac.Access {
	person := o.people[login]
	sum := rbac.Builtin().BaseAccess(rbac.BaseRole(cmp.Or(person.Base, "none")))
	if person.Owner {
		sum = sum.Plus(rbac.Builtin().Owner())
	}
	for _, held := range person.Roles {
		sum = sum.Plus(allowedBy(held.Role))
	}
	return sum
}

// formerly returns what a team had before the apply, under whatever slug.
func formerly(slug string, before, after observation) (formerSlug string, team fakegithub.TeamAccess) {
	for name, team := range before.teams {
		if team.ID == after.teams[slug].ID {
			return name, team
		}
	}
	return "", fakegithub.TeamAccess{}
}

// checkPeople checks that the report has exactly each person's gains and losses, and names each gainer in a finding
// of at least that risk.
func checkPeople(t *rapid.T, report word.Report, before, after observation) {
	var predicted, actual []string
	note := func(to *[]string, login, verb string, items []rbac.Item) {
		isOwner := before.people[login].Owner || after.people[login].Owner
		for _, item := range items {
			// An owner has every power, those that no permission names too.
			if _, isUnlisted := rbac.ParseUnlistedItem(item.ID); !isUnlisted || !isOwner {
				*to = append(*to, login+verb+item.ID)
			}
		}
	}
	namedAt := map[string]rbac.Risk{}
	for _, o := range report.Organizations {
		for _, group := range o.People {
			for _, login := range group.Logins {
				note(&predicted, login, " gains ", group.Gains)
				note(&predicted, login, " loses ", group.Losses)
			}
		}
		for _, f := range o.Findings {
			for _, login := range f.Logins {
				if len(f.Repositories) == 0 {
					namedAt[login] = max(namedAt[login], f.Risk)
				}
			}
		}
	}
	for _, login := range everybody {
		was := before.accessOf(login)
		is := after.accessOf(login)
		gains := rbac.Itemize(rbac.Organization, is.Beyond(was))
		note(&actual, login, " gains ", gains)
		note(&actual, login, " loses ", rbac.Itemize(rbac.Organization, was.Beyond(is)))
		if len(gains) > 0 && !before.people[login].Owner && namedAt[login] < rbac.HighestRisk(gains) {
			t.Fatalf("%s gains %s, and no finding of that risk names them", login, gains[0].ID)
		}
	}
	WantSet(t, "the predicted changes", predicted, actual...)
}

// hasCause reports whether the apply did what a finding says. Every value in these plans can be evaluated and no
// resources contest anything, so an unknown or a conflict has no cause.
func hasCause(f *word.Finding, before, after observation) bool {
	// A resource that takes over the organization's settings also sets what members may do, which no plan shows
	// beforehand. TestReviewPredictsWhatBecomesPossible is about settings.
	if f.Kind == rate.Exposure {
		isDestroyed := func(name string) bool { return after.sameAs(before.repositories[name]).id == 0 }
		return f.Address == "github_organization_settings.this" || slices.ContainsFunc(f.Repositories, isDestroyed)
	}
	if len(f.Repositories) > 0 {
		return hasCauseOnRepositories(f, before, after)
	}
	for _, login := range f.Logins {
		becomesOwner := after.people[login].Owner && !before.people[login].Owner
		if !becomesOwner && after.accessOf(login).Beyond(before.accessOf(login)).Empty() {
			return false
		}
	}
	var role string
	if f.Role != nil {
		role = f.Role.Name
	}
	switch f.Kind {
	case rate.NewGrant:
		holder := f.Holder.Name
		if f.Holder.Kind == org.Team {
			holder, _ = formerly(holder, before, after)
		}
		// A role that is replaced is another role.
		isReplaced := before.roles[role].ID != after.roles[role].ID
		had := before.grants[fmt.Sprint(role, " ", f.Holder.Kind, ":", holder)] && !isReplaced
		return !had && after.grants[fmt.Sprint(role, " ", f.Holder.Kind, ":", f.Holder.Name)]
	case rate.WiderRole:
		return !allowedBy(after.roles[role]).Beyond(allowedBy(before.roles[role])).Empty()
	case rate.BasePermission:
		level := func(o observation) rbac.Access { return allowedBy(fakegithub.Role{Base: o.people["olga"].Base}) }
		return !level(after).Beyond(level(before)).Empty()
	case rate.Membership:
		return hasNewPlace(f, role, before, after)
	case rate.Adopted, rate.Control:
		return existsAlready(f, role, before, after)
	}
	return false
}

// hasNewPlace reports whether a finding's holder comes into the team or the organization, and the team has the role.
func hasNewPlace(f *word.Finding, role string, before, after observation) bool {
	holder := f.Holder.Name
	gives := func(team fakegithub.TeamAccess) bool { return role == "" || slices.Contains(team.Roles, role) }
	switch {
	case f.Holder.Kind == org.Team:
		_, was := formerly(holder, before, after)
		return was.ParentID != after.teams[holder].ParentID && gives(after.teams[holder])
	case f.Team != nil:
		_, was := formerly(*f.Team, before, after)
		is := after.teams[*f.Team]
		rises := is.Members[holder] != "" && was.Members[holder] != is.Members[holder] &&
			was.Members[holder] != "maintainer"
		return rises && gives(is)
	}
	was := before.people[holder]
	is := after.people[holder]
	return (is.Member && !was.Member) || (is.Owner && !was.Owner)
}

// existsAlready reports whether the access that a finding calls adopted or ungoverned was there before the apply.
func existsAlready(f *word.Finding, role string, before, after observation) bool {
	switch {
	case f.Holder == nil:
		return role == "" || before.roles[role].ID != 0
	case f.Team != nil:
		_, was := formerly(*f.Team, before, after)
		return was.Members[f.Holder.Name] != ""
	case role == "":
		return before.people[f.Holder.Name].Owner
	}
	return before.grants[fmt.Sprint(role, " ", f.Holder.Kind, ":", f.Holder.Name)]
}

func describe(f *word.Finding) string {
	return fmt.Sprintf("%v %v %v %v %v %v %v %v",
		f.Risk, f.Kind, f.Event, f.Address, f.Role, f.Holder, f.Logins, f.Obstacle)
}
