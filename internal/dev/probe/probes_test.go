package probe

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// unsettled starts an observation that the organization had nothing to show for.
const unsettled = "unsettled: "

var probes = []struct {
	name string
	// assumed holds each answer that the provider handles.
	assumed []string
	observe func(lab) string
}{
	{"inherited holders", []string{"parent direct, child indirect, user indirect from the parent"}, inheritedHolders},
	{"mixed holders", []string{"mixed"}, mixedHolders},
	{"an included permission", []string{"kept", "dropped"}, includedPermission},
	{"a role's name in another case", []string{"taken"}, roleCase},
	{"a login in another case", []string{"the same user"}, loginCase},
	{"lag after a write", []string{"none", "under 5s"}, lag},
	{"clearing a base role", []string{"cleared"}, clearBase},
	{"moderate as a custom role's base", []string{"moderate", "triage_plus", "refused"}, moderateAsBase},
	{"the pre-defined role for moderate", []string{"moderate"}, predefinedModerate},
	{"the catalog", []string{"the same names"}, catalog},
	{"pre-defined roles", []string{"no more than the catalog has"}, predefinedRoles},
	{
		"the team tree in GraphQL",
		[]string{"in the child only, below the parent"},
		func(l lab) string { return teamShape(l, false) },
	},
	{
		"one user's teams in GraphQL",
		[]string{"in the child only, below the parent"},
		func(l lab) string { return teamShape(l, true) },
	},
	{"collaborators in GraphQL", []string{"custom roles by name"}, collaborators},
	{"teams' levels in GraphQL", []string{"a custom role shows as its base role"}, teamLevels},
	{"the sizes of queries", []string{"served at the first size"}, querySizes},
	{"the audit log", []string{"actor, time, role and user"}, auditLog},
}

// holder waits until a team or user is among a role's holders or, with direct set, among its direct holders.
func (l lab) holder(role wire, kind org.HolderKind, name string, direct bool) (h org.Holder, assignment string) {
	found := false
	l.await(func() bool {
		var err error
		h, found, err = l.view().Holder(ctx, role.ID, kind, name)
		Must(l.t, err)
		return found && (h.Direct || !direct)
	})
	if !found {
		return h, "absent"
	}
	return h, h.Assignment()
}

func inheritedHolders(l lab) string {
	role := l.emptyRole()
	parent, child := l.teams()
	l.assign(role, org.Team, parent.Slug)
	_, above := l.holder(role, org.Team, parent.Slug, true)
	_, below := l.holder(role, org.Team, child.Slug, false)
	user, assignment := l.holder(role, org.User, l.user, false)
	from := strings.NewReplacer(parent.Slug, "the parent", child.Slug, "the child").
		Replace(strings.Join(user.InheritedFrom, " and "))
	return fmt.Sprintf("parent %s, child %s, user %s from %s", above, below, assignment, from)
}

func mixedHolders(l lab) string {
	role := l.emptyRole()
	_, child := l.teams()
	l.assign(role, org.Team, child.Slug)
	l.holder(role, org.User, l.user, false)
	l.assign(role, org.User, l.user)
	_, assignment := l.holder(role, org.User, l.user, true)
	return assignment
}

func includedPermission(l lab) string {
	role, accepted := l.role(newName(), "write", "close_pull_request")
	switch {
	case !accepted:
		return "refused"
	case len(role.Permissions) == 0:
		return "dropped"
	}
	return "kept"
}

func roleCase(l lab) string {
	if _, accepted := l.role(strings.ToUpper(l.emptyRole().Name), ""); accepted {
		return "free"
	}
	return "taken"
}

func loginCase(l lab) string {
	upper, found, err := l.view().LookUp(ctx, org.User, strings.ToUpper(l.user))
	Must(l.t, err)
	lower, _, err := l.view().LookUp(ctx, org.User, strings.ToLower(l.user))
	Must(l.t, err)
	if !found || upper != lower {
		return fmt.Sprint(upper, " and ", lower)
	}
	return "the same user"
}

func lag(l lab) string {
	role := l.emptyRole()
	waited := l.await(func() bool {
		_, listed := l.read(org.RolesOf(rbac.Organization)).Role(org.RoleKey{Kind: rbac.Organization, ID: role.ID})
		return listed
	})
	l.assign(role, org.User, l.user)
	waited = max(waited, l.await(func() bool { return len(l.read(org.HoldersOf(role.ID, org.User)).Grants()) > 0 }))
	switch {
	case waited == 0:
		return "none"
	case waited < 5*time.Second:
		return "under 5s"
	}
	return waited.String()
}

func clearBase(l lab) string {
	role, created := l.role(newName(), "read", "add_label")
	if !created {
		return "the role was refused"
	}
	after, accepted := l.write(http.MethodPatch, rolePath(role), &wire{BaseRole: "none", Permissions: []string{}})
	switch {
	case !accepted:
		return "refused"
	case after.BaseRole != "" || len(after.Permissions) > 0:
		return fmt.Sprintf("left %q with %q", after.BaseRole, after.Permissions)
	}
	return "cleared"
}

// moderateAsBase returns the base role that GitHub stores when it is sent moderate.
func moderateAsBase(l lab) string {
	role, accepted := l.role(newName(), "moderate")
	if !accepted {
		return "refused"
	}
	return role.BaseRole
}

// predefinedModerate returns the base role of all_repo_moderate.
func predefinedModerate(l lab) string {
	roles := l.read(org.RolesOf(rbac.Organization)).Roles(rbac.Organization).Named("all_repo_moderate")
	if len(roles) == 0 {
		return unsettled + "the organization has no role all_repo_moderate"
	}
	return string(roles[0].Base)
}

func catalog(l lab) string {
	var offered, misplaced []string
	for _, scope := range rbac.Scopes {
		listed, err := l.view().Permissions(ctx, scope)
		Must(l.t, err)
		for _, p := range listed {
			offered = append(offered, p.Name)
			if known, is := rbac.Builtin().Lookup(p.Name); is && known.Scope != scope {
				misplaced = append(misplaced, p.Name)
			}
		}
	}
	ours := rbac.Builtin().Owner().Permissions
	missing := rbac.Without(offered, ours)
	retired := rbac.Without(ours, offered)
	switch {
	case misplaced != nil:
		return fmt.Sprintf("another scope for %q", misplaced)
	case len(missing)+len(retired) > 0:
		return fmt.Sprintf("the catalog lacks %q, and GitHub %q", missing, retired)
	}
	return "the same names"
}

func predefinedRoles(l lab) string {
	var wider []string
	for _, role := range l.read(org.RolesOf(rbac.Organization)).Roles(rbac.Organization) {
		documented, known := rbac.PredefinedRole(role.Name)
		more := rbac.RoleAccessWithUnlisted(role).Beyond(rbac.RoleAccessWithUnlisted(documented))
		understated := !known || !more.Empty()
		if role.Origin == rbac.Predefined && understated {
			wider = append(wider, role.Name)
		}
	}
	if wider != nil {
		return fmt.Sprintf("more in %q", wider)
	}
	return "no more than the catalog has"
}

// teamShape says how GraphQL shows a member of a child team, in the whole team tree or among one user's teams.
func teamShape(l lab, ofOneUser bool) string {
	parent, child := l.teams()
	// Whoever creates a team is put into it.
	l.write(http.MethodDelete, "/teams/"+parent.Slug+"/memberships/"+l.user, nil)
	var o *org.Organization
	var user org.Account
	l.await(func() bool {
		view := l.view()
		var err error
		o = org.New(view.Name())
		user, err = view.Place(ctx, o, l.user)
		Must(l.t, err)
		part := org.TeamTree
		if ofOneUser {
			part = org.TeamsOf(user.ID)
		}
		Must(l.t, view.Fill(ctx, o, func() org.Needs { return org.Needs{Required: []org.Part{part}} }))
		return o.TeamRole(child.ID, user.ID) != org.NotInTeam
	})
	inChild := o.TeamRole(child.ID, user.ID)
	inParent := o.TeamRole(parent.ID, user.ID)
	if inChild == org.NotInTeam || inParent != org.NotInTeam || o.Parent(child.ID) != parent.ID {
		return fmt.Sprintf("%q in the child, %q in the parent, lineage %v", inChild, inParent, o.Lineage(child.ID))
	}
	return "in the child only, below the parent"
}

// collaborators only reads: to give somebody a repository role would give them real access.
func collaborators(l lab) string {
	o := l.read(org.RolesOf(rbac.Repository), org.AllCollaborators)
	if slices.ContainsFunc(o.Roles(rbac.Repository), func(role rbac.Role) bool { return o.IsHeld(role.ID) }) {
		return "custom roles by name"
	}
	isWithheld := func(sight org.Sight) bool { return !sight.Collaborators }
	seen := slices.DeleteFunc(o.Sights(org.Scope{}).Each, isWithheld)
	return fmt.Sprintf(
		unsettled+"no user shows a custom role on %d of %d repositories. If one has such a role, the assumption is wrong",
		len(seen),
		len(o.Repositories()),
	)
}

// teamLevels only reads. It compares the levels that GraphQL gives many teams at once with the repositories' own lists.
func teamLevels(l lab) string {
	o := l.read(org.TeamTree, org.RolesOf(rbac.Repository), org.RepositoryCount)
	teams := o.Teams()
	ask := org.TeamGrants{Own: true}
	for _, team := range teams[:min(len(teams), 100)] {
		ask.Teams = append(ask.Teams, team.ID)
	}
	view := l.view()
	view.UseThresholds(github.Thresholds{})
	Must(l.t, view.Fill(ctx, o, func() org.Needs { return org.Needs{TeamGrants: []org.TeamGrants{ask}} }))
	exact := org.New(o.Name)
	observed := unsettled + "no team that GraphQL served has a custom repository role"
	for _, repository := range o.Repositories()[:min(len(o.Repositories()), 200)] {
		needs := org.Needs{Required: []org.Part{org.GrantsOn(repository.Name, org.Team)}}
		Must(l.t, view.Fill(ctx, exact, func() org.Needs { return needs }))
		for _, want := range exact.RepositoryGrants(repository.ID) {
			if !o.Knows(org.LevelsOf(want.ID)) || want.Origin != org.OnRepository ||
				!slices.Contains(ask.Teams, want.ID) {
				continue
			}
			if got, _ := o.RepositoryGrant(repository.ID, want.Key()); got.Role != want.Role {
				return fmt.Sprintf("%q in place of %q for %s on %s", got.Role, want.Role, want.Account, repository.Name)
			}
			if want.IsCustom() {
				observed = "a custom role shows as its base role"
			}
		}
	}
	return observed
}

// querySizes says which queries GitHub gives up on at the sizes that they start with.
// It proves most in an organization that fills the pages: 25 teams and 25 repositories of 25 people each.
func querySizes(l lab) string {
	var mu sync.Mutex
	var shrunk []string
	l.sys.Shrinking = func(op string) {
		mu.Lock()
		defer mu.Unlock()
		shrunk = append(shrunk, op)
	}
	l.read(org.TeamTree, org.AllCollaborators)
	o := org.New(l.client.Organization())
	user, err := l.view().Place(ctx, o, l.user)
	Must(l.t, err)
	Must(l.t, l.view().Fill(ctx, o, func() org.Needs { return org.Needs{Required: []org.Part{org.TeamsOf(user.ID)}} }))
	if shrunk != nil {
		return "smaller pages to " + strings.Join(rbac.SortedSet(shrunk), ", ")
	}
	return "served at the first size"
}

func auditLog(l lab) string {
	role := l.emptyRole()
	l.assign(role, org.User, l.user)
	var ours []org.Event
	var refusal error
	l.await(func() bool {
		var log org.AuditLog
		log, refusal = l.view().AuditLog(ctx, []string{"organization_role.assign"})
		ours = slices.DeleteFunc(
			log.Events,
			func(e org.Event) bool { return e.RoleID != role.ID && e.Role != role.Name },
		)
		return len(ours) > 0 || refusal != nil
	})
	switch {
	case api.Denied(refusal):
		return unsettled + "the credentials cannot read it"
	case len(ours) == 0:
		Must(l.t, refusal)
		return "no entry for the role within a minute"
	case ours[0].Actor == "" || ours[0].At.IsZero() || !rbac.SameName(ours[0].User.Name, l.user):
		return fmt.Sprintf("%+v", ours[0])
	}
	return "actor, time, role and user"
}
