package forecast

import (
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

type protectionChange = terraform.Change[terraform.Protection]

// findBypasses finds the actors that a protection has afterwards, unless both GitHub and state had them there.
// Only the plan can tell, since listing an organization's rulesets takes write access.
func findBypasses(d *draft, changes []protectionChange, teams []teamChange) {
	byNodeID := map[string]*terraform.Team{}
	for _, team := range teams {
		byNodeID[team.Latest().NodeID] = team.Latest()
	}
	delete(byNodeID, "")
	for _, c := range changes {
		if c.After == nil {
			continue
		}
		if !c.Active() {
			keepBypasses(d, c, byNodeID)
			continue
		}
		listed := func(p *terraform.Protection) (bypasses []Bypass) {
			if p == nil {
				return nil
			}
			for _, bypass := range p.Bypasses {
				bypasses = append(bypasses, identifyActor(d, c, p, withTeamOfNode(bypass, byNodeID)))
			}
			return bypasses
		}
		found := listed(c.Before)
		recorded := listed(c.Recorded)
		for _, bypass := range listed(c.After) {
			if !d.isAmong(bypass, found) || !d.isAmong(bypass, recorded) {
				d.Bypasses = append(d.Bypasses, bypass)
			} else if d.Live && bypass.Kind == terraform.TeamActor {
				d.StandingBypasses = append(d.StandingBypasses, bypass)
			}
		}
	}
}

// keepBypasses records the teams of an unchanged protection. A team that nothing has read is not one that the plan
// puts anybody into, so it needs no lookup.
func keepBypasses(d *draft, c protectionChange, byNodeID map[string]*terraform.Team) {
	for _, listed := range c.After.Bypasses {
		listed = withTeamOfNode(listed, byNodeID)
		if team, found := find(d.Before, teamNamedBy(listed.Actor)); d.Live && found && listed.Kind == terraform.TeamActor {
			listed.Actor = terraform.Ref{ID: team.ID}
			d.StandingBypasses = append(d.StandingBypasses, identifyActor(d, c, c.After, listed))
		}
	}
}

// withTeamOfNode names the team behind a GraphQL id, if the plan has that team.
func withTeamOfNode(listed terraform.Bypass, byNodeID map[string]*terraform.Team) terraform.Bypass {
	if team := byNodeID[listed.Actor.Name]; team != nil && listed.Kind == terraform.NodeActor {
		listed.Kind = terraform.TeamActor
		listed.Actor = terraform.Ref{ID: team.ID, Name: team.Slug}
	}
	return listed
}

// isAmong reports whether an actor has a bypass already. The old list may have only a team's or user's GraphQL id.
func (d *draft) isAmong(bypass Bypass, old []Bypass) bool {
	if slices.ContainsFunc(old, bypass.isCoveredBy) {
		return true
	}
	account, isAccount := bypass.Account()
	hasNodes := slices.ContainsFunc(old, func(b Bypass) bool { return b.Kind == terraform.NodeActor })
	if !isAccount || account.ID <= 0 || !hasNodes {
		return false
	}
	d.wish(org.NodeIDOf(account.Key()))
	bypass.Kind = terraform.NodeActor
	bypass.ID = 0
	bypass.Name = d.Before.NodeID(account.Key())
	return bypass.Name != "" && slices.ContainsFunc(old, bypass.isCoveredBy)
}

// modesWithin holds, for a ruleset's bypass_mode, the modes that allow no more.
var modesWithin = map[string][]string{
	"always": {"pull_request"},
	"exempt": {"pull_request", "always"},
}

// isCoveredBy reports whether an actor gains nothing by this bypass if it has the other.
func (b Bypass) isCoveredBy(other Bypass) bool {
	sameName := b.Name == other.Name || (b.Kind != terraform.NodeActor && rbac.SameName(b.Name, other.Name))
	sameActor := b.Kind == other.Kind && b.ID == other.ID && sameName
	return sameActor && b.AllowsNoMoreThan(other)
}

// AllowsNoMoreThan compares two ways past one protection, whoever has them.
func (b Bypass) AllowsNoMoreThan(other Bypass) bool {
	sameRepository := rbac.SameName(b.Repository, other.Repository)
	return sameRepository && (b.Mode == other.Mode || slices.Contains(modesWithin[other.Mode], b.Mode))
}

// builtInRoles holds the ids by which a ruleset names the repository roles that are not custom.
var builtInRoles = map[int64]rbac.BaseRole{2: rbac.Maintain, 4: rbac.Write, 5: rbac.Admin}

func identifyActor(d *draft, c protectionChange, protection *terraform.Protection, listed terraform.Bypass) Bypass {
	bypass := Bypass{
		Address:    c.Address,
		Protection: protection.Name,
		Repository: protection.Repository,
		Kind:       listed.Kind,
		ID:         listed.Actor.ID,
		Name:       listed.Actor.Name,
		Mode:       listed.Mode,
	}
	actor := listed.Actor
	known := !actor.Unknown
	switch {
	case bypass.Kind == terraform.TeamActor:
		match := d.matchTeam(c.Instance, actor)
		bypass.ID, bypass.Name = match.team.ID, match.team.Name
		known = match.certain
	case bypass.Kind == terraform.UserActor && known:
		user := d.ensureAccount(d.After, org.Account{Kind: org.User, ID: actor.ID, Name: actor.Name})
		bypass.ID, bypass.Name = user.ID, user.Name
	case bypass.Kind == terraform.RepositoryRoleActor && known:
		bypass.ID, bypass.Name = repositoryRoleOf(d, c.Instance, actor)
	case actor.Planned != "":
		known = false
	}
	if !known {
		bypass.ID = 0
		bypass.Name = ""
		bypass.Obstacle = c.Obstacle
	}
	return bypass
}

func repositoryRoleOf(d *draft, resource terraform.Instance, ref terraform.Ref) (id int64, name string) {
	if base, builtIn := builtInRoles[ref.ID]; builtIn {
		return ref.ID, string(base)
	}
	for _, edit := range d.Roles {
		if edit.Run == resource.Run && edit.Address == ref.Planned {
			return edit.After.ID, edit.After.Name
		}
	}
	d.wish(org.RolesOf(rbac.Repository))
	if role, found := d.After.Role(org.RoleKey{Kind: rbac.Repository, ID: ref.ID}); found {
		return role.ID, role.Name
	}
	return ref.ID, fmt.Sprint("id ", ref.ID)
}
