package accessreport

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/terraform"
)

// Question is what a report is asked for.
type Question struct {
	Filters
	Organization terraform.Org
	Time         time.Time
	// People are the accounts that Users names.
	People []org.Account
	// Resources are those of the states. HasStates tells an empty state from no state at all.
	Resources []terraform.Resource
	HasStates bool
	// Rules has the blocks of --accept, or is nil.
	Rules *accept.List
	// Earlier is the report to compare with, or nil.
	Earlier *Report
}

// FirstNeeds returns the parts of the organization that Check looks at. They take few requests.
func (q Question) FirstNeeds() org.Needs {
	n := org.Needs{Required: []org.Part{org.BasePermission, org.RolesOf(rbac.Organization)}}
	n.Optional = report.When(q.withCustomRoles(), org.RolesOf(rbac.Repository))
	for _, slug := range q.Teams {
		if org.Team.CheckName(slug) == nil {
			n.Required = append(n.Required, org.Lookup(org.Account{Kind: org.Team, Name: slug}))
		}
	}
	for _, name := range q.Repositories {
		if org.CheckRepository(name) == nil {
			n.Required = append(n.Required, org.VisibilityOf(name))
		}
	}
	return n
}

// Check refuses a question whose answer would mislead: a mistyped name must not pass for "nobody".
func (q Question) Check(o *org.Organization) error {
	if q.Earlier != nil && !q.Earlier.Organization.Is(q.Organization) {
		const another = "the report in --since is of organization %q (id %d) on %q, and not of this one. " +
			"Give a report of %q"
		was := q.Earlier.Organization
		return fmt.Errorf(another, was.Name, was.ID, was.Host, q.Organization.Name)
	}
	recorded := terraform.OrganizationsOf(q.Resources)
	if len(recorded) > 0 && !slices.ContainsFunc(recorded, q.Organization.Is) {
		const another = "the states are about organization %q, not %q. Correct --organization or --state"
		return fmt.Errorf(another, recorded[0].Name, q.Organization.Name)
	}
	for _, slug := range q.Teams {
		if _, found := o.AccountNamed(org.Team, slug); !found {
			const missing = "the organization has no team %q. --team takes a slug, as in the team's URL"
			return cmp.Or(org.Team.CheckName(slug), fmt.Errorf(missing, slug))
		}
	}
	for _, name := range q.Repositories {
		if err := org.CheckRepository(name); err != nil {
			return fmt.Errorf("--repository: %w", err)
		}
	}
	for _, name := range q.Roles {
		// A role that has been deleted is a fair question to put to an earlier report.
		if len(o.AllRoles().Named(name)) == 0 && !q.Earlier.hasRole(name) {
			_, err := o.AllRoles().One(name)
			return fmt.Errorf("--role: %s %s", asSentence(err), q.roleHint(name))
		}
	}
	return q.checkCan(o)
}

func asSentence(err error) string {
	text := err.Error()
	if strings.HasSuffix(text, "?") {
		return text
	}
	return strings.TrimSuffix(text, ".") + "."
}

// roleHint says what else could be meant by a name that no role has.
func (q Question) roleHint(name string) string {
	if level := rbac.BaseRole(rbac.Fold(name)); level.Known() && !level.IsNone() {
		return fmt.Sprintf("To ask who has that level, write --can base:%s", level)
	}
	if !q.withCustomRoles() {
		return "For a custom repository role, leave out --repositories=false"
	}
	return "A report without --role lists the roles"
}

// checkCan refuses a --can that names no base role and no permission, that everybody would match, or that is not about
// the repository that is asked for.
func (q Question) checkCan(o *org.Organization) error {
	if level, isBase := rbac.ParseBaseItem(q.Can); isBase {
		if level == rbac.None {
			return errors.New("everybody has base:none. Ask for base:read or more")
		}
		_, err := rbac.ParseBaseRole(string(level))
		return err
	}
	permission, isInCatalog := rbac.Builtin().Lookup(q.Can)
	if isInCatalog && permission.Scope == rbac.Organization && len(q.Repositories) > 0 {
		const misplaced = "--can: %s is a permission on the organization, and not on a repository. Leave out --repository"
		return fmt.Errorf(misplaced, q.Can)
	}
	known := rbac.Builtin().Owner().Plus(o.AllRoles().Access())
	if q.Can == "" || known.Has(q.Can) {
		return nil
	}
	const unknown = "--can: neither the catalog nor any role has a permission %q.%s For a level, write it like base:admin"
	return fmt.Errorf(unknown, q.Can, rbac.DidYouMean(rbac.SuggestName(q.Can, known.Permissions)))
}

// Needs returns the parts of the organization that Answer looks at. GitHub has no route for one user's roles, so even a
// question about one member takes every role's list of holders.
func (q Question) Needs(o *org.Organization) (n org.Needs) {
	if q.searchesRepositories(o) {
		n = o.GrantNeeds(q.scope())
	}
	holders := org.AllHolders(o.Roles(rbac.Organization))
	if len(q.People) == 0 {
		n.Required = slices.Concat(n.Required, holders, []org.Part{org.Members, org.Owners, org.TeamTree})
	}
	for _, user := range q.People {
		if o.IsMember(user.ID) {
			n.Required = slices.Concat(n.Required, holders, []org.Part{org.OwnershipOf(user.ID), org.TeamsOf(user.ID)})
		}
	}
	apps := report.When(!q.narrowsPeople(), org.InstalledApps)
	n.Optional = slices.Concat(n.Optional, apps, q.keyParts(), q.invitationParts(o))
	return n
}

// searchesRepositories is false too if only custom roles are asked for, and the organization has none.
func (q Question) searchesRepositories(o *org.Organization) bool {
	hasNoRoles := o.Knows(org.RolesOf(rbac.Repository)) && len(o.Roles(rbac.Repository)) == 0
	return q.withLevels() || (q.RepositoryRoles && !hasNoRoles)
}

func (q Question) scope() (scope org.Scope) {
	for _, user := range q.People {
		scope.Users = append(scope.Users, user.ID)
	}
	scope.Repositories = append(scope.Repositories, q.Repositories...)
	return scope
}
