package drift

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// The audit log's actions on grants and their holders.
const (
	assigned      = "organization_role.assign"
	revoked       = "organization_role.revoke"
	memberRemoved = "org.remove_member"
	teamDestroyed = "team.destroy"
)

// The audit log's actions on owners and on a team's people.
const (
	memberAdded        = "org.add_member"
	memberUpdated      = "org.update_member"
	teamJoined         = "team.add_member"
	teamLeft           = "team.remove_member"
	maintainerPromoted = "team.promote_maintainer"
	maintainerDemoted  = "team.demote_maintainer"
)

// categories holds the audit log's category for each kind of role. An action on a role's definition is its category
// followed by ".create", ".update" or ".destroy".
var categories = map[rbac.Scope]string{rbac.Organization: "organization_role", rbac.Repository: "role"}

// removals holds the action by which each kind of holder leaves the organization, and so loses its grants.
var removals = map[org.HolderKind]string{org.Team: teamDestroyed, org.User: memberRemoved}

// Actions returns the events and categories of the audit log that can explain an organization's items.
func (r Report) Actions(organization string) (actions []string) {
	for _, item := range r.Items {
		if item.Organization != organization {
			continue
		}
		actions = append(actions, item.actions()...)
	}
	return rbac.SortedSet(actions)
}

func (i Item) actions() []string {
	switch i.Kind {
	case UnmanagedOwner:
		return []string{memberAdded, memberUpdated}
	case UnmanagedMember:
		return []string{teamJoined, teamLeft, maintainerPromoted, maintainerDemoted, memberRemoved}
	case MissingGrant:
		return []string{categories[i.RoleKind], removals[i.Holder.Kind]}
	default:
		return []string{categories[i.RoleKind]}
	}
}

// actionsFor returns the actions that lead to a kind of drift, and the actions that contradict it.
func actionsFor(kind Kind, scope rbac.Scope) (causes, contradictions []string) {
	created := categories[scope] + ".create"
	updated := categories[scope] + ".update"
	destroyed := categories[scope] + ".destroy"
	switch kind {
	case UnmanagedRole:
		return []string{created, updated}, []string{destroyed}
	case ChangedRole:
		return []string{updated}, []string{created, destroyed}
	case MissingRole:
		return []string{destroyed}, []string{created}
	case UnmanagedGrant, UnlistedGrant:
		return []string{assigned}, []string{revoked, destroyed}
	case MissingGrant:
		return []string{revoked, destroyed, memberRemoved, teamDestroyed}, []string{assigned}
	}
	return nil, nil
}

// lastChange returns the audit log's newest entry about a role, or about its grant to a holder. It returns nil if that
// entry contradicts the drift, because the log then lacks the entry that matters.
func (c *comparison) lastChange(kind Kind, role rbac.Role, holder *org.Account) *Change {
	if c.log == nil {
		return nil
	}
	causes, contradictions := actionsFor(kind, role.Kind)
	for _, e := range c.log.Events {
		// A holder who leaves loses every role, and a role that is deleted is lost by every holder.
		anyRole := e.Action == memberRemoved || e.Action == teamDestroyed
		anyHolder := holder == nil || e.Action == categories[role.Kind]+".destroy"
		ofRole := anyRole || c.isAboutRole(e, role)
		ofHolder := anyHolder || c.isAboutHolder(e, *holder)
		if !ofRole || !ofHolder {
			continue
		}
		if slices.Contains(contradictions, e.Action) {
			return nil
		}
		if slices.Contains(causes, e.Action) {
			return c.changeOf(e)
		}
	}
	return nil
}

func (c *comparison) changeOf(e org.Event) *Change {
	change := &Change{Actor: c.secrets.Account(c.whole, org.Account{Kind: org.User, Name: e.Actor}), Action: e.Action}
	if !e.At.IsZero() {
		change.At = &e.At
	}
	return change
}

// newest returns the newest entry that matches, of a log that may not have been read.
func (c *comparison) newest(matches func(org.Event) bool) (org.Event, bool) {
	if c.log == nil {
		return org.Event{}, false
	}
	i := slices.IndexFunc(c.log.Events, matches)
	if i < 0 {
		return org.Event{}, false
	}
	return c.log.Events[i], true
}

// lastPromotion returns the newest entry about a user's role in the organization, unless it gave a lesser one.
func (c *comparison) lastPromotion(user org.Account) *Change {
	e, found := c.newest(func(e org.Event) bool {
		return (e.Action == memberAdded || e.Action == memberUpdated) && c.isAboutHolder(e, user)
	})
	// An update can only be to or from owner, while most people are added as plain members.
	isUnstatedUpdate := e.Action == memberUpdated && e.Permission == ""
	if !found || (e.Permission != "admin" && !isUnstatedUpdate) {
		return nil
	}
	return c.changeOf(e)
}

// lastTeamChange returns the newest entry about a user's joining a team or, for one whom a state has as a plain member,
// about their becoming its maintainer. It returns nil if that entry contradicts the drift.
func (c *comparison) lastTeamChange(team, user org.Account, wasPromoted bool) *Change {
	causes := []string{teamJoined}
	contradictions := []string{teamLeft}
	if wasPromoted {
		causes = []string{maintainerPromoted}
		contradictions = append(contradictions, maintainerDemoted)
	}
	e, found := c.newest(func(e org.Event) bool {
		isRelevant := slices.Contains(causes, e.Action) || slices.Contains(contradictions, e.Action)
		isInTeam := isRelevant && c.isAboutHolder(e, team) && c.isAboutHolder(org.Event{Holder: e.Member}, user)
		// Whoever leaves the organization leaves its teams.
		return isInTeam || (e.Action == memberRemoved && c.isAboutHolder(e, user))
	})
	if !found || !slices.Contains(causes, e.Action) {
		return nil
	}
	return c.changeOf(e)
}

// isAboutRole matches an entry to a role by id if both have one, and else by the role's current name.
func (c *comparison) isAboutRole(e org.Event, role rbac.Role) bool {
	if e.RoleID != 0 && role.ID != 0 {
		return e.RoleID == role.ID
	}
	live, _ := c.live.Role(org.KeyOf(role))
	return e.Role != "" && rbac.SameName(e.Role, cmp.Or(live.Name, role.Name))
}

// isAboutHolder matches an entry to a holder by id if both have one, and else by the holder's current name.
func (c *comparison) isAboutHolder(e org.Event, holder org.Account) bool {
	if e.Holder.ID != 0 && holder.ID != 0 {
		return e.Holder.Key() == holder.Key()
	}
	live, _ := c.live.Account(holder.Key())
	return e.Holder.Kind == holder.Kind && rbac.SameName(e.Holder.Name, cmp.Or(live.Name, holder.Name))
}
