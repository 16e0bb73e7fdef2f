package rate

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// Kind says why a reviewer should look. Its values are part of the review's JSON.
type Kind string

// The kinds of finding.
const (
	NewGrant  Kind = "grant"
	WiderRole Kind = "role"
	// Membership is access that comes with a place in a team or in the organization.
	Membership     Kind = "membership"
	BasePermission Kind = "base_permission"
	// Repository is access to single repositories, by a grant or by a place in a team.
	Repository Kind = "repository"
	// Protection is a new way past a ruleset or a branch protection.
	Protection Kind = "protection"
	// Adopted is access that exists, and that the plan makes permanent.
	Adopted Kind = "adopted"
	// Control is something that is no longer governed.
	Control Kind = "control"
	// Conflict is something that one resource destroys and another keeps.
	Conflict Kind = "conflict"
	Unknown  Kind = "unknown"
	// Loss is more people losing access than a limit allows. They are its People.
	Loss Kind = "loss"
)

// Finding is access that grows or may, or that comes out of Terraform's control. Nothing in it is hidden or worded.
type Finding struct {
	Kind    Kind
	Event   forecast.Event
	Address string

	// Holder is the team or user that gets the access. Its name is empty if there is none, or if it is unknown.
	Holder org.Account
	// Role and Team are what the access comes through, and are zero where they do not apply.
	// For a holder that is a team, Team is its parent.
	Role rbac.Role
	Team org.Account
	// Bypass is set for a Protection. It holds the actor, which need not be a holder, and the place.
	Bypass *forecast.Bypass

	// Repositories holds the names of those that the finding concerns, if it concerns only some.
	Repositories []string
	// Level is the plain level that is given on them, where Role is no custom repository role.
	Level string
	// IsRoutine is set for members' access to repositories that are new, which is of low risk at any level.
	IsRoutine bool

	// Access is what is rated. It applies where Scope says.
	Access rbac.Access
	// Extra holds the reasons that no permission names.
	Extra []rbac.Item

	// People are those who gain something by it, by login. For an Unknown or a Protection, they are all whom it is
	// known to reach. PeopleAreKnown is false if there may be others.
	People         []org.Account
	PeopleAreKnown bool
	// Maintainers can add more people to a holder that is a team.
	Maintainers []org.Account

	// Candidates holds the teams through which an unknown team would give Role.
	Candidates []org.Account
	// Obstacle says why something is unknown. It may be nil.
	Obstacle *terraform.Obstacle

	// Restores is set if a state had the access, and somebody took it away outside Terraform.
	Restores bool
	// ID and Status come from package identify.
	ID     accept.ID
	Status accept.Status
}

// Scope says where the access applies: on every repository and in the organization, or where a repository role is
// assigned.
func (f Finding) Scope() rbac.Scope {
	if len(f.Repositories) > 0 {
		return rbac.Repository
	}
	return cmp.Or(f.Role.Kind, rbac.Organization)
}

// Risk is that of the finding's gravest reason.
func (f Finding) Risk() rbac.Risk {
	if f.IsRoutine {
		return rbac.HighestRisk(f.Extra)
	}
	return max(rbac.HighestRisk(rbac.Itemize(f.Scope(), f.Access)), rbac.HighestRisk(f.Extra))
}

// Has reports whether one of the extra reasons has an id.
func (f Finding) Has(id string) bool {
	return slices.ContainsFunc(f.Extra, func(item rbac.Item) bool { return item.ID == id })
}

// findingKey is what makes two findings the same one.
type findingKey struct {
	kind    Kind
	event   forecast.Event
	address string
	holder  org.AccountKey
	role    org.RoleKey
	team    int64
	bypass  *forecast.Bypass
	// These tell the findings on single repositories apart.
	level                     string
	onRepositories, isRoutine bool
}

// findingSet gathers findings. It can only grow: adding one that it has already adds to that one's reasons and people.
type findingSet struct {
	all   []Finding
	index map[findingKey]int
}

// add ignores a finding that has no reason.
func (s *findingSet) add(f Finding) {
	if f.Access.Empty() && len(f.Extra) == 0 {
		return
	}
	key := findingKey{
		kind:           f.Kind,
		event:          f.Event,
		address:        f.Address,
		holder:         f.Holder.Key(),
		role:           org.KeyOf(f.Role),
		team:           f.Team.ID,
		bypass:         f.Bypass,
		level:          f.Level,
		onRepositories: len(f.Repositories) > 0,
		isRoutine:      f.IsRoutine,
	}
	i, seen := s.index[key]
	if !seen {
		s.index[key] = len(s.all)
		s.all = append(s.all, f)
		return
	}
	known := &s.all[i]
	if !f.Access.Beyond(known.Access).Empty() {
		known.Access = known.Access.Plus(f.Access)
	}
	known.People = append(known.People, f.People...)
	if !slices.Equal(known.Repositories, f.Repositories) {
		known.Repositories = rbac.SortedSet(slices.Concat(known.Repositories, f.Repositories))
	}
	for _, item := range f.Extra {
		if !known.Has(item.ID) {
			known.Extra = append(known.Extra, item)
		}
	}
}

// sorted returns the findings, highest risk first.
func (s *findingSet) sorted() (sorted []Finding) {
	byRisk := map[rbac.Risk][]Finding{}
	for _, f := range s.all {
		slices.SortFunc(f.People, org.Account.Compare)
		f.People = slices.Compact(f.People)
		risk := f.Risk()
		byRisk[risk] = append(byRisk[risk], f)
	}
	return slices.Concat(byRisk[rbac.High], byRisk[rbac.Medium], byRisk[rbac.Low])
}
