package resource

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Each function here reads the values of one or more types. The descriptors say which.

// declareRole returns the reader of a role of either provider. id is the attribute that has the role's id.
func declareRole(kind rbac.Scope, id string) func(Value) Declaration {
	return func(v Value) Declaration {
		role := Role{Role: rbac.Role{
			ID:          v.Get(id).ID(),
			Kind:        kind,
			Origin:      rbac.Custom,
			Name:        v.Get("name").Text,
			Description: v.Get("description").Text,
			Base:        rbac.BaseRoleFromAPI(v.Get("base_role").Text),
		}}
		for _, name := range []string{"name", "base_role", "permissions", "description"} {
			parts := []Value{v.Get(name)}
			if name == "permissions" {
				parts = v.Get(name).All()
			}
			if name != "description" && slices.ContainsFunc(parts, func(p Value) bool { return p.AsText().Unknown }) {
				role.Unknown = append(role.Unknown, name)
			}
			if v.Get(name).HasSensitive() {
				role.Sensitive = append(role.Sensitive, name)
			}
		}
		for _, permission := range v.Get("permissions").Elements {
			if permission.Text != "" {
				role.Permissions = append(role.Permissions, permission.Text)
			}
		}
		role.Permissions = rbac.SortedSet(role.Permissions)
		return Declaration{Role: &role}
	}
}

// withID adds the id that this provider records beside a name.
func withID(name Ref, id Value) Ref {
	// State that was moved here from integrations/github has a role's id and no name, until the refresh.
	if name.Name != "" || name.IsZero() {
		name.ID = id.ID()
	}
	return name
}

func assigned(role Ref, kind org.HolderKind, holder Ref) Grant {
	return Grant{
		Target: Target{Kind: org.OnRole, Ref: role},
		Holder: Holder{Kind: kind, Ref: holder},
		Role:   Ref{Name: org.Assigned},
	}
}

// holderNamed reads a slug, which a team of the same plan can stand for, or a login, which nothing can.
func holderNamed(kind org.HolderKind, v Value) Ref {
	if kind == org.Team {
		return v.ByName()
	}
	return v.AsText()
}

// declareAssignment reads all three of this provider's assignments.
func declareAssignment(v Value) (d Declaration) {
	role := withID(v.Get("role").ByName(), v.Get("role_id"))
	pending := map[string]bool{v.Get("user").Text: v.Get("pending").IsTrue()}
	for _, login := range v.Get("pending_users").Elements {
		pending[login.Text] = true
	}
	add := func(kind org.HolderKind, name, id Value) {
		if holder := withID(holderNamed(kind, name), id); !holder.IsZero() {
			g := assigned(role, kind, holder)
			g.IsPending = kind == org.User && pending[name.Text]
			d.Grants = append(d.Grants, g)
		}
	}
	for _, kind := range org.HolderKinds {
		add(kind, v.Get(string(kind)), v.Get(string(kind)+"_id"))
		names := v.Get(kind.Plural())
		for _, name := range names.All() {
			add(kind, name, v.Get(string(kind) + "_ids").Attributes[name.Text])
		}
		// A list that is null governs nothing.
		if names.Elements != nil || len(names.All()) > 0 {
			d.Lists = append(d.Lists, List{Target: Target{Kind: org.OnRole, Ref: role}, Kind: kind})
		}
	}
	for _, text := range v.Get("stray_grants").Elements {
		if stray, isGrant := org.ParseGrant(text.Text); isGrant {
			g := assigned(Ref{ID: stray.RoleID}, stray.Kind, Ref{ID: stray.HolderID})
			g.IsStray = true
			d.Grants = append(d.Grants, g)
		}
	}
	return d
}

// declareOfficialAssignment returns the reader of a grant of integrations/github. holder is the attribute that names it.
func declareOfficialAssignment(kind org.HolderKind, holder string) func(Value) Declaration {
	return func(v Value) Declaration {
		return only(assigned(v.Get("role_id").ByIDOrName(), kind, holderNamed(kind, v.Get(holder))))
	}
}

func declareSecurityManager(v Value) Declaration {
	return only(assigned(Ref{Name: "security_manager"}, org.Team, withID(v.Get("team_slug").ByName(), v.Get("id"))))
}

func only(g Grant) Declaration { return Declaration{Grants: []Grant{g}} }

// roleOr reads a role, for which integrations/github has a default.
func roleOr(v Value, fallback string) Ref {
	role := v.AsText()
	if !role.Unknown {
		role.Name = cmp.Or(role.Name, fallback)
	}
	return role
}

// plainTeamName matches the names whose slug is certain.
var plainTeamName = regexp.MustCompile(`^[A-Za-z0-9]+([ _-][A-Za-z0-9]+)*$`)

// Self stands for the address of the resource that a declaration comes from.
const Self = "self"

func declareTeam(v Value) Declaration {
	name := v.Get("name").AsText()
	// The slug is unknown on a create and on a rename.
	slug := v.Get("slug").Text
	team := Team{
		Ref:             name,
		SlugIsUncertain: slug == "" && !plainTeamName.MatchString(name.Name),
		NodeID:          v.Get("node_id").Text,
		AddsCreator:     v.Get("create_default_maintainer").mayBeTrue(),
	}
	team.ID = v.Get("id").ID()
	team.Name = cmp.Or(slug, org.Slug(name.Name))
	d := Declaration{Team: &team}

	self := Ref{ID: team.ID}
	if team.ID == 0 {
		self.Planned = Self
	}
	if parent := v.Get("parent_team_id").ByIDOrName(); !parent.IsZero() {
		d.Grants = append(d.Grants, inTeam(parent, org.Team, self))
	}
	if group := v.Get("ldap_dn").AsText(); !group.IsZero() {
		d.Grants = append(d.Grants, inTeam(self, org.Group, group))
	}
	return d
}

func inTeam(team Ref, kind org.HolderKind, holder Ref) Grant {
	return Grant{
		Target: Target{Kind: org.OnTeam, Ref: team},
		Holder: Holder{Kind: kind, Ref: holder},
		Role:   Ref{Name: string(org.Member)},
	}
}

func seatIn(team Ref, member Value) Grant {
	g := inTeam(team, org.User, member.Get("username").AsText())
	g.Role = roleOr(member.Get("role"), string(org.Member))
	g.Role.Name = rbac.Fold(g.Role.Name)
	return g
}

func declareTeamMembership(v Value) Declaration {
	return only(seatIn(v.Get("team_id").ByIDOrName(), v))
}

func declareTeamMembers(v Value) (d Declaration) {
	// It takes either team_id or team_slug, and computes the other.
	team, slug := v.Get("team_id").ByIDOrName(), v.Get("team_slug").ByName()
	switch {
	case team.ID != 0:
		team.Name = slug.Name
		team.Sensitive = team.Sensitive || slug.Sensitive
	case team.IsZero() || (team.Unknown && !slug.IsZero()):
		team = slug
	}
	for _, member := range v.Get("members").All() {
		d.Grants = append(d.Grants, seatIn(team, member))
	}
	d.Lists = []List{{Target: Target{Kind: org.OnTeam, Ref: team}, Kind: org.User}}
	return d
}

func declareGroupMapping(v Value) (d Declaration) {
	for _, group := range append(v.Get("group").All(), v) {
		if id := group.Get("group_id").AsText(); !id.IsZero() {
			d.Grants = append(d.Grants, inTeam(v.Get("team_slug").ByName(), org.Group, id))
		}
	}
	return d
}

func declareMembership(v Value) Declaration {
	d := only(Grant{
		Target: Target{Kind: org.OnWhole},
		Holder: Holder{Kind: org.User, Ref: v.Get("username").AsText()},
		Role:   roleOr(v.Get("role"), string(org.Member)),
	})
	if v.Get("downgrade_on_destroy").IsTrue() {
		d.Leaves = PlainMembership
	}
	// The id has the name that the organization had when the resource was created.
	if organization, _, isPair := strings.Cut(v.Get("id").Text, ":"); isPair {
		d.Grants[0].Target.Name = organization
	}
	return d
}

func declareSettings(v Value) Declaration {
	d := Declaration{Leaves: Everything}
	// A refresh that may not see the base permission leaves it empty.
	if base := v.Get("default_repository_permission").AsText(); !base.IsZero() {
		d.Grants = []Grant{{Target: Target{Kind: org.OnWhole}, Holder: Holder{Kind: org.Everyone}, Role: base}}
	}
	return d
}
