// Package accept holds approvals and standing rules: blocks that say who may have what, where and until when.
//
// The question is containment. A [Claim] is some access for some people on some repositories, and it is accepted if
// each single part of it lies within some block. [Propose] writes the smallest blocks that accept some claims.
package accept

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bmatcuk/doublestar/v4"

	"terraform-provider-ghroles/internal/rbac"
)

// FileName is where the exported workflows look for blocks. It is a folder or a file.
const FileName = ".ghroles-accepted"

// How many days a printed block lasts, and how many any may.
const (
	usualDays = 14
	mostDays  = 30
)

// The items that make access more than itself. A block must list them beside the access.
const (
	Maintainer = "maintainer"
	Restores   = "restores"
	Directory  = "directory"
	Ungoverned = "ungoverned"
)

// The items of a review that are no access by themselves.
const (
	Bypass     = "bypass"
	Loss       = "loss"
	Conflict   = "conflict"
	Outsider   = "outside_collaborator"
	Guardrails = "guardrails"
	// ActorPrefix starts the item for an actor that is neither a team nor a user, and UnknownPrefix that for a doubt.
	ActorPrefix   = "actor:"
	UnknownPrefix = "unknown:"
)

// List is the blocks of some files.
type List struct {
	// Path is the first file or folder that was given, or empty. IsFolder tells the two apart.
	Path     string
	IsFolder bool

	today       time.Time
	blocks      []block
	escalations []block
	// onRepository remembers which blocks name each repository, since many claims have the same ones.
	onRepository map[Name]matches
}

// NewList returns a list without blocks.
func NewList(now time.Time) *List {
	return &List{today: now.UTC().Truncate(24 * time.Hour), onRepository: map[Name]matches{}}
}

// NamesTeams reports whether it matters to any block which teams lie on somebody's way to their access.
func (l *List) NamesTeams() bool {
	return slices.ContainsFunc(slices.Concat(l.blocks, l.escalations), func(b block) bool { return b.teams != nil })
}

// block is an accept block or an escalate block. A list is nil if its argument is left out.
type block struct {
	label string
	// until is zero for a standing rule.
	until                                                 time.Time
	organization                                          string
	access, repositories, teams, people, roles, resources []string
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
	Teams []Name
	// People are those who gain. AnyMember is set if there may be further members.
	People    []Person
	AnyMember bool

	// Role is set for a role that widens, and Resource for anything else that has no holder.
	Role     Name
	Resource string
	// IsImport is set for access that exists, which a block may name by its holder or by its Resource.
	IsImport bool
	// IsWorstCase is set if something is unknown, and the claim is the worst that it could be.
	IsWorstCase bool
}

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

// Name is what a block must list. The zero value is none.
type Name struct {
	Text string
	// Former is set for a team or repository that a plan renames, which must match by both names.
	Former string
	// IsHidden is set if the name may not be shown. A proposed block then has its hash.
	IsHidden bool
}

// Any stands for what is unknown. Only a pattern that matches everything matches it.
var Any = Name{Text: "*"}

const hashPrefix = "sha256:"

func hashOf(name string) string {
	return fmt.Sprintf("%s%x", hashPrefix, sha256.Sum256([]byte(rbac.Fold(name))))
}

func (n Name) spellings() []string {
	if n.Former == "" || rbac.SameName(n.Former, n.Text) {
		return []string{n.Text}
	}
	return []string{n.Text, n.Former}
}

// isIn reports whether a list has the name, by a pattern, as it is or by its hash.
func (n Name) isIn(patterns []string) bool { return n.allSpellings(patterns, matchesPattern) }

// isListedIn is isIn for names that may have a star of their own.
func (n Name) isListedIn(names []string) bool { return n.allSpellings(names, rbac.SameName) }

func (n Name) allSpellings(list []string, matches func(entry, name string) bool) bool {
	return !slices.ContainsFunc(n.spellings(), func(name string) bool {
		return !slices.ContainsFunc(list, func(entry string) bool {
			return matches(entry, name) || (strings.HasPrefix(entry, hashPrefix) && entry == hashOf(name))
		})
	})
}

// mayBeIn reports whether a list may have the name: under either spelling, or because the name is unknown.
func (n Name) mayBeIn(patterns []string) bool {
	return n == Any ||
		slices.ContainsFunc(n.spellings(), func(name string) bool { return Name{Text: name}.isIn(patterns) })
}

// onlyStars escapes all that a pattern could have besides the star.
var onlyStars = strings.NewReplacer(`\`, `\\`, "?", `\?`, "[", `\[`, "{", `\{`)

func matchesPattern(pattern, name string) bool {
	if !strings.Contains(pattern, "*") {
		return rbac.SameName(pattern, name)
	}
	return doublestar.MatchUnvalidated(onlyStars.Replace(rbac.Fold(pattern)), rbac.Fold(name))
}
