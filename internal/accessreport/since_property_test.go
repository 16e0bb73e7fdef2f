package accessreport

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// The ids of a random organization. Each kind has its own range, so one map holds all names.
var (
	userIDs       = []int64{1, 2, 3, 4, 5}
	teamIDs       = []int64{11, 12, 13, 14}
	orgRoleIDs    = []int64{21, 22}
	customRoleIDs = []int64{31, 32}
	repositoryIDs = []int64{41, 42, 43, 44}
)

// world is an organization as plain facts. It works out who has what without the evaluator or the report.
type world struct {
	names  map[int64]string
	base   rbac.BaseRole
	status map[int64]string
	parent map[int64]int64
	// inTeam is by team and user, holds by role and holder, and onRepository by repository and holder.
	inTeam       map[[2]int64]org.TeamRole
	holds        map[[2]int64]bool
	onRepository map[[2]int64]string
	// extended says which roles have one more permission, and deleted which repositories do not exist.
	extended, deleted map[int64]bool
}

func (w world) clone() world {
	w.names = maps.Clone(w.names)
	w.status = maps.Clone(w.status)
	w.parent = maps.Clone(w.parent)
	w.inTeam = maps.Clone(w.inTeam)
	w.holds = maps.Clone(w.holds)
	w.onRepository = maps.Clone(w.onRepository)
	w.extended = maps.Clone(w.extended)
	w.deleted = maps.Clone(w.deleted)
	return w
}

func newWorld() world {
	w := world{
		names:        map[int64]string{},
		base:         rbac.None,
		status:       map[int64]string{},
		parent:       map[int64]int64{},
		inTeam:       map[[2]int64]org.TeamRole{},
		holds:        map[[2]int64]bool{},
		onRepository: map[[2]int64]string{},
		extended:     map[int64]bool{},
		deleted:      map[int64]bool{},
	}
	for _, id := range slices.Concat(userIDs, teamIDs, orgRoleIDs, customRoleIDs, repositoryIDs) {
		w.names[id] = fmt.Sprint("n", id)
		w.status[id] = "member"
	}
	return w
}

func pick[T any](t *rapid.T, choices ...T) T { return rapid.SampledFrom(choices).Draw(t, "choice") }

// edit makes one random change.
func (w *world) edit(t *rapid.T) {
	holder := pick(t, slices.Concat(userIDs, teamIDs, teamIDs)...)
	switch pick(t, "team", "team", "role", "repository", "repository", "repository", "rename", "other") {
	case "team":
		w.inTeam[[2]int64{pick(t, teamIDs...), pick(t, userIDs...)}] = pick(
			t,
			org.Member,
			org.Maintainer,
			org.NotInTeam,
		)
	case "role":
		key := [2]int64{pick(t, orgRoleIDs...), holder}
		w.holds[key] = !w.holds[key]
	case "repository":
		w.onRepository[[2]int64{pick(t, repositoryIDs...), holder}] = pick(t, "write", "31", "32", "maintain", "")
	case "rename":
		// Two of a kind trade names, so that going by name would take one for the other.
		ids := pick(t, userIDs, teamIDs, orgRoleIDs, customRoleIDs, repositoryIDs)
		a := pick(t, ids...)
		b := pick(t, ids...)
		w.names[a], w.names[b] = w.names[b], w.names[a]
		w.names[pick(t, ids...)] += "x"
	default:
		w.editOther(t)
	}
}

func (w *world) editOther(t *rapid.T) {
	switch pick(t, "status", "base", "move", "definition", "existence") {
	case "status":
		w.status[pick(t, userIDs...)] = pick(t, "outside", "owner", "member")
	case "base":
		w.base = pick(t, rbac.Read, rbac.None)
	case "move":
		i := rapid.IntRange(1, len(teamIDs)-1).Draw(t, "team")
		w.parent[teamIDs[i]] = pick(t, append(slices.Clone(teamIDs[:i]), 0)...)
	case "definition":
		id := pick(t, slices.Concat(orgRoleIDs, customRoleIDs)...)
		w.extended[id] = !w.extended[id]
	case "existence":
		id := pick(t, repositoryIDs...)
		w.deleted[id] = !w.deleted[id]
	}
}

// view is what one report was asked for, and what its credentials could see.
type view struct {
	scope                 string
	user, role            int64
	hidesBase, hidesTotal bool
	uninstalled, withheld int64
}

func anyView(t *rapid.T) view {
	v := view{scope: "all"}
	for range rapid.IntRange(0, 2).Draw(t, "limits") {
		switch pick(t, "uninstalled", "withheld", "base", "total", "scope", "user", "role") {
		case "uninstalled":
			v.uninstalled = pick(t, repositoryIDs...)
		case "withheld":
			v.withheld = pick(t, repositoryIDs...)
		case "base":
			v.hidesBase = true
		case "total":
			v.hidesTotal = true
		case "scope":
			v.scope = pick(t, "custom", "none")
		case "user":
			v.user = pick(t, userIDs...)
		case "role":
			v.role = pick(t, orgRoleIDs...)
		}
	}
	return v
}

func (w world) account(id int64) org.Account {
	if slices.Contains(teamIDs, id) {
		return org.Account{Kind: org.Team, ID: id, Name: w.names[id]}
	}
	return org.Account{Kind: org.User, ID: id, Name: w.names[id]}
}

// organization returns the world as the credentials of a view read it.
func (w world) organization(v view) *org.Organization {
	o := org.New("acme")
	known := []org.Part{org.Owners, org.TeamTree, org.RolesOf(rbac.Organization), org.RolesOf(rbac.Repository)}
	for _, part := range known {
		o.Mark(part, org.Known)
	}
	if !v.hidesBase {
		o.Mark(org.BasePermission, org.Known)
		o.SetBase(w.base)
	}
	for _, id := range teamIDs {
		o.PutTeam(w.account(id), w.parent[id])
	}
	for _, id := range userIDs {
		w.addUser(o, id)
	}
	for _, id := range slices.Concat(orgRoleIDs, customRoleIDs) {
		role := rbac.Role{ID: id, Name: w.names[id], Kind: rbac.Organization, Origin: rbac.Custom, Base: rbac.Read}
		if slices.Contains(customRoleIDs, id) {
			role.Kind = rbac.Repository
		}
		if w.extended[id] {
			role.Permissions = []string{"manage_webhooks"}
		}
		o.PutRole(role)
	}
	for key, held := range w.holds {
		if held && w.status[key[1]] != "outside" {
			o.Give(w.account(key[1]).GrantOf(key[0]))
		}
	}
	if v.scope != "none" {
		w.addRepositories(o, v)
	}
	return o
}

func (w world) addUser(o *org.Organization, id int64) {
	user := w.account(id)
	o.PutAccount(user)
	if w.status[id] == "outside" {
		return
	}
	o.AddToOrganization(user)
	if w.status[id] == "owner" {
		o.AddOwner(user)
	}
	for _, team := range teamIDs {
		o.SetTeamRole(team, user, w.inTeam[[2]int64{team, id}])
	}
}

func (w world) addRepositories(o *org.Organization, v view) {
	var counts org.RepositoryCounts
	for _, id := range repositoryIDs {
		if w.deleted[id] {
			continue
		}
		if !v.hidesTotal {
			counts.Total++
		}
		if id == v.uninstalled {
			continue
		}
		repository := org.Repository{ID: id, Name: w.names[id]}
		o.PutRepository(repository)
		o.SetTeamsOf(id, w.grantsOn(id, teamIDs))
		counts.Visible++
		if id != v.withheld {
			o.SetCollaboratorsOf(id, w.grantsOn(id, userIDs))
		}
	}
	o.Mark(org.AllCollaborators, org.Known)
	o.SetRepositoryCounts(counts)
}

func (w world) grantsOn(repository int64, holders []int64) (grants []org.RepositoryGrant) {
	for _, holder := range holders {
		role := w.onRepository[[2]int64{repository, holder}]
		g := org.RepositoryGrant{
			Account: w.account(holder),
			Role:    role,
			Base:    rbac.BaseRole(role),
			Origin:  org.OnRepository,
		}
		if id, isCustom := org.AsID(role); isCustom {
			g.Role = w.names[id]
			g.Base = rbac.Read
		}
		if role != "" {
			grants = append(grants, g)
		}
	}
	return grants
}

func (w world) question(v view) Question {
	q := Question{Organization: acme}
	q.AllRepositories = v.scope == "all"
	q.RepositoryRoles = v.scope == "custom"
	if v.user != 0 {
		q.Users = []string{w.names[v.user]}
		q.People = []org.Account{w.account(v.user)}
	}
	if v.role != 0 {
		q.Roles = []string{w.names[v.role]}
	}
	return q
}

// fact is one thing that a person has. The role is an id, a level, "owner" or "base". The team is zero for none.
type fact struct {
	user, team, repository int64
	role                   string
	// aspect is "extra" for an extended role's further permission, and "maintainer" for the power to hand it out.
	aspect string
}

func (f fact) whole() fact {
	return fact{user: f.user, team: f.team, repository: f.repository, role: f.role}
}

func (w world) facts() map[fact]bool {
	all := map[fact]bool{}
	add := func(f fact, maintains bool) {
		all[f] = true
		id, _ := org.AsID(f.role)
		for aspect, applies := range map[string]bool{"extra": w.extended[id], "maintainer": maintains} {
			if f.aspect = aspect; applies {
				all[f] = true
			}
		}
	}
	through := func(user, holder, team int64, maintains bool) {
		for _, role := range orgRoleIDs {
			if w.holds[[2]int64{role, holder}] && w.status[user] != "outside" {
				add(fact{user: user, team: team, role: fmt.Sprint(role)}, maintains)
			}
		}
		for _, repository := range repositoryIDs {
			if role := w.onRepository[[2]int64{repository, holder}]; role != "" && !w.deleted[repository] {
				add(fact{user: user, team: team, repository: repository, role: role}, maintains)
			}
		}
	}
	for _, user := range userIDs {
		through(user, user, 0, false)
		if w.status[user] == "outside" {
			continue
		}
		if w.status[user] == "owner" {
			add(fact{user: user, role: "owner"}, false)
		}
		if w.base != rbac.None {
			add(fact{user: user, role: "base"}, false)
		}
		for _, own := range teamIDs {
			place := w.inTeam[[2]int64{own, user}]
			for team := own; team != 0 && place != org.NotInTeam; team = w.parent[team] {
				through(user, team, team, place == org.Maintainer)
			}
		}
	}
	return all
}

// sees reports whether a report of the world would show a fact if it were true.
func (w world) sees(v view, f fact) bool {
	byUser := v.user == 0 || v.user == f.user
	byRole := v.role == 0 || fmt.Sprint(v.role) == f.role
	if !byUser || !byRole || (f.role == "base" && v.hidesBase) {
		return false
	}
	if f.repository == 0 {
		return true
	}
	_, isCustom := org.AsID(f.role)
	if v.scope == "none" || (v.scope == "custom" && !isCustom) {
		return false
	}
	if w.deleted[f.repository] {
		// Only a count that adds up proves that a repository does not exist, and zero is no count.
		anyExists := slices.ContainsFunc(repositoryIDs, func(id int64) bool { return !w.deleted[id] })
		return anyExists && !v.hidesTotal && (v.uninstalled == 0 || w.deleted[v.uninstalled])
	}
	return f.repository != v.uninstalled && (f.team != 0 || f.repository != v.withheld)
}

// trueChanges returns what one world has and the other lacks, as far as both reports could see it.
func trueChanges(one, other world, oneView, otherView view) map[fact]bool {
	others := other.facts()
	maintained := map[fact]bool{}
	for f := range others {
		if f.aspect == "maintainer" && other.sees(otherView, f) {
			f.repository = 0
			maintained[f] = true
		}
	}
	changes := map[fact]bool{}
	for f := range one.facts() {
		if others[f] || !one.sees(oneView, f) || !other.sees(otherView, f) {
			continue
		}
		// A further permission is a change of its own only where the role itself stays.
		if f.aspect == "extra" && !others[f.whole()] {
			continue
		}
		if f.aspect == "maintainer" {
			f.repository = 0
			if maintained[f] || one.status[f.user] == "owner" || other.status[f.user] == "owner" {
				continue
			}
		}
		changes[f] = true
	}
	return changes
}

// reportedChanges turns changes into facts, and checks that each has today's names.
func reportedChanges(t *rapid.T, changes []Change, today world) map[fact]bool {
	all := map[fact]bool{}
	for _, c := range changes {
		user := userIDs[slices.IndexFunc(userIDs, func(id int64) bool { return today.names[id] == c.Login })]
		team := c.assignedTeam()
		if team.Name != today.names[team.ID] || c.Role != today.names[c.RoleID] {
			t.Fatalf("%+v does not have today's names", c)
		}
		f := fact{user: user, team: team.ID, role: string(c.BaseRole)}
		if c.RoleID != 0 {
			f.role = fmt.Sprint(c.RoleID)
		}
		f.role = cmp.Or(factRoles[c.Kind], f.role)
		repositories := c.published().on
		if c.Edited {
			f.aspect = "extra"
		}
		if c.handingOut {
			f.aspect = "maintainer"
		}
		if len(repositories) == 0 {
			repositories = []Repository{{}}
		}
		for _, repository := range repositories {
			if f.repository = repository.ID; all[f] {
				t.Fatalf("%+v is reported twice", f)
			}
			all[f] = true
		}
	}
	return all
}

var factRoles = map[rbac.SourceKind]string{rbac.FromOwnership: "owner", rbac.FromBasePermission: "base"}

func TestSinceIsTheTrueDifferenceOfWhatBothReportsSaw(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		before := newWorld()
		for range rapid.IntRange(15, 40).Draw(t, "earlier edits") {
			before.edit(t)
		}
		// Each pair is cheap, so one case has several.
		for range 5 {
			after := before.clone()
			for range rapid.IntRange(0, 12).Draw(t, "edits") {
				after.edit(t)
			}
			checkSince(t, before, after, anyView(t), anyView(t))
		}
	})
}

func checkSince(t *rapid.T, before, after world, earlierView, todaysView view) {
	q := after.question(todaysView)
	q.Earlier = reread(t, before.question(earlierView).Answer(before.organization(earlierView)))
	r := q.Answer(after.organization(todaysView))
	gains := trueChanges(after, before, todaysView, earlierView)
	if got := reportedChanges(t, r.Changes.gains, after); !maps.Equal(got, gains) {
		t.Fatalf("from %+v to %+v the gains are\n%+v, want\n%+v", earlierView, todaysView, got, gains)
	}
	losses := trueChanges(before, after, earlierView, todaysView)
	if got := reportedChanges(t, r.Changes.losses, after); !maps.Equal(got, losses) {
		t.Fatalf("from %+v to %+v the losses are\n%+v, want\n%+v", earlierView, todaysView, got, losses)
	}
	checkUnconfirmed(t, inDirection(r.Changes.Unconfirmed, Gained), after, before, todaysView, earlierView, after)
	checkUnconfirmed(t, inDirection(r.Changes.Unconfirmed, Lost), before, after, earlierView, todaysView, after)
	// What today's report shows and the earlier one could not is never left out in silence.
	for f := range after.facts() {
		if after.sees(todaysView, f) && !before.sees(earlierView, f) && len(r.Changes.NotCompared) == 0 {
			t.Fatalf("%+v was not compared, and the report says only %q", f, r.Summary)
		}
	}
}

// checkUnconfirmed wants each grant on a repository that the other report neither lists nor proves to be absent.
func checkUnconfirmed(t *rapid.T, grants []GrantChange, one, other world, oneView, otherView view, today world) {
	want := map[fact]bool{}
	for f := range one.facts() {
		isUnlisted := other.deleted[f.repository] || f.repository == otherView.uninstalled
		// In a world that hides nothing, only the options keep a report from showing a fact.
		isAskedFor := newWorld().sees(view{scope: otherView.scope, user: otherView.user, role: otherView.role}, f)
		isOpen := f.repository != 0 && isUnlisted && isAskedFor && !other.sees(otherView, f)
		if isOpen && f.aspect == "" && one.sees(oneView, f) {
			want[f] = true
		}
	}
	var changes []Change
	for _, g := range grants {
		for _, login := range g.Logins {
			changes = append(changes, Change{Login: login, Source: g.first.Source})
		}
	}
	if got := reportedChanges(t, changes, today); !maps.Equal(got, want) {
		t.Fatalf("between %+v and %+v the unconfirmed changes are\n%+v, want\n%+v", oneView, otherView, got, want)
	}
}
