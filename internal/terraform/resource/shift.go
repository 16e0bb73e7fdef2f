package resource

import "terraform-provider-ghroles/internal/rbac"

// Shift is a change to a setting that widens or narrows access without being a grant.
type Shift struct {
	Effect Effect
	// Item is the reason of the finding. Its ID is what an accept block lists. It is zero for a shift that Narrows.
	Item rbac.Item
	// Says is a clause without a full stop, such as "main of api no longer needs a review (was 2)".
	Says []Phrase
	// Repositories holds those that the shift concerns, if it concerns only some. A Name may be a GraphQL id.
	Repositories []Ref
	// Unknown names the attributes that are unknown until apply, or to this release. Item is then the worst that
	// they could do.
	Unknown []string
	// IsLowIfArchived is set for what ends with a resource, and so does no harm on a repository that is archived.
	IsLowIfArchived bool
}

// Effect says which way a shift goes.
type Effect int

// The effects.
const (
	Narrows Effect = iota
	// Weakens is a protection that protects less.
	Weakens
	// Exposes is any other way to more access.
	Exposes
)

// Phrase is a piece of a sentence. One of its fields is set.
type Phrase struct {
	// Words are the review's own.
	Words string
	// Name is a value from the plan, and Repository is one that names a repository.
	Name, Repository Ref
}
