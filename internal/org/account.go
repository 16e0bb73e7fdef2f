package org

import (
	"cmp"
	"fmt"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
)

// HolderKind says whether a role is given to a team or a user.
type HolderKind string

// The kinds of holder.
const (
	Team HolderKind = "team"
	User HolderKind = "user"
)

// HolderKinds lists both kinds.
var HolderKinds = []HolderKind{Team, User}

// Plural returns "teams" or "users".
func (k HolderKind) Plural() string { return string(k) + "s" }

// Account is a team or a user. Its id lasts; its name can change and pass to another.
type Account struct {
	Kind HolderKind
	ID   int64
	// Name is the slug or login.
	Name string
}

func (a Account) String() string { return fmt.Sprintf("%s %q", a.Kind, a.Name) }

// Compare orders accounts by kind and name.
func (a Account) Compare(b Account) int {
	return cmp.Or(
		cmp.Compare(a.Kind, b.Kind),
		strings.Compare(rbac.Fold(a.Name), rbac.Fold(b.Name)),
		cmp.Compare(a.ID, b.ID),
	)
}

// AccountKey identifies an account. Teams and users may share a number.
type AccountKey struct {
	Kind HolderKind
	ID   int64
}

// Key returns the account's identity.
func (a Account) Key() AccountKey { return AccountKey{Kind: a.Kind, ID: a.ID} }

// TeamKey returns the key of a team's id.
func TeamKey(id int64) AccountKey { return AccountKey{Kind: Team, ID: id} }

func userKey(id int64) AccountKey { return AccountKey{Kind: User, ID: id} }

// IsEnterpriseTeam reports whether the enterprise, and not the organization, defines the team.
func (a Account) IsEnterpriseTeam() bool { return a.Kind == Team && isEnterpriseSlug(a.Name) }

// enterprisePrefix starts the slug of every enterprise team.
const enterprisePrefix = "ent:"

func isEnterpriseSlug(slug string) bool { return strings.HasPrefix(rbac.Fold(slug), enterprisePrefix) }
