package provider

import (
	"fmt"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// grantClaims is what the assignment resources of a run have planned. As with
// roles, whichever of two conflicting resources is planned later reports it.
type grantClaims struct {
	mu     sync.Mutex
	byRole map[claimKey]*claimsOnRole
	// exclusiveState holds the grants in the state of exclusive resources, which a replacement revokes.
	exclusiveState map[github.Grant]bool
}

// claimKey is an object's id or, while it has none, its name.
type claimKey struct {
	kind github.HolderKind
	id   int64
	name string
}

func keyOf(a github.Account) claimKey {
	if a.ID != 0 {
		return claimKey{kind: a.Kind, id: a.ID}
	}
	return claimKey{kind: a.Kind, name: access.Fold(a.Name)}
}

type claimsOnRole struct {
	additive    map[claimKey]additiveClaim
	exclusiveBy claimant
	// governed holds the kinds whose members are known, and listed those members.
	governed map[github.HolderKind]bool
	listed   map[claimKey]bool
}

type additiveClaim struct {
	by     claimant
	holder github.Account
}

func newGrantClaims() *grantClaims {
	return &grantClaims{byRole: map[claimKey]*claimsOnRole{}, exclusiveState: map[github.Grant]bool{}}
}

func (c *grantClaims) on(role roleRef) *claimsOnRole {
	key := keyOf(github.Account{ID: role.ID, Name: role.Name})
	if c.byRole[key] == nil {
		c.byRole[key] = &claimsOnRole{additive: map[claimKey]additiveClaim{}}
	}
	return c.byRole[key]
}

func (c *grantClaims) claimAdditive(role roleRef, holder github.Account, by claimant, diags *diag.Diagnostics) {
	c.mu.Lock()
	defer c.mu.Unlock()
	on := c.on(role)
	if other, taken := on.additive[keyOf(holder)]; taken && other.by != by {
		diags.AddAttributeError(path.Root(string(holder.Kind)), "Two resources for one grant", fmt.Sprintf(
			"Another resource in this configuration also gives role %q to %s. Remove one; the grant stays.", role.Name, holder))
	}
	on.additive[keyOf(holder)] = additiveClaim{by, holder}
	on.checkListed(role, holder, diags)
}

func (c *grantClaims) claimExclusive(role roleRef, members map[github.HolderKind][]github.Account, by claimant, diags *diag.Diagnostics) {
	c.mu.Lock()
	defer c.mu.Unlock()
	on := c.on(role)
	if on.exclusiveBy != "" && on.exclusiveBy != by {
		diags.AddAttributeError(path.Root("role"), "Two exclusive resources for one role", fmt.Sprintf(
			"Another ghroles_exclusive_assignments in this configuration also owns the holders of role %q. Merge them into one.", role.Name))
		return
	}
	on.exclusiveBy, on.governed, on.listed = by, map[github.HolderKind]bool{}, map[claimKey]bool{}
	for kind, accounts := range members {
		on.governed[kind] = true
		for _, a := range accounts {
			on.listed[keyOf(a)] = true
		}
	}
	for _, claim := range on.additive {
		on.checkListed(role, claim.holder, diags)
	}
}

func (on *claimsOnRole) checkListed(role roleRef, holder github.Account, diags *diag.Diagnostics) {
	byName := keyOf(github.Account{Kind: holder.Kind, Name: holder.Name})
	if on.governed[holder.Kind] && !on.listed[keyOf(holder)] && !on.listed[byName] {
		diags.AddError("Exclusive and additive assignments conflict", fmt.Sprintf(
			"A ghroles_%s_assignment gives role %q to %s, whom the role's ghroles_exclusive_assignments does not list, so each would undo the other. "+
				"Add the holder to its %s, or remove the additive assignment.", holder.Kind, role.Name, holder, holder.Kind.Plural()))
	}
}

func (c *grantClaims) noteExclusiveState(grants []github.Grant) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, g := range grants {
		c.exclusiveState[g] = true
	}
}

func (c *grantClaims) inExclusiveState(g github.Grant) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.exclusiveState[g]
}
