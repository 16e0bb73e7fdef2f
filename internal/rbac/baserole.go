// Package rbac holds GitHub's role rules as pure functions: the permission catalog, what makes a role valid, the
// guardrails, the risk ratings, and the sum of a person's access.
package rbac

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
)

// BaseRole is a level of repository access. It can also be a level that GitHub added after this release.
// Such an unknown level is comparable with nothing but itself, so there is no way to sort levels: use Covers.
type BaseRole string

// The base roles, lowest first.
const (
	None     BaseRole = "none"
	Read     BaseRole = "read"
	Triage   BaseRole = "triage"
	Moderate BaseRole = "moderate"
	Write    BaseRole = "write"
	Maintain BaseRole = "maintain"
	Admin    BaseRole = "admin"
)

// moderateOldName is what GitHub called Moderate at first, and may still send.
const moderateOldName = "triage_plus"

var baseRoles = []BaseRole{None, Read, Triage, Moderate, Write, Maintain, Admin}

// Known reports whether b is one of the base roles above.
func (b BaseRole) Known() bool { return slices.Contains(baseRoles, b) }

// IsNone reports whether b gives nothing, which the zero value does too.
func (b BaseRole) IsNone() bool { return b == None || b == "" }

// Covers reports whether b is sure to give all that other gives. An unknown level covers only itself and None,
// and not even Admin covers it.
func (b BaseRole) Covers(other BaseRole) bool {
	if b == other || other.IsNone() {
		return true
	}
	return b.Known() && other.Known() && slices.Index(baseRoles, b) > slices.Index(baseRoles, other)
}

// UnmarshalText reads a level from a saved report, which an earlier release may have written with the old name.
func (b *BaseRole) UnmarshalText(text []byte) error {
	*b = BaseRole(text)
	if *b == moderateOldName {
		*b = Moderate
	}
	return nil
}

// BaseRoleFromAPI reads a level as GitHub's routes spell it: absent for none, "pull" and "push" in team permissions,
// and moderate under either of its names.
func BaseRoleFromAPI(level string) BaseRole {
	switch level {
	case "":
		return None
	case "pull":
		return Read
	case moderateOldName:
		return Moderate
	case "push":
		return Write
	}
	return BaseRole(level)
}

// ParseBaseRole accepts exactly the identifiers of the known base roles.
// Its error suggests the one that was probably meant.
func ParseBaseRole(text string) (BaseRole, error) { return parseAmong(baseRoles, text) }

// parseAmong offers only the allowed base roles in its error.
func parseAmong(allowed []BaseRole, text string) (BaseRole, error) {
	if BaseRole(text).Known() {
		return BaseRole(text), nil
	}
	names := group.Map(allowed, func(b BaseRole) string { return string(b) })
	meant := string(BaseRoleFromAPI(Fold(strings.TrimSpace(text))))
	return "", fmt.Errorf("%q is not a base role.%s The base roles are %s",
		text, DidYouMean(SuggestName(meant, names)), strings.Join(names, ", "))
}
