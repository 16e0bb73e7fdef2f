// Package private is the private state that Terraform keeps for each resource and never shows.
//
// It travels along few paths. What Read and a write save reaches the next call, whichever that is. What a plan saves
// reaches only the Delete of a destroy or a replacement, because the apply plans every create and update again.
package private

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/diagnostic"
)

// State is a resource's private state. It is part of the state format: only add fields,
// and never give another meaning to "shared", "added_earlier" or "lost", which earlier releases wrote.
type State struct {
	Key claims.Key `json:"key"`

	// A write saves these.

	// Written is the time of the last write, which lists may lag behind.
	Written time.Time `json:"written,omitzero"`
	// Dropped are a role's permissions that GitHub left out because the base role includes them.
	Dropped []string `json:"dropped,omitempty"`
	// Partial marks the state of a failed create, which holds only the grants that the resource made.
	Partial bool `json:"partial,omitempty"`
	// OlderGrants holds the role's other grants at the time of a failed create. It is nil if they are not known.
	OlderGrants []org.Grant `json:"older_grants,omitzero"`
	// FollowedRole and FollowedTeams are the new owners of names in state, which a write followed before it failed.
	// The retry follows them too, although its refresh sees that the names have changed hands.
	FollowedRole  int64         `json:"followed_role,omitempty"`
	FollowedTeams []org.Account `json:"followed_teams,omitempty"`

	// An import or a refresh saves these.

	// JustImported is set from an import until the refresh that follows it.
	JustImported bool `json:"just_imported,omitempty"`
	// AddedByHand holds the grants that the last refresh found on GitHub and added to an exclusive list's state.
	// The next refresh forgets them, because the configuration may have listed them in a plan without changes.
	AddedByHand []org.Grant `json:"added_by_hand,omitempty"`
	// ReusedRoleName and ReusedTeamNames are names in state that stood for another role or team at the last refresh.
	ReusedRoleName  bool     `json:"reused_role_name,omitempty"`
	ReusedTeamNames []string `json:"reused_team_names,omitempty"`

	// A plan saves these for the write that follows.

	// SkipRevoke holds the grants that a destroy leaves to an unchanged resource.
	SkipRevoke []org.Grant `json:"spare,omitempty"`
	// Revokes holds those whom the plan showed as losing a replaced role.
	Revokes []string `json:"revokes,omitempty"`
	// Successor is set in the plan of an assignment's create, in case the create replaces a resource.
	Successor *Successor `json:"successor,omitempty"`

	// keyIsNew is set when Key was made just now.
	keyIsNew bool
}

// Successor tells the Delete of a replacement what the Create after it wants.
type Successor struct {
	// Match identifies the Create by the names in its configuration.
	Match string `json:"match"`
	// RoleID and Holders have the ids that the plan shows. An id that it leaves unknown is zero.
	RoleID  int64         `json:"role_id"`
	Holders []org.Account `json:"holders"`
	// HasUnknownHolders is set when the configuration has names beyond Holders, which are unknown until apply.
	HasUnknownHolders bool `json:"has_unknown_holders"`
	// HasMissingName is set when the role's name or a holder's stands for nobody, so that the create may well fail.
	HasMissingName bool `json:"has_missing_name"`
}

// AfterWrite returns the private state of a resource that has just been written whole.
func (s State) AfterWrite(now time.Time) State { return State{Key: s.Key, Written: now} }

// IsNew reports whether Terraform had no private state for the resource.
// In the plan of a create, that tells a new or tainted resource from the second plan of a -replace.
func (s State) IsNew() bool { return s.keyIsNew }

// storeKey is where in the framework's private state a State is.
const storeKey = "memo"

// Store is the framework's private state, whose type is internal.
type Store interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

// Load reads a resource's private state, and gives it a key if it has none.
func Load(ctx context.Context, store Store, diags *diag.Diagnostics) State {
	data, problems := store.GetKey(ctx, storeKey)
	diags.Append(problems...)
	var state State
	if len(data) > 0 {
		diagnostic.Failed(diags, "Unreadable private state", json.Unmarshal(data, &state))
	}
	if state.Key == "" {
		state.Key = claims.Key(rand.Text())
		state.keyIsNew = true
	}
	return state
}

// Save writes the private state.
func (s State) Save(ctx context.Context, store Store, diags *diag.Diagnostics) {
	data, err := json.Marshal(s)
	if diagnostic.Failed(diags, "Unwritable private state", err) {
		return
	}
	diags.Append(store.SetKey(ctx, storeKey, data)...)
}

// LoadForPlan returns a resource's private state, and passes its key on to a second plan under -replace.
func LoadForPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) State {
	state := Load(ctx, req.Private, &resp.Diagnostics)
	if state.keyIsNew {
		state.Save(ctx, resp.Private, &resp.Diagnostics)
	}
	return state
}
