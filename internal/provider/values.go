package provider

import (
	"slices"
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
)

func known(v attr.Value) bool { return !v.IsNull() && !v.IsUnknown() }

func anyUnknown(values ...attr.Value) bool { return slices.ContainsFunc(values, attr.Value.IsUnknown) }

// stringsIn returns a set's known members, sorted, and whether those are all of them.
func stringsIn(set types.Set) (members []string, whole bool) {
	whole = !set.IsUnknown()
	for _, element := range set.Elements() {
		if s, ok := element.(types.String); ok && known(s) {
			members = append(members, s.ValueString())
		}
		whole = whole && !element.IsUnknown()
	}
	return access.SortedSet(members), whole
}

func stringSet(members []string) types.Set {
	elements := make([]attr.Value, len(members))
	for i, m := range members {
		elements[i] = types.StringValue(m)
	}
	return types.SetValueMust(types.StringType, elements)
}

func stringOrNull(s string) types.String {
	if s == "" {
		return types.StringNull()
	}
	return types.StringValue(s)
}

// pinned plans an id: known if the object exists, and otherwise left to the apply.
func pinned(id int64) types.Int64 {
	if id == 0 {
		return types.Int64Unknown()
	}
	return types.Int64Value(id)
}

func formatID(id int64) string { return strconv.FormatInt(id, 10) }

// spelling keeps the prior value when the new one differs only in letter case.
func spelling(prior, next types.String) types.String {
	if known(prior) && known(next) && access.SameName(prior.ValueString(), next.ValueString()) {
		return prior
	}
	return next
}
