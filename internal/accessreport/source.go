package accessreport

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// assignedTeam returns the team to which the source's role is assigned. It is zero for a source without a team.
func (s Source) assignedTeam() org.Account {
	if len(s.Via) == 0 {
		return org.Account{}
	}
	last := len(s.Via) - 1
	return org.Account{Kind: org.Team, ID: s.ViaIDs[last], Name: s.Via[last]}
}

// roleKey identifies a role of either kind, whatever its name. Ownership, the base permission and each plain level
// count as one role.
type roleKey struct {
	kind rbac.SourceKind
	id   int64
	// name stands in for the id of a level, and of a custom role whose definition was withheld.
	name string
}

func (s Source) roleKey() roleKey {
	key := roleKey{kind: s.Kind, id: s.RoleID}
	if s.onRepositories() && s.RoleID == 0 {
		key.name = cmp.Or(s.Role, string(s.BaseRole))
	}
	return key
}

// onRepositories reports whether the source applies on single repositories, and not across the organization.
func (s Source) onRepositories() bool {
	return s.Kind == rbac.FromRepositoryRole || s.Kind == rbac.FromRepositoryGrant
}

// sameRole reports whether both sources give the same role, through whatever teams.
func (s Source) sameRole(other Source) bool { return s.roleKey() == other.roleKey() }

// sameGrant reports whether both sources give one role to one holder. The teams below the assigned team do not count,
// since moving between those changes nothing.
func (s Source) sameGrant(other Source) bool {
	if !s.sameRole(other) {
		return false
	}
	team, otherTeam := s.assignedTeam(), other.assignedTeam()
	if team.ID == 0 || otherTeam.ID == 0 {
		return team.Name == otherTeam.Name
	}
	return team.ID == otherTeam.ID
}

// compare orders sources by risk, role and team, with direct grants before those to teams.
func (s Source) compare(other Source) int {
	return cmp.Or(
		cmp.Compare(other.Risk, s.Risk),
		cmp.Compare(s.Role, other.Role),
		cmp.Compare(s.Kind, other.Kind),
		cmp.Compare(s.RoleID, other.RoleID),
		cmp.Compare(s.BaseRole, other.BaseRole),
		cmp.Compare(s.assignedTeam().Name, other.assignedTeam().Name),
	)
}

// weight is how many rows the source has in the CSV.
func (s Source) weight() int { return max(len(s.on), 1) }

// shared returns what all people with the source's grant have in common.
func (s Source) shared() Source {
	below := max(len(s.Via)-1, 0)
	s.Via = s.Via[below:]
	s.ViaIDs = s.ViaIDs[below:]
	s.Maintainer = false
	return s
}

// access returns all that the source gives, with the permissions that its base role includes.
func (s Source) access() rbac.Access {
	if s.Kind == rbac.FromOwnership {
		return rbac.Builtin().Owner()
	}
	return rbac.Builtin().BaseAccess(s.BaseRole, s.Permissions...)
}

// isWithin reports whether another source is sure to allow all that this one does. A custom role whose definition was
// withheld could allow anything.
func (s Source) isWithin(other Source) bool {
	isWithheld := s.Kind == rbac.FromRepositoryRole && s.RoleID == 0
	return !isWithheld && s.access().Beyond(other.access()).Empty()
}

// items rates what the source gives, with the powers of a pre-defined role that no permission names.
func (s Source) items() []rbac.Item {
	if s.Kind == rbac.FromOwnership {
		return []rbac.Item{rbac.Ownership}
	}
	access := s.access()
	if role, predefined := rbac.PredefinedRole(s.Role); predefined && !s.onRepositories() {
		access = access.Plus(rbac.RoleAccessWithUnlisted(role))
	}
	return rbac.Itemize(s.scope(), access)
}

func (s Source) scope() rbac.Scope {
	if s.onRepositories() {
		return rbac.Repository
	}
	return rbac.Organization
}

var titles = map[rbac.SourceKind]words{
	rbac.FromOwnership:       "ownership",
	rbac.FromBasePermission:  "the base permission",
	rbac.FromRole:            "role ",
	rbac.FromRepositoryRole:  "repository role ",
	rbac.FromRepositoryGrant: "level ",
}

// title names what a source is.
func (s Source) title() line {
	if s.Kind == rbac.FromRepositoryGrant && s.BaseRole.Known() {
		return line{words(s.BaseRole)}
	}
	if s.Kind == rbac.FromRepositoryGrant {
		return line{titles[s.Kind], name(s.BaseRole)}
	}
	if s.Role == "" {
		return line{titles[s.Kind]}
	}
	return line{titles[s.Kind], name(s.Role)}
}

// maxInline is how many repositories, or people who changed, a sentence names. More are counted, and listed apart.
const maxInline = 3

// howHeld says on which repositories a source applies, through which teams it comes, and what manages it.
func (s Source) howHeld() (l line) {
	if len(s.on) > maxInline {
		l = line{words(" on "), report.Count(len(s.on), "repository", "repositories")}
	} else if len(s.on) > 0 {
		l = line{words(" on "), report.Names(namesOf(s.on))}
	}
	lead := words(" through team ")
	for _, slug := range s.Via {
		l, lead = append(l, lead, name(slug)), " > "
	}
	canComeByTeam := s.Role != "" || s.Kind == rbac.FromRepositoryGrant
	if canComeByTeam && len(s.Via) == 0 {
		l = append(l, words(" directly"))
	}
	if len(s.on) == 1 {
		return append(l, s.managerNote(s.on[0].ManagedBy)...)
	}
	return append(l, s.managerNote(s.ManagedBy)...)
}

// reachesUnseenPeople reports whether the source is the grant of a team whose members GitHub withholds.
func (s Source) reachesUnseenPeople() bool { return s.grant != nil && s.grant.membersUnseen }

// managerNote must not suggest that the resource of a team's grant also put the person into that team.
func (s Source) managerNote(managedBy string) line {
	switch managedBy {
	case "":
		return nil
	case Unmanaged:
		return line{words(" (unmanaged)")}
	}
	if len(s.Via) > 0 {
		return line{words(" (the team's grant is managed by "), name(managedBy), words(")")}
	}
	return line{words(" (managed by "), name(managedBy), words(")")}
}

// repositoryLines has what howHeld leaves out for several repositories: their names, and what manages each grant.
func (s Source) repositoryLines() (lines []line) {
	if len(s.on) <= 1 {
		return nil
	}
	for _, alike := range group.By(s.on, func(r Repository) string { return r.ManagedBy }) {
		if managedBy := alike[0].ManagedBy; managedBy != "" || len(s.on) > maxInline {
			lines = append(lines, append(line{words("On "), report.Names(namesOf(alike))}, s.managerNote(managedBy)...))
		}
	}
	return lines
}

// content says what a source gives.
func (s Source) content() line {
	if s.Kind == rbac.FromOwnership {
		return line{words("everything")}
	}
	hasBase := s.BaseRole != rbac.None
	hasPermissions := len(s.Permissions) > 0
	switch {
	case !hasBase && !hasPermissions:
		return line{words("no base role, and no permission that GitHub names")}
	case !hasBase:
		return line{report.Names(s.Permissions)}
	case !hasPermissions:
		return line{name(s.BaseRole)}
	}
	return line{name(s.BaseRole), words(" with "), report.Names(s.Permissions)}
}

// whyHighRisk returns the catalog's reasons for rating the source high.
func (s Source) whyHighRisk() string {
	var reasons []string
	for _, item := range s.items() {
		if item.Risk == rbac.High && !item.Implied && !slices.Contains(reasons, item.Reason) {
			reasons = append(reasons, item.Reason)
		}
	}
	return cmp.Or(strings.Join(reasons, "; "), "it may allow more than it lists")
}

// sourceIdentity tells apart the sources that read differently, of which many people share each.
type sourceIdentity struct {
	role           roleKey
	level          rbac.BaseRole
	via, managedBy string
	// The people of a team share one list of repositories, which can be long, so it is known by its place in memory.
	// The list of a direct grant is known by its content.
	sharedList *Repository
	ownList    string
}

func (s Source) identity() sourceIdentity {
	id := sourceIdentity{role: s.roleKey(), level: s.BaseRole, via: strings.Join(s.Via, "\n"), managedBy: s.ManagedBy}
	if len(s.on) > 0 && len(s.Via) > 0 {
		id.sharedList = &s.on[0]
	} else {
		id.ownList = strings.Join(mapped(s.on, func(r Repository) string { return r.Name + "/" + r.ManagedBy }), "\n")
	}
	return id
}

func namesOf(repositories []Repository) []string {
	return mapped(repositories, func(r Repository) string { return r.Name })
}

func mapped[T, U any](elements []T, convert func(T) U) []U {
	converted := make([]U, len(elements))
	for i, element := range elements {
		converted[i] = convert(element)
	}
	return converted
}

// where returns a new list, never nil, of the elements that pass a test.
func where[T any](elements []T, passes func(T) bool) []T {
	return slices.DeleteFunc(append([]T{}, elements...), func(element T) bool { return !passes(element) })
}
