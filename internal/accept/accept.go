// Package accept holds approvals and standing rules: blocks that say who may have what, where and until when.
//
// The question is containment. A [Claim] is some access for some people on some repositories, and it is accepted if
// each single part of it lies within some block. [List.Propose] writes the smallest blocks that accept some claims.
package accept

import (
	"slices"
	"time"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// FileName is where the exported workflows look for blocks. It is a folder or a file.
const FileName = ".ghroles-accepted"

// How many days a printed block lasts, and how many any may.
const (
	usualDays = 14
	mostDays  = 30
)

// List is the blocks of some files.
type List struct {
	// Path is the first file or folder that was given, or empty. IsFolder tells the two apart.
	Path     string
	IsFolder bool

	today time.Time
	// blocks holds those of both types.
	blocks []block
	// onRepository remembers which blocks match each repository, since many claims have the same ones.
	onRepository group.Cache[Name, matches]
}

// NewList returns a list without blocks.
func NewList(now time.Time) *List { return &List{today: now.UTC().Truncate(24 * time.Hour)} }

// NamesTeams reports whether it matters to any block which teams lie on somebody's way to their access.
func (l *List) NamesTeams() bool {
	return slices.ContainsFunc(l.blocks, func(b block) bool { return b.teams != nil })
}

func (l *List) dayIn(days int) string { return l.today.AddDate(0, 0, days).Format(time.DateOnly) }

// block is an accept block or an escalate block. A list is nil if its argument is left out.
type block struct {
	label     string
	escalates bool
	// until is zero for a standing rule.
	until                                                 time.Time
	organization                                          string
	access, repositories, teams, people, roles, resources []string
}

func (b block) isStanding() bool { return b.until.IsZero() }

func (b block) outlasts(other block) bool {
	return !other.isStanding() && (b.isStanding() || b.until.After(other.until))
}

// Claim is some access for some people on some repositories: every combination of the three.
type Claim struct {
	// What says in a few words what is given, for the label of a proposed block.
	What         string
	Organization string
	Items        []Item
	// Marks holds those of Maintainer, Restores, Directory and Ungoverned that apply.
	Marks []string

	// Everywhere is set for access across the organization, in place of Repositories.
	Everywhere   bool
	Repositories []Name
	// Teams holds the team that is given the access, and for a person all on their way to it, their own first.
	// For a Role it holds all through which that reaches anybody.
	Teams []Name
	// People are those who gain. AnyMember is set if there may be further members.
	People    []Person
	AnyMember bool

	// Role is set for a role that widens, and Resource for anything else that has no holder.
	Role     Name
	Resource string
	// ImportedBy is the address of the resource, if the access exists and an import takes it over.
	ImportedBy string
	// IsWorstCase is set if something is unknown, and the claim is the worst that it could be.
	IsWorstCase bool
	// WithinUnknown holds the items for an unknown value that could have turned out to give this claim's access.
	WithinUnknown []string
}

func (c Claim) isOfRole() bool { return c.Role != Name{} }

// Item is a piece of access with its risk.
type Item struct {
	Name
	Risk rbac.Risk
}

// Person is somebody who gains.
type Person struct {
	Name
	IsOutsider bool
}
