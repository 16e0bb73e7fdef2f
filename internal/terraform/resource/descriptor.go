// Package resource knows what each resource type of this provider and of integrations/github means for access.
//
// A type has one [Descriptor], which serves plans and states alike. It turns a resource's values into a
// [Declaration] of roles, teams, repositories and grants, and a change of any other attribute into a [Shift].
package resource

import (
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/typename"
)

// Descriptor is what is known of one resource type.
type Descriptor struct {
	// declare is nil for a type that neither defines nor grants anything.
	declare func(Value) Declaration
	// follows holds the arguments that declare reads, and records the computed attributes that it reads.
	// A nested one has dots between its names.
	follows, records names
	// computed holds the arguments for which the provider picks a value if the configuration has none.
	computed names
	// isEitherOr is set if only one of the computed arguments may be given, and the other then says nothing.
	isEitherOr bool
	// harmless holds the attributes that neither give access nor protect anything. id and etag need no mention.
	harmless names

	// rules judge every other attribute, in order.
	rules []rule
	// subject begins each rule's sentence. It is a template, as in [rule].
	subject string
	// repository is the attribute that names the repository which the resource is on.
	repository string
	// keys holds the other attributes that say which object the resource is. A change of one is a destroy and a create.
	keys names
	// defaults holds what the provider takes for an argument that is null, and resets what a destroy writes in place
	// of deleting anything. Both are written as "path=value", with spaces between.
	defaults, resets string

	// newType is the name of a type that this release does not know.
	newType string
	// isOurs is set for the types of this provider, whose every attribute that matters is followed or recorded.
	isOurs bool
	// known has the path of every attribute and block that the fields above name.
	known map[string]bool
	// uses has the attributes at the top that this release knows.
	uses map[string]use
}

// use is how much an attribute at the top matters.
type use int

const (
	isHarmless use = iota + 1
	isRecorded
	isJudged
)

// names is a list of attributes, which the table writes as one string with spaces.
type names string

func (n names) all() []string { return strings.Fields(string(n)) }

// under returns the names as those of a block's attributes.
func (n names) under(block string) (nested names) {
	for _, name := range n.all() {
		nested += names(" " + block + "." + name)
	}
	return nested + " "
}

// indexed returns a copy of a descriptor in which known and uses are filled in.
func (d Descriptor) indexed() *Descriptor {
	judged := d.follows + " " + d.keys + " " + names(d.repository) + " " + placeholdersIn(d.subject)
	for _, r := range d.rules {
		judged += " " + r.attributes()
	}
	d.known, d.uses = map[string]bool{}, map[string]use{}
	for u, list := range map[use]names{isHarmless: "id etag " + d.harmless, isRecorded: d.records, isJudged: judged} {
		for _, path := range list.all() {
			top, _, _ := strings.Cut(path, ".")
			d.uses[top] = max(d.uses[top], u)
			for ; path != ""; path = path[:max(0, strings.LastIndex(path, "."))] {
				d.known[path] = true
			}
		}
	}
	return &d
}

const officialPrefix = "github_"

// IsOurs reports whether a type is of this provider.
func IsOurs(resourceType string) bool { return strings.HasPrefix(resourceType, typename.Prefix) }

// IsOfficial reports whether a type is of integrations/github.
func IsOfficial(resourceType string) bool { return strings.HasPrefix(resourceType, officialPrefix) }

// Describe returns the descriptor of a type, or nil if the type is of another provider, or harmless as a whole.
// A type of integrations/github that this release does not know has one, by which every change is an unknown Shift.
func Describe(resourceType string) *Descriptor {
	d, isKnown := descriptors[resourceType]
	if !isKnown && IsOfficial(resourceType) {
		return &Descriptor{newType: resourceType}
	}
	return d
}

// Declares reports whether resources of the type define or grant anything.
func (d *Descriptor) Declares() bool { return d.declare != nil }

// Declare reads a resource's values. It returns nil for a resource that does not exist, or that declares nothing.
func (d *Descriptor) Declare(v Value) *Declaration {
	if d.declare == nil || !v.Exists() {
		return nil
	}
	declaration := d.declare(v)
	if d.isOurs {
		declaration.Org = Org{
			Host: v.Get("host").Text,
			Name: v.Get("organization").Text,
			ID:   v.Get("organization_id").ID(),
		}
	}
	return &declaration
}

// Reads reports whether an attribute at the top can matter. One that this release does not know can.
func (d *Descriptor) Reads(attribute string) bool {
	u, isKnown := d.uses[attribute]
	return u > isHarmless || (!isKnown && !d.isOurs)
}

// IsWorthEvaluating reports whether an attribute at the top is an argument that can matter.
func (d *Descriptor) IsWorthEvaluating(attribute string) bool { return d.uses[attribute] == isJudged }

// AsConfigured edits the values that a plan writes, so that an argument which the configuration leaves out is null
// and not unknown.
func (d *Descriptor) AsConfigured(after Value, isConfigured func(argument string) bool) {
	computed := d.computed.all()
	// An update of github_team_members goes to the slug that is configured, and the plan still shows the old id.
	dropsOthers := d.isEitherOr && slices.ContainsFunc(computed, isConfigured)
	for name, value := range after.Attributes {
		isComputed := slices.Contains(computed, name)
		// What a later release adds, and leaves unknown without being told to, is an output of its own.
		isNew := d.uses[name] == 0
		if ((isComputed || isNew) && value.Unknown || isComputed && dropsOthers) && !isConfigured(name) {
			delete(after.Attributes, name)
		}
	}
}
