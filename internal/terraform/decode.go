package terraform

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// Each method here reads a snapshot of one kind of resource, of either provider.

func (s snapshot) role() Role {
	a := s.values
	role := Role{Role: rbac.Role{
		ID:          a.RoleID.id(),
		Kind:        rbac.Organization,
		Origin:      rbac.Custom,
		Name:        a.Name.text,
		Description: a.Description,
		Base:        rbac.BaseRoleFromAPI(a.BaseRole.text),
	}}
	if isOfficial(s.resourceType) {
		role.ID = a.ID.id()
	}
	if !strings.HasSuffix(s.resourceType, "_organization_role") {
		role.Kind = rbac.Repository
	}
	if s.text(a.Name, "name").Unknown {
		role.Unknown = append(role.Unknown, "name")
	}
	if s.text(a.BaseRole, "base_role").Unknown {
		role.Unknown = append(role.Unknown, "base_role")
	}
	permissions, complete := textsOf(a.Permissions)
	role.Permissions = rbac.SortedSet(permissions)
	if !complete || s.unknown.has("permissions") {
		role.Unknown = append(role.Unknown, "permissions")
	}
	return role
}

// textsOf returns the known strings of a list, and whether none of the others comes from a new team or role.
func textsOf(values []scalar) (texts []string, complete bool) {
	for _, value := range values {
		if value.text != "" {
			texts = append(texts, value.text)
		}
	}
	return texts, !slices.ContainsFunc(values, func(value scalar) bool { return value.planned != "" })
}

func (s snapshot) grants() Grants {
	if isOfficial(s.resourceType) {
		return s.officialGrant()
	}
	a := s.values
	g := Grants{Role: s.orUnknown(a.Role.byName(), "role"), Exclusive: s.resourceType == typename.ExclusiveAssignments}
	g.Role.ID = a.RoleID.id()
	g.ByName = a.OrganizationID == 0
	g.add(org.Team, s.orUnknown(a.Team.byName(), "team"), a.TeamID.id())
	g.add(org.User, s.text(a.User.scalar, "user"), a.UserID)
	s.govern(&g, org.Team, a.Teams, a.TeamIDs)
	s.govern(&g, org.User, a.Users, a.UserIDs)
	for _, text := range a.StrayGrants {
		if stray, ok := org.ParseGrant(text); ok {
			g.Strays = append(g.Strays, stray)
		}
	}
	return g
}

func (g *Grants) add(kind org.HolderKind, ref Ref, id int64) {
	if ref.IsZero() {
		return
	}
	if ref.Name != "" {
		ref.ID = id
	}
	g.Holders = append(g.Holders, Holder{Kind: kind, Ref: ref})
}

// govern reads the teams or the users of an exclusive resource. A list that is null governs nothing.
func (s snapshot) govern(g *Grants, kind org.HolderKind, names []scalar, ids map[string]int64) {
	hasUnknown := s.unknown.has(kind.Plural())
	if names != nil || hasUnknown {
		g.Governs = append(g.Governs, kind)
	}
	for _, name := range names {
		if kind == org.User && name.planned != "" {
			hasUnknown = true
			continue
		}
		g.add(kind, name.byName(), ids[name.text])
	}
	if hasUnknown {
		g.add(kind, Ref{Unknown: true}, 0)
	}
}

func (s snapshot) officialGrant() Grants {
	a := s.values
	g := Grants{Role: s.orUnknown(a.RoleID.byIDOrName(), "role_id"), ByName: true}
	var teamID int64
	if s.resourceType == "github_organization_security_manager" {
		g.Role = Ref{Name: "security_manager"}
		teamID = a.ID.id()
	}
	g.add(org.Team, s.orUnknown(a.TeamSlug.byName(), "team_slug"), teamID)
	g.add(org.User, s.text(a.Login, "login"), 0)
	return g
}

// plainTeamName matches the names whose slug is certain.
var plainTeamName = regexp.MustCompile(`^[A-Za-z0-9]+([ _-][A-Za-z0-9]+)*$`)

func (s snapshot) team() Team {
	a := s.values
	return Team{
		ID: a.ID.id(),
		// The slug is unknown on a create and on a rename.
		Slug:            cmp.Or(a.Slug, org.Slug(a.Name.text)),
		SlugIsUncertain: a.Slug == "" && !plainTeamName.MatchString(a.Name.text),
		NodeID:          a.NodeID,
		Parent:          s.orUnknown(a.Parent.byIDOrName(), "parent_team_id"),
		LDAPGroup:       s.text(a.LDAPGroup, "ldap_dn"),
		AddsCreator:     a.AddsCreator,
	}
}

func (s snapshot) teamMembers() TeamMembers {
	a := s.values
	list := TeamMembers{Team: a.TeamID.byIDOrName(), Exclusive: s.resourceType == "github_team_members"}
	// github_team_members takes either team_id or team_slug, and computes the other.
	list.Team.Name = cmp.Or(a.TeamSlug.text, list.Team.Name)
	list.Team.Planned = cmp.Or(a.TeamSlug.planned, list.Team.Planned)
	list.Team.Unknown = list.Team.IsZero()

	list.HasUnknownMembers = s.unknown.has("members")
	blocks := a.Members
	if !list.Exclusive {
		list.HasUnknownMembers = s.unknown.has("username", "role")
		blocks = []memberBlock{{Username: a.Username, Role: a.Role}}
	}
	for _, block := range blocks {
		if block.Username.planned != "" || block.Role.planned != "" {
			list.HasUnknownMembers = true
		}
		if block.Username.text == "" {
			continue
		}
		member := TeamMember{Login: block.Username.text, Role: org.Member}
		roleIsUnknown := block.Role.text == "" && list.HasUnknownMembers
		if roleIsUnknown || strings.EqualFold(block.Role.text, string(org.Maintainer)) {
			member.Role = org.Maintainer
		}
		list.Members = append(list.Members, member)
	}
	return list
}

func (s snapshot) membership() Membership {
	a := s.values
	return Membership{
		User:          s.text(a.Username, "username"),
		Owner:         a.Role.text == "admin",
		RoleIsUnknown: s.text(a.Role, "role").Unknown,
		Downgrades:    a.Downgrades,
	}
}

func (s snapshot) settings() Settings {
	base := s.text(s.values.BasePermission, "default_repository_permission")
	return Settings{Base: rbac.BaseRole(base.Name), BaseIsUnknown: base.Unknown}
}

func (s snapshot) groupMapping() GroupMapping {
	return GroupMapping{Team: s.orUnknown(s.values.TeamSlug.byName(), "team_slug")}
}
