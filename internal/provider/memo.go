package provider

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-ghroles/internal/github"
)

// memo is a resource's private state. It is part of the state format: only add fields.
type memo struct {
	Key claimant `json:"key"`
	// Written is the time of the last write, which lists may lag behind.
	Written time.Time `json:"written,omitzero"`
	// Dropped are a role's permissions that GitHub left out because the base role includes them.
	Dropped []string `json:"dropped,omitempty"`
	// Shared are grants that another resource's state holds too; see trackers.
	Shared []github.Grant `json:"shared,omitempty"`
	// Partial marks the state of a failed create, which must not take in older grants.
	Partial bool `json:"partial,omitempty"`

	// fresh is set when Key was made just now.
	fresh bool
}

// claimant identifies a resource; Terraform does not tell a provider addresses.
type claimant string

// afterWrite returns the memo of a resource that has just been written whole.
func (m memo) afterWrite(now time.Time) memo { return memo{Key: m.Key, Written: now} }

const memoKey = "memo"

type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

func loadMemo(ctx context.Context, private privateState, diags *diag.Diagnostics) memo {
	var m memo
	data, found := private.GetKey(ctx, memoKey)
	if diags.Append(found...); len(data) > 0 {
		failed(diags, "Unreadable private state", json.Unmarshal(data, &m))
	}
	if m.fresh = m.Key == ""; m.fresh {
		m.Key = claimant(rand.Text())
	}
	return m
}

func (m memo) save(ctx context.Context, private privateState, diags *diag.Diagnostics) {
	data, err := json.Marshal(m)
	if !failed(diags, "Unwritable private state", err) {
		diags.Append(private.SetKey(ctx, memoKey, data)...)
	}
}
