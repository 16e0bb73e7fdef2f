package provider

import (
	"context"
	"encoding/json"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// Serve runs the provider as Terraform's plugin.
func Serve(version string, sys github.System, options ...tf6server.ServeOpt) error {
	return tf6server.Serve(Address, func() tfprotov6.ProviderServer { return NewServer(version, sys) }, options...)
}

// Server is the provider's protocol server.
type Server struct {
	frameworkServer
	current *atomic.Pointer[run]
}

type frameworkServer interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
}

// NewServer returns the provider, running on the given system.
func NewServer(version string, sys github.System) Server {
	sys.Log = func(ctx context.Context, message string) { tflog.Warn(ctx, message) }
	p := ghroles{version: version, sys: sys, current: &atomic.Pointer[run]{}}
	return Server{providerserver.NewProtocol6(p)().(frameworkServer), p.current}
}

// UpgradeResourceState is the one call that shows every resource in state, and the framework
// hides it. Without it, a tainted role under -refresh=false would pass for somebody else's.
func (s Server) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	for _, kind := range access.Scopes {
		var state struct {
			RoleID int64 `json:"role_id"`
		}
		if r := s.current.Load(); r != nil && req.TypeName == roleTypeName(kind) && req.RawState != nil && json.Unmarshal(req.RawState.JSON, &state) == nil {
			r.roles.inState(access.Role{Kind: kind, ID: state.RoleID})
		}
	}
	return lightly(ctx, s.frameworkServer.UpgradeResourceState, req)
}
