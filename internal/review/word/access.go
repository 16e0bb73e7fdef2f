package word

import (
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/rate"
)

func (f Finding) has(reason string) bool {
	return slices.ContainsFunc(f.Reasons, func(item rbac.Item) bool { return item.ID == reason })
}

// isForUser reports whether the holder is one user, who is named even where the review cannot count people.
func (f Finding) isForUser() bool { return f.Holder != nil && f.Holder.Kind == org.User }

// plainly names the access among some reasons by its gravest part, as in "admin on every repository, and more".
// It uses only the catalog's words, so it is safe anywhere.
func plainly(reasons []rbac.Item) string {
	var access []rbac.Item
	for _, item := range reasons {
		if item.ID == rate.OwnerID {
			return "ownership of the organization"
		}
		if !item.Implied && !rate.IsRemark(item.ID) {
			access = append(access, item)
		}
	}
	switch {
	case len(access) == 0 && rbac.HighestRisk(reasons) == rbac.High:
		return "any access"
	case len(access) == 0:
		return "a place in a team or in the organization"
	case len(access) == 1:
		return nounFor(access[0])
	}
	return nounFor(access[0]) + " and more"
}

// nounFor turns an item's label into something that a person can get.
func nounFor(item rbac.Item) string {
	if item.Label == "" {
		return "access that cannot be named here"
	}
	label := strings.ToLower(item.Label[:1]) + item.Label[1:]
	_, isLevel := rbac.ParseBaseItem(item.ID)
	_, isUnlisted := rbac.ParseUnlistedItem(item.ID)
	switch {
	case isLevel:
		return label
	case isUnlisted:
		return "the " + label
	}
	return "permission to " + label
}
