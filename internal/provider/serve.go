package provider

import (
	"context"
	"encoding/json"
	"os"
	"slices"
	"strings"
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
	return s.frameworkServer.UpgradeResourceState(ctx, req)
}

// QuietLogs turns the plugin libraries' logs off unless a TF_LOG variable asks for logs.
// By default they send every trace line to Terraform, which parses it and throws it away.
func QuietLogs() {
	if slices.ContainsFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "TF_LOG") && !strings.HasSuffix(v, "=") }) {
		return
	}
	for _, name := range []string{"TF_LOG_SDK", "TF_LOG_SDK_PROTO", "TF_LOG_SDK_FRAMEWORK", "TF_LOG_PROVIDER_GHROLES"} {
		_ = os.Setenv(name, "off")
	}
}
