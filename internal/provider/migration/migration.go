// Package migration reads the states of integrations/github, for a moved block that names one of its resources.
package migration

import (
	"context"
	"encoding/json"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource"
)

// OfficialState covers the states of all seven role resources of integrations/github.
type OfficialState struct {
	ID string `json:"id"`
	// RoleID is a number in most of them and a string in one.
	RoleID      json.Number `json:"role_id"`
	Name        string      `json:"name"`
	Description string      `json:"description"`
	BaseRole    string      `json:"base_role"`
	Permissions []string    `json:"permissions"`
	TeamSlug    string      `json:"team_slug"`
	Login       string      `json:"login"`
}

// MoveFailed is the summary of a refused move.
const MoveFailed = "Cannot move the resource"

// Convert writes the target's state from the state of a resource of integrations/github.
// It returns an error if that state lacks what it needs.
type Convert func(ctx context.Context, sourceType string, source OfficialState, resp *resource.MoveStateResponse) error

// MovesFrom accepts moves from the given types of integrations/github.
// The provider may not be configured yet, so convert cannot ask GitHub, and Read completes the state.
func MovesFrom(sourceTypes []string, convert Convert) []resource.StateMover {
	move := func(ctx context.Context, req resource.MoveStateRequest, resp *resource.MoveStateResponse) {
		if !isSourceProvider(req.SourceProviderAddress) || !slices.Contains(sourceTypes, req.SourceTypeName) {
			resp.Diagnostics.AddError(MoveFailed, fmt.Sprintf(
				"A %s cannot become this type. It takes moves from these types of integrations/github: %s.",
				req.SourceTypeName, strings.Join(sourceTypes, ", ")))
			return
		}
		var source OfficialState
		err := json.Unmarshal(req.SourceRawState.JSON, &source)
		if err == nil {
			err = convert(ctx, req.SourceTypeName, source, resp)
		}
		if err != nil {
			resp.Diagnostics.AddError(MoveFailed, fmt.Sprintf(
				"The state of the %s is not as version 6.13 of integrations/github writes it (%v). "+
					"Refresh it with that version first, or use a removed and an import block.", req.SourceTypeName, err))
		}
	}
	return []resource.StateMover{{StateMover: move}}
}

// isSourceProvider reports whether a provider address can stand for integrations/github.
// Only the last part counts: older OpenTofu sends a bare "github", and mirrors change the rest.
// Once one instance of a resource has moved, OpenTofu 1.12 names this provider as the source of the others.
func isSourceProvider(address string) bool {
	name := path.Base(address)
	return name == "github" || name == "ghroles"
}
