package rbac

import (
	"cmp"
	"slices"
	"strings"
)

const (
	basePrefix     = "base:"
	unlistedPrefix = "unlisted:"
)

// RoleAccessWithUnlisted returns what a role gives, with the unlisted powers of a pre-defined role as one more
// permission, so that those powers can be gained and lost like any other access.
func RoleAccessWithUnlisted(r Role) Access {
	a := builtin.RoleAccess(r)
	if _, has := r.Unlisted(); has {
		a.Permissions = SortedSet(append(a.Permissions, UnlistedItem(r.Name)))
	}
	return a
}

// Item is one piece of access, in words and rated.
type Item struct {
	// ID is a permission, "base:<role>" or "unlisted:<pre-defined role>".
	ID string `json:"id"`
	// Label is empty for whatever the catalog lacks.
	Label  string `json:"label"`
	Risk   Risk   `json:"risk"`
	Reason string `json:"reason"`
	// Implied is set when a base role in the same list includes the item and is rated as high.
	Implied bool `json:"implied"`
}

// The IDs of DirectGrant and Ownership.
const (
	DirectGrantID = "direct_grant"
	OwnerID       = "owner"
)

// The items that say how access is held. Both review and drift rate by them.
var (
	DirectGrant = Item{
		ID:     DirectGrantID,
		Label:  "A direct grant to a user",
		Risk:   Medium,
		Reason: "it stays when they change teams",
	}
	Ownership = Item{
		ID:     OwnerID,
		Label:  "Ownership of the organization",
		Risk:   High,
		Reason: "full control of the organization and of every repository",
	}
)

// BaseItem returns the ID of a base role's item.
func BaseItem(base BaseRole) string { return basePrefix + string(base) }

// UnlistedItem returns the ID of the item for a pre-defined role's unlisted powers.
func UnlistedItem(role string) string { return unlistedPrefix + role }

// ParseBaseItem returns the base role that an item's ID names, if the ID is of that form. The base role may be unknown.
func ParseBaseItem(id string) (base BaseRole, ok bool) {
	level, ok := strings.CutPrefix(id, basePrefix)
	if !ok {
		return "", false
	}
	return BaseRole(level), true
}

// ParseUnlistedItem returns the name of the pre-defined role that an item's ID names, if the ID is of that form.
func ParseUnlistedItem(id string) (role string, ok bool) {
	role, ok = strings.CutPrefix(id, unlistedPrefix)
	if !ok {
		return "", false
	}
	return role, true
}

// Itemize describes the access that a role of the given kind gives, highest risk first.
func Itemize(kind Scope, access Access) []Item {
	items := []Item{}
	for _, level := range access.Levels() {
		items = append(items, describeBaseRole(kind, level))
	}
	for _, name := range access.Permissions {
		if role, unlisted := ParseUnlistedItem(name); unlisted {
			items = append(items, describeUnlisted(role))
		} else {
			items = append(items, describePermission(kind, access.Base, name))
		}
	}
	slices.SortStableFunc(items, func(a, b Item) int { return cmp.Compare(b.Risk, a.Risk) })
	return items
}

// ItemizeOnRepository is Itemize for a grant on a repository, where a level is that of the repository itself.
func ItemizeOnRepository(access Access) []Item {
	items := Itemize(Repository, access)
	for i, item := range items {
		items[i].Label = strings.Replace(item.Label, "where the role is assigned", "on the repository", 1)
	}
	return items
}

func describeBaseRole(kind Scope, base BaseRole) Item {
	rating := RateBaseRole(kind, base)
	item := Item{ID: BaseItem(base), Risk: rating.Risk, Reason: rating.Reason}
	if !base.Known() {
		return item
	}
	where := " on every repository"
	if kind == Repository {
		where = " where the role is assigned"
	}
	item.Label = strings.ToUpper(string(base[:1])) + string(base[1:]) + where
	return item
}

func describeUnlisted(role string) Item {
	powers, _ := Role{Origin: Predefined, Name: role}.Unlisted()
	item := Item{ID: UnlistedItem(role), Risk: powers.Risk, Reason: powers.Text}
	if _, known := predefinedRoles[role]; known {
		item.Label = "Further powers of the " + strings.ReplaceAll(role, "_", " ") + " role"
	}
	return item
}

// describePermission describes a permission that is listed beside the given base role.
func describePermission(kind Scope, base BaseRole, name string) Item {
	permission := builtin.byName[name]
	rating := RatePermission(kind, name)
	return Item{
		ID:      name,
		Label:   permission.Label,
		Risk:    rating.Risk,
		Reason:  rating.Reason,
		Implied: permission.IncludedIn(base) && rating.Risk <= RateBaseRole(kind, base).Risk,
	}
}

// HighestRisk returns the highest risk among items, and Low for none.
func HighestRisk(items []Item) Risk {
	risk := Low
	for _, item := range items {
		risk = max(risk, item.Risk)
	}
	return risk
}
