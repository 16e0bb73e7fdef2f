// Package tfvalue converts and validates the framework's attribute values.
package tfvalue

import (
	"slices"
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// Known reports whether a value is neither null nor unknown.
func Known(v attr.Value) bool { return !v.IsNull() && !v.IsUnknown() }

// AnyUnknown reports whether one of the values is unknown.
func AnyUnknown(values ...attr.Value) bool { return slices.ContainsFunc(values, attr.Value.IsUnknown) }

// StringsIn returns a set's known members, sorted, and whether those are all of them.
func StringsIn(set types.Set) (members []string, allKnown bool) {
	allKnown = !set.IsUnknown()
	for _, element := range set.Elements() {
		if s, ok := element.(types.String); ok && Known(s) {
			members = append(members, s.ValueString())
		}
		allKnown = allKnown && !element.IsUnknown()
	}
	return rbac.SortedSet(members), allKnown
}

// StringSet returns a set that is never null.
func StringSet(members []string) types.Set {
	elements := group.Map(members, func(member string) attr.Value { return types.StringValue(member) })
	return types.SetValueMust(types.StringType, elements)
}

// StringOrNull returns null for the empty string.
func StringOrNull(s string) types.String {
	if s == "" {
		return types.StringNull()
	}
	return types.StringValue(s)
}

// Pinned returns the value to plan for an id. Zero, for an object that does not exist yet, is unknown until apply.
func Pinned(id int64) types.Int64 {
	if id == 0 {
		return types.Int64Unknown()
	}
	return types.Int64Value(id)
}

// FormatID writes an id as the id attribute holds it.
func FormatID(id int64) string { return strconv.FormatInt(id, 10) }

// Spelling keeps the prior value when the new one differs only in letter case.
func Spelling(prior, next types.String) types.String {
	if Known(prior) && Known(next) && rbac.SameName(prior.ValueString(), next.ValueString()) {
		return prior
	}
	return next
}

// AllowAbsentBlock reads a block that may be absent or unknown; its attributes are then null.
var AllowAbsentBlock = basetypes.ObjectAsOptions{UnhandledNullAsEmpty: true, UnhandledUnknownAsEmpty: true}
