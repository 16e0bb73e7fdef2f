package drift

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// effect is what an action of the audit log does to a grant or to a role's definition.
type effect int

const (
	adds effect = iota + 1
	alters
	raises
	lowers
	removes
	// The last two end every grant of a holder, and every grant on a target.
	removesHolder
	removesTarget
)

// actionsFor returns the actions of the audit log that bear on a difference.
func actionsFor(d difference) (actions map[string]effect) {
	const role = "organization_role"
	switch isTeam := d.Holder.Kind == org.Team; {
	case d.definition != nil:
		category := map[rbac.Scope]string{rbac.Organization: role, rbac.Repository: "role"}[d.definition.Kind]
		return map[string]effect{
			category + ".create":  adds,
			category + ".update":  alters,
			category + ".destroy": removes,
		}
	case d.isInvitation:
		return map[string]effect{"org.invite_member": adds}
	case d.Place == basePlace:
		return map[string]effect{"org.update_default_repository_permission": alters}
	case d.Target.Kind == org.OnWhole:
		actions = map[string]effect{"org.add_member": adds, "org.update_member": alters}
	case d.Target.Kind == org.OnRole:
		actions = map[string]effect{role + ".assign": adds, role + ".revoke": removes, role + ".destroy": removesTarget}
	case d.Target.Kind == org.OnTeam && isTeam:
		actions = map[string]effect{"team.create": adds, "team.change_parent_team": alters}
	case d.Target.Kind == org.OnTeam:
		actions = map[string]effect{
			"team.add_member": adds, "team.remove_member": removes, "team.destroy": removesTarget,
			"team.promote_maintainer": raises, "team.demote_maintainer": lowers,
		}
	case isTeam:
		actions = map[string]effect{
			"team.add_repository": adds, "team.update_repository_permission": alters,
			"team.remove_repository": removes, "repo.destroy": removesTarget,
		}
	default:
		actions = map[string]effect{
			"repo.add_member": adds, "repo.update_member": alters, "repo.remove_member": removes,
			"repo.destroy": removesTarget, "org.remove_outside_collaborator": removesHolder,
		}
	}
	actions[map[org.HolderKind]string{org.Team: "team.destroy", org.User: "org.remove_member"}[d.Holder.Kind]] = removesHolder
	return actions
}

// Actions returns the events and categories of the audit log that can explain the items of one of r.Organizations.
func (r Report) Actions(organization int) (actions []string) {
	for _, item := range group.Where(r.Items, func(item Item) bool { return item.in == r.comparisons[organization] }) {
		for action := range actionsFor(item.difference) {
			// The categories of roles are small enough to read whole, in one search each.
			if category, _, _ := strings.Cut(action, "."); strings.HasSuffix(category, "role") {
				action = category
			}
			actions = append(actions, action)
		}
	}
	return rbac.SortedSet(actions)
}

// Explain gives each item of one of r.Organizations its last change, if the log has that.
func (r *Report) Explain(organization int, log org.AuditLog) {
	c := r.comparisons[organization]
	c.logWasRead = true
	if log.Cut {
		r.Notes = rbac.SortedSet(append(r.Notes, "Only the newest part of the audit log was read."))
	}
	for i, item := range r.Items {
		if item.in == c {
			r.Items[i].LastChange = c.lastChange(item.difference, log.Events)
		}
	}
}

// lastChange returns the newest entry about a difference. It returns nil if that entry does not lead to what is there
// now, because the log then lacks the one that matters.
func (c *comparison) lastChange(d difference, events []org.Event) *Change {
	actions := actionsFor(d)
	i := slices.IndexFunc(events, func(e org.Event) bool {
		effect := actions[e.Action]
		return effect != 0 && (effect == removesHolder || c.isOnTarget(e, d)) &&
			(effect == removesTarget || c.isOfHolder(e, d))
	})
	if i < 0 || !leadsTo(d, events[i], actions[events[i].Action]) {
		return nil
	}
	e := events[i]
	change := &Change{Actor: c.show(org.Account{Kind: org.User, Name: e.Actor}), Action: e.Action}
	if !e.At.IsZero() {
		change.At = &e.At
	}
	return change
}

func leadsTo(d difference, e org.Event, effect effect) bool {
	if d.Target.Kind == org.OnWhole && d.Holder.Kind == org.User && effect < removes && d.is != "" {
		// An update can only be to or from owner, while most people are added as plain members.
		isUnstatedUpdate := effect == alters && e.Permission == ""
		isAsStated := (e.Permission == org.Owner) == (d.is == org.Owner)
		return d.isInvitation || isUnstatedUpdate || (isAsStated && (effect == alters || d.is == org.Owner))
	}
	switch effect {
	case adds:
		return d.was == ""
	case alters:
		// These two change from and to nothing by the same action.
		return d.is != "" || d.Place == basePlace || d.Target.Kind == org.OnTeam
	case raises:
		return d.is == string(org.Maintainer)
	case lowers:
		return d.is == string(org.Member)
	}
	return d.is == ""
}

// isOnTarget matches a role by its id if the entry has one, and anything else by its current name.
func (c *comparison) isOnTarget(e org.Event, d difference) bool {
	role := c.roleAt(d.Place)
	switch {
	case d.definition != nil:
		role = rbac.Role{ID: d.definition.ID, Name: cmp.Or(d.is, d.was)}
	case d.Target.Kind == org.OnOneRepository:
		return rbac.SameName(e.Repository, c.repository(d.Place).Name)
	case d.Target.Kind == org.OnTeam && d.Holder.Kind == org.User:
		return rbac.SameName(e.Team, c.named.Team(d.Target.ID).Name)
	case d.Target.Kind != org.OnRole:
		return true
	}
	return e.RoleID == role.ID || (e.RoleID == 0 && rbac.SameName(e.Role, role.Name))
}

func (c *comparison) isOfHolder(e org.Event, d difference) bool {
	switch holder := c.holderOf(d.Place); {
	case d.Holder.Kind == org.Team:
		return rbac.SameName(e.Team, holder.Name)
	case d.Holder.Kind != org.User:
		return true
	case d.Target.Kind == org.OnRole && e.Team != "":
		return false
	case e.User.ID != 0 && holder.ID > 0:
		return e.User.ID == holder.ID
	default:
		return rbac.SameName(e.User.Name, holder.Name)
	}
}
