package org

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// EffectiveAccess is what a person can do on one repository, or on all, and why.
type EffectiveAccess struct {
	Sources []rbac.Source
	// Caveats say where the person may have more than this.
	Caveats []string
	// Needs are the parts that the answer rests on. The answer is final once none of them is unread.
	Needs Needs
}

// HiddenBasePermission is the caveat for credentials that cannot see the organization's base permission.
const HiddenBasePermission = "The credentials cannot see the organization's base permission, " +
	"which every member has on every repository. It takes an owner's token, or read access to Administration."

// accessCollector builds the EffectiveAccess of one user.
type accessCollector struct {
	EffectiveAccess
	org   *Organization
	index *AccessIndex
	user  Account
}

// EffectiveAccess returns a user's access to one repository or, with none named, to every repository.
func (o *Organization) EffectiveAccess(user Account, repository string) EffectiveAccess {
	c := &accessCollector{org: o, index: o.AccessIndex(), user: user}
	if o.IsMember(user.ID) {
		c.addOrganizationSources()
	}
	if repository != "" {
		c.addGrants(repository)
		c.noteVisibility(repository)
	} else if c.foundNoLevel() {
		c.noteEnterpriseTeams()
	}
	for _, level := range rbac.Sum(c.Sources).UnknownLevels() {
		c.addCaveat("The level %q is newer than this release, so it may allow more than is counted.", level)
	}
	return c.EffectiveAccess
}

func (c *accessCollector) addCaveat(format string, args ...any) {
	c.Caveats = append(c.Caveats, fmt.Sprintf(format, args...))
}

// require asks for parts without which there is no answer.
func (c *accessCollector) require(parts ...Part) {
	c.Needs.Required = append(c.Needs.Required, parts...)
}

// request asks for a part that the credentials may not be allowed to read.
func (c *accessCollector) request(part Part) { c.Needs.Optional = append(c.Needs.Optional, part) }

func (c *accessCollector) isHidden(part Part) bool { return c.org.Knowledge(part) == Hidden }

// addOrganizationSources adds what a member has on every repository: by ownership, base permission and roles.
func (c *accessCollector) addOrganizationSources() {
	c.require(BasePermission, OwnershipOf(c.user.ID), RolesOf(rbac.Organization), RolesOfUser(c.user.ID))
	if !c.org.Knows(BasePermission) {
		c.addCaveat(HiddenBasePermission)
	}
	for _, source := range c.index.OfUser(c.user.ID).Sources {
		if source.Kind == rbac.FromRole {
			// The index counts a role's unlisted powers as a permission. Here they are a caveat instead.
			source.Access = rbac.Builtin().RoleAccess(source.Role)
		}
		c.Sources = append(c.Sources, source.Source)
		if powers, has := source.Role.Unlisted(); has {
			c.addCaveat("Role %q %s; no permission names that.", source.Name, powers.Text)
		}
	}
}

// noteEnterpriseTeams adds a caveat for each enterprise team through which the user may read every repository,
// as its security managers do. Only a repository's list of teams shows what the enterprise gives a team.
func (c *accessCollector) noteEnterpriseTeams() {
	c.request(EnterpriseTeams)
	if c.isHidden(EnterpriseTeams) {
		c.addCaveat("The credentials cannot list the enterprise's teams, to which it may give access.")
	}
	for _, team := range c.org.Teams() {
		if !team.IsEnterpriseTeam() {
			continue
		}
		membership := TeamMembershipOf(team.ID, c.user.ID)
		c.request(membership)
		if c.isHidden(membership) {
			c.addCaveat("The credentials cannot list the members of team %q, to which the enterprise may give access.",
				team.Name)
		} else if c.isInTeam(team) {
			c.addCaveat("The user is in team %q, to which the enterprise may give access.", team.Name)
		}
	}
}

// isInTeam reports whether the user is known to be in a team or below it.
func (c *accessCollector) isInTeam(team Account) bool {
	members, _ := c.org.UsersOf(team.Key())
	return slices.ContainsFunc(members, func(member Account) bool { return member.ID == c.user.ID })
}

// addGrants adds what the user and their teams were given on a repository, in the order of GitHub's lists.
func (c *accessCollector) addGrants(name string) {
	c.require(GrantsOn(name, Team))
	c.request(DirectGrantsOn(name))
	if c.isHidden(DirectGrantsOn(name)) {
		c.request(GrantsOn(name, User))
		if c.isHidden(GrantsOn(name, User)) {
			c.addCaveat("The credentials cannot list the repository's collaborators, so a direct grant would not show.")
		}
	}
	repository, _ := c.org.RepositoryNamed(name)
	granted := c.index.Granted(c.user.ID, repository.ID)
	grants := c.org.RepositoryGrants(repository.ID)
	slices.SortStableFunc(grants, func(a, b RepositoryGrant) int { return cmp.Compare(a.Kind, b.Kind) })
	for _, g := range grants {
		if g.Kind == Team {
			c.askAboutTeam(g)
		}
		i := slices.IndexFunc(granted, func(s Source) bool { return cmp.Or(s.HoldingTeam(), c.user).Key() == g.Key() })
		if i >= 0 {
			c.addGrant(g, granted[i])
		}
	}
}

// askAboutTeam asks for what it takes to tell whether an entry of a repository's list of teams reaches the user.
func (c *accessCollector) askAboutTeam(g RepositoryGrant) {
	isMember := c.org.IsMember(c.user.ID)
	// An enterprise's security managers have access through a team without being members.
	mayHaveOutsiders := g.IsEnterpriseTeam() || g.Origin == OnEnterprise
	if !isMember && !mayHaveOutsiders {
		return
	}
	// GitHub lists a team with an organization role on every repository. A member's role is counted already.
	if g.Origin != OnRepository && !g.IsCustom() && isMember {
		for _, role := range c.org.Roles(rbac.Organization) {
			c.require(HoldersOf(role.ID, Team))
		}
		if c.index.OfTeam(g.ID).Access().HasLevel(rbac.BaseRole(g.Role)) {
			return
		}
	}
	membership := TeamMembershipOf(g.ID, c.user.ID)
	c.request(membership)
	if c.isHidden(membership) {
		c.addCaveat("The credentials cannot list the members of team %q, which has %q on the repository.",
			g.Name, g.Role)
	}
	if !g.isOnRepository() && c.isInTeam(g.Account) {
		c.addCaveat("Team %q has %q on the repository from a source that is not counted: %q.", g.Name, g.Role, g.Origin)
	}
}

// addGrant adds a grant that reaches the user, as a source that is named after its holder.
func (c *accessCollector) addGrant(g RepositoryGrant, given Source) {
	source := rbac.Source{Kind: rbac.FromTeam, Name: g.Name, Access: given.Access}
	if g.Kind == User {
		source.Kind = rbac.FromCollaborator
	}
	if given.Empty() {
		c.Sources = append(c.Sources, source)
		c.addCaveat("The user is a direct collaborator, but GitHub shows only the highest role from all sources (%q). "+
			"The direct grant may be a custom role with further permissions. %s", g.Role, SourcesPermission)
		return
	}
	if g.Unnamed {
		c.addCaveat("GitHub does not name the role of %s on the repository, so only its level is counted.", g.Account)
	}
	if g.MayNameCustomRole() {
		c.request(RolesOf(rbac.Repository))
	}
	if given.Kind == rbac.FromRepositoryRole {
		source.Via = g.Role
	}
	if g.IsCustom() && c.isHidden(RolesOf(rbac.Repository)) {
		c.addCaveat("Custom repository role %q cannot be read, so only its base role is counted.", g.Role)
	}
	c.Sources = append(c.Sources, source)
}

// foundNoLevel reports whether all that was asked for is read, and gives no access to repositories.
// Only then is it worth a request to look for a way to read them that needs no grant.
func (c *accessCollector) foundNoLevel() bool {
	pending := c.org.Unread(slices.Concat(c.Needs.Required, c.Needs.Optional))
	return len(pending) == 0 && rbac.Sum(c.Sources).Base == rbac.None
}

// noteVisibility adds a caveat if the user has no access to a repository that can be read without any.
func (c *accessCollector) noteVisibility(repository string) {
	if !c.foundNoLevel() {
		return
	}
	c.require(VisibilityOf(repository))
	if visibility := c.org.repositoryNamed(repository).visibility; visibility == "" {
		c.addCaveat("GitHub does not say whether the repository is internal, and so can be read without any grant.")
	} else if visibility != "private" {
		c.addCaveat("The repository is %s, so it can be read without any grant.", visibility)
	}
}

// Permissions returns the permissions that the sources give, by scope. A permission that the catalog lacks is listed
// in both scopes, with a caveat.
func (e EffectiveAccess) Permissions(catalog rbac.Catalog) (byScope map[rbac.Scope][]string, caveats []string) {
	byScope = map[rbac.Scope][]string{}
	for _, name := range rbac.Sum(e.Sources).Permissions {
		if permission, known := catalog.Lookup(name); known {
			byScope[permission.Scope] = append(byScope[permission.Scope], name)
			continue
		}
		caveat := fmt.Sprintf("The scope of permission %q is unknown, so it is listed under both.", name)
		caveats = append(caveats, caveat)
		for _, scope := range rbac.Scopes {
			byScope[scope] = append(byScope[scope], name)
		}
	}
	return byScope, caveats
}
