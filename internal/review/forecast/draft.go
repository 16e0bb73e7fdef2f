package forecast

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// draft is a forecast in the making, with what it takes to turn a plan's references into teams, users and roles.
type draft struct {
	Forecast
	// These hold the id of what each resource creates or updates.
	plannedTeams, plannedRoles, plannedRepositories map[resourceKey]int64
	// uncertainSlugs holds the planned teams whose slug cannot be told from their name.
	uncertainSlugs []int64
	// unknownNames holds those of them whose name is unknown too, so that their slug can be anything.
	unknownNames []int64
	// doomedTeams holds those that the plan deletes.
	doomedTeams map[int64]bool
	invented    map[inventedKey]int64
	// leavers holds the resource that takes each user out of the organization.
	leavers map[int64]string
	// invitedByHand holds the pending invitations to teams that no resource has, and so none withdraws.
	invitedByHand map[place]bool
	// baseIsHidden is set if the credentials cannot see the base permission. declaredBase is then the plan's, if any.
	baseIsHidden bool
	declaredBase rbac.BaseRole
}

type resourceKey struct {
	run     int
	address string
}

func keyOf(i terraform.Instance) resourceKey { return resourceKey{run: i.Run, address: i.Address} }

type inventedKey struct{ kind, name string }

func newDraft(live *org.Organization) *draft {
	return &draft{
		Forecast: Forecast{
			Before:               live,
			Live:                 live.Knowledge(org.BasePermission) != org.Unread,
			NewRepositories:      map[int64]bool{},
			OnUnseenRepositories: map[string]bool{},
			GrantAddresses:       map[org.Grant]string{},
			RecordedGrants:       map[org.Grant]bool{},
			RecordedRoles:        map[org.RoleKey]rbac.Role{},
		},
		plannedTeams:        map[resourceKey]int64{},
		plannedRoles:        map[resourceKey]int64{},
		plannedRepositories: map[resourceKey]int64{},
		doomedTeams:         map[int64]bool{},
		invented:            map[inventedKey]int64{},
		leavers:             map[int64]string{},
		invitedByHand:       map[place]bool{},
	}
}

func (d *draft) require(parts ...org.Part) { d.Needs.Required = append(d.Needs.Required, parts...) }

// wish asks for a part that the credentials may be unable to read.
func (d *draft) wish(part org.Part) { d.Needs.Optional = append(d.Needs.Optional, part) }

func (d *draft) skip(resource terraform.Instance, reason string) {
	d.NotReviewed = append(d.NotReviewed, resource.NotReviewed(reason))
}

// invent returns the id that stands for something that has none.
func (d *draft) invent(kind, name string) int64 {
	key := inventedKey{kind: kind, name: name}
	if d.invented[key] == 0 {
		d.invented[key] = -int64(len(d.invented) + 1)
	}
	return d.invented[key]
}

func teamNamedBy(ref terraform.Ref) org.Account {
	return org.Account{Kind: org.Team, ID: ref.ID, Name: ref.Name}
}

func userNamed(login string) org.Account { return org.Account{Kind: org.User, Name: login} }

func teamWithID(o *org.Organization, id int64) org.Account {
	team, _ := o.Account(org.AccountKey{Kind: org.Team, ID: id})
	return team
}

// find looks a team or user up by its id or, if it has none, by its name.
func find(o *org.Organization, named org.Account) (org.Account, bool) {
	if named.ID != 0 {
		return o.Account(named.Key())
	}
	return o.AccountNamed(named.Kind, named.Name)
}

// ensureAccount returns a team or user as o has it. One that o lacks is added, and belongs to nothing.
func (d *draft) ensureAccount(o *org.Organization, named org.Account) org.Account {
	if known, found := find(o, named); found {
		return known
	}
	if named.Name != "" {
		d.require(org.Lookup(named))
	}
	named.Name = cmp.Or(named.Name, fmt.Sprint("id ", named.ID))
	if named.ID == 0 {
		named.ID = d.invent(string(named.Kind), rbac.Fold(named.Name))
	}
	o.PutAccount(named)
	return named
}

// teamMatch is what a reference to a team means during the apply.
type teamMatch struct {
	// team is zero if the reference is, and if it is not certain.
	team    org.Account
	certain bool
	// candidates holds the teams that an uncertain reference can mean. Without any, it can mean every team.
	candidates []int64
}

// matchTeam reads a reference in a resource that is written.
func (d *draft) matchTeam(resource terraform.Instance, ref terraform.Ref) teamMatch {
	switch {
	case ref.IsZero():
		return teamMatch{certain: true}
	case ref.Planned != "":
		id, found := d.plannedTeams[resourceKey{run: resource.Run, address: ref.Planned}]
		return teamMatch{team: teamWithID(d.After, id), certain: found}
	case ref.Unknown:
		return teamMatch{}
	case ref.ID != 0:
		return teamMatch{team: d.ensureAccount(d.After, teamNamedBy(ref)), certain: true}
	}
	// A slug means its old team until the apply renames that, and nothing orders the two.
	// A slug that the plan frees, or that no team has yet, may also go to a team whose slug cannot be told.
	former, existed := d.Before.AccountNamed(org.Team, ref.Name)
	current, exists := d.After.AccountNamed(org.Team, ref.Name)
	switch {
	case existed && !exists:
		return d.teamOrRivals(former.ID, d.uncertainSlugs)
	case existed && former.ID != current.ID && !d.doomedTeams[former.ID]:
		return d.teamOrRivals(former.ID, append([]int64{current.ID}, d.unknownNames...))
	case exists && d.doomedTeams[current.ID]:
		return d.teamOrRivals(current.ID, d.uncertainSlugs)
	case exists && former.ID != current.ID:
		return d.teamOrRivals(current.ID, d.unknownNames)
	case exists:
		return teamMatch{team: current, certain: true}
	case len(d.uncertainSlugs) > 0 && d.Live:
		d.require(org.Lookup(teamNamedBy(ref)))
		return teamMatch{candidates: slices.Clone(d.uncertainSlugs)}
	}
	return teamMatch{team: d.ensureAccount(d.After, teamNamedBy(ref)), certain: true}
}

// teamOrRivals is the match for a slug that means one team, unless one of its rivals takes the slug.
func (d *draft) teamOrRivals(team int64, rivals []int64) teamMatch {
	others := slices.DeleteFunc(slices.Clone(rivals), func(id int64) bool { return id == team })
	if len(others) == 0 {
		return teamMatch{team: teamWithID(d.After, team), certain: true}
	}
	return teamMatch{candidates: append(others, team)}
}

// doubt returns an effect on a team that is not certain. argument names the reference.
func (m teamMatch) doubt(effect Effect, argument string, obstacle *terraform.Obstacle) Doubt {
	return Doubt{
		Effect:     effect,
		Unknown:    []string{argument},
		Candidates: m.candidates,
		AnyTeam:    len(m.candidates) == 0,
		Obstacle:   obstacle,
	}
}

// findRole looks an organization role up by its id or, if it has none, by its name.
func findRole(o *org.Organization, ref terraform.Ref) (rbac.Role, bool) {
	if ref.ID != 0 {
		return o.Role(org.RoleKey{Kind: rbac.Organization, ID: ref.ID})
	}
	// A role that the plan creates has the lower id, and wins over an enterprise's of the same name.
	return o.Roles(rbac.Organization).Find(func(role rbac.Role) bool { return rbac.SameName(role.Name, ref.Name) })
}

// ensureRole returns an organization role as o has it. One that o lacks is added, and is opaque unless it is
// pre-defined.
func (d *draft) ensureRole(o *org.Organization, ref terraform.Ref) rbac.Role {
	if role, found := findRole(o, ref); found {
		return role
	}
	role, predefined := rbac.PredefinedRole(ref.Name)
	if !predefined {
		role = rbac.Role{Kind: rbac.Organization, Name: cmp.Or(ref.Name, fmt.Sprint("id ", ref.ID)), Base: rbac.None}
	}
	role.ID = ref.ID
	if role.ID == 0 {
		role.ID = d.invent("role", rbac.Fold(ref.Name))
	}
	o.PutRole(role)
	return role
}

// liveRole returns a role as GitHub has it, which the plan may not know any more.
func (d *draft) liveRole(planned rbac.Role) rbac.Role {
	if live, found := d.Before.Role(org.KeyOf(planned)); found {
		return live
	}
	return planned
}

// doubtOrganization records that a resource is written to an organization that is unknown until apply.
func (d *draft) doubtOrganization(resource terraform.Instance, role rbac.Role) {
	if d.Before.Name == "" {
		effect := Effect{Event: Undecided, Address: resource.Address, Role: role}
		d.Doubts = append(d.Doubts, Doubt{Effect: effect, Unknown: []string{"organization"}})
	}
}
