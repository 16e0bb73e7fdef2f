// Package server wraps the framework's protocol server, for what the framework hides or makes costly.
package server

import (
	"context"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
)

// Framework is what the framework's server offers.
type Framework interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
}

// Server is the provider's protocol server.
type Server struct {
	Framework
	// InState hears of every resource in state, with its attributes as JSON.
	InState func(typeName string, state []byte)
}

// UpgradeResourceState is the one call that shows every resource in state, even under -refresh=false.
func (s Server) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	if req.RawState != nil {
		s.InState(req.TypeName, req.RawState.JSON)
	}
	return lightly(ctx, s.Framework.UpgradeResourceState, req)
}
