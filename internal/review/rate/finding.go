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

	// Was is the role that a grant on a repository takes the place of, and Rivals the resources that share a conflict.
	Was    string
	Rivals []string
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
	// joiners get the access too, and gain nothing by it today. Its block must list them all the same.
	joiners []org.Account
	// through holds the teams through which a role that widens reaches anybody.
	through []org.Account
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

// widens reports whether the finding is about access that the plan gives.
func (f *Finding) widens() bool { return f.Kind != Adopted && f.Kind != Control && f.Kind != Conflict }

// Has reports whether one of the reasons has an id.
func (f *Finding) Has(id string) bool {
	return slices.ContainsFunc(f.Reasons, func(item rbac.Item) bool { return item.ID == id })
}

// IsOnRepositories reports whether the finding is about a role on single repositories.
func (f *Finding) IsOnRepositories() bool {
	return !f.Power.Sites.IsEverywhere() && f.Power.Kind != compare.FromBypass
}

// name gives the finding the people of a gain. If they had as much from a source that does not last, they gain nothing.
func (f *Finding) name(people []org.Account, isNet bool) {
	if isNet {
		f.People = people
	} else {
		f.joiners = people
	}
}

// scope says which column of the table of risks rates the finding's access.
func (f *Finding) scope() rbac.Scope {
	if f.IsOnRepositories() {
		return rbac.Repository
	}
	return cmp.Or(f.Power.Role.Kind, rbac.Organization)
}
