package accessreport

import (
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// CleanupKind says why something could go.
type CleanupKind string

// The kinds of clean-up.
const (
	RedundantGrant CleanupKind = "redundant_grant"
	UnheldRole     CleanupKind = "unheld_role"
	EmptyTeam      CleanupKind = "empty_team"
)

// Cleanup is a role or a grant that gives nobody anything new. Team is the empty team, or the team that already gives
// Login the role.
type Cleanup struct {
	Kind  CleanupKind `json:"kind"`
	Role  string      `json:"role"`
	Login string      `json:"login"`
	Team  string      `json:"team"`

	source Source
}

// cleanups returns the grants and roles that could go without anybody losing access.
func (s *survey) cleanups(o *org.Organization) []Cleanup {
	all := []Cleanup{}
	add := func(kind CleanupKind, login string, source Source) {
		if team := source.assignedTeam().Name; s.matches(source) {
			all = append(all, Cleanup{Kind: kind, Role: source.Role, Login: login, Team: team, source: source})
		}
	}
	for _, p := range group.Where(s.people, s.admits) {
		for _, direct := range p.Sources {
			repeats := func(other Source) bool { return other.sameRole(direct) && len(other.Via) > 0 && s.matches(other) }
			if i := slices.IndexFunc(p.Sources, repeats); i != -1 && len(direct.Via) == 0 {
				add(RedundantGrant, p.Login, p.Sources[i])
			}
		}
	}
	// Unused roles are beside a question about some people, for which the members of teams were not read either.
	if s.narrowsPeople() {
		return all
	}
	// A repository role counts as unheld only if all repositories were seen.
	sawAll := len(s.report.Unseen) == 0 && s.Elsewhere.Teams
	for _, role := range o.AllRoles() {
		source, holders := definitionOf(role), o.DirectHolders(role)
		mayBeOnRepository := role.Kind == rbac.Repository && (o.IsHeld(role.ID) || !sawAll)
		if len(holders) == 0 && !mayBeOnRepository && role.Origin == rbac.Custom {
			add(UnheldRole, "", source)
		}
		for _, holder := range holders {
			if people, complete := o.UsersOf(holder.Key()); complete && len(people) == 0 {
				add(EmptyTeam, "", source.grantedTo(holder))
			}
		}
	}
	return all
}

func (c Cleanup) entry() entry {
	role, team := name(c.Role), name(c.Team)
	l := map[CleanupKind]line{
		RedundantGrant: say("%s has role %s directly, and also through team %s", name(c.Login), role, team),
		UnheldRole:     say("nobody holds role %s", role),
		EmptyTeam:      say("team %s holds role %s and has no members", team, role),
	}[c.Kind]
	return entry{Risk: rbac.Low, Line: l, brief: l, about: []reach{{login: c.Login, source: &c.source}}}
}
