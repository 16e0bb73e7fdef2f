package fakegithub

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

// Org is an organization. Its exported methods are what a person does outside
// Terraform: they obey no rule, and panic on a name that does not exist.
type Org struct {
	ID int64

	s                *Server
	name             string
	options          Options
	teams            []*team
	members          []*user
	isMember, owners map[*user]bool
	// invited holds the role of each user who has a membership but is no member: an invitee or a billing manager.
	invited map[*user]string
	repos   map[string]*repository
	// moved holds the present "owner/name" for each former name of a repository.
	moved map[string]string
	live  roleState
	// lagging is what lists show until lagEnds.
	lagging       roleState
	lagEnds       time.Time
	effects       []Effect
	events        []Event
	rulesets      []Ruleset
	installations []Installation
}

// Options choose among the things GitHub may do.
type Options struct {
	// Plan is "enterprise", "team" or "free".
	Plan string
	// HidesPlan leaves the plan out, as for an App without that permission.
	HidesPlan bool
	// HidesRepositoryCount leaves the number of private repositories out, as for a weak token.
	HidesRepositoryCount bool
	// UnseenRepositories exist, and are not listed, as for an App that is not installed on them.
	UnseenRepositories int
	// BasePermission is empty to hide it, as from a weak token.
	BasePermission string
	// ServerVersion makes it a GitHub Enterprise Server.
	ServerVersion string
	// RoleLimit is the most custom roles of each kind.
	RoleLimit int
	// Included says what becomes of a permission that the base role includes.
	Included Handling
	// Dropped permissions are silently left out of every role.
	Dropped []string
	// These add to, and remove from, the lists of permissions that the organization offers.
	NewOrganizationPermissions, NewRepositoryPermissions, RetiredPermissions []string
	// RefusesModerateBase keeps custom roles from having moderate as their base role.
	RefusesModerateBase bool
	// UsesOldLevelName answers with triage_plus for a role whose base role is moderate.
	UsesOldLevelName bool
	// OmitsOptionalFields leaves out a role_name and a repository's visibility, and gives null for a membership's user.
	OmitsOptionalFields bool
	// RefusesEnterpriseTeams answers 422 on every route below an enterprise team.
	RefusesEnterpriseTeams bool
	// WithholdsPermissionSources makes GraphQL list collaborators, and refuse the sources of their access.
	WithholdsPermissionSources bool
	// WithholdsDeployKeys refuses them, as from credentials without the Administration permission.
	WithholdsDeployKeys bool
	// Lag is how long lists trail a write.
	Lag time.Duration
}

// Handling is one of the things GitHub may do with a permission that the base role includes.
type Handling int

// GitHub may keep the permission in the role, drop it silently, or refuse the role.
const (
	Keep Handling = iota
	Drop
	Refuse
)

type user struct {
	id    int64
	login string
}

// roleState is the roles and their direct assignments at one moment.
type roleState struct {
	roles  []Role
	grants map[grant]bool
}

// grant is the assignment of a role to a team or user. It needs no kind of holder, because teams and users draw their
// ids from one sequence.
type grant struct{ role, holder int64 }

// assigned reports whether a role is assigned directly to a team or user.
func (s roleState) assigned(role, holder int64) bool {
	return s.grants[grant{role: role, holder: holder}]
}

// AddOrg adds an organization with only the pre-defined roles.
func (s *Server) AddOrg(name string) *Org {
	defer s.lock()()
	o := &Org{
		ID:       s.nextID(),
		s:        s,
		name:     name,
		isMember: map[*user]bool{},
		owners:   map[*user]bool{},
		invited:  map[*user]string{},
		repos:    map[string]*repository{},
		moved:    map[string]string{},
		options:  Options{Plan: "enterprise", BasePermission: "none", RoleLimit: 20},
		live:     roleState{grants: map[grant]bool{}},
	}
	for _, role := range predefinedRoles {
		role.ID = s.nextID()
		role.Source = "Predefined"
		o.live.roles = append(o.live.roles, role)
	}
	s.orgs = append(s.orgs, o)
	return o
}

// Configure changes the organization's options.
func (o *Org) Configure(change func(*Options)) {
	defer o.s.lock()()
	change(&o.options)
}

// SetName renames the organization.
func (o *Org) SetName(name string) {
	defer o.s.lock()()
	o.name = name
}

func find[T any](items []T, match func(T) bool) (T, bool) {
	if i := slices.IndexFunc(items, match); i >= 0 {
		return items[i], true
	}
	var none T
	return none, false
}

// filter returns a new slice of the items that match.
func filter[T any](items []T, match func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !match(item) })
}

// must panics if a test named something that does not exist.
func must[T any](item T, found bool) T {
	if !found {
		panic(fmt.Sprintf("fakegithub: no such %T", item))
	}
	return item
}

// AddUser adds a user who belongs to no organization.
func (s *Server) AddUser(login string) {
	defer s.lock()()
	s.user(login)
}

func (s *Server) userNamed(login string) (*user, bool) {
	u, found := s.byLogin[strings.ToLower(login)]
	return u, found
}

// user returns the user with that login, and creates one if there is none.
func (s *Server) user(login string) *user {
	u, found := s.userNamed(login)
	if !found {
		u = &user{id: s.nextID(), login: login}
		s.byLogin[strings.ToLower(login)] = u
	}
	return u
}

func (s *Server) org(name string) (*Org, bool) {
	return find(s.orgs, func(o *Org) bool { return strings.EqualFold(o.name, name) })
}

// join makes a user a member of the organization, and creates the user if need be.
func (o *Org) join(login string) *user {
	u := o.s.user(login)
	if !o.isMember[u] {
		o.members = append(o.members, u)
		o.isMember[u] = true
	}
	return u
}

// AddMembers makes users members, creating those who do not exist.
func (o *Org) AddMembers(logins ...string) {
	defer o.s.lock()()
	for _, login := range logins {
		o.join(login)
	}
}

// AddOwner makes a user an owner.
func (o *Org) AddOwner(login string) {
	defer o.s.lock()()
	o.owners[o.join(login)] = true
}

// holder looks up "team:<slug>" or "user:<login>". It returns the name as a pointer, so that Rename can change it.
func (o *Org) holder(reference string) (id int64, name *string) {
	if slug, ok := strings.CutPrefix(reference, "team:"); ok {
		t := must(o.team(slug))
		return t.id, &t.slug
	}
	u := must(o.s.userNamed(strings.TrimPrefix(reference, "user:")))
	return u.id, &u.login
}

// HolderID returns the id of "team:<slug>" or "user:<login>".
func (o *Org) HolderID(holder string) int64 {
	defer o.s.lock()()
	id, _ := o.holder(holder)
	return id
}

// Rename gives "team:<slug>" or "user:<login>" a new name.
func (o *Org) Rename(holder, to string) {
	defer o.s.lock()()
	_, name := o.holder(holder)
	if u, isUser := o.s.userNamed(*name); isUser && name == &u.login {
		delete(o.s.byLogin, strings.ToLower(u.login))
		o.s.byLogin[strings.ToLower(to)] = u
	}
	*name = to
}

// Remove deletes "team:<slug>" with the teams below it, or takes "user:<login>" out of the organization, with their
// grants.
func (o *Org) Remove(holder string) {
	defer o.s.lock()()
	id, _ := o.holder(holder)
	o.remove(id)
}

func (o *Org) remove(id int64) {
	gone := map[int64]bool{id: true}
	if u, found := find(o.members, func(u *user) bool { return u.id == id }); found {
		o.members = slices.DeleteFunc(o.members, func(m *user) bool { return m == u })
		delete(o.isMember, u)
		delete(o.owners, u)
		for _, t := range o.teams {
			t.drop(u)
		}
	}
	o.teams = slices.DeleteFunc(o.teams, func(t *team) bool {
		gone[t.id] = slices.ContainsFunc(t.lineage(), func(above *team) bool { return above.id == id })
		return gone[t.id]
	})
	maps.DeleteFunc(o.live.grants, func(g grant, _ bool) bool { return gone[g.holder] })
	// Somebody who leaves stays a collaborator, which is the most that GitHub may leave them.
	for _, repo := range o.repos {
		maps.DeleteFunc(repo.roles, func(holder int64, _ string) bool {
			return gone[holder] &&
				!slices.ContainsFunc(repo.collaborators, func(u *user) bool { return u.id == holder })
		})
	}
}

// listed returns what lists show, which may trail the truth.
func (o *Org) listed() roleState {
	if o.s.now().Before(o.lagEnds) {
		return o.lagging
	}
	return o.live
}

// beginWrite comes before each write to roles or grants. If lists lag, it freezes what they show.
func (o *Org) beginWrite() {
	if now := o.s.now(); o.options.Lag > 0 && !now.Before(o.lagEnds) {
		o.lagging = roleState{roles: slices.Clone(o.live.roles), grants: maps.Clone(o.live.grants)}
		o.lagEnds = now.Add(o.options.Lag)
	}
}
