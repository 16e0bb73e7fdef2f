package rate

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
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
	// Protection is a new way past a ruleset or a branch protection, or one of those that protects less.
	Protection Kind = "protection"
	// Exposure is any other setting that widens access.
	Exposure Kind = "exposure"
	// Adopted is access that exists, and that the plan makes permanent.
	Adopted Kind = "adopted"
	// Control is something that is no longer governed.
	Control Kind = "control"
	// Conflict is something that resources disagree about.
	Conflict Kind = "conflict"
	// Unknown is a finding of any other kind that has a doubt.
	Unknown Kind = "unknown"
	// Loss is more people losing access than a limit allows. They are its People.
	Loss Kind = "loss"
)

// Finding is access that grows or may, or that comes out of Terraform's control. Nothing in it is hidden or worded.
type Finding struct {
	Kind  Kind
	Event forecast.Event
	terraform.Instance
	// Holder is who gets the access. Its name is empty if there is none, or if it is unknown.
	Holder org.Account
	// Team is the one in which the holder gets a place. For a holder that is a team, it is the parent.
	Team org.Account

	// Power is the role that the access comes through, and where it holds. It is zero for a setting.
	// Its Access is nil: Reasons has that.
	Power compare.Power
	// Reasons holds the items that the rating rests on, the gravest first.
	Reasons []rbac.Item
	Risk    rbac.Risk
	// Restores is set if a state had the access, and somebody took it away outside Terraform.
	Restores bool

	// People are those who gain something by it, by login. For a doubt, a conflict or an actor, they are all whom it is
	// known to reach. PeopleAreKnown is false if there may be others.
	People         []org.Account
	PeopleAreKnown bool
	// Maintainers can add more people to a holder that is a team.
	Maintainers []org.Account
	// Candidates holds the teams through which an unknown team would give the role.
	Candidates []org.Account

	// Shift is set for a setting, and Doubt for a finding of the kind Unknown.
	Shift *forecast.Shift
	Doubt *forecast.Doubt

	// Verdict is what the accept blocks say, and Fails is set if the finding fails the check all the same.
	Verdict accept.Verdict
	Fails   bool
	// Proposals holds the blocks that would accept it.
	Proposals []*accept.Proposal

	access rbac.Access
	// extra holds the reasons that no permission names.
	extra []rbac.Item
	// ways holds the sites that come by each line of teams.
	ways []way
	// joiners come into the holder in the same plan, and have no finding of their own for this access.
	joiners []org.Account
	age     age
	// isMinor is set for a finding that is one only if it is of more than low risk.
	isMinor bool
}

type way struct {
	teams []org.Account
	sites compare.Sites
}

// age says whether the repositories of a finding have anything to protect yet.
type age int

const (
	existing age = iota
	brandNew
	mayBeNew
)

// IsImport reports whether the finding is only that an import takes over what exists.
func (f *Finding) IsImport() bool { return f.Imports && f.Kind == Adopted }

// Has reports whether one of the reasons has an id.
func (f *Finding) Has(id string) bool {
	return slices.ContainsFunc(f.Reasons, func(item rbac.Item) bool { return item.ID == id })
}

// IsOnRepositories reports whether the finding is about a role on single repositories.
func (f *Finding) IsOnRepositories() bool {
	return !f.Power.Sites.IsEverywhere() && f.Power.Kind != compare.FromBypass
}

// findingKey is what makes two findings the same one.
type findingKey struct {
	kind         Kind
	event        forecast.Event
	instance     terraform.Instance
	holder, team org.AccountKey
	source       rbac.SourceKind
	name         string
	role         int64
	actor        org.AccountKey
	age          age
	doubt        *forecast.Doubt
	shift        *forecast.Shift
	// isWide tells a ruleset of the organization from those of repositories.
	isWide bool
}

// findingSet gathers findings. It can only grow: adding one that it has already adds to that one's access and people.
type findingSet struct {
	all   []*Finding
	index map[findingKey]*Finding
}

func (s *findingSet) add(f Finding) *Finding {
	key := findingKey{
		kind: f.Kind, event: f.Event, instance: f.Instance, holder: f.Holder.Key(), team: f.Team.Key(),
		source: f.Power.Kind, name: f.Power.Name, role: f.Power.Role.ID, actor: f.Power.Actor.Key(),
		age: f.age, doubt: f.Doubt, shift: f.Shift, isWide: isWide(f.Power.Sites),
	}
	known := s.index[key]
	if known == nil {
		f.People = slices.Clone(f.People)
		s.index[key] = &f
		s.all = append(s.all, &f)
		return &f
	}
	if !f.access.Beyond(known.access).Empty() {
		known.access = known.access.Plus(f.access)
	}
	known.Power.Sites = known.Power.Sites.Plus(f.Power.Sites)
	known.People = append(known.People, f.People...)
	known.isMinor = known.isMinor && f.isMinor
	for _, item := range f.extra {
		if !slices.Contains(known.extra, item) {
			known.extra = append(slices.Clip(known.extra), item)
		}
	}
	for _, more := range f.ways {
		if i := slices.IndexFunc(known.ways, func(w way) bool { return slices.Equal(w.teams, more.teams) }); i >= 0 {
			known.ways[i].sites = known.ways[i].sites.Plus(more.sites)
		} else {
			known.ways = append(known.ways, more)
		}
	}
	return known
}

// isWide reports whether sites stand for the whole organization, or for rulesets of it.
func isWide(sites compare.Sites) bool {
	return sites.IsEverywhere() || (sites.First().Way != 0 && sites.First().Repository == org.Repository{})
}

// scope says which column of the table of risks rates the finding's access.
func (f *Finding) scope() rbac.Scope {
	if f.IsOnRepositories() {
		return rbac.Repository
	}
	return cmp.Or(f.Power.Role.Kind, rbac.Organization)
}

func distinct(accounts []org.Account) []org.Account {
	seen := make(map[org.AccountKey]bool, len(accounts))
	accounts = slices.DeleteFunc(accounts, func(a org.Account) bool {
		defer func() { seen[a.Key()] = true }()
		return seen[a.Key()]
	})
	slices.SortFunc(accounts, org.Account.Compare)
	return accounts
}
