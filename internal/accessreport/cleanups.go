package accessreport

import (
	"slices"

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
// A repository role counts as unheld only if all repositories were seen.
func (s *survey) cleanups(sawAll bool) []Cleanup {
	all := []Cleanup{}
	add := func(kind CleanupKind, login string, source Source) {
		if team := source.assignedTeam().Name; s.matches(source) {
			all = append(all, Cleanup{Kind: kind, Role: source.Role, Login: login, Team: team, source: source})
		}
	}
	for _, p := range where(s.people, s.admits) {
		for _, direct := range where(p.Sources, func(s Source) bool { return s.Kind == rbac.FromRole && len(s.Via) == 0 }) {
			repeats := func(other Source) bool { return other.sameRole(direct) && len(other.Via) > 0 && s.matches(other) }
			if i := slices.IndexFunc(p.Sources, repeats); i != -1 {
				add(RedundantGrant, p.Login, p.Sources[i])
			}
		}
	}
	// Unused roles are beside a question about some people, for which the members of teams were not read either.
	if s.narrowsPeople() {
		return all
	}
	for _, role := range s.org.AllRoles() {
		source, holders := definitionOf(role), s.org.DirectHolders(role)
		mayBeOnRepository := role.Kind == rbac.Repository && (s.org.IsHeld(role.ID) || !sawAll || !s.Elsewhere.Teams)
		if len(holders) == 0 && !mayBeOnRepository && role.Origin == rbac.Custom {
			add(UnheldRole, "", source)
		}
		for _, holder := range holders {
			if people, complete := s.org.UsersOf(holder.Key()); complete && len(people) == 0 {
				add(EmptyTeam, "", s.through(source, 0, []org.Account{holder}))
			}
		}
	}
	return all
}

func (c Cleanup) entry() entry {
	role, team := name(c.Role), name(c.Team)
	l := map[CleanupKind]line{
		RedundantGrant: {name(c.Login), words(" has role "), role, words(" directly, and also through team "), team},
		UnheldRole:     {words("nobody holds role "), role},
		EmptyTeam:      {words("team "), team, words(" holds role "), role, words(" and has no members")},
	}[c.Kind]
	return entry{Risk: rbac.Low, Line: l, brief: l, about: []reach{{login: c.Login, source: &c.source}}}
}
