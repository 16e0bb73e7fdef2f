package identify

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// restorations tells which findings give access that a state had. Somebody has then taken it away by hand, perhaps in
// an emergency. The line that approved it at first must not bring it back.
type restorations struct {
	recorded
	forecast forecast.Forecast
	// refilledTeams holds the teams whose access somebody or something lost by hand, and gets again by a new place.
	refilledTeams map[int64]bool
	// remadeRoles holds the roles that were deleted by hand, and that the plan creates again.
	remadeRoles map[org.RoleKey]bool
}

func restorationsIn(changes terraform.Changes, f forecast.Forecast) restorations {
	r := restorations{
		recorded:      recordedIn(changes),
		forecast:      f,
		refilledTeams: map[int64]bool{},
		remadeRoles:   map[org.RoleKey]bool{},
	}
	entries := []forecast.Event{
		forecast.Joins, forecast.Invited, forecast.BecomesMaintainer, forecast.TeamCreated, forecast.TeamMoves,
	}
	for _, e := range f.Made {
		if e.Team.ID == 0 || !slices.Contains(entries, e.Event) {
			continue
		}
		isSamePlace := r.hadPlace(e.Holder, e.Team, e.Event)
		lostTeams := r.teamsLostBy(e.Holder)
		for _, team := range f.After.Lineage(e.Team.ID) {
			if isSamePlace || slices.Contains(lostTeams, team) {
				r.refilledTeams[team] = true
			}
		}
	}
	for _, edit := range f.Roles {
		if edit.Action == forecast.Create && !r.narrowedBy[edit.Address].Empty() {
			r.remadeRoles[org.KeyOf(edit.After)] = true
		}
	}
	return r
}

// teamsLostBy returns the teams in which a state has a user and GitHub does not, and the teams above those.
func (r restorations) teamsLostBy(user org.Account) (teams []int64) {
	before := r.forecast.Before
	for _, p := range r.teams[org.Account{Kind: user.Kind, Name: rbac.Fold(user.Name)}] {
		team, found := before.Account(org.AccountKey{Kind: org.Team, ID: p.team.ID})
		if !found {
			team, found = before.AccountNamed(org.Team, p.team.Name)
		}
		if found && before.TeamRole(team.ID, user.ID) == org.NotInTeam {
			teams = append(teams, before.Lineage(team.ID)...)
		}
	}
	return teams
}

// include reports whether a state had what a finding gives, or some of it.
func (r restorations) include(f rate.Finding) bool {
	gives := f.Kind == rate.Protection || (leavesAccess(f) && f.Kind != rate.Adopted)
	// A team's finding speaks for those who come into the team in the same plan.
	return gives && (r.refills(f.Holder) || r.had(f))
}

func (r restorations) refills(holder org.Account) bool {
	return holder.Kind == org.Team && r.refilledTeams[holder.ID]
}

func (r restorations) had(f rate.Finding) bool {
	switch {
	case f.Kind == rate.NewGrant:
		return r.hadGrant(f.Holder, f.Role)
	case f.Kind == rate.WiderRole:
		return !f.Access.Common(r.narrowedBy[f.Address]).Empty()
	case f.Kind == rate.BasePermission:
		return f.Access.Beyond(r.base).Empty()
	case f.Event == forecast.MayBypass:
		return r.bypassesReturn[f.Address]
	case f.Event == forecast.Granted:
		return r.hadGrantOn(f.Holder, f.Repositories)
	case f.Event == forecast.Mapped:
		return r.groupsReturn[f.Address]
	case f.Has(rate.OwnerID):
		return r.memberships.has(f.Holder, func(wasOwner bool) bool { return wasOwner })
	case f.Team.ID != 0:
		return r.hadPlace(f.Holder, f.Team, f.Event)
	}
	return f.Event == forecast.Invited && r.memberships.has(f.Holder, anything)
}

// hadGrant also counts a lost grant of another role that allows the same, because an id does not tell the two apart.
func (r restorations) hadGrant(holder org.Account, role rbac.Role) bool {
	if r.forecast.RecordedGrants[holder.GrantOf(role.ID)] || r.remadeRoles[org.KeyOf(role)] {
		return true
	}
	allows := rbac.RoleAccessWithUnlisted(role)
	return r.lostRoles.has(holder, func(lost terraform.Ref) bool {
		allowed := rbac.RoleAccessWithUnlisted(r.definitionOf(lost))
		allowsTheSame := !allows.Empty() && allows.Beyond(allowed).Empty() && allowed.Beyond(allows).Empty()
		return allowsTheSame || refersTo(lost, role.ID, role.Name)
	})
}

// definitionOf returns an organization role as a state had it, or else as GitHub has it. It is zero if neither does.
func (r restorations) definitionOf(ref terraform.Ref) rbac.Role {
	key := org.RoleKey{Kind: rbac.Organization, ID: ref.ID}
	if role, isRecorded := r.forecast.RecordedRoles[key]; isRecorded {
		return role
	}
	role, _ := r.forecast.Before.Role(key)
	return role
}

func (r restorations) hadGrantOn(holder org.Account, repositories []string) bool {
	return r.lostRepositories.has(holder, func(lost string) bool {
		return slices.ContainsFunc(repositories, func(name string) bool { return rbac.SameName(name, lost) })
	})
}

// hadPlace reports whether a state had a user in a team, or a team below it.
func (r restorations) hadPlace(holder, team org.Account, event forecast.Event) bool {
	isTheTeam := func(ref terraform.Ref) bool { return refersTo(ref, team.ID, team.Name) }
	if holder.Kind == org.Team {
		return r.parents.has(holder, isTheTeam)
	}
	return r.teams.has(holder, func(p place) bool {
		wasAsHigh := event != forecast.BecomesMaintainer || p.role == org.Maintainer
		return isTheTeam(p.team) && wasAsHigh
	})
}

func refersTo(ref terraform.Ref, id int64, name string) bool {
	sameID := ref.ID != 0 && ref.ID == id
	sameName := ref.Name != "" && rbac.SameName(ref.Name, name)
	return sameID || sameName
}
