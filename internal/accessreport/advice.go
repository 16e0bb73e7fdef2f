package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// wideners returns the people who can widen access without a pull request, riskiest first. Owners and editors are
// listed whatever the filters on sources, since they can give themselves what is asked for.
func (s survey) wideners(everybody []Person) []Widener {
	// An enterprise role may share its name with a custom role, so the risk is part of the key.
	type key struct {
		means      Means
		role, team string
		level      rbac.BaseRole
		risk       rbac.Risk
	}
	all := []Widener{}
	positions := map[key]int{}
	for _, p := range everybody {
		for _, w := range s.meansOf(p) {
			k := key{means: w.Means, role: w.Role, team: w.Team, level: w.Level, risk: w.Risk}
			if _, listed := positions[k]; !listed {
				positions[k] = len(all)
				all = append(all, w)
			}
			listed := &all[positions[k]]
			listed.Logins = appendOnce(listed.Logins, p.Login)
		}
	}
	order := []Means{Owner, RoleEditor, RulesetEditor, Maintainer}
	slices.SortStableFunc(all, func(a, b Widener) int {
		return cmp.Or(
			cmp.Compare(b.Risk, a.Risk),
			slices.Index(order, a.Means)-slices.Index(order, b.Means),
			cmp.Compare(a.Role, b.Role),
			cmp.Compare(a.Team, b.Team),
		)
	})
	return all
}

// appendOnce adds a login unless it is the last already, which it is when one person has a grant by several paths.
func appendOnce(logins []string, login string) []string {
	if len(logins) > 0 && logins[len(logins)-1] == login {
		return logins
	}
	return append(logins, login)
}

// Whoever has one of rulesetPermissions can lift a branch's protection or exempt themselves from it, and then needs
// none of bypassPermissions.
var (
	rulesetPermissions = []string{"edit_repo_protections", "manage_organization_ref_rules"}
	bypassPermissions  = []string{"bypass_branch_protection", "push_protected_branch"}
)

// meansOf returns each way in which one person can widen access, without their login.
func (s survey) meansOf(p Person) (all []Widener) {
	asksForBypass := slices.Contains(bypassPermissions, s.Can)
	for _, source := range s.grants.allSourcesOf(p) {
		var level rbac.BaseRole
		if source.Kind == rbac.FromRepositoryGrant {
			level = source.BaseRole
		}
		if source.Kind == rbac.FromOwnership {
			all = append(all, Widener{Means: Owner, Risk: rbac.High})
		}
		if rbac.EditsRoles(source.Permissions) {
			all = append(all, Widener{Means: RoleEditor, Role: source.Role, Risk: rbac.High})
		}
		if asksForBypass && !source.gives(s.Can) && slices.ContainsFunc(rulesetPermissions, source.gives) {
			all = append(all, Widener{Means: RulesetEditor, Role: source.Role, Level: level, Risk: rbac.High})
		}
		// Whomever a maintainer adds to their team gets every role that comes through it.
		if source.Maintainer && s.matches(source) {
			team := source.assignedTeam().Name
			all = append(
				all,
				Widener{Means: Maintainer, Role: source.Role, Level: level, Team: team, Risk: source.Risk},
			)
		}
	}
	return all
}

// cleanups returns the grants and roles that could go without anybody losing access.
func (s survey) cleanups(everybody []Person) []Cleanup {
	all := []Cleanup{}
	for _, p := range everybody {
		all = append(all, s.redundantGrants(p)...)
	}
	// With --user, the members of teams were not read, and unused roles are beside the question.
	if len(s.Users) > 0 {
		return all
	}
	for _, role := range allRoles(s.org) {
		all = append(all, s.unused(role)...)
	}
	return all
}

// redundantGrants returns the organization roles that a person has both directly and through a team.
func (s survey) redundantGrants(p Person) (all []Cleanup) {
	for _, direct := range p.Sources {
		if direct.Kind != rbac.FromRole || len(direct.Via) > 0 {
			continue
		}
		i := slices.IndexFunc(p.Sources, func(other Source) bool {
			return other.sameRole(direct) && len(other.Via) > 0 && s.matches(other)
		})
		if i >= 0 {
			team := p.Sources[i].assignedTeam()
			all = append(all, Cleanup{Kind: RedundantGrant, Role: direct.Role, Login: p.Login, Team: team.Name})
		}
	}
	return all
}

// unused reports a custom role that nobody holds, or else each empty team that holds the role. A repository role counts
// as unheld only after a search without gaps.
func (s survey) unused(role rbac.Role) (all []Cleanup) {
	source := s.definitions[org.KeyOf(role)]
	holders := s.org.DirectHolders(role)
	mayBeHeld := len(holders) > 0
	if role.Kind == rbac.Repository {
		mayBeUnseen := len(s.org.RepositoryRoleGaps()) > 0 || len(s.Repositories) > 0 || s.mayHide(source.BaseRole)
		mayBeHeld = s.org.IsHeld(role.ID) || mayBeUnseen
	}
	if !mayBeHeld && role.Origin == rbac.Custom && s.matches(source) {
		return []Cleanup{{Kind: UnheldRole, Role: role.Name}}
	}
	for _, holder := range holders {
		source.Via = []string{holder.Name}
		people, complete := s.org.UsersOf(holder.Key())
		if complete && len(people) == 0 && s.matches(source) {
			all = append(all, Cleanup{Kind: EmptyTeam, Role: role.Name, Team: holder.Name})
		}
	}
	return all
}
