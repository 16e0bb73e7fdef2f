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

// through returns the source as it comes to somebody by a way through teams.
func (s Source) through(m Membership) Source {
	s.Via, s.ViaIDs, s.Maintainer = m.Via, m.ViaIDs, m.Maintainer
	return s
}

// grantedTo returns the source as a user has it, or an immediate member of a team.
func (s Source) grantedTo(holder org.Account) Source {
	if holder.Kind == org.Team {
		return s.through(Membership{Via: []string{holder.Name}, ViaIDs: []int64{holder.ID}})
	}
	return s.through(Membership{Via: []string{}, ViaIDs: []int64{}})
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
	return s.through(Membership{Via: s.Via[below:], ViaIDs: s.ViaIDs[below:]})
}

// unplaced returns the source without its repositories.
func (s Source) unplaced() Source {
	s.on = nil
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

var titles = map[rbac.SourceKind]string{
	rbac.FromOwnership:       "ownership",
	rbac.FromBasePermission:  "the base permission",
	rbac.FromRole:            "role %s",
	rbac.FromRepositoryRole:  "repository role %s",
	rbac.FromRepositoryGrant: "level %s",
}

// title names what a source is.
func (s Source) title() line {
	if s.Kind == rbac.FromRepositoryGrant && s.BaseRole.Known() {
		return line{words(s.BaseRole)}
	}
	return say(titles[s.Kind], name(cmp.Or(s.Role, string(s.BaseRole))))
}

// heading names a source where no repository follows.
func (s Source) heading() line {
	return append(s.title(), sayIf(s.Kind == rbac.FromRepositoryGrant, " on single repositories")...)
}

// maxInline is how many repositories, or people who changed, a sentence names. More are counted, and listed apart.
const maxInline = 3

// howHeld says on which repositories a source applies, through which teams it comes, and what manages it.
func (s Source) howHeld() (l line) {
	if len(s.on) > maxInline {
		l = say(" on %s", countRepositories(len(s.on)))
	} else if len(s.on) > 0 {
		l = say(" on %s", names(namesOf(s.on)))
	}
	if len(s.on) == 1 {
		s.ManagedBy = s.on[0].ManagedBy
	}
	path := report.Join(group.Map(s.Via, func(slug string) line { return line{name(slug)} }), " > ")
	isDirect := path == nil && (s.Role != "" || s.Kind == rbac.FromRepositoryGrant)
	way := append(sayIf(path != nil, " through team %s", path), sayIf(isDirect, " directly")...)
	return slices.Concat(l, way, s.managerNote(s.ManagedBy))
}

// reachesUnseenPeople reports whether the source is the grant of a team whose members GitHub withholds.
func (s Source) reachesUnseenPeople() bool { return s.grant != nil && s.grant.MembersUnseen }

// managerNote must not suggest that the resource of a team's grant also put the person into that team.
func (s Source) managerNote(managedBy string) line {
	if managedBy == Unmanaged {
		return say(" (unmanaged)")
	}
	return sayIf(managedBy != "", " (%smanaged by %s)", sayIf(len(s.Via) > 0, "the team's grant is "), name(managedBy))
}

// repositoryLines has what howHeld leaves out for several repositories: their names, and what manages each grant.
func (s Source) repositoryLines() (lines []line) {
	if len(s.on) <= 1 {
		return nil
	}
	for _, alike := range group.By(s.on, func(r Repository) string { return r.ManagedBy }) {
		if managedBy := alike[0].ManagedBy; managedBy != "" || len(s.on) > maxInline {
			lines = append(lines, say("On %s%s", names(namesOf(alike)), s.managerNote(managedBy)))
		}
	}
	return lines
}

// content says what a source gives.
func (s Source) content() line {
	base, further := sayIf(s.BaseRole != rbac.None, "%s", name(s.BaseRole)), names(s.Permissions)
	switch {
	case s.Kind == rbac.FromOwnership:
		return say("everything")
	case base == nil && len(further) == 0:
		return say("no base role, and no permission that GitHub names")
	}
	return report.Join([]line{base, sayIf(len(further) > 0, "%s", further)}, " with ")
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
		list := group.Map(s.on, func(r Repository) string { return r.Name + "/" + r.ManagedBy })
		id.ownList = strings.Join(list, "\n")
	}
	return id
}

func namesOf(repositories []Repository) []string {
	return group.Map(repositories, func(r Repository) string { return r.Name })
}

func repositoriesNamed(names ...string) []Repository {
	return group.Map(names, func(name string) Repository { return Repository{Name: name} })
}
