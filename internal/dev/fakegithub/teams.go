package fakegithub

import (
	"slices"
	"strings"
)

type team struct {
	// invited holds the role in which each outsider joins once they accept their invitation.
	invited map[*user]string
	id      int64
	slug    string
	// name is empty if it is the slug.
	name    string
	secret  bool
	parent  *team
	members []*user
	// maintains has an entry for each direct member, which is true for a maintainer.
	maintains map[*user]bool
}

func (t *team) isEnterprise() bool { return strings.HasPrefix(t.slug, "ent:") }

func (t *team) hasDirectMember(u *user) bool {
	_, found := t.maintains[u]
	return found
}

// roleOf returns a member's role in the team.
func (t *team) roleOf(u *user) string {
	if t.maintains[u] {
		return "maintainer"
	}
	return "member"
}

func (t *team) add(u *user, maintainer bool) {
	if t.maintains == nil {
		t.maintains = map[*user]bool{}
	}
	if !t.hasDirectMember(u) {
		t.members = append(t.members, u)
	}
	t.maintains[u] = maintainer
}

func (t *team) drop(u *user) {
	t.members = slices.DeleteFunc(t.members, func(m *user) bool { return m == u })
	delete(t.maintains, u)
}

// lineage returns the team and those above it.
func (t *team) lineage() (all []*team) {
	for ; t != nil; t = t.parent {
		all = append(all, t)
	}
	return all
}

func (o *Org) team(slug string) (*team, bool) {
	return find(o.teams, func(t *team) bool { return strings.EqualFold(t.slug, slug) })
}

// people returns the members of a team and of those below it.
func (o *Org) people(of *team) map[*user]bool {
	all := map[*user]bool{}
	for _, t := range o.teams {
		if slices.Contains(t.lineage(), of) {
			for _, u := range t.members {
				all[u] = true
			}
		}
	}
	return all
}

// teamsOf returns the teams that a user is in, and those above them.
func (o *Org) teamsOf(u *user) (all []*team) {
	for _, own := range o.teams {
		if !own.hasDirectMember(u) {
			continue
		}
		for _, t := range own.lineage() {
			if !slices.Contains(all, t) {
				all = append(all, t)
			}
		}
	}
	return all
}

// AddTeam adds a team, and makes its members members of the organization.
func (o *Org) AddTeam(slug string, members ...string) { o.AddChildTeam("", slug, members...) }

// AddChildTeam adds a team below another.
func (o *Org) AddChildTeam(parent, slug string, members ...string) {
	defer o.s.lock()()
	t := &team{id: o.s.nextID(), slug: slug}
	if parent != "" {
		t.parent = must(o.team(parent))
	}
	for _, login := range members {
		t.add(o.join(login), false)
	}
	o.teams = append(o.teams, t)
}

// MakeSecret hides a team from the members who are not in it.
func (o *Org) MakeSecret(slug string) {
	defer o.s.lock()()
	must(o.team(slug)).secret = true
}

// RemoveFromTeam takes a user out of a team.
func (o *Org) RemoveFromTeam(slug, login string) {
	defer o.s.lock()()
	must(o.team(slug)).drop(must(o.s.userNamed(login)))
}

// AddOutsiderToTeam puts a user into an enterprise team and not into the organization, as an enterprise's security
// managers are.
func (o *Org) AddOutsiderToTeam(slug, login string) {
	defer o.s.lock()()
	must(o.team(slug)).add(o.s.user(login), false)
}

// AddToTeam puts a user into a team as a "member" or a "maintainer".
func (o *Org) AddToTeam(slug, login, role string) {
	defer o.s.lock()()
	must(o.team(slug)).add(o.join(login), role == "maintainer")
}

// UserAccess is the stand-in's own answer to what a person has across the organization.
type UserAccess struct {
	Member, Owner bool
	Base          string
	Roles         []HeldRole
}

// HeldRole is a role that a person has, and how. A role that reaches the person in two ways has two.
type HeldRole struct {
	Role Role
	// Via runs from the person's own team to the one with the role, and is empty for a direct grant.
	Via []string
}

// UserAccess says what a user has.
func (o *Org) UserAccess(login string) (s UserAccess) {
	defer o.s.peek()()
	u, _ := o.s.userNamed(login)
	if !o.isMember[u] {
		return s
	}
	s = UserAccess{Member: true, Owner: o.owners[u], Base: o.options.BasePermission}
	for _, role := range o.live.roles {
		if o.live.assigned(role.ID, u.id) {
			s.Roles = append(s.Roles, HeldRole{Role: role})
		}
		for _, own := range o.teams {
			if !own.hasDirectMember(u) {
				continue
			}
			var via []string
			for _, t := range own.lineage() {
				via = append(via, t.slug)
				if o.live.assigned(role.ID, t.id) {
					s.Roles = append(s.Roles, HeldRole{Role: role, Via: slices.Clone(via)})
				}
			}
		}
	}
	return s
}
