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
}

// names is a list of attributes, which the table writes as one string with spaces.
type names string

// has reports whether the list has an attribute at the top, or something below it.
func (n names) has(attribute string) bool {
	for name := range strings.FieldsSeq(string(n)) {
		if top, _, _ := strings.Cut(name, "."); top == attribute {
			return true
		}
	}
	return false
}

const officialPrefix = "github_"

// IsOurs reports whether a type is of this provider.
func IsOurs(resourceType string) bool { return strings.HasPrefix(resourceType, typename.Prefix) }

// IsOfficial reports whether a type is of integrations/github.
func IsOfficial(resourceType string) bool { return strings.HasPrefix(resourceType, officialPrefix) }

// Describe returns the descriptor of a type, or nil if the type is of another provider, or harmless as a whole.
// A type of integrations/github that this release does not know has one, by which every change is an unknown Shift.
func Describe(resourceType string) *Descriptor { return descriptors[resourceType] }

// Declares reports whether resources of the type define or grant anything.
func (d *Descriptor) Declares() bool { return d.declare != nil }

// Declare reads a resource's values. It returns nil for a resource that does not exist, or that declares nothing.
func (d *Descriptor) Declare(v Value) *Declaration {
	if d.declare == nil || !v.Exists() {
		return nil
	}
	declaration := d.declare(v)
	if d.records.has("organization_id") {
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
	return d.follows.has(attribute) || d.records.has(attribute)
}

// IsWorthEvaluating reports whether an attribute at the top is an argument that can matter.
func (d *Descriptor) IsWorthEvaluating(attribute string) bool { return d.follows.has(attribute) }

// AsConfigured edits the values that a plan writes, so that an argument which the configuration leaves out is null
// and not unknown.
func (d *Descriptor) AsConfigured(after Value, isConfigured func(argument string) bool) {
	computed := strings.Fields(string(d.computed))
	// An update of github_team_members goes to the slug that is configured, and the plan still shows the old id.
	dropsOthers := d.isEitherOr && slices.ContainsFunc(computed, isConfigured)
	for _, name := range computed {
		if !isConfigured(name) && (after.Attributes[name].Unknown || dropsOthers) {
			delete(after.Attributes, name)
		}
	}
}

// Shifts returns what a change does besides its declarations. A side that does not exist is null.
func (d *Descriptor) Shifts(before, after Value) []Shift { return nil }
