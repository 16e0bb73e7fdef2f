package access

import (
	"fmt"
	"slices"
)

// Guardrails are limits on the access that a plan may add. The zero value has none.
type Guardrails struct {
	// MaxBase is empty for no limit.
	MaxBase   BaseRole
	Forbidden []string
	TeamsOnly bool
	Exempt    []string
}

// Guardrail is the name of one of the settings.
type Guardrail string

// The guardrails.
const (
	MaxBaseRole          Guardrail = "max_base_role"
	ForbiddenPermissions Guardrail = "forbidden_permissions"
	TeamsOnly            Guardrail = "teams_only"
)

// Any reports whether there is a guardrail at all.
func (g Guardrails) Any() bool { return g.MaxBase != "" || len(g.Forbidden) > 0 || g.TeamsOnly }

// Breach is one guardrail that a role or grant is past.
type Breach struct {
	Guardrail Guardrail
	Detail    string
	// Existing is set when the access was there before the change.
	Existing bool
}

func (g Guardrails) exempts(role string) bool {
	return slices.ContainsFunc(g.Exempt, func(name string) bool { return SameName(name, role) })
}

// JudgeAccess returns the breaches of a role that gives after where it gave before.
func (g Guardrails) JudgeAccess(role string, before, after Access) []Breach {
	if g.exempts(role) {
		return nil
	}
	var found []Breach
	if g.MaxBase != "" && after.Base.Above(g.MaxBase) {
		found = append(found, Breach{
			Guardrail: MaxBaseRole,
			Detail:    fmt.Sprintf("role %q gives base role %q, and the highest allowed is %q", role, after.Base, g.MaxBase),
			Existing:  !after.Base.Above(before.Base),
		})
	}
	for _, name := range SortedSet(g.Forbidden) {
		if after.Has(name) {
			detail := fmt.Sprintf("role %q gives %q", role, name)
			if builtin.Includes(after.Base, name) {
				detail += fmt.Sprintf(", which its base role %q includes", after.Base)
			}
			found = append(found, Breach{Guardrail: ForbiddenPermissions, Detail: detail, Existing: before.Has(name)})
		}
	}
	return found
}

// JudgeUserGrant returns the breach, if any, of giving a role straight to a user.
func (g Guardrails) JudgeUserGrant(role, login string) []Breach {
	if !g.TeamsOnly || g.exempts(role) {
		return nil
	}
	return []Breach{{Guardrail: TeamsOnly, Detail: fmt.Sprintf("role %q goes directly to user %q, not to a team", role, login)}}
}
